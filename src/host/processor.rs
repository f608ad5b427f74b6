//! What every processor offers the bench and the debugger, and the traps that it can fall into.

use super::{Connector, PinMap, PortPin};
use crate::chip::Pin;
use crate::time::{Hertz, Nanos};

/// A mistake that shows inside the host, and not on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    /// An analogue pin read as 0. `by_comparator`: CMCON made it so, and not ADCON1.
    Analogue {
        pin: PortPin,
        signal: Pin,
        by_comparator: bool,
    },
    /// `inputs`: the pins of that port that go to the module and are inputs.
    InputPin {
        pin: PortPin,
        signal: Pin,
        inputs: u8,
    },
    /// The same on a 68HC11.
    NotAnOutput {
        pin: PortPin,
        signal: Pin,
        inputs: u8,
    },
    OpenDrain {
        signal: Pin,
    },
    TableJump {
        meant: u16,
        landed: u16,
    },
    TableEnd {
        index: u8,
    },
    /// `returned`: a return then needed the address that was lost.
    StackOverflow {
        returned: bool,
    },
    StackUnderflow,
    /// A 68HC11 pulled more than it had pushed.
    EmptyStack,
    /// The next push would land on the program, or outside RAM.
    StackInProgram {
        address: u16,
    },
    /// With no opcode, the address is outside the program.
    IllegalOpcode {
        address: u16,
        opcode: Option<u8>,
    },
    Overrun {
        lost: u8,
    },
    /// The program lets go of the data lines and pulses E, with R/W tied to ground.
    ReadsGrounded,
    /// `fitted` is the backpack's address, where that is known.
    NoAnswer {
        address: u8,
        fitted: Option<u8>,
    },
    WrongPinMap {
        fitted: PinMap,
    },
    Watchdog,
    NotModelled {
        register: &'static str,
    },
    /// No fault in itself, but it may explain waits that are too short.
    Clock(Hertz),
}

/// A register as the debugger shows it.
pub struct Reading {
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

    /// Types at the terminal on the serial port.
    fn receive(&mut self, _bytes: &[u8]) {}

    /// What the terminal shows, if there is one.
    fn transmitted(&self) -> Option<Vec<u8>> {
        None
    }

    fn pc(&self) -> u16;
    fn cycles(&self) -> u64;
    fn is_asleep(&self) -> bool;

    /// Where the next instruction returns to, if it is a call.
    fn return_address(&self) -> Option<u16>;

    /// Grows with each call, and shrinks with each return.
    fn depth(&self) -> i32;

    fn registers(&self) -> Vec<Reading>;
    fn peek(&self, address: u16) -> u8;
    fn boxed_clone(&self) -> Box<dyn Processor>;
}

impl Clone for Box<dyn Processor> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}
