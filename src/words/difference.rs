//! How a run differs from a goal that it misses: this cell, this row of dots, this wait.

use super::goal::{as_text, goal, inputs, traffic};
use super::{finding, margins, transfer};
use crate::chip::{Cell, Ram, State};
use crate::doctor::margins::Verdict;
use crate::i18n::{Message, hex, msg};
use crate::lesson::judge::{Tally, forbidden_finding};
use crate::lesson::sight::{dots_apart, dots_in, first_not_held, look_alike, row_codes, whole_row};
use crate::lesson::{Attempt, Condition, Flag, Inputs};
use crate::panel::{Position, Screen};

#[derive(Debug)]
pub struct Difference {
    pub sentence: Message,
    pub picture: Option<Picture>,
}

/// The goal beside the result.
#[derive(Debug)]
pub enum Picture {
    Cells(Vec<Pair>),
    GlyphRows(Vec<Pair>),
}

/// The rows of dots of one cell, or one row of a glyph.
#[derive(Debug)]
pub struct Pair {
    pub wanted: Vec<u8>,
    pub found: Vec<u8>,
    pub differs: bool,
}

impl From<Message> for Difference {
    fn from(sentence: Message) -> Self {
        Self { sentence, picture: None }
    }
}

impl Difference {
    /// The same picture, with the sentence as the `detail` of another.
    fn within(self, outer: impl FnOnce(Message) -> Message) -> Self {
        Self { sentence: outer(self.sentence), ..self }
    }
}

/// `index` is the place of `condition` among the attempt's conditions.
#[deny(clippy::wildcard_enum_match_arm, reason = "a new goal must say how it was missed")]
pub fn difference(attempt: &Attempt, condition: &Condition, index: usize) -> Option<Difference> {
    let (run, rom) = (&attempt.run, attempt.module().spec.rom);
    let (screen, socket, judge) = (run.bench.screen(), run.bench.socket(), attempt.judge());
    let tally = judge.tallies.get(index)?;
    let now = |fact: Condition| msg!("difference.now", fact = goal(&fact, rom));
    let Some(state) = screen.state else { return Some(now(Condition::Flag(Flag::Power, false)).into()) };
    let sentence = match *condition {
        Condition::Row(..) | Condition::At(..) | Condition::Shows(_) if !screen.is_readable() => {
            msg!(if state.display.on { "difference.bad-contrast" } else { "difference.display-off" })
        }
        Condition::Row(row, ref codes) => {
            return on_panel(screen, Position { row, column: 0 }, &whole_row(screen, codes));
        }
        Condition::At(position, ref codes) => return on_panel(screen, position, codes),
        Condition::Shows(ref codes) => return anywhere(screen, codes),
        Condition::Showed(row, ref texts) => return in_turn(screen, row, texts, tally),
        Condition::Held(_, row, ref codes) => {
            let text = as_text(codes, rom);
            match (tally.spell, tally.since) {
                (Some(time), _) => msg!("difference.held", row = row + 1, text = text, time = time),
                (None, Some(_)) => msg!("difference.stays", row = row + 1, text = text),
                (None, None) => msg!("difference.never-read", row = row + 1, text = text),
            }
        }
        Condition::Memory(first, ref bytes) => return in_memory(attempt, state, first, bytes),
        Condition::Bytes(first, ref bytes) => in_memory(attempt, state, first, bytes)?.sentence,
        Condition::Glyph(code) => match judge.unwritten_row(code, state) {
            Some(row) => msg!("difference.unwritten", row = row + 1, code = code),
            None => msg!("difference.no-dots", code = code),
        },
        Condition::Like(code, ref drawings, _) => {
            let drawn = state.user_pattern(code);
            let nearest = drawings.iter().min_by_key(|drawing| dots_apart(&drawn, drawing))?;
            let picture = glyph_rows(nearest, &drawn[..state.function.shown_font().rows()]);
            let sentence = msg!("difference.unlike", code = code, n = dots_apart(&drawn, nearest));
            return Some(Difference { sentence, picture: Some(picture) });
        }
        Condition::Dots(code, ref rows, ..) => {
            let key = if rows.is_some() { "difference.dots-in-rows" } else { "difference.dots" };
            msg!(key, code = code, count = dots_in(&state.user_pattern(code), rows.as_ref()))
        }
        Condition::Flag(flag, on) => now(Condition::Flag(flag, !on)),
        Condition::Contrast(_) => now(Condition::Contrast(screen.module.legibility())),
        Condition::Pin(pin, level) => now(Condition::Pin(pin, !level)),
        Condition::DataPins(wanted) => {
            let (found, bits) = (socket.pins.data(), |byte: u8| format!("{:04b} {:04b}", byte >> 4, byte & 15));
            msg!("difference.data-pins", found = hex(found), bits = bits(found), wanted = hex(wanted))
        }
        Condition::Bus(_) => now(Condition::Bus(state.function.bus)),
        Condition::Lines(_) => now(Condition::Lines(state.function.lines)),
        Condition::Font(_) => now(Condition::Font(state.function.shown_font())),
        Condition::Entry(_) => now(Condition::Entry(state.direction)),
        Condition::Shift(_) => now(Condition::Shift(state.offset())),
        Condition::Counter(..) => now(Condition::Counter(state.counter.ram, Some(state.counter.address))),
        Condition::Wires(_) => now(Condition::Wires(run.host.pins_used() as u8)),
        Condition::Wired(pin, _) => now(Condition::Wired(pin, attempt.hookup.as_ref()?[pin].clone())),
        Condition::Sent(ref sequence) => {
            let (came, to_come) = sequence.split_at(tally.matches as usize);
            let missing = traffic(*to_come.first()?, rom);
            match came.last() {
                Some(&last) => msg!("difference.not-after", last = traffic(last, rom), missing = missing),
                None => msg!("difference.not-sent", missing = missing),
            }
        }
        Condition::Count(item, ..) if tally.matches == 0 => msg!("difference.not-sent", missing = traffic(item, rom)),
        Condition::Count(item, ..) => msg!("difference.count", what = traffic(item, rom), n = tally.matches),
        Condition::Frames(_) => msg!("difference.frames", count = tally.matches),
        Condition::Read(_) => readings(attempt),
        Condition::Within(limit) => match judge.last_transfer {
            Some(last) => msg!("difference.took", time = last - run.start, over = last - run.start - limit),
            None => msg!("difference.nothing-sent"),
        },
        Condition::Finding(code) => msg!("difference.not-found", title = finding::title(code)),
        Condition::NoFinding(code) => msg!("difference.found", title = finding::title(code)),
        Condition::Quiet | Condition::InLimits => {
            msg!("difference.found", title = finding::title(forbidden_finding(condition, attempt)?))
        }
        Condition::EveryModule | Condition::EveryBoard if judge.last_transfer.is_none() => {
            msg!("difference.nothing-sent")
        }
        Condition::EveryModule => {
            let trial = attempt.margins().iter().find(|trial| trial.verdict != Verdict::Same)?;
            let cause = margins::cause(trial, attempt.module())?;
            msg!("difference.other-module", trial = margins::variation(trial.variation), cause = cause)
        }
        Condition::EveryBoard => msg!("difference.other-board", board = attempt.failing_board()?),
        Condition::Ended => msg!("difference.still-running", time = run.bench.now() - run.script_start),
        Condition::Without(_) | Condition::Unquoted(_) | Condition::InHex => {
            let found = attempt.withheld(condition)?;
            let text = crate::text::shortened(&found.text).replace('`', "ˋ");
            match found.file {
                Some(file) => msg!("difference.withheld-in", file = file, line = found.line, text = text),
                None => msg!("difference.withheld", line = found.line, text = text),
            }
        }
        Condition::Keeps(ref words) => msg!("difference.not-kept", words = words),
        Condition::Given(ref given, ref inner) => return on_other_inputs(attempt, given, inner),
        Condition::Not(_) => return None,
    };
    Some(sentence.into())
}

/// Whether the doctor's own account would say the same.
pub fn is_about_findings(condition: &Condition) -> bool {
    matches!(condition, Condition::NoFinding(_) | Condition::Quiet | Condition::InLimits)
}

fn on_other_inputs(attempt: &Attempt, given: &Inputs, wanted: &Condition) -> Option<Difference> {
    let inner = match attempt.rerun(given, wanted)? {
        Ok((rerun, place)) => difference(rerun, wanted, place)?,
        Err(cause) => cause.clone().into(),
    };
    Some(inner.within(|detail| msg!("difference.given", inputs = inputs(given), detail = detail)))
}

fn on_panel(screen: Screen, start: Position, wanted: &[u8]) -> Option<Difference> {
    cells(screen, start, wanted, &row_codes(screen, start.row))
}

/// `row` is all that the row of `start` holds.
fn cells(screen: Screen, start: Position, wanted: &[u8], row: &[u8]) -> Option<Difference> {
    let (state, spec) = (screen.state?, screen.module.spec);
    let dots = |code| spec.pattern(state, code)[..screen.cell_height()].to_vec();
    let both = || wanted.iter().copied().zip(row.iter().copied().skip(start.column.into()));
    let differs = |&(wanted, found): &(u8, u8)| !look_alike(screen, found, wanted);
    let Some((offset, (needed, found))) = both().enumerate().find(|(_, pair)| differs(pair)) else {
        return Some(msg!("difference.not-scanned", row = start.row + 1).into());
    };
    let name = |code| if code == b' ' { msg!("difference.blank") } else { transfer::character(spec.rom, code) };
    let sentence = msg!(
        "difference.cell",
        row = start.row + 1,
        column = usize::from(start.column) + offset + 1,
        found = name(found),
        wanted = name(needed)
    );
    let pair = |codes: (u8, u8)| Pair { wanted: dots(codes.0), found: dots(codes.1), differs: differs(&codes) };
    Some(Difference { sentence, picture: Some(Picture::Cells(both().map(pair).collect())) })
}

/// Compares with the place that has most of the text already.
fn anywhere(screen: Screen, wanted: &[u8]) -> Option<Difference> {
    let geometry = screen.module.geometry;
    let likeness = |start: Position| {
        let row = row_codes(screen, start.row);
        let pairs = wanted.iter().zip(&row[start.column.into()..]);
        pairs.filter(|&(&wanted, &found)| wanted != b' ' && look_alike(screen, found, wanted)).count()
    };
    let fits = |start: &Position| usize::from(start.column) + wanted.len() <= geometry.columns.into();
    let best = geometry.positions().filter(fits).min_by_key(|&start| std::cmp::Reverse(likeness(start)))?;
    if likeness(best) == 0 {
        return Some(msg!("difference.nowhere", text = as_text(wanted, screen.module.spec.rom)).into());
    }
    on_panel(screen, best, wanted)
}

fn in_turn(screen: Screen, row: u8, texts: &[Vec<u8>], tally: &Tally) -> Option<Difference> {
    let text = |codes: &Vec<u8>| as_text(codes, screen.module.spec.rom);
    let (came, to_come) = texts.split_at(tally.matches as usize);
    let next = to_come.first()?;
    if tally.was_glimpsed {
        return Some(msg!("difference.too-brief", row = row + 1, text = text(next)).into());
    }
    let missing = match came.last() {
        Some(last) => msg!("difference.not-shown-after", row = row + 1, last = text(last), text = text(next)),
        None => msg!("difference.never-read", row = row + 1, text = text(next)),
    };
    let Some(nearest) = &tally.nearest else { return Some(missing.into()) };
    let closest = cells(screen, Position { row, column: 0 }, &whole_row(screen, next), nearest)?;
    Some(closest.within(|detail| msg!("difference.closest", missing = missing, detail = detail)))
}

fn in_memory(attempt: &Attempt, state: &State, first: Cell, wanted: &[u8]) -> Option<Difference> {
    let offset = first_not_held(state, first, wanted)?;
    let held = |offset: usize| state.peek(Cell { address: first.address.saturating_add(offset as u8), ..first });
    let address = hex(first.address.saturating_add(offset as u8));
    let Some(found) = held(offset) else { return Some(msg!("difference.no-address", address = address).into()) };
    if first.ram == Ram::Ddram {
        let name = |code| transfer::character(attempt.module().spec.rom, code);
        return Some(
            msg!("difference.ddram", address = address, found = name(found), wanted = name(wanted[offset])).into(),
        );
    }
    // Of several glyphs, only the one that differs is drawn.
    let top = if wanted.len() > 16 { offset / 8 * 8 } else { 0 };
    let rows = top..if wanted.len() > 16 { wanted.len().min(top + 8) } else { wanted.len() };
    let drawn: Vec<u8> = rows.clone().map(|offset| held(offset).unwrap_or(0)).collect();
    let sentence = msg!("difference.cgram", address = address, found = hex(found & 0x1F), wanted = hex(wanted[offset]));
    Some(Difference { sentence, picture: Some(glyph_rows(&wanted[rows], &drawn)) })
}

fn glyph_rows(wanted: &[u8], drawn: &[u8]) -> Picture {
    let pair = |(&found, &wanted): (&u8, &u8)| Pair {
        wanted: vec![wanted],
        found: vec![found],
        differs: (wanted ^ found) & 0x1F != 0,
    };
    Picture::GlyphRows(drawn.iter().zip(wanted.iter().chain(std::iter::repeat(&0))).map(pair).collect())
}

fn readings(attempt: &Attempt) -> Message {
    const MOST_SHOWN: usize = 16;
    let all = &attempt.run.host.readings;
    let last: Vec<String> = all[all.len().saturating_sub(MOST_SHOWN)..].iter().map(|read| hex(read.byte)).collect();
    if last.is_empty() { msg!("difference.nothing-read") } else { msg!("difference.read", bytes = last.join(" ")) }
}
