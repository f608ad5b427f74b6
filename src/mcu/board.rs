//! A processor, its clock, and how its pins are wired to the module.

use super::{Part, PortPin};
use crate::backpack::PinMap;
use crate::chip::{Pin, Pins};
use crate::time::{Hertz, Nanos};

/// What one of the module's pins is connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    Port(PortPin),
    /// Its own pin of the backpack that has this address and map.
    Backpack(u8, PinMap),
    Ground,
    Supply,
    Open,
}

/// A whole wiring, by [`Pin::index`].
pub type Leads = [Lead; 11];

/// The wiring of a module that is behind a backpack.
pub fn through_backpack(address: u8, map: PinMap) -> Leads {
    let mut leads = [Lead::Open; 11];
    map.bits().for_each(|(pin, _)| leads[pin.index()] = Lead::Backpack(address, map));
    leads
}

/// What the user holds a free pin at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Level(bool),
    /// Only on a pin that can be analogue.
    Millivolts(u16),
}

impl Input {
    pub const SUPPLY_MILLIVOLTS: u16 = 5_000;

    pub fn millivolts(self) -> u16 {
        match self {
            Self::Level(high) => u16::from(high) * Self::SUPPLY_MILLIVOLTS,
            Self::Millivolts(millivolts) => millivolts,
        }
    }

    /// How a digital input reads it.
    pub fn is_high(self) -> bool {
        self.millivolts() >= Self::SUPPLY_MILLIVOLTS / 2
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Board {
    pub name: &'static str,
    pub part: Part,
    /// As its family counts it: see [`Self::time_of`].
    pub clock: Hertz,
    pub(super) leads: Leads,
    pub buttons: Vec<PortPin>,
    pub inputs: Vec<(PortPin, Input)>,
    /// What inputs and buttons change to during a run, in order, counted from its first instruction.
    pub changes: Vec<(Nanos, PortPin, Input)>,
    pub serial: Vec<u8>,
    /// The user gave the processor or the board, so it stands whatever the program seems to be for.
    pub has_chosen_part: bool,
    /// The user gave the clock, so it stands whatever the program's configuration says.
    pub has_chosen_clock: bool,
    /// A probe is on every pin in place of the module, and the ports are to do just what the program means.
    pub is_probed: bool,
}

impl Board {
    pub fn time_of(&self, cycles: u64) -> Nanos {
        self.clock.periods(cycles * self.part.family.clocks_per_cycle)
    }

    /// The voltage that the user holds a pin at, if they do.
    pub fn input(&self, pin: PortPin) -> Option<Input> {
        self.inputs.iter().find(|&&(other, _)| other == pin).map(|&(_, input)| input)
    }

    /// The address and the map of the backpack, if the module is behind one.
    pub fn backpack(&self) -> Option<(u8, PinMap)> {
        if let Lead::Backpack(address, map) = self.lead(Pin::E) { Some((address, map)) } else { None }
    }

    /// Whether only DB7-4 are wired.
    pub fn is_four_bit(&self) -> bool {
        self.lead(Pin::Db(0)) == Lead::Open
    }

    /// Whether that is a data line which the module can never drive.
    pub fn is_write_only(&self, pin: Pin) -> bool {
        matches!(pin, Pin::Db(_)) && self.lead(Pin::Rw) == Lead::Ground
    }

    pub fn lead(&self, pin: Pin) -> Lead {
        self.leads[pin.index()]
    }

    /// The module's pins that go to the processor.
    pub fn wired(&self) -> impl Iterator<Item = (Pin, PortPin)> {
        Pin::all()
            .filter_map(|pin| if let Lead::Port(port_pin) = self.lead(pin) { Some((pin, port_pin)) } else { None })
    }

    /// The bits of `port` that go to the module.
    pub fn wired_bits(&self, port: u8) -> u8 {
        self.wired().filter(|(_, pin)| pin.port == port).fold(0, |bits, (_, pin)| bits | 1 << pin.bit)
    }

    /// What the module gets when the ports drive their `driven` pins with `levels`.
    pub fn to_module(&self, driven: [u8; 5], levels: [u8; 5]) -> Pins {
        Pin::all().fold(Pins::LOW, |pins, pin| {
            let level = match self.lead(pin) {
                Lead::Port(port_pin) => port_pin.is_in(driven).then_some(port_pin.is_in(levels)),
                Lead::Ground => Some(false),
                Lead::Supply => Some(true),
                Lead::Open | Lead::Backpack(..) => None,
            };
            pins.with(pin, level)
        })
    }

    /// The levels on a port's `inputs`. A pin with nothing on it takes its bit of `floating`.
    /// `bus` is asked only if one of them is a data line.
    pub fn input_levels(
        &self,
        port: u8,
        inputs: u8,
        floating: u8,
        pressed: &[PortPin],
        bus: impl FnOnce() -> u8,
    ) -> u8 {
        let is_input = |pin: &PortPin| pin.port == port && inputs >> pin.bit & 1 == 1;
        let data = if self.wired().any(|(pin, port_pin)| matches!(pin, Pin::Db(_)) && is_input(&port_pin)) {
            bus()
        } else {
            0
        };
        // E has no pull-up in the module, so it floats like a pin with nothing on it.
        let from_module = self
            .wired()
            .filter(|&(pin, _)| pin != Pin::E)
            .map(|(pin, port_pin)| (port_pin, if let Pin::Db(line) = pin { data >> line & 1 == 1 } else { true }));
        let from_buttons = self.buttons.iter().map(|&button| (button, !pressed.contains(&button)));
        let held = self.inputs.iter().map(|&(pin, input)| (pin, input.is_high()));
        let set = |levels: u8, (pin, high): (PortPin, bool)| levels & !(1 << pin.bit) | u8::from(high) << pin.bit;
        held.chain(from_module).chain(from_buttons).filter(|(pin, _)| is_input(pin)).fold(floating, set) & inputs
    }
}
