//! Numbers that look like binary or hexadecimal, and lack the prefix that would make them so.
//!
//! Some cannot be read at all, and the parser refuses them with the cure. Others are good decimals, and run as such:
//! [`doubtful_decimals`] picks out those that were probably not meant.

use super::lexer::{Token, TokenKind, number, tokens};
use crate::backpack::Backpack;
use crate::i18n::{Message, hex, msg};

/// The digits that `word` begins with and how to write them, if they are hexadecimal for a value up to `high`.
pub fn hexadecimal_meant(word: &str, high: u64) -> Option<(&str, String)> {
    let found = word.split(['-', '/']).next()?;
    let digits = ["x", "X", "ox", "Ox", "OX"].into_iter().find_map(|slip| found.strip_prefix(slip)).unwrap_or(found);
    let value = u64::from_str_radix(digits, 16).ok()?;
    (digits.len() <= 2 && value <= high).then(|| (found, format!("0x{}", digits.to_ascii_uppercase())))
}

fn is_bits(text: &str) -> bool {
    text.bytes().all(|digit| matches!(digit, b'0' | b'1' | b'_'))
}

/// The bits of a byte's first half, which may have the prefix that all eight should share.
fn high_half(text: &str) -> Option<&str> {
    let bits = ["0b", "0B", "%"].into_iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    (bits.len() == 4 && is_bits(bits)).then_some(bits)
}

/// How many tokens at the start of `rest` look like one binary number up to `high`, and how to write it.
fn binary_at(rest: &[Token], high: u64) -> Option<(usize, String)> {
    let (count, bits) = match rest {
        [first, second, ..]
            if high >= 0xFF && high_half(second.text) == Some(second.text) && high_half(first.text).is_some() =>
        {
            (2, format!("{}{}", high_half(first.text)?, second.text))
        }
        [first, ..] if is_bits(first.text) && (2..=9).contains(&first.text.len()) => (1, first.text.into()),
        _ => return None,
    };
    let meant = format!("0b{bits}");
    (number(&meant)? <= high).then_some((count, meant))
}

fn text_of<'a>(line: &'a str, run: &[Token]) -> &'a str {
    run.first().zip(run.last()).map_or("", |(first, last)| &line[first.start..last.start + last.text.len()])
}

/// The binary number that has a digit at `start` in `line`, and how to write it. Its halves may stand apart.
pub fn binary_meant(line: &str, start: usize, high: u64) -> Option<(&str, String)> {
    let all: Vec<Token> = tokens(line).collect();
    let mut rest = &all[..];
    while !rest.is_empty() {
        let found = binary_at(rest, high);
        let (run, after) = rest.split_at(found.as_ref().map_or(1, |&(count, _)| count));
        if run.iter().any(|token| token.start == start) {
            return Some((text_of(line, run), found?.1));
        }
        rest = after;
    }
    None
}

/// Numbers on one line that ran as decimals, and were probably not meant so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub line: u32,
    /// The first few, as they were written.
    pub found: Vec<String>,
    /// The values that those were given.
    pub read: Vec<u8>,
    /// How to write what was probably meant.
    pub meant: Vec<String>,
}

impl Doubt {
    pub fn account(&self) -> Message {
        let read: Vec<String> = self.read.iter().copied().map(hex).collect();
        msg!("doctor.missing-prefix", found = self.found.join(" "), read = read.join(" "), meant = self.meant.join(" "))
    }
}

/// What a number stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Instruction,
    Data,
    /// The levels on DB7-0, which may be either of those.
    Bus,
    Nibble,
    Port,
    Address,
}

/// What a number's digits say about the base that its writer had in mind.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leaning {
    Binary,
    Hexadecimal,
    /// Both readings make sense. It is doubted unless the script shows a habit of decimals.
    RatherHexadecimal,
    /// The same, but it is doubted only if the script shows a habit of bare hexadecimal.
    RatherDecimal,
    Decimal,
}

struct Suspect<'a> {
    line: u32,
    found: &'a str,
    meant: String,
    leaning: Leaning,
}

/// Whether programs send this instruction. In the others, bits that the chip ignores are set, or a glyph is begun
/// halfway down.
fn is_usual_instruction(byte: u8) -> bool {
    matches!(byte, 0x08 | 0x0C..=0x10 | 0x14 | 0x18 | 0x1C | 0x20 | 0x28 | 0x30 | 0x32 | 0x33 | 0x38 | 0x80..)
        || byte >= 0x40 && byte.is_multiple_of(8)
}

/// For a number of two digits, whose readings are `decimal` and `hexadecimal`.
fn leaning(purpose: Purpose, decimal: u8, hexadecimal: u8) -> Option<Leaning> {
    Some(match purpose {
        Purpose::Instruction => match (is_usual_instruction(decimal), is_usual_instruction(hexadecimal)) {
            (false, true) => Leaning::Hexadecimal,
            (true, true) => Leaning::RatherHexadecimal,
            (true, false) => Leaning::Decimal,
            (false, false) => Leaning::RatherDecimal,
        },
        // The code of "A" is the one that everybody has seen in hexadecimal.
        Purpose::Data | Purpose::Bus if hexadecimal == b'A' => Leaning::RatherHexadecimal,
        Purpose::Bus if matches!(hexadecimal, 0x28 | 0x38) => Leaning::RatherHexadecimal,
        Purpose::Data | Purpose::Bus | Purpose::Port => Leaning::RatherDecimal,
        Purpose::Address if Backpack::is_address(hexadecimal) && !Backpack::is_address(decimal) => Leaning::Hexadecimal,
        Purpose::Address | Purpose::Nibble => return None,
    })
}

/// The decimal and the hexadecimal reading of exactly two digits.
fn readings(text: &str) -> Option<(u8, u8)> {
    Some((text.parse().ok().filter(|_| text.len() == 2)?, u8::from_str_radix(text, 16).ok()?))
}

/// Whether a whole list of data makes sense only in hexadecimal: as a word, or as a glyph's rows padded with zeros.
fn is_hexadecimal_list(operands: &[Token]) -> bool {
    let Some(both) = operands.iter().map(|token| readings(token.text)).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let is_word = both.iter().all(|(_, hexadecimal)| hexadecimal.is_ascii_alphabetic() || *hexadecimal == b' ')
        && both.iter().any(|(decimal, _)| !decimal.is_ascii_alphanumeric() && !b" .:-".contains(decimal))
        && both.iter().any(|other| *other != both[0]);
    let is_glyph = both.iter().all(|&(_, row)| row < 0x20) && both.iter().any(|&(row, _)| row < 10);
    is_word || is_glyph
}

/// In an instruction's sum, only the bases of the two address instructions are doubted: `80+5`, `40+8*2`, `0x80+40`.
fn is_bare_base(operands: &[Token], index: usize) -> bool {
    let before = |places| index.checked_sub(places).map_or("", |at: usize| operands[at].text);
    let is_joined = |sign| matches!(sign, "+" | "|");
    let leads = !is_joined(before(1)) && operands.get(index + 1).is_some_and(|next| is_joined(next.text));
    let follows_the_base = is_joined(before(1)) && matches!(number(before(2)), Some(0x80 | 80));
    matches!(operands[index].text, "40" | "80") && (leads || follows_the_base)
}

fn suspects(line: u32, text: &str) -> Vec<Suspect<'_>> {
    let all: Vec<Token> = tokens(text).filter(|token| token.kind != TokenKind::Comment).collect();
    let Some((keyword, operands)) = all.split_first() else { return Vec::new() };
    let purpose_at = |index: usize| match keyword.text.to_ascii_lowercase().as_str() {
        "cmd" => Some(Purpose::Instruction),
        "data" | "print" => Some(Purpose::Data),
        "nibble" => Some(Purpose::Nibble),
        "i2c" => Some(Purpose::Port),
        "store" if index > 0 => Some(Purpose::Port),
        "driver" => Some(Purpose::Address),
        "pins" if index > 1 && operands[index - 2].text.eq_ignore_ascii_case("db") => Some(Purpose::Bus),
        "pins" => Some(Purpose::Nibble),
        _ => None,
    };
    let is_list = purpose_at(0) == Some(Purpose::Data) && is_hexadecimal_list(operands);
    let is_operator = |token: &Token| token.kind == TokenKind::Sign && token.text != "=";
    let suspect_at = |index: usize| {
        let (word, purpose) = (operands[index].text, purpose_at(index)?);
        let is_in_a_sum =
            operands[index.saturating_sub(1)..].iter().take(if index == 0 { 2 } else { 3 }).any(is_operator);
        let is_lone_instruction = purpose == Purpose::Instruction && !is_in_a_sum;
        if let Some((count, meant)) = binary_at(&operands[index..], 0xFF)
            && (count == 2 || number(word) != number(&meant))
            && word.len() >= if is_lone_instruction { 3 } else { 4 }
        {
            return Some((count, meant, Leaning::Binary));
        }
        let (decimal, hexadecimal) = readings(word).filter(|(decimal, hexadecimal)| decimal != hexadecimal)?;
        let leaning = match purpose {
            _ if is_list => Leaning::Hexadecimal,
            Purpose::Instruction if is_in_a_sum && is_bare_base(operands, index) => Leaning::RatherHexadecimal,
            _ if is_in_a_sum => return None,
            _ => leaning(purpose, decimal, hexadecimal)?,
        };
        Some((1, hex(hexadecimal), leaning))
    };
    let (mut found, mut index) = (Vec::new(), 0);
    while index < operands.len() {
        let Some((count, meant, leaning)) = suspect_at(index) else {
            index += 1;
            continue;
        };
        found.push(Suspect { line, found: text_of(text, &operands[index..index + count]), meant, leaning });
        index += count;
    }
    found
}

/// The lines of a sound script whose decimals were probably meant as binary or hexadecimal.
pub fn doubtful_decimals(script: &str) -> Vec<Doubt> {
    const MOST_ON_A_LINE: usize = 8;
    let mut all: Vec<Suspect> = (1..).zip(script.lines()).flat_map(|(line, text)| suspects(line, text)).collect();
    let has = |leaning| all.iter().any(|suspect| suspect.leaning == leaning);
    let (writes_hexadecimal, writes_decimals) = (has(Leaning::Hexadecimal), has(Leaning::Decimal));
    all.retain(|suspect| match suspect.leaning {
        Leaning::Binary | Leaning::Hexadecimal => true,
        Leaning::RatherHexadecimal => writes_hexadecimal || !writes_decimals,
        Leaning::RatherDecimal => writes_hexadecimal && !writes_decimals,
        Leaning::Decimal => false,
    });
    let doubt = |on_a_line: &[Suspect]| {
        let shown = || on_a_line.iter().take(MOST_ON_A_LINE);
        let values = shown().flat_map(|suspect| tokens(suspect.found)).filter_map(|token| number(token.text));
        Doubt {
            line: on_a_line[0].line,
            found: shown().map(|suspect| suspect.found.into()).collect(),
            read: values.filter_map(|value| value.try_into().ok()).collect(),
            meant: shown().map(|suspect| suspect.meant.clone()).collect(),
        }
    };
    all.chunk_by(|one, next| one.line == next.line).map(doubt).collect()
}
