//! Questions that are answered with a meter: the student names the faulty pins, and each needs a reading that a sound
//! pin would not give.

mod meter;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use meter::{Circuit, Contact, Measurement, Reading, Test};

use super::{Attempt, Instrument, Question, Step, Work};
use crate::i18n::{Message, msg};
use crate::lazy::lazy;
use crate::text::shortened;

lazy! {
    /// Whether some work answers a probe question.
    pub static PROBE in script_instruments: fn(&Question, &Attempt, &Work) -> bool =
        |question, attempt, work| Case::new(question, attempt).verdict(work) == Verdict::Found
}

/// The pins in an answer, in the order named, and each once.
pub fn contacts(answer: &str) -> Vec<Contact> {
    let mut named = Vec::new();
    for contact in answer.split_whitespace().filter_map(Contact::parse) {
        if !named.contains(&contact) {
            named.push(contact);
        }
    }
    named
}

/// The pins that some work names. One who chose the right option, while the question had options, has named them all.
pub fn named(question: &Question, work: &Work) -> Vec<Contact> {
    let answer = if question.was_answered_by(work) { Some(&question.answer) } else { work.answer.as_ref() };
    answer.map(|answer| contacts(answer)).unwrap_or_default()
}

/// What some work has measured, the latest last.
pub fn measurements(work: &Work) -> impl DoubleEndedIterator<Item = Measurement> {
    work.measured.split_whitespace().filter_map(Measurement::parse)
}

/// The work's `measured`, with `latest` at its end and nowhere else.
pub fn noted(work: &Work, latest: Measurement) -> String {
    let all = measurements(work).filter(|&earlier| earlier != latest).chain([latest]);
    all.map(|measurement| measurement.to_string()).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Unanswered,
    /// No reading shows a fault on this pin. Whether it has one is not told, so a guess learns nothing.
    Unproven(Contact),
    /// Every pin named is shown to be faulty, and so is another.
    Incomplete,
    Found,
}

/// A faulty circuit beside the sound one.
pub struct Case<'a> {
    pub circuit: Circuit<'a>,
    pub sound: Circuit<'a>,
    faulty: Vec<Contact>,
}

impl<'a> Case<'a> {
    pub fn new(question: &Question, attempt: &'a Attempt) -> Self {
        let (circuit, faulty) = (Circuit::of(attempt), contacts(&question.answer));
        Self { sound: circuit.mended(&faulty), circuit, faulty }
    }

    pub fn shows_a_fault(&self, measurement: Measurement) -> bool {
        measurement.is_conclusive() && self.circuit.read(measurement) != self.sound.read(measurement)
    }

    pub fn verdict(&self, work: &Work) -> Verdict {
        let named = contacts(work.answer.as_deref().unwrap_or_default());
        let is_proven = |contact: Contact| {
            self.faulty.contains(&contact)
                && measurements(work).any(|measured| measured.contact == contact && self.shows_a_fault(measured))
        };
        match named.iter().rfind(|&&contact| !is_proven(contact)) {
            Some(&contact) => Verdict::Unproven(contact),
            None if named.is_empty() => Verdict::Unanswered,
            None if named.len() < self.faulty.len() => Verdict::Incomplete,
            None => Verdict::Found,
        }
    }

    /// The pins on which some test shows a fault.
    fn measurably_faulty(&self) -> Vec<Contact> {
        let is_faulty = |&contact: &Contact| Test::all().any(|test| self.shows_a_fault(Measurement { contact, test }));
        Contact::all().filter(is_faulty).collect()
    }
}

/// What is wrong with a step's use of the probe, for the lesson's check.
pub(super) fn flaw(step: &Step) -> Option<Message> {
    use Instrument::*;
    let (question, has_meter) = (step.probe_question(), step.instruments.contains(&Probe));
    if !has_meter {
        return question.map(|_| msg!("check.no-instrument", what = "probe"));
    }
    let attempt = Attempt::new(&step.scenario, &Work::default()).ok()?;
    if attempt.family().is_some() || attempt.has_i2c() || attempt.capture().is_some() {
        return Some(msg!("check.probe-host"));
    }
    let question = question?;
    let only_shows = |one: &Instrument| {
        matches!(one, Probe | Listing | Pinout | Decoder | Ddram | Cgram | Flags | Timing | EvenScale | Doctor)
    };
    if !step.instruments.iter().all(only_shows) {
        return Some(msg!("check.probe-instruments"));
    }
    let unread = |what: Message, found: &str| msg!("script.expected", what = what, found = shortened(found));
    if let Some(word) = question.answer.split_whitespace().find(|word| Contact::parse(word).is_none()) {
        return Some(unread(msg!("check.a-module-pin"), word));
    }
    if let Some(word) = step.solution.measured.split_whitespace().find(|word| Measurement::parse(word).is_none()) {
        return Some(unread(msg!("check.a-measurement"), word));
    }
    let case = Case::new(question, &attempt);
    let found = case.measurably_faulty();
    if found.is_empty() {
        return Some(msg!("check.probe-no-fault"));
    }
    if found.len() != case.faulty.len() || !found.iter().all(|contact| case.faulty.contains(contact)) {
        let pins: Vec<_> = found.into_iter().map(Contact::name).collect();
        return Some(msg!("check.probe-other-pins", pins = pins.join(" ")));
    }
    let Verdict::Unproven(contact) = case.verdict(&step.solution) else { return None };
    Some(msg!("check.probe-unproven", pin = contact.name()))
}
