//! Decides whether conditions hold. Those on traffic are tallied as events come.

use std::rc::Rc;

use super::{Attempt, Bound, Condition, Evidence, Flag, TRIALS, Traffic};
use crate::bench::{Happening, Observation, Observer, Origin};
use crate::chip::{Access, Cell, Event, Outcome, Pattern, Ram, Register, State, Strobe};
use crate::codes::{Category, Code, Severity, Tag};
use crate::doctor::{Fault, Finding};
use crate::host::script::ByteRead;
use crate::panel::{Module, Position, Screen};
use crate::time::Nanos;

/// A picture that stays this long counts as shown.
const HOLD: Nanos = Nanos::millis(80);

#[derive(Clone)]
pub struct Judge {
    conditions: Rc<[Condition]>,
    /// For each condition, how many matches it has had so far.
    tallies: Vec<u32>,
    /// One bit for each CGRAM byte that the student wrote.
    cgram_written: u64,
    last_transfer: Option<Nanos>,
    /// The chip's state since its picture last changed, if a condition needs pictures.
    standing: Option<(State, Nanos)>,
    last_picture: Vec<Pattern>,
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
                Evidence::Sequence(sequence) => sequence.get(*tally as usize).copied(),
                Evidence::Count(traffic) => Some(traffic),
                Evidence::Ending | Evidence::Pictures | Evidence::Trials => None,
            };
            *tally += u32::from(wanted.is_some_and(|traffic| traffic.matches(&strobe)));
        }
    }
}

#[derive(Clone, Copy)]
pub enum Truth {
    Known(bool),
    /// It takes some twenty more runs, on other modules, which are made only when it is asked for.
    OnTrial {
        negated: bool,
    },
}

impl Judge {
    pub fn new(conditions: Rc<[Condition]>) -> Self {
        let tallies = vec![0; conditions.len()];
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
            *tally += u32::from(match condition.unnegated() {
                Condition::Frames(_) => picture != self.last_picture,
                Condition::Showed(row, texts) => {
                    texts.get(*tally as usize).is_some_and(|text| row_reads(screen, *row, text))
                }
                _ => false,
            });
        }
        self.last_picture = picture;
    }

    /// Whether each condition holds at the end of `attempt`.
    pub fn truths(&self, attempt: &Attempt) -> Vec<Truth> {
        // The last picture stays for good.
        let mut ended = self.clone();
        ended.tally_picture(attempt.module());
        self.conditions
            .iter()
            .zip(&ended.tallies)
            .map(|(condition, &tally)| match condition.unnegated() {
                Condition::EveryModule if self.last_transfer.is_some() => {
                    Truth::OnTrial { negated: matches!(condition, Condition::Not(_)) }
                }
                _ => Truth::Known(self.holds(condition, tally, attempt)),
            })
            .collect()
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
            Condition::Count(_, Bound::AtLeast, count) | Condition::Frames(count) => tally >= count,
            Condition::Count(_, Bound::AtMost, count) => tally <= count,
            Condition::Count(_, Bound::Exactly, count) => tally == count,
            Condition::Read(ref bytes) => {
                let matches = |readings: &[ByteRead]| readings.iter().map(|reading| &reading.byte).eq(bytes);
                run.host.readings.windows(bytes.len().max(1)).any(matches)
            }
            Condition::Within(limit) => self.last_transfer.is_some_and(|last| last - run.start <= limit),
            Condition::Finding(code) => is_found(code, attempt),
            Condition::NoFinding(code) => !is_found(code, attempt),
            // A step may ask for nothing to be sent.
            Condition::Quiet => faults(attempt).all(|code| code == Code::NothingSent || code.has(Tag::OutsideQuiet)),
            Condition::InLimits => faults(attempt).all(|code| code.category() != Category::BusCycle),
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
            Condition::Memory(first, ref bytes) => in_chip(&|state| memory_holds(state, first, bytes)),
            Condition::Glyph(code) => in_chip(&|state| self.has_drawn(code, state)),
        }
    }

    fn has_drawn(&self, code: u8, state: &State) -> bool {
        let font = state.function.shown_font();
        let all_rows = (1 << font.rows()) - 1;
        let rows_written = self.cgram_written >> font.glyph_address(code) & all_rows;
        rows_written == all_rows && state.user_pattern(code) != Pattern::default()
    }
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

fn memory_holds(state: &State, Cell { ram, address }: Cell, bytes: &[u8]) -> bool {
    let shown_bits = if ram == Ram::Cgram { 0x1F } else { 0xFF };
    let is_held = |(address, byte): (u8, &u8)| {
        state.peek(Cell { ram, address }).is_some_and(|held| (held ^ byte) & shown_bits == 0)
    };
    bytes.len() <= 80 && (address..).zip(bytes).all(is_held)
}

/// Codes match when they look the same, so a glyph's alias or another blank will do.
fn shows_at(screen: Screen, start: Position, codes: &[u8]) -> bool {
    let Some(state) = screen.state else { return false };
    let (font, spec) = (state.function.shown_font(), screen.module.spec);
    let alike = |shown: u8, wanted: u8| match (shown < 0x10, wanted < 0x10) {
        (true, true) => font.glyph_address(shown) == font.glyph_address(wanted),
        (false, true) => false,
        _ => spec.pattern(state, shown) == spec.pattern(state, wanted),
    };
    usize::from(start.column) + codes.len() <= screen.module.geometry.columns.into()
        && (start.column..).zip(codes).all(|(column, &wanted)| {
            screen.visible_code(Position { column, ..start }).is_some_and(|shown| alike(shown, wanted))
        })
}

fn row_reads(screen: Screen, row: u8, codes: &[u8]) -> bool {
    let mut padded = codes.to_vec();
    padded.resize(codes.len().max(screen.module.geometry.columns.into()), b' ');
    shows_at(screen, Position { row, column: 0 }, &padded)
}
