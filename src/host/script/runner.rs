//! Carries out a script on the module's pins.

use super::budget::{MAX_TRANSFERS, too_many_transfers};
use super::{Pace, Script, ScriptError, Statement};
use crate::backpack::{Backpack, PinMap};
use crate::chip::{BusWidth, Pin, Pins, Register};
use crate::connector::Connector;
use crate::connector::SourceLine;
use crate::host::through_wires::ThroughWires;
use crate::host::{Link, Wiring};
use crate::i18n::msg;
use crate::mcu::Remote;
use crate::time::Nanos;

const SET_UP: Nanos = Nanos(500);
const E_HIGH: Nanos = Nanos(1_000);
const HOLD: Nanos = Nanos(500);
/// `pace auto` allows for the slowest oscillator.
const SHORT_PACE: Nanos = Nanos::micros(60);
const LONG_PACE: Nanos = Nanos::micros(2_200);
/// No working chip stays busy this long, even on the slowest clock that a script may set.
const POLL_PATIENCE: Nanos = Nanos::millis(50);

/// A byte that `read`, `status` or `sample` returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteRead {
    /// `None` when it was not the student's script that read it.
    pub line: Option<u32>,
    pub byte: u8,
}

/// A host that keeps its pins, bus width, pace and wiring from one script to the next.
#[derive(Clone, Debug)]
pub struct ScriptHost {
    pub pins: Pins,
    pub bus: BusWidth,
    pub pace: Pace,
    pub wiring: Wiring,
    pub readings: Vec<ByteRead>,
    pub remote: Option<Remote>,
    i2c: Option<I2cLink>,
    transfers: u64,
}

/// A backpack, and what the host's driver believes about it.
#[derive(Clone, Debug)]
struct I2cLink {
    backpack: Backpack,
    address: u8,
    map: PinMap,
    lit: bool,
}

/// Why a script ends before its last line.
enum Stop {
    Hung,
    OverBudget,
    NoBackpack(&'static str),
}

impl Default for ScriptHost {
    fn default() -> Self {
        let (pins, bus, pace) = (Pins::LOW, BusWidth::Eight, Pace::Auto);
        Self { pins, bus, pace, wiring: Wiring::default(), readings: Vec::new(), remote: None, i2c: None, transfers: 0 }
    }
}

impl ScriptHost {
    /// Runs `script`, waiting `pause` before each statement that has no time of its own.
    pub fn run(&mut self, script: &Script, pause: Nanos, module: &mut impl Connector) -> Result<(), ScriptError> {
        self.transfers = 0;
        // For each open loop, where its body starts and how many more times it runs.
        let mut loops: Vec<(usize, u32)> = Vec::new();
        let mut next = 0;
        while let Some(&(line, ref statement)) = script.statements.get(next) {
            next += 1;
            match *statement {
                Statement::Repeat { count: 0, end } => next = end + 1,
                Statement::Repeat { count, .. } => loops.push((next, count - 1)),
                Statement::End => {
                    if let Some((start, left @ 1..)) = loops.pop() {
                        loops.push((start, left - 1));
                        next = start;
                    }
                }
                _ => {
                    module.locate(Some(SourceLine { file: 0, line }));
                    match statement {
                        Statement::Store(..) if self.remote.is_none() => {
                            self.remote = Remote::connect(script.board, module);
                        }
                        Statement::Store(..) | Statement::Wait(_) => {}
                        _ => module.wait(pause),
                    }
                    match self.execute(line, statement, module) {
                        Ok(()) => {}
                        Err(Stop::Hung) => break,
                        Err(Stop::NoBackpack(name)) => {
                            return Err(ScriptError::on_line(line, msg!("script.no-backpack", name = name)));
                        }
                        Err(Stop::OverBudget) => return Err(too_many_transfers(line)),
                    }
                }
            }
        }
        Ok(())
    }

    pub fn has_backpack(&self) -> bool {
        self.i2c.is_some()
    }

    /// How many of the host's pins the wiring takes.
    pub fn pins_used(&self) -> usize {
        if self.has_backpack() {
            return 2;
        }
        let in_bus = |pin| !matches!(pin, Pin::Db(line) if self.bus.lines() >> line & 1 == 0);
        Pin::all().filter(|&pin| matches!(self.wiring.link(pin), Link::Host(output) if in_bus(output))).count()
    }

    fn execute(&mut self, line: u32, statement: &Statement, module: &mut impl Connector) -> Result<(), Stop> {
        match *statement {
            Statement::Bus(width) => {
                self.bus = width;
                if self.i2c.is_none() {
                    self.drive(self.pins, module);
                }
            }
            Statement::Wire(ref links) => {
                links.iter().for_each(|&(pin, link)| self.wiring.connect(pin, link));
                self.drive(self.pins, module);
            }
            Statement::Bridge(bridge) => {
                self.wiring.bridge(bridge);
                self.drive(self.pins, module);
            }
            Statement::Board(name) => self.remote = Remote::connect(Some(name), module),
            Statement::Store(offset, byte) => {
                self.remote.iter_mut().for_each(|remote| remote.store((offset, byte), module))
            }
            Statement::Backpack(address, map) => {
                let module = &mut ThroughWires { wiring: &self.wiring, module };
                self.i2c =
                    Some(I2cLink { backpack: Backpack::power_on(address, map, module), address, map, lit: true });
                self.bus = BusWidth::Four;
            }
            Statement::Driver(address, map) => {
                let link = self.i2c.as_mut().ok_or(Stop::NoBackpack("driver"))?;
                (link.address, link.map) = (address, map.unwrap_or(link.map));
            }
            Statement::Backlight(lit) => {
                self.i2c.as_mut().ok_or(Stop::NoBackpack("backlight"))?.lit = lit;
                self.drive(self.pins, module);
            }
            Statement::I2c(ref bytes) => {
                let link = self.i2c.as_mut().ok_or(Stop::NoBackpack("i2c"))?;
                let module = &mut ThroughWires { wiring: &self.wiring, module };
                if bytes.is_empty() {
                    self.readings.push(ByteRead { line: Some(line), byte: link.backpack.read(link.address, module) });
                } else {
                    link.backpack.write(link.address, bytes, module);
                }
            }
            Statement::Power(on) => module.power(on),
            Statement::Pace(pace) => self.pace = pace,
            Statement::Wait(span) => module.wait(span),
            Statement::Write(register, ref bytes) => {
                for &byte in bytes {
                    self.transfer(register, Some(byte), module)?;
                    self.keep_pace(register == Register::Instruction && (1..=3).contains(&byte), module)?;
                }
            }
            Statement::Nibble(register, nibble) => {
                self.count_transfer()?;
                self.pulse(register, Some(nibble << 4), module);
                self.keep_pace(false, module)?;
            }
            Statement::Read(register, count) => {
                for _ in 0..count {
                    let byte = self.transfer(register, None, module)?;
                    self.readings.push(ByteRead { line: Some(line), byte });
                    self.keep_pace(false, module)?;
                }
            }
            Statement::Poll => self.poll(module)?,
            Statement::Sample => {
                let byte = self.sample(module);
                self.readings.push(ByteRead { line: Some(line), byte });
            }
            Statement::Pins(ref changes) => {
                self.drive(changes.iter().fold(self.pins, |pins, &(pin, level)| pins.with(pin, level)), module);
            }
            Statement::Repeat { .. } | Statement::End => {}
        }
        Ok(())
    }

    fn keep_pace(&mut self, slow: bool, module: &mut impl Connector) -> Result<(), Stop> {
        match self.pace {
            Pace::Auto => module.wait(if slow { LONG_PACE } else { SHORT_PACE }),
            Pace::Poll => self.poll(module)?,
            Pace::Manual => {}
        }
        Ok(())
    }

    fn poll(&mut self, module: &mut impl Connector) -> Result<(), Stop> {
        let since = module.now();
        while self.transfer(Register::Instruction, None, module)? >= 0x80 {
            if module.now() - since > POLL_PATIENCE {
                module.hang(since);
                return Err(Stop::Hung);
            }
        }
        Ok(())
    }

    /// Writes a byte, or reads one with `None`.
    fn transfer(&mut self, register: Register, byte: Option<u8>, module: &mut impl Connector) -> Result<u8, Stop> {
        self.count_transfer()?;
        let first = self.pulse(register, byte, module);
        Ok(match self.bus {
            BusWidth::Eight => first,
            BusWidth::Four => first & 0xF0 | self.pulse(register, byte.map(|byte| byte << 4), module) >> 4,
        })
    }

    fn count_transfer(&mut self) -> Result<(), Stop> {
        self.transfers += 1;
        if self.transfers > MAX_TRANSFERS { Err(Stop::OverBudget) } else { Ok(()) }
    }

    /// One pulse of E. A read gives the bus as it is just before E falls.
    fn pulse(&mut self, register: Register, byte: Option<u8>, module: &mut impl Connector) -> u8 {
        if self.pins.level(Pin::E) {
            self.drive(self.pins.with(Pin::E, Some(false)), module);
            module.wait(HOLD);
        }
        let ready = Pins::LOW.with(Pin::Rs, Some(register == Register::Data)).with(Pin::Rw, Some(byte.is_none()));
        let ready = ready.with_data(byte.unwrap_or(0), if byte.is_some() { 0xFF } else { 0 });
        self.drive(ready, module);
        module.wait(SET_UP);
        self.drive(ready.with(Pin::E, Some(true)), module);
        module.wait(E_HIGH);
        let bus = byte.unwrap_or_else(|| self.sample(module));
        self.drive(ready, module);
        module.wait(HOLD);
        bus
    }

    fn sample(&mut self, module: &mut impl Connector) -> u8 {
        let module = &mut ThroughWires { wiring: &self.wiring, module };
        match &mut self.i2c {
            Some(link) => link.map.pins(link.backpack.read(link.address, module)).data(),
            None => module.sample(),
        }
    }

    fn drive(&mut self, pins: Pins, module: &mut impl Connector) {
        self.pins = pins;
        if let Some(link) = &mut self.i2c {
            let module = &mut ThroughWires { wiring: &self.wiring, module };
            return link.backpack.write(link.address, &[link.map.port(pins, link.lit)], module);
        }
        module.drive(self.wiring.to_module(pins.with_data(pins.data(), pins.driven_data() & self.bus.lines())));
    }
}
