//! The wires between a host and the module, right or wrong.

use crate::chip::{Pin, Pins};

/// What one of the module's pins is connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// The host's output of that name.
    Host(Pin),
    Open,
    Ground,
    Supply,
}

/// Two of the module's pins that touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bridge {
    pub pins: [Pin; 2],
    /// The level that both take when they are driven differently.
    pub winner: bool,
}

impl Bridge {
    fn join(self, pins: Pins) -> Pins {
        let level = match self.pins.map(|pin| pins.drive(pin)) {
            [Some(one), Some(other)] if one != other => Some(self.winner),
            [one, other] => one.or(other),
        };
        pins.with(self.pins[0], level).with(self.pins[1], level)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wiring {
    /// The module's pins that do not go straight to the host.
    changes: Vec<(Pin, Link)>,
    bridges: Vec<Bridge>,
}

impl Wiring {
    pub fn connect(&mut self, pin: Pin, link: Link) {
        self.changes.retain(|&(changed, _)| changed != pin);
        if link != Link::Host(pin) {
            self.changes.push((pin, link));
        } else {
            self.bridges.retain(|bridge| !bridge.pins.contains(&pin));
        }
    }

    pub fn bridge(&mut self, bridge: Bridge) {
        self.bridges.retain(|known| !bridge.pins.iter().all(|pin| known.pins.contains(pin)));
        self.bridges.push(bridge);
    }

    /// Bridges that share a pin join all their pins, so the levels are spread until they settle.
    fn across_bridges(&self, pins: Pins) -> Pins {
        let spread = |pins| self.bridges.iter().fold(pins, |pins, bridge| bridge.join(pins));
        self.bridges.iter().fold(pins, |pins, _| spread(pins))
    }

    /// `pin`, and every pin that bridges join to it.
    pub fn joined(&self, pin: Pin) -> Vec<Pin> {
        let alone = Pin::all().fold(Pins::LOW, |pins, other| pins.with(other, (other == pin).then_some(true)));
        let spread = self.across_bridges(alone);
        Pin::all().filter(|&other| spread.drive(other).is_some()).collect()
    }

    pub fn link(&self, pin: Pin) -> Link {
        self.changes.iter().find(|&&(changed, _)| changed == pin).map_or(Link::Host(pin), |&(_, link)| link)
    }

    /// What the module gets when the host drives `host`.
    pub fn to_module(&self, host: Pins) -> Pins {
        let arriving = self.changes.iter().fold(host, |pins, &(pin, link)| {
            let level = match link {
                Link::Host(output) => host.drive(output),
                Link::Open => None,
                Link::Ground => Some(false),
                Link::Supply => Some(true),
            };
            pins.with(pin, level)
        });
        self.across_bridges(arriving)
    }

    /// What the host reads when the module's DB7-0 hold `bus`. An input with no wire reads 1.
    pub fn to_host(&self, bus: u8) -> u8 {
        // In a read, R/W and E are high.
        let bus =
            self.across_bridges(Pins::LOW.with(Pin::Rw, Some(true)).with(Pin::E, Some(true)).with_data(bus, 0xFF));
        let bus = bus.data();
        if self.changes.is_empty() {
            return bus;
        }
        (0..8).fold(0xFF, |seen, line| match self.link(Pin::Db(line)) {
            Link::Host(Pin::Db(input)) if bus >> line & 1 == 0 => seen & !(1 << input),
            _ => seen,
        })
    }
}
