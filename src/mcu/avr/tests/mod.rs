//! Sketches, built by the machine's compiler and run on the board that is found for them.

mod files;
mod libraries;
mod peripherals;

use std::path::Path;

use crate::bench::{Plan, Run};
use crate::doctor::{Doctor, Finding, Severity};
use crate::i18n::Lang;
use crate::mcu::{BoardChoice, Diagnostic, Listed, Program, SourceFile, finder};
use crate::panel::Module;
use crate::time::Nanos;
use crate::words;

/// The first of `files` is the main one.
pub fn built(files: &[(&str, &str)], choice: &BoardChoice) -> Result<Program, Diagnostic> {
    let program = Program::assemble(SourceFile::new(files[0].0, files[0].1), &Listed(files[1..].to_vec()), choice)?;
    let sighting = finder::survey(&program);
    Ok(finder::fit(program, choice, sighting).unwrap())
}

pub fn sketch(text: &str, wiring: &str) -> Program {
    let choice = BoardChoice { wiring: wiring.into(), ..BoardChoice::default() };
    built(&[("a.ino", text)], &choice).unwrap_or_else(|error| panic!("{}", error.message().plain(Lang::En)))
}

pub fn field_sketch(name: &str) -> Program {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/field/sketches/{name}/{name}.ino"));
    sketch(&std::fs::read_to_string(path).unwrap(), "")
}

fn run(program: Program, millis: u64) -> Run<Doctor> {
    Plan { program: Some(program.lasting(Nanos::millis(millis))), ..Plan::default() }.run(Doctor::default()).unwrap()
}

fn findings(run: &Run<Doctor>) -> Vec<Finding> {
    run.bench.observers.findings_so_far(run)
}

fn complaints(run: &Run<Doctor>) -> Vec<&'static str> {
    findings(run)
        .iter()
        .filter(|finding| finding.severity() > Severity::Note)
        .map(|finding| finding.code().id())
        .collect()
}

/// The first finding's code, line and English words.
fn first_finding(run: &Run<Doctor>) -> (&'static str, Option<u32>, String) {
    let first = findings(run).remove(0);
    (first.code().id(), first.origin.line(), words::finding::full(&first, &Module::default(), None).plain(Lang::En))
}

fn first_row(run: &Run<Doctor>) -> String {
    run.bench.screen().rows()[0].trim_end().into()
}

/// A sketch whose `setup` starts the display and goes on with `body`, on line 4. `globals` are on line 2.
fn with_display(globals: &str, body: &str) -> String {
    format!(
        "#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, 7, 6, 5, 4); {}\nvoid setup() {{ lcd.begin(16, 2);\n\
            {}\n}}\nvoid loop() {{}}",
        globals.replace('\n', " "),
        body.replace('\n', " ")
    )
}
