//! The module as a backpack reaches it, through wires that may be wrong.

use super::Wiring;
use crate::chip::{Function, Pins};
use crate::connector::{Connector, Expansion, HostFault, SourceLine};
use crate::time::{Hertz, Nanos};

pub struct ThroughWires<'a> {
    pub wiring: &'a Wiring,
    pub module: &'a mut dyn Connector,
}

impl Connector for ThroughWires<'_> {
    fn drive(&mut self, pins: Pins) {
        self.module.drive(self.wiring.to_module(pins));
    }

    fn expand(&mut self, expansion: Expansion) {
        self.module.expand(Expansion { pins: self.wiring.to_module(expansion.pins), ..expansion });
    }

    fn sample(&mut self) -> u8 {
        self.wiring.to_host(self.module.sample())
    }

    fn peek(&self) -> u8 {
        self.wiring.to_host(self.module.peek())
    }

    fn now(&self) -> Nanos {
        self.module.now()
    }

    fn wait(&mut self, span: Nanos) {
        self.module.wait(span);
    }

    fn join(&mut self, running: Option<Function>, pins: Pins, resolution: Nanos) {
        self.module.join(running, self.wiring.to_module(pins), resolution);
    }

    fn power(&mut self, on: bool) {
        self.module.power(on);
    }

    fn locate(&mut self, place: Option<SourceLine>) {
        self.module.locate(place);
    }

    fn report(&mut self, fault: &HostFault) {
        self.module.report(fault);
    }

    fn note_fast_clock(&mut self, clock: Hertz, usual: Hertz) {
        self.module.note_fast_clock(clock, usual);
    }

    fn hang(&mut self, since: Nanos) {
        self.module.hang(since);
    }
}
