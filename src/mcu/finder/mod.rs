//! Finds how a program expects the module to be wired.
//!
//! The program is run with a probe on every pin and no module. Each pin is then tried as E, and the others are given
//! the roles under which the traffic makes most sense. Failing that, a backpack is tried where the program called one.

mod backpack;
mod data_lines;
mod fitting;
mod odds;
mod probe;
mod recording;
mod search;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod traffic;
mod usual_start;

pub use fitting::{assumptions, fit};

use super::{Leads, Program};
use crate::time::Nanos;

/// What was seen of a program's display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sighting {
    /// `None` if the program was not seen to drive one.
    pub leads: Option<Leads>,
    first_text: Option<Nanos>,
}

/// The wiring of the program's own board is taken wherever it makes as much sense as any other.
pub fn survey(program: &Program) -> Sighting {
    let recording = probe::record(program, false);
    if let Some(sighting) = usual_start::find(&recording) {
        return sighting;
    }
    let first = search::best_wiring(&recording, &program.board);
    if first.first_text.is_some() {
        return first;
    } else if let Some(sighting) = backpack::find(program, &recording).filter(|_| first.leads.is_none()) {
        return sighting;
    }
    // A program that has sent no text may be waiting for a pin that its real board pulls up.
    let pulled_up = search::best_wiring(&probe::record(program, true), &program.board);
    let is_better = pulled_up.first_text.is_some() || first.leads.is_none();
    // Its time does not hold for the inputs as they are.
    if is_better { Sighting { first_text: None, ..pulled_up } } else { first }
}
