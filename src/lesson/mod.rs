//! Lessons as data: their files, their goals, and a student's work and progress.
//! `docs/lessons.md` describes the files.

mod attempt;
pub mod bundle;
mod call_stack;
mod check;
mod condition;
mod condition_syntax;
mod continuing;
pub mod course;
mod debugging;
mod expand;
mod file;
mod files;
mod firmware;
pub mod folder;
mod history;
mod hookup;
pub mod json;
pub mod judge;
pub mod link;
mod load;
mod longhand;
mod outline;
pub mod probe;
pub mod progress;
mod prose;
pub mod rich;
mod scenario;
mod settings;
pub mod sight;
pub mod store;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod trials;
mod typing_place;
mod work;
mod written;

use std::rc::Rc;

pub use attempt::{Attempt, CAPTURES, FINDER, PROCESSORS};
pub use call_stack::Frame as CallFrame;
pub use check::{check, unchecked};
pub use condition::{Bound, Condition, Evidence, Flag, Inputs, Traffic};
pub use continuing::Beginning;
pub use debugging::{Step as DebugStep, Stops};
pub use file::{Instrument, QuestionKind};
pub use files::Opened;
pub use history::History;
pub use hookup::{Hookup, MODULE_PINS, Terminal};
pub use load::{Problem, Source, is_id};
pub use longhand::longhand;
pub use outline::Outline;
pub use probe::PROBE;
pub use prose::{Prose, StepProse};
pub use scenario::Scenario;
pub use trials::TRIALS;
pub use typing_place::TypingPlace;
pub use work::Work;

use self::progress::Revision;
use crate::chip::Pin;
use crate::i18n::Message;
use crate::mcu::Family;

#[derive(Debug)]
pub struct Lesson {
    pub outline: Rc<Outline>,
    /// The files that it was read from, unless it was compiled in.
    pub source: Option<Source>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub id: String,
    /// Where the step starts in `lesson.toml`.
    line: u32,
    pub instruments: Vec<Instrument>,
    /// The switches that the student can move.
    pub switches: Vec<Pin>,
    pub scenario: Rc<Scenario>,
    /// `None` unless the step continues the one before.
    pub beginning: Option<Beginning>,
    pub question: Option<Question>,
    /// As indices into the scenario's conditions.
    goals: Vec<usize>,
    /// The goals of each earlier revision, the oldest first.
    former_goals: Vec<Rc<[Condition]>>,
    mistakes: Vec<Mistake>,
    pub solution: Work,
}

#[derive(Clone, Debug)]
pub struct Question {
    pub kind: QuestionKind,
    pub options: Vec<String>,
    pub answer: String,
    /// The option that was right before this became a probe question. Work that chose it still passes.
    formerly: Option<String>,
}

impl Question {
    fn was_answered_by(&self, work: &Work) -> bool {
        self.formerly.is_some() && work.answer == self.formerly
    }

    fn is_answered_by(&self, attempt: &Attempt, work: &Work) -> bool {
        if self.kind != QuestionKind::Probe {
            return work.answer.as_ref() == Some(&self.answer);
        }
        self.was_answered_by(work) || PROBE.get().is_some_and(|is_found| is_found(self, attempt, work))
    }
}

#[derive(Clone, Debug)]
struct Mistake {
    id: String,
    line: u32,
    /// As indices into the scenario's conditions; all must hold.
    when: Vec<usize>,
    example: Work,
}

/// How some work fares against a step.
#[derive(Debug, PartialEq, Eq)]
pub struct Assessment<'a> {
    /// `None` when the step asks no question.
    pub answered: Option<bool>,
    pub goals: Vec<(&'a Condition, bool)>,
    /// The id of the first known mistake that the work shows.
    pub mistake: Option<&'a str>,
}

impl Assessment<'_> {
    pub fn passed(&self) -> bool {
        self.answered != Some(false) && self.goals.iter().all(|&(_, met)| met)
    }
}

impl std::ops::Deref for Lesson {
    type Target = Outline;
    fn deref(&self) -> &Outline {
        &self.outline
    }
}

impl Step {
    pub fn assess(&self, attempt: &Attempt, work: &Work) -> Assessment<'_> {
        let answered = self.question.as_ref().map(|question| question.is_answered_by(attempt, work));
        // Work that fails in the same way on every module does not work on every module.
        let works = attempt.may_hold(&self.goals);
        let is_met = |index| (works || !attempt.is_on_trial(index)) && attempt.holds(index);
        let goals = self.goals.iter().map(|&index| (&self.scenario.conditions[index], is_met(index))).collect();
        let mut assessment = Assessment { answered, goals, mistake: None };
        if !assessment.passed() {
            let made = self.mistakes.iter().find(|mistake| {
                attempt.may_hold(&mistake.when) && mistake.when.iter().all(|&index| attempt.holds(index))
            });
            assessment.mistake = made.map(|mistake| mistake.id.as_str());
        }
        assessment
    }

    /// The first goal that the attempt misses, and its place among the scenario's conditions.
    pub fn first_missed(&self, attempt: &Attempt) -> Option<(&Condition, usize)> {
        let missed = |is_on_trial| {
            self.goals.iter().find(|&&index| attempt.is_on_trial(index) == is_on_trial && !attempt.holds(index))
        };
        missed(false).or_else(|| missed(true)).map(|&index| (&self.scenario.conditions[index], index))
    }

    /// Whether the switches are still being set for a first pulse, in a step that is not about their levels.
    pub fn awaits_a_pulse(&self, attempt: &Attempt) -> bool {
        self.instruments.contains(&Instrument::Switches)
            && attempt.judge().last_transfer.is_none()
            && !matches!(self.first_missed(attempt), Some((Condition::Pin(..) | Condition::DataPins(_), _)))
    }

    pub fn revision(&self) -> Revision {
        Revision::after(self.former_goals.len())
    }

    pub fn probe_question(&self) -> Option<&Question> {
        self.question.as_ref().filter(|question| question.kind == QuestionKind::Probe)
    }

    /// Whether there is a fault that the student has yet to find with the probe.
    pub fn hides_its_fault(&self, attempt: &Attempt, work: &Work) -> bool {
        self.probe_question().is_some_and(|question| !question.is_answered_by(attempt, work))
    }

    /// Whether a question is open: no option has been chosen, or the probe has yet to find the fault.
    pub fn is_asking(&self, attempt: &Attempt, work: &Work) -> bool {
        self.question.is_some() && work.answer.is_none() || self.hides_its_fault(attempt, work)
    }

    /// Whether a question has yet to be answered rightly.
    pub fn is_unsolved(&self, attempt: &Attempt, work: &Work) -> bool {
        self.question.as_ref().is_some_and(|question| !question.is_answered_by(attempt, work))
    }

    /// The doctor keeps silent while a question is open.
    pub fn doctor_speaks(&self, attempt: &Attempt, work: &Work) -> bool {
        self.instruments.contains(&Instrument::Doctor) && !self.is_asking(attempt, work)
    }

    /// The solution's source with its includes written out, its board and its program, if the step has a PIC.
    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn solved_program(&self) -> Option<(String, crate::mcu::BoardChoice, crate::mcu::Program)> {
        let (program, work) = (self.scenario.program(&self.solution).ok()??, self.solution.over(&self.scenario.start));
        let is_include = |line: &str| line.to_lowercase().contains("include");
        let inlined = |line: &str| {
            let file = work.includes.iter().find(|(name, _)| is_include(line) && line.contains(*name));
            file.map(|(_, text)| text.clone())
        };
        let source = work.program?.lines().map(|line| inlined(line).unwrap_or_else(|| line.into()) + "\n").collect();
        Some((source, work.board.unwrap_or_default(), program))
    }

    /// Work that makes each known mistake.
    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub fn examples(&self) -> impl Iterator<Item = &Work> {
        self.mistakes.iter().map(|mistake| &mistake.example)
    }

    /// Whether `work`, run afresh, completes the step. An error says why that cannot be told.
    pub fn is_passed_by(&self, work: &Work) -> Result<bool, Message> {
        match Attempt::new(&self.scenario, work) {
            Ok(attempt) => Ok(self.assess(&attempt, work).passed()),
            Err(error) if error.is_unjudged() => Err(error.cause),
            Err(_) => Ok(false),
        }
    }

    /// The same, for work that was passed under `revision`: the goals of that time will do.
    pub fn is_passed_under(&self, revision: Revision, work: &Work) -> Result<bool, Message> {
        let Some(conditions) = self.former_goals.get(revision.changes()).cloned() else {
            return self.is_passed_by(work);
        };
        let scenario = Scenario { conditions, ..Scenario::clone(&self.scenario) };
        let passed = Attempt::new(&scenario, work).is_ok_and(|attempt| {
            self.question.as_ref().is_none_or(|question| question.is_answered_by(&attempt, work))
                && (0..scenario.conditions.len()).all(|index| attempt.holds(index))
        });
        if passed { Ok(true) } else { self.is_passed_by(work) }
    }

    pub fn needs_compiler(&self) -> bool {
        let start = &self.scenario.start;
        start.program.as_ref().is_some_and(|text| Family::compiling(start.main_name(), text).is_some())
    }
}
