//! Goals that look past the last picture, and what is said when a goal is missed.

use super::difference::difference;
use super::goal::goal;
use crate::chip::Rom;
use crate::i18n::Lang;
use crate::lesson::progress::Revision;
use crate::lesson::{Attempt, Lesson, Source, Step, Work, course};

const SCRIPT: &str = "start = '8-bit'";
const TERMINAL: &str = "board = { name = 'ct6811-a', serial = 'K' }\nfor = '300ms'\nprogram = ''";

fn lesson(keys: &str) -> Result<Lesson, String> {
    let settings = format!("format = 2\nminutes = 1\n[[step]]\nid = 's'\n{keys}");
    let source = Source { id: "example".into(), files: [settings, "# Title".into(), String::new()] };
    Lesson::load(&source).map_err(|problem| problem.message().plain(Lang::En))
}

/// What the student is told of the goal, or "met". In `code`, `|` ends a line.
fn told(keys: &str, condition: &str, code: &str) -> String {
    let lesson = lesson(&format!("{keys}\ngoals = ['''{condition} ''']")).unwrap();
    let (step, code) = (&lesson.steps[0], Some(code.replace('|', "\n")));
    let work = match step.scenario.start.program {
        Some(_) => Work { program: code, ..Work::default() },
        None => Work { script: code, ..Work::default() },
    };
    let attempt = Attempt::new(&step.scenario, &work).unwrap();
    assert!(!goal(&step.scenario.conditions[0], Rom::A00).text(Lang::Es).is_empty());
    assert_eq!(step.assess(&attempt, &work).passed(), step.first_missed(&attempt).is_none());
    let Some((missed, index)) = step.first_missed(&attempt) else { return "met".into() };
    let sentence = difference(&attempt, missed, index).unwrap().sentence;
    assert_ne!(sentence.text(Lang::Es), sentence.text(Lang::En));
    sentence.plain(Lang::En).replace(char::is_whitespace, " ")
}

#[track_caller]
fn expect(keys: &str, cases: &[(&str, &str, &str)]) {
    for (condition, code, expected) in cases {
        let told = told(keys, condition, code);
        assert!(told.contains(expected), "{condition} on {code}: {told}");
    }
}

fn hc11(main: &str) -> String {
    format!(" ORG 0| BSR init_lcd|{main}| INCLUDE LCD.INC| END")
}

#[test]
fn a_withheld_word_counts_in_any_case_but_not_in_a_comment_or_a_text() {
    expect(
        SCRIPT,
        &[
            ("without print data", "cmd 1|PRINT 65", "Line 2 has PRINT"),
            ("without print", "data \"print\" # print", "met"),
            ("unquoted \"µ7\"", "print \"N=\" 0x37 # \"7\"", "met"),
            ("unquoted \"µ7\"", "print 1|print “47”", "Line 2 has “47”"),
            ("unquoted \"µ\"", "data 'μ'", "Line 1 has 'μ'"),
            ("unquoted", "data b'01000001'", "met"),
            ("unquoted", "data 'A' + 1", "Line 1"),
            ("in-hex", "data 0x41 $42 43h h'44' # 65", "met"),
            ("in-hex", "data 0x41|data 0b1000010", "Line 2 has 0b1000010"),
            ("keeps \"pace manual cmd 1\"", "PACE  manual # by hand|cmd 1", "met"),
            ("keeps \"pace manual\"", "# pace manual|cmd 1", "no longer has pace manual"),
        ],
    );
    expect(
        TERMINAL,
        &[
            ("without dato_lcd", &hc11("* dato_lcd| BRA * ; dato_lcd"), "met"),
            ("without DATO_LCD", &hc11(" BSR dato_lcd| BRA *"), "Line 3 has dato_lcd"),
            ("unquoted \"K\"", &hc11(" LDAA #'K'| BRA *"), "Line 3 has 'K'"),
        ],
    );
}

#[test]
fn a_constant_fails_on_other_inputs_and_the_input_is_named() {
    let typed = "given typed \"Z\" then row 1 \"Z\"";
    let swapped = "given \"LDAA #$41\" as \"LDAA #$42\" then row 1 \"B\"";
    expect(
        TERMINAL,
        &[
            (typed, &hc11("key BRCLR $2E,X $20 key| LDAA $2F,X| BSR dato_lcd| BRA *"), "met"),
            (typed, &hc11(" LDAA #'K'| BSR dato_lcd| BRA *"), "with Z typed. Row 1, column 1 shows “K”"),
            (swapped, &hc11("; LDAA #$41| ldaa   #$41| BSR dato_lcd| BRA *"), "met"),
            (swapped, &hc11(" LDAA #$41| LDAA #$41| BSR dato_lcd| BRA *"), "with #$42 in place of #$41"),
            (swapped, &hc11(" LDAA #$42| BSR dato_lcd| BRA *"), "does not find it"),
        ],
    );
    expect(SCRIPT, &[("given \"repeat 3\" as \"repeat 5\" then row 1 \"xxxxx\"", "repeat 3|data 'x'|end", "met")]);
    let phrase = "given 'print \"a b\"' as 'print \"c d\"' then row 1 \"a b\"";
    expect(SCRIPT, &[(phrase, "print \"a b\"", "with \"c d\" in place of \"a b\". Row 1")]);
}

#[test]
fn a_long_delay_is_no_ending() {
    expect(
        TERMINAL,
        &[
            ("ended", &hc11(" BRA *"), "met"),
            ("ended", &hc11("wait DEY| BNE wait| DECB| BNE wait| BRA *"), "still running"),
        ],
    );
}

#[test]
fn a_time_is_bounded_on_both_sides() {
    let held = "held 400ms 700ms 1 \"A\"";
    expect(
        SCRIPT,
        &[
            (held, "print \"A\"|wait 250ms|cmd 0xC0|print \"x\"|wait 250ms|cmd 1", "met"),
            (held, "print \"A\"|wait 5s|cmd 1", "for 5 s"),
            (held, "print \"A\"|wait 100ms|cmd 1", "for 100"),
            (held, "print \"A\"|wait 500ms", "never changes"),
            (held, "print \"B\"|wait 500ms|cmd 1", "never reads"),
            ("within 5ms", "wait 8ms|data 65", "which is 3"),
        ],
    );
}

#[test]
fn a_glyph_is_judged_by_its_dots() {
    let (like, arrow) = ("like 1 \"1F\" \"04 0E 1F\" off-by 1", "cmd 0x48|data 4 14 31 0 0 0 0 0");
    expect(
        SCRIPT,
        &[
            (like, arrow, "met"),
            (like, "cmd 0x48|data 4 14 31 4 0 0 0 0", "met"),
            (like, "cmd 0x48|data 4 14 31 4 4 0 0 0", "in 2 dots"),
            ("dots 1 exactly 9", arrow, "met"),
            ("dots 1 rows 1 2 at-least 5", arrow, "code 1: 4"),
            ("cgram 8 4 14 30", arrow, "CGRAM 0x0A is 0x1F, where the goal has 0x1E"),
            ("glyph 1", "cmd 0x48|data 1 1 1 1 1 1 1", "Row 8"),
            ("glyph 1", "cmd 0x48|data 0 0 0 0 0 0 0 0", "is empty"),
        ],
    );
}

#[test]
fn a_missed_goal_says_where_the_result_differs() {
    expect(
        SCRIPT,
        &[
            ("row 1 \"Hola\"", "print \"Hola!\"", "column 5 shows “!”"),
            ("at 2 3 \"ab\"", "cmd 0xC2|print \"a\"", "Row 2, column 4 shows a blank"),
            ("shows \"Hola\"", "cmd 0xC5|print \"Hela\"", "Row 2, column 7"),
            ("shows \"Hola\"", "print \"xyz\"", "Nothing of"),
            ("row 1 \"a\"", "print \"a\"|cmd 8", "display is off"),
            ("showed 1 \"1\" \"2\"", "data '1'|wait 1s|data '2'", "After 1, row 1 never reads 2"),
            ("showed 1 \"1\" \"2\"", "data '1'|cmd 0x80|data '2'", "does read 1, but for too short"),
            ("ddram 0x20 \"a\"", "cmd 0xA0|data 'b'", "holds “b”"),
            ("sent clear cmd:0x0F", "cmd 0x0F 1", "but not"),
            ("count data at-most 1", "print \"abc\"", "a character 3 times"),
            ("shift 2", "cmd 0x18", "one place left"),
            ("read 65", "cmd 0x80|read", "0x20"),
            ("quiet", "pace manual|cmd 1|data 65", "problem remains"),
            ("every-module", "pace manual|data 65|wait 40us|data 66", "fails this trial"),
        ],
    );
}

#[test]
fn a_goal_that_cannot_be_judged_is_refused_with_its_line() {
    for (keys, condition, expected) in [
        (SCRIPT, "given then row 1 \"a\"", "at least one input"),
        (TERMINAL, "given typed 1 then every-module", "at least one input"),
        (TERMINAL, "given typed 1 then given typed 2 then ended", "at least one input"),
        (TERMINAL, "given typed 1", "line 8"),
        (SCRIPT, "given typed 1 then ended", "have a board"),
        ("program = 'void setup() {}'", "given \"1\" as \"2\" then ended", "cannot change a sketch"),
        (SCRIPT, "like 0 \"20\"", "rows of dots"),
        (SCRIPT, "without", "a statement or a name"),
    ] {
        let problem = lesson(&format!("{keys}\ngoals = ['{condition}']")).unwrap_err();
        assert!(problem.contains(expected), "{condition}: {problem}");
    }
}

#[test]
fn a_pass_is_judged_by_the_goals_of_its_revision() {
    let goals = "goals = ['row 1 \"A\"', 'unquoted']\nformer-goals = [['shows \"A\"'], ['row 1 \"A\"']]";
    let lesson = lesson(&format!("{SCRIPT}\n{goals}")).unwrap();
    let passes = |script: &str| {
        let work = Work { script: Some(script.into()), ..Work::default() };
        [1, 2, 3, 4].map(|revision| lesson.steps[0].is_passed_under(Revision(revision), &work).unwrap())
    };
    assert_eq!(lesson.steps[0].revision(), Revision(3));
    assert_eq!(passes("print \" A\""), [true, false, false, false]);
    assert_eq!(passes("print \"A\""), [true, true, false, false]);
    assert_eq!([passes("data 65"), passes("data 66")], [[true; 4], [false; 4]]);
}

/// The script and the hand of a solution with one line left out, and the examples of the known mistakes.
fn wrong_answers(step: &Step) -> Vec<Work> {
    let each_gap = |text: &str| -> Vec<String> {
        let without = |gap| text.lines().enumerate().filter(|&(index, _)| index != gap).map(|(_, line)| line).collect();
        (0..text.lines().count()).map(without).map(|lines: Vec<&str>| lines.join("\n")).collect()
    };
    let Work { script, hand, .. } = &step.solution;
    let scripts = script.iter().flat_map(|script| each_gap(script)).rev().take(4);
    let scripts = scripts.map(|script| Work { script: Some(script), ..step.solution.clone() });
    let hands = each_gap(hand).into_iter().take(4).map(|hand| Work { hand, ..step.solution.clone() });
    scripts.chain(hands).chain(step.examples().cloned()).chain([Work::default()]).collect()
}

#[test]
fn no_missed_goal_in_the_course_goes_without_an_account() {
    let mut accounts = 0;
    for lesson in course::lessons() {
        for step in lesson.steps.iter().filter(|step| !step.needs_compiler()) {
            for work in wrong_answers(step) {
                let Ok(attempt) = Attempt::new(&step.scenario, &work) else { continue };
                let Some((goal, index)) = step.first_missed(&attempt) else { continue };
                let account = difference(&attempt, goal, index);
                let account = account.unwrap_or_else(|| panic!("{}/{}: {goal:?} {work:?}", lesson.id, step.id));
                assert!(Lang::ALL.iter().all(|&lang| !account.sentence.text(lang).is_empty()));
                accounts += 1;
            }
        }
    }
    assert!(accounts > 700, "{accounts}");
}
