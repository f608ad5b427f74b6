//! Mistakes inside the host, and delays that were counted for a slower one.

use std::cmp::Reverse;

use super::{Ending, Rule};
use crate::bench::{Happening, Observation};
use crate::connector::HostFault;
use crate::doctor::log::{GARBLING, Log, Moment};
use crate::doctor::{Code, Fault, Severity};
use crate::time::{Hertz, Nanos};

/// What pins that do not follow the program can lead to, besides wrong bytes.
const STRAY_PINS: &[Code] = &[
    Code::LineStuck,
    Code::LinesCrossed,
    Code::LinesBridged,
    Code::NoStrobe,
    Code::RwHigh,
    Code::RsOpen,
    Code::DataLinesSwapped,
    Code::BusContention,
    Code::AddressSetup,
    Code::AddressHold,
];

/// After so many changes of the clock, no more waits are put down to it.
const MOST_CLOCKS: usize = 256;

#[derive(Clone, Default)]
pub struct HostFaults {
    /// From when the processor had each of its clocks, and the one that its delays are usually counted for.
    clocks: Vec<(Nanos, Hertz, Hertz)>,
    /// A capture found the chip running, so nobody knows what it held or where its counter was.
    history_unknown: bool,
}

fn note(fault: &HostFault, seen: &Observation, log: &mut Log) {
    let entry = log.note(Fault::Host(fault.clone()), seen);
    match (fault.code, fault.severity) {
        (Code::WrongAddress | Code::WrongPinMap, _) => {
            let is_apart = |code: &Code| matches!(code, Code::Contrast | Code::LowSupply);
            entry.explains(&Code::ALL.iter().copied().filter(|code| !is_apart(code)).collect::<Vec<_>>())
        }
        (_, Severity::Note) | (Code::SerialOverrun | Code::FastClock, _) | (Code::StackOverflow, Severity::Warning) => {
            entry
        }
        (Code::PinTaken, _) => {
            entry.explains(&GARBLING).explains(STRAY_PINS).explains(&[Code::InitWait, Code::InputPin])
        }
        (Code::TablePage | Code::StackOverflow, _) => {
            entry.explains(&GARBLING).explains(STRAY_PINS).explains(&[Code::StackOverflow, Code::StackUnderflow])
        }
        _ => entry.explains(&GARBLING).explains(STRAY_PINS),
    };
}

/// How long the host waited, and how long it should have, if the fault is a short wait.
fn short_wait(fault: &Fault) -> Option<(Nanos, Nanos)> {
    match *fault {
        Fault::PowerOnWait { waited, needed, .. }
        | Fault::InitWait { waited, needed, .. }
        | Fault::ThinMargin { waited, needed, .. } => Some((waited, needed)),
        Fault::Busy { strobe, busy, .. } => Some((strobe.fell - busy.since, busy.until - busy.since)),
        _ => None,
    }
}

impl Rule for HostFaults {
    fn observe(&mut self, seen: &Observation, log: &mut Log) {
        match seen.what {
            Happening::Joined { running } => self.history_unknown = running,
            Happening::FastClock { clock, usual } if self.clocks.len() < MOST_CLOCKS => {
                let is_last = self.clocks.len() + 1 == MOST_CLOCKS;
                self.clocks.push((seen.at, if is_last { usual } else { clock }, usual));
            }
            Happening::HostFault(fault) => note(fault, seen, log),
            _ => {}
        }
    }

    /// This rule concludes last, so that it sees what the others found.
    fn conclude(&self, _: &Ending, log: &mut Log) {
        if self.history_unknown {
            log.retract(&[Code::UndefinedGlyph, Code::LateFunctionSet], Nanos::ZERO);
        }
        let explained = log.findings().filter_map(|finding| {
            let (waited, needed) = short_wait(&finding.fault)?;
            let in_force = self.clocks.iter().rfind(|&&(since, ..)| since <= finding.at);
            let &(_, clock, usual) = in_force.filter(|(_, clock, usual)| clock > usual)?;
            let meant = usual.rescale(waited, clock);
            let fault = Fault::FastClock { clock, usual, waited, meant, harmful: finding.severity() };
            (meant >= needed).then_some((fault, Moment::new(finding.at, finding.origin)))
        });
        if let Some((fault, moment)) = explained.min_by_key(|(fault, moment)| (Reverse(fault.severity()), moment.at)) {
            log.note(fault, moment);
        }
    }
}
