use super::*;
use crate::bench::Transfer;
use crate::chip::{Outcome, Register};

fn transfers(run: &Run<Doctor>) -> Vec<Transfer> {
    run.bench.trace().transfers_from(Nanos::ZERO).copied().collect()
}

/// The bytes that line 4 sends, with a `d` before data.
fn bytes_of_line_4(text: &str) -> String {
    let is_wanted =
        |transfer: &Transfer| transfer.origin.line() == Some(4) && transfer.strobe.outcome != Outcome::FirstHalf;
    let written = |Transfer { strobe, .. }: Transfer| {
        format!("{}{:02X}", if strobe.pins.register() == Register::Data { "d" } else { "" }, strobe.byte)
    };
    transfers(&run(sketch(text, ""), 1_500)).into_iter().filter(is_wanted).map(written).collect::<Vec<_>>().join(" ")
}

fn on_backpack(constructor: &str, start: &str, body: &str) -> String {
    format!(
        "#include <LiquidCrystal_I2C.h>\nLiquidCrystal_I2C lcd({constructor});\nvoid setup() {{ {start};\n{body}\n\
            }}\nvoid loop() {{}}"
    )
}

#[test]
fn each_call_sends_the_usual_librarys_bytes() {
    let calls = "lcd.clear(); lcd.home(); lcd.setCursor(3, 1); lcd.setCursor(1, 9); lcd.cursor(); lcd.blink(); \
        lcd.noDisplay(); lcd.noCursor(); lcd.display(); lcd.noBlink(); lcd.autoscroll(); lcd.rightToLeft(); \
        lcd.noAutoscroll(); lcd.leftToRight(); lcd.scrollDisplayLeft(); lcd.scrollDisplayRight(); lcd.command(0x14); \
        lcd.println(7); byte rows[8] = {1}; lcd.createChar(9, rows); lcd.setCursor(0, 2);";
    let bytes = "01 02 C3 C1 0E 0F 0B 09 0D 0C 07 05 04 06 18 1C 14 d37 d0D d0A 48 d01 d00 d00 d00 d00 d00 d00 d00";
    assert_eq!(bytes_of_line_4(&with_display("", calls)), format!("{bytes} C0"));
    assert_eq!(bytes_of_line_4(&on_backpack("0x27, 16, 2", "lcd.init()", calls)), format!("{bytes} 94"));
    assert_eq!(
        bytes_of_line_4(&on_backpack("0x27, 16, 2", "", "lcd.init();")),
        "30 30 30 20 28 0C 01 06 02".replace("0 3", "F 3").replace("30 20", "3F 2F")
    );
}

/// The figures were measured on the usual libraries, in microseconds.
#[test]
fn the_waits_are_within_a_tenth_of_the_usual_librarys() {
    for (name, gaps, high, after_clear) in [
        ("glyphs", &[4_650, 4_650, 290][..], 4..7, 2_150),
        ("eight_bit", &[4_700, 320, 170], 4..7, 2_170),
        ("i2c_27", &[5_270, 5_270, 900], 210..255, 2_760),
    ] {
        let all = transfers(&run(field_sketch(name), 1_500));
        let writes: Vec<_> = all
            .iter()
            .map(|transfer| transfer.strobe)
            .filter(|strobe| strobe.fell > Nanos::millis(65) && strobe.rose > Nanos::ZERO)
            .collect();
        let gap = |index: usize| (writes[index + 1].fell - writes[index].fell).0 / 1_000;
        let clear = writes.iter().position(|strobe| strobe.byte == 1 && strobe.outcome != Outcome::FirstHalf).unwrap();
        let measured = [gap(0), gap(1), gap(2), gap(clear)];
        assert!(high.contains(&((writes[0].fell - writes[0].rose).0 / 1_000)), "{name}");
        let is_close = |(ours, usual): (&u64, u64)| ours.abs_diff(usual) * 10 <= usual;
        assert!(measured.iter().zip([gaps, &[after_clear]].concat()).all(is_close), "{name}: {measured:?}");
    }
}

#[test]
fn every_form_of_start_finds_its_backpack_and_draws_no_warning_unless_it_is_dark() {
    for (constructor, start, wiring, is_lit) in [
        ("0x27, 16, 2", "lcd.init()", "backpack=0x27", false),
        ("0x3F, 16, 2", "lcd.begin()", "backpack=0x3F", true),
        ("0x27, 2, 1, 0, 4, 5, 6, 7, 3, POSITIVE", "lcd.begin(16, 2)", "backpack=0x27", true),
        ("0x20, 4, 5, 6, 0, 1, 2, 3, 7, NEGATIVE", "lcd.begin(16, 2)", "backpack=0x20,map=other", true),
        (
            "0x38, 2, 1, 0, 4, 5, 6, 7",
            "lcd.begin(16, 2); lcd.setBacklightPin(3, POSITIVE); lcd.setBacklight(HIGH)",
            "backpack=0x38",
            true,
        ),
        (
            "0x26, 16, 2",
            "Wire.begin(); for (byte a = 1; a < 127; a++) { Wire.beginTransmission(a); Wire.endTransmission(); \
                } lcd.init()",
            "backpack=0x26",
            false,
        ),
    ] {
        let program = sketch(&on_backpack(constructor, start, "lcd.print(\"Hi\");"), "");
        assert_eq!(program.board.wiring(), wiring);
        let run = run(program, 1_300);
        assert_eq!(
            (first_row(&run).as_str(), complaints(&run), run.bench.socket().backlight),
            ("Hi", if is_lit { vec![] } else { vec!["backlight-off"] }, is_lit),
            "{constructor}"
        );
    }
}

#[test]
fn a_backpack_that_was_chosen_stays_and_an_impossible_address_is_a_fault() {
    for (constructor, wiring, code, says) in [
        ("0x3F, 16, 2", "backpack=0x27", "wrong-address", "first number"),
        ("0x4E, 16, 2", "", "wrong-address", "0x27"),
        ("0x27, 16, 2", "backpack=0x27,map=other", "wrong-pin-map", "long constructor"),
    ] {
        let (found, line, text) =
            first_finding(&run(sketch(&on_backpack(constructor, "lcd.init()", "lcd.print(1);"), wiring), 1_300));
        assert!((found, line) == (code, Some(3)) && text.contains(says), "{text}");
    }
}

/// It changes RS as E rises, as some libraries do, and reads the busy flag and the counter back.
const HASTY_DRIVER: &str = "
    void put(byte b) { Wire.beginTransmission(0x27); Wire.write(b | 12); Wire.write(b | 8); Wire.endTransmission(); \
        delay(5); }
    void send(byte b, byte rs) { put(b & 0xF0 | rs); put(b << 4 | rs); }
    byte half() {
      Wire.beginTransmission(0x27); Wire.write(0xFA); Wire.write(0xFE); Wire.endTransmission();
      Wire.requestFrom(0x27, 1); byte b = Wire.read();
      Wire.beginTransmission(0x27); Wire.write(0xFA); Wire.endTransmission();
      return b >> 4;
    }
    void show() {
      Wire.begin(); Wire.beginTransmission(0x27); Wire.write(8); Wire.endTransmission();
      put(0x30); put(0x30); put(0x30); put(0x20); send(0x28, 0); send(0x0C, 0); send(1, 0); send('a', 1); send('b', 1);
      byte high = half(); send('0' + high + half(), 1);
    }";

#[test]
fn a_breach_is_a_note_inside_a_library_and_a_warning_in_the_students_own_code() {
    let (driver, main) = (
        format!("#include <Wire.h>\n#include <Arduino.h>\n{HASTY_DRIVER}"),
        "#include \"Hasty.h\"\nvoid setup() { show(); }\nvoid loop() {}",
    );
    for (header, expected) in [("Hasty.h", &["address-setup"][..]), ("libraries/Hasty/src/Hasty.h", &[])] {
        let run = run(built(&[("a.ino", main), (header, &driver)], &BoardChoice::default()).unwrap(), 400);
        assert_eq!((first_row(&run).as_str(), first_finding(&run).0), ("ab2", "address-setup"));
        assert_eq!(complaints(&run), expected, "{header}");
    }
}

#[test]
fn advice_is_in_the_sketchs_terms() {
    let no_pin_mode = "void pulse(byte b) { for (byte i = 0; i < 8; i++) digitalWrite(2 + i, b >> i & 1);\n\
        digitalWrite(11, 1); digitalWrite(11, 0); delay(5); }\n\
        void setup() { for (byte i = 2; i < 11; i++) pinMode(i, OUTPUT); pulse(0x38); pulse(0x38); pulse(0x38); \
            pulse(0x0C);\n\
        pulse(1); pulse(6); digitalWrite(10, 1); for (char c : \"Hello there\") if (c) pulse(c); }\nvoid loop() {}";
    for (text, line, says) in [
        (with_display("", "lcd.println(\"a\");"), 4, "use print, not println"),
        (
            with_display("byte g[8];", "lcd.createChar(0, g); lcd.print(\"Hello\");"),
            4,
            "call setCursor after createChar",
        ),
        (with_display("", "lcd.print(\"21°C\");"), 4, "lcd.write(0xDF)"),
        (with_display("", "lcd.print(\"A line that is too long\");"), 4, "never wraps"),
        (with_display("", "lcd.print(1);").replace("lcd.begin(16, 2);", ""), 2, "lcd.begin(16, 2)"),
        (no_pin_mode.into(), 2, "Pin 11 has no pinMode"),
    ] {
        let (_, at, message) = first_finding(&run(sketch(&text, ""), 500));
        assert!(at == Some(line) && message.contains(says), "{message}");
    }
}

/// A sketch often shows one short reading again and again, which says little about its wiring.
#[test]
fn the_wiring_is_found_on_any_pins_from_a_library_or_from_the_students_own_driver() {
    let (mut random, mut missed) = (fastrand::Rng::with_seed(328), Vec::new());
    for case in 0..36 {
        let mut pins: Vec<u8> = (2..20).collect();
        if case % 3 == 0 {
            random.shuffle(&mut pins);
        } else {
            pins.rotate_left(random.usize(..8));
            pins[2..if case % 2 == 0 { 6 } else { 2 }].reverse();
        }
        let (rs, enable, led) = (pins[0], pins[1], pins[17]);
        let lines = if case % 4 == 1 { 8 } else { 4 };
        let data = pins[2..2 + lines].iter().map(u8::to_string).collect::<Vec<_>>().join(", ");
        let text = ["0", "zzzz", "1023", "T=21.5C", "Hello"][case % 5];
        let driver = if case < 12 {
            format!(
                "#include <LiquidCrystal.h>\nLiquidCrystal lcd({rs}, {enable}, {data});\nvoid start() {{ \
                    lcd.begin(16, 2); }}\nvoid send(byte b, bool rs) {{ if (rs) lcd.write(b); else lcd.command(b); }}"
            )
        } else {
            format!(
                "const byte D[] = {{{data}}};
                void pulse(byte b) {{ for (byte i = 0; i < {lines}; i++) digitalWrite(D[i], b >> i & 1);
                  digitalWrite({enable}, 1); digitalWrite({enable}, 0); delay(5); }}
                void send(byte b, bool rs) {{ digitalWrite({rs}, rs); if ({lines} == 4) pulse(b >> 4); pulse(b); }}
                void start() {{ for (byte p : D) pinMode(p, OUTPUT); pinMode({enable}, OUTPUT); pinMode({rs}, OUTPUT);
                  if ({lines} == 4) {{ send(0x33, 0); send(0x32, 0); }}
                  send({lines} == 4 ? 0x28 : 0x38, 0); send(0x0C, 0); send(6, 0); send(1, 0); }}"
            )
        };
        let main = format!(
            "void setup() {{ if ({case} % 2) pinMode({led}, OUTPUT); start(); pinMode({led}, OUTPUT); }}
            void loop() {{ send(0x80, 0); for (char c : \"{text}\") if (c) send(c, 1); digitalWrite({led}, \
                !digitalRead({led})); delay(20); }}"
        );
        let program = sketch(&format!("{driver}\n{main}"), "");
        let wiring = program.board.wiring();
        if first_row(&run(program, 300)) != text {
            missed.push(format!("{case}: {pins:?}, {wiring}"));
        }
    }
    // With eight scattered lines and "zzzz", DB6 always equals RS, and the lamp explains the traffic as well.
    assert!(missed.iter().all(|miss| miss.starts_with("21:")), "{missed:#?}");
}
