//! Tighter goals cost nobody a mark.

use super::marks::{Mark, table};
use super::{ProgressFile, suspend};
use crate::i18n::Lang;
use crate::lesson::progress::Revision;
use crate::lesson::store::{Memory, Store};
use crate::lesson::{Lesson, course};

const SOLUTIONS: &str = include_str!("../../tests/frozen/solutions-1.json");
const SHORT_CUTS: &str = include_str!("../../tests/frozen/short-cuts-1.json");
const TWO_REVISIONS: &str = include_str!("../../tests/frozen/progress-2.json");

fn read(text: &str) -> ProgressFile {
    ProgressFile::read(text).unwrap()
}

fn lesson(id: &str) -> Lesson {
    course::lessons().into_iter().find(|lesson| lesson.id == id).unwrap()
}

#[test]
fn every_solution_of_the_first_release_meets_todays_goals_and_every_step_keeps_its_place() {
    let (file, mut count) = (read(SOLUTIONS), 0);
    for lesson in course::lessons().iter().filter(|lesson| file.has_begun(&lesson.id)) {
        // `suspend_data` knows a step by its place, and the sample lists them in the order that they had.
        let mut rest = SOLUTIONS.split_once(&format!("\n\"{}\": {{\n", lesson.id)).unwrap().1.lines();
        for step in &lesson.steps {
            let name = format!("{}/{}", lesson.id, step.id);
            assert!(rest.next().unwrap().starts_with(&format!("\"{}\":", step.id)), "{name}");
            let work = file.record(&lesson.id, &step.id).unwrap().passed.as_ref().unwrap();
            assert_eq!(step.is_passed_by(work), Ok(true), "{name}");
            count += 1;
        }
    }
    assert_eq!(count, 209);
}

#[test]
fn a_short_cut_from_the_first_release_stays_a_pass_and_is_listed_but_passes_no_more() {
    let (file, lessons) = (read(SHORT_CUTS), course::lessons());
    let lessons: Vec<&Lesson> = lessons.iter().filter(|lesson| file.has_begun(&lesson.id)).collect();
    let mark = Mark::of("a.json", &file, &lessons);
    let passed: u32 = mark.lessons.iter().map(|tally| tally.passed).sum();
    assert_eq!((passed, mark.rejected, mark.under_former_goals.len()), (11, 0, 11));
    let rows = table(&[mark], &lessons, Lang::En);
    assert_eq!(rows[0].last().unwrap(), "Passed under earlier goals");
    assert!(rows[1].last().unwrap().contains("text/print text/utf-8"));

    let claimed_today = read(&SHORT_CUTS.replace("\"hints\"", "\"revision\": 2, \"hints\""));
    assert_eq!(Mark::of("a.json", &claimed_today, &lessons).rejected, 11);
    let never_right = read(&SHORT_CUTS.replace("N=72", "N=73"));
    assert_eq!(Mark::of("a.json", &never_right, &lessons).rejected, 1);
}

#[test]
fn a_progress_file_of_format_2_opens_whole_and_exports_the_same() {
    let (file, store) = (read(TWO_REVISIONS), Store::new(Memory::default()));
    assert_eq!(file.merge_into(&store), 2);
    // An older pass of the same step does not replace the newer one, or its revision.
    read(&TWO_REVISIONS.replace("\"revision\": 2,", "")).merge_into(&store);
    assert_eq!(ProgressFile::export(&store, "Two revisions").text(), TWO_REVISIONS);
    let mark = Mark::of("a.json", &file, &[&lesson("text")]);
    assert_eq!((mark.lessons[0].passed, mark.under_former_goals), (2, vec!["text/utf-8".into()]));
}

#[test]
fn suspend_data_keeps_the_revision_of_each_pass() {
    let (lesson, mut packed) = (lesson("text"), include_str!("../../tests/frozen/suspend-revisions-1.txt").to_owned());
    for _visit in 0..2 {
        let store = Store::new(Memory::default());
        suspend::restore(&packed, &store, &[&lesson]).unwrap();
        assert_eq!(ProgressFile::export(&store, "Two revisions"), read(TWO_REVISIONS));
        assert_eq!(store.record("text", "decimal").revision, Revision(2));
        packed = suspend::pack(&store, &[&lesson]);
    }
}
