//! The three timers as the program sees them: their registers, clocks and pins.

use super::Avr;
use super::registers::*;
use super::timer::{Clock, Timer};
use crate::connector::Connector;
use crate::mcu::PortPin;
use crate::mcu::avr::pins::{B, D};

struct Layout {
    /// TCCRnA, which the other registers follow.
    control: usize,
    /// The pins of the two compare units.
    outputs: [PortPin; 2],
}

static LAYOUTS: [Layout; 3] = [
    Layout { control: TCCR0A, outputs: [PortPin { port: D, bit: 6 }, PortPin { port: D, bit: 5 }] },
    Layout { control: TCCR1A, outputs: [PortPin { port: B, bit: 1 }, PortPin { port: B, bit: 2 }] },
    Layout { control: TCCR2A, outputs: [PortPin { port: B, bit: 3 }, PortPin { port: D, bit: 3 }] },
];
// GTCCR
const PSRSYNC: u8 = 0x01;
const PSRASY: u8 = 0x02;
const TSM: u8 = 0x80;
// TCCR1B
const ICES: u8 = 0x40;

/// A timer, and how far it has been brought up to date.
#[derive(Clone, Default)]
pub struct ClockedTimer {
    timer: Timer,
    is_stopped: bool,
    /// The cycle from which its prescaler counts.
    origin: u64,
    settled: u64,
    /// Until this cycle it does nothing but count.
    quiet_until: u64,
}

impl ClockedTimer {
    pub fn all(now: u64) -> [Self; 3] {
        [0xFF, 0xFFFF, 0xFF].map(|max| Self { timer: Timer::up_to(max), origin: now, settled: now, ..Self::default() })
    }

    /// The power of two that its clock is divided by, while it runs.
    #[inline(always)]
    fn division(&self) -> Option<u8> {
        if let (Clock::Divided(shift), false) = (self.timer.clock, self.is_stopped) { Some(shift) } else { None }
    }

    /// Gives the flags that were set.
    #[inline(always)]
    fn settle(&mut self, now: u64) -> u8 {
        let since = self.settled;
        self.settled = if now > since { now } else { since };
        let Some(shift) = self.division() else { return 0 };
        let ticks = ((self.settled - self.origin) >> shift) - ((since - self.origin) >> shift);
        if self.settled < self.quiet_until {
            self.timer.count_quietly(ticks);
            return 0;
        }
        let flags = self.timer.advance(ticks);
        self.plan();
        flags
    }

    fn plan(&mut self) {
        self.quiet_until = self.division().map_or(u64::MAX, |shift| {
            self.origin + ((((self.settled - self.origin) >> shift) + self.timer.quiet_ticks() + 1) << shift)
        });
    }

    fn has_outputs(&self) -> bool {
        self.timer.output(0).or(self.timer.output(1)).is_some()
    }
}

/// A timer's registers, after its two control registers.
#[derive(Clone, Copy)]
enum Register {
    Force,
    Count,
    Capture,
    Compare(usize),
}

/// The timer that an address belongs to, its register, and whether that is a high byte.
fn register_at(address: usize) -> (usize, Option<Register>, bool) {
    let index = usize::from(address >= TCCR1A) + usize::from(address >= TCCR2A);
    let offset = address - LAYOUTS[index].control;
    let register = match if index == 1 { offset / 2 } else { offset } {
        _ if offset < 2 => None,
        1 => Some(Register::Force),
        2 => Some(Register::Count),
        3 if index == 1 => Some(Register::Capture),
        place => Some(Register::Compare(place - 3 - usize::from(index == 1))),
    };
    (index, register, index == 1 && offset % 2 == 1)
}

impl Avr {
    /// For a read, which is a cycle before its instruction ends.
    #[inline(always)]
    pub(super) fn settle_for_reading(&mut self, index: usize) {
        self.cpu.data[TIFR0 + index] |= self.timers[index].settle(self.cpu.cycles - 1);
    }

    #[inline(always)]
    pub(super) fn timer_count(&self, index: usize) -> u16 {
        self.timers[index].timer.count
    }

    fn settle_timer(&mut self, index: usize, module: &mut dyn Connector) {
        let before = self.timers[index].timer.outputs;
        self.cpu.data[TIFR0 + index] |= self.timers[index].settle(self.cpu.cycles);
        if self.timers[index].timer.outputs != before {
            self.drive(module);
        }
    }

    pub(super) fn settle_timers(&mut self, module: &mut dyn Connector) {
        (0..3).for_each(|index| self.settle_timer(index, module));
    }

    /// When a timer next does something that will not wait until the program looks.
    fn timer_due(&self, index: usize) -> Option<u64> {
        let timer = &self.timers[index];
        (self.cpu.data[TIMSK0 + index] != 0 || timer.has_outputs()).then_some(timer.quiet_until)
    }

    /// Gives when they are next due.
    pub(super) fn attend_timers(&mut self, module: &mut dyn Connector) -> u64 {
        let mut next = u64::MAX;
        for index in 0..3 {
            if self.timer_due(index).is_some_and(|due| due <= self.cpu.cycles) {
                self.settle_timer(index, module);
            }
            next = next.min(self.timer_due(index).unwrap_or(u64::MAX));
        }
        next
    }

    /// Those that go on must have been settled, or else have been running all along.
    pub(super) fn stop_timers(&mut self, stops: impl Fn(usize) -> bool) {
        let held = self.cpu.data[GTCCR];
        for (index, timer) in self.timers.iter_mut().enumerate() {
            if timer.is_stopped {
                timer.settled = self.cpu.cycles;
            }
            timer.is_stopped = stops(index) || held & if index == 2 { PSRASY } else { PSRSYNC } != 0;
            timer.plan();
        }
    }

    pub(super) fn write_gtccr(&mut self, value: u8, module: &mut dyn Connector) {
        self.settle_timers(module);
        let resets = value | self.cpu.data[GTCCR];
        for (timer, bit) in self.timers.iter_mut().zip([PSRSYNC, PSRSYNC, PSRASY]) {
            if resets & bit != 0 {
                timer.origin = timer.settled;
            }
        }
        self.cpu.data[GTCCR] = if value & TSM == 0 { 0 } else { value };
        self.stop_timers(|_| false);
    }

    /// For TIFRn and TIMSKn. Flags that were due before the write must be set before it.
    pub(super) fn write_timer_interrupts(&mut self, address: usize, value: u8, module: &mut dyn Connector) {
        self.settle_timers(module);
        self.cpu.data[address] = if address < TIMSK0 { self.cpu.data[address] & !value } else { value };
    }

    /// Timer1's high bytes go through one temporary register, except in a read of a compare register.
    pub(super) fn read_timer(&mut self, address: usize) -> u8 {
        let (index, register, is_high) = register_at(address);
        self.settle_for_reading(index);
        let timer = &self.timers[index].timer;
        let value = match register {
            None => return self.cpu.data[address],
            Some(Register::Force) => return 0,
            Some(Register::Compare(unit)) => return timer.buffered[unit].to_le_bytes()[usize::from(is_high)],
            Some(_) if is_high => return self.timer1_high_byte,
            Some(Register::Count) => timer.count,
            Some(Register::Capture) => timer.capture,
        };
        if index == 1 {
            self.timer1_high_byte = (value >> 8) as u8;
        }
        value as u8
    }

    pub(super) fn write_timer(&mut self, address: usize, value: u8, module: &mut dyn Connector) {
        let (index, register, is_high) = register_at(address);
        self.settle_timer(index, module);
        let (control, timer) = (LAYOUTS[index].control, &mut self.timers[index].timer);
        let word = u16::from_le_bytes([value, self.timer1_high_byte]) & timer.max;
        let mut forced = 0;
        match register {
            None => {
                // An 8-bit timer has its FOC bits in TCCRnB.
                forced = if index != 1 && address != control { value & 0xC0 } else { 0 };
                self.cpu.data[address] = value & !forced;
                timer.configure(self.cpu.data[control], self.cpu.data[control + 1]);
                timer.clock = clock_of(index, self.cpu.data[control + 1] & 7);
            }
            Some(_) if is_high => self.timer1_high_byte = value,
            Some(Register::Force) => forced = value,
            Some(Register::Count) => timer.set_count(word),
            Some(Register::Capture) => timer.capture = word,
            Some(Register::Compare(unit)) => timer.set_compare(unit, word),
        }
        (0..2).filter(|unit| forced & 0x80 >> unit != 0).for_each(|unit| timer.force(unit));
        self.timers[index].plan();
        if matches!(register, None | Some(Register::Force)) {
            self.drive(module);
        }
    }

    /// The pins that the compare units have taken, with their levels and timers.
    pub(super) fn timer_outputs(&self) -> impl Iterator<Item = (PortPin, bool)> {
        let units = (0..3).flat_map(|index| [(index, 0), (index, 1)]);
        units.filter_map(|(index, unit)| Some((LAYOUTS[index].outputs[unit], self.timers[index].timer.output(unit)?)))
    }

    pub(super) fn counts_pin_edges(&self) -> bool {
        self.timers.iter().any(|clocked| matches!(clocked.timer.clock, Clock::Pin { .. }))
    }

    /// T0 or T1 has gone to `level`.
    pub(super) fn count_edge(&mut self, index: usize, level: bool) {
        let timer = &mut self.timers[index].timer;
        if timer.clock == (Clock::Pin { rising: level }) {
            self.cpu.data[TIFR0 + index] |= timer.advance(1);
        }
    }

    /// ICP1 has gone to `level`.
    pub(super) fn capture_edge(&mut self, level: bool) {
        if level == (self.cpu.data[TCCR1B] & ICES != 0) {
            self.cpu.data[TIFR1] |= self.timers[1].settle(self.cpu.cycles) | self.timers[1].timer.capture_count();
        }
    }
}

fn clock_of(index: usize, select: u8) -> Clock {
    match (index, select) {
        (_, 0) => Clock::None,
        (2, _) => Clock::Divided([0, 3, 5, 6, 7, 8, 10][usize::from(select) - 1]),
        (_, 1..=5) => Clock::Divided([0, 3, 6, 8, 10][usize::from(select) - 1]),
        _ => Clock::Pin { rising: select == 7 },
    }
}
