//! A processor's pins, and how users write them.

use super::Part;
use crate::i18n::{Message, msg};
use crate::text::shortened;

/// A pin of one of the processor's ports, A to E.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PortPin {
    pub port: u8,
    pub bit: u8,
}

impl PortPin {
    /// Whether this pin's bit is set in one byte for each port.
    pub fn is_in(self, ports: [u8; 5]) -> bool {
        ports[usize::from(self.port)] >> self.bit & 1 == 1
    }

    pub fn port_letter(self) -> char {
        char::from(b'A' + self.port)
    }
}

impl Part {
    /// As its board lists them.
    pub fn listed_pins(self) -> Vec<PortPin> {
        let labels = self.family.pin_labels;
        if labels.is_empty() { self.pins().collect() } else { labels.iter().map(|&(_, pin)| pin).collect() }
    }

    /// In the order of their ports and bits.
    pub fn pins(self) -> impl Iterator<Item = PortPin> {
        let all = (0..5).flat_map(|port| (0..8).map(move |bit| PortPin { port, bit }));
        all.filter(move |pin| pin.is_in(self.ports))
    }

    pub fn pin_name(self, pin: PortPin) -> String {
        match self.family.pin_labels.iter().find(|&&(_, other)| other == pin) {
            Some(&(label, _)) => label.into(),
            None => format!("{}{}{}", self.family.pin_prefix, pin.port_letter(), pin.bit),
        }
    }

    /// Reads a label such as `12`, `D12` or `A4`, or a range such as `5-2` or `A0-3`.
    fn labelled_pins(self, text: &str) -> Option<Vec<PortPin>> {
        let labels = self.family.pin_labels;
        let number = |label: &str| {
            let digits =
                || label.strip_prefix('D').unwrap_or(label).parse().ok().filter(|&number| number < labels.len());
            labels.iter().position(|&(known, _)| known == label).or_else(digits)
        };
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        let letters = first.trim_end_matches(|last: char| last.is_ascii_digit());
        let (from, to) = (number(first)?, number(&[letters, last].concat()).or_else(|| number(last))?);
        let numbers: Vec<usize> = if from <= to { (from..=to).collect() } else { (to..=from).rev().collect() };
        Some(numbers.into_iter().map(|number| labels[number].1).collect())
    }

    /// Reads labels, `RB4`, a range such as `RB4-7`, or a whole port such as `PORTB`. The pins keep the order written.
    pub(super) fn parse_pins(self, text: &str) -> Result<Vec<PortPin>, Message> {
        let capitals = text.trim().to_ascii_uppercase();
        let pins = self.labelled_pins(&capitals).or_else(|| written_pins(&capitals));
        let own = pins.filter(|pins| pins.iter().all(|pin| pin.is_in(self.ports)));
        own.ok_or(msg!("board.no-such-pin", cpu = self.name, pin = shortened(text.trim())))
    }
}

fn written_pins(text: &str) -> Option<Vec<PortPin>> {
    let (first, last) = text.split_once('-').unwrap_or((text, ""));
    let first = first.strip_prefix("PORT").or(first.strip_prefix(['R', 'P'])).unwrap_or(first).replace('.', "");
    let final_digit = |text: &str| text.chars().last()?.to_digit(8).map(|digit| digit as u8);
    let (letter, from, to) = match *first.as_bytes() {
        [letter] => (letter, 0, 7),
        [letter, _] => (letter, final_digit(&first)?, final_digit(if last.is_empty() { &first } else { last })?),
        _ => return None,
    };
    let port = letter.checked_sub(b'A').filter(|&port| port < 5)?;
    let bits: Vec<u8> = if from <= to { (from..=to).collect() } else { (to..=from).rev().collect() };
    Some(bits.into_iter().map(|bit| PortPin { port, bit }).collect())
}
