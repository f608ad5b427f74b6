//! LCD Tutor: an HD44780 tutorial for the browser, and the `lcd-tutor` command.
//!
//! The library's interface is the two entry points below. What the project promises to keep is
//! its command line, routes and file formats, which `docs/` describes.

// Only the wasm32 build holds every caller, so it is the one that judges what is unused.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, unused_imports))]

mod backpack;
mod bench;
mod chip;
mod classroom;
mod cli;
mod codes;
mod connector;
mod diagram;
mod doctor;
mod export;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod fuzzing;
mod glyph;
mod help;
mod host;
mod i18n;
mod lazy;
mod lesson;
mod mcu;
mod panel;
mod recognise;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod testing;
mod text;
mod time;
#[cfg(target_arch = "wasm32")]
mod ui;
mod words;

pub use cli::main as run_command;
#[cfg(target_arch = "wasm32")]
pub use ui::start as start_page;
