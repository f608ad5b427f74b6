use super::marks::{Mark, csv, table};
use super::*;
use crate::i18n::Lang;
use crate::lesson::progress::Revision;
use crate::lesson::store::{Backend, Memory};
use crate::lesson::{Work, bundle, course};

const FROZEN: &str = include_str!("../../tests/frozen/progress-1.json");

fn store() -> Store {
    Store::new(Memory::default())
}

fn hand(text: &str) -> Work {
    Work { hand: text.into(), ..Work::default() }
}

#[test]
fn a_progress_file_of_format_1_opens_whole_and_exports_the_same() {
    let (file, store) = (ProgressFile::read(FROZEN).unwrap(), store());
    assert_eq!((file.merge_into(&store), file.merge_into(&store)), (3, 0));
    assert_eq!(ProgressFile::export(&store, " Student Ñ "), file);
}

#[test]
fn import_adds_and_never_takes_away() {
    let store = store();
    let own = Record { work: hand("pins E=1\n"), passed: Some(hand("mine")), hints: 2, ..Record::default() };
    store.save_record("first-light", "contrast", own.clone());
    store.save_record("first-light", "cursor", own.clone());
    ProgressFile::read(FROZEN).unwrap().merge_into(&store);
    assert_eq!([store.record("first-light", "contrast"), store.record("first-light", "cursor")], [own.clone(), own]);
    assert!(store.record("first-light", "power").passed.is_some());
}

#[test]
fn a_broken_progress_file_is_refused_with_its_line_and_cause() {
    for (text, expected) in [
        (FROZEN[..200].to_owned(), "cut short"),
        (FROZEN.replace("\"format\": 1", "\"format\": 3"), "has format 3"),
        (FROZEN.replace("\"vo\": 600", "\"vo\": \"x\""), "Line 11: The progress cannot be read: invalid type"),
        (FROZEN.replace("\"power\"", "\"../x\""), "Line 7: `../x` is no id"),
        ("{\"format\": 1}".into(), "not a progress file"),
        (format!("```json\n{FROZEN}```"), "other text round it"),
        ("name,mark".into(), "not a progress file"),
    ] {
        let message = ProgressFile::read(&text).unwrap_err().text(Lang::En);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn marks_come_from_running_the_answers_again() {
    let lessons = course::lessons();
    let mark = |text: &str| Mark::of("a.json", &ProgressFile::read(text).unwrap(), &[&lessons[0]]);
    let (honest, forged) = (mark(FROZEN), mark(&FROZEN.replace("one-line", "broken")));
    assert_eq!(
        (honest.lessons[0], honest.lessons[0].score(), honest.rejected),
        (Tally { steps: 6, passed: 3, helped: 1 }, 41, 0)
    );
    assert_eq!(mark(&FROZEN.replace("Student Ñ", " Student Ñ ")), honest);
    assert_eq!((forged.lessons[0].passed, forged.rejected), (2, 1));
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let mark = |name: &str| Mark {
        file: "@a.json".into(),
        name: name.into(),
        lessons: Vec::new(),
        rejected: 0,
        unchecked: Vec::new(),
        under_former_goals: Vec::new(),
    };
    let rows = table(&[mark("\t=1+1"), mark("Ruiz; \"A\"\r\n-2")], &[], Lang::Es);
    let lines: Vec<String> = csv(&rows, Lang::Es).split("\r\n").skip(1).map(String::from).collect();
    assert_eq!(lines, ["\"' =1+1\";\"'@a.json\";0;0;0;0;0", "\"Ruiz; \"\"A\"\"  -2\";\"'@a.json\";0;0;0;0;0", ""]);
}

#[test]
fn the_whole_course_with_bulky_answers_suspends_within_the_limit_and_resumes() {
    let (lessons, before, after) = (course::lessons(), store(), store());
    let lessons: Vec<&Outline> = lessons.iter().map(|lesson| &**lesson).collect();
    let mut random = fastrand::Rng::with_seed(1);
    for (lesson, step) in lessons.iter().flat_map(|lesson| lesson.step_ids.iter().map(move |step| (lesson, step))) {
        let work = Work { script: Some((0..600).map(|_| random.alphanumeric()).collect()), ..Work::default() };
        let record = Record {
            passed: random.bool().then(|| work.clone()),
            work,
            hints: random.u8(0..3),
            solution_seen: random.bool(),
            revision: Revision(random.u8(1..3)),
        };
        before.save_record(&lesson.id, step, record);
    }
    before.save_bookmark("waiting", "lost-letter");
    let packed = suspend::pack(&before, &lessons);
    assert!(packed.len() <= 4_096 && packed.is_ascii());
    suspend::restore(&packed, &after, &lessons).unwrap();
    assert!(lessons.iter().all(|lesson| Tally::saved(&before, lesson) == Tally::saved(&after, lesson)));
    assert_eq!(
        (after.record("waiting", "lost-letter"), after.bookmark()),
        (before.record("waiting", "lost-letter"), before.bookmark())
    );
}

#[test]
fn suspend_data_of_format_1_resumes() {
    let (lessons, store) = (course::lessons(), store());
    suspend::restore(include_str!("../../tests/frozen/suspend-1.txt"), &store, &[&lessons[0]]).unwrap();
    assert_eq!(Tally::saved(&store, &lessons[0]), Tally { steps: 6, passed: 2, helped: 1 });
    assert_eq!(
        (store.record("first-light", "first-pulse").work, store.bookmark().unwrap().step),
        (hand("pins E=1\n"), "first-pulse".into())
    );
}

#[test]
fn a_lesson_file_of_format_1_opens_and_its_faults_are_placed_in_the_file() {
    let text = include_str!("../../tests/frozen/second-row.lesson");
    assert_eq!(bundle::open(text).unwrap().prose(Lang::Es).title, "The second row");
    assert_eq!(bundle::join(&bundle::Bundle::split(text).unwrap().source), text);
    for (from, to, expected) in [
        ("goals = ['row 2", "goals = ['row 9", "Line 13: lesson.toml: Expected a number"),
        ("### hint", "### clue", "Line 28: en.md: Step `greet` lacks `### hint`"),
        ("lesson: second-row", "lesson: first-light", "built-in lesson"),
        ("LCD Tutor lesson", "<html>", "Line 1: This is not a lesson file"),
    ] {
        let message = bundle::open(&text.replacen(from, to, 1)).unwrap_err().text(Lang::En);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn export_finds_work_on_any_lesson_and_beside_an_unreadable_record() {
    let memory = Memory::default();
    memory.set("lcd-tutor/step/gone/one", "{oops").unwrap();
    let (store, record) = (Store::new(memory), Record { hints: 1, ..Record::default() });
    store.save_record("gone", "one", record.clone());
    assert_eq!(ProgressFile::export(&store, "").record("gone", "one"), Some(&record));
}

#[test]
fn unsent_work_of_format_1_joins_what_the_platform_kept() {
    let (lessons, memory) = (course::lessons(), Memory::default());
    memory.set("lcd-tutor/unsent", include_str!("../../tests/frozen/unsent-1.json")).unwrap();
    let (browser, elsewhere) = (Store::new(memory), include_str!("../../tests/frozen/suspend-1.txt"));
    for (suspend_data, passed, latest) in [("", 1, "pins RS=1\n"), (elsewhere, 3, "pins E=1\n")] {
        let store = store();
        unsent::resume(suspend_data, browser.load("unsent"), &store, &[&lessons[0]]).unwrap();
        assert_eq!(Tally::saved(&store, &lessons[0]).passed, passed);
        assert_eq!(store.record("first-light", "first-pulse").work, hand(latest));
    }
}

#[test]
fn a_pass_in_the_clinic_stays_a_pass_whether_it_was_chosen_among_options_or_measured() {
    let lessons = course::lessons();
    let clinic = lessons.iter().find(|lesson| lesson.id == "fault-clinic").unwrap();
    let mark = |file: &ProgressFile| {
        let mark = Mark::of("a.json", file, &[clinic]);
        (mark.lessons[0].passed, mark.rejected)
    };
    let read = |text: &str| ProgressFile::read(text).unwrap();
    let chosen = include_str!("../../tests/frozen/clinic-options-1.json");
    let measured = include_str!("../../tests/frozen/clinic-probe-1.json");
    assert_eq!([mark(&read(chosen)), mark(&read(measured))], [(3, 0); 2]);
    assert_eq!(mark(&read(&chosen.replace("\"rw\"", "\"rs\""))), (2, 1));
    assert_eq!(mark(&read(&measured.replace(" RW/low", ""))), (2, 1));
    let store = store();
    suspend::restore(include_str!("../../tests/frozen/clinic-suspend-1.txt"), &store, &[clinic]).unwrap();
    assert_eq!(mark(&ProgressFile::export(&store, "")), (3, 0));
}
