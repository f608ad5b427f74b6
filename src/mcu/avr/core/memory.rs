//! Notices that RAM has run out.

use super::Avr;
use super::calls::Purpose;
use super::registers::{RAM_END, RAM_START};
use crate::connector::Connector;
use crate::mcu::avr::advice;

/// Where a function's result is.
const RESULT: usize = 24;

impl Avr {
    pub(super) fn check_stack(&mut self, module: &mut dyn Connector) {
        if !self.cpu.is_stack_low() {
            return;
        }
        // The heap may have shrunk since it was last looked at.
        self.cpu.stack_floor = self.cpu.stack_floor.min(self.heap_end());
        if !self.cpu.is_stack_low() {
            return;
        }
        let used = |end: u16| u32::from(end) - RAM_START as u32;
        let (variables, floor) = (used(self.flash.variables_end), used(self.cpu.stack_floor));
        let stack = (RAM_END as u32 - 1).saturating_sub(self.cpu.sp.into());
        self.report(&advice::stack_collision(variables, floor - variables.min(floor), stack), module);
        // A real chip goes on with spoilt variables. Once the stack reaches the registers, nothing means anything.
        self.is_halted = usize::from(self.cpu.sp) < RAM_START;
        (self.cpu.stack_floor, self.horizon) = (RAM_START as u16, 0);
    }

    fn heap_end(&self) -> u16 {
        let pointer = self.flash.heap_pointer.map(usize::from).filter(|&address| address < RAM_END);
        pointer.map_or(0, |address| self.cpu.pair(address)).max(self.flash.variables_end)
    }

    /// Finishes a call of the allocator or a jump to it, and has its return noticed.
    pub(super) fn enter_allocator(&mut self) {
        let (site, jump) = (self.cpu.current, self.flash.at(self.cpu.current));
        if jump.d == 1 {
            self.cpu.enter(site, site + 1 + u16::from(jump.is_long));
        } else {
            self.cpu.calls.jump(site);
        }
        self.cpu.calls.mark_latest(Purpose::Allocation);
        self.cpu.pc = jump.k;
        self.cpu.cycles += 1 + u64::from(jump.d) + u64::from(jump.is_long);
    }

    pub(super) fn check_heap(&mut self, module: &mut dyn Connector) {
        self.cpu.stack_floor = self.heap_end();
        if self.cpu.pair(RESULT) == 0 {
            self.cpu.current = self.cpu.pc.wrapping_sub(1);
            self.report(&advice::heap_full((self.heap_end() - self.flash.variables_end).into()), module);
        }
    }
}
