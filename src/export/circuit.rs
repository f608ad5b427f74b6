//! How the module is wired to the Uno. The pins are those of the usual LiquidCrystal examples, and leave 0 and 1 free.

use crate::backpack::PinMap;
use crate::chip::Pin;
use crate::host::{Link, Wiring};
use crate::mcu::{Board, BoardChoice};

pub enum Circuit {
    Direct(Wiring),
    Backpack(u8, PinMap),
}

/// The number of the Uno's pin that the program uses for a signal.
pub fn uno_pin(signal: Pin) -> u8 {
    match signal {
        Pin::Rs => 12,
        Pin::E => 11,
        Pin::Rw => 10,
        Pin::Db(line) => 9 - line,
    }
}

/// What the program calls a signal.
pub fn name(signal: Pin) -> String {
    format!("LCD_{}", signal.label().replace('/', ""))
}

pub fn is_low_line(signal: Pin) -> bool {
    matches!(signal, Pin::Db(0..4))
}

impl Circuit {
    pub fn is_backpack(&self) -> bool {
        matches!(self, Self::Backpack(..))
    }

    /// Whether the program's output of that name leads to the module.
    pub fn carries(&self, signal: Pin) -> bool {
        match self {
            Self::Direct(wiring) => Pin::all().any(|pin| wiring.link(pin) == Link::Host(signal)),
            Self::Backpack(..) => !is_low_line(signal),
        }
    }

    pub fn has_low_lines(&self) -> bool {
        (0..4).any(|line| self.carries(Pin::Db(line)))
    }

    pub fn is_crossed(&self) -> bool {
        let Self::Direct(wiring) = self else { return false };
        Pin::all().any(|pin| matches!(wiring.link(pin), Link::Host(signal) if signal != pin))
    }

    pub fn board(&self) -> BoardChoice {
        let connection = |pin: Pin, link| {
            let end = match link {
                Link::Host(signal) => uno_pin(signal).to_string(),
                Link::Ground => "GND".into(),
                Link::Supply => "VCC".into(),
                Link::Open => return None,
            };
            Some(format!("{}={end}", pin.label().replace('/', "")))
        };
        let wiring = match self {
            Self::Direct(wiring) => {
                Pin::all().filter_map(|pin| connection(pin, wiring.link(pin))).collect::<Vec<_>>().join(",")
            }
            &Self::Backpack(address, map) => Board::backpack_wiring(address, map),
        };
        BoardChoice { wiring, ..BoardChoice::named("uno") }
    }
}
