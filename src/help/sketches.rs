//! Two sketches for an Uno that test the wiring: one raises a line at a time, and one looks for I2C addresses.

use super::fault::{pin_name, pin_number, signals};
use crate::backpack::{Backpack, PinMap};
use crate::chip::{BusWidth, Pin, Pins};
use crate::host::script::number;
use crate::i18n::{Lang, Message, hex, msg};
use crate::mcu::{Board, BoardChoice};
use crate::text::shortened;

/// The Uno's pin for each signal, by [`Pin::index`], as in the usual LiquidCrystal examples.
pub const USUAL_PINS: [&str; 11] = ["9", "8", "7", "6", "5", "4", "3", "2", "12", "GND", "11"];
/// The number of A0 as a digital pin.
const FIRST_ANALOGUE: u8 = 14;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sketch {
    pub file_name: &'static str,
    pub text: String,
    /// The board, wired as the user said.
    pub board: BoardChoice,
}

/// Reads `12`, `D12` or `A4`, and gives it as a sketch writes it. `None` is R/W at ground.
fn read_pin(signal: Pin, text: &str) -> Result<Option<String>, Message> {
    let name = text.trim().to_ascii_uppercase();
    if signal == Pin::Rw && ["", "GND"].contains(&name.as_str()) {
        return Ok(None);
    }
    let number = match name.strip_prefix('A') {
        Some(digits) => digits.parse::<u8>().ok().and_then(|input| input.checked_add(FIRST_ANALOGUE)),
        None => name.strip_prefix('D').unwrap_or(&name).parse().ok(),
    };
    match number {
        Some(0 | 1) => Err(msg!("help.serial-pin", pin = pin_name(signal))),
        Some(digital @ ..FIRST_ANALOGUE) => Ok(Some(digital.to_string())),
        Some(analogue @ FIRST_ANALOGUE..20) => Ok(Some(format!("A{}", analogue - FIRST_ANALOGUE))),
        _ if name.is_empty() => Err(msg!("help.no-pin", pin = pin_name(signal))),
        _ => Err(msg!("help.bad-pin", pin = pin_name(signal), found = shortened(text.trim()))),
    }
}

/// Reads a number as C does. Failing that, `27` and `3F` are taken to have lost their `0x`.
fn read_address(text: &str) -> Result<u8, Message> {
    let text = text.trim();
    let readings = [number(text), number(&format!("0x{text}"))].into_iter().flatten();
    let address = readings.filter_map(|value| value.try_into().ok()).find(|&address| Backpack::is_address(address));
    address.ok_or_else(|| msg!("help.bad-address", found = shortened(text)))
}

/// Fills each `$NAME` of a template, and each `$("key")` with that message.
fn filled(template: &str, lang: Lang, values: &[(&str, String)]) -> String {
    let mut pieces = template.split("$(");
    let start = pieces.next().unwrap_or_default().to_owned();
    let worded = pieces
        .filter_map(|piece| piece.split_once(')'))
        .fold(start, |text, (key, after)| text + lang.get(key.trim_matches('"')) + after);
    values.iter().fold(worded, |text, (name, value)| text.replace(name, value))
}

fn sketch(file_name: &'static str, text: String, wiring: String) -> Sketch {
    Sketch { file_name, text, board: BoardChoice { wiring, ..BoardChoice::named("uno") } }
}

/// The call that tests one line. `output` is what the sketch raises, and `source` is what a person calls that.
fn step(signal: Pin, output: &str, source: &str, lang: Lang) -> String {
    let reading = msg!("help.serial-reading", number = pin_number(signal), name = signal.label(), source = source);
    format!("  hold({output}, F(\"{}\"));\n", reading.plain(lang))
}

const DIRECT_TEST: &str = r#"// $("help.code-pin-test")
// $("help.code-monitor")

const unsigned long HOLD_MS = 5000;  // $("help.code-hold")
const byte PINS[] = {$PINS};

void hold(byte pin, const __FlashStringHelper *reading) {
  Serial.println(reading);
  // $("help.code-gently")
  pinMode(pin, INPUT_PULLUP);
  delay(1);
  if (digitalRead(pin) == HIGH) {
    pinMode(pin, OUTPUT);
  } else {
    Serial.println(F("  $("help.serial-held-low")"));
  }
  delay(HOLD_MS);
  digitalWrite(pin, LOW);
  pinMode(pin, OUTPUT);
}

void setup() {
  for (byte pin : PINS) {
    pinMode(pin, OUTPUT);
  }
  Serial.begin(9600);
  Serial.println(F("$("help.serial-probe")"));
$GROUNDED}

void loop() {
$STEPS}
"#;

const GROUNDED: &str = r#"  Serial.println(F("$("help.serial-grounded")"));
"#;

/// `pins` are what the user typed for each signal, by [`Pin::index`].
pub fn pin_test(bus: BusWidth, pins: &[String; 11], lang: Lang) -> Result<Sketch, Message> {
    let mut driven: Vec<(Pin, String)> = Vec::new();
    for signal in signals(bus) {
        let Some(output) = read_pin(signal, &pins[signal.index()])? else { continue };
        if let Some(&(other, _)) = driven.iter().find(|(_, taken)| *taken == output) {
            return Err(msg!("help.pin-twice", one = pin_name(other), other = pin_name(signal), found = output));
        }
        driven.push((signal, output));
    }
    let is_grounded = driven.iter().all(|&(signal, _)| signal != Pin::Rw);
    let grounded = if is_grounded { GROUNDED } else { "" };
    let values = [
        ("$PINS", driven.iter().map(|(_, output)| output.as_str()).collect::<Vec<_>>().join(", ")),
        ("$GROUNDED", filled(grounded, lang, &[])),
        ("$STEPS", driven.iter().map(|(signal, pin)| step(*signal, pin, &format!("Uno {pin}"), lang)).collect()),
    ];
    let wires = driven.iter().map(|(signal, output)| format!("{}={output}", signal.label().replace('/', "")));
    let wiring = wires.chain(is_grounded.then(|| "RW=GND".into())).collect::<Vec<_>>().join(",");
    Ok(sketch("pin_test.ino", filled(DIRECT_TEST, lang, &values), wiring))
}

const BACKPACK_TEST: &str = r#"// $("help.code-pin-test")
// $("help.code-monitor")
// $("help.code-i2c")
#include <Wire.h>

const unsigned long HOLD_MS = 5000;  // $("help.code-hold")
const byte ADDRESS = $ADDRESS;
const byte AT_REST = $AT_REST;  // $("help.code-at-rest")

bool send(byte levels) {
  Wire.beginTransmission(ADDRESS);
  Wire.write(levels);
  return Wire.endTransmission() == 0;
}

void hold(byte output, const __FlashStringHelper *reading) {
  if (send(AT_REST | bit(output))) {
    Serial.println(reading);
  } else {
    Serial.println(F("$("help.serial-no-answer")"));
  }
  delay(HOLD_MS);
  send(AT_REST);
}

void setup() {
  Serial.begin(9600);
  Serial.println(F("$("help.serial-probe")"));
  Wire.begin();
  send(AT_REST);
}

void loop() {
$STEPS}
"#;

pub fn backpack_pin_test(address: &str, map: PinMap, lang: Lang) -> Result<Sketch, Message> {
    let address = read_address(address)?;
    let steps = map.bits().map(|(signal, mask)| {
        let output = mask.trailing_zeros();
        step(signal, &output.to_string(), &format!("PCF8574 P{output}"), lang)
    });
    let at_rest = map.port(Pins::LOW, true);
    let values = [("$ADDRESS", hex(address)), ("$AT_REST", hex(at_rest)), ("$STEPS", steps.collect())];
    Ok(sketch("pin_test.ino", filled(BACKPACK_TEST, lang, &values), Board::backpack_wiring(address, map)))
}

const SCANNER: &str = r#"// $("help.code-scanner")
// $("help.code-monitor")
// $("help.code-i2c")
#include <Wire.h>

const byte EXPECTED = $ADDRESS;  // $("help.code-expected")

void report(byte address) {
  Serial.print(address < 0x10 ? F("0x0") : F("0x"));
  Serial.print(address, HEX);
  if (address == EXPECTED) {
    Serial.println(F(" $("help.serial-expected")"));
  } else if ((address >= 0x20 && address <= 0x27) || (address >= 0x38 && address <= 0x3F)) {
    Serial.println(F(" $("help.serial-backpack")"));
  } else {
    Serial.println(F(" $("help.serial-other")"));
  }
}

void scan() {
  byte found = 0;
  for (byte address = 0x08; address <= 0x77; address++) {
    Wire.beginTransmission(address);
    if (Wire.endTransmission() == 0) {
      report(address);
      found++;
    }
  }
  if (found == 0) {
    Serial.println(F("$("help.serial-none")"));
  }
}

void setup() {
  Serial.begin(9600);
  Wire.begin();
}

void loop() {
  Serial.println(F("$("help.serial-scanning")"));
  delay(10);
  // $("help.code-stuck-bus")
  if (digitalRead(SDA) == HIGH && digitalRead(SCL) == HIGH) {
    scan();
  } else {
    Serial.println(F("$("help.serial-stuck-bus")"));
  }
  delay(5000);
}
"#;

/// `address` is the one that the user's own sketch calls.
pub fn scanner(address: &str, map: PinMap, lang: Lang) -> Result<Sketch, Message> {
    let address = read_address(address)?;
    let text = filled(SCANNER, lang, &[("$ADDRESS", hex(address))]);
    Ok(sketch("i2c_scanner.ino", text, Board::backpack_wiring(address, map)))
}
