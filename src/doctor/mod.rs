//! Says why a run failed. Each rule in `rules/` watches for one kind of fault as events come, and `search/` then looks
//! for their cause.

mod fault;
mod finding;
mod log;
pub mod margins;
mod rules;
mod search;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use fault::{Entry, Fault, Replacement, Slip, Stuck, Swap};
pub use finding::Finding;

pub use crate::codes::{Code, Severity};

use crate::bench::{Bench, Happening, HostState, Observation, Observer, Origin, Run};
use crate::chip::Event;
use crate::lazy::lazy;
use crate::time::Nanos;
use log::{Log, Moment};
use rules::{Ending, Rule, Rules};

lazy! {
    /// Work by hand has no wires to suspect, so the first lesson does without it.
    pub static SEARCH in script_instruments: fn(&Ending, &mut Log) = search::search
}

#[derive(Clone, Default)]
pub struct Doctor {
    rules: Rules,
    log: Log,
    /// Unlike what the rules know, this outlasts a loss of power.
    has_seen_a_pulse: bool,
}

impl Observer for Doctor {
    fn observe(&mut self, seen: &Observation) {
        self.has_seen_a_pulse |= matches!(seen.what, Happening::Chip(Event::Strobe(_)));
        self.rules.observe(seen, &mut self.log);
    }
}

impl Doctor {
    /// Whether the module has received anything. Until it has, there are no grounds for an all-clear.
    pub fn has_seen_a_pulse(&self) -> bool {
        self.has_seen_a_pulse
    }

    /// The root causes, worst first, each with its consequences folded under it. The run is judged as if it were all
    /// that there is, as a lesson's is.
    pub fn findings<O>(&self, bench: &Bench<O>, host: HostState) -> Vec<Finding> {
        self.conclude(bench, host, None)
    }

    /// The same for a run of no set length. While its program is running, what it may yet undo is only a note.
    pub fn findings_so_far<O>(&self, run: &Run<O>) -> Vec<Finding> {
        advised(self.conclude(&run.bench, run.host_state(), run.is_program_running().then(|| run.bench.now())), run)
    }

    /// The findings of a run that is all that there is, with its program's advice.
    pub fn findings_of<O>(&self, run: &Run<O>) -> Vec<Finding> {
        advised(self.findings(&run.bench, run.host_state()), run)
    }

    fn conclude<O>(&self, bench: &Bench<O>, host: HostState, cut_at: Option<Nanos>) -> Vec<Finding> {
        let ending = Ending::of(bench, host, cut_at);
        let mut log = self.symptoms(&ending);
        if let Some(search) = SEARCH.get() {
            search(&ending, &mut log);
        }
        log.fold()
    }

    /// What the rules alone have found.
    fn symptoms(&self, ending: &Ending) -> Log {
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

fn advised<O>(mut findings: Vec<Finding>, run: &Run<O>) -> Vec<Finding> {
    if let Some(machine) = &run.machine {
        findings.iter_mut().for_each(|finding| finding.advise(&machine.program));
    }
    findings
}
