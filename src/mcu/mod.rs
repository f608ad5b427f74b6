//! Microcontrollers as hosts. Each family has a folder and an entry in [`FAMILIES`]; the rest serves them all.

mod advice;
pub mod asm;
mod avr;
mod board;
mod board_choice;
mod comments;
mod debug_info;
pub mod elf;
mod family;
pub mod finder;
pub mod foreign;
mod hc11;
mod hex;
mod image;
mod pic16;
mod pins;
mod ports;
mod processor;
mod program;
mod s19;
pub mod sandbox;
mod server;
mod terminal;
mod waiting;
mod wiring;

pub use asm::sources::{Folder, Listed, SOURCE_LIMIT, SourceFile, base_name};
pub use board::{Board, Input, Lead, Leads};
pub use board_choice::BoardChoice;
pub use debug_info::Global;
pub use family::{Family, Part, Symptom, is_compiled_file, is_keyword, is_source};
pub use image::{Diagnostic, Image, is_image};
pub use pins::PortPin;
pub use processor::{Processor, RegisterValue};
pub use program::{Assemble, AssembleListed, Program};
pub use server::{Remote, Server};

/// The first is taken for a program that gives no sign of its family.
pub static FAMILIES: [&Family; 3] = [&pic16::FAMILY, &hc11::FAMILY, &avr::FAMILY];
