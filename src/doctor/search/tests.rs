//! Every single wiring fault, on several drivers and texts, read back as a plain capture.

use std::rc::Rc;

use crate::bench::{Plan, Run};
use crate::chip::Pin;
use crate::doctor::{Code, Doctor, Finding};
use crate::host::capture::{Capture, Recording};
use crate::testing::plan;
use crate::time::Nanos;

const THREES: &str = "wait 50ms\nnibble 3\nwait 5ms\nnibble 3\nwait 200us\nnibble 3\nnibble 2\n";

/// The data lines that each uses, and its start-up.
fn drivers() -> Vec<(u8, String)> {
    let wide = "wait 50ms\ncmd 0x30\nwait 5ms\ncmd 0x30\nwait 200us\ncmd 0x30\n";
    vec![
        (0xFF, format!("{wide}cmd 0x38 0x08 0x01 0x06 0x0C")),
        (0xFF, "wait 50ms\ncmd 0x38\nwait 5ms\ncmd 0x38\nwait 200us\ncmd 0x38 0x38 0x0C 0x01 0x06".into()),
        (0xFF, "wait 20ms\ncmd 0x38 0x0E 0x01 0x06 0x80".into()),
        (0xFF, format!("{wide}pace poll\ncmd 0x38 0x0C 0x06 0x01")),
        (0xF0, format!("bus 4\n{THREES}cmd 0x28 0x08 0x01 0x06 0x0C")),
        (0xF0, format!("bus 4\n{THREES}cmd 0x28 0x0C 0x01 0x06 0x02")),
        (0xF0, "bus 4\nwait 20ms\nnibble 2\ncmd 0x28 0x0F 0x06 0x01".into()),
        (0xF0, format!("bus 4\n{THREES}pace poll\ncmd 0x28 0x0C 0x06 0x01")),
    ]
}

const TEXTS: [&str; 5] = [
    "print \"Hello, world!\"",
    "print \"Temp: 21.5°C\"\ncmd 0xC0\nprint \"Humidity 48%\"",
    "print \"Buenos dias\"\ncmd 0xC3\nprint \"Pulsa aqui\"",
    "print \"SYSTEM READY\"\ncmd 0xC0\nprint \"12:30:05\"",
    "cmd 0x40\ndata 0 10 31 31 14 4 0 0\ncmd 0x80\nprint \"I \" 0 \" my display\"",
];

/// Each fault's statement, and its pins. Two data lines that touch may pull each other either way.
fn faults(lines: u8) -> Vec<(String, Vec<Pin>)> {
    let pins: Vec<Pin> = Pin::among(0x700 | u16::from(lines)).collect();
    let mut faults = Vec::new();
    for (index, &pin) in pins.iter().enumerate() {
        let ties = if pin == Pin::Rw { &["open", "vcc"][..] } else { &["open", "vcc", "ground"] };
        faults.extend(ties.iter().map(|tie| (format!("wire {} {tie}", pin.label()), vec![pin])));
        for &other in &pins[index + 1..] {
            let pair =
                |how: &str| (format!("wire {} {}", pin.label(), how.replace('_', other.label())), vec![pin, other]);
            faults.push(pair("swap _"));
            faults.extend((other == pins[index + 1]).then(|| pair("bridge _")));
            faults.extend((other == pins[index + 1] && matches!(pin, Pin::Db(_))).then(|| pair("bridge _ low")));
        }
    }
    faults
}

/// The findings when an analyser on the module's pins has sampled the run, and nothing else is known of it.
fn as_captured(run: &Run<()>, lines: u8) -> Vec<Finding> {
    let probes: Vec<Pin> = Pin::among(0x700 | u16::from(lines)).collect();
    let mut recording = Recording::new(probes.iter().map(|pin| pin.label().into()).collect(), Some(Nanos(125)));
    let trace = run.bench.trace();
    for index in
        (0..trace.len()).filter(|&index| index + 1 == trace.len() || trace.edge(index + 1).at > trace.edge(index).at)
    {
        let is_high = |pin: &Pin| u64::from(trace.edge(index).wire_levels() & pin.mask() != 0);
        let levels = probes.iter().rev().fold(0, |levels, pin| levels << 1 | is_high(pin));
        recording.note(trace.edge(index).at.0 as i64, levels, 0).unwrap();
    }
    recording.reach((run.bench.now() + Nanos::millis(100)).0 as i64).unwrap();
    let capture = Capture::new(Rc::new(recording), "", *run.bench.module()).unwrap();
    let plan = Plan { module: capture.module, capture: Some(Rc::new(capture)), ..Plan::default() };
    let run = plan.run(Doctor::default()).unwrap();
    run.bench.observers.findings_so_far(&run)
}

#[test]
fn the_first_finding_names_the_right_pins_and_never_the_wrong_ones() {
    let (mut spoilt, mut missed, mut wrong) = (0, Vec::new(), Vec::new());
    for (driver, (lines, start_up)) in drivers().into_iter().enumerate() {
        for (text, body) in TEXTS.iter().enumerate().filter(|(text, _)| driver % 4 != 3 || *text == 1) {
            let sound = plan(&format!("{start_up}\n{body}")).run(()).unwrap();
            assert!(as_captured(&sound, lines).is_empty(), "{start_up}\n{body}: {:?}", as_captured(&sound, lines));
            for (fault, pins) in faults(lines) {
                let run = plan(&format!("{fault}\n{start_up}\n{body}")).run(()).unwrap();
                if run.bench.screen().codes() == sound.bench.screen().codes()
                    && run.bench.screen().rows() == sound.bench.screen().rows()
                {
                    continue;
                }
                spoilt += 1;
                let findings = as_captured(&run, lines);
                let named = findings.first().map(Finding::pins).unwrap_or_default();
                let case = format!(
                    "driver {driver}, text {text}, {fault}: {:?} {named:?}",
                    findings.first().map(Finding::code)
                );
                // One of two pins is no full answer, but it is not a wrong one.
                if named.len() < pins.len() && named.iter().all(|pin| pins.contains(pin)) {
                    missed.push(case);
                } else if named != pins {
                    wrong.push(case);
                }
            }
        }
    }
    println!("Of {spoilt} spoilt screens, {} were missed:\n{}", missed.len(), missed.join("\n"));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(spoilt > 1_500 && missed.len() * 20 <= spoilt);
}

/// Each pulse as four lines of script, with E resting at `rest`.
fn by_pins(bytes: &[(u8, u8)], lines: u8, rest: u8, is_low_first: bool) -> String {
    let pulse = |rs: u8, byte: u8| {
        let data = if lines == 0xFF { format!("DB={byte}") } else { format!("DB7-4={}", byte >> 4) };
        format!("pins RS={rs} {data}\nwait 2us\npins E={}\nwait 2us\npins E={rest}\nwait 5ms\n", 1 - rest)
    };
    let start = if lines == 0xFF { &[0x30, 0x30, 0x30][..] } else { &[0x30, 0x30, 0x30, 0x20] };
    let send = |&(rs, byte): &(u8, u8)| match (lines, is_low_first) {
        (0xFF, _) => pulse(rs, byte),
        (_, false) => pulse(rs, byte) + &pulse(rs, byte << 4),
        (_, true) => pulse(rs, byte << 4) + &pulse(rs, byte),
    };
    let pulses: String = start.iter().map(|&byte| pulse(0, byte)).chain(bytes.iter().map(send)).collect();
    format!("bus {}\npins E={rest}\nwait 50ms\n{pulses}", lines.count_ones())
}

#[test]
fn an_inverted_e_and_the_wrong_order_of_nibbles_are_named() {
    for text in ["Hello, world!", "Hola", "T=21.5 C", "SYSTEM READY"] {
        for (lines, function) in [(0xFF, 0x38), (0xF0, 0x28)] {
            let instructions = [function, 0x0C, 0x01, 0x06].map(|byte| (0, byte));
            let bytes: Vec<(u8, u8)> = instructions.into_iter().chain(text.bytes().map(|byte| (1, byte))).collect();
            let found = |rest, is_low_first| {
                as_captured(&plan(&by_pins(&bytes, lines, rest, is_low_first)).run(()).unwrap(), lines)
            };
            assert_eq!(found(0, false), [], "{text}");
            assert_eq!(found(1, false).iter().map(Finding::code).collect::<Vec<_>>(), [Code::EInverted], "{text}");
            if lines == 0xF0 {
                let finding = &found(0, true)[0];
                assert_eq!((finding.code(), finding.meant.as_ref().unwrap()[0].trim()), (Code::NibbleOrder, text));
            }
        }
    }
}
