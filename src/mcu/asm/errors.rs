//! Collects all of a program's errors, less those that only follow from another.

use std::collections::BTreeSet;

use super::expression::split_name;
use super::sources::Sources;
use crate::i18n::{Argument, Message, msg};
use crate::mcu::Diagnostic;
use crate::text::shortened;

/// How many errors are shown.
const MOST_ERRORS: usize = 20;
/// How many one pass may meet, shown or not. Each costs a search for the word that was meant.
const MOST_MET: usize = 2_000;

/// After one of these, nothing more can be learnt from the source.
const FATAL: [&str; 5] =
    ["asm.runaway", "asm.too-deep", "asm.too-many-files", "asm.too-many-sections", "asm.unsupported-device"];
/// These depend on addresses, which any earlier error may have moved.
const ABOUT_ADDRESSES: [&str; 3] = ["asm.overwrites", "asm.no-such-address", "asm.code-in-ram"];
/// These are what the use of a macro or a `#DEFINE` looks like when the text that has it is missing.
const ABOUT_MACROS: [&str; 3] = ["asm.unknown-operation", "asm.operand-count", "asm.defined-twice"];

/// The key of an error's message, without the macro that it was in or the word that may have been meant.
fn kind_of(cause: &Message) -> &str {
    let is_wrapper = cause.key == "asm.in-macro" || cause.key == "asm.did-you-mean";
    match cause.arguments.iter().find(|(name, _)| *name == "cause") {
        Some((_, Argument::Messages(inner))) if is_wrapper => inner.first().map_or("", kind_of),
        _ => &cause.key,
    }
}

/// The names whose lack of a value an error has already explained.
#[derive(Default)]
pub struct Excuses {
    names: BTreeSet<String>,
    /// Some text could not be read, and any name may have been defined in it.
    pub covers_all: bool,
    /// The line being assembled has used such a name, so its values mean nothing.
    was_used: bool,
    past_end: Option<PastEnd>,
}

/// The lines that an early `END` kept the assembler from reading.
struct PastEnd {
    line_of_end: u32,
    /// Any of these may be a label.
    first_words: BTreeSet<String>,
    has_include: bool,
}

impl Excuses {
    /// Notes the `lines` that follow an `END`, if that is the first to leave any unread.
    pub fn note_end<'a>(&mut self, line_of_end: u32, lines: impl Iterator<Item = &'a str>) {
        if self.past_end.is_some() {
            return;
        }
        let first_word = |line: &'a str| split_name(line.trim_start().trim_start_matches(['#', '$']).trim_start()).0;
        let first_words: BTreeSet<String> =
            lines.map(first_word).filter(|word| !word.is_empty()).map(String::from).collect();
        let has_include = first_words.iter().any(|word| word.trim_start_matches('.').eq_ignore_ascii_case("include"));
        self.past_end = (!first_words.is_empty()).then_some(PastEnd { line_of_end, first_words, has_include });
    }

    /// Why `name` has no value, if an early `END` may be to blame. All other such names are then excused.
    pub fn blame_end(&mut self, name: &str) -> Option<Message> {
        let end = self.past_end.as_ref()?;
        let key = match (end.first_words.contains(name), end.has_include) {
            (true, _) => "asm.label-past-end",
            (_, true) => "asm.include-past-end",
            _ => return None,
        };
        self.covers_all = true;
        Some(msg!(key, name = shortened(name), line = end.line_of_end))
    }

    pub fn add(&mut self, name: &str) {
        self.names.insert(name.into());
    }

    /// Whether `name` may go without a value. `has_one` says whether it had one in the pass before.
    pub fn excuse(&mut self, name: &str, has_one: bool) -> bool {
        let is_excused = self.names.contains(name) || self.covers_all && !has_one;
        self.was_used |= is_excused;
        is_excused
    }

    /// Whether the line has used an excused name. Asking begins the next line.
    pub fn end_line(&mut self) -> bool {
        std::mem::take(&mut self.was_used)
    }
}

/// The assembler cannot go on. Why is among the [`Errors`].
pub struct Stopped;

#[derive(Default)]
pub struct Errors {
    /// The first that any pass met. It leads, since an error in a line's form comes before one in its values.
    first: Option<Diagnostic>,
    /// Those of this pass.
    latest: Vec<Diagnostic>,
    met: usize,
    /// This pass has gone by text that it could not read.
    pub lacks_text: bool,
}

impl Errors {
    pub fn begin_pass(&mut self) {
        *self = Self { first: self.first.take(), ..Self::default() };
    }

    pub fn is_empty(&self) -> bool {
        self.first.is_none()
    }

    /// Records an error at the place that `sources` has reached. `is_excused` is for a line that used a name
    /// with no value.
    pub fn note(&mut self, sources: &Sources, cause: Message, is_excused: bool) -> Result<(), Stopped> {
        let error = sources.diagnostic(cause);
        let is_fatal = FATAL.contains(&kind_of(&error.cause));
        self.met += 1;
        self.first.get_or_insert_with(|| error.clone());
        if is_fatal || !is_excused && !self.follows_from_another(&error, sources) {
            self.latest.push(error);
        }
        if is_fatal || self.latest.len() > MOST_ERRORS || self.met > MOST_MET { Err(Stopped) } else { Ok(()) }
    }

    fn follows_from_another(&self, error: &Diagnostic, sources: &Sources) -> bool {
        let kind = kind_of(&error.cause);
        let is_in_this_file = |other: &&Diagnostic| other.file == error.file;
        let is_the_same_macro = |other: &Diagnostic| other.cause.key == "asm.in-macro" && other.cause == error.cause;
        ABOUT_ADDRESSES.contains(&kind) && self.met > 1
            || ABOUT_MACROS.contains(&kind) && self.lacks_text
            || self.latest.iter().filter(is_in_this_file).any(|other| other.line == error.line)
            || sources.is_in_sound_text() && self.first.iter().chain(&self.latest).any(|other| is_in_this_file(&other))
            || self.latest.iter().any(is_the_same_macro)
    }

    /// The first error, which holds the later ones.
    pub fn into_result(self) -> Result<(), Diagnostic> {
        let Some(first) = self.first else { return Ok(()) };
        let mut later = self.latest;
        later.retain(|error| (&error.file, error.line) != (&first.file, first.line));
        later.truncate(MOST_ERRORS);
        if let Some(one_too_many) = later.get_mut(MOST_ERRORS - 1) {
            one_too_many.cause = msg!("asm.more-errors", limit = MOST_ERRORS);
        }
        Err(Diagnostic { later, ..first })
    }
}
