//! Marks a class's progress files by running every answer again.

use super::{ProgressFile, Tally};
use crate::i18n::{Lang, Message, msg};
use crate::lesson::progress::Record;
use crate::lesson::{Lesson, Work};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub file: String,
    pub name: String,
    /// One for each lesson that was marked.
    pub lessons: Vec<Tally>,
    /// Steps that the file calls passed, and whose answer does not pass.
    pub rejected: u32,
    /// For each step that the file calls passed and that could not be run, why not. They count as passed.
    pub unchecked: Vec<Message>,
    /// The steps that were passed before their goals were changed, as `lesson/step`.
    pub under_former_goals: Vec<String>,
}

impl Mark {
    pub fn of(file: &str, progress: &ProgressFile, lessons: &[&Lesson]) -> Self {
        let (mut rejected, mut unchecked, mut under_former_goals) = (0, Vec::new(), Vec::new());
        let mut tally = |lesson: &&Lesson| {
            let mut records: Vec<Record> = Vec::new();
            for step in &lesson.steps {
                let claimed = progress.record(&lesson.id, &step.id).cloned().unwrap_or_default();
                let passes = |work: &Work| {
                    step.is_passed_under(claimed.revision, work).map_err(|cause| unchecked.push(cause)).unwrap_or(true)
                };
                let passed = claimed.passed.clone().filter(passes);
                rejected += u32::from(claimed.passed.is_some() && passed.is_none());
                if passed.is_some() && claimed.revision < step.revision() {
                    under_former_goals.push(format!("{}/{}", lesson.id, step.id));
                }
                records.push(Record { passed, ..claimed });
            }
            Tally::of(&records)
        };
        let lessons = lessons.iter().map(&mut tally).collect();
        let name = progress.name.trim().chars().take(100).collect();
        Self { file: file.into(), name, lessons, rejected, unchecked, under_former_goals }
    }
}

/// How many answers were not checked and why, if there are any.
pub fn unchecked(marks: &[Mark]) -> Option<Message> {
    let causes = || marks.iter().flat_map(|mark| &mark.unchecked);
    Some(msg!("marks.some-unchecked", n = causes().count(), cause = causes().next()?.clone()))
}

/// The lessons that anyone in the class has begun.
pub fn begun<'a>(lessons: impl IntoIterator<Item = &'a Lesson>, class: &[&ProgressFile]) -> Vec<&'a Lesson> {
    lessons.into_iter().filter(|lesson| class.iter().any(|progress| progress.has_begun(&lesson.id))).collect()
}

/// The ids in the class's files that are none of `lessons`, and so cannot be marked.
pub fn unknown_lessons<'a>(lessons: &[&Lesson], class: &[&'a ProgressFile]) -> Vec<&'a str> {
    let ids: std::collections::BTreeSet<&str> = class.iter().flat_map(|progress| progress.lesson_ids()).collect();
    ids.into_iter().filter(|id| lessons.iter().all(|lesson| lesson.id != *id)).collect()
}

/// The headings, then a row for each student, by name.
pub fn table(marks: &[Mark], lessons: &[&Lesson], lang: Lang) -> Vec<Vec<String>> {
    let headings =
        ["marks.name", "marks.file", "marks.score", "marks.passed", "marks.steps", "marks.helped", "marks.rejected"];
    // These columns come last, and only when they are needed, so that the others keep their places.
    let has_unchecked = unchecked(marks).is_some();
    let has_former = marks.iter().any(|mark| !mark.under_former_goals.is_empty());
    let lesson_headings = lessons.iter().map(|lesson| format!("{} ({})", lesson.id, lesson.steps.len()));
    let lesson_headings = lesson_headings.chain(has_unchecked.then(|| lang.get("marks.unchecked").into()));
    let lesson_headings = lesson_headings.chain(has_former.then(|| lang.get("marks.former-goals").into()));
    let row = |mark: &Mark| -> Vec<String> {
        let total: Tally = mark.lessons.iter().copied().sum();
        let figures = [total.score(), total.passed, total.steps, total.helped, mark.rejected]
            .into_iter()
            .chain(mark.lessons.iter().map(|tally| tally.passed))
            .chain(has_unchecked.then_some(mark.unchecked.len() as u32));
        [&mark.name, &mark.file]
            .map(|text| text.replace(char::is_control, " "))
            .into_iter()
            .chain(figures.map(|figure| figure.to_string()))
            .chain(has_former.then(|| mark.under_former_goals.join(" ")))
            .collect()
    };
    let mut rows: Vec<Vec<String>> = marks.iter().map(row).collect();
    rows.sort_by_key(|row| (row[0].to_lowercase(), row[1].clone()));
    rows.insert(0, headings.into_iter().map(|key| lang.get(key).to_owned()).chain(lesson_headings).collect());
    rows
}

/// Spreadsheets need the byte-order mark to read UTF-8, and Spanish ones split at semicolons.
pub fn csv(table: &[Vec<String>], lang: Lang) -> String {
    let field = |text: &String| {
        // A leading apostrophe keeps a name from being run as a formula.
        let guard =
            if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) { "'" } else { "" };
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            text.clone()
        } else {
            format!("\"{guard}{}\"", text.replace('"', "\"\""))
        }
    };
    let line = |row: &Vec<String>| {
        row.iter().map(field).collect::<Vec<_>>().join(if lang == Lang::Es { ";" } else { "," }) + "\r\n"
    };
    std::iter::once("\u{feff}".to_owned()).chain(table.iter().map(line)).collect()
}
