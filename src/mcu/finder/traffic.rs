//! The pulses of one pin, read as transfers under a guess at RS, R/W and the width of the bus.

use super::recording::{PinSet, Pulse, Recording, only};
use crate::chip::BusWidth;
use crate::mcu::PortPin;
use crate::time::Nanos;

/// Setting up a port can make a few pulses that mean nothing.
const MOST_STRAY_PULSES: usize = 4;
/// A start-up may send the same byte this often.
const MOST_REPEATS: usize = 4;

/// Everything about a wiring but its data lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Controls {
    pub enable: PortPin,
    /// `None` if RS never rose.
    pub rs: Option<PortPin>,
    /// `None` if it never rose.
    pub rw: Option<PortPin>,
    pub width: BusWidth,
}

/// The ports during the write of one byte. On an 8-bit bus both halves are the same pulse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Write {
    pub is_data: bool,
    pub halves: [PinSet; 2],
}

pub struct Traffic {
    pub controls: Controls,
    pub writes: Vec<Write>,
    pub first_text: Option<Nanos>,
    /// The pins that were outputs during some write, and those of them that were inputs during some read.
    pub outputs: PinSet,
    pub released: PinSet,
    /// The pins that paid no heed to E: they often changed just as it fell, or both while it was low and while high.
    pub unsteady: PinSet,
    /// The pins that often changed while E was high. The chip allows it, but few programs do it.
    pub late: PinSet,
    /// The pins that pulsed more often than E.
    pub restless: PinSet,
    /// See [`Recording::lists`].
    pub lists: [Vec<PortPin>; 2],
}

impl Controls {
    pub fn pins(self) -> PinSet {
        only(self.enable) | self.rs.map_or(0, only) | self.rw.map_or(0, only)
    }
}

/// A loop that sends one odd character again and again must not outweigh the start-up.
fn without_repeats(writes: impl Iterator<Item = Write>) -> Vec<Write> {
    let mut kept: Vec<Write> = Vec::new();
    for write in writes {
        if kept.iter().filter(|&&earlier| earlier == write).count() < MOST_REPEATS {
            kept.push(write);
        }
    }
    kept
}

impl Traffic {
    /// At most `most` bytes; `None` if the pulses do not begin with instructions.
    pub fn of(recording: &Recording, controls: Controls, most: usize) -> Option<Self> {
        let pulses = recording.pulses(controls.enable);
        let (rs, rw) = (controls.rs.map_or(0, only), controls.rw.map_or(0, only));
        let per_byte = if controls.width == BusWidth::Four { 2 } else { 1 };
        let written = pulses.iter().filter(|pulse| pulse.high & rw == 0);
        let written: Vec<&Pulse> = written.take(most * per_byte + MOST_STRAY_PULSES).collect();
        let are_instructions = |run: &[&Pulse]| run.iter().all(|pulse| pulse.high & rs == 0);
        let start_of = |bytes| written.windows(bytes * per_byte).take(MOST_STRAY_PULSES + 1).position(are_instructions);
        let first = start_of(2).or_else(|| start_of(1))?;
        // A start-up has lone nibbles, so bytes are counted back from the first character, which begins one.
        let instructions = written[first..].iter().take_while(|pulse| pulse.high & rs == 0).count();
        let written = &written[first + instructions % per_byte..];
        let write = |pulses: &[&Pulse]| Write {
            is_data: pulses[0].high & rs != 0,
            halves: [pulses[0].high, pulses[per_byte - 1].high],
        };
        let outputs = written.iter().fold(0, |set, pulse| set | pulse.outputs);
        let reads = pulses.iter().skip(MOST_STRAY_PULSES).filter(|pulse| pulse.high & rw != 0);
        let often = |moved: fn(&Pulse) -> PinSet| -> PinSet {
            let is_often =
                |pin: &PinSet| written.iter().filter(|pulse| moved(pulse) & pin != 0).count() * 8 > written.len();
            let ever = written.iter().fold(0, |set, pulse| set | moved(pulse));
            (0..40).map(|index| 1 << index).filter(|pin| ever & pin != 0).filter(is_often).sum()
        };
        let late = often(|pulse| pulse.moved_during);
        Some(Self {
            controls,
            writes: without_repeats(written.chunks_exact(per_byte).take(most).map(write)),
            first_text: written.iter().find(|pulse| pulse.high & rs != 0).map(|pulse| pulse.at),
            outputs,
            released: reads.fold(0, |set, pulse| set | outputs & !pulse.outputs),
            unsteady: late & often(|pulse| pulse.moved_before) | often(|pulse| pulse.moved_at_fall),
            late,
            lists: recording.lists(),
            restless: recording.busier_than(controls.enable),
        })
    }

    /// How many data lines there are.
    pub fn lines(&self) -> usize {
        self.controls.width.bits().into()
    }

    /// The bits that `pin` would give each byte as DB7.
    pub fn column(&self, pin: PortPin) -> Vec<u8> {
        let is_narrow = self.controls.width == BusWidth::Four;
        let bits = |write: &Write| {
            let [high, low] = write.halves.map(|half| u8::from(half & only(pin) != 0));
            high << 7 | if is_narrow { low << 3 } else { 0 }
        };
        self.writes.iter().map(bits).collect()
    }

    /// The bytes, with `data` as DB7 downwards.
    pub fn bytes(&self, data: &[PortPin]) -> Vec<u8> {
        let mut bytes = vec![0; self.writes.len()];
        for (line, &pin) in data.iter().enumerate() {
            bytes.iter_mut().zip(self.column(pin)).for_each(|(byte, bits)| *byte |= bits >> line);
        }
        bytes
    }

    /// The bits that it takes to describe a pin's levels with no knowledge of displays. A lamp that changes only now
    /// and then is best described by its changes.
    pub fn information(&self, pin: PortPin) -> f32 {
        let per_byte = 8 / self.lines();
        // A data line differs between the nibbles of some byte. A pin that never does is at most a lamp.
        if per_byte == 2 && self.writes.iter().all(|write| (write.halves[0] ^ write.halves[1]) & only(pin) == 0) {
            return 0.0;
        }
        let levels =
            || self.writes.iter().flat_map(|write| &write.halves[..per_byte]).map(|half| half & only(pin) != 0);
        let all = (self.writes.len() * per_byte) as f32;
        let bits = |count: f32| if count > 0.0 { count * (all / count).log2() } else { 0.0 };
        let describe = |count: usize| bits(count as f32) + bits(all - count as f32);
        let changes = levels().zip(levels().skip(1)).filter(|(before, after)| before != after).count();
        describe(levels().filter(|&level| level).count()).min(describe(changes) + 4.0)
    }
}
