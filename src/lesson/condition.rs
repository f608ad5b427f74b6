//! The statements about state and traffic that goals and known mistakes are made of.

use crate::chip::{BusWidth, Cell, Direction, Font, Instruction, Lines, Pin, Ram, Rom};
use crate::doctor::Code;
use crate::host::script::{ScriptError, Words, number};
use crate::i18n::msg;
use crate::panel::{Geometry, Legibility, Position};
use crate::text::near_miss;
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
    /// The student wrote every row of this code's glyph, and it has a dot.
    Glyph(u8),
    /// In this order, with anything between.
    Sent(Vec<Traffic>),
    Count(Traffic, Bound, u32),
    /// Consecutive bytes returned to the host.
    Read(Vec<u8>),
    /// From the start of the student's turn to the last transfer.
    Within(Nanos),
    /// A row held each of these long enough to be read, in this order.
    Showed(u8, Vec<Vec<u8>>),
    /// The panel held this many pictures in turn.
    Frames(u32),
    Wires(u8),
    Finding(Code),
    NoFinding(Code),
    Quiet,
    InLimits,
    EveryModule,
    EveryBoard,
    Not(Box<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Power,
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

type Parsed<T> = Result<T, ScriptError>;

const FLAGS: [(&str, Flag); 6] = [
    ("power", Flag::Power),
    ("display", Flag::Display),
    ("cursor", Flag::Cursor),
    ("blink", Flag::Blink),
    ("autoshift", Flag::Autoshift),
    ("pending", Flag::Pending),
];
const OTHER_KEYWORDS: &str = "contrast pin bus lines font entry shift counter row at shows ddram cgram glyph sent count read \
                              within showed frames wires finding no quiet in-limits every-module every-board";

impl Flag {
    pub fn id(self) -> &'static str {
        FLAGS[self as usize].0
    }
}

impl Condition {
    pub fn unnegated(&self) -> &Self {
        if let Self::Not(inner) = self { inner } else { self }
    }

    pub fn parse(text: &str, rom: Rom, geometry: Geometry) -> Parsed<Self> {
        let words = &mut Words::new(text, 1);
        let negated = words.accept("not");
        let keyword = words.word();
        let condition = match FLAGS.iter().find(|(name, _)| *name == keyword) {
            Some(&(_, flag)) => Self::Flag(flag, words.on_or_off()?),
            None => match of_state(keyword, words, rom, geometry)? {
                Some(condition) => condition,
                None => of_history(keyword, words, rom, geometry)?,
            },
        };
        words.finish()?;
        Ok(if negated { Self::Not(Box::new(condition)) } else { condition })
    }
}

/// Text that starts in `column`, and must fit the row.
fn row_text(words: &mut Words, rom: Rom, geometry: Geometry, column: u8) -> Parsed<Vec<u8>> {
    let codes = words.values(rom)?;
    let fits = usize::from(column) + codes.len() <= geometry.columns.into();
    if fits { Ok(codes) } else { Err(words.error(msg!("check.too-wide", columns = geometry.columns))) }
}

fn of_state(keyword: &str, words: &mut Words, rom: Rom, geometry: Geometry) -> Parsed<Option<Condition>> {
    use Legibility::*;
    Ok(Some(match keyword {
        "contrast" => Condition::Contrast(words.choice(&[
            ("good", Good),
            ("blank", Blank),
            ("faint", Faint),
            ("heavy", Heavy),
            ("black", Black),
        ])?),
        "pin" if words.accept("db") => Condition::DataPins(words.number(0..=255)?),
        "pin" => {
            let pin = Pin::parse(words.word()).ok_or_else(|| words.expected(msg!("expected.pin")))?;
            Condition::Pin(pin, words.number(0..=1u8)? == 1)
        }
        "bus" => Condition::Bus(words.choice(&[("4", BusWidth::Four), ("8", BusWidth::Eight)])?),
        "lines" => Condition::Lines(words.choice(&[("1", Lines::One), ("2", Lines::Two)])?),
        "font" => Condition::Font(words.choice(&[("5x8", Font::Dots5x8), ("5x10", Font::Dots5x10)])?),
        "entry" => Condition::Entry(words.choice(&[("up", Direction::Up), ("down", Direction::Down)])?),
        "shift" => Condition::Shift(words.number(0..=79)?),
        "counter" => {
            let ram = words.choice(&[("ddram", Ram::Ddram), ("cgram", Ram::Cgram)])?;
            Condition::Counter(ram, if words.is_empty() { None } else { Some(words.number(0..=0x67)?) })
        }
        "row" => Condition::Row(words.number(1..=geometry.rows)? - 1, row_text(words, rom, geometry, 0)?),
        "at" => {
            let (row, column) = (words.number(1..=geometry.rows)? - 1, words.number(1..=geometry.columns)? - 1);
            Condition::At(Position { row, column }, row_text(words, rom, geometry, column)?)
        }
        "shows" => Condition::Shows(row_text(words, rom, geometry, 0)?),
        "ddram" => Condition::Memory(Cell::ddram(words.number(0..=0x67)?), words.values(rom)?),
        "cgram" => Condition::Memory(Cell::cgram(words.number(0..=0x3F)?), words.values(rom)?),
        "wires" => Condition::Wires(words.number(0..=11)?),
        _ => return Ok(None),
    }))
}

fn of_history(keyword: &str, words: &mut Words, rom: Rom, geometry: Geometry) -> Parsed<Condition> {
    Ok(match keyword {
        "glyph" => Condition::Glyph(words.number(0..=7)?),
        "sent" => Condition::Sent(one_or_more(words, traffic)?),
        "count" => {
            let traffic = traffic(words)?;
            let bound = words.choice(&[
                ("at-least", Bound::AtLeast),
                ("at-most", Bound::AtMost),
                ("exactly", Bound::Exactly),
            ])?;
            Condition::Count(traffic, bound, words.number(0..=1_000_000)?)
        }
        "read" => Condition::Read(words.values(rom)?),
        "within" => Condition::Within(words.time()?),
        "showed" => {
            Condition::Showed(words.number(1..=geometry.rows)? - 1, one_or_more(words, |words| words.value(rom))?)
        }
        "frames" => Condition::Frames(words.number(1..=1_000)?),
        "finding" => Condition::Finding(code(words)?),
        "no" => Condition::NoFinding(code(words)?),
        "quiet" => Condition::Quiet,
        "in-limits" => Condition::InLimits,
        "every-board" => Condition::EveryBoard,
        "every-module" => Condition::EveryModule,
        _ => {
            let keywords = FLAGS.iter().map(|&(name, _)| name).chain(OTHER_KEYWORDS.split(' '));
            return Err(
                words.expected(msg!("expected.condition", example = near_miss(keyword, keywords).unwrap_or("row")))
            );
        }
    })
}

fn one_or_more<T>(words: &mut Words, mut item: impl FnMut(&mut Words) -> Parsed<T>) -> Parsed<Vec<T>> {
    let mut items = vec![item(words)?];
    while !words.is_empty() {
        items.push(item(words)?);
    }
    Ok(items)
}

fn code(words: &mut Words) -> Parsed<Code> {
    let word = words.word();
    Code::parse(word).ok_or_else(|| {
        let example = near_miss(word, Code::ALL.iter().map(|code| code.id())).unwrap_or("write-while-busy");
        words.expected(msg!("expected.finding", example = example))
    })
}

fn traffic(words: &mut Words) -> Parsed<Traffic> {
    let word = words.word();
    let kind = Instruction::EXAMPLES.map(Instruction::decode).into_iter().find(|instruction| instruction.id() == word);
    let byte = |text| number(text).and_then(|value| u8::try_from(value).ok());
    let traffic = match word.split_once(':').map_or((word, None), |(name, value)| (name, Some(byte(value)))) {
        ("cmd", None) => Some(Traffic::Instruction(None)),
        ("cmd", Some(Some(byte))) => Some(Traffic::Instruction(Some(Instruction::decode(byte)))),
        ("data", None) => Some(Traffic::Data(None)),
        ("data", Some(Some(byte))) => Some(Traffic::Data(Some(byte))),
        ("nibble", Some(Some(nibble @ 0..=15))) => Some(Traffic::Nibble(nibble)),
        ("glyph-row", None) => Some(Traffic::GlyphRow),
        ("status", None) => Some(Traffic::Status),
        ("read", None) => Some(Traffic::Read),
        ("pulse", None) => Some(Traffic::Pulse),
        _ => kind.map(Traffic::Kind),
    };
    traffic.ok_or_else(|| words.expected(msg!("expected.traffic")))
}
