//! A lesson as one text file, which a site can load with no rebuild.
//!
//! ```text
//! LCD Tutor lesson: my-lesson
//! === lesson.toml ===
//! …
//! === en.md ===
//! …
//! ```

use super::{Lesson, Problem, Source, check};
use crate::i18n::{Message, msg};
use crate::text::SizeLimit;

const HEADING: &str = "LCD Tutor lesson:";
pub const ENDING: &str = "lesson";
pub const LIMIT: SizeLimit = SizeLimit(1 << 20);

/// A lesson's files, and the line of the bundle after which each starts.
pub struct Bundle {
    pub source: Source,
    offsets: [u32; 3],
}

pub fn is_bundle(text: &str) -> bool {
    text.trim_start().get(..HEADING.len()).is_some_and(|start| start.eq_ignore_ascii_case(HEADING))
}

pub fn join(source: &Source) -> String {
    let files = Source::NAMES.iter().zip(&source.files).filter(|(_, text)| !text.trim().is_empty());
    files.fold(format!("{HEADING} {}\n", source.id), |bundle, (name, text)| {
        format!("{bundle}=== {name} ===\n{}\n", text.trim_end())
    })
}

fn at_line(line: u32, cause: Message) -> Message {
    msg!("file.at-line", line = line, cause = cause)
}

impl Bundle {
    pub fn split(text: &str) -> Result<Self, Message> {
        LIMIT.check(text.len())?;
        let mut lines = (1..).zip(text.lines()).skip_while(|(_, line)| line.trim().is_empty());
        let (_, heading) = lines.next().filter(|_| is_bundle(text)).ok_or(at_line(1, msg!("check.not-a-lesson")))?;
        let id = heading.trim_start()[HEADING.len()..].trim().to_ascii_lowercase();
        let (mut bundle, mut current) = (Self { source: Source { id, ..Source::default() }, offsets: [0; 3] }, None);
        for (number, line) in lines {
            let marker = line.trim().strip_prefix("===").and_then(|rest| rest.strip_suffix("===")).map(str::trim);
            let marked =
                marker.and_then(|name| Source::NAMES.iter().position(|known| known.eq_ignore_ascii_case(name)));
            match (marked, current) {
                (Some(index), _) if bundle.offsets[index] > 0 => {
                    return Err(at_line(number, msg!("check.duplicate", id = line.trim())));
                }
                (Some(index), _) => (bundle.offsets[index], current) = (number, Some(index)),
                (None, Some(index)) => bundle.source.files[index].extend([line, "\n"]),
                (None, None) if line.trim().is_empty() => {}
                (None, None) => return Err(at_line(number, msg!("check.not-a-lesson"))),
            }
        }
        Ok(bundle)
    }

    /// The line of the bundle that a problem is on.
    pub fn line_of(&self, problem: &Problem) -> u32 {
        let offset = Source::NAMES.iter().zip(self.offsets).find(|(name, _)| **name == problem.file);
        offset.map_or(0, |(_, offset)| offset) + problem.line
    }
}

/// The lesson in a bundle, if it passes every check and does not take a built-in lesson's id.
pub fn open(text: &str) -> Result<Lesson, Message> {
    let bundle = Bundle::split(text)?;
    let refusal = |problem: &Problem| {
        at_line(bundle.line_of(problem), msg!("file.about", file = problem.file, cause = problem.cause.clone()))
    };
    if super::course::has(&bundle.source.id) {
        return Err(at_line(1, msg!("check.built-in-id", id = &bundle.source.id)));
    }
    let lesson = Lesson::load(&bundle.source).map_err(|problem| refusal(&problem))?;
    check(&lesson).first().map(refusal).map_or(Ok(lesson), Err)
}
