//! `lcd-tutor grade`.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::arguments::Options;
use super::{CommandResult, Printout, Status, check, files, sandbox, warn};
use crate::classroom::ProgressFile;
use crate::classroom::handed::{self, Unmarked};
use crate::classroom::marks::{self, Mark};
use crate::i18n::{Lang, Message, msg};
use crate::lesson::{Lesson, course};

pub fn grade(paths: &[PathBuf], options: &Options, lang: Lang) -> CommandResult {
    sandbox::confine_builds();
    let mut known = course::lessons();
    for path in &options.own_lessons {
        for found in check::find(path, lang)? {
            let lesson = Lesson::load(&found.source).map_err(|problem| files::about(path, problem.message()))?;
            known.retain(|other| other.id != lesson.id);
            known.push(lesson);
        }
    }
    let (mut class, mut inputs, mut status) = (Vec::new(), Vec::new(), Status::Fine);
    for (path, progress) in paths.iter().flat_map(|path| hand_ins(path, lang)) {
        match progress {
            Ok(progress) => class.push((path.display().to_string(), progress)),
            // One student's broken file must not hold up the marks of the rest.
            Err(Unmarked::Broken(cause)) => {
                warn(&files::about(&path, cause), lang);
                status = Status::Refused;
            }
            // It is no input, so the CSV of an earlier run can be written again.
            Err(Unmarked::Stray(cause)) => {
                warn(&msg!("marks.stray", about = files::about(&path, cause)), lang);
                continue;
            }
        }
        inputs.push(path);
    }
    if class.is_empty() {
        return Err(msg!("marks.nobody"));
    }
    let files: Vec<&ProgressFile> = class.iter().map(|(_, progress)| progress).collect();
    let lessons = if options.lessons.is_empty() {
        let unknown = marks::unknown_lessons(&known.iter().collect::<Vec<_>>(), &files);
        if !unknown.is_empty() {
            warn(&msg!("marks.unknown", ids = unknown.join(", ")), lang);
        }
        marks::begun(&known, &files)
    } else {
        let find =
            |id: &String| known.iter().find(|lesson| lesson.id == *id).ok_or(msg!("marks.no-such-lesson", id = id));
        options.lessons.iter().map(find).collect::<Result<_, _>>()?
    };
    let marks: Vec<Mark> = class.iter().map(|(file, progress)| Mark::of(file, progress, &lessons)).collect();
    if let Some(notice) = marks::unchecked(&marks) {
        warn(&notice, lang);
    }
    let table = marks::table(&marks, &lessons, lang);
    if let Some(out) = &options.csv {
        files::write(out, marks::csv(&table, lang).as_bytes(), &inputs)?;
    }
    Ok(Printout { text: aligned(&table), status })
}

type HandIn = (PathBuf, Result<ProgressFile, Unmarked>);

/// A file, or every file in a folder at any depth.
fn hand_ins(path: &Path, lang: Lang) -> Vec<HandIn> {
    if path.is_dir() {
        return in_folder(path, &mut BTreeSet::new(), lang);
    }
    // A file that the command names was meant as progress, whatever it holds.
    let progress =
        read(path, lang).map_err(|(Unmarked::Broken(cause) | Unmarked::Stray(cause))| Unmarked::Broken(cause));
    vec![(path.to_owned(), progress)]
}

/// `seen` holds the folders read so far, since a link may lead back to one.
fn in_folder(folder: &Path, seen: &mut BTreeSet<PathBuf>, lang: Lang) -> Vec<HandIn> {
    if folder.canonicalize().is_ok_and(|real| !seen.insert(real)) {
        return vec![(folder.to_owned(), Err(Unmarked::Stray(msg!("marks.folder-seen"))))];
    }
    let listed = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match listed {
        Ok(paths) => paths,
        Err(error) => return vec![(folder.to_owned(), Err(Unmarked::Broken(unreadable(&error))))],
    };
    paths.sort_by_key(|path| (path.is_symlink(), path.clone()));
    let mut found = Vec::new();
    for path in paths {
        let progress = match fs::metadata(&path) {
            Ok(kind) if kind.is_dir() && path.ends_with(".git") => Err(Unmarked::Stray(msg!("marks.git"))),
            Ok(kind) if kind.is_dir() => {
                found.extend(in_folder(&path, seen, lang));
                continue;
            }
            Ok(kind) if kind.is_file() => read(&path, lang),
            // To open a pipe would wait for ever.
            Ok(_) => Err(Unmarked::Stray(msg!("progress.not-progress"))),
            Err(error) => Err(Unmarked::by_name(&name(&path), unreadable(&error))),
        };
        found.push((path, progress));
    }
    found
}

fn read(path: &Path, lang: Lang) -> Result<ProgressFile, Unmarked> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(ProgressFile::LIMIT.0 as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Unmarked::Broken(unreadable(&error)))?;
    let (progress, guessed) = handed::read(&name(path), &bytes)?;
    if let Some(encoding) = guessed {
        warn(&files::about(path, msg!("file.guessed", encoding = encoding)), lang);
    }
    Ok(progress)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

fn unreadable(error: &std::io::Error) -> Message {
    msg!("cli.cannot-read", detail = error.to_string())
}

fn aligned(table: &[Vec<String>]) -> String {
    let width = |column: usize| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{cell:<0$}", width(column)));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    table.iter().map(line).collect()
}
