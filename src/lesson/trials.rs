//! The conditions that need more than the run itself: the student's code, or further runs of it.

use std::cell::OnceCell;
use std::rc::Rc;

use super::attempt::PROCESSORS;
use super::written::{self, Use};
use super::{Attempt, Condition, Inputs, Scenario, Work};
use crate::bench::Plan;
use crate::doctor::{Doctor, Severity, margins};
use crate::i18n::{Message, msg};
use crate::lazy::lazy;
use crate::mcu::Server;
use crate::panel::Screen;

lazy! {
    /// Decides the conditions whose evidence is the code, or further runs.
    pub static TRIALS in script_instruments: fn(&Attempt, &Condition) -> bool = holds
}

/// What an attempt was made from, and the runs on other inputs that have been made of it.
pub struct Trials {
    scenario: Scenario,
    /// With what it leaves alone taken from the start.
    work: Work,
    /// One for each condition. Conditions with the same inputs share the first one's.
    reruns: Vec<OnceCell<Result<Attempt, Message>>>,
}

impl Trials {
    pub fn new(scenario: &Scenario, work: &Work) -> Rc<Self> {
        let reruns = scenario.conditions.iter().map(|_| OnceCell::new()).collect();
        Rc::new(Self { scenario: scenario.clone(), work: work.clone(), reruns })
    }

    fn run_again(&self, inputs: &Inputs, conditions: Rc<[Condition]>) -> Result<Attempt, Message> {
        let (mut scenario, mut work) = (Scenario { conditions, ..self.scenario.clone() }, self.work.clone());
        for (old, new) in &inputs.swaps {
            work = written::swapped(&work, old, new).ok_or_else(|| msg!("difference.words-gone", words = old))?;
        }
        if let Some(board) = &mut scenario.start.board {
            inputs.levels.iter().for_each(|levels| board.inputs.clone_from(levels));
            inputs.typed.iter().for_each(|typed| board.serial.clone_from(typed));
        }
        Attempt::new(&scenario, &work).map_err(|error| error.message())
    }
}

impl Attempt {
    /// The run on other inputs, made when first asked for, and the place of `wanted` among its conditions.
    pub fn rerun(&self, inputs: &Inputs, wanted: &Condition) -> Option<Result<(&Self, usize), &Message>> {
        let trials = self.trials.as_ref()?;
        let sharing = self.conditions.iter().enumerate().filter_map(|(index, condition)| match condition.unnegated() {
            Condition::Given(given, inner) if given == inputs => Some((index, &**inner)),
            _ => None,
        });
        let (first, _) = sharing.clone().next()?;
        let place = sharing.clone().position(|(_, inner)| inner == wanted)?;
        let run = || trials.run_again(inputs, sharing.map(|(_, inner)| inner.clone()).collect());
        Some(trials.reruns[first].get_or_init(run).as_ref().map(|attempt| (attempt, place)))
    }

    /// Where the code has what `condition` withholds.
    pub fn withheld(&self, condition: &Condition) -> Option<Use> {
        let Trials { scenario, work, .. } = self.trials.as_deref()?;
        match condition {
            Condition::Without(names) => written::first_of_names(work, &scenario.start, names),
            Condition::Unquoted(codes) => written::first_quoted(work, &scenario.start, codes, self.module().spec.rom),
            Condition::InHex => written::first_not_in_hex(work, &scenario.start),
            _ => None,
        }
    }

    /// The first board with a server on which the program, assembled for it, leaves another picture or has an error.
    pub fn failing_board(&self) -> Option<&'static str> {
        let picture = |screen: Screen| (screen.rows(), screen.state.map(|state| state.cgram));
        let works_on = |board: &'static str| {
            let program = self.plan().program.as_ref().and_then(|program| program.moved_to(board, *PROCESSORS.get()?));
            let run = program
                .and_then(|program| Plan { program: Some(program), ..self.plan().clone() }.run(Doctor::default()).ok());
            run.is_some_and(|run| {
                let findings = run.bench.observers.findings(&run.bench, run.host_state());
                picture(run.bench.screen()) == picture(self.run.bench.screen())
                    && findings.iter().all(|finding| finding.severity() < Severity::Error)
            })
        };
        Server::boards().find(|&board| !works_on(board))
    }
}

fn holds(attempt: &Attempt, condition: &Condition) -> bool {
    match condition {
        Condition::EveryBoard => attempt.failing_board().is_none(),
        Condition::EveryModule => attempt.margins().iter().all(|trial| trial.verdict == margins::Verdict::Same),
        Condition::Given(inputs, inner) => {
            matches!(attempt.rerun(inputs, inner), Some(Ok((rerun, place))) if rerun.holds(place))
        }
        Condition::Keeps(words) => {
            attempt.trials.as_ref().is_some_and(|trials| written::swapped(&trials.work, words, words).is_some())
        }
        _ => attempt.withheld(condition).is_none(),
    }
}
