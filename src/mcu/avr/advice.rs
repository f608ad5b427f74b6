//! The words for mistakes in a sketch.

use super::PART;
use crate::chip::Pin;
use crate::codes::{Code, Severity};
use crate::connector::HostFault;
use crate::i18n::{Message, hex, msg};
use crate::mcu::family::Symptom;
use crate::mcu::ports::PortFault;
use crate::mcu::{PortPin, advice};
use crate::time::{Hertz, Nanos};

pub use crate::mcu::advice::{not_modelled, waiting, waiting_for_flag};

/// What to call, or not to call, when a library's traffic has drawn a finding.
pub fn for_sketch(symptom: Symptom) -> Option<Message> {
    Some(msg!(match (symptom.code, symptom.byte) {
        (Code::UndefinedGlyph, Some(b'\r' | b'\n')) => "avr.use-print",
        (Code::UndefinedGlyph, _) => "avr.create-char",
        (Code::LeftInCgram, _) => "avr.set-cursor-after-glyph",
        (Code::OneLineMode, _) => "avr.begin",
        (Code::OffScreen, Some(_)) => "avr.entry-mode",
        (Code::OffScreen | Code::RowOrder, _) => "avr.no-wrap",
        (Code::InvalidAddress, _) => "avr.column-first",
        (Code::WrongEncoding, _) => "avr.write-code",
        (Code::DisplayOff, _) => "avr.display",
        (Code::ClearedAtOnce, _) => "avr.delay-before-clear",
        (Code::Flicker, _) => "avr.clear-once",
        (Code::StaleText, _) => "avr.pad",
        (Code::StrayByte, _) => "avr.print-numbers",
        (Code::GlyphReplaced, _) => "avr.eight-glyphs",
        (Code::BacklightOff, _) => "avr.backlight",
        (Code::BeforeStart, _) => "avr.begin-first",
        (Code::WrongAddress, _) => "avr.address",
        (Code::WrongPinMap, _) => "avr.pin-map",
        _ => return None,
    }))
}

pub fn of_port(fault: PortFault) -> HostFault {
    advice::of_port(fault, |pin, signal, bits| {
        msg!("avr.input-pin", pin = PART.pin_name(pin), signal = signal.label(), port = pin.port_letter(), bits = bits)
    })
}

/// What has taken a pin from its port.
#[derive(Clone, Copy)]
pub enum Taker {
    Serial,
    Wire,
    Spi,
    Timer,
}

pub fn taken(pin: PortPin, signal: Pin, taker: Taker) -> HostFault {
    let key = match taker {
        Taker::Serial => "avr.taken-by-serial",
        Taker::Wire => "avr.taken-by-wire",
        Taker::Spi => "avr.taken-by-spi",
        Taker::Timer => "avr.taken-by-timer",
    };
    HostFault::new(Code::PinTaken, msg!(key, pin = PART.pin_name(pin), signal = signal.label()))
}

/// Nothing answers at an I2C address that is not the display's.
pub fn absent(address: u8) -> HostFault {
    HostFault::new(Code::NotModelled, msg!("avr.absent", address = hex(address))).only(Severity::Note)
}

pub fn fast_bus(rate: Hertz) -> HostFault {
    HostFault::new(Code::FastClock, msg!("avr.fast-bus", rate = rate)).only(Severity::Warning)
}

pub fn overrun(byte: u8) -> HostFault {
    HostFault::new(Code::SerialOverrun, msg!("avr.overrun", byte = hex(byte)))
}

pub fn watchdog(time: Nanos) -> HostFault {
    HostFault::new(Code::WatchdogReset, msg!("avr.watchdog", time = time))
}

pub fn no_handler(vector: &str) -> HostFault {
    HostFault::new(Code::IllegalOpcode, msg!("avr.no-handler", vector = vector))
}

/// `address` is that of a word.
pub fn illegal(address: u16, word: u16) -> HostFault {
    let (word, address) = (format!("0x{word:04X}"), format!("0x{:04X}", 2 * address));
    HostFault::new(Code::IllegalOpcode, msg!("avr.illegal", word = word, address = address))
}

/// Each is a number of bytes.
pub fn stack_collision(variables: u32, heap: u32, stack: u32) -> HostFault {
    HostFault::new(Code::OutOfRam, msg!("avr.stack-collision", variables = variables, heap = heap, stack = stack))
}

pub fn heap_full(heap: u32) -> HostFault {
    HostFault::new(Code::OutOfRam, msg!("avr.heap-full", heap = heap))
}

pub fn outside_ram(address: u16) -> HostFault {
    HostFault::new(Code::OutOfRam, msg!("avr.outside-ram", address = format!("0x{address:04X}")))
}
