//! One code amid text that was meant as an instruction, or as a number.

use super::{Ending, Rule};
use crate::bench::Observation;
use crate::chip::{Outcome, Ram, Rom, State, Strobe};
use crate::doctor::log::{Log, Moment};
use crate::doctor::{Code, Fault, Finding};
use crate::time::Nanos;

/// Looks at each code that stands alone among ASCII. ROM A02 has a character for all of them, so there it says nothing.
#[derive(Clone, Default)]
pub struct StrayCode {
    /// The last code written, if no instruction has followed it.
    last: Option<u8>,
    /// That code, if it is odd and came after text or an instruction.
    suspect: Option<(u8, Moment)>,
    has_text: bool,
    /// The first stray address of a row, and how many characters have run on from it while `is_running_on`.
    row_change: Option<(u8, Moment, u8)>,
    is_running_on: bool,
}

fn is_text(code: u8) -> bool {
    (0x20..0x7E).contains(&code)
}

/// These have no dots in A00.
fn is_blank(code: u8) -> bool {
    matches!(code, 0x10..0x20 | 0x80..0xA0)
}

impl StrayCode {
    fn judge(&self, next: Option<u8>, log: &mut Log) {
        let Some((code, moment)) = self.suspect.filter(|_| next.is_none_or(is_text)) else { return };
        let leads_a_word = next.is_some_and(|next| next.is_ascii_alphanumeric());
        // The others set an address in the second line, and are katakana too.
        if is_blank(code) && (self.has_text || next.is_some()) || leads_a_word {
            log.note(Fault::StrayCode { code, is_likely: leads_a_word && matches!(code, 0x80 | 0x94) }, moment);
        }
    }
}

impl Rule for StrayCode {
    fn strobe(&mut self, strobe: &Strobe, _: &State, seen: &Observation, log: &mut Log) {
        let code = match strobe.outcome {
            Outcome::Wrote(cell) if cell.ram == Ram::Ddram && seen.module.spec.rom == Rom::A00 => Some(strobe.byte),
            Outcome::Executed(_) => None,
            _ => return,
        };
        self.judge(code, log);
        if let (Some((stray @ (0x80 | 0x94 | 0xC0 | 0xD4), moment)), None) = (self.suspect, self.row_change) {
            (self.row_change, self.is_running_on) = (Some((stray, moment, 0)), true);
        }
        self.is_running_on &= code.is_some_and(is_text);
        if let Some((.., length)) = &mut self.row_change {
            *length = length.saturating_add(self.is_running_on.into());
        }
        let is_odd =
            |&code: &u8| (is_blank(code) || matches!(code, 0xC0..=0xD0 | 0xD4)) && self.last.is_none_or(is_text);
        self.suspect = code.filter(is_odd).map(|code| (code, seen.into()));
        self.last = code;
        self.has_text |= code.is_some_and(|code| code.is_ascii_alphanumeric());
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        self.judge(None, log);
        // Text that runs off the panel after it would have fitted in the next row.
        let fits = |&(.., length): &(u8, Moment, u8)| (1..=ending.screen.module.geometry.columns).contains(&length);
        let Some((code, moment, length)) = self.row_change.filter(fits) else { return };
        let is_lost = |finding: &Finding| {
            finding.code() == Code::OffScreen && finding.at > moment.at && finding.count <= length.into()
        };
        if log.has(Code::StrayByte) && log.findings().any(is_lost) {
            log.retract(&[Code::StrayByte], Nanos::ZERO);
            log.note(Fault::StrayCode { code, is_likely: true }, moment).explains(&[Code::OffScreen]);
        }
    }
}
