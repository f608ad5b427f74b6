//! The two texts that a user gives: what was sent, and what the cells of a row look like.

use crate::chip::{Pattern, Rom, Spec};
use crate::i18n::{Message, msg};
use crate::panel::symbol;
use crate::text::tidy;

/// The longest row of any panel.
pub const MAX_CELLS: usize = 40;
/// The cells of a row that the commonest panel shows. Text beyond them may be out of sight.
const WINDOW: usize = 16;
/// Stands for any cell at all.
pub const UNREADABLE: char = '?';
/// Stands for any user glyph. Until one is defined, it shows whatever CGRAM woke up with.
pub const RANDOM_DOTS: char = '▒';

/// Characters that are easily taken for one another in five dots by eight.
const LOOK_ALIKES: [&str; 8] = ["0OО", "1Il|", "-ｰ⁻", ".･", ",､", "xˣ×", "°｡", "ｿﾝ"];

/// Undoes what a phone's keyboard does to quotes and spaces.
fn plain(character: char) -> char {
    match character {
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        '\u{a0}' | '\u{3000}' => ' ',
        other => other,
    }
}

/// The bytes that a program may have sent for a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sent {
    /// One code of the ROM for each character, if the ROM has them all.
    pub codes: Option<Vec<u8>>,
    /// What a string in a sketch holds.
    pub utf8: Vec<u8>,
}

impl Sent {
    /// `\xDF`, `\r`, `\n` and `\\` mean what they do in C.
    pub fn read(text: &str, rom: Rom) -> Result<Self, Message> {
        let (text, mut codes, mut utf8) = (tidy(text), Vec::new(), Vec::new());
        let mut rest = text.as_str();
        while let Some(character) = rest.chars().next() {
            if codes.len() == MAX_CELLS {
                return Err(msg!("help.sent-too-long", limit = MAX_CELLS));
            }
            let (byte, length) = match rest.as_bytes() {
                [b'\\', b'x', ..] => {
                    let digits = rest.get(2..4).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
                    let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
                    (Some(byte.ok_or(msg!("help.bad-escape", place = codes.len() + 1))?), 4)
                }
                [b'\\', b'r', ..] => (Some(b'\r'), 2),
                [b'\\', b'n', ..] => (Some(b'\n'), 2),
                [b'\\', b'\\', ..] => (Some(b'\\'), 2),
                _ => (u8::try_from(plain(character)).ok().filter(u8::is_ascii), character.len_utf8()),
            };
            codes.push(byte.or_else(|| rom.code(character)));
            match byte {
                Some(byte) => utf8.push(byte),
                None => utf8.extend(rest[..length].bytes()),
            }
            rest = &rest[length..];
        }
        if utf8.iter().all(|&byte| byte == b' ') {
            return Err(msg!("help.nothing-sent"));
        }
        Ok(Self { codes: codes.into_iter().collect(), utf8 })
    }
}

/// A code that shows a character of the seen text.
pub fn seen_code(rom: Rom, character: char) -> Option<u8> {
    let glyph = || (0..8).find(|&code| character == RANDOM_DOTS || character == symbol(rom, code));
    rom.code(character).or_else(|| rom.code(plain(character))).or_else(glyph)
}

/// What each code looks like. Codes that a person may confuse have the same shape.
pub struct Shapes([char; 256]);

impl Shapes {
    pub fn of(rom: Rom) -> Self {
        let patterns: Vec<Pattern> = (0..=255).map(|code| rom.pattern(Spec::default().controller, code)).collect();
        Self(std::array::from_fn(|code| {
            if code < 0x10 {
                return RANDOM_DOTS;
            }
            if patterns[code] == Pattern::default() {
                return ' ';
            }
            let twin = patterns.iter().position(|pattern| *pattern == patterns[code]).unwrap_or(code);
            let character = symbol(rom, twin as u8);
            let group = LOOK_ALIKES.iter().find(|group| group.contains(character));
            group.and_then(|group| group.chars().next()).unwrap_or(character)
        }))
    }

    fn get(&self, code: u8) -> char {
        self.0[usize::from(code)]
    }

    /// What the commonest panel shows of a row, with a space for every code that has no dots.
    pub fn in_window(&self, row: &[u8]) -> Vec<u8> {
        row.iter().take(WINDOW).map(|&code| if self.get(code) == ' ' { b' ' } else { code }).collect()
    }

    /// A user glyph may happen to be empty.
    pub fn may_be_blank(&self, code: u8) -> bool {
        matches!(self.get(code), ' ' | RANDOM_DOTS)
    }

    /// What can be relied on to show of a row. Rows that differ in this can be told apart.
    pub fn outline(&self, row: &[u8]) -> String {
        let shapes = row.iter().map(|&code| if self.may_be_blank(code) { ' ' } else { self.get(code) });
        shapes.collect::<String>().trim().into()
    }
}

/// How much of a row the seen cells account for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Start,
    Whole,
}

/// A row from its first mark to its last, as codes. It may stand anywhere on the panel.
pub struct Seen(Vec<u8>);

impl Seen {
    pub fn read(text: &str, rom: Rom) -> Result<Self, Message> {
        let text = tidy(text).replace(char::REPLACEMENT_CHARACTER, "?");
        if text.trim().chars().nth(MAX_CELLS).is_some() {
            return Err(msg!("help.seen-too-long", limit = MAX_CELLS));
        }
        if text.chars().all(|character| character == UNREADABLE || character.is_whitespace()) {
            return Err(msg!("help.nothing-seen"));
        }
        let code = |(index, character): (usize, char)| {
            let stranger = || msg!("help.not-in-rom", place = index + 1, text = character, rom = rom.label());
            seen_code(rom, character).ok_or_else(stranger)
        };
        text.trim().chars().enumerate().map(code).collect::<Result<_, _>>().map(Self)
    }

    /// How many cells the panel's rows are known to have.
    pub fn width(&self) -> usize {
        self.0.len().max(WINDOW)
    }

    /// Whether these are the very characters of `codes`, with none taken on trust.
    pub fn is_exactly(&self, codes: &[u8], rom: Rom) -> bool {
        let text = |codes: &[u8]| -> String {
            codes.iter().map(|&code| if code < 0x10 { RANDOM_DOTS } else { symbol(rom, code) }).collect()
        };
        text(&self.0) == text(codes).trim()
    }

    pub fn fit(&self, row: &[u8], shapes: &Shapes) -> Option<Fit> {
        let agrees = |(&seen, &code): (&u8, &u8)| match shapes.get(seen) {
            UNREADABLE => true,
            ' ' => shapes.may_be_blank(code),
            shape => shape == shapes.get(code),
        };
        let fit_at = |start: usize| {
            let end = start + self.0.len();
            let is_all = row.iter().take(WINDOW).skip(end).all(|&code| shapes.may_be_blank(code));
            self.0.iter().zip(row.get(start..end)?).all(agrees).then_some(if is_all { Fit::Whole } else { Fit::Start })
        };
        let margin = row.iter().take_while(|&&code| shapes.may_be_blank(code)).count();
        (0..=margin).filter_map(fit_at).max()
    }
}
