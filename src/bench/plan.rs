//! A run written down, so that it can be repeated on another module.

use std::rc::Rc;

use super::{Bench, Observer, Origin, Trace};
use crate::chip::{BusWidth, Font, Function};
use crate::connector::{Connector, Expansion, SourceLine};
use crate::host::Action;
use crate::host::capture::Capture;
use crate::host::script::{Script, ScriptError, ScriptHost, start_up};
use crate::mcu::{Processor, Program};
use crate::panel::{Module, Setting};
use crate::time::Nanos;

/// Whose script a segment of the plan is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Setup,
    Instrument,
    Student,
    Hand,
}

impl Role {
    pub(super) fn origin(self, place: Option<SourceLine>) -> Origin {
        match self {
            Self::Setup => Origin::Setup,
            Self::Instrument => Origin::Instrument,
            Self::Student => place.map_or(Origin::Image, Origin::Source),
            Self::Hand => Origin::Hand,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub module: Module,
    /// Plays before the scripts.
    pub capture: Option<Rc<Capture>>,
    /// Run one after the other by one host.
    pub segments: Vec<(Role, Rc<Script>)>,
    /// Runs after the scripts.
    pub program: Option<Program>,
    /// The module's supply, or its backlight's, is not wired.
    pub is_unpowered: bool,
    pub is_unlit: bool,
}

/// A program, and the processor that is running it.
#[derive(Clone)]
pub struct Machine {
    pub program: Program,
    pub processor: Box<dyn Processor>,
}

/// Whether more traffic may follow. Half a byte is a fault only when nothing will.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HostState {
    Finished,
    StillWorking,
}

/// A program that leaves the pins alone for longer than any wait of a start-up has said what it had to.
const SILENCE: Nanos = Nanos::millis(60);

/// A bench and the host that has been working it.
#[derive(Clone)]
pub struct Run<O> {
    pub bench: Bench<O>,
    pub host: ScriptHost,
    pub machine: Option<Machine>,
    /// When the set-up ended and the student's turn began.
    pub start: Nanos,
    /// When the student's script began, after whatever the instruments sent.
    pub script_start: Nanos,
    /// The text of that script.
    pub script_text: Option<Rc<str>>,
    /// The host went on after the run ended, as that of a capture does.
    is_cut_off: bool,
}

impl Plan {
    pub fn on(module: Module) -> Self {
        Self { module, ..Self::default() }
    }

    pub fn of_script(script: Script, module: Module) -> Self {
        Self { segments: vec![(Role::Student, Rc::new(script))], ..Self::on(module) }
    }

    /// A set-up that starts `module` as the datasheet says.
    pub fn started(module: Module, bus: BusWidth) -> Self {
        Self::started_in(module, Function { bus, lines: module.geometry.lines, font: Font::Dots5x8 })
    }

    pub fn started_in(module: Module, function: Function) -> Self {
        let script = Script::parse(&start_up(function), module, &[]).map(|(script, _)| script);
        Self { segments: vec![(Role::Setup, Rc::new(script.unwrap_or_default()))], ..Self::on(module) }
    }

    /// Whether it runs a script, a program or a capture of the student's that has anything in it.
    pub fn has_students_host(&self) -> bool {
        let runs = |program: &Program| program.duration > Nanos::ZERO && !program.image.cells.is_empty();
        let has_script = self.segments.iter().any(|&(role, _)| role == Role::Student);
        has_script || self.capture.is_some() || self.program.as_ref().is_some_and(runs)
    }

    pub fn run<O: Observer>(&self, observers: O) -> Result<Run<O>, ScriptError> {
        self.run_on(Bench::new(self.module, observers, Trace::CAP_BYTES))
    }

    /// Starts a fresh host on a bench in any state.
    pub fn run_on<O: Observer>(&self, bench: Bench<O>) -> Result<Run<O>, ScriptError> {
        let (began, mut run) = (bench.now, Run::on(bench));
        if self.is_unlit {
            let pins = run.bench.socket.pins;
            run.bench.expand(Expansion { byte: None, pins, lit: false, excused: true });
        }
        if self.is_unpowered {
            run.bench.power(false);
        }
        if let Some(capture) = &self.capture {
            run.bench.role = Role::Student;
            capture.play(&mut run.bench);
            run.is_cut_off = true;
        }
        for (role, script) in &self.segments {
            run.go_on(*role, script)?;
        }
        if self.capture.is_some() {
            run.start = began;
        }
        if let Some(program) = &self.program {
            (run.bench.role, run.script_start) = (Role::Student, run.bench.now);
            let mut processor = program.start(&mut run.bench);
            // The time for which a power-up timer holds the processor in reset is not the program's.
            run.start += run.bench.now - run.script_start;
            run.script_start = run.bench.now;
            if program.duration > Nanos::ZERO {
                program.run_through(&mut *processor, &mut run.bench);
            }
            run.machine = Some(Machine { program: program.clone(), processor });
        }
        Ok(run)
    }
}

impl<O> Run<O> {
    pub fn host_state(&self) -> HostState {
        let trace = self.bench.trace();
        let is_silent = self.bench.now - trace.edge(trace.len() - 1).at.max(self.script_start) > SILENCE;
        let finished = match &self.machine {
            Some(machine) => machine.processor.is_asleep() || is_silent,
            None if self.is_cut_off => is_silent,
            None => matches!(self.bench.role, Role::Student | Role::Instrument),
        };
        if finished { HostState::Finished } else { HostState::StillWorking }
    }

    /// Whether the run was cut while its program still had something to do.
    pub fn is_program_running(&self) -> bool {
        self.machine.as_ref().is_some_and(|machine| !machine.processor.has_finished())
    }

    /// The name of the file that a place is in, unless that is the main one.
    pub fn included_file(&self, origin: Origin) -> Option<&str> {
        let index = origin.place().map(|place| usize::from(place.file)).filter(|&index| index > 0)?;
        Some(&self.machine.as_ref()?.program.image.files.get(index)?.name)
    }
}

impl<O: Observer> Run<O> {
    pub fn on(bench: Bench<O>) -> Self {
        Self {
            start: bench.now,
            script_start: bench.now,
            bench,
            host: ScriptHost::default(),
            machine: None,
            script_text: None,
            is_cut_off: false,
        }
    }

    pub fn go_on(&mut self, role: Role, script: &Script) -> Result<(), ScriptError> {
        self.bench.role = role;
        if role == Role::Student {
            (self.script_start, self.script_text) = (self.bench.now, script.text.clone());
        }
        if let Some(&(line, _)) =
            script.settings.iter().find(|&&(_, setting)| setting == Setting::Vo(self.bench.module.vo))
        {
            self.bench.vo_origin = role.origin(Some(SourceLine { file: 0, line }));
        }
        let earlier_readings = self.host.readings.len();
        self.host.run(script, if role == Role::Hand { Action::PAUSE } else { Nanos::ZERO }, &mut self.bench)?;
        if role == Role::Setup {
            self.start = self.bench.now;
            self.host.readings.truncate(earlier_readings);
        } else if role != Role::Student {
            self.host.readings[earlier_readings..].iter_mut().for_each(|reading| reading.line = None);
        }
        Ok(())
    }
}
