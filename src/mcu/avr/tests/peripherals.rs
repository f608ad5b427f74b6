use super::*;
use crate::connector::Connector;

const HEADERS: &str =
    "#include <avr/sleep.h>\n#include <avr/wdt.h>\n#include <EEPROM.h>\n#include <SPI.h>\n#include <Wire.h>\n";

/// The line of a finding, not counting the headers.
fn line_of(line: Option<u32>) -> Option<u32> {
    line.map(|line| line - HEADERS.lines().count() as u32)
}

fn running(globals: &str, body: &str, choice: BoardChoice, millis: u64) -> Run<Doctor> {
    let program = built(&[("a.ino", &format!("{HEADERS}{}", with_display(globals, body)))], &choice);
    run(program.unwrap_or_else(|error| panic!("{}", error.message().plain(Lang::En))), millis)
}

fn shows(globals: &str, body: &str) -> String {
    first_row(&running(globals, body, BoardChoice::default(), 400))
}

/// Prints how many microseconds a statement takes, in whole tens, by a timer that the core leaves alone.
const TIMED: &str = "void start() { TCCR1A = 0; TCCR1B = 2; noInterrupts(); TCNT1 = 0; }
    void stop() { unsigned t = TCNT1; interrupts(); lcd.print(t / 20 * 10); lcd.print(' '); }";

#[test]
fn the_converter_reads_pins_and_the_bandgap_and_takes_13_clocks() {
    let choice = BoardChoice { inputs: "A0=2,5V,2=1,a3=1".into(), ..BoardChoice::default() };
    let body = "lcd.print(analogRead(A0)); lcd.print(digitalRead(2)); lcd.print(analogRead(A3)); lcd.print(' ');
        ADMUX = 0x4E; start(); ADCSRA |= _BV(ADSC); while (ADCSRA & _BV(ADSC)); stop(); lcd.print(ADC);";
    assert_eq!(first_row(&running(TIMED, body, choice, 200)), "51211023 100 225");
}

#[test]
fn the_eeprom_spi_and_usart_take_their_time() {
    let body = "start(); EEPROM.write(1, 7); eeprom_busy_wait(); stop(); lcd.print(EEPROM.read(1) + EEPROM.read(2));
        UBRR0 = 103; UCSR0B = _BV(TXEN0); lcd.print(' '); start(); UDR0 = 'a'; while (!(UCSR0A & _BV(TXC0))); stop();";
    assert_eq!(shows(TIMED, body), "3400 262 1040");
    let body = "DDRB |= 0x2C; SPCR = 0x53; start(); SPDR = 1; while (!(SPSR & 0x80)); unsigned t = TCNT1; SPCR = 0; \
        interrupts();
        lcd.begin(16, 2); lcd.print(t / 8 * 4);";
    assert_eq!(shows(TIMED, body), "64");
}

#[test]
fn the_terminal_talks_with_serial() {
    let body = "Serial.begin(115200); while (Serial.available() < 3); String s = Serial.readStringUntil('!');
        lcd.print(s); Serial.print(s + \" 21°\");";
    let run = running("", body, BoardChoice { serial: "hola!".into(), ..BoardChoice::default() }, 200);
    assert_eq!(
        (first_row(&run), run.machine.unwrap().processor.transmitted()),
        ("hola".into(), Some("hola 21°".into()))
    );
}

#[test]
fn pull_ups_and_both_kinds_of_pin_interrupt_follow_a_button() {
    let globals = "volatile byte falls, changes; void fell() { falls++; } ISR(PCINT0_vect) { changes++; }";
    let body = "pinMode(3, INPUT_PULLUP); lcd.print(digitalRead(3)); lcd.print(digitalRead(9));
        attachInterrupt(digitalPinToInterrupt(2), fell, FALLING); PCMSK0 = 1; PCICR = 1;
        set_sleep_mode(SLEEP_MODE_PWR_DOWN); while (changes < 4) sleep_mode();
        lcd.print(falls); lcd.print(changes); lcd.print(millis() < 100);";
    let mut run = running(globals, body, BoardChoice { buttons: "2,8".into(), ..BoardChoice::default() }, 200);
    let mut machine = run.machine.take().unwrap();
    assert!(machine.processor.is_asleep());
    for (button, down) in [0, 1, 0, 1].into_iter().flat_map(|button| [(button, true), (button, false)]) {
        machine.processor.press(machine.program.board.buttons[button], down, &mut run.bench);
        machine.processor.run(Connector::now(&run.bench) + Nanos::millis(50), &[], &mut run.bench);
    }
    assert_eq!(first_row(&run), "10241");
}

#[test]
fn a_timer_counts_the_pulses_of_another_and_tone_keeps_its_pitch() {
    let globals = "volatile int edges; void edge() { edges++; }";
    let body = "attachInterrupt(0, edge, RISING); tone(2, 1000); delay(100); noTone(2); lcd.print(edges);
        analogWrite(3, 64); lcd.print(' '); lcd.print(pulseIn(3, HIGH) / 20 * 20);";
    // The timer's flag is already set, so the first edge comes at once.
    assert_eq!(shows(globals, body), "101 500");
}

#[test]
fn the_watchdog_wakes_the_chip_or_restarts_it() {
    let body = "noInterrupts(); WDTCSR = _BV(WDCE) | _BV(WDE); WDTCSR = _BV(WDIE) | 1; interrupts();
        set_sleep_mode(SLEEP_MODE_PWR_DOWN); for (;;) { sleep_mode(); lcd.print('z'); }";
    assert_eq!(shows("ISR(WDT_vect) {}", body), "z".repeat(11));
    let body = "lcd.print(MCUSR); if (MCUSR == 1) { wdt_enable(WDTO_120MS); delay(200); }";
    let run = running("", body, BoardChoice::default(), 400);
    assert_eq!(
        (first_row(&run).as_str(), first_finding(&run).0, line_of(first_finding(&run).1)),
        ("9", "watchdog-reset", Some(4))
    );
}

#[test]
fn each_mistake_inside_the_chip_is_named_at_the_sketchs_line() {
    let recursion = "int deep(int n) { volatile char a[40]; a[0] = n; return n ? deep(n - 1) + a[0] : 0; }";
    for (globals, body, code, line, says) in [
        (recursion, "lcd.print(deep(60));", "out-of-ram", 2, "stack has grown"),
        (
            "String s;",
            "lcd.print(1); for (int i = 0; i < 300; i++) s += \"0123456789\";",
            "out-of-ram",
            4,
            "request for memory",
        ),
        ("char a[2]; volatile int i = 3000;", "a[i] = 1; lcd.print(a);", "out-of-ram", 4, "past the end of RAM"),
        ("", "lcd.print(1); TIMSK2 = 1; delay(9);", "illegal-opcode", 4, "ISR(TIMER2_OVF_vect)"),
        ("", "lcd.print(1); ((void (*)())0x3000)();", "illegal-opcode", 4, "0x6000"),
        ("", "lcd.print(1); SPI.begin(); lcd.print(2);", "pin-taken", 4, "SPI.begin"),
        (
            "",
            "lcd.print(1); analogWrite(6, 99); TCCR0A |= 0x80; PORTB |= 8; PORTB &= ~8;",
            "pin-taken",
            4,
            "analogWrite",
        ),
        ("", "while (!(ACSR & _BV(ACO))); lcd.print(1);", "not-modelled", 4, "bit 5 of ACSR"),
        ("", "lcd.print(1); CLKPR = 0x80; CLKPR = 1;", "not-modelled", 4, "CLKPR"),
        ("", "while (!digitalRead(8)); lcd.print(1);", "waiting-for-input", 4, "--inputs 8=1"),
        ("", "Wire.requestFrom(0x68, 7); Wire.requestFrom(0x68, 7); lcd.print(1);", "not-modelled", 4, "0x68"),
    ] {
        let choice = BoardChoice { wiring: "RS=12,E=11,DB4-7=7-4".into(), ..BoardChoice::default() };
        let (found, at, text) = first_finding(&running(globals, body, choice, 300));
        assert!((found, line_of(at)) == (code, Some(line)) && text.contains(says), "{body}: {text}");
    }
}
