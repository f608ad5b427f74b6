//! The interrupts, and sleep.

use super::Avr;
use super::alu::I;
use super::calls::Purpose;
use super::eeprom::{EEPE, EERIE};
use super::instruction::Kind;
use super::registers::*;
use crate::connector::Connector;
use crate::mcu::avr::advice;

/// From the end of an instruction to the vector, and from a sleep to that.
const RESPONSE_CYCLES: u64 = 4;
/// The crystal's start-up time, as an Uno's fuses have it.
const CRYSTAL_CYCLES: u64 = 16_384;
// SMCR
const SE: u8 = 0x01;

/// How a flag asks for its interrupt.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flag {
    /// It is cleared as the interrupt is taken.
    Event,
    /// It stays set until the program deals with the cause.
    State,
}

struct Source {
    name: &'static str,
    /// A register and a mask.
    flag: (usize, u8),
    enable: (usize, u8),
    kind: Flag,
}

const fn source(name: &'static str, flag: (usize, u8), enable: (usize, u8), kind: Flag) -> Source {
    Source { name, flag, enable, kind }
}

/// From vector 1 on, which is also their priority.
static SOURCES: [Source; 24] = [
    source("INT0", (EIFR, 0x01), (EIMSK, 0x01), Flag::Event),
    source("INT1", (EIFR, 0x02), (EIMSK, 0x02), Flag::Event),
    source("PCINT0", (PCIFR, 0x01), (PCICR, 0x01), Flag::Event),
    source("PCINT1", (PCIFR, 0x02), (PCICR, 0x02), Flag::Event),
    source("PCINT2", (PCIFR, 0x04), (PCICR, 0x04), Flag::Event),
    source("WDT", (WDTCSR, 0x80), (WDTCSR, 0x40), Flag::Event),
    source("TIMER2_COMPA", (TIFR2, 0x02), (TIMSK2, 0x02), Flag::Event),
    source("TIMER2_COMPB", (TIFR2, 0x04), (TIMSK2, 0x04), Flag::Event),
    source("TIMER2_OVF", (TIFR2, 0x01), (TIMSK2, 0x01), Flag::Event),
    source("TIMER1_CAPT", (TIFR1, 0x20), (TIMSK1, 0x20), Flag::Event),
    source("TIMER1_COMPA", (TIFR1, 0x02), (TIMSK1, 0x02), Flag::Event),
    source("TIMER1_COMPB", (TIFR1, 0x04), (TIMSK1, 0x04), Flag::Event),
    source("TIMER1_OVF", (TIFR1, 0x01), (TIMSK1, 0x01), Flag::Event),
    source("TIMER0_COMPA", (TIFR0, 0x02), (TIMSK0, 0x02), Flag::Event),
    source("TIMER0_COMPB", (TIFR0, 0x04), (TIMSK0, 0x04), Flag::Event),
    source("TIMER0_OVF", (TIFR0, 0x01), (TIMSK0, 0x01), Flag::Event),
    source("SPI_STC", (SPSR, 0x80), (SPCR, 0x80), Flag::Event),
    source("USART_RX", (UCSR0A, 0x80), (UCSR0B, 0x80), Flag::State),
    source("USART_UDRE", (UCSR0A, 0x20), (UCSR0B, 0x20), Flag::State),
    source("USART_TX", (UCSR0A, 0x40), (UCSR0B, 0x40), Flag::Event),
    source("ADC", (ADCSRA, 0x10), (ADCSRA, 0x08), Flag::Event),
    source("EE_READY", (EECR, EEPE), (EECR, EERIE), Flag::State),
    source("ANALOG_COMP", (ACSR, 0x10), (ACSR, 0x08), Flag::Event),
    source("TWI", (TWCR, 0x80), (TWCR, 0x01), Flag::State),
];
// Places in that table.
const INT1: usize = 1;
const WDT: usize = 5;
const EE_READY: usize = 21;
/// Those that the Arduino core uses for its clock and its buffers.
const HOUSEKEEPING: [usize; 4] = [15, 17, 18, 23];
const SERIAL_PORTS: std::ops::RangeInclusive<usize> = 16..=19;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sleep {
    Idle,
    NoiseReduction,
    PowerDown,
    PowerSave,
    Standby,
    ExtendedStandby,
}

impl Sleep {
    pub fn stops_timer(self, timer: usize) -> bool {
        self != Self::Idle && (timer != 2 || matches!(self, Self::PowerDown | Self::Standby))
    }
}

impl Avr {
    fn is_set(&self, (register, mask): (usize, u8)) -> bool {
        self.cpu.data[register] & mask != 0
    }

    fn is_asking(&self, index: usize) -> bool {
        let Source { flag, enable, .. } = SOURCES[index];
        self.is_set(enable)
            && match index {
                ..=INT1 => self.is_set(flag) || self.is_held_low(index as u8),
                EE_READY => !self.is_set(flag),
                _ if SERIAL_PORTS.contains(&index) && self.sleep.is_some_and(|mode| mode != Sleep::Idle) => false,
                _ => self.is_set(flag),
            }
    }

    /// Whether any interrupt is on that may make the program do something new.
    pub(super) fn expects_interrupts(&self) -> bool {
        let is_only_housekeeping =
            |index| self.sleep.is_none() && !self.handlers_drive && HOUSEKEEPING.contains(&index);
        let is_on = |index: usize| self.is_set(SOURCES[index].enable) && !is_only_housekeeping(index);
        (0..SOURCES.len()).any(is_on) || self.watchdog.bites_at.is_some()
    }

    /// Wakes the processor or takes an interrupt, if one asks.
    pub(super) fn attend_interrupts(&mut self, module: &mut dyn Connector) {
        let asking = (0..SOURCES.len()).find(|&index| self.is_asking(index));
        self.cpu.is_interrupt_waiting = asking.is_some();
        let Some(index) = asking else { return };
        self.wake();
        if self.cpu.sreg & I == 0 {
            return;
        } else if self.cpu.interrupts_on_at == self.cpu.cycles {
            self.horizon = self.cpu.cycles + 1;
            return;
        }
        let Source { name, flag: (register, mask), kind, .. } = SOURCES[index];
        if kind == Flag::Event {
            self.cpu.data[register] &= !mask;
        }
        if index == WDT {
            self.take_watchdog_interrupt();
        }
        let vector = 2 * (index as u16 + 1);
        if self.leads_to_reset(vector) {
            self.report(&advice::no_handler(name), module);
        }
        self.cpu.enter(self.cpu.pc, self.cpu.pc);
        self.cpu.calls.mark_latest(Purpose::Interrupt);
        (self.cpu.pc, self.cpu.sreg) = (vector, self.cpu.sreg & !I);
        self.cpu.cycles += RESPONSE_CYCLES;
        self.cpu.is_interrupt_waiting = (index..SOURCES.len()).any(|other| self.is_asking(other));
        self.check_stack(module);
    }

    /// A C program sends the vectors that it has no handler for to a jump to address 0.
    fn leads_to_reset(&self, vector: u16) -> bool {
        let target = |address| Some(self.flash.at(address)).filter(|one| matches!(one.kind, Kind::Jmp | Kind::Rjmp));
        target(vector).and_then(|jump| target(jump.k)).is_some_and(|jump| jump.k == 0)
    }

    pub(super) fn fall_asleep(&mut self, module: &mut dyn Connector) {
        let control = self.cpu.data[SMCR];
        if control & SE == 0 {
            return;
        }
        self.settle_timers(module);
        let mode = match control >> 1 & 7 {
            1 => Sleep::NoiseReduction,
            2 => Sleep::PowerDown,
            3 => Sleep::PowerSave,
            6 => Sleep::Standby,
            7 => Sleep::ExtendedStandby,
            _ => Sleep::Idle,
        };
        if mode == Sleep::NoiseReduction {
            self.start_conversion();
        }
        (self.sleep, self.horizon) = (Some(mode), 0);
        self.stop_timers(|timer| mode.stops_timer(timer));
    }

    fn wake(&mut self) {
        let Some(mode) = self.sleep.take() else { return };
        let restarts_crystal = matches!(mode, Sleep::PowerDown | Sleep::PowerSave);
        self.cpu.cycles += RESPONSE_CYCLES + if restarts_crystal { CRYSTAL_CYCLES } else { 0 };
        self.stop_timers(|_| false);
    }
}
