//! Text that is in the window and still cannot be read.

use super::{Ending, Rule};
use crate::bench::HostState;
use crate::bench::Observation;
use crate::chip::{Instruction, Outcome, Ram, State, Strobe};
use crate::doctor::Fault;
use crate::doctor::log::{Log, Moment};
use crate::panel::Legibility;
use crate::time::Nanos;

fn writes_text(strobe: &Strobe) -> bool {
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
const GLIMPSE: Nanos = Nanos::millis(40);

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

impl Rule for Contrast {
    fn conclude(&self, ending: &Ending, log: &mut Log) {
        let module = ending.screen.module;
        if ending.screen.state.is_some() && module.legibility() != Legibility::Good {
            let fault = Fault::Contrast { vo: module.vo, legibility: module.legibility() };
            log.note(fault, Moment::new(Nanos::ZERO, ending.vo_origin));
        }
    }
}
