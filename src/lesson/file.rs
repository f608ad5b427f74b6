//! The schema of `lesson.toml`, once `expand` has written out its shorthand.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::Work;
use crate::bench::Cycle;
use crate::glyph::GlyphSet;
use crate::mcu::BoardChoice;

/// The newest format. Format 1 is the same without the shorthand, the probe, revisions and some conditions.
pub const FORMAT: u32 = 2;

/// Read first, so that a newer file is told apart from a broken one.
#[derive(Deserialize)]
pub struct Version {
    pub format: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LessonFile {
    /// The version of this schema.
    #[serde(rename = "format")]
    _format: u32,
    /// The lesson's place in the course.
    #[serde(default)]
    pub order: u32,
    /// How long it takes a new student.
    pub minutes: u32,
    /// The languages whose prose must be there; by default, whichever are.
    #[serde(default)]
    pub languages: Vec<Spanned<String>>,
    /// The codes of the findings that link to this lesson.
    #[serde(default)]
    pub explains: Vec<Spanned<String>>,
    /// The steps, in order.
    pub step: Vec<StepFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StepFile {
    /// Names the step in routes, in the prose and in saved progress.
    pub id: Spanned<String>,
    /// What is shown besides the module.
    #[serde(default)]
    pub instruments: Vec<Instrument>,
    /// The switches that can be moved; by default, all.
    #[serde(default)]
    pub switches: Vec<Spanned<String>>,
    /// Starts the module correctly, with the display on, before `setup` runs.
    pub start: Option<Start>,
    /// A hidden script that runs before the student's turn.
    pub setup: Option<Spanned<String>>,
    /// What the editor holds at first.
    pub script: Option<Spanned<String>>,
    /// The editor holds instead the script with which the student passed the step before, if there is one.
    #[serde(default)]
    pub continues: bool,
    /// What the edge editor holds at first.
    pub cycle: Option<Cycle>,
    /// What the glyph studio holds at first.
    pub glyphs: Option<GlyphSet>,
    /// What the program editor holds at first. With it, a processor is the host.
    pub program: Option<String>,
    /// The program's other files, by name.
    #[serde(default)]
    pub includes: BTreeMap<String, String>,
    /// What the program runs on.
    pub board: Option<Spanned<BoardChoice>>,
    /// The wires that the hookup has at first.
    pub wires: Option<String>,
    /// How long the program runs before the goals are judged.
    #[serde(rename = "for")]
    pub duration: Option<Spanned<String>>,
    /// A capture for the student to read, which plays before any set-up.
    pub capture: Option<CaptureFile>,
    /// The statements about the module itself that the student's script may use.
    #[serde(default)]
    pub allow: Vec<Spanned<String>>,
    /// A question with one right answer.
    pub question: Option<QuestionFile>,
    /// Conditions that must all hold.
    #[serde(default)]
    pub goals: Vec<Spanned<String>>,
    /// The goals that the step had before each time that they were changed, the oldest first.
    #[serde(default, rename = "former-goals")]
    pub former_goals: Vec<Vec<Spanned<String>>>,
    /// Work that completes the step. A question's right answer is implied.
    #[serde(default)]
    pub solution: Work,
    /// Wrong turns that have their own message; the first that matches is shown.
    #[serde(default)]
    pub mistake: Vec<MistakeFile>,
}

#[derive(Clone, Copy, Deserialize)]
pub enum Start {
    #[serde(rename = "8-bit")]
    EightBit,
    #[serde(rename = "4-bit")]
    FourBit,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct QuestionFile {
    /// Whether the script runs before the answer or after it.
    pub kind: QuestionKind,
    /// The ids of the options, in the order shown.
    #[serde(default)]
    pub options: Vec<String>,
    /// The id of the right one, or a probe question's faulty pins.
    pub answer: Spanned<String>,
    /// The id of the option that was right before this became a probe question.
    pub formerly: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum QuestionKind {
    /// The script waits until the student has chosen.
    Predict,
    /// The script runs, and the student explains what it shows.
    Observe,
    /// The script runs, and the student finds the faulty pins with a meter.
    Probe,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MistakeFile {
    /// Names the message in the prose.
    pub id: Spanned<String>,
    /// Conditions that must all hold.
    pub when: Vec<Spanned<String>>,
    /// Work that makes this mistake.
    pub example: Work,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Instrument {
    Power,
    Contrast,
    Pinout,
    Switches,
    Decoder,
    Builder,
    Controls,
    Keyboard,
    Script,
    /// The script, to be read and stepped but not changed.
    Listing,
    Ddram,
    Cgram,
    Flags,
    Rom,
    Timing,
    Edges,
    Doctor,
    Margins,
    Glyphs,
    /// The dots of glyph 0, which are drawn into the script.
    Grid,
    Program,
    /// The program, to be read and run but not changed.
    ProgramListing,
    Debugger,
    Wiring,
    Terminal,
    Console,
    Channels,
    Hookup,
    Calls,
    Probe,
    /// The timing diagram opens with its waits unfolded.
    EvenScale,
    Divider,
    Inside,
    Nibbles,
}

/// How to make a capture: a hidden script is run and sampled.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CaptureFile {
    pub script: Spanned<String>,
    pub rate: Spanned<String>,
    /// When the analyser starts.
    pub from: Option<Spanned<String>>,
    /// The channels are only numbered.
    #[serde(default)]
    pub unnamed: bool,
    /// The choice of channels that the student starts with.
    #[serde(default)]
    pub channels: String,
}
