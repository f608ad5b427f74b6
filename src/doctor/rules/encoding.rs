//! Accented letters sent in a computer's encoding and not in the ROM's.

use super::{Ending, Rule};
use crate::bench::Observation;
use crate::chip::{Outcome, Ram, Rom, State, Strobe};
use crate::doctor::Fault;
use crate::doctor::log::{Log, Moment};

/// No word has more bytes of accents in a row; a longer run is the ROM's own upper half.
const LONGEST_RUN: usize = 12;

/// Looks at each run of codes from 0x80 up, with the ASCII on either side of it.
#[derive(Clone, Default)]
pub struct Encoding {
    before: u8,
    run: Vec<u8>,
    start: Option<Moment>,
}

impl Encoding {
    fn judge(&self, after: u8, rom: Rom, log: &mut Log) {
        let Some(place) = self.start else { return };
        if self.run.len() > LONGEST_RUN {
            return;
        }
        let western = |c: char| matches!(c, '\u{a0}'..='\u{17f}' | '\u{370}'..='\u{4ff}' | '\u{2010}'..='\u{266f}');
        let as_utf8 = std::str::from_utf8(&self.run).ok().filter(|text| text.chars().all(western));
        // A short word in katakana is often good UTF-8 too, but not for a letter that turns up by itself.
        let is_in_word = self.before.is_ascii_alphanumeric() || after.is_ascii_alphanumeric();
        let may_be_kana =
            rom == Rom::A00 && self.run.len() <= 4 && self.run.iter().all(|code| (0xA1..0xE0).contains(code));
        let as_utf8 =
            as_utf8.filter(|text| !may_be_kana || is_in_word || text.chars().all(|c| "ñáéíóúüäö°º¿¡µΩ±²".contains(c)));
        if let Some(meant) = as_utf8.and_then(|text| text.chars().next()) {
            log.note(Fault::WrongEncoding { meant, utf8: true }, place);
        } else if let ([byte], Rom::A00) = (&self.run[..], rom) {
            // These codes are kana or rare symbols in A00, which do not stand inside Latin words.
            let meant = char::from(*byte);
            let fits = match meant {
                'ñ' | 'Ñ' | 'é' | 'í' | 'ó' | 'ú' | 'ç' | 'ü' => self.before.is_ascii_alphabetic(),
                '°' | 'º' => self.before.is_ascii_digit() || matches!(after, b'C' | b'F'),
                '¿' | '¡' => after.is_ascii_alphabetic(),
                _ => false,
            };
            if fits {
                log.note(Fault::WrongEncoding { meant, utf8: false }, place);
            }
        }
    }

    fn end_run(&mut self, after: u8, rom: Rom, log: &mut Log) {
        self.judge(after, rom, log);
        self.run.clear();
        self.before = after;
        self.start = None;
    }
}

impl Rule for Encoding {
    fn strobe(&mut self, strobe: &Strobe, state: &State, seen: &Observation, log: &mut Log) {
        let rom = seen.module.spec.rom;
        // In the tall font 0xF1 is the letter q.
        let is_tall_letter = strobe.byte == 0xF1 && state.function.duty() == 11;
        match strobe.outcome {
            Outcome::Wrote(cell) if cell.ram == Ram::Ddram && strobe.byte >= 0x80 && !is_tall_letter => {
                self.start.get_or_insert(seen.into());
                self.run.truncate(LONGEST_RUN);
                self.run.push(strobe.byte);
            }
            Outcome::Wrote(cell) if cell.ram == Ram::Ddram => self.end_run(strobe.byte, rom, log),
            Outcome::Executed(_) => self.end_run(0, rom, log),
            _ => {}
        }
    }

    fn conclude(&self, ending: &Ending, log: &mut Log) {
        self.judge(0, ending.screen.module.spec.rom, log);
    }
}
