//! Lays a stretch of the trace out as a timing diagram: what goes where, with no colours or words.
//!
//! The work follows the width in pixels and not the length of the trace. Whatever is too close
//! together to tell apart is passed over by binary search and drawn as one dense block.

mod axis;
mod i2c;
mod ticks;

pub use axis::{Axis, Scale, View};
pub use i2c::I2cLanes;

use crate::bench::{Edge, Trace, Transfer};
use crate::chip::{Busy, Half, Instruction, Limit, Outcome, Output, Pins, RESET_TIME, Spec, Task, Violation};
use crate::time::Nanos;

/// Transfers closer than this many pixels merge.
const NARROWEST_BOX: f64 = 4.0;
/// How far a transfer's box may reach past its pulse, to hold its label.
const LABEL_ROOM: f64 = 130.0;

/// Something drawn between two horizontal pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span<T> {
    pub from: f64,
    pub to: f64,
    pub what: T,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels {
    pub pins: Pins,
    /// The pins, by mask, that change too often here to be drawn.
    pub dense: u16,
}

/// Who drives the data bus, and with what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    Nobody,
    Host { lines: u8, levels: u8 },
    Chip(Output),
    Both,
    Dense,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoded {
    /// For a pair of nibbles, the second, which holds the whole byte.
    Transfer {
        transfer: Transfer,
        repeats: u32,
    },
    Dense,
}

/// A time that was too short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    Limit(Violation),
    Wait { waited: Nanos, needed: Nanos },
}

#[derive(Debug, Default)]
pub struct Drawing {
    pub levels: Vec<Span<Levels>>,
    pub bus: Vec<Span<Bus>>,
    pub decoded: Vec<Span<Decoded>>,
    pub busy: Vec<Span<Busy>>,
    pub shortfalls: Vec<Span<Shortfall>>,
    /// Idle stretches drawn shorter than they are.
    pub folds: Vec<Span<Nanos>>,
    pub ticks: Vec<ticks::Tick>,
}

impl Drawing {
    pub fn of(scale: &Scale, spec: Spec) -> Self {
        let mut drawing = Self { ticks: ticks::ticks(scale), ..Self::default() };
        drawing.lay_edges(scale, spec);
        drawing.lay_transfers(scale, spec);
        drawing.lay_violations(scale);
        drawing
    }

    fn lay_edges(&mut self, scale: &Scale, spec: Spec) {
        let trace = scale.axis.trace;
        let mut index = trace.count_edges(|edge| scale.edge_x(edge) <= 0.0).saturating_sub(1);
        while index < trace.len() && scale.edge_x(trace.edge(index)) <= scale.width {
            let (edge, from) = (trace.edge(index), scale.edge_x(trace.edge(index)));
            let next = (index + 1 < trace.len()).then(|| trace.edge(index + 1));
            let (until, to) =
                next.map_or((scale.axis.end, scale.x(scale.axis.end)), |next| (next.at, scale.edge_x(next)));
            if to - from < 1.0 && next.is_some() {
                let last = trace.count_edges(|edge| scale.edge_x(edge) < from + 2.0) - 1;
                let (to, dense) = (scale.edge_x(trace.edge(last)), trace.changed_pins(index + 1..last + 1));
                self.levels.push(Span { from, to, what: Levels { pins: edge.pins, dense } });
                extend(
                    &mut self.bus,
                    Span { from, to, what: if dense & 0xFF == 0 { driver(edge) } else { Bus::Dense } },
                );
                index = last;
                continue;
            }
            self.levels.push(Span { from, to, what: Levels { pins: edge.pins, dense: 0 } });
            // Read data arrives tDDR after the edge that asks for it.
            let begins_read =
                matches!(driver(edge), Bus::Chip(_)) && index > 0 && trace.edge(index - 1).output == Output::NONE;
            let valid =
                if begins_read { scale.x(edge.at + spec.controller.limit(Limit::ReadDelay)).min(to) } else { from };
            extend(&mut self.bus, Span { from, to: valid, what: Bus::Nobody });
            extend(&mut self.bus, Span { from: valid, to, what: driver(edge) });
            if scale.axis.folded && Trace::fold(until - edge.at) * 2 < (until - edge.at).0 {
                self.folds.push(Span { from, to, what: until - edge.at });
            }
            index += 1;
        }
    }

    fn lay_transfers(&mut self, scale: &Scale, spec: Spec) {
        let trace = scale.axis.trace;
        let (left, right) = (scale.time(-LABEL_ROOM), scale.time(scale.width + LABEL_ROOM));
        let busy_of = |transfer: &Transfer| {
            let (task, since) = (transfer.strobe.outcome.task()?, transfer.strobe.fell);
            Some(Busy { task, since, until: since + spec.duration(task) })
        };
        let longest = spec.duration(Task::Instruction(Instruction::Clear));
        let earlier =
            trace.transfers_until(left).take_while(|transfer| left - transfer.strobe.fell < longest).find_map(busy_of);
        let resets = trace.resets_from(left - RESET_TIME).take_while(|reset| reset.since <= right).take(100);
        let mut busy: Vec<Busy> = earlier.into_iter().chain(resets.copied()).collect();

        let mut transfers = trace.transfers_from(left).peekable();
        while let Some(first) = transfers.next().filter(|transfer| transfer.strobe.rose <= right) {
            let from = scale.x(first.strobe.rose);
            let completes = |next: &&Transfer| {
                first.strobe.outcome == Outcome::FirstHalf
                    && next.strobe.half == Half::Low
                    && !matches!(next.strobe.outcome, Outcome::Ignored(_))
            };
            let transfer = *transfers.next_if(completes).unwrap_or(first);
            let next_from = transfers.peek().map_or(f64::INFINITY, |next| scale.x(next.strobe.rose));
            if next_from - from < NARROWEST_BOX {
                let resume = scale.time(from + NARROWEST_BOX).max(transfer.strobe.fell + Nanos(1));
                let to = trace.transfers_until(resume - Nanos(1)).next().map_or(from, |last| scale.x(last.strobe.fell));
                extend(&mut self.decoded, Span { from, to: to.max(from + NARROWEST_BOX), what: Decoded::Dense });
                transfers = trace.transfers_from(resume).peekable();
                continue;
            }
            busy.extend(busy_of(&transfer));
            if let Outcome::Ignored(during) = transfer.strobe.outcome {
                let what = Shortfall::Wait {
                    waited: transfer.strobe.fell - during.since,
                    needed: during.until - during.since,
                };
                let from = scale.x(during.since);
                if self.shortfalls.last().is_none_or(|last| last.from != from) {
                    self.shortfalls.push(Span { from, to: scale.x(transfer.strobe.fell), what });
                }
            }
            let to = (scale.x(transfer.strobe.fell) + LABEL_ROOM).min(next_from);
            match self.decoded.last_mut() {
                Some(Span { to: end, what: Decoded::Transfer { transfer: poll, repeats }, .. })
                    if is_same_poll(poll, &transfer) =>
                {
                    *end = to;
                    *repeats += 1;
                }
                _ => self.decoded.push(Span { from, to, what: Decoded::Transfer { transfer, repeats: 1 } }),
            }
        }
        self.busy =
            busy.into_iter().map(|what| Span { from: scale.x(what.since), to: scale.x(what.until), what }).collect();
    }

    fn lay_violations(&mut self, scale: &Scale) {
        let (trace, right) = (scale.axis.trace, scale.time(scale.width + LABEL_ROOM));
        let mut since = scale.time(-LABEL_ROOM);
        while let Some(&(found, _)) = trace.violations_from(since).next().filter(|&&(found, _)| found <= right) {
            // One pulse may break several limits; after those, move on a few pixels.
            since = scale.time(scale.x(found) + NARROWEST_BOX).max(found + Nanos(1));
            for (_, violation) in trace.violations_from(found).take_while(|&&(at, _)| at < since).take(Limit::ALL.len())
            {
                let (one, other) = (scale.x(violation.from), scale.x(violation.to));
                self.shortfalls.push(Span {
                    from: one.min(other),
                    to: one.max(other),
                    what: Shortfall::Limit(*violation),
                });
            }
        }
    }
}

fn is_same_poll(one: &Transfer, other: &Transfer) -> bool {
    let key = |transfer: &Transfer| (transfer.strobe.outcome, transfer.strobe.byte, transfer.origin);
    one.strobe.outcome == Outcome::Status && key(one) == key(other)
}

fn driver(edge: &Edge) -> Bus {
    match (edge.pins.driven_data(), edge.output.lines) {
        (0, 0) => Bus::Nobody,
        (lines, 0) => Bus::Host { lines, levels: edge.pins.data() },
        (host, chip) if host & chip != 0 => Bus::Both,
        _ => Bus::Chip(edge.output),
    }
}

/// Adds a span, or lengthens the last if it shows the same and they touch.
fn extend<T: PartialEq>(spans: &mut Vec<Span<T>>, span: Span<T>) {
    match spans.last_mut() {
        Some(last) if last.what == span.what && span.from - last.to < NARROWEST_BOX => last.to = span.to,
        _ if span.to > span.from => spans.push(span),
        _ => {}
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::chip::Pin;
    use crate::testing::{run, started, started_4_bit};

    fn drawn(script: &str, folded: bool, last_transfers: usize) -> Drawing {
        let run = run(script);
        let axis = Axis { trace: run.bench.trace(), end: run.bench.now(), folded };
        let start = axis
            .trace
            .transfers_until(Nanos::MAX)
            .nth(last_transfers)
            .map_or(Nanos::ZERO, |earlier| earlier.strobe.fell);
        Drawing::of(&Scale { axis, view: axis.showing(start, axis.end, 0.0), width: 1_000.0 }, run.bench.module().spec)
    }

    fn visible_bytes(drawing: &Drawing) -> Vec<(u8, u32)> {
        let byte = |span: &Span<Decoded>| match span.what {
            Decoded::Transfer { transfer, repeats } if span.from > 0.0 => Some((transfer.strobe.byte, repeats)),
            _ => None,
        };
        drawing.decoded.iter().filter_map(byte).collect()
    }

    #[test]
    fn nibbles_are_paired_and_like_polls_gathered() {
        assert_eq!(visible_bytes(&drawn(&started_4_bit("print \"Hi\""), true, 4)), [(b'H', 1), (b'i', 1)]);
        assert_eq!(
            visible_bytes(&drawn(&started("pace poll\ncmd 0x85"), true, 20)),
            [(0x85, 1), (0x85, 18), (0x05, 1)]
        );
    }

    #[test]
    fn the_bus_shows_who_drives_it() {
        let drivers: Vec<Bus> = drawn(&started("status"), true, 1).bus.iter().map(|span| span.what).collect();
        assert_eq!(
            drivers,
            [
                Bus::Host { lines: 0xFF, levels: 0x0C },
                Bus::Nobody,
                Bus::Chip(Output { lines: 0xFF, levels: 0 }),
                Bus::Nobody
            ]
        );
    }

    #[test]
    fn folding_keeps_a_pulse_visible_beside_a_wait_of_seconds() {
        let script = started("print \"a\"\nwait 5s\nprint \"b\"");
        let pulses = |drawing: Drawing| {
            drawing.levels.iter().filter(|span| span.what.pins.level(Pin::E) && span.to - span.from > 20.0).count()
        };
        assert_eq!([pulses(drawn(&script, true, 2)), pulses(drawn(&script, false, 2))], [2, 0]);
        assert!(drawn(&script, true, 2).folds.iter().any(|fold| fold.what > Nanos::seconds(5)));
    }

    #[test]
    fn short_times_become_arrows_between_their_edges() {
        let drawing =
            drawn(&started("pace manual\ncmd 1\nwait 48us\nprint \"ab\"\npins E=1\nwait 100ns\npins E=0"), true, 4);
        let [lost, pulse] = drawing.shortfalls[..] else { panic!("{:?}", drawing.shortfalls) };
        assert_eq!(lost.what, Shortfall::Wait { waited: Nanos::micros(50), needed: Nanos(1_518_518) });
        assert!(
            matches!(pulse.what, Shortfall::Limit(violation) if violation.measured() == Some(Nanos(100)))
                && pulse.from < pulse.to
        );
    }

    #[test]
    fn a_long_trace_costs_no_more_shapes_than_there_are_pixels() {
        let drawing = drawn(&started("repeat 20000\nprint \"ab\"\nend"), true, usize::MAX);
        assert!(drawing.levels.len() < 1_100 && drawing.decoded.len() < 10 && drawing.ticks.len() > 4);
        assert!(drawing.levels.iter().all(|span| span.what.dense & Pin::Rw.mask() == 0), "R/W never moves");
    }
}
