//! Names the programs that cannot be run here, so that a refusal can show the way forward.

use std::collections::BTreeMap;

use super::Family;
use crate::i18n::{Message, msg};

/// Where a PIC18 keeps its ids, configuration and EEPROM, as addresses of words.
const PIC18_ADDRESSES: [std::ops::Range<u32>; 3] = [0x10_0000..0x10_0020, 0x18_0000..0x18_0010, 0x78_0000..0x78_0200];

/// Why an image that no family takes is refused. `words` are its bytes in pairs, low first.
pub fn image(words: &BTreeMap<u32, u16>) -> Message {
    msg!(if is_pic18(words) { "foreign.pic18" } else { "foreign.other-image" })
}

/// Of every hundred words that are not erased, how many are typical. The test also gets the word after.
pub fn share_of(words: &BTreeMap<u32, u16>, is_typical: fn(u16, u16) -> bool) -> usize {
    let code: Vec<u16> = words.values().copied().filter(|&word| word != 0xFFFF).collect();
    let next_words = code.iter().skip(1).chain(&[0]);
    code.iter().zip(next_words).filter(|&(&word, &next)| is_typical(word, next)).count() * 100 / code.len().max(1)
}

/// Other processors' code spells its instructions by chance in a few words of a hundred.
pub fn is_pic18(words: &BTreeMap<u32, u16>) -> bool {
    let has_its_addresses = PIC18_ADDRESSES.into_iter().any(|range| words.range(range).next().is_some());
    has_its_addresses || share_of(words, is_typical_of_pic18) >= 10
}

fn is_typical_of_pic18(word: u16, next: u16) -> bool {
    let is_call_or_goto = matches!(word >> 8, 0xEC | 0xEF) && next >> 8 == 0xF0;
    let is_movwf_or_clrf = matches!(word >> 8, 0x6E | 0x6A);
    is_call_or_goto || is_movwf_or_clrf || word == 0xD7FF
}

/// Why an ELF file that is for no family here is refused.
pub fn elf(head: &[u8]) -> Message {
    let processor = match super::elf::machine(head) {
        Some(3 | 62) => "x86",
        Some(40 | 183) => "ARM",
        Some(94) => "Xtensa (ESP32, ESP8266)",
        Some(243) => "RISC-V",
        Some(8) => "MIPS (PIC32)",
        Some(105) => "MSP430",
        _ if head.len() < 20 => return msg!("firmware.bad-header"),
        _ => return msg!("foreign.elf"),
    };
    msg!("foreign.other-elf", processor = processor)
}

/// Why a file that is not text is refused, if its first bytes say what it is.
pub fn binary(head: &[u8]) -> Option<Message> {
    match head {
        [0x7F, b'E', b'L', b'F', ..] => Some(elf(head)),
        // Microchip's COFF, in its two versions.
        [0x34 | 0x40, 0x12, _, 0, ..] => Some(msg!("foreign.object")),
        [b'P', b'K', 3, 4, ..] => Some(msg!("foreign.archive")),
        _ => None,
    }
}

/// A source's lines in small letters, without their comments or the space round them.
fn statements(text: &str, comment: &str) -> Vec<String> {
    let code = text.lines().map(|line| line.split(comment).next().unwrap_or_default().trim().to_lowercase());
    code.filter(|line| !line.is_empty() && !line.starts_with(['*', ';'])).collect()
}

/// Why a source that is not assembly at all is refused.
pub fn language(text: &str) -> Option<Message> {
    let lines = statements(text, "//");
    let mentions = |words: &[&str]| lines.iter().any(|line| words.iter().any(|word| line.contains(word)));
    let starts = |words: &[&str]| lines.iter().any(|line| words.iter().any(|word| line.starts_with(word)));
    let declares_function = |line: &String| {
        let code = line.split(';').next().unwrap_or_default();
        ["void ", "static void ", "int main", "main("].iter().any(|start| code.starts_with(start)) && code.contains('(')
    };
    let is_c = lines.iter().any(declares_function) || starts(&["#include"]) && mentions(&["<xc.h>", "<htc.h>"]);
    if Family::compiling("", text).is_some() {
        None
    } else if is_c && mentions(&["xc.h", "htc.h", "pic.h", "<16f", "<18f", "#fuses", "tris", "<lcd.c>"]) {
        Some(msg!("foreign.pic-c"))
    } else if is_c {
        Some(msg!("foreign.c"))
    } else if starts(&["from machine ", "import machine", "import board", "from rplcd", "import rpi."]) {
        Some(msg!("foreign.python"))
    } else if starts(&["lcdout ", "define lcd_dreg"]) {
        Some(msg!("foreign.basic"))
    } else {
        None
    }
}

/// Whether a refusal says only that the source is C.
pub fn is_any_c(reason: &Message) -> bool {
    reason.key == "foreign.c"
}

/// What a source that failed to assemble seems to be written for instead.
pub fn source(text: &str) -> Option<Message> {
    let lines = statements(text, ";");
    let uses =
        |names: &[&str]| lines.iter().any(|line| line.split_whitespace().take(2).any(|word| names.contains(&word)));
    let includes = |name: &str| lines.iter().any(|line| line.contains("include") && line.contains(name));
    let has_local_labels =
        lines.iter().any(|line| line.split_whitespace().next().is_some_and(|word| word.contains("@@")));
    if language(text).is_some() || Family::compiling("", text).is_some() {
        language(text)
    } else if uses(&["psect"]) || includes("xc.inc") {
        Some(msg!("foreign.pic-as"))
    } else if uses(&["ldi", "rjmp", "rcall"]) && !uses(&["movlw"]) || includes("avr/") {
        Some(msg!("foreign.avr-source"))
    } else if (uses(&ASM11_WORDS) || has_local_labels) && !uses(&["movlw", "movwf"]) {
        Some(msg!("foreign.asm11"))
    } else {
        None
    }
}

const ASM11_WORDS: [&str; 14] = [
    "#uses",
    "#rom",
    "#ram",
    "#eeprom",
    "#vectors",
    "#memory",
    "#listoff",
    "#liston",
    "#caseon",
    "#caseoff",
    "#extraon",
    "#spaceson",
    "proc",
    "fcs",
];
