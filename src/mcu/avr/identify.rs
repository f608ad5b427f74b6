//! Tells AVR firmware from other images, and which AVR it was built for.

use std::collections::BTreeMap;

use super::core::{Instruction, Kind};
use crate::i18n::{Message, msg};
use crate::mcu::foreign;

type Words = BTreeMap<u32, u16>;

const OUR_VECTOR_WORDS: u32 = 52;
const OUR_STACK_TOP: u16 = 0x08FF;
/// How far into the start-up code the stack pointer is looked for.
const START_UP_WORDS: u32 = 12;

/// The top of RAM and the size of the vector table in words, which start-up code gives away.
const DEVICES: [(u16, u32, &str); 16] = [
    (0x21FF, 114, "ATmega2560/1280 (Arduino Mega)"),
    (0x0AFF, 86, "ATmega32U4 (Arduino Leonardo, Micro)"),
    (0x08FF, 90, "ATmega328PB"),
    (0x08FF, 62, "ATmega324"),
    (0x04FF, 52, "ATmega168"),
    (0x04FF, 26, "ATmega88"),
    (0x02FF, 26, "ATmega48"),
    (0x045F, 19, "ATmega8"),
    (0x045F, 21, "ATmega8535"),
    (0x045F, 42, "ATmega16"),
    (0x085F, 42, "ATmega32"),
    (0x10FF, 70, "ATmega128/64"),
    (0x10FF, 62, "ATmega644"),
    (0x40FF, 70, "ATmega1284"),
    (0x025F, 15, "ATtiny85"),
    (0x025F, 17, "ATtiny84"),
];

pub fn is_avr(words: &Words) -> bool {
    let begins_with_jump = words.get(&0).is_some_and(|&word| word == 0x940C || word >> 12 == 0xC);
    !foreign::is_pic18(words) && (begins_with_jump || foreign::share_of(words, is_typical) >= 5)
}

/// Other processors' code spells these instructions by chance in a few words of a hundred.
fn is_typical(word: u16, next: u16) -> bool {
    let is_jump_or_return = matches!(word, 0x940C | 0x940E | 0x9508 | 0x9518 | 0xCFFF);
    let is_push_or_pop = word & 0xFC0F == 0x900F;
    let is_ldi_then_out = word >> 12 == 0xE && next >> 11 == 0x17;
    is_jump_or_return || is_push_or_pop || is_ldi_then_out
}

fn instruction(words: &Words, address: u32) -> Option<Instruction> {
    let next = words.get(&(address + 1)).copied().unwrap_or_default();
    Some(Instruction::decode(address as u16, *words.get(&address)?, next))
}

/// How many words of jumps the image begins with. A linker may shorten a `jmp` to an `rjmp` and a `nop`.
fn vector_words(words: &Words) -> u32 {
    let mut address = 0;
    while let Some(jump) = instruction(words, address).filter(|one| matches!(one.kind, Kind::Jmp | Kind::Rjmp)) {
        address += if jump.is_long || words.get(&(address + 1)) == Some(&0) { 2 } else { 1 };
    }
    address
}

/// What the start-up code puts in the stack pointer, if it sets both its bytes.
fn stack_top(words: &Words) -> Option<u16> {
    let reset = instruction(words, 0)?;
    // The decoder wraps a jump's target into our own flash.
    let start = if reset.kind == Kind::Jmp { u32::from(*words.get(&1)?) } else { reset.k.into() };
    let (mut registers, mut stack) = ([None; 32], [None; 2]);
    for one in (start..start + START_UP_WORDS).filter_map(|address| instruction(words, address)) {
        match one.kind {
            Kind::Ldi => registers[usize::from(one.d)] = Some(one.k as u8),
            Kind::OutSp => stack[usize::from(one.k % 2 == 0)] = registers[usize::from(one.d)],
            _ => {}
        }
    }
    Some(u16::from_le_bytes([stack[0]?, stack[1]?]))
}

pub fn other_device(name: &str) -> Message {
    msg!("avr.other-device", device = name)
}

/// Refuses what shows that it was built for another AVR. Gives whether it shows that it was built for ours.
pub fn check_device(words: &Words) -> Result<bool, Message> {
    let (top, vectors) = (stack_top(words), vector_words(words));
    // A table of jumps that the compiler made may follow the vectors.
    let fits = |&&(ram, table, _): &&(u16, u32, &str)| Some(ram) == top && table <= vectors;
    let named = DEVICES.iter().filter(fits).max_by_key(|&&(_, table, _)| table);
    match (named, top) {
        (Some(&(ram, table, _)), _) if ram == OUR_STACK_TOP && table != vectors => Ok(true),
        (Some((.., name)), _) => Err(other_device(name)),
        (None, Some(OUR_STACK_TOP)) => Ok(true),
        (None, Some(top)) => Err(msg!("avr.other-ram", top = format!("0x{top:04X}"))),
        // The smallest parts have no high byte in their stack pointer, and no room for a `jmp` in a vector.
        (None, None)
            if (4..OUR_VECTOR_WORDS).contains(&vectors) && words.get(&1).is_some_and(|word| word >> 12 == 0xC) =>
        {
            Err(msg!("avr.other-vectors", n = vectors))
        }
        (None, None) => Ok(false),
    }
}

/// The device that avr-libc's start-up code names in its note.
pub fn device_in_note(note: &[u8]) -> Option<String> {
    let is_name = |text: &&[u8]| text.len() > 4 && text.len() < 30 && text.iter().all(u8::is_ascii_alphanumeric);
    let name = String::from_utf8_lossy(note.split(|&byte| byte == 0).rfind(is_name)?).to_ascii_uppercase();
    Some(name.replace("XMEGA", "xmega").replace("MEGA", "mega").replace("TINY", "tiny"))
}
