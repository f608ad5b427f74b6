//! SCL and SDA, and the bytes that they carry to a backpack.
//!
//! The trace holds only the instant at which each byte ended. A capture has the two wires as they were recorded; for
//! any other host they are drawn from the bytes.

use super::{Scale, Span};
use crate::connector::{I2cByte, I2cRole};
use crate::host::capture::{Capture, Signal};
use crate::time::Nanos;

/// One clock at 100 kHz. Bytes that follow each other faster are drawn with a faster clock.
const CLOCK: Nanos = Nanos::micros(10);
/// More edges in view than this are not told apart.
const MOST_EDGES: usize = 1_500;
/// The narrowest clock that can be drawn, in pixels.
const NARROWEST_CLOCK: f64 = 3.0;
const IDLE: [bool; 2] = [true, true];

#[derive(Debug, Default)]
pub struct I2cLanes {
    pub bytes: Vec<Span<I2cByte>>,
    /// The levels of SCL and SDA, from each place on.
    pub levels: Vec<(f64, [bool; 2])>,
    /// Where they change too often to be drawn.
    pub dense: Vec<(f64, f64)>,
}

impl I2cLanes {
    /// `capture` comes with the time at which it began to play. `None` when there is too much in view.
    pub fn of(scale: &Scale, capture: Option<(&Capture, Nanos)>) -> Option<Self> {
        let trace = scale.axis.trace;
        let [first, last] =
            [0.0, scale.width].map(|x| trace.count_edges(|edge| edge.at < scale.time(x)).clamp(1, trace.len()));
        if last - first > MOST_EDGES {
            return None;
        }
        let mut lanes = Self { levels: vec![(f64::MIN, IDLE)], ..Self::default() };
        // The byte before the view may end with a stop that is in it.
        for index in (first - 1).max(1)..trace.len().min(last + 1) {
            let (edge, before) = (trace.edge(index), trace.edge(index - 1));
            let Some(byte) = edge.i2c else { continue };
            let is_address = byte.role == I2cRole::Address;
            let (to, earliest) = (scale.x(edge.at), scale.x(before.at));
            // An address leaves room for the stop before it.
            let room = earliest + (to - earliest) * if is_address { 0.09 } else { 0.0 };
            let at_100_kilohertz = scale.x(edge.at - CLOCK.times(if is_address { 10 } else { 9 }));
            let span = Span { from: if scale.axis.folded { room } else { at_100_kilohertz.max(room) }, to, what: byte };
            lanes.bytes.push(span);
            if capture.is_none() {
                let next = (index + 1 < trace.len()).then(|| trace.edge(index + 1).i2c).flatten();
                lanes.clock_out(span, next.is_none_or(|next| next.role == I2cRole::Address));
            }
        }
        if let Some((capture, began)) = capture {
            lanes.copy(scale, capture, began);
        }
        Some(lanes)
    }

    /// A start if the byte is an address; eight bits, the highest first; the acknowledge; and a stop after the last.
    fn clock_out(&mut self, Span { from, to, what: byte }: Span<I2cByte>, is_last: bool) {
        let starts = byte.role == I2cRole::Address;
        let clock = (to - from) / if starts { 10.0 } else { 9.0 };
        if clock < NARROWEST_CLOCK {
            self.dense.push((from, to));
            return self.set(from, IDLE);
        }
        if starts {
            self.set(from + clock * 0.5, [true, false]);
        }
        let bits = (0..8).rev().map(|bit| byte.value >> bit & 1 == 1).chain([!byte.acknowledged]);
        for (place, bit) in (0..).zip(bits) {
            self.clock_bit(to - clock * f64::from(9 - place), clock, bit);
        }
        if is_last {
            self.clock_bit(to, clock * 0.6, false);
            self.set(to + clock * 0.7, IDLE);
        }
    }

    /// SDA changes only while SCL is low.
    fn clock_bit(&mut self, from: f64, clock: f64, bit: bool) {
        let held = self.levels.last().is_none_or(|&(_, [_, sda])| sda);
        self.set(from, [false, held]);
        self.set(from + clock * 0.2, [false, bit]);
        self.set(from + clock * 0.5, [true, bit]);
    }

    fn set(&mut self, x: f64, levels: [bool; 2]) {
        let earliest = self.levels.last().map_or(x, |&(last, _)| last);
        self.levels.push((x.max(earliest), levels));
    }

    fn copy(&mut self, scale: &Scale, capture: &Capture, began: Nanos) {
        let changes = &capture.recording.changes;
        let channels = [Signal::Scl, Signal::Sda].map(|signal| capture.channels.get(signal).unwrap_or(0));
        let changes_until = |x: f64| changes.partition_point(|sample| began + sample.at <= scale.time(x));
        let (mut index, end) = (changes_until(0.0).saturating_sub(1), changes_until(scale.width));
        while index < end {
            let (sample, x) = (changes[index], scale.x(began + changes[index].at));
            self.set(x, channels.map(|channel| (sample.levels | sample.floating) >> channel & 1 == 1));
            // Of many changes within one clock's room, only the last is drawn.
            let last = changes_until(x + NARROWEST_CLOCK).saturating_sub(1);
            if last > index + 3 {
                self.dense.push((x, scale.x(began + changes[last].at)));
                index = last;
            } else {
                index += 1;
            }
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::diagram::Axis;
    use crate::testing::run;

    /// What a receiver makes of the wires: `S` for a start, `P` for a stop, and SDA at each rise of SCL.
    fn heard(script: &str, folded: bool) -> String {
        let run = run(script);
        let axis = Axis { trace: run.bench.trace(), end: run.bench.now(), folded };
        let scale = Scale { axis, view: axis.showing(Nanos::ZERO, axis.end, 0.0), width: 1_000.0 };
        let event = |pair: &[(f64, [bool; 2])]| match (pair[0].1, pair[1].1) {
            ([true, true], [true, false]) => Some('S'),
            ([true, false], [true, true]) => Some('P'),
            ([false, _], [true, sda]) => Some(if sda { '1' } else { '0' }),
            _ => None,
        };
        I2cLanes::of(&scale, None).unwrap().levels.windows(2).filter_map(event).collect()
    }

    #[test]
    fn the_wires_carry_each_message_as_a_receiver_would_hear_it() {
        for folded in [false, true] {
            let answered = ["S", "01001110", "0", "00111100", "0", "10000001", "0", "0P"].concat();
            assert_eq!(heard("backpack 0x27\ni2c 0x3C 0x81", folded), answered);
            let unanswered = ["S", "01111110", "1", "0P"].concat();
            assert_eq!(heard("backpack 0x27\ndriver 0x3F\ni2c 1\ni2c 2", folded), unanswered.repeat(2));
        }
    }
}
