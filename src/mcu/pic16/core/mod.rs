//! The mid-range PIC16 core, exact to the instruction cycle.
//!
//! Each peripheral that is modelled has a file here. The others, such as the CCP and the synchronous serial
//! port, are plain memory, and using one draws a note. The oscillator's start-up timer is left out.
//!
//! Instructions run in a tight loop up to a horizon: the next cycle at which a timer, an interrupt
//! or the caller needs attention. Writing a register that could change that pulls the horizon in.

mod clock;
mod converter;
mod eeprom;
mod execute;
mod idle;
mod memory;
mod pin_setup;
mod ports;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod timer0;
mod timer1;
mod timer2;
mod usart;
mod watchdog;

use std::rc::Rc;

use super::advice;
use super::config::Config;
use super::parts::ERASED;
use crate::connector::{Connector, HostFault};
use crate::mcu::pic16::instruction::{Instruction, Opcode};
use crate::mcu::pic16::parts::{Device, Series};
use crate::mcu::ports::Ports;
use crate::mcu::terminal::Terminal;
use crate::mcu::waiting::{self, Awaited, Source, Watch, Watched};
use crate::mcu::{Board, Input, PortPin, Processor, Program, RegisterValue};
use crate::time::Nanos;
use clock::Clock;
use converter::Conversion;
use eeprom::Eeprom;
use memory::{INTCON, Map, OPTION_REG, PCLATH, PIE1, PIE2, PIR1, PIR2};
use ports::PortState;
use timer0::Timer0;
use timer1::Timer1;
use timer2::Timer2;
use usart::Usart;
use watchdog::Watchdog;

/// How long PWRTE holds the chip in reset.
const POWER_UP_TIME: Nanos = Nanos::millis(72);
const INTERRUPT_VECTOR: u16 = 4;

// STATUS
const C: u8 = 0x01;
const DC: u8 = 0x02;
const Z: u8 = 0x04;
const NOT_PD: u8 = 0x08;
const NOT_TO: u8 = 0x10;
// INTCON
const RBIF: u8 = 0x01;
const INTF: u8 = 0x02;
const T0IF: u8 = 0x04;
const PEIE: u8 = 0x40;
const GIE: u8 = 0x80;

#[derive(Clone)]
pub struct Pic16 {
    device: Device,
    config: Config,
    program: Program,
    /// All 8,192 addresses; a smaller memory repeats through them, as on the chip.
    code: Rc<[Instruction; 0x2000]>,
    map: Rc<Map>,
    ram: [u8; 0x200],
    w: u8,
    status: u8,
    pc: u16,
    /// The address of the instruction being carried out.
    current: u16,
    stack: [u16; 8],
    /// Calls less returns; the hardware keeps only its low three bits.
    depth: i32,
    /// The depth below which return addresses have been overwritten.
    lost_below: i32,
    /// The number of the cycle that is about to run, or is running.
    cycles: u64,
    horizon: u64,
    /// Where the caller wants this run to end, and the cycle that comes to at the present clock.
    deadline: Nanos,
    limit: u64,
    clock: Clock,
    /// An interrupt was taken, and no `RETFIE` has followed.
    was_interrupted: bool,
    asleep: bool,
    ports: Ports,
    port_state: PortState,
    timer0: Timer0,
    timer1: Timer1,
    timer2: Timer2,
    watchdog: Watchdog,
    conversion: Option<Conversion>,
    usart: Usart,
    terminal: Terminal,
    watch: Watch,
    eeprom: Eeprom,
}

impl Pic16 {
    pub fn power_on(device: Device, program: &Program, module: &mut dyn Connector) -> Self {
        let (cells, erased) = (&program.image.cells, Instruction::decode(ERASED));
        let mut code = Box::new([erased; 0x2000]);
        for (&address, &word) in cells.range(..device.program_words()) {
            code.iter_mut()
                .skip(address.into())
                .step_by(device.program_words().into())
                .for_each(|slot| *slot = Instruction::decode(word));
        }
        let mut pic = Self {
            device,
            config: Config::of(device, &program.image),
            program: program.clone(),
            code: code.into(),
            map: Rc::new(Map::of(device)),
            ram: [0; 0x200],
            w: 0,
            status: NOT_TO | NOT_PD,
            pc: 0,
            current: 0,
            stack: [0; 8],
            depth: 0,
            lost_below: 0,
            cycles: 0,
            horizon: 0,
            deadline: Nanos::ZERO,
            limit: 0,
            clock: Clock::new(program.board.clock, module.now()),
            was_interrupted: false,
            asleep: false,
            ports: Ports::default(),
            port_state: PortState::default(),
            timer0: Timer0::default(),
            timer1: Timer1::default(),
            timer2: Timer2::RESET,
            watchdog: Watchdog::default(),
            conversion: None,
            usart: Usart::default(),
            terminal: Terminal::default(),
            watch: Watch::default(),
            eeprom: Eeprom::new(device, cells),
        };
        pic.reset(module);
        pic.receive(&program.board.serial);
        if pic.config.has_power_up_timer() {
            pic.clock.delay(POWER_UP_TIME);
            module.wait(POWER_UP_TIME);
        }
        pic
    }

    /// The instant `quarters` of a cycle into the current one.
    fn time(&self, quarters: u64) -> Nanos {
        self.clock.time(self.cycles, quarters)
    }

    /// Brings the module's clock up to `quarters` into this cycle, and names the student's line:
    /// inside a built-in library, the one that called it.
    fn catch_up(&self, quarters: u64, module: &mut dyn Connector) {
        module.wait(self.time(quarters) - module.now());
        module.locate(self.program.image.blame(self.current % self.device.program_words(), self.call_sites()));
    }

    /// The addresses of the calls that the stack holds, the latest first.
    fn call_sites(&self) -> impl Iterator<Item = u16> {
        let returns = (1..=self.depth.clamp(0, 8)).map(|back| self.stack[(self.depth - back) as usize % 8]);
        returns.map(|address| address.wrapping_sub(1) % self.device.program_words())
    }

    fn report(&self, fault: &HostFault, module: &mut dyn Connector) {
        self.catch_up(0, module);
        module.report(fault);
    }

    fn is_in_handler(&self) -> bool {
        self.was_interrupted && self.ram[INTCON] & GIE == 0
    }

    /// The bits of its register that the current instruction may act on.
    fn tested_bits(&self) -> u8 {
        let Instruction { opcode, selector, .. } = self.code[usize::from(self.current & 0x1FFF)];
        match opcode {
            Opcode::Btfsc | Opcode::Btfss => selector,
            Opcode::Bsf | Opcode::Bcf => 0,
            _ => 0xFF,
        }
    }

    /// Reads a value whose `bits` will not change by themselves. A handler that looks at them keeps nothing waiting.
    fn look(&mut self, source: Source, bits: u8, value: u8) -> u8 {
        let bits = if self.is_in_handler() { 0 } else { bits & self.tested_bits() };
        self.watch.look(self.current % self.device.program_words(), source, bits, value)
    }

    fn settle_timers(&mut self) {
        self.settle_timer0();
        self.settle_timer1();
        self.settle_timer2();
    }

    /// Whether any enabled interrupt has its flag set. GIE is apart: these wake the chip without it.
    fn interrupt_waiting(&self) -> bool {
        let intcon = self.ram[INTCON];
        let peripheral = match self.device.series {
            Series::F84 => self.eeprom.flag(),
            _ => (self.ram[PIR1] & self.ram[PIE1] | self.ram[PIR2] & self.ram[PIE2]) != 0,
        };
        intcon & intcon >> 3 & (RBIF | INTF | T0IF) != 0 || intcon & PEIE != 0 && peripheral
    }

    /// Lets the peripherals act, wakes the chip or takes an interrupt, and sets the next horizon.
    fn attend(&mut self, module: &mut dyn Connector) {
        // As in gpsim, the second cycle of a branch, but not of a write to PCL, can be the one that an interrupt
        // takes to begin.
        let overlaps = match self.code[usize::from(self.current & 0x1FFF)].opcode {
            Opcode::Retfie => true,
            Opcode::Addwf | Opcode::Movwf => false,
            _ => self.timer0_overflow().is_some_and(|due| self.cycles > due),
        };
        self.settle_timers();
        self.attend_watchdog(module);
        self.attend_converter();
        self.attend_usart(module);
        self.attend_eeprom();
        self.watch_port_b(module);
        if self.interrupt_waiting() {
            if self.asleep {
                // The instruction after SLEEP was fetched already, and runs before any interrupt.
                self.wake();
                self.horizon = self.cycles + 1;
                return;
            } else if self.ram[INTCON] & GIE != 0 {
                self.ram[INTCON] &= !GIE;
                self.was_interrupted = true;
                self.call(INTERRUPT_VECTOR, module);
                self.cycles += u64::from(!overlaps);
            }
        }
        let events = [
            self.timer0_overflow(),
            self.timer1_overflow(),
            self.timer2_due(),
            self.watchdog_bites(),
            self.conversion.map(|conversion| conversion.done_at),
            self.usart.next_event(),
            self.eeprom.done_at(),
        ];
        self.horizon = events.into_iter().flatten().fold(self.limit, u64::min);
    }
}

impl Watched for Pic16 {
    fn watch(&mut self) -> &mut Watch {
        &mut self.watch
    }

    fn program(&self) -> &Program {
        &self.program
    }

    fn advise(&self, awaited: &[Awaited]) -> HostFault {
        let Awaited { source, bit, .. } = awaited[0];
        match source {
            Source::Port(port) => {
                advice::waiting(awaited, self.program.board.part, self.made_analogue_by(PortPin { port, bit }))
            }
            Source::Register(address) => advice::waiting_for_flag(self.map.name_of(address), bit),
        }
    }
}

impl Processor for Pic16 {
    fn run(&mut self, deadline: Nanos, stops: &[bool], module: &mut dyn Connector) -> bool {
        (self.deadline, self.limit) = (deadline, self.clock.cycle_at(deadline).max(self.cycles + 1));
        let (first, mut stopped) = (self.cycles, false);
        while self.cycles < self.limit && !stopped {
            self.attend(module);
            if self.asleep {
                self.cycles = self.horizon.max(self.cycles + 1);
            } else if stops.is_empty() {
                self.execute::<false>(stops, first, module);
            } else {
                stopped = self.execute::<true>(stops, first, module);
            }
        }
        module.wait(self.time(0) - module.now());
        waiting::review(self, module);
        stopped
    }

    /// RAM, W, the flags and the port latches keep their contents, as through MCLR.
    fn reset(&mut self, module: &mut dyn Connector) {
        self.wake();
        (self.pc, self.depth, self.lost_below, self.horizon) = (0, 0, 0, 0);
        self.status &= 0x1F;
        self.set_option(0xFF);
        self.reset_registers();
        self.reset_ports(module);
        self.reset_clock(module);
        self.clear_watchdog();
        self.was_interrupted = false;
        self.watch.note_work();
        module.note_waiting(None);
    }

    fn press(&mut self, button: PortPin, down: bool, module: &mut dyn Connector) {
        self.set_button(button, down, module);
    }

    fn hold(&mut self, pin: PortPin, input: Input, _: &mut dyn Connector) {
        self.program.hold(pin, input);
        self.watch.note_work();
    }

    fn board(&self) -> &Board {
        &self.program.board
    }

    fn is_pressed(&self, button: PortPin) -> bool {
        self.ports.pressed.contains(&button)
    }

    fn receive(&mut self, bytes: &[u8]) {
        self.terminal.typed.extend(bytes);
        self.watch.note_work();
    }

    fn transmitted(&self) -> Option<Vec<u8>> {
        self.terminal.shown()
    }

    fn running_time(&self) -> Nanos {
        self.time(0) - self.clock.began
    }

    fn pc(&self) -> u16 {
        self.pc % self.device.program_words()
    }

    fn cycles(&self) -> u64 {
        self.cycles
    }

    fn is_asleep(&self) -> bool {
        self.asleep
    }

    fn has_finished(&self) -> bool {
        self.is_idle_for_ever()
    }

    fn return_address(&self) -> Option<u16> {
        (self.code[usize::from(self.pc & 0x1FFF)].opcode == Opcode::Call)
            .then(|| (self.pc() + 1) % self.device.program_words())
    }

    fn depth(&self) -> i32 {
        self.depth
    }

    fn callers(&self) -> Vec<u16> {
        self.call_sites().collect()
    }

    fn registers(&self) -> Vec<RegisterValue> {
        let byte = |name, value: u8| RegisterValue { name, value: value.into(), bits: 8 };
        let core =
            [RegisterValue { name: "PC", value: self.pc(), bits: 13 }, byte("W", self.w), byte("STATUS", self.status)];
        let is_shown = |name: &str| {
            name.starts_with("PORT")
                || name.starts_with("TRIS")
                || ["FSR", "TMR0", "ADCON1", "CMCON", "ANSEL", "ANSELH", "OSCCON"].contains(&name)
        };
        // Those of a peripheral show once the program has set it going.
        let is_in_use = |name: &str| {
            let control = match name {
                "TMR1L" | "TMR1H" => "T1CON",
                "TMR2" => "T2CON",
                "ADRESH" | "ADRESL" => "ADCON0",
                "RCSTA" => "RCSTA",
                _ => return false,
            };
            self.map.address_of(control).is_some_and(|address| self.peek(address as u16) != 0)
        };
        let mut named: Vec<_> = self
            .device
            .registers()
            .filter(|&(name, address)| {
                is_shown(name) || is_in_use(name) || [PCLATH, INTCON, OPTION_REG].contains(&address.into())
            })
            .collect();
        named.sort_by_key(|&(name, address)| {
            (!name.starts_with("PORT") && !name.starts_with("TRIS"), address & 0x7F, address)
        });
        core.into_iter().chain(named.into_iter().map(|(name, address)| byte(name, self.peek(address)))).collect()
    }

    fn peek(&self, address: u16) -> u8 {
        self.inspect(address)
    }

    fn boxed_clone(&self) -> Box<dyn Processor> {
        Box::new(self.clone())
    }
}
