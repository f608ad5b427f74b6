//! Everything that a student can change on a bench. It is what gets saved, shared and marked.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::firmware::Firmware;
use crate::bench::Cycle;
use crate::glyph::GlyphSet;
use crate::host::capture::Recording;
use crate::host::script::tokens;
use crate::mcu::BoardChoice;

/// A field that is `None` is as the step had it at first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Work {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub script: Option<String>,
    /// What was done by hand after the script, one statement for each action.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub hand: String,
    /// The contrast knob, in millivolts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vo: Option<i16>,
    /// The id of the option chosen, or the pins that are marked as faulty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<String>,
    /// What was measured with the probe, the latest last. See [`super::probe::Measurement`].
    #[serde(skip_serializing_if = "String::is_empty")]
    pub measured: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycle: Option<Cycle>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub glyphs: Option<GlyphSet>,
    /// The source of the main file, when the host is a processor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    /// The main file's name, when it came from the student's own computer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub main_file: Option<String>,
    /// The program's other files, by name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub includes: BTreeMap<String, String>,
    /// A program that was built elsewhere. It runs in place of the files, which are then only its sources.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub firmware: Option<Firmware>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub board: Option<BoardChoice>,
    /// All sixteen of the module's wires, where the student lays them. See [`super::Hookup`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wires: Option<String>,
    /// It stays in the user's own file, and is neither saved nor shared.
    #[serde(skip)]
    pub capture: Option<Rc<Recording>>,
    /// The user's choice of the capture's channels.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub channels: String,
}

impl Work {
    /// What the main file of a program is called, unless it has a name of its own.
    pub const MAIN_FILE: &str = "main.asm";

    /// The new script runs from power-on, so what was done by hand after the old one is gone.
    /// The knob stays, unless the script sets Vo itself.
    pub fn set_script(&mut self, script: String) {
        if script.lines().any(|line| tokens(line).next().is_some_and(|first| first.text.eq_ignore_ascii_case("vo"))) {
            self.vo = None;
        }
        self.script = Some(script);
        self.hand.clear();
    }

    /// This work, with what it leaves alone taken from `start`.
    #[must_use]
    pub fn over(&self, start: &Self) -> Self {
        let mut includes = start.includes.clone();
        includes.extend(self.includes.clone());
        Self {
            script: self.script.clone().or_else(|| start.script.clone()),
            cycle: self.cycle.or(start.cycle),
            glyphs: self.glyphs.or(start.glyphs),
            program: self.program.clone().or_else(|| start.program.clone()),
            main_file: self.main_file.clone().or_else(|| start.main_file.clone()),
            includes,
            wires: self.wires.clone().or_else(|| start.wires.clone()),
            board: self.board.clone().or_else(|| start.board.clone()),
            capture: self.capture.clone().or_else(|| start.capture.clone()),
            channels: if self.channels.is_empty() { &start.channels } else { &self.channels }.clone(),
            ..self.clone()
        }
    }
}
