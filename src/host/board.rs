//! A processor, its clock, and how its pins are wired to the module.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::asm::pic::Device;
use crate::chip::{Pin, Pins};
use crate::i18n::{Message, msg};
use crate::text::{serial_bytes, shortened};
use crate::time::{Hertz, Nanos};

/// The ready-made boards: name, processor, clock and wiring.
const PRESETS: [(&str, &str, &str, &str); 8] = [
    ("pic16f84a", "16F84A", "4MHz", "RS=RA0,RW=RA1,E=RA2,DB4-7=RB4-7"),
    ("pic16f876", "16F876", "4MHz", "RS=RA0,RW=RA1,E=RA2,DB4-7=RB4-7"),
    ("pic-basic", "16F84", "4MHz", "RS=RB4,RW=GND,E=RB5,DB4-7=RA0-3"),
    ("upic-trainer", "16F84", "4MHz", "RS=RA0,RW=RA1,E=RA2,DB0-7=RB0-7"),
    ("ct6811-a", "68HC11", "2MHz", "E=PC0,RS=PC1,RW=PC2,DB4-7=PC4-7"),
    ("ct6811-b", "68HC11", "2MHz", "E=PB0,RS=PB1,RW=PB2,DB0-7=PC0-7"),
    ("ct6811-c", "68HC11", "2MHz", "E=PC0,RS=PC1,RW=GND,DB4-7=PC4-7"),
    ("ct6811-d", "68HC11", "2MHz", "E=PB0,RS=PB1,RW=GND,DB0-7=PC0-7"),
];
const CLOCKS: std::ops::RangeInclusive<Hertz> = Hertz::kilo(20)..=Hertz::kilo(48_000);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    Pic(Device),
    Hc11,
}

impl Cpu {
    pub fn all() -> impl Iterator<Item = Self> {
        Device::ALL.into_iter().map(Self::Pic).chain([Self::Hc11])
    }

    pub fn parse(name: &str) -> Option<Self> {
        Device::parse(name).map(Self::Pic).or(name.to_uppercase().contains("HC11").then_some(Self::Hc11))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Pic(device) => device.name,
            Self::Hc11 => "68HC11",
        }
    }

    pub fn ports(self) -> [u8; 5] {
        match self {
            Self::Pic(device) => device.ports,
            Self::Hc11 => [0xFF, 0xFF, 0xFF, 0x3C, 0xFF],
        }
    }

    /// What stands before a port's letter in a pin's name.
    fn prefix(self) -> char {
        match self {
            Self::Pic(_) => 'R',
            Self::Hc11 => 'P',
        }
    }

    pub fn pin_name(self, pin: PortPin) -> String {
        format!("{}{pin}", self.prefix())
    }

    /// Reads `RB4`, a range such as `RB4-7`, or a whole port such as `PORTB`. The pins keep the order written.
    fn pins(self, text: &str) -> Result<Vec<PortPin>, Message> {
        let upper = text.trim().to_uppercase();
        let short =
            |name: &str| name.strip_prefix("PORT").or(name.strip_prefix(['R', 'P'])).unwrap_or(name).replace('.', "");
        let (first, last) = upper
            .split_once('-')
            .map_or((short(&upper), String::new()), |(first, last)| (short(first), last.to_owned()));
        let digit = |text: &str| text.chars().last()?.to_digit(8).map(|digit| digit as u8);
        let pins = first.bytes().next().filter(|_| first.len() <= 2).and_then(|letter| {
            let (from, to) = if first.len() == 1 {
                (0, 7)
            } else {
                (digit(&first)?, digit(if last.is_empty() { &first } else { &last })?)
            };
            let bits: Vec<u8> = if from <= to { (from..=to).collect() } else { (to..=from).rev().collect() };
            let port = letter.checked_sub(b'A').filter(|&port| port < 5)?;
            bits.into_iter().map(|bit| Some(PortPin { port, bit }).filter(|pin| pin.is_in(self.ports()))).collect()
        });
        pins.ok_or(msg!("board.no-such-pin", cpu = self.name(), pin = shortened(text.trim())))
    }
}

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
}

impl fmt::Display for PortPin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", char::from(b'A' + self.port), self.bit)
    }
}

/// What one of the module's pins is connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    Port(PortPin),
    Ground,
    Supply,
    Open,
}

/// A board as a user describes it. What is left empty comes from the ready-made board.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BoardChoice {
    pub name: String,
    pub cpu: String,
    pub clock: String,
    pub wiring: String,
    /// The pins that have a push-button to ground, and a pull-up.
    pub buttons: String,
    /// What is typed at the serial terminal in every run.
    pub serial: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Board {
    pub name: &'static str,
    pub cpu: Cpu,
    /// A PIC's oscillator, or a 68HC11's E clock.
    pub clock: Hertz,
    /// By [`Pin::index`].
    leads: [Lead; 11],
    pub buttons: Vec<PortPin>,
    pub serial: Vec<u8>,
}

impl BoardChoice {
    pub fn names() -> impl Iterator<Item = &'static str> {
        PRESETS.into_iter().map(|(name, ..)| name)
    }

    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// With no board and no processor chosen, the processor is the one that the program names.
    pub fn resolve(&self, named_by_program: Option<Cpu>) -> Result<Board, Message> {
        let given = |text: &'_ str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let wrong = |found: &str, what: Message| msg!("script.expected", what = what, found = shortened(found));
        let one_of = |names: Vec<&str>| msg!("expected.one-of", choices = names.join("`, `"));
        let wants_hc11 = Cpu::parse(self.cpu.trim()).or(named_by_program) == Some(Cpu::Hc11);
        let preset = PRESETS.into_iter().find(|&(name, cpu, ..)| match given(&self.name) {
            Some(wanted) => name.eq_ignore_ascii_case(&wanted),
            None => wants_hc11 == (cpu == Cpu::Hc11.name()),
        });
        let (name, cpu, clock, wiring) = preset.ok_or_else(|| wrong(&self.name, one_of(Self::names().collect())))?;
        let cpu = match (given(&self.cpu), named_by_program) {
            (None, Some(cpu)) if given(&self.name).is_none() => cpu,
            (chosen, _) => Cpu::parse(chosen.as_deref().unwrap_or(cpu))
                .ok_or_else(|| wrong(&self.cpu, one_of(Cpu::all().map(Cpu::name).collect())))?,
        };
        let clock = Hertz::parse(given(&self.clock).as_deref().unwrap_or(clock)).filter(|clock| CLOCKS.contains(clock));
        let clock = clock
            .ok_or_else(|| wrong(&self.clock, msg!("expected.clock", low = *CLOCKS.start(), high = *CLOCKS.end())))?;

        // A wiring with RS, E and the data replaces the board's; anything less changes only what it names.
        let changes = connections(&self.wiring, cpu)?;
        let is_whole = [Pin::Rs, Pin::E, Pin::Db(7)].iter().all(|needed| changes.iter().any(|(pin, _)| pin == needed));
        let base = if is_whole { vec![(Pin::Rw, Lead::Ground)] } else { connections(wiring, cpu)? };
        let mut leads = [Lead::Open; 11];
        base.into_iter().chain(changes).for_each(|(pin, lead)| leads[pin.index()] = lead);

        let buttons = items(&self.buttons).map(|item| cpu.pins(item)).collect::<Result<Vec<_>, _>>()?.concat();
        let board = Board { name, cpu, clock, leads, buttons, serial: serial_bytes(&self.serial) };
        if cpu != Cpu::Hc11 && !board.serial.is_empty() {
            return Err(msg!("board.no-serial", cpu = cpu.name()));
        }
        let mut used: Vec<PortPin> =
            board.wired().map(|(_, port_pin)| port_pin).chain(board.buttons.iter().copied()).collect();
        used.sort_unstable();
        match used.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(msg!("board.used-twice", pin = cpu.pin_name(pair[0]))),
            None => Ok(board),
        }
    }
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ';', ' ']).filter(|item| !item.is_empty())
}

fn connections(wiring: &str, cpu: Cpu) -> Result<Vec<(Pin, Lead)>, Message> {
    let tight = wiring.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let mut connections = Vec::new();
    for item in items(&tight) {
        let bad = || msg!("script.expected", what = msg!("expected.connection"), found = shortened(item));
        let (left, right) = item.split_once('=').ok_or_else(bad)?;
        let mut pins = Pin::parse_group(left).ok_or_else(bad)?;
        if left.split_once('-').is_some_and(|(first, _)| Pin::parse(first) != pins.first().copied()) {
            pins.reverse();
        }
        let leads: Vec<Lead> = match right.to_lowercase().as_str() {
            "gnd" | "ground" | "vss" | "0" => vec![Lead::Ground; pins.len()],
            "vcc" | "vdd" | "1" => vec![Lead::Supply; pins.len()],
            "open" | "nc" => vec![Lead::Open; pins.len()],
            _ => cpu.pins(right)?.into_iter().map(Lead::Port).collect(),
        };
        if leads.len() != pins.len() {
            return Err(bad());
        }
        connections.extend(pins.into_iter().zip(leads));
    }
    Ok(connections)
}

impl Board {
    pub fn time_of(&self, cycles: u64) -> Nanos {
        self.clock.periods(cycles * if self.cpu == Cpu::Hc11 { 1 } else { 4 })
    }

    /// Whether that is a data line which the module can never drive.
    pub fn is_write_only(&self, pin: Pin) -> bool {
        matches!(pin, Pin::Db(_)) && self.lead(Pin::Rw) == Lead::Ground
    }

    pub fn lead(&self, pin: Pin) -> Lead {
        self.leads[pin.index()]
    }

    /// The module's pins that go to the processor.
    pub fn wired(&self) -> impl Iterator<Item = (Pin, PortPin)> {
        Pin::all()
            .filter_map(|pin| if let Lead::Port(port_pin) = self.lead(pin) { Some((pin, port_pin)) } else { None })
    }

    /// The bits of `port` that go to the module.
    pub fn wired_bits(&self, port: u8) -> u8 {
        self.wired().filter(|(_, pin)| pin.port == port).fold(0, |bits, (_, pin)| bits | 1 << pin.bit)
    }

    /// What the module gets when the ports drive their `driven` pins with `levels`.
    pub fn to_module(&self, driven: [u8; 5], levels: [u8; 5]) -> Pins {
        Pin::all().fold(Pins::LOW, |pins, pin| {
            let level = match self.lead(pin) {
                Lead::Port(port_pin) => port_pin.is_in(driven).then_some(port_pin.is_in(levels)),
                Lead::Ground => Some(false),
                Lead::Supply => Some(true),
                Lead::Open => None,
            };
            pins.with(pin, level)
        })
    }

    /// The levels on a port's `inputs`. A pin with nothing on it takes its bit of `floating`.
    /// `bus` is asked only if one of them is a data line.
    pub fn inputs(&self, port: u8, inputs: u8, floating: u8, pressed: &[PortPin], bus: impl FnOnce() -> u8) -> u8 {
        let is_input = |pin: &PortPin| pin.port == port && inputs >> pin.bit & 1 == 1;
        let data = if self.wired().any(|(pin, port_pin)| matches!(pin, Pin::Db(_)) && is_input(&port_pin)) {
            bus()
        } else {
            0
        };
        let from_module = self.wired().map(|(pin, port_pin)| {
            (port_pin, if let Pin::Db(line) = pin { data >> line & 1 == 1 } else { pin != Pin::E })
        });
        let from_buttons = self.buttons.iter().map(|&button| (button, !pressed.contains(&button)));
        let set = |levels: u8, (pin, high): (PortPin, bool)| levels & !(1 << pin.bit) | u8::from(high) << pin.bit;
        from_module.chain(from_buttons).filter(|(pin, _)| is_input(pin)).fold(floating, set) & inputs
    }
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
    fn a_wiring_can_be_written_pin_by_pin_or_in_ranges() {
        let basic = BoardChoice::named("PIC-Basic").resolve(None).unwrap().leads;
        for wiring in ["RS=RB4,E=RB5,DB4=RA0,DB5=RA1,DB6=RA2,DB7=RA3", "rs = rb4; en=PORTB.5 D7-4=RA3-0 r/w=gnd"] {
            assert_eq!(wired(wiring).unwrap().leads, basic, "{wiring}");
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
