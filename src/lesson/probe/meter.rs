//! A multimeter on the module's sixteen pins, and what it reads.

use std::fmt;

use crate::bench::Trace;
use crate::chip::{BusWidth, Pin, Pins, Supply};
use crate::host::{Link, Wiring};
use crate::lesson::{Attempt, MODULE_PINS};
use crate::panel::{Legibility, Module, Vo};

/// One of the module's pins, in the order of its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    Vss,
    Vdd,
    Vo,
    Signal(Pin),
    Anode,
    Cathode,
}

impl Contact {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let signals = Pin::all().map(Self::Signal);
        [Self::Vss, Self::Vdd, Self::Vo].into_iter().chain(signals).chain([Self::Anode, Self::Cathode])
    }

    /// Only capitals are read, so that the id of a question's option is never taken for a pin.
    pub fn parse(name: &str) -> Option<Self> {
        Self::all().find(|contact| contact.name() == name)
    }

    /// Its place in the header, from 0.
    pub fn index(self) -> usize {
        Self::all().take_while(|&contact| contact != self).count()
    }

    /// As files write it.
    pub fn name(self) -> &'static str {
        MODULE_PINS[self.index()]
    }

    /// As the module has it printed.
    pub fn label(self) -> &'static str {
        match self {
            Self::Vo => "Vo",
            Self::Signal(pin) => pin.label(),
            _ => self.name(),
        }
    }
}

/// How the meter and the host are set while a pin is touched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Volts, while the host runs its script.
    Running,
    /// Volts, while the host holds this output high, if any, and all the others low.
    Holding(Option<Pin>),
    /// Continuity to one of the host's outputs, to its ground or to its supply.
    Continuity(Link),
}

impl Test {
    /// The voltage tests for a host with these outputs.
    pub fn of_voltage(outputs: impl Iterator<Item = Pin>) -> impl Iterator<Item = Self> {
        [Self::Running, Self::Holding(None)].into_iter().chain(outputs.map(|pin| Self::Holding(Some(pin))))
    }

    pub fn of_continuity(outputs: impl Iterator<Item = Pin>) -> impl Iterator<Item = Self> {
        outputs.map(Link::Host).chain([Link::Ground, Link::Supply]).map(Self::Continuity)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Self::of_voltage(Pin::all()).chain(Self::of_continuity(Pin::all()))
    }
}

/// Written as `VO`, `RW/low`, `DB7/high=DB4` or `RW/to=GND`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Measurement {
    pub contact: Contact,
    pub test: Test,
}

impl Measurement {
    pub fn parse(text: &str) -> Option<Self> {
        let (pin, how) = text.split_once('/').map_or((text, None), |(pin, how)| (pin, Some(how)));
        let test = match how.map(|how| how.split_once('=').ok_or(how)) {
            None => Test::Running,
            Some(Err("low")) => Test::Holding(None),
            Some(Ok(("high", output))) => Test::Holding(Some(Pin::parse(output)?)),
            Some(Ok(("to", "GND"))) => Test::Continuity(Link::Ground),
            Some(Ok(("to", "VCC"))) => Test::Continuity(Link::Supply),
            Some(Ok(("to", output))) => Test::Continuity(Link::Host(Pin::parse(output)?)),
            Some(_) => return None,
        };
        Some(Self { contact: Contact::parse(pin)?, test })
    }

    /// A signal's voltage under a running script may be the script's doing, and so says nothing sure of its wire.
    pub fn is_conclusive(self) -> bool {
        !matches!((self.contact, self.test), (Contact::Signal(_), Test::Running))
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (how, far_end) = match self.test {
            Test::Running => ("", ""),
            Test::Holding(None) => ("/low", ""),
            Test::Holding(Some(output)) => ("/high=", Contact::Signal(output).name()),
            Test::Continuity(Link::Host(output)) => ("/to=", Contact::Signal(output).name()),
            Test::Continuity(Link::Supply) => ("/to=", "VCC"),
            Test::Continuity(_) => ("/to=", "GND"),
        };
        write!(formatter, "{}{how}{far_end}", self.contact.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Millivolts(i32),
    /// It goes between 0 and so many millivolts.
    Moving(i32),
    Continuity(bool),
}

/// What there is to measure at the end of a run.
#[derive(Clone)]
pub struct Circuit<'a> {
    module: Module,
    trace: &'a Trace,
    wiring: Wiring,
    bus: BusWidth,
    is_powered: bool,
    /// The millivolts on the module's VDD.
    vdd: i32,
}

impl<'a> Circuit<'a> {
    pub fn of(attempt: &'a Attempt) -> Self {
        let (module, bench, host) = (*attempt.module(), &attempt.run.bench, &attempt.run.host);
        let is_powered = bench.socket().chip.is_some();
        let vdd = if is_powered { module.supply_millivolts() } else { 0 };
        Self { module, trace: bench.trace(), wiring: host.wiring.clone(), bus: host.bus, is_powered, vdd }
    }

    /// This circuit as it should be. R/W at ground, and ties of data lines that the bus does not use, are usually
    /// meant, so they stay unless they are among the `faulty`.
    pub fn mended(&self, faulty: &[Contact]) -> Self {
        let mut mended = Self { wiring: Wiring::default(), ..self.clone() };
        for pin in Pin::all().filter(|&pin| !faulty.contains(&Contact::Signal(pin))) {
            match self.wiring.link(pin) {
                Link::Ground if pin == Pin::Rw => mended.wiring.connect(pin, Link::Ground),
                tie @ (Link::Ground | Link::Supply) if !self.has_output(pin) => mended.wiring.connect(pin, tie),
                _ => {}
            }
        }
        let on_own_supply = Module { supply: Supply { millivolts: None, ..self.module.supply }, ..self.module };
        mended.vdd = self.module.supply_millivolts();
        match [self.module, on_own_supply].map(|module| module.legibility() == Legibility::Good) {
            [true, _] => {}
            [false, true] => mended.vdd = on_own_supply.supply_millivolts(),
            [false, false] => mended.module.vo = self.module.best_vo(),
        }
        mended
    }

    pub fn outputs(&self) -> impl Iterator<Item = Pin> {
        Pin::all().filter(|&pin| self.has_output(pin))
    }

    fn has_output(&self, pin: Pin) -> bool {
        !matches!(pin, Pin::Db(line) if self.bus.lines() >> line & 1 == 0)
    }

    /// Where a signal's own wire leads.
    pub fn link(&self, pin: Pin) -> Link {
        match self.wiring.link(pin) {
            Link::Host(output) if !self.has_output(output) => Link::Open,
            link => link,
        }
    }

    /// The millivolts of the host's supply, and so of an output that is high.
    pub fn supply(&self) -> i32 {
        self.module.supply_millivolts()
    }

    pub fn read(&self, Measurement { contact, test }: Measurement) -> Reading {
        match (contact, test) {
            (_, Test::Continuity(far_end)) => Reading::Continuity(self.reaches(contact, far_end)),
            (Contact::Vss | Contact::Cathode, _) => Reading::Millivolts(0),
            (Contact::Vdd, _) => Reading::Millivolts(self.vdd),
            (Contact::Anode, _) => Reading::Millivolts(self.supply()),
            // The module's bias resistors lift an open Vo to VDD.
            (Contact::Vo, _) => {
                Reading::Millivolts(if let Vo::Millivolts(vo) = self.module.vo { vo } else { self.vdd })
            }
            (Contact::Signal(pin), Test::Running) => self.while_running(pin),
            (Contact::Signal(pin), Test::Holding(high)) => {
                let host = high.map_or(Pins::LOW, |output| Pins::LOW.with(output, Some(true)));
                let pins = self.wiring.to_module(host.with_data(host.data(), self.bus.lines()));
                self.level(pins.drive(pin).unwrap_or(self.is_powered && pins.level(pin)))
            }
        }
    }

    fn level(&self, is_high: bool) -> Reading {
        Reading::Millivolts(if is_high { self.supply() } else { 0 })
    }

    fn while_running(&self, pin: Pin) -> Reading {
        let (trace, mut seen) = (self.trace, [false; 2]);
        // A set-up lays its wires in no time, and what the pins were before that was never there to be measured.
        let lasts = |&index: &usize| index + 1 == trace.len() || trace.edge(index + 1).at > trace.edge(index).at;
        for edge in (0..trace.len()).filter(lasts).map(|index| trace.edge(index)) {
            let is_high = edge.pins.drive(pin).unwrap_or(edge.powered && edge.wire_levels() & pin.mask() != 0);
            seen[usize::from(is_high)] = true;
        }
        if seen == [true; 2] { Reading::Moving(self.supply()) } else { self.level(seen[1]) }
    }

    fn reaches(&self, contact: Contact, far_end: Link) -> bool {
        match contact {
            Contact::Vss | Contact::Cathode => far_end == Link::Ground,
            Contact::Vdd => far_end == Link::Supply && self.vdd > 0,
            Contact::Anode => far_end == Link::Supply,
            Contact::Vo => match far_end {
                Link::Ground => self.module.vo == Vo::Millivolts(0),
                Link::Supply => self.module.vo == Vo::Millivolts(self.supply()),
                _ => false,
            },
            Contact::Signal(pin) => self.wiring.joined(pin).into_iter().any(|pin| self.link(pin) == far_end),
        }
    }
}
