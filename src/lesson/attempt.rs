//! A student's work, run on a scenario.

use std::cell::OnceCell;
use std::rc::Rc;

use super::firmware::Firmware;
use super::hookup::{self, Wired};
use super::judge::{Judge, Truth};
use super::trials::Trials;
use super::{Condition, Scenario, TRIALS, Work};
use crate::bench::{Bench, Observation, Observer, Plan, Role, Run, Trace};
use crate::doctor::margins::{self, Trial};
use crate::doctor::{Code, DOCTOR, Doctor, Finding};
use crate::host::capture::{Capture, Recording};
use crate::host::script::{Script, ScriptError};
use crate::i18n::{Message, msg};
use crate::lazy::{Lazy, lazy};
use crate::mcu::finder::{self, Sighting};
use crate::mcu::{AssembleListed, Program};
use crate::mcu::{BoardChoice, Diagnostic, Family, Remote};
use crate::panel::{Module, Setting, Vo};
use crate::time::Nanos;

lazy! {
    /// What work with a program needs, besides its family's toolchain. The files become a `Folder` only here, which
    /// keeps Unicode's table of cases out of the first download.
    pub static PROCESSORS in processors: AssembleListed = |main, files, board| Program::assemble(main, files, board)
}
lazy! {
    pub static FINDER in processors: Finder =
        Finder { survey: finder::survey, fit: finder::fit, load: Firmware::program, hook_up: hookup::apply }
}
lazy! {
    /// What work with a capture needs.
    pub static CAPTURES in bench: fn(Rc<Recording>, &str, Module) -> Result<Capture, Message> = Capture::new
}

/// What a program needs that did not come with its board. See [`finder`].
pub struct Finder {
    pub load: fn(&Firmware, &Work, &BoardChoice) -> Result<Program, Diagnostic>,
    pub hook_up: fn(&str, &BoardChoice, &mut Plan) -> Result<Wired, Message>,
    pub survey: fn(&Program) -> Sighting,
    pub fit: fn(Program, &BoardChoice, Sighting) -> Result<Program, Message>,
}

pub(super) fn fetched<T>(value: &Lazy<T>) -> Result<&T, ScriptError> {
    value.get().ok_or_else(|| ScriptError::on_line(1, msg!("shell.part-failed")))
}

/// What follows a run as it goes.
#[derive(Clone)]
pub struct Observers {
    doctor: Doctor,
    judge: Judge,
}

impl Observers {
    fn new(conditions: Rc<[Condition]>) -> Self {
        Self { doctor: Doctor::default(), judge: Judge::new(conditions) }
    }
}

impl Observer for Observers {
    fn observe(&mut self, seen: &Observation) {
        self.doctor.observe(seen);
        self.judge.observe(seen);
    }
}

/// Some work, its run, and what the doctor and the goals made of that.
#[derive(Clone)]
pub struct Attempt {
    pub run: Run<Observers>,
    pub findings: Vec<Finding>,
    /// The pins that the program was seen to drive, once that has been looked into.
    pub sighting: Option<Sighting>,
    /// The wires, in a step where the student lays them.
    pub hookup: Option<Wired>,
    plan: Plan,
    pub(super) conditions: Rc<[Condition]>,
    truths: Vec<Truth>,
    judge: Judge,
    /// Only if a condition needs it.
    pub(super) trials: Option<Rc<Trials>>,
    margins: OnceCell<Vec<Trial>>,
    /// Whether a run in which the module received nothing is worth a finding.
    expects_traffic: bool,
    /// A lesson judges a run of its own length, whatever the program might do after it.
    is_in_lesson: bool,
}

impl Attempt {
    /// Runs the set-up, then the glyphs, the bus cycle, the script, and what was done by hand.
    pub fn new(scenario: &Scenario, work: &Work) -> Result<Self, ScriptError> {
        Self::with_sighting(scenario, work, None)
    }

    /// A `sighting` from before a small edit saves finding the board again.
    pub fn with_sighting(scenario: &Scenario, work: &Work, sighting: Option<Sighting>) -> Result<Self, ScriptError> {
        let is_unedited = work.script.is_none() && work.program.is_none() && work.channels.is_empty();
        let is_start_of_step = scenario.allowed.is_some() && is_unedited;
        let work = work.over(&scenario.start);
        if work.cycle.is_some_and(|cycle| !cycle.is_ordered()) {
            return Err(ScriptError::on_line(1, msg!("check.bad-cycle")));
        }
        if scenario.judges_findings() {
            fetched(&DOCTOR)?;
        }
        let trials = scenario.has_trials().then(|| Trials::new(scenario, &work));
        let knob = work.vo.map(|millivolts| Setting::Vo(Vo::Millivolts(millivolts.into())));
        let (script, module) =
            Script::parse(work.script.as_deref().unwrap_or_default(), scenario.setup.module, knob.as_slice())?;
        scenario.permit(&script)?;

        let study = |recording| {
            fetched(&CAPTURES)?(recording, &work.channels, module).map_err(|cause| ScriptError::on_line(1, cause))
        };
        let capture = work.capture.clone().map(study).transpose()?.map(Rc::new);
        let module = capture.as_ref().map_or(module, |capture| capture.module);
        let (program, sighting) = scenario.program_on_its_board(&work, sighting)?;
        let mut plan = Plan { module, capture, program, ..scenario.setup.clone() };
        let hookup = match work.wires.as_ref().filter(|_| scenario.start.wires.is_some()) {
            Some(wires) => Some(
                (fetched(&FINDER)?.hook_up)(wires, &scenario.board(&work), &mut plan)
                    .map_err(Diagnostic::about_the_board)?,
            ),
            None => None,
        };
        let segment = |role, text: &str| Script::parse(text, module, &[]).map(|(script, _)| (role, Rc::new(script)));
        let instruments =
            [work.glyphs.map(|glyphs| glyphs.upload_script(glyphs.count())), work.cycle.map(|cycle| cycle.script())];
        for text in instruments.iter().flatten() {
            plan.segments.push(segment(Role::Instrument, text)?);
        }
        if !script.statements.is_empty() && !scenario.holds_back(&work) {
            plan.segments.push((Role::Student, Rc::new(script)));
        }
        if !work.hand.is_empty() {
            plan.segments.push(segment(Role::Hand, &work.hand)?);
        }
        let run = plan.run(Observers::new(scenario.conditions.clone()))?;
        let expects_traffic = plan.has_students_host() && !is_start_of_step && work.hand.is_empty();
        let expects_traffic = expects_traffic && hookup.is_none();
        Ok(Self { sighting, ..Self::judged(run, plan, hookup, trials, expects_traffic, scenario.allowed.is_some()) })
    }

    /// A powered module that nothing has been sent to.
    pub fn idle(scenario: &Scenario) -> Self {
        let (module, observers) = (scenario.setup.module, Observers::new(scenario.conditions.clone()));
        Self::judged(
            Run::on(Bench::new(module, observers, Trace::CAP_BYTES)),
            Plan::on(module),
            None,
            None,
            false,
            scenario.allowed.is_some(),
        )
    }

    /// The module as the student has wired it, for while the program cannot run. `None` in a step with no wires to lay.
    pub fn of_wires_alone(scenario: &Scenario, work: &Work) -> Option<Self> {
        scenario.start.wires.as_ref()?;
        let without_program = |work: &Work| Work { program: None, ..work.clone() };
        let bare = Scenario { start: without_program(&scenario.start), ..scenario.clone() };
        Self::new(&bare, &without_program(work)).ok()
    }

    /// This attempt and more statements by hand, without running the rest again.
    pub fn then(&self, statements: &str) -> Result<Self, ScriptError> {
        let (statement, _) = Script::parse(statements, self.plan.module, &[])?;
        let (mut run, mut plan) = (self.run.clone(), self.plan.clone());
        run.go_on(Role::Hand, &statement)?;
        plan.segments.push((Role::Hand, Rc::new(statement)));
        Ok(Self::judged(run, plan, self.hookup.clone(), self.trials.clone(), false, self.is_in_lesson))
    }

    fn judged(
        run: Run<Observers>,
        plan: Plan,
        hookup: Option<Wired>,
        trials: Option<Rc<Trials>>,
        expects_traffic: bool,
        is_in_lesson: bool,
    ) -> Self {
        let judge = run.bench.observers.judge.ended(&plan.module);
        let mut attempt = Self {
            run,
            findings: Vec::new(),
            sighting: None,
            hookup,
            plan,
            conditions: judge.conditions(),
            truths: Vec::new(),
            judge,
            trials,
            margins: OnceCell::new(),
            expects_traffic,
            is_in_lesson,
        };
        attempt.diagnose();
        attempt.truths = attempt.judge.truths(&attempt);
        attempt
    }

    pub(super) fn diagnose(&mut self) {
        let (run, doctor) = (&self.run, &self.run.bench.observers.doctor);
        self.findings = if self.is_in_lesson { doctor.findings_of(run) } else { doctor.findings_so_far(run) };
        self.findings.retain(|finding| self.expects_traffic || finding.code() != Code::NothingSent);
    }

    /// Whether the module has had a pulse on E.
    pub fn has_traffic(&self) -> bool {
        self.run.bench.observers.doctor.has_seen_a_pulse()
    }

    /// Takes the program back to the instant that its power comes on.
    pub fn restart(&mut self) {
        let program = self.plan.program.clone().map(|program| program.lasting(Nanos::ZERO));
        if let Ok(run) = (Plan { program, ..self.plan.clone() }).run(Observers::new(Rc::default())) {
            self.run = run;
            self.expects_traffic = false;
            self.diagnose();
        }
    }

    pub fn capture(&self) -> Option<&Capture> {
        self.plan.capture.as_deref()
    }

    /// The family of the processor that drives the module, if one does.
    pub fn family(&self) -> Option<&'static Family> {
        self.plan.program.as_ref().map(Program::family).or(self.run.host.remote.as_ref().map(Remote::family))
    }

    pub fn has_i2c(&self) -> bool {
        let is_on_board = self.plan.program.as_ref().is_some_and(|program| program.board.backpack().is_some());
        is_on_board || self.run.host.has_backpack() || self.capture().is_some_and(|capture| capture.channels.is_i2c())
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn module(&self) -> &Module {
        &self.plan.module
    }

    /// The trials on other modules. They run when first asked for.
    pub fn margins(&self) -> &[Trial] {
        self.margins.get_or_init(|| margins::trials(&self.plan))
    }

    pub fn holds(&self, condition: usize) -> bool {
        match self.truths[condition] {
            Truth::Known(holds) => holds,
            Truth::OnTrial { negated } => {
                TRIALS.get().is_some_and(|holds| holds(self, self.conditions[condition].unnegated()) != negated)
            }
        }
    }

    /// What the judge had gathered when the run ended.
    pub fn judge(&self) -> &Judge {
        &self.judge
    }

    /// Whether those of `conditions` hold that need no more runs.
    pub(super) fn may_hold(&self, conditions: &[usize]) -> bool {
        conditions.iter().all(|&index| self.is_on_trial(index) || self.holds(index))
    }

    pub(super) fn is_on_trial(&self, condition: usize) -> bool {
        matches!(self.truths[condition], Truth::OnTrial { .. })
    }
}
