//! A board as a user describes it, in a lesson, in the page or in the command's options.

use serde::{Deserialize, Serialize};

use super::board::through_backpack;
use super::family::ReadyBoard;
use super::{Board, FAMILIES, Family, Input, Lead, Leads, Part, PortPin};
use crate::backpack::{Backpack, PinMap};
use crate::chip::Pin;
use crate::i18n::{Message, msg};
use crate::text::{serial_bytes, shortened};
use crate::time::{Hertz, Nanos, parse_quantity};

const CLOCKS: std::ops::RangeInclusive<Hertz> = Hertz::kilo(20)..=Hertz::kilo(48_000);

/// What is left empty comes from the ready-made board.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BoardChoice {
    pub name: String,
    pub cpu: String,
    pub clock: String,
    pub wiring: String,
    /// The pins that have a push-button to ground, and a pull-up.
    pub buttons: String,
    /// What free pins are held at, as in `RB0=1,RA0=2.5V`, and when that changes, as in `RB0=0@1s`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub inputs: String,
    /// What is typed at the serial terminal in every run.
    pub serial: String,
}

fn ready_boards() -> impl Iterator<Item = &'static ReadyBoard> {
    FAMILIES.iter().flat_map(|family| family.boards)
}

pub(super) fn given(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

fn expected(what: Message, found: &str) -> Message {
    msg!("script.expected", what = what, found = shortened(found))
}

fn one_of<'a>(names: impl Iterator<Item = &'a str>) -> Message {
    msg!("expected.one-of", choices = names.collect::<Vec<_>>().join("`, `"))
}

impl BoardChoice {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ready_boards().map(|board| board.name)
    }

    /// What a ready-made board is called in the page.
    pub fn title(name: &str) -> Option<Message> {
        ready_boards().find(|board| board.name == name).map(|board| msg!(board.title))
    }

    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Whether the user has said how the module is wired, by itself or by choosing a board.
    pub fn has_wiring(&self) -> bool {
        let comes_wired = self.ready_board().map_or(true, |ready| ready.is_some_and(|ready| ready.has_module));
        comes_wired || given(&self.wiring).is_some()
    }

    /// The board, processor and clock alone.
    #[must_use]
    pub fn without_pins(&self) -> Self {
        Self { name: self.name.clone(), cpu: self.cpu.clone(), clock: self.clock.clone(), ..Self::default() }
    }

    /// The family of the chosen processor or board, if there is one.
    pub fn family(&self) -> Option<&'static Family> {
        let part = given(&self.cpu).or(self.ready_board().ok()?.map(|board| board.part))?;
        Part::find(part).map(|part| part.family)
    }

    fn ready_board(&self) -> Result<Option<&'static ReadyBoard>, Message> {
        let Some(name) = given(&self.name) else { return Ok(None) };
        let board = ready_boards().find(|board| board.name.eq_ignore_ascii_case(name));
        board.map(Some).ok_or_else(|| expected(one_of(Self::names()), &self.name))
    }

    /// With no board and no processor chosen, the processor is the one that the program names.
    pub fn resolve(&self, named_by_program: Option<Part>) -> Result<Board, Message> {
        let chosen_board = self.ready_board()?;
        let find = |name| Part::find(name).ok_or_else(|| expected(one_of(Part::all().map(|part| part.name)), name));
        let part = match (given(&self.cpu).or(chosen_board.map(|board| board.part)), named_by_program) {
            (Some(name), _) => find(name)?,
            (None, Some(part)) => part,
            (None, None) => find(FAMILIES[0].boards[0].part)?,
        };
        let ready = chosen_board.unwrap_or(&part.family.boards[0]);
        let clock = Hertz::parse(given(&self.clock).unwrap_or(ready.clock)).filter(|clock| CLOCKS.contains(clock));
        let range = || msg!("expected.clock", low = *CLOCKS.start(), high = *CLOCKS.end());
        let bare = Board::bare(ready, part, clock.ok_or_else(|| expected(range(), &self.clock))?);
        let (from_the_start, changes): (Vec<_>, Vec<_>) =
            inputs(&self.inputs, part)?.into_iter().partition(|&(time, ..)| time == Nanos::ZERO);
        let board = Board {
            leads: self.leads(ready, part)?,
            buttons: items(&self.buttons).map(|item| part.parse_pins(item)).collect::<Result<Vec<_>, _>>()?.concat(),
            inputs: from_the_start.into_iter().map(|(_, pin, input)| (pin, input)).collect(),
            changes,
            serial: serial_bytes(&self.serial),
            has_chosen_part: given(&self.cpu).is_some() || chosen_board.is_some(),
            has_chosen_clock: given(&self.clock).is_some(),
            ..bare
        };
        if !part.has_serial_port && !board.serial.is_empty() {
            return Err(msg!("board.no-serial", cpu = part.name));
        }
        // A wiring that is still to be found may leave free the pins that the usual one takes.
        if self.has_wiring() {
            board.check_pins()?;
        }
        Ok(board)
    }

    /// A wiring with RS, E and the data replaces the board's; anything less changes only what it names.
    fn leads(&self, ready: &ReadyBoard, part: Part) -> Result<Leads, Message> {
        if self.wiring.to_ascii_lowercase().contains("backpack") {
            return backpack(&self.wiring, part);
        }
        let changes = connections(&self.wiring, part)?;
        let is_whole = [Pin::Rs, Pin::E, Pin::Db(7)].iter().all(|needed| changes.iter().any(|(pin, _)| pin == needed));
        let base = if is_whole { vec![(Pin::Rw, Lead::Ground)] } else { connections(ready.wiring, part)? };
        let mut leads = [Lead::Open; 11];
        base.into_iter().chain(changes).for_each(|(pin, lead)| leads[pin.index()] = lead);
        Ok(leads)
    }
}

impl Board {
    /// With nothing on its pins.
    fn bare(ready: &ReadyBoard, part: Part, clock: Hertz) -> Self {
        Self {
            name: ready.name,
            part,
            clock,
            leads: [Lead::Open; 11],
            buttons: Vec::new(),
            inputs: Vec::new(),
            changes: Vec::new(),
            serial: Vec::new(),
            has_chosen_part: true,
            has_chosen_clock: false,
            is_probed: false,
        }
    }

    /// A ready-made board as it comes. Scripts get theirs so, which keeps `resolve` out of the first download.
    pub(super) fn ready(name: &str) -> Option<Self> {
        let choice = BoardChoice::named(name);
        let ready = choice.ready_board().ok()??;
        let part = Part::find(ready.part)?;
        Some(Self { leads: choice.leads(ready, part).ok()?, ..Self::bare(ready, part, Hertz::parse(ready.clock)?) })
    }
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ';', ' ']).filter(|item| !item.is_empty())
}

fn without_spaces_round_signs(list: &str) -> String {
    list.split('=').map(str::trim).collect::<Vec<_>>().join("=")
}

/// In the order of their times.
fn inputs(list: &str, part: Part) -> Result<Vec<(Nanos, PortPin, Input)>, Message> {
    let list = without_spaces_round_signs(list).to_ascii_lowercase().replace(" mv", "mv").replace(" v", "v");
    // A comma before digits is a decimal mark, unless those are a pin's number.
    let is_decimal_mark = |at: usize| {
        let after_digits = list[at + 1..].trim_start_matches(|next: char| next.is_ascii_digit());
        after_digits.len() < list[at + 1..].len() && !after_digits.starts_with(['=', '-'])
    };
    let list: String =
        list.char_indices().map(|(at, c)| if c == ',' && is_decimal_mark(at) { '.' } else { c }).collect();
    let mut inputs = Vec::new();
    for item in items(&list) {
        let bad = || expected(msg!("expected.input"), item);
        let (pins, value) = item.split_once('=').ok_or_else(bad)?;
        let (value, time) = value.split_once('@').unwrap_or((value, "0s"));
        let time = Nanos::parse(time).ok_or_else(bad)?;
        let input = match value {
            "0" | "low" | "gnd" => Input::Level(false),
            "1" | "high" | "vcc" | "vdd" => Input::Level(true),
            _ => {
                let millivolts = parse_quantity(value, &[("v", 3), ("mv", 0)]).and_then(|value| value.try_into().ok());
                Input::Millivolts(millivolts.filter(|&value| value <= Input::SUPPLY_MILLIVOLTS).ok_or_else(bad)?)
            }
        };
        for pin in part.parse_pins(pins)? {
            if matches!(input, Input::Millivolts(_)) && !pin.is_in(part.analogue_pins) {
                return Err(msg!("board.not-analogue", pin = part.pin_name(pin), cpu = part.name));
            }
            inputs.push((time, pin, input));
        }
    }
    inputs.sort_by_key(|&(time, ..)| time);
    Ok(inputs)
}

/// Reads `backpack=0x27`, which `map=other` may follow.
fn backpack(wiring: &str, part: Part) -> Result<Leads, Message> {
    part.i2c_pins.ok_or(msg!("board.no-i2c", cpu = part.name))?;
    let (tight, mut address, mut map) = (without_spaces_round_signs(wiring).to_ascii_lowercase(), 0x27, PinMap::Usual);
    for item in items(&tight) {
        let (key, value) = item.split_once('=').unwrap_or(("map", item));
        let number = value.strip_prefix("0x").map_or(value.parse(), |digits| u8::from_str_radix(digits, 16)).ok();
        match (key, number, PinMap::NAMES.iter().find(|&&(name, _)| name == value)) {
            ("backpack", Some(number), _) if Backpack::is_address(number) => address = number,
            ("map", _, Some(&(_, named))) => map = named,
            _ if item == "backpack" => {}
            _ => return Err(expected(msg!("board.a-backpack"), item)),
        }
    }
    Ok(through_backpack(address, map))
}

fn connections(wiring: &str, part: Part) -> Result<Vec<(Pin, Lead)>, Message> {
    let tight = without_spaces_round_signs(wiring);
    let mut connections = Vec::new();
    for item in items(&tight) {
        let bad = || expected(msg!("expected.connection"), item);
        let (left, right) = item.split_once('=').ok_or_else(bad)?;
        let mut pins = Pin::parse_group(left).ok_or_else(bad)?;
        if left.split_once('-').is_some_and(|(first, _)| Pin::parse(first) != pins.first().copied()) {
            pins.reverse();
        }
        let leads: Vec<Lead> = match right.to_ascii_lowercase().as_str() {
            "0" | "1" if !part.family.pin_labels.is_empty() => {
                part.parse_pins(right)?.into_iter().map(Lead::Port).collect()
            }
            "gnd" | "ground" | "vss" | "0" => vec![Lead::Ground; pins.len()],
            "vcc" | "vdd" | "1" => vec![Lead::Supply; pins.len()],
            "open" | "nc" => vec![Lead::Open; pins.len()],
            _ => part.parse_pins(right)?.into_iter().map(Lead::Port).collect(),
        };
        if leads.len() != pins.len() {
            return Err(bad());
        }
        connections.extend(pins.into_iter().zip(leads));
    }
    Ok(connections)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::i18n::Lang;

    fn wired(wiring: &str) -> Result<Board, String> {
        BoardChoice { wiring: wiring.into(), ..BoardChoice::default() }
            .resolve(None)
            .map_err(|error| error.plain(Lang::En))
    }

    #[test]
    fn a_ready_made_board_is_the_same_however_it_is_asked_for() {
        for name in BoardChoice::names() {
            assert_eq!(Board::ready(name), Some(BoardChoice::named(name).resolve(None).unwrap()));
        }
    }

    #[test]
    fn a_wiring_can_be_written_pin_by_pin_or_in_ranges() {
        let basic = BoardChoice::named("PIC-Basic").resolve(None).unwrap().leads;
        for wiring in ["RS=RB4,E=RB5,DB4=RA0,DB5=RA1,DB6=RA2,DB7=RA3", "rs = rb4; en=PORTB.5 D7-4=RA3-0 r/w=gnd"] {
            assert_eq!(wired(wiring).unwrap().leads, basic, "{wiring}");
        }
    }

    #[test]
    fn inputs_take_levels_and_voltages_on_free_pins() {
        let held = |inputs: &str| {
            let choice = BoardChoice { cpu: "16F877A".into(), inputs: inputs.into(), ..BoardChoice::default() };
            let millivolts =
                |board: Board| board.inputs.iter().map(|(_, input)| input.millivolts()).collect::<Vec<_>>();
            choice.resolve(None).map(millivolts).map_err(|error| error.plain(Lang::En))
        };
        assert_eq!(held("RB0=1,RA3=2.5V; re0 = 1,25 V, RC0-1=low RA5=300mV"), Ok(vec![5_000, 2_500, 1_250, 0, 0, 300]));
        for (inputs, reason) in [("RB0=2V", "not analogue"), ("RA3=6V", "ra3=6v"), ("RB0", "rb0"), ("RF4=1", "no pin")]
        {
            assert!(held(inputs).unwrap_err().contains(reason), "{inputs}");
        }
    }

    #[test]
    fn a_partial_wiring_changes_only_what_it_names() {
        let board = wired("E=RA3").unwrap();
        assert_eq!([board.lead(Pin::E), board.lead(Pin::Rw)], [3, 1].map(|bit| Lead::Port(PortPin { port: 0, bit })));
    }

    #[test]
    fn a_wiring_that_cannot_be_built_says_why() {
        for (wiring, reason) in [
            ("E=RC0", "16F84A has no pin RC0"),
            ("E=RA0", "RA0 is used twice"),
            ("DB4-7=RB0", "DB4-7=RB0"),
            ("E", "found E"),
            ("E=é", "no pin"),
        ] {
            assert!(wired(wiring).unwrap_err().contains(reason), "{wiring}");
        }
    }
}
