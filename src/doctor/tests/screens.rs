//! What beginners ask about, and the correct programs that look most like it.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{faults, findings};
use crate::doctor::Severity::{self, Note, Warning};
use crate::testing::{seeded, started, started_4_bit};

fn found(body: &str) -> Vec<(&'static str, Severity)> {
    let summary = |script: String| -> Vec<_> {
        findings(&script).iter().map(|finding| (finding.code().id(), finding.severity())).collect()
    };
    let body = body.replace('|', "\n");
    assert_eq!(summary(started(&body)), summary(started_4_bit(&body)), "{body}");
    summary(started(&body))
}

/// Each text in turn at the start of row 2.
fn updates(texts: &[&str]) -> String {
    texts.iter().map(|text| format!("cmd 0xC0|print \"{text}\"|wait 300ms|")).collect()
}

fn glyph(code: u8, row: u8) -> String {
    format!("cmd {}|data {row} 1 2 3 4 5 6 7|", 0x40 + 8 * code)
}

#[test]
fn each_is_found_and_is_a_note_where_it_may_be_meant() {
    let nine: String = (0..9).map(|number| glyph(number % 8, number + 1)).collect();
    for (body, code, severity) in [
        (updates(&["100", "99"]), "stale-text", Note),
        (updates(&["100", "99", "8"]), "stale-text", Warning),
        (updates(&["100%", "99%"]), "stale-text", Note),
        (updates(&["T=10 cm", "T=9 cm"]), "stale-text", Note),
        (updates(&["Closed", "Open"]), "stale-text", Note),
        ("print \"Speed 100\"|wait 1s|cmd 0x86|print \"99\"".into(), "stale-text", Note),
        ("repeat 20|cmd 1|print \"T=21\"|end".into(), "flicker", Warning),
        ("repeat 20|cmd 1|print \"T=21\"|wait 100ms|end".into(), "flicker", Note),
        ("repeat 20|print \"T=21\"|cmd 1|end".into(), "flicker", Warning),
        (format!("{nine}cmd 0x80|data 0 8"), "glyph-replaced", Warning),
        (format!("{}{}cmd 0x80|data 0", glyph(0, 1), glyph(0, 2)), "glyph-replaced", Note),
        (format!("{}cmd 0x80|data 0|{}cmd 0x81|data 0", glyph(0, 1), glyph(0, 2)), "glyph-replaced", Note),
        ("print \"One\" 0xC0 \"Two\"".into(), "stray-code", Note),
        ("print \"Temperature\" 0xC0 \"Humidity\"".into(), "stray-code", Warning),
        ("print \"One\" 0xC4 \"Two\"".into(), "stray-code", Note),
        ("print \"T=\" 25 \"C\"".into(), "stray-code", Note),
        ("print \"T=\"|cmd 0x84|data 25".into(), "stray-code", Note),
    ] {
        assert_eq!(found(&body), [(code, severity)], "{body}");
    }
}

#[test]
fn a_backlight_that_was_never_on_is_a_warning() {
    let severities = |body: &str| -> Vec<_> {
        let script = started_4_bit(&body.replace('|', "\n")).replace("bus 4", "backpack 0x27\nbacklight off");
        findings(&script).iter().map(|finding| (finding.code().id(), finding.severity())).collect()
    };
    assert_eq!(severities("print \"Hi\""), [("backlight-off", Warning)]);
    assert_eq!(severities("backlight on|print \"12\"|wait 9s|backlight off|print \":00\""), [("backlight-off", Note)]);
    assert_eq!(severities("backlight on|print \"Hi\"|wait 9s|backlight off"), []);
    assert_eq!(severities("print \"Hi\"|backlight on"), []);
}

#[test]
fn what_is_meant_draws_not_even_a_note() {
    let walk: String = (0..8)
        .map(|at| format!("{}cmd {}|data 0|cmd {}|print \" \"|wait 200ms|", glyph(0, at + 1), 0x81 + at, 0x80 + at))
        .collect();
    let bounce: String = (0..8).map(|at| format!("cmd 1 {}|print \"o\"|wait 80ms|", 0x80 + at)).collect();
    let marquee: Vec<&str> = (0..8).map(|at| &"A long message that moves on"[at..at + 16]).collect();
    let sets =
        |row| (0..8).map(|code| glyph(code, row + code)).collect::<String>() + "cmd 0x80|data 0 1 2|wait 1s|cmd 1|";
    for body in [
        updates(&["100", "99 ", "9  "]),
        updates(&["9", "10", "100"]),
        updates(&["12:30", "13"]),
        updates(&["Hello", "H", "He", "Hel"]),
        updates(&marquee),
        "print \"100\"|wait 1s|cmd 0x80|print \"   \"|cmd 0x80|print \"99\"".into(),
        "print \"100\"|wait 1s|cmd 0x80|print \"99\"|cmd 0xC0|print \"x\"|cmd 0x82|print \" \"|wait 1s".into(),
        "repeat 9|cmd 1|print \"T=21\"|wait 500ms|end".into(),
        format!("{}cmd 0x80|data 0|repeat 5|wait 200ms|{}wait 200ms|{}end", glyph(0, 1), glyph(0, 2), glyph(0, 1)),
        walk,
        bounce,
        sets(1) + &sets(9),
        "print \"ｺﾝﾆﾁﾊ ﾀﾁﾂﾃﾄ\"|cmd 0xC0|print \"ﾀ 21°C → ← \" 0xFF 0xA5".into(),
        "print \"ﾂｷ\"|cmd 0xC0|print \"ﾅｽ ﾐｱ\"".into(),
        "rom a02|print \"À bientôt \" 0x10 0x1A".into(),
        "data 0x10 0x11 0x12 0x13 0x14 0x15|cmd 0xC0|data 0xC0 0xC1 0xC2 0xC3 0xC4".into(),
    ] {
        assert_eq!(found(&body), [], "{body}");
    }
}

/// What correct programs show: words, readings, codes, bars and katakana. None is longer than 8.
fn text() -> impl Strategy<Value = String> {
    let words = [
        "Hello", "world!", "Temp:", "MENU", "> Start", "Año", "OK", "zzz", "pH 7.2", "RPM", "xyz", "QWERTY", "[####  ]",
    ];
    prop_oneof![
        select(words.to_vec()).prop_map(String::from),
        "[0-9]{1,4}(\\.[0-9])?(°C|%|V|mA)?",
        "[0-9]{2}:[0-9]{2}(:[0-9]{2})?",
        "(0x)?[0-9A-F]{2,6}",
        "[01]{8}",
        "[A-Z]{1,8}",
        "[a-z ]{1,8}",
        "[ｱ-ﾝ]{3,8}",
        "[*=<>#+_.→←█-]{1,8}",
    ]
}

fn start_up() -> impl Strategy<Value = String> {
    let wakes = [
        "cmd 0x38",
        "cmd 0x30|wait 5ms|cmd 0x30|wait 200us|cmd 0x30 0x38",
        "cmd 0x3C|wait 5ms|cmd 0x3C|wait 200us|cmd 0x3C",
        "cmd 0x3F",
        "bus 4|nibble 2|cmd 0x28",
        "bus 4|nibble 3|wait 5ms|nibble 3|wait 200us|nibble 3|nibble 2|cmd 0x28",
        "backpack 0x27|nibble 3|wait 5ms|nibble 3|wait 200us|nibble 3|nibble 2|cmd 0x2C",
    ];
    let modes = ["0x08 0x01 0x06 0x0C", "0x0C 0x01", "0x0E 0x06 0x01", "0x0F", "0x0D 0x01 0x02", "0x06 0x0C 0x80"];
    (select(wakes.to_vec()), select(modes.to_vec())).prop_map(|(wake, modes)| format!("wait 50ms|{wake}|cmd {modes}"))
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn nonsense_over_sound_wires_is_not_blamed_on_them(
        start_up in start_up(),
        pace in select(vec!["auto", "poll"]),
        runs in vec((0x80..0x90u8, vec(any::<u8>(), 4..12), any::<bool>()), 3..6),
    ) {
        let run = |(address, bytes, reads): &(u8, Vec<u8>, bool)| {
            let bytes: Vec<String> = bytes.iter().map(u8::to_string).collect();
            format!("cmd {address}|{}data {}|", if *reads { "read|" } else { "" }, bytes.join(" "))
        };
        let script = format!("{start_up}|pace {pace}|{}", runs.iter().map(run).collect::<String>());
        let blamed: Vec<_> = findings(&script.replace('|', "\n")).iter().flat_map(|found| found.pins()).collect();
        prop_assert_eq!(blamed, []);
    }

    #[test]
    fn correct_programs_of_many_kinds_draw_no_warning(
        start_up in start_up(),
        pace in select(vec!["auto", "auto", "poll"]),
        screens in vec(vec((0..8u8, text()), 1..=2), 1..4),
    ) {
        let row = |(start, (column, text)): (u8, &(u8, String))| format!("cmd {}|print \"{text}\"|", start + column);
        let screens: Vec<String> =
            screens.iter().map(|rows| [0x80, 0xC0].into_iter().zip(rows).map(row).collect()).collect();
        let script = format!("{start_up}|pace {pace}|{}", screens.join("wait 1s|cmd 1|")).replace('|', "\n");
        prop_assert_eq!(faults(&script), [""; 0]);
    }
}
