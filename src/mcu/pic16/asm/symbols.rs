//! Names and their values across the assembler's passes.

use std::collections::{BTreeMap, BTreeSet};

use super::line::{is_name, number, pieces};
use crate::i18n::{Message, msg};
use crate::mcu::asm::errors::Excuses;
use crate::mcu::asm::expression::{Atoms, evaluate, not_an_atom};
use crate::mcu::asm::sources::undefined;
use crate::mcu::pic16::parts::Device;
use crate::text::shortened;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Label,
    Constant,
    /// Given by `SET`, and free to change.
    Variable,
}

#[derive(Default)]
pub struct Symbols {
    now: BTreeMap<String, (i32, Kind)>,
    /// From the pass before, for names that are used above their definition.
    earlier: BTreeMap<String, (i32, Kind)>,
    /// The names that any pass has looked up.
    used: BTreeSet<String>,
    /// In the last pass a name with no value is an error.
    pub strict: bool,
    pub radix: u32,
    /// The value of `$`.
    pub here: i32,
    /// The names that `EXTERN` promises from other modules.
    pub external: Vec<String>,
    pub excuses: Excuses,
    guessed: bool,
}

impl Symbols {
    pub fn begin_pass(&mut self, strict: bool) {
        let (earlier, excuses) = (std::mem::take(&mut self.now), std::mem::take(&mut self.excuses));
        *self = Self { earlier, used: std::mem::take(&mut self.used), excuses, strict, radix: 16, ..Self::default() };
    }

    /// Whether this pass gave every name the value that the one before did.
    pub fn unsettled(&self) -> Option<&str> {
        let moved = |&(name, value): &(&String, &(i32, Kind))| {
            value.1 != Kind::Variable && self.earlier.get(name) != Some(value)
        };
        self.now.iter().find(moved).map(|(name, _)| name.as_str())
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.now.contains_key(name)
    }

    pub fn is_used(&self, name: &str) -> bool {
        self.used.contains(name)
    }

    pub fn define(&mut self, name: &str, value: i32, kind: Kind) -> Result<(), Message> {
        if !is_name(name) {
            return Err(msg!("script.expected", what = msg!("expected.name"), found = shortened(name)));
        }
        match self.now.insert(name.into(), (value, kind)) {
            None => Ok(()),
            Some((_, Kind::Variable)) if kind == Kind::Variable => Ok(()),
            // Saying the same again is harmless, and common after a header.
            Some((old, Kind::Constant)) if kind == Kind::Constant && (old == value || !self.strict) => Ok(()),
            Some(_) => Err(msg!("asm.defined-twice", name = name)),
        }
    }

    pub fn value(&mut self, expression: &str) -> Result<i32, Message> {
        self.guessed = false;
        evaluate(expression, self)
    }

    fn look_up(&mut self, name: &str) -> Result<i32, Message> {
        if !self.is_used(name) {
            self.used.insert(name.into());
        }
        let as_number = || u32::from_str_radix(name.strip_suffix(['h', 'H'])?, 16).ok().map(|value| value as i32);
        let value = self.now.get(name).or(self.earlier.get(name)).map(|&(value, _)| value).or_else(as_number);
        let is_excused = !self.is_defined(name) && self.excuses.excuse(name, value.is_some());
        match value {
            Some(value) => Ok(value),
            None if !self.strict || is_excused => {
                self.guessed = true;
                Ok(0)
            }
            None => Err(self.undefined(name)),
        }
    }

    /// Why `name` has no value. That is said once, and for a missing header once for all its names.
    fn undefined(&mut self, name: &str) -> Message {
        self.excuses.add(name);
        if self.external.iter().any(|known| known == name) {
            self.external.iter().for_each(|name| self.excuses.add(name));
            msg!("foreign.needs-linking", name = name)
        } else if let Some(cause) = self.excuses.blame_end(name) {
            cause
        } else if name.len() == 2 && u8::from_str_radix(name, 16).is_ok() {
            msg!("asm.needs-a-digit", name = name)
        } else if ["STATUS", "PORTA", "PORTB", "TRISA", "TRISB", "PCL"].contains(&name) {
            Device::ALL.into_iter().flat_map(Device::header).for_each(|(name, ..)| self.excuses.add(name));
            msg!("asm.needs-a-header", name = name)
        } else {
            undefined(name, self.earlier.keys().map(String::as_str))
        }
    }
}

impl Atoms for Symbols {
    fn atom<'a>(&mut self, text: &'a str) -> Result<(i32, &'a str), Message> {
        let piece = pieces(text).next().map_or("", |(_, piece)| piece);
        let value = match number(piece, self.radix) {
            Some(value) => value?,
            None if piece == "$" => self.here,
            None if is_name(piece) => self.look_up(piece)?,
            None => return Err(not_an_atom(text)),
        };
        Ok((value, &text[piece.len()..]))
    }

    fn all_known(&self) -> bool {
        self.strict && !self.guessed
    }
}
