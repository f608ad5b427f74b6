//! Finds the faults that turn the text that was sent into the text that is seen, by trying them all.

use super::Connection;
use super::cells::{Fit, MAX_CELLS, Seen, Sent, Shapes};
use super::fault::Fault;
use super::trial::{Start, Trial};
use crate::chip::{BusWidth, Rom};
use crate::i18n::Message;

/// Any two data lines take every pair of levels in this text, so no fault in them leaves it whole.
pub const THOROUGH_TEXT: &str = r"U*3Lf9Zpm!\xAA\xD5\x9E\xB3\xCC\xE1";
/// As written in C. The first is easier to send and to read, but never raises DB7 of an 8-bit bus.
const TEST_TEXTS: [&str; 2] = ["U*3Lf9Zpm!", THOROUGH_TEXT];

/// What every single fault makes of one text.
pub struct Outcomes {
    sent: Sent,
    rom: Rom,
    shapes: Shapes,
    rows: Vec<(Trial, Vec<Vec<u8>>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// What is seen is what a sound module shows.
    Same,
    Differs(Diagnosis),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    /// Every fault that fits. Those that need a start-up to have been spared come last.
    pub suspects: Vec<Suspect>,
    /// The cells that were given and could be made out would also suit a sound module.
    pub may_be_sound: bool,
    /// The suspects fit only if the row goes on beyond the cells that were given.
    pub is_start_only: bool,
    /// With several suspects, the text that tells most of them apart.
    pub test_text: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suspect {
    pub fault: Fault,
    pub bus: BusWidth,
    /// A run that shows what was seen.
    pub script: String,
    /// Each row that the test text may come out as. An empty one is a blank panel.
    pub test_rows: Vec<Vec<u8>>,
    /// The other suspects, by index, under which the test text may look the same.
    pub twins: Vec<usize>,
    /// The ways in which it fits.
    trials: Vec<Trial>,
}

impl Suspect {
    /// With any of the usual start-ups, this fault would show something else.
    pub fn needs_a_spared_start(&self) -> bool {
        self.fault.meets_the_start_up() && self.trials.iter().all(|trial| trial.start == Start::Spared)
    }

    fn covers(&self, trial: Trial) -> bool {
        self.fault.is_like(trial.fault) && (self.bus == trial.bus || self.fault.is_in_the_text())
    }
}

impl Outcomes {
    pub fn of(sent: &str, connection: Connection, rom: Rom) -> Result<Self, Message> {
        let sent = Sent::read(sent, rom)?;
        let rows = Trial::all(connection, &sent).into_iter().map(|trial| (trial, trial.rows(&sent, rom))).collect();
        Ok(Self { sent, rom, shapes: Shapes::of(rom), rows })
    }

    pub fn explain(&self, seen: &str) -> Result<Verdict, Message> {
        let seen = Seen::read(seen, self.rom)?;
        if self.sent.codes.as_ref().is_some_and(|codes| seen.is_exactly(codes, self.rom)) {
            return Ok(Verdict::Same);
        }
        let sound = self.sent.codes.as_ref().map(|codes| [&codes[..], &[b' '; MAX_CELLS]].concat());
        // A fault that leaves whole all the text that is in sight explains nothing.
        let sound_in_sight = sound.as_ref().map(|row| without_margins(&row[..seen.width()]));
        let is_spoilt = |row: &&Vec<u8>| sound_in_sight != Some(without_margins(&row[..seen.width()]));
        let fit = |rows: &[Vec<u8>]| rows.iter().filter(is_spoilt).filter_map(|row| seen.fit(row, &self.shapes)).max();
        let fits: Vec<(Trial, Fit)> = self.rows.iter().filter_map(|(trial, rows)| Some((*trial, fit(rows)?))).collect();
        let best = fits.iter().map(|&(_, fit)| fit).max();
        let fitting = fits.into_iter().filter(|&(_, fit)| Some(fit) == best).map(|(trial, _)| trial);
        // Where UTF-8 explains it all, a second fault on top of that is not called for.
        let is_encoding_enough = fitting.clone().any(|trial| trial.fault == Fault::Utf8);
        let fitting = fitting.filter(|trial| !(is_encoding_enough && trial.is_utf8) || trial.fault == Fault::Utf8);
        let (test_text, suspects) = self.with_best_test(suspects(fitting, &self.sent));
        Ok(Verdict::Differs(Diagnosis {
            suspects,
            may_be_sound: sound.as_ref().is_some_and(|row| seen.fit(row, &self.shapes).is_some()),
            is_start_only: best == Some(Fit::Start),
            test_text,
        }))
    }

    fn with_best_test(&self, suspects: Vec<Suspect>) -> (Option<&'static str>, Vec<Suspect>) {
        let tests = TEST_TEXTS.into_iter().filter(|_| suspects.len() > 1).filter_map(|text| {
            Some((Some(text), tested(suspects.clone(), &Sent::read(text, self.rom).ok()?, self.rom, &self.shapes)))
        });
        let confusions = |suspects: &[Suspect]| suspects.iter().map(|suspect| suspect.twins.len()).sum::<usize>();
        tests.min_by_key(|(_, suspects)| confusions(suspects)).unwrap_or((None, suspects))
    }
}

fn without_margins(row: &[u8]) -> &[u8] {
    let start = row.iter().take_while(|&&code| code == b' ').count();
    let margin = row[start..].iter().rev().take_while(|&&code| code == b' ').count();
    &row[start..row.len() - margin]
}

fn suspects(fitting: impl Iterator<Item = Trial>, sent: &Sent) -> Vec<Suspect> {
    let mut suspects: Vec<Suspect> = Vec::new();
    for trial in fitting {
        match suspects.iter_mut().find(|suspect| suspect.covers(trial)) {
            Some(suspect) => suspect.trials.push(trial),
            None => suspects.push(Suspect {
                fault: trial.fault,
                bus: trial.bus,
                script: trial.script(sent),
                test_rows: Vec::new(),
                twins: Vec::new(),
                trials: vec![trial],
            }),
        }
    }
    let (unlikely, likely): (Vec<_>, Vec<_>) = suspects.into_iter().partition(Suspect::needs_a_spared_start);
    [likely, unlikely].concat()
}

/// The suspects, each with what it makes of `text`.
fn tested(mut suspects: Vec<Suspect>, text: &Sent, rom: Rom, shapes: &Shapes) -> Vec<Suspect> {
    for suspect in &mut suspects {
        for trial in &suspect.trials {
            let rows: Vec<_> = trial.rows(text, rom).iter().map(|row| shapes.in_window(row)).collect();
            let row = rows.iter().map(|row| without_margins(row)).find(|row| !row.is_empty());
            let row = row.unwrap_or_default().to_vec();
            if !suspect.test_rows.contains(&row) {
                suspect.test_rows.push(row);
            }
        }
    }
    let outlines = |suspect: &Suspect| suspect.test_rows.iter().map(|row| shapes.outline(row)).collect();
    let outlines: Vec<Vec<String>> = suspects.iter().map(outlines).collect();
    for (index, suspect) in suspects.iter_mut().enumerate() {
        let is_twin = |&other: &usize| other != index && outlines[other].iter().any(|it| outlines[index].contains(it));
        suspect.twins = (0..outlines.len()).filter(is_twin).collect();
    }
    suspects
}
