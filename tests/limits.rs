//! Input at and past each limit of `docs/limits.md`, run with half a gigabyte of address space.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Write;
use std::process::Command;

use tempfile::TempDir;

const MEMORY_CAP_KB: u32 = 512 << 10;

/// The exit status and all that was printed. A `size` makes the file that long, without filling a disk.
fn run(name: &str, text: impl AsRef<[u8]>, size: Option<u64>, arguments: &str) -> (Option<i32>, String) {
    run_in(&tempfile::tempdir().unwrap(), name, text, size, arguments)
}

fn run_in(
    folder: &TempDir,
    name: &str,
    text: impl AsRef<[u8]>,
    size: Option<u64>,
    arguments: &str,
) -> (Option<i32>, String) {
    std::fs::write(folder.path().join(name), text).unwrap();
    size.iter()
        .for_each(|&size| File::options().write(true).open(folder.path().join(name)).unwrap().set_len(size).unwrap());
    let line = format!("ulimit -v {MEMORY_CAP_KB} && exec \"$0\" {arguments} {name}");
    let output = Command::new("sh")
        .args(["-c", &line, env!("CARGO_BIN_EXE_lcd-tutor")])
        .current_dir(folder.path())
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
}

#[test]
fn a_file_past_its_size_is_refused_unread() {
    for (name, command, limit) in [
        ("a.lcd", "run", "1 MB"),
        ("a.asm", "run", "1 MB"),
        ("a.hex", "run", "1 MB"),
        ("a.s19", "run", "1 MB"),
        ("a.sr", "run", "256 MB"),
        ("a.vcd", "run", "2048 MB"),
        ("a.csv", "run", "2048 MB"),
        ("a.lesson", "check", "1 MB"),
        ("a.json", "grade", "8 MB"),
    ] {
        let (status, said) = run(name, "x", Some(3 << 30), command);
        assert!(matches!(status, Some(1 | 2)) && said.contains(limit), "{name}: {status:?} {said}");
    }
}

#[test]
fn a_small_file_that_would_run_away_is_refused() {
    let doubling: String = (0..40).map(|n| format!("m{} macro\n m{n}\n m{n}\n endm\n", n + 1)).collect();
    let (uses, long) = ("x+".repeat(200_000) + "1", "1".repeat(400_000));
    let toggling: String = (0..2_000_001).map(|n| format!("#{n}0 1! #{n}5 0!\n")).collect();
    for (name, text, cause) in [
        ("a.lcd", "repeat 2\n".repeat(33), "32"),
        ("a.lcd", "repeat 1000001\ncmd 2\nend".into(), "million"),
        ("a.lcd", "repeat 4000000000\nbus 8\nend".into(), "million"),
        ("a.lcd", "repeat 101\nwait 86400s\nend".into(), "100 days"),
        ("a.asm", format!("m0 macro\n endm\n{doubling} m40\n end"), "4 MB"),
        ("a.asm", "m macro x\n m x+x+x+x+x+x\n endm\n m 1\n end".into(), "4 MB"),
        ("a.asm", format!("m macro x\n movlw {uses}\n endm\n m {long}\n end"), "4 MB"),
        ("a.asm", format!("#define d(x) {uses}\n movlw d({long})\n end"), "4 MB"),
        ("a.asm", " include a.asm".into(), "48"),
        ("a.asm", (0..257).map(|n| format!("s{n} code\n nop\n")).collect(), "256 sections"),
        ("a.vcd", (0..100_002).map(|n| format!("$var wire 1 i{n} n{n} $end\n")).collect(), "100000 signals"),
        ("a.asm", format!(" movlw {}", "(".repeat(100_000)), "64"),
        ("a.asm", " LDAA #1\n ORG 0\n BSZ 65535\n".repeat(100), "4 MB"),
        ("a.vcd", format!("$var wire 1 ! E $end $enddefinitions $end\n{toggling}"), "4 million"),
        ("a.csv", "Time,E,RS\n0,0,0\n9e6,1,0\n".into(), "100 days"),
    ] {
        let (status, said) = run(name, &text, None, "run");
        assert!(status == Some(2) && said.contains(cause), "{name}, {cause}: {status:?} {said}");
    }
}

#[test]
fn a_program_of_too_many_files_or_too_long_a_run_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    (0..64).for_each(|n| std::fs::write(folder.path().join(format!("{n}.inc")), " nop\n").unwrap());
    let including = |files| (0..files).map(|n| format!(" include {n}.inc\n")).collect::<String>() + " sleep\n end";
    assert!(run_in(&folder, "a.asm", including(63), None, "run").0 < Some(2));
    for (files, arguments, cause) in [(64, "run", "64 files"), (1, "run --for 86401s", "day")] {
        let (status, said) = run_in(&folder, "a.asm", including(files), None, arguments);
        assert!(status == Some(2) && said.contains(cause), "{cause}: {status:?} {said}");
    }
}

#[test]
fn a_lesson_or_a_progress_file_with_too_much_in_it_is_refused() {
    let lesson = |steps: String, prose: &str| {
        format!(
            "LCD Tutor lesson: a\n=== lesson.toml ===\nformat = 1\nminutes = 1\n{steps}\n=== en.md ===\n# A\n{prose}"
        )
    };
    let step = |n: usize| format!("[[step]]\nid = 's{n}'\n");
    let records: Vec<String> = (0..2_001).map(|n| format!(r#""s{n}":{{}}"#)).collect();
    let progress =
        format!(r#"{{"kind":"lcd-tutor-progress","format":1,"name":"","lessons":{{"a":{{{}}}}}}}"#, records.join(","));
    for (name, command, text, cause) in [
        ("a.lesson", "check", lesson((0..51).map(step).collect(), ""), "50 steps"),
        ("a.lesson", "check", lesson(format!("{}goals = [{}]", step(0), "'quiet',".repeat(101)), ""), "100 conditions"),
        ("a.lesson", "check", lesson(step(0), &"x".repeat(256 << 10)), "256 kB"),
        ("a.json", "grade", progress.replace(r#"{"a":{"#, "{").replace("}}}}", "}}}"), "2000 steps"),
        ("a.json", "grade", progress, "2000 steps"),
    ] {
        let (status, said) = run(name, &text, None, command);
        assert!(matches!(status, Some(1 | 2)) && said.contains(cause), "{cause}: {status:?} {said}");
    }
}

#[test]
fn a_run_that_outgrows_its_trace_drops_the_oldest_history() {
    let toggling = " bsf 3,5\n clrf 5\n clrf 6\n bcf 3,5\nagain incf 6,f\n goto again\n end";
    let folder = tempfile::tempdir().unwrap();
    let (status, said) = run_in(&folder, "a.asm", toggling, None, "run --for 400s --vcd a.vcd");
    let dump = std::fs::read_to_string(folder.path().join("a.vcd")).unwrap_or_else(|_| panic!("{status:?} {said}"));
    // DB7-4 change once in 48 µs, which is over eight million times in all.
    assert!((1_000_000..4_000_000).contains(&dump.lines().filter(|line| line.starts_with('#')).count()));
}

#[test]
fn the_longest_script_runs_with_its_trace_kept() {
    let (status, said) =
        run("a.lcd", "wait 50ms\ncmd 0x38 0x0C\nrepeat 499999\ncmd 0x80\ndata 65\nend", None, "run --vcd a.vcd");
    assert!(status == Some(0) && said.contains("│A "), "{status:?} {said}");
}

#[test]
fn a_poll_that_never_ends_gives_up() {
    let (status, said) = run("a.lcd", "wait 50ms\nwire RW ground\npoll", None, "run");
    assert!(status == Some(1) && said.contains("poll-stuck") && said.contains("50 ms"), "{status:?} {said}");
}

#[test]
fn a_capture_with_too_much_before_its_samples_is_refused() {
    let (long, commas) = ("n".repeat(1_000_000), format!("time{}a\n", ",".repeat(1_000_000)));
    for (name, text, cause) in [
        ("a.vcd", (0..20).map(|n| format!("$var wire 64 i{n} {long} $end\n")).collect(), "32 MB"),
        ("a.vcd", (0..40).map(|n| format!("$var real 1 {long}{n} r $end\n")).collect(), "32 MB"),
        ("a.vcd", format!("$comment {}", long.repeat(3)), "line is over the limit of 1 MB"),
        ("a.csv", commas.repeat(40) + &"0,".repeat(500_000), "4 MB"),
        ("a.csv", "title\n".repeat(201), "200 lines"),
    ] {
        let (status, said) = run(name, &text, None, "run");
        assert!(status == Some(2) && said.contains(cause), "{name}, {cause}: {status:?} {said:.300}");
    }
}

#[test]
fn of_the_most_signals_those_of_the_module_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    run_in(&folder, "a.lcd", "wait 50ms\ncmd 0x38 0x0C\nprint \"Kept\"", None, "run --vcd a.vcd");
    let ours = std::fs::read_to_string(folder.path().join("a.vcd")).unwrap();
    let others: String =
        (ours.matches("$var").count()..100_000).map(|n| format!("$var wire 1 i{n} n{n} $end\n")).collect();
    let (status, said) = run("a.vcd", others + &ours, None, "run");
    assert!(status == Some(0) && said.contains("│Kept "), "{status:?} {said}");
}

/// A sigrok session whose chunks are not compressed.
fn session<'a>(chunks: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
    let probes: String =
        ["RS", "E", "D4", "D5", "D6", "D7"].iter().zip(1..).map(|(name, n)| format!("probe{n}={name}\n")).collect();
    let mut bytes = Vec::new();
    let mut zip = rawzip::ZipArchiveWriter::new(&mut bytes);
    let mut add = |name: &str, data: &[u8]| {
        let (mut entry, config) = zip.new_file(name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(data).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    };
    add("metadata", format!("samplerate=1 MHz\nunitsize=1\n{probes}").as_bytes());
    chunks.zip(1..).for_each(|(data, n)| add(&format!("logic-1-{n}"), data));
    zip.finish().unwrap();
    bytes
}

#[test]
fn the_largest_session_is_read() {
    let mut chunk = vec![0; 1 << 20];
    chunk[1_000..1_003].copy_from_slice(&[12, 14, 12]);
    let (status, said) = run("a.sr", session(std::iter::repeat_n(&chunk[..], 255)), None, "run");
    assert!(matches!(status, Some(0 | 1)) && said.contains('│'), "{status:?} {said}");
}

#[test]
fn a_session_with_too_much_in_it_is_refused() {
    let mut boastful = session(std::iter::repeat_n(&[0u8][..], 2));
    // Each chunk's entry in the index claims 3 GB.
    let entries: Vec<usize> = (0..boastful.len()).filter(|&at| boastful[at..].starts_with(b"PK\x01\x02")).collect();
    entries[1..].iter().for_each(|at| boastful[at + 27] = 0xC0);
    for (bytes, cause) in [(boastful, "4 GB"), (session(std::iter::repeat_n(&[0u8][..], 250_000)), "250000 files")] {
        let (status, said) = run("a.sr", bytes, None, "run");
        assert!(status == Some(2) && said.contains(cause), "{cause}: {status:?} {said}");
    }
}
