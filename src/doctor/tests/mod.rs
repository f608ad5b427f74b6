mod causes;
mod cut_runs;
mod screens;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::i18n::Lang;
use crate::testing::{plan, seeded, started, started_4_bit};
use crate::words;

fn findings(script: &str) -> Vec<Finding> {
    let run = plan(script).run(Doctor::default()).unwrap();
    let findings = run.bench.observers.findings(&run.bench, HostState::Finished);
    for (finding, lang) in findings.iter().flat_map(Finding::family).flat_map(|f| Lang::ALL.map(|lang| (f, lang))) {
        assert!(words::finding::full(finding, run.bench.module(), None).text(lang).len() > 40);
    }
    findings
}

/// The codes of the root causes that are warnings or worse.
fn faults(script: &str) -> Vec<&'static str> {
    findings(script)
        .iter()
        .filter(|finding| finding.severity() > Severity::Note)
        .map(|finding| finding.code().id())
        .collect()
}

#[test]
fn a_missing_prefix_stands_ahead_of_the_errors_that_it_causes() {
    let run = plan("wait 50ms\ncmd 38\ncmd 0x0C\ncmd 80\nprint \"Hi\"").run(Doctor::default()).unwrap();
    let found = run.bench.observers.findings_so_far(&run);
    assert_eq!((found[0].code(), found[0].origin.line(), found[0].count), (Code::MissingPrefix, Some(2), 2));
    assert!(found[1..].iter().any(|finding| finding.severity() == Severity::Error));
    for lang in Lang::ALL {
        let said = words::finding::full(&found[0], run.bench.module(), None).text(lang);
        assert!(said.contains("`0x38`") && said.contains("`0x26`"), "{said}");
    }
}

const GLYPH: &str = "cmd 0x40\ndata 4 14 14 14 31 0 4 0";

#[test]
fn each_kind_of_fault_is_found_alone_in_both_bus_widths() {
    for (code, body) in [
        ("write-while-busy", "pace manual\ncmd 0x02\nwait 1ms\ncmd 0x0E"),
        ("write-while-busy", "pace manual\nrepeat 5\ndata 'x'\nwait 10us\nend"),
        ("write-while-busy", "pace manual\ncmd 0x80\nread"),
        ("thin-margin", "pace manual\nrepeat 5\ndata 'x'\nwait 40us\nend"),
        ("display-off", "cmd 0x0B\nprint \"x\""),
        ("off-screen", "panel 8x2\nprint \"123456789\""),
        ("off-screen", "panel 20x2\ncmd 0xD4\nprint \"row 4\""),
        ("off-screen", "repeat 3\ncmd 1\nprint \"Temperature: 21.5 C\"\nwait 1s\nend"),
        ("off-screen", "cmd 0x04\nprint \"back\""),
        ("off-screen", "cmd 0x07\nprint \"gone\""),
        ("row-order", "panel 16x4\ncmd 0xCE\nprint \"wraps\""),
        ("row-order", "panel 20x4\ncmd 0xA6\nprint \"wraps\"\ncmd 0x80"),
        ("invalid-address", "cmd 0xF0\nprint \"x\""),
        ("left-in-cgram", &format!("{GLYPH}\ndata 0")),
        ("left-in-cgram", &format!("{GLYPH}\nprint \"Hi\"\ncmd 0xC0")),
        ("left-in-cgram", "print \"one\"\ncmd 0x40\nprint \"Two\""),
        ("left-in-cgram", &format!("cmd 0x40\nprint \"3.85 V\"\n{GLYPH}\ncmd 0x80")),
        ("left-in-cgram", &format!("{GLYPH}\nprint \"        \"\ncmd 0xC0")),
        ("undefined-glyph", "print \"n=\"\ndata 7"),
        ("undefined-glyph", &format!("{GLYPH}\ncmd 0x80\ndata 1\nwait 1s\ncmd 1")),
        ("wrong-encoding", "print \"21\" 0xC2 0xB0 \"C\""),
        ("wrong-encoding", "rom a02\nprint \"caf\" 0xC3 0xA9"),
        ("wrong-encoding", "print \"5\" 0xE2 0x82 0xAC"),
        ("wrong-encoding", "print \"A\" 0xF1 \"o\""),
        ("cleared-at-once", "repeat 3\nprint \"x\"\nwait 1ms\ncmd 1\nwait 500ms\nend"),
        ("stale-read", "print \"AB\"\ncmd 2\nread"),
        ("contrast", "vo -2V\nprint \"x\""),
        ("contrast", "vo open\nprint \"x\""),
        ("rw-high", "wire RW vcc\nprint \"abcd\""),
        ("rs-open", "wire RS open\ncmd 1\nprint \"x\""),
        ("poll-stuck", "wire RW ground\npoll"),
        ("bus-contention", "repeat 2\npins RS=0 RW=1 DB=0\nwait 1us\npins E=1\nwait 1us\npins E=0\nwait 1us\nend"),
    ] {
        assert_eq!(faults(&started(body)), [code], "{body}");
        assert_eq!(faults(&started_4_bit(body)), [code], "4-bit: {body}");
    }
}

#[test]
fn each_broken_limit_has_its_own_code() {
    for (code, edges) in [
        ("e-pulse-width", "pins E=1|229|pins E=0"),
        ("e-cycle", "pins RS=0 RW=1 DB=z|100|pins E=1|240|pins E=0|240|pins E=1|240|pins E=0"),
        ("address-setup", "pins RS=0 DB=0x0C E=1|500|pins E=0"),
        ("address-hold", "pins E=1|500|pins E=0 RS=0"),
        ("data-setup", "pins E=1|500|pins DB=0x42|79|pins E=0"),
        ("data-hold", "pins E=1|500|pins E=0|9|pins DB=z"),
        ("read-too-early", "pins RS=0 RW=1 DB=z|100|pins E=1|159|sample|100|pins E=0"),
    ] {
        let line = |part: &str| {
            if part.starts_with(char::is_numeric) { format!("wait {part}ns\n") } else { format!("{part}\n") }
        };
        let body: String = edges.split('|').map(line).collect();
        assert_eq!(faults(&started(&format!("print \"A\"\n{body}"))), [code]);
    }
}

#[test]
fn faults_of_the_start_are_told_apart() {
    let crossed =
        |pairs: &[(u8, u8)]| pairs.iter().map(|(a, b)| format!("wire DB{a} swap DB{b}\n")).collect::<String>();
    let (wide, narrow) = (started("print \"Hi\""), started_4_bit("print \"Hi\""));
    for (code, script) in [
        ("power-on-wait", narrow.replace("wait 50ms", "wait 2ms")),
        ("power-on-wait", wide.replace("wait 50ms", "wait 12ms")),
        ("power-on-wait", format!("chip hd44780u-3v\n{}", wide.replace("wait 50ms", "wait 20ms"))),
        ("power-on-wait", format!("{wide}\npower off\nwait 1s\npower on\ncmd 0x38")),
        ("init-wait", wide.replace("wait 5ms", "wait 1ms")),
        ("init-wait", narrow.replace("wait 200us", "")),
        ("init-wait", format!("{narrow}\nwait 1s\n{}", narrow.replace("wait 5ms", ""))),
        ("one-line-mode", format!("panel 20x4\n{}", narrow.replace("0x28", "0x20"))),
        ("one-line-mode", "panel 16x1-split\nwait 20ms\ncmd 0x0C 0xC0\nprint \"right\"".into()),
        ("late-function-set", "wait 20ms\ncmd 0x0C 0x38\nprint \"x\"".into()),
        ("failed-reset", "supply rise=50ms seed=3\nwait 50ms\ncmd 0x38 0x0C 0x01\nprint \"x\"".into()),
        ("nibble-out-of-step", "wait 20ms\ncmd 0x28 0x0C 0x06 0x01\nprint \"Hi!\"".into()),
        ("nibble-out-of-step", "bus 4\nwait 20ms\ncmd 0x38 0x0C 0x01\nprint \"Hi\"".into()),
        ("no-strobe", format!("wire E open\n{wide}")),
        ("rw-high", format!("wire RW open\n{wide}")),
        ("data-lines-swapped", crossed(&[(0, 7), (1, 6), (2, 5), (3, 4)]) + &wide),
        (
            "data-lines-swapped",
            crossed(&[(0, 7), (1, 6), (2, 5), (3, 4)]) + "wait 20ms\ncmd 0x38 0x0C 0x06 0x01\nprint \"Hi\"",
        ),
        ("data-lines-swapped", crossed(&[(0, 4), (1, 5), (2, 6), (3, 7)]) + &narrow),
        ("data-lines-swapped", crossed(&[(4, 5)]) + &narrow),
        ("data-lines-swapped", crossed(&[(5, 6)]) + &narrow),
        ("data-lines-swapped", crossed(&[(4, 6), (5, 7)]) + &narrow),
    ] {
        assert_eq!(faults(&script), [code], "{script}");
    }
}

#[test]
fn correct_programs_draw_no_warning() {
    for body in [
        "print \"A line that is much too long to fit\"\nrepeat 5\nwait 300ms\ncmd 0x18\nend",
        "cmd 0x94 0x07\nprint \"From further right\"",
        "cmd 0x90 0x07\nprint \"Typed in from the right\"",
        "cmd 0x90\nrepeat 30\nprint \"x\"\ncmd 0x18\nwait 200ms\nend\nprint \"y\"",
        "cmd 0x98\nprint \"kept\"\ncmd 0x98\nread 4",
        "print \"Hi                          \"",
        "repeat 5\nprint \"T=21\"\nwait 200ms\ncmd 1\nend",
        "print \"Bye\"\nwait 1s\ncmd 0x08",
        "cmd 0x08\nprint \"Ready\"\ncmd 0x0C",
        "panel 40x2\nprint \"ｺﾝﾃｱｲﾁﾊ 5µs ñ 21°C 3Ω\"",
        "panel 20x4\nrepeat 80\nprint \"x\"\nend",
        "panel 20x4\nprint \"Exactly twenty cells\"\ncmd 0xC0\nprint \"next\"",
        &format!("data 0\n{GLYPH}"),
        "cmd 0x40\ndata 0xFF 0xFF 0 0 0 0 0xFF 0xFF\ncmd 0x48\ndata 0x4E 0x51 0x4E 0x44 0x44 0x44 0x44 0x40\n\
         cmd 0x80\ndata 0 1",
        "cmd 0x40\ndata 0x55 0xEA\ncmd 0x40\nread 2",
        "pace poll\ncmd 1\nprint \"Polled\"\ncmd 0x80\nread 3",
    ] {
        assert_eq!(faults(&started(body)), [""; 0], "{body}");
        assert_eq!(faults(&started_4_bit(body)), [""; 0], "4-bit: {body}");
    }
    assert_eq!(faults("supply rise=50ms\nwait 50ms\ncmd 0x30"), [""; 0], "a start that is still being typed");
    assert_eq!(faults("poll\ncmd 0x38 0x0C\nprint \"x\""), [""; 0]);
}

#[test]
fn a_host_that_looks_at_the_bus_it_drives_means_to_read() {
    let pulse =
        |byte, look| format!("pins RS=0 RW=1 DB={byte}\nwait 1us\npins E=1\nwait 1us\n{look}\npins E=0\nwait 1us\n");
    assert_eq!(faults(&started(&(pulse(0x40, "sample") + &pulse(0x80, "sample")))), ["bus-contention"]);
    assert_eq!(faults(&started(&(pulse(0, "sample") + &pulse(0x40, "") + &pulse(0x80, "")))), ["rw-high"]);
    let through_a_backpack =
        "backpack 0x27\nwait 50ms\nnibble 2\ncmd 0x28\ni2c 0x4A 0x4E\ni2c read\ni2c 0x8A 0x8E\ni2c read\ni2c 0x8A";
    assert_eq!(faults(through_a_backpack), ["bus-contention"]);
}

#[test]
fn a_restart_is_no_fault_even_in_mid_byte() {
    assert_eq!(faults(&(started("print \"a\"\n") + &started("print \"b\""))), [""; 0]);
    let cuts = (0..16).flat_map(|nibble| [format!("nibble {nibble}\n"), format!("nibble {nibble} data\n")]);
    for cut in cuts.chain([String::new()]) {
        let script = started_4_bit("print \"a\"\n") + &cut + &started_4_bit("print \"b\"");
        assert_eq!(faults(&script), [""; 0], "{cut}");
    }
}

#[test]
fn one_lost_nibble_is_one_finding_at_the_line_where_it_began() {
    let nibbles: String =
        [4, 6, 1, 0, 2, 6, 2, 6, 0xC, 0, 5, 6, 4].map(|nibble| format!("nibble {nibble} data\n")).concat();
    let findings = findings(&started_4_bit(&format!("print \"Ok\"\n{nibbles}cmd 0xC0")));
    assert_eq!(findings.len(), 1);
    assert_eq!((findings[0].code(), findings[0].origin.line()), (Code::NibbleOutOfStep, Some(11)));
    assert!(findings[0].consequences.iter().any(|finding| finding.code() == Code::WriteWhileBusy));
}

#[test]
fn separate_faults_stay_separate_and_repeats_are_counted() {
    let findings = findings(&started("data 1\npace manual\nprint \"abc\"\nwait 1ms\ncmd 0xB0"));
    let summary: Vec<_> = findings.iter().map(|finding| (finding.code().id(), finding.count)).collect();
    assert_eq!(summary, [("write-while-busy", 2), ("undefined-glyph", 1), ("invalid-address", 1)]);
}

#[test]
fn findings_outlive_the_history_that_showed_them() {
    let plan = plan(&started("cmd 0xB0\nrepeat 2000\ncmd 0x80\nend"));
    let run = plan.run_on(Bench::new(plan.module, Doctor::default(), 0)).unwrap();
    let findings = run.bench.observers.findings(&run.bench, HostState::Finished);
    assert!(findings[0].code() == Code::InvalidAddress && findings[0].at < run.bench.trace().edge(0).at);
}

/// Transfers as `(rs, byte)`: pieces of a correct program that end with text on the panel.
fn program() -> impl Strategy<Value = Vec<(bool, u8)>> {
    let text = (any::<bool>(), 0..8u8, vec(0x21..0x7Eu8, 1..8)).prop_map(|(second_row, column, text)| {
        std::iter::once((false, 0x80 | u8::from(second_row) << 6 | column))
            .chain(text.into_iter().map(|code| (true, code)))
            .collect()
    });
    let glyph = (0..8u8, vec(0..32u8, 8)).prop_map(|(code, rows)| {
        let rows = rows.into_iter().map(|row| (true, row));
        std::iter::once((false, 0x40 | code << 3)).chain(rows).chain([(false, 0x80), (true, code)]).collect()
    });
    let others = proptest::sample::select(vec![0x01, 0x02, 0x06, 0x0C, 0x0E, 0x0F])
        .prop_map(|byte| vec![(false, byte), (false, 0x80), (true, b'x')]);
    vec(prop_oneof![text, glyph, others], 1..8).prop_map(|pieces: Vec<Vec<_>>| pieces.concat())
}

/// Two lines for each transfer: the transfer, then its wait.
fn by_hand(transfers: &[(bool, u8)]) -> Vec<String> {
    let lines = |&(rs, byte): &(bool, u8)| {
        [
            format!("{} {byte}", if rs { "data" } else { "cmd" }),
            format!("wait {}", if !rs && byte < 4 { "2.2ms" } else { "60us" }),
        ]
    };
    transfers.iter().flat_map(lines).collect()
}

fn whole(narrow: bool, pace: &str, lines: &[String]) -> String {
    (if narrow { started_4_bit } else { started })(&format!("pace {pace}\n{}", lines.join("\n")))
}

#[test]
fn a_space_is_a_fair_way_to_write_an_empty_row() {
    assert_eq!(faults(&started("cmd 0x40\ndata 0x20 10 31 31 14 4 0x20 0x20\ncmd 0x80\ndata 0")), [""; 0]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn generated_correct_programs_draw_no_warning(
        transfers in program(),
        narrow: bool,
        panel in 0..4usize,
        pace in 0..3usize,
    ) {
        let (panel, pace) = (["16x2", "20x2", "20x4", "40x2"][panel], ["manual", "auto", "poll"][pace]);
        let lines: Vec<_> = by_hand(&transfers).into_iter().step_by(if pace == "manual" { 1 } else { 2 }).collect();
        prop_assert_eq!(faults(&format!("panel {panel}\n{}", whole(narrow, pace, &lines))), [""; 0]);
    }

    #[test]
    fn removing_a_wait_draws_write_while_busy_first(
        transfers in program(),
        narrow: bool,
        which: proptest::sample::Index,
    ) {
        let mut lines = by_hand(&transfers);
        lines.remove(which.index(transfers.len() - 1) * 2 + 1);
        prop_assert_eq!(findings(&whole(narrow, "manual", &lines))[0].code(), Code::WriteWhileBusy);
    }

    #[test]
    fn removing_a_nibble_draws_nibble_out_of_step_first(
        transfers in program(),
        high: bool,
        polled: bool,
        which: proptest::sample::Index,
    ) {
        let (mut lines, index) = (by_hand(&transfers), which.index(transfers.len()));
        let (rs, byte) = transfers[index];
        let nibble = if high { byte >> 4 } else { byte & 15 };
        lines[index * 2] = format!("nibble {nibble} {}", if rs { "data" } else { "" });
        prop_assert_eq!(faults(&whole(true, if polled { "poll" } else { "manual" }, &lines))[0], "nibble-out-of-step");
    }
}
