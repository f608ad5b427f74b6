//! The hosts that are not processors: scripts, switches, captures and a PC's console.

pub mod capture;
pub mod console;
pub mod script;
mod switches;
mod through_wires;
mod wiring;

pub use switches::Action;
pub use wiring::{Bridge, Link, Wiring};
