//! Sends each read and write outside RAM to its peripheral.

use super::instruction::Kind;
use super::registers::*;
use super::{Avr, alu, converter, spi};
use crate::connector::Connector;
use crate::mcu::avr::advice;
use crate::mcu::waiting::Source;

/// A register whose peripheral, or some mode of it, is not modelled.
struct Unmodelled {
    address: usize,
    name: &'static str,
    /// Whether writing this value asks for what is not modelled.
    is_asked_for: fn(u8) -> bool,
}

static UNMODELLED: [Unmodelled; 11] = [
    Unmodelled { address: ACSR, name: "ACSR", is_asked_for: |value| value & 0x80 == 0 && value & 0x4F != 0 },
    Unmodelled { address: SPMCSR, name: "SPMCSR", is_asked_for: |value| value != 0 },
    Unmodelled { address: CLKPR, name: "CLKPR", is_asked_for: |value| value & 0x0F != 0 },
    Unmodelled { address: PRR, name: "PRR", is_asked_for: |value| value != 0 },
    Unmodelled { address: OSCCAL, name: "OSCCAL", is_asked_for: |_| true },
    Unmodelled { address: ASSR, name: "ASSR", is_asked_for: |value| value & 0x60 != 0 },
    Unmodelled { address: TWAR, name: "TWAR", is_asked_for: |value| value != 0 },
    Unmodelled { address: UCSR0C, name: "UCSR0C.UMSEL", is_asked_for: |value| value & 0xC0 != 0 },
    Unmodelled { address: ADCSRB, name: "ADCSRB", is_asked_for: |value| value != 0 },
    Unmodelled { address: MCUCR, name: "MCUCR.IVSEL", is_asked_for: |value| value & 0x02 != 0 },
    Unmodelled {
        address: SPCR,
        name: "SPCR (MSTR = 0)",
        is_asked_for: |value| value & (spi::SPE | spi::MSTR) == spi::SPE,
    },
];

/// For a register that a program has been seen to wait on.
pub fn name_of(address: usize) -> &'static str {
    match address {
        SPSR => "SPSR",
        TWCR => "TWCR",
        ADCSRA => "ADCSRA",
        _ => "ACSR",
    }
}

impl Avr {
    /// The bits of a register just loaded that the next instructions go on to test.
    pub(super) fn tested_bits(&self, register: u8) -> u8 {
        let next = self.flash.at(self.cpu.pc);
        match next.kind {
            Kind::Andi | Kind::Sbrc | Kind::Sbrs if next.d == register => next.k as u8,
            Kind::And if next.d == register && next.k != u16::from(register) => self.cpu.data[usize::from(next.k)],
            Kind::And if next.k == u16::from(register) && next.d != register => self.cpu.data[usize::from(next.d)],
            _ => 0xFF,
        }
    }

    /// Reads a value whose `bits` will not change by themselves. A handler that looks at them keeps nothing waiting.
    pub(super) fn look(&mut self, source: Source, bits: u8, value: u8) -> u8 {
        if bits == 0 || self.cpu.calls.is_in_handler() {
            return value;
        }
        // Every `digitalRead` is one instruction, so looks are told apart by the line that asked for them.
        self.watch.look(self.students_address().unwrap_or(self.cpu.current), source, bits, value)
    }

    /// `bits` gives those that the program may act on. A sketch spends most of its time reading the first two
    /// registers here, in `delay`.
    #[inline(always)]
    pub(super) fn read(&mut self, address: u16, bits: impl FnOnce(&Self) -> u8, module: &mut dyn Connector) -> u8 {
        match usize::from(address) {
            TCNT0 => {
                self.settle_for_reading(0);
                self.has_felt_time = true;
                self.timer_count(0) as u8
            }
            address @ TIFR0..=TIFR2 => {
                self.settle_for_reading(address - TIFR0);
                self.has_felt_time = true;
                self.cpu.data[address]
            }
            address => self.read_other(address, bits(self), module),
        }
    }

    fn read_other(&mut self, address: usize, bits: u8, module: &mut dyn Connector) -> u8 {
        let source = Source::Register(address as u16);
        let (data, value) = (&self.cpu.data, self.inspect(address));
        let stuck_bits = match address {
            PINB..=PORTD => return self.read_port(address, bits, module),
            TCCR0A..=OCR0B | TCCR1A..=OCR1BH | TCCR2A..=OCR2B => {
                self.has_felt_time = true;
                return self.read_timer(address);
            }
            UCSR0A => return self.read_usart_status(bits),
            UDR0 => return self.read_usart_data(),
            SPDR => return self.read_spi_data(),
            // These flags would come from what is not modelled.
            ACSR => 0x30,
            SPSR if data[SPCR] & (spi::SPE | spi::MSTR) == spi::SPE => 0x80,
            TWCR if data[TWAR] != 0 && self.twi.is_free() => 0x80,
            ADCSRA if data[ADCSRA] & converter::ADATE != 0 && data[ADCSRB] & 7 != 0 => 0x10,
            _ => 0,
        };
        self.look(source, bits & stuck_bits, value)
    }

    /// A read that changes nothing.
    pub(super) fn inspect(&self, address: usize) -> u8 {
        match address {
            PINB..=PORTD => self.peek_port(address),
            SPL => self.cpu.sp as u8,
            SPH => (self.cpu.sp >> 8) as u8,
            SREG => self.cpu.sreg,
            ..RAM_END => self.cpu.data[address],
            _ => 0,
        }
    }

    /// `sbi` and `cbi` touch one bit alone, so they leave flags and the other pins as they are.
    pub(super) fn write_bit(&mut self, address: u16, mask: u8, level: bool, module: &mut dyn Connector) {
        let acts_on_ones = matches!(usize::from(address), PINB | PINC | PIND | TIFR0..=TIFR2 | PCIFR | EIFR);
        let others = if acts_on_ones { 0 } else { self.inspect(address.into()) & !mask };
        self.write(address, others | if level { mask } else { 0 }, module);
    }

    pub(super) fn write(&mut self, address: u16, value: u8, module: &mut dyn Connector) {
        let address = usize::from(address);
        if let PINB..=PORTD = address {
            return self.write_port(address, value, module);
        }
        // Anything may now be due at another time.
        (self.horizon, self.has_felt_time) = (0, true);
        if let Some(register) = UNMODELLED.iter().find(|one| one.address == address && (one.is_asked_for)(value)) {
            self.report(&advice::not_modelled(register.name), module);
        }
        if matches!(address, EICRA | EIMSK | PCMSK0..=PCMSK2 | TIMSK1 | TCCR0B | TCCR1B) {
            self.note_levels(module);
        }
        match address {
            TCCR0A..=OCR0B | TCCR1A..=OCR1BH | TCCR2A..=OCR2B => self.write_timer(address, value, module),
            TIFR0..=TIFR2 | TIMSK0..=TIMSK2 => self.write_timer_interrupts(address, value, module),
            GTCCR => self.write_gtccr(value, module),
            PCIFR | EIFR => self.cpu.data[address] &= !value,
            UCSR0A => self.write_usart_status(value),
            UCSR0B => self.write_usart_control(value, module),
            UDR0 => self.write_usart_data(value),
            TWCR => self.write_twi_control(value, module),
            TWDR => self.write_twi_data(value),
            TWSR => self.cpu.data[TWSR] = self.cpu.data[TWSR] & !3 | value & 3,
            SPCR => {
                self.cpu.data[SPCR] = value;
                self.drive(module);
            }
            SPSR => self.cpu.data[SPSR] = self.cpu.data[SPSR] & !spi::SPI2X | value & spi::SPI2X,
            SPDR => self.write_spi_data(),
            ADCSRA => self.write_converter_control(value),
            EECR => self.write_eeprom_control(value),
            WDTCSR => self.write_watchdog_control(value),
            MCUSR => self.cpu.data[MCUSR] &= value,
            // Their flags and busy bits never rise.
            ACSR => self.cpu.data[ACSR] = value & !0x30,
            ASSR => self.cpu.data[ASSR] = value & 0x60,
            ADCL | ADCH | SPMCSR => {}
            SPL => self.cpu.sp = self.cpu.sp & 0xFF00 | u16::from(value),
            SPH => self.cpu.sp = self.cpu.sp & 0x00FF | u16::from(value) << 8,
            SREG => {
                if value & !self.cpu.sreg & alu::I != 0 {
                    self.cpu.interrupts_on_at = self.cpu.cycles;
                }
                self.cpu.sreg = value;
            }
            ..RAM_END => self.cpu.data[address] = value,
            _ => self.report(&advice::outside_ram(address as u16), module),
        }
    }
}
