//! `lcd-tutor check` and `lcd-tutor expand`.

use std::path::{Path, PathBuf};

use super::files::Input;
use super::{CommandResult, Printout, Status, files, say};
use crate::i18n::{Lang, Message, msg};
use crate::lesson::bundle::{self, Bundle};
use crate::lesson::{self, Lesson, Problem, Source};
use crate::recognise::Content;

/// A lesson on disk: a folder, or a single file.
pub struct Found {
    pub source: Source,
    path: PathBuf,
    bundle: Option<Bundle>,
}

impl Found {
    fn place(&self, problem: &Problem) -> String {
        match &self.bundle {
            Some(bundle) => format!("{}:{}", self.path.display(), bundle.line_of(problem)),
            None => format!("{}:{}", self.path.join(problem.file).display(), problem.line),
        }
    }
}

pub fn check(paths: &[PathBuf], lang: Lang) -> CommandResult {
    let (mut lines, mut problem_count) = (Vec::new(), 0usize);
    for found in paths.iter().map(|path| find(path, lang)).collect::<Result<Vec<_>, _>>()?.iter().flatten() {
        let (steps, problems, unchecked) = match Lesson::load(&found.source) {
            Ok(lesson) => (lesson.steps.len(), lesson::check(&lesson), lesson::unchecked(&lesson)),
            Err(problem) => (0, vec![problem], None),
        };
        if let Some(cause) = unchecked {
            lines.push(say(&msg!("file.about", file = &found.source.id, cause = cause), lang));
        } else if problems.is_empty() {
            lines.push(say(&msg!("cli.lesson-ok", id = &found.source.id, n = steps), lang));
        }
        problem_count += problems.len();
        lines.extend(problems.iter().map(|problem| format!("{}: {}", found.place(problem), say(&problem.cause, lang))));
    }
    if problem_count > 0 {
        lines.push(say(&msg!("cli.problems", n = problem_count), lang));
    }
    Ok(Printout { text: lines.join("\n") + "\n", status: Status::of(problem_count > 0) })
}

/// Prints one lesson's `lesson.toml` with its defaults, files and edits written out.
pub fn expand(path: &Path, lang: Lang) -> CommandResult {
    let [found] = &find(path, lang)?[..] else { return Err(files::about(path, msg!("cli.several-lessons"))) };
    match lesson::longhand(&found.source) {
        Ok(text) => Ok(Printout { text, status: Status::Fine }),
        Err(problem) => Err(msg!("file.about", file = found.place(&problem), cause = problem.cause)),
    }
}

fn is_named(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

fn is_part_of_a_lesson(path: &Path) -> bool {
    Source::NAMES.iter().any(|name| is_named(path, name))
}

/// The lessons at `path`: a lesson's folder or one of its files, a lesson file, or a folder of either kind.
pub fn find(path: &Path, lang: Lang) -> Result<Vec<Found>, Message> {
    if path.is_file() && is_part_of_a_lesson(path) {
        return find(path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new(".")), lang);
    } else if path.is_file() {
        return Ok(vec![in_file(path, lang)?]);
    } else if let Some(found) = in_folder(path, lang)? {
        return Ok(vec![found]);
    }
    let mut found = Vec::new();
    for entry in files::list(path)? {
        if entry.is_dir() {
            found.extend(in_folder(&entry, lang)?);
        } else if Input::open(&entry)?.content() == Content::Lesson {
            found.push(in_file(&entry, lang)?);
        }
    }
    if found.is_empty() { Err(files::about(path, msg!("cli.no-lessons"))) } else { Ok(found) }
}

fn in_file(path: &Path, lang: Lang) -> Result<Found, Message> {
    let input = Input::open(path)?;
    if !matches!(input.content(), Content::Lesson | Content::Unknown) {
        return Err(input.misplaced());
    }
    let bundle = Bundle::split(&input.text(bundle::LIMIT, lang)?).map_err(|cause| files::about(path, cause))?;
    Ok(Found { source: bundle.source.clone(), path: path.into(), bundle: Some(bundle) })
}

fn in_folder(folder: &Path, lang: Lang) -> Result<Option<Found>, Message> {
    let entries = files::list(folder)?;
    if !entries.iter().any(|entry| is_part_of_a_lesson(entry)) {
        return Ok(None);
    }
    let id = folder.canonicalize().ok().and_then(|full| Some(full.file_name()?.to_string_lossy().to_lowercase()));
    let mut source = Source { id: id.unwrap_or_default(), ..Source::default() };
    for (name, text) in Source::NAMES.iter().zip(&mut source.files) {
        if let Some(file) = entries.iter().find(|entry| is_named(entry, name)) {
            *text = files::read_text(file, Source::LIMIT, lang)?;
        }
    }
    Ok(Some(Found { source, path: folder.into(), bundle: None }))
}
