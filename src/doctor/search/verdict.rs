//! Whether the fault that fits best fits well enough to be named.
//!
//! Programs send odd things on purpose, and some fault or other will often make them a little less odd. So the more
//! that the traffic is in order as it is, the more a fault must gain. Every figure is in bits. They are set so that
//! the generated tests name no wrong pin, and accuse no correct program.

use super::miswiring::{Miswiring, is_open};
use super::pulses::{DATA, Pulse, RS, RW};
use super::reading::Score;
use crate::chip::{BusWidth, Pin};

/// The traffic read with a fault undone, beside the traffic as it is.
pub struct Comparison {
    pub fault: Miswiring,
    pub width: BusWidth,
    pub mended: Score,
    pub as_it_is: Score,
    /// How much more sense the traffic makes, less the fault's rarity.
    pub gain: i32,
}

impl Comparison {
    pub fn is_convincing(&self, pulses: &[Pulse]) -> bool {
        let (gain, relief, characters) = (self.gain, self.relief(), self.mended.data.count);
        let is_vast = gain >= 20 + 2 * characters;
        let is_enough = if let Miswiring::Stuck { pin, since: since @ 1.. } = self.fault {
            // A line that nothing drives any more is half the proof.
            if is_open(pin, &pulses[since..]) { gain >= 8 } else { relief >= 16 && gain >= 5 + characters }
        } else if !self.mended.has_start_up {
            // There is no start-up to vouch for the fault.
            let has_both = characters >= 6 && self.mended.instructions.count > 0;
            has_both && (relief > 0 || is_vast) && gain + relief.max(0) >= 12 + characters / 2
        } else {
            // Whoever tries out instructions sends odd ones, with no text to go by.
            let least = if characters < 3 || self.fault.lines() == RS { 10 } else { 3 };
            gain >= least && (self.mends_start_up() || self.mends_text(pulses))
        };
        // Traffic of which little arrived has little to be surprised at.
        let is_calmer = relief >= 0 || is_vast || self.as_it_is.data.count < characters / 2;
        is_enough && is_calmer && self.mended.is_plausible() && !self.hides_traffic()
    }

    /// After a sound start-up, a crossing can make odd bytes vanish, as reads or for want of a pulse. That explains
    /// nothing.
    fn hides_traffic(&self) -> bool {
        let Score { has_start_up, early_surprise, instructions, data, .. } = self.as_it_is;
        let starts_soundly = has_start_up && early_surprise == 0 && instructions.count >= 3 && data.count > 0;
        let writes = |score: Score| score.instructions.count + score.data.count;
        starts_soundly && (self.fault.strobe() != Pin::E || 3 * writes(self.mended) < 2 * writes(self.as_it_is))
    }

    /// How much less surprising the bytes are.
    fn relief(&self) -> i32 {
        self.as_it_is.surprise - self.mended.surprise
    }

    fn mends_start_up(&self) -> bool {
        let relief = self.as_it_is.early_surprise - self.mended.early_surprise;
        !self.as_it_is.has_start_up || self.fault.strobe() != Pin::E || relief >= 3 || relief == 2 && self.gain >= 6
    }

    fn mends_text(&self, pulses: &[Pulse]) -> bool {
        let (gain, relief, characters) = (self.gain, self.relief(), self.mended.data.count);
        // A few characters can leave a line still, or two in step, by chance.
        let enough = if self.width == BusWidth::Four { 6 } else { 8 };
        let beyond_chance = gain - 3 * (enough - variety(pulses)).max(0);
        match (self.fault, self.fault.lines()) {
            // The odd read that offers a byte is an address, if R/W and DB7 are crossed.
            (Miswiring::Crossed(..), lines) if lines == RW | 0x80 => {
                relief >= 6 && self.mended.reads < self.as_it_is.reads && 4 * self.as_it_is.reads < characters
            }
            (Miswiring::Crossed(..) | Miswiring::LowNibbleFirst, _) => {
                gain >= 8 && gain + 2 * relief >= if characters < 12 { 22 } else { 16 }
            }
            // Text of any kind moves the lines that carry its low bits.
            (_, ..=DATA) if self.width == BusWidth::Four => beyond_chance >= 6,
            (_, ..=0x0F) | (Miswiring::Stuck { .. }, ..=0x3F) => beyond_chance >= 5,
            // Digits and capitals often have DB4 and DB5 in step, and letters have DB6 in step with RS.
            (_, ..=0x3F) => beyond_chance + 3 * relief >= 20,
            _ => gain >= 8 && relief >= 8,
        }
    }
}

/// How many different data bytes, or nibbles, there are.
fn variety(pulses: &[Pulse]) -> i32 {
    let mut is_seen = [false; 256];
    for pulse in pulses.iter().filter(|pulse| pulse.levels & RS != 0) {
        is_seen[usize::from(pulse.levels & DATA)] = true;
    }
    is_seen.into_iter().map(i32::from).sum()
}
