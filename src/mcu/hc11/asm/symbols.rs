//! Names and numbers in AS11 expressions.

use std::collections::{BTreeMap, BTreeSet};

use crate::i18n::{Message, msg};
use crate::mcu::asm::errors::Excuses;
use crate::mcu::asm::expression::{Atoms, evaluate, not_an_atom, split_name};
use crate::mcu::asm::sources::undefined;
use crate::text::{shortened, windows_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub number: i32,
    /// It depends on a name that is defined further down. AS11 then uses the extended mode.
    pub forward: bool,
}

#[derive(Default)]
pub struct Symbols {
    defined: BTreeMap<String, Value>,
    previous: BTreeMap<String, Value>,
    used: BTreeSet<String>,
    /// In the last pass every name must be known, and every value in range.
    pub strict: bool,
    /// The value of `*`.
    pub here: i32,
    pub excuses: Excuses,
    forward: bool,
}

pub fn code_of(character: char) -> Result<u8, Message> {
    windows_1252(character).ok_or(msg!("asm.no-code", found = character))
}

impl Symbols {
    /// Begins another pass, and gives a name whose value the last one changed.
    pub fn begin_pass(&mut self) -> Option<String> {
        let changed = self.defined.iter().find(|&(name, value)| self.previous.get(name) != Some(value));
        let changed = changed.map(|(name, _)| name.clone());
        self.previous = std::mem::take(&mut self.defined);
        changed
    }

    pub fn is_used(&self, name: &str) -> bool {
        self.used.contains(name)
    }

    pub fn is_known(&self, name: &str) -> bool {
        self.previous.contains_key(name)
    }

    /// Giving a name the same value again is harmless, and lets two files each name a register.
    pub fn define(&mut self, name: &str, value: Value) -> Result<(), Message> {
        if !split_name(name).1.is_empty() || name.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(msg!("script.expected", what = msg!("expected.label"), found = shortened(name)));
        }
        match self.defined.entry(name.into()).or_insert(value) {
            earlier if earlier.number != value.number && self.strict => Err(msg!("asm.defined-twice", name = name)),
            _ => Ok(()),
        }
    }

    pub fn value(&mut self, expression: &str) -> Result<Value, Message> {
        self.forward = false;
        Ok(Value { number: evaluate(expression, self)?, forward: self.forward })
    }

    fn look_up(&mut self, name: &str) -> Result<i32, Message> {
        self.used.insert(name.into());
        let known = self.defined.get(name);
        self.forward |= known.is_none_or(|value| value.forward);
        let is_excused = known.is_none() && self.excuses.excuse(name, self.previous.contains_key(name));
        match known.or(self.previous.get(name)) {
            Some(value) => Ok(value.number),
            None if !self.strict || is_excused => Ok(0),
            None => {
                self.excuses.add(name);
                Err(self
                    .excuses
                    .blame_end(name)
                    .unwrap_or_else(|| undefined(name, self.previous.keys().map(String::as_str))))
            }
        }
    }
}

impl Atoms for Symbols {
    const LEFT_TO_RIGHT: bool = true;

    fn atom<'a>(&mut self, text: &'a str) -> Result<(i32, &'a str), Message> {
        if let Some(rest) = text.strip_prefix('*') {
            return Ok((self.here, rest));
        } else if let Some(character) = text.strip_prefix('\'').and_then(|rest| rest.chars().next()) {
            let rest = &text[1 + character.len_utf8()..];
            return Ok((code_of(character)?.into(), rest.strip_prefix('\'').unwrap_or(rest)));
        }
        let marks = [("$", 16), ("0x", 16), ("0X", 16), ("%", 2), ("@", 8)];
        let marked = marks.into_iter().find_map(|(mark, radix)| Some((text.strip_prefix(mark)?, radix)));
        let (digits, radix) = marked.unwrap_or((text, 10));
        let (word, rest) = split_name(digits);
        if marked.is_some() || word.starts_with(|first: char| first.is_ascii_digit()) {
            let found = shortened(&text[..text.len() - rest.len()]);
            Ok((i32::from_str_radix(word, radix).map_err(|_| msg!("asm.bad-number", found = found))?, rest))
        } else if word.is_empty() {
            Err(not_an_atom(text))
        } else {
            Ok((self.look_up(word)?, rest))
        }
    }

    fn all_known(&self) -> bool {
        self.strict
    }
}
