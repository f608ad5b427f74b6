//! The statements about state and traffic that goals and known mistakes are made of.

use std::ops::RangeInclusive;

use crate::chip::{BusWidth, Cell, Direction, Font, Instruction, Lines, Pin, Ram};
use crate::doctor::Code;
use crate::panel::{Legibility, Position};
use crate::time::Nanos;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Flag(Flag, bool),
    Contrast(Legibility),
    Pin(Pin, bool),
    DataPins(u8),
    Bus(BusWidth),
    Lines(Lines),
    Font(Font),
    Entry(Direction),
    /// Net places to the left.
    Shift(u8),
    Counter(Ram, Option<u8>),
    /// The whole row; the cells after these are blank.
    Row(u8, Vec<u8>),
    At(Position, Vec<u8>),
    /// Anywhere on the panel, within one row.
    Shows(Vec<u8>),
    Memory(Cell, Vec<u8>),
    /// The same of CGRAM, where the student is to work out the dots from the bytes.
    Bytes(Cell, Vec<u8>),
    /// The student wrote every row of this code's glyph, and it has a dot.
    Glyph(u8),
    /// This code's glyph differs from one of the drawings in no more than so many dots.
    Like(u8, Vec<Vec<u8>>, u8),
    /// This code's glyph has so many dots in those rows, or in all.
    Dots(u8, Option<RangeInclusive<u8>>, Bound, u32),
    /// In this order, with anything between.
    Sent(Vec<Traffic>),
    Count(Traffic, Bound, u32),
    /// Consecutive bytes returned to the host.
    Read(Vec<u8>),
    /// From the start of the student's turn to the last transfer.
    Within(Nanos),
    /// A row held each of these long enough to be read, in this order.
    Showed(u8, Vec<Vec<u8>>),
    /// A row held this for so long, and then changed.
    Held(RangeInclusive<Nanos>, u8, Vec<u8>),
    /// The panel held this many pictures in turn.
    Frames(u32),
    Wires(u8),
    /// A pin of the module, by its place in the connector, goes to the terminal of that name.
    Wired(usize, String),
    Finding(Code),
    NoFinding(Code),
    Quiet,
    InLimits,
    EveryModule,
    EveryBoard,
    /// The program will do nothing more.
    Ended,
    /// The student's code has none of these words.
    Without(Vec<String>),
    /// The student's code has these words, one after the other.
    Keeps(String),
    /// None of these characters stands between quotes in the student's code. With none, nothing does.
    Unquoted(Vec<u8>),
    /// Every number in the student's code is written in hexadecimal.
    InHex,
    /// It holds when the work is run again on other inputs.
    Given(Inputs, Box<Condition>),
    Not(Box<Condition>),
}

/// What differs in another run of the same work.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inputs {
    /// Words of the student's code, and the words that take their place.
    pub swaps: Vec<(String, String)>,
    /// The board's inputs.
    pub levels: Option<String>,
    /// What is typed at the terminal.
    pub typed: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Power,
    Backlight,
    Display,
    Cursor,
    Blink,
    Autoshift,
    /// Half a byte is waiting.
    Pending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    AtLeast,
    AtMost,
    Exactly,
}

impl Bound {
    pub fn allows(self, count: u32, limit: u32) -> bool {
        match self {
            Self::AtLeast => count >= limit,
            Self::AtMost => count <= limit,
            Self::Exactly => count == limit,
        }
    }
}

/// A kind of transfer that the chip accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Traffic {
    /// Any instruction of the same row of the table as this one.
    Kind(Instruction),
    Instruction(Option<Instruction>),
    /// A write to DDRAM.
    Data(Option<u8>),
    GlyphRow,
    /// An instruction pulse with this on DB7-4.
    Nibble(u8),
    Status,
    Read,
    Pulse,
}

/// What has to be looked at to tell whether a condition holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence<'a> {
    /// The bench and the findings as the run ends.
    Ending,
    /// Transfers like these, one after the other.
    Sequence(&'a [Traffic]),
    /// Every transfer like this one.
    Count(Traffic),
    /// Each picture that the panel holds long enough to be seen.
    Pictures,
    /// The text of the student's script or program.
    Code,
    /// More runs, on other modules, boards or inputs.
    Trials,
}

impl Flag {
    pub const ALL: [Self; 7] =
        [Self::Power, Self::Backlight, Self::Display, Self::Cursor, Self::Blink, Self::Autoshift, Self::Pending];

    pub fn id(self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Backlight => "backlight",
            Self::Display => "display",
            Self::Cursor => "cursor",
            Self::Blink => "blink",
            Self::Autoshift => "autoshift",
            Self::Pending => "pending",
        }
    }
}

impl Condition {
    pub fn unnegated(&self) -> &Self {
        if let Self::Not(inner) = self { inner } else { self }
    }

    /// What this asks of a run, be it the student's own or one on other inputs.
    pub fn innermost(&self) -> &Self {
        if let Self::Not(inner) | Self::Given(_, inner) = self { inner.innermost() } else { self }
    }

    #[deny(clippy::wildcard_enum_match_arm, reason = "a new condition must choose its evidence")]
    pub fn evidence(&self) -> Evidence<'_> {
        match self {
            Self::Not(inner) => inner.evidence(),
            Self::Sent(sequence) => Evidence::Sequence(sequence),
            Self::Count(traffic, ..) => Evidence::Count(*traffic),
            Self::Showed(..) | Self::Held(..) | Self::Frames(_) => Evidence::Pictures,
            Self::Without(_) | Self::Keeps(_) | Self::Unquoted(_) | Self::InHex => Evidence::Code,
            Self::EveryModule | Self::EveryBoard | Self::Given(..) => Evidence::Trials,
            Self::Flag(..)
            | Self::Contrast(_)
            | Self::Pin(..)
            | Self::DataPins(_)
            | Self::Bus(_)
            | Self::Lines(_)
            | Self::Font(_)
            | Self::Entry(_)
            | Self::Shift(_)
            | Self::Counter(..)
            | Self::Row(..)
            | Self::At(..)
            | Self::Shows(_)
            | Self::Memory(..)
            | Self::Bytes(..)
            | Self::Glyph(_)
            | Self::Like(..)
            | Self::Dots(..)
            | Self::Ended
            | Self::Read(_)
            | Self::Within(_)
            | Self::Wires(_)
            | Self::Wired(..)
            | Self::Finding(_)
            | Self::NoFinding(_)
            | Self::Quiet
            | Self::InLimits => Evidence::Ending,
        }
    }
}
