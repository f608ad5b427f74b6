//! The cause comes first, with its own cure, and holds only what its repair removes.

use proptest::prelude::*;

use super::{faults, findings};
use crate::bench::{Bench, HostState};
use crate::doctor::margins::{Variation, trials};
use crate::doctor::{Code, Doctor, Finding};
use crate::i18n::Lang;
use crate::testing::{plan, seeded, started, started_4_bit};
use crate::words;

fn told(finding: &Finding, script: &str) -> String {
    words::finding::full(finding, &plan(script).module, None).plain(Lang::En)
}

fn pins(finding: &Finding) -> Vec<&'static str> {
    finding.pins().into_iter().map(|pin| pin.label()).collect()
}

const TEXT: &str = "print \"Good day!\"\ncmd 0xC0\nprint \"Row two\"";

#[test]
fn each_cause_is_the_one_finding_and_gives_its_own_cure() {
    let narrow = started_4_bit(TEXT);
    let glyph = "cmd 0x40\ndata 4 14 14 14 31 0 4 0\n";
    for (script, code, cure) in [
        (format!("bus 4\nwait 50ms\ncmd 0x28 0x0C 0x01\n{TEXT}"), "nibble-out-of-step", "3, 3, 3, 2"),
        (format!("backpack 0x27\nwait 50ms\ncmd 0x28 0x0C 0x01\n{TEXT}"), "nibble-out-of-step", "3, 3, 3, 2"),
        (narrow.replace("nibble 2\n", ""), "nibble-out-of-step", "3, 3, 3, 2"),
        (narrow.replace("0x28", "0x38"), "nibble-out-of-step", "send 0x28 in its place"),
        (narrow.replace("0x28", "0x38").replace("bus 4", "backpack 0x27"), "nibble-out-of-step", "DL=1"),
        (narrow.replace("nibble 2\n", "nibble 2\nnibble 2\n"), "nibble-out-of-step", "nibble 2 came alone"),
        (narrow.replace("nibble 2\n", "nibble 2\nnibble 0\n"), "nibble-out-of-step", "nibble 0 came alone"),
        (narrow.replace("cmd 0xC0", "nibble 0\ncmd 0xC0"), "nibble-out-of-step", "nibble 0 came alone"),
        (narrow.replace("wait 50ms\n", &format!("wait 50ms\n{glyph}wait 9ms\n")) + " 0", "before-start", "glyphs"),
        (narrow.replace("wait 50ms\n", "wait 50ms\nprint \"Hello\"\nwait 9ms\n"), "before-start", "text"),
        (started("cmd 0x07\nprint \"gone\""), "off-screen", "entry mode 0x06"),
        (started("cmd 0x04\nprint \"back\""), "off-screen", "entry mode 0x06"),
        (started("cmd 0x07\nprint \"Temperature 21 C\"\ncmd 0xC0\nprint \"Humidity 48%\""), "off-screen", "entry mode"),
        (narrow.replace("cmd 0xC0", "cmd '5'"), "nibble-out-of-step", "send it with RS at 1"),
        (
            started(&format!("cmd 0x40\nrepeat 64\ndata 4\nend\n{}", glyph.replace("0x40", "0x80"))),
            "glyph-replaced",
            "ninth",
        ),
        (format!("supply 3.3V\nvo 0V\n{narrow}"), "low-supply", "5 V"),
        (format!("supply 3.3V\n{narrow}"), "low-supply", "-1.1"),
        (narrow.replace("bus 4", "backpack 0x3F\ndriver 0x1F"), "wrong-address", "0x3F << 1"),
    ] {
        assert_eq!(faults(&script), [code], "{script}");
        let account = told(&findings(&script)[0], &script);
        assert!(account.contains(cure), "{script}\n{account}");
    }
}

#[test]
fn a_wiring_finding_gives_its_pins_and_the_screen_that_was_meant() {
    for (wires, code, named) in [
        ("wire RS ground", "line-stuck", &["RS"][..]),
        ("wire RS open", "line-stuck", &["RS"]),
        ("wire DB5 vcc", "line-stuck", &["DB5"]),
        ("wire RW open", "rw-high", &["R/W"]),
        ("wire RS swap E", "lines-crossed", &["RS", "E"]),
        ("wire RS swap RW", "lines-crossed", &["RS", "R/W"]),
        ("wire DB6 swap DB7", "data-lines-swapped", &["DB6", "DB7"]),
        ("wire RS bridge RW", "lines-bridged", &["RS", "R/W"]),
        ("wire DB6 bridge DB7", "lines-bridged", &["DB6", "DB7"]),
    ] {
        let behind_a_backpack = started_4_bit(TEXT).replace("bus 4", "backpack 0x27");
        for script in [started(TEXT), started_4_bit(TEXT), behind_a_backpack].map(|sound| format!("{wires}\n{sound}")) {
            assert_eq!(faults(&script), [code], "{script}");
            let finding = &findings(&script)[0];
            assert_eq!(pins(finding), named, "{script}");
            let meant = finding.meant.as_ref().unwrap_or_else(|| panic!("{script}"));
            // A stuck or bridged data line loses bits, which can only be guessed.
            let is_guess = code != "data-lines-swapped" && named[0].starts_with("DB");
            assert!(meant[0].contains(if is_guess { "ay!" } else { "Good day!" }), "{script}\n{meant:?}");
        }
    }
}

#[test]
fn a_fault_that_outlasts_the_repair_of_the_wires_is_told_as_it_will_show() {
    let hurried = started_4_bit(&format!("pace manual\ncmd 0x01\npace auto\n{TEXT}"));
    let (sound_wires, crossed) =
        (findings(&format!("\n{hurried}")), findings(&format!("wire DB4 swap DB7\n{hurried}")));
    assert_eq!(crossed.iter().map(Finding::code).collect::<Vec<_>>(), [Code::DataLinesSwapped, Code::WriteWhileBusy]);
    assert_eq!(told(&crossed[1], ""), told(&sound_wires[0], ""));
}

#[test]
fn what_a_polling_host_makes_of_bad_wires_stands_under_them() {
    for wires in ["wire DB5 ground", "wire DB7 ground", "wire DB4 swap DB7", "wire RS swap RW", "wire DB6 bridge DB7"] {
        for start in [started, started_4_bit] {
            let script = format!("{wires}\n{}", start(&format!("pace poll\ncmd 1\n{TEXT}")));
            assert!(faults(&script).len() == 1, "{script}\n{:?}", faults(&script));
        }
    }
}

#[test]
fn a_wire_that_comes_loose_in_mid_run_is_found() {
    let script = started_4_bit("print \"Good day!\"\nwire DB7 open\ncmd 0xC0\nprint \"Second row\"");
    assert_eq!((faults(&script), pins(&findings(&script)[0])), (vec!["line-stuck"], vec!["DB7"]));
}

#[test]
fn a_cause_is_found_however_little_of_the_trace_is_kept() {
    let filler = "repeat 4000\ncmd 0x80\nprint \"Hello\"\nend\n";
    for (script, cause, has_effects) in [
        (format!("wire DB5 swap DB6\n{}", started_4_bit(filler)), Code::DataLinesSwapped, true),
        (started_4_bit(&format!("{filler}cmd 0x80\nnibble 0\n{TEXT}\n{filler}")), Code::NibbleOutOfStep, true),
        (
            started(&format!("{filler}pace manual\ncmd 0x80 0x40\nwait 1ms\npace auto\ndata 9")),
            Code::WriteWhileBusy,
            true,
        ),
    ] {
        let plan = plan(&script);
        let run = plan.run_on(Bench::new(plan.module, Doctor::default(), 0)).unwrap();
        let found = run.bench.observers.findings(&run.bench, HostState::Finished);
        assert!(run.bench.trace().dropped_edges() > 50_000);
        assert_eq!(found, findings(&script));
        assert_eq!((found[0].code(), !found[0].consequences.is_empty()), (cause, has_effects), "{found:?}");
    }
}

#[test]
fn a_trial_names_the_start_up_that_is_missing() {
    let trials = trials(&plan(&format!("bus 4\nwait 50ms\nnibble 2\ncmd 0x28 0x0C 0x01 0x06\n{TEXT}")));
    for variation in [Variation::FailedReset, Variation::HostRestart] {
        let cause = trials.iter().find(|trial| trial.variation == variation).and_then(|trial| trial.cause.as_ref());
        let account = told(cause.unwrap(), "");
        assert!(account.contains("3, 3, 3, 2"), "{account}");
    }
}

#[test]
fn a_trial_passes_over_a_fault_that_every_module_has() {
    let script =
        started("pace manual\ncmd 1\nwait 1.64ms\npace auto\nprint \"Hello\" 0x01").replace("wait 50ms", "wait 12ms");
    assert_eq!(trials(&plan(&script))[0].cause.as_ref().map(Finding::code), Some(Code::WriteWhileBusy));
}

/// The code that each mistake draws, a piece of the sound program, and what the mistake makes of that piece.
const MISTAKES: [(&str, &str, &str); 14] = [
    ("power-on-wait", "wait 50ms", "wait 2ms"),
    ("write-while-busy", "cmd 0x02 # home", "pace manual\ncmd 0x02\nwait 100us\npace auto"),
    ("write-while-busy", "cmd 0x80 # glyph", "pace manual\ncmd 0x80\npace auto"),
    ("line-stuck", "# wires", "wire DB6 open"),
    ("line-stuck", "# wires", "wire RS ground"),
    ("lines-crossed", "# wires", "wire RS swap E"),
    ("lines-bridged", "# wires", "wire DB6 bridge DB7"),
    ("data-lines-swapped", "# wires", "wire DB4 swap DB7"),
    ("rw-high", "# wires", "wire RW open"),
    ("nibble-out-of-step", "# stray", "nibble 0"),
    ("undefined-glyph", "# end", "data 9"),
    ("off-screen", "# end", "print \" and a good deal more\""),
    ("invalid-address", "# end", "cmd 0xB0"),
    ("contrast", "# knob", "vo 5V"),
];

fn with_mistakes(is_narrow: bool, word: &str, mistakes: &[usize]) -> String {
    let body = format!(
        "cmd 0x02 # home\nprint \"{word}\"\n# stray\ncmd 0x40\ndata 4 14 14 14 31 0 4 0\ncmd 0x80 # glyph\ndata 0\n\
         cmd 0xC0\nprint \"Row two\"\n# end\n# knob"
    );
    let sound = format!("# wires\n{}", if is_narrow { started_4_bit(&body) } else { started(&body) });
    mistakes.iter().fold(sound, |script, &index| script.replacen(MISTAKES[index].1, MISTAKES[index].2, 1))
}

/// The first finding that stays although the one that it was folded under has been mended.
fn wrongly_folded(is_narrow: bool, word: &str, mistakes: &[usize]) -> Option<(Code, Code)> {
    findings(&with_mistakes(is_narrow, word, mistakes)).iter().find_map(|root| {
        let others: Vec<usize> = mistakes.iter().copied().filter(|&one| MISTAKES[one].0 != root.code().id()).collect();
        let left = findings(&with_mistakes(is_narrow, word, &others));
        let is_left = |&code: &Code| left.iter().flat_map(Finding::family).any(|finding| finding.code() == code);
        let stays = root.consequences.iter().map(Finding::code).find(is_left)?;
        (others.len() < mistakes.len()).then_some((root.code(), stays))
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn mending_a_finding_removes_all_that_was_folded_under_it(
        is_narrow: bool,
        word in proptest::sample::select(vec!["Hello there", "Temperatura", "Level: 12.5"]),
        mut mistakes in proptest::sample::subsequence((0..MISTAKES.len()).collect::<Vec<_>>(), 1..=3),
    ) {
        // The search undoes one fault of the wires at a time, and a lone nibble is no fault on eight.
        mistakes.dedup_by_key(|index| MISTAKES[*index].1);
        mistakes.retain(|&index| is_narrow || MISTAKES[index].1 != "# stray");
        // A stuck or bridged line loses bits, and with them the sign of a mistaken Home or address.
        if mistakes.iter().any(|&index| matches!(MISTAKES[index].0, "line-stuck" | "lines-bridged")) {
            mistakes.retain(|&index| MISTAKES[index].1 != "cmd 0x02 # home" && MISTAKES[index].2 != "cmd 0xB0");
        }
        let script = with_mistakes(is_narrow, word, &mistakes);
        prop_assert_eq!(wrongly_folded(is_narrow, word, &mistakes), None, "{}", script);
    }
}
