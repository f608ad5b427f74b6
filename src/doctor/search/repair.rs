//! Plays a stretch of traffic again with one thing mended, to a new module and a new doctor.

use super::Case;
use crate::bench::{Bench, HostState, Socket};
use crate::chip::{Access, BusWidth, FOSC_SLOW, Half, Hd44780, INIT_WAITS, Pin, Pins, Register, Spec, Supply, Task};
use crate::connector::{Connector, Expansion};
use crate::doctor::examination::Examination;
use crate::doctor::rules::Ending;
use crate::doctor::{Code, Finding, Severity};
use crate::panel::Module;
use crate::time::Nanos;

/// Longer than any chip needs after power-on.
const SETTLING: Nanos = Nanos::millis(50);

/// Takes the number of pulses that E has ended so far, and the pins as they arrived.
pub type Rewiring<'a> = &'a dyn Fn(usize, Pins) -> Pins;

#[derive(Clone, Copy, Default)]
pub struct Repair<'a> {
    pub rewiring: Option<Rewiring<'a>>,
    /// The chip is as its reset leaves it, whatever a capture was taken to show.
    pub is_from_reset: bool,
    /// The nibbles 3, 3, 3, 2 go first.
    pub starts_up: bool,
    pub has_good_supply: bool,
    pub waits_after_power_on: bool,
    pub waits_in_start_up: bool,
    pub waits_while_busy: bool,
}

/// What came of a replay.
pub struct Replay {
    pub findings: Vec<Finding>,
    /// How the chip took each pulse of the original.
    pub halves: Vec<Half>,
    /// The text at the end. If the run goes on, it is the text in the stretch's last long pause.
    pub rows: Vec<String>,
    /// Such a host would have gone on differently, which a replay cannot show.
    pub is_of_a_polling_host: bool,
}

impl Replay {
    pub fn has(&self, code: Code) -> bool {
        self.findings.iter().any(|finding| finding.code() == code)
    }

    pub fn has_error(&self, code: Code) -> bool {
        self.findings.iter().any(|finding| (finding.code(), finding.severity()) == (code, Severity::Error))
    }
}

struct Player<'a> {
    bench: Bench<Examination>,
    repair: Repair<'a>,
    /// The time that the repair has added.
    delay: Nanos,
    /// How many pulses in a row have been a 3, and when the last ended.
    threes: (usize, Nanos),
}

impl Repair<'_> {
    pub fn replay(self, case: &Case) -> Replay {
        let mut player = Player { bench: self.bench(case), repair: self, delay: Nanos::ZERO, threes: (0, Nanos::ZERO) };
        let (mut halves, mut arrived, mut is_started) = (Vec::new(), case.stretch.before().pins, !self.starts_up);
        let mut longest_pause = (Nanos::ZERO, Vec::new());
        for edge in case.stretch.edges() {
            let pause = edge.at + player.delay - player.bench.now();
            if !case.stretch.is_last && halves.len() > 16 && pause > longest_pause.0 + longest_pause.0 {
                longest_pause = (pause, player.bench.screen().rows());
            }
            player.bench.wait(pause);
            player.bench.attribute_to(edge.origin);
            let pins = self.rewiring.map_or(edge.pins, |rewire| rewire(halves.len(), edge.pins));
            // A backpack powers up with E high, which is no fault of the host's.
            let excused = edge.i2c.is_some() && halves.is_empty();
            let was_powered = player.bench.socket().chip.is_some();
            if !is_started && was_powered && edge.pins.level(Pin::E) {
                is_started = true;
                player.start_up();
            }
            if was_powered && arrived.level(Pin::E) && !edge.pins.level(Pin::E) {
                halves.push(player.before_fall());
            }
            player.bench.expand(Expansion { byte: edge.i2c, pins, lit: edge.backlight, excused });
            player.power(edge.powered);
            arrived = edge.pins;
        }
        if case.stretch.is_last {
            player.bench.wait(case.now + player.delay - player.bench.now());
        }
        let bench = &player.bench;
        let (host, is_cut) =
            if case.stretch.is_last { (case.host, case.is_cut) } else { (HostState::StillWorking, true) };
        let log = bench.observers.symptoms(&Ending::of(bench, host, is_cut.then(|| bench.now())));
        let has_text = longest_pause.1.iter().any(|row: &String| !row.trim().is_empty());
        let rows = if has_text { longest_pause.1 } else { bench.screen().rows() };
        Replay { findings: log.findings().cloned().collect(), halves, rows, is_of_a_polling_host: false }
    }

    fn bench(&self, case: &Case) -> Bench<Examination> {
        let mut module: Module = *case.module;
        if self.has_good_supply {
            module.supply =
                Supply { millivolts: module.supply.millivolts, seed: module.supply.seed, ..Supply::default() };
        }
        let mut socket: Socket = case.stretch.before().clone();
        if self.is_from_reset && socket.chip.is_some() {
            socket.chip = Some(Hd44780::ready(module.spec, None, socket.pins));
        }
        let began = case.stretch.edges().next().map_or(Nanos::ZERO, |edge| edge.at);
        Bench::resume(module, socket, began, Examination::default(), 0).with_resolution(case.resolution)
    }
}

impl Player<'_> {
    fn pause(&mut self, span: Nanos) {
        self.bench.wait(span);
        self.delay += span;
    }

    fn pause_until(&mut self, time: Nanos) {
        self.pause(time.max(self.bench.now()) - self.bench.now());
    }

    fn power(&mut self, is_on: bool) {
        let comes_on = is_on && self.bench.socket().chip.is_none();
        if comes_on && self.repair.has_good_supply {
            self.pause(SETTLING);
        }
        self.bench.power(is_on);
        if comes_on && (self.repair.waits_after_power_on || self.repair.has_good_supply) {
            self.pause(SETTLING);
        }
    }

    fn start_up(&mut self) {
        let resting = self.bench.socket().pins;
        self.pause(SETTLING);
        for nibble in [0x30, 0x30, 0x30, 0x20] {
            for enable in [false, true, false] {
                self.bench.drive(Pins::LOW.with_data(nibble, 0xF0).with(Pin::E, Some(enable)));
                self.pause(Nanos::millis(2));
            }
        }
        self.bench.drive(resting);
        self.pause(Nanos::millis(2));
    }

    /// Makes the waits that the repair adds, and gives how the chip will take the pulse.
    fn before_fall(&mut self) -> Half {
        let Socket { pins, chip: Some(chip), .. } = self.bench.socket() else { return Half::Whole };
        let half = match (chip.state().function.bus, chip.pending_nibble()) {
            (BusWidth::Eight, _) => Half::Whole,
            (BusWidth::Four, None) => Half::High,
            (BusWidth::Four, Some(_)) => Half::Low,
        };
        let (kind, is_three) = ((pins.register(), pins.access()), pins.data() >> 4 == 3);
        let busy = chip.busy(self.bench.now()).filter(|busy| busy.task != Task::Reset);
        if !pins.level(Pin::E) || kind == (Register::Instruction, Access::Read) {
            return half;
        }
        if let Some(busy) = busy.filter(|_| self.repair.waits_while_busy) {
            let slowest = Spec { fosc: FOSC_SLOW, ..self.bench.module().spec };
            self.pause_until(busy.until.max(busy.since + slowest.duration(busy.task)));
        }
        let (count, last) = self.threes;
        let is_three = is_three && kind == (Register::Instruction, Access::Write);
        if is_three && self.repair.waits_in_start_up && (1..=2).contains(&count) {
            self.pause_until(last + INIT_WAITS[count - 1]);
        }
        self.threes = (if is_three { count + 1 } else { 0 }, self.bench.now());
        half
    }
}
