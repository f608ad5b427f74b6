//! Arithmetic, and the flags that it leaves in SREG. Each function takes SREG and updates it.
//!
//! They are inlined by force, because the site is otherwise built for size.

pub const C: u8 = 0x01;
pub const Z: u8 = 0x02;
pub const N: u8 = 0x04;
pub const V: u8 = 0x08;
pub const S: u8 = 0x10;
pub const H: u8 = 0x20;
pub const T: u8 = 0x40;
pub const I: u8 = 0x80;

/// C, Z, N, V and S for a byte, with the carry in bit 8 of the index and the overflow in bit 9.
static FLAGS: [u8; 1024] = {
    let (mut table, mut index) = ([0; 1024], 0);
    while index < table.len() {
        let (negative, carry, overflow) = ((index >> 7 & 1) as u8, (index >> 8 & 1) as u8, (index >> 9) as u8);
        let zero = (index & 0xFF == 0) as u8;
        table[index] = carry * C + zero * Z + negative * N + overflow * V + (negative ^ overflow) * S;
        index += 1;
    }
    table
};

/// `result` has nine bits. The overflow is bit 7 of `overflow`.
#[inline(always)]
fn flags(result: u32, overflow: u32) -> u8 {
    FLAGS[(result & 0x1FF | (overflow & 0x80) << 2) as usize]
}

#[inline(always)]
fn half_carry(one: u32, other: u32, result: u32) -> u8 {
    ((one ^ other ^ result) << 1) as u8 & H
}

#[inline(always)]
pub fn add(sreg: &mut u8, one: u8, other: u8, carry: u8) -> u8 {
    let (one, other) = (u32::from(one), u32::from(other));
    let sum = one + other + u32::from(carry);
    *sreg = *sreg & (I | T) | flags(sum, (one ^ sum) & (other ^ sum)) | half_carry(one, other, sum);
    sum as u8
}

#[inline(always)]
fn difference(sreg: &mut u8, from: u8, taken: u8, borrow: u8) -> u8 {
    let (from, taken) = (u32::from(from), u32::from(taken));
    let left = from.wrapping_sub(taken + u32::from(borrow));
    *sreg = *sreg & (I | T) | flags(left, (from ^ taken) & (from ^ left)) | half_carry(from, taken, left);
    left as u8
}

#[inline(always)]
pub fn subtract(sreg: &mut u8, from: u8, taken: u8) -> u8 {
    difference(sreg, from, taken, 0)
}

/// Z stays set only if it was, so that it speaks for a whole number of several bytes.
#[inline(always)]
pub fn subtract_with_carry(sreg: &mut u8, from: u8, taken: u8) -> u8 {
    let before = *sreg;
    let left = difference(sreg, from, taken, before & C);
    *sreg &= before | !Z;
    left
}

#[inline(always)]
pub fn logic(sreg: &mut u8, result: u8) -> u8 {
    *sreg = *sreg & (I | T | H | C) | flags(result.into(), 0);
    result
}

/// For INC and DEC, which overflow only into `overflowed`.
#[inline(always)]
pub fn count(sreg: &mut u8, result: u8, overflowed: u8) -> u8 {
    *sreg = *sreg & (I | T | H | C) | flags(result.into(), u32::from(result == overflowed) << 7);
    result
}

/// `top` is the bit that comes in, in its place.
#[inline(always)]
pub fn shift_right(sreg: &mut u8, value: u8, top: u8) -> u8 {
    let (result, carry) = (value >> 1 | top, u32::from(value & 1));
    *sreg = *sreg & (I | T | H) | flags(carry << 8 | u32::from(result), carry << 7 ^ u32::from(result));
    result
}

/// For ADIW and SBIW. The carry and the overflow are bit 15 of their arguments.
#[inline(always)]
pub fn word(sreg: &mut u8, result: u16, carry: u16, overflow: u16) -> u16 {
    let high_byte = result >> 8 | u16::from(result as u8 != 0);
    *sreg = *sreg & (I | T | H) | flags(u32::from(carry >> 15 << 8 | high_byte), u32::from(overflow >> 8));
    result
}

/// The fractional multiplications `shift` their product left by one.
#[inline(always)]
pub fn multiply(sreg: &mut u8, one: i16, other: i16, shift: u8) -> u16 {
    let product = one.wrapping_mul(other) as u16;
    *sreg = *sreg & !(Z | C) | (product >> 15) as u8 | if product << shift == 0 { Z } else { 0 };
    product << shift
}
