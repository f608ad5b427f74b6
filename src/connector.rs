//! All that a host knows of the module: its connector.

use crate::chip::{Function, Pins};
use crate::codes::{Code, Severity};
use crate::i18n::Message;
use crate::time::{Hertz, Nanos};

/// The module's connector, and the passing of time.
pub trait Connector {
    fn now(&self) -> Nanos;
    fn wait(&mut self, span: Nanos);
    fn drive(&mut self, pins: Pins);
    /// Drives the pins and the backlight through a backpack.
    fn expand(&mut self, expansion: Expansion);
    /// Begins again with a chip that has had power for long, and is `running` in that mode or else as its reset
    /// left it. From here on, edges are known only to within `resolution`.
    fn join(&mut self, running: Option<Function>, pins: Pins, resolution: Nanos);
    /// The levels on DB7-0 now.
    fn sample(&mut self) -> u8;
    /// The same, for a host that merely senses the lines and is not reading.
    fn peek(&self) -> u8;
    fn power(&mut self, on: bool);
    /// Says which line of the host's source causes what follows.
    fn locate(&mut self, place: Option<SourceLine>);
    /// Says whether what follows is done by a library's code, which the student cannot mend.
    fn note_library(&mut self, _is_inside: bool) {}
    /// Reports a mistake that only the host can see.
    fn report(&mut self, fault: &HostFault);
    /// Says that the host runs at `clock` from now on, and that its delays may have been counted for the `usual` one.
    fn note_fast_clock(&mut self, clock: Hertz, usual: Hertz);
    /// Shows a processor's ports to a probe, which stands in for the module while the wiring is being found.
    fn probe(&mut self, _latches: [u8; 5], _outputs: [u8; 5]) {}
    /// Tells that probe of a call to an I2C address.
    fn probe_call(&mut self, _address: u8) {}
    /// Says what the host is now waiting for in vain, if anything. It replaces what was said before.
    fn note_waiting(&mut self, _wait: Option<&HostFault>) {}
    /// Says that the host has waited for the busy flag since `since` and will never go on.
    fn hang(&mut self, since: Nanos);
}

/// A line of a script, or of one of a program's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SourceLine {
    pub file: u8,
    pub line: u32,
}

/// A mistake that shows inside the host, and not on the bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostFault {
    pub code: Code,
    pub severity: Severity,
    /// What happened, and what to do.
    pub account: Message,
}

impl HostFault {
    pub fn new(code: Code, account: Message) -> Self {
        Self { code, severity: code.severity(), account }
    }

    /// A case that does less harm than its code can.
    #[must_use]
    pub fn only(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum I2cRole {
    Address,
    Written,
    Read,
}

/// A byte on the I2C bus. An address is as it is sent, with the direction in its lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct I2cByte {
    pub role: I2cRole,
    pub value: u8,
    pub acknowledged: bool,
}

/// What a backpack does to the module as a byte ends.
#[derive(Clone, Copy, Debug)]
pub struct Expansion {
    pub byte: Option<I2cByte>,
    pub pins: Pins,
    pub lit: bool,
    /// It comes of how the part powers up, and is no fault of the host's.
    pub excused: bool,
}
