//! The watchdog. After it has reset the chip it is off, as an Uno's boot loader leaves it.

use super::Avr;
use super::registers::{MCUSR, WDTCSR};
use crate::connector::Connector;
use crate::mcu::avr::advice;
use crate::time::Nanos;

// WDTCSR
const WDP: u8 = 0x27;
const WDE: u8 = 0x08;
const WDCE: u8 = 0x10;
const WDIE: u8 = 0x40;
const WDIF: u8 = 0x80;
// MCUSR
const WDRF: u8 = 0x08;

const UNLOCKED_CYCLES: u64 = 4;
/// 2,048 cycles of its 128 kHz oscillator.
const SHORTEST_TIME: Nanos = Nanos::millis(16);

#[derive(Clone, Default)]
pub struct Watchdog {
    /// The last cycle at which WDCE allows it to be slowed or turned off.
    unlocked_until: Option<u64>,
    pub bites_at: Option<u64>,
}

impl Avr {
    fn watchdog_time(&self) -> Nanos {
        let control = self.cpu.data[WDTCSR];
        SHORTEST_TIME.times(1 << (control & 7 | control >> 2 & 8).min(9))
    }

    pub(super) fn clear_watchdog(&mut self) {
        let is_on = self.cpu.data[WDTCSR] & (WDE | WDIE) != 0;
        let cycles = self.program.board.clock.periods_in(self.watchdog_time());
        self.watchdog.bites_at = is_on.then_some(self.cpu.cycles + cycles);
    }

    pub(super) fn write_watchdog_control(&mut self, value: u8) {
        let (before, now) = (self.cpu.data[WDTCSR], self.cpu.cycles);
        let is_unlocked = self.watchdog.unlocked_until.take().is_some_and(|until| now <= until);
        let protected = if is_unlocked { value & (WDE | WDP) } else { before & (WDE | WDP) | value & WDE };
        self.cpu.data[WDTCSR] = protected | value & WDIE | before & WDIF & !value;
        if value & (WDCE | WDE) == WDCE | WDE {
            self.watchdog.unlocked_until = Some(now + UNLOCKED_CYCLES);
        }
        if (before ^ protected) & (WDE | WDP) != 0 || self.watchdog.bites_at.is_none() || value & (WDE | WDIE) == 0 {
            self.clear_watchdog();
        }
    }

    /// With WDE set too, the next time-out resets the chip.
    pub(super) fn take_watchdog_interrupt(&mut self) {
        if self.cpu.data[WDTCSR] & WDE != 0 {
            self.cpu.data[WDTCSR] &= !WDIE;
        }
    }

    /// Gives when it is next due.
    pub(super) fn attend_watchdog(&mut self, module: &mut dyn Connector) -> Option<u64> {
        if self.watchdog.bites_at? > self.cpu.cycles {
            return self.watchdog.bites_at;
        }
        let control = self.cpu.data[WDTCSR];
        if control & WDIE != 0 && control & (WDIF | WDE) != WDIF | WDE {
            self.cpu.data[WDTCSR] |= WDIF;
            self.clear_watchdog();
        } else if control & WDE != 0 {
            self.report(&advice::watchdog(self.watchdog_time()), module);
            self.restart(module);
            self.cpu.data[MCUSR] |= WDRF;
        } else {
            self.watchdog.bites_at = None;
        }
        self.watchdog.bites_at
    }
}
