//! A class's results: progress files, marks, and packages for a learning platform.

pub mod handed;
pub mod marks;
pub mod package;
mod progress_file;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod revision_tests;
pub mod scorm;
pub mod suspend;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
pub mod unsent;

pub use progress_file::ProgressFile;

use crate::lesson::Outline;
use crate::lesson::progress::Record;
use crate::lesson::store::Store;

/// How far a student has got through some steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub steps: u32,
    pub passed: u32,
    /// Of those passed, how many came after seeing the solution.
    pub helped: u32,
}

impl Tally {
    pub fn of<'a>(records: impl IntoIterator<Item = &'a Record>) -> Self {
        let one = |record: &Record| {
            let passed = record.passed.is_some();
            Self { steps: 1, passed: passed.into(), helped: (passed && record.solution_seen).into() }
        };
        records.into_iter().map(one).sum()
    }

    pub fn saved(store: &Store, lesson: &Outline) -> Self {
        Self::of(&store.records(lesson))
    }

    pub fn is_complete(self) -> bool {
        self.steps > 0 && self.passed == self.steps
    }

    /// From 0 to 100, rounded down. A step passed after seeing its solution counts half.
    pub fn score(self) -> u32 {
        (100 * self.passed - 50 * self.helped).checked_div(self.steps).unwrap_or(0)
    }
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |sum, one| Self {
            steps: sum.steps + one.steps,
            passed: sum.passed + one.passed,
            helped: sum.helped + one.helped,
        })
    }
}
