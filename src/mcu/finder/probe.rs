//! Records the ports of a program that runs with no module.

use super::recording::{Recording, set_of};
use crate::backpack::PinMap;
use crate::chip::{Function, Pin, Pins};
use crate::connector::{Connector, Expansion, HostFault, I2cRole, SourceLine};
use crate::mcu::board::through_backpack;
use crate::mcu::{Board, Input, Lead, Processor, Program};
use crate::time::{Hertz, Nanos};

/// These bound the time that a run takes.
const MOST_MILLISECONDS: u64 = 4_000;
const MOST_WRITES: u32 = 60_000;
const MOST_CYCLES: u64 = 3_000_000;
const LONGEST_COMPILED: Nanos = Nanos::seconds(6);
const LONGEST_COMPILED_AGAIN: Nanos = Nanos::seconds(2);
const SLICE: Nanos = Nanos::millis(20);

struct Probe {
    now: Nanos,
    recording: Recording,
    /// As a backpack has them.
    pins: Pins,
}

/// An input that the user has not set reads `idle_level`, unless a pull-up makes it high.
pub fn record(program: &Program, idle_level: bool) -> Recording {
    let mut board = Board { leads: [Lead::Open; 11], is_probed: true, ..(*program.board).clone() };
    if idle_level {
        let unset = program.board.part.pins().filter(|&pin| program.board.input(pin).is_none());
        board.inputs.extend(unset.map(|pin| (pin, Input::Level(true))));
    }
    run(program, board, !idle_level)
}

/// The same, with a backpack at `address` and a module behind it that is never busy.
pub fn record_backpack(program: &Program, address: u8) -> Recording {
    run(
        program,
        Board { leads: through_backpack(address, PinMap::Usual), is_probed: true, ..(*program.board).clone() },
        true,
    )
}

fn run(program: &Program, board: Board, is_first_look: bool) -> Recording {
    let mut probe = Probe { now: Nanos::ZERO, recording: Recording::default(), pins: Pins::LOW };
    probe.recording.numbered = program.family().pin_labels.iter().map(|&(_, pin)| pin).collect();
    let mut processor = program.clone().on(board).start(&mut probe);
    while probe.goes_on(&*processor, program, is_first_look) {
        processor.run(probe.now + SLICE, &[], &mut probe);
    }
    probe.recording
}

impl Probe {
    /// It does not heed how long the program is to run, so that a short run gets the wiring that a long one would.
    fn goes_on(&self, processor: &dyn Processor, program: &Program, is_first_look: bool) -> bool {
        let writes = self.recording.writes;
        if program.family().compiled.is_some() {
            // Its clock is known and fast, so time alone bounds the run, and it ends once enough has been seen.
            let is_in_time = self.now < if is_first_look { LONGEST_COMPILED } else { LONGEST_COMPILED_AGAIN };
            let has_enough = self.recording.has_settled(self.now) || self.recording.has_i2c_traffic();
            return is_in_time && writes < MOST_WRITES && !has_enough && !processor.has_finished();
        }
        // A program written for a faster clock may spend many cycles on its first waits.
        let patience = if is_first_look && !self.recording.has_traffic() { 4 } else { 1 };
        let is_in_time = self.now < Nanos::millis(MOST_MILLISECONDS * patience);
        is_in_time && processor.cycles() < MOST_CYCLES * patience && writes < MOST_WRITES
    }
}

impl Connector for Probe {
    fn probe(&mut self, latches: [u8; 5], outputs: [u8; 5]) {
        self.recording.add(self.now, set_of(latches), set_of(outputs));
    }

    fn now(&self) -> Nanos {
        self.now
    }

    fn wait(&mut self, span: Nanos) {
        self.now += span;
    }

    /// A module that is being read gives zeros. Otherwise its pull-ups show.
    fn sample(&mut self) -> u8 {
        let is_behind_backpack = self.pins != Pins::LOW;
        if is_behind_backpack && !(self.pins.level(Pin::E) && self.pins.level(Pin::Rw)) { 0xFF } else { 0 }
    }

    fn probe_call(&mut self, address: u8) {
        self.recording.add_call(address);
    }

    fn expand(&mut self, Expansion { byte, pins, .. }: Expansion) {
        self.pins = pins;
        self.recording
            .written
            .extend(byte.filter(|byte| byte.role == I2cRole::Written).map(|byte| (self.now, byte.value)));
    }

    fn peek(&self) -> u8 {
        0
    }

    fn drive(&mut self, _: Pins) {}
    fn join(&mut self, _: Option<Function>, _: Pins, _: Nanos) {}
    fn power(&mut self, _: bool) {}
    fn locate(&mut self, _: Option<SourceLine>) {}
    fn report(&mut self, _: &HostFault) {}
    fn note_fast_clock(&mut self, _: Hertz, _: Hertz) {}
    fn hang(&mut self, _: Nanos) {}
}
