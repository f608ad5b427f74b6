//! Help with a real display, for someone who has a multimeter and no analyser. `docs/site.md` describes the page.

mod cells;
mod fault;
mod pictures;
pub mod sketches;
mod solver;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod trial;

pub use cells::{MAX_CELLS, RANDOM_DOTS, UNREADABLE, seen_code};
pub use fault::{pin_name, signals};
pub use pictures::{Cause, PICTURES, Picture};
pub use solver::{Diagnosis, Outcomes, Suspect, THOROUGH_TEXT, Verdict};

/// How the module is joined to its host.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Connection {
    #[default]
    Unknown,
    FourWires,
    EightWires,
    Backpack,
}

impl Connection {
    pub const ALL: [Self; 4] = [Self::Unknown, Self::FourWires, Self::EightWires, Self::Backpack];
}
