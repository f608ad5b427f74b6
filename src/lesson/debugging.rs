//! Going on with a program from where its run stopped: run, step, reset and buttons.
//!
//! A step's goals stay judged on the run of its own length, whatever is done here.

use std::collections::BTreeSet;

use super::Attempt;
use crate::bench::Machine;
use crate::connector::Connector;
use crate::connector::SourceLine;
use crate::mcu::{Image, Input, PortPin};
use crate::time::Nanos;

/// Why a run may stop before its time is up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stops {
    pub breakpoints: BTreeSet<SourceLine>,
    pub step: Option<Step>,
}

/// A step that may take a long time. It ends where the calls are no deeper than `deepest`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    end: StepEnd,
    deepest: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StepEnd {
    Address(u16),
    /// The start of any compiled line.
    LineStart,
    /// Any instruction that has a line.
    Source,
}

const ADDRESSES: usize = 1 << 16;

impl Machine {
    /// The line of the next instruction. Inside a compiled library, that of the student's call.
    pub fn place(&self) -> Option<SourceLine> {
        let (image, pc) = (&self.program.image, self.processor.pc());
        if image.is_compiled() {
            image.blame(pc, self.processor.callers().into_iter())
        } else {
            image.places.get(&pc).copied()
        }
    }

    /// How deep the calls are at the line on show.
    fn depth_of_place(&self) -> i32 {
        let (image, processor) = (&self.program.image, &self.processor);
        let path = std::iter::once(processor.pc()).chain(processor.callers());
        let in_library = path.take_while(|address| image.is_compiled() && !image.places.contains_key(address)).count();
        processor.depth() - if self.place().is_some() { in_library as i32 } else { 0 }
    }

    /// `None` where a step is one instruction.
    pub fn step_into(&self) -> Option<Step> {
        self.program.image.is_compiled().then_some(Step { end: StepEnd::LineStart, deepest: i32::MAX })
    }

    pub fn step_over(&self) -> Option<Step> {
        let deepest = if self.place().is_some() { self.depth_of_place() } else { i32::MAX };
        let after_call =
            || Some(Step { end: StepEnd::Address(self.processor.return_address()?), deepest: self.processor.depth() });
        self.step_into().map(|step| Step { deepest, ..step }).or_else(after_call)
    }

    /// `None` outside any call.
    pub fn step_out(&self) -> Option<Step> {
        let deepest = self.depth_of_place() - 1;
        (deepest >= 0 && !self.program.image.places.is_empty()).then_some(Step { end: StepEnd::Source, deepest })
    }
}

impl Step {
    fn addresses(self, image: &Image) -> Vec<u16> {
        match self.end {
            StepEnd::Address(address) => vec![address],
            StepEnd::LineStart => image.debug.line_starts.iter().map(|&(_, address)| address).collect(),
            StepEnd::Source => image.places.keys().copied().collect(),
        }
    }
}

impl Attempt {
    pub fn machine(&self) -> Option<&Machine> {
        self.run.machine.as_ref()
    }

    fn with_machine<T: Default>(&mut self, act: impl FnOnce(&mut Machine, &mut dyn Connector) -> T) -> T {
        let result = self.run.machine.as_mut().map(|machine| act(machine, &mut self.run.bench)).unwrap_or_default();
        self.diagnose();
        result
    }

    /// Runs for `span`, again and again while `more` says so. Gives whether it met one of `stops`.
    pub fn advance(&mut self, span: Nanos, stops: &Stops, mut more: impl FnMut() -> bool) -> bool {
        self.with_machine(|Machine { program, processor }, module| {
            let breakpoints: Vec<u16> =
                stops.breakpoints.iter().flat_map(|&place| program.image.addresses_of(place)).collect();
            let step_ends = stops.step.map(|step| step.addresses(&program.image)).unwrap_or_default();
            let addresses = || breakpoints.iter().chain(&step_ends).copied();
            let mut marks = vec![false; addresses().max().map_or(0, |last| usize::from(last) + 1)];
            addresses().for_each(|address| marks[usize::from(address)] = true);
            loop {
                let deadline = module.now() + span;
                while processor.run(deadline, &marks, module) {
                    // A routine that calls itself passes the same address deeper down.
                    if breakpoints.contains(&processor.pc())
                        || stops.step.is_some_and(|step| processor.depth() <= step.deepest)
                    {
                        return true;
                    }
                }
                // A call that ends in sleep or in a halt would otherwise be stepped over for ever.
                if stops.step.is_some()
                    && (processor.is_asleep() || program.image.is_compiled() && processor.has_finished())
                {
                    return true;
                } else if !more() {
                    return false;
                }
            }
        })
    }

    /// Runs one instruction, and on through any erased memory to the next that the program has.
    pub fn step(&mut self) {
        self.with_machine(|Machine { program, processor }, module| {
            let mut marks = vec![false; ADDRESSES];
            program.image.cells.keys().for_each(|&address| marks[usize::from(address)] = true);
            processor.run(module.now() + Nanos::millis(20), &marks, module);
        });
    }

    pub fn reset_processor(&mut self) {
        self.with_machine(|machine, module| machine.processor.reset(module));
    }

    pub fn type_at_terminal(&mut self, bytes: &[u8]) {
        self.with_machine(|machine, _| machine.processor.receive(bytes));
    }

    pub fn hold(&mut self, pin: PortPin, input: Input) {
        self.with_machine(|machine, module| machine.processor.hold(pin, input, module));
    }

    pub fn press(&mut self, button: PortPin, down: bool) {
        self.with_machine(|machine, module| machine.processor.press(button, down, module));
    }
}
