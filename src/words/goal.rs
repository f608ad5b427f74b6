//! A lesson's goal as a line of its checklist.

use super::{finding, transfer};
use crate::chip::{Ram, Rom};
use crate::i18n::{Message, hex, msg};
use crate::lesson::{Bound, Condition, Inputs, MODULE_PINS, Traffic};
use crate::panel::{Legibility, symbol};

/// Characters, to stand between a message's backticks.
pub fn as_text(codes: &[u8], rom: Rom) -> String {
    codes.iter().map(|&code| symbol(rom, code)).collect::<String>().replace('`', "ˋ")
}

/// The rows of dots that a goal's line speaks of, to be drawn beside it.
pub fn drawing(condition: &Condition) -> Option<&[u8]> {
    match condition.innermost() {
        Condition::Memory(cell, rows) if cell.ram == Ram::Cgram => Some(rows),
        Condition::Like(_, drawings, _) => drawings.first().map(Vec::as_slice),
        _ => None,
    }
}

pub fn goal(condition: &Condition, rom: Rom) -> Message {
    let text = |codes: &[u8]| as_text(codes, rom);
    match *condition {
        Condition::Flag(flag, on) => msg!(format!("goal.flag-{}-{}", flag.id(), if on { "on" } else { "off" })),
        Condition::Contrast(Legibility::Good) => msg!("goal.contrast-good"),
        Condition::Contrast(Legibility::Blank) => msg!("goal.contrast-blank"),
        Condition::Contrast(Legibility::Faint) => msg!("goal.contrast-faint"),
        Condition::Contrast(Legibility::Heavy) => msg!("goal.contrast-heavy"),
        Condition::Contrast(Legibility::Black) => msg!("goal.contrast-black"),
        Condition::Pin(pin, level) => msg!("goal.pin", pin = pin.label(), level = u8::from(level)),
        Condition::DataPins(byte) => msg!("goal.data-pins", byte = hex(byte)),
        Condition::Bus(width) => msg!("goal.bus", bits = width.bits()),
        Condition::Lines(lines) => msg!("goal.lines", lines = transfer::lines(lines)),
        Condition::Font(font) => msg!("goal.font", font = font.label()),
        Condition::Entry(direction) => msg!("goal.entry", direction = transfer::direction(direction)),
        Condition::Shift(0) => msg!("goal.unshifted"),
        Condition::Shift(offset) => msg!("goal.shift", n = offset),
        Condition::Counter(ram, None) => msg!("goal.counter-in", ram = ram.label()),
        Condition::Counter(ram, Some(address)) => msg!("goal.counter-at", ram = ram.label(), address = hex(address)),
        Condition::Row(row, ref codes) if codes.iter().all(|&code| code == b' ') => {
            msg!("goal.row-blank", row = row + 1)
        }
        Condition::Row(row, ref codes) => msg!("goal.row", row = row + 1, text = text(codes)),
        Condition::At(position, ref codes) => {
            msg!("goal.at", row = position.row + 1, column = position.column + 1, text = text(codes))
        }
        Condition::Shows(ref codes) => msg!("goal.shows", text = text(codes)),
        Condition::Memory(cell, _) if cell.ram == Ram::Cgram => msg!("goal.cgram", address = hex(cell.address)),
        Condition::Memory(cell, ref held) => msg!("goal.ddram", address = hex(cell.address), text = text(held)),
        Condition::Bytes(cell, ref rows) => {
            let bytes: Vec<String> = rows.iter().map(|row| format!("{row:02X}")).collect();
            msg!("goal.cgram-bytes", address = hex(cell.address), bytes = bytes.join(" "))
        }
        Condition::Glyph(code) => msg!("goal.glyph", code = code),
        Condition::Like(code, ref drawings, 0) if drawings.len() == 1 => msg!("goal.same-as", code = code),
        Condition::Like(code, ..) => msg!("goal.like", code = code),
        Condition::Dots(code, None, bound, count) => msg!("goal.dots", code = code, limit = limit(bound), n = count),
        Condition::Dots(code, Some(ref rows), bound, count) => {
            let (first, last) = (rows.start() + 1, rows.end() + 1);
            let rows = if first == last {
                msg!("goal.in-row", row = first)
            } else {
                msg!("goal.in-rows", first = first, last = last)
            };
            msg!("goal.dots-in", code = code, limit = limit(bound), n = count, rows = rows)
        }
        Condition::Sent(ref sequence) => {
            msg!(
                "goal.sent",
                n = sequence.len(),
                what = sequence.iter().map(|&item| traffic(item, rom)).collect::<Vec<_>>()
            )
        }
        Condition::Count(item, bound, count) => counted(item, bound, count, rom),
        Condition::Read(ref returned) => {
            msg!("goal.read", bytes = returned.iter().copied().map(hex).collect::<Vec<_>>().join(" "))
        }
        Condition::Within(time) => msg!("goal.within", time = time),
        Condition::Showed(row, ref texts) => {
            msg!(
                "goal.showed",
                row = row + 1,
                texts = texts.iter().map(|codes| text(codes)).collect::<Vec<_>>().join("` → `")
            )
        }
        Condition::Held(ref spell, row, ref codes) => {
            msg!("goal.held", row = row + 1, text = text(codes), least = *spell.start(), most = *spell.end())
        }
        Condition::Frames(count) => msg!("goal.frames", n = count),
        Condition::Wires(count) => msg!("goal.wires", n = count),
        Condition::Wired(pin, ref end) => {
            let end = match end.as_str() {
                "OPEN" => msg!("goal.to-nothing"),
                "POT" => msg!("goal.to-wiper"),
                "220R" => msg!("goal.to-resistor"),
                name => msg!("goal.to-terminal", name = name),
            };
            msg!("goal.wired", pin = MODULE_PINS[pin], end = end)
        }
        Condition::Finding(code) => msg!("goal.finding", title = finding::title(code)),
        Condition::NoFinding(code) => msg!(format!("doctor.avoided-{}", code.id())),
        Condition::Quiet => msg!("goal.quiet"),
        Condition::InLimits => msg!("goal.in-limits"),
        Condition::EveryModule => msg!("goal.every-module"),
        Condition::EveryBoard => msg!("goal.every-board"),
        Condition::Ended => msg!("goal.ended"),
        Condition::Without(ref names) => msg!("goal.without", n = names.len(), names = names.join("`, `")),
        Condition::Keeps(ref words) => msg!("goal.keeps", words = words),
        Condition::Unquoted(ref codes) if codes.is_empty() => msg!("goal.no-quotes"),
        Condition::Unquoted(ref codes) => {
            let each: Vec<String> = codes.chunks(1).map(text).collect();
            msg!("goal.unquoted", n = codes.len(), characters = each.join("`, `"))
        }
        Condition::InHex => msg!("goal.in-hex"),
        Condition::Given(ref given, ref inner) => msg!("goal.given", inputs = inputs(given), what = goal(inner, rom)),
        Condition::Not(ref inner) => msg!("goal.not", what = goal(inner, rom)),
    }
}

pub fn inputs(inputs: &Inputs) -> Vec<Message> {
    let swap = |(old, new): &(String, String)| {
        let (before, after) = (operands(old), operands(new));
        let changed = before.iter().copied().zip(after.iter().copied()).filter(|(old, new)| old != new);
        let pairs: Vec<(&str, &str)> = if before.len() == after.len() { changed.collect() } else { vec![(old, new)] };
        pairs.into_iter().map(|(old, new)| msg!("goal.swap", old = old, new = new)).collect::<Vec<_>>()
    };
    let levels = inputs.levels.iter().map(|levels| msg!("goal.levels", levels = levels));
    let keys = |typed: &String| typed.replace(['\r', '\n'], "⏎").replace('\u{8}', "⌫").replace('`', "ˋ");
    let typed = inputs.typed.iter().map(|typed| msg!("goal.typed", keys = keys(typed)));
    inputs.swaps.iter().flat_map(swap).chain(levels).chain(typed).collect()
}

/// Splits at the spaces that are not between quotes.
fn operands(code: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let is_gap = |character: char| {
        is_quoted ^= character == '"';
        character.is_whitespace() && !is_quoted
    };
    code.split(is_gap).filter(|word| !word.is_empty()).collect()
}

fn limit(bound: Bound) -> Message {
    match bound {
        Bound::AtLeast => msg!("goal.at-least"),
        Bound::AtMost => msg!("goal.at-most"),
        Bound::Exactly => msg!("goal.exactly"),
    }
}

pub fn traffic(traffic: Traffic, rom: Rom) -> Message {
    match traffic {
        Traffic::Kind(instruction) => msg!("chip.quoted", text = transfer::name(instruction)),
        Traffic::Instruction(Some(instruction)) => msg!("chip.quoted", text = transfer::summary(instruction)),
        Traffic::Instruction(None) => msg!("goal.an-instruction"),
        Traffic::Data(Some(code)) => transfer::character(rom, code),
        Traffic::Data(None) => msg!("goal.a-character"),
        Traffic::GlyphRow => msg!("goal.a-glyph-row"),
        Traffic::Nibble(nibble) => msg!("chip.nibble", digit = format!("{nibble:X}")),
        Traffic::Status => msg!("goal.a-status-read"),
        Traffic::Read => msg!("goal.a-data-read"),
        Traffic::Pulse => msg!("goal.a-pulse"),
    }
}

fn counted(item: Traffic, bound: Bound, count: u32, rom: Rom) -> Message {
    let plural = match item {
        Traffic::Instruction(None) => Some(msg!("goal.instructions")),
        Traffic::Data(None) => Some(msg!("goal.characters")),
        Traffic::GlyphRow => Some(msg!("goal.glyph-rows")),
        Traffic::Status => Some(msg!("goal.status-reads")),
        Traffic::Read => Some(msg!("goal.data-reads")),
        Traffic::Pulse => Some(msg!("goal.pulses")),
        _ => None,
    };
    let once = match bound {
        Bound::AtLeast => "goal.sent-one",
        Bound::AtMost => "goal.at-most-once",
        Bound::Exactly => "goal.just-once",
    };
    let limit = limit(bound);
    match (count, plural) {
        (0, Some(what)) if bound != Bound::AtLeast => msg!("goal.none-of", what = what),
        (0, None) if bound != Bound::AtLeast => msg!("goal.never", what = traffic(item, rom)),
        (1, Some(_)) if bound == Bound::AtMost => msg!("goal.one-at-most", what = traffic(item, rom)),
        (1, _) => msg!(once, what = traffic(item, rom)),
        (_, Some(what)) => msg!("goal.so-many", limit = limit, count = count, what = what),
        (_, None) => msg!("goal.so-often", limit = limit, count = count, what = traffic(item, rom)),
    }
}
