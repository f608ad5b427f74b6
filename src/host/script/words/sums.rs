//! Bytes and counts, which may be written as sums such as `0x80 | (1 << 6)`.

use std::ops::RangeInclusive;

use super::{Parsed, Words};
use crate::chip::Rom;
use crate::host::script::ScriptError;
use crate::host::script::lexer::{MINUS_SIGNS, TokenKind, number};
use crate::host::script::prefixes::{binary_meant, hexadecimal_meant};
use crate::i18n::{Message, msg};
use crate::text::shortened;

const MOST_PARENTHESES: usize = 32;

/// An operator, how tightly it binds, and what it does. `None` is a result that cannot be had.
type Operator = (&'static str, u8, fn(i64, i64) -> Option<i64>);

/// The order is that of C.
const OPERATORS: [Operator; 9] = [
    ("|", 1, |left, right| Some(left | right)),
    ("&", 2, |left, right| Some(left & right)),
    ("<<", 3, |left, right| left.checked_mul(2i64.checked_pow(right.try_into().ok()?)?)),
    (">>", 3, |left, right| Some(left >> u64::try_from(right).ok()?.min(63))),
    ("+", 4, i64::checked_add),
    ("-", 4, i64::checked_sub),
    ("*", 5, i64::checked_mul),
    ("/", 5, i64::checked_div),
    ("%", 5, i64::checked_rem),
];

/// What a sum is read for.
struct Wanted {
    rom: Rom,
    /// The largest value that will do.
    high: u64,
    what: Message,
}

/// Part of a sum, worked out in two ways.
#[derive(Clone, Copy)]
struct Reckoning {
    /// In the order of C.
    value: i64,
    /// From left to right, for as long as nothing but `+` and `|` has been met. Stored scripts count on that order.
    in_turn: Option<i64>,
}

impl Words<'_> {
    /// A byte, or quoted characters by the ROM's own map.
    pub fn value(&mut self, rom: Rom) -> Parsed<Vec<u8>> {
        if self.tokens.peek().is_some_and(|token| token.kind == TokenKind::Quoted) {
            self.word();
            let codes = self.codes(rom)?;
            return match codes[..] {
                _ if self.next_operator().is_none() => Ok(codes),
                [code] => self.byte(Some(code), rom),
                _ => Err(self.error(msg!("script.sum-of-text"))),
            };
        }
        self.byte(None, rom)
    }

    /// `first` is the sum's first term, if that has been taken.
    fn byte(&mut self, first: Option<u8>, rom: Rom) -> Parsed<Vec<u8>> {
        let wanted = Wanted { rom, high: 0xFF, what: msg!("expected.value") };
        let value = self.whole_sum(first, &wanted)?;
        u8::try_from(value).map(|byte| vec![byte]).map_err(|_| {
            self.out_of_range(value, &wanted, msg!("expected.byte"))
                .unwrap_or_else(|| self.error(msg!("script.not-a-byte", found = shortened(self.last.text))))
        })
    }

    /// Like [`Self::number`], but it may be a sum.
    pub fn sum<T: Copy + TryFrom<i64> + Into<u64> + PartialOrd>(
        &mut self,
        range: RangeInclusive<T>,
        rom: Rom,
    ) -> Parsed<T> {
        let (low, high): (u64, u64) = ((*range.start()).into(), (*range.end()).into());
        let wanted = Wanted { rom, high, what: msg!("expected.number", low = low, high = high) };
        let value = self.whole_sum(None, &wanted)?;
        T::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(|| {
            self.out_of_range(value, &wanted, wanted.what.clone()).unwrap_or_else(|| self.expected(wanted.what))
        })
    }

    /// The error for a sum, or for binary that lacks its prefix. `None` for any other lone number.
    fn out_of_range(&self, value: i64, wanted: &Wanted, what: Message) -> Option<ScriptError> {
        let cause = if number(self.last.text).is_none() {
            msg!("script.sum-out-of-range", what = what, found = shortened(self.last.text), value = value)
        } else {
            let (found, meant) = binary_meant(self.line, self.last.start, wanted.high)?;
            msg!("script.bare-binary", found = found, meant = meant)
        };
        Some(self.error(cause))
    }

    /// Leaves all of the sum as the last thing taken.
    fn whole_sum(&mut self, first: Option<u8>, wanted: &Wanted) -> Parsed<i64> {
        let start = self.tokens.peek().filter(|_| first.is_none()).map_or(self.last.start, |token| token.start);
        let first = match first {
            Some(code) => Reckoning { value: code.into(), in_turn: Some(code.into()) },
            None => self.term(0, wanted)?,
        };
        let mut in_turn = first.in_turn;
        let value = self.operations(first.value, 1, 0, &mut in_turn, wanted)?;
        if self.accept(")") {
            return Err(self.error(msg!("script.unopened-parenthesis")));
        }
        self.taken_since(start);
        Ok(in_turn.unwrap_or(value))
    }

    /// After a comma, a minus sign begins the next value of a list.
    fn next_operator(&mut self) -> Option<Operator> {
        let next = self.tokens.peek()?;
        let sign = if MINUS_SIGNS.contains(&next.text) { "-" } else { next.text };
        let follows_a_comma = self.line[..next.start].trim_end().ends_with(',');
        OPERATORS.into_iter().find(|&(known, ..)| known == sign && !(sign == "-" && follows_a_comma))
    }

    /// Applies to `left` the operators that follow and bind at least as tightly as `tightness`.
    fn operations(
        &mut self,
        mut left: i64,
        tightness: u8,
        depth: usize,
        in_turn: &mut Option<i64>,
        wanted: &Wanted,
    ) -> Parsed<i64> {
        while let Some((sign, binds, apply)) = self.next_operator().filter(|&(_, binds, _)| binds >= tightness) {
            self.word();
            let place = self.last;
            let next = self.term(depth, wanted)?;
            *in_turn = in_turn.zip(next.in_turn).filter(|_| matches!(sign, "+" | "|")).and_then(|(a, b)| apply(a, b));
            let right = self.operations(next.value, binds + 1, depth, in_turn, wanted)?;
            left = apply(left, right).ok_or_else(|| {
                self.last = place;
                self.error(match (sign, right) {
                    ("/" | "%", 0) => msg!("script.division-by-zero"),
                    ("<<" | ">>", ..0) => msg!("script.negative-shift", places = right),
                    _ => msg!("script.sum-too-large"),
                })
            })?;
        }
        Ok(left)
    }

    /// A number, a character, or a sum in parentheses, any of them after a minus sign. `depth` counts the open ones.
    fn term(&mut self, depth: usize, wanted: &Wanted) -> Parsed<Reckoning> {
        let is_negative = MINUS_SIGNS.into_iter().any(|minus| self.accept(minus));
        let word = self.word();
        let value = match self.last.kind {
            TokenKind::Quoted => match self.codes(wanted.rom)?[..] {
                [code] => code.into(),
                _ => return Err(self.error(msg!("script.sum-of-text"))),
            },
            TokenKind::Unclosed => return Err(self.error(msg!("script.unclosed-quote"))),
            _ if word == "(" => self.parenthesised(depth + 1, wanted)?,
            _ => match (number(word).map(i64::try_from), hexadecimal_meant(word, wanted.high)) {
                (Some(Ok(value)), _) => value,
                (None, Some((found, meant))) => {
                    return Err(self.error(msg!("script.bare-hex", found = found, meant = meant)));
                }
                (Some(Err(_)), _) if wanted.high == 0xFF => {
                    return Err(self.error(msg!("script.not-a-byte", found = shortened(word))));
                }
                _ => return Err(self.expected(wanted.what.clone())),
            },
        };
        let is_plain = !is_negative && word != "(";
        Ok(Reckoning {
            value: if is_negative { value.saturating_neg() } else { value },
            in_turn: is_plain.then_some(value),
        })
    }

    fn parenthesised(&mut self, depth: usize, wanted: &Wanted) -> Parsed<i64> {
        let opening = self.last;
        if depth > MOST_PARENTHESES {
            return Err(self.error(msg!("script.too-many-parentheses", limit = MOST_PARENTHESES)));
        }
        let first = self.term(depth, wanted)?.value;
        let value = self.operations(first, 1, depth, &mut None, wanted)?;
        match self.word() {
            ")" => Ok(value),
            "" => {
                self.last = opening;
                Err(self.error(msg!("script.unclosed-parenthesis")))
            }
            _ => Err(self.expected(msg!("expected.sign"))),
        }
    }
}
