//! Gives each of a processor's pins the role under which its traffic makes most sense.

use super::Sighting;
use super::data_lines::{data_orders, disorder, unrest_cost};
use super::odds::{Sense, likelihood, mixed_case_cost};
use super::recording::{PinSet, Pulse, Recording, only};
use super::traffic::{Controls, Traffic};
use crate::chip::{BusWidth, Pin};
use crate::mcu::{Board, Lead, PortPin};
use crate::time::Nanos;

/// Every guess at the control lines gets a quick look, and the best few a thorough one.
struct Effort {
    bytes: usize,
    /// How many partial orders of the data lines are followed at once.
    orders: usize,
}

const QUICK: Effort = Effort { bytes: 20, orders: 8 };
const THOROUGH: Effort = Effort { bytes: 128, orders: 48 };
const GUESSES_FOLLOWED: usize = 6;
/// How much more sense another wiring must make to take the place of the board's own.
const LOYALTY: f32 = 4.0;

struct Candidate {
    controls: Controls,
    /// From DB7 down.
    data: Vec<PortPin>,
    sense: Sense,
    /// How unlike a person's choice of pins this is, in bits.
    strangeness: f32,
    /// How little its pins heed E, in bits.
    unrest: f32,
    /// How well it explains the levels of the pins, in bits. It compares wirings that have the same control lines.
    fit: f32,
    outputs: PinSet,
    first_text: Option<Nanos>,
    /// RS and the data lines hold still for E.
    is_steady: bool,
    /// DB7 is let go whenever R/W is high.
    has_reads: bool,
}

impl Candidate {
    fn of(traffic: &Traffic, data: Vec<PortPin>) -> Self {
        let (bytes, controls) = (traffic.bytes(&data), traffic.controls);
        let strangeness = disorder(traffic, &data) + controls.rs.map_or(0.0, |rs| rs_cost(traffic, rs));
        let explained: f32 = data.iter().chain(&controls.rs).map(|&pin| traffic.information(pin)).sum();
        let fit = likelihood(traffic, bytes.iter().copied(), data.len()) + explained;
        let unrest: f32 = data.iter().chain(&controls.rs).map(|&pin| unrest_cost(traffic, pin)).sum();
        Self {
            controls,
            sense: Sense::of(traffic, &bytes),
            strangeness,
            unrest,
            fit: fit - strangeness - unrest - mixed_case_cost(traffic, &bytes),
            outputs: traffic.outputs,
            first_text: traffic.first_text,
            is_steady: data.iter().chain(&controls.rs).all(|&pin| only(pin) & traffic.unsteady == 0),
            has_reads: only(data[0]) & traffic.released != 0,
            data,
        }
    }

    fn is_convincing(&self) -> bool {
        // Pins that ignore E can hit on a start-up by chance, but not go on to make sense.
        let is_noise = !self.is_steady && self.fit + self.unrest < -40.0;
        !is_noise && self.sense.is_convincing(self.strangeness, self.is_steady)
    }

    /// It compares any two wirings.
    fn merit(&self) -> f32 {
        self.sense.total() - 0.3 * self.strangeness - 0.5 * self.unrest
    }

    fn found(&self, pins: &[PortPin]) -> Sighting {
        let taken = self.data.iter().fold(self.controls.pins(), |set, &pin| set | only(pin));
        // An RS that never rose is most likely an idle output beside E.
        let idle = pins.iter().copied().filter(|&pin| only(pin) & self.outputs & !taken != 0);
        let likeliest = idle.min_by_key(|&pin| (distance_cost(pin, self.controls.enable) as u32, pin));
        let mut leads = [Lead::Open; 11];
        leads[Pin::E.index()] = Lead::Port(self.controls.enable);
        leads[Pin::Rs.index()] = self.controls.rs.or(likeliest).map_or(Lead::Ground, Lead::Port);
        leads[Pin::Rw.index()] = self.controls.rw.map_or(Lead::Ground, Lead::Port);
        for (line, &pin) in (0..8).rev().zip(&self.data) {
            leads[Pin::Db(line).index()] = Lead::Port(pin);
        }
        Sighting { leads: Some(leads), first_text: self.first_text }
    }
}

pub fn best_wiring(recording: &Recording, board: &Board) -> Sighting {
    let pins: Vec<PortPin> = board.part.pins().collect();
    let look = |controls: Controls, effort: &Effort| {
        let traffic = Traffic::of(recording, controls, effort.bytes)?;
        // If RS ignores E too, only the usual choices of data lines are worth trying.
        let is_rs_calm = controls.rs.is_none_or(|rs| only(rs) & (traffic.unsteady | traffic.restless) == 0);
        let candidates = data_orders(&traffic, &pins, if is_rs_calm { effort.orders } else { 0 })
            .into_iter()
            .map(|data| Candidate::of(&traffic, data));
        best_by(candidates, |candidate| (candidate.is_convincing(), candidate.fit))
    };
    let guesses = pins.iter().flat_map(|&enable| control_guesses(recording.pulses(enable), enable, &pins));
    let mut promising: Vec<Candidate> = guesses.filter_map(|controls| look(controls, &QUICK)).collect();
    promising.sort_by(|one, other| other.merit().total_cmp(&one.merit()));
    let followed = promising.iter().take(GUESSES_FOLLOWED).filter_map(|quick| look(quick.controls, &THOROUGH));
    let convincing: Vec<Candidate> = followed.filter(Candidate::is_convincing).collect();
    let enable = best_by(convincing.iter(), |candidate| candidate.merit()).map(|best| best.controls.enable);
    let with_that_enable = convincing.iter().filter(|candidate| Some(candidate.controls.enable) == enable);
    let best = best_by(with_that_enable, |candidate| (candidate.has_reads, candidate.merit()));

    let own = boards_own(recording, board).filter(|own| match best {
        Some(best) if best.controls.enable == own.controls.enable => own.sense.total() + LOYALTY >= best.merit(),
        _ => own.sense.is_convincing(0.0, own.is_steady),
    });
    match own {
        Some(own) => Sighting { leads: Some(board.leads), first_text: own.first_text },
        None => best.map(|best| best.found(&idle_pins(recording, best, &pins))).unwrap_or_default(),
    }
}

fn best_by<T, Key: PartialOrd>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> Key) -> Option<T> {
    items.reduce(|best, item| if key(&item) > key(&best) { item } else { best })
}

/// The pins that were low at every pulse of E.
fn idle_pins(recording: &Recording, candidate: &Candidate, pins: &[PortPin]) -> Vec<PortPin> {
    let ever_high = recording.pulses(candidate.controls.enable).iter().fold(0, |set, pulse| set | pulse.high);
    pins.iter().copied().filter(|&pin| only(pin) & ever_high == 0).collect()
}

/// The board's wiring as a candidate, unless the program leaves its R/W floating while it drives E.
fn boards_own(recording: &Recording, board: &Board) -> Option<Candidate> {
    let pin = |signal| if let Lead::Port(pin) = board.lead(signal) { Some(pin) } else { None };
    let width = if board.is_four_bit() { BusWidth::Four } else { BusWidth::Eight };
    let controls = Controls { enable: pin(Pin::E)?, rs: pin(Pin::Rs), rw: pin(Pin::Rw), width };
    let traffic = Traffic::of(recording, controls, THOROUGH.bytes)?;
    let is_output = |pin: PortPin| only(pin) & traffic.outputs != 0;
    let leaves_rw_floating = is_output(controls.enable) && controls.rw.is_some_and(|rw| !is_output(rw));
    let data: Option<Vec<PortPin>> = (8 - width.bits()..8).rev().map(|line| pin(Pin::Db(line))).collect();
    data.filter(|_| !leaves_rw_floating).map(|data| Candidate::of(&traffic, data))
}

fn control_guesses(pulses: &[Pulse], enable: PortPin, pins: &[PortPin]) -> Vec<Controls> {
    let others = || pins.iter().copied().filter(move |&pin| pin != enable);
    let ever_high = pulses.iter().fold(0, |set, pulse| set | pulse.high);
    let ever_outputs = pulses.iter().fold(0, |set, pulse| set | pulse.outputs);
    // In a read the program lets go of a data line. The first pulses may come before the ports are set up.
    let could_be_rw = |&pin: &PortPin| {
        let mut reads = pulses.iter().skip(2).filter(|pulse| pulse.high & only(pin) != 0).peekable();
        let mut were_outputs = 0;
        let lets_go = pulses.iter().any(|pulse| {
            were_outputs |= pulse.outputs;
            pulse.high & only(pin) != 0 && were_outputs & !pulse.outputs != 0
        });
        lets_go && reads.peek().is_some() && reads.all(|pulse| ever_outputs & !pulse.outputs != 0)
    };
    let mut guesses = Vec::new();
    for rw in others().filter(could_be_rw).map(Some).chain([None]).filter(|_| pulses.len() >= 2) {
        for rs in others().filter(|&pin| only(pin) & ever_high != 0 && Some(pin) != rw).map(Some).chain([None]) {
            guesses.extend([BusWidth::Four, BusWidth::Eight].map(|width| Controls { enable, rs, rw, width }));
        }
    }
    guesses
}

/// RS is usually beside E, and is never let go for a read, as a data line is.
fn rs_cost(traffic: &Traffic, rs: PortPin) -> f32 {
    let is_let_go = only(rs) & traffic.released != 0;
    distance_cost(rs, traffic.controls.enable) + if is_let_go { 20.0 } else { 0.0 }
}

fn distance_cost(pin: PortPin, other: PortPin) -> f32 {
    if pin.port != other.port { 3.0 } else { f32::from(pin.bit.abs_diff(other.bit).min(3) - 1) }
}
