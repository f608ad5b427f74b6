//! ELF files, as a compiler for a small processor writes them: 32-bit and little-endian.

mod entries;
mod globals;
mod lines;

use std::collections::BTreeMap;
use std::ops::Range;

use gimli::{Dwarf, EndianSlice};
use object::LittleEndian;
use object::elf::{FileHeader32, PT_LOAD, SHT_SYMTAB};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader, SectionTable, Sym};

pub use lines::{Author, SourceMap};

use super::debug_info::Global;
use super::image::Bytes;
use crate::i18n::{Message, msg};
use crate::text::SizeLimit;
use entries::Entries;

pub const LIMIT: SizeLimit = SizeLimit(8 << 20);
/// More than any processor here has memory for.
const MOST_BYTES_LOADED: usize = 512 << 10;
const MOST_SYMBOLS: usize = 20_000;
const LONGEST_NAME: usize = 200;

type Header = FileHeader32<LittleEndian>;

/// The processor that a file is for, if it begins as an ELF file does.
pub fn machine(head: &[u8]) -> Option<u16> {
    let byte = |at: usize| head.get(at).copied().unwrap_or_default();
    head.starts_with(b"\x7FELF").then(|| u16::from_le_bytes([byte(18), byte(19)]))
}

pub struct Elf<'a> {
    data: &'a [u8],
    sections: SectionTable<'a, Header>,
    /// What goes into the processor's memories, by load address.
    pub bytes: Bytes,
    pub symbols: BTreeMap<String, Range<u32>>,
    /// What they mean depends on the processor.
    pub flags: u32,
}

impl<'a> Elf<'a> {
    pub fn read(data: &'a [u8]) -> Result<Self, Message> {
        const EXECUTABLE: [u8; 2] = [2, 0];
        LIMIT.check(data.len())?;
        let header = Header::parse(data).map_err(|_| msg!("firmware.bad-header"))?;
        if data[16..18] != EXECUTABLE {
            return Err(msg!("firmware.not-linked"));
        }
        let cut_short = |_| msg!("firmware.cut-short", size = data.len());
        let sections = header.sections(LittleEndian, data).map_err(cut_short)?;
        let (mut bytes, mut loaded) = (Bytes::new(), 0);
        let segments = header.program_headers(LittleEndian, data).map_err(cut_short)?;
        for segment in segments.iter().filter(|segment| segment.p_type(LittleEndian) == PT_LOAD) {
            let contents =
                segment.data(LittleEndian, data).map_err(|_| msg!("firmware.cut-short", size = data.len()))?;
            loaded += contents.len();
            SizeLimit(MOST_BYTES_LOADED).check(loaded)?;
            bytes.extend((segment.p_paddr(LittleEndian)..u32::MAX).zip(contents.iter().copied()));
        }
        let table = sections.symbols(LittleEndian, data, SHT_SYMTAB).map_err(cut_short)?;
        let symbols = table.iter().take(MOST_SYMBOLS).filter_map(|symbol| {
            let name = table.symbol_name(LittleEndian, symbol).ok().filter(|name| name.len() <= LONGEST_NAME)?;
            let start = symbol.st_value(LittleEndian);
            let is_defined = !name.is_empty() && !symbol.is_undefined(LittleEndian);
            is_defined.then(|| {
                (String::from_utf8_lossy(name).into(), start..start.saturating_add(symbol.st_size(LittleEndian)))
            })
        });
        let flags = u32::from_le_bytes([data[36], data[37], data[38], data[39]]);
        Ok(Self { data, sections, bytes, symbols: symbols.collect(), flags })
    }

    /// Empty if there is no such section.
    pub fn section(&self, name: &str) -> &'a [u8] {
        let found = self.sections.section_by_name(LittleEndian, name.as_bytes());
        found.and_then(|(_, section)| section.data(LittleEndian, self.data).ok()).unwrap_or_default()
    }

    /// The student's lines and variables. `code` is where the program's own code can lie, in bytes, and `ram` is
    /// where variables can. `author` says whose a source file is, from its path. `None` if the debug sections are
    /// damaged.
    pub fn debug(
        &self,
        code: Range<u64>,
        ram: Range<u64>,
        author: fn(&str) -> Author,
    ) -> Option<(SourceMap, Vec<Global>)> {
        let section =
            |id: gimli::SectionId| Ok::<_, ()>(EndianSlice::new(self.section(id.name()), gimli::LittleEndian));
        let dwarf = Dwarf::load(section).ok()?;
        let entries = Entries::of(&dwarf, author)?;
        Some((lines::map(&entries, code)?, globals::find(&entries, ram)?))
    }
}
