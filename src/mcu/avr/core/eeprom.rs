//! The EEPROM.

use super::Avr;
use super::registers::{EEARL, EECR, EEDR};
use crate::mcu::Image;
use crate::mcu::avr::firmware::{EEPROM_BYTES, EEPROM_CELLS};
use crate::time::Nanos;

// EECR
const EERE: u8 = 0x01;
pub const EEPE: u8 = 0x02;
const EEMPE: u8 = 0x04;
pub const EERIE: u8 = 0x08;
const EEPM: u8 = 0x30;

const UNLOCKED_CYCLES: u64 = 4;
/// How long the processor is held after a read, and after it starts a write.
const READ_CYCLES: u64 = 4;
const WRITE_CYCLES: u64 = 2;

#[derive(Clone)]
pub struct Eeprom {
    bytes: [u8; EEPROM_BYTES],
    /// The last cycle at which EEMPE allows a write.
    unlocked_until: Option<u64>,
    done_at: Option<u64>,
}

impl Eeprom {
    pub fn of(image: &Image) -> Self {
        let byte = |index| image.cells.get(&(EEPROM_CELLS + index as u16)).map_or(0xFF, |&cell| cell as u8);
        Self { bytes: std::array::from_fn(byte), unlocked_until: None, done_at: None }
    }
}

impl Avr {
    pub(super) fn write_eeprom_control(&mut self, value: u8) {
        let (now, address) = (self.cpu.cycles, usize::from(self.cpu.pair(EEARL)) % EEPROM_BYTES);
        let is_unlocked = self.eeprom.unlocked_until.is_some_and(|until| now <= until);
        self.cpu.data[EECR] = value & (EEPM | EERIE) | self.cpu.data[EECR] & (EEPE | EEMPE);
        if self.eeprom.done_at.is_some() {
            return;
        }
        if value & EEPE != 0 && is_unlocked {
            let (old, new) = (self.eeprom.bytes[address], self.cpu.data[EEDR]);
            let (byte, micros) = match value & EEPM {
                0x00 => (new, 3_400),
                0x10 => (0xFF, 1_800),
                _ => (old & new, 1_800),
            };
            self.eeprom.bytes[address] = byte;
            self.eeprom.done_at = Some(now + self.program.board.clock.periods_in(Nanos::micros(micros)));
            self.cpu.data[EECR] |= EEPE;
            self.cpu.cycles += WRITE_CYCLES;
        } else if value & EERE != 0 {
            self.cpu.data[EEDR] = self.eeprom.bytes[address];
            self.cpu.cycles += READ_CYCLES;
        } else if value & EEMPE != 0 && !is_unlocked {
            self.eeprom.unlocked_until = Some(now + UNLOCKED_CYCLES);
            self.cpu.data[EECR] |= EEMPE;
        }
    }

    /// Gives when it is next due.
    pub(super) fn attend_eeprom(&mut self) -> Option<u64> {
        if self.eeprom.unlocked_until.take_if(|&mut until| until < self.cpu.cycles).is_some() {
            self.cpu.data[EECR] &= !EEMPE;
        }
        if self.eeprom.done_at.take_if(|&mut at| at <= self.cpu.cycles).is_some() {
            self.cpu.data[EECR] &= !EEPE;
        }
        self.eeprom.unlocked_until.map(|until| until + 1).or(self.eeprom.done_at)
    }
}
