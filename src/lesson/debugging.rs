//! Going on with a program from where its run stopped: run, step, reset and buttons.
//!
//! A step's goals stay judged on the run of its own length, whatever is done here.

use std::collections::BTreeSet;

use super::Attempt;
use super::call_stack::{function_at, is_made_up};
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

/// A step that may take a long time. It ends where [`Machine::depth`] is no more than `deepest`.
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
    /// The first instruction of any compiled function.
    FunctionStart,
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

    /// How deep the calls are at the line on show. In a compiled program only the student's own calls count, so
    /// all the functions that the core calls are equally deep.
    fn depth(&self) -> i32 {
        if self.program.image.is_compiled() { self.path().skip(1).count() as i32 } else { self.processor.depth() }
    }

    /// `None` where a step is one instruction.
    pub fn step_into(&self) -> Option<Step> {
        self.program.image.is_compiled().then_some(Step { end: StepEnd::LineStart, deepest: i32::MAX })
    }

    pub fn step_over(&self) -> Option<Step> {
        let deepest = if self.place().is_some() { self.depth() } else { i32::MAX };
        let after_call =
            || Some(Step { end: StepEnd::Address(self.processor.return_address()?), deepest: self.processor.depth() });
        self.step_into().map(|step| Step { deepest, ..step }).or_else(after_call)
    }

    /// `None` outside any call. From a function that the core called, it goes on to the next that the core calls.
    pub fn step_out(&self) -> Option<Step> {
        let (image, here) = (&self.program.image, self.path().next()?);
        match self.depth() {
            depth @ 1.. => Some(Step { end: StepEnd::Source, deepest: depth - 1 }),
            _ if !image.is_compiled() || function_at(image, here) == Some("main") => None,
            _ => Some(Step { end: StepEnd::FunctionStart, deepest: 0 }),
        }
    }
}

impl Step {
    fn addresses(self, image: &Image) -> Vec<u16> {
        let mut addresses = match self.end {
            StepEnd::Address(address) => vec![address],
            StepEnd::LineStart => image.debug.line_starts.iter().map(|&(_, address)| address).collect(),
            StepEnd::FunctionStart => {
                let mut seen = BTreeSet::new();
                image.debug.functions.iter().filter(|&(_, name)| seen.insert(name)).map(|(&start, _)| start).collect()
            }
            StepEnd::Source => image.places.keys().copied().collect(),
        };
        addresses.retain(|&address| !is_made_up(image, address));
        addresses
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
        self.with_machine(|machine, module| {
            let image = machine.program.image.clone();
            let breakpoints: Vec<u16> = stops.breakpoints.iter().flat_map(|&place| image.addresses_of(place)).collect();
            let step_ends = stops.step.map(|step| step.addresses(&image)).unwrap_or_default();
            let addresses = || breakpoints.iter().chain(&step_ends).copied();
            let mut marks = vec![false; addresses().max().map_or(0, |last| usize::from(last) + 1)];
            addresses().for_each(|address| marks[usize::from(address)] = true);
            loop {
                let deadline = module.now() + span;
                while machine.processor.run(deadline, &marks, module) {
                    // A routine that calls itself passes the same address deeper down.
                    if breakpoints.contains(&machine.processor.pc())
                        || stops.step.is_some_and(|step| machine.depth() <= step.deepest)
                    {
                        return true;
                    }
                }
                // A call that ends in sleep or in a halt would otherwise be stepped over for ever.
                if stops.step.is_some()
                    && (machine.processor.is_asleep() || image.is_compiled() && machine.processor.has_finished())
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
