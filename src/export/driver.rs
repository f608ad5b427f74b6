//! Cuts `driver.txt` down to what a program needs. That file's first lines say how.

use super::body::{Body, bits};
use super::circuit::{is_low_line, name, uno_pin};
use super::needs::Needs;
use super::{Form, c_text};
use crate::backpack::PinMap;
use crate::chip::{BusWidth, Pin};
use crate::host::script::Pace;
use crate::i18n::{Lang, hex};

const TEMPLATE: &str = include_str!("driver.txt");

/// The whole program, but for its opening comment.
pub fn around(body: &Body, needs: &Needs, form: Form, lang: Lang) -> String {
    let facts = [
        ("sketch", form == Form::Sketch),
        ("backpack", needs.circuit.is_backpack()),
        ("rw", needs.circuit.carries(Pin::Rw)),
        ("low-lines", needs.circuit.has_low_lines()),
        ("four", needs.bus.takes(BusWidth::Four)),
        ("eight", needs.bus.takes(BusWidth::Eight)),
        ("auto", needs.pace.takes(Pace::Auto)),
        ("poll", needs.pace.takes(Pace::Poll)),
        ("paced", needs.pace.takes(Pace::Auto) || needs.pace.takes(Pace::Poll)),
        ("paces", needs.pace.varies()),
        ("addresses", needs.address.varies()),
        ("other-map", needs.map.takes(PinMap::Other)),
        ("maps", needs.map.varies()),
        ("pins", needs.moves_pins),
        ("flash", body.has_text_in_flash),
    ];
    let pins = Pin::all()
        .filter(|&pin| if is_low_line(pin) { needs.circuit.has_low_lines() } else { needs.circuit.carries(pin) });
    let values = [
        ("$PINS", pins.map(|pin| format!("#define {} {}", name(pin), uno_pin(pin))).collect::<Vec<_>>().join("\n")),
        ("$WIDTH", bits(needs.bus.first()).to_string()),
        ("$ADDRESS", hex(needs.address.first())),
        ("$WAIT_US", if form == Form::Sketch { "delayMicroseconds" } else { "_delay_us" }.into()),
    ];
    // Each piece stands above those that use it, so one pass from the bottom finds all that are needed.
    let (mut code, mut pieces) = (body.code.clone(), Vec::new());
    for piece in TEMPLATE.split("\n@").skip(1).collect::<Vec<_>>().into_iter().rev() {
        let (heading, lines) = piece.split_once('\n').unwrap_or_default();
        let lines: Vec<&str> = lines.lines().filter_map(|line| kept(line, &facts)).collect();
        let is_used = |names: &str| names.is_empty() || names.split(' ').any(|name| mentions(&code, name));
        if kept(heading, &facts).is_some_and(is_used) && !lines.is_empty() {
            code.extend(lines.iter().flat_map(|line| [line, "\n"]));
            pieces.push(lines.iter().map(|line| filled(line, &values, body, lang)).collect::<String>());
        }
    }
    pieces.iter().rev().flat_map(|piece| ["\n", piece]).collect()
}

/// A line less its condition, if that holds.
fn kept<'a>(line: &'a str, facts: &[(&str, bool)]) -> Option<&'a str> {
    let Some((conditions, rest)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) else {
        return Some(line);
    };
    let holds = |condition: &str| {
        let name = condition.trim_start_matches('!');
        debug_assert!(facts.iter().any(|&(known, _)| known == name), "no fact `{name}`");
        facts.contains(&(name, name == condition))
    };
    conditions.split(' ').all(holds).then_some(rest)
}

fn mentions(code: &str, name: &str) -> bool {
    code.split(|c: char| !c.is_ascii_alphanumeric() && !"_.-".contains(c)).any(|word| word == name)
}

fn filled(line: &str, values: &[(&str, String)], body: &Body, lang: Lang) -> String {
    if line == "$BODY" {
        return format!("{}\n", body.text.trim_end());
    }
    let line = values.iter().fold(line.to_owned(), |line, (name, value)| line.replace(name, value));
    match line.split_once("// \"").map(|(code, key)| (code, lang.get(key.trim_end_matches('"')))) {
        Some(("", text)) => c_text::paragraph(text, "", ""),
        Some((code, text)) => format!("{code}{}\n", c_text::comment(text)),
        None => line + "\n",
    }
}
