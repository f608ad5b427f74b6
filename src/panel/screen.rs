//! What the glass shows at one instant, as codes, as text and as dots.

use super::contrast::Shades;
use super::{Legibility, Module, Position};
use crate::chip::{Cell, Font, Lines, Pattern, Rom, State};

/// A module together with its chip's state; `None` while the power is off.
#[derive(Clone, Copy)]
pub struct Screen<'a> {
    pub module: &'a Module,
    pub state: Option<&'a State>,
}

pub const GLYPH_SYMBOLS: [char; 8] = ['⓪', '①', '②', '③', '④', '⑤', '⑥', '⑦'];

/// A character to stand for a code in text: the ROM's own, or a circled number for a user glyph.
pub fn symbol(rom: Rom, code: u8) -> char {
    if code < 0x10 { GLYPH_SYMBOLS[usize::from(code & 7)] } else { rom.character(code).unwrap_or(' ') }
}

impl Screen<'_> {
    /// The code behind a cell, even with the display off; `None` where the cell is not scanned.
    pub fn code(&self, position: Position) -> Option<u8> {
        let state = self.state?;
        self.module.geometry.index_at(state, position).map(|index| state.ddram[index])
    }

    /// The place in DDRAM behind a cell.
    pub fn cell(&self, position: Position) -> Option<Cell> {
        let state = self.state?;
        self.module.geometry.index_at(state, position).map(|index| Cell::ddram(state.address(index)))
    }

    pub fn codes(&self) -> Vec<Vec<Option<u8>>> {
        self.grid(|position| self.code(position))
    }

    /// The code that a person can read in a cell.
    pub fn visible_code(&self, position: Position) -> Option<u8> {
        self.code(position).filter(|_| self.is_readable())
    }

    pub fn is_readable(&self) -> bool {
        self.state.is_some_and(|state| state.display.on) && self.shades().legibility().is_readable()
    }

    /// The text that a person would see.
    pub fn rows(&self) -> Vec<String> {
        let (readable, black) = (self.is_readable(), self.shades().legibility() == Legibility::Black);
        let seen = |position| match self.code(position) {
            Some(_) if black => '█',
            Some(code) if readable && self.pattern(code) != Pattern::default() => symbol(self.module.spec.rom, code),
            _ => ' ',
        };
        self.grid(seen).into_iter().map(String::from_iter).collect()
    }

    /// The rows as [`Self::rows`] gives them, with a block in each empty cell whose unlit dots are dark.
    pub fn picture(&self) -> Vec<String> {
        let block = if self.shades().unlit > 0.5 { '█' } else { '░' };
        let drawn = |(character, code): (char, Option<u8>)| {
            if character == ' ' && code.is_some() && self.shows_blocks() { block } else { character }
        };
        let rows = self.rows().into_iter().zip(self.codes());
        rows.map(|(text, codes)| text.chars().zip(codes).map(drawn).collect()).collect()
    }

    /// Whether unlit dots are dark enough to show as blocks.
    pub fn shows_blocks(&self) -> bool {
        self.shades().unlit > 0.15
    }

    /// The cell that the cursor is in, whether or not it is shown.
    pub fn cursor(&self) -> Option<Position> {
        let state = self.state?;
        self.module.geometry.position_of(state, state.index(state.counter.address)?)
    }

    pub fn blinks(&self) -> bool {
        self.state.is_some_and(|state| state.display.on && state.display.blink) && self.cursor().is_some()
    }

    /// The rows of dots in each cell. One-line glass is drawn as the tall kind when the font is.
    pub fn cell_height(&self) -> usize {
        if self.module.geometry.lines == Lines::One { self.font().rows() } else { 8 }
    }

    /// The darkness, from 0 to 1, of each dot of a cell. `blink_lit` is the phase of the blink.
    pub fn dots(&self, position: Position, blink_lit: bool) -> Vec<[f32; 5]> {
        let shades = self.shades();
        let shade = |bits: Option<u8>| {
            std::array::from_fn(|dot| match bits {
                Some(bits) if bits & 0x10 >> dot != 0 => shades.lit,
                Some(_) => shades.unlit,
                None => shades.unscanned,
            })
        };
        (0..self.cell_height()).map(|row| shade(self.driven_row(position, row, blink_lit))).collect()
    }

    /// The bits on one row of a cell, if the chip scans the common that the row is wired to.
    fn driven_row(&self, position: Position, row: usize, blink_lit: bool) -> Option<u8> {
        let state = self.state?;
        let (line, place) = self.module.geometry.wiring(position);
        // On two-line glass the tall font's last three commons are the top of the second line.
        let (common, height) = (usize::from(line) * 8 + row, self.font().rows());
        let index = state.shown_index((common / height) as u8, place)?;
        let row = common % height;
        let at_cursor = state.index(state.counter.address) == Some(index);
        let display = state.display;
        Some(if !display.on {
            0
        } else if at_cursor && (display.blink && blink_lit || display.cursor && row == height - 1) {
            0x1F
        } else {
            self.pattern(state.ddram[index])[row]
        })
    }

    fn pattern(&self, code: u8) -> Pattern {
        self.state.map(|state| self.module.spec.pattern(state, code)).unwrap_or_default()
    }

    fn font(&self) -> Font {
        self.state.map_or(Font::Dots5x8, |state| state.function.shown_font())
    }

    fn shades(&self) -> Shades {
        self.state.map(|state| self.module.shades(state.function.duty())).unwrap_or_default()
    }

    fn grid<T>(&self, cell: impl Fn(Position) -> T) -> Vec<Vec<T>> {
        let geometry = self.module.geometry;
        (0..geometry.rows)
            .map(|row| (0..geometry.columns).map(|column| cell(Position { row, column })).collect())
            .collect()
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::panel::Geometry;
    use crate::testing::{run, started};

    fn lit_rows(script: &str, row: u8, column: u8, blink_lit: bool) -> Vec<u8> {
        let dots = run(script).bench.screen().dots(Position { row, column }, blink_lit);
        dots.iter().map(|row| row.iter().fold(0, |bits, &dot| bits << 1 | u8::from(dot > 0.8))).collect()
    }

    #[test]
    fn the_cursor_is_the_last_row_and_the_blink_fills_the_cell() {
        let script = started("print \"T\"\ncmd 0x80 0x0F");
        assert_eq!(lit_rows(&script, 0, 0, false), [0x1F, 4, 4, 4, 4, 4, 4, 0x1F]);
        assert_eq!(lit_rows(&script, 0, 0, true), [0x1F; 8]);
        assert_eq!(lit_rows(&script, 0, 1, true), [0; 8]);
    }

    #[test]
    fn an_unstarted_module_shows_blocks_on_its_odd_rows_alone() {
        let run = run("panel 20x4");
        let dark = |row| run.bench.screen().dots(Position { row, column: 3 }, false)[2][2] > 0.5;
        assert_eq!([0, 1, 2, 3].map(dark), [true, false, true, false]);
        assert_eq!(run.bench.screen().rows()[0].trim(), "");
    }

    #[test]
    fn tall_letters_fit_one_line_glass_and_spill_on_two_line_glass() {
        let tall_g = "wait 20ms\ncmd 0x34 0x0C\ndata 0xE7";
        assert_eq!(lit_rows(&format!("panel 8x1\n{tall_g}"), 0, 0, false)[7..], [0x01, 0x01, 0x0E, 0]);
        assert_eq!(lit_rows(tall_g, 1, 0, false), [0x01, 0x0E, 0, 0, 0, 0, 0, 0]);
    }

    #[test]
    fn cells_and_memory_places_map_to_each_other_on_every_panel() {
        for (geometry, function) in Geometry::ALL.into_iter().flat_map(|geometry| [(geometry, 0x30), (geometry, 0x38)])
        {
            let run = run(&format!("wait 20ms\ncmd {function} 0x1C 0x1C 0x1C"));
            let state = run.bench.screen().state.unwrap();
            for index in 0..80 {
                let showing = geometry.positions().find(|&position| geometry.index_at(state, position) == Some(index));
                assert_eq!(geometry.position_of(state, index), showing, "{} {index}", geometry.id);
            }
        }
    }
}
