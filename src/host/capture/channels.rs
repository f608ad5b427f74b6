//! Which channel is which pin: by its name, or by the user's choice.

use super::recording::Sample;
use crate::backpack::PinMap;
use crate::chip::{Pin, Pins};
use crate::i18n::{Message, msg};
use crate::text::shortened;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Pin(Pin),
    Scl,
    Sda,
    Supply,
}

impl Signal {
    pub fn all() -> impl Iterator<Item = Self> {
        Pin::all().map(Self::Pin).chain([Self::Scl, Self::Sda, Self::Supply])
    }

    fn index(self) -> usize {
        match self {
            Self::Pin(pin) => pin.index(),
            Self::Scl => 11,
            Self::Sda => 12,
            Self::Supply => 13,
        }
    }

    pub fn label(self) -> &'static str {
        if let Self::Pin(pin) = self { pin.label() } else { ["SCL", "SDA", "VDD"][self.index() - 11] }
    }

    fn named(word: &str) -> Option<Self> {
        let word = word.to_ascii_uppercase().replace("DATA", "D").replace("ENABLE", "E");
        Pin::parse(&word).map(Self::Pin).or_else(|| Self::all().find(|signal| signal.label() == word))
    }
}

/// The signal that a channel's name speaks of, and how doubtful that is: `LCD_E` is surer than `MOTOR_EN`.
pub fn role_of(name: &str) -> Option<(Signal, usize)> {
    let upper = name.to_ascii_uppercase();
    let spaced = upper.replace("LCD", " ").replace("HD44780", " ").replace("I2C", " ");
    let words: Vec<&str> =
        spaced.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let doubt = |used| if upper.contains("LCD") { 0 } else { 1 + words.len() - used };
    let pairs = words.windows(2).map(|pair| (pair.concat(), 2));
    let found = pairs
        .chain(words.iter().rev().map(|&word| (word.to_owned(), 1)))
        .filter_map(|(word, used)| Some((Signal::named(&word)?, doubt(used))));
    found.min_by_key(|(signal, _)| matches!(signal, Signal::Pin(Pin::Db(_))))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Channels {
    /// By [`Signal::index`].
    of: [Option<u8>; 14],
    /// The backpack's own map, where the user has said.
    pub map: Option<PinMap>,
}

impl Channels {
    pub fn get(&self, signal: Signal) -> Option<u8> {
        self.of[signal.index()]
    }

    /// A channel serves one signal, so any other that had it loses it.
    #[must_use]
    pub fn with(mut self, signal: Signal, channel: Option<u8>) -> Self {
        self.of.iter_mut().filter(|other| **other == channel).for_each(|other| *other = None);
        self.of[signal.index()] = channel;
        self
    }

    /// Four lines are DB4-7, and eight DB0-7.
    #[must_use]
    pub fn with_data(mut self, lines: &[u8]) -> Self {
        self.of[..8].fill(None);
        (0..8)
            .rev()
            .zip(lines.iter().rev())
            .fold(self, |all, (line, &channel)| all.with(Signal::Pin(Pin::Db(line)), Some(channel)))
    }

    pub fn pin(&self, pin: Pin) -> Option<u8> {
        self.get(Signal::Pin(pin))
    }

    pub fn has_data(&self) -> bool {
        (4..8).all(|line| self.pin(Pin::Db(line)).is_some())
    }

    pub fn is_parallel(&self) -> bool {
        self.pin(Pin::E).is_some() && self.pin(Pin::Rs).is_some() && self.has_data()
    }

    pub fn is_i2c(&self) -> bool {
        !self.is_parallel() && self.get(Signal::Scl).is_some() && self.get(Signal::Sda).is_some()
    }

    /// The levels on the wires. A missing R/W is grounded.
    pub fn wires(&self, sample: &Sample) -> Pins {
        Pin::all().fold(Pins::LOW, |pins, pin| {
            let driven = self.pin(pin).filter(|channel| sample.floating >> channel & 1 == 0);
            pins.with(
                pin,
                driven.map(|channel| sample.levels >> channel & 1 == 1).or((pin == Pin::Rw).then_some(false)),
            )
        })
    }

    /// Applies a choice such as `RS=CH0,RW=none,DB4-7=2-5,map=other`. A channel is a name, or a number from 0.
    pub fn chosen(mut self, text: &str, names: &[String]) -> Result<Self, Message> {
        for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let bad = || msg!("capture.bad-choice", found = shortened(item), names = names.join("`, `"));
            let (left, right) =
                item.split_once('=').map(|(left, right)| (left.trim(), right.trim())).ok_or_else(bad)?;
            if left.eq_ignore_ascii_case("map") {
                self.map = Some(
                    PinMap::NAMES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(right)).ok_or_else(bad)?.1,
                );
                continue;
            }
            let group = Pin::parse_group(left).map(|pins| pins.into_iter().map(Signal::Pin).collect());
            let signals: Vec<Signal> = group.or_else(|| Some(vec![Signal::named(left)?])).ok_or_else(bad)?;
            let channel = |word: &str| {
                let named = names.iter().position(|name| name.to_lowercase() == word.to_lowercase());
                named
                    .or(word.trim_start_matches('#').parse().ok())
                    .filter(|&index| index < names.len())
                    .map(|index| index as u8)
            };
            let channels: Vec<Option<u8>> = match (
                channel(right),
                right.split_once('-').and_then(|(first, last)| channel(first).zip(channel(last))),
            ) {
                _ if right.eq_ignore_ascii_case("none") => vec![None; signals.len()],
                (Some(one), _) => vec![Some(one)],
                (_, Some((first, last))) if first <= last => (first..=last).map(Some).collect(),
                (_, range) => range.map_or(Vec::new(), |(first, last)| (last..=first).rev().map(Some).collect()),
            };
            if channels.len() != signals.len() {
                return Err(bad());
            }
            self = signals.into_iter().zip(channels).fold(self, |all, (signal, channel)| all.with(signal, channel));
        }
        Ok(self)
    }

    /// A choice that gives exactly these channels.
    pub fn text(&self) -> String {
        let item = |signal: Signal| {
            format!("{}={}", signal.label(), self.get(signal).map_or("none".into(), |channel| format!("#{channel}")))
        };
        Signal::all()
            .map(item)
            .chain(self.map.map(|map| format!("map={}", PinMap::NAMES[map as usize].0)))
            .collect::<Vec<_>>()
            .join(",")
    }
}
