//! Passes over most of the Arduino core's `delay`, where a sketch spends most of its time. It stays exact.
//!
//! `delay` asks `micros` again and again whether another millisecond has passed. Until one has, each round is like
//! the last. So if a round much later is still like them, all those between were too, and need not be run.

use std::ops::Range;

use super::Avr;
use super::alu::I;
use super::flash::Flash;
use super::instruction::{FLASH_WORDS, Kind};
use super::registers::TIMSK0;
use crate::connector::Connector;
use crate::mcu::Image;

/// The registers that a function keeps across its calls, and so where `delay` has its count.
const KEPT: Range<usize> = 2..18;
const LONGEST_ROUND_CYCLES: u64 = 200;
// TIMSK0
const TOIE: u8 = 0x01;

pub struct DelayLoop {
    /// The address of its call of `micros`.
    head: u16,
    /// That address, and every one outside the functions that the loop runs through.
    stops: Vec<bool>,
}

impl DelayLoop {
    /// `None` unless the image's symbols name it.
    pub fn find(image: &Image, flash: &Flash) -> Option<Self> {
        let words = |name: &str| image.debug.symbols.get(name).map(|bytes| bytes.start / 2..bytes.end / 2);
        let (delay, micros) = (words("delay")?, words("micros")?);
        words("timer0_overflow_count").filter(|_| delay.end as usize <= FLASH_WORDS)?;
        let calls_micros = |&at: &u16| {
            matches!(flash.at(at).kind, Kind::Call | Kind::Rcall) && u32::from(flash.at(at).k) == micros.start
        };
        let head = (delay.start as u16..delay.end as u16).rfind(calls_micros)?;
        // A sketch may have a `yield` of its own, which does something.
        let inside = [delay, micros, words("yield").filter(|body| body.len() == 1).unwrap_or_default()];
        let is_stop = |at: u32| at == u32::from(head) || !inside.iter().any(|function| function.contains(&at));
        Some(Self { head, stops: (0..FLASH_WORDS as u32).map(is_stop).collect() })
    }
}

impl Avr {
    /// Gives whether the program was in `delay`.
    pub(super) fn skip_delay(&mut self, module: &mut dyn Connector) -> bool {
        let flash = self.flash.clone();
        let is_inside = |delay: &&DelayLoop| self.cpu.pc == delay.head || !delay.stops[usize::from(self.cpu.pc)];
        let Some(delay) = flash.delay.as_ref().filter(is_inside) else { return false };
        self.delay_round(delay, module);
        let (mut period, mut most_rounds) = (None, u64::MAX);
        let is_clock_running = self.cpu.sreg & I != 0 && self.cpu.data[TIMSK0] & TOIE != 0;
        while is_clock_running && self.cpu.pc == delay.head && self.cpu.cycles + 3 * LONGEST_ROUND_CYCLES < self.horizon
        {
            let room = self.horizon - self.cpu.cycles - 2 * LONGEST_ROUND_CYCLES;
            let Some(usual) = period.filter(|_| most_rounds > 0) else {
                period = self.delay_round(delay, module);
                most_rounds = if period.is_some() { most_rounds } else { u64::MAX };
                continue;
            };
            let (rounds, before) = (most_rounds.min(room / usual), (self.cpu.clone(), self.timers[0].clone()));
            self.cpu.cycles += rounds * usual;
            if self.delay_round(delay, module) != Some(usual) {
                ((self.cpu, self.timers[0]), most_rounds) = (before, rounds / 2);
            }
        }
        true
    }

    /// Runs to the head of the loop, or out of it. Gives the cycles taken, if no millisecond was counted.
    fn delay_round(&mut self, delay: &DelayLoop, module: &mut dyn Connector) -> Option<u64> {
        let (began, mut kept) = (self.cpu.cycles, [0; KEPT.end - KEPT.start]);
        kept.copy_from_slice(&self.cpu.data[KEPT]);
        self.execute::<true>(began + LONGEST_ROUND_CYCLES, &delay.stops, module);
        (self.cpu.pc == delay.head && kept == self.cpu.data[KEPT]).then(|| self.cpu.cycles - began)
    }
}
