//! Text that lands outside the window, or on a row that the writer did not expect.

use super::visibility::GLIMPSE;
use super::{Ending, Rule};
use crate::bench::Observation;
use crate::chip::{DDRAM_CELLS, Direction, Instruction, Outcome, Ram, State, Strobe};
use crate::doctor::log::{Log, Moment};
use crate::doctor::{Entry, Fault};
use crate::panel::Geometry;
use crate::time::Nanos;

/// A character that was written out of sight.
#[derive(Clone, Copy)]
struct Hidden {
    code: u8,
    address: u8,
    entry: Entry,
}

#[derive(Clone, Default)]
pub struct OffScreen {
    /// The first character written out of sight since the text last moved or was read back.
    first: Option<(Hidden, Moment)>,
    count: u32,
    /// The first such character that a Clear then erased, and how many there were.
    erased: Option<((Hidden, Moment), u32)>,
    /// The display has shifted since it was last cleared, so more hidden text is on its way in.
    scrolling: bool,
    /// The hidden characters come slowly enough to be a marquee.
    is_paced: bool,
}

impl Rule for OffScreen {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, _: &mut Log) {
        let geometry = seen.module.geometry;
        self.is_paced = self.first.is_some_and(|(_, since)| seen.at - since.at > GLIMPSE.times(self.count.into()));
        let is_hidden =
            |address| state.index(address).is_some_and(|index| geometry.position_of(state, index).is_none());
        let first_is_hidden =
            || self.first.is_none_or(|(first, _)| is_hidden(first.address) || self.has_gone_round(first));
        match strobe.outcome {
            Outcome::Executed(Instruction::ShiftDisplay(_)) => self.forgive(),
            // Shifting at each write is a marquee only if it brings some of the text into view.
            Outcome::Wrote(cell)
                if cell.ram == Ram::Ddram
                    && state.shift_on_write
                    && !(is_hidden(cell.address) && first_is_hidden()) =>
            {
                self.forgive();
            }
            Outcome::Read { cell, .. } if cell.ram == Ram::Ddram && is_hidden(cell.address) => self.forgive(),
            Outcome::Wrote(cell) if cell.ram == Ram::Ddram && strobe.byte != b' ' && is_hidden(cell.address) => {
                let entry = match state.direction {
                    _ if state.shift_on_write => Entry::Shifting,
                    Direction::Down => Entry::Backwards,
                    Direction::Up => Entry::Usual,
                };
                self.first.get_or_insert((Hidden { code: strobe.byte, address: cell.address, entry }, seen.into()));
                self.count = self.count.saturating_add(1);
            }
            Outcome::Executed(Instruction::Clear) => {
                if !self.scrolling
                    && let Some(first) = self.first
                {
                    let (_, count) = self.erased.get_or_insert((first, 0));
                    *count = count.saturating_add(self.count);
                }
                *self = Self { erased: self.erased, ..Self::default() };
            }
            _ => {}
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        // Home, or a change of mode, may have brought the text into view without a shift.
        let geometry = ending.screen.module.geometry;
        let still_hidden = |(hidden, _): &(Hidden, Moment)| {
            let position =
                ending.screen.state.and_then(|state| geometry.position_of(state, state.index(hidden.address)?));
            position.is_none() || self.has_gone_round(*hidden)
        };
        let standing = match self.first {
            Some(first) if !self.scrolling && still_hidden(&first) => Some((first, self.count)),
            _ => None,
        };
        for (found, cut_at) in [(self.erased, None), (standing, ending.cut_at)] {
            if let Some(((Hidden { code, address, entry }, place), count)) = found {
                log.note_so_far(Fault::OffScreen { code, address, geometry, entry }, place, cut_at).times(count);
            }
        }
    }
}

impl OffScreen {
    /// Whether the entry mode pushed it out of the first column at once. If it shows, it has only come round the ring.
    fn has_gone_round(&self, first: Hidden) -> bool {
        first.entry == Entry::Shifting && matches!(first.address, 0x00 | 0x40) && !self.is_paced
    }

    fn forgive(&mut self) {
        self.first = None;
        self.count = 0;
        self.scrolling = true;
    }
}

#[derive(Clone, Default)]
pub struct RowOrder {
    /// How many characters have followed each other with no instruction between.
    run: usize,
    last_row: Option<u8>,
    /// The run has left a row for one that is not the next.
    jump: Option<(u8, u8)>,
    /// The first visible character after that jump.
    misplaced: Option<Moment>,
}

impl RowOrder {
    fn report(&self, geometry: Geometry, cut_at: Option<Nanos>, log: &mut Log) {
        // One run over the whole panel is a frame buffer, laid out for this order.
        let whole_panel = self.run >= DDRAM_CELLS;
        if let (Some((from_row, to_row)), Some(place), false) = (self.jump, self.misplaced, whole_panel) {
            log.note_so_far(Fault::RowOrder { from_row, to_row, geometry }, place, cut_at);
        }
    }
}

impl Rule for RowOrder {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        let geometry = seen.module.geometry;
        match strobe.outcome {
            Outcome::Wrote(cell) if cell.ram == Ram::Ddram && geometry.rows == 4 && state.offset() == 0 => {
                let row =
                    state.index(cell.address).and_then(|index| geometry.position_of(state, index)).map(|cell| cell.row);
                if let (Some(from), Some(to), Direction::Up) = (self.last_row, row, state.direction)
                    && to != from
                    && to != (from + 1) % geometry.rows
                {
                    self.jump.get_or_insert((from, to));
                }
                if self.jump.is_some() && strobe.byte != b' ' {
                    self.misplaced.get_or_insert(seen.into());
                }
                self.run = self.run.saturating_add(1);
                self.last_row = row;
            }
            Outcome::Executed(_) => std::mem::take(self).report(geometry, None, log),
            _ => {}
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        self.report(ending.screen.module.geometry, ending.cut_at, log);
    }
}
