//! Finds the one fault of the wires that, once undone, leaves a sound start-up and plausible text.

use super::miswiring::{Miswiring, candidates, is_open, uncrossed};
use super::pulses::{DATA, E, Pulse, RS, RW, evidence, pulses, wired_edges};
use super::reading::{Reading, Score};
use super::repair::{Repair, Replay};
use super::verdict::Comparison;
use super::{Case, Cause};
use crate::chip::{Pin, Pins};
use crate::doctor::log::Moment;
use crate::doctor::{Fault, Stuck};
use crate::time::Nanos;

/// By how many bits a fault must beat every fault of other lines.
const OVER_RIVALS: i32 = 3;

/// `as_it_is` is the score of the traffic if the wires are sound.
pub fn search(case: &Case, as_it_is: Score) -> Option<Cause> {
    let on_e = evidence(&case.pulses);
    let mut on_strobe: [Option<Vec<Pulse>>; 11] = Default::default();
    let fits = |fault: &Miswiring| !matches!(*fault, Miswiring::Bridged(lines, _) if !always_agree(case, lines));
    let compare = |fault: Miswiring| {
        let strobe = fault.strobe();
        let seen = on_strobe[strobe.index()].get_or_insert_with(|| evidence(&pulses(&case.stretch, strobe, true)));
        let Reading { width, score, .. } = case.reader(seen, &fault).read();
        Comparison { fault, width, mended: score, as_it_is, gain: score.sense - fault.rarity(&on_e) - as_it_is.sense }
    };
    let tried: Vec<Comparison> = candidates(&on_e).into_iter().filter(fits).map(compare).collect();
    let best = tried.iter().min_by_key(|comparison| -comparison.gain)?;
    let is_rival =
        |other: &Comparison| other.fault.lines() != best.fault.lines() && best.gain - other.gain < OVER_RIVALS;
    (best.is_convincing(&on_e) && !tried.iter().any(is_rival)).then(|| cause(case, best.fault, &on_e))?
}

/// Whether two lines move as one between the pulses too. An analyser may see them move a sample apart.
fn always_agree(case: &Case, lines: u16) -> bool {
    let began = case.pulses.first().map_or(Nanos::ZERO, |first| first.fell);
    let mut apart_since: Option<Nanos> = None;
    wired_edges(&case.stretch).filter(|&(at, ..)| at >= began).all(|(at, pins, _)| {
        let was_brief = apart_since.is_none_or(|since| at - since < case.resolution.times(2));
        // The data lines that the host has let go of show nothing.
        let is_hidden = pins.level(Pin::Rw) && pins.open() & DATA & lines != 0;
        apart_since = ((pins.levels() & lines).count_ones() == 1 && !is_hidden).then(|| apart_since.unwrap_or(at));
        was_brief
    })
}

fn cause(case: &Case, fault: Miswiring, evidence: &[Pulse]) -> Option<Cause> {
    // The evidence leaves pulses out, so its indices are not those of the whole stretch.
    let all = pulses(&case.stretch, fault.strobe(), true);
    let fault = match fault {
        Miswiring::Stuck { pin, since } => {
            Miswiring::Stuck { pin, since: all.partition_point(|pulse| pulse.fell < evidence[since].fell) }
        }
        _ => fault,
    };
    let mut reading = case.reader(&all, &fault).read();
    if fault == Miswiring::LowNibbleFirst {
        for write in reading.writes.iter().filter(|write| !write.is_lone && write.pulse + 1 < all.len()) {
            reading.meant.swap(write.pulse, write.pulse + 1);
        }
    }
    let first = (0..all.len()).find(|&index| reading.meant[index] != all[index].levels)?;
    let rewire = |pulse: usize, pins: Pins| match fault {
        Miswiring::Crossed(order, _) if fault.lines() & RW == 0 || fault.strobe() != Pin::E => uncrossed(order, pins),
        _ => as_meant(&reading, &all, fault.lines(), pulse, pins),
    };
    let is_from_reset = reading.score.has_start_up;
    // A host that polls would have waited for the chip, had it read the true busy flag.
    let polls = reading.meant.iter().filter(|&levels| levels & (RS | RW) == RW).count() > 1;
    let replay =
        Repair { rewiring: Some(&rewire), is_from_reset, waits_while_busy: polls, ..Repair::default() }.replay(case);
    let replay = Replay { is_of_a_polling_host: polls, ..replay };
    let found = match fault {
        // R/W is often grounded on purpose, and a poll that hangs on it has its own finding.
        Miswiring::Stuck { pin: Pin::Rw, since } if all[since].levels & RW == 0 => return None,
        Miswiring::Stuck { pin: Pin::Rw, since } => Fault::RwHigh { open: is_open(Pin::Rw, &all[since..]) },
        Miswiring::Stuck { pin, since } => {
            let level = if all[since].levels & pin.mask() == 0 { Stuck::Low } else { Stuck::High };
            let is_open = is_open(pin, &all[since..since + (all.len() - since).min(evidence.len())]);
            Fault::LineStuck { pin, how: if is_open { Stuck::Open } else { level } }
        }
        Miswiring::Bridged(lines, _) => Fault::LinesBridged { lines },
        Miswiring::Crossed(_, Some(swap)) => {
            let (received, meant) = (all[first].levels as u8, reading.meant[first] as u8);
            Fault::LinesSwapped { swap, lines: fault.lines(), received, meant }
        }
        Miswiring::Crossed(_, None) => Fault::LinesCrossed { lines: fault.lines() },
        Miswiring::LowNibbleFirst | Miswiring::None => Fault::NibbleOrder,
    };
    Some(Cause { fault: found, moment: Moment::new(all[first].fell, all[first].origin), replay: Some(replay) })
}

/// Gives `lines` the levels that the reading has for the pulse. Where R/W is wrong, the data lines need theirs too.
fn as_meant(reading: &Reading, all: &[Pulse], lines: u16, pulse: usize, pins: Pins) -> Pins {
    let Some(&meant) = reading.meant.get(pulse) else { return pins };
    let lines = if (meant ^ all[pulse].levels) & RW != 0 { lines | DATA } else { lines };
    Pin::among(lines).fold(pins, |pins, pin| {
        let is_released = meant & RW != 0 && matches!(pin, Pin::Db(_));
        pins.with(pin, (!is_released).then_some(meant & pin.mask() != 0))
    })
}

/// Another line that does just what E does. Pulses are lost or made up then, so nothing can be replayed.
pub fn bridged_to_e(case: &Case) -> Option<Cause> {
    let first = case.pulses.first().filter(|_| case.pulses.len() >= 3)?;
    let is_up_with_e = |pin: &Pin| {
        let is_driven = case.pulses.iter().any(|pulse| pulse.open & pin.mask() == 0);
        *pin != Pin::E && is_driven && case.pulses.iter().all(|pulse| pulse.levels & pin.mask() != 0)
    };
    // If every pulse is a read, the data lines are high because of their pull-ups.
    let is_all_reads = case.pulses.iter().all(|pulse| pulse.levels & RW != 0);
    let is_telling = |pin: &Pin| {
        !matches!(pin, Pin::Db(_)) || !is_all_reads && case.pulses.iter().any(|pulse| pulse.levels & 0xF0 != 0xF0)
    };
    let mut joined =
        Pin::all().filter(is_up_with_e).filter(is_telling).filter(|pin| always_agree(case, pin.mask() | E));
    let lines = joined.next().filter(|_| joined.next().is_none())?.mask() | E;
    Some(Cause { fault: Fault::LinesBridged { lines }, moment: Moment::new(first.fell, first.origin), replay: None })
}

/// E rests high and dips for each transfer, and RS changes while it rests.
pub fn e_inverted(case: &Case) -> Option<Cause> {
    let first = case.pulses.first().filter(|_| case.pulses.len() >= 4)?;
    let mut edges = wired_edges(&case.stretch).filter(|&(at, ..)| at >= first.fell);
    let (mut since, mut held, _) = edges.next()?;
    let (mut time_at, mut changes_at) = ([Nanos::ZERO; 2], [0; 2]);
    for (at, pins, _) in edges {
        let level = held.level(Pin::E);
        time_at[usize::from(level)] += at - since;
        let comes_with_a_rise = !level && pins.level(Pin::E);
        changes_at[usize::from(level)] += u32::from(held.level(Pin::Rs) != pins.level(Pin::Rs) && !comes_with_a_rise);
        (since, held) = (at, pins);
    }
    let rests_high = time_at[1] > time_at[0].times(2) && (held.level(Pin::E) || !case.stretch.is_last || case.is_cut);
    if !rests_high || changes_at[0] > 0 || changes_at[1] == 0 {
        return None;
    }
    let dips = evidence(&pulses(&case.stretch, Pin::E, false));
    let score = Some(case.reader(&dips, &Miswiring::None).read().score).filter(Score::is_plausible)?;
    // Until the host first raises E, it is not yet driving it.
    let has_risen = std::cell::Cell::new(false);
    let invert = |_, pins: Pins| {
        has_risen.set(has_risen.get() || pins.level(Pin::E));
        pins.with(Pin::E, Some(has_risen.get() && !pins.level(Pin::E)))
    };
    let replay =
        Repair { rewiring: Some(&invert), is_from_reset: score.has_start_up, ..Repair::default() }.replay(case);
    let fault = Fault::EInverted { is_harmful: replay.rows != case.as_it_ran().rows };
    Some(Cause { fault, moment: Moment::new(first.fell, first.origin), replay: Some(replay) })
}
