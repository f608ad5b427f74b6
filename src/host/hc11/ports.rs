//! Ports A to E, worked by the processor or by a PC through its server.

use super::timer::PACTL;
use crate::chip::Pin;
use crate::host::{Board, Connector, Lead, PortPin, Trap};

/// The register of each port, by its offset.
const LATCHES: [usize; 5] = [0x00, 0x04, 0x03, 0x08, 0x0A];
const DDRC: usize = 0x07;
const DDRD: usize = 0x09;
/// PA6-3 and all of port B can only be outputs.
const ALWAYS_OUTPUTS: [u8; 5] = [0x78, 0xFF, 0, 0, 0];
/// PD1-0 belong to the serial port.
const PORT_D_PINS: u8 = 0x3C;

#[derive(Clone, Debug, Default)]
pub struct Ports {
    pub latch: [u8; 5],
    outputs: [u8; 5],
    pub pressed: Vec<PortPin>,
    /// How often the latch of E has fallen with its pin an input.
    idle_strobes: u8,
    has_written: bool,
}

fn port_at(offset: usize) -> Option<usize> {
    LATCHES.iter().position(|&latch| latch == offset)
}

impl Ports {
    pub fn reset(&mut self, board: &Board, module: &mut dyn Connector) {
        (self.latch, self.outputs) = ([0; 5], ALWAYS_OUTPUTS);
        self.drive(board, module);
    }

    pub fn drive(&self, board: &Board, module: &mut dyn Connector) {
        module.drive(board.to_module(self.outputs, self.latch));
    }

    /// What was last written to a port or to its direction register.
    pub fn stored(&self, offset: usize) -> Option<u8> {
        match offset {
            DDRC => Some(self.outputs[2]),
            DDRD => Some(self.outputs[3]),
            _ => port_at(offset).map(|port| self.latch[port]),
        }
    }

    /// The levels on a port's pins. `bus` is asked only if an input is one of the module's data lines.
    pub fn read(&self, offset: usize, board: &Board, bus: impl FnOnce() -> u8) -> Option<u8> {
        let port = port_at(offset)?;
        Some(
            self.latch[port] & self.outputs[port]
                | board.inputs(port as u8, !self.outputs[port], 0, &self.pressed, bus),
        )
    }

    /// A write to any other register changes nothing here.
    pub fn write(&mut self, offset: usize, byte: u8, board: &Board, module: &mut dyn Connector) {
        let before = self.latch;
        match (offset, port_at(offset)) {
            (DDRC, _) => self.outputs[2] = byte,
            (DDRD, _) => self.outputs[3] = byte & PORT_D_PINS,
            (PACTL, _) => self.outputs[0] = ALWAYS_OUTPUTS[0] | byte & 0x80,
            (_, Some(port)) => self.latch[port] = byte,
            (_, None) => return,
        }
        if let Lead::Port(enable) = board.lead(Pin::E)
            && enable.is_in(before) != enable.is_in(self.latch)
        {
            self.check_strobe(enable, board, module);
        }
        self.drive(board, module);
    }

    /// The latch of E has changed: are the pins able to do what was meant?
    fn check_strobe(&mut self, enable: PortPin, board: &Board, module: &mut dyn Connector) {
        let reads = matches!(board.lead(Pin::Rw), Lead::Port(pin) if pin.is_in(self.latch) && pin.is_in(self.outputs));
        let outputs = self.outputs;
        let not_an_output = |pin: PortPin, signal| Trap::NotAnOutput {
            pin,
            signal,
            inputs: board.wired_bits(pin.port) & !outputs[usize::from(pin.port)],
        };
        if !enable.is_in(self.outputs) {
            // Once may be a latch being set up before its pin is made an output.
            self.idle_strobes = self.idle_strobes.saturating_add(1);
            if self.idle_strobes > 1 {
                module.trap(not_an_output(enable, Pin::E));
            }
        } else if !enable.is_in(self.latch)
            && let Some((signal, pin)) =
                board.wired().find(|&(signal, pin)| !(pin.is_in(self.outputs) || reads && matches!(signal, Pin::Db(_))))
        {
            module.trap(if self.has_written && board.is_write_only(signal) {
                Trap::ReadsGrounded
            } else {
                not_an_output(pin, signal)
            });
        } else {
            self.has_written |= !enable.is_in(self.latch);
        }
    }
}
