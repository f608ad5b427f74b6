//! What a processor's pins did, kept as the pulses of each pin.

use crate::backpack::Backpack;
use crate::mcu::PortPin;
use crate::time::Nanos;

/// Enough for a start-up, eight glyphs and a full panel, in nibbles and with a poll after each byte.
const MOST_PULSES: usize = 700;

/// A set of a processor's pins: bit `8 * port + bit` stands for each.
pub type PinSet = u64;

pub fn set_of(ports: [u8; 5]) -> PinSet {
    ports.iter().rev().fold(0, |set, &byte| set << 8 | PinSet::from(byte))
}

pub fn only(pin: PortPin) -> PinSet {
    1 << (8 * pin.port + pin.bit)
}

fn members(mut set: PinSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// The ports as they were just before one pin's latch fell, and the latches that changed around that pulse.
#[derive(Clone, Copy)]
pub struct Pulse {
    pub at: Nanos,
    pub high: PinSet,
    pub outputs: PinSet,
    /// Since the pulse before, up to and with the rise.
    pub moved_before: PinSet,
    pub moved_during: PinSet,
    pub moved_at_fall: PinSet,
}

#[derive(Clone, Default)]
struct Track {
    /// The first ones.
    pulses: Vec<Pulse>,
    falls: usize,
    /// The number of the write that last changed it.
    changed_at: u32,
    moved_before_rise: PinSet,
}

pub struct Recording {
    tracks: [Track; 40],
    latches: PinSet,
    outputs: PinSet,
    pub writes: u32,
    /// The pins in the order of their numbers, on a board that numbers them.
    pub numbered: Vec<PortPin>,
    /// The pins that first became outputs by themselves, and when.
    pub made_outputs: Vec<(PortPin, Nanos)>,
    /// Each I2C address that was called and how often, in the order of their first calls.
    pub calls: Vec<(u8, usize)>,
    /// What a backpack was sent, and when.
    pub written: Vec<(Nanos, u8)>,
}

impl Default for Recording {
    fn default() -> Self {
        Self {
            tracks: std::array::from_fn(|_| Track::default()),
            latches: 0,
            outputs: 0,
            writes: 0,
            numbered: Vec::new(),
            made_outputs: Vec::new(),
            calls: Vec::new(),
            written: Vec::new(),
        }
    }
}

impl Recording {
    /// Takes the ports as a write has left them.
    pub fn add(&mut self, at: Nanos, latches: PinSet, outputs: PinSet) {
        let (changed, turned) = (self.latches ^ latches, outputs & !self.outputs);
        if turned.is_power_of_two() && self.made_outputs.iter().all(|&(pin, _)| only(pin) != turned) {
            let index = turned.trailing_zeros() as u8;
            self.made_outputs.push((PortPin { port: index / 8, bit: index % 8 }, at));
        }
        for pin in members(changed) {
            let has_fallen = latches >> pin & 1 == 0;
            self.tracks[pin].falls += usize::from(has_fallen);
            if self.tracks[pin].pulses.len() == MOST_PULSES {
                continue;
            }
            let since = self.tracks[pin].changed_at;
            let moved = self.pins_where(|other| other.changed_at > since);
            let track = &mut self.tracks[pin];
            if has_fallen {
                track.pulses.push(Pulse {
                    at,
                    high: self.latches,
                    outputs: self.outputs,
                    moved_before: track.moved_before_rise,
                    moved_during: moved,
                    moved_at_fall: changed,
                });
            } else {
                track.moved_before_rise = moved | changed;
            }
        }
        (self.latches, self.outputs, self.writes) = (latches, outputs, self.writes + 1);
        members(changed).for_each(|pin| self.tracks[pin].changed_at = self.writes);
    }

    /// The orders, besides that of a port's bits, in which a person is likely to have listed the data lines.
    pub fn lists(&self) -> [Vec<PortPin>; 2] {
        [self.numbered.clone(), self.made_outputs.iter().map(|&(pin, _)| pin).collect()]
    }

    pub fn add_call(&mut self, address: u8) {
        match self.calls.iter_mut().find(|(known, _)| *known == address) {
            Some((_, count)) => *count += 1,
            None => self.calls.push((address, 1)),
        }
    }

    fn pins_where(&self, holds: impl Fn(&Track) -> bool) -> PinSet {
        self.tracks.iter().rev().fold(0, |set, track| set << 1 | PinSet::from(holds(track)))
    }

    fn track(&self, pin: PortPin) -> &Track {
        &self.tracks[only(pin).trailing_zeros() as usize]
    }

    pub fn pulses(&self, pin: PortPin) -> &[Pulse] {
        &self.track(pin).pulses
    }

    /// Whether some pin has pulsed often enough for a start-up and a word.
    pub fn has_traffic(&self) -> bool {
        self.tracks.iter().any(|track| track.falls >= 60)
    }

    /// Whether one pin has pulsed often enough for a start-up and a word, with others busy, and has then rested.
    pub fn has_settled(&self, now: Nanos) -> bool {
        let has_rested = |track: &Track| track.pulses.last().is_some_and(|last| now - last.at > Nanos::millis(100));
        let pulsing = self.tracks.iter().filter(|track| track.falls >= 2).count();
        pulsing >= 6 && self.tracks.iter().any(|track| track.falls >= 44 && has_rested(track))
    }

    /// The same, for a driver whose backpack does not answer, or does.
    pub fn has_i2c_traffic(&self) -> bool {
        self.written.len() >= 120
            || self.written.is_empty()
                && self.calls.iter().any(|&(address, count)| count >= 120 && Backpack::is_address(address))
    }

    /// The pins that pulsed more often than setting them up for each pulse of `pin` would explain.
    pub fn busier_than(&self, pin: PortPin) -> PinSet {
        self.pins_where(|other| other.falls > self.track(pin).falls + 4)
    }
}
