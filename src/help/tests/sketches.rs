//! The sketches are compiled by the machine's compiler, and run on the Uno.

use super::compiled;
use crate::backpack::PinMap;
use crate::bench::{Plan, Run};
use crate::chip::{BusWidth, Pin};
use crate::help::fault::pin_number;
use crate::help::signals;
use crate::help::sketches::{Sketch, USUAL_PINS, backpack_pin_test, pin_test, scanner};
use crate::i18n::Lang;
use crate::mcu::BoardChoice;
use crate::time::Nanos;

fn pins(changes: &[(Pin, &str)]) -> [String; 11] {
    let mut pins = USUAL_PINS.map(String::from);
    changes.iter().for_each(|&(signal, text)| pins[signal.index()] = text.into());
    pins
}

fn run_on(sketch: &Sketch, board: &BoardChoice, seconds: u64) -> (Run<()>, Vec<String>) {
    assert!(sketch.text.is_ascii() && !sketch.text.contains('$'), "{}", sketch.text);
    let program = Some(compiled(&sketch.text, board).lasting(Nanos::seconds(seconds)));
    let run = Plan { program, ..Plan::default() }.run(()).unwrap();
    let serial = run.machine.as_ref().unwrap().processor.transmitted().unwrap();
    (run, String::from_utf8(serial).unwrap().lines().map(String::from).collect())
}

/// Each of `lines` is named in turn, and is then the only one that is high, from start to end of its five seconds.
fn assert_raises_in_turn(sketch: &Sketch, lines: &[Pin]) {
    let (run, serial) = run_on(sketch, &sketch.board, 5 * lines.len() as u64);
    let readings: Vec<_> = serial.iter().filter(|line| line.contains("5 V")).collect();
    assert_eq!(readings.len(), lines.len(), "{serial:?}");
    for (turn, (&line, reading)) in (0..).zip(lines.iter().zip(readings)) {
        assert!(reading.contains(&format!(" {} ({})", pin_number(line), line.label())), "{reading}");
        for millis in [700, 4_900] {
            let socket = run.bench.trace().rewind(Nanos::millis(5_000 * turn + millis));
            let high: Vec<Pin> = lines.iter().copied().filter(|&pin| socket.pins.level(pin)).collect();
            assert!(high == [line] && socket.backlight, "{high:?} in the turn of {line:?}\n{serial:?}");
        }
    }
}

#[test]
fn the_pin_test_raises_one_line_at_a_time_on_the_users_pins() {
    let own = pins(&[(Pin::Rs, " a0 "), (Pin::E, "D13"), (Pin::Db(6), "19")]);
    let sketch = pin_test(BusWidth::Four, &own, Lang::En).unwrap();
    assert_eq!(sketch.board.wiring, "RS=A0,E=13,DB4=5,DB5=4,DB6=A5,DB7=2,RW=GND");
    assert_raises_in_turn(&sketch, &signals(BusWidth::Four).filter(|&pin| pin != Pin::Rw).collect::<Vec<_>>());
    let sketch = pin_test(BusWidth::Eight, &pins(&[(Pin::Rw, "10")]), Lang::Es).unwrap();
    assert_raises_in_turn(&sketch, &Pin::all().collect::<Vec<_>>());
}

#[test]
fn the_pin_test_reports_a_line_that_is_held_low() {
    let sketch = pin_test(BusWidth::Four, &pins(&[]), Lang::En).unwrap();
    let wiring = sketch.board.wiring.replace("RS=12", "RS=7");
    let (_, serial) = run_on(&sketch, &BoardChoice { wiring, inputs: "12=0".into(), ..sketch.board.clone() }, 7);
    let held: Vec<_> = serial.windows(2).filter(|pair| pair[1].contains("held low")).collect();
    assert!(held.len() == 1 && held[0][0].starts_with("Pin 4 (RS)"), "{serial:?}");
}

#[test]
fn the_pin_test_works_through_either_backpack() {
    for (address, map, lang) in [("0x27", PinMap::Usual, Lang::En), ("3f", PinMap::Other, Lang::Es)] {
        let lines: Vec<Pin> = signals(BusWidth::Four).collect();
        assert_raises_in_turn(&backpack_pin_test(address, map, lang).unwrap(), &lines);
    }
    let sketch = backpack_pin_test("0x27", PinMap::Usual, Lang::En).unwrap();
    let (_, serial) = run_on(&sketch, &BoardChoice { wiring: "backpack=0x3F".into(), ..sketch.board.clone() }, 1);
    assert_eq!(serial[1..], ["Nothing answers at 0x27. Run the I2C scanner."]);
}

#[test]
fn the_scanner_names_the_address_that_answers() {
    for (lang, wiring, wanted) in [
        (Lang::En, "backpack=0x27", "0x27 answers. It is the address in your program."),
        (Lang::En, "backpack=0x3F", "0x3F answers, and may be the backpack. Try it in place of 0x27."),
        (Lang::Es, "backpack=0x27", "0x27 responde. Es la que usa tu programa."),
    ] {
        let sketch = scanner("39", PinMap::Usual, lang).unwrap();
        let (_, serial) = run_on(&sketch, &BoardChoice { wiring: wiring.into(), ..sketch.board.clone() }, 1);
        assert_eq!(serial[1..], [wanted]);
    }
}

#[test]
fn the_scanner_tells_an_empty_bus_from_a_stuck_one() {
    let sketch = scanner("0x27", PinMap::Usual, Lang::En).unwrap();
    for (inputs, wanted) in [("A4=1,A5=1", "Nothing answers."), ("A4=0,A5=1", "SDA or SCL is held low.")] {
        let board =
            BoardChoice { wiring: "RS=12,E=11,DB4-7=5-2".into(), inputs: inputs.into(), ..sketch.board.clone() };
        let (_, serial) = run_on(&sketch, &board, 1);
        assert!(serial.len() == 2 && serial[1].starts_with(wanted), "{serial:?}");
    }
}

#[test]
fn a_wiring_that_cannot_be_tested_is_refused_by_its_pin() {
    for (signal, text, cause) in [
        (Pin::Db(6), "A6", "For DB6 (pin 13), “A6” is not"),
        (Pin::Rs, "GND", "For RS (pin 4)"),
        (Pin::Rs, "2); evil(", "For RS (pin 4)"),
        (Pin::E, "", "Give the Uno's pin for E (pin 6)"),
        (Pin::E, "1", "serial port"),
        (Pin::E, "D2", "E (pin 6) and DB7 (pin 14) are both on the Uno's pin 2"),
    ] {
        let refusal = pin_test(BusWidth::Four, &pins(&[(signal, text)]), Lang::En).unwrap_err().plain(Lang::En);
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(["", "0x4E", "0x127", "x"].iter().all(|address| scanner(address, PinMap::Usual, Lang::En).is_err()));
}
