//! What every processor offers the bench and the debugger.

use super::{Board, Input, PortPin};
use crate::connector::Connector;
use crate::time::Nanos;

/// A register as the debugger shows it.
pub struct RegisterValue {
    pub name: &'static str,
    pub value: u16,
    pub bits: u8,
}

pub trait Processor {
    /// Runs until `deadline`, or until the next instruction is at an address that `stops` marks.
    /// At least one instruction runs. Gives whether it was a stop.
    fn run(&mut self, deadline: Nanos, stops: &[bool], module: &mut dyn Connector) -> bool;

    /// Restarts the program, while the module keeps its power.
    fn reset(&mut self, module: &mut dyn Connector);

    fn press(&mut self, button: PortPin, down: bool, module: &mut dyn Connector);
    fn is_pressed(&self, button: PortPin) -> bool;

    /// Moves an input while the program runs.
    fn hold(&mut self, pin: PortPin, input: Input, module: &mut dyn Connector);
    /// The board, with its inputs as they are now.
    fn board(&self) -> &Board;

    /// Types at the terminal on the serial port.
    fn receive(&mut self, _bytes: &[u8]) {}

    /// What the terminal shows, if there is one.
    fn transmitted(&self) -> Option<Vec<u8>> {
        None
    }

    fn pc(&self) -> u16;
    fn cycles(&self) -> u64;

    /// How long those cycles took. The clock may have changed on the way.
    fn running_time(&self) -> Nanos;
    fn is_asleep(&self) -> bool;

    /// Whether the program will plainly do nothing more, however long it runs.
    fn has_finished(&self) -> bool;

    /// Where the next instruction returns to, if it is a call.
    fn return_address(&self) -> Option<u16>;

    /// Grows with each call, and shrinks with each return.
    fn depth(&self) -> i32;

    /// The addresses of the calls that have yet to return, the latest first.
    fn callers(&self) -> Vec<u16>;

    fn registers(&self) -> Vec<RegisterValue>;
    fn peek(&self, address: u16) -> u8;
    fn boxed_clone(&self) -> Box<dyn Processor>;
}

impl Clone for Box<dyn Processor> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}
