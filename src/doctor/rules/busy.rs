//! Traffic that comes while the chip is busy, or would on a slower one.

use super::Rule;
use crate::bench::{Happening, Observation};
use crate::chip::{Access, BusWidth, FOSC_SLOW, Half, Instruction, Outcome, Register, Spec, State, Strobe, Task};
use crate::doctor::log::{GARBLING, Log};
use crate::doctor::{Code, Fault};
use crate::time::Nanos;

/// What the stock libraries wait after Clear and Home. It suits every oscillator from 205 kHz up.
const CUSTOMARY_WAIT: Nanos = Nanos::millis(2);

#[derive(Clone, Default)]
pub struct BusyTime {
    /// The last task and its start, while the host has only its own delay to go by.
    unconfirmed: Option<(Task, Nanos)>,
    is_capture: bool,
}

impl Rule for BusyTime {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        if strobe.is(Register::Instruction, Access::Read) {
            if strobe.saw_ready() {
                self.unconfirmed = None;
            }
            return;
        }
        match (strobe.outcome, self.unconfirmed.take()) {
            (Outcome::Ignored(busy), _) if busy.task != Task::Reset => {
                let four_wires = strobe.pins.driven_data() & 0x0F == 0;
                // A start-up's lone nibbles follow a Function set. Any other nibble before this one was half of a byte.
                let follows_function_set = matches!(busy.task, Task::Instruction(Instruction::Function(_)));
                let is_lone = matches!(strobe.nibble(), 2 | 3) && follows_function_set;
                let unpaired = four_wires && state.function.bus == BusWidth::Eight && !is_lone;
                log.note(Fault::Busy { strobe: *strobe, busy, unpaired }, seen).explains(effects_of_losing(strobe));
            }
            (_, Some((task, since))) => {
                let needed = Spec { fosc: FOSC_SLOW, ..seen.module.spec }.duration(task);
                let waited = seen.at - since;
                if waited + seen.resolution < needed {
                    let is_customary = self.is_capture && waited >= CUSTOMARY_WAIT;
                    log.note(Fault::ThinMargin { is_customary, task, waited, needed }, seen);
                }
            }
            _ => {}
        }
        self.unconfirmed = strobe.outcome.task().map(|task| (task, seen.at));
    }

    fn observe(&mut self, seen: &Observation, log: &mut Log) {
        self.is_capture |= matches!(seen.what, Happening::Joined { .. });
        if let Happening::Hung { since } = seen.what {
            // With R/W held low, the polls themselves arrive as a stream of writes.
            log.retract(&GARBLING, since);
            log.note(Fault::PollStuck { polled: seen.at - since }, seen)
                .explains(&[Code::DisplayOff, Code::OneLineMode]);
        }
    }
}

/// The findings that losing this pulse can bring about.
pub fn effects_of_losing(strobe: &Strobe) -> &'static [Code] {
    let is_nibble = strobe.half != Half::Whole || strobe.pins.driven_data() & 0x0F == 0;
    match (strobe.pins.register(), Instruction::decode(strobe.byte)) {
        (Register::Data, _) if is_nibble => &[Code::NibbleOutOfStep, Code::UndefinedGlyph],
        (Register::Data, _) => &[Code::UndefinedGlyph],
        _ if is_nibble => &GARBLING,
        (_, Instruction::Display(_)) => &[Code::DisplayOff],
        (_, Instruction::Function(_)) => &[Code::OneLineMode, Code::NibbleOutOfStep],
        _ => &[Code::LeftInCgram, Code::UndefinedGlyph, Code::RowOrder, Code::OffScreen, Code::StaleRead],
    }
}
