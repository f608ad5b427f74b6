//! The debugger's part of a workspace: breakpoints, the stopwatch, and whether the processor is running.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::app::Shared;
use super::browser;
use crate::bench::Machine;
use crate::connector::SourceLine;
use crate::lesson::{Attempt, DebugStep, Stops};
use crate::mcu::{Input, PortPin, Processor};
use crate::time::Nanos;

/// How long a frame may compute, which keeps the page responsive in an endless loop.
const SLICE_MILLISECONDS: f64 = 30.0;
/// How much the processor runs between two looks at the real clock.
const STRIDE: Nanos = Nanos::millis(5);
/// A click can begin and end between two frames, so a press is run for this long at once.
const SHORTEST_PRESS: Nanos = Nanos::millis(50);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Speed {
    RealTime,
    FlatOut,
}

#[derive(Clone)]
pub enum Order {
    Run(Speed),
    Pause,
    Step,
    StepOver,
    StepOut,
    PowerOn,
    Reset,
    ZeroStopwatch,
    Press(PortPin, bool),
    Hold(PortPin, Input),
    Type(Vec<u8>),
    /// Opens a file at a line.
    GoTo(String, u32),
}

#[derive(Clone, Default)]
pub struct Debugging {
    /// By file name and line, because an edit may renumber the files.
    pub breakpoints: BTreeSet<(String, u32)>,
    pub pace: Option<Speed>,
    /// Whether the student has taken over from the run that follows each edit.
    pub engaged: bool,
    pub stopwatch_from: (u64, Nanos),
    /// The line that the student asked to see. Each request is a new `Rc`.
    pub wanted: Option<Shared<(String, u32)>>,
    /// The processor as it was before the last step or run.
    pub before: Option<Rc<dyn Processor>>,
    /// A push-button or the terminal engages the debugger too, but only its own buttons and keys set this.
    has_had_orders: bool,
    step: Option<DebugStep>,
}

impl Debugging {
    pub fn is_halted(&self) -> bool {
        self.engaged && self.pace.is_none()
    }

    pub fn is_in_use(&self) -> bool {
        self.has_had_orders || !self.breakpoints.is_empty()
    }

    /// For a program that has just been assembled and run again.
    pub fn disengage(&mut self) {
        *self = Self { breakpoints: std::mem::take(&mut self.breakpoints), ..Self::default() };
    }

    pub fn toggle_breakpoint(&mut self, file: String, line: u32) {
        let breakpoint = (file, line);
        if !self.breakpoints.remove(&breakpoint) {
            self.breakpoints.insert(breakpoint);
        }
    }

    /// Keeps each breakpoint on its own line when lines come or go above it.
    pub fn follow_edit(&mut self, file: &str, old: &str, new: &str) {
        let (old, new): (Vec<&str>, Vec<&str>) = (old.split('\n').collect(), new.split('\n').collect());
        let above = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
        let below =
            old[above..].iter().rev().zip(new[above..].iter().rev()).take_while(|(old, new)| old == new).count();
        let moved = |(name, line): (String, u32)| match line as usize {
            _ if name != file => Some((name, line)),
            at if at > old.len() - below => Some((name, (at + new.len() - old.len()) as u32)),
            at => (at <= new.len() - below).then_some((name, line)),
        };
        self.breakpoints = std::mem::take(&mut self.breakpoints).into_iter().filter_map(moved).collect();
    }

    pub fn obey(&mut self, order: Order, attempt: &mut Attempt) {
        if let Order::GoTo(file, line) = order {
            self.wanted = Some(Shared(Rc::new((file, line))));
            return;
        }
        let goes_on = matches!(order, Order::Run(_) | Order::Step | Order::StepOver | Order::StepOut);
        let from_the_start = !self.engaged && goes_on;
        if from_the_start || matches!(order, Order::PowerOn) {
            attempt.restart();
            self.disengage();
        }
        self.engaged = true;
        self.has_had_orders |= goes_on || matches!(order, Order::Pause | Order::PowerOn | Order::Reset);
        let Some(machine) = attempt.machine() else { return };
        if self.pace.is_none() && !from_the_start && !matches!(order, Order::ZeroStopwatch | Order::PowerOn) {
            self.before = Some(machine.processor.boxed_clone().into());
        }
        let step = match order {
            Order::Step => machine.step_into(),
            _ if from_the_start => machine.step_into(),
            Order::StepOut => machine.step_out(),
            _ => machine.step_over(),
        };
        match (order, step) {
            (Order::ZeroStopwatch, _) => {
                self.stopwatch_from = (machine.processor.cycles(), machine.processor.running_time())
            }
            (Order::Press(button, down), _) => {
                attempt.press(button, down);
                if down {
                    self.pace = self.pace.or(Some(Speed::RealTime));
                    self.tick(SHORTEST_PRESS, attempt);
                }
            }
            (Order::Hold(pin, input), _) => {
                attempt.hold(pin, input);
                self.pace = self.pace.or(Some(Speed::RealTime));
            }
            (Order::Type(bytes), _) => {
                attempt.type_at_terminal(&bytes);
                self.pace = self.pace.or(Some(Speed::RealTime));
            }
            (Order::Reset, _) => attempt.reset_processor(),
            (Order::Run(_), _) if from_the_start && self.is_at_breakpoint(attempt) => {}
            (Order::Run(pace), _) => {
                self.pace = Some(pace);
                self.step = None;
            }
            (Order::Pause | Order::PowerOn, _) => (self.pace, self.step) = (None, None),
            (Order::Step | Order::StepOver | Order::StepOut, Some(_)) => {
                (self.pace, self.step) = (Some(Speed::FlatOut), step);
                self.tick(Nanos::ZERO, attempt);
            }
            (Order::StepOut, None) | (Order::GoTo(..), _) => {}
            (Order::Step | Order::StepOver, None) if from_the_start => {}
            (Order::Step | Order::StepOver, None) => {
                self.pace = None;
                attempt.step();
            }
        }
        // An assembled program that starts at 0x05 has no line to show before then.
        let is_between_lines =
            |machine: &Machine| machine.place().is_none() && machine.program.family().compiled.is_none();
        if self.pace.is_none() && attempt.machine().is_some_and(is_between_lines) {
            attempt.step();
        }
    }

    fn stops(&self, attempt: &Attempt) -> Stops {
        let files = attempt.machine().map(|machine| machine.program.image.files.as_slice()).unwrap_or_default();
        let place = |(name, line): &(String, u32)| {
            Some(SourceLine { file: files.iter().position(|file| file.name == *name)? as u8, line: *line })
        };
        Stops { breakpoints: self.breakpoints.iter().filter_map(place).collect(), step: self.step }
    }

    fn is_at_breakpoint(&self, attempt: &Attempt) -> bool {
        attempt.machine().is_some_and(|machine| {
            let here = machine.processor.pc();
            self.stops(attempt)
                .breakpoints
                .iter()
                .any(|&place| machine.program.image.addresses_of(place).contains(&here))
        })
    }

    /// Runs for one frame, `elapsed` after the last. A computer that cannot keep up runs slow.
    pub fn tick(&mut self, elapsed: Nanos, attempt: &mut Attempt) {
        let until = browser::milliseconds() + SLICE_MILLISECONDS;
        let (strides, span) = match self.pace {
            Some(Speed::RealTime) => (1 + elapsed.0 / STRIDE.0, Nanos(elapsed.0 / (1 + elapsed.0 / STRIDE.0))),
            _ => (u64::MAX, STRIDE),
        };
        let mut left = 1..strides;
        if attempt.advance(span, &self.stops(attempt), || left.next().is_some() && browser::milliseconds() < until) {
            self.pace = None;
            self.step = None;
        }
    }
}
