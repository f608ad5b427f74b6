use crate::i18n::Lang;
use crate::lesson::bundle::{self, Bundle};
use crate::lesson::{Lesson, Source, course, longhand};

const SAMPLE: &str = include_str!("../../../tests/frozen/two-rows.lesson");

/// A lesson of format 2, in which `body` starts on line 3.
fn source(body: &str) -> Source {
    let settings = format!("format = 2\nminutes = 1\n{body}");
    Source { id: "test".into(), files: [settings, "# Title".into(), String::new()] }
}

fn expanded(source: &Source) -> toml::Table {
    toml::from_str(&longhand(source).unwrap()).unwrap()
}

fn assert_same(short: &str, long: &str) {
    assert_eq!(expanded(&source(short)), toml::from_str(&source(long).files[0]).unwrap());
}

fn refusal(source: &Source) -> String {
    Lesson::load(source).unwrap_err().message().plain(Lang::En)
}

/// `base` after `edit`. A bar stands for a line end.
fn edited(base: &str, edit: &str) -> String {
    let body = format!("[[step]]\nid = 'a'\nscript = '''{base}'''\nsolution.script.edit = '''\n{edit}'''");
    let lesson = expanded(&source(&body.replace('|', "\n")));
    lesson["step"][0]["solution"]["script"].as_str().unwrap().replace('\n', "|")
}

#[test]
fn an_edit_removes_adds_and_keeps_whole_lines() {
    for (base, edit, result) in [
        ("a|b|c|", "-b|+x|+y|", "a|x|y|c|"),
        ("a|b|c|", "-a|...|-c|", "b|"),
        ("a|b|", "+x| a|", "x|a|b|"),
        ("a|b|", "+x|", "a|b|x|"),
        ("a|b", "+x", "a|b|x|"),
        ("", "+x|", "x|"),
        ("a|", "-a|", ""),
        ("cmd 1|cmd 10|", "-cmd 1|+x|", "x|cmd 10|"),
        ("a|x|b|x|", " b|-x|", "a|x|b|"),
        ("x|a|b|x|", " a|...|-x|", "x|a|b|"),
        ("a||b|", " a||+x|", "a||x|b|"),
        ("  a |\tb|", "a|-b|+  c|", "  a |  c|"),
        ("-1|...|+2|", " -1| ...|-+2|+-3|", "-1|...|-3|"),
        ("ñ|é|", "-é|+°|", "ñ|°|"),
    ] {
        assert_eq!(edited(base, edit), result, "{base} {edit}");
    }
}

#[test]
fn a_step_takes_the_defaults_that_it_neither_replaces_nor_turns_down() {
    assert_same(
        "[defaults]\nstart = '8-bit'\nboard = { name = 'x', clock = '1MHz' }\nincludes = { A = 'a', B = 'b' }
        [[step]]\nid = 'all'
        [[step]]\nid = 'own'\nstart = false\nboard = { name = 'y' }\nincludes = { B = false, C = 'c' }",
        "[[step]]\nid = 'all'\nstart = '8-bit'\nboard = { name = 'x', clock = '1MHz' }\nincludes = { A = 'a', B = 'b' }
        [[step]]\nid = 'own'\nboard = { name = 'y' }\nincludes = { A = 'a', C = 'c' }",
    );
}

#[test]
fn from_names_a_file_or_the_same_key_of_any_steps_work() {
    assert_same(
        r#"[files]
        "A.INC" = { from = "z", edit = "+2" }
        z = "1"
        [[step]]
        id = "one"
        includes."A.INC".from = "two.solution"
        [[step]]
        id = "two"
        includes."A.INC".from = "A.INC"
        script = "s"
        solution.includes."A.INC".edit = "-1"
        mistake = [{ id = "m", when = [], example.script.edit = "+t" }]"#,
        r#"[[step]]
        id = "one"
        includes."A.INC" = "2\n"
        [[step]]
        id = "two"
        includes."A.INC" = "1\n2\n"
        script = "s"
        solution.includes."A.INC" = "2\n"
        mistake = [{ id = "m", when = [], example.script = "s\nt\n" }]"#,
    );
}

#[test]
fn a_lesson_file_of_format_2_opens_whole_with_any_line_ends() {
    assert_eq!(bundle::join(&Bundle::split(SAMPLE).unwrap().source), SAMPLE);
    for text in [SAMPLE.to_owned(), SAMPLE.replace('\n', "\r\n")] {
        let lesson = bundle::open(&text).unwrap();
        let [down, both, pulse] = &lesson.steps[..] else { panic!("three steps") };
        assert_eq!(down.mistakes[0].example.script.as_deref(), Some("cmd 0x40\nprint \"Hi\"\n"));
        assert_eq!(both.scenario.start.script.as_deref(), Some("cmd 0xC0\nprint \"Hi\"\n"));
        assert_eq!(both.solution.script.as_deref(), Some("cmd 0xC1\nprint \"Hi\"\nprint \"!\"\n"));
        assert_eq!(pulse.solution.cycle.map(|cycle| (cycle.rise, cycle.fall)), Some((300, 600)));
    }
}

#[test]
fn the_manuals_example_of_shorthand_has_solutions_that_pass() {
    let block = include_str!("../../../docs/lessons.md").split("```toml\n").nth(2).unwrap();
    let lesson = Lesson::load(&source(block.split_once("```").unwrap().0)).unwrap();
    assert_eq!(lesson.steps.len(), 2);
    assert!(lesson.steps.iter().all(|step| step.is_passed_by(&step.solution).unwrap()));
}

#[test]
fn released_lessons_of_format_1_open_whole() {
    for (text, steps) in [
        (include_str!("../../../tests/frozen/timing-1.lesson"), 8),
        (include_str!("../../../tests/frozen/hc11-wirings-1.lesson"), 8),
    ] {
        let lesson = bundle::open(text).unwrap();
        let source = lesson.source.unwrap();
        assert_eq!(lesson.steps.len(), steps);
        assert_eq!(expanded(&source), toml::from_str(&source.files[0]).unwrap());
    }
}

#[test]
fn each_fault_is_placed_on_the_line_where_it_was_written() {
    let sample = Bundle::split(SAMPLE).unwrap().source;
    for (from, to, expected) in [
        ("format = 2", "format = 1", "line 4: This needs format = 2"),
        ("-cmd 0x80", "-cmd 0x81", "line 25: cmd 0x81 is not found here in start"),
        ("-cmd 0x80", "-cmd 0x80\n print \"Ho\"", "line 26: print \"Ho\" is not found here in start"),
        ("+print \"!\"\n", "-cmd 0xC0\n", "line 47: cmd 0xC0 is not found here in start"),
        ("+cmd 0xC0\n", "+cmd 0xC0\n+cmd 0xC0\n", "line 34: cmd 0xC0 is found more than once in solution"),
        ("'+print \"!\"'", "'print \"!\"'", "line 54: An edit needs a line that starts with"),
        ("\"down.solution\"", "\"dawn.solution\"", "line 41: dawn.solution is neither"),
        ("\"down.solution\"", "\"down.example\"", "line 41: down.example is neither"),
        ("\"down.solution\"", "\"pulse.start\"", "line 41: pulse.start has no script"),
        ("\"down.solution\"", "\"solution\"", "line 43: start leads back"),
        ("\"down.solution\"", "7", "line 41: from must be a text"),
        ("on.from = \"greeting\"", "on.from = \"power-on\"", "line 13: power-on leads back"),
        ("script.from = \"greeting\"", "script.edit = \"+x\"", "line 22: Say with from"),
        ("script.from = \"greeting\"", "script.form = \"greeting\"", "line 22: Expected"),
        ("setup.from = \"power-on\"", "", "line 14: Nothing uses the file power-on"),
        ("greeting = ", "start = ", "line 9: start is already in use"),
        ("[files]", "goal = []\n[files]", "line 8: The settings cannot be read: unknown field goal"),
        ("\"ddram\"", "\"dram\"", "line 5: The settings cannot be read: unknown variant dram"),
        ("fall = 600", "fell = 600", "line 61: The settings cannot be read: unknown field fell"),
        ("print \"Hi\"\n'''", "cmd 999\n'''", "line 11: Expected a byte"),
        ("+cmd 0x38 0x0C", "+cmd 999", "line 16: Expected a byte"),
        (
            "setup.from = \"power-on\"",
            "setup = \"cmd 1\\ncmd 999\"\nprogram.from = \"power-on\"",
            "line 40: Expected a",
        ),
    ] {
        assert!(sample.files[0].contains(from), "{from}");
        for line_end in ["\n", "\r\n"] {
            let mut source = sample.clone();
            source.files[0] = source.files[0].replacen(from, to, 1).replace('\n', line_end);
            assert!(refusal(&source).contains(expected), "{expected}: {}", refusal(&source));
        }
    }
}

#[test]
fn expansion_past_a_limit_is_refused() {
    let big = format!("'''\n{}'''", "wait 1ms\n".repeat(20_000));
    let steps = |keys: &str| (0..7).map(|n| format!("[[step]]\nid = 's{n}'\n{keys}\n")).collect::<String>();
    let changes = "+x\n...\n".repeat(51);
    for (body, expected) in [
        (format!("[defaults]\nscript = {big}\n{}", steps("")), "1 MB"),
        (format!("[files]\nbig = {big}\n{}", steps("script.from = 'big'")), "1 MB"),
        (steps(&format!("script = ''\nsolution.script.edit = '''\n{changes}'''")), "line 107: An edit has at most 50"),
    ] {
        assert!(refusal(&source(&body)).contains(expected), "{expected}: {}", refusal(&source(&body)));
    }
}

#[test]
fn a_long_chain_of_files_is_followed_to_its_end() {
    let chain: String = (0..10_000).map(|n| format!("f{n}.from='f{}'\n", n + 1)).collect();
    let lesson = expanded(&source(&format!("[files]\n{chain}f10000='end'\n[[step]]\nid='a'\nscript.from='f0'")));
    assert_eq!(lesson["step"][0]["script"].as_str(), Some("end"));
}

#[test]
fn a_lesson_printed_in_full_is_the_same_lesson() {
    let awkward = r#"[[step]]
        id = "a"
        script = "'''\n\\ \"\u007F\r\n"
        includes."a \"b\".inc" = "it's \"so\"""#;
    assert_same(awkward, awkward);
    // The steps' own lines differ.
    let steps = |source: &Source| {
        let text = format!("{:?}", Lesson::load(source).unwrap().steps);
        text.split("line: ").map(|piece| piece.trim_start_matches(char::is_numeric)).collect::<String>()
    };
    for short in course::entries().map(|entry| course::source(&entry.id).unwrap()) {
        let mut long = short.clone();
        long.files[0] = longhand(&short).unwrap();
        // Format 1 has all that is left, but for the probe.
        if !long.files[0].contains("\"probe\"") {
            long.files[0] = long.files[0].replace("format = 2", "format = 1");
        }
        assert!(steps(&short) == steps(&long), "{}", short.id);
    }
}
