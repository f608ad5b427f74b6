use std::process::Command;

use super::*;
use crate::connector::SourceLine;
use crate::lesson::{Attempt, Scenario, Stops, Work};

const PLAIN_C: &str = "#define F_CPU 8000000UL\n#include <avr/io.h>\n#include <util/delay.h>\n\
    static void put(char rs, char b) { PORTD = b; PORTB = rs; PORTB |= 2; PORTB &= ~2; _delay_ms(5); }\n\
    int count = -2; int main(void) { DDRB = 3; DDRD = 255; put(0, 0x38); put(0, 0x38); put(0, 0x38); put(0, 12); \
        put(0, 1);\n\
    for (const char *p = \"Plain C\"; *p; p++) put(1, *p); put(1, 13 + count + 2); for (;;); }";

/// The ELF file and the Intel HEX that `avr-gcc` makes of [`PLAIN_C`].
pub fn compiled(options: &str) -> (Vec<u8>, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.c"), PLAIN_C).unwrap();
    for command in [format!("avr-gcc -Os {options} main.c -o a.elf"), "avr-objcopy -O ihex a.elf a.hex".into()] {
        let mut words = command.split(' ');
        assert!(Command::new(words.next().unwrap()).args(words).current_dir(&folder).status().unwrap().success());
    }
    let read = |name| std::fs::read(folder.path().join(name)).unwrap();
    (read("a.elf"), read("a.hex"))
}

fn loaded(data: &[u8]) -> Result<Program, String> {
    let choice = BoardChoice { clock: "8MHz".into(), ..BoardChoice::default() };
    let program =
        Program::read_firmware("a", data, Vec::new(), &choice).map_err(|error| error.message().plain(Lang::En))?;
    let sighting = finder::survey(&program);
    Ok(finder::fit(program, &choice, sighting).unwrap())
}

#[test]
fn plain_c_builds_and_runs_at_the_clock_that_it_names() {
    let program = built(&[("main.c", PLAIN_C)], &BoardChoice::default()).unwrap();
    assert_eq!(
        (program.board.clock.per_second(), program.board.wiring().as_str()),
        (8_000_000, "RS=8,RW=GND,E=9,DB0=0,DB1=1,DB2=2,DB3=3,DB4=4,DB5=5,DB6=6,DB7=7")
    );
    assert!(first_row(&run(program, 200)).starts_with("Plain C"));
}

#[test]
fn c_may_name_its_processor_in_a_header_alone() {
    let main = "#include \"lcd.h\"\nint main(void) { lcd_init(); for (;;); }";
    let header = "#include <avr/io.h>\nstatic void lcd_init(void) { DDRB = 1; }";
    assert_eq!(crate::recognise::recognise("main.c", main.as_bytes()), crate::recognise::Content::Source);
    assert_eq!(built(&[("main.c", main), ("lcd.h", header)], &BoardChoice::default()).unwrap().board.name, "uno");
}

#[test]
fn a_missing_header_is_taken_for_a_slip_only_where_that_is_likely() {
    for (header, meant) in [("WiFi.h", None), ("LiquidCristal.h", Some("LiquidCrystal.h"))] {
        let text = format!("#include <{header}>\nvoid setup() {{}}\nvoid loop() {{}}");
        let message = built(&[("a.ino", &text)], &BoardChoice::default()).unwrap_err().cause.plain(Lang::En);
        assert_eq!(message.split_once("Did you mean ").and_then(|(_, rest)| rest.split('?').next()), meant);
    }
}

#[test]
fn firmware_runs_with_whatever_debug_information_it_has() {
    for (options, line, global) in
        [("-gdwarf-2", Some(4), "-2"), ("-gdwarf-4 -flto -mrelax", Some(4), ""), ("-g0", None, "-2"), ("-s", None, "")]
    {
        let (elf, hex) = compiled(&format!("-mmcu=atmega328p {options}"));
        let run = run(loaded(&elf).unwrap(), 200);
        assert_eq!((first_finding(&run).0, first_finding(&run).1), ("undefined-glyph", line), "{options}");
        let machine = run.machine.as_ref().unwrap();
        let shown = machine
            .program
            .image
            .debug
            .globals
            .iter()
            .map(|one| one.shape.show(one.address, &|at| machine.processor.peek(at)));
        assert_eq!(shown.collect::<String>(), global, "{options}");
        // A boot loader at the top of flash changes nothing.
        let with_loader = String::from_utf8(hex).unwrap().replace(":00000001FF", ":027E0000FFCFB2\n:00000001FF");
        assert_eq!(first_row(&super::run(loaded(with_loader.as_bytes()).unwrap(), 200)), first_row(&run));
    }
}

#[test]
fn firmware_for_another_avr_is_refused_by_name() {
    for name in ["ATmega2560", "ATmega32U4", "ATmega168", "ATmega8", "ATmega16", "ATmega32", "ATmega1284", "ATmega88"] {
        let (elf, hex) = compiled(&format!("-mmcu={}", name.to_lowercase()));
        for refusal in [loaded(&elf).unwrap_err(), loaded(&hex).unwrap_err()] {
            assert!(refusal.split([' ', ',', '/']).any(|word| word == name), "{name}: {refusal}");
        }
    }
    assert!(loaded(&compiled("-mmcu=attiny2313").1).unwrap_err().contains("ATtiny"));
    assert!(loaded(&compiled("-mmcu=atmega328").0).is_ok());
}

#[test]
fn a_broken_elf_file_is_refused_with_its_cause() {
    let (elf, _) = compiled("-mmcu=atmega328p -gdwarf-2");
    for length in (20..elf.len()).step_by(97) {
        assert!(loaded(&elf[..length]).unwrap_err().contains("cut short"), "{length}");
    }
    assert!(loaded(&compiled("-mmcu=atmega328p -c").0).unwrap_err().contains("object file"));
    assert!(loaded(&[&elf[..18], &[40, 0], &elf[20..]].concat()).unwrap_err().contains("ARM"));
    assert!(loaded(&[elf, vec![0; 8 << 20]].concat()).unwrap_err().contains("8"));
    assert!(loaded(b":027E0000FFCFB2\n:00000001FF\n").unwrap_err().contains("boot loader"));
}

#[test]
fn tabs_headers_and_the_students_own_library_are_built_together() {
    let files = [
        (
            "a.ino",
            "#include <LiquidCrystal.h>\n#include \"NAME.h\"\nLiquidCrystal lcd;\nvoid setup() { \
                lcd.go(twice(name())); }\nvoid loop() {}",
        ),
        ("b.ino", "int twice(int n) { return 2 * n; }"),
        ("name.h", "extern \"C\" int name(void);"),
        ("src/name.c", "int name(void) { int new = 21; return new; }"),
        ("old.ino", "void setup() {}\nvoid loop() {}"),
        ("libraries/Mine/LiquidCrystal.h", "struct LiquidCrystal { void go(int n); };"),
        (
            "libraries/Mine/LiquidCrystal.cpp",
            "#include <Arduino.h>\n#include <LiquidCrystal.h>\nvoid LiquidCrystal::go(int n) { Serial.begin(9600); \
                Serial.print(n); }",
        ),
        ("libraries/Unused/Unused.cpp", "not C++"),
    ];
    let run = run(built(&files, &BoardChoice::default()).unwrap(), 20);
    assert_eq!(run.machine.unwrap().processor.transmitted(), Some("42".into()));
}

#[test]
fn the_commonest_errors_are_explained_at_the_students_line() {
    for (text, line, says) in [
        (with_display("", "lcd.print(1)"), 4, "A ; is missing"),
        (with_display("", "lcd.setcursor(0, 0);"), 4, "setCursor"),
        (with_display("", "lcd.Print(1);"), 4, "Did you mean print"),
        (with_display("int total;", "lcd.print(totl);"), 4, "total"),
        (with_display("", "lcd.write(0);"), 4, "byte(0)"),
        (with_display("", "lcd.setCursor(1);"), 4, "wrong number of arguments"),
        (with_display("", "lcd.print(“a”);"), 4, "curly quote"),
        (with_display("", "lcd.print(\"a\" + \"b\");"), 4, "does not join"),
        (with_display("char big[3000];", "lcd.print(big);"), 1, "2"),
        (format!("// A sensor\n#include <DHT.h>\n{}", with_display("", "")), 2, "library with DHT.h is missing"),
        (
            "LiquidCrystal lcd(1, 2, 3, 4, 5, 6);\nvoid setup() {}\nvoid loop() {}".into(),
            1,
            "#include <LiquidCrystal.h>",
        ),
        ("void setup() {}\nvoid Loop() {}".into(), 1, "no void loop()"),
        ("void setup() {\nvoid loop() {}".into(), 2, "never closed"),
    ] {
        let error = built(&[("a.ino", &text)], &BoardChoice::default()).unwrap_err();
        let message = error.cause.plain(Lang::En);
        assert!(
            (error.file.as_str(), error.line) == ("a.ino", line) && message.contains(says),
            "{}: {message}",
            error.line
        );
    }
}

#[test]
fn the_debugger_goes_by_the_students_lines_and_shows_globals_by_type() {
    let text = "#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, 5, 4, 3, 2);\n\
        int n = -1; float f = 1.5; char s[6] = \"ab\"; String t = \"cd\"; bool b; byte a[2] = {1, 2};\n\
        void show(int value) {\n lcd.print(value);\n lcd.print(f);\n}\n\
        void setup() {\n lcd.begin(16, 2);\n show(n);\n lcd.print(s); lcd.print(t); lcd.print(b); \
            lcd.print(a[n & 1]);\n}\nvoid loop() {}";
    let mut attempt =
        Attempt::new(&Scenario::default(), &Work { program: Some(text.into()), ..Work::default() }).unwrap();
    attempt.restart();
    let mut go = |stops: &dyn Fn(&crate::bench::Machine) -> Stops| {
        let stops = stops(attempt.machine().unwrap());
        assert!(attempt.advance(Nanos::seconds(1), &stops, || false));
        attempt.machine().unwrap().place().unwrap().line
    };
    let at_line = |line| Stops { breakpoints: [SourceLine { file: 0, line }].into(), step: None };
    let stepping = |step| Stops { step, ..Stops::default() };
    assert_eq!(go(&|_| at_line(9)), 9);
    assert_eq!(go(&|machine| stepping(machine.step_over())), 10);
    assert_eq!([0; 2].map(|_| go(&|machine| stepping(machine.step_into()))), [5, 6]);
    assert_eq!(go(&|machine| stepping(machine.step_out())), 11);
    let machine = attempt.machine().unwrap();
    let shown = |one: &crate::mcu::Global| {
        format!("{}={}", one.name, one.shape.show(one.address, &|at| machine.processor.peek(at)))
    };
    let mut globals: Vec<String> = machine.program.image.debug.globals.iter().map(shown).collect();
    globals.sort();
    assert_eq!(globals, ["a={1, 2}", "b=false", "f=1.5", "n=-1", "s=\"ab\"", "t=\"cd\""]);
}
