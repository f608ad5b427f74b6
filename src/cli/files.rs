//! Reads and writes files, with errors that name them.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::warn;
use crate::host::capture::{Loading, Recording};
use crate::i18n::{Lang, Message, msg};
use crate::recognise::{Content, HEAD_BYTES, recognise};
use crate::text::{self, SizeLimit};

pub fn about(path: &Path, cause: Message) -> Message {
    msg!("file.about", file = path.display().to_string(), cause = cause)
}

fn unreadable(path: &Path, error: &std::io::Error) -> Message {
    about(path, msg!("cli.cannot-read", detail = error.to_string()))
}

/// An open file. It is read once, from start to end, so that it may be a pipe.
pub struct Input<'a> {
    pub path: &'a Path,
    head: Vec<u8>,
    rest: File,
}

impl<'a> Input<'a> {
    pub fn open(path: &'a Path) -> Result<Self, Message> {
        let (mut rest, mut head) = (File::open(path).map_err(|error| unreadable(path, &error))?, Vec::new());
        (&mut rest).take(HEAD_BYTES as u64).read_to_end(&mut head).map_err(|error| unreadable(path, &error))?;
        Ok(Self { path, head, rest })
    }

    pub fn content(&self) -> Content {
        recognise(&self.path.to_string_lossy(), &self.head)
    }

    /// Stops reading as soon as the file is known to be over `limit`.
    pub fn bytes(self, limit: SizeLimit) -> Result<Vec<u8>, Message> {
        let Self { path, head: mut bytes, rest } = self;
        rest.take(limit.0 as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
        limit.check(bytes.len()).map(|()| bytes).map_err(|cause| about(path, cause))
    }

    pub fn text(self, limit: SizeLimit, lang: Lang) -> Result<String, Message> {
        let (path, bytes) = (self.path, self.bytes(limit)?);
        let decoded = text::read(&bytes, limit).map_err(|cause| about(path, cause))?;
        if let Some(encoding) = decoded.guessed {
            warn(&about(path, msg!("file.guessed", encoding = encoding)), lang);
        }
        Ok(decoded.text)
    }

    pub fn capture(self) -> Result<Recording, Message> {
        let Self { path, head, mut rest } = self;
        let size = rest.metadata().map_or(0, |metadata| metadata.len().try_into().unwrap_or(usize::MAX));
        let refused = |cause| about(path, cause);
        let mut loading = Loading::new(&path.to_string_lossy(), size).map_err(refused)?;
        loading.feed(&head).map_err(refused)?;
        let mut piece = vec![0; Loading::PIECE];
        loop {
            match rest.read(&mut piece).map_err(|error| unreadable(path, &error))? {
                0 => return loading.finish().map_err(refused),
                count => loading.feed(&piece[..count]).map_err(refused)?,
            }
        }
    }

    /// Why this file is refused by a command that is not for its kind.
    pub fn misplaced(&self) -> Message {
        let cause = match self.content() {
            Content::Refused(reason) => reason,
            Content::Sources => msg!("cli.is-a-zip"),
            Content::Lesson => msg!("cli.is-a-lesson"),
            Content::Progress => msg!("cli.is-progress"),
            Content::Script => msg!("cli.is-for-run", what = msg!("file.a-script")),
            Content::Capture => msg!("cli.is-for-run", what = msg!("file.a-capture")),
            Content::Source | Content::Image | Content::Firmware => {
                msg!("cli.is-for-run", what = msg!("file.a-program"))
            }
            Content::Unknown => msg!("file.unknown"),
        };
        about(self.path, cause)
    }
}

pub fn read_text(path: &Path, limit: SizeLimit, lang: Lang) -> Result<String, Message> {
    Input::open(path)?.text(limit, lang)
}

/// Writes `bytes` to `path`, unless that is one of the command's own `inputs`.
pub fn write(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Message> {
    if let Ok(target) = path.canonicalize()
        && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target))
    {
        return Err(about(path, msg!("cli.would-overwrite")));
    }
    fs::write(path, bytes).map_err(|error| about(path, msg!("cli.cannot-write", detail = error.to_string())))
}

/// What a folder holds, by name, less hidden entries.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>, Message> {
    let entries = fs::read_dir(folder).map_err(|error| unreadable(folder, &error))?;
    let visible = entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}
