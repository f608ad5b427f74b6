//! A glyph that is lost because another is stored in its place.

use super::visibility::GLIMPSE;
use super::{Ending, Rule};
use crate::bench::{HostState, Observation};
use crate::chip::{DDRAM_CELLS, Instruction, Outcome, Pattern, Ram, State, Strobe};
use crate::doctor::log::{Log, Moment};
use crate::doctor::{Fault, Replacement};
use crate::panel::Geometry;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Its dots when its last row was last written.
    glyph: Option<Pattern>,
    /// When it was stored, while nothing has been written to the panel since.
    unused_since: Option<Moment>,
    /// The places in DDRAM, one bit each, that got its code when it held another glyph.
    earlier_users: u128,
    /// When its code was also put somewhere else, so that two shapes were probably meant.
    reused: Option<Moment>,
}

#[derive(Clone, Default)]
pub struct GlyphReplaced {
    slots: [Slot; 8],
    /// When `0x80` came straight after eight glyphs, and the bytes since, while they could be a ninth's rows.
    ninth: Option<(Moment, Vec<u8>)>,
}

fn slot_of(state: &State, code: u8) -> Option<usize> {
    (code < 0x10).then(|| state.function.shown_font().glyph_address(code) / 8)
}

impl GlyphReplaced {
    fn stored(&mut self, index: usize, state: &State, geometry: Geometry, moment: Moment, log: &mut Log) {
        let (code, glyph) = (index as u8, state.user_pattern(index as u8));
        let is_full = self.slots.iter().all(|slot| slot.unused_since.is_some());
        let slot = &mut self.slots[index];
        if slot.glyph.replace(glyph).is_some_and(|old| old != glyph && old != Pattern::default()) {
            let shows_it = |&place: &usize| {
                slot_of(state, state.ddram[place]) == Some(index) && geometry.position_of(state, place).is_some()
            };
            slot.earlier_users = (0..DDRAM_CELLS).filter(shows_it).fold(0, |users, place| users | 1 << place);
            if slot.earlier_users == 0
                && slot.unused_since.is_some_and(|since| is_full || moment.at - since.at < GLIMPSE)
            {
                let how = if is_full { Replacement::Ninth } else { Replacement::Unused };
                log.note(Fault::GlyphReplaced { code, how }, moment);
            }
        }
        slot.unused_since = Some(moment);
    }

    fn written(&mut self, place: usize, user_of: Option<usize>, moment: Moment) {
        for (index, slot) in self.slots.iter_mut().enumerate() {
            let is_new_user = user_of == Some(index) && slot.earlier_users >> place & 1 == 0;
            slot.earlier_users &= !(1 << place);
            slot.reused = slot.reused.or(is_new_user.then_some(moment)).filter(|_| slot.earlier_users != 0);
            slot.unused_since = None;
        }
    }

    /// `0x40 + 8 * 8` is `0x80`. Glyph codes are below 16, so rows that are not tell the two apart.
    fn follow_ninth(&mut self, strobe: &Strobe, seen: &Observation, log: &mut Log) {
        match (strobe.outcome, &mut self.ninth) {
            (Outcome::Executed(Instruction::SetDdramAddress(0)), _) => {
                self.ninth =
                    self.slots.iter().all(|slot| slot.unused_since.is_some()).then(|| (seen.into(), Vec::new()));
            }
            (Outcome::Wrote(_), Some((moment, rows))) if strobe.byte < 0x20 && rows.len() < 8 => {
                rows.push(strobe.byte);
                if rows.len() == 8 && rows.iter().any(|&row| row >= 0x10) {
                    log.note(Fault::GlyphReplaced { code: 8, how: Replacement::PastTheEnd }, *moment);
                }
            }
            (Outcome::Wrote(_) | Outcome::Executed(_), _) => self.ninth = None,
            _ => {}
        }
    }

    /// A sprite that moves also has two users for a moment, until the old one is rubbed out.
    fn report_reuse(&self, has_stood: impl Fn(Moment) -> bool, log: &mut Log) {
        for (code, slot) in (0..).zip(&self.slots) {
            if let Some(moment) = slot.reused.filter(|&moment| has_stood(moment)) {
                log.note(Fault::GlyphReplaced { code, how: Replacement::OnShow }, moment);
            }
        }
    }
}

impl Rule for GlyphReplaced {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        if self.slots.iter().any(|slot| slot.reused.is_some()) {
            let has_stood = |moment: Moment| seen.at - moment.at >= GLIMPSE;
            self.report_reuse(has_stood, log);
            for slot in self.slots.iter_mut().filter(|slot| slot.reused.is_some_and(has_stood)) {
                (slot.reused, slot.earlier_users) = (None, 0);
            }
        }
        self.follow_ninth(strobe, seen, log);
        match strobe.outcome {
            Outcome::Wrote(cell) if cell.ram == Ram::Cgram => {
                let is_last_row = cell.address % 8 == 7 && state.function.shown_font().stride() == 8;
                if is_last_row {
                    self.stored(usize::from(cell.address / 8), state, seen.module.geometry, seen.into(), log);
                }
            }
            Outcome::Wrote(cell) if self.slots.iter().any(|slot| slot.glyph.is_some()) => {
                if let Some(place) = state.index(cell.address) {
                    self.written(place, slot_of(state, strobe.byte), seen.into());
                }
            }
            Outcome::Executed(Instruction::Clear) => {
                self.slots.iter_mut().for_each(|slot| (slot.reused, slot.earlier_users) = (None, 0));
            }
            // A host that reads its glyphs back has had a use for them.
            Outcome::Read { .. } => self.slots.iter_mut().for_each(|slot| slot.unused_since = None),
            _ => {}
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        self.report_reuse(|moment| ending.host == HostState::Finished || ending.at - moment.at >= GLIMPSE, log);
    }
}
