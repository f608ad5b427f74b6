//! What a plan asks of a board, or why no board could run it.

use super::circuit::{Circuit, is_low_line};
use super::{Place, live_statements, scripts};
use crate::backpack::PinMap;
use crate::bench::Plan;
use crate::chip::{BusWidth, Pin};
use crate::host::script::{Pace, Statement};
use crate::host::{Link, Wiring};
use crate::i18n::{Message, msg};

/// Something that a script chooses as it goes. The program has a variable for it only if it `varies`.
pub struct Choice<T> {
    now: T,
    /// The values that the traffic may meet, in order.
    used: Vec<T>,
}

impl<T: Copy + PartialEq> Choice<T> {
    fn new(now: T) -> Self {
        Self { now, used: Vec::new() }
    }

    /// In a loop, the traffic above a choice meets it the next time round.
    fn set(&mut self, value: T, is_in_loop: bool) {
        self.now = value;
        if is_in_loop {
            self.mark_used();
        }
    }

    fn mark_used(&mut self) {
        if !self.takes(self.now) {
            self.used.push(self.now);
        }
    }

    pub fn takes(&self, value: T) -> bool {
        self.used.contains(&value)
    }

    pub fn varies(&self) -> bool {
        self.used.len() > 1
    }

    pub fn first(&self) -> T {
        self.used.first().copied().unwrap_or(self.now)
    }
}

pub struct Needs {
    pub circuit: Circuit,
    pub bus: Choice<BusWidth>,
    pub pace: Choice<Pace>,
    /// What the driver takes the backpack's address and map to be.
    pub address: Choice<u8>,
    pub map: Choice<PinMap>,
    /// It has `pins` statements.
    pub moves_pins: bool,
}

impl Needs {
    pub fn of(plan: &Plan) -> Result<Self, Message> {
        if plan.capture.is_some() || plan.program.is_some() {
            return Err(msg!("takeaway.other-host"));
        }
        let mut survey = Survey::new();
        for (role, script) in scripts(plan) {
            for (line, statement) in live_statements(script) {
                survey.take(statement, Place { role, line })?;
            }
        }
        survey.finish()
    }
}

/// A walk through the statements, once each.
struct Survey {
    needs: Needs,
    depth: usize,
    wiring: Wiring,
    /// For each pin, the last `wire` that named it.
    wired_at: [Option<Place>; 11],
    /// The wiring at the first traffic, which a board has to keep.
    built: Option<Wiring>,
    raises_rw: bool,
    /// The first statement that may read in a later turn of its loop, with R/W tied to ground.
    grounded_in_loop: Option<Place>,
}

impl Survey {
    fn new() -> Self {
        let needs = Needs {
            circuit: Circuit::Direct(Wiring::default()),
            bus: Choice::new(BusWidth::Eight),
            pace: Choice::new(Pace::Auto),
            address: Choice::new(0),
            map: Choice::new(PinMap::Usual),
            moves_pins: false,
        };
        let (wiring, wired_at) = Default::default();
        Self { needs, depth: 0, wiring, wired_at, built: None, raises_rw: false, grounded_in_loop: None }
    }

    fn take(&mut self, statement: &Statement, place: Place) -> Result<(), Message> {
        let (needs, is_in_loop) = (&mut self.needs, self.depth > 0);
        let refuse = |cause| Err(place.refuse(cause));
        let has_backpack = needs.circuit.is_backpack();
        match *statement {
            Statement::Power(false) => return refuse(msg!("takeaway.no-power")),
            Statement::Bridge(_) => return refuse(msg!("takeaway.bridged")),
            Statement::Board(_) | Statement::Store(..) => return refuse(msg!("takeaway.no-pc")),
            Statement::Driver(..) if !has_backpack => return refuse(msg!("script.no-backpack", name = "driver")),
            Statement::Backlight(_) if !has_backpack => return refuse(msg!("script.no-backpack", name = "backlight")),
            Statement::I2c(_) if !has_backpack => return refuse(msg!("script.no-backpack", name = "i2c")),
            Statement::Backpack(..) if self.built.is_some() || is_in_loop => return refuse(msg!("takeaway.rewired")),
            Statement::Wire(_) if is_in_loop => return refuse(msg!("takeaway.rewired")),
            Statement::Power(true) | Statement::Wait(_) => {}
            Statement::Repeat { .. } => self.depth += 1,
            Statement::End => {
                self.depth -= 1;
                // The loop's traffic comes again, under the pace that stands at its end.
                if let Some(place) = self.grounded_in_loop.filter(|_| needs.pace.now == Pace::Poll) {
                    return Err(place.refuse(msg!("takeaway.reads-grounded")));
                }
                self.grounded_in_loop = self.grounded_in_loop.filter(|_| self.depth > 0);
            }
            Statement::Bus(width) => needs.bus.set(width, is_in_loop),
            Statement::Pace(pace) => needs.pace.set(pace, is_in_loop),
            Statement::Wire(ref links) => {
                for &(pin, link) in links {
                    self.wiring.connect(pin, link);
                    self.wired_at[pin.index()] = Some(place);
                }
            }
            Statement::Backpack(address, map) => {
                needs.circuit = Circuit::Backpack(address, map);
                (needs.address.now, needs.map.now, needs.bus.now) = (address, map, BusWidth::Four);
            }
            Statement::Driver(address, map) => {
                needs.address.set(address, is_in_loop);
                needs.map.set(map.unwrap_or(needs.map.now), is_in_loop);
            }
            Statement::Write(..) | Statement::Nibble(..) | Statement::Read(..) => {
                needs.pace.mark_used();
                let reads = needs.pace.now == Pace::Poll || matches!(statement, Statement::Read(..));
                if is_in_loop && !has_backpack && self.wiring.link(Pin::Rw) == Link::Ground {
                    self.grounded_in_loop.get_or_insert(place);
                }
                self.traffic(reads, place)?;
            }
            Statement::Poll => self.traffic(true, place)?,
            Statement::Pins(ref changes) => {
                needs.moves_pins = true;
                self.traffic(changes.iter().any(|&(pin, level)| pin == Pin::Rw && level != Some(false)), place)?;
            }
            Statement::Sample | Statement::Backlight(_) | Statement::I2c(_) => self.traffic(false, place)?,
        }
        Ok(())
    }

    fn traffic(&mut self, raises_rw: bool, place: Place) -> Result<(), Message> {
        self.needs.bus.mark_used();
        self.needs.address.mark_used();
        self.needs.map.mark_used();
        self.raises_rw |= raises_rw;
        // R/W that is tied to ground is no different from R/W that the program keeps low.
        let is_grounded = self.wiring.link(Pin::Rw) == Link::Ground;
        let link = |wiring: &Wiring, pin| match wiring.link(pin) {
            Link::Ground if pin == Pin::Rw => Link::Host(pin),
            link => link,
        };
        let built = self.built.get_or_insert_with(|| self.wiring.clone());
        // A backpack is soldered on, and `wire` does not reach it.
        if self.needs.circuit.is_backpack() {
            return Ok(());
        }
        for pin in Pin::all() {
            let (now, wired_at) = (link(&self.wiring, pin), self.wired_at[pin.index()].unwrap_or(place));
            let ends = Pin::all().filter(|&other| link(&self.wiring, other) == Link::Host(pin)).count();
            let is_missing = !matches!(now, Link::Host(_)) || ends == 0;
            if ends > 1 || is_missing && !is_low_line(pin) {
                return Err(wired_at.refuse(msg!("takeaway.broken-wire", pin = pin.label())));
            } else if now != link(built, pin) {
                return Err(wired_at.refuse(msg!("takeaway.rewired")));
            }
        }
        if raises_rw && is_grounded { Err(place.refuse(msg!("takeaway.reads-grounded"))) } else { Ok(()) }
    }

    /// Leaves out the wires that the traffic does not need.
    fn finish(self) -> Result<Needs, Message> {
        let (mut needs, mut wiring) = (self.needs, self.built.ok_or(msg!("takeaway.nothing"))?);
        if needs.circuit.is_backpack() {
            return Ok(needs);
        }
        if matches!(wiring.link(Pin::Rw), Link::Ground | Link::Host(Pin::Rw)) {
            let reads = self.raises_rw || needs.pace.takes(Pace::Poll);
            wiring.connect(Pin::Rw, if reads { Link::Host(Pin::Rw) } else { Link::Ground });
        }
        for pin in (0..4).map(Pin::Db).filter(|_| !needs.bus.takes(BusWidth::Eight)) {
            if matches!(wiring.link(pin), Link::Host(signal) if is_low_line(signal)) {
                wiring.connect(pin, Link::Open);
            }
        }
        needs.circuit = Circuit::Direct(wiring);
        Ok(needs)
    }
}
