//! Puts the lower layers' typed facts into words, for the page and the command line alike.

pub mod difference;
pub mod finding;
pub mod goal;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod goal_tests;
pub mod manual;
pub mod margins;
pub mod probe;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod spanish_tests;
pub mod transfer;

/// How many claims `locales/myth.toml` corrects.
pub const MYTHS: usize = 24;
