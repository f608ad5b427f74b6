//! Gives each byte of code the student's line that it stands for.
//!
//! That is its own line, if that is in a student's file. If the compiler copied it in from a library, it is the line
//! of the student's call.

use std::ops::Range;

use super::entries::{Entries, Entry, Unit};

const MOST_FILES: usize = 200;

/// Whose a source file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    Student,
    Library,
    /// The core, the C library and the compiler.
    Core,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// Indexes of the map's `files` and `functions`.
    pub file: usize,
    pub function: usize,
    pub line: u32,
}

#[derive(Clone, Copy, Default)]
pub struct CodeByte {
    pub place: Option<Place>,
    pub is_from_library: bool,
    /// The innermost function that it is in, whoever wrote that.
    function: usize,
}

pub struct SourceMap {
    /// The paths of the student's files.
    pub files: Vec<String>,
    /// A name for each copy of each function. The first is for code in none.
    pub functions: Vec<String>,
    /// By address.
    pub code: Vec<CodeByte>,
}

struct Mapper<'a, 'b> {
    entries: &'b Entries<'a>,
    valid: Range<u64>,
    map: SourceMap,
}

pub fn map(entries: &Entries, valid: Range<u64>) -> Option<SourceMap> {
    let code = vec![CodeByte::default(); valid.end as usize];
    let mut mapper =
        Mapper { entries, valid, map: SourceMap { files: Vec::new(), functions: vec![String::new()], code } };
    for unit in &entries.units {
        if unit.has_students_files() {
            mapper.mark_functions(unit)?;
        }
        mapper.mark_lines(unit)?;
    }
    Some(mapper.map)
}

impl<'a> Mapper<'a, '_> {
    /// The linker leaves the code that it threw away at address 0, which is never valid.
    fn mark(&mut self, range: Range<u64>, change: impl FnMut(&mut CodeByte)) -> Option<()> {
        if self.valid.contains(&range.start) && range.start < range.end {
            let bytes = &mut self.map.code[range.start as usize..range.end.min(self.valid.end) as usize];
            self.entries.spend(bytes.len())?;
            bytes.iter_mut().for_each(change);
        }
        self.entries.spend(1)
    }

    fn index_of(&mut self, path: &str) -> Option<usize> {
        let files = &mut self.map.files;
        files.iter().position(|known| known == path).or_else(|| {
            files.push(path.into());
            (files.len() <= MOST_FILES).then_some(files.len() - 1)
        })
    }

    /// An entry comes before those inside it, so the innermost has the last word.
    fn mark_functions(&mut self, unit: &Unit<'a>) -> Option<()> {
        let (mut cursor, mut discarded_at) = (unit.dwarf.entries(), None);
        while let Some(entry) = cursor.next_dfs().ok()? {
            self.entries.spend(1 + entry.attrs().len())?;
            discarded_at = discarded_at.filter(|&depth| entry.depth() > depth);
            let is_function = [gimli::DW_TAG_subprogram, gimli::DW_TAG_inlined_subroutine].contains(&entry.tag());
            if is_function && discarded_at.is_none() && !self.mark_function(unit, entry)? {
                discarded_at = (entry.tag() == gimli::DW_TAG_subprogram).then_some(entry.depth());
            }
        }
        Some(())
    }

    /// Gives whether the function has any code.
    fn mark_function(&mut self, unit: &Unit<'a>, entry: &Entry<'a>) -> Option<bool> {
        let (mut ranges, mut found) = (self.entries.dwarf.die_ranges(&unit.dwarf, entry).ok()?, Vec::new());
        while let Some(range) = ranges.next().ok()? {
            self.entries.spend(1)?;
            found.extend(Some(range.begin..range.end).filter(|range| self.valid.contains(&range.start)));
        }
        if found.is_empty() {
            return Some(false);
        }
        let name = self.entries.name(unit, entry).unwrap_or_default();
        self.entries.spend(name.len())?;
        self.map.functions.push(name);
        let function = self.map.functions.len() - 1;
        let line = entry.attr_value(gimli::DW_AT_call_line).and_then(|line| line.udata_value());
        let caller = self.entries.file(unit, entry, gimli::DW_AT_call_file);
        let call = match caller.zip(line) {
            Some(((path, Author::Student), line)) => Some((self.index_of(path)?, line as u32)),
            _ => None,
        };
        for range in found {
            self.mark(range, |byte| {
                byte.place = call.map(|(file, line)| Place { file, line, function: byte.function }).or(byte.place);
                byte.is_from_library =
                    call.is_none() && (byte.is_from_library || matches!(caller, Some((_, Author::Library))));
                byte.function = function;
            })?;
        }
        Some(true)
    }

    fn mark_lines(&mut self, unit: &Unit<'a>) -> Option<()> {
        let Some(mut rows) = unit.dwarf.line_program.clone().map(|program| program.rows()) else { return Some(()) };
        let (mut last, mut is_discarded): (Option<gimli::LineRow>, _) = (None, false);
        while let Some((_, &row)) = rows.next_row().ok()? {
            self.entries.spend(1)?;
            match last.map(|last| (last, unit.file(last.file_index()))) {
                None => is_discarded = !self.valid.contains(&row.address()),
                Some(_) if is_discarded => {}
                Some((last, Some((path, Author::Student)))) => {
                    let (file, line) = (self.index_of(path)?, last.line().map_or(0, |line| line.get() as u32));
                    self.mark(last.address()..row.address(), |byte| {
                        byte.place = Some(Place { file, line, function: byte.function }).filter(|_| line > 0);
                        byte.is_from_library = false;
                    })?;
                }
                Some((last, Some((_, Author::Library)))) => {
                    self.mark(last.address()..row.address(), |byte| byte.is_from_library = true)?;
                }
                Some(_) => {}
            }
            last = (!row.end_sequence()).then_some(row);
        }
        Some(())
    }
}
