//! The ATmega328P, exact to the cycle.
//!
//! Each peripheral that is modelled has a file here. Using any other draws a note: `io.rs` lists them. The bits that
//! the USART, TWI and SPI send do not show on their pins. The boot loader is not run.
//!
//! Instructions run in a tight loop up to a horizon: the next cycle at which a peripheral or the caller needs
//! attention. Writing a register that could change that pulls the horizon in.

mod alu;
mod calls;
mod converter;
mod cpu;
mod delay;
mod eeprom;
mod flash;
mod idle;
mod instruction;
mod interrupts;
mod io;
mod memory;
mod ports;
mod registers;
mod spi;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod timer;
mod timers;
mod twi;
mod usart;
mod watchdog;

use std::rc::Rc;

pub use instruction::{ERASED, FLASH_WORDS, Instruction, Kind};

use super::advice;
use crate::backpack::Backpack;
use crate::connector::{Connector, HostFault};
use crate::mcu::ports::Ports;
use crate::mcu::terminal::Terminal;
use crate::mcu::waiting::{self, Awaited, Source, Watch, Watched};
use crate::mcu::{Board, Input, PortPin, Processor, Program, RegisterValue};
use crate::time::Nanos;
use converter::Converter;
use cpu::{Cpu, Exit};
use eeprom::Eeprom;
use flash::{Author, Flash};
use interrupts::Sleep;
use ports::Drive;
use registers::{MCUSR, PINB, RAM_END, RAM_START, TWSR, UCSR0A, UCSR0C};
use timers::ClockedTimer;
use twi::Twi;
use usart::Usart;
use watchdog::Watchdog;

/// How long an Uno's fuses hold the chip in reset after its supply has come.
const START_UP_TIME: Nanos = Nanos::millis(65);
// MCUSR
const PORF: u8 = 0x01;
const EXTRF: u8 = 0x02;

#[derive(Clone)]
pub struct Avr {
    program: Program,
    flash: Rc<Flash>,
    cpu: Cpu,
    /// When cycle 0 began.
    began: Nanos,
    horizon: u64,
    sleep: Option<Sleep>,
    is_halted: bool,
    /// Something was read or done that would be different a moment later.
    has_felt_time: bool,
    /// An interrupt handler has changed the module's pins.
    handlers_drive: bool,
    ports: Ports,
    /// The pins that go to the module, and those that peripherals have taken.
    wired: [u8; 5],
    taken: [u8; 5],
    peripheral_drive: Drive,
    pin_drive: Drive,
    sensed_levels: [u8; 5],
    timers: [ClockedTimer; 3],
    timer1_high_byte: u8,
    usart: Usart,
    terminal: Terminal,
    twi: Twi,
    backpack: Option<Backpack>,
    spi_done_at: Option<u64>,
    converter: Converter,
    eeprom: Eeprom,
    watchdog: Watchdog,
    watch: Watch,
}

impl Avr {
    pub fn power_on(program: &Program, module: &mut dyn Connector) -> Self {
        let mut avr = Self {
            program: program.clone(),
            flash: Rc::new(Flash::of(&program.image)),
            cpu: Cpu::new(),
            began: module.now(),
            horizon: 0,
            sleep: None,
            is_halted: false,
            has_felt_time: false,
            handlers_drive: false,
            ports: Ports::default(),
            wired: std::array::from_fn(|port| program.board.wired_bits(port as u8)),
            taken: [0; 5],
            peripheral_drive: Drive::default(),
            pin_drive: Drive::default(),
            sensed_levels: [0; 5],
            timers: ClockedTimer::all(0),
            timer1_high_byte: 0,
            usart: Usart::default(),
            terminal: Terminal::default(),
            twi: Twi::default(),
            backpack: None,
            spi_done_at: None,
            converter: Converter::default(),
            eeprom: Eeprom::of(&program.image),
            watchdog: Watchdog::default(),
            watch: Watch::default(),
        };
        avr.restart(module);
        avr.cpu.data[MCUSR] = PORF;
        match program.board.backpack() {
            Some((address, map)) => avr.backpack = Some(Backpack::power_on(address, map, module)),
            None => avr.show_pins(module),
        }
        avr.receive(&program.board.serial);
        module.wait(START_UP_TIME);
        avr.began = module.now();
        avr
    }

    /// What any reset does. The 32 registers, RAM and the EEPROM keep their contents.
    fn restart(&mut self, module: &mut dyn Connector) {
        let causes = self.cpu.data[MCUSR];
        let Cpu { mut data, cycles, .. } = self.cpu;
        data[PINB..RAM_START].fill(0);
        (data[MCUSR], data[UCSR0A], data[UCSR0C], data[TWSR]) = (causes, usart::UDRE, 0x06, twi::NO_STATUS);
        self.cpu = Cpu { data, cycles, stack_floor: self.flash.variables_end, ..Cpu::new() };
        (self.horizon, self.sleep, self.is_halted, self.spi_done_at) = (0, None, false, None);
        (self.ports.latch, self.ports.outputs) = ([0; 5], [0; 5]);
        (self.usart, self.twi, self.converter, self.watchdog) = Default::default();
        self.timers = ClockedTimer::all(cycles);
        self.drive(module);
        self.note_levels(module);
        self.watch.note_work();
    }

    fn time_of(&self, cycle: u64) -> Nanos {
        self.began + self.program.board.clock.periods(cycle)
    }

    /// The current instruction and the calls that led to it, the latest first.
    fn path(&self) -> impl Iterator<Item = u16> {
        std::iter::once(self.cpu.current).chain(self.cpu.calls.sites())
    }

    fn students_address(&self) -> Option<u16> {
        self.path().find(|&address| self.flash.author(address) == Author::Student)
    }

    /// Brings the module's clock up to `cycle`, and names the student's line.
    fn catch_up(&self, cycle: u64, module: &mut dyn Connector) {
        module.wait(self.time_of(cycle) - module.now());
        let (mut is_in_library, mut place) = (false, None);
        for address in self.path() {
            match self.flash.author(address) {
                Author::Student => {
                    place = self.program.image.places.get(&address).copied();
                    is_in_library |= self.flash.is_inlined_library(address);
                    break;
                }
                author => is_in_library |= author == Author::Library,
            }
        }
        // Firmware that names nothing is given the benefit of the doubt on a backpack, which few drive by themselves.
        let is_likely_library = self.program.image.debug.symbols.is_empty() && self.backpack.is_some();
        module.locate(place);
        module.note_library(is_in_library || is_likely_library);
    }

    fn report(&self, fault: &HostFault, module: &mut dyn Connector) {
        self.catch_up(self.cpu.cycles, module);
        module.report(fault);
    }

    /// Lets the peripherals act, takes an interrupt, and sets the next horizon.
    fn attend(&mut self, limit: u64, module: &mut dyn Connector) {
        let due = [
            self.attend_watchdog(module),
            self.attend_twi(module),
            Some(self.attend_timers(module)),
            self.attend_usart(module),
            self.attend_spi(),
            self.attend_converter(),
            self.attend_eeprom(),
        ];
        self.horizon = due.into_iter().flatten().fold(limit, u64::min);
        if !self.is_halted {
            self.attend_interrupts(module);
        }
    }

    /// Runs until the cycle `until` or the horizon. Gives whether it met a stop.
    fn execute<const STOPS: bool>(&mut self, until: u64, stops: &[bool], module: &mut dyn Connector) -> bool {
        while self.cpu.cycles < until && self.cpu.cycles < self.horizon {
            let horizon = if until < self.horizon { until } else { self.horizon };
            match self.cpu.run::<STOPS>(&self.flash, horizon, stops) {
                Exit::Horizon | Exit::Stop => {}
                Exit::Read { address, into } => {
                    self.cpu.data[usize::from(into)] = self.read(address, |avr| avr.tested_bits(into), module);
                }
                Exit::SkipIf { address, mask, level } => {
                    if (self.read(address, |_| mask, module) & mask != 0) == level {
                        let words = 1 + u16::from(self.flash.at(self.cpu.pc).is_long);
                        self.cpu.pc = (self.cpu.pc + words) % FLASH_WORDS as u16;
                        self.cpu.cycles += u64::from(words);
                    }
                }
                Exit::Write { address, value } => self.write(address, value, module),
                Exit::WriteBit { address, mask, level } => self.write_bit(address, mask, level, module),
                exit => self.finish_instruction(exit, module),
            }
            if STOPS && self.is_at(stops) {
                return true;
            }
        }
        false
    }

    fn is_at(&self, stops: &[bool]) -> bool {
        stops.get(usize::from(self.cpu.pc)) == Some(&true)
    }

    fn finish_instruction(&mut self, exit: Exit, module: &mut dyn Connector) {
        match exit {
            Exit::Countdown => self.skip_countdown(),
            Exit::LowStack => self.check_stack(module),
            Exit::Allocate => self.enter_allocator(),
            Exit::Allocated => self.check_heap(module),
            Exit::Sleep => self.fall_asleep(module),
            Exit::Spm => self.report(&advice::not_modelled("SPM"), module),
            Exit::Wdr => {
                self.has_felt_time = true;
                self.clear_watchdog();
            }
            Exit::Illegal => {
                self.report(&advice::illegal(self.cpu.current, self.flash.at(self.cpu.current).k), module);
                (self.is_halted, self.horizon) = (true, 0);
            }
            _ => self.horizon = 0,
        }
    }
}

impl Watched for Avr {
    fn watch(&mut self) -> &mut Watch {
        &mut self.watch
    }

    fn program(&self) -> &Program {
        &self.program
    }

    fn advise(&self, awaited: &[Awaited]) -> HostFault {
        match awaited[0] {
            Awaited { source: Source::Port(_), .. } => advice::waiting(awaited, self.program.board.part),
            Awaited { source: Source::Register(address), bit, .. } => {
                advice::waiting_for_flag(io::name_of(address.into()), bit)
            }
        }
    }
}

impl Processor for Avr {
    fn run(&mut self, deadline: Nanos, stops: &[bool], module: &mut dyn Connector) -> bool {
        let limit = self.program.board.clock.periods_in(deadline - self.began).max(self.cpu.cycles + 1);
        let mut stopped = false;
        while self.cpu.cycles < limit && !stopped {
            let pc = self.cpu.pc;
            self.attend(limit, module);
            if self.sleep.is_some() || self.is_halted {
                self.cpu.cycles = self.horizon.max(self.cpu.cycles + 1);
            } else if stops.is_empty() {
                self.skip_repeats(module);
                self.execute::<false>(u64::MAX, stops, module);
            } else {
                stopped = self.cpu.pc != pc && self.is_at(stops) || self.execute::<true>(u64::MAX, stops, module);
            }
        }
        module.wait(self.time_of(self.cpu.cycles) - module.now());
        waiting::review(self, module);
        stopped
    }

    fn reset(&mut self, module: &mut dyn Connector) {
        self.restart(module);
        self.cpu.data[MCUSR] |= EXTRF;
        module.note_waiting(None);
    }

    fn press(&mut self, button: PortPin, down: bool, module: &mut dyn Connector) {
        self.note_levels(module);
        self.ports.press(button, down);
        self.sense_pins(module);
        self.watch.note_work();
    }

    fn hold(&mut self, pin: PortPin, input: Input, module: &mut dyn Connector) {
        self.note_levels(module);
        self.program.hold(pin, input);
        self.sense_pins(module);
        self.watch.note_work();
    }

    fn board(&self) -> &Board {
        &self.program.board
    }

    fn is_pressed(&self, button: PortPin) -> bool {
        self.ports.pressed.contains(&button)
    }

    /// Enter sends a line feed, as in the Arduino IDE's serial monitor.
    fn receive(&mut self, bytes: &[u8]) {
        self.terminal.typed.extend(if bytes == b"\r" { b"\n" } else { bytes });
        self.watch.note_work();
    }

    fn transmitted(&self) -> Option<Vec<u8>> {
        self.terminal.shown()
    }

    fn pc(&self) -> u16 {
        self.cpu.pc
    }

    fn cycles(&self) -> u64 {
        self.cpu.cycles
    }

    fn running_time(&self) -> Nanos {
        self.time_of(self.cpu.cycles) - self.began
    }

    fn is_asleep(&self) -> bool {
        self.is_halted || self.sleep.is_some_and(|mode| mode != Sleep::Idle)
    }

    fn has_finished(&self) -> bool {
        self.is_halted || self.is_idle_for_ever()
    }

    fn return_address(&self) -> Option<u16> {
        let next = self.flash.at(self.cpu.pc);
        matches!(next.kind, Kind::Call | Kind::Rcall | Kind::Icall).then(|| self.cpu.pc + 1 + u16::from(next.is_long))
    }

    fn depth(&self) -> i32 {
        self.cpu.calls.depth() as i32
    }

    fn callers(&self) -> Vec<u16> {
        self.cpu.calls.sites().collect()
    }

    fn registers(&self) -> Vec<RegisterValue> {
        const PORTS: [&str; 9] = ["PINB", "DDRB", "PORTB", "PINC", "DDRC", "PORTC", "PIND", "DDRD", "PORTD"];
        let ports = (PINB..).zip(PORTS).map(|(address, name)| (name, self.inspect(address).into(), 8));
        // The program counter is in bytes, as in a listing.
        let core = [("PC", 2 * self.cpu.pc, 16), ("SP", self.cpu.sp, 12), ("SREG", self.cpu.sreg.into(), 8)];
        core.into_iter().chain(ports).map(|(name, value, bits)| RegisterValue { name, value, bits }).collect()
    }

    fn peek(&self, address: u16) -> u8 {
        self.inspect(usize::from(address).min(RAM_END))
    }

    fn boxed_clone(&self) -> Box<dyn Processor> {
        Box::new(self.clone())
    }
}
