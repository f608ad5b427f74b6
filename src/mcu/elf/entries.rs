//! Finding one's way among DWARF's units, entries and files, within a limit of work.

use std::cell::Cell;

use gimli::{AttributeValue, DebuggingInformationEntry, DwAt, Dwarf, EndianSlice, LittleEndian};

use super::{Author, LONGEST_NAME};

/// Entries, rows and words looked at, and bytes of tables read, all told. A large sketch takes a hundredth of it.
const MOST_WORK: usize = 20_000_000;
/// How many entries may stand between one and its name or its type.
pub const MOST_LINKS: usize = 8;

pub type Reader<'a> = EndianSlice<'a, LittleEndian>;
pub type Entry<'a> = DebuggingInformationEntry<Reader<'a>>;

pub struct Unit<'a> {
    pub dwarf: gimli::Unit<Reader<'a>>,
    /// By the numbers that its line table gives them.
    files: Vec<(String, Author)>,
}

impl Unit<'_> {
    pub fn file(&self, number: u64) -> Option<&(String, Author)> {
        self.files.get(usize::try_from(number).ok()?)
    }

    pub fn has_students_files(&self) -> bool {
        self.files.iter().any(|&(_, author)| author == Author::Student)
    }
}

pub struct Entries<'a> {
    pub dwarf: &'a Dwarf<Reader<'a>>,
    pub units: Vec<Unit<'a>>,
    work_left: Cell<usize>,
}

impl<'a> Entries<'a> {
    pub fn of(dwarf: &'a Dwarf<Reader<'a>>, author: fn(&str) -> Author) -> Option<Self> {
        const MOST_UNITS: usize = 1_000;
        const FILE_WORK: usize = 200;
        let mut entries = Self { dwarf, units: Vec::new(), work_left: Cell::new(MOST_WORK) };
        let mut headers = dwarf.units();
        while let Some(header) = headers.next().ok()? {
            let unit = dwarf.unit(header).ok().filter(|_| entries.units.len() < MOST_UNITS)?;
            let count = unit.line_program.as_ref().map_or(0, |program| program.header().file_names().len());
            entries.spend((count + 1) * FILE_WORK)?;
            let file = |number| {
                entries.path(&unit, number).map_or((String::new(), Author::Core), |path| (path.clone(), author(&path)))
            };
            let files = (0..=count as u64).map(file).collect();
            entries.units.push(Unit { dwarf: unit, files });
        }
        Some(entries)
    }

    /// `None` once the limit is reached.
    pub fn spend(&self, work: usize) -> Option<()> {
        self.work_left.set(self.work_left.get().checked_sub(work)?);
        Some(())
    }

    fn text(&self, unit: &gimli::Unit<Reader<'a>>, value: AttributeValue<Reader<'a>>) -> Option<String> {
        let text = self.dwarf.attr_string(unit, value).ok().filter(|text| text.len() <= 4 * LONGEST_NAME)?;
        Some(text.to_string_lossy().into_owned())
    }

    fn path(&self, unit: &gimli::Unit<Reader<'a>>, number: u64) -> Option<String> {
        let header = unit.line_program.as_ref()?.header();
        let file = header.file(number)?;
        let folder = file.directory(header).and_then(|folder| self.text(unit, folder));
        let name = self.text(unit, file.path_name())?;
        Some(folder.map_or(name.clone(), |folder| format!("{folder}/{name}")).replace('\\', "/"))
    }

    /// The entry that an attribute's value points to.
    pub fn follow<'s>(
        &'s self,
        unit: &'s Unit<'a>,
        value: AttributeValue<Reader<'a>>,
    ) -> Option<(&'s Unit<'a>, Entry<'a>)> {
        let (unit, offset) = match value {
            AttributeValue::UnitRef(offset) => (unit, offset),
            AttributeValue::DebugInfoRef(offset) => {
                self.spend(self.units.len())?;
                self.units.iter().find_map(|unit| Some((unit, offset.to_unit_offset(&unit.dwarf.header)?)))?
            }
            _ => return None,
        };
        Some((unit, unit.dwarf.entry(offset).ok()?))
    }

    /// An attribute of an entry, or of the declaration that it stands for, with the unit that has it.
    pub fn attribute<'s>(
        &'s self,
        unit: &'s Unit<'a>,
        entry: &Entry<'a>,
        name: DwAt,
    ) -> Option<(&'s Unit<'a>, AttributeValue<Reader<'a>>)> {
        let declaration = |(unit, entry): &(&'s Unit<'a>, Entry<'a>)| {
            let link = entry.attr_value(gimli::DW_AT_abstract_origin);
            self.follow(unit, link.or_else(|| entry.attr_value(gimli::DW_AT_specification))?)
        };
        let chain = std::iter::successors(Some((unit, entry.clone())), declaration);
        chain.take(MOST_LINKS).find_map(|(unit, entry)| Some((unit, entry.attr_value(name)?)))
    }

    pub fn name(&self, unit: &Unit<'a>, entry: &Entry<'a>) -> Option<String> {
        let (unit, value) = self.attribute(unit, entry, gimli::DW_AT_name)?;
        self.text(&unit.dwarf, value)
    }

    /// The file that an attribute such as `DW_AT_decl_file` names.
    pub fn file<'s>(&'s self, unit: &'s Unit<'a>, entry: &Entry<'a>, name: DwAt) -> Option<&'s (String, Author)> {
        match self.attribute(unit, entry, name)? {
            (unit, AttributeValue::FileIndex(number)) => unit.file(number),
            _ => None,
        }
    }
}
