//! A stretch of edges as pulses, with any line taken for E.

use crate::bench::{Origin, Stretch};
use crate::chip::{Pin, Pins};
use crate::time::Nanos;

/// Masks of the lines, as [`Pin::mask`] has them.
pub const DATA: u16 = 0xFF;
pub const RS: u16 = 1 << 8;
pub const RW: u16 = 1 << 9;
pub const E: u16 = 1 << 10;

#[derive(Clone, Copy, Debug)]
pub struct Pulse {
    pub fell: Nanos,
    /// The lines just before the fall. In a read, the data lines are as they were before the chip took them over.
    pub levels: u16,
    /// The lines that nothing drove.
    pub open: u16,
    pub origin: Origin,
    /// It continues a run of pulses that has come before, so it is no new evidence.
    pub is_repeat: bool,
}

/// Switches and the edge editor have no wires, so what they send says nothing of any.
fn is_wired(origin: Origin) -> bool {
    !matches!(origin, Origin::Hand | Origin::Instrument)
}

/// The pins at each edge of the module's first spell of power.
pub fn wired_edges<'a>(stretch: &'a Stretch) -> impl Iterator<Item = (Nanos, Pins, Origin)> + 'a {
    let has_traffic = |at| stretch.transfers().next().is_some_and(|first| first.strobe.fell < at);
    let spell =
        stretch.edges().take_while(move |edge| is_wired(edge.origin) && (edge.powered || !has_traffic(edge.at)));
    spell.filter(|edge| edge.powered).map(|edge| (edge.at, edge.pins, edge.origin))
}

/// The pulses on `strobe`, which ends one by leaving its `active` level.
pub fn pulses(stretch: &Stretch, strobe: Pin, active: bool) -> Vec<Pulse> {
    let mut found = Vec::new();
    let mut last = stretch.before().chip.is_some().then_some(stretch.before().pins);
    let mut offered = DATA;
    for (at, pins, origin) in wired_edges(stretch) {
        if let Some(held) = last.replace(pins) {
            let is_read = held.level(Pin::E) && held.level(Pin::Rw);
            let taken_over = if is_read { u16::from(!held.driven_data()) } else { 0 };
            offered = offered & taken_over | held.levels() & !taken_over;
            if held.level(strobe) == active && pins.level(strobe) != active {
                found.push(Pulse { fell: at, levels: offered, open: held.open(), origin, is_repeat: false });
            }
        }
    }
    found
}

/// The first pulses, with their repeats marked, so that a loop counts once. Most of a long poll is left out.
pub fn evidence(pulses: &[Pulse]) -> Vec<Pulse> {
    const MOST: usize = 160;
    const RUN: usize = 4;
    let two_bytes = if (moving(pulses) & 0x0F).count_ones() > 1 { u64::MAX >> 32 } else { u64::MAX };
    let mut kept: Vec<Pulse> = Vec::new();
    let mut runs: Vec<u64> = Vec::new();
    let (mut run, mut same) = (0u64, 0);
    for (index, pulse) in pulses.iter().enumerate() {
        same = if index > 0 && pulses[index - 1].levels == pulse.levels { same + 1 } else { 0 };
        if same > 2 * RUN && same % 2 == 1 {
            // Pulses go two at a time, which keeps nibbles in step.
            kept.pop();
            continue;
        }
        run = (run << (64 / RUN) | u64::from(pulse.levels) | 1 << 15) & two_bytes;
        kept.push(Pulse { is_repeat: runs.contains(&run), ..*pulse });
        if !kept[kept.len() - 1].is_repeat {
            runs.push(run);
        }
        if kept.len() == MOST {
            break;
        }
    }
    kept
}

/// The lines that are not at one level in all of `pulses`.
pub fn moving(pulses: &[Pulse]) -> u16 {
    pulses.iter().fold(0, |moving, pulse| moving | pulse.levels ^ pulses[0].levels)
}
