//! The single faults that turn text into rubbish, and what is said of each.

use crate::chip::{BusWidth, Pin};
use crate::i18n::{Message, msg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// An open line is stuck high, by its pull-up.
    Stuck {
        pin: Pin,
        high: bool,
    },
    Crossed(Pin, Pin),
    /// All the data lines, end for end.
    Reversed,
    Bridged {
        pins: [Pin; 2],
        high_wins: bool,
    },
    /// A driver may send the halves of a byte `back_to_back`. The chip is then busy for one, and falls into step again.
    OutOfStep {
        slip: Slip,
        back_to_back: bool,
    },
    NibbleOrder,
    /// The host sends nibbles to a chip that takes whole bytes.
    EightBitMode,
    Utf8,
    LineEnding,
}

/// How the chip came to pair the wrong nibbles. Those of the text are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    Lost(usize),
    Doubled(usize),
    /// The chip still held this nibble when the text began.
    LeftOver(u8),
}

/// The signals that a bus of this width needs, in the order of the module's pins.
pub fn signals(bus: BusWidth) -> impl Iterator<Item = Pin> + Clone {
    Pin::all().filter(move |pin| !matches!(pin, Pin::Db(line) if bus.lines() >> line & 1 == 0))
}

pub fn pin_number(pin: Pin) -> u8 {
    match pin {
        Pin::Rs => 4,
        Pin::Rw => 5,
        Pin::E => 6,
        Pin::Db(line) => 7 + line,
    }
}

/// Such as "DB6 (pin 13)".
pub fn pin_name(pin: Pin) -> Message {
    msg!("help.pin", name = pin.label(), number = pin_number(pin))
}

impl Fault {
    /// Every fault that can befall a text of so many bytes.
    pub fn all(bus: BusWidth, bytes: usize) -> Vec<Self> {
        let pins: Vec<Pin> = signals(bus).collect();
        let pairs = || (0..pins.len()).flat_map(|index| pins[index + 1..].iter().map(move |&other| (index, other)));
        let pairs: Vec<[Pin; 2]> = pairs().map(|(index, other)| [pins[index], other]).collect();
        let mut all = vec![Self::Utf8, Self::LineEnding];
        all.extend(pins.iter().flat_map(|&pin| [true, false].map(|high| Self::Stuck { pin, high })));
        all.extend(pairs.iter().map(|&[one, other]| Self::Crossed(one, other)));
        all.push(Self::Reversed);
        if bus == BusWidth::Four {
            let slips =
                (0..16).map(Slip::LeftOver).chain((0..2 * bytes).flat_map(|at| [Slip::Lost(at), Slip::Doubled(at)]));
            all.extend(slips.flat_map(|slip| [false, true].map(|back_to_back| Self::OutOfStep { slip, back_to_back })));
            all.extend([Self::NibbleOrder, Self::EightBitMode]);
        }
        all.extend(pairs.iter().flat_map(|&pins| [true, false].map(|high_wins| Self::Bridged { pins, high_wins })));
        all
    }

    /// Whether the two are looked for and mended in the same way.
    pub fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Bridged { pins, .. }, Self::Bridged { pins: others, .. }) => pins == others,
            (Self::OutOfStep { .. }, Self::OutOfStep { .. }) => true,
            _ => self == other,
        }
    }

    /// Whether it lies in the text, however that travels.
    pub fn is_in_the_text(self) -> bool {
        matches!(self, Self::Utf8 | Self::LineEnding)
    }

    /// Whether it would act on the start-up too.
    pub fn meets_the_start_up(self) -> bool {
        !self.is_in_the_text() && !matches!(self, Self::OutOfStep { .. } | Self::EightBitMode)
    }

    /// The statements that wire it, if it lies in the wires.
    pub fn wiring(self, bus: BusWidth) -> String {
        let swap = |one: Pin, other: Pin| format!("wire {} swap {}\n", one.label(), other.label());
        match self {
            Self::Stuck { pin, high } => format!("wire {} {}\n", pin.label(), if high { "vcc" } else { "ground" }),
            Self::Crossed(one, other) => swap(one, other),
            Self::Reversed => {
                let first = first_line(bus);
                (0..(8 - first) / 2).map(|step| swap(Pin::Db(first + step), Pin::Db(7 - step))).collect()
            }
            Self::Bridged { pins: [one, other], high_wins } => {
                format!("wire {} bridge {}{}\n", one.label(), other.label(), if high_wins { "" } else { " low" })
            }
            _ => String::new(),
        }
    }

    /// What is wrong, and how to make sure.
    pub fn account(self, bus: BusWidth) -> [Message; 2] {
        let of_pair = |keys: [&'static str; 2], one, other| {
            keys.map(|key| msg!(key, one = pin_name(one), other = pin_name(other)))
        };
        let of_pin = |keys: [&'static str; 2], pin| keys.map(|key| msg!(key, pin = pin_name(pin)));
        let plain = |keys: [&'static str; 2]| keys.map(|key| msg!(key));
        match self {
            Self::Stuck { pin, high: true } => of_pin(["help.stuck-high", "help.stuck-high-check"], pin),
            Self::Stuck { pin, high: false } => of_pin(["help.stuck-low", "help.stuck-low-check"], pin),
            Self::Crossed(one, other) => of_pair(["help.crossed", "help.crossed-check"], one, other),
            Self::Reversed => of_pair(["help.reversed", "help.crossed-check"], Pin::Db(first_line(bus)), Pin::Db(7)),
            Self::Bridged { pins: [one, other], .. } => of_pair(["help.bridged", "help.bridged-check"], one, other),
            Self::OutOfStep { .. } => plain(["help.lost-nibble", "help.lost-nibble-check"]),
            Self::NibbleOrder => plain(["help.nibble-order", "help.nibble-order-check"]),
            Self::EightBitMode => plain(["help.eight-bit-mode", "help.eight-bit-mode-check"]),
            Self::Utf8 => plain(["help.utf8", "help.utf8-check"]),
            Self::LineEnding => plain(["help.line-ending", "help.line-ending-check"]),
        }
    }
}

fn first_line(bus: BusWidth) -> u8 {
    bus.lines().trailing_zeros() as u8
}
