//! Knows the usual Arduino library by its start-up, which needs no text to go by.
//!
//! That library makes its pins outputs one at a time: RS, perhaps R/W, E, and then the data lines from the lowest up.

use super::Sighting;
use super::recording::{Recording, only};
use super::traffic::{Controls, Traffic};
use crate::chip::{BusWidth, Pin};
use crate::mcu::{Lead, PortPin};
use crate::time::Nanos;

/// Two pins made outputs this close together were named in one call.
const ONE_CALL: Nanos = Nanos::micros(15);

pub fn find(recording: &Recording) -> Option<Sighting> {
    let places = (1..recording.made_outputs.len()).flat_map(|at| [(at, BusWidth::Eight), (at, BusWidth::Four)]);
    places.into_iter().find_map(|(at, width)| with_enable_at(at, width, recording))
}

fn with_enable_at(at: usize, width: BusWidth, recording: &Recording) -> Option<Sighting> {
    let (before, [(enable, _), after @ ..]) = recording.made_outputs.split_at(at) else { return None };
    let is_ever_high = |pin: PortPin| recording.pulses(*enable).iter().any(|pulse| pulse.high & only(pin) != 0);
    let (rs, rw) = match *before {
        [.., (rs, first), (rw, second)] if !is_ever_high(rw) && second - first < ONE_CALL => (rs, Some(rw)),
        _ => (before.last()?.0, None),
    };
    let data: Vec<PortPin> = after.get(..width.bits().into())?.iter().rev().map(|&(pin, _)| pin).collect();
    let traffic = Traffic::of(recording, Controls { enable: *enable, rs: Some(rs), rw, width }, 8)?;
    let is_usual = match (width, &traffic.bytes(&data)[..]) {
        (BusWidth::Four, [0x33, 0x32, function, 0x0C, 0x01, 0x06, ..]) => function >> 4 == 2,
        (BusWidth::Eight, [function, _, _, _, 0x0C, 0x01, 0x06, ..]) => function >> 4 == 3,
        _ => false,
    };
    let mut leads = [Lead::Open; 11];
    let data_lines = (0..8).rev().map(Pin::Db).zip(data.into_iter().map(Lead::Port));
    let controls =
        [(Pin::Rs, Lead::Port(rs)), (Pin::Rw, rw.map_or(Lead::Ground, Lead::Port)), (Pin::E, Lead::Port(*enable))];
    data_lines.chain(controls).for_each(|(signal, lead)| leads[signal.index()] = lead);
    let first_text = recording.pulses(*enable).iter().find(|pulse| pulse.high & only(rs) != 0).map(|pulse| pulse.at);
    is_usual.then_some(Sighting { leads: Some(leads), first_text })
}
