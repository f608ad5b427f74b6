//! Finds causes by experiment. The rules see symptoms; this mends one thing at a time in the recorded traffic, and
//! plays it again. A repair that turns nonsense into a start-up and text names the cause, and the findings that a
//! repair removes are the ones that its fault led to.
//!
//! It sees the pins alone, so it does as well on a capture as on a script. When no repair fits, it adds nothing.

mod framing;
mod miswiring;
mod odds;
mod pulses;
mod reading;
mod repair;
mod spelling;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod verdict;
mod wires;

use std::cell::OnceCell;

use super::log::{GARBLING, Log, Moment};
use super::rules::Ending;
use super::{Code, Fault, Finding, Severity};
use crate::bench::{HostState, Stretch};
use crate::chip::{BusWidth, Half, Pin, Rom};
use crate::codes::Category;
use crate::panel::Module;
use crate::time::Nanos;
use miswiring::Miswiring;
use pulses::Pulse;
use reading::Reader;
use repair::{Repair, Replay};

/// The findings about pulses that were lost or misread.
const LOSSES: [Code; 4] = [Code::PowerOnWait, Code::InitWait, Code::NibbleOutOfStep, Code::WriteWhileBusy];

/// A stretch of traffic, with what is needed to play it again.
pub struct Case<'a> {
    stretch: Stretch<'a>,
    /// Those on E.
    pulses: Vec<Pulse>,
    module: &'a Module,
    resolution: Nanos,
    now: Nanos,
    host: HostState,
    /// The program was still running.
    is_cut: bool,
    as_it_ran: OnceCell<Replay>,
}

/// A fault that an experiment found, and the replay with that fault mended.
struct Cause {
    fault: Fault,
    moment: Moment,
    replay: Option<Replay>,
}

/// Adds the causes to what the rules found, and settles what led to what.
pub fn search(ending: &Ending, log: &mut Log) {
    let opening = Case::new(ending.trace.opening(), ending);
    let evidence = pulses::evidence(&opening.pulses);
    let as_it_is = opening.reader(&evidence, &Miswiring::None).read();
    let has_symptom = log.findings().any(|finding| finding.severity() > Severity::Note);
    let is_narrow = as_it_is.width == BusWidth::Four;
    let is_odd = as_it_is.score.is_odd();
    let in_use = if is_narrow { 0xF0 } else { 0x3F };
    let has_idle_line = || miswiring::stuck_or_bridged(&evidence).iter().any(|fault| fault.lines() & !in_use == 0);

    let is_suspect = is_odd || has_symptom;
    let cause = (is_suspect.then(|| wires::bridged_to_e(&opening)).flatten())
        .or_else(|| wires::e_inverted(&opening))
        .or_else(|| (is_suspect || has_idle_line()).then(|| wires::search(&opening, as_it_is.score))?);
    if let Some(cause) = cause {
        return opening.blame(cause, log);
    }
    let later = ending.trace.later_trouble().map(|stretch| Case::new(stretch, ending));
    let is_out_of_step = |log: &Log| log.has(Code::NibbleOutOfStep) || log.has(Code::WriteWhileBusy);
    if is_narrow && !log.has(Code::FailedReset) {
        let is_misread = framing::first_misread(&as_it_is.writes, &opening.halves_of(&evidence)).is_some();
        let mut cases = std::iter::once(&opening).chain(&later).filter(|_| is_misread || is_out_of_step(log));
        if let Some((case, cause)) = cases.find_map(|case| Some((case, framing::search(case, is_out_of_step(log))?))) {
            case.blame(cause, log);
        }
    }
    for case in std::iter::once(&opening).chain(&later) {
        case.test_waits(log);
    }
}

impl<'a> Case<'a> {
    fn new(stretch: Stretch<'a>, ending: &'a Ending) -> Self {
        Self {
            pulses: pulses::pulses(&stretch, Pin::E, true),
            stretch,
            module: ending.screen.module,
            resolution: ending.resolution,
            now: ending.at,
            host: ending.host,
            is_cut: ending.cut_at.is_some(),
            as_it_ran: OnceCell::new(),
        }
    }

    fn reader<'b>(&self, pulses: &'b [Pulse], fault: &'b Miswiring) -> Reader<'b> {
        let (rom, may_be_running): (Rom, _) = (self.module.spec.rom, self.stretch.before().chip.is_some());
        Reader { pulses, fault, rom, may_be_running }
    }

    /// The replay with nothing mended. It lacks what only the host could tell, and whatever came outside the stretch.
    fn as_it_ran(&self) -> &Replay {
        self.as_it_ran.get_or_init(|| Repair::default().replay(self))
    }

    /// How the chip took each of these pulses.
    fn halves_of(&self, pulses: &[Pulse]) -> Vec<Half> {
        let mut strobes = self.stretch.transfers().map(|transfer| transfer.strobe).peekable();
        let half = |pulse: &Pulse| {
            while strobes.next_if(|strobe| strobe.fell < pulse.fell).is_some() {}
            strobes.peek().map(|strobe| strobe.half)
        };
        pulses.iter().map_while(half).collect()
    }

    fn removed_by(&self, replay: &Replay) -> Vec<Code> {
        self.as_it_ran().findings.iter().map(Finding::code).filter(|&code| !replay.has(code)).collect()
    }

    fn blame(&self, Cause { fault, moment, replay }: Cause, log: &mut Log) {
        let is_wiring = fault.code().category() == Category::Wiring;
        // A replay cannot hang, since its host does not listen.
        let mut effects = vec![Code::PollStuck];
        match &replay {
            Some(replay) => {
                effects.extend(self.removed_by(replay));
                // Bad wires go on garbling after the stretch.
                let is_unseen = |code: &&Code| is_wiring && !self.as_it_ran().has(**code) && !replay.has(**code);
                effects.extend(GARBLING.iter().filter(is_unseen));
                if replay.is_of_a_polling_host {
                    effects.extend([
                        Code::WriteWhileBusy,
                        Code::BusContention,
                        Code::DisplayOff,
                        Code::NibbleOutOfStep,
                    ]);
                }
            }
            None => effects.extend(Code::ALL.iter().filter(|code| code.can_come_of_wiring())),
        }
        // What a second fault makes of guessed bytes shows nothing of what it will make of the real ones.
        let is_guess = matches!(fault, Fault::LineStuck { .. } | Fault::LinesBridged { .. });
        if is_guess
            && replay
                .as_ref()
                .is_some_and(|replay| !replay.is_of_a_polling_host && LOSSES.iter().any(|&code| replay.has_error(code)))
        {
            effects.retain(|code| {
                code.category() == Category::Wiring || matches!(code, Code::DisplayOff | Code::OneLineMode)
            });
        }
        if is_wiring {
            LOSSES.iter().for_each(|&code| log.prove(code, &[]));
            replay
                .iter()
                .flat_map(|replay| &replay.findings)
                .filter(|finding| self.stretch.is_last && !effects.contains(&finding.code()))
                .for_each(|finding| log.restate(finding));
        }
        let has_text = |rows: &Vec<String>| rows.iter().any(|row| !row.trim().is_empty());
        let meant = replay.map(|replay| replay.rows).filter(|rows| has_text(rows) && *rows != self.as_it_ran().rows);
        log.blame(fault, moment, &effects, meant.filter(|_| is_wiring));
    }

    /// Mends each kind of wait that lost something in this stretch, to see what else goes with it.
    fn test_waits(&self, log: &mut Log) {
        let none = Repair::default();
        for (code, repair) in [
            (Code::FailedReset, Repair { has_good_supply: true, ..none }),
            (Code::PowerOnWait, Repair { waits_after_power_on: true, ..none }),
            (Code::InitWait, Repair { waits_in_start_up: true, ..none }),
            (Code::WriteWhileBusy, Repair { waits_while_busy: true, ..none }),
        ] {
            let is_here = |finding: &Finding| {
                let is_within = self.stretch.edges().next().is_some_and(|first| first.at <= finding.at)
                    && self.stretch.edges().any(|edge| edge.at >= finding.at);
                finding.code() == code && finding.severity() == Severity::Error && is_within
            };
            if log.findings().any(is_here) {
                let mut effects = self.removed_by(&repair.replay(self));
                // The pauses go in where a pulse ends, which no host would do, so its timing proves nothing.
                effects.retain(|effect| effect.category() != Category::BusCycle);
                effects.extend(effects.contains(&Code::NibbleOutOfStep).then_some(Code::PollStuck));
                log.prove(code, &effects);
            }
        }
    }
}
