//! Reads the text of a `lesson.toml`: checks its format, expands its shorthand and holds it to the schema.

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

use super::Problem;
use super::expand::{self, Expanded, MAX_ADDED, MAX_CHANGES, Reason, line_starts};
use super::file::{FORMAT, Instrument, LessonFile, Version};
use crate::i18n::{Message, msg};
use crate::text::{line_at, shortened};

const MAX_STEPS: usize = 50;

/// A `lesson.toml` with its shorthand written out.
pub struct Settings<'a> {
    pub(super) text: &'a str,
    pub(super) expanded: Expanded<'a>,
    pub(super) file: LessonFile,
}

impl<'a> Settings<'a> {
    /// `text` has Unix line ends.
    pub fn read(text: &'a str) -> Result<Self, Problem> {
        let at = |offset, cause| Problem::in_toml(line_at(text, offset), cause);
        let table = DeTable::parse(text).map_err(|error| unreadable(text, &error))?;
        let Version { format } = deserialize(text, &table)?;
        if !(1..=FORMAT).contains(format.get_ref()) {
            return Err(at(format.span().start, msg!("check.newer-format", found = *format.get_ref(), known = FORMAT)));
        }
        let expanded = expand::expand(text, table).map_err(|refusal| at(refusal.offset, explain(refusal.reason)))?;
        let file: LessonFile = deserialize(text, &expanded.table)?;
        if !(1..=MAX_STEPS).contains(&file.step.len()) {
            return Err(at(format.span().start, msg!("check.step-count", limit = MAX_STEPS)));
        }
        let probed = file.step.iter().find(|step| step.instruments.contains(&Instrument::Probe));
        if let Some(step) = probed.filter(|_| *format.get_ref() < 2) {
            return Err(at(step.id.span().start, msg!("check.probe-format")));
        }
        Ok(Self { text, expanded, file })
    }

    /// The line of the file on which line `number` of `value` was written, be that in a file, a default or an edit.
    pub(super) fn line_of(&self, value: &Spanned<String>, number: u32) -> u32 {
        let index = number.saturating_sub(1) as usize;
        let offset = match self.expanded.edited_lines.get(&value.span().start) {
            Some(offsets) => offsets.get(index).copied(),
            None => line_starts(self.text, value.span()).nth(index),
        };
        line_at(self.text, offset.unwrap_or(value.span().start))
    }
}

fn deserialize<T: DeserializeOwned>(text: &str, table: &Spanned<DeTable>) -> Result<T, Problem> {
    T::deserialize(Deserializer::from(table.clone())).map_err(|error| unreadable(text, &error))
}

fn unreadable(text: &str, error: &toml::de::Error) -> Problem {
    let offset = error.span().map_or(0, |span| span.start);
    Problem::in_toml(line_at(text, offset), msg!("check.unreadable", detail = error.message()))
}

fn explain(reason: Reason) -> Message {
    match reason {
        Reason::NeedsFormat2 => msg!("check.needs-format-2"),
        Reason::NotATable(key) => msg!("check.not-a-table", name = key),
        Reason::NotAText(key) => msg!("check.not-a-text", name = key),
        Reason::UnknownKey(key) => {
            msg!("script.expected", what = msg!("expected.one-of", choices = "from`, `edit"), found = shortened(&key))
        }
        Reason::NoBase => msg!("check.no-base"),
        Reason::UnknownName(name) => msg!("check.unknown-name", name = name),
        Reason::NothingThere { name, key } => msg!("check.nothing-there", name = name, what = key),
        Reason::Circular(name) => msg!("check.circular", name = name),
        Reason::ReservedName(name) => msg!("check.duplicate", id = name),
        Reason::UnusedFile(name) => msg!("check.unused-file", name = name),
        Reason::NotFound { line, base } => msg!("check.edit-not-found", text = shortened(&line), name = base),
        Reason::FoundTwice { line, base } => msg!("check.edit-found-twice", text = shortened(&line), name = base),
        Reason::NoChange => msg!("check.edit-no-change"),
        Reason::TooManyChanges => msg!("check.edit-count", limit = MAX_CHANGES),
        Reason::TooLarge => msg!("check.too-large-expanded", limit = MAX_ADDED >> 20),
    }
}
