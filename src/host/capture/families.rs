//! Which of the channels with a pin's name belong together. A simulator dumps a design's inner signals too.

use super::channels::{Channels, Signal, role_of};
use super::{Recording, traffic};
use crate::chip::Pin;

/// A channel whose name speaks of a signal.
#[derive(Clone)]
struct Named {
    channel: u8,
    signal: Signal,
    doubt: usize,
    is_still: bool,
    scope: usize,
    /// The vector that it is a bit of.
    vector: Option<String>,
    /// Its name in lower case, less the digits.
    stem: String,
    /// The first of several words, such as `disp` in `disp_rs`.
    prefix: Option<String>,
}

impl Named {
    fn all(recording: &Recording) -> Vec<Self> {
        let active = recording.active();
        let named = |(channel, name): (u8, &String)| {
            let ((signal, doubt), source, name) = (role_of(name)?, recording.source(channel), name.to_lowercase());
            Some(Self {
                channel,
                signal,
                doubt,
                is_still: active >> channel & 1 == 0,
                scope: source.scope,
                vector: source.vector,
                stem: name.replace(|character: char| character.is_ascii_digit(), ""),
                prefix: name.split_once(['_', '.', ' ']).map(|(first, _)| first.into()),
            })
        };
        (0..).zip(&recording.names).filter_map(named).collect()
    }

    fn is_data(&self) -> bool {
        matches!(self.signal, Signal::Pin(Pin::Db(_)))
    }

    fn says_lcd(&self) -> bool {
        self.doubt == 0
    }

    /// How far it is from E: first by name, then by scope.
    fn distance(&self, enable: Option<&Self>) -> (bool, bool, bool) {
        let is_kin = self.prefix.is_some() && enable.is_some_and(|enable| enable.prefix == self.prefix);
        (!is_kin && !self.says_lcd(), !is_kin, enable.is_some_and(|enable| enable.scope != self.scope))
    }
}

/// Splits `lines` into those with the same key, in order.
fn grouped<'a, K: PartialEq>(lines: &[&'a Named], key: impl Fn(&'a Named) -> K) -> Vec<Vec<&'a Named>> {
    let mut groups: Vec<Vec<&Named>> = Vec::new();
    for &line in lines {
        match groups.iter_mut().find(|group| key(group[0]) == key(line)) {
            Some(group) => group.push(line),
            None => groups.push(vec![line]),
        }
    }
    groups
}

/// The sets of data lines that could each be a bus: every vector, and the single lines of every scope.
fn families(named: &[Named]) -> Vec<Vec<&Named>> {
    let lines: Vec<&Named> = named.iter().filter(|named| named.is_data()).collect();
    let mut families = Vec::new();
    for group in grouped(&lines, |line| (line.scope, &line.vector)) {
        // Single lines stay together, unless their names show two buses.
        let is_mixed =
            grouped(&group, |line| line.signal).len() < group.len() || grouped(&group, Named::says_lcd).len() > 1;
        let mut parts = grouped(&group, |line| (&line.stem, line.prefix.as_ref().filter(|_| line.says_lcd())));
        parts.retain(|part| part.len() >= 4);
        families.extend(if is_mixed && !parts.is_empty() { parts } else { vec![group] });
    }
    families
}

/// `controls` with the lines of `family` as its bus, if they make one.
fn with_bus(controls: Channels, family: &[&Named]) -> Option<Channels> {
    let best = |line| {
        let rivals = family.iter().filter(|named| named.signal == Signal::Pin(Pin::Db(line)));
        rivals.min_by_key(|named| (named.doubt, named.is_still))
    };
    let found: Vec<&&Named> = (0..8).filter_map(best).collect();
    let lines: Vec<u8> = found.iter().map(|named| named.channel).collect();
    let moving: Vec<u8> = found.iter().filter(|named| !named.is_still).map(|named| named.channel).collect();
    let bus = match lines.len() {
        8 if moving == lines[..4] => &moving[..],
        4 | 8 => &lines,
        5.. if moving.len() == 4 => &moving,
        5.. if (4..8).all(|line| best(line).is_some()) => &lines[lines.len() - 4..],
        _ => return None,
    };
    Some(controls.with_data(bus))
}

/// The channels as their names give them.
pub fn by_name(recording: &Recording) -> Channels {
    let named = Named::all(recording);
    let all = |signal: Signal| named.iter().filter(move |named| named.signal == signal);
    let lacks_select = |enable: &Named| all(Signal::Pin(Pin::Rs)).all(|select| select.scope != enable.scope);
    let enable = all(Signal::Pin(Pin::E))
        .min_by_key(|enable| (!enable.says_lcd(), lacks_select(enable), enable.doubt, enable.is_still));
    let mut controls = Channels::default().with(Signal::Pin(Pin::E), enable.map(|enable| enable.channel));
    for signal in [Signal::Pin(Pin::Rs), Signal::Pin(Pin::Rw), Signal::Scl, Signal::Sda, Signal::Supply] {
        // A module can do without R/W, so one from elsewhere in the design is something else's.
        let is_foreign = |named: &Named| signal == Signal::Pin(Pin::Rw) && named.distance(enable) == (true, true, true);
        let rivals = all(signal).filter(|named| !is_foreign(named));
        let best = rivals.min_by_key(|named| (named.distance(enable), named.doubt, named.is_still));
        controls = controls.with(signal, best.map(|named| named.channel));
    }
    // An analyser's own names are D0 to D7 too, and then they say nothing.
    if controls.pin(Pin::E).is_none() && controls.pin(Pin::Rs).is_none() {
        return controls;
    }
    let families = families(&named);
    let buses = families.iter().filter_map(|family| Some((family, with_bus(controls, family)?)));
    let best = buses.min_by_key(|(family, channels)| {
        let (by_name, by_prefix, by_scope) = family[0].distance(enable);
        let is_still = family.iter().all(|line| line.is_still);
        (by_name, by_prefix, is_still, by_scope, -traffic::likelihood(recording, channels), family[0].doubt)
    });
    best.map_or(controls, |(_, channels)| channels)
}

/// Whether `channels` leave out any that could, by its name, have served in place of one of them.
pub fn has_rivals(recording: &Recording, channels: &Channels) -> bool {
    let named = Named::all(recording);
    // As a search inside the loops below, this keeps the optimiser of a release build busy for over ten minutes.
    let used: Vec<_> = Signal::all().filter_map(|signal| channels.get(signal)).collect();
    let is_used = |named: &Named| used.contains(&named.channel);
    let is_control = |named: &&Named| matches!(named.signal, Signal::Pin(_)) && !named.is_data();
    named.iter().filter(is_control).any(|named| !is_used(named))
        || families(&named).iter().any(|family| family.len() >= 4 && !family.iter().any(|line| is_used(line)))
}
