//! The eleven signal pins.

use super::{Access, Register};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    /// DB0 to DB7.
    Db(u8),
    Rs,
    Rw,
    E,
}

impl Pin {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Rs, Self::Rw, Self::E].into_iter().chain((0..8).map(Self::Db))
    }

    /// Those in a mask made of [`Pin::mask`].
    pub fn among(mask: u16) -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(move |pin| mask & pin.mask() != 0)
    }

    /// Reads `RS`, `RW`, `R/W`, `E`, `EN`, `DB4` or `D4`, in any case.
    pub fn parse(name: &str) -> Option<Self> {
        match name.to_ascii_uppercase().as_bytes() {
            b"RS" => Some(Self::Rs),
            b"RW" | b"R/W" => Some(Self::Rw),
            b"E" | b"EN" => Some(Self::E),
            [b'D', b'B', digit @ b'0'..=b'7'] | [b'D', digit @ b'0'..=b'7'] => Some(Self::Db(digit - b'0')),
            _ => None,
        }
    }

    /// Reads one pin, a range such as `DB3-0`, or `DB` for all eight. The lowest line comes first.
    pub fn parse_group(name: &str) -> Option<Vec<Self>> {
        let Some((first, last)) = (if name.eq_ignore_ascii_case("db") { "DB0-7" } else { name }).split_once(['-', '–'])
        else {
            return Self::parse(name).map(|pin| vec![pin]);
        };
        match (Self::parse(first)?, Self::parse(last).or_else(|| Self::parse(&format!("D{last}")))?) {
            (Self::Db(first), Self::Db(last)) => Some((first.min(last)..=first.max(last)).map(Self::Db).collect()),
            _ => None,
        }
    }

    pub fn label(self) -> &'static str {
        ["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7", "RS", "R/W", "E"][self.index()]
    }

    pub fn index(self) -> usize {
        match self {
            Self::Db(line) => usize::from(line & 7),
            Self::Rs => 8,
            Self::Rw => 9,
            Self::E => 10,
        }
    }

    pub fn mask(self) -> u16 {
        1 << self.index()
    }
}

/// What the outside world does to each pin: drives it high, drives it low, or leaves it open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pins {
    driven: u16,
    high: u16,
}

/// Every pin but E has a pull-up (page 54). An open E is taken to stay low.
const PULL_UPS: u16 = 0x3FF;

impl Pins {
    pub const LOW: Self = Self { driven: 0x7FF, high: 0 };

    /// Drives one pin, or lets go of it with `None`.
    #[must_use]
    pub fn with(self, pin: Pin, level: Option<bool>) -> Self {
        let bit = |set: bool| if set { pin.mask() } else { 0 };
        Self {
            driven: self.driven & !pin.mask() | bit(level.is_some()),
            high: self.high & !pin.mask() | bit(level == Some(true)),
        }
    }

    /// Drives the `lines` of DB7-0 with those bits of `byte`, and lets go of the others.
    #[must_use]
    pub fn with_data(self, byte: u8, lines: u8) -> Self {
        Self { driven: self.driven & 0x700 | u16::from(lines), high: self.high & 0x700 | u16::from(byte & lines) }
    }

    pub fn drive(self, pin: Pin) -> Option<bool> {
        (self.driven & pin.mask() != 0).then_some(self.high & pin.mask() != 0)
    }

    /// The level that the chip sees, pull-ups included.
    pub fn level(self, pin: Pin) -> bool {
        self.levels() & pin.mask() != 0
    }

    /// The levels of all pins, by [`Pin::mask`].
    pub fn levels(self) -> u16 {
        self.high | !self.driven & PULL_UPS
    }

    /// The pins, by [`Pin::mask`], that are driven differently in `other`.
    pub fn differences(self, other: Self) -> u16 {
        self.driven ^ other.driven | self.high ^ other.high
    }

    /// The pins, by [`Pin::mask`], that nothing drives.
    pub fn open(self) -> u16 {
        !self.driven & Self::LOW.driven
    }

    pub fn data(self) -> u8 {
        self.levels() as u8
    }

    pub fn driven_data(self) -> u8 {
        self.driven as u8
    }

    pub fn register(self) -> Register {
        if self.level(Pin::Rs) { Register::Data } else { Register::Instruction }
    }

    pub fn access(self) -> Access {
        if self.level(Pin::Rw) { Access::Read } else { Access::Write }
    }
}

/// What the chip puts on DB7-0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    pub lines: u8,
    pub levels: u8,
}

impl Output {
    pub const NONE: Self = Self { lines: 0, levels: 0 };

    /// The bus with this output laid over the levels that it would otherwise have.
    pub fn over(self, bus: u8) -> u8 {
        bus & !self.lines | self.levels
    }
}
