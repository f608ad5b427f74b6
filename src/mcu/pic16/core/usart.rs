//! The USART in its asynchronous mode, and the terminal at the other end, which always matches its speed.
//!
//! The frames do not show on the pins.

use std::collections::VecDeque;

use super::memory::{INTCON, PIE1, PIR1};
use super::{GIE, PEIE, Pic16};
use crate::connector::Connector;
use crate::mcu::pic16::advice;

const RCSTA: usize = 0x18;
const TXREG: usize = 0x19;
const RCREG: usize = 0x1A;
const TXSTA: usize = 0x98;
const SPBRG: usize = 0x99;
const SPBRGH: usize = 0x9A;
const BAUDCTL: usize = 0x187;
// RCSTA
const OERR: u8 = 0x02;
const CREN: u8 = 0x10;
const SPEN: u8 = 0x80;
// TXSTA
const TRMT: u8 = 0x02;
const BRGH: u8 = 0x04;
const SYNC: u8 = 0x10;
const TXEN: u8 = 0x20;
/// TX9 in TXSTA, and RX9 in RCSTA.
const NINE_BITS: u8 = 0x40;
// BAUDCTL
const ABDEN: u8 = 0x01;
const WUE: u8 = 0x02;
const BRG16: u8 = 0x08;
const RCIDL: u8 = 0x40;
// PIR1, where software cannot change them, and PIE1
pub const TXIF: u8 = 0x10;
pub const RCIF: u8 = 0x20;

const BYTES_BUFFERED: usize = 2;

#[derive(Clone, Default)]
pub struct Usart {
    rcsta: u8,
    txsta: u8,
    baudctl: u8,
    /// SPBRG and SPBRGH.
    divisor: [u8; 2],
    /// The terminal, like a person, waits until the program listens.
    listening: bool,
    /// When the byte on its way in is complete; the bytes not yet read; and the last that was.
    arrives: Option<u64>,
    received: VecDeque<u8>,
    last_read: u8,
    /// The byte on its way out and when it is complete, and the one that waits behind it.
    leaving: Option<(u8, u64)>,
    waiting: Option<u8>,
    paused_at: Option<u64>,
}

impl Usart {
    pub fn is_receiving(&self) -> bool {
        self.rcsta & (SPEN | CREN) == SPEN | CREN
    }

    pub fn is_transmitting(&self) -> bool {
        self.rcsta & SPEN != 0 && self.txsta & TXEN != 0
    }

    /// `control` is the status register of that direction.
    fn frame_cycles(&self, control: u8) -> u64 {
        let is_wide = self.baudctl & BRG16 != 0;
        let divisor = if is_wide { u16::from_le_bytes(self.divisor) } else { self.divisor[0].into() };
        let scale = [16, 4, 1][usize::from(is_wide) + usize::from(self.txsta & BRGH != 0)];
        (10 + u64::from(control & NINE_BITS != 0)) * scale * (u64::from(divisor) + 1)
    }

    pub fn next_event(&self) -> Option<u64> {
        self.arrives.into_iter().chain(self.leaving.map(|(_, at)| at)).min().filter(|_| self.paused_at.is_none())
    }

    /// Its clock stops in sleep.
    pub fn pause(&mut self, cycle: u64) {
        self.paused_at = Some(cycle);
    }

    pub fn resume(&mut self, cycle: u64) {
        let slept = self.paused_at.take().map_or(0, |since| cycle - since);
        self.arrives.iter_mut().chain(self.leaving.iter_mut().map(|(_, at)| at)).for_each(|at| *at += slept);
    }

    pub fn read(&self, address: usize) -> u8 {
        match address {
            RCSTA => self.rcsta,
            RCREG => self.received.front().copied().unwrap_or(self.last_read),
            TXSTA => self.txsta | if self.leaving.is_none() { TRMT } else { 0 },
            SPBRG | SPBRGH => self.divisor[address - SPBRG],
            BAUDCTL => self.baudctl | if self.arrives.is_none() { RCIDL } else { 0 },
            _ => 0,
        }
    }
}

impl Pic16 {
    pub(super) fn read_usart(&mut self, address: usize) -> u8 {
        let value = self.usart.read(address);
        if address == RCREG && self.usart.received.pop_front().is_some() {
            (self.usart.last_read, self.horizon) = (value, 0);
        }
        value
    }

    /// The program has looked at RCIF.
    pub(super) fn listen(&mut self) {
        if !self.usart.listening && self.usart.is_receiving() {
            (self.usart.listening, self.horizon) = (true, 0);
        }
    }

    pub(super) fn write_usart(&mut self, address: usize, value: u8, module: &mut dyn Connector) {
        let usart = &mut self.usart;
        match address {
            // Only turning the receiver off clears an overrun.
            RCSTA if value & (SPEN | CREN) == SPEN | CREN => usart.rcsta = value & 0xF8 | usart.rcsta & OERR,
            RCSTA => (usart.rcsta, usart.arrives) = (value & 0xF8, None),
            TXSTA => (usart.txsta, usart.leaving) = (value & !TRMT, usart.leaving.filter(|_| value & TXEN != 0)),
            TXREG => usart.waiting = Some(value),
            SPBRG | SPBRGH => usart.divisor[address - SPBRG] = value,
            BAUDCTL => usart.baudctl = value & 0x1B,
            _ => {}
        }
        self.terminal.is_connected |= usart.rcsta & SPEN != 0;
        self.horizon = 0;
        match address {
            TXREG => self.watch.note_work(),
            TXSTA if value & SYNC != 0 => self.report(&advice::not_modelled("SYNC"), module),
            BAUDCTL if value & ABDEN != 0 => self.report(&advice::not_modelled("ABDEN"), module),
            _ => {}
        }
        self.show_usart_flags();
        self.set_up_pins(module);
    }

    pub(super) fn attend_usart(&mut self, module: &mut dyn Connector) {
        if self.usart.txsta & TXEN == 0 && self.usart.rcsta & SPEN == 0 {
            return;
        }
        if self.usart.baudctl & WUE != 0 && self.usart.is_receiving() && self.terminal.typed.pop_front().is_some() {
            // The byte that wakes the chip is not received.
            self.usart.baudctl &= !WUE;
            self.usart.received.truncate(BYTES_BUFFERED - 1);
            self.usart.received.push_back(0);
        }
        if !self.asleep {
            self.attend_receiver(module);
            self.attend_transmitter();
        }
        self.show_usart_flags();
    }

    fn show_usart_flags(&mut self) {
        let is_empty = self.usart.txsta & TXEN != 0 && self.usart.waiting.is_none();
        let flags = (u8::from(is_empty) * TXIF) | (u8::from(!self.usart.received.is_empty()) * RCIF);
        self.ram[PIR1] = self.ram[PIR1] & !(TXIF | RCIF) | flags;
    }

    fn attend_receiver(&mut self, module: &mut dyn Connector) {
        let arrived = self.usart.arrives.take_if(|&mut at| at <= self.cycles);
        if let Some(byte) = arrived.and_then(|_| self.terminal.typed.pop_front()) {
            if self.usart.received.len() < BYTES_BUFFERED && self.usart.rcsta & OERR == 0 {
                self.usart.received.push_back(byte);
            } else {
                self.usart.rcsta |= OERR;
                self.report(&advice::overrun(byte), module);
            }
        }
        let usart = &mut self.usart;
        usart.listening |= self.ram[PIE1] & RCIF != 0 && self.ram[INTCON] & (GIE | PEIE) == GIE | PEIE;
        if usart.arrives.is_none() && usart.listening && usart.is_receiving() && !self.terminal.typed.is_empty() {
            usart.arrives = Some(arrived.unwrap_or(self.cycles) + usart.frame_cycles(usart.rcsta));
        }
    }

    fn attend_transmitter(&mut self) {
        let (usart, terminal) = (&mut self.usart, &mut self.terminal);
        let left = usart.leaving.take_if(|&mut (_, at)| at <= self.cycles);
        if let Some((byte, _)) = left.filter(|_| usart.rcsta & SPEN != 0) {
            terminal.show(byte);
        }
        if let Some(byte) = usart.waiting.take_if(|_| usart.leaving.is_none() && usart.txsta & TXEN != 0) {
            usart.leaving = Some((byte, left.map_or(self.cycles, |(_, at)| at) + usart.frame_cycles(usart.txsta)));
        }
    }
}
