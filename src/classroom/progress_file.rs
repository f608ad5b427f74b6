//! A student's progress and answers as a file, to hand in or to carry to another computer.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::i18n::{Message, msg};
use crate::lesson::progress::Record;
use crate::lesson::store::Store;
use crate::lesson::{Work, is_id};
use crate::text::SizeLimit;

/// Format 1 is the same without revisions. A file that has none is written in it, so that every release can mark it.
const FORMAT: u32 = 2;
pub(super) const KIND: &str = "lcd-tutor-progress";
const MOST_STEPS: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProgressFile {
    kind: String,
    format: u32,
    pub name: String,
    /// By lesson, then by step.
    lessons: BTreeMap<String, BTreeMap<String, Record>>,
}

#[derive(Deserialize)]
struct Heading {
    #[serde(default)]
    kind: String,
    #[serde(default)]
    format: u32,
}

impl ProgressFile {
    pub const LIMIT: SizeLimit = SizeLimit(8 << 20);

    /// Every step that the student has touched, whether or not its lesson is on offer now.
    pub fn export(store: &Store, name: &str) -> Self {
        let mut file = Self { kind: KIND.into(), format: 1, name: name.trim().into(), lessons: BTreeMap::new() };
        for (lesson, step) in store.saved_steps() {
            let record = store.record(&lesson, &step);
            if !record.revision.is_first() {
                file.format = FORMAT;
            }
            if record != Record::default() {
                file.lessons.entry(lesson).or_default().insert(step, record);
            }
        }
        file
    }

    pub fn text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    pub fn read(text: &str) -> Result<Self, Message> {
        let at_line = |line: usize, cause: Message| msg!("file.at-line", line = line.max(1), cause = cause);
        let broken = |error: serde_json::Error| {
            let detail =
                error.to_string().split(" at line ").next().unwrap_or_default().chars().take(120).collect::<String>();
            at_line(
                error.line(),
                if error.is_eof() { msg!("progress.cut-short") } else { msg!("progress.broken", detail = detail) },
            )
        };
        if !text.trim_start().starts_with('{') {
            let cause = if text.contains(KIND) { msg!("progress.wrapped") } else { msg!("progress.not-progress") };
            return Err(at_line(1, cause));
        }
        match serde_json::from_str(text).map_err(broken)? {
            Heading { kind, .. } if kind != KIND => return Err(at_line(1, msg!("progress.not-progress"))),
            Heading { format, .. } if !(1..=FORMAT).contains(&format) => {
                return Err(at_line(1, msg!("check.newer-format", found = format, known = FORMAT)));
            }
            Heading { .. } => {}
        }
        let file: Self = serde_json::from_str(text).map_err(broken)?;
        if let Some(id) = file.steps().flat_map(|(lesson, step, _)| [lesson, step]).find(|id| !is_id(id)) {
            let line = text.lines().position(|line| line.contains(&format!("\"{id}\""))).map_or(1, |index| index + 1);
            return Err(at_line(line, msg!("check.bad-id", id = id.chars().take(60).collect::<String>())));
        }
        if file.steps().count().max(file.lessons.len()) > MOST_STEPS {
            Err(at_line(1, msg!("progress.too-many", limit = MOST_STEPS)))
        } else {
            Ok(file)
        }
    }

    pub fn has_begun(&self, lesson: &str) -> bool {
        self.lessons.contains_key(lesson)
    }

    pub fn lesson_ids(&self) -> impl Iterator<Item = &str> {
        self.lessons.keys().map(String::as_str)
    }

    pub fn record(&self, lesson: &str, step: &str) -> Option<&Record> {
        self.lessons.get(lesson)?.get(step)
    }

    /// Adds the file to what the store has, and gives the number of steps that it newly passes.
    /// Work already on a step stays there.
    pub fn merge_into(&self, store: &Store) -> usize {
        let mut gained = 0;
        for (lesson, step, theirs) in self.steps() {
            let ours = store.record(lesson, step);
            gained += usize::from(ours.passed.is_none() && theirs.passed.is_some());
            let work = if ours.work == Work::default() { theirs.work.clone() } else { ours.work };
            let (passed, revision) = if ours.passed.is_some() {
                (ours.passed, ours.revision)
            } else {
                (theirs.passed.clone(), theirs.revision)
            };
            store.save_record(lesson, step, Record { work, passed, revision, ..theirs.clone() });
        }
        gained
    }

    fn steps(&self) -> impl Iterator<Item = (&str, &str, &Record)> {
        self.lessons.iter().flat_map(|(lesson, steps)| {
            steps.iter().map(move |(step, record)| (lesson.as_str(), step.as_str(), record))
        })
    }
}
