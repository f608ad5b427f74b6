//! The student's variables that have a fixed address, and their types.

use std::ops::Range;

use gimli::{AttributeValue, Operation};

use super::Author;
use super::entries::{Entries, Entry, MOST_LINKS, Unit};
use crate::mcu::debug_info::{Global, Shape};

const MOST_GLOBALS: usize = 256;

/// In the order of their lines. An address is counted from the start of `ram`.
pub fn find(entries: &Entries, ram: Range<u64>) -> Option<Vec<Global>> {
    let mut globals: Vec<(u64, Global)> = Vec::new();
    for unit in entries.units.iter().filter(|unit| unit.has_students_files()) {
        let mut cursor = unit.dwarf.entries();
        while let Some(entry) = cursor.next_dfs().ok()?.filter(|_| globals.len() < MOST_GLOBALS) {
            entries.spend(1)?;
            let Some(global) = global(entries, unit, entry, &ram) else { continue };
            let line = entries.attribute(unit, entry, gimli::DW_AT_decl_line).and_then(|(_, line)| line.udata_value());
            if globals.iter().all(|(_, known)| known.address != global.address) {
                globals.push((line.unwrap_or_default(), global));
            }
        }
    }
    globals.sort_by_key(|&(line, _)| line);
    Some(globals.into_iter().map(|(_, global)| global).collect())
}

fn global<'a>(entries: &Entries<'a>, unit: &Unit<'a>, entry: &Entry<'a>, ram: &Range<u64>) -> Option<Global> {
    let location = entry.attr_value(gimli::DW_AT_location).filter(|_| entry.tag() == gimli::DW_TAG_variable)?;
    let mut operations = location.exprloc_value()?.operations(unit.dwarf.encoding());
    let (Operation::Address { address }, None) = (operations.next().ok()??, operations.next().ok()?) else {
        return None;
    };
    entries.file(unit, entry, gimli::DW_AT_decl_file).filter(|&&(_, author)| author == Author::Student)?;
    let address = ram.contains(&address).then(|| (address - ram.start) as u16)?;
    Some(Global { name: entries.name(unit, entry)?, address, shape: shape_of(entries, unit, entry, MOST_LINKS)? })
}

/// The shape of the type of `typed`. `None` for a library's objects, which mean nothing to the student.
fn shape_of<'a>(entries: &Entries<'a>, unit: &Unit<'a>, typed: &Entry<'a>, links: usize) -> Option<Shape> {
    let (unit, link) = entries.attribute(unit, typed, gimli::DW_AT_type)?;
    let (unit, entry) = entries.follow(unit, link).filter(|_| links > 0)?;
    let inner = || shape_of(entries, unit, &entry, links - 1);
    let size = entry.attr_value(gimli::DW_AT_byte_size).and_then(|size| size.u16_value());
    Some(match entry.tag() {
        gimli::DW_TAG_base_type => match entry.attr_value(gimli::DW_AT_encoding)? {
            AttributeValue::Encoding(gimli::DW_ATE_boolean) => Shape::Bool,
            AttributeValue::Encoding(gimli::DW_ATE_float) if size == Some(4) => Shape::Float,
            _ if entries.name(unit, &entry)? == "char" => Shape::Character,
            AttributeValue::Encoding(gimli::DW_ATE_signed | gimli::DW_ATE_signed_char) => Shape::Signed(size?),
            _ => Shape::Unsigned(size?),
        },
        gimli::DW_TAG_enumeration_type => Shape::Signed(size?),
        gimli::DW_TAG_pointer_type if inner() == Some(Shape::Character) => Shape::TextPointer,
        gimli::DW_TAG_pointer_type => Shape::Pointer,
        gimli::DW_TAG_array_type => {
            let wrap = |element, &count| Shape::Array(Box::new(element), count);
            lengths(unit, &entry)?.iter().rev().fold(inner()?, wrap)
        }
        gimli::DW_TAG_structure_type | gimli::DW_TAG_class_type | gimli::DW_TAG_union_type => {
            match entries.file(unit, &entry, gimli::DW_AT_decl_file) {
                Some((_, Author::Student)) => Shape::Bytes(size?),
                _ => (entries.name(unit, &entry)? == "String").then_some(Shape::TextPointer)?,
            }
        }
        // A typedef, `const` or `volatile`.
        _ => inner()?,
    })
}

/// An array's dimensions, the outermost first. Showing more than two would fill the page.
fn lengths<'a>(unit: &Unit<'a>, array: &Entry<'a>) -> Option<Vec<u16>> {
    let (mut cursor, mut lengths) = (unit.dwarf.entries_at_offset(array.offset()).ok()?, Vec::new());
    let depth = cursor.next_dfs().ok()??.depth();
    while let Some(range) = cursor.next_dfs().ok()?.filter(|range| range.depth() > depth) {
        let last = range.attr_value(gimli::DW_AT_upper_bound)?.u16_value().filter(|_| lengths.len() < 2)?;
        lengths.push(last.saturating_add(1));
    }
    Some(lengths)
}
