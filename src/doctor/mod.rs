//! Says why a run failed. Each rule in `rules/` watches for one kind of fault as events come, and `search/` then looks
//! for their cause.

mod examination;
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

use crate::bench::{Bench, HostState, Observation, Observer, Run};
use crate::lazy::lazy;
use crate::time::Nanos;
use examination::Examination;
use rules::Ending;

lazy! {
    /// Whatever shows or judges findings must fetch this first. The first lesson does neither.
    pub static DOCTOR in script_instruments: fn() -> Box<dyn Examiner> = || Box::new(Examination::default())
}

/// All that the first download knows of an [`Examination`].
pub trait Examiner: Observer {
    fn findings(&self, ending: &Ending) -> Vec<Finding>;
    /// What is wrong in the text of a script that began at `start`, which the pins cannot show.
    fn proofread(&self, script: &str, start: Nanos) -> Option<Finding>;
    fn has_seen_a_pulse(&self) -> bool;
    fn copy(&self) -> Box<dyn Examiner>;
}

/// Until [`DOCTOR`] has been fetched it sees nothing, and so gives no grounds for an all-clear.
pub struct Doctor(Option<Box<dyn Examiner>>);

impl Default for Doctor {
    fn default() -> Self {
        Self(DOCTOR.get().map(|begin| begin()))
    }
}

impl Clone for Doctor {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|examiner| examiner.copy()))
    }
}

impl Observer for Doctor {
    fn observe(&mut self, seen: &Observation) {
        if let Some(examiner) = &mut self.0 {
            examiner.observe(seen);
        }
    }
}

impl Doctor {
    /// Whether the module has received anything. Until it has, there are no grounds for an all-clear.
    pub fn has_seen_a_pulse(&self) -> bool {
        self.0.as_ref().is_some_and(|examiner| examiner.has_seen_a_pulse())
    }

    /// The root causes, worst first, each with its consequences folded under it. The run is judged as if it were all
    /// that there is, as a lesson's is.
    pub fn findings<O>(&self, bench: &Bench<O>, host: HostState) -> Vec<Finding> {
        self.conclude(bench, host, None)
    }

    /// The same for a run of no set length. While its program is running, what it may yet undo is only a note.
    pub fn findings_so_far<O>(&self, run: &Run<O>) -> Vec<Finding> {
        self.with_source(
            self.conclude(&run.bench, run.host_state(), run.is_program_running().then(|| run.bench.now())),
            run,
        )
    }

    /// The findings of a run that is all that there is, with its program's advice.
    pub fn findings_of<O>(&self, run: &Run<O>) -> Vec<Finding> {
        self.with_source(self.findings(&run.bench, run.host_state()), run)
    }

    fn conclude<O>(&self, bench: &Bench<O>, host: HostState, cut_at: Option<Nanos>) -> Vec<Finding> {
        self.0.as_ref().map(|examiner| examiner.findings(&Ending::of(bench, host, cut_at))).unwrap_or_default()
    }

    /// Adds what only the host's source can tell. A misread number comes first, as all the rest may follow from it.
    fn with_source<O>(&self, mut findings: Vec<Finding>, run: &Run<O>) -> Vec<Finding> {
        if let Some(machine) = &run.machine {
            findings.iter_mut().for_each(|finding| finding.advise(&machine.program));
        }
        if let (Some(examiner), Some(script)) = (&self.0, &run.script_text)
            && let Some(slip) = examiner.proofread(script, run.script_start)
        {
            findings.insert(0, slip);
        }
        findings
    }
}
