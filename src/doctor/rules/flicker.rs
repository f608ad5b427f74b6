//! A loop that clears the panel and draws it again on every pass.

use super::Rule;
use super::visibility::{GLIMPSE, writes_text};
use crate::bench::Observation;
use crate::chip::{DDRAM_CELLS, Instruction, Outcome, State, Strobe};
use crate::doctor::log::{Log, Moment};
use crate::doctor::{Code, Fault};
use crate::time::Nanos;

/// So many passes in a row make a loop.
const PASSES: u32 = 4;
/// Slower than this, each Clear is seen as a change of screen, and not as a flicker.
const SLOWEST: Nanos = Nanos::millis(150);

#[derive(Clone, Default)]
pub struct Flicker {
    cleared: Option<Moment>,
    /// DDRAM after the last character of this pass, and when that came.
    drawn: Option<([u8; DDRAM_CELLS], Nanos)>,
    last_pass: Option<[u8; DDRAM_CELLS]>,
    /// The first Clear of the loop, and its passes so far.
    passes: Option<(Moment, u32)>,
}

/// Whether at least half of the text is where it was. An animation moves its text, and has a use for Clear.
fn is_mostly_same(before: &[u8; DDRAM_CELLS], after: &[u8; DDRAM_CELLS]) -> bool {
    let text = || before.iter().zip(after).filter(|&(_, &code)| code != b' ');
    2 * text().filter(|(old, new)| old == new).count() >= text().count()
}

impl Rule for Flicker {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        if writes_text(strobe) && state.display.on {
            self.drawn = Some((state.ddram, seen.at));
        }
        if strobe.outcome != Outcome::Executed(Instruction::Clear) {
            return;
        }
        let (Some(cleared), Some((text, finished))) = (self.cleared.replace(seen.into()), self.drawn.take()) else {
            return;
        };
        let (period, drawing) = (seen.at - cleared.at, finished - cleared.at);
        let is_needless = self.last_pass.replace(text).is_none_or(|before| is_mostly_same(&before, &text));
        if period >= GLIMPSE && !(is_needless && period <= SLOWEST) {
            self.passes = None;
            return;
        }
        let (first, passes) = self.passes.get_or_insert((cleared, 0));
        *passes = passes.saturating_add(1);
        if *passes >= PASSES {
            let is_plain_to_see = is_needless && (period < GLIMPSE || drawing.times(3) >= period);
            log.note(Fault::Flicker { period, drawing, is_plain_to_see }, *first).explains(&[Code::ClearedAtOnce]);
        }
    }
}
