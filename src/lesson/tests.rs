use super::progress::{Bookmark, Record};
use super::store::{Backend, Memory, Store};
use super::*;
use crate::doctor::Code;
use crate::glyph::Artwork;
use crate::host::Action;
use crate::i18n::Lang;
use crate::words::goal::goal;

/// The worked example of `docs/lessons.md`.
fn example() -> Source {
    let manual = include_str!("../../docs/lessons.md");
    let block =
        |language| manual.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned();
    Source { id: "example".into(), files: [block("toml"), block("markdown"), String::new()] }
}

fn problems(source: &Source) -> Vec<String> {
    let problems = Lesson::load(source).map_or_else(|problem| vec![problem], |lesson| check(&lesson));
    problems.iter().map(|problem| problem.message().plain(Lang::En)).collect()
}

fn holds(condition: &str, script: &str) -> bool {
    let mut source = example();
    source.files[0] = format!(
        "format = 1\nminutes = 1\n[[step]]\nid = \"s\"\nstart = \"8-bit\"\nallow = [\"vo\"]\ngoals = ['{condition}']"
    );
    let lesson = Lesson::load(&source).unwrap();
    for lang in Lang::ALL {
        assert!(!goal(&lesson.steps[0].scenario.conditions[0], crate::chip::Rom::A00).text(lang).is_empty());
    }
    lesson.steps[0].is_passed_by(&Work { script: Some(script.replace('|', "\n")), ..Work::default() }).unwrap()
}

#[test]
fn the_manuals_example_is_a_whole_lesson() {
    assert_eq!(problems(&example()), [""; 0]);
}

#[test]
fn every_built_in_lesson_passes_its_check_in_both_languages() {
    for source in course::entries().map(|entry| course::source(&entry.id).unwrap()) {
        assert_eq!(problems(&source), [""; 0], "{}", source.id);
    }
    let lessons = course::lessons();
    assert_eq!(lessons[0].id, "first-light");
    for (order, lesson) in (1..).zip(&lessons) {
        assert_eq!((lesson.order, lesson.languages().count()), (order, 2), "{}", lesson.id);
        assert!((4..=8).contains(&lesson.steps.len()) && (10..=15).contains(&lesson.minutes), "{}", lesson.id);
        assert!(lesson.steps.iter().any(|step| !step.mistakes.is_empty()), "{}", lesson.id);
    }
}

#[test]
fn a_compiled_lesson_and_its_outline_are_what_its_files_say() {
    // Only a lesson that is read from its files knows the lines of its steps.
    let steps = |lesson: &Lesson| {
        let text = format!("{:?}", lesson.steps);
        text.split("line: ").map(|piece| piece.trim_start_matches(char::is_numeric)).collect::<String>()
    };
    for entry in course::entries() {
        let (compiled, read) = (entry.open().unwrap(), Lesson::load(&course::source(&entry.id).unwrap()).unwrap());
        assert!(steps(compiled) == steps(&read) && compiled.texts == read.texts, "{}", entry.id);
        assert_eq!((entry.order, entry.minutes, &entry.explains), (read.order, read.minutes, &read.explains));
        assert_eq!(entry.step_ids, read.step_ids);
        for (listed, whole) in Lang::ALL.map(|lang| (entry.prose(lang), read.prose(lang))) {
            assert_eq!((&listed.title, &listed.summary), (&whole.title, &whole.summary));
        }
    }
}

#[test]
fn a_program_that_hangs_on_every_module_does_not_work_on_every_module() {
    let lesson = course::lessons().into_iter().find(|lesson| lesson.id == "pic-waiting").unwrap();
    let (step, work) = (&lesson.steps[lesson.find_step("while-high").unwrap()], Work::default());
    let goals = step.assess(&Attempt::new(&step.scenario, &work).unwrap(), &work).goals;
    assert!(goals.contains(&(&Condition::EveryModule, false)));
}

#[test]
fn a_module_follows_its_wires_even_with_no_program_to_run() {
    let lesson = course::lessons().into_iter().find(|lesson| lesson.id == "arduino-wiring").unwrap();
    let step = &lesson.steps[0];
    for (work, is_powered) in [(&Work::default(), false), (&step.solution, true)] {
        let work = Work { program: Some("void setup( {".into()), ..work.clone() };
        assert_eq!(step.assess(&Attempt::of_wires_alone(&step.scenario, &work).unwrap(), &work).passed(), is_powered);
    }
}

#[test]
fn no_lessons_solution_is_said_to_drive_other_pins() {
    let mut programs = 0;
    for lesson in course::lessons() {
        // Where the student lays the wires, they take the place of the board's.
        for step in lesson.steps.iter().filter(|step| step.scenario.start.wires.is_none()) {
            let Ok(Some(program)) = step.scenario.program(&step.solution) else { continue };
            let sighting = step.scenario.survey(&step.solution).unwrap();
            assert_eq!(sighting.elsewhere(&program.board), None, "{}/{}", lesson.id, step.id);
            programs += usize::from(sighting.leads.is_some());
        }
    }
    assert!(programs > 20, "{programs}");
}

#[test]
fn every_finding_leads_to_a_lesson_and_to_no_more_than_one_in_a_track() {
    let lessons = course::lessons();
    let track = |lesson: &Lesson| crate::mcu::FAMILIES.iter().position(|one| lesson.id.starts_with(one.lesson_prefix));
    for code in Code::ALL {
        let tracks: Vec<_> = lessons.iter().filter(|lesson| lesson.explains.contains(code)).map(track).collect();
        let distinct: std::collections::BTreeSet<_> = tracks.iter().collect();
        assert!(!tracks.is_empty() && distinct.len() == tracks.len(), "{}", code.id());
    }
}

#[test]
fn a_wrong_address_leads_a_sketch_to_the_arduino_track_and_a_script_to_the_common_lesson() {
    let course: Vec<_> = course::entries().collect();
    let uno = crate::mcu::BoardChoice::named("uno").resolve(None).unwrap().part.family;
    let lesson = |family| course::explaining(&course, Code::WrongAddress, family).unwrap().id.as_str();
    assert_eq!([lesson(Some(uno)), lesson(None)], ["arduino-backpack", "backpack"]);
}

#[test]
fn a_fault_of_a_processor_names_all_its_pins_and_leads_to_its_own_lessons() {
    let course: Vec<_> = course::entries().collect();
    let (pic, hc11) = (" list p=16f84a\n", " LDX #$1000\n");
    for (board, source, said, lesson) in [
        (
            "pic16f84a",
            format!("{pic} bsf 3,5\n clrf 5\n bcf 3,5\n clrf 5\n bsf 5,2\n bcf 5,2\n sleep\n end"),
            "bits 4, 5, 6, 7 of TRISB",
            "pic-driver",
        ),
        ("pic16f84a", format!("{pic} return\n end"), "return", "pic-hola"),
        (
            "ct6811-c",
            format!("{hc11}go BSET 3,X 1\n BCLR 3,X 1\n BRA go"),
            "bits 0, 1, 4, 5, 6, 7 of DDRC",
            "hc11-wirings",
        ),
        ("ct6811-c", format!("{hc11} RTS"), "empty stack", "hc11-terminal"),
    ] {
        let work =
            Work { program: Some(source), board: Some(crate::mcu::BoardChoice::named(board)), ..Work::default() };
        let attempt = Attempt::new(&Scenario::default(), &work).unwrap();
        let fault = &attempt.findings[0].fault;
        let account = crate::words::finding::account(fault, attempt.run.bench.module()).text(Lang::En);
        assert!(account.contains(said), "{account}");
        assert_eq!(course::explaining(&course, fault.code(), attempt.family()).unwrap().id, lesson);
    }
}

#[test]
fn the_course_page_of_the_manual_names_only_real_steps_and_every_lesson() {
    let (manual, lessons) = (include_str!("../../docs/course.md"), course::lessons());
    for lesson in &lessons {
        let label = lesson.label(Lang::En).unwrap_or("Optional".into());
        assert!(manual.contains(&format!("| {label} | `{}` | {} |", lesson.id, lesson.minutes)), "{}", lesson.id);
    }
    for (id, step) in manual.split('`').skip(1).step_by(2).filter_map(|name| name.split_once('/')) {
        assert!(lessons.iter().any(|lesson| lesson.id == id && lesson.find_step(step).is_some()), "{id}/{step}");
    }
}

#[test]
fn the_check_names_the_file_line_and_cause_of_each_fault() {
    for (file, from, to, expected) in [
        (0, "format = 2", "format = 3", "lesson.toml, line 1: This file has format 3"),
        (
            0,
            "minutes = 5",
            "minutes = 5\nminuts = 5",
            "lesson.toml, line 3: The settings cannot be read: unknown field minuts",
        ),
        (0, "goals = ['row 2", "goals = ['rwo 2", "lesson.toml, line 11: Expected a condition, such as row"),
        (0, "goals = ['row 2", "goals = ['row 3", "line 11: Expected a number from 1 to 2"),
        (0, "start = ", "setup = '''\nwait 1ms\ncmd 999\n'''\nstart = ", "lesson.toml, line 9: Expected a byte"),
        (
            0,
            "goals = ['row 2 \"Hi\"']",
            "goals = ['display on']",
            "line 5: Step greet: The start already meets every goal.",
        ),
        (0, "cmd 0xC0\n", "", "line 5: Step greet: The solution does not meet goal 1."),
        (0, "[\"script\", ", "[", "The step shows no instrument for script."),
        (
            0,
            "when = ['row 1 \"Hi\"']",
            "when = ['row 1 \"Ho\"']",
            "line 18: Step greet: The example of first-row draws no message.",
        ),
        (0, "when = ['row 1 \"Hi\"']", "when = ['display on']", "The start already draws the mistake first-row."),
        (0, "minutes = 5", "minutes = 5\nlanguages = [\"es\"]", "es.md, line 1: The file is missing or empty."),
        (1, "### hint", "### hnit", "en.md, line 5: Step greet lacks ### hint."),
        (1, " {#greet}", "", "en.md, line 5: A ## heading must end with its step's id"),
        (1, "{#recap}", "{#other}", "recap has no ## section"),
        (
            1,
            "### task",
            "```panel\nprint é\n```\n### task",
            "en.md, line 5: A figure's script is refused. Line 1, column 7",
        ),
    ] {
        let mut source = example();
        assert!(source.files[file].contains(from), "{from}");
        source.files[file] = source.files[file].replacen(from, to, 1);
        let found = problems(&source);
        assert!(found.iter().any(|problem| problem.contains(expected)), "{expected}: {found:?}");
    }
}

#[test]
fn each_condition_tells_a_right_script_from_a_wrong_one() {
    for (condition, right, wrong) in [
        ("row 1 \"Hi\"", "data 72 105 0xA0", "print \"Hi!\""),
        ("row 1 \"Hi\"", "cmd 0x81 0x18|print \"Hi\"", "cmd 0x08|print \"Hi\""),
        ("shows \"Hi\"", "cmd 0xC5|print \"Hi\"", "vo 5V|print \"Hi\""),
        ("at 2 3 1", "cmd 0xC2|data 9", "cmd 0xC2|data 2"),
        ("showed 1 \"2\" \"1\"", "print \"2\"|wait 100ms|cmd 1|print \"1\"", "print \"2\"|cmd 1|print \"1\""),
        (
            "showed 1 \"2\" \"1\"",
            "repeat 9|cmd 0x80|print \"2\"|wait 10ms|end|cmd 1|print \"1\"",
            "repeat 9|cmd 1|print \"2\"|wait 10ms|end|cmd 1|print \"1\"",
        ),
        ("frames 3", "repeat 3|print \"x\"|wait 100ms|end", "repeat 3|cmd 0x80|print \"x\"|wait 100ms|end"),
        ("ddram 0x50 \"x\"", "cmd 0xD0|print \"x\"", "cmd 0x90|print \"x\""),
        ("cgram 8 31", "cmd 0x48|data 0xFF", "cmd 0x48|data 30"),
        ("glyph 1", "cmd 0x48|data 1 0 0 0 0 0 0 0", "cmd 0x48|data 1"),
        ("cursor on", "cmd 0x0E", "cmd 0x0D"),
        ("pending on", "cmd 0x28|nibble 3", "cmd 0x28"),
        ("shift 39", "cmd 0x1C", "cmd 0x18"),
        ("counter cgram 8", "cmd 0x48", "cmd 0x88"),
        ("wires 6", "bus 4|wire RW ground", "bus 4"),
        ("sent clear data:0x41", "cmd 1 6|print \"BA\"", "print \"A\"|cmd 1"),
        ("sent cmd:0x18", "cmd 0x1B", "pace manual|cmd 6 0x18"),
        ("count function-set exactly 0", "cmd 1", "cmd 0x38"),
        ("read \"ab\"", "print \"ab\"|cmd 0x80|read 2", "print \"ab\"|read 2"),
        ("within 2ms", "pace poll|cmd 1|print \"x\"", "cmd 1|print \"x\""),
        ("no off-screen", "print \"x\"", "cmd 0x90|print \"x\""),
        ("in-limits", "cmd 0xB0", "pins E=1|pins E=0"),
        ("quiet", "print \"x\"", "cmd 0xB0"),
        ("every-module", "print \"x\"", "pace manual|print \"x\"|wait 40us|print \"y\""),
    ] {
        assert_eq!((holds(condition, right), holds(condition, wrong)), (true, false), "{condition}");
    }
}

#[test]
fn a_student_cannot_change_the_module_unless_the_step_allows_it() {
    assert!(holds("display on", "vo 0.5V") && !holds("display on", "fosc 350kHz"));
}

#[test]
fn work_done_by_hand_replays_to_the_same_state() {
    let scenario = Scenario::free("wait 20ms\ncmd 0x38");
    let actions = [
        Action::Switch(Pin::Db(3), false),
        Action::TurnToRead,
        Action::Power(false),
        Action::Power(true),
        Action::TurnToWrite(0x0F),
    ];
    let actions = actions.into_iter().chain([true, false].map(|level| Action::Switch(Pin::E, level)));
    let (mut live, mut work) = (Attempt::new(&scenario, &Work::default()).unwrap(), Work::default());
    for action in actions {
        live = live.then(&action.statement()).unwrap();
        work.hand += &(action.statement() + "\n");
    }
    assert_eq!(Attempt::new(&scenario, &work).unwrap().run.bench.socket(), live.run.bench.socket());
    assert!(live.run.bench.screen().blinks());
}

#[test]
fn a_second_tab_cannot_take_away_what_the_first_achieved() {
    let memory = Memory::default();
    let (first, second) = (Store::new(memory.clone()), Store::new(memory));
    let stale = second.record("l", "s");
    first.save_record("l", "s", Record { passed: Some(Work::default()), hints: 2, ..Record::default() });
    second.save_record("l", "s", Record { solution_seen: true, ..stale });
    assert_eq!(first.record("l", "s"), Record { passed: Some(Work::default()), hints: 2, ..Record::default() });
}

#[test]
fn records_saved_in_format_1_open_whole() {
    let memory = Memory::default();
    let saved: std::collections::BTreeMap<String, String> =
        serde_json::from_str(include_str!("../../tests/frozen/storage-1.json")).unwrap();
    saved.iter().for_each(|(key, value)| memory.set(key, value).unwrap());
    let store = Store::new(memory);
    let record = store.record("first-light", "first-pulse");
    assert_eq!((record.hints, record.solution_seen, record.work.hand.as_str()), (1, true, "pins E=1\n"));
    assert!(course::lessons()[0].steps[3].is_passed_by(&record.passed.unwrap()).unwrap());
    assert_eq!(store.bookmark(), Some(Bookmark { lesson: "first-light".into(), step: "first-pulse".into() }));
    let bench: Work = store.load("bench").unwrap();
    assert_eq!(
        (bench.script.as_deref(), bench.vo, bench.answer.as_deref()),
        (Some("print \"ñ\""), Some(700), Some("b"))
    );
    assert_eq!((bench.cycle.unwrap().fall, bench.glyphs.unwrap().rows(0)[1]), (810, 0x0E));
    let artwork: Artwork = store.load("glyphs").unwrap();
    assert_eq!((artwork.glyphs.rows(0).len(), artwork.columns, artwork.frames, artwork.frame_ms), (11, 2, 2, 150));
    assert_eq!((store.load("language"), store.trouble()), (Some("es".to_owned()), None));
}

#[test]
fn a_lessons_capture_is_on_show_from_its_beginning() {
    let lessons = course::lessons();
    let step = &lessons.iter().find(|lesson| lesson.id == "capture").unwrap().steps[0];
    let run = Attempt::new(&step.scenario, &Work::default()).unwrap().run;
    assert!(run.bench.trace().transfers_from(run.start).count() > 1);
}

#[test]
fn a_program_linked_in_format_1_opens_whole() {
    let packed = include_str!("../../tests/frozen/program-link-1.txt").trim().split_once("d=").unwrap().1;
    let program = Scenario::default().program(&link::unpack(packed).unwrap()).unwrap().unwrap();
    assert_eq!(program.image.cells.values().collect::<Vec<_>>(), [&0x30F1, &0]);
    let board = &program.board;
    assert_eq!((board.name, board.part.name, board.buttons.len()), ("pic-basic", "16F84A", 1));
    assert_eq!((board.clock, board.wired().count()), (crate::time::Hertz::kilo(8_000), 6));
}

#[test]
fn links_made_in_format_1_open_whole() {
    let mut links =
        include_str!("../../tests/frozen/links-1.txt").lines().map(|line| line.split_once("?d=").unwrap().1);
    let (bench, artwork): (Work, Artwork) =
        (link::unpack(links.next().unwrap()).unwrap(), link::unpack(links.next().unwrap()).unwrap());
    assert_eq!(
        (bench.script.as_deref(), bench.hand.as_str()),
        (Some("wait 20ms\ncmd 0x38 0x0C\nprint \"Año\"\n"), "data 0x21\n")
    );
    assert_eq!((artwork.glyphs.rows(0), artwork.columns), (&[4, 14, 31, 0, 0, 0, 0, 0][..], 4));
}

#[test]
fn a_goal_can_forbid_a_finding_that_is_only_a_note() {
    let conditions = [Condition::NoFinding(Code::NotModelled), Condition::Quiet];
    let scenario = Scenario { conditions: conditions.into(), ..Scenario::default() };
    let truths = |body: &str| {
        let work = Work { program: Some(format!(" list p=16f877a\n{body}\n sleep\n end")), ..Work::default() };
        let attempt = Attempt::new(&scenario, &work).unwrap();
        [0, 1].map(|index| attempt.holds(index))
    };
    // Bit 5 of SSPCON switches the synchronous serial port on.
    assert_eq!([truths(" nop"), truths(" bsf 0x14,5")], [[true, true], [false, true]]);
}

#[test]
fn work_that_was_saved_with_firmware_still_runs_with_its_lines() {
    let record: serde_json::Value =
        serde_json::from_str(include_str!("../../tests/frozen/boards-firmware-1.json")).unwrap();
    let work: Work = serde_json::from_value(record["data"].clone()).unwrap();
    let attempt = Attempt::new(&Scenario::default(), &work).unwrap();
    assert_eq!(attempt.run.bench.screen().rows()[0].trim_end(), "ABCDEF");
    assert_eq!(
        attempt.run.bench.trace().transfers_from(crate::time::Nanos::ZERO).next().unwrap().origin.line(),
        Some(10)
    );
    assert_eq!(serde_json::to_value(&work).unwrap(), record["data"]);
}
