//! The words for mistakes inside a PIC.

use crate::chip::Pin;
use crate::codes::{Code, Severity};
use crate::connector::HostFault;
use crate::i18n::{Message, hex, msg};
use crate::mcu::ports::PortFault;
use crate::mcu::waiting::Awaited;
use crate::mcu::{Part, PortPin, advice};

pub use crate::mcu::advice::{not_modelled, waiting_for_flag};

fn pin_name(pin: PortPin) -> String {
    format!("R{}{}", pin.port_letter(), pin.bit)
}

fn address(address: u16) -> String {
    format!("0x{address:04X}")
}

pub fn of_port(fault: PortFault) -> HostFault {
    advice::of_port(fault, |pin, signal, bits| {
        msg!("advice.input-pin", pin = pin_name(pin), signal = signal.label(), port = pin.port_letter(), bits = bits)
    })
}

/// The register that makes a pin analogue.
#[derive(Clone, Copy)]
pub enum Analogue {
    Adcon1,
    Cmcon,
    Ansel { bank: u8 },
    Anselh,
}

impl Analogue {
    fn cure(self) -> Message {
        match self {
            Self::Adcon1 => msg!("advice.set-adcon1"),
            Self::Cmcon => msg!("advice.set-cmcon"),
            Self::Ansel { bank } => msg!("advice.clear-ansel", register = "ANSEL", bank = bank),
            Self::Anselh => msg!("advice.clear-ansel", register = "ANSELH", bank = 3),
        }
    }
}

/// What has taken a pin from its port.
#[derive(Clone, Copy)]
pub enum Taker {
    Programming,
    SlavePort,
    Comparator,
    Usart,
}

/// An analogue pin read as 0.
pub fn analogue(pin: PortPin, signal: Pin, cause: Analogue) -> HostFault {
    let account = msg!("advice.analogue", pin = pin_name(pin), signal = signal.label(), cure = cause.cure());
    HostFault::new(Code::AnaloguePin, account)
}

pub fn taken(pin: PortPin, signal: Pin, taker: Taker) -> HostFault {
    let key = match taker {
        Taker::Programming => "advice.taken-by-lvp",
        Taker::SlavePort => "advice.taken-by-slave-port",
        Taker::Comparator => "advice.taken-by-comparator",
        Taker::Usart => "advice.taken-by-usart",
    };
    HostFault::new(Code::PinTaken, msg!(key, pin = pin_name(pin), signal = signal.label()))
}

/// `analogue` is for the first of the pins.
pub fn waiting(awaited: &[Awaited], part: Part, analogue: Option<Analogue>) -> HostFault {
    let wait = advice::waiting(awaited, part);
    let Some((cause, pin)) = analogue.zip(awaited[0].pin()) else { return wait };
    let account = msg!("advice.waiting-analogue", wait = wait.account, pin = pin_name(pin), cure = cause.cure());
    HostFault::new(wait.code, account)
}

pub fn overrun(byte: u8) -> HostFault {
    HostFault::new(Code::SerialOverrun, msg!("advice.usart-overrun", byte = hex(byte)))
}

pub fn table_jump(meant: u16, landed: u16) -> HostFault {
    HostFault::new(Code::TablePage, msg!("advice.table", meant = address(meant), landed = address(landed)))
}

pub fn table_end(index: u8) -> HostFault {
    HostFault::new(Code::TablePage, msg!("advice.table-end", index = index))
}

pub fn stack_overflow() -> HostFault {
    HostFault::new(Code::StackOverflow, msg!("advice.overflow")).only(Severity::Warning)
}

/// A return needs an address that an overflow lost.
pub fn lost_return() -> HostFault {
    HostFault::new(Code::StackOverflow, msg!("advice.lost-return"))
}

pub fn stack_underflow() -> HostFault {
    HostFault::new(Code::StackUnderflow, msg!("advice.underflow")).only(Severity::Warning)
}

pub fn watchdog() -> HostFault {
    HostFault::new(Code::WatchdogReset, msg!("advice.watchdog"))
}
