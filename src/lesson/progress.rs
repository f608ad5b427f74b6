//! What a student has done in each step.

use serde::{Deserialize, Serialize};

use super::store::Store;
use super::{Outline, Work, is_id};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Record {
    /// What is on the bench now.
    pub work: Work,
    /// The latest work that completed the step. Later changes do not take it away.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passed: Option<Work>,
    /// That of the step's goals, when `passed` met them.
    #[serde(skip_serializing_if = "Revision::is_first")]
    pub revision: Revision,
    pub hints: u8,
    pub solution_seen: bool,
}

/// Which version of a step's goals, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Revision(pub u8);

impl Default for Revision {
    fn default() -> Self {
        Self(1)
    }
}

impl Revision {
    pub fn after(changes: usize) -> Self {
        Self(changes as u8 + 1)
    }

    pub fn changes(self) -> usize {
        self.0.saturating_sub(1).into()
    }

    pub fn is_first(&self) -> bool {
        self.changes() == 0
    }
}

impl Record {
    /// This record, with everything achieved or seen in the earlier `other` too. Looking at the
    /// solution of a step that is already passed costs nothing.
    #[must_use]
    pub fn merged(self, other: Self) -> Self {
        Self {
            work: self.work,
            hints: self.hints.max(other.hints),
            solution_seen: other.solution_seen || self.solution_seen && other.passed.is_none(),
            revision: if self.passed.is_some() { self.revision } else { other.revision },
            passed: self.passed.or(other.passed),
        }
    }
}

/// Where the student left off.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bookmark {
    pub lesson: String,
    pub step: String,
}

impl Store {
    pub fn record(&self, lesson: &str, step: &str) -> Record {
        self.load(&format!("step/{lesson}/{step}")).unwrap_or_default()
    }

    /// Another tab may have saved this step since it was loaded; what it achieved is kept.
    pub fn save_record(&self, lesson: &str, step: &str, record: Record) {
        self.save(&format!("step/{lesson}/{step}"), &record.merged(self.record(lesson, step)));
    }

    /// The lesson and step of every record, in any lesson.
    pub fn saved_steps(&self) -> Vec<(String, String)> {
        let ids = |name: &String| {
            let (lesson, step) = name.strip_prefix("step/")?.split_once('/')?;
            (is_id(lesson) && is_id(step)).then(|| (lesson.into(), step.into()))
        };
        self.names().iter().filter_map(ids).collect()
    }

    /// One for each step of a lesson.
    pub fn records(&self, lesson: &Outline) -> Vec<Record> {
        lesson.step_ids.iter().map(|step| self.record(&lesson.id, step)).collect()
    }

    pub fn steps_done(&self, lesson: &Outline) -> Vec<bool> {
        self.records(lesson).iter().map(|record| record.passed.is_some()).collect()
    }

    pub fn bookmark(&self) -> Option<Bookmark> {
        self.load("bookmark")
    }

    pub fn save_bookmark(&self, lesson: &str, step: &str) {
        self.save("bookmark", &Bookmark { lesson: lesson.into(), step: step.into() });
    }
}
