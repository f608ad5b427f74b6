//! Where a host and a module meet, and what passes between them is recorded.

mod cycle;
mod navigate;
mod plan;
mod sampling;
mod socket;
mod trace;
pub mod vcd;

pub use cycle::{Cycle, CycleEdge};
pub use plan::{HostState, Machine, Plan, Role, Run};
pub use sampling::sampled;
pub use socket::Socket;
pub use trace::{Edge, Stretch, Trace, Transfer};

use crate::chip::{Event, Function, Hd44780, Pin, Pins, Supply};
use crate::connector::SourceLine;
use crate::connector::{Connector, Expansion, HostFault, I2cByte, I2cRole};
use crate::panel::{Module, Screen};
use crate::time::{Hertz, Nanos};

/// What caused a change on the pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// What a lesson does before the student's turn.
    Setup,
    /// A line of the student's script, or of one of their program's files.
    Source(SourceLine),
    /// A program with no source, or none of the student's own.
    Image,
    Hand,
    /// The glyph studio or the edge editor.
    Instrument,
}

impl Origin {
    pub fn place(self) -> Option<SourceLine> {
        if let Self::Source(place) = self { Some(place) } else { None }
    }

    pub fn line(self) -> Option<u32> {
        self.place().map(|place| place.line)
    }
}

/// Something that happened on the bench.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Happening<'a> {
    Chip(Event),
    PowerOn(Supply),
    PowerOff,
    /// A capture begins. What a chip that was already `running` holds is unknown.
    Joined {
        running: bool,
    },
    HostFault(&'a HostFault),
    /// What the host is now waiting for in vain, if anything.
    Waiting(Option<&'a HostFault>),
    /// The host's clock from now on. Its delays may have been counted for the `usual` one.
    FastClock {
        clock: Hertz,
        usual: Hertz,
    },
    /// The host has polled since then, and gave up.
    Hung {
        since: Nanos,
    },
}

/// A happening, with the bench as it is just afterwards.
pub struct Observation<'a> {
    pub what: Happening<'a>,
    pub at: Nanos,
    pub origin: Origin,
    pub module: &'a Module,
    pub socket: &'a Socket,
    /// By how much the true time between two edges may be longer than it seems.
    pub resolution: Nanos,
    /// The host has read the bus since E last rose.
    pub host_looked: bool,
    pub is_in_library: bool,
}

impl Observation<'_> {
    pub fn screen(&self) -> Screen<'_> {
        self.socket.screen(self.module)
    }
}

/// Takes happenings as they come, so that nothing depends on how much of the trace is kept.
pub trait Observer {
    fn observe(&mut self, seen: &Observation);
}

impl Observer for () {
    fn observe(&mut self, _: &Observation) {}
}

#[derive(Clone)]
pub struct Bench<O> {
    /// One observer, or a group of them that acts as one.
    pub observers: O,
    /// Who set the module's Vo.
    pub vo_origin: Origin,
    module: Module,
    socket: Socket,
    trace: Trace,
    now: Nanos,
    resolution: Nanos,
    host_looked: bool,
    is_in_library: bool,
    role: Role,
    origin: Origin,
    /// Reused between edges to save allocating.
    events: Vec<Event>,
}

impl<O: Observer> Bench<O> {
    /// A module whose supply comes good at time 0. The trace keeps up to `trace_bytes`.
    pub fn new(module: Module, observers: O, trace_bytes: usize) -> Self {
        let mut bench = Self::resume(module, Socket::default(), Nanos::ZERO, observers, trace_bytes);
        bench.power(true);
        bench
    }

    /// A module that an earlier run left in `socket`, at a time no earlier than that run's last.
    pub fn resume(module: Module, socket: Socket, now: Nanos, observers: O, trace_bytes: usize) -> Self {
        let trace = Trace::new(module, &socket, trace_bytes);
        let mut bench = Self {
            observers,
            vo_origin: Origin::Setup,
            module,
            socket,
            trace,
            now,
            resolution: Nanos::ZERO,
            host_looked: false,
            is_in_library: false,
            role: Role::Setup,
            origin: Origin::Setup,
            events: Vec::new(),
        };
        bench.trace.record(now, &bench.socket, Origin::Setup, None);
        bench
    }

    fn tell(&mut self, what: Happening) {
        let (at, origin) = (self.now, self.origin);
        self.trace.note(what, origin, at);
        self.observers.observe(&Observation {
            what,
            at,
            origin,
            module: &self.module,
            socket: &self.socket,
            resolution: self.resolution,
            host_looked: self.host_looked,
            is_in_library: self.is_in_library,
        });
    }

    fn tell_events(&mut self) {
        for index in 0..self.events.len() {
            match self.events[index] {
                Event::Violation(seen)
                    if seen.measured().is_some_and(|time| time + self.resolution > seen.required) => {}
                event => self.tell(Happening::Chip(event)),
            }
        }
        self.events.clear();
    }

    fn change(&mut self, pins: Pins, powered: bool) {
        self.apply(pins, powered, self.socket.backlight, None);
        self.tell_events();
    }

    fn apply(&mut self, pins: Pins, powered: bool, backlight: bool, i2c: Option<I2cByte>) {
        // A sampled pulse that may have ended after the chip was ready gets the benefit of the doubt.
        if self.resolution > Nanos::ZERO && self.socket.pins.level(Pin::E) && !pins.level(Pin::E) {
            let ready = self.socket.chip.as_ref().and_then(|chip| chip.busy(self.now)).map(|busy| busy.until);
            self.now = ready.filter(|&ready| ready <= self.now + self.resolution).unwrap_or(self.now);
        }
        let rises = pins.level(Pin::E) && !self.socket.pins.level(Pin::E);
        self.host_looked = self.host_looked && !rises || i2c.is_some_and(|byte| byte.role == I2cRole::Read);
        self.trace.make_room(&self.socket);
        self.socket.change(&self.module, self.now, pins, powered, &mut |event| self.events.push(event));
        self.socket.backlight = backlight;
        self.trace.record(self.now, &self.socket, self.origin, i2c);
    }
}

impl<O> Bench<O> {
    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn socket(&self) -> &Socket {
        &self.socket
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    pub fn now(&self) -> Nanos {
        self.now
    }

    /// By how much the true time between two edges may be longer than it seems.
    pub fn resolution(&self) -> Nanos {
        self.resolution
    }

    /// For a replay, which has no host to say whose doing each edge is.
    pub fn attribute_to(&mut self, origin: Origin) {
        self.origin = origin;
    }

    #[must_use]
    pub fn with_resolution(self, resolution: Nanos) -> Self {
        Self { resolution, ..self }
    }

    pub fn screen(&self) -> Screen<'_> {
        self.socket.screen(&self.module)
    }
}

impl<O: Observer> Connector for Bench<O> {
    fn now(&self) -> Nanos {
        self.now
    }

    fn wait(&mut self, span: Nanos) {
        self.now += span;
    }

    fn drive(&mut self, pins: Pins) {
        if pins != self.socket.pins {
            self.change(pins, self.socket.chip.is_some());
        }
    }

    fn expand(&mut self, Expansion { byte, pins, lit, excused }: Expansion) {
        self.apply(pins, self.socket.chip.is_some(), lit, byte);
        self.events.retain(|_| !excused);
        self.tell_events();
    }

    fn join(&mut self, running: Option<Function>, pins: Pins, resolution: Nanos) {
        self.socket.pins = pins;
        self.socket.chip = Some(Hd44780::ready(self.module.spec, running, pins));
        self.resolution = resolution;
        self.trace.begin_again(&self.socket);
        self.trace.record(self.now, &self.socket, self.origin, None);
        self.tell(Happening::Joined { running: running.is_some() });
    }

    fn sample(&mut self) -> u8 {
        self.host_looked = true;
        let Some(chip) = &self.socket.chip else { return self.socket.pins.data() };
        let bus = chip.sample(self.now, &mut |event| self.events.push(event));
        self.tell_events();
        bus
    }

    fn power(&mut self, on: bool) {
        if on != self.socket.chip.is_some() {
            let supply = self.socket.supply(&self.module, self.now);
            self.change(self.socket.pins, on);
            self.tell(if on { Happening::PowerOn(supply) } else { Happening::PowerOff });
        }
    }

    fn peek(&self) -> u8 {
        self.socket.output(self.now).over(self.socket.pins.data())
    }

    fn locate(&mut self, place: Option<SourceLine>) {
        self.origin = self.role.origin(place);
    }

    fn note_library(&mut self, is_inside: bool) {
        self.is_in_library = is_inside;
    }

    fn report(&mut self, fault: &HostFault) {
        self.tell(Happening::HostFault(fault));
    }

    fn note_fast_clock(&mut self, clock: Hertz, usual: Hertz) {
        self.tell(Happening::FastClock { clock, usual });
    }

    fn note_waiting(&mut self, wait: Option<&HostFault>) {
        self.tell(Happening::Waiting(wait));
    }

    fn hang(&mut self, since: Nanos) {
        self.tell(Happening::Hung { since });
    }
}
