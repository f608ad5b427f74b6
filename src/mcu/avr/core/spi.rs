//! The SPI as a master with nothing attached. A transfer takes its time, and reads the level of MISO.

use super::Avr;
use super::registers::{SPCR, SPDR, SPSR};
use crate::mcu::avr::pins::B;

// SPCR
const CPOL: u8 = 0x08;
pub const MSTR: u8 = 0x10;
pub const SPE: u8 = 0x40;
// SPSR
pub const SPI2X: u8 = 0x01;
const WCOL: u8 = 0x40;
const SPIF: u8 = 0x80;
const MISO: u8 = 0x10;

impl Avr {
    /// `None` unless it is on as a master.
    pub(super) fn spi_clock_at_rest(&self) -> Option<bool> {
        let control = self.cpu.data[SPCR];
        (control & (SPE | MSTR) == SPE | MSTR).then_some(control & CPOL != 0)
    }

    pub(super) fn read_spi_data(&mut self) -> u8 {
        self.cpu.data[SPSR] &= !(SPIF | WCOL);
        self.cpu.data[SPDR]
    }

    pub(super) fn write_spi_data(&mut self) {
        self.cpu.data[SPSR] &= !(SPIF | WCOL);
        if self.spi_done_at.is_some() {
            self.cpu.data[SPSR] |= WCOL;
        } else if self.spi_clock_at_rest().is_some() {
            let bit_cycles = [4, 16, 64, 128][usize::from(self.cpu.data[SPCR] & 3)] >> (self.cpu.data[SPSR] & SPI2X);
            self.spi_done_at = Some(self.cpu.cycles + 8 * bit_cycles);
        }
    }

    /// Gives when it is next due.
    pub(super) fn attend_spi(&mut self) -> Option<u64> {
        if self.spi_done_at.take_if(|&mut at| at <= self.cpu.cycles).is_some() {
            self.cpu.data[SPDR] = if self.pin_levels(B, || 0xFF) & MISO == 0 { 0x00 } else { 0xFF };
            self.cpu.data[SPSR] |= SPIF;
        }
        self.spi_done_at
    }
}
