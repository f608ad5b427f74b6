//! The A/D converter. AREF is taken to be at 5 V.

use super::Avr;
use super::registers::{ADCL, ADCSRA, ADCSRB, ADMUX};
use crate::mcu::avr::pins::C;
use crate::mcu::{Input, PortPin};

// ADCSRA
const ADIF: u8 = 0x10;
pub const ADATE: u8 = 0x20;
const ADSC: u8 = 0x40;
const ADEN: u8 = 0x80;
// ADMUX
const ADLAR: u8 = 0x20;

const BANDGAP_MILLIVOLTS: u16 = 1_100;
/// What the temperature sensor gives at 25 °C.
const SENSOR_MILLIVOLTS: u16 = 314;

#[derive(Clone, Default)]
pub struct Converter {
    /// The result that is on its way, and when it comes.
    conversion: Option<(u16, u64)>,
    /// The first conversion after it is turned on takes longer.
    is_warm: bool,
}

impl Avr {
    pub(super) fn write_converter_control(&mut self, value: u8) {
        let before = self.cpu.data[ADCSRA];
        self.cpu.data[ADCSRA] = value & !(ADIF | ADSC) | before & (ADSC | ADIF & !value);
        if value & ADEN == 0 {
            self.converter = Converter::default();
            self.cpu.data[ADCSRA] &= !ADSC;
        } else if value & ADSC != 0 {
            self.start_conversion();
        }
    }

    pub(super) fn start_conversion(&mut self) {
        if self.cpu.data[ADCSRA] & ADEN == 0 || self.converter.conversion.is_some() {
            return;
        }
        let selection = self.cpu.data[ADMUX];
        let reference = if selection >> 6 == 3 { BANDGAP_MILLIVOLTS } else { Input::SUPPLY_MILLIVOLTS };
        let result = (u32::from(self.millivolts_on(selection & 0x0F)) * 1024 / u32::from(reference)).min(1023);
        let clocks = if std::mem::replace(&mut self.converter.is_warm, true) { 13 } else { 25 };
        let done_at = self.cpu.cycles + (clocks << (self.cpu.data[ADCSRA] & 7).max(1));
        self.converter.conversion = Some((result as u16, done_at));
        self.cpu.data[ADCSRA] |= ADSC;
    }

    fn millivolts_on(&self, channel: u8) -> u16 {
        match channel {
            0..6 => {
                let level = || Input::Level(self.pin_levels(C, || 0xFF) >> channel & 1 == 1);
                self.program.board.input(PortPin { port: C, bit: channel }).unwrap_or_else(level).millivolts()
            }
            8 => SENSOR_MILLIVOLTS,
            14 => BANDGAP_MILLIVOLTS,
            _ => 0,
        }
    }

    /// Gives when it is next due.
    pub(super) fn attend_converter(&mut self) -> Option<u64> {
        if let Some((result, _)) = self.converter.conversion.take_if(|&mut (_, at)| at <= self.cpu.cycles) {
            self.cpu.set_pair(ADCL, if self.cpu.data[ADMUX] & ADLAR == 0 { result } else { result << 6 });
            self.cpu.data[ADCSRA] = self.cpu.data[ADCSRA] & !ADSC | ADIF;
            let runs_freely = self.cpu.data[ADCSRA] & ADATE != 0 && self.cpu.data[ADCSRB] & 7 == 0;
            if runs_freely {
                self.start_conversion();
            }
        }
        self.converter.conversion.map(|(_, at)| at)
    }
}
