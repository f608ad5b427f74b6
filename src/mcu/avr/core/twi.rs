//! The two-wire interface as a master, and the backpack that may be on its bus.
//!
//! A start or a stop takes one period of SCL, and a byte with its acknowledge nine.

use super::Avr;
use super::registers::{TWBR, TWCR, TWDR, TWSR};
use crate::backpack::{self, Backpack};
use crate::connector::{Connector, I2cByte, I2cRole};
use crate::mcu::avr::advice;
use crate::time::Hertz;

// TWCR
const TWEN: u8 = 0x04;
const TWWC: u8 = 0x08;
const TWSTO: u8 = 0x10;
const TWSTA: u8 = 0x20;
const TWEA: u8 = 0x40;
const TWINT: u8 = 0x80;
// TWSR
const START: u8 = 0x08;
const REPEATED_START: u8 = 0x10;
const ADDRESSED_TO_WRITE: u8 = 0x18;
const WRITTEN: u8 = 0x28;
const ADDRESSED_TO_READ: u8 = 0x40;
const READ: u8 = 0x50;
/// Added to one of the last four when there was no acknowledge.
const NOT_ACKNOWLEDGED: u8 = 0x08;
pub const NO_STATUS: u8 = 0xF8;

/// The PCF8574 is rated for 100 kHz, but is commonly run at this rate.
const FASTEST_BUS: Hertz = Hertz::kilo(400);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Start,
    Byte,
    Stop,
}

/// What the next byte on the bus is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Free,
    Address,
    /// `answered`: the backpack is taking part.
    Writing {
        answered: bool,
    },
    Reading {
        answered: bool,
    },
}

#[derive(Clone, Default)]
pub struct Twi {
    phase: Phase,
    /// What is on the bus, and when it ends.
    action: Option<(Action, u64)>,
    /// What the backpack will send next. It reads its pins at the acknowledge before.
    sampled: u8,
    last_unanswered: Option<u8>,
    /// It has been sent a byte, which a scan does not do.
    has_reached_backpack: bool,
}

impl Twi {
    pub fn is_free(&self) -> bool {
        self.phase == Phase::Free && self.action.is_none()
    }
}

impl Avr {
    pub(super) fn is_twi_on(&self) -> bool {
        self.cpu.data[TWCR] & TWEN != 0
    }

    fn scl_cycles(&self) -> u64 {
        16 + ((2 * u64::from(self.cpu.data[TWBR])) << (2 * (self.cpu.data[TWSR] & 3)))
    }

    pub(super) fn write_twi_data(&mut self, value: u8) {
        if matches!(self.twi.action, Some((Action::Byte, _))) {
            self.cpu.data[TWCR] |= TWWC;
        } else {
            self.cpu.data[TWDR] = value;
            self.cpu.data[TWCR] &= !TWWC;
        }
    }

    /// A 1 written to TWINT clears it, and starts whatever the other bits ask for.
    pub(super) fn write_twi_control(&mut self, value: u8, module: &mut dyn Connector) {
        let before = self.cpu.data[TWCR];
        let stopping = if matches!(self.twi.action, Some((Action::Stop, _))) { TWSTO } else { 0 };
        self.cpu.data[TWCR] = value & !(TWINT | TWWC) | before & (TWWC | TWINT & !value) | stopping;
        if value & TWEN == 0 {
            (self.twi.phase, self.twi.action) = (Phase::Free, None);
            self.cpu.data[TWCR] &= !TWSTO;
        } else if self.twi.action.is_none() && self.cpu.data[TWCR] & TWINT == 0 {
            self.begin_twi_action(self.cpu.cycles, before & TWINT != 0);
        }
        if (before ^ value) & TWEN != 0 {
            self.drive(module);
        }
        self.watch.note_work();
    }

    fn begin_twi_action(&mut self, at: u64, may_send_byte: bool) {
        let (action, periods) = match self.cpu.data[TWCR] {
            control if control & TWSTO != 0 => (Action::Stop, 1),
            control if control & TWSTA != 0 => (Action::Start, 1),
            _ if may_send_byte && self.twi.phase != Phase::Free => (Action::Byte, 9),
            _ => return,
        };
        self.twi.action = Some((action, at + periods * self.scl_cycles()));
        self.cpu.data[TWSR] |= NO_STATUS;
    }

    /// Gives when it is next due.
    pub(super) fn attend_twi(&mut self, module: &mut dyn Connector) -> Option<u64> {
        if let Some((action, at)) = self.twi.action.take_if(|&mut (_, at)| at <= self.cpu.cycles) {
            let status = match action {
                Action::Stop => {
                    self.twi.phase = Phase::Free;
                    self.cpu.data[TWCR] &= !TWSTO;
                    self.begin_twi_action(at, false);
                    return self.twi.action.map(|(_, at)| at);
                }
                Action::Start if std::mem::replace(&mut self.twi.phase, Phase::Address) == Phase::Free => START,
                Action::Start => REPEATED_START,
                Action::Byte => {
                    self.catch_up(at, module);
                    self.finish_byte(module)
                }
            };
            self.cpu.data[TWSR] = self.cpu.data[TWSR] & 3 | status;
            self.cpu.data[TWCR] |= TWINT;
        }
        self.twi.action.map(|(_, at)| at)
    }

    /// Gives the status.
    fn finish_byte(&mut self, module: &mut dyn Connector) -> u8 {
        let (byte, asks_for_more) = (self.cpu.data[TWDR], self.cpu.data[TWCR] & TWEA != 0);
        let (status, acknowledged) = match (self.twi.phase, &mut self.backpack) {
            (Phase::Free | Phase::Address, _) => self.call(byte, module),
            (Phase::Writing { answered: true }, Some(backpack)) => {
                backpack.take(byte, module);
                self.twi.has_reached_backpack = true;
                (WRITTEN, true)
            }
            (Phase::Writing { .. }, _) => (WRITTEN, false),
            (Phase::Reading { answered: true }, Some(backpack)) => {
                let value = self.twi.sampled;
                backpack.show(Some(I2cByte { role: I2cRole::Read, value, acknowledged: asks_for_more }), module);
                if asks_for_more {
                    self.twi.sampled = backpack.sense(module);
                }
                self.cpu.data[TWDR] = value;
                (READ, asks_for_more)
            }
            (Phase::Reading { .. }, _) => {
                self.cpu.data[TWDR] = 0xFF;
                (READ, asks_for_more)
            }
        };
        status + if acknowledged { 0 } else { NOT_ACKNOWLEDGED }
    }

    /// `byte` is an address with its direction.
    fn call(&mut self, byte: u8, module: &mut dyn Connector) -> (u8, bool) {
        let (address, reads) = (byte >> 1, byte & 1 == 1);
        let fitted = self.backpack.as_ref().map(|backpack| backpack.address);
        let answered = fitted == Some(address);
        module.probe_call(address);
        if let Some(backpack) = &self.backpack {
            backpack.show(Some(I2cByte { role: I2cRole::Address, value: byte, acknowledged: answered }), module);
            if answered && reads {
                self.twi.sampled = backpack.sense(module);
            }
        }
        let rate = self.program.board.clock.divided(self.scl_cycles());
        if answered && rate > FASTEST_BUS {
            module.report(&advice::fast_bus(rate));
        }
        // A scan calls each address once. A driver calls its own again and again.
        if !answered && self.twi.last_unanswered == Some(address) {
            let is_for_display = fitted.is_some() && !self.twi.has_reached_backpack && Backpack::is_near(address);
            module.report(&if is_for_display { backpack::no_answer(address, fitted) } else { advice::absent(address) });
        }
        self.twi.last_unanswered = (!answered).then_some(address);
        self.twi.phase = if reads { Phase::Reading { answered } } else { Phase::Writing { answered } };
        (if reads { ADDRESSED_TO_READ } else { ADDRESSED_TO_WRITE }, answered)
    }
}
