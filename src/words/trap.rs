//! A processor's traps in words.

use crate::chip::Pin;
use crate::host::{PinMap, PortPin, Trap};
use crate::i18n::{Message, hex, msg};

fn bits(mask: u8) -> Message {
    let set: Vec<String> = (0..8).filter(|bit| mask >> bit & 1 == 1).map(|bit| bit.to_string()).collect();
    msg!("trap.bits", n = set.len(), list = set.join(", "))
}

pub fn account(trap: Trap) -> Message {
    let name = |pin: PortPin| format!("R{pin}");
    let address = |address: u16| format!("0x{address:04X}");
    match trap {
        Trap::Analogue { pin, signal, by_comparator } => {
            let cure = msg!(if by_comparator { "trap.set-cmcon" } else { "trap.set-adcon1" });
            msg!("trap.analogue", pin = name(pin), signal = signal.label(), cure = cure)
        }
        Trap::InputPin { pin, signal, inputs } => {
            msg!(
                "trap.input-pin",
                pin = name(pin),
                signal = signal.label(),
                port = char::from(b'A' + pin.port),
                bits = bits(inputs)
            )
        }
        Trap::OpenDrain { signal: Pin::E } => msg!("trap.open-drain-e"),
        Trap::OpenDrain { signal } => msg!("trap.open-drain", signal = signal.label()),
        Trap::TableJump { meant, landed } => msg!("trap.table", meant = address(meant), landed = address(landed)),
        Trap::TableEnd { index } => msg!("trap.table-end", index = index),
        Trap::StackOverflow { returned } => msg!(if returned { "trap.lost-return" } else { "trap.overflow" }),
        Trap::StackUnderflow => msg!("trap.underflow"),
        Trap::NotAnOutput { pin, signal, inputs } => {
            let cure = match pin.port {
                2 | 3 => msg!("trap.set-ddr", bits = bits(inputs), port = char::from(b'A' + pin.port)),
                _ => msg!("trap.other-pin"),
            };
            msg!("trap.not-an-output", pin = format!("P{pin}"), signal = signal.label(), cure = cure)
        }
        Trap::EmptyStack => msg!("trap.empty-stack"),
        Trap::StackInProgram { address: at @ 0x100.. } => msg!("trap.stack-outside", address = format!("${at:04X}")),
        Trap::StackInProgram { address: at } => {
            msg!("trap.stack-in-program", address = format!("${at:04X}"), n = u32::from(0xFF - at))
        }
        Trap::IllegalOpcode { address: at, opcode: None } => msg!("trap.no-code", address = format!("${at:04X}")),
        Trap::IllegalOpcode { address: at, opcode: Some(opcode) } => {
            msg!("trap.illegal", address = format!("${at:04X}"), opcode = format!("${opcode:02X}"))
        }
        Trap::Overrun { lost } => msg!("trap.overrun", byte = format!("${lost:02X}")),
        Trap::ReadsGrounded => msg!("trap.reads-grounded"),
        Trap::NoAnswer { address, fitted: Some(fitted) } if address == fitted << 1 => {
            msg!("trap.shifted-address", address = hex(address), fitted = hex(fitted))
        }
        Trap::NoAnswer { address, fitted: Some(fitted) } => {
            msg!("trap.other-address", address = hex(address), fitted = hex(fitted))
        }
        Trap::NoAnswer { address, fitted: None } => msg!("trap.no-answer", address = hex(address)),
        Trap::WrongPinMap { fitted } => {
            msg!(if fitted == PinMap::Usual { "trap.map-is-usual" } else { "trap.map-is-other" })
        }
        Trap::Watchdog => msg!("trap.watchdog"),
        Trap::NotModelled { register } => msg!("trap.not-modelled", register = register),
        Trap::Clock(clock) => msg!("chip.plain", text = clock),
    }
}
