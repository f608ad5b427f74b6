//! Joins a sketch's tabs into one C++ file, and declares its functions so that they can be used before their bodies.

use std::collections::BTreeSet;

use super::statements::{Statement, statements};
use crate::mcu::SourceFile;

/// How often the declarations are repeated while the first functions all stand under an `#if`.
const MOST_REPEATS: usize = 4;
const TYPE_WORDS: [&str; 7] = ["struct", "class", "union", "enum", "typedef", "namespace", "template"];

/// A top-level statement, and where it stands.
struct Placed<'a> {
    statement: Statement<'a>,
    tab: usize,
    line: usize,
}

/// Makes the compiler name the tab and its own line.
fn line_mark(tab: &SourceFile, line: usize) -> String {
    format!("\n#line {line} \"sketch/{}\"\n", tab.name)
}

fn placed(tabs: &[SourceFile]) -> Vec<Placed<'_>> {
    let mut all = Vec::new();
    for (tab, file) in tabs.iter().enumerate() {
        let (mut line, mut counted) = (1, 0);
        for statement in statements(&file.text) {
            let offset = statement.tokens[0].offset;
            line += file.text[counted..offset].matches('\n').count();
            counted = offset;
            all.push(Placed { statement, tab, line });
        }
    }
    all
}

/// Tells overloads apart well enough.
fn signature<'a>(statement: &Statement<'a>) -> Option<(&'a str, usize)> {
    Some((statement.function_name()?, statement.tokens.iter().filter(|token| token.text == ",").count()))
}

/// It stands under the conditions of its definition.
fn declaration(function: &Placed, tabs: &[SourceFile]) -> String {
    let Statement { tokens, conditions, .. } = &function.statement;
    let mut text: String = conditions.iter().flatten().map(|line| format!("\n{line}")).collect();
    text += &line_mark(&tabs[function.tab], function.line);
    for pair in tokens.windows(2) {
        let is_joined = pair[0].offset + pair[0].text.len() == pair[1].offset;
        text += pair[0].text;
        text += if is_joined { "" } else { " " };
    }
    text + tokens[tokens.len() - 1].text + ";" + &"\n#endif".repeat(conditions.len())
}

/// The main tab comes first.
pub fn join(tabs: &[SourceFile]) -> String {
    let all = placed(tabs);
    let declared: BTreeSet<_> =
        all.iter().filter(|one| !one.statement.is_function).filter_map(|one| signature(&one.statement)).collect();
    // A default argument may not be given twice.
    let is_wanted = |one: &&Placed| {
        let is_undeclared = signature(&one.statement).is_some_and(|own| !declared.contains(&own));
        one.statement.is_function && is_undeclared && !one.statement.has("=")
    };
    let functions: Vec<&Placed> = all.iter().filter(is_wanted).collect();
    let names: BTreeSet<&str> = functions.iter().filter_map(|function| function.statement.function_name()).collect();

    let mut insertions: Vec<(&Placed, String)> = Vec::new();
    let (mut repeats, mut given) = (0, BTreeSet::new());
    for one in &all {
        let Statement { tokens, is_function, conditions } = &one.statement;
        // A variable before the first function may be given a function to call.
        let may_use = !is_function && repeats == 0 && !TYPE_WORDS.contains(&tokens[0].text);
        let words = tokens
            .iter()
            .map(|token| token.text)
            .filter(|&word| may_use && Some(word) != one.statement.function_name());
        let used: Vec<&str> = words.filter(|word| names.contains(word) && given.insert(*word)).collect();
        if *is_function || !used.is_empty() {
            let is_needed = |other: &&&Placed| {
                *is_function || other.statement.function_name().is_some_and(|name| used.contains(&name))
            };
            insertions
                .push((one, functions.iter().filter(is_needed).map(|function| declaration(function, tabs)).collect()));
        }
        repeats += usize::from(*is_function);
        if *is_function && conditions.is_empty() || repeats == MOST_REPEATS {
            break;
        }
    }

    let mut joined = String::from("#include <Arduino.h>");
    for (index, tab) in tabs.iter().enumerate() {
        let mut copied = 0;
        joined += &line_mark(tab, 1);
        for (before, declarations) in insertions.iter().filter(|(before, _)| before.tab == index) {
            let offset = before.statement.tokens[0].offset;
            joined.extend([&tab.text[copied..offset], declarations, &line_mark(tab, before.line)]);
            copied = offset;
        }
        joined += &tab.text[copied..];
    }
    joined + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines that joining added, but for the marks.
    fn added(sketch: &str) -> Vec<String> {
        let joined = join(&[SourceFile::new("a.ino", sketch)]);
        let is_added = |line: &&str| line.ends_with(");") && !sketch.contains(line);
        joined.lines().filter(is_added).map(String::from).collect()
    }

    #[test]
    fn every_plain_function_is_declared_once() {
        let sketch = "const char *s = \"void no() {\"; // void nor() {\nint t[] = {1, 2};\n/* void x() {} */\n\
            static unsigned long *\nfirst(int a, /* b */ char c[])\n{ if (a) { return 0; } }\n\
            ISR(INT0_vect) {}\nstruct A { void inside() {} void out(); };\nvoid A::out() {}\n\
            template <class T> T same(T x) { return '}'; }\nvoid given(int n = 1) {}\n\
            void known(int);\nvoid known(int n) {}\nauto f = [](int) { return 1; };";
        assert_eq!(
            added(sketch),
            ["static unsigned long * first(int a, char c[]);", "template <class T> T same(T x);"]
        );
    }

    #[test]
    fn a_declaration_keeps_its_conditions_and_comes_before_its_first_use() {
        let sketch = "Task t(tick);\nvoid setup() {}\n#if A\n#else\nvoid tick() {}\n#endif\n";
        let joined = join(&[SourceFile::new("a.ino", sketch)]);
        let declaration =
            "#if A\n#else\n#line 5 \"sketch/a.ino\"\nvoid tick();\n#endif\n#line 1 \"sketch/a.ino\"\nTask t";
        assert!(joined.contains(declaration), "{joined}");
    }
}
