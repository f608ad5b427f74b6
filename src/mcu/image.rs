//! A program as it goes into the processor's memory, and the files that hold one.

use std::collections::BTreeMap;

use super::debug_info::DebugInfo;
use super::{Part, SourceFile, hex, is_source, s19};
use crate::connector::SourceLine;
use crate::i18n::{Message, msg};
use crate::time::Hertz;

/// What an image file holds: bytes by their address, which a family interprets.
pub type Bytes = BTreeMap<u32, u8>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    IntelHex,
    SRecords,
}

impl ImageFormat {
    const ALL: [Self; 2] = [Self::IntelHex, Self::SRecords];

    /// A file's name decides only where its text does not.
    pub fn of(name: &str, text: &str) -> Option<Self> {
        let is_written_so = |format: &Self| match format {
            Self::IntelHex => hex::looks_like(text),
            Self::SRecords => s19::looks_like(text),
        };
        let is_named_so = |format: &Self| name.to_ascii_lowercase().ends_with(&format!(".{}", format.ending()));
        let by_name = || Self::ALL.into_iter().find(is_named_so).filter(|_| !is_source(text));
        Self::ALL.into_iter().find(is_written_so).or_else(by_name)
    }

    pub fn ending(self) -> &'static str {
        match self {
            Self::IntelHex => "hex",
            Self::SRecords => "s19",
        }
    }

    /// The error gives the record's line and the cause.
    pub fn read(self, text: &str) -> Result<Bytes, (u32, Message)> {
        match self {
            Self::IntelHex => hex::read(text),
            Self::SRecords => s19::read(text),
        }
    }

    /// The lines that are no records, where a compiler may name the part.
    pub fn comments(self, text: &str) -> Vec<&str> {
        match self {
            Self::IntelHex => hex::comments(text).collect(),
            Self::SRecords => Vec::new(),
        }
    }

    pub fn write(self, bytes: &Bytes) -> String {
        match self {
            Self::IntelHex => hex::write(bytes),
            Self::SRecords => s19::write(bytes),
        }
    }
}

/// Whether a file holds an image, and not a source.
pub fn is_image(name: &str, text: &str) -> bool {
    ImageFormat::of(name, text).is_some()
}

/// An error or a warning, with its file's name and its line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub file: String,
    pub line: u32,
    pub cause: Message,
    /// In the error that refuses a program, its other errors.
    pub later: Vec<Diagnostic>,
}

impl Diagnostic {
    /// The line of an error that lies in the board, and not in the program.
    pub const NO_LINE: u32 = 0;

    /// The line of an error in a file that has no lines.
    pub const WHOLE_FILE: u32 = u32::MAX;

    pub fn new(file: &str, line: u32, cause: Message) -> Self {
        Self { file: file.into(), line, cause, later: Vec::new() }
    }

    pub fn about_the_board(cause: Message) -> Self {
        Self::new("", Self::NO_LINE, cause)
    }

    pub fn message(&self) -> Message {
        match self.line {
            Self::NO_LINE => self.cause.clone(),
            Self::WHOLE_FILE => msg!("file.about", file = &self.file, cause = self.cause.clone()),
            line => msg!("check.problem", file = &self.file, line = line, cause = self.cause.clone()),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Image {
    /// By address: words or bytes, as the family addresses its memory.
    pub cells: BTreeMap<u16, u16>,
    /// Where each cell came from; empty for an image that was read from a file.
    pub places: BTreeMap<u16, SourceLine>,
    /// The main file first, then each one included.
    pub files: Vec<SourceFile>,
    /// The names that the program gave to places in RAM.
    pub variables: Vec<(String, u16)>,
    /// The part that the program is for, if it says or shows that.
    pub part: Option<Part>,
    /// Why the part was taken to be that, unless a directive in its source names it.
    pub part_guess: Option<Message>,
    /// The part's name as a comment in the program's file gives it.
    pub part_comment: Option<String>,
    /// The clock that its source was written for, if it says.
    pub clock: Option<Hertz>,
    pub warnings: Vec<Diagnostic>,
    /// What its file does not tell.
    pub notes: Vec<Message>,
    /// Empty unless it was compiled.
    pub debug: DebugInfo,
}

impl Image {
    /// The line to blame for the instruction at `address`: inside a built-in library, the nearest of its
    /// `callers` that is the student's own.
    pub fn blame(&self, address: u16, callers: impl Iterator<Item = u16>) -> Option<SourceLine> {
        let mut places = std::iter::once(address).chain(callers).filter_map(|address| self.places.get(&address));
        let own = places.find(|place| !self.files[usize::from(place.file)].built_in);
        own.or(self.places.get(&address)).copied()
    }

    /// Whether a line stands for many instructions, and is what the debugger steps by.
    pub fn is_compiled(&self) -> bool {
        !self.debug.line_starts.is_empty()
    }

    /// Where a line begins, or else the next line of that file that has code. A compiler may have made several copies.
    pub fn addresses_of(&self, wanted: SourceLine) -> Vec<u16> {
        let assembled = self.places.iter().map(|(&address, &place)| (place, address)).filter(|_| !self.is_compiled());
        let starts = self.debug.line_starts.iter().copied().chain(assembled);
        let later = starts.filter(|(place, _)| place.file == wanted.file && place.line >= wanted.line);
        let line = later.clone().map(|(place, _)| place).min();
        let addresses = later.filter(|&(place, _)| Some(place) == line).map(|(_, address)| address);
        addresses.take(if self.is_compiled() { usize::MAX } else { 1 }).collect()
    }
}
