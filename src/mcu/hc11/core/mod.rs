//! The 68HC11 of the CT6811 board, in bootstrap mode, exact to the cycle at each instruction's end.
//!
//! Modelled: the instruction set, ports A to E, the serial port, the free-running timer with output
//! compare, overflow and the real-time interrupt, and the EEPROM. Using any other peripheral draws a note.
//!
//! Instructions run up to a horizon: the next cycle at which something needs attention.

mod alu;
mod execute;
mod idle;
mod memory;
mod serial;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod timer;

use std::sync::LazyLock;

use super::memory_map::{EEPROM, PORT_REGISTERS, RAM, REGISTERS, VECTORS};
use super::opcodes::{Mode, PREFIXES, forms};
use super::server::LOADING_TIME;
use super::{padding, ports};
use crate::connector::{Connector, HostFault};
use crate::mcu::ports::Ports;
use crate::mcu::waiting::{self, Awaited, Watch, Watched};
use crate::mcu::{Board, Input, PortPin, Processor, Program, RegisterValue};
use crate::time::Nanos;
use alu::{I, S, X_MASK};
use serial::Serial;

/// The boot ROM points each vector at three bytes of RAM, from here on, for a JMP.
const PSEUDO_VECTORS: u16 = 0xC4;
const SWI_VECTOR: u16 = 0xFFF6;
const INTERRUPT_CYCLES: u64 = 14;
const CALLERS_KEPT: usize = 16;

/// For each page and opcode, the mode and the cycles. An illegal one takes none.
type Decoder = [[(Mode, u8); 0x100]; 4];

static DECODER: LazyLock<Decoder> = LazyLock::new(|| {
    let mut table = [[(Mode::Inherent, 0); 0x100]; 4];
    for (page, prefix) in table.iter_mut().zip(PREFIXES) {
        for form in forms().iter().filter(|form| form.prefix == prefix && form.mnemonic != "TEST") {
            page[usize::from(form.opcode)] = (form.mode, form.cycles);
        }
    }
    table
});

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Running,
    /// After WAI, with the registers already stacked.
    Waiting,
    /// After STOP or a fatal mistake. Only a reset ends it.
    Halted,
}

#[derive(Clone)]
pub struct Hc11 {
    program: Program,
    decoder: &'static Decoder,
    ram: [u8; 0x100],
    /// The bytes of RAM that the program was loaded into, less its padding.
    loaded: [bool; 0x100],
    eeprom: Box<[u8; 0x200]>,
    /// A write that waits for the programming voltage.
    eeprom_latch: Option<(usize, u8)>,
    io: [u8; 0x40],
    a: u8,
    b: u8,
    /// X and Y.
    index: [u16; 2],
    sp: u16,
    pc: u16,
    ccr: u8,
    /// The address of the instruction being carried out.
    current: u16,
    /// The addresses of the latest calls, by their depth.
    callers: [u16; CALLERS_KEPT],
    depth: i32,
    cycles: u64,
    horizon: u64,
    epoch: Nanos,
    activity: Activity,
    ports: Ports,
    serial: Serial,
    watch: Watch,
    /// The cycle of the last reset, and the one up to which the timer's flags are right.
    timer_began: u64,
    timer_settled: u64,
    /// The low byte of TCNT as it was when the high one was read.
    timer_buffer: Option<(u64, u8)>,
}

impl Hc11 {
    pub fn power_on(program: &Program, module: &mut dyn Connector) -> Self {
        let mut eeprom = Box::new([0xFF; 0x200]);
        for (&address, &byte) in program.image.cells.range(EEPROM) {
            eeprom[usize::from(address - EEPROM.start)] = byte as u8;
        }
        let padding = padding::start(&program.image);
        let is_loaded = |address: u16| address < padding && program.image.cells.contains_key(&address);
        let mut hc11 = Self {
            program: program.clone(),
            decoder: &DECODER,
            ram: [0; 0x100],
            loaded: std::array::from_fn(|address| is_loaded(address as u16)),
            eeprom,
            eeprom_latch: None,
            io: [0; 0x40],
            a: 0,
            b: 0,
            index: [0; 2],
            sp: 0,
            pc: 0,
            ccr: 0,
            current: 0,
            callers: [0; CALLERS_KEPT],
            depth: 0,
            cycles: 0,
            horizon: 0,
            epoch: module.now() + LOADING_TIME,
            activity: Activity::Running,
            ports: Ports::default(),
            serial: Serial::default(),
            watch: Watch::default(),
            timer_began: 0,
            timer_settled: 0,
            timer_buffer: None,
        };
        hc11.reset(module);
        hc11.receive(&program.board.serial);
        hc11
    }

    fn time(&self) -> Nanos {
        self.epoch + self.running_time()
    }

    /// Brings the module's clock up to now, and names the student's line: inside a built-in
    /// library, the one that called it.
    fn catch_up(&self, module: &mut dyn Connector) {
        module.wait(self.time() - module.now());
        module.locate(self.program.image.blame(self.current, self.call_sites()));
    }

    /// The addresses of the calls that have yet to return, the latest first.
    fn call_sites(&self) -> impl Iterator<Item = u16> {
        (1..=self.depth.clamp(0, CALLERS_KEPT as i32)).map(|back| self.callers[Self::slot(self.depth - back)])
    }

    fn slot(depth: i32) -> usize {
        depth as usize % CALLERS_KEPT
    }

    fn report(&self, fault: &HostFault, module: &mut dyn Connector) {
        self.catch_up(module);
        module.report(fault);
    }

    fn halt(&mut self, fault: &HostFault, module: &mut dyn Connector) {
        if self.activity != Activity::Halted {
            self.report(fault, module);
        }
        (self.activity, self.horizon) = (Activity::Halted, 0);
    }

    /// Goes where the program's own vector says, or else to the boot ROM's place in RAM.
    fn enter(&mut self, vector: u16) {
        let byte = |address| self.program.image.cells.get(&address).map(|&byte| byte as u8);
        let own = byte(vector).zip(byte(vector + 1)).map(|(high, low)| u16::from_be_bytes([high, low]));
        self.ccr |= I;
        self.jump_in(own.unwrap_or(PSEUDO_VECTORS + (vector - VECTORS) / 2 * 3));
    }

    fn jump_in(&mut self, address: u16) {
        self.callers[Self::slot(self.depth)] = self.current;
        (self.depth, self.pc) = (self.depth.wrapping_add(1), address);
    }

    /// Lets the peripherals act, takes an interrupt, and sets the next horizon. Gives whether it took one.
    fn attend(&mut self, limit: u64, module: &mut dyn Connector) -> bool {
        if self.activity == Activity::Halted {
            self.horizon = limit;
            return false;
        }
        self.settle_timer(module);
        self.attend_serial(module);
        let vector =
            self.timer_interrupt().or(self.serial_interrupt().then_some(VECTORS)).filter(|_| self.ccr & I == 0);
        if let Some(vector) = vector {
            if std::mem::replace(&mut self.activity, Activity::Running) == Activity::Running {
                self.stack_registers(module);
                self.cycles += INTERRUPT_CYCLES;
            }
            self.enter(vector);
        }
        self.horizon = [self.next_timer_event(), self.serial.next_event()].into_iter().flatten().fold(limit, u64::min);
        vector.is_some()
    }
}

impl Watched for Hc11 {
    fn watch(&mut self) -> &mut Watch {
        &mut self.watch
    }

    fn program(&self) -> &Program {
        &self.program
    }

    fn advise(&self, awaited: &[Awaited]) -> HostFault {
        crate::mcu::advice::waiting(awaited, self.program.board.part)
    }
}

impl Processor for Hc11 {
    fn run(&mut self, deadline: Nanos, stops: &[bool], module: &mut dyn Connector) -> bool {
        let limit = self.program.board.clock.periods_in(deadline - self.epoch).max(self.cycles + 1);
        let is_stop =
            |hc11: &Self| hc11.activity == Activity::Running && stops.get(usize::from(hc11.pc)) == Some(&true);
        let mut stopped = false;
        while self.cycles < limit && !stopped {
            stopped = self.attend(limit, module) && is_stop(self);
            if self.activity != Activity::Running {
                self.cycles = self.horizon.max(self.cycles + 1);
            } else if !stopped {
                loop {
                    self.execute(module);
                    stopped = is_stop(self);
                    if stopped || self.cycles >= self.horizon {
                        break;
                    }
                }
            }
        }
        module.wait(self.time() - module.now());
        waiting::review(self, module);
        stopped
    }

    /// The boot loader loads the program again. One that lies in the EEPROM alone starts there.
    fn reset(&mut self, module: &mut dyn Connector) {
        let cells = &self.program.image.cells;
        cells.range(RAM).for_each(|(&address, &byte)| self.ram[usize::from(address)] = byte as u8);
        self.pc = if cells.contains_key(&EEPROM.start) && !cells.contains_key(&0) { EEPROM.start } else { 0 };
        (self.current, self.sp, self.ccr, self.depth) = (self.pc, RAM.end - 1, S | X_MASK | I, 0);
        (self.activity, self.io) = (Activity::Running, [0; 0x40]);
        self.reset_timer();
        self.reset_serial();
        self.watch.note_work();
        module.note_waiting(None);
        ports::reset(&mut self.ports);
        module.drive(self.ports.at_module(&self.program.board));
    }

    fn press(&mut self, button: PortPin, down: bool, _: &mut dyn Connector) {
        self.ports.press(button, down);
        self.watch.note_work();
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
        self.serial.typed.extend(bytes);
    }

    fn transmitted(&self) -> Option<Vec<u8>> {
        Some(self.serial.shown.iter().copied().collect())
    }

    fn pc(&self) -> u16 {
        if self.activity == Activity::Halted { self.current } else { self.pc }
    }

    fn cycles(&self) -> u64 {
        self.cycles
    }

    fn running_time(&self) -> Nanos {
        self.program.board.time_of(self.cycles)
    }

    fn is_asleep(&self) -> bool {
        self.activity != Activity::Running
    }

    fn has_finished(&self) -> bool {
        self.is_idle_for_ever()
    }

    fn return_address(&self) -> Option<u16> {
        let size = match [self.peek(self.pc), self.peek(self.pc.wrapping_add(1))] {
            [0x3F, _] => 1,
            [0x8D | 0x9D | 0xAD, _] => 2,
            [0xBD, _] | [0x18, 0xAD] => 3,
            _ => return None,
        };
        Some(self.pc.wrapping_add(size))
    }

    fn depth(&self) -> i32 {
        self.depth
    }

    fn callers(&self) -> Vec<u16> {
        self.call_sites().collect()
    }

    fn registers(&self) -> Vec<RegisterValue> {
        let byte = |(name, value): (&'static str, u8)| RegisterValue { name, value: value.into(), bits: 8 };
        let word = |(name, value)| RegisterValue { name, value, bits: 16 };
        let words = [("PC", self.pc()), ("SP", self.sp), ("X", self.index[0]), ("Y", self.index[1])];
        let ports = PORT_REGISTERS.map(|(name, offset)| (name, self.peek(REGISTERS + u16::from(offset))));
        let bytes = [("A", self.a), ("B", self.b), ("CCR", self.ccr), ("SCSR", self.io[serial::SCSR])];
        (words.map(word).into_iter().chain(bytes.map(byte)).chain(ports.map(byte)))
            .chain([word(("TCNT", self.count() as u16))])
            .collect()
    }

    fn peek(&self, address: u16) -> u8 {
        self.inspect(address).unwrap_or(0xFF)
    }

    fn boxed_clone(&self) -> Box<dyn Processor> {
        Box::new(self.clone())
    }
}
