//! The AVR's instructions, decoded once for a whole program.

use super::registers::{SPH, SPL, SREG};

pub const FLASH_WORDS: usize = 0x4000;
pub const ERASED: u16 = 0xFFFF;

/// Mostly the instruction set's own names. `d` is a register and `k` the other operand, unless a variant says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Nop,
    Mov,
    Movw,
    Ldi,
    Add,
    Adc,
    Adiw,
    Sub,
    Subi,
    Sbc,
    Sbci,
    Sbiw,
    Cp,
    Cpc,
    Cpi,
    And,
    Andi,
    Or,
    Ori,
    Eor,
    Com,
    Neg,
    Inc,
    Dec,
    Swap,
    Asr,
    Lsr,
    Ror,
    Mul,
    Muls,
    Mulsu,
    Fmul,
    Fmuls,
    Fmulsu,
    /// In these six, `k` is a mask.
    Bset,
    Bclr,
    Bst,
    Bld,
    Sbrc,
    Sbrs,
    Cpse,
    /// `d` is a mask of SREG, and `k` the target.
    Brbs,
    Brbc,
    /// A `brne` that closes a delay loop.
    Countdown,
    Rjmp,
    Jmp,
    /// A jump from the student's code into a library, which is how a compiler makes a function's last call.
    /// `d` is the number of cycles.
    TailCall,
    Ijmp,
    Rcall,
    /// `rcall .+0`, which compilers use to make room on the stack.
    Reserve,
    Call,
    Icall,
    Ret,
    /// A call of `malloc` or `realloc`, or a jump to one. `d` is 1 for a call.
    Allocate,
    Reti,
    Push,
    Pop,
    /// `k` is the pointer's register in its low byte, and a displacement in its high byte.
    Ldd,
    LdThenUp,
    LdAfterDown,
    Lds,
    Std,
    StThenUp,
    StAfterDown,
    Sts,
    /// `k` is 1 if Z goes up afterwards.
    Lpm,
    /// `k` is an address in the data space.
    In,
    Out,
    InSreg,
    OutSreg,
    InSp,
    OutSp,
    /// `d` is a mask, and `k` an address in the data space.
    Sbi,
    Cbi,
    Sbic,
    Sbis,
    Sleep,
    Wdr,
    Spm,
    Illegal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub kind: Kind,
    pub d: u8,
    pub k: u16,
    /// It takes two words.
    pub is_long: bool,
}

const X: u16 = 26;
const Y: u16 = 28;
const Z: u16 = 30;

fn of(kind: Kind, d: u16, k: u16) -> Instruction {
    Instruction { kind, d: d as u8, k, is_long: matches!(kind, Kind::Jmp | Kind::Call | Kind::Lds | Kind::Sts) }
}

/// Where a signed `offset` of so many `bits` leads from the instruction at `address`.
fn relative(address: u16, offset: u16, bits: u32) -> u16 {
    let signed = (offset << (16 - bits)) as i16 >> (16 - bits);
    address.wrapping_add(1).wrapping_add_signed(signed) % FLASH_WORDS as u16
}

impl Instruction {
    /// `next` is the word after it.
    pub fn decode(address: u16, word: u16, next: u16) -> Self {
        let (d, r) = (word >> 4 & 0x1F, word & 0x0F | word >> 5 & 0x10);
        let (upper_d, constant) = (16 + (d & 0x0F), word & 0x0F | word >> 4 & 0xF0);
        let (io_address, mask) = (0x20 + (word & 0x0F | word >> 5 & 0x30), 1 << (word & 7));
        match word >> 12 {
            0x0 if word < 0x0400 => Self::decode_first_rows(word),
            0x0..=0x2 => {
                use Kind::{Adc, Add, And, Cp, Cpc, Cpse, Eor, Mov, Or, Sbc, Sub};
                of([Cpc, Sbc, Add, Cpse, Cp, Sub, Adc, And, Eor, Or, Mov][usize::from(word >> 10) - 1], d, r)
            }
            0x3 => of(Kind::Cpi, upper_d, constant),
            0x4 => of(Kind::Sbci, upper_d, constant),
            0x5 => of(Kind::Subi, upper_d, constant),
            0x6 => of(Kind::Ori, upper_d, constant),
            0x7 => of(Kind::Andi, upper_d, constant),
            0x8 | 0xA => {
                let displacement = word & 7 | word >> 7 & 0x18 | word >> 8 & 0x20;
                let pointer = if word & 0x08 == 0 { Z } else { Y };
                of(if word & 0x0200 == 0 { Kind::Ldd } else { Kind::Std }, d, displacement << 8 | pointer)
            }
            0x9 if word < 0x9400 => Self::decode_load_or_store(word, next),
            0x9 if word < 0x9600 => Self::decode_one_operand(word, next),
            0x9 if word < 0x9800 => {
                let kind = if word < 0x9700 { Kind::Adiw } else { Kind::Sbiw };
                of(kind, 24 + 2 * (d & 3), word & 0x0F | word >> 2 & 0x30)
            }
            0x9 if word < 0x9C00 => {
                let kind = [Kind::Cbi, Kind::Sbic, Kind::Sbi, Kind::Sbis][usize::from(word >> 8 & 3)];
                of(kind, mask, 0x20 + (word >> 3 & 0x1F))
            }
            0x9 => of(Kind::Mul, d, r),
            0xB => {
                let [input, output] = match usize::from(io_address) {
                    SREG => [Kind::InSreg, Kind::OutSreg],
                    SPL | SPH => [Kind::InSp, Kind::OutSp],
                    _ => [Kind::In, Kind::Out],
                };
                of(if word < 0xB800 { input } else { output }, d, io_address)
            }
            0xC => of(Kind::Rjmp, 0, relative(address, word, 12)),
            0xD => of(if word == 0xD000 { Kind::Reserve } else { Kind::Rcall }, 0, relative(address, word, 12)),
            0xE => of(Kind::Ldi, upper_d, constant),
            _ if word < 0xF800 => {
                of(if word < 0xF400 { Kind::Brbs } else { Kind::Brbc }, mask, relative(address, word >> 3, 7))
            }
            _ if word & 0x08 != 0 => of(Kind::Illegal, 0, word),
            _ => of([Kind::Bld, Kind::Bst, Kind::Sbrc, Kind::Sbrs][usize::from(word >> 9 & 3)], d, mask),
        }
    }

    fn decode_first_rows(word: u16) -> Self {
        let (d, r) = (word >> 4 & 0x0F, word & 0x0F);
        match word >> 8 {
            0 if word == 0 => of(Kind::Nop, 0, 0),
            0 => of(Kind::Illegal, 0, word),
            1 => of(Kind::Movw, 2 * d, 2 * r),
            2 => of(Kind::Muls, 16 + d, 16 + r),
            _ => {
                let kind = [Kind::Mulsu, Kind::Fmul, Kind::Fmuls, Kind::Fmulsu][usize::from(d >> 2 & 2 | r >> 3)];
                of(kind, 16 + (d & 7), 16 + (r & 7))
            }
        }
    }

    fn decode_load_or_store(word: u16, next: u16) -> Self {
        let (d, is_load, mode) = (word >> 4 & 0x1F, word < 0x9200, word & 0x0F);
        let either = |load, store, k| of(if is_load { load } else { store }, d, k);
        let pointer = [Z, Z, Y, X][usize::from(mode >> 2)];
        match mode {
            0x0 => either(Kind::Lds, Kind::Sts, next),
            0x1 | 0x9 | 0xD => either(Kind::LdThenUp, Kind::StThenUp, pointer),
            0x2 | 0xA | 0xE => either(Kind::LdAfterDown, Kind::StAfterDown, pointer),
            0x4 | 0x5 if is_load => of(Kind::Lpm, d, mode & 1),
            0xC => either(Kind::Ldd, Kind::Std, X),
            0xF => either(Kind::Pop, Kind::Push, 0),
            _ => of(Kind::Illegal, 0, word),
        }
    }

    fn decode_one_operand(word: u16, next: u16) -> Self {
        let (d, target) = (word >> 4 & 0x1F, next % FLASH_WORDS as u16);
        match (word & 0x0F, word) {
            (0x0, _) => of(Kind::Com, d, 0),
            (0x1, _) => of(Kind::Neg, d, 0),
            (0x2, _) => of(Kind::Swap, d, 0),
            (0x3, _) => of(Kind::Inc, d, 0),
            (0x5, _) => of(Kind::Asr, d, 0),
            (0x6, _) => of(Kind::Lsr, d, 0),
            (0x7, _) => of(Kind::Ror, d, 0),
            (0xA, _) => of(Kind::Dec, d, 0),
            (0xC | 0xD, _) => of(Kind::Jmp, 0, target),
            (0xE | 0xF, _) => of(Kind::Call, 0, target),
            (0x8, ..0x9500) => of(if d < 8 { Kind::Bset } else { Kind::Bclr }, 0, 1 << (d & 7)),
            (_, 0x9409) => of(Kind::Ijmp, 0, 0),
            (_, 0x9509) => of(Kind::Icall, 0, 0),
            (_, 0x9508) => of(Kind::Ret, 0, 0),
            (_, 0x9518) => of(Kind::Reti, 0, 0),
            (_, 0x9588) => of(Kind::Sleep, 0, 0),
            // BREAK does nothing without a debugger.
            (_, 0x9598) => of(Kind::Nop, 0, 0),
            (_, 0x95A8) => of(Kind::Wdr, 0, 0),
            (_, 0x95C8) => of(Kind::Lpm, 0, 0),
            (_, 0x95E8) => of(Kind::Spm, 0, 0),
            _ => of(Kind::Illegal, 0, word),
        }
    }
}
