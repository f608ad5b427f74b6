//! The record of a run: every edge and event, in chunks that each start with a snapshot.
//!
//! Chunks make three things cheap. Rewinding replays at most one of them, old history is dropped
//! a chunk at a time, and a copy of the trace shares all but the last.

mod stretch;

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use super::{Happening, Origin, Socket};
use crate::chip::{Busy, Event, Output, Pins, RESET_TIME, Strobe, Task, Violation};
use crate::connector::I2cByte;
use crate::panel::Module;
use crate::time::Nanos;
use stretch::Kept;
pub use stretch::Stretch;

const CHUNK_EDGES: usize = 256;
/// Gaps up to this long keep their length on the folded axis.
const UNFOLDED_GAP: u64 = 2_000;
/// What each doubling of a longer gap adds.
const FOLD_STEP: u64 = 150;

/// The connector just after something on it changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub at: Nanos,
    /// The edge's place on an axis where long idle stretches are folded.
    pub folded: u64,
    pub pins: Pins,
    pub output: Output,
    pub powered: bool,
    pub backlight: bool,
    /// The byte on a backpack's bus that ended here.
    pub i2c: Option<I2cByte>,
    pub origin: Origin,
}

impl Edge {
    /// The levels on the wires, whoever drives them, by [`crate::chip::Pin::mask`].
    pub fn wire_levels(&self) -> u16 {
        self.pins.levels() & 0xFF00 | u16::from(self.output.over(self.pins.data()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub strobe: Strobe,
    pub origin: Origin,
}

#[derive(Clone)]
struct Chunk {
    before: Socket,
    edges: Vec<Edge>,
    /// The pins that any of the edges changed.
    changed: u16,
    transfers: Vec<Transfer>,
    violations: Vec<(Nanos, Violation)>,
    resets: Vec<Busy>,
}

impl Chunk {
    fn start(&self) -> Nanos {
        self.edges.first().map_or(Nanos::MAX, |edge| edge.at)
    }

    fn bytes(&self) -> usize {
        fn held<T>(list: &Vec<T>) -> usize {
            list.capacity() * size_of::<T>()
        }
        size_of::<Self>() + held(&self.edges) + held(&self.transfers) + held(&self.violations) + held(&self.resets)
    }
}

#[derive(Clone)]
pub struct Trace {
    module: Module,
    full: VecDeque<Rc<Chunk>>,
    open: Chunk,
    cap_bytes: usize,
    full_bytes: usize,
    dropped_edges: u64,
    kept: Kept,
}

impl Trace {
    /// The usual cap: room for over a million edges of ordinary traffic.
    pub const CAP_BYTES: usize = 64 << 20;

    pub(super) fn new(module: Module, socket: &Socket, cap_bytes: usize) -> Self {
        let (full, open, kept) = (VecDeque::new(), Self::chunk(socket), Kept::default());
        Self { module, full, open, cap_bytes, full_bytes: 0, dropped_edges: 0, kept }
    }

    pub(super) fn begin_again(&mut self, socket: &Socket) {
        *self = Self::new(self.module, socket, self.cap_bytes);
    }

    pub(super) fn module(&self) -> &Module {
        &self.module
    }

    fn chunk(before: &Socket) -> Chunk {
        let edges = Vec::with_capacity(CHUNK_EDGES);
        Chunk {
            before: before.clone(),
            edges,
            changed: 0,
            transfers: Vec::new(),
            violations: Vec::new(),
            resets: Vec::new(),
        }
    }

    /// Call before each change, with the socket as it still is.
    pub(super) fn make_room(&mut self, socket: &Socket) {
        if self.open.edges.len() < CHUNK_EDGES {
            return;
        }
        let mut chunk = std::mem::replace(&mut self.open, Self::chunk(socket));
        chunk.transfers.shrink_to_fit();
        self.full_bytes += chunk.bytes();
        let chunk = Rc::new(chunk);
        self.kept.offer(self.full.back(), &chunk);
        self.full.push_back(chunk);
        while self.full_bytes > self.cap_bytes && self.full.len() > 1 {
            self.full_bytes -= self.full.pop_front().map_or(0, |oldest| oldest.bytes());
            self.dropped_edges += CHUNK_EDGES as u64;
        }
    }

    pub(super) fn record(&mut self, at: Nanos, socket: &Socket, origin: Origin, i2c: Option<I2cByte>) {
        let last = self.open.edges.last().or_else(|| self.full.back()?.edges.last());
        let folded = last.map_or(0, |last| last.folded + Self::fold(at - last.at));
        self.open.changed |= last.map_or(0, |last| last.pins.differences(socket.pins));
        let (pins, output, powered) = (socket.pins, socket.output(at), socket.chip.is_some());
        self.open.edges.push(Edge { at, folded, pins, output, powered, backlight: socket.backlight, i2c, origin });
    }

    pub(super) fn note(&mut self, what: Happening, origin: Origin, at: Nanos) {
        match what {
            Happening::Chip(Event::Strobe(strobe)) => self.open.transfers.push(Transfer { strobe, origin }),
            // A host may sample too early any number of times without making an edge.
            Happening::Chip(Event::Violation(violation)) if self.open.violations.len() < 4 * CHUNK_EDGES => {
                self.open.violations.push((at, violation));
            }
            Happening::PowerOn(supply) if supply.resets() => {
                self.open.resets.push(Busy { task: Task::Reset, since: at, until: at + RESET_TIME });
            }
            _ => {}
        }
    }

    /// The length of a gap between edges on the folded axis.
    pub fn fold(gap: Nanos) -> u64 {
        if gap.0 <= UNFOLDED_GAP { gap.0 } else { UNFOLDED_GAP + FOLD_STEP * u64::from((gap.0 / UNFOLDED_GAP).ilog2()) }
    }

    /// How many edges are kept; there is always one, for the pins as the bench found them.
    pub fn len(&self) -> usize {
        self.full.len() * CHUNK_EDGES + self.open.edges.len()
    }

    pub fn dropped_edges(&self) -> u64 {
        self.dropped_edges
    }

    pub fn edge(&self, index: usize) -> &Edge {
        &self.chunk_at(index / CHUNK_EDGES).edges[index % CHUNK_EDGES]
    }

    /// How many edges, from the first, satisfy `before`.
    pub fn count_edges(&self, before: impl Fn(&Edge) -> bool) -> usize {
        let chunks = self.full.partition_point(|chunk| before(&chunk.edges[CHUNK_EDGES - 1]));
        chunks * CHUNK_EDGES + self.chunk_at(chunks).edges.partition_point(before)
    }

    /// The pins, by mask, that the edges in `range` changed.
    pub fn changed_pins(&self, range: Range<usize>) -> u16 {
        let (mut index, mut changed) = (range.start.max(1), 0);
        while index < range.end {
            if index % CHUNK_EDGES == 0 && index + CHUNK_EDGES <= range.end {
                changed |= self.chunk_at(index / CHUNK_EDGES).changed;
                index += CHUNK_EDGES;
            } else {
                changed |= self.edge(index - 1).pins.differences(self.edge(index).pins);
                index += 1;
            }
        }
        changed
    }

    /// The socket after every edge up to and including `at`, or at the oldest instant kept.
    pub fn rewind(&self, at: Nanos) -> Socket {
        let last = self.count_edges(|edge| edge.at <= at).saturating_sub(1);
        let chunk = self.chunk_at(last / CHUNK_EDGES);
        let mut socket = chunk.before.clone();
        for edge in &chunk.edges[..=last % CHUNK_EDGES] {
            socket.change(&self.module, edge.at, edge.pins, edge.powered, &mut |_| {});
            socket.backlight = edge.backlight;
        }
        socket
    }

    /// The transfers that end at or after `at`, in order.
    pub fn transfers_from(&self, at: Nanos) -> impl Iterator<Item = &Transfer> {
        self.chunks_from(at)
            .flat_map(move |chunk| &chunk.transfers[chunk.transfers.partition_point(|t| t.strobe.fell < at)..])
    }

    /// The transfers that end at or before `at`, latest first.
    pub fn transfers_until(&self, at: Nanos) -> impl Iterator<Item = &Transfer> {
        let last = self.count_edges(|edge| edge.at <= at).saturating_sub(1) / CHUNK_EDGES;
        (0..=last).rev().map(|index| self.chunk_at(index)).flat_map(move |chunk| {
            chunk.transfers[..chunk.transfers.partition_point(|transfer| transfer.strobe.fell <= at)].iter().rev()
        })
    }

    /// The violations found from `at` on, each with the time that it was found.
    pub fn violations_from(&self, at: Nanos) -> impl Iterator<Item = &(Nanos, Violation)> {
        self.chunks_from(at)
            .flat_map(move |chunk| &chunk.violations[chunk.violations.partition_point(|(found, _)| *found < at)..])
    }

    pub fn resets_from(&self, at: Nanos) -> impl Iterator<Item = &Busy> {
        self.chunks_from(at)
            .flat_map(move |chunk| &chunk.resets[chunk.resets.partition_point(|reset| reset.since < at)..])
    }

    fn chunk_at(&self, index: usize) -> &Chunk {
        self.full.get(index).map_or(&self.open, |chunk| chunk)
    }

    fn chunks_from(&self, at: Nanos) -> impl Iterator<Item = &Chunk> {
        let first = self.full.partition_point(|chunk| chunk.start() < at).saturating_sub(1);
        (first..=self.full.len()).map(|index| self.chunk_at(index))
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::bench::Bench;
    use crate::chip::Cell;
    use crate::testing::{plan, run, started};

    fn long_script(repeats: u32) -> String {
        started(&format!("repeat {repeats}\nprint \"abc\"\ncmd 0x18\nend"))
    }

    #[test]
    fn rewinding_gives_the_state_of_a_run_that_stopped_there() {
        let whole = run(&long_script(200));
        for repeats in [0, 1, 21, 22, 150, 200] {
            let part = run(&long_script(repeats));
            assert_eq!(whole.bench.trace().rewind(part.bench.now() - Nanos(1)), *part.bench.socket(), "{repeats}");
        }
    }

    #[test]
    fn rewinding_crosses_a_power_cut() {
        let run = run(&started("print \"a\"\npower off\nwait 1s\npower on\nwait 1s"));
        let first_cell =
            |millis| run.bench.trace().rewind(Nanos::millis(millis)).chip.map(|chip| chip.state().ddram[0]);
        assert_eq!([500, 1_500].map(first_cell), [None, Some(b' ')]);
        assert_eq!(run.bench.trace().writer_of(Cell::ddram(0), Nanos::MAX), None);
    }

    #[test]
    fn old_history_is_dropped_to_stay_under_the_cap() {
        let plan = plan(&long_script(5_000));
        let run = plan.run_on(Bench::new(plan.module, (), 100_000)).unwrap();
        let trace = run.bench.trace();
        assert!(trace.full.iter().map(|chunk| chunk.bytes()).sum::<usize>() <= 100_000);
        assert_eq!(trace.dropped_edges() as usize + trace.len(), plan.run(()).unwrap().bench.trace().len());
        assert_eq!(trace.rewind(Nanos::MAX), *run.bench.socket());
        assert_eq!(trace.rewind(Nanos::ZERO), trace.rewind(trace.edge(0).at));
    }

    #[test]
    fn searches_agree_with_a_plain_scan() {
        let run = run(&long_script(100));
        let trace = run.bench.trace();
        let all: Vec<_> = trace.transfers_from(Nanos::ZERO).collect();
        for (index, transfer) in all.iter().enumerate() {
            assert_eq!(trace.transfers_from(transfer.strobe.fell).count(), all.len() - index);
            assert_eq!(trace.transfers_until(transfer.strobe.fell).count(), index + 1);
        }
        let scanned =
            (200..900).fold(0, |mask, index| mask | trace.edge(index - 1).pins.differences(trace.edge(index).pins));
        assert_eq!(trace.changed_pins(200..900), scanned);
    }
}
