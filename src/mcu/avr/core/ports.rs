//! The ports with their pull-ups, the pins that peripherals take, and the interrupts that pins cause.

use super::Avr;
use super::registers::*;
use crate::chip::Pin;
use crate::connector::Connector;
use crate::mcu::avr::advice::{self, Taker};
use crate::mcu::avr::pins::{B, C, D, SCL, SDA};
use crate::mcu::waiting::{self, Source};
use crate::mcu::{Lead, PortPin};

// MCUCR
const PUD: u8 = 0x10;
const RXD: PortPin = PortPin { port: D, bit: 0 };
const TXD: PortPin = PortPin { port: D, bit: 1 };
const MOSI: PortPin = PortPin { port: B, bit: 3 };
const MISO: PortPin = PortPin { port: B, bit: 4 };
const SCK: PortPin = PortPin { port: B, bit: 5 };
const ICP1: PortPin = PortPin { port: B, bit: 0 };
const INT0_BIT: u8 = 2;
const T0_BIT: u8 = 4;

/// Each port has PINx, DDRx and PORTx, in that order.
fn register_at(address: usize) -> (u8, usize) {
    (B + ((address - PINB) / 3) as u8, (address - PINB) % 3)
}

/// What the chip does to its pins, with a byte for each port.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Drive {
    driven: [u8; 5],
    levels: [u8; 5],
}

impl Drive {
    /// `None` lets the pin go.
    fn set(&mut self, pin: PortPin, level: Option<bool>) {
        let with = |byte: u8, bit: bool| byte & !(1 << pin.bit) | u8::from(bit) << pin.bit;
        let port = usize::from(pin.port);
        self.driven[port] = with(self.driven[port], level.is_some());
        self.levels[port] = with(self.levels[port], level == Some(true));
    }
}

impl Avr {
    /// The pins that a serial port has taken, each with the level at which it rests. Their bits do not show on them.
    fn taken_pins(&self) -> impl Iterator<Item = (PortPin, Option<bool>, Taker)> + use<> {
        let (receives, sends) = self.usart_pins();
        let (has_twi, spi_rest) = (self.is_twi_on(), self.spi_clock_at_rest());
        let if_output = |pin: PortPin, level| pin.is_in(self.ports.outputs).then_some(level);
        let pins = [
            (receives, RXD, None, Taker::Serial),
            (sends, TXD, Some(true), Taker::Serial),
            (has_twi, SDA, None, Taker::Wire),
            (has_twi, SCL, None, Taker::Wire),
            (spi_rest.is_some(), MOSI, if_output(MOSI, true), Taker::Spi),
            (spi_rest.is_some(), MISO, None, Taker::Spi),
            (spi_rest.is_some(), SCK, if_output(SCK, spi_rest == Some(true)), Taker::Spi),
        ];
        pins.into_iter().filter_map(|(is_taken, pin, level, taker)| is_taken.then_some((pin, level, taker)))
    }

    /// Works out what the peripherals have made of the pins, after one of them has changed.
    pub(super) fn drive(&mut self, module: &mut dyn Connector) {
        let (mut taken, mut drive) = (Drive::default(), Drive::default());
        let compares = self.timer_outputs().filter(|(pin, _)| pin.is_in(self.ports.outputs));
        let compares = compares.map(|(pin, level)| (pin, Some(level)));
        for (pin, level) in compares.chain(self.taken_pins().map(|(pin, level, _)| (pin, level))) {
            taken.set(pin, Some(true));
            drive.set(pin, level);
        }
        (self.taken, self.peripheral_drive) = (taken.driven, drive);
        self.drive_ports(module);
    }

    fn drive_ports(&mut self, module: &mut dyn Connector) {
        let before = self.pin_drive;
        let mut reaches_module = false;
        for port in usize::from(B)..=usize::from(D) {
            let own = self.ports.outputs[port] & !self.taken[port];
            let driven = own | self.peripheral_drive.driven[port];
            let levels = self.ports.latch[port] & own | self.peripheral_drive.levels[port];
            reaches_module |= (driven ^ before.driven[port] | levels ^ before.levels[port]) & self.wired[port] != 0;
            (self.pin_drive.driven[port], self.pin_drive.levels[port]) = (driven, levels);
        }
        if reaches_module {
            self.show_pins(module);
        }
        if self.is_sensing() {
            self.sense_pins(module);
        }
    }

    pub(super) fn show_pins(&mut self, module: &mut dyn Connector) {
        self.catch_up(self.cpu.cycles, module);
        self.handlers_drive |= self.cpu.calls.is_in_handler();
        module.drive(self.program.board.to_module(self.pin_drive.driven, self.pin_drive.levels));
    }

    pub(super) fn write_port(&mut self, address: usize, value: u8, module: &mut dyn Connector) {
        let (port, register) = register_at(address);
        let (index, value) = (usize::from(port), value & self.program.board.part.ports[usize::from(port)]);
        let (before, mut enable_moved) = ((self.ports.latch[index], self.ports.outputs[index]), false);
        if register == 1 {
            self.ports.outputs[index] = value;
        } else {
            // A 1 written to PINx turns that bit of PORTx over.
            let latch = if register == 0 { self.ports.latch[index] ^ value } else { value };
            enable_moved = self.ports.set_latch(port, latch, &self.program.board).is_some();
        }
        if before == (self.ports.latch[index], self.ports.outputs[index]) {
            return;
        }
        self.watch.note_work();
        self.has_felt_time = true;
        if register == 1 {
            self.drive(module)
        } else {
            self.drive_ports(module)
        }
        if self.program.board.is_probed {
            self.catch_up(self.cpu.cycles, module);
            module.probe(self.ports.latch, self.ports.outputs);
        } else if enable_moved {
            self.check_pulse(module);
        }
    }

    fn check_pulse(&mut self, module: &mut dyn Connector) {
        let board = self.program.board.clone();
        if self.taken.iter().zip(self.wired).any(|(taken, wired)| taken & wired != 0) {
            let compares = self.timer_outputs().map(|(pin, _)| (pin, Taker::Timer));
            let takers: Vec<_> = self.taken_pins().map(|(pin, _, taker)| (pin, taker)).chain(compares).collect();
            for (pin, taker) in takers {
                if let Some(signal) = Pin::all().find(|&signal| board.lead(signal) == Lead::Port(pin)) {
                    self.report(&advice::taken(pin, signal, taker), module);
                }
            }
        }
        for fault in self.ports.check_edge(&board) {
            self.report(&advice::of_port(fault), module);
        }
    }

    /// `bus` gives the module's data lines.
    pub(super) fn pin_levels(&self, port: u8, bus: impl FnOnce() -> u8) -> u8 {
        let (index, board) = (usize::from(port), &self.program.board);
        let pull_ups = if self.cpu.data[MCUCR] & PUD == 0 { self.ports.latch[index] } else { 0 };
        // The board's USB bridge holds RXD high, and a backpack has pull-ups on its bus.
        let outside = match port {
            C if board.backpack().is_some() => 1 << SDA.bit | 1 << SCL.bit,
            D => 1 << RXD.bit,
            _ => 0,
        };
        if board.is_probed {
            return self.ports.levels(port, pull_ups | outside, board, bus);
        }
        let inputs = !self.pin_drive.driven[index] & board.part.ports[index];
        self.pin_drive.levels[index] | board.input_levels(port, inputs, pull_ups | outside, &self.ports.pressed, bus)
    }

    pub(super) fn peek_port(&self, address: usize) -> u8 {
        match register_at(address) {
            (port, 0) => self.pin_levels(port, || 0),
            (port, 1) => self.ports.outputs[usize::from(port)],
            (port, _) => self.ports.latch[usize::from(port)],
        }
    }

    /// The instruction acts on `bits` at most.
    pub(super) fn read_port(&mut self, address: usize, bits: u8, module: &mut dyn Connector) -> u8 {
        let (port, 0) = register_at(address) else { return self.peek_port(address) };
        let wired_inputs = self.wired[usize::from(port)] & !self.ports.outputs[usize::from(port)];
        let reads_module = bits & wired_inputs != 0;
        self.has_felt_time |= reads_module;
        let levels = self.pin_levels(port, || {
            self.catch_up(self.cpu.cycles - 1, module);
            if reads_module { module.sample() } else { module.peek() }
        });
        let free = waiting::free_inputs(port, &self.ports, &self.program.board);
        self.look(Source::Port(port), bits & free, levels)
    }

    /// Whether anything is set up to notice the chip's own outputs. Buttons are always noticed.
    fn is_sensing(&self) -> bool {
        let data = &self.cpu.data;
        let asks = data[EICRA] | data[EIMSK] | data[PCMSK0] | data[PCMSK0 + 1] | data[PCMSK2];
        asks != 0 || data[TIMSK1] & super::timer::ICF != 0 || self.counts_pin_edges()
    }

    /// Takes the pins' levels without acting on their changes, as must be done before anything starts to sense them.
    pub(super) fn note_levels(&mut self, module: &dyn Connector) -> [u8; 5] {
        let levels = [0, B, C, D, 0].map(|port| if port == 0 { 0 } else { self.pin_levels(port, || module.peek()) });
        std::mem::replace(&mut self.sensed_levels, levels)
    }

    pub(super) fn sense_pins(&mut self, module: &mut dyn Connector) {
        let (before, levels) = (self.note_levels(module), self.sensed_levels);
        let moved_to = |pin: PortPin| Some(pin.is_in(levels)).filter(|&level| level != pin.is_in(before));
        for (group, port) in (usize::from(B)..=usize::from(D)).enumerate() {
            let is_watched = (before[port] ^ levels[port]) & self.cpu.data[PCMSK0 + group] != 0;
            self.cpu.data[PCIFR] |= u8::from(is_watched) << group;
        }
        for number in 0..2 {
            if let Some(level) = moved_to(PortPin { port: D, bit: INT0_BIT + number }) {
                let sense = self.cpu.data[EICRA] >> (2 * number) & 3;
                self.cpu.data[EIFR] |= u8::from(sense == 1 || sense == 2 + u8::from(level)) << number;
            }
            if let Some(level) = moved_to(PortPin { port: D, bit: T0_BIT + number }) {
                self.count_edge(number.into(), level);
            }
        }
        if let Some(level) = moved_to(ICP1) {
            self.capture_edge(level);
        }
        if before != levels {
            self.horizon = 0;
        }
    }

    /// Whether INT0 or INT1 is set to interrupt for as long as its pin is low, and it is.
    pub(super) fn is_held_low(&self, number: u8) -> bool {
        let pin = PortPin { port: D, bit: INT0_BIT + number };
        self.cpu.data[EICRA] >> (2 * number) & 3 == 0 && !pin.is_in(self.sensed_levels)
    }
}
