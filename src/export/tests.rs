//! Exports are compiled by the machine's compiler, and run on the Uno with the wiring that their own tables state.

use std::path::Path;

use super::*;
use crate::bench::{Run, Transfer};
use crate::chip::{Access, Pin, Register};
use crate::doctor::{Doctor, Severity};
use crate::lesson::{Attempt, Instrument, course};
use crate::mcu::{Listed, Program, SourceFile};
use crate::panel::Module;
use crate::testing::{plan, started, started_4_bit};
use crate::time::Nanos;

fn exported(script: &str, form: Form) -> Result<Export, String> {
    export(&plan(script), script, form, Lang::En).map_err(|refusal| refusal.plain(Lang::En))
}

fn compiled(name: &str, text: &str, board: &BoardChoice) -> Program {
    Program::assemble(SourceFile::new(name, text), &Listed(Vec::new()), board)
        .unwrap_or_else(|error| panic!("{}\n{text}", error.message().plain(Lang::En)))
}

/// Reads the wiring back from the opening comment.
fn wiring_in_table(text: &str) -> String {
    let rows: Vec<Vec<&str>> =
        text.lines().take_while(|line| line.starts_with("//")).map(|line| line.split_whitespace().collect()).collect();
    if rows.iter().any(|row| row[1..] == ["SDA", "A4", "(PC4)"]) {
        let address = rows.iter().flatten().find(|word| word.starts_with("0x")).unwrap();
        return format!("backpack={}", address.trim_end_matches('.'));
    }
    let pins: Vec<_> = rows.iter().filter(|row| row.len() > 3 && row[1].parse::<u8>().is_ok()).collect();
    assert_eq!(pins.len(), 16, "{text}");
    let signals = pins.iter().filter(|row| Pin::parse(row[2]).is_some() && !["not", "sin"].contains(&row[3]));
    let connection = |row: &&Vec<&str>| format!("{}={}", row[2].replace('/', ""), row[3].replace("5V", "VCC"));
    signals.map(connection).collect::<Vec<_>>().join(",")
}

fn complaints(run: &Run<Doctor>) -> Vec<&'static str> {
    let findings = run.bench.observers.findings_so_far(run);
    findings.iter().filter(|finding| finding.severity() > Severity::Note).map(|finding| finding.code().id()).collect()
}

/// Every transfer but the reads of the status, whose number depends on the host's speed.
fn traffic(run: &Run<Doctor>) -> Vec<(Register, u8)> {
    let strobes = run.bench.trace().transfers_from(Nanos::ZERO).map(|transfer| transfer.strobe);
    let strobes = strobes.filter(|strobe| strobe.pins.access() == Access::Write || strobe.pins.level(Pin::Rs));
    // A backpack holds E high from power-on until its first byte.
    strobes.filter(|strobe| strobe.rose > Nanos::ZERO).map(|strobe| (strobe.pins.register(), strobe.byte)).collect()
}

fn assert_runs_alike(plan: &Plan, source: &str) {
    let plan = &Plan { segments: scripts(plan).map(|(role, it)| (role, it.clone().into())).collect(), ..plan.clone() };
    let wanted = plan.run(Doctor::default()).unwrap();
    let outcome = |run: &Run<Doctor>| {
        let screen = run.bench.screen();
        let memory = screen.state.map(|state| (state.ddram, state.cgram, state.counter));
        (screen.rows(), run.bench.socket().backlight, memory, traffic(run))
    };
    for (form, lang) in Form::ALL.into_iter().zip(Lang::ALL) {
        let Export { text, board, module, .. } = export(plan, source, form, lang).unwrap();
        assert_eq!(wiring_in_table(&text), board.wiring.replace(",map=other", ""));
        assert_eq!(Script::parse(&module, Module::default(), &[]).unwrap().1, plan.module);
        let transfers = wanted.bench.trace().transfers_from(Nanos::ZERO).count() as u64;
        let time = wanted.bench.now() + Nanos::millis(150) + Nanos::micros(500).times(transfers);
        let program = Some(compiled(&form.file_name(), &text, &board).lasting(time));
        let run = Plan { program, ..Plan::on(plan.module) }.run(Doctor::default()).unwrap();
        assert_eq!(outcome(&run), outcome(&wanted), "{source}\n{text}");
        let new: Vec<_> = complaints(&run).into_iter().filter(|code| !complaints(&wanted).contains(code)).collect();
        assert!(new.is_empty(), "{new:?}\n{source}\n{text}");
    }
}

fn assert_script_runs_alike(script: &str) {
    assert_runs_alike(&plan(script), script);
}

/// The plan and the text of each solution that is a script.
fn solutions(is_wanted: impl Fn(&str) -> bool) -> Vec<(Plan, String)> {
    let lessons = course::lessons();
    let steps = lessons.iter().filter(|lesson| is_wanted(&lesson.id)).flat_map(|lesson| &lesson.steps);
    let solution = |step: &crate::lesson::Step| {
        let work = step.solution.over(&step.scenario.start);
        (Attempt::new(&step.scenario, &work).unwrap().plan().clone(), work.script.unwrap_or_default())
    };
    steps.filter(|step| step.instruments.contains(&Instrument::Script)).map(solution).collect()
}

#[test]
fn each_step_of_the_final_project_runs_on_the_uno() {
    let steps = solutions(|id| id == "final-project");
    assert_eq!(steps.len(), 6);
    steps.iter().for_each(|(plan, source)| assert_runs_alike(plan, source));
}

#[test]
fn other_lessons_solutions_run_with_their_hidden_set_up() {
    let mut steps = solutions(|id| id != "final-project");
    steps.retain(|(plan, source)| {
        let is_clean = complaints(&plan.run(Doctor::default()).unwrap()).is_empty();
        let refusal = export(plan, source, Form::C, Lang::En).err().map(|refusal| refusal.plain(Lang::En));
        assert!(refusal.as_ref().is_none_or(|refusal| refusal.contains("from a PC")), "{refusal:?}");
        is_clean && refusal.is_none()
    });
    assert!(steps.len() >= 40, "{}", steps.len());
    steps.iter().step_by(4).for_each(|(plan, source)| assert_runs_alike(plan, source));
}

#[test]
fn the_clean_scripts_run_on_the_uno() {
    for name in ["4bit", "8bit", "marquee", "polled"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/faults/clean-{name}.lcd"));
        assert_script_runs_alike(&std::fs::read_to_string(path).unwrap());
    }
}

#[test]
fn every_statement_that_a_board_can_do_is_kept() {
    let by_pins = "pins RS=1 RW=0 DB=0x41\nwait 100ns\npins E=1\nwait 1us\npins E=0\nwait 1.06ms\n";
    let raw_a = "i2c 0x49 0x4D 0x49 0x19 0x1D 0x19\n";
    for script in [
        started(&format!(
            "{by_pins}pins RS=0 RW=1 DB=z\nwait 1us\npins E=1\nwait 1us\nsample\npins E=0\nwait 1us\n\
             cmd 0x28\nbus 4\nprint \"four\"\nnibble 4 data\nnibble 2 data\ncmd 0x38\nbus 8\nprint \"8\"\nwait 6.5s"
        )),
        "panel 20x4\nrom a02\nvo 0.45V\nfosc 250kHz\nwire RW ground\nwire DB3-0 ground\n".to_owned()
            + &started_4_bit("print \"Añade\"\nrepeat 0\npower off\nend\nrepeat 300\ncmd 0x14\nend"),
        started_4_bit("repeat 3\nprint \"ab\"\npace poll\ncmd 0x02\nread 2\nstatus\npace manual\npoll\npace auto\nend"),
        "wire DB4 swap DB5\nbus 4\nwait 50ms\nnibble 3\nwait 5ms\nnibble 3\nwait 1ms\nnibble 3\nnibble 1\n\
         cmd 0x18 0x0C 0x02\nwait 3ms\ncmd 0x05\ndata 0x42"
            .into(),
        "backpack 0x27\n".to_owned() + &started_4_bit(&format!("{}i2c read\nbacklight off", raw_a.repeat(2))),
        "backpack 0x27\n".to_owned() + &started_4_bit(&format!("i2c {}", "0x49 0x4D 0x49 0x19 0x1D 0x19 ".repeat(7))),
        "backpack 0x3F other\n".to_owned()
            + &started_4_bit(
                "pace poll\nprint \"Hi\"\ncmd 0x80\nread\npins RS=1 RW=0 DB7-4=4\npins E=1\npins E=0\nnibble 1 data\n\
                 driver 0x20 usual\nbacklight on\ndriver 0x3F other\nprint \"!\"",
            ),
    ] {
        assert_script_runs_alike(&script);
    }
}

#[test]
fn random_scripts_run_on_the_uno() {
    let mut random = fastrand::Rng::with_seed(44780);
    for case in 0..6 {
        let (mut body, mut depth) = (String::new(), 0);
        for _ in 0..25 {
            let bytes: Vec<String> = (0..random.usize(1..6)).map(|_| random.u8(..).to_string()).collect();
            body += &match random.u8(..10) {
                0 if depth < 3 => {
                    depth += 1;
                    format!("repeat {}", random.u8(..4))
                }
                1 if depth > 0 => {
                    depth -= 1;
                    "end".into()
                }
                2 => format!("pace {}", ["auto", "poll"][random.usize(..2)]),
                3 => format!("cmd {}\nread {}", 0x80 + random.u8(..16), random.u8(1..3)),
                4 => format!("cmd {}", [2, 4, 6, 7, 0x0F, 0x14, 0x18, 0x48, 0xC0][random.usize(..9)]),
                5 => format!("wait {}ns", random.u32(..3_000_000)),
                6 => format!("data {}", bytes.join(" ")),
                _ => format!("print \"{}\" {}", random.alphanumeric(), bytes.join(" ")),
            };
            body.push('\n');
        }
        body += &"end\n".repeat(depth);
        let on_backpack = format!("backpack 0x27\n{}", started_4_bit(&body));
        assert_script_runs_alike(&[started(&body), started_4_bit(&body), on_backpack][case % 3]);
    }
}

#[test]
fn a_users_text_stays_text() {
    assert_script_runs_alike(&started(
        "# */ #error no \\\nprint \"a\" # ??/\nprint \"b\" ; C:\\  \nprint \"c\" // $BODY @ [x] \"a.key\" \u{c}\n\
         print \"??/\" '\"' 0x5C \"n%s*/ñ1°C\" 0 \"???)\" # void loop() { \u{202e}",
    ));
    assert_eq!(c_text::string(b"???/\\\"\xEEa\xEEg"), r#""?\?\?/\\\"\xEE" "a\xEEg""#);
    assert_eq!(["a\\ ", "???/", "x\ry"].map(c_text::comment), ["// a\\.", "// ??? /", "// x y"]);
}

#[test]
fn the_code_follows_the_script_and_holds_only_what_it_needs() {
    let text = exported(&started_4_bit("\n# a bar\nrepeat 6 ; cells\n  print \"=>\" 1\nend\nwait 4.1ms"), Form::Sketch);
    let Export { text, board, .. } = text.unwrap();
    let wanted = "\n\n  // a bar\n  for (uint8_t i = 0; i < 6; i++) {  // cells\n    lcd_print(\"=>\");\n    \
                  lcd_data(0x01);\n  }\n  delay(4);\n  delayMicroseconds(100);\n}\n";
    assert!(text.contains(wanted), "{text}");
    assert!(["LCD_RW", "LCD_DB0", "lcd_poll", "Wire", "bus_width", "PACE"].iter().all(|name| !text.contains(name)));
    assert_eq!(board.wiring, "RS=12,RW=GND,E=11,DB4=5,DB5=4,DB6=3,DB7=2");
}

#[test]
fn what_a_board_cannot_do_is_refused_at_its_line() {
    for (script, line, cause) in [
        ("cmd 1\npower off", 2, "supply"),
        ("wait 1ms\nstore PORTC 1", 2, "from a PC"),
        ("wire RW open\ncmd 1", 1, "R/W is left loose"),
        ("\nwire DB5 vcc\ncmd 1", 2, "DB5 is left loose or stuck"),
        ("wire RS swap RW\nwire RW ground\ncmd 1", 1, "RS is left loose"),
        ("cmd 1\nwire DB4 swap DB7\ncmd 1", 2, "cannot move wires"),
        ("cmd 1\nbackpack 0x27", 2, "cannot move wires"),
        ("wire RW ground\ncmd 1\nstatus", 3, "tied to ground"),
        ("wire RW ground\nrepeat 2\ncmd 1\npace poll\nend", 3, "tied to ground"),
        ("backlight on", 1, "backpack"),
        (&"cmd 1 2 3 4 5 6 7 8 9 10\n".repeat(500), 451, "32 kB"),
    ] {
        let refusal = exported(script, Form::C).unwrap_err();
        assert!(refusal.starts_with(&format!("Line {line} ")) && refusal.contains(cause), "{refusal}");
    }
    assert!(exported("wait 1s # only", Form::C).unwrap_err().contains("sends nothing"));
}

#[test]
fn the_largest_script_that_is_exported_fits_in_an_uno() {
    let piece = "repeat 300\nwait 1.5ms\nend\nprint \"Some text for the flash\"\ncmd 2 6\nread 2\ni2c 8\n";
    let script = |count| format!("backpack 0x27 other\npace poll\n{}", piece.repeat(count));
    let most = (1..).find(|&count| exported(&script(count + 1), Form::Sketch).is_err()).unwrap();
    let bytes = format!("backpack 0x27 other\npace poll\n{}", "data 1 2 3 4 5 6 7 8 9 10\n".repeat(450));
    for (script, form) in [(script(most), Form::C), (script(most), Form::Sketch), (bytes, Form::Sketch)] {
        let Export { text, board, .. } = exported(&script, form).unwrap();
        assert!(text.len() > 20_000 && !compiled(&form.file_name(), &text, &board).image.cells.is_empty());
    }
}

#[test]
fn the_references_table_is_what_the_libraries_send() {
    const RESET: &str = "lcd.display(); lcd.noCursor(); lcd.noBlink(); lcd.leftToRight(); lcd.noAutoscroll();";
    for (library, arguments, wiring, other_start) in [
        ("LiquidCrystal", "12, 11, 5, 4, 3, 2", "RS=12,E=11,DB4-7=5-2", "init()"),
        ("LiquidCrystal_I2C", "0x27, 16, 2", "backpack=0x27", "begin(16, 2)"),
    ] {
        let rows: Vec<_> = LIBRARY_CALLS.iter().filter(|(call, ..)| *call != other_start).collect();
        // The calls are on the even lines from 4.
        let calls: String = rows.iter().map(|(call, ..)| format!("lcd.{call};\n{RESET}\n")).collect();
        let text = format!(
            "#include <{library}.h>\n{library} lcd({arguments}); byte bell[] = {{4, 14, 14, 14, 31, 0, 4, 0}};\n\
             void setup() {{\n{calls}}}\nvoid loop() {{}}"
        );
        let board = BoardChoice { wiring: wiring.into(), ..BoardChoice::named("uno") };
        let program = Some(compiled("a.ino", &text, &board).lasting(Nanos::millis(1_500)));
        let run = Plan { program, ..Plan::default() }.run(()).unwrap();
        for (line, (call, script, _)) in (4..).step_by(2).zip(rows) {
            let is_its = |transfer: &&Transfer| transfer.origin.line() == Some(line);
            let strobes = run.bench.trace().transfers_from(Nanos::ZERO).filter(is_its).map(|transfer| transfer.strobe);
            let pulses = strobes.filter(|strobe| strobe.rose > Nanos::ZERO);
            let sent: Vec<_> = pulses.map(|strobe| (strobe.pins.register(), strobe.pins.data() >> 4)).collect();
            let nibbles = |(_, statement)| match statement {
                Statement::Write(register, bytes) => {
                    bytes.into_iter().flat_map(|byte| [(register, byte >> 4), (register, byte & 15)]).collect()
                }
                Statement::Nibble(register, nibble) => vec![(register, nibble)],
                other => panic!("{other:?}"),
            };
            let statements = Script::parse(script, Module::default(), &[]).unwrap().0.statements;
            assert_eq!(sent, statements.into_iter().flat_map(nibbles).collect::<Vec<_>>(), "{library}: {call}");
        }
    }
}
