//! Instructions and reads that the datasheet does not allow, or that do not suit the panel.

use super::{Ending, Rule};
use crate::bench::Observation;
use crate::chip::{Font, Function, Instruction, Lines, Outcome, Ram, State, Strobe};
use crate::doctor::log::{Log, Moment};
use crate::doctor::{Code, Fault, Finding};
use crate::time::Nanos;

#[derive(Clone, Default)]
pub struct Addresses;

impl Rule for Addresses {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        let fault = match strobe.outcome {
            Outcome::Executed(Instruction::SetDdramAddress(address)) if address != state.counter.address => {
                Fault::InvalidAddress { address, became: state.counter.address }
            }
            Outcome::Read { cell, stale: true } => Fault::StaleRead { byte: strobe.byte, address: cell.address },
            _ => return,
        };
        log.note(fault, seen);
    }
}

#[derive(Clone, Default)]
pub struct FunctionSet {
    /// The function in force, and where it was set.
    last: Option<(Function, Moment)>,
    /// The function in force when some other instruction last ran.
    settled: Option<Function>,
    /// A change of N or F that is a fault unless it turns out to be part of a restart.
    late: Option<(u8, Moment)>,
    first_text: Option<Moment>,
    second_line_used: bool,
}

impl FunctionSet {
    fn report_late(&self, cut_at: Option<Nanos>, log: &mut Log) {
        if let Some((byte, place)) = self.late {
            log.note_so_far(Fault::LateFunctionSet { byte }, place, cut_at);
        }
    }
}

impl Rule for FunctionSet {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        match strobe.outcome {
            Outcome::Executed(Instruction::Function(function)) => {
                let changed = |old: Function| old.bus == function.bus && old.duty() != function.duty();
                self.late = self.settled.take().is_some_and(changed).then_some((strobe.byte, seen.into()));
                self.last = Some((function, seen.into()));
                return;
            }
            Outcome::Wrote(cell) if cell.ram == Ram::Ddram => {
                self.first_text.get_or_insert(seen.into());
                self.second_line_used |= cell.address >= 0x40;
            }
            Outcome::Executed(_) => {}
            _ => return,
        }
        self.report_late(None, log);
        self.late = None;
        self.settled = Some(state.function);
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        self.report_late(ending.cut_at, log);
        let geometry = ending.screen.module.geometry;
        let (Some(state), Some(first_text)) = (ending.screen.state, self.first_text) else { return };
        if (geometry.lines, state.function.lines) == (Lines::Two, Lines::One) {
            let (second_line_used, tall_font) = (self.second_line_used, state.function.font == Font::Dots5x10);
            let place = self.last.map_or(first_text, |(_, place)| place);
            let effects: Vec<Code> =
                log.findings().filter(|finding| needs_two_lines(&finding.fault, state)).map(Finding::code).collect();
            log.note(Fault::OneLineMode { geometry, second_line_used, tall_font }, place).explains(&effects);
        }
    }
}

/// Whether the fault is about an address that is fine with two lines.
fn needs_two_lines(fault: &Fault, state: &State) -> bool {
    let mut mended = state.clone();
    mended.function.lines = Lines::Two;
    match *fault {
        Fault::InvalidAddress { address, .. } => mended.index(address).is_some(),
        Fault::OffScreen { address, geometry, .. } => {
            mended.index(address).is_some_and(|index| geometry.position_of(&mended, index).is_some())
        }
        _ => false,
    }
}
