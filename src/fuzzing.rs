//! Feeds each reader, and the chip's pins, with mutations of good input. None may panic or hang.
//! A mutation that is accepted is mutated further, so a long run wanders far from its seeds.
//!
//! The tests try a few seeded cases. `scripts/fuzz` sets `LCD_TUTOR_FUZZ_SECONDS`, for a long run with a new seed.

use std::panic::catch_unwind;
use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

use fastrand::Rng;

use crate::bench::{Bench, HostState, Plan, Trace, vcd};
use crate::chip::{Pin, Pins};
use crate::classroom::ProgressFile;
use crate::connector::Connector;
use crate::doctor::Doctor;
use crate::glyph::{self, GlyphSet};
use crate::host::capture::{Capture, Loading};
use crate::host::script::Script;
use crate::i18n::Lang;
use crate::lesson::bundle::{self, Bundle};
use crate::lesson::store::{Memory, Store};
use crate::lesson::{Attempt, Lesson, Scenario, Source, Work, check, course, folder, json, link};
use crate::mcu::{BoardChoice, Program};
use crate::mcu::{Listed, SourceFile, sandbox};
use crate::panel::Module;
use crate::recognise::{Content, recognise};
use crate::text::{self, SizeLimit};
use crate::time::Nanos;
use crate::{testing, words};

const QUICK_CASES: u32 = 150;
/// Far longer than any input within the limits takes.
const HANG: Duration = Duration::from_secs(20);
/// How many accepted inputs are kept to go on from, and the size of the largest.
const POOL: usize = 64;
const LARGEST_KEPT: usize = 32 << 10;
const AWKWARD: [&str; 20] = [
    "0",
    "-1",
    "255",
    "256",
    "65535",
    "65536",
    "2147483647",
    "-2147483648",
    "4294967295",
    "18446744073709551615",
    "1e308",
    "é",
    "\u{1F600}",
    "\"",
    "'",
    "(",
    ",",
    "\n",
    "\0",
    "  ",
];

/// What is put in comes from `seed`.
fn mutated(random: &mut Rng, parent: &[u8], seed: &[u8]) -> Vec<u8> {
    let mut bytes = parent.to_vec();
    for _ in 0..random.usize(1..6) {
        let at = random.usize(..=bytes.len());
        let word_end = at + bytes[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let from = random.usize(..seed.len());
        // A binary file's tables point into it, so most of its mutations leave everything in its place.
        if seed.contains(&0) && at < bytes.len() && random.u8(..20) > 0 {
            bytes[at] = [random.u8(..), bytes[at] ^ 1 << random.u8(..8), seed[from], 0xFF][random.usize(..4)];
            continue;
        }
        let (end, new) = match random.u8(..8) {
            0 => (at + 1, vec![random.u8(..)]),
            1 => (at + 1, vec![random.u8(b' '..=b'~')]),
            2 => (at + random.usize(..40), Vec::new()),
            3 => (at, seed[from..seed.len().min(from + random.usize(..60))].to_vec()),
            4 | 5 => {
                let lines: Vec<&[u8]> = seed.split_inclusive(|&byte| byte == b'\n').collect();
                let start = bytes[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
                bytes.splice(start..start, lines[random.usize(..lines.len())].iter().copied());
                continue;
            }
            _ => (word_end, AWKWARD[random.usize(..AWKWARD.len())].into()),
        };
        bytes.splice(at..end.min(bytes.len()), new);
    }
    bytes
}

/// `target` gives whether it accepted the input.
fn fuzz(name: &str, seeds: &[&[u8]], target: fn(&[u8]) -> bool) {
    let seconds = std::env::var("LCD_TUTOR_FUZZ_SECONDS").ok().map(|text| Duration::from_secs(text.parse().unwrap()));
    let mut random = Rng::with_seed(seconds.map_or(44780, |_| SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs()));
    let (began, mut cases, mut accepted) = (Instant::now(), 0, 0);
    let mut pool: Vec<Vec<u8>> = seeds.iter().cycle().take(POOL).map(|seed| seed.to_vec()).collect();
    while seconds.map_or(cases < QUICK_CASES, |seconds| began.elapsed() < seconds) {
        let (slot, seed) = (random.usize(..POOL), seeds[random.usize(..seeds.len())]);
        let parent = if random.u8(..100) == 0 { seed } else { &pool[slot] };
        let (input, started) = (mutated(&mut random, parent, seed), Instant::now());
        match catch_unwind(|| target(&input)).ok().filter(|_| seconds.is_none() || started.elapsed() < HANG) {
            Some(true) if input.len() <= LARGEST_KEPT => (pool[slot], accepted) = (input, accepted + 1),
            Some(_) => {}
            None => {
                let path = format!("{}/target/fuzz-{name}.bin", env!("CARGO_MANIFEST_DIR"));
                panic!("{name} fails on the input in {path} ({:?})", std::fs::write(&path, input));
            }
        }
        cases += 1;
    }
    println!("{name}: {cases} cases, {accepted} accepted");
}

fn as_text(bytes: &[u8]) -> String {
    text::read(bytes, SizeLimit(1 << 20)).map_or_else(|_| String::from_utf8_lossy(bytes).into(), |decoded| decoded.text)
}

fn diagnose(bench: &Bench<Doctor>) {
    for finding in bench.observers.findings(bench, HostState::Finished) {
        assert!(!words::finding::full(&finding, bench.module(), None).text(Lang::Es).contains('⟦'));
    }
    assert_eq!(&bench.trace().rewind(bench.now()), bench.socket());
}

fn run(plan: &Plan) -> bool {
    plan.run(Doctor::default()).inspect(|run| diagnose(&run.bench)).is_ok()
}

fn run_program(program: Result<Program, crate::mcu::Diagnostic>) -> bool {
    program.is_ok_and(|program| {
        assert!(!program.image_text().is_empty() && !program.disassembled().is_empty());
        run(&Plan { program: Some(program.lasting(Nanos::millis(130))), ..Plan::default() })
    })
}

fn assemble(bytes: &[u8]) -> bool {
    run_program(Program::assemble(
        SourceFile::new("a.asm", &as_text(bytes)),
        &Listed(Vec::new()),
        &BoardChoice::default(),
    ))
}

/// Mends the checksums, since otherwise few mutations would get past them.
fn read_image(name: &str, bytes: &[u8]) -> bool {
    let mend = |line: &str| {
        let (start, total) = if line.starts_with(':') { (1, 0u8) } else { (2, 0xFF) };
        let body = line.get(start..line.len().checked_sub(2)?)?;
        let sum = (0..body.len() / 2).try_fold(total, |sum, at| {
            Some(sum.wrapping_sub(u8::from_str_radix(body.get(2 * at..2 * at + 2)?, 16).ok()?))
        })?;
        Some(format!("{}{sum:02X}\n", &line[..line.len() - 2]))
    };
    let text: String = as_text(bytes).lines().map(|line| mend(line).unwrap_or(format!("{line}\n"))).collect();
    run_program(Program::read_image(&SourceFile::new(name, &text), &BoardChoice::default()))
}

fn play(name: &str, bytes: &[u8]) -> bool {
    let read =
        Loading::new(name, bytes.len()).and_then(|mut loading| loading.feed(bytes).and_then(|()| loading.finish()));
    read.and_then(|recording| Capture::new(Rc::new(recording), "", Module::default()))
        .is_ok_and(|capture| run(&Plan { capture: Some(Rc::new(capture)), ..Plan::default() }))
}

const PIC: &str = include_str!("../tests/programs/scroll.asm");
const HC11: &str = include_str!("../tests/programs/scroll-hc11.asm");

fn image_of(source: &str) -> String {
    testing::program(source, &BoardChoice::default(), Nanos::ZERO).image_text()
}

#[test]
fn script() {
    let more = "panel 20x4\nfosc 250kHz\nvo 0.6V\nsupply rise=1ms seed=2\nwire DB4 swap DB7\npins RS=1 DB=z\n\
        repeat 3\nread 2\npoll\nend\npower off";
    let other_hosts =
        "backpack 0x27\ndriver 0x27 other\ni2c 4 0\nbacklight off\nboard ct6811-d\nstore PORTB 1\nprint \"añ\" $41";
    fuzz("script", &[testing::started(more).as_bytes(), testing::started_4_bit(other_hosts).as_bytes()], |bytes| {
        Script::parse(&as_text(bytes), Module::default(), &[])
            .is_ok_and(|(script, module)| run(&Plan::of_script(script, module)))
    });
}

#[test]
fn recognising() {
    let (hex, script) = (image_of(PIC), testing::started("print \"a\""));
    let sketch = b"#include <LiquidCrystal.h>\nvoid setup() {}\n";
    fuzz("recognising", &[PIC.as_bytes(), HC11.as_bytes(), hex.as_bytes(), script.as_bytes(), sketch], |bytes| {
        recognise("", bytes) != Content::Unknown
    });
}

#[test]
fn mpasm() {
    fuzz("mpasm", &[PIC.as_bytes(), include_bytes!("../tests/programs/survey.asm")], assemble);
}

#[test]
fn as11() {
    fuzz("as11", &[HC11.as_bytes(), include_bytes!("mcu/hc11/asm/library/LCD_A.INC")], assemble);
}

/// It is small, so that mutations often fall in its tables.
fn elf_file() -> Vec<u8> {
    let work: serde_json::Value = serde_json::from_str(include_str!("../tests/frozen/boards-firmware-1.json")).unwrap();
    link::unsqueezed(work["data"]["firmware"]["data"].as_str().unwrap(), usize::MAX - 1).unwrap()
}

fn elf_program() -> Program {
    Program::read_firmware("a.elf", &elf_file(), Vec::new(), &BoardChoice::default()).unwrap()
}

#[test]
fn elf() {
    fuzz("elf", &[&elf_file()], |bytes| {
        run_program(Program::read_firmware("a.elf", bytes, Vec::new(), &BoardChoice::default()))
    });
}

/// Any bytes at all are a program, so this reaches the core and its peripherals.
#[test]
fn avr_code() {
    let code: Vec<u8> = elf_program().image.cells.values().flat_map(|word| word.to_le_bytes()).collect();
    fuzz("avr_code", &[&code], |bytes| {
        let mut mutated = elf_program();
        let mut image = (*mutated.image).clone();
        image.cells = (0..0x4000).zip(bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes)).collect();
        mutated.image = Rc::new(image);
        run(&Plan { program: Some(mutated.lasting(Nanos::millis(30))), ..Plan::default() })
    });
}

#[test]
fn library_zip() {
    let zip = folder::tests::zip_of(&[("A/src/a.h", b"int a();"), ("A/src/a.cpp", b"int a() { return 1; }")]);
    fuzz("library_zip", &[&zip], |bytes| folder::unzip(bytes).and_then(|files| folder::arrange("a", files)).is_ok());
}

/// The compiler is stood in for, so this tries how a sketch is gathered and joined, and how errors are read.
#[test]
fn sketch() {
    let log = "sketch/a.ino:4:1: error: expected ';' before 'x'\nsketch/a.ino:9: undefined reference to `f'\n";
    let sketch = include_str!("../tests/field/sketches/four_rows/four_rows.ino");
    let text = format!("{log}#if A\n{sketch}#else\nR\"x(a)x\" '\\'' /* */\n#endif\n");
    fuzz("sketch", &[text.as_bytes()], |bytes| {
        let text = as_text(bytes);
        let log = text.clone();
        sandbox::use_runner(Box::new(move |_| sandbox::outcome_of("failed", log.clone(), None)));
        Program::assemble(SourceFile::new("a.ino", &text), &Listed(Vec::new()), &BoardChoice::default()).is_err()
    });
}

#[test]
fn hex() {
    fuzz("hex", &[image_of(PIC).as_bytes()], |bytes| read_image("a.hex", bytes));
}

#[test]
fn s19() {
    fuzz("s19", &[image_of(HC11).as_bytes()], |bytes| read_image("a.s19", bytes));
}

#[test]
fn dump() {
    let run = testing::run(&testing::started_4_bit("print \"Hi\"\nstatus"));
    let ours = vcd::export(run.bench.trace(), run.bench.now());
    let foreign = ours.replace("From", "Of").replace("$upscope", "$var reg 4 % bus [3:0] $end $upscope") + "bx1 %\n";
    fuzz("dump", &[ours.as_bytes(), foreign.as_bytes()], |bytes| play("a.vcd", bytes));
}

#[test]
fn table() {
    let rows: String = (0..40).map(|n| format!("{}.5,{},{},1,1,{},0\n", n * 50, n / 20, n % 2, n / 3 % 2)).collect();
    let by_sample = format!(
        "; libsigrok\n; Channels (2/8): SCL, SDA\n; Samplerate: 24 MHz\nlogic,logic\n1,1\n1,0\n{}",
        "0,0\n1,0\n0,1\n1,1\n".repeat(20)
    );
    let grouped = b"t/us;RS;E\n999,5;0;0\n1.000;0;1\n1.000.000,5;1;0\n";
    fuzz(
        "table",
        &[format!("Time [us],RS,E,D4,D5,D6,D7\n{rows}").as_bytes(), by_sample.as_bytes(), grouped],
        |bytes| play("a.csv", bytes),
    );
}

#[test]
fn sigrok() {
    const METADATA: &str = "capturefile=logic-1\nsamplerate=1 MHz\nunitsize=1\nprobe1=RS\nprobe2=E\nprobe3=D4\n\
        probe4=D5\nprobe5=D6\nprobe6=D7\n";
    const SAMPLES: &[(usize, &[u8])] = &[(1, &[12, 14, 12, 14, 12, 0, 3, 1]), (2, &[5, 7, 5])];
    fuzz("sigrok", &[&testing::session(METADATA, SAMPLES), METADATA.as_bytes()], |bytes| {
        play("a.sr", bytes) || play("a.sr", &testing::session(&as_text(bytes), SAMPLES))
    });
}

#[test]
fn lesson() {
    let own = |id| bundle::join(&Source { id: "own".into(), ..course::source(id).unwrap() });
    let [timing, glyphs, four_bit] = ["timing", "glyphs", "four-bit"].map(own);
    let frozen = include_bytes!("../tests/frozen/second-row.lesson");
    let seeds = [frozen, timing.as_bytes(), glyphs.as_bytes(), four_bit.as_bytes()];
    fuzz("lesson", &seeds, |bytes| {
        let lesson = Bundle::split(&as_text(bytes)).ok().and_then(|bundle| Lesson::load(&bundle.source).ok());
        lesson.inspect(|lesson| drop(check(lesson))).is_some()
    });
}

#[test]
fn progress() {
    fuzz("progress", &[include_bytes!("../tests/frozen/progress-1.json")], |bytes| {
        let (text, store) = (as_text(bytes), Store::new(Memory::default()));
        let file = ProgressFile::read(&text).inspect(|file| _ = file.merge_into(&store)).ok();
        // The reader of the store takes whatever the reader of files has taken and written.
        assert!(
            store.trouble().is_none()
                && file.as_ref().is_none_or(|file| json::read(&file.text()).as_ref() == Some(file))
        );
        file.is_some()
    });
}

#[test]
fn share_link() {
    let work = Work {
        script: Some("cmd 12".into()),
        hand: "pins E=1\n".into(),
        vo: Some(600),
        cycle: Some(Default::default()),
        glyphs: Some(GlyphSet::default()),
        ..Work::default()
    };
    fuzz("share_link", &[link::pack(&work).unwrap().as_bytes(), &serde_json::to_vec(&work).unwrap()], |bytes| {
        let packed = serde_json::from_slice::<serde_json::Value>(bytes).ok().and_then(|value| link::pack(&value).ok());
        link::unpack::<Work>(&packed.unwrap_or_else(|| as_text(bytes)))
            .inspect(|work| drop(Attempt::new(&Scenario::default(), work)))
            .is_ok()
    });
}

#[test]
fn pasted_glyphs() {
    let seeds = [
        &b"byte a[8] = {B00100, 0x0E, 31, 0b100}; // 5x10"[..],
        b"cmd 0x48\ndata 1 2 3",
        b" dt b'101', .4, 0Eh\n FCB $1F,%1",
    ];
    fuzz("pasted_glyphs", &seeds, |bytes| glyph::import(&as_text(bytes), GlyphSet::default(), 1).is_ok());
}

#[test]
fn pins() {
    let pulses = [0x38, 0x0C, 0x20, 0x41, 0x80, 0x1C].map(|byte| [byte, 4, 0xF0, byte, 0, 0x80]).concat().repeat(8);
    fuzz("pins", &[&pulses], |bytes| {
        let mut bench = Bench::new(Module::default(), Doctor::default(), Trace::CAP_BYTES);
        for &[data, control, gap] in bytes.as_chunks().0 {
            bench.wait(Nanos((1 << (gap / 10)) - 1));
            let pins = Pins::LOW.with_data(data, [0xFF, 0xF0, 0, data][usize::from(control >> 3 & 3)]);
            bench.drive(
                (0..)
                    .zip([Pin::Rs, Pin::Rw, Pin::E])
                    .fold(pins, |pins, (bit, pin)| pins.with(pin, Some(control >> bit & 1 == 1))),
            );
            bench.power(control < 0xF0);
            bench.sample();
        }
        diagnose(&bench);
        true
    });
}
