//! Decides whether conditions hold. Those on traffic are tallied as events come.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::sight::{dots_apart, dots_in, memory_holds, row_codes, row_reads, shows_at};
use super::{Attempt, Condition, Evidence, Flag, TRIALS, Traffic};
use crate::bench::{Happening, Observation, Observer, Origin};
use crate::chip::{Access, Cell, Event, Outcome, Pattern, Ram, Register, State, Strobe};
use crate::codes::{Category, Code, Severity, Tag};
use crate::doctor::{Fault, Finding};
use crate::host::script::ByteRead;
use crate::panel::{Module, Screen};
use crate::time::Nanos;

/// A picture that stays this long counts as shown.
const HOLD: Nanos = Nanos::millis(80);

#[derive(Clone)]
pub struct Judge {
    conditions: Rc<[Condition]>,
    /// One for each condition.
    pub tallies: Vec<Tally>,
    /// One bit for each CGRAM byte that the student wrote.
    cgram_written: u64,
    pub last_transfer: Option<Nanos>,
    /// The chip's state since its picture last changed, if a condition needs pictures.
    standing: Option<(State, Nanos)>,
    last_picture: Vec<Pattern>,
}

/// What has been seen of one condition so far.
#[derive(Clone, Default)]
pub struct Tally {
    pub matches: u32,
    /// For `showed`: of what the row has read since its last match, the most like the next text.
    pub nearest: Option<Vec<u8>>,
    /// For `showed`: the row has read the next text, however briefly.
    pub was_glimpsed: bool,
    /// For `held`: since when the row has read so, and how long it did in the last spell or in one that matched.
    pub since: Option<Nanos>,
    pub spell: Option<Nanos>,
}

impl Tally {
    fn see_in_turn(&mut self, screen: Screen, row: u8, texts: &[Vec<u8>]) {
        let (matched, to_come) = texts.split_at(self.matches as usize);
        let Some(next) = to_come.first() else { return };
        if row_reads(screen, row, next) {
            *self = Self { matches: self.matches + 1, ..Self::default() };
        } else if matched.last().is_none_or(|last| !row_reads(screen, row, last)) {
            let wanted = || next.iter().chain(std::iter::repeat(&b' '));
            let distance = |codes: &Vec<u8>| codes.iter().zip(wanted()).filter(|(one, other)| one != other).count();
            self.nearest = self.nearest.take().into_iter().chain([row_codes(screen, row)]).min_by_key(distance);
        }
    }

    fn time_spell(&mut self, reads_so: bool, now: Nanos, wanted: &RangeInclusive<Nanos>) {
        if reads_so {
            self.since.get_or_insert(now);
        } else if let (Some(since), 0) = (self.since.take(), self.matches) {
            self.spell = Some(now - since);
            self.matches = wanted.contains(&(now - since)).into();
        }
    }
}

impl Traffic {
    fn matches(self, strobe: &Strobe) -> bool {
        match (self, strobe.outcome) {
            (_, Outcome::Ignored(_)) => false,
            (Self::Pulse, _) | (Self::Status, Outcome::Status) | (Self::Read, Outcome::Read { .. }) => true,
            (Self::Nibble(nibble), _) => strobe.is(Register::Instruction, Access::Write) && strobe.nibble() == nibble,
            (Self::Kind(kind), Outcome::Executed(done)) => kind.id() == done.id(),
            (Self::Instruction(wanted), Outcome::Executed(done)) => wanted.is_none_or(|wanted| wanted == done),
            (Self::Data(wanted), Outcome::Wrote(cell)) => {
                cell.ram == Ram::Ddram && wanted.is_none_or(|byte| byte == strobe.byte)
            }
            (Self::GlyphRow, Outcome::Wrote(cell)) => cell.ram == Ram::Cgram,
            _ => false,
        }
    }
}

impl Observer for Judge {
    fn observe(&mut self, seen: &Observation) {
        let Happening::Chip(Event::Strobe(strobe)) = seen.what else { return };
        let students = seen.origin != Origin::Setup;
        let needs_pictures = |condition: &Condition| condition.evidence() == Evidence::Pictures;
        if strobe.outcome.task().is_some() && self.conditions.iter().any(needs_pictures) && !self.still_stands(seen) {
            if students && self.standing.as_ref().is_some_and(|&(_, since)| seen.at - since >= HOLD) {
                self.tally_picture(seen.module);
            }
            self.standing = seen.screen().state.map(|state| (state.clone(), seen.at));
            for (condition, tally) in self.conditions.iter().zip(&mut self.tallies) {
                match condition.unnegated() {
                    Condition::Held(wanted, row, codes) => {
                        tally.time_spell(row_reads(seen.screen(), *row, codes), seen.at, wanted);
                    }
                    Condition::Showed(row, texts) => {
                        let next = texts.get(tally.matches as usize);
                        tally.was_glimpsed |= next.is_some_and(|text| row_reads(seen.screen(), *row, text));
                    }
                    _ => {}
                }
            }
        }
        if !students {
            return;
        }
        if let Outcome::Wrote(Cell { ram: Ram::Cgram, address }) = strobe.outcome {
            self.cgram_written |= 1 << address;
        }
        self.last_transfer = Some(seen.at);
        for (condition, tally) in self.conditions.iter().zip(&mut self.tallies) {
            let wanted = match condition.evidence() {
                Evidence::Sequence(sequence) => sequence.get(tally.matches as usize).copied(),
                Evidence::Count(traffic) => Some(traffic),
                Evidence::Ending | Evidence::Pictures | Evidence::Code | Evidence::Trials => None,
            };
            tally.matches += u32::from(wanted.is_some_and(|traffic| traffic.matches(&strobe)));
        }
    }
}

#[derive(Clone, Copy)]
pub enum Truth {
    Known(bool),
    /// It takes more runs, which are made only when it is asked for.
    OnTrial {
        negated: bool,
    },
}

impl Judge {
    pub fn new(conditions: Rc<[Condition]>) -> Self {
        let tallies = vec![Tally::default(); conditions.len()];
        Self { conditions, tallies, cgram_written: 0, last_transfer: None, standing: None, last_picture: Vec::new() }
    }

    /// Writing the same text over itself, as a loop does, does not end a picture.
    fn still_stands(&self, seen: &Observation) -> bool {
        let look = |state: &State| (state.ddram, state.cgram, state.function, state.display.on, state.offset());
        self.standing.as_ref().map(|(state, _)| look(state)) == seen.screen().state.map(look)
    }

    fn tally_picture(&mut self, module: &Module) {
        let Some((state, _)) = &self.standing else { return };
        let screen = Screen { module, state: Some(state) };
        let dots = |position| module.spec.pattern(state, screen.visible_code(position).unwrap_or(b' '));
        let picture: Vec<_> = module.geometry.positions().map(dots).collect();
        for (condition, tally) in self.conditions.iter().zip(&mut self.tallies) {
            match condition.unnegated() {
                Condition::Frames(_) => tally.matches += u32::from(picture != self.last_picture),
                Condition::Showed(row, texts) => tally.see_in_turn(screen, *row, texts),
                _ => {}
            }
        }
        self.last_picture = picture;
    }

    pub fn conditions(&self) -> Rc<[Condition]> {
        self.conditions.clone()
    }

    /// This judge once the run is over, and the last picture stays for good.
    pub fn ended(&self, module: &Module) -> Self {
        let mut ended = self.clone();
        ended.tally_picture(module);
        ended
    }

    /// Whether each condition holds at the end of `attempt`.
    pub fn truths(&self, attempt: &Attempt) -> Vec<Truth> {
        let truth = |(condition, tally): (&Condition, &Tally)| {
            let negated = matches!(condition, Condition::Not(_));
            match condition.unnegated() {
                Condition::EveryModule if self.last_transfer.is_some() => Truth::OnTrial { negated },
                Condition::Given(..) => Truth::OnTrial { negated },
                _ => Truth::Known(self.holds(condition, tally.matches, attempt)),
            }
        };
        self.conditions.iter().zip(&self.tallies).map(truth).collect()
    }

    #[deny(clippy::wildcard_enum_match_arm, reason = "a new condition must not be false by default")]
    fn holds(&self, condition: &Condition, tally: u32, attempt: &Attempt) -> bool {
        let run = &attempt.run;
        let (screen, socket) = (run.bench.screen(), run.bench.socket());
        let in_chip = |test: &dyn Fn(&State) -> bool| screen.state.is_some_and(test);
        match *condition {
            Condition::Not(ref inner) => !self.holds(inner, tally, attempt),
            Condition::Flag(Flag::Power, on) => socket.chip.is_some() == on,
            Condition::Flag(Flag::Pending, on) => {
                socket.chip.as_ref().is_some_and(|chip| chip.pending_nibble().is_some() == on)
            }
            Condition::Contrast(legibility) => screen.module.legibility() == legibility,
            Condition::Pin(pin, level) => socket.pins.level(pin) == level,
            Condition::DataPins(byte) => socket.pins.data() == byte,
            Condition::Wires(count) => run.host.pins_used() == usize::from(count),
            Condition::Wired(pin, ref end) => attempt.hookup.as_ref().is_some_and(|ends| ends[pin] == *end),
            Condition::Flag(Flag::Backlight, on) => socket.backlight == on,
            Condition::Row(row, ref codes) => row_reads(screen, row, codes),
            Condition::At(position, ref codes) => shows_at(screen, position, codes),
            Condition::Shows(ref codes) => {
                screen.module.geometry.positions().any(|position| shows_at(screen, position, codes))
            }
            Condition::Sent(ref sequence) => tally as usize == sequence.len(),
            Condition::Showed(_, ref texts) => tally as usize == texts.len(),
            Condition::Held(..) => tally > 0,
            Condition::Frames(count) => tally >= count,
            Condition::Count(_, bound, count) => bound.allows(tally, count),
            Condition::Read(ref bytes) => {
                let matches = |readings: &[ByteRead]| readings.iter().map(|reading| &reading.byte).eq(bytes);
                run.host.readings.windows(bytes.len().max(1)).any(matches)
            }
            Condition::Within(limit) => self.last_transfer.is_some_and(|last| last - run.start <= limit),
            Condition::Finding(code) => is_found(code, attempt),
            Condition::NoFinding(code) => !is_found(code, attempt),
            Condition::Quiet | Condition::InLimits => forbidden_finding(condition, attempt).is_none(),
            Condition::Ended => !run.is_program_running(),
            Condition::Without(_)
            | Condition::Keeps(_)
            | Condition::Unquoted(_)
            | Condition::InHex
            | Condition::Given(..) => TRIALS.get().is_some_and(|holds| holds(attempt, condition)),
            Condition::EveryBoard | Condition::EveryModule => {
                self.last_transfer.is_some() && TRIALS.get().is_some_and(|holds| holds(attempt, condition))
            }
            Condition::Flag(Flag::Display, on) => in_chip(&|state| state.display.on == on),
            Condition::Flag(Flag::Cursor, on) => in_chip(&|state| state.display.cursor == on),
            Condition::Flag(Flag::Blink, on) => in_chip(&|state| state.display.blink == on),
            Condition::Flag(Flag::Autoshift, on) => in_chip(&|state| state.shift_on_write == on),
            Condition::Bus(width) => in_chip(&|state| state.function.bus == width),
            Condition::Lines(lines) => in_chip(&|state| state.function.lines == lines),
            Condition::Font(font) => in_chip(&|state| state.function.shown_font() == font),
            Condition::Entry(direction) => in_chip(&|state| state.direction == direction),
            Condition::Shift(offset) => in_chip(&|state| state.offset() == offset),
            Condition::Counter(ram, address) => {
                in_chip(&|state| state.counter.ram == ram && address.is_none_or(|at| at == state.counter.address))
            }
            Condition::Memory(first, ref bytes) | Condition::Bytes(first, ref bytes) => {
                in_chip(&|state| memory_holds(state, first, bytes))
            }
            Condition::Glyph(code) => in_chip(&|state| {
                self.unwritten_row(code, state).is_none() && state.user_pattern(code) != Pattern::default()
            }),
            Condition::Like(code, ref drawings, off_by) => in_chip(&|state| {
                drawings.iter().any(|drawing| dots_apart(&state.user_pattern(code), drawing) <= off_by.into())
            }),
            Condition::Dots(code, ref rows, bound, count) => {
                in_chip(&|state| bound.allows(dots_in(&state.user_pattern(code), rows.as_ref()), count))
            }
        }
    }

    /// The first row of a glyph that the student did not write.
    pub fn unwritten_row(&self, code: u8, state: &State) -> Option<usize> {
        let font = state.function.shown_font();
        (0..font.rows()).find(|row| self.cgram_written >> (font.glyph_address(code) + row) & 1 == 0)
    }
}

/// The first finding that keeps `quiet` or `in-limits` from holding.
pub fn forbidden_finding(condition: &Condition, attempt: &Attempt) -> Option<Code> {
    faults(attempt).find(|&code| match condition {
        Condition::InLimits => code.category() == Category::BusCycle,
        // A step may ask for nothing to be sent.
        _ => code != Code::NothingSent && !code.has(Tag::OutsideQuiet),
    })
}

fn findings(attempt: &Attempt) -> impl Iterator<Item = &Finding> {
    attempt.findings.iter().flat_map(Finding::family)
}

/// The codes of the warnings and errors, consequences included.
fn faults(attempt: &Attempt) -> impl Iterator<Item = Code> {
    // A step that asks for long enough waits means it to the letter.
    let counts = |finding: &&Finding| {
        finding.severity() > Severity::Note || {
            matches!(finding.fault, Fault::ThinMargin { is_customary: false, .. }) && !finding.is_excused()
        }
    };
    findings(attempt).filter(counts).map(Finding::code)
}

/// A note does not count, unless the finding is usually a note.
fn is_found(code: Code, attempt: &Attempt) -> bool {
    if code == Code::NothingSent {
        // The findings leave it out where it would only nag.
        !attempt.has_traffic()
    } else if code.has(Tag::UsuallyANote) {
        findings(attempt).any(|finding| finding.code() == code)
    } else {
        faults(attempt).any(|found| found == code)
    }
}
