//! The USART in its asynchronous mode. The terminal at the other end always matches its speed.

use std::collections::VecDeque;

use super::Avr;
use super::registers::{UBRR0L, UCSR0A, UCSR0B, UCSR0C};
use crate::connector::Connector;
use crate::mcu::avr::advice;

// UCSR0A
const U2X: u8 = 0x02;
const DOR: u8 = 0x08;
pub const UDRE: u8 = 0x20;
const TXC: u8 = 0x40;
const RXC: u8 = 0x80;
// UCSR0B
const UCSZ2: u8 = 0x04;
const TXEN: u8 = 0x08;
const RXEN: u8 = 0x10;
const RXCIE: u8 = 0x80;

/// Two in the buffer, and one in the shift register.
const BYTES_HELD: usize = 3;

#[derive(Clone, Default)]
pub struct Usart {
    /// The terminal, like a person, waits until the program listens.
    is_listening: bool,
    /// When the byte on its way in is complete, and the bytes not yet read.
    arrives_at: Option<u64>,
    received: VecDeque<u8>,
    /// The byte on its way out and when it is complete, and the one that waits behind it.
    leaving: Option<(u8, u64)>,
    waiting: Option<u8>,
}

impl Avr {
    /// Whether it has taken RXD, and TXD.
    pub(super) fn usart_pins(&self) -> (bool, bool) {
        (self.cpu.data[UCSR0B] & RXEN != 0, self.cpu.data[UCSR0B] & TXEN != 0)
    }

    fn data_bits(&self) -> u8 {
        if self.cpu.data[UCSR0B] & UCSZ2 == 0 { 5 + (self.cpu.data[UCSR0C] >> 1 & 3) } else { 9 }
    }

    fn frame_cycles(&self) -> u64 {
        let format = self.cpu.data[UCSR0C];
        let (parity, stop_bits) = (format >> 5 & 1, 1 + (format >> 3 & 1));
        let samples = if self.cpu.data[UCSR0A] & U2X == 0 { 16 } else { 8 };
        u64::from(1 + self.data_bits() + parity + stop_bits) * samples * u64::from((self.cpu.pair(UBRR0L) & 0xFFF) + 1)
    }

    /// Gives when it is next due.
    pub(super) fn attend_usart(&mut self, module: &mut dyn Connector) -> Option<u64> {
        let now = self.cpu.cycles;
        if let Some((byte, at)) = self.usart.leaving.take_if(|&mut (_, at)| at <= now) {
            self.terminal.show(byte & ((1u16 << self.data_bits()) - 1) as u8);
            self.usart.leaving = self.usart.waiting.take().map(|next| (next, at + self.frame_cycles()));
            self.cpu.data[UCSR0A] |= UDRE | if self.usart.leaving.is_none() { TXC } else { 0 };
        }
        let arrived_at = self.usart.arrives_at.take_if(|&mut at| at <= now);
        if let Some(byte) = arrived_at.and_then(|_| self.terminal.typed.pop_front()) {
            if self.usart.received.len() < BYTES_HELD {
                self.usart.received.push_back(byte);
                self.cpu.data[UCSR0A] |= RXC;
            } else {
                self.cpu.data[UCSR0A] |= DOR;
                self.report(&advice::overrun(byte), module);
            }
            self.watch.note_work();
        }
        if self.usart.arrives_at.is_none() && self.usart.is_listening && !self.terminal.typed.is_empty() {
            self.usart.arrives_at = Some(arrived_at.unwrap_or(now) + self.frame_cycles());
        }
        self.usart.arrives_at.into_iter().chain(self.usart.leaving.map(|(_, at)| at)).min()
    }

    /// A test of RXC shows that the program listens.
    pub(super) fn read_usart_status(&mut self, bits: u8) -> u8 {
        if bits & RXC != 0 && self.usart_pins().0 && !self.usart.is_listening {
            (self.usart.is_listening, self.horizon) = (true, 0);
        }
        self.cpu.data[UCSR0A]
    }

    pub(super) fn write_usart_status(&mut self, value: u8) {
        let flags = self.cpu.data[UCSR0A] & (RXC | TXC | UDRE | DOR) & !(value & TXC);
        self.cpu.data[UCSR0A] = flags | value & 0x03;
    }

    pub(super) fn write_usart_control(&mut self, value: u8, module: &mut dyn Connector) {
        let changed = std::mem::replace(&mut self.cpu.data[UCSR0B], value) ^ value;
        self.terminal.is_connected |= value & (RXEN | TXEN) != 0;
        self.usart.is_listening = value & RXEN != 0 && (self.usart.is_listening || value & RXCIE != 0);
        if value & RXEN == 0 {
            (self.usart.arrives_at, self.usart.received) = Default::default();
            self.cpu.data[UCSR0A] &= !(RXC | DOR);
        }
        if changed & (RXEN | TXEN) != 0 {
            self.drive(module);
        }
    }

    pub(super) fn read_usart_data(&mut self) -> u8 {
        let byte = self.usart.received.pop_front().unwrap_or_default();
        self.cpu.data[UCSR0A] &= !(DOR | if self.usart.received.is_empty() { RXC } else { 0 });
        self.horizon = 0;
        byte
    }

    pub(super) fn write_usart_data(&mut self, byte: u8) {
        if !self.usart_pins().1 || self.usart.waiting.is_some() {
            return;
        } else if self.usart.leaving.is_none() {
            self.usart.leaving = Some((byte, self.cpu.cycles + self.frame_cycles()));
        } else {
            self.usart.waiting = Some(byte);
            self.cpu.data[UCSR0A] &= !UDRE;
        }
        self.watch.note_work();
    }
}
