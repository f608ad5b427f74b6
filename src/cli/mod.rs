//! The `lcd-tutor` command: arguments, files and exit status.

mod arguments;
mod check;
mod export;
mod files;
mod folder;
mod grade;
mod program;
mod report;
mod run;
mod sandbox;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use crate::i18n::{Lang, Message, msg};
use arguments::Command;

/// The exit status.
#[derive(Clone, Copy)]
enum Status {
    Fine = 0,
    ErrorFound = 1,
    Refused = 2,
}

impl Status {
    fn of(error_found: bool) -> Self {
        if error_found { Self::ErrorFound } else { Self::Fine }
    }
}

/// What a command has to say.
struct Printout {
    text: String,
    status: Status,
}

/// A command's result, or why its input was refused.
type CommandResult = Result<Printout, Message>;

/// Runs the command named by the process's arguments.
pub fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let lang = arguments::language(&arguments);
    let plain = |text: String| Ok(Printout { text: text + "\n", status: Status::Fine });
    let outcome = arguments::parse(arguments).and_then(|(command, options)| match command {
        Command::Help => plain(lang.get("cli.usage").into()),
        Command::Version => plain(format!("lcd-tutor {}", env!("CARGO_PKG_VERSION"))),
        Command::Run(path) => run::run(&path, &options, lang),
        Command::Asm(path) => program::asm(&path, &options, lang),
        Command::Export(path) => export::export(&path, &options, lang),
        Command::Grade(paths) => grade::grade(&paths, &options, lang),
        Command::Check(paths) => check::check(&paths, lang),
        Command::Expand(path) => check::expand(&path, lang),
    });
    match outcome.and_then(|output| print(&output.text).map(|()| output.status)) {
        Ok(status) => ExitCode::from(status as u8),
        Err(reason) => {
            warn(&reason, lang);
            ExitCode::from(Status::Refused as u8)
        }
    }
}

fn print(text: &str) -> Result<(), Message> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // A reader that has had enough, as `head` has, is no failure of the run.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(msg!("cli.cannot-print", detail = error.to_string()))
        }
        _ => Ok(()),
    }
}

fn warn(message: &Message, lang: Lang) {
    let _ = writeln!(std::io::stderr(), "lcd-tutor: {}", say(message, lang));
}

/// A message for a terminal or a report: ordinary spaces, and no control characters from users' files.
fn say(message: &Message, lang: Lang) -> String {
    message.text(lang).replace('\u{a0}', " ").replace(char::is_control, " ")
}
