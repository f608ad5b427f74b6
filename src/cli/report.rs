//! The result of `run`, for people and for programs.

use serde_json::{Value, json};

use super::say;
use crate::bench::Run;
use crate::chip::Pin;
use crate::doctor::margins::{Trial, Variation};
use crate::doctor::{Doctor, Finding};
use crate::host::capture::{Capture, Signal};
use crate::i18n::{Lang, Message, msg};
use crate::mcu::Board;
use crate::text::from_serial;
use crate::words;

const FORMAT: u32 = 1;

pub struct RunReport<'a> {
    pub run: &'a Run<Doctor>,
    pub capture: Option<&'a Capture>,
    pub assumed: &'a [Message],
    pub findings: &'a [Finding],
    pub trials: Option<&'a [Trial]>,
    pub lang: Lang,
}

/// Its `name`, `cpu`, `clock` and `wiring` are as the options of those names take them.
fn board(board: &Board) -> Value {
    let pins: Value = Pin::all().map(|pin| (pin.label(), board.far_end(pin))).collect();
    json!({
        "name": board.ready_name(),
        "cpu": board.part.name,
        "clock": board.clock.to_string().replace('\u{a0}', ""),
        "wiring": board.wiring(),
        "pins": pins,
    })
}

impl RunReport<'_> {
    /// The glass in a frame, which is dashed while the backlight is off.
    fn picture(&self) -> Vec<String> {
        let bench = &self.run.bench;
        let (across, down) = if self.is_lit() { ("─", "│") } else { ("╌", "╎") };
        let edge = across.repeat(bench.module().geometry.columns.into());
        let mut lines = vec![format!("┌{edge}┐")];
        lines.extend(bench.screen().picture().iter().map(|row| format!("{down}{row}{down}")));
        lines.push(format!("└{edge}┘"));
        if bench.socket().chip.is_none() {
            lines.push(say(&msg!("module.dark"), self.lang));
        } else if !self.is_lit() {
            lines.push(say(&msg!("cli.unlit"), self.lang));
        }
        lines
    }

    fn is_lit(&self) -> bool {
        self.run.bench.socket().chip.is_some() && self.run.bench.socket().backlight
    }

    pub fn text(&self) -> String {
        let (bench, say) = (&self.run.bench, |message: Message| say(&message, self.lang));
        let mut lines = self.picture();
        if !self.run.host.readings.is_empty() {
            let bytes: Vec<String> =
                self.run.host.readings.iter().map(|reading| format!("{:02X}", reading.byte)).collect();
            lines.push(say(msg!("cli.reads", bytes = bytes.join(" "))));
        }
        lines.extend(self.assumed.iter().cloned().map(say));
        if self.findings.is_empty() {
            lines.push(say(msg!("cli.no-findings")));
        }
        for finding in self.findings {
            let severity = say(words::finding::severity(finding.severity()));
            let repeats = if finding.count > 1 {
                format!(", {}", say(msg!("doctor.times", n = finding.count)))
            } else {
                String::new()
            };
            lines.push(format!("{severity} [{}{repeats}] {}", finding.code().id(), self.message(finding)));
            if let Some(rows) = &finding.meant {
                lines.push(format!("  {} │{}│", say(words::finding::meant(finding)), rows.join("│")));
            }
            for code in finding.consequences.iter().map(Finding::code) {
                lines.push(format!(
                    "  {}",
                    say(msg!("cli.led-to", title = words::finding::title(code), code = code.id()))
                ));
            }
        }
        if let Some(trials) = self.trials {
            lines.push(format!("\n{}", say(msg!("margins.title"))));
            let has_traffic = bench.observers.has_seen_a_pulse();
            if !has_traffic {
                lines.push(format!("  {}", say(msg!("findings.nothing-yet"))));
            }
            for trial in trials.iter().filter(|_| has_traffic) {
                let (variation, verdict) =
                    (say(words::margins::variation(trial.variation)), say(words::margins::verdict(trial.verdict)));
                lines.push(format!("  {variation:<33}{verdict:<11}│{}│", trial.rows.join("│")));
                lines.extend(words::margins::cause(trial, bench.module()).map(|cause| format!("    {}", say(cause))));
            }
        }
        lines.join("\n") + "\n"
    }

    pub fn json(&self) -> String {
        let screen = self.run.bench.screen();
        let mut report = json!({
            "format": FORMAT,
            "rows": screen.rows(),
            "picture": screen.picture(),
            "blocks": screen.shows_blocks(),
            "powered": screen.state.is_some(),
            "lit": self.is_lit(),
            "codes": screen.codes(),
            "display_on": screen.state.is_some_and(|state| state.display.on),
            "ac": screen.state.map_or(0, |state| state.counter.address),
            "cgram": screen.state.map_or([0; 64], |state| state.cgram)[..],
            "time_ns": self.run.bench.now(),
            "reads": self.run.host.readings.iter().map(|reading| reading.byte).collect::<Vec<_>>(),
            "findings": self.findings.iter().map(|finding| self.finding(finding)).collect::<Vec<_>>(),
        });
        report["backlight"] = self.run.bench.socket().backlight.into();
        if let Some(Capture { recording, channels, .. }) = self.capture {
            let named =
                |signal: Signal| Some((signal.label(), recording.names[usize::from(channels.get(signal)?)].as_str()));
            report["channels"] = Signal::all().filter_map(named).collect();
        }
        if self.capture.is_some() || self.run.machine.is_some() {
            report["assumed"] = self.assumed.iter().map(|note| say(note, self.lang)).collect();
        }
        if let Some(machine) = &self.run.machine {
            report["board"] = board(&machine.program.board);
            report["cycles"] = machine.processor.cycles().into();
            if let Some(sent) = machine.processor.transmitted() {
                report["serial"] = from_serial(&sent).into();
            }
        }
        if let Some(trials) = self.trials {
            report["margins"] = trials.iter().map(|trial| self.trial(trial)).collect();
        }
        report.to_string() + "\n"
    }

    fn message(&self, finding: &Finding) -> String {
        say(&words::finding::full(finding, self.run.bench.module(), self.run.included_file(finding.origin)), self.lang)
    }

    fn finding(&self, finding: &Finding) -> Value {
        json!({
            "code": finding.code().id(),
            "severity": finding.severity().id(),
            "time_ns": finding.at,
            "line": finding.origin.line(),
            "file": self.run.included_file(finding.origin),
            "count": finding.count,
            "pins": finding.pins().into_iter().map(Pin::label).collect::<Vec<_>>(),
            "meant": finding.meant,
            "message": self.message(finding),
            "consequences": finding.consequences.iter().map(|finding| self.finding(finding)).collect::<Vec<_>>(),
        })
    }

    fn trial(&self, trial: &Trial) -> Value {
        let variation = match trial.variation {
            Variation::Oscillator(fosc) => format!("fosc {}", fosc.to_string().replace('\u{a0}', "")),
            Variation::Controller(controller) => format!("chip {}", controller.id()),
            Variation::FailedReset => "failed-reset".into(),
            Variation::HostRestart => "host-restart".into(),
        };
        json!({
            "condition": variation,
            "verdict": trial.verdict.id(),
            "rows": trial.rows,
            "code": trial.cause.as_ref().map(|cause| cause.code().id()),
            "message": words::margins::cause(trial, self.run.bench.module()).map(|cause| say(&cause, self.lang)),
        })
    }
}
