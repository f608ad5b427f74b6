//! The ATmega328P, as an Arduino Uno has it.

mod advice;
mod core;
mod firmware;
mod identify;
mod pins;
mod sketch;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod toolchain;

use super::family::{Compiled, Family, Part, ReadyBoard, Toolchain};
use super::image::ImageFormat;
use crate::lazy::lazy;

lazy!(static TOOLCHAIN in avr: &'static dyn Toolchain = &toolchain::AvrToolchain);

static PART: Part = Part {
    family: &FAMILY,
    name: "ATmega328P",
    ports: pins::PORTS,
    analogue_pins: [0, 0, 0x3F, 0, 0],
    has_serial_port: true,
    i2c_pins: Some([pins::SDA, pins::SCL]),
};

pub static FAMILY: Family = Family {
    lesson_prefix: "arduino-",
    maker_prefix: "",
    pin_prefix: 'P',
    pin_labels: &pins::LABELS,
    clocks_per_cycle: 1,
    parts: || vec![PART],
    find_part: |name| {
        let name = name.to_ascii_lowercase();
        matches!(name.trim_start_matches("at").trim_start_matches("mega"), "328" | "328p").then_some(PART)
    },
    boards: &[ReadyBoard {
        name: "uno",
        title: "board.uno",
        part: "ATmega328P",
        clock: "16MHz",
        wiring: "RS=12,RW=GND,E=11,DB4-7=5-2",
        has_module: false,
    }],
    keywords: "",
    compiled: Some(Compiled {
        main_file: |text| if text.contains(" main(") && !text.contains("setup") { "main.c" } else { "sketch.ino" },
        endings: &["ino", "pde"],
        claims,
        elf_machine: 83,
    }),
    image_format: ImageFormat::IntelHex,
    server: None,
    toolchain: &TOOLCHAIN,
};

/// Whether a text is plainly a sketch, or C for an AVR.
fn claims(text: &str) -> bool {
    let code =
        || text.lines().map(str::trim_start).filter(|line| !line.starts_with([';', '*']) && !line.starts_with("//"));
    let has = |start: &str, words: &[&str]| {
        code().any(|line| line.starts_with(start) && words.iter().any(|word| line.contains(word)))
    };
    let is_for_pic = has("#", &["xc.h", "htc.h", "<16", "<18", "#fuses"]) && !has("#", &["avr/"]);
    let is_sketch = has("#include", &["Arduino.h", "LiquidCrystal", "Wire.h"])
        || has("void", &[" setup", " loop"]) && !has("", &[" main("]);
    let is_plain_c =
        has("", &["main(", "main (", "void "]) && (has("#", &["avr/", "util/delay", "F_CPU"]) || has("DDR", &["="]));
    !is_for_pic && (is_sketch || is_plain_c)
}
