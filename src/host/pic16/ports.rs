//! The ports: latches, TRIS, what a read really sees, and the interrupts of PORTB.

use super::memory::{INTCON, OPTION_REG};
use super::{INTF, Pic16, RBIF};
use crate::asm::pic::{Family, Opcode};
use crate::chip::{Access, Pin, Pins};
use crate::host::{Connector, Lead, PortPin, Trap};

const PORTA: u8 = 0;
const PORTB: u8 = 1;
const PORTE: u8 = 4;
/// It can pull down but never up, and is TMR0's clock input.
const RA4: PortPin = PortPin { port: PORTA, bit: 4 };
const ADCON1: usize = 0x9F;
// OPTION_REG
const INTEDG: u8 = 0x40;
const NOT_RBPU: u8 = 0x80;

/// AN7-0 that are analogue, for each value of ADCON1's PCFG bits.
const PCFG: [u8; 16] = [0xFF, 0xFF, 0x1F, 0x1F, 0x0B, 0x0B, 0, 0, 0xFF, 0x3F, 0x3F, 0x3F, 0x1F, 0x0F, 0x01, 0x0D];
/// RA3-0 that are comparator inputs, for each value of CMCON's CM bits.
const CM: [u8; 8] = [0x0F, 0x0F, 0x0F, 0x07, 0x0F, 0x06, 0x07, 0];

#[derive(Clone, Default)]
pub struct Ports {
    pub latch: [u8; 5],
    pub tris: [u8; 5],
    pub pressed: Vec<PortPin>,
    /// What the module was last given.
    at_module: Option<Pins>,
    /// RB7-4 at the last read of PORTB, and RB0 when last looked at.
    seen_on_b: u8,
    /// The outputs that were high and read as 0, by the cycle of that read.
    misread: (u64, u8),
    /// How often the latch of E has fallen with its pin unable to drive.
    idle_strobes: u8,
    has_written: bool,
}

impl Pic16 {
    fn driven(&self) -> [u8; 5] {
        let mut driven: [u8; 5] = std::array::from_fn(|port| !self.ports.tris[port] & self.device.ports[port]);
        driven[0] &= !(self.ports.latch[0] & 1 << RA4.bit);
        if self.device.family == Family::F628 {
            // RA5 shares MCLR, and is an input only.
            driven[0] &= !0x20;
        }
        driven
    }

    /// The pins of a port that read as 0 because they are analogue, by the converter and by the comparators.
    fn analogue(&self, port: u8) -> (u8, u8) {
        let channels = if self.device.family == Family::F87x { PCFG[usize::from(self.ram[ADCON1] & 15)] } else { 0 };
        match port {
            PORTA => (
                channels & 0x0F | (channels & 0x10) << 1,
                self.map.address_of("CMCON").map_or(0, |cmcon| CM[usize::from(self.ram[cmcon] & 7)]),
            ),
            PORTE => (channels >> 5, 0),
            _ => (0, 0),
        }
    }

    /// The voltages on a port's pins, sampled in the second quarter of the cycle.
    fn levels(&self, port: u8, module: &mut dyn Connector) -> u8 {
        let index = usize::from(port);
        let (driven, inputs) = (self.driven()[index], !self.driven()[index] & self.device.ports[index]);
        let pulled_up = if port == PORTB && self.ram[OPTION_REG] & NOT_RBPU == 0 { 0xFF } else { 0 };
        let bus = || {
            self.catch_up(1, module);
            module.sample()
        };
        self.ports.latch[index] & driven | self.program.board.inputs(port, inputs, pulled_up, &self.ports.pressed, bus)
    }

    fn report_analogue(&self, port: u8, pins: u8, module: &mut dyn Connector) {
        let wired = self.program.board.wired().find(|(_, pin)| pin.port == port && pins >> pin.bit & 1 == 1);
        if let Some((signal, pin)) = wired {
            self.trap(Trap::Analogue { pin, signal, by_comparator: self.analogue(port).0 >> pin.bit & 1 == 0 }, module);
        }
    }

    pub(super) fn read_port(&mut self, port: u8, module: &mut dyn Connector) -> u8 {
        let (levels, (converter, comparators)) = (self.levels(port, module), self.analogue(port));
        let (hidden, driven) = (levels & (converter | comparators), self.driven()[usize::from(port)]);
        self.ports.misread = (self.cycles, hidden & driven);
        if self.ports.at_module.is_some_and(|pins| pins.level(Pin::E) && pins.access() == Access::Read) {
            self.report_analogue(port, hidden & !driven, module);
        }
        if port == PORTB {
            self.ports.seen_on_b = self.ports.seen_on_b & 1 | levels & 0xF0;
        }
        levels & !hidden
    }

    pub(super) fn write_latch(&mut self, port: u8, value: u8, module: &mut dyn Connector) {
        let before = self.ports.latch;
        // A bit instruction writes back what it read, which drops any other output that read as 0.
        let (read_in, misread) = self.ports.misread;
        let own = self.code[usize::from(self.current)];
        let aimed_at = if own.opcode == Opcode::Bcf { own.selector } else { 0 };
        if read_in == self.cycles {
            self.report_analogue(port, misread & !value & !aimed_at, module);
        }
        self.ports.latch[usize::from(port)] = value & self.device.ports[usize::from(port)];
        if let Lead::Port(enable) = self.program.board.lead(Pin::E)
            && enable.is_in(before)
            && !enable.is_in(self.ports.latch)
        {
            self.check_strobe(enable, module);
        }
        self.update_module(module);
    }

    /// The program has lowered E's latch: were the pins able to do what it meant?
    fn check_strobe(&mut self, enable: PortPin, module: &mut dyn Connector) {
        let board = self.program.board.clone();
        let tris = self.ports.tris;
        let input_pin = |pin: PortPin, signal| Trap::InputPin {
            pin,
            signal,
            inputs: board.wired_bits(pin.port) & tris[usize::from(pin.port)],
        };
        if enable.is_in(self.ports.tris) || enable == RA4 {
            // Once may be a latch being cleared before its pin is made an output.
            self.ports.idle_strobes = self.ports.idle_strobes.saturating_add(1);
            if self.ports.idle_strobes > 1 {
                self.trap(
                    if enable.is_in(self.ports.tris) {
                        input_pin(enable, Pin::E)
                    } else {
                        Trap::OpenDrain { signal: Pin::E }
                    },
                    module,
                );
            }
            return;
        }
        let means_to_read = matches!(board.lead(Pin::Rw), Lead::Port(pin) if pin.is_in(self.ports.latch) && !pin.is_in(self.ports.tris));
        for (signal, pin) in board.wired().filter(|&(signal, _)| !(means_to_read && matches!(signal, Pin::Db(_)))) {
            if pin.is_in(self.ports.tris) {
                let polls = self.ports.has_written && board.is_write_only(signal);
                return self.trap(if polls { Trap::ReadsGrounded } else { input_pin(pin, signal) }, module);
            } else if pin == RA4 && pin.is_in(self.ports.latch) {
                self.trap(Trap::OpenDrain { signal }, module);
            }
        }
        self.ports.has_written = true;
    }

    pub(super) fn write_tris(&mut self, port: u8, value: u8, module: &mut dyn Connector) {
        self.ports.tris[usize::from(port)] = value & self.device.ports[usize::from(port)];
        self.update_module(module);
    }

    pub(super) fn reset_ports(&mut self, module: &mut dyn Connector) {
        self.ports.tris = self.device.ports;
        let pins = self.program.board.to_module([0; 5], [0; 5]);
        self.ports.at_module = Some(pins);
        self.catch_up(0, module);
        module.drive(pins);
        self.ports.seen_on_b = self.program.board.inputs(PORTB, 0xF1, 0, &self.ports.pressed, || module.peek());
    }

    /// Outputs change as the cycle ends.
    fn update_module(&mut self, module: &mut dyn Connector) {
        let pins = self.program.board.to_module(self.driven(), self.ports.latch);
        if self.ports.at_module.replace(pins) != Some(pins) {
            self.catch_up(4, module);
            module.drive(pins);
        }
        self.horizon = 0;
    }

    pub(super) fn set_button(&mut self, button: PortPin, down: bool, module: &mut dyn Connector) {
        let was_down = self.ports.pressed.contains(&button);
        self.ports.pressed.retain(|&other| other != button);
        self.ports.pressed.extend(down.then_some(button));
        if button == RA4 && was_down != down {
            self.clock_timer0(!down);
        }
        self.watch_port_b(module);
    }

    /// Sets INTF on the chosen edge of RB0, and RBIF while an input of RB7-4 differs from the last read.
    pub(super) fn watch_port_b(&mut self, module: &mut dyn Connector) {
        let (board, driven) = (&self.program.board, self.driven()[1]);
        let pulled_up = if self.ram[OPTION_REG] & NOT_RBPU == 0 { 0xFF } else { 0 };
        let levels = self.ports.latch[1] & driven
            | board.inputs(PORTB, !driven, pulled_up, &self.ports.pressed, || module.peek());
        let changed = levels ^ self.ports.seen_on_b;
        if changed & 1 != 0 && (levels & 1 != 0) == (self.ram[OPTION_REG] & INTEDG != 0) {
            self.ram[INTCON] |= INTF;
        }
        if changed & !driven & 0xF0 != 0 {
            self.ram[INTCON] |= RBIF;
        }
        self.ports.seen_on_b ^= changed & 1;
    }
}
