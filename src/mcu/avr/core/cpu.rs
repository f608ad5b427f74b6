//! The processor alone: registers, RAM and the instructions. It hands every access to a peripheral back to its caller.

use super::alu::{self, C, I, T, Z};
use super::calls::{Calls, Purpose};
use super::flash::Flash;
use super::instruction::{FLASH_WORDS, Instruction, Kind};
use super::registers::{RAM_END, RAM_START, SPL};

/// A power of two, so that a mask keeps the stack pointer inside.
const DATA_SPACE: usize = 0x1000;
const Z_POINTER: u8 = 30;

/// Why the processor stopped. The instruction has been counted, and the caller is to finish it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Horizon,
    /// The next instruction is at a stop.
    Stop,
    Read {
        address: u16,
        into: u8,
    },
    Write {
        address: u16,
        value: u8,
    },
    WriteBit {
        address: u16,
        mask: u8,
        level: bool,
    },
    SkipIf {
        address: u16,
        mask: u8,
        level: bool,
    },
    /// A delay loop has gone round once.
    Countdown,
    /// Interrupts have been turned on while one is waiting.
    InterruptsOn,
    LowStack,
    /// The program is about to ask for memory, or has just had its answer.
    Allocate,
    Allocated,
    Sleep,
    Wdr,
    Spm,
    Illegal,
}

#[derive(Clone)]
pub struct Cpu {
    /// The 32 registers, the peripherals' registers and RAM.
    pub data: [u8; DATA_SPACE],
    pub pc: u16,
    /// The address of the last instruction that ran.
    pub current: u16,
    pub sp: u16,
    pub sreg: u8,
    pub cycles: u64,
    pub calls: Calls,
    /// The stack must stay at or above this address.
    pub stack_floor: u16,
    pub is_interrupt_waiting: bool,
    /// When interrupts were last turned on. One more instruction runs before any is taken.
    pub interrupts_on_at: u64,
}

impl Cpu {
    pub fn new() -> Self {
        Self {
            data: [0; DATA_SPACE],
            pc: 0,
            current: 0,
            sp: RAM_END as u16 - 1,
            sreg: 0,
            cycles: 0,
            calls: Calls::default(),
            stack_floor: RAM_START as u16,
            is_interrupt_waiting: false,
            interrupts_on_at: 0,
        }
    }

    #[inline(always)]
    pub fn pair(&self, low: usize) -> u16 {
        u16::from(self.data[low]) | u16::from(self.data[low + 1]) << 8
    }

    #[inline(always)]
    pub fn set_pair(&mut self, low: usize, value: u16) {
        self.data[low] = value as u8;
        self.data[low + 1] = (value >> 8) as u8;
    }

    #[inline(always)]
    fn push(&mut self, value: u8) {
        self.data[usize::from(self.sp) % DATA_SPACE] = value;
        self.sp = self.sp.wrapping_sub(1);
    }

    #[inline(always)]
    fn pop(&mut self) -> u8 {
        self.sp = self.sp.wrapping_add(1);
        self.data[usize::from(self.sp) % DATA_SPACE]
    }

    #[inline(always)]
    fn push_address(&mut self, address: u16) {
        self.push(address as u8);
        self.push((address >> 8) as u8);
    }

    /// A call or an interrupt at `site`, which will come `back` to that address.
    #[inline(always)]
    pub fn enter(&mut self, site: u16, back: u16) {
        self.push_address(back);
        self.calls.enter(site, self.sp);
    }

    #[inline(always)]
    fn leave(&mut self) -> u16 {
        let (high, low) = (self.pop(), self.pop());
        self.calls.leave(self.sp);
        u16::from(high) << 8 | u16::from(low)
    }

    #[inline(always)]
    pub fn is_stack_low(&self) -> bool {
        self.sp < self.stack_floor.wrapping_sub(1)
    }

    /// Runs at least one instruction, and then until the cycle `horizon`. `stops` counts only with `STOPS`.
    pub fn run<const STOPS: bool>(&mut self, flash: &Flash, horizon: u64, stops: &[bool]) -> Exit {
        // These are local so that they stay in the host's registers.
        let (mut pc, mut sreg, mut cycles) = (self.pc, self.sreg, self.cycles);
        let mut current;
        let exit = loop {
            let Instruction { kind, d, k, .. } = flash.at(pc);
            let (d, r, constant) = (usize::from(d), usize::from(k as u8), k as u8);
            (current, pc, cycles) = (pc, pc.wrapping_add(1), cycles + 1);

            macro_rules! load {
                ($address:expr) => {{
                    let address: u16 = $address;
                    cycles += 1;
                    match usize::from(address) {
                        at @ RAM_START..RAM_END => self.data[d] = self.data[at],
                        _ => break Exit::Read { address, into: d as u8 },
                    }
                }};
            }
            macro_rules! store {
                ($address:expr) => {{
                    let value = self.data[d];
                    let address: u16 = $address;
                    cycles += 1;
                    match usize::from(address) {
                        at @ RAM_START..RAM_END => self.data[at] = value,
                        _ => break Exit::Write { address, value },
                    }
                }};
            }
            macro_rules! skip_if {
                ($condition:expr) => {
                    if $condition {
                        let words = 1 + u16::from(flash.at(pc).is_long);
                        (pc, cycles) = (pc.wrapping_add(words), cycles + u64::from(words));
                    }
                };
            }
            macro_rules! call {
                ($target:expr, $words:expr, $cycles:expr) => {{
                    let target = $target;
                    self.enter(current, current.wrapping_add($words) % FLASH_WORDS as u16);
                    (pc, cycles) = (target, cycles + $cycles - 1);
                    if self.is_stack_low() {
                        break Exit::LowStack;
                    }
                }};
            }
            macro_rules! set_sreg {
                ($value:expr) => {{
                    let value: u8 = $value;
                    let turns_on = value & !sreg & I != 0;
                    sreg = value;
                    if turns_on {
                        self.interrupts_on_at = cycles;
                        if self.is_interrupt_waiting {
                            break Exit::InterruptsOn;
                        }
                    }
                }};
            }
            macro_rules! multiply {
                ($one:ty, $other:ty, $shift:expr) => {{
                    let (one, other) = (i16::from(self.data[d] as $one), i16::from(self.data[r] as $other));
                    self.set_pair(0, alu::multiply(&mut sreg, one, other, $shift));
                    cycles += 1;
                }};
            }

            match kind {
                Kind::Nop => {}
                Kind::Mov => self.data[d] = self.data[r],
                Kind::Movw => self.set_pair(d, self.pair(r)),
                Kind::Ldi => self.data[d] = constant,
                Kind::Add => self.data[d] = alu::add(&mut sreg, self.data[d], self.data[r], 0),
                Kind::Adc => {
                    let carry = sreg & C;
                    self.data[d] = alu::add(&mut sreg, self.data[d], self.data[r], carry);
                }
                Kind::Sub => self.data[d] = alu::subtract(&mut sreg, self.data[d], self.data[r]),
                Kind::Subi => self.data[d] = alu::subtract(&mut sreg, self.data[d], constant),
                Kind::Sbc => self.data[d] = alu::subtract_with_carry(&mut sreg, self.data[d], self.data[r]),
                Kind::Sbci => self.data[d] = alu::subtract_with_carry(&mut sreg, self.data[d], constant),
                Kind::Cp => _ = alu::subtract(&mut sreg, self.data[d], self.data[r]),
                Kind::Cpc => _ = alu::subtract_with_carry(&mut sreg, self.data[d], self.data[r]),
                Kind::Cpi => _ = alu::subtract(&mut sreg, self.data[d], constant),
                Kind::Neg => self.data[d] = alu::subtract(&mut sreg, 0, self.data[d]),
                Kind::Adiw => {
                    let (before, after) = (self.pair(d), self.pair(d).wrapping_add(k));
                    self.set_pair(d, alu::word(&mut sreg, after, before & !after, after & !before));
                    cycles += 1;
                }
                Kind::Sbiw => {
                    let (before, after) = (self.pair(d), self.pair(d).wrapping_sub(k));
                    self.set_pair(d, alu::word(&mut sreg, after, after & !before, before & !after));
                    cycles += 1;
                }
                Kind::And => self.data[d] = alu::logic(&mut sreg, self.data[d] & self.data[r]),
                Kind::Andi => self.data[d] = alu::logic(&mut sreg, self.data[d] & constant),
                Kind::Or => self.data[d] = alu::logic(&mut sreg, self.data[d] | self.data[r]),
                Kind::Ori => self.data[d] = alu::logic(&mut sreg, self.data[d] | constant),
                Kind::Eor => self.data[d] = alu::logic(&mut sreg, self.data[d] ^ self.data[r]),
                Kind::Com => {
                    sreg |= C;
                    self.data[d] = alu::logic(&mut sreg, !self.data[d]);
                }
                Kind::Inc => self.data[d] = alu::count(&mut sreg, self.data[d].wrapping_add(1), 0x80),
                Kind::Dec => self.data[d] = alu::count(&mut sreg, self.data[d].wrapping_sub(1), 0x7F),
                Kind::Swap => self.data[d] = self.data[d].rotate_left(4),
                Kind::Asr => self.data[d] = alu::shift_right(&mut sreg, self.data[d], self.data[d] & 0x80),
                Kind::Lsr => self.data[d] = alu::shift_right(&mut sreg, self.data[d], 0),
                Kind::Ror => {
                    let top = sreg << 7;
                    self.data[d] = alu::shift_right(&mut sreg, self.data[d], top);
                }
                Kind::Mul => multiply!(u8, u8, 0),
                Kind::Muls => multiply!(i8, i8, 0),
                Kind::Mulsu => multiply!(i8, u8, 0),
                Kind::Fmul => multiply!(u8, u8, 1),
                Kind::Fmuls => multiply!(i8, i8, 1),
                Kind::Fmulsu => multiply!(i8, u8, 1),
                Kind::Bset => set_sreg!(sreg | constant),
                Kind::Bclr => sreg &= !constant,
                Kind::Bst => sreg = sreg & !T | if self.data[d] & constant == 0 { 0 } else { T },
                Kind::Bld => self.data[d] = self.data[d] & !constant | if sreg & T == 0 { 0 } else { constant },
                Kind::Sbrc => skip_if!(self.data[d] & constant == 0),
                Kind::Sbrs => skip_if!(self.data[d] & constant != 0),
                Kind::Cpse => skip_if!(self.data[d] == self.data[r]),
                Kind::Brbs if sreg & d as u8 != 0 => (pc, cycles) = (k, cycles + 1),
                Kind::Brbc if sreg & d as u8 == 0 => (pc, cycles) = (k, cycles + 1),
                Kind::Countdown if sreg & Z == 0 => {
                    (pc, cycles) = (k, cycles + 1);
                    if !STOPS {
                        break Exit::Countdown;
                    }
                }
                Kind::Brbs | Kind::Brbc | Kind::Countdown => {}
                Kind::Rjmp => (pc, cycles) = (k, cycles + 1),
                Kind::Jmp => (pc, cycles) = (k, cycles + 2),
                Kind::Ijmp => (pc, cycles) = (self.pair(Z_POINTER.into()), cycles + 1),
                Kind::TailCall => {
                    self.calls.jump(current);
                    (pc, cycles) = (k, cycles + d as u64 - 1);
                }
                Kind::Rcall => call!(k, 1, 3),
                Kind::Icall => call!(self.pair(Z_POINTER.into()), 1, 3),
                Kind::Call => call!(k, 2, 4),
                Kind::Reserve => {
                    self.push_address(k);
                    cycles += 2;
                }
                Kind::Ret => {
                    let was_allocating = self.calls.latest() == Purpose::Allocation;
                    (pc, cycles) = (self.leave(), cycles + 3);
                    if was_allocating {
                        break Exit::Allocated;
                    }
                }
                Kind::Allocate => break Exit::Allocate,
                Kind::Reti => {
                    (pc, cycles) = (self.leave(), cycles + 3);
                    set_sreg!(sreg | I);
                }
                Kind::Push => {
                    self.push(self.data[d]);
                    cycles += 1;
                }
                Kind::Pop => (self.data[d], cycles) = (self.pop(), cycles + 1),
                Kind::Ldd => load!(self.pair(r).wrapping_add(k >> 8)),
                Kind::LdThenUp => load!(self.move_pointer(r, 1).wrapping_sub(1)),
                Kind::LdAfterDown => load!(self.move_pointer(r, -1)),
                Kind::Std => store!(self.pair(r).wrapping_add(k >> 8)),
                Kind::StThenUp => store!(self.move_pointer(r, 1).wrapping_sub(1)),
                Kind::StAfterDown => store!(self.move_pointer(r, -1)),
                Kind::Lds => {
                    pc = pc.wrapping_add(1);
                    load!(k);
                }
                Kind::Sts => {
                    pc = pc.wrapping_add(1);
                    store!(k);
                }
                Kind::Lpm => {
                    let address = self.move_pointer(Z_POINTER.into(), k as i16).wrapping_sub(k);
                    self.data[d] = (flash.words[usize::from(address >> 1) % FLASH_WORDS] >> (address % 2 * 8)) as u8;
                    cycles += 2;
                }
                Kind::In => break Exit::Read { address: k, into: d as u8 },
                Kind::Out => break Exit::Write { address: k, value: self.data[d] },
                Kind::InSreg => self.data[d] = sreg,
                Kind::OutSreg => set_sreg!(self.data[d]),
                Kind::InSp => self.data[d] = (self.sp >> if r == SPL { 0 } else { 8 }) as u8,
                // Compilers write the high byte first, so the pointer is whole only after the low one.
                Kind::OutSp if r == SPL => {
                    self.sp = self.sp & 0xFF00 | u16::from(self.data[d]);
                    if self.is_stack_low() {
                        break Exit::LowStack;
                    }
                }
                Kind::OutSp => self.sp = self.sp & 0x00FF | u16::from(self.data[d]) << 8,
                Kind::Sbi | Kind::Cbi => {
                    cycles += 1;
                    break Exit::WriteBit { address: k, mask: d as u8, level: kind == Kind::Sbi };
                }
                Kind::Sbic | Kind::Sbis => break Exit::SkipIf { address: k, mask: d as u8, level: kind == Kind::Sbis },
                Kind::Sleep => break Exit::Sleep,
                Kind::Wdr => break Exit::Wdr,
                Kind::Spm => break Exit::Spm,
                Kind::Illegal => break Exit::Illegal,
            }
            if STOPS && stops.get(usize::from(pc) % FLASH_WORDS) == Some(&true) {
                break Exit::Stop;
            } else if cycles >= horizon {
                break Exit::Horizon;
            }
        };
        (self.pc, self.current) = (pc % FLASH_WORDS as u16, current % FLASH_WORDS as u16);
        (self.sreg, self.cycles) = (sreg, cycles);
        exit
    }

    /// Gives the pointer's new value.
    #[inline(always)]
    fn move_pointer(&mut self, low: usize, by: i16) -> u16 {
        let moved = self.pair(low).wrapping_add_signed(by);
        self.set_pair(low, moved);
        moved
    }
}
