//! Passes over loops that only use up time. The result is the same as if every instruction had run.

use super::Avr;
use super::alu::I;
use super::cpu::{Cpu, Exit};
use super::instruction::Kind;
use super::registers::RAM_END;
use crate::connector::Connector;

/// Long enough for a usual interrupt handler to have returned.
const SETTLING_CYCLES: u64 = 300;
const LONGEST_LOOP_CYCLES: u64 = 400;
/// With less time than this before the horizon, looking for a loop costs more than it saves.
const WORTH_SKIPPING_CYCLES: u64 = 3_000;

/// All that decides what the processor does next, while no peripheral acts.
struct Snapshot {
    data: [u8; RAM_END],
    registers: (u16, u16, u8),
    cycles: u64,
}

impl Snapshot {
    fn of(cpu: &Cpu) -> Self {
        let mut data = [0; RAM_END];
        data.copy_from_slice(&cpu.data[..RAM_END]);
        Self { data, registers: (cpu.pc, cpu.sp, cpu.sreg), cycles: cpu.cycles }
    }

    fn has_come_again(&self, cpu: &Cpu) -> bool {
        self.registers == (cpu.pc, cpu.sp, cpu.sreg) && self.data[..] == cpu.data[..RAM_END]
    }
}

impl Avr {
    /// At the head of a delay loop. Its last round is left to run, and so is one before the horizon, to set the flags.
    pub(super) fn skip_countdown(&mut self) {
        let (head, branch) = (self.cpu.pc, self.cpu.current);
        let Some((registers, size)) = self.flash.counter(head, branch) else { return };
        let registers = &registers[..size];
        let count = registers.iter().rev().fold(0, |count, &at| count << 8 | u64::from(self.cpu.data[usize::from(at)]));
        // Each byte of the counter takes a cycle, and the branch two.
        let period = registers.len() as u64 + 2;
        let rounds = count.min(self.horizon.saturating_sub(self.cpu.cycles) / period).saturating_sub(1);
        for (&at, byte) in registers.iter().zip((count - rounds).to_le_bytes()) {
            self.cpu.data[usize::from(at)] = byte;
        }
        self.cpu.cycles += rounds * period;
    }

    /// If the processor comes back to the very state that it is in, it will go on doing so until the horizon.
    pub(super) fn skip_repeats(&mut self, module: &mut dyn Connector) {
        if self.horizon < self.cpu.cycles + WORTH_SKIPPING_CYCLES {
            return;
        }
        self.execute::<false>(self.cpu.cycles + SETTLING_CYCLES, &[], module);
        if self.skip_delay(module) {
            return;
        }
        let start = Snapshot::of(&self.cpu);
        self.has_felt_time = false;
        while !self.has_felt_time && self.cpu.cycles < self.horizon.min(start.cycles + LONGEST_LOOP_CYCLES) {
            self.execute::<false>(self.cpu.cycles + 1, &[], module);
            if !self.has_felt_time && start.has_come_again(&self.cpu) {
                let period = self.cpu.cycles - start.cycles;
                // Two rounds are left, so that the watch sees a wait for a pin as a loop.
                let rounds = (self.horizon.saturating_sub(self.cpu.cycles) / period).saturating_sub(2);
                self.cpu.cycles += rounds * period;
                return;
            }
        }
    }

    /// Whether the program is in a loop that reads nothing, and no interrupt is likely to do its work for it.
    pub(super) fn is_idle_for_ever(&self) -> bool {
        let mut cpu = self.cpu.clone();
        if self.sleep.is_some() {
            return !self.expects_interrupts();
        } else if cpu.run::<false>(&self.flash, cpu.cycles + SETTLING_CYCLES, &[]) != Exit::Horizon {
            return false;
        }
        let start = Snapshot::of(&cpu);
        while cpu.cycles < start.cycles + LONGEST_LOOP_CYCLES {
            let reads =
                matches!(self.flash.at(cpu.pc).kind, Kind::Lds | Kind::Ldd | Kind::LdThenUp | Kind::LdAfterDown);
            if reads || cpu.run::<false>(&self.flash, 0, &[]) != Exit::Horizon {
                return false;
            } else if start.has_come_again(&cpu) {
                return cpu.sreg & I == 0 || !self.expects_interrupts();
            }
        }
        false
    }
}
