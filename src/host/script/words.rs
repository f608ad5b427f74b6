//! Reads the operands of one line. Scripts and lesson conditions share it.

mod sums;

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::vec::IntoIter;

use super::ScriptError;
use super::lexer::{MINUS_SIGNS, SINGLE_QUOTES, Token, TokenKind, is_invisible, number, tokens};
use crate::chip::Rom;
use crate::i18n::{Message, msg};
use crate::text::shortened;
use crate::time::Nanos;

pub struct Words<'a> {
    line: &'a str,
    number: u32,
    tokens: Peekable<IntoIter<Token<'a>>>,
    /// The last thing taken, which errors point at; empty at the end of the line.
    last: Token<'a>,
}

type Parsed<T> = Result<T, ScriptError>;

impl<'a> Words<'a> {
    pub fn new(line: &'a str, number: u32) -> Self {
        let tokens: Vec<Token> = tokens(line).filter(|token| token.kind != TokenKind::Comment).collect();
        Self {
            line,
            number,
            tokens: tokens.into_iter().peekable(),
            last: Token { kind: TokenKind::Word, text: "", start: 0 },
        }
    }

    pub fn is_empty(&mut self) -> bool {
        self.tokens.peek().is_none()
    }

    pub fn is_at_digit(&mut self) -> bool {
        self.tokens.peek().is_some_and(|token| token.text.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// The next token's text; empty at the end of the line.
    pub fn word(&mut self) -> &'a str {
        let end = Token { kind: TokenKind::Word, text: "", start: self.last.start + self.last.text.len() };
        self.last = self.tokens.next().unwrap_or(end);
        self.last.text
    }

    pub(super) fn last_taken(&self) -> &'a str {
        self.last.text
    }

    /// Takes the next word if it is `word`, in any case.
    pub fn accept(&mut self, word: &str) -> bool {
        let present = self.tokens.peek().is_some_and(|token| token.text.eq_ignore_ascii_case(word));
        if present {
            self.word();
        }
        present
    }

    /// Takes a value that may have a space before its unit, or a decimal comma: `4,1 ms`.
    pub fn quantity(&mut self) -> &'a str {
        self.word();
        let start = self.last.start;
        if MINUS_SIGNS.contains(&self.last.text)
            && self.tokens.peek().is_some_and(|token| token.kind == TokenKind::Word)
        {
            self.word();
        }
        while self.last.text.ends_with(|c: char| c.is_ascii_digit())
            && self.tokens.peek().is_some_and(|token| token.kind == TokenKind::Word)
        {
            self.word();
        }
        self.taken_since(start)
    }

    /// All that was taken from `start` on, which errors then point at.
    fn taken_since(&mut self, start: usize) -> &'a str {
        self.last = Token { start, text: &self.line[start..self.last.start + self.last.text.len()], ..self.last };
        self.last.text
    }

    pub fn choice<T: Copy>(&mut self, choices: &[(&str, T)]) -> Parsed<T> {
        let word = self.word();
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        chosen.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            self.expected(msg!("expected.one-of", choices = names.join("`, `")))
        })
    }

    pub fn on_or_off(&mut self) -> Parsed<bool> {
        self.choice(&[("on", true), ("off", false)])
    }

    pub fn number<T: Copy + TryFrom<u64> + Into<u64>>(&mut self, range: RangeInclusive<T>) -> Parsed<T> {
        let (low, high): (u64, u64) = ((*range.start()).into(), (*range.end()).into());
        let value = number(self.word()).filter(|value| (low..=high).contains(value));
        value
            .and_then(|value| value.try_into().ok())
            .ok_or_else(|| self.expected(msg!("expected.number", low = low, high = high)))
    }

    pub fn time(&mut self) -> Parsed<Nanos> {
        Nanos::parse(self.quantity()).ok_or_else(|| self.expected(msg!("expected.time")))
    }

    /// One or more values, to the end of the line.
    pub fn values(&mut self, rom: Rom) -> Parsed<Vec<u8>> {
        let mut bytes = self.value(rom)?;
        while !self.is_empty() {
            bytes.extend(self.value(rom)?);
        }
        Ok(bytes)
    }

    pub fn finish(&mut self) -> Parsed<()> {
        if self.word().is_empty() { Ok(()) } else { Err(self.expected(msg!("expected.end-of-line"))) }
    }

    /// An error at the last thing taken, which is not `what` it should be.
    pub fn expected(&self, what: Message) -> ScriptError {
        self.error(match self.last.text {
            "" => msg!("script.missing", what = what),
            found => msg!("script.expected", what = what, found = shortened(found)),
        })
    }

    pub fn error(&self, cause: Message) -> ScriptError {
        self.error_within(0, cause)
    }

    fn error_within(&self, offset: usize, cause: Message) -> ScriptError {
        let column = self.line[..self.last.start + offset].chars().count() as u32 + 1;
        ScriptError { column, ..ScriptError::on_line(self.number, cause) }
    }

    fn codes(&self, rom: Rom) -> Parsed<Vec<u8>> {
        let mut inside = self.last.text.char_indices();
        inside.next();
        inside.next_back();
        let code = |(offset, character): (usize, char)| {
            rom.code(character).or_else(|| rom.code(typewriter(character))).ok_or_else(|| {
                let rest = &self.last.text[offset..];
                self.error_within(
                    offset,
                    match rest.get(..2) {
                        Some("\\n" | "\\r") => msg!("script.no-line-ends"),
                        _ => msg!("script.not-in-rom", found = character, rom = rom.label()),
                    },
                )
            })
        };
        inside.filter(|&(_, character)| !is_invisible(character)).map(code).collect()
    }
}

/// The plain character that a word processor replaced.
fn typewriter(character: char) -> char {
    match character {
        '“' | '”' | '„' => '"',
        '‐'..='―' | '−' => '-',
        _ if SINGLE_QUOTES.contains(&character) => '\'',
        _ if character.is_whitespace() => ' ',
        _ => character,
    }
}
