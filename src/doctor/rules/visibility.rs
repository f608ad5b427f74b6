//! Text that is in the window and still cannot be read.

use super::{Ending, Rule};
use crate::bench::{HostState, Observation, Origin};
use crate::chip::{Instruction, Outcome, Ram, State, Strobe};
use crate::doctor::log::{Log, Moment};
use crate::doctor::{Code, Fault};
use crate::panel::Legibility;
use crate::time::Nanos;

pub fn writes_text(strobe: &Strobe) -> bool {
    matches!(strobe.outcome, Outcome::Wrote(cell) if cell.ram == Ram::Ddram) && strobe.byte != b' '
}

#[derive(Clone, Default)]
pub struct DisplayOff {
    /// The first character written since the display was last on.
    unseen: Option<Moment>,
    switched_off: Option<Moment>,
    has_text: bool,
}

impl Rule for DisplayOff {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, _: &mut Log) {
        if strobe.outcome == Outcome::Executed(Instruction::Clear) {
            self.has_text = false;
        }
        self.has_text |= writes_text(strobe);
        if state.display.on {
            self.unseen = None;
            self.switched_off = None;
        } else if writes_text(strobe) {
            self.unseen.get_or_insert(seen.into());
        } else if let Outcome::Executed(Instruction::Display(_)) = strobe.outcome {
            self.switched_off = Some(seen.into());
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        if let Some(place) = self.unseen.or(self.switched_off.filter(|_| self.has_text)) {
            log.note_so_far(
                Fault::DisplayOff { unseen: self.unseen.is_some() },
                place,
                ending.cut_soon_after(place.at),
            );
        }
    }
}

/// Text shown for less than this goes unread: the liquid crystal itself is slower.
pub const GLIMPSE: Nanos = Nanos::millis(40);

#[derive(Clone, Default)]
pub struct ClearedAtOnce {
    /// When the text now on the panel began to appear.
    shown_since: Option<Nanos>,
    /// A Clear that came too soon, while the panel is still blank after it.
    blank_after: Option<(Nanos, Moment)>,
    /// The first such Clear that new text followed, and how many there were.
    replaced: Option<(Nanos, Moment, u32)>,
}

impl Rule for ClearedAtOnce {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        match strobe.outcome {
            Outcome::Executed(Instruction::Clear) => {
                let shown_for = self.shown_since.take().map(|since| seen.at - since).filter(|&span| span < GLIMPSE);
                self.blank_after = shown_for.map(|span| (span, seen.into())).or(self.blank_after);
            }
            // A restart clears the panel as a matter of course.
            Outcome::Executed(Instruction::Function(_)) => self.shown_since = None,
            _ if writes_text(strobe) && state.display.on => {
                self.shown_since.get_or_insert(seen.at);
                match self.blank_after.take() {
                    Some((shown_for, place)) if seen.at - place.at > GLIMPSE => {
                        log.note(Fault::ClearedAtOnce { shown_for, replaced: false }, place);
                    }
                    Some((shown_for, place)) => self.replaced.get_or_insert((shown_for, place, 0)).2 += 1,
                    None => {}
                }
            }
            _ => {}
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        let stays_blank =
            |&(_, place): &(Nanos, Moment)| ending.host == HostState::Finished || ending.at - place.at > GLIMPSE;
        if let Some((shown_for, place)) = self.blank_after.filter(stays_blank) {
            let cut_at = ending.cut_at.filter(|&at| at - place.at <= GLIMPSE);
            log.note_so_far(Fault::ClearedAtOnce { shown_for, replaced: false }, place, cut_at);
        } else if let Some((shown_for, place, 1)) = self.replaced {
            // Once is a lost message; more often is a loop that redraws.
            log.note(Fault::ClearedAtOnce { shown_for, replaced: true }, place);
        }
    }
}

#[derive(Clone, Default)]
pub struct Contrast;

/// Modules made for 5 V are specified down to this.
const LOWEST_SUPPLY: i32 = 4_500;

impl Rule for Contrast {
    fn conclude(&self, ending: &Ending, log: &mut Log) {
        let (module, Some(_)) = (ending.screen.module, ending.screen.state) else { return };
        let legibility = module.legibility();
        if legibility != Legibility::Good {
            log.note(Fault::Contrast { vo: module.vo, legibility }, Moment::new(Nanos::ZERO, ending.vo_origin));
        }
        if (module.supply_millivolts()..module.spec.controller.supply_millivolts()).contains(&(LOWEST_SUPPLY - 1)) {
            let mut mended = *module;
            mended.supply.millivolts = None;
            let is_to_blame = mended.legibility() == Legibility::Good;
            let is_too_pale = matches!(legibility, Legibility::Blank | Legibility::Faint);
            if is_too_pale && mended.legibility() == Legibility::Heavy {
                // The knob is already at its end, so advice to turn it would mislead.
                log.retract(&[Code::Contrast], Nanos::ZERO);
            }
            let fault = Fault::LowSupply { legibility: if is_too_pale { legibility } else { Legibility::Good } };
            log.note(fault, Moment::new(Nanos::ZERO, Origin::Setup)).explains(if is_to_blame {
                &[Code::Contrast]
            } else {
                &[]
            });
        }
    }
}

#[derive(Clone, Default)]
pub struct Backlight {
    /// The first character written in the dark since one last had the light.
    unlit: Option<Moment>,
    was_lit: bool,
}

impl Rule for Backlight {
    fn strobe(&mut self, strobe: &Strobe, _: &State, seen: &Observation, _: &mut Log) {
        if writes_text(strobe) {
            self.was_lit |= seen.socket.backlight;
            self.unlit = self.unlit.or(Some(seen.into())).filter(|_| !seen.socket.backlight);
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        if let Some(moment) = self.unlit.filter(|_| !ending.is_lit) {
            let has_backpack = ending.trace.edge(ending.trace.len() - 1).i2c.is_some();
            let fault = Fault::BacklightOff { has_backpack, was_lit: self.was_lit };
            log.note_so_far(fault, moment, ending.cut_soon_after(moment.at));
        }
    }
}
