//! Compares what the panel and the memories hold with what a condition wants.

use std::ops::RangeInclusive;

use crate::chip::{Cell, Pattern, Ram, State};
use crate::panel::{Position, Screen};

/// The place in `bytes` of the first that memory does not hold.
pub fn first_not_held(state: &State, Cell { ram, address }: Cell, bytes: &[u8]) -> Option<usize> {
    let shown_bits = if ram == Ram::Cgram { 0x1F } else { 0xFF };
    (address..=u8::MAX).zip(bytes).position(|(address, byte)| {
        state.peek(Cell { ram, address }).is_none_or(|held| (held ^ byte) & shown_bits != 0)
    })
}

pub fn memory_holds(state: &State, first: Cell, bytes: &[u8]) -> bool {
    bytes.len() <= 80 && first_not_held(state, first, bytes).is_none()
}

/// Codes match when they look the same, so a glyph's alias or another blank will do.
pub fn look_alike(screen: Screen, shown: u8, wanted: u8) -> bool {
    let Some(state) = screen.state else { return false };
    let (font, spec) = (state.function.shown_font(), screen.module.spec);
    match (shown < 0x10, wanted < 0x10) {
        (true, true) => font.glyph_address(shown) == font.glyph_address(wanted),
        (false, true) => false,
        _ => spec.pattern(state, shown) == spec.pattern(state, wanted),
    }
}

pub fn shows_at(screen: Screen, start: Position, codes: &[u8]) -> bool {
    usize::from(start.column) + codes.len() <= screen.module.geometry.columns.into()
        && (start.column..).zip(codes).all(|(column, &wanted)| {
            screen.visible_code(Position { column, ..start }).is_some_and(|shown| look_alike(screen, shown, wanted))
        })
}

/// `codes`, and blanks to the end of the row.
pub fn whole_row(screen: Screen, codes: &[u8]) -> Vec<u8> {
    let mut padded = codes.to_vec();
    padded.resize(codes.len().max(screen.module.geometry.columns.into()), b' ');
    padded
}

pub fn row_reads(screen: Screen, row: u8, codes: &[u8]) -> bool {
    shows_at(screen, Position { row, column: 0 }, &whole_row(screen, codes))
}

/// A cell that cannot be read counts as blank.
pub fn row_codes(screen: Screen, row: u8) -> Vec<u8> {
    let code = |column| screen.visible_code(Position { row, column }).unwrap_or(b' ');
    (0..screen.module.geometry.columns).map(code).collect()
}

/// In how many dots a glyph differs from a drawing, whose missing rows are empty.
pub fn dots_apart(glyph: &Pattern, drawing: &[u8]) -> u32 {
    glyph.iter().zip(drawing.iter().chain(std::iter::repeat(&0))).map(|(one, other)| (one ^ other).count_ones()).sum()
}

pub fn dots_in(glyph: &Pattern, rows: Option<&RangeInclusive<u8>>) -> u32 {
    let counted = (0..).zip(glyph).filter(|(row, _)| rows.is_none_or(|rows| rows.contains(row)));
    counted.map(|(_, dots)| dots.count_ones()).sum()
}
