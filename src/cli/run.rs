//! `lcd-tutor run`.

use std::path::Path;
use std::rc::Rc;

use super::arguments::Options;
use super::files::Input;
use super::report::RunReport;
use super::{CommandResult, Printout, Status, files, program};
use crate::bench::{Bench, Plan, Trace, vcd};
use crate::doctor::{Doctor, Severity, margins};
use crate::host::capture::{Capture, Recording};
use crate::host::script::{Script, ScriptError};
use crate::i18n::{Lang, Message, msg};
use crate::mcu::{BoardChoice, Program};
use crate::mcu::{Server, finder};
use crate::panel::Module;
use crate::recognise::Content;

pub fn refusal(path: &Path, error: &ScriptError) -> Message {
    msg!("file.about", file = format!("{}:{}:{}", path.display(), error.line, error.column), cause = error.message())
}

fn capture(input: Input, options: &Options) -> Result<Plan, Message> {
    let path = input.path;
    let planned = |recording: Recording| {
        let statements = recording.module.as_deref().unwrap_or_default();
        let (_, module) =
            Script::parse(statements, Module::default(), &options.settings).map_err(|error| error.cause)?;
        let capture = Capture::new(Rc::new(recording), &options.channels, module)?;
        match capture.lack() {
            Some(lack) => Err(msg!("cli.choose-channels", cause = lack)),
            None => Ok(Plan { module: capture.module, capture: Some(Rc::new(capture)), ..Plan::default() }),
        }
    };
    planned(input.capture()?).map_err(|cause| files::about(path, cause))
}

/// The program on its board, and what was assumed about that.
fn on_its_board(program: Program, choice: &BoardChoice) -> Result<(Program, Vec<Message>), Message> {
    let sighting = finder::survey(&program);
    let program = finder::fit(program, choice, sighting).map_err(|cause| msg!("cli.bad-board", cause = cause))?;
    let mut assumed = finder::assumptions(&program, choice, sighting);
    if let Some(wiring) = sighting.elsewhere(&program.board) {
        assumed.push(msg!("cli.use-wiring", news = msg!("board.elsewhere", wiring = wiring)));
    }
    Ok((program, assumed))
}

fn plan(path: &Path, options: &Options, lang: Lang) -> Result<Plan, Message> {
    let module = Module::default().with(options.settings.iter().copied());
    let remote = Server::boards().find(|name| name.eq_ignore_ascii_case(&options.board.name));
    if path.is_dir() {
        return Ok(Plan { program: Some(program::load_folder(path, options, lang)?), ..Plan::on(module) });
    }
    let input = Input::open(path)?;
    let takes_no_board = |what: Message| Err(files::about(path, msg!("cli.not-a-program", what = what)));
    match input.content() {
        Content::Lesson | Content::Progress | Content::Sources | Content::Refused(_) => Err(input.misplaced()),
        Content::Source | Content::Image | Content::Firmware => {
            Ok(Plan { program: Some(program::load(input, options, lang, Program::assemble)?), ..Plan::on(module) })
        }
        Content::Capture if options.board == BoardChoice::default() => capture(input, options),
        Content::Capture => takes_no_board(msg!("file.a-capture")),
        _ if options.board != BoardChoice::named(remote.map_or("", |_| &options.board.name)) => {
            takes_no_board(msg!("file.a-script"))
        }
        Content::Script | Content::Unknown => {
            let text = input.text(Script::LIMIT, lang)?;
            let (mut script, module) =
                Script::parse(&text, module, &options.settings).map_err(|error| refusal(path, &error))?;
            remote.into_iter().for_each(|name| script.force_board(name));
            Ok(Plan::of_script(script, module))
        }
    }
}

pub fn run(path: &Path, options: &Options, lang: Lang) -> CommandResult {
    let mut plan = plan(path, options, lang)?;
    let mut assumed = plan.capture.as_ref().map(|capture| capture.notes.clone()).unwrap_or_default();
    if let Some(program) = plan.program.take() {
        let fitted;
        (fitted, assumed) = on_its_board(program, &options.board)?;
        plan.program = Some(fitted);
    }
    let trace_bytes = if options.vcd.is_some() { Trace::CAP_BYTES } else { 0 };
    let run =
        plan.run_on(Bench::new(plan.module, Doctor::default(), trace_bytes)).map_err(|error| refusal(path, &error))?;
    if let Some(out) = &options.vcd {
        files::write(out, vcd::export(run.bench.trace(), run.bench.now()).as_bytes(), &[path.to_owned()])?;
    }
    let findings = run.bench.observers.findings_so_far(&run);
    let trials = options.margins.then(|| margins::trials(&plan));
    let report = RunReport {
        run: &run,
        capture: plan.capture.as_deref(),
        assumed: &assumed,
        findings: &findings,
        trials: trials.as_deref(),
        lang,
    };
    Ok(Printout {
        text: if options.json { report.json() } else { report.text() },
        status: Status::of(findings.iter().any(|finding| finding.severity() == Severity::Error)),
    })
}
