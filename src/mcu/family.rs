//! What a family of processors has to provide.

use std::fmt;

use super::asm::lexer::comment_start;
use super::image::{Bytes, ImageFormat};
use super::{Board, Diagnostic, FAMILIES, Folder, Image, PortPin, Processor, Program, Server, SourceFile};
use crate::codes::Code;
use crate::connector::Connector;
use crate::i18n::{Message, msg};
use crate::lazy::{Download, Lazy};
use crate::time::Hertz;

/// How many of a source's lines are enough to tell what it is.
const LINES_LOOKED_AT: usize = 200;

/// Small and always loaded: enough to recognise a source and to set up a board.
pub struct Family {
    /// How the ids of its own lessons begin.
    pub lesson_prefix: &'static str,
    /// What stands before a part's name on the chip.
    pub maker_prefix: &'static str,
    /// What stands before a port's letter in a pin's name.
    pub pin_prefix: char,
    /// What a board prints beside its pins, if that is how people know them. The order is that of their numbers.
    pub pin_labels: &'static [(&'static str, PortPin)],
    pub clocks_per_cycle: u64,
    pub parts: fn() -> Vec<Part>,
    /// Reads a part's name as people and sources write it.
    pub find_part: fn(&str) -> Option<Part>,
    /// The first is the usual one.
    pub boards: &'static [ReadyBoard],
    /// Its assembler's instructions and directives, in small letters, with a space between them.
    pub keywords: &'static str,
    /// For a family whose programs are compiled, and not assembled.
    pub compiled: Option<Compiled>,
    pub image_format: ImageFormat,
    pub server: Option<&'static Server>,
    pub toolchain: &'static Lazy<&'static dyn Toolchain>,
}

/// How to know a compiled family's files.
pub struct Compiled {
    /// What to call a main file that has this text and no name.
    pub main_file: fn(&str) -> &'static str,
    /// The endings that only its sources have.
    pub endings: &'static [&'static str],
    /// Whether a text is plainly one of its sources.
    pub claims: fn(&str) -> bool,
    pub elf_machine: u16,
}

/// A finding, as far as a toolchain needs to know it.
#[derive(Clone, Copy)]
pub struct Symptom {
    pub code: Code,
    /// The character that it is about, if any.
    pub byte: Option<u8>,
}

/// Downloaded when a program needs it.
pub trait Toolchain: Sync {
    fn assemble(&self, main: SourceFile, folder: &dyn Folder, board: &Board) -> Result<Image, Diagnostic>;

    /// Whether an image is plainly for this family, though others use its format.
    fn claims_image(&self, _bytes: &Bytes) -> bool {
        false
    }

    /// `sources` are those that the user has of it, the main one first.
    fn read_elf(&self, _data: &[u8], _sources: Vec<SourceFile>) -> Result<Image, Message> {
        Err(msg!("foreign.elf"))
    }

    /// An error if the bytes are not for this family. `comments` are those of their file.
    fn read_image(&self, bytes: &Bytes, comments: &[&str]) -> Result<Image, Message>;
    fn image_bytes(&self, image: &Image) -> Bytes;

    /// Source that assembles to the same image. A family with no assembler gives the image's own text.
    fn disassemble(&self, program: &Program) -> String {
        program.image_text()
    }

    /// How much of the processor's memory the program takes.
    fn size(&self, program: &Program) -> Message;

    /// An address that the program needs and the board lacks, and what to say about it.
    fn misfit(&self, _program: &Program) -> Option<(u16, Message)> {
        None
    }

    /// What to do about a finding, in the terms of the family's usual libraries.
    fn advise(&self, _symptom: Symptom) -> Option<Message> {
        None
    }

    /// A warning, if the source was written for a part that differs from the board's.
    fn doubt(&self, _image: &Image, _board: &Board) -> Option<Message> {
        None
    }

    /// The clock at which the program starts, if its configuration fixes that.
    fn own_clock(&self, _image: &Image, _part: Part) -> Option<Hertz> {
        None
    }

    fn power_on(&self, program: &Program, module: &mut dyn Connector) -> Box<dyn Processor>;

    fn examples(&self) -> Examples;
}

/// What the boards page shows until the user has typed their own.
pub struct Examples {
    pub program: &'static str,
    pub buttons: &'static str,
    /// The key of where the family's usual tools leave what they build.
    pub where_files_are: Option<&'static str>,
}

/// A ready-made board. Its fields are written as a user would write them.
pub struct ReadyBoard {
    pub name: &'static str,
    /// The key of what people call it.
    pub title: &'static str,
    pub part: &'static str,
    pub clock: &'static str,
    pub wiring: &'static str,
    /// The module comes wired so. Otherwise that is only the usual wiring, and the program's own is looked for.
    pub has_module: bool,
}

/// One model of processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub family: &'static Family,
    pub name: &'static str,
    /// The pins of ports A to E.
    pub ports: [u8; 5],
    /// Those of them that can read a voltage.
    pub analogue_pins: [u8; 5],
    pub has_serial_port: bool,
    /// SDA and SCL, if it can drive a backpack.
    pub i2c_pins: Option<[PortPin; 2]>,
}

impl Part {
    pub fn all() -> impl Iterator<Item = Self> {
        FAMILIES.iter().flat_map(|family| (family.parts)())
    }

    pub fn find(name: &str) -> Option<Self> {
        FAMILIES.iter().find_map(|family| (family.find_part)(name.trim()))
    }
}

impl Family {
    /// The compiled family that a source is for, by its text or else by its name.
    pub fn compiling(name: &str, text: &str) -> Option<&'static Self> {
        let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
        let is_assembly = || !text.contains('{') && is_source(text);
        let takes = |compiled: &Compiled| {
            let is_named_so = compiled.endings.iter().any(|own| own.eq_ignore_ascii_case(ending));
            (compiled.claims)(text) || is_named_so && !is_assembly()
        };
        FAMILIES.into_iter().find(|family| family.compiled.as_ref().is_some_and(takes))
    }

    /// The family that an ELF file is for. `head` is its first bytes.
    pub fn of_elf(head: &[u8]) -> Option<&'static Self> {
        let is_its = |compiled: &Compiled| Some(compiled.elf_machine) == super::elf::machine(head);
        FAMILIES.into_iter().find(|family| family.compiled.as_ref().is_some_and(is_its))
    }

    /// The family whose keywords alone stand on most of an assembly source's lines.
    pub fn of_source(text: &str) -> &'static Self {
        let sole_owner = |word: &str| {
            let mut owners = (0..FAMILIES.len()).filter(|&index| FAMILIES[index].has_keyword(word));
            owners.next().filter(|_| owners.next().is_none())
        };
        let mut votes = FAMILIES.map(|_| 0);
        for index in statements(text).filter_map(|mut words| words.find_map(sole_owner)).take(LINES_LOOKED_AT) {
            votes[index] += 1;
        }
        let winner = votes.iter().position(|count| Some(count) == votes.iter().max());
        FAMILIES[winner.unwrap_or(0)]
    }

    pub fn has_keyword(&self, word: &str) -> bool {
        let word = word.trim_start_matches(['#', '$', '.']);
        !word.is_empty() && self.keywords.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word))
    }

    pub fn download(&self) -> &'static dyn Download {
        self.toolchain
    }

    /// An error until [`Self::download`] has come.
    pub fn tools(&self) -> Result<&'static dyn Toolchain, Message> {
        self.toolchain.get().copied().ok_or(msg!("shell.part-failed"))
    }
}

/// The first two words of each line that has code. One of them is the operation.
fn statements(text: &str) -> impl Iterator<Item = impl Iterator<Item = &str>> {
    let code = text.lines().filter(|line| !line.starts_with('*')).map(|line| line[..comment_start(line)].trim());
    code.filter(|line| !line.is_empty()).map(|line| line.split_whitespace().take(2))
}

/// Whether a file's name is that of a source or a header for a compiler.
pub fn is_compiled_file(name: &str) -> bool {
    let ending = name.rsplit_once('.').map_or(String::new(), |(_, ending)| ending.to_ascii_lowercase());
    ["c", "cc", "cpp", "h", "hpp"].contains(&ending.as_str()) || Family::compiling(name, "").is_some()
}

/// Whether a word is an instruction or a directive of any family.
pub fn is_keyword(word: &str) -> bool {
    FAMILIES.iter().any(|family| family.has_keyword(word))
}

/// Whether a good share of a text's lines are assembly.
pub fn is_source(text: &str) -> bool {
    // A lone word at the margin is a label in assembly, and could be anything elsewhere.
    let tells = |line: &&str| line.trim_end().contains(char::is_whitespace);
    let statements = text.lines().filter(tells).flat_map(statements).take(LINES_LOOKED_AT);
    let lines: Vec<bool> = statements.map(|mut words| words.any(is_keyword)).collect();
    lines.iter().filter(|&&is_assembly| is_assembly).count() * 3 > lines.len()
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Family {}

impl fmt::Debug for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.maker_prefix)
    }
}

impl fmt::Debug for dyn Toolchain {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Toolchain")
    }
}
