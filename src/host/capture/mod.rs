//! A logic analyser's capture as a host: what is assumed about it, and playing it to the module.

mod cells;
mod channels;
mod clock;
mod csv;
mod families;
mod format;
mod i2c;
mod loading;
mod packed;
mod rate;
mod recording;
mod sigrok;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod times;
mod titles;
mod traffic;
mod vcd;

use std::rc::Rc;

pub use channels::{Channels, Signal};
pub use loading::{Loading, Progress};
pub use recording::Recording;
pub use vcd::MODULE_COMMENT;

use crate::backpack::{Backpack, PinMap, no_answer};
use crate::chip::{BusWidth, Event, Font, Function, Half, Hd44780, Outcome, Pin, Pins};
use crate::connector::Connector;
use crate::connector::I2cRole;
use crate::i18n::{Message, hex, msg};
use crate::panel::{Module, Setting};
use crate::time::{Hertz, Nanos};
use traffic::{InitialState, Pulse};

/// Oscillators to try, in kHz, for a module whose busy flag clears sooner than the model's.
const FASTER: [u32; 5] = [300, 350, 400, 500, 600];
/// A pulse that the capture opens in is real if it is no more than so many times as long as the next ones.
const PULSE_SPREAD: u64 = 4;

#[derive(Debug)]
pub struct Capture {
    pub recording: Rc<Recording>,
    pub channels: Channels,
    /// What was guessed or assumed, in words.
    pub notes: Vec<Message>,
    /// The module, with its oscillator as the capture shows it.
    pub module: Module,
    resolution: Nanos,
    /// Without one, the capture is our own, and begins at power-on.
    opening: Option<InitialState>,
    /// Pulses that end by then are left out.
    skipped_until: Option<Nanos>,
    /// DB7-0 that are taken as wired.
    lines: u8,
    bytes: Vec<i2c::Seen>,
    backpack: Option<Backpack>,
}

impl Capture {
    /// `choice` changes the channels that were found. If they are not enough, nothing is played.
    pub fn new(recording: Rc<Recording>, choice: &str, module: Module) -> Result<Self, Message> {
        let found = families::by_name(&recording);
        let named = found.chosen(choice, &recording.names)?;
        let is_whole = |channels: &Channels| channels.is_parallel() || channels.is_i2c();
        let channels = if is_whole(&named) {
            named
        } else {
            traffic::infer(&recording, named).chosen(choice, &recording.names)?
        };
        let mut capture = Self {
            resolution: recording.resolution(),
            recording,
            channels,
            notes: Vec::new(),
            module,
            opening: None,
            skipped_until: None,
            lines: 0xF0,
            bytes: Vec::new(),
            backpack: None,
        };
        if is_whole(&channels) {
            capture.notes.clone_from(&capture.recording.notes);
            if channels != named {
                capture.notes.push(msg!("capture.guessed", channels = capture.channel_list()));
            } else if channels == found && families::has_rivals(&capture.recording, &channels) {
                capture.notes.push(msg!("capture.rivals", channels = capture.channel_list()));
            }
            capture.study();
        }
        Ok(capture)
    }

    /// Why it cannot be played, if it cannot.
    pub fn lack(&self) -> Option<Message> {
        let is_whole = self.channels.is_parallel() || self.channels.is_i2c();
        (!is_whole).then(|| msg!("capture.no-channels", names = self.recording.names.join("`, `")))
    }

    pub fn has_backpack(&self) -> bool {
        self.backpack.is_some()
    }

    fn channel_list(&self) -> String {
        let item = |signal: Signal| {
            Some(format!("{}={}", signal.label(), self.recording.full_name(self.channels.get(signal)?)))
        };
        Signal::all().filter_map(item).collect::<Vec<_>>().join(", ")
    }

    fn study(&mut self) {
        let (recording, channels) = (self.recording.clone(), self.channels);
        let pulses = if channels.is_i2c() { self.study_i2c() } else { self.study_wires() };
        if recording.module.is_some() {
            return;
        }
        let opening = traffic::opening(&pulses, self.lines);
        self.opening = Some(opening);
        if pulses.is_empty() {
            return;
        }
        if opening == InitialState::MidByte {
            self.skipped_until = pulses.first().map(|pulse| pulse.fell);
            self.notes.push(msg!("capture.mid-byte"));
        }
        self.notes.push(match self.running_as() {
            None => msg!("capture.start-up"),
            Some(function) => msg!("capture.running", bits = if function.bus == BusWidth::Four { 4u8 } else { 8 }),
        });
        if pulses.iter().any(|pulse| pulse.is_read) && !channels.is_i2c() {
            self.match_oscillator();
        }
        if recording.origin != 0 {
            let sign = if recording.origin < 0 { "−" } else { "" };
            self.notes.push(msg!("capture.shifted", sign = sign, time = Nanos(recording.origin.unsigned_abs())));
        }
        self.notes.push(msg!(
            if recording.period.is_some() { "capture.period" } else { "capture.grid" },
            period = self.resolution
        ));
    }

    /// Gives the pulses that will be played.
    fn study_wires(&mut self) -> Vec<Pulse> {
        let (recording, channels) = (self.recording.clone(), self.channels);
        let low_lines: Vec<u8> = (0..4).filter_map(|line| channels.pin(Pin::Db(line))).collect();
        let (active, first) = (recording.active(), recording.changes.first().copied().unwrap_or_default());
        let is_pulled_up =
            low_lines.iter().all(|channel| (!active & (first.levels | first.floating)) >> channel & 1 == 1);
        self.lines = if is_pulled_up { 0xF0 } else { 0xFF };
        let mut seen: Vec<_> = channels
            .pin(Pin::E)
            .into_iter()
            .flat_map(|enable| traffic::pulses_on(&recording, enable))
            .take(400)
            .collect();
        if recording.module.is_none() {
            let widths = || seen.iter().filter(|&&(rose, ..)| rose > Nanos::ZERO).map(|&(rose, fell, _)| fell - rose);
            let usual = widths().take(8).max().unwrap_or(Nanos::ZERO);
            if recording.period.is_some() && widths().any(|width| width <= self.resolution) && usual <= self.resolution
            {
                self.notes.push(msg!("capture.may-miss"));
            }
            if let Some(&(Nanos::ZERO, fell, _)) =
                seen.first().filter(|&&(_, fell, _)| fell > usual.times(PULSE_SPREAD))
            {
                self.skipped_until = Some(fell);
                self.notes.push(msg!("capture.e-high"));
                seen.remove(0);
            }
        }
        self.notes.extend(channels.pin(Pin::Rw).is_none().then(|| msg!("capture.no-rw")));
        seen.into_iter().map(|(_, fell, levels)| traffic::decoded(&channels, fell, levels)).collect()
    }

    fn study_i2c(&mut self) -> Vec<Pulse> {
        self.bytes = i2c::bytes(
            &self.recording,
            [Signal::Scl, Signal::Sda].map(|signal| self.channels.get(signal).unwrap_or(0)),
        );
        let Some((address, driver_map)) = i2c::backpack(&self.bytes) else {
            self.notes.push(msg!("capture.no-backpack"));
            return Vec::new();
        };
        let (map, written) = (self.channels.map.unwrap_or(driver_map), || i2c::written_to(&self.bytes, address));
        let first = written().next().map_or(0, |seen| seen.byte.value);
        self.backpack = Some(Backpack::holding(
            address,
            map,
            map.port(map.pins(first).with(Pin::E, Some(false)), map.is_lit(first)),
        ));
        self.notes.push(msg!(
            "capture.backpack",
            address = hex(address),
            map = msg!(if map == PinMap::Usual { "capture.usual-map" } else { "capture.other-map" })
        ));
        let falls = written().zip(written().skip(1)).map(|(before, after)| (map.pins(before.byte.value), after));
        let falls = falls.filter(|(pins, after)| pins.level(Pin::E) && !map.pins(after.byte.value).level(Pin::E));
        falls
            .map(|(pins, after)| Pulse {
                fell: after.at,
                is_data: pins.level(Pin::Rs),
                is_read: pins.level(Pin::Rw),
                bus: pins.data(),
            })
            .take(400)
            .collect()
    }

    /// The mode of a chip that was started before the capture.
    fn running_as(&self) -> Option<Function> {
        let bus = match self.opening? {
            InitialState::StartUp => return None,
            InitialState::Running(bus) => bus,
            InitialState::MidByte => BusWidth::Four,
        };
        Some(Function { bus, lines: self.module.geometry.lines, font: Font::Dots5x8 })
    }

    /// What the host did at each change. In a read, the data lines are the chip's. But until E rises, one that is low
    /// despite its pull-up is the host's doing.
    fn host_pins(&self) -> impl Iterator<Item = (Nanos, Pins, Pins)> {
        self.recording.changes.iter().map(|sample| {
            let wires = self.channels.wires(sample);
            let hosts = match (wires.level(Pin::Rw), wires.level(Pin::E)) {
                (false, _) => 0xFF,
                (true, false) => !wires.data(),
                (true, true) => 0,
            };
            let pins = wires.with_data(wires.data(), hosts & wires.driven_data() & self.lines);
            let is_skipped = self.skipped_until.is_some_and(|until| sample.at < until);
            (sample.at, if is_skipped { pins.with(Pin::E, Some(false)) } else { pins }, wires)
        })
    }

    /// A host that polls goes as fast as its own module, which the model must then keep up with.
    fn match_oscillator(&mut self) {
        let keeps_up = |module: &Module| {
            let (mut chip, mut last, mut agrees) =
                (Hd44780::ready(module.spec, self.running_as(), Pins::LOW), Pins::LOW, true);
            for (at, pins, wires) in self.host_pins() {
                let was_busy = chip.busy(at + self.resolution).is_some();
                chip.set_pins(at, pins, &mut |event| {
                    if let Event::Strobe(strobe) = event
                        && (strobe.outcome == Outcome::Status
                            || strobe.outcome == Outcome::FirstHalf && last.level(Pin::Rw))
                        && strobe.half != Half::Low
                    {
                        agrees &= last.level(Pin::Db(7)) || !was_busy;
                    }
                });
                last = wires;
            }
            agrees
        };
        let faster = FASTER.map(|kilohertz| self.module.with([Setting::Fosc(Hertz::kilo(kilohertz))]));
        if let Some(module) =
            std::iter::once(self.module).chain(faster).find(keeps_up).filter(|&module| module != self.module)
        {
            self.notes.push(msg!("capture.faster", fosc = module.spec.fosc));
            self.module = module;
        }
    }

    pub fn play(&self, module: &mut dyn Connector) {
        if self.lack().is_some() {
            return;
        }
        let began = module.now();
        module.locate(None);
        if self.opening.is_some() {
            let pins =
                self.host_pins().next().filter(|_| !self.channels.is_i2c()).map_or(Pins::LOW, |(_, pins, _)| pins);
            module.join(self.running_as(), pins, self.resolution);
        }
        if self.channels.is_i2c() {
            self.play_i2c(began, module);
        } else {
            for ((at, pins, _), sample) in self.host_pins().zip(&self.recording.changes) {
                module.wait(began + at - module.now());
                module.drive(pins);
                if let Some(channel) = self.channels.get(Signal::Supply) {
                    module.power(sample.levels >> channel & 1 == 1);
                }
            }
        }
        module.wait(began + self.recording.end - module.now());
    }

    fn play_i2c(&self, began: Nanos, module: &mut dyn Connector) {
        let mut backpack =
            self.backpack.clone().unwrap_or(Backpack::holding(0, PinMap::Usual, PinMap::Usual.port(Pins::LOW, true)));
        backpack.show(None, module);
        for &i2c::Seen { at, address, byte } in &self.bytes {
            module.wait(began + at - module.now());
            let is_skipped = self.skipped_until.is_some_and(|until| at < until);
            if address == backpack.address && byte.role == I2cRole::Written && byte.acknowledged && !is_skipped {
                backpack.take(byte.value, module);
            } else {
                backpack.show(Some(byte), module);
            }
            // While a backpack answers, a call that goes unanswered is a scan, or is for something else.
            if self.backpack.is_none() && byte.role == I2cRole::Address && !byte.acknowledged {
                let answers = |seen: &&i2c::Seen| seen.byte.acknowledged && Backpack::is_address(seen.address);
                let fitted = self.bytes.iter().take(400).find(answers).map(|seen| seen.address);
                module.report(&no_answer(address, fitted));
            }
        }
    }
}
