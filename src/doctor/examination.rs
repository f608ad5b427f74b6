//! The doctor's work on one run: the rules as it goes, and the search for causes at its end.

use super::log::{Log, Moment};
use super::rules::{Ending, Rule, Rules};
use super::search::search;
use super::{Code, Examiner, Fault, Finding};
use crate::bench::{Happening, HostState, Observation, Observer, Origin};
use crate::chip::Event;
use crate::connector::{HostFault, SourceLine};
use crate::host::script::doubtful_decimals;
use crate::time::Nanos;

#[derive(Clone, Default)]
pub struct Examination {
    rules: Rules,
    log: Log,
    /// Unlike what the rules know, this outlasts a loss of power.
    has_seen_a_pulse: bool,
}

impl Observer for Examination {
    fn observe(&mut self, seen: &Observation) {
        self.has_seen_a_pulse |= matches!(seen.what, Happening::Chip(Event::Strobe(_)));
        self.rules.observe(seen, &mut self.log);
    }
}

impl Examination {
    /// What the rules alone have found.
    pub fn symptoms(&self, ending: &Ending) -> Log {
        let mut log = self.log.clone();
        self.rules.conclude(ending, &mut log);
        if !self.has_seen_a_pulse {
            // This stays a warning, since a run with no traffic has shown nothing to be right.
            let host = if ending.cut_at.is_some() { HostState::StillWorking } else { ending.host };
            let fault = Fault::NothingSent { ran_for: ending.at, powered: ending.screen.state.is_some(), host };
            log.note(fault, Moment::new(ending.at, Origin::Image));
        }
        log
    }
}

impl Examiner for Examination {
    fn findings(&self, ending: &Ending) -> Vec<Finding> {
        let mut log = self.symptoms(ending);
        search(ending, &mut log);
        log.fold()
    }

    fn proofread(&self, script: &str, start: Nanos) -> Option<Finding> {
        let (doubts, mut log) = (doubtful_decimals(script), Log::default());
        let first = doubts.first()?;
        let fault = Fault::Host(HostFault::new(Code::MissingPrefix, first.account()));
        let origin = Origin::Source(SourceLine { file: 0, line: first.line });
        log.note(fault, Moment::new(start, origin)).times(doubts.len() as u32);
        log.fold().pop()
    }

    fn has_seen_a_pulse(&self) -> bool {
        self.has_seen_a_pulse
    }

    fn copy(&self) -> Box<dyn Examiner> {
        Box::new(self.clone())
    }
}
