//! Shorter text written over longer, so that the end of the old text still shows.

use super::visibility::GLIMPSE;
use super::{Ending, Rule};
use crate::bench::{HostState, Observation};
use crate::chip::{DDRAM_CELLS, Direction, Instruction, Outcome, Ram, State, Strobe};
use crate::doctor::Fault;
use crate::doctor::log::{Log, Moment};
use crate::panel::Geometry;

/// Characters written one after another.
#[derive(Clone, Copy)]
struct Piece {
    first: usize,
    last: usize,
    /// The piece that held the last cell before.
    overwritten: u32,
    has_changed_text: bool,
    ended: Moment,
}

/// The first cell that a piece left behind.
#[derive(Clone, Copy)]
struct Leftover {
    index: usize,
    code: u8,
    is_number: bool,
    since: Moment,
}

#[derive(Clone)]
pub struct StaleText {
    /// For each place in DDRAM, the number of the piece that wrote it, and the code. 0 is no piece.
    cells: [(u32, u8); DDRAM_CELLS],
    pieces: u32,
    piece: Option<Piece>,
    /// It is no fault if the host blanks it before anyone can read it.
    leftover: Option<Leftover>,
    numbers_spoilt: u32,
}

impl Default for StaleText {
    fn default() -> Self {
        Self { cells: [(0, b' '); DDRAM_CELLS], pieces: 0, piece: None, leftover: None, numbers_spoilt: 0 }
    }
}

impl StaleText {
    /// What the piece left of an older one, if that reads as part of it.
    fn left_by_piece(&self, state: &State, geometry: Geometry) -> Option<Leftover> {
        let piece = self.piece.filter(|piece| piece.overwritten != 0 && piece.has_changed_text)?;
        let index = piece.last + 1;
        let rest = self.cells[index..].iter().take_while(|&&(owner, _)| owner == piece.overwritten);
        let (code, old_end) =
            (rest.clone().next()?.1, rest.map(|&(_, code)| code).filter(|&code| code != b' ').last()?);
        let text = || self.cells[piece.first..index].iter().map(|&(_, code)| code);
        let end = self.cells[piece.last].1;
        let starts_inside = piece.first > 0 && {
            let (owner, before) = self.cells[piece.first - 1];
            owner == piece.overwritten && before.is_ascii_alphanumeric()
        };
        let has_digit = text().any(|code| code.is_ascii_digit());
        let repeats_unit = has_digit && end == old_end && end != b' ' && !end.is_ascii_digit();
        let is_number = end.is_ascii_digit() && code.is_ascii_digit() || repeats_unit;
        let is_word = end.is_ascii_alphabetic() && code.is_ascii_alphabetic() && piece.last > piece.first;
        let is_on_show = state.display.on && geometry.position_of(state, index).is_some();
        let leftover =
            Leftover { index, code: if code == b' ' { old_end } else { code }, is_number, since: piece.ended };
        ((is_number || is_word) && !starts_inside && is_on_show).then_some(leftover)
    }

    /// Changing only the first digit of a number is the same traffic, but is seldom done twice.
    fn report(&self, leftover: Leftover, log: &mut Log) {
        let is_habit = leftover.is_number && self.numbers_spoilt > 0;
        log.note(Fault::StaleText { code: leftover.code, is_habit }, leftover.since);
    }

    fn write(&mut self, index: usize, code: u8, moment: Moment) {
        let (overwritten, old) = self.cells[index];
        let piece = self.piece.unwrap_or_else(|| {
            self.pieces = self.pieces.wrapping_add(1).max(1);
            Piece { first: index, last: index, overwritten, has_changed_text: false, ended: moment }
        });
        let has_changed_text = piece.has_changed_text || old != code;
        self.piece = Some(Piece { last: index, overwritten, has_changed_text, ended: moment, ..piece });
        self.cells[index] = (self.pieces, code);
        self.leftover.take_if(|leftover| leftover.index == index);
    }
}

impl Rule for StaleText {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        let written = match strobe.outcome {
            Outcome::Wrote(cell) if cell.ram == Ram::Ddram => state.index(cell.address),
            Outcome::Executed(_) => None,
            _ => return,
        };
        // Setting the address where it already is does not end a piece.
        let next = written.or(state.index(state.counter.address).filter(|_| state.counter.ram == Ram::Ddram));
        if self.piece.is_some_and(|piece| next != Some(piece.last + 1)) {
            self.leftover = self.leftover.or(self.left_by_piece(state, seen.module.geometry));
            self.piece = None;
        }
        if let Some(leftover) = self.leftover.take_if(|leftover| seen.at - leftover.since.at >= GLIMPSE) {
            self.report(leftover, log);
            self.numbers_spoilt += u32::from(leftover.is_number && self.numbers_spoilt < u32::MAX);
        }
        let is_plain = state.direction == Direction::Up && !state.shift_on_write;
        if strobe.outcome == Outcome::Executed(Instruction::Clear) || !is_plain {
            *self = Self { numbers_spoilt: self.numbers_spoilt, ..Self::default() };
        } else if let Some(index) = written {
            self.write(index, strobe.byte, seen.into());
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        let Some(state) = ending.screen.state else { return };
        let has_stood =
            |leftover: &Leftover| ending.host == HostState::Finished || ending.at - leftover.since.at >= GLIMPSE;
        if let Some(leftover) =
            self.leftover.or(self.left_by_piece(state, ending.screen.module.geometry)).filter(has_stood)
        {
            self.report(leftover, log);
        }
    }
}
