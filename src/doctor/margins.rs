//! "Will it work on every module?": repeats a run under each condition that varies in the field.

use super::{Doctor, Finding, Severity};
use crate::bench::{Bench, Happening, Observation, Observer, Origin, Plan, Socket};
use crate::chip::{
    Access, Controller, DisplayFlags, Event, FOSC_FAST, FOSC_SLOW, FOSC_TYPICAL, Outcome, Pattern, Supply,
};
use crate::codes::Tag;
use crate::panel::{Screen, Setting};
use crate::time::{Hertz, Nanos};

/// Enough failed resets to meet 8-bit mode, and 4-bit mode both in and out of step.
const FAILED_RESETS: u32 = 8;
/// The most half-sent bytes that a restart is tried after. The lowest nibbles are the slowest to recover from.
const RESTARTS: usize = 4;
/// How long the host stays in reset.
const RESTART_TIME: Nanos = Nanos::millis(100);
/// The repeats need no history.
const NO_TRACE: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variation {
    Oscillator(Hertz),
    Controller(Controller),
    FailedReset,
    /// The host starts again, in mid-byte if it sends nibbles, while the module keeps its power.
    HostRestart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Same,
    /// The model shows the same screen, but a limit is broken and a real part may not.
    AtRisk,
    Differs,
}

impl Verdict {
    pub fn id(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::AtRisk => "at-risk",
            Self::Differs => "differs",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trial {
    pub variation: Variation,
    pub verdict: Verdict,
    pub rows: Vec<String>,
    pub cause: Option<Finding>,
}

/// What must match for two screens to be the same. ROM drawings may differ between controllers.
#[derive(PartialEq, Eq)]
struct Appearance {
    cells: Vec<Option<(u8, Option<Pattern>)>>,
    display: Option<DisplayFlags>,
}

impl Appearance {
    fn of(screen: Screen) -> Self {
        let cell = |position| {
            let code = screen.code(position)?;
            Some((code, screen.state.filter(|_| code < 0x10).map(|state| state.user_pattern(code))))
        };
        Self {
            cells: screen.module.geometry.positions().map(cell).collect(),
            display: screen.state.map(|state| state.display),
        }
    }
}

/// Follows the run as it is, and notes when the host first leaves each nibble pending.
#[derive(Default)]
struct Baseline {
    doctor: Doctor,
    half_bytes: [Option<Socket>; 16],
}

impl Observer for Baseline {
    fn observe(&mut self, seen: &Observation) {
        self.doctor.observe(seen);
        if let Happening::Chip(Event::Strobe(strobe)) = seen.what
            && (strobe.outcome, strobe.pins.access()) == (Outcome::FirstHalf, Access::Write)
            && seen.origin != Origin::Setup
        {
            self.half_bytes[usize::from(strobe.nibble())].get_or_insert_with(|| seen.socket.clone());
        }
    }
}

/// One trial for each condition; where a condition has several cases, the worst of them.
pub fn trials(plan: &Plan) -> Vec<Trial> {
    let Ok(baseline) = plan.run_on(Bench::new(plan.module, Baseline::default(), NO_TRACE)) else { return Vec::new() };
    let expected = Appearance::of(baseline.bench.screen());
    let known = baseline.bench.observers.doctor.findings(&baseline.bench, baseline.host_state());
    let fresh = |setting| Bench::new(plan.module.with([setting]), Doctor::default(), NO_TRACE);
    let try_on = |variation, bench| trial(variation, plan, bench, &expected, &known);
    let worst = |cases: &mut dyn Iterator<Item = Trial>| cases.min_by_key(|trial| std::cmp::Reverse(trial.verdict));

    let mut trials: Vec<Trial> = Vec::new();
    for fosc in [FOSC_SLOW, FOSC_TYPICAL, FOSC_FAST] {
        trials.push(try_on(Variation::Oscillator(fosc), fresh(Setting::Fosc(fosc))));
    }
    for controller in Controller::ALL {
        trials.push(try_on(Variation::Controller(controller), fresh(Setting::Chip(controller))));
    }
    let failed = |seed| fresh(Setting::Supply(Supply { rise: Nanos::millis(100), seed, ..plan.module.supply }));
    trials.extend(worst(&mut (0..FAILED_RESETS).map(|seed| try_on(Variation::FailedReset, failed(seed)))));

    let left_as = baseline.bench.observers.half_bytes.iter().flatten().take(RESTARTS).chain([baseline.bench.socket()]);
    let resumed = |socket: &Socket| {
        Bench::resume(plan.module, socket.clone(), baseline.bench.now() + RESTART_TIME, Doctor::default(), NO_TRACE)
    };
    trials.extend(worst(&mut left_as.map(|socket| try_on(Variation::HostRestart, resumed(socket)))));
    trials
}

fn trial(variation: Variation, plan: &Plan, bench: Bench<Doctor>, expected: &Appearance, known: &[Finding]) -> Trial {
    let Ok(run) = plan.run_on(bench) else {
        return Trial { variation, verdict: Verdict::Differs, rows: Vec::new(), cause: None };
    };
    let findings = run.bench.observers.findings(&run.bench, run.host_state());
    let varies = |finding: &Finding| finding.severity() >= Severity::Warning && finding.code().has(Tag::VariesByModule);
    // What the run has on any module is not why it differs on this one.
    let is_known = |finding: &Finding| {
        let is_same = |other: &Finding| (other.code(), other.origin) == (finding.code(), finding.origin);
        known.iter().any(|other| is_same(other) && other.severity() >= finding.severity())
    };
    let cause = findings.into_iter().filter(varies).min_by_key(is_known);
    let verdict = match cause {
        _ if Appearance::of(run.bench.screen()) != *expected => Verdict::Differs,
        Some(_) => Verdict::AtRisk,
        None => Verdict::Same,
    };
    Trial { variation, verdict, rows: run.bench.screen().rows(), cause }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::codes::Code;
    use crate::testing::{plan, started, started_4_bit};

    fn troubles(script: &str) -> Vec<(Variation, Verdict, Option<Code>)> {
        let trials = trials(&plan(script));
        assert_eq!(trials.len(), 12);
        let troubled = trials.into_iter().filter(|trial| trial.verdict != Verdict::Same);
        troubled.map(|trial| (trial.variation, trial.verdict, trial.cause.map(|cause| cause.code()))).collect()
    }

    #[test]
    fn the_datasheets_start_works_everywhere() {
        let body = "cmd 0x40\ndata 1 2 3 4 5 6 7 8\ncmd 0x80\nprint \"7w[\" 0\npace poll\ncmd 0xC0\nprint \"ok\"";
        assert_eq!(troubles(&started(body)), []);
        assert_eq!(troubles(&started_4_bit(body)), []);
    }

    #[test]
    fn a_delay_made_for_250_khz_fails_on_the_slow_oscillator_alone() {
        let script = started("pace manual\ncmd 1\nwait 1.64ms\npace auto\nprint \"Hello\"");
        assert_eq!(
            troubles(&script),
            [(Variation::Oscillator(FOSC_SLOW), Verdict::Differs, Some(Code::WriteWhileBusy))]
        );
    }

    #[test]
    fn a_short_pulse_is_a_risk_on_the_slower_controllers() {
        let script = started("pins RS=1 DB=0x41\nwait 200ns\npins E=1\nwait 300ns\npins E=0");
        let risky =
            [Controller::Hd44780u3v, Controller::Hd44780, Controller::Ks0066, Controller::Lc7985, Controller::Msm6222];
        assert_eq!(
            troubles(&script),
            risky.map(|chip| (Variation::Controller(chip), Verdict::AtRisk, Some(Code::EPulseWidth)))
        );
    }

    #[test]
    fn a_short_four_bit_start_needs_a_good_reset_and_no_restart() {
        let failing: Vec<_> = troubles("bus 4\nwait 50ms\nnibble 2\ncmd 0x28 0x0C 0x01 0x06\nprint \"Hi\"");
        let conditions: Vec<_> = failing.iter().map(|&(variation, verdict, _)| (variation, verdict)).collect();
        assert_eq!(
            conditions,
            [(Variation::FailedReset, Verdict::Differs), (Variation::HostRestart, Verdict::Differs)]
        );
    }
}
