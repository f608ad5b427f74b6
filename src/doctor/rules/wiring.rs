//! Control lines that are stuck or open, and what the chip itself found out of limits.

use super::{Ending, Rule};
use crate::bench::HostState;
use crate::bench::{Happening, Observation, Origin};
use crate::chip::{Access, Event, Pin, State, Strobe};
use crate::doctor::log::{GARBLING, Log, Moment};
use crate::doctor::{Code, Fault};
use crate::time::Nanos;

#[derive(Clone, Default)]
pub struct ControlLines {
    /// The first of a run of reads in which the host drove the bus, and what it drove.
    driven_read: Option<(Moment, u8)>,
    strobed: bool,
}

impl Rule for ControlLines {
    fn strobe(&mut self, strobe: &Strobe, _: &State, seen: &Observation, log: &mut Log) {
        self.strobed = true;
        let pins = strobe.pins;
        if pins.drive(Pin::Rs).is_none() {
            log.note(Fault::RsOpen, seen).explains(&GARBLING).explains(&[Code::PowerOnWait]);
        }
        let open = pins.drive(Pin::Rw).is_none();
        let means_to_read = pins.driven_data() & 0xF0 == 0 || seen.host_looked && !open;
        if pins.access() == Access::Write || means_to_read {
            self.driven_read = None;
            return;
        }
        // A host that offers one byte after another means to write them.
        let (first, byte) = *self.driven_read.get_or_insert((seen.into(), pins.data()));
        if open || byte != pins.data() {
            log.note(Fault::RwHigh { open }, first).explains(&GARBLING).explains(&[Code::BusContention]);
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        let trace = ending.trace;
        let never_strobed = !self.strobed && trace.transfers_until(ending.at).next().is_none();
        if never_strobed && ending.screen.state.is_some() && offers_data(ending) {
            let edge = trace.edge(trace.len() - 1);
            let place = Moment::new(edge.at, edge.origin);
            log.note_so_far(Fault::NoStrobe, place, ending.cut_soon_after(Nanos::ZERO)).explains(&GARBLING);
        }
    }
}

/// Whether the data lines move more than it takes to set them up. It takes more to be sure if the host is not done.
fn offers_data(ending: &Ending) -> bool {
    let trace = ending.trace;
    let moves_data = |&index: &usize| trace.edge(index - 1).pins.differences(trace.edge(index).pins) & 0xFF != 0;
    let moves = (1..trace.len()).filter(moves_data).filter(|&index| trace.edge(index).origin != Origin::Hand);
    let enough = if ending.host == HostState::Finished { 2 } else { 8 };
    trace.len() > 5 && moves.take(enough).count() == enough
}

#[derive(Clone, Default)]
pub struct Electrical;

impl Rule for Electrical {
    fn observe(&mut self, seen: &Observation, log: &mut Log) {
        let fault = match seen.what {
            Happening::Chip(Event::Violation(violation)) => Fault::Timing(violation),
            Happening::Chip(Event::Contention { lines, .. }) => Fault::Contention { lines },
            _ => return,
        };
        log.note(fault, seen);
    }
}
