//! Finding a program's files, and the limits that keep a runaway one short.

use std::rc::Rc;

use crate::connector::SourceLine;
use crate::i18n::{Message, msg};
use crate::mcu::Diagnostic;
use crate::text::{SizeLimit, near_miss, tidy};

pub const SOURCE_LIMIT: SizeLimit = SizeLimit(1 << 20);
const MOST_FILES: usize = 64;
/// Of includes, macros and loops, taken together.
pub const MOST_NESTING: usize = 48;
/// The characters that one pass may read, every expansion counted.
const MOST_WORK: usize = 4 << 20;
/// What a line costs besides its characters.
const LINE_WORK: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    pub name: String,
    pub text: Rc<str>,
    /// One of the project's own libraries.
    pub built_in: bool,
}

impl SourceFile {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: tidy(text).into(), built_in: false }
    }
}

/// Where a program's own includes are.
pub trait Folder {
    /// The file of that name, in any case; an error if it is there and cannot be read.
    fn find(&self, path: &str) -> Result<Option<SourceFile>, Message>;
    fn names(&self) -> Vec<String>;

    /// Every source, by its path in the folder, if the folder holds this program and nothing else.
    fn whole(&self) -> Result<Option<Vec<SourceFile>>, Message>;

    /// The files of an installed library that has this header, with paths that begin `libraries/NAME/`.
    fn library(&self, _header: &str) -> Result<Vec<SourceFile>, Message> {
        Ok(Vec::new())
    }
}

/// A path's last part, whichever slashes it uses.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Whether a path starts at a root or a drive, or climbs above the folder that it starts in.
fn leads_outside(path: &str) -> bool {
    let step = |depth: usize, part| match part {
        ".." => depth.checked_sub(1),
        "." | "" => Some(depth),
        _ => Some(depth + 1),
    };
    path.starts_with(['/', '\\']) || path.contains(':') || path.split(['/', '\\']).try_fold(0, step).is_none()
}

/// Files held in memory, as names and texts.
pub struct Listed<'a>(pub Vec<(&'a str, &'a str)>);

impl Folder for Listed<'_> {
    fn find(&self, path: &str) -> Result<Option<SourceFile>, Message> {
        let found = self.0.iter().find(|(name, _)| name.to_lowercase() == base_name(path).to_lowercase());
        found.map(|(name, text)| SOURCE_LIMIT.check(text.len()).map(|()| SourceFile::new(name, text))).transpose()
    }

    fn names(&self) -> Vec<String> {
        self.0.iter().map(|&(name, _)| name.into()).collect()
    }

    fn whole(&self) -> Result<Option<Vec<SourceFile>>, Message> {
        let file = |&(name, text): &(&str, &str)| SOURCE_LIMIT.check(text.len()).map(|()| SourceFile::new(name, text));
        self.0.iter().map(file).collect::<Result<_, _>>().map(Some)
    }
}

/// The files opened so far, and the place that the assembler has reached in them.
pub struct Sources<'a> {
    folder: &'a dyn Folder,
    library: &'a [(&'a str, &'a str)],
    pub files: Vec<SourceFile>,
    pub place: SourceLine,
    work: usize,
    /// How often this pass has opened each file.
    times_opened: [u32; MOST_FILES],
}

impl<'a> Sources<'a> {
    pub fn new(main: SourceFile, folder: &'a dyn Folder, library: &'a [(&'a str, &'a str)]) -> Self {
        let place = SourceLine { file: 0, line: 1 };
        Self { folder, library, files: vec![main], place, work: 0, times_opened: [0; MOST_FILES] }
    }

    pub fn begin_pass(&mut self) {
        (self.work, self.times_opened) = (0, [0; MOST_FILES]);
    }

    pub fn spend(&mut self, characters: usize) -> Result<(), Message> {
        self.work = self.work.saturating_add(characters).saturating_add(LINE_WORK);
        if self.work > MOST_WORK { Err(msg!("asm.runaway")) } else { Ok(()) }
    }

    /// The index of an included file. The student's own wins over the library's.
    pub fn open(&mut self, path: &str) -> Result<Option<u8>, Message> {
        let name = base_name(path);
        if let Some(index) = self.files.iter().position(|file| file.name.to_lowercase() == name.to_lowercase()) {
            self.times_opened[index] += 1;
            return Ok(Some(index as u8));
        }
        let built_in = self.library.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let built_in = built_in.map(|(name, text)| SourceFile { built_in: true, ..SourceFile::new(name, text) });
        let Some(file) = self.folder.find(path)?.or(built_in) else { return Ok(None) };
        if self.files.len() == MOST_FILES {
            return Err(msg!("asm.too-many-files", limit = MOST_FILES));
        }
        self.times_opened[self.files.len()] = 1;
        self.files.push(file);
        Ok(Some(self.files.len() as u8 - 1))
    }

    /// Why `path` could not be included.
    pub fn missing(&self, path: &str) -> Message {
        let own = self.folder.names();
        let known = own.iter().map(String::as_str).chain(self.library.iter().map(|&(name, _)| name));
        let cause = if leads_outside(path) {
            msg!("asm.outside-folder", name = path, file = base_name(path))
        } else {
            msg!("asm.no-such-file", name = path)
        };
        with_near_miss(cause, base_name(path), known)
    }

    /// Whether this place is in a library, or in a file that is being read again. All the errors there come from
    /// one mistake in how it was included.
    pub fn is_in_sound_text(&self) -> bool {
        let file = usize::from(self.place.file);
        self.files[file].built_in || self.times_opened[file] > 1
    }

    pub fn diagnostic(&self, cause: Message) -> Diagnostic {
        Diagnostic::new(&self.files[usize::from(self.place.file)].name, self.place.line, cause)
    }
}

/// `cause`, followed by the candidate that `word` may be a slip for.
pub fn with_near_miss<'a>(cause: Message, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Message {
    match near_miss(word, candidates) {
        Some(meant) => msg!("asm.did-you-mean", cause = cause, meant = meant),
        None => cause,
    }
}

/// A lone letter is more often a character without its quotes than a slip for another letter.
pub fn undefined<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Message {
    let cause = msg!("asm.undefined", name = crate::text::shortened(name));
    let mut known = known.filter(|other| name.len() > 1 || other.eq_ignore_ascii_case(name)).peekable();
    if name.len() == 1 && known.peek().is_none() {
        msg!("asm.needs-quotes", cause = cause, name = name)
    } else {
        with_near_miss(cause, name, known)
    }
}

/// The quotes and spaces that a word processor or a PDF puts in, made plain.
pub fn typed(line: &str) -> String {
    let plain = |character| match character {
        '‘' | '’' | '´' => '\'',
        '“' | '”' => '"',
        '–' | '−' => '-',
        '\u{a0}' | '\u{202f}' | '\u{c}' => ' ',
        other => other,
    };
    line.chars().filter(|&character| !matches!(character, '\u{feff}' | '\u{200b}')).map(plain).collect()
}
