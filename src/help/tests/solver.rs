//! Faults are put into scripts and real sketches, and must be named from the panel's text alone.

use super::compiled;
use crate::bench::{Plan, Run};
use crate::chip::{BusWidth, Pin, Rom};
use crate::help::cells::Sent;
use crate::help::fault::Fault;
use crate::help::trial::Trial;
use crate::help::{Connection, Diagnosis, Outcomes, THOROUGH_TEXT, Verdict, signals};
use crate::i18n::Lang;
use crate::mcu::BoardChoice;
use crate::testing::{run, started_4_bit};
use crate::time::Nanos;

const BUSES: [(BusWidth, Connection); 2] =
    [(BusWidth::Four, Connection::FourWires), (BusWidth::Eight, Connection::EightWires)];

fn ask(sent: &str, seen: &str, connection: Connection) -> Result<Verdict, String> {
    Outcomes::of(sent, connection, Rom::A00)
        .and_then(|outcomes| outcomes.explain(seen))
        .map_err(|reason| reason.plain(Lang::En))
}

fn diagnosis(sent: &str, seen: &str, connection: Connection) -> Diagnosis {
    match ask(sent, seen, connection) {
        Ok(Verdict::Differs(diagnosis)) => diagnosis,
        other => panic!("{sent:?} seen as {seen:?}: {other:?}"),
    }
}

fn faults(sent: &str, seen: &str, connection: Connection) -> Vec<Fault> {
    diagnosis(sent, seen, connection).suspects.iter().map(|suspect| suspect.fault).collect()
}

/// The first row of a 16x2 panel that has something to copy down, unless that is the text itself.
fn spoilt_row(run: &Run<()>, sent: &str) -> Option<String> {
    let row = run.bench.screen().rows().into_iter().find(|row| row.chars().any(|cell| !" ?".contains(cell)))?;
    (row.trim() != sent).then_some(row)
}

#[test]
fn every_single_fault_is_among_those_named() {
    let mut tried = 0;
    for (bus, own_connection) in BUSES {
        let connections = [own_connection, Connection::Unknown, own_connection];
        for (text, connection) in ["Hello, world!", "T=21.5 C", "ok 7"].into_iter().zip(connections) {
            let (sent, outcomes) =
                (Sent::read(text, Rom::A00).unwrap(), Outcomes::of(text, connection, Rom::A00).unwrap());
            for trial in Trial::all(own_connection, &sent) {
                let Some(seen) = spoilt_row(&run(&trial.script(&sent)), text) else { continue };
                let Ok(Verdict::Differs(Diagnosis { suspects, .. })) = outcomes.explain(&seen) else {
                    panic!("{seen}")
                };
                let is_named = suspects.iter().any(|suspect| suspect.fault.is_like(trial.fault));
                assert!(is_named, "{trial:?} on {bus:?} shows {text:?} as {seen:?}");
                tried += 1;
            }
        }
    }
    assert!(tried > 1_500, "{tried}");
}

#[test]
fn faults_under_the_real_library_are_named() {
    let (text, mut tried) = ("Hello, world!", 0);
    for ((bus, connection), pins) in BUSES.into_iter().zip(["5, 4, 3, 2", "9, 8, 7, 6, 5, 4, 3, 2"]) {
        let lines: Vec<Pin> = signals(bus).filter(|pin| matches!(pin, Pin::Db(_))).collect();
        let board = |fault: Option<Fault>| {
            let wire = |&pin: &Pin| {
                let end = match fault {
                    Some(Fault::Stuck { pin: stuck, high }) if stuck == pin => ["GND", "VCC"][usize::from(high)].into(),
                    Some(Fault::Crossed(one, other) | Fault::Crossed(other, one)) if one == pin => {
                        (9 - other.index()).to_string()
                    }
                    _ => (9 - pin.index()).to_string(),
                };
                format!(",{}={end}", pin.label())
            };
            let wiring = "RS=12,RW=GND,E=11".to_owned() + &lines.iter().map(wire).collect::<String>();
            BoardChoice { wiring, ..BoardChoice::named("uno") }
        };
        let sketch = format!(
            "#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, {pins});\n\
             void setup() {{ lcd.begin(16, 2); lcd.print(\"{text}\"); }}\nvoid loop() {{}}"
        );
        let program = compiled(&sketch, &board(None)).lasting(Nanos::millis(120));
        for fault in Fault::all(bus, 0) {
            if !matches!(fault, Fault::Stuck { pin: Pin::Db(_), .. } | Fault::Crossed(Pin::Db(_), Pin::Db(_))) {
                continue;
            }
            let program = Some(program.clone().on(board(Some(fault)).resolve(None).unwrap()));
            let Some(seen) = spoilt_row(&Plan { program, ..Plan::default() }.run(()).unwrap(), text) else { continue };
            let suspects = diagnosis(text, &seen, connection).suspects;
            let is_named = suspects.iter().any(|suspect| suspect.fault == fault && !suspect.needs_a_spared_start());
            assert!(is_named, "{fault:?} on {bus:?} shows {seen:?}");
            tried += 1;
        }
    }
    assert!(tried >= 20, "{tried}");
}

#[test]
fn a_crossed_pair_is_named_by_its_pins() {
    let suspects = diagnosis("Hello", "Hfllo", Connection::Unknown).suspects;
    let titles: Vec<_> = suspects.iter().map(|it| it.fault.account(it.bus)[0].plain(Lang::En)).collect();
    assert_eq!(titles, ["DB0 (pin 7) and DB1 (pin 8) are crossed"]);
    assert_eq!(run(&suspects[0].script).bench.screen().rows()[0].trim(), "Hfllo");
}

#[test]
fn faults_of_the_nibbles_and_of_the_text_are_named() {
    let lost = spoilt_row(&run(&started_4_bit("print \"Te\"\nnibble 13 data\nprint \"perature\"")), "").unwrap();
    assert!(matches!(faults("Temperature", &lost, Connection::Backpack)[..], [Fault::OutOfStep { .. }]));
    assert_eq!(faults("Test", "EV7G", Connection::FourWires), [Fault::NibbleOrder]);
    assert_eq!(faults("Test", "_Oo_←?←O", Connection::FourWires), [Fault::EightBitMode]);
    assert_eq!(faults("21°C", "21ツーC", Connection::Unknown), [Fault::Utf8]);
    assert_eq!(faults("Hello, world!", "Hello, world!▒▒", Connection::Unknown), [Fault::LineEnding]);
}

#[test]
fn doubtful_cells_and_look_alikes_still_fit() {
    let stuck = Fault::Stuck { pin: Pin::Db(0), high: false };
    for seen in ["Hdlln 002", "  Hd??n OO2 ", "Hd1In\u{a0}0\u{fffd}2"] {
        assert!(faults("Hello 012", seen, Connection::EightWires).contains(&stuck), "{seen}");
    }
    let start = diagnosis("Hello 012", "Hdlln 0", Connection::EightWires);
    assert!(start.is_start_only && start.suspects.iter().any(|suspect| suspect.fault == stuck));
    // With DB7 high, `g` is 0xE7, which is a `g` too, and a space is the blank 0xA0.
    let high = Fault::Stuck { pin: Pin::Db(7), high: true };
    assert!(faults("Ag 1", "チg ア", Connection::EightWires).contains(&high));
}

#[test]
fn the_test_text_tells_the_suspects_apart() {
    let Diagnosis { suspects, test_text, .. } = diagnosis("AAA", "CCC", Connection::EightWires);
    // While text is sent RS is high, so a bridge to it looks like a line stuck high, whatever the text.
    let (twins, distinct): (Vec<_>, Vec<_>) = suspects.iter().partition(|suspect| !suspect.twins.is_empty());
    let bridge = Fault::Bridged { pins: [Pin::Rs, Pin::Db(1)], high_wins: true };
    let twins: Vec<Fault> = twins.iter().map(|suspect| suspect.fault).collect();
    assert!(
        twins.starts_with(&[Fault::Stuck { pin: Pin::Db(1), high: true }, bridge]) && distinct.len() >= 2,
        "{twins:?}"
    );
    for suspect in distinct {
        let row = suspect.test_rows.iter().find(|row| !row.is_empty()).unwrap();
        let seen: String = row.iter().map(|&code| crate::panel::symbol(Rom::A00, code)).collect();
        let again = faults(test_text.unwrap(), &seen, Connection::EightWires);
        let left: Vec<_> = suspects.iter().filter(|it| again.iter().any(|fault| fault.is_like(it.fault))).collect();
        assert_eq!(left, [suspect]);
    }
}

#[test]
fn the_thorough_text_gives_any_two_data_lines_every_pair_of_levels() {
    let codes = Sent::read(THOROUGH_TEXT, Rom::A00).unwrap().utf8;
    for (one, other) in (0..8).flat_map(|one| (0..one).map(move |other| (one, other))) {
        for levels in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            assert!(codes.iter().any(|code| (code >> one & 1, code >> other & 1) == levels), "{one} {other}");
        }
    }
    assert_eq!(codes.len(), 16);
}

#[test]
fn nothing_is_invented() {
    for (sent, seen) in [("Hello", " Hello "), ("21°C", "21°C"), (r"21\xDFC ok?", "21°C ok?")] {
        assert_eq!(ask(sent, seen, Connection::Unknown), Ok(Verdict::Same));
    }
    let unrelated = diagnosis("Hello", "World", Connection::Unknown);
    assert!(unrelated.suspects.is_empty() && !unrelated.may_be_sound);
    let cut = diagnosis("This text is too long", "This text is too", Connection::EightWires);
    assert!(cut.may_be_sound && cut.suspects.is_empty());
    assert!(diagnosis("Hello", "H?llo", Connection::EightWires).may_be_sound);
}

#[test]
fn bad_texts_are_refused_with_their_place() {
    let long = "x".repeat(100_000);
    for (sent, seen, cause) in [
        (" ", "a", "Type the text"),
        ("a", " ?? ", "at least one cell"),
        (&long, "a", "sent is over 40"),
        ("a", &long, "see is over 40"),
        ("ab\\x4é", "a", "At character 3"),
        ("a", "aЖ", "Cell 2 of what you see is “Ж”"),
    ] {
        let refusal = ask(sent, seen, Connection::Unknown).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
