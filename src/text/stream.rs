//! Lines from a file that is too large to hold, in any of the encodings that [`super::read`] takes.

use super::{Units, decode};
use crate::i18n::{Message, msg};

const LONGEST_LINE: usize = 1 << 20;

#[derive(Default)]
pub struct LineStream {
    units: Option<Units>,
    /// Bytes that do not yet make a whole unit.
    held: Vec<u8>,
    /// The line so far, in UTF-8 or a code page.
    line: Vec<u8>,
    lines_ended: u32,
    after_return: bool,
}

/// An error, and the line that it is on.
type Refusal = (u32, Message);

impl LineStream {
    /// Calls `take` with each line that `piece` completes, unless it is empty.
    pub fn feed(&mut self, piece: &[u8], mut take: impl FnMut(&str) -> Result<(), Message>) -> Result<(), Refusal> {
        self.held.extend(piece);
        if self.units.is_none() && self.held.len() < 4 {
            return Ok(());
        }
        let units = *self.units.get_or_insert_with(|| Units::of(&self.held));
        let mut bytes = std::mem::take(&mut self.held);
        if units.width > 1 {
            self.held = bytes.split_off(bytes.len() - bytes.len() % units.width);
            let characters = bytes.chunks(units.width).map(|unit| char::from_u32(units.value(unit)).unwrap_or('?'));
            bytes = characters.collect::<String>().into_bytes();
        }
        for part in bytes.split_inclusive(|byte| matches!(byte, b'\r' | b'\n')) {
            let (&last, text) = part.split_last().unwrap_or((&0, &[]));
            let is_second_half = std::mem::replace(&mut self.after_return, last == b'\r') && part == b"\n";
            if matches!(last, b'\r' | b'\n') && !is_second_half {
                self.line.extend(text);
                self.end_line(&mut take)?;
            } else if !is_second_half {
                self.line.extend(part);
            }
            if self.line.len() > LONGEST_LINE {
                let too_long = msg!("file.long-line", limit = LONGEST_LINE >> 20);
                return Err((
                    self.lines_ended + 1,
                    if self.line.contains(&0) { msg!("file.not-text") } else { too_long },
                ));
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, mut take: impl FnMut(&str) -> Result<(), Message>) -> Result<(), Refusal> {
        if self.units.is_none() {
            self.line.append(&mut self.held);
        }
        self.end_line(&mut take)
    }

    fn end_line(&mut self, take: &mut impl FnMut(&str) -> Result<(), Message>) -> Result<(), Refusal> {
        self.lines_ended = self.lines_ended.saturating_add(1);
        let is_plain = self.line.iter().all(|&byte| (b' '..0x80).contains(&byte) || byte == b'\t');
        let taken = match std::str::from_utf8(&self.line).ok().filter(|_| is_plain) {
            Some("") => Ok(()),
            Some(text) => take(text),
            None => decode(&self.line).map_err(|_| msg!("file.not-text")).and_then(|line| take(&line.text)),
        };
        self.line.clear();
        taken.map_err(|cause| (self.lines_ended, cause))
    }
}
