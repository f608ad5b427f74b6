//! Collects faults, one entry for each kind, and folds consequences under their cause.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::{Code, Fault, Finding, Severity};
use crate::bench::{Observation, Origin};
use crate::codes::{Category, Tag};
use crate::time::Nanos;

/// When something happened, and whose doing it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    pub at: Nanos,
    pub origin: Origin,
    is_in_library: bool,
}

impl Moment {
    pub fn new(at: Nanos, origin: Origin) -> Self {
        Self { at, origin, is_in_library: false }
    }
}

impl From<&Observation<'_>> for Moment {
    fn from(seen: &Observation) -> Self {
        Self { at: seen.at, origin: seen.origin, is_in_library: seen.is_in_library }
    }
}

/// What wrong or missing bytes can lead to.
pub static GARBLING: LazyLock<Vec<Code>> =
    LazyLock::new(|| Code::ALL.iter().copied().filter(|code| code.has(Tag::FromGarbling)).collect());

#[derive(Clone)]
pub struct LogEntry {
    finding: Finding,
    /// For each code, whether this fault accounts for it.
    explains: [bool; Code::ALL.len()],
    basis: Basis,
}

/// How it is known what a fault led to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    /// A rule says what such a fault can lead to.
    Rule,
    /// A rule found the fault, and an experiment what it led to.
    Tested,
    /// An experiment found both.
    Experiment,
}

impl LogEntry {
    pub fn explains(&mut self, codes: &[Code]) -> &mut Self {
        codes.iter().for_each(|&code| self.explains[code as usize] = true);
        self
    }

    /// Adds occurrences that a rule counted itself.
    pub fn times(&mut self, count: u32) -> &mut Self {
        self.finding.count = self.finding.count.saturating_add(count.saturating_sub(1));
        self
    }

    /// A wiring fault was there all along, and a wrong final mode may be older than its cause.
    /// Anything else must come after what caused it. What may yet be undone hides nothing that is certain.
    fn accounts_for(&self, other: &Finding) -> bool {
        if self.finding.cut_at.is_some() && other.cut_at.is_none() {
            return false;
        }
        let was_always_there = self.finding.code().category() <= Category::Wiring || self.basis != Basis::Rule;
        let is_final_mode = matches!(other.code(), Code::DisplayOff | Code::OneLineMode);
        self.explains[other.code() as usize] && (was_always_there || is_final_mode || self.finding.at <= other.at)
    }

    /// Puts a cause before what it can lead to.
    fn causal_order(&self) -> (Category, bool, Option<Nanos>, Code) {
        let (code, at) = (self.finding.code(), self.finding.at);
        let is_symptom = self.basis != Basis::Experiment;
        match (&self.finding.fault, code.category()) {
            (Fault::Host(_), _) => (Category::Host, is_symptom, None, code),
            // These cause each other, so the earliest leads.
            (_, Category::Waiting) => (Category::Waiting, is_symptom, Some(at), code),
            (_, category) => (category, is_symptom, None, code),
        }
    }
}

#[derive(Clone, Default)]
pub struct Log {
    entries: Vec<LogEntry>,
}

impl Log {
    /// Records an occurrence. The entry describes the earliest of the worst ones.
    pub fn note(&mut self, fault: Fault, place: impl Into<Moment>) -> &mut LogEntry {
        self.note_so_far(fault, place, None)
    }

    /// Records what later traffic could undo. It is only a note if the run was `cut_at` a time when more could come.
    pub fn note_so_far(&mut self, fault: Fault, place: impl Into<Moment>, cut_at: Option<Nanos>) -> &mut LogEntry {
        let (code, Moment { at, origin, is_in_library }) = (fault.code(), place.into());
        let (advice, meant, consequences) = Default::default();
        let finding = Finding { fault, at, origin, is_in_library, count: 0, cut_at, advice, meant, consequences };
        let index = self.entries.iter().position(|entry| entry.finding.code() == code).unwrap_or_else(|| {
            let explains = [false; Code::ALL.len()];
            self.entries.push(LogEntry { finding: finding.clone(), explains, basis: Basis::Rule });
            self.entries.len() - 1
        });
        let entry = &mut self.entries[index];
        let count = entry.finding.count.saturating_add(1);
        if (finding.severity(), Reverse(at)) > (entry.finding.severity(), Reverse(entry.finding.at)) {
            entry.finding = finding;
        }
        entry.finding.count = count;
        entry
    }

    /// Records a cause that an experiment found, in place of any account of that kind by a rule.
    pub fn blame(&mut self, fault: Fault, moment: Moment, effects: &[Code], meant: Option<Vec<String>>) {
        self.retract(&[fault.code()], Nanos::ZERO);
        let entry = self.note(fault, moment).explains(effects);
        (entry.basis, entry.finding.meant) = (Basis::Experiment, meant);
    }

    /// Replaces what a fault could lead to with what its repair removed.
    pub fn prove(&mut self, code: Code, effects: &[Code]) {
        for entry in self.entries.iter_mut().filter(|entry| entry.finding.code() == code) {
            (entry.basis, entry.explains) = (Basis::Tested, [false; Code::ALL.len()]);
            entry.explains(effects);
        }
    }

    /// Describes a fault that outlasts the repair of the wires as it will then show, since it is garbled now.
    pub fn restate(&mut self, mended: &Finding) {
        let is_same = |entry: &&mut LogEntry| entry.finding.code() == mended.code();
        for entry in self.entries.iter_mut().filter(is_same) {
            entry.finding = Finding { is_in_library: entry.finding.is_in_library, ..mended.clone() };
        }
    }

    pub fn has(&self, code: Code) -> bool {
        self.findings().any(|finding| finding.code() == code)
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.entries.iter().map(|entry| &entry.finding)
    }

    /// Withdraws findings of these kinds that began at or after `since`.
    pub fn retract(&mut self, codes: &[Code], since: Nanos) {
        self.entries.retain(|entry| entry.finding.at < since || !codes.contains(&entry.finding.code()));
    }

    pub fn fold(mut self) -> Vec<Finding> {
        self.entries.sort_by_key(LogEntry::causal_order);
        let mut families: Vec<Vec<LogEntry>> = Vec::new();
        for entry in self.entries {
            // Where a repair has been tried, it has the last word.
            let led_to_it = |family: &&mut Vec<LogEntry>| {
                let causes = if family[0].basis == Basis::Rule { &family[..] } else { &family[..1] };
                causes.iter().any(|cause| cause.accounts_for(&entry.finding))
            };
            match families.iter_mut().find(led_to_it) {
                Some(family) => family.push(entry),
                None => families.push(vec![entry]),
            }
        }
        let roots = families.into_iter().filter_map(|family| {
            let mut findings = family.into_iter().map(|entry| entry.finding);
            let root = findings.next()?;
            Some(Finding { consequences: findings.collect(), ..root })
        });
        let mut roots: Vec<Finding> = roots.collect();
        roots.sort_by_key(|root| {
            // Wires are mended first. A margin that is nearly enough matters less than what shows on the panel.
            let is_slight = root.is_excused() || root.severity() == Severity::Note && root.code() == Code::ThinMargin;
            let turn = if root.pins().is_empty() { root.at } else { Nanos::ZERO };
            (Reverse(root.severity()), is_slight, turn, root.code())
        });
        roots
    }
}
