//! Finds why the chip does not pair the nibbles as the host meant them.

use super::miswiring::Miswiring;
use super::pulses::{Pulse, RW};
use super::reading::Write;
use super::repair::{Repair, Replay, Rewiring};
use super::{Case, Cause};
use crate::chip::{BusWidth, Half, Pin, Pins};
use crate::doctor::log::Moment;
use crate::doctor::{Fault, Slip};

/// So many reads and lone nibbles are tried as the cause.
const TRIES: usize = 3;

/// What hosts send to reach 4-bit mode. The chip may take these whole or in halves.
fn is_wake_up(write: &Write) -> bool {
    let is_known = if write.is_lone { matches!(write.byte, 0x20 | 0x30) } else { WAKE_UPS.contains(&write.byte) };
    !write.is_data && is_known
}

const WAKE_UPS: [u8; 7] = [0x02, 0x03, 0x20, 0x22, 0x30, 0x32, 0x33];

/// The index of the first byte whose first pulse the chip did not take for a first half. A start-up that is a lone 2
/// and no more is misread too, if that finishes some earlier byte.
pub fn first_misread(writes: &[Write], halves: &[Half]) -> Option<usize> {
    let is_misread = |(index, write): (usize, &Write)| match halves.get(write.pulse) {
        Some(&half) if write.is_lone => (index, write.byte, half) == (0, 0x20, Half::Low),
        Some(&half) => !is_wake_up(write) && half != Half::High,
        None => false,
    };
    writes.iter().enumerate().position(is_misread)
}

/// Where the first run of three 3s begins.
fn threes(pulses: &[Pulse]) -> Option<usize> {
    pulses.windows(3).position(|run| run.iter().all(|pulse| pulse.levels & 0x3F0 == 0x030))
}

struct Framing<'a> {
    case: &'a Case<'a>,
    writes: Vec<Write>,
    /// The index of the first write that is misread even with every wait long enough.
    misread: usize,
    halves: Vec<Half>,
}

/// A short wait loses nibbles too, so the waits are mended throughout.
fn patiently(repair: Repair) -> Repair {
    Repair { waits_after_power_on: true, waits_in_start_up: true, waits_while_busy: true, ..repair }
}

/// `has_symptom`: the rules have seen a pulse lost, or halves that do not match.
pub fn search(case: &Case, has_symptom: bool) -> Option<Cause> {
    let writes = case.reader(&case.pulses, &Miswiring::None).read_as(BusWidth::Four).writes;
    let halves = patiently(Repair::default()).replay(case).halves;
    let framing = Framing { case, misread: first_misread(&writes, &halves)?, writes, halves };
    let is_certain = has_symptom || framing.halves[framing.writes[framing.misread].pulse] != Half::Low;
    let is_in_start_up = framing.writes[..framing.misread].iter().all(is_wake_up);
    if !is_certain {
        None
    } else if is_in_start_up && threes(&case.pulses[..framing.writes[framing.misread].pulse]).is_none() {
        framing.read_for_a_write().or_else(|| framing.start_up())
    } else {
        framing.read_for_a_write().or_else(|| framing.stray_nibble()).or_else(|| framing.start_up())
    }
}

impl Framing<'_> {
    /// The replay under a repair, if that has the chip in step for longer.
    fn mended_by(&self, rewiring: Rewiring, starts_up: bool) -> Option<Replay> {
        let repair = Repair { rewiring: Some(rewiring), starts_up, ..Repair::default() };
        let misread = first_misread(&self.writes, &patiently(repair).replay(self.case).halves);
        misread.is_none_or(|later| later > self.misread + 2).then(|| repair.replay(self.case))
    }

    fn cause(&self, fault: Fault, pulse: usize, replay: Replay) -> Cause {
        let Pulse { fell, origin, .. } = self.case.pulses[pulse];
        Cause { fault, moment: Moment::new(fell, origin), replay: Some(replay) }
    }

    fn slip(&self, slip: Slip, write: Write) -> Fault {
        Fault::OutOfStep { slip, byte: write.byte, shown_at: self.case.pulses[self.writes[self.misread].pulse].fell }
    }

    /// R/W was left high for a nibble that the host put on the bus.
    fn read_for_a_write(&self) -> Option<Cause> {
        let pulses = &self.case.pulses[..self.writes[self.misread].pulse];
        let offers = |pulse: &Pulse| pulse.levels & RW != 0 && (pulse.open & 0xF0 == 0 || pulse.levels & 0xF0 == 0x20);
        (0..pulses.len()).rev().filter(|&index| offers(&pulses[index])).take(TRIES).find_map(|index| {
            let written = Pins::LOW.with_data(pulses[index].levels as u8, 0xF0);
            let write = |pulse, pins: Pins| match pulse == index {
                true => written.with(Pin::Rs, pins.drive(Pin::Rs)).with(Pin::E, pins.drive(Pin::E)),
                false => pins,
            };
            let fault = Fault::RwLeftHigh { nibble: written.data() >> 4 };
            Some(self.cause(fault, index, self.mended_by(&write, false)?))
        })
    }

    /// A nibble came without a partner. If the host does so again, those go too.
    fn stray_nibble(&self) -> Option<Cause> {
        let is_stray = |write: &&Write| write.is_lone && self.halves.get(write.pulse) != Some(&Half::Whole);
        let later: Vec<usize> = self.writes[self.misread..]
            .iter()
            .filter(is_stray)
            .filter(|write| !is_wake_up(write))
            .map(|write| write.pulse)
            .collect();
        // Once the 2 of `0x20` has set 4-bit mode, its 0 is left over.
        let alone = |write: &Write| match self.halves.get(write.pulse..write.pulse + 2) {
            Some([Half::Whole, Half::High]) if !write.is_lone => {
                Some(Write { pulse: write.pulse + 1, is_lone: true, byte: write.byte << 4, ..*write })
            }
            _ => Some(write).filter(is_stray).copied(),
        };
        self.writes[..self.misread].iter().rev().filter_map(alone).take(TRIES).find_map(|stray| {
            let is_dropped = |pulse| pulse == stray.pulse || later.binary_search(&pulse).is_ok();
            let drop = |pulse, pins: Pins| if is_dropped(pulse) { pins.with(Pin::E, Some(false)) } else { pins };
            Some(self.cause(self.slip(Slip::Stray, stray), stray.pulse, self.mended_by(&drop, false)?))
        })
    }

    /// The chip was never put in 4-bit mode and in step, or not yet, or was taken out of it again.
    fn start_up(&self) -> Option<Cause> {
        let first = *self.writes.iter().find(|write| !is_wake_up(write))?;
        let is_wide = |write: &&Write| !write.is_lone && !write.is_data && write.byte >> 4 == 3 && !is_wake_up(write);
        let wide: Vec<&Write> = self.writes.iter().filter(is_wide).collect();
        let mend = |pulse, pins: Pins| match wide.iter().any(|write| write.pulse == pulse) {
            _ if pulse < first.pulse => pins.with(Pin::E, Some(false)),
            true => pins.with(Pin::Db(4), Some(false)),
            false => pins,
        };
        let (replay, misread) = (self.mended_by(&mend, true)?, self.writes[self.misread]);
        let late_start = threes(&self.case.pulses).filter(|&start| start > misread.pulse);
        let mut early = self.writes.iter().filter(|write| late_start.is_some_and(|start| write.pulse < start));
        let (fault, write) = match wide.first().filter(|write| write.pulse <= misread.pulse) {
            _ if early.clone().any(|write| write.is_data) => {
                let has_glyphs = early.any(|write| !write.is_data && write.byte >> 6 == 1);
                (Fault::BeforeStart { has_glyphs }, misread)
            }
            Some(&&write) => {
                let is_amid_text = self
                    .writes
                    .iter()
                    .rfind(|earlier| earlier.pulse < write.pulse)
                    .is_some_and(|earlier| earlier.is_data);
                (self.slip(if is_amid_text { Slip::DigitAsInstruction } else { Slip::EightBitMode }, write), write)
            }
            None => (self.slip(Slip::NoStartUp, if misread.is_lone { first } else { misread }), misread),
        };
        Some(self.cause(fault, write.pulse, replay))
    }
}
