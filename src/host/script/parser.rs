//! Turns a script's lines into statements.

use super::prefixes::hexadecimal_meant;
use super::{Pace, Script, ScriptError, Statement, Words, number, tokens};
use crate::backpack::{Backpack, PinMap};
use crate::chip::{BusWidth, Pin, Register, Rom, Supply};
use crate::host::{Bridge, Link};
use crate::i18n::msg;
use crate::mcu::Server;
use crate::panel::{Setting, Vo};
use crate::text::{near_miss, shortened};

pub const KEYWORDS: [&str; 28] = [
    "cmd",
    "data",
    "print",
    "wait",
    "nibble",
    "read",
    "status",
    "poll",
    "sample",
    "pace",
    "pins",
    "repeat",
    "end",
    "bus",
    "wire",
    "power",
    "supply",
    "panel",
    "chip",
    "rom",
    "fosc",
    "vo",
    "board",
    "store",
    "backpack",
    "driver",
    "backlight",
    "i2c",
];
const MAX_DEPTH: usize = 32;

type Parsed<T> = Result<T, ScriptError>;

/// The ROM that a line chooses, if it is a good `rom` statement.
pub fn rom_choice(line: &str) -> Option<Setting> {
    let mut words = tokens(line);
    words.next().filter(|first| first.text.eq_ignore_ascii_case("rom"))?;
    Setting::parse("rom", words.next()?.text).ok()
}

pub fn parse(text: &str, rom: Rom) -> Parsed<Script> {
    let mut script = Script::default();
    let mut open_loops: Vec<usize> = Vec::new();
    for (line, source) in (1..).zip(text.lines()) {
        let words = &mut Words::new(source, line);
        if words.is_empty() {
            continue;
        }
        let keyword = keyword(words)?;
        if keyword == "supply" || Setting::NAMES.contains(&keyword) {
            let setting = setting(keyword, words)?;
            add_setting(&mut script, line, setting, words)?;
        } else {
            let index = script.statements.len();
            match keyword {
                "repeat" if open_loops.len() == MAX_DEPTH => {
                    return Err(words.error(msg!("script.too-deep", limit = MAX_DEPTH)));
                }
                "repeat" => open_loops.push(index),
                "end" => {
                    let start = open_loops.pop().ok_or_else(|| words.error(msg!("script.end-without-repeat")))?;
                    if let (_, Statement::Repeat { end, .. }) = &mut script.statements[start] {
                        *end = index;
                    }
                }
                _ => {}
            }
            script.statements.push((line, statement(keyword, words, rom)?));
        }
        words.finish()?;
    }
    match open_loops.pop() {
        Some(start) => Err(ScriptError::on_line(script.statements[start].0, msg!("script.repeat-without-end"))),
        None => Ok(script),
    }
}

fn keyword(words: &mut Words) -> Parsed<&'static str> {
    let word = words.word();
    KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word)).ok_or_else(|| {
        words.error(match near_miss(word, KEYWORDS) {
            Some(meant) => msg!("script.misspelt-statement", found = shortened(word), meant = meant),
            None => msg!("script.unknown-statement", found = shortened(word)),
        })
    })
}

fn setting(keyword: &str, words: &mut Words) -> Parsed<Setting> {
    if keyword != "supply" {
        let value = if matches!(keyword, "fosc" | "vo") { words.quantity() } else { words.word() };
        return Setting::parse(keyword, value).map_err(|what| words.expected(what));
    }
    let mut supply = Supply::default();
    loop {
        let names = ["vdd", "rise", "off", "seed"].map(|name| (name, name));
        let name = if words.is_at_digit() { "vdd" } else { words.choice(&names)? };
        words.accept("=");
        match name {
            "vdd" => supply.millivolts = Some(supply_millivolts(words)?),
            "rise" => supply.rise = words.time()?,
            "off" => supply.off = words.time()?,
            _ => supply.seed = words.number(0..=u32::MAX)?,
        }
        if words.is_empty() {
            return Ok(Setting::Supply(supply));
        }
    }
}

fn supply_millivolts(words: &mut Words) -> Parsed<i32> {
    match Vo::parse(words.quantity()) {
        Some(Vo::Millivolts(millivolts)) if Supply::MILLIVOLTS.contains(&millivolts) => Ok(millivolts),
        _ => Err(words.expected(msg!("expected.vdd"))),
    }
}

/// A module cannot change in mid-run. Vo is a knob, so its last position counts.
fn add_setting(script: &mut Script, line: u32, setting: Setting, words: &Words) -> Parsed<()> {
    let name = setting.name();
    match script.settings.iter_mut().find(|(_, earlier)| earlier.name() == name) {
        None => script.settings.push((line, setting)),
        Some(earlier) if name == "vo" || earlier.1 == setting => *earlier = (line, setting),
        Some(&mut (earlier, _)) => return Err(words.error(msg!("script.already-set", name = name, line = earlier))),
    }
    Ok(())
}

fn statement(keyword: &str, words: &mut Words, rom: Rom) -> Parsed<Statement> {
    let count = |words: &mut Words| if words.is_empty() { Ok(1) } else { words.sum(1..=u32::MAX, rom) };
    Ok(match keyword {
        "cmd" => Statement::Write(Register::Instruction, words.values(rom)?),
        "data" | "print" => Statement::Write(Register::Data, words.values(rom)?),
        "wait" => Statement::Wait(words.time()?),
        "nibble" => {
            let nibble = words.sum(0..=15, rom)?;
            Statement::Nibble(if words.accept("data") { Register::Data } else { Register::Instruction }, nibble)
        }
        "read" => Statement::Read(Register::Data, count(words)?),
        "status" => Statement::Read(Register::Instruction, 1),
        "poll" => Statement::Poll,
        "sample" => Statement::Sample,
        "pace" => {
            Statement::Pace(words.choice(&[("auto", Pace::Auto), ("poll", Pace::Poll), ("manual", Pace::Manual)])?)
        }
        "pins" => Statement::Pins(pins(words, rom)?),
        "repeat" => Statement::Repeat { count: words.sum(0..=u32::MAX, rom)?, end: 0 },
        "bus" => Statement::Bus(words.choice(&[("4", BusWidth::Four), ("8", BusWidth::Eight)])?),
        "wire" => wire(words)?,
        "backpack" => Statement::Backpack(backpack_address(words, rom)?, pin_map(words)?.unwrap_or_default()),
        "driver" => Statement::Driver(words.sum(0..=0x7F, rom)?, pin_map(words)?),
        "backlight" => Statement::Backlight(words.on_or_off()?),
        "i2c" => Statement::I2c(if words.accept("read") { Vec::new() } else { words.values(rom)? }),
        "board" => Statement::Board(words.choice(&Server::boards().map(|name| (name, name)).collect::<Vec<_>>())?),
        "store" => {
            let name = words.word();
            let offset = Server::find_register(name, number(name))
                .ok_or_else(|| words.expected(msg!("expected.port-register")))?;
            let [byte] = words.value(rom)?[..] else { return Err(words.expected(msg!("expected.one-byte"))) };
            Statement::Store(offset, byte)
        }
        "power" => Statement::Power(words.on_or_off()?),
        _ => Statement::End,
    })
}

fn backpack_address(words: &mut Words, rom: Rom) -> Parsed<u8> {
    words.sum(0..=0xFF, rom).ok().filter(|&address| Backpack::is_address(address)).ok_or_else(|| {
        let is_address = |meant: &str| number(meant).is_some_and(|address| Backpack::is_address(address as u8));
        match hexadecimal_meant(words.last_taken(), 0x7F).filter(|(_, meant)| is_address(meant)) {
            Some((found, meant)) => words.error(msg!("script.bare-hex", found = found, meant = meant)),
            None => words.expected(msg!("expected.backpack-address")),
        }
    })
}

fn pin_map(words: &mut Words) -> Parsed<Option<PinMap>> {
    if words.is_empty() { Ok(None) } else { words.choice(&PinMap::NAMES).map(Some) }
}

fn pin_group(words: &mut Words) -> Parsed<Vec<Pin>> {
    Pin::parse_group(words.word()).ok_or_else(|| words.expected(msg!("expected.pin")))
}

fn pins(words: &mut Words, rom: Rom) -> Parsed<Vec<(Pin, Option<bool>)>> {
    let mut changes: Vec<(Pin, Option<bool>)> = Vec::new();
    loop {
        let group = pin_group(words)?;
        if words.word() != "=" {
            return Err(words.expected(msg!("expected.equals")));
        }
        let value = if words.accept("z") {
            None
        } else if group.len() < 8 {
            Some(words.sum(0..=(1u8 << group.len()) - 1, rom)?)
        } else if let [byte] = words.value(rom)?[..] {
            Some(byte)
        } else {
            return Err(words.expected(msg!("expected.one-byte")));
        };
        changes.retain(|(pin, _)| !group.contains(pin));
        changes.extend((0..).zip(group).map(|(bit, pin)| (pin, value.map(|value| value >> bit & 1 == 1))));
        if words.is_empty() {
            return Ok(changes);
        }
    }
}

fn wire(words: &mut Words) -> Parsed<Statement> {
    let group = pin_group(words)?;
    let kinds = ["open", "ground", "vcc", "host", "swap", "bridge"];
    let link = match words.choice(&kinds.map(|kind| (kind, kind)))? {
        "open" => Some(Link::Open),
        "ground" => Some(Link::Ground),
        "vcc" => Some(Link::Supply),
        "host" => None,
        kind => return wire_pair(&group, kind, words),
    };
    Ok(Statement::Wire(group.into_iter().map(|pin| (pin, link.unwrap_or(Link::Host(pin)))).collect()))
}

fn wire_pair(group: &[Pin], kind: &str, words: &mut Words) -> Parsed<Statement> {
    match (group, &pin_group(words)?[..]) {
        (&[one], &[other]) if kind == "swap" => {
            Ok(Statement::Wire(vec![(one, Link::Host(other)), (other, Link::Host(one))]))
        }
        (&[one], &[other]) if one != other => {
            let winner = words.is_empty() || words.choice(&[("high", true), ("low", false)])?;
            Ok(Statement::Bridge(Bridge { pins: [one, other], winner }))
        }
        _ => Err(words.error(msg!("script.two-pins", kind = kind))),
    }
}
