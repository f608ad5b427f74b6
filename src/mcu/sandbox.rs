//! The way to a compiler that can reach nothing but the files of its job. `static/compiler/` is its other end.
//!
//! The page's compiler answers later. So a job that has no outcome yet is noted, and the build fails for now. Whoever
//! wanted it has the job run, delivers the outcome, and builds again.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use serde::Serialize;

use crate::i18n::{Message, msg};

pub const LONGEST_BUILD_SECONDS: u64 = 20;
/// Enough for every build of a lesson's check, or of one student's marks.
const MOST_KEPT: usize = 256;
const MOST_BYTES_KEPT: usize = 32 << 20;
const WORKING: &str = "compiler.working";

#[derive(Serialize)]
pub struct Job<'a> {
    pub files: BTreeMap<&'a str, &'a str>,
    /// The last one's output is the result.
    pub steps: Vec<Step<'a>>,
}

#[derive(Serialize)]
pub struct Step<'a> {
    /// Each is a tool's name and its arguments.
    pub commands: Vec<Vec<String>>,
    pub output: String,
    /// If given, the compiler keeps the output for as long as these files stay the same.
    pub reads: Option<Vec<&'a str>>,
}

/// What came of running a compiler.
pub struct Output {
    /// `None` if there were errors.
    pub elf: Option<Vec<u8>>,
    pub log: String,
}

/// An error is about the build as a whole, and not about a line.
pub type Outcome = Result<Rc<Output>, Message>;

/// Runs a job, which it is given as JSON, at once.
pub type Runner = Box<dyn FnMut(&str) -> Outcome>;

#[derive(Default)]
struct Sandbox {
    runner: Option<Runner>,
    /// The latest last.
    outcomes: VecDeque<(String, Outcome)>,
    wanted: Vec<String>,
}

thread_local! {
    static SANDBOX: RefCell<Sandbox> = RefCell::default();
}

/// Reads the compiler's reply.
pub fn outcome_of(status: &str, log: String, elf: Option<Vec<u8>>) -> Outcome {
    match status {
        "built" | "failed" => Ok(Rc::new(Output { elf, log })),
        "too-long" => Err(msg!("gcc.too-long", seconds = LONGEST_BUILD_SECONDS)),
        "too-large" => Err(msg!("gcc.too-much-memory")),
        "absent" => Err(msg!("compiler.absent")),
        "building" => Err(msg!("compiler.building")),
        "offline" => Err(msg!("compiler.offline")),
        _ => Err(msg!("compiler.broken")),
    }
}

/// Whether a build failed only because its outcome has still to come.
pub fn is_pending(cause: &Message) -> bool {
    cause.key == WORKING
}

/// Whether a build failed for want of a compiler, which says nothing about the program.
pub fn is_unjudged(cause: &Message) -> bool {
    cause.key.split('.').next() == Some("compiler")
}

/// From now on, every compiled program is built by `runner`.
pub fn use_runner(runner: Runner) {
    SANDBOX.with_borrow_mut(|sandbox| sandbox.runner = Some(runner));
}

#[cfg(not(target_arch = "wasm32"))]
pub fn has_runner() -> bool {
    SANDBOX.with_borrow(|sandbox| sandbox.runner.is_some())
}

pub fn build(job: &Job) -> Outcome {
    let job = serde_json::to_string(job).unwrap_or_default();
    SANDBOX.with_borrow_mut(|sandbox| {
        let known = sandbox.outcomes.iter().position(|(other, _)| *other == job);
        let known = known.and_then(|index| sandbox.outcomes.remove(index)).map(|(_, outcome)| outcome);
        let Some(outcome) = known.or_else(|| Some(sandbox.runner.as_mut()?(&job))) else {
            sandbox.wanted.retain(|other| *other != job);
            sandbox.wanted.push(job);
            return Err(msg!(WORKING));
        };
        sandbox.keep(job, outcome.clone());
        outcome
    })
}

impl Sandbox {
    fn keep(&mut self, job: String, outcome: Outcome) {
        let size = |(job, outcome): &(String, Outcome)| {
            job.len() + outcome.as_ref().map_or(0, |output| output.log.len() + output.elf.as_ref().map_or(0, Vec::len))
        };
        while self.outcomes.len() >= MOST_KEPT || self.outcomes.iter().map(size).sum::<usize>() > MOST_BYTES_KEPT {
            self.outcomes.pop_front();
        }
        self.outcomes.push_back((job, outcome));
    }
}

/// What `work` gives, and the jobs that it wanted and that have no outcome yet.
#[cfg(target_arch = "wasm32")]
pub fn noting_jobs<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    SANDBOX.with_borrow_mut(|sandbox| sandbox.wanted.clear());
    (work(), SANDBOX.with_borrow_mut(|sandbox| std::mem::take(&mut sandbox.wanted)))
}

#[cfg(target_arch = "wasm32")]
pub fn deliver(job: String, outcome: Outcome) {
    SANDBOX.with_borrow_mut(|sandbox| sandbox.keep(job, outcome));
}

/// Lets the jobs that found no compiler be tried again.
#[cfg(target_arch = "wasm32")]
pub fn forget_unjudged() {
    let is_judged = |(_, outcome): &(String, Outcome)| !outcome.as_ref().is_err_and(is_unjudged);
    SANDBOX.with_borrow_mut(|sandbox| sandbox.outcomes.retain(is_judged));
}
