//! How a condition is written in a lesson: one table of keywords.

use super::{Bound, Condition, Evidence, Flag, Hookup, Inputs, Traffic};
use crate::chip::{BusWidth, Cell, Direction, Font, Instruction, Lines, Pin, Ram, Rom};
use crate::doctor::Code;
use crate::host::script::{ScriptError, TokenKind, Words, number, tokens};
use crate::i18n::msg;
use crate::panel::{Geometry, Legibility, Position};
use crate::text::near_miss;

type Parsed<T> = Result<T, ScriptError>;

/// The module that a condition is about.
#[derive(Clone, Copy)]
struct Subject {
    rom: Rom,
    geometry: Geometry,
}

/// Reads what follows a keyword.
type ReadRest = fn(&mut Words, Subject) -> Parsed<Condition>;

/// Every keyword but those of the [`Flag`]s.
const KEYWORDS: &[(&str, ReadRest)] = &[
    ("contrast", |words, _| words.choice(&LEGIBILITIES).map(Condition::Contrast)),
    ("pin", |words, _| pin(words)),
    ("bus", |words, _| words.choice(&[("4", BusWidth::Four), ("8", BusWidth::Eight)]).map(Condition::Bus)),
    ("lines", |words, _| words.choice(&[("1", Lines::One), ("2", Lines::Two)]).map(Condition::Lines)),
    ("font", |words, _| words.choice(&[("5x8", Font::Dots5x8), ("5x10", Font::Dots5x10)]).map(Condition::Font)),
    ("entry", |words, _| words.choice(&[("up", Direction::Up), ("down", Direction::Down)]).map(Condition::Entry)),
    ("shift", |words, _| words.number(0..=79).map(Condition::Shift)),
    ("counter", |words, _| counter(words)),
    ("row", |words, on| Ok(Condition::Row(row(words, on)?, row_text(words, on, 0)?))),
    ("at", text_at),
    ("shows", |words, on| row_text(words, on, 0).map(Condition::Shows)),
    ("ddram", |words, on| Ok(Condition::Memory(Cell::ddram(words.number(0..=0x67)?), words.values(on.rom)?))),
    ("cgram", |words, on| Ok(Condition::Memory(Cell::cgram(words.number(0..=0x3F)?), words.values(on.rom)?))),
    ("cgram-bytes", |words, on| Ok(Condition::Bytes(Cell::cgram(words.number(0..=0x3F)?), words.values(on.rom)?))),
    ("glyph", |words, _| words.number(0..=7).map(Condition::Glyph)),
    ("like", |words, _| like(words)),
    ("dots", |words, _| dots(words)),
    ("sent", |words, _| one_or_more(words, traffic).map(Condition::Sent)),
    ("count", |words, _| Ok(Condition::Count(traffic(words)?, words.choice(&BOUNDS)?, words.number(0..=1_000_000)?))),
    ("read", |words, on| words.values(on.rom).map(Condition::Read)),
    ("within", |words, _| words.time().map(Condition::Within)),
    ("showed", |words, on| Ok(Condition::Showed(row(words, on)?, one_or_more(words, |words| words.value(on.rom))?))),
    ("held", |words, on| Ok(Condition::Held(words.time()?..=words.time()?, row(words, on)?, row_text(words, on, 0)?))),
    ("frames", |words, _| words.number(1..=1_000).map(Condition::Frames)),
    ("wires", |words, _| words.number(0..=11).map(Condition::Wires)),
    ("wired", |words, _| wired(words)),
    ("finding", |words, _| code(words).map(Condition::Finding)),
    ("no", |words, _| code(words).map(Condition::NoFinding)),
    ("quiet", |_, _| Ok(Condition::Quiet)),
    ("in-limits", |_, _| Ok(Condition::InLimits)),
    ("every-module", |_, _| Ok(Condition::EveryModule)),
    ("every-board", |_, _| Ok(Condition::EveryBoard)),
    ("ended", |_, _| Ok(Condition::Ended)),
    ("without", |words, _| one_or_more(words, name).map(Condition::Without)),
    ("keeps", |words, _| quoted(words).map(Condition::Keeps)),
    ("unquoted", |words, on| {
        Ok(Condition::Unquoted(if words.is_empty() { Vec::new() } else { words.values(on.rom)? }))
    }),
    ("in-hex", |_, _| Ok(Condition::InHex)),
    ("given", given),
];

const LEGIBILITIES: [(&str, Legibility); 5] = [
    ("good", Legibility::Good),
    ("blank", Legibility::Blank),
    ("faint", Legibility::Faint),
    ("heavy", Legibility::Heavy),
    ("black", Legibility::Black),
];
const BOUNDS: [(&str, Bound); 3] =
    [("at-least", Bound::AtLeast), ("at-most", Bound::AtMost), ("exactly", Bound::Exactly)];

fn keywords() -> impl Iterator<Item = &'static str> {
    Flag::ALL.map(Flag::id).into_iter().chain(KEYWORDS.iter().map(|&(keyword, _)| keyword))
}

impl Condition {
    pub fn parse(text: &str, rom: Rom, geometry: Geometry) -> Parsed<Self> {
        let words = &mut Words::new(text, 1);
        let negated = words.accept("not");
        let condition = statement(words, Subject { rom, geometry })?;
        words.finish()?;
        Ok(if negated { Self::Not(Box::new(condition)) } else { condition })
    }
}

fn statement(words: &mut Words, on: Subject) -> Parsed<Condition> {
    let keyword = words.word();
    if let Some(flag) = Flag::ALL.into_iter().find(|flag| flag.id() == keyword) {
        Ok(Condition::Flag(flag, words.on_or_off()?))
    } else if let Some((_, read_rest)) = KEYWORDS.iter().find(|&&(known, _)| known == keyword) {
        read_rest(words, on)
    } else {
        let example = near_miss(keyword, keywords()).unwrap_or("row");
        Err(words.expected(msg!("expected.condition", example = example)))
    }
}

fn given(words: &mut Words, on: Subject) -> Parsed<Condition> {
    let mut inputs = Inputs::default();
    while !words.accept("then") {
        if words.accept("inputs") {
            inputs.levels = Some(quoted(words)?);
        } else if words.accept("typed") {
            inputs.typed = Some(String::new());
        } else if let Some(typed) = &mut inputs.typed {
            typed.extend(words.value(on.rom)?.into_iter().map(char::from));
        } else {
            let old = quoted(words)?;
            words.choice(&[("as", ())])?;
            inputs.swaps.push((old, quoted(words)?));
        }
    }
    // Refusing this before it is read keeps a long chain of them off the stack.
    let inner = if words.accept("given") { None } else { Some(statement(words, on)?) };
    let inner = inner.filter(|inner| !matches!(inner.evidence(), Evidence::Code | Evidence::Trials));
    match inner {
        Some(inner) if inputs != Inputs::default() => Ok(Condition::Given(inputs, Box::new(inner))),
        _ => Err(words.error(msg!("check.bad-given"))),
    }
}

/// What stands between quotes, as it is written.
fn quoted(words: &mut Words) -> Parsed<String> {
    let word = words.word();
    if tokens(word).next().is_none_or(|token| token.kind != TokenKind::Quoted) {
        return Err(words.expected(msg!("check.quoted-text")));
    }
    let mut inside = word.chars();
    inside.next();
    inside.next_back();
    Ok(inside.as_str().into())
}

fn name(words: &mut Words) -> Parsed<String> {
    let word = words.word();
    let is_name = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_name { Ok(word.into()) } else { Err(words.expected(msg!("check.a-name"))) }
}

fn like(words: &mut Words) -> Parsed<Condition> {
    let code = words.number(0..=7)?;
    let mut drawings = vec![drawing(words)?];
    while !words.is_empty() {
        if words.accept("off-by") {
            return Ok(Condition::Like(code, drawings, words.number(0..=55)?));
        }
        drawings.push(drawing(words)?);
    }
    Ok(Condition::Like(code, drawings, 0))
}

fn drawing(words: &mut Words) -> Parsed<Vec<u8>> {
    let row = |digits| u8::from_str_radix(digits, 16).ok().filter(|&row| row < 0x20);
    let text = quoted(words)?;
    let rows: Option<Vec<u8>> = text.split_whitespace().map(row).collect();
    rows.filter(|rows| (1..=11).contains(&rows.len())).ok_or_else(|| words.expected(msg!("check.a-drawing")))
}

fn dots(words: &mut Words) -> Parsed<Condition> {
    let code = words.number(0..=7)?;
    let rows = if words.accept("rows") {
        let first = words.number(1..=11u8)?;
        Some(first - 1..=words.number(first..=11)? - 1)
    } else {
        None
    };
    Ok(Condition::Dots(code, rows, words.choice(&BOUNDS)?, words.number(0..=55)?))
}

/// A row is written from 1, and kept from 0.
fn row(words: &mut Words, on: Subject) -> Parsed<u8> {
    Ok(words.number(1..=on.geometry.rows)? - 1)
}

/// Text that starts in `column`, and must fit the row.
fn row_text(words: &mut Words, on: Subject, column: u8) -> Parsed<Vec<u8>> {
    let codes = words.values(on.rom)?;
    let fits = usize::from(column) + codes.len() <= on.geometry.columns.into();
    if fits { Ok(codes) } else { Err(words.error(msg!("check.too-wide", columns = on.geometry.columns))) }
}

fn text_at(words: &mut Words, on: Subject) -> Parsed<Condition> {
    let (row, column) = (row(words, on)?, words.number(1..=on.geometry.columns)? - 1);
    Ok(Condition::At(Position { row, column }, row_text(words, on, column)?))
}

fn pin(words: &mut Words) -> Parsed<Condition> {
    if words.accept("db") {
        return words.number(0..=255).map(Condition::DataPins);
    }
    let pin = Pin::parse(words.word()).ok_or_else(|| words.expected(msg!("expected.pin")))?;
    Ok(Condition::Pin(pin, words.number(0..=1u8)? == 1))
}

fn wired(words: &mut Words) -> Parsed<Condition> {
    let pin = Hookup::index_of(words.word()).ok_or_else(|| words.expected(msg!("expected.pin")))?;
    Ok(Condition::Wired(pin, words.word().to_ascii_uppercase()))
}

fn counter(words: &mut Words) -> Parsed<Condition> {
    let ram = words.choice(&[("ddram", Ram::Ddram), ("cgram", Ram::Cgram)])?;
    Ok(Condition::Counter(ram, if words.is_empty() { None } else { Some(words.number(0..=0x67)?) }))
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_explains_every_keyword() {
        let manual = include_str!("../../docs/lessons.md");
        let missing: Vec<_> = super::keywords().filter(|keyword| !manual.contains(&format!("`{keyword}"))).collect();
        assert!(missing.is_empty(), "docs/lessons.md lacks {missing:?}");
    }
}
