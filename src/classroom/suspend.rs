//! Progress in the 4,096 characters that SCORM 1.2 keeps between visits.
//!
//! What is passed always fits. The work itself follows as far as there is room, the step that the
//! student is on first.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::i18n::Message;
use crate::lesson::progress::{Bookmark, Record, Revision};
use crate::lesson::store::Store;
use crate::lesson::{Outline, Work, link};

pub const MAX_CHARACTERS: usize = 4_096;

#[derive(Default, Serialize, Deserialize)]
struct Suspended {
    bookmark: Option<Bookmark>,
    /// For each lesson, a hexadecimal digit for each step: 1 passed, 2 solution seen, and 4 times the hints, up to
    /// three.
    marks: BTreeMap<String, String>,
    /// For each lesson with a pass under a later revision than the first, a digit for each step.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    revisions: BTreeMap<String, String>,
    work: Vec<(String, String, Work)>,
}

pub fn pack(store: &Store, lessons: &[&Outline]) -> String {
    let mut suspended = Suspended { bookmark: store.bookmark(), ..Suspended::default() };
    let mut work = Vec::new();
    for lesson in lessons {
        let records = store.records(lesson);
        let digit = |record: &Record| {
            format!(
                "{:x}",
                u8::from(record.passed.is_some()) | u8::from(record.solution_seen) << 1 | record.hints.min(3) << 2
            )
        };
        suspended.marks.insert(lesson.id.clone(), records.iter().map(digit).collect());
        if records.iter().any(|record| !record.revision.is_first()) {
            let digit = |record: &Record| char::from(b'0' + record.revision.0.min(9));
            suspended.revisions.insert(lesson.id.clone(), records.iter().map(digit).collect());
        }
        for (step, record) in lesson.step_ids.iter().zip(records).filter(|(_, record)| record.work != Work::default()) {
            let is_current =
                suspended.bookmark.as_ref().is_some_and(|mark| (&mark.lesson, &mark.step) == (&lesson.id, step));
            work.push(((!is_current, record.passed.is_some()), (lesson.id.clone(), step.clone(), record.work)));
        }
    }
    work.sort_by_key(|&(rank, _)| rank);
    let fitting = |suspended: &Suspended| link::pack(suspended).ok().filter(|packed| packed.len() <= MAX_CHARACTERS);
    let mut packed = fitting(&suspended).unwrap_or_default();
    for (_, piece) in work {
        suspended.work.push(piece);
        match fitting(&suspended) {
            Some(longer) => packed = longer,
            None => drop(suspended.work.pop()),
        }
    }
    packed
}

pub fn restore(packed: &str, store: &Store, lessons: &[&Outline]) -> Result<(), Message> {
    let Suspended { bookmark, marks, revisions, work } = link::unpack(packed)?;
    for lesson in lessons {
        let mut revisions = revisions.get(&lesson.id).map_or("", String::as_str).chars();
        for (step, digit) in lesson.step_ids.iter().zip(marks.get(&lesson.id).map_or("", String::as_str).chars()) {
            let bits = digit.to_digit(16).unwrap_or(0) as u8;
            let kept = work.iter().find(|(in_lesson, in_step, _)| (in_lesson, in_step) == (&lesson.id, step));
            let work = kept.map(|(.., work)| work.clone()).unwrap_or_default();
            let record = Record {
                passed: (bits & 1 != 0).then(|| work.clone()),
                revision: Revision(revisions.next().and_then(|digit| digit.to_digit(10)).unwrap_or(1) as u8),
                work,
                solution_seen: bits & 2 != 0,
                hints: bits >> 2,
            };
            store.save_record(&lesson.id, step, record);
        }
    }
    bookmark.iter().for_each(|mark| store.save_bookmark(&mark.lesson, &mark.step));
    Ok(())
}
