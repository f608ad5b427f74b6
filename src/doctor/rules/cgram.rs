//! Text that goes into CGRAM, and glyphs that are shown without having been drawn.

use super::{Ending, Rule};
use crate::bench::HostState;
use crate::bench::Observation;
use crate::chip::{DDRAM_CELLS, Instruction, Outcome, Ram, State, Strobe};
use crate::doctor::log::{Log, Moment};
use crate::doctor::{Code, Fault};
use crate::panel::Screen;
use crate::time::Nanos;

type Write = (u8, u8, Moment);

/// Follows one run of CGRAM writes, from the address set to the next instruction that moves the counter.
#[derive(Clone, Default)]
pub struct LeftInCgram {
    length: usize,
    /// The first byte that looks like text: its value, address and place.
    text: Option<Write>,
    /// The first byte after the last whole glyph, while all since then look like glyph codes.
    codes: Option<Write>,
    /// The unused top bits of the first byte, while every byte has had the same ones.
    steady_top_bits: Option<u8>,
    starts_with_text: bool,
    /// What the glyph that is being written holds so far.
    has_rows: bool,
    has_letters: bool,
    /// Stray text from an earlier run, held back in case the host reads it again on purpose.
    earlier: Option<(Write, bool)>,
    read_back: bool,
}

impl LeftInCgram {
    fn report(found: Option<(Write, bool)>, cut_at: Option<Nanos>, log: &mut Log) {
        if let Some(((byte, address, place), for_second_row)) = found {
            let entry = log.note_so_far(Fault::LeftInCgram { byte, address, for_second_row }, place, cut_at);
            entry.explains(if for_second_row { &[Code::UndefinedGlyph] } else { &[] });
        }
    }

    /// A space has no dots, so among a whole glyph's rows it is an empty row.
    fn end_glyph(&mut self, last_address: u8) {
        if self.has_rows && !self.has_letters {
            self.text = self.text.filter(|&(_, address, _)| address / 8 != last_address / 8);
        }
        self.has_rows = false;
        self.has_letters = false;
    }

    /// Some programs keep flags in the top bits of every row, which makes rows look like letters.
    fn stray_text(&self) -> Option<(Write, bool)> {
        if self.read_back {
            return None;
        }
        let flagged_rows = self.steady_top_bits.is_some() && self.length.is_multiple_of(8);
        let latest = if flagged_rows { None } else { self.text };
        self.earlier.or(latest.map(|text| (text, self.starts_with_text)))
    }
}

impl Rule for LeftInCgram {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        match strobe.outcome {
            Outcome::Wrote(cell) if cell.ram == Ram::Cgram => {
                let (byte, write) = (strobe.byte, (strobe.byte, cell.address, seen.into()));
                let is_text = (0x20..0x7F).contains(&byte);
                if self.length == 0 {
                    self.steady_top_bits = Some(byte >> 5);
                    self.starts_with_text = is_text;
                }
                self.steady_top_bits = self.steady_top_bits.filter(|&bits| bits == byte >> 5);
                self.text = self.text.or(is_text.then_some(write));
                if self.length > 0 && self.length.is_multiple_of(state.function.shown_font().stride()) {
                    self.codes = Some(write);
                }
                if byte >= 0x10 {
                    self.codes = None;
                }
                self.length += 1;
                self.has_rows |= byte < b' ';
                self.has_letters |= is_text && byte != b' ';
                if self.length.is_multiple_of(8) {
                    self.end_glyph(cell.address);
                }
            }
            Outcome::Read { cell, .. } if cell.ram == Ram::Cgram => self.read_back = true,
            Outcome::Executed(Instruction::SetCgramAddress(_)) => {
                *self = Self { earlier: self.stray_text(), ..Self::default() };
            }
            Outcome::Executed(_) if state.counter.ram == Ram::Ddram => {
                Self::report(self.stray_text(), None, log);
                *self = Self::default();
            }
            _ => {}
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        // Seven rows more are a glyph without its cursor row.
        let too_few_for_a_glyph = ending.host == HostState::Finished && (1..7).contains(&(self.length % 8));
        let codes = if too_few_for_a_glyph { self.codes.map(|codes| (codes, false)) } else { None };
        // The rest of the glyph would show these bytes to be its rows.
        let may_be_rows = self.earlier.is_none() && (self.steady_top_bits.is_some() || !self.has_letters);
        let is_in_doubt = self.stray_text().is_none() || may_be_rows && ending.host == HostState::StillWorking;
        Self::report(self.stray_text().or(codes), ending.cut_at.filter(|_| is_in_doubt), log);
    }
}

#[derive(Clone)]
pub struct UndefinedGlyph {
    /// One bit for each CGRAM byte written since power-on.
    written: u64,
    /// For each place in DDRAM that holds a glyph's code, that code and who put it there.
    users: [Option<(u8, Moment)>; DDRAM_CELLS],
}

impl Default for UndefinedGlyph {
    fn default() -> Self {
        Self { written: 0, users: [None; DDRAM_CELLS] }
    }
}

impl UndefinedGlyph {
    /// Judged late, because a glyph may be drawn after its code is on the panel.
    fn report(&self, screen: Screen, cut_at: Option<Nanos>, log: &mut Log) {
        let Some(state) = screen.state else { return };
        let font = state.function.shown_font();
        for (index, &(code, place)) in
            self.users.iter().enumerate().filter_map(|(index, user)| Some((index, user.as_ref()?)))
        {
            let rows = font.rows() as u8;
            let rows_written = (self.written >> font.glyph_address(code) & ((1 << rows) - 1)).count_ones() as u8;
            if rows_written < rows && screen.module.geometry.position_of(state, index).is_some() {
                // Nobody means to draw a line end's glyph later.
                let cut_at = cut_at.filter(|_| !matches!((code, rows_written), (b'\r' | b'\n', 0)));
                log.note_so_far(Fault::UndefinedGlyph { code, rows_written, rows }, place, cut_at);
            }
        }
    }
}

impl Rule for UndefinedGlyph {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        match strobe.outcome {
            Outcome::Wrote(cell) if cell.ram == Ram::Cgram => self.written |= 1 << cell.address,
            Outcome::Wrote(cell) => {
                if let Some(index) = state.index(cell.address) {
                    self.users[index] = (strobe.byte < 0x10).then_some((strobe.byte, seen.into()));
                }
            }
            Outcome::Executed(Instruction::Clear) => {
                self.report(seen.screen(), None, log);
                self.users = [None; DDRAM_CELLS];
            }
            _ => {}
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        self.report(ending.screen, ending.cut_at, log);
    }
}
