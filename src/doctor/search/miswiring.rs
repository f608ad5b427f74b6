//! The single faults that wires can have, and what a host could have sent through each.

use super::pulses::{DATA, Pulse, RW, moving};
use crate::chip::{BusWidth, Pin, Pins};
use crate::doctor::Swap;

/// For each of the host's lines, by [`Pin::index`], the module's line that it reaches.
pub type Order = [u8; 11];

const STRAIGHT: Order = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miswiring {
    None,
    /// The line stays at one level from the pulse `since` on.
    Stuck {
        pin: Pin,
        since: usize,
    },
    /// The lines of this mask always agree. The level is the one that wins when they are driven apart.
    Bridged(u16, bool),
    /// `None` when a control line is among those crossed.
    Crossed(Order, Option<Swap>),
    LowNibbleFirst,
}

impl Miswiring {
    /// The levels that the host could have meant by a pulse that arrived with `levels`.
    pub fn sources(&self, pulse: usize, levels: u16) -> impl Iterator<Item = u16> + use<> {
        let (levels, flips) = match *self {
            // With R/W grounded, a read arrives as a write of whatever the pull-ups give.
            Self::Stuck { pin: Pin::Rw, .. } if levels & RW == 0 && levels & 0xF0 != 0xF0 => (levels, [0; 2]),
            Self::Stuck { pin, since } if pulse >= since => (levels, [pin.mask(), 0]),
            Self::Bridged(lines, winner) if (levels & lines != 0) == winner => {
                let lowest = 1 << lines.trailing_zeros();
                (levels, [lowest, lines ^ lowest])
            }
            Self::Crossed(order, _) => {
                ((0..11).fold(0, |meant, line| meant | (levels >> order[line] & 1) << line), [0; 2])
            }
            _ => (levels, [0; 2]),
        };
        std::iter::once(levels).chain(flips.into_iter().filter(|&flip| flip != 0).map(move |flip| levels ^ flip))
    }

    /// The lines at fault, as a mask.
    pub fn lines(&self) -> u16 {
        match *self {
            Self::None => 0,
            Self::Stuck { pin, .. } => pin.mask(),
            Self::Bridged(lines, _) => lines,
            Self::Crossed(order, _) => {
                (0..11).filter(|&line| order[line] != STRAIGHT[line]).map(|line| 1 << line).sum()
            }
            Self::LowNibbleFirst => 0xF0,
        }
    }

    /// The width of bus that it takes for this to be a fault, if both will not do.
    pub fn only_width(&self) -> Option<BusWidth> {
        match self {
            Self::LowNibbleFirst => Some(BusWidth::Four),
            Self::Stuck { .. } | Self::Bridged(..) if self.lines() & 0x0F != 0 => Some(BusWidth::Eight),
            Self::Crossed(..) if self.lines() <= 0x0F => Some(BusWidth::Eight),
            _ => None,
        }
    }

    /// The module's pin that the host's E reaches.
    pub fn strobe(&self) -> Pin {
        match self {
            Self::Crossed(order, _) => pin(order[Pin::E.index()]),
            _ => Pin::E,
        }
    }

    /// How unlikely the fault is, in bits, before any traffic is seen.
    pub fn rarity(&self, pulses: &[Pulse]) -> i32 {
        match *self {
            Self::None => 0,
            Self::Stuck { pin, since } if is_open(pin, &pulses[since..]) => 6 * i32::from(since > 0),
            Self::Stuck { since: 0, .. } => 6,
            Self::Stuck { pin: Pin::Rw, .. } => 10,
            Self::Stuck { .. } => 20,
            Self::Bridged(lines, _) if moving(pulses) & lines == 0 => 15,
            Self::Bridged(lines, _) if lines & lines >> 1 != 0 => 7,
            Self::LowNibbleFirst | Self::Crossed(_, Some(Swap::AllReversed | Swap::UpperReversed | Swap::Halves)) => 7,
            Self::Crossed(_, Some(Swap::UpperShuffled)) => 13,
            Self::Bridged(..) | Self::Crossed(..) => 9,
        }
    }
}

fn pin(index: u8) -> Pin {
    Pin::all().find(|pin| pin.index() == usize::from(index)).unwrap_or(Pin::E)
}

pub fn is_open(pin: Pin, pulses: &[Pulse]) -> bool {
    // A capture cannot tell who drives the data lines in a read.
    let mut telling = pulses.iter().filter(|pulse| pulse.levels & RW == 0 || !matches!(pin, Pin::Db(_))).peekable();
    telling.peek().is_some() && telling.all(|pulse| pulse.open & pin.mask() != 0)
}

/// The pins as they would be with the wires uncrossed.
pub fn uncrossed(order: Order, pins: Pins) -> Pins {
    Pin::all().fold(pins, |meant, line| meant.with(line, pins.drive(pin(order[line.index()]))))
}

/// Every fault that could have given these pulses on E.
pub fn candidates(pulses: &[Pulse]) -> Vec<Miswiring> {
    [crossings(), vec![Miswiring::LowNibbleFirst], stuck_or_bridged(pulses)].concat()
}

/// The lines that stop moving, and those that always agree.
pub fn stuck_or_bridged(pulses: &[Pulse]) -> Vec<Miswiring> {
    let mut found = Vec::new();
    let Some(last) = pulses.last() else { return found };
    let lines = || Pin::all().filter(|&pin| pin != Pin::E);
    for pin in lines() {
        let since =
            pulses.iter().rposition(|pulse| (pulse.levels ^ last.levels) & pin.mask() != 0).map_or(0, |at| at + 1);
        let least = if pin == Pin::Rw { 3 } else { 8 };
        if since == 0 || pulses.len() - since >= least {
            found.push(Miswiring::Stuck { pin, since });
        }
        for other in lines().filter(|other| other.index() > pin.index()) {
            let both = pin.mask() | other.mask();
            // Two data lines that pull each other down may never rise.
            let may_touch =
                moving(pulses) & both != 0 || both == 3 * pin.mask() && both <= DATA && last.levels & both == 0;
            if may_touch && pulses.iter().all(|pulse| (pulse.levels & both).count_ones() != 1) {
                found.extend([true, false].map(|winner| Miswiring::Bridged(both, winner)));
            }
        }
    }
    found
}

fn crossings() -> Vec<Miswiring> {
    let starting_at = |first: usize, lines: &[u8]| {
        let mut order = STRAIGHT;
        order[first..first + lines.len()].copy_from_slice(lines);
        order
    };
    let mut found = vec![
        Miswiring::Crossed(starting_at(4, &[7, 6, 5, 4]), Some(Swap::UpperReversed)),
        Miswiring::Crossed(starting_at(0, &[7, 6, 5, 4, 3, 2, 1, 0]), Some(Swap::AllReversed)),
        Miswiring::Crossed(starting_at(0, &[4, 5, 6, 7, 0, 1, 2, 3]), Some(Swap::Halves)),
        Miswiring::Crossed(starting_at(8, &[9, 10, 8]), None),
        Miswiring::Crossed(starting_at(8, &[10, 8, 9]), None),
    ];
    for (low, high) in (0..11).flat_map(|high| (0..high).map(move |low| (low, high))) {
        let mut order = STRAIGHT;
        order.swap(low.into(), high.into());
        found.push(Miswiring::Crossed(order, (high < 8).then_some(Swap::Pair(low, high))));
    }
    for upper in (0..=255u8).map(|n| [4 + n % 4, 4 + n / 4 % 4, 4 + n / 16 % 4, 4 + n / 64]) {
        let order = starting_at(4, &upper);
        let is_known = order == STRAIGHT
            || found.iter().any(|known| matches!(known, Miswiring::Crossed(known, _) if *known == order));
        if (4..8).all(|line| upper.contains(&line)) && !is_known {
            found.push(Miswiring::Crossed(order, Some(Swap::UpperShuffled)));
        }
    }
    found
}
