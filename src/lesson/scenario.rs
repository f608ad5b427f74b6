//! What a step or a page sets up before the student does anything.

use std::rc::Rc;

use super::attempt::{CAPTURES, FINDER, PROCESSORS, fetched};
use super::{Condition, Evidence, TRIALS, Work};
use crate::bench::{Plan, Role};
use crate::chip::{BusWidth, Spec};
use crate::doctor::DOCTOR;
use crate::glyph::Artwork;
use crate::host::script::{Script, ScriptError, Statement};
use crate::i18n::msg;
use crate::lazy::Download;
use crate::mcu::finder::Sighting;
use crate::mcu::{BoardChoice, Diagnostic, Listed, Program, SourceFile};
use crate::panel::{Geometry, Module, Setting};
use crate::time::Nanos;

#[derive(Clone, Debug, Default)]
pub struct Scenario {
    /// The module, and the hidden scripts that prepare it.
    pub setup: Plan,
    pub start: Work,
    /// The statements about the module that the student may use; `None` allows all.
    pub allowed: Option<Vec<String>>,
    /// The script does not run until the student has answered.
    pub waits_for_answer: bool,
    pub conditions: Rc<[Condition]>,
    /// How long a program runs before it is judged; by default, the usual time.
    pub duration: Option<Nanos>,
}

impl Scenario {
    /// A bench with no task, whose editor starts with `script`.
    pub fn free(script: &str) -> Self {
        Self { start: Work { script: Some(script.into()), ..Work::default() }, ..Self::default() }
    }

    /// A figure in a lesson's text: `script` on a module that is already started.
    pub fn figure(script: &str) -> Self {
        let module = Script::parse(script, Module::default(), &[]).map(|(_, module)| module).unwrap_or_default();
        Self { setup: Plan::started(module, BusWidth::Eight), ..Self::free(script) }
    }

    /// A started chip for the edge editor, with a letter to be read at its counter.
    pub fn for_cycle(spec: Spec) -> Self {
        let mut setup = Plan::started(Module { spec, ..Module::default() }, BusWidth::Eight);
        let letter = Script::parse("print \"R\"\ncmd 0x80", setup.module, &[]).unwrap_or_default().0;
        setup.segments.push((Role::Setup, Rc::new(letter)));
        Self { setup, ..Self::default() }
    }

    /// A module whose glass and mode suit the studio's font.
    pub fn for_artwork(artwork: &Artwork) -> Self {
        let function = artwork.function();
        let geometry = Geometry::ALL
            .into_iter()
            .find(|glass| (glass.columns, glass.rows, glass.lines) == (16, function.lines.count(), function.lines));
        let module = Module::default().with(geometry.map(Setting::Panel));
        Self { setup: Plan::started_in(module, function), ..Self::default() }
    }

    pub fn board(&self, work: &Work) -> BoardChoice {
        // A lesson's board is part of its task.
        let own = work.board.as_ref().filter(|_| self.allowed.is_none());
        own.or(self.start.board.as_ref()).cloned().unwrap_or_default()
    }

    /// The program of some work, if it has one.
    pub fn program(&self, work: &Work) -> Result<Option<Program>, ScriptError> {
        let (whole, board) = (work.over(&self.start), self.board(work));
        let Some(text) = &whole.program else { return Ok(None) };
        let folder = Listed(whole.includes.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect());
        // A lesson judges what the student wrote.
        let program = match whole.firmware.as_ref().filter(|_| self.allowed.is_none()) {
            Some(firmware) => (fetched(&FINDER)?.load)(firmware, &whole, &board)?,
            None => fetched(&PROCESSORS)?(SourceFile::new(whole.main_name(), text), &folder, &board)?,
        };
        let duration = if self.holds_back(work) { Nanos::ZERO } else { self.duration.unwrap_or(program.duration) };
        Ok(Some(program.lasting(duration)))
    }

    /// Whether the wiring is whichever the program turns out to drive. In a lesson it never is.
    pub fn finds_the_board(&self, work: &Work) -> bool {
        self.allowed.is_none() && !self.board(work).has_wiring()
    }

    /// The pins that the work's program drives a display on.
    pub fn survey(&self, work: &Work) -> Option<Sighting> {
        Some((FINDER.get()?.survey)(&self.program(work).ok()??))
    }

    /// A survey is made only if the board has to be found and there is no `sighting` to go by.
    pub(super) fn program_on_its_board(
        &self,
        work: &Work,
        sighting: Option<Sighting>,
    ) -> Result<(Option<Program>, Option<Sighting>), ScriptError> {
        let Some(program) = self.program(work)? else { return Ok((None, None)) };
        let sighting = sighting.filter(|sighting| sighting.suits(&program.board));
        if !self.finds_the_board(work) {
            return Ok((Some(program), sighting));
        }
        let finder = fetched(&FINDER)?;
        let sighting = sighting.unwrap_or_else(|| (finder.survey)(&program));
        let fitted = (finder.fit)(program, &self.board(work), sighting);
        Ok((Some(fitted.map_err(Diagnostic::about_the_board)?), Some(sighting)))
    }

    /// Whether a goal or a known mistake depends on what the doctor finds.
    pub(super) fn judges_findings(&self) -> bool {
        use Condition::{EveryBoard, EveryModule, Finding, InLimits, NoFinding, Quiet};
        let asks_doctor = |condition: &Condition| {
            matches!(condition.innermost(), Finding(_) | NoFinding(_) | Quiet | InLimits | EveryBoard | EveryModule)
        };
        self.conditions.iter().any(asks_doctor)
    }

    pub(super) fn has_trials(&self) -> bool {
        self.conditions.iter().any(|condition| matches!(condition.evidence(), Evidence::Code | Evidence::Trials))
    }

    /// The downloads that running `work` here needs.
    pub fn needs(&self, work: &Work) -> Vec<&'static dyn Download> {
        let text = work.program.as_ref().or(self.start.program.as_ref());
        let program = text.map(|_| &PROCESSORS as _);
        let finder = text.map(|_| &FINDER as _);
        let name = work.main_file.as_ref().or(self.start.main_file.as_ref()).map_or("", String::as_str);
        let toolchain = text.map(|text| Program::family_of(name, text, &self.board(work)).download());
        let capture = self.start.capture.as_ref().map(|_| &CAPTURES as _);
        let trials = self.has_trials().then_some(&TRIALS as _);
        let doctor = self.judges_findings().then_some(&DOCTOR as _);
        [program, finder, toolchain, capture, trials, doctor].into_iter().flatten().collect()
    }

    /// Whether the script is still waiting for the student's prediction.
    pub fn holds_back(&self, work: &Work) -> bool {
        self.waits_for_answer && work.answer.is_none()
    }

    pub(super) fn permit(&self, script: &Script) -> Result<(), ScriptError> {
        let settings = script.settings.iter().map(|&(line, setting)| (line, setting.name()));
        let power = script.statements.iter().filter(|(_, statement)| matches!(statement, Statement::Power(_)));
        let mut used = settings.chain(power.map(|&(line, _)| (line, "power")));
        match used.find(|(_, name)| self.allowed.as_ref().is_some_and(|allowed| !allowed.iter().any(|one| one == name)))
        {
            Some((line, name)) => Err(ScriptError::on_line(line, msg!("script.fixed-module", name = name))),
            None => Ok(()),
        }
    }
}
