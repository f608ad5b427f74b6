//! The words for mistakes that a program of any family can make.

use super::ports::PortFault;
use super::waiting::Awaited;
use super::{Part, PortPin};
use crate::chip::Pin;
use crate::codes::{Code, Severity};
use crate::connector::HostFault;
use crate::i18n::{Message, msg};

/// `make_output` words a wired pin that is an input. It is given the pin, its signal, and the port's bits to mend.
pub fn of_port(fault: PortFault, make_output: fn(PortPin, Pin, Message) -> Message) -> HostFault {
    match fault {
        PortFault::NotAnOutput { pin, signal, inputs } => {
            HostFault::new(Code::InputPin, make_output(pin, signal, bits(inputs)))
        }
        PortFault::OpenDrain { signal: Pin::E } => HostFault::new(Code::OpenDrain, msg!("advice.open-drain-e")),
        PortFault::OpenDrain { signal } => {
            HostFault::new(Code::OpenDrain, msg!("advice.open-drain", signal = signal.label())).only(Severity::Note)
        }
        PortFault::ReadsGrounded => HostFault::new(Code::PollStuck, msg!("advice.reads-grounded")),
    }
}

fn bits(mask: u8) -> Message {
    let set: Vec<String> = (0..8).filter(|bit| mask >> bit & 1 == 1).map(|bit| bit.to_string()).collect();
    msg!("advice.bits", n = set.len(), list = set.join(", "))
}

pub fn not_modelled(register: &str) -> HostFault {
    HostFault::new(Code::NotModelled, msg!("advice.not-modelled", register = register)).only(Severity::Note)
}

/// The program goes on only when one of these pins changes.
pub fn waiting(awaited: &[Awaited], part: Part) -> HostFault {
    let pins: Vec<String> = awaited.iter().filter_map(|bit| bit.pin()).map(|pin| part.pin_name(pin)).collect();
    let (pin, level) = (pins.first().cloned().unwrap_or_default(), u8::from(awaited[0].level));
    let account = msg!("advice.waiting", n = pins.len(), pins = pins.join(", "), pin = pin, level = level);
    HostFault::new(Code::WaitingForInput, account)
}

pub fn waiting_for_flag(register: &str, bit: u8) -> HostFault {
    HostFault::new(Code::NotModelled, msg!("advice.waiting-for-flag", register = register, bit = bit))
}
