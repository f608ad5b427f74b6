//! The `lcd-tutor` command, run as a user runs it.
#![cfg(not(target_arch = "wasm32"))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex_lite::Regex;
use serde_json::{Value, json};

const HELLO: &str = "wait 50ms\ncmd 0x38 0x0C\nprint \"Año 21°\"\n";

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}", self.err))
    }
}

fn tutor(folder: &Path, arguments: &[&str]) -> Ran {
    let output = Command::new(env!("CARGO_BIN_EXE_lcd-tutor")).current_dir(folder).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn run(script: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.lcd"), script).unwrap();
    tutor(folder.path(), &[&["run", "a.lcd"], options].concat())
}

/// Holds a file's report to its entry in an `expected.json`, and gives the codes of its findings.
fn meets(folder: &Path, file: &str, expected: &Value) -> Vec<Value> {
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let extra = list(&expected["args"]);
    let ran = tutor(
        folder,
        &["run", file, "--json"].into_iter().chain(extra.iter().filter_map(Value::as_str)).collect::<Vec<_>>(),
    );
    if let Some(pattern) = expected["refused"].as_str() {
        assert!(ran.status == 2 && Regex::new(pattern).unwrap().is_match(&ran.err), "{file}: {}", ran.err);
        return Vec::new();
    }
    let (report, severities) = (ran.json(), ["note", "warning", "error"]);
    let cells =
        |row: &Value| list(row).iter().map(|code| Some(char::from(code.as_u64()? as u8))).collect::<Option<String>>();
    for (row, wanted) in list(&report["codes"]).iter().zip(list(&expected["cells"])) {
        assert!(wanted == "*" || json!(cells(row)) == wanted, "{file}: {:?}", report["rows"]);
    }
    assert!(expected.get("cells").is_none_or(|rows| list(rows).len() == list(&report["codes"]).len()), "{file}");
    assert!(expected.get("display_on").is_none_or(|on| *on == report["display_on"]), "{file}");
    assert!(list(&report["cgram"]).starts_with(&list(&expected["cgram"])), "{file}");
    let (findings, rank) =
        (list(&report["findings"]), |name: &Value| severities.iter().position(|known| name == known));
    assert!(
        findings
            .iter()
            .all(|finding| rank(&expected["quiet"]).is_none_or(|quiet| rank(&finding["severity"]) < Some(quiet))),
        "{file}: {findings:?}"
    );
    assert_eq!(ran.status, i32::from(findings.iter().any(|finding| finding["severity"] == "error")), "{file}");
    let codes: Vec<Value> = findings.iter().map(|finding| finding["code"].clone()).collect();
    assert!(list(&expected["findings"]).iter().all(|code| codes.contains(code)), "{file}: {codes:?}");
    assert!(list(&expected["absent"]).iter().all(|code| !codes.contains(code)), "{file}: {codes:?}");
    let is_at_line =
        |finding: &Value| finding["line"] == expected["line"] && list(&expected["findings"]).contains(&finding["code"]);
    assert!(expected.get("line").is_none() || findings.iter().any(is_at_line), "{file}: {findings:?}");
    let is_first = |choices: &Value| codes.first().is_some_and(|code| list(choices).contains(code));
    assert!(expected.get("first").is_none_or(is_first), "{file}: {codes:?}");
    if let Some(pattern) = expected["says"].as_str() {
        let pattern = Regex::new(&format!("(?i){pattern}")).unwrap();
        let says_it = |finding: &Value| pattern.is_match(finding["message"].as_str().unwrap());
        assert!(findings.iter().any(says_it), "{file}: {findings:?}");
    }
    assert!(expected.get("pins").is_none_or(|pins| *pins == findings[0]["pins"]), "{file}: {findings:?}");
    codes
}

fn expectations(folder: &Path) -> Vec<(String, Value)> {
    let all: Value = serde_json::from_str(&fs::read_to_string(folder.join("expected.json")).unwrap()).unwrap();
    all.as_object().unwrap().clone().into_iter().collect()
}

fn corpus(folder: &str) -> PathBuf {
    Path::new(&std::env::var_os("LCD_TUTOR_CORPUS").expect("LCD_TUTOR_CORPUS names the folder")).join(folder)
}

#[test]
fn every_field_fault_gives_its_screen_and_its_one_finding() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults");
    assert_eq!(expectations(&folder).len(), 27);
    for (file, expected) in expectations(&folder) {
        assert_eq!(&json!(meets(&folder, &file, &expected)), expected.get("findings").unwrap_or(&json!([])), "{file}");
    }
}

#[test]
fn every_reported_fault_is_named_first_and_its_cured_twin_is_quiet() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/field/faults");
    assert_eq!(expectations(&folder).len(), 32);
    for (file, expected) in expectations(&folder) {
        let codes = meets(&folder, &file, &expected);
        assert_eq!(codes.len(), usize::from(!file.contains("cured")), "{file}: {codes:?}");
    }
}

#[test]
fn every_sketch_gives_its_screen_and_its_findings_from_its_file_or_its_folder() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/field/sketches");
    assert_eq!(expectations(&folder).len(), 14);
    for (file, expected) in expectations(&folder) {
        meets(&folder, &file, &expected);
        meets(&folder, file.split('/').next().unwrap(), &expected);
    }
}

#[test]
fn a_sketch_meets_the_backpack_and_the_inputs_that_were_chosen() {
    let folder = tempfile::tempdir().unwrap();
    let sketch = "#include <LiquidCrystal_I2C.h>\nLiquidCrystal_I2C lcd(0x3F, 16, 2);\n\
        void setup() { lcd.init(); lcd.backlight(); }\n\
        void loop() { lcd.setCursor(0, 0); lcd.print(digitalRead(7)); lcd.print(analogRead(A0)); delay(20); }";
    fs::write(folder.path().join("a.ino"), sketch).unwrap();
    let run = |options: &str| {
        let arguments = format!("run a.ino --json --inputs 7=0,A0=2.5V,7=1@1500ms {options}");
        tutor(folder.path(), &arguments.split(' ').collect::<Vec<_>>())
    };
    assert!(run("--for 1400ms --backpack 0x3F").out.contains("0512 "));
    assert!(run("--for 1600ms --backpack 0x3F").out.contains("1512 "));
    assert_eq!(run("--for 1600ms --backpack 0x27").json()["findings"][0]["code"], "wrong-address");
}

#[test]
fn a_sketch_finds_the_sketchbooks_libraries_and_says_what_to_install_if_it_cannot_be_built() {
    let home = tempfile::tempdir().unwrap();
    for (path, text) in [
        ("Arduino/libraries/Answer/src/Answer.h", "int answer();"),
        ("Arduino/libraries/Answer/src/Answer.cpp", "int answer() { return 42; }"),
        (
            "Downloads/a.ino",
            "#include <Answer.h>\nvoid setup() { Serial.begin(9600); Serial.print(answer()); }\nvoid loop() {}",
        ),
        ("Downloads/unrelated.cpp", "not C++"),
    ] {
        fs::create_dir_all(home.path().join(path).parent().unwrap()).unwrap();
        fs::write(home.path().join(path), text).unwrap();
    }
    let run = |name: &str, value: &Path| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcd-tutor"));
        let output =
            command.args(["run", "Downloads/a.ino", "--json"]).current_dir(&home).env(name, value).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert!(run("HOME", home.path()).contains(r#""serial":"42""#));
    assert!(run("PATH", home.path()).contains("apt-get install gcc-avr"));
}

#[test]
fn strangers_files_are_run_or_refused_by_name_whatever_they_are_called() {
    let (folder, renamed) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/field/files"), tempfile::tempdir().unwrap());
    assert_eq!(expectations(&folder).len(), 13);
    for (file, expected) in expectations(&folder) {
        meets(&folder, &file, &expected);
        for name in ["download", "a.lcd", "a.csv", "a.hex"] {
            fs::copy(folder.join(&file), renamed.path().join(name)).unwrap();
            meets(renamed.path(), name, &expected);
        }
    }
}

#[test]
fn strangers_programs_run_with_no_settings() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/field/programs");
    assert_eq!(expectations(&folder).len(), 15);
    for (file, expected) in expectations(&folder) {
        meets(&folder, &file, &expected);
    }
}

#[test]
fn the_report_gives_the_board_that_was_found_and_a_chosen_one_is_kept() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/field/programs");
    let report = |options: &[&str]| tutor(&folder, &[&["run", "part-unnamed.hex", "--json"], options].concat()).json();
    let (found, wiring) = (report(&[]), "RS=RA0,RW=GND,E=RA1,DB0-7=RB0-7");
    assert_eq!((&found["board"]["wiring"], &found["board"]["pins"]["E"]), (&json!(wiring), &json!("RA1")));
    let assumed = found["assumed"].to_string();
    assert!(["16F628A", "MHz", wiring].iter().all(|guess| assumed.contains(guess)), "{assumed}");

    let said = |key: &str| found["board"][key].as_str().unwrap();
    let given = report(&["--cpu", said("cpu"), "--clock", said("clock"), "--wiring", said("wiring")]);
    assert_eq!((&given["rows"], &given["board"], &given["assumed"]), (&found["rows"], &found["board"], &json!([])));

    let chosen = report(&["--wiring", "RS=RA0,E=RA2,DB0-7=RB0-7"]);
    assert_eq!(chosen["board"]["pins"]["E"], "RA2");
    assert_eq!(chosen["findings"][0]["code"], "no-strobe");
    assert!(chosen["assumed"].to_string().contains(wiring), "{}", chosen["assumed"]);
}

#[test]
fn a_file_for_another_command_is_sent_there() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (command, file, other) in [
        ("run", "tests/frozen/second-row.lesson", "lcd-tutor check"),
        ("run", "tests/frozen/progress-1.json", "lcd-tutor grade"),
        ("check", "tests/programs/scroll.asm", "lcd-tutor run"),
        ("asm", "tests/faults/utf8.lcd", "lcd-tutor run"),
    ] {
        let ran = tutor(root, &[command, file]);
        assert!(ran.status == 2 && ran.err.contains(other), "{}", ran.err);
    }
}

#[test]
fn code_for_memory_that_the_board_lacks_still_assembles() {
    let (root, out) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::NamedTempFile::new().unwrap());
    let ran = tutor(root, &["asm", "tests/field/files/external-memory.asm", "-o", out.path().to_str().unwrap()]);
    assert!(ran.status == 0 && ran.err.contains("no memory at `$8000`"), "{}", ran.err);
    assert!(fs::read_to_string(out.path()).unwrap().starts_with("S1088000"));
}

#[test]
fn a_run_that_sends_nothing_says_so_and_draws_the_dark_row() {
    for text in [
        "",
        "wait 1s",
        "power off\ncmd 0x38",
        " goto $\n end",
        " BRA *",
        "Time [s],RS,E,D4,D5,D6,D7\n0,0,0,0,0,0,0\n1,1,0,0,0,0,0\n2,1,0,0,0,0,0",
    ] {
        let ran = run(text, &["--json"]);
        assert_eq!((ran.status, &ran.json()["findings"][0]["code"]), (1, &json!("nothing-sent")), "{text}");
    }
    let (report, dark_row) = (run("wait 1s", &["--json"]).json(), "█".repeat(16));
    assert_eq!((&report["picture"], &report["blocks"]), (&json!([dark_row, " ".repeat(16)]), &json!(true)));
    assert_eq!(report["rows"][0], " ".repeat(16));
    let text = run("wait 1s", &["--margins"]).out;
    assert!(text.contains(&dark_row) && !text.contains("same"), "{text}");
}

#[test]
fn an_unlit_backlight_shows_in_the_picture_and_the_report() {
    let script = "backpack 0x27\nwait 50ms\nnibble 3\nwait 5ms\nnibble 3\nnibble 3\nnibble 2\n\
        cmd 0x28 0x0C 0x01\nprint \"a\"\nbacklight off";
    assert!(
        run(script, &[])
            .out
            .contains("╎a               ╎\n╎                ╎\n└╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌┘\nThe backlight is off.")
    );
    assert_eq!([script, HELLO].map(|script| run(script, &["--json"]).json()["lit"].clone()), [false, true]);
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    let full = fs::File::create("/dev/full").unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_lcd-tutor")).arg("--help").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("standard output"));
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs LCD_TUTOR_CORPUS")]
fn the_course_programs_give_their_screens() {
    let folder = corpus("course/programs");
    assert_eq!(expectations(&folder).len(), 11);
    for (file, expected) in expectations(&folder) {
        meets(&folder, &file, &expected);
    }
    let out = tempfile::tempdir().unwrap();
    for (file, size) in [("LCDOPA.ASM", 141), ("LCDOPB.ASM", 99), ("LCDOPC.ASM", 143)] {
        let mut asm = Command::new(env!("CARGO_BIN_EXE_lcd-tutor"));
        let output = asm.arg("asm").arg(folder.join(file)).arg("-o").arg(out.path().join("a.s19")).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(&format!("{size} of 256 bytes")), "{output:?}");
    }
}

#[test]
fn each_of_a_programs_errors_gets_a_line() {
    let ran = run(" list p=16f84a\n movwl 5\n goto nowhere\n bsf 3\n end\n", &[]);
    let lines: Vec<_> = ran.err.lines().filter_map(|line| line.split(": ").nth(2)).collect();
    assert_eq!((ran.status, lines), (2, vec!["Line 2", "Line 3", "Line 4"]), "{}", ran.err);
}

#[test]
fn a_program_runs_from_its_folder_or_its_hex_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let main = " LIST P=16F84A\r\n INCLUDE <P16F84A.INC>\r\n CBLOCK 0x0C\r\n ENDC\r\n \
        call LCD_Inicializa\r\n #include \"..\\lib\\WORD.INC\"\r\n sleep\r\n \
        INCLUDE <lcd_4bit.inc>\r\n INCLUDE RETARDOS.INC\r\n END\r\n\x1a";
    fs::write(folder.path().join("A.ASM"), main).unwrap();
    for word in [
        &b" movlw '\xF1'\n call LCD_Caracter"[..],
        b" movlw '\xA4'\r call LCD_Caracter",
        " movlw 'ñ'\n call LCD_Caracter".as_bytes(),
    ] {
        fs::write(folder.path().join("word.inc"), word).unwrap();
        assert!(tutor(folder.path(), &["asm", "A.ASM", "-o", "a.hex"]).out.contains("of 1024 words"));
        for file in ["A.ASM", "a.hex"] {
            let report = tutor(folder.path(), &["run", file, "--json", "--for", "100ms"]).json();
            assert_eq!(
                (&report["codes"][0][0], &report["time_ns"], &report["findings"]),
                (&json!(0xEE), &json!(100_000_000), &json!([]))
            );
        }
    }
    let fast = tutor(folder.path(), &["run", "A.ASM", "--json", "--clock", "20MHz"]).json();
    assert_eq!((&fast["findings"][0]["code"], &fast["findings"][0]["line"]), (&json!("fast-clock"), &json!(5)));

    fs::write(folder.path().join("word.inc"), " nop\n call LCD_Caracer").unwrap();
    fs::write(folder.path().join("bad.hex"), ":020000000130CD\n:020002000130CD\n").unwrap();
    for (arguments, reason) in [
        (&["run", "A.ASM"][..], "word.inc:2: Line 2: `LCD_Caracer` is not defined. Did you mean `LCD_Caracter`?"),
        (
            &["run", "bad.hex"],
            "bad.hex:2: Line 2: Record `:020002000130CD`: Its checksum is `0xCD`, and should be `0xCB`.",
        ),
        (&["run", "a.hex", "--board", "pic"], "`upic-trainer`"),
        (&["run", "a.hex", "--wiring", "E=RC1"], "no pin `RC1`"),
        (&["asm", "a.hex"], "the input file"),
    ] {
        let ran = tutor(folder.path(), arguments);
        assert!(ran.status == 2 && ran.err.contains(reason), "{}", ran.err);
    }
}

#[test]
fn the_report_has_the_screen_the_state_and_what_was_read() {
    let report = run(format!("{HELLO}cmd 0x81\nread\nstatus\ncmd 0x40\ndata 31\ncmd 0xC3"), &["--json"]).json();
    assert_eq!((&report["format"], &report["rows"]), (&json!(1), &json!(["Año 21°         ", "                "])));
    assert_eq!((&report["reads"], &report["ac"], &report["cgram"][0]), (&json!([0xEE, 2]), &json!(0x43), &json!(31)));
    assert_eq!((report["cgram"].as_array().unwrap().len(), &report["time_ns"]), (64, &json!(50_000_000 + 15 * 62_000)));
}

#[test]
fn a_finding_says_where_and_why_in_either_language() {
    let script = format!("{HELLO}pace manual\ncmd 1\nwait 48us\nprint \"Hi\"");
    let ran = run(&script, &["--json"]);
    let finding = &ran.json()["findings"][0];
    assert_eq!(
        (ran.status, &finding["line"], &finding["count"], &finding["severity"]),
        (1, &json!(7), &json!(2), &json!("error"))
    );
    assert!(
        finding["message"].as_str().unwrap().contains("50 µs")
            && finding["message"].as_str().unwrap().contains("1.52 ms")
    );
    assert!(
        run(&script, &["--lang", "es"]).out.contains("Línea 7") && run(&script, &["--lang=es"]).out.contains("1,52 ms")
    );
}

#[test]
fn flags_choose_the_module_over_the_script() {
    let report = run(
        format!("panel 8x2\nrom a00\n{HELLO}"),
        &["--json", "--panel", "20X4", "--rom", "a02", "--chip", "ks0066", "--fosc", "190kHz"],
    )
    .json();
    assert_eq!((report["rows"].as_array().unwrap().len(), &report["codes"][0][1]), (4, &json!(0xF1)));
}

#[test]
fn a_script_gives_the_same_report_however_it_was_saved() {
    let clean = run(HELLO, &["--json"]).out;
    let utf16: Vec<u8> =
        format!("\u{feff}{}", HELLO.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = HELLO.replace('\n', "\r").chars().map(|character| character as u8).collect();
    let pasted = "WAIT\u{a0}50 ms\nCmd 38h, 0Ch\nprint “Año\u{a0}21º”".as_bytes().to_vec();
    for bytes in [utf16, latin1, pasted] {
        assert_eq!(run(bytes, &["--json"]).out, clean);
    }
}

#[test]
fn refused_input_exits_with_2_and_gives_the_reason() {
    for (ran, reason) in [
        (
            run("cmd 1\n  wiat 5ms", &[]),
            "a.lcd:2:3: Line 2, column 3: Expected a statement, but found `wiat`. Did you mean `wait`?",
        ),
        (run(vec![b'#'; (1 << 20) + 1], &[]), "1 MB"),
        (run("repeat 1000001\ncmd 6\nend", &["--json"]), "a million transfers"),
        (run(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", &[]), "not a text file"),
        (run(HELLO, &["--panel", "3x3"]), "`--panel` takes one of `8x1`"),
        (run(HELLO, &["--pannel", "--lang", "es"]), "no se esperaba `--pannel`"),
        (run(HELLO, &["--vcd", "./a.lcd"]), "the input file"),
        (tutor(Path::new("."), &["run", "absent.lcd"]), "absent.lcd: Cannot read it"),
        (tutor(Path::new("."), &["check", "src"]), "no lesson here"),
        (tutor(Path::new("."), &[]), "A command is needed"),
    ] {
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(reason), "{reason}: {}", ran.err);
    }
}

#[test]
fn margins_show_where_the_screen_differs_and_why() {
    let report = run(format!("{HELLO}pace manual\ncmd 1\nwait 1.64ms\nprint \"x\""), &["--json", "--margins"]).json();
    let trial = |index: usize| ["condition", "verdict", "code"].map(|key| report["margins"][index][key].clone());
    assert_eq!(trial(0), [json!("fosc 190kHz"), json!("differs"), json!("write-while-busy")]);
    assert_eq!(trial(1), [json!("fosc 270kHz"), json!("same"), json!(null)]);
}

#[test]
fn sigrok_reads_the_bytes_back_from_an_exported_vcd() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.lcd"), "wait 11ms\ncmd 0x38\nprint \"Hi\"\nstatus").unwrap();
    assert_eq!(tutor(folder.path(), &["run", "a.lcd", "--vcd", "a.vcd"]).err, "");
    let arguments = ["-I", "vcd:downsample=250", "-i", "a.vcd", "-O", "csv:header=false:label=channel"];
    let output = Command::new("sigrok-cli")
        .current_dir(folder.path())
        .args(arguments)
        .output()
        .expect("scripts/test installs sigrok-cli");
    let table = String::from_utf8(output.stdout).unwrap();
    let samples: Vec<Vec<u8>> =
        table.lines().filter_map(|row| row.split(',').map(|level| level.parse().ok()).collect()).collect();
    assert!(table.contains("RS,RW,E,DB0,DB1,DB2,DB3,DB4,DB5,DB6,DB7"));
    let falls = samples.windows(2).filter(|pair| pair[0][2] > pair[1][2]);
    let latched: Vec<_> = falls
        .map(|pair| (pair[0][0], pair[0][1], pair[0][3..].iter().rev().fold(0, |byte, bit| byte << 1 | bit)))
        .collect();
    assert_eq!(latched, [(0, 0, 0x38), (1, 0, b'H'), (1, 0, b'i'), (0, 1, 0x02)]);
}

#[test]
fn check_passes_the_course_and_names_what_is_wrong_with_a_broken_copy() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let ran = tutor(root, &["check", "lessons"]);
    assert!(ran.status == 0 && ran.out.contains("first-light: ok, 6 steps"), "{}", ran.out);

    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("copy")).unwrap();
    for name in ["lesson.toml", "en.md", "es.md"] {
        let text =
            fs::read_to_string(root.join("lessons/first-light").join(name)).unwrap().replace("vo = 600", "vo = 4000");
        fs::write(folder.path().join("copy").join(name), format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
    }
    let ran = tutor(folder.path(), &["check", "copy/lesson.toml"]);
    assert_eq!(
        (ran.status, ran.out.as_str()),
        (1, "copy/lesson.toml:18: Step `contrast`: The solution does not meet goal 1.\n1 problem.\n")
    );
}

#[test]
fn expand_prints_one_lesson_in_full_or_says_what_stops_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let ran = tutor(root, &["expand", "tests/frozen/two-rows.lesson"]);
    assert!(ran.status == 0 && ran.out.contains("example.script = '''\ncmd 0x40\nprint \"Hi\"\n'''"), "{}", ran.out);
    let ran = tutor(root, &["expand", "lessons"]);
    assert!(ran.status == 2 && ran.err.contains("several lessons"), "{}", ran.err);

    let folder = tempfile::tempdir().unwrap();
    let broken = include_str!("frozen/two-rows.lesson").replace("-cmd 0x80", "-cmd 0x81").replace('\n', "\r\n");
    fs::write(folder.path().join("a.lesson"), broken).unwrap();
    for (command, status) in [("expand", 2), ("check", 1)] {
        let ran = tutor(folder.path(), &[command, "a.lesson"]);
        let said = ran.out + &ran.err;
        assert!(ran.status == status && said.contains("a.lesson:27: `cmd 0x81` is not found"), "{said}");
    }
}

#[test]
fn grade_marks_a_folder_and_names_the_file_that_it_refuses() {
    let (folder, frozen) = (tempfile::tempdir().unwrap(), include_str!("frozen/progress-1.json"));
    fs::create_dir_all(folder.path().join("class/one")).unwrap();
    let utf16: Vec<u8> = format!("\u{feff}{frozen}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("class/one/a.JSON"), utf16).unwrap();
    fs::write(folder.path().join("class/b.json"), frozen.replace("Student Ñ", "=cmd()").replace("600", "4000"))
        .unwrap();
    fs::write(folder.path().join("class/c.json"), &frozen[..150]).unwrap();
    let ran = tutor(folder.path(), &["grade", "class", "--csv", "marks.csv"]);
    assert!(ran.status == 2 && ran.err.contains("class/c.json: Line 8: The file is cut short"), "{}", ran.err);
    let csv = fs::read_to_string(folder.path().join("marks.csv")).unwrap();
    let rows: Vec<&str> = csv.lines().skip(1).collect();
    assert_eq!(rows, [r#""'=cmd()","class/b.json",33,2,6,0,1,2"#, r#""Student Ñ","class/one/a.JSON",41,3,6,1,0,3"#]);
}

#[test]
fn check_takes_a_lesson_file() {
    let ran = tutor(Path::new(env!("CARGO_MANIFEST_DIR")), &["check", "tests/frozen/second-row.lesson"]);
    assert_eq!((ran.status, ran.out.as_str()), (0, "second-row: ok, 1 step\n"));
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs LCD_TUTOR_CORPUS")]
fn real_captures_give_their_screens_in_every_format() {
    let (folder, converted) = (corpus("captures"), tempfile::tempdir().unwrap());
    assert_eq!(expectations(&folder).len(), 6);
    for (file, expected) in expectations(&folder) {
        meets(&folder, &file, &expected);
        for format in ["vcd", "csv", "csv:time=true:dedup=true:label=channel"] {
            let name = format!("a.{}", &format[..3]);
            let mut sigrok = Command::new("sigrok-cli");
            assert!(
                sigrok
                    .arg("-i")
                    .arg(folder.join(&file))
                    .args(["-O", format, "-o"])
                    .arg(converted.path().join(&name))
                    .status()
                    .unwrap()
                    .success()
            );
            meets(converted.path(), &name, &expected);
        }
    }
}

#[test]
fn a_script_is_exported_in_the_form_that_its_output_names_and_then_runs() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("a.lcd"), HELLO).unwrap();
    fs::write(folder.join("off.lcd"), "cmd 1\npower off").unwrap();
    assert!(tutor(folder, &["export", "a.lcd"]).out.contains("void setup()"));
    for out in ["a.ino", "b.c"] {
        assert!(tutor(folder, &["export", "a.lcd", "-o", out]).out.contains("RS=12,RW=GND,E=11"));
        assert_eq!(tutor(folder, &["run", out, "--json"]).json()["rows"], run(HELLO, &["--json"]).json()["rows"]);
    }
    for (file, out, says) in [("a.lcd", "a.py", "`.ino`"), ("off.lcd", "c.c", "Line 2"), ("a.ino", "c.c", "program")] {
        let ran = tutor(folder, &["export", file, "-o", out]);
        assert!(ran.status == 2 && ran.err.contains(says) && !folder.join(out).exists(), "{}", ran.err);
    }
}
