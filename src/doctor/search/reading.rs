//! What a host most likely meant by some pulses, if the wires have a given fault.
//!
//! A stuck or bridged line hides bits, and on four lines the pulses can be paired in more than one way. So the pulses
//! are read along several paths at once, and the path that makes the most sense is kept.

use super::miswiring::Miswiring;
use super::odds::{Context, Stage};
use super::pulses::{DATA, E, Pulse, RS, RW, moving};
use crate::chip::{BusWidth, Rom};

const MOST_PATHS: usize = 12;
/// A path so many bits behind the best is dropped.
const BEHIND: i32 = 18;
/// A fault under which the traffic makes so little sense is not read to the end.
const HOPELESS: i32 = -40;
/// What a byte may cost without being a surprise.
const ORDINARY: i32 = 8;

/// A write: a byte, or in its upper half a nibble that came alone.
#[derive(Clone, Copy, Debug)]
pub struct Write {
    /// The index of its first pulse.
    pub pulse: usize,
    pub is_lone: bool,
    pub is_data: bool,
    pub byte: u8,
}

/// The cost of some bytes, and their number.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub cost: i32,
    pub count: i32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// How much likelier the pulses are as a display's traffic than as noise, in bits.
    pub sense: i32,
    /// The bits by which bytes cost more than is ordinary. Any spelling is ordinary.
    pub surprise: i32,
    /// The part of that which is in the start-up.
    pub early_surprise: i32,
    pub instructions: Tally,
    pub data: Tally,
    pub reads: i32,
    /// It begins with Function set.
    pub has_start_up: bool,
}

impl Score {
    fn add_surprise(&mut self, bits: i32) {
        self.surprise += bits;
        self.early_surprise += if self.data.count == 0 { bits } else { 0 };
    }

    /// Whether there is anything to suspect: odd bytes, or text that is spelt like no language.
    pub fn is_odd(&self) -> bool {
        !self.is_plausible() || self.surprise >= 3 || self.data.cost > 5 * self.data.count + 2
    }

    /// Whether the bytes, taken together, are those of an ordinary program.
    pub fn is_plausible(&self) -> bool {
        let Self { instructions, data, .. } = self;
        let is_ordinary = instructions.cost <= 5 * instructions.count + 2 && data.cost <= 6 * data.count + 6;
        is_ordinary && instructions.count + data.count > 0
    }
}

pub struct Reading {
    pub width: BusWidth,
    pub score: Score,
    /// For each pulse, the levels that the host meant.
    pub meant: Vec<u16>,
    pub writes: Vec<Write>,
}

/// One choice along a path.
struct Step {
    earlier: Option<usize>,
    pulse: usize,
    meant: u16,
    write: Option<Write>,
}

#[derive(Clone, Copy)]
struct Path {
    context: Context,
    /// The first half of a byte: its pulse and its levels.
    held: Option<(usize, u16)>,
    /// Its sense with the repeats counted too, by which paths are compared.
    lead: i32,
    score: Score,
    last_step: Option<usize>,
}

impl Path {
    fn gain(&mut self, bits: i32, is_news: bool) {
        self.lead += bits;
        self.score.sense += if is_news { bits } else { 0 };
    }
}

/// A path, and the choice that has just extended it.
type Branch = (Path, u16, Option<Write>);

pub struct Reader<'a> {
    pub pulses: &'a [Pulse],
    pub fault: &'a Miswiring,
    pub rom: Rom,
    /// The traffic may have begun before the first pulse.
    pub may_be_running: bool,
}

impl Reader<'_> {
    /// The better of the two widths.
    pub fn read(&self) -> Reading {
        if let Some(width) = self.fault.only_width() {
            return self.read_as(width);
        }
        let (narrow, wide) = (self.read_as(BusWidth::Four), self.read_as(BusWidth::Eight));
        if wide.score.sense > narrow.score.sense { wide } else { narrow }
    }

    pub fn read_as(&self, width: BusWidth) -> Reading {
        let begin = |stage, sense| Path {
            context: Context::at(stage),
            held: None,
            lead: sense,
            score: Score { sense, ..Score::default() },
            last_step: None,
        };
        let mut paths = vec![begin(Stage::Fresh, 0)];
        paths.extend(self.may_be_running.then(|| begin(Stage::Running, -6)));
        // A line that never moves tells nothing, so noise would not spend a bit on it.
        let noise = if width == BusWidth::Four { 9 } else { 1 + (moving(self.pulses) & !(E | RS)).count_ones().min(8) };
        let (mut steps, mut branches) = (Vec::new(), Vec::new());
        for (index, pulse) in self.pulses.iter().enumerate() {
            for meant in self.fault.sources(index, pulse.levels) {
                paths.iter().for_each(|&path| self.extend(path, (index, meant), (width, noise as i32), &mut branches));
            }
            keep_best(&mut branches);
            paths.clear();
            for (path, meant, write) in branches.drain(..) {
                paths.push(Path { last_step: Some(steps.len()), ..path });
                steps.push(Step { earlier: path.last_step, pulse: index, meant, write });
            }
            if paths[0].score.sense < HOPELESS && *self.fault != Miswiring::None {
                break;
            }
        }
        let best = paths.iter().max_by_key(|path| path.lead - 2 * i32::from(path.held.is_some()));
        self.trace_back(width, best.unwrap_or(&paths[0]), &steps)
    }

    fn trace_back(&self, width: BusWidth, path: &Path, steps: &[Step]) -> Reading {
        let mut meant: Vec<u16> = self.pulses.iter().map(|pulse| pulse.levels).collect();
        let mut writes = Vec::new();
        let last = path.last_step.map(|index| &steps[index]);
        for step in std::iter::successors(last, |step| step.earlier.map(|index| &steps[index])) {
            meant[step.pulse] = step.meant;
            writes.extend(step.write);
        }
        writes.reverse();
        Reading { width, score: path.score, meant, writes }
    }

    /// Adds each way in which `path` can take one more pulse.
    fn extend(&self, path: Path, (index, meant): (usize, u16), bus: (BusWidth, i32), branches: &mut Vec<Branch>) {
        let (width, noise) = bus;
        let (is_data, is_news) = (meant & RS != 0, !self.pulses[index].is_repeat);
        let fined = |mut path: Path, bits: i32| {
            path.gain(-bits, is_news);
            path.score.add_surprise(if is_news { bits } else { 0 });
            path
        };
        if meant & RW != 0 {
            // A host that reads leaves the data lines to their pull-ups.
            let is_offering = meant & 0xF0 != 0xF0 && meant & 0xF0 != 0;
            let mut path = fined(path, 6 * i32::from(is_offering) + 6 * i32::from(path.held.is_some()));
            path.score.reads += i32::from(is_news);
            path.gain(5 * i32::from(!is_data && meant & DATA == DATA), is_news);
            return branches.push((path, meant, None));
        }
        // No host means to write with all its data lines let go.
        let is_empty = self.pulses[index].open & DATA == DATA && self.pulses[index].levels & RW == 0;
        let path = fined(path, 10 * i32::from(is_empty));
        if path.context.stage == Stage::Fresh && index == 0 {
            // E often twitches as a host sets up its pins.
            branches.push((fined(path, 5), meant, None));
        }
        let mut take = |path: Path, write: Write, noise: i32| {
            branches.push((self.after(path, write, (width, noise), is_news), meant, Some(write)));
        };
        let write = Write { pulse: index, is_lone: false, is_data, byte: meant as u8 };
        if width == BusWidth::Eight {
            return take(path, write, noise);
        }
        // What DB3-0 do is a puzzle on four lines, though a port that has all eight does move them.
        let last = self.pulses[index.saturating_sub(1)].levels;
        let stirs = self.fault.sources(index.saturating_sub(1), last).all(|last| (last ^ meant) & 0x0F != 0);
        let mut path = path;
        path.gain(-3 * i32::from(stirs), is_news);
        match path.held.take() {
            Some((first, levels)) => {
                let (high, low) = ((levels & DATA) as u8 >> 4, write.byte >> 4);
                let byte = if *self.fault == Miswiring::LowNibbleFirst { low << 4 | high } else { high << 4 | low };
                let bits = 14 * i32::from((levels ^ meant) & RS != 0) + 6 * i32::from(self.is_loose(first, index));
                take(fined(path, bits), Write { pulse: first, byte, ..write }, noise);
            }
            None => {
                let bits = 4 * i32::from(self.is_loose(index.saturating_sub(1), index) && self.is_hurried(index));
                take(fined(path, bits), Write { is_lone: true, byte: write.byte & 0xF0, ..write }, 5);
                branches.push((Path { held: Some((index, meant)), ..path }, meant, None));
            }
        }
    }

    fn after(&self, mut path: Path, write: Write, (width, noise): (BusWidth, i32), is_news: bool) -> Path {
        let before = path.context;
        let cost;
        (cost, path.context) = match write {
            Write { is_lone: true, .. } => before.lone_nibble(write.is_data, write.byte >> 4),
            Write { is_data: true, .. } => before.data(write.byte, self.rom),
            _ => before.instruction(write.byte, width),
        };
        path.gain(noise - cost, is_news);
        let score = &mut path.score;
        score.has_start_up |= (before.stage, path.context.stage) == (Stage::Fresh, Stage::Starting);
        if is_news {
            let is_spelling = write.is_data && before.expects_text() && write.byte.is_ascii_alphanumeric();
            let surprise = if is_spelling { 0 } else { (cost - ORDINARY).max(0) };
            if write.is_data && before.stage == Stage::Running {
                score.surprise += surprise;
            } else {
                score.add_surprise(surprise);
            }
            let tally = if write.is_data { &mut score.data } else { &mut score.instructions };
            *tally = Tally { cost: tally.cost + cost, count: tally.count + 1 };
        }
        path
    }

    /// The nanoseconds from a pulse to the next.
    fn gap_after(&self, index: usize) -> u64 {
        self.pulses.get(index + 1).map_or(u64::MAX, |next| (next.fell - self.pulses[index].fell).0)
    }

    /// Whether two pulses are much further apart than the second is from the next.
    fn is_loose(&self, first: usize, second: usize) -> bool {
        (self.pulses[second].fell - self.pulses[first].fell).0 / 4 > self.gap_after(second)
    }

    /// Whether the next pulse leaves the chip no time to do anything.
    fn is_hurried(&self, index: usize) -> bool {
        self.gap_after(index) < 25_000
    }
}

/// Sorts them, and keeps the best of those that will see the rest alike.
fn keep_best(branches: &mut Vec<Branch>) {
    branches.sort_by_key(|(path, ..)| -path.lead);
    let floor = branches[0].0.lead - BEHIND;
    let mut kept = 0;
    for index in 0..branches.len() {
        let path = branches[index].0;
        let is_known = |(other, ..): &Branch| (other.context, other.held) == (path.context, path.held);
        if kept < MOST_PATHS && path.lead >= floor && !branches[..kept].iter().any(is_known) {
            branches.swap(kept, index);
            kept += 1;
        }
    }
    branches.truncate(kept);
}
