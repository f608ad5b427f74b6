//! The page's compiler, run by Node.js, for marking other people's sketches.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;

use crate::i18n::msg;
use crate::mcu::sandbox::{self, LONGEST_BUILD_SECONDS, Outcome};

const STARTING_TIME: Duration = Duration::from_secs(120);

#[derive(Deserialize)]
struct Reply {
    status: String,
    #[serde(default)]
    log: String,
    output: Option<String>,
}

/// `scripts/lib/compiler-command.js`, while it runs.
struct Compiler {
    process: Child,
    replies: Receiver<String>,
}

/// Where `scripts/compiler` leaves it.
fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let cache = || variable("XDG_CACHE_HOME").or_else(|| Some(std::env::home_dir()?.join(".cache")));
    let tools = || variable("LCD_TUTOR_TOOLS").or_else(|| Some(cache()?.join("lcd-tutor")));
    variable("LCD_TUTOR_COMPILER").or_else(|| Some(tools()?.join("compiler")))
}

impl Compiler {
    fn start() -> Option<Self> {
        let script = Some(folder()?.join("command.mjs")).filter(|script| script.is_file())?;
        let mut command = Command::new("node");
        let mut process =
            command.arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
        let (lines, (sender, replies)) = (BufReader::new(process.stdout.take()?).lines(), mpsc::channel());
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let compiler = Self { process, replies };
        compiler.replies.recv_timeout(STARTING_TIME).is_ok().then_some(compiler)
    }

    fn build(&mut self, job: &str) -> Outcome {
        let is_sent = self.process.stdin.as_mut().is_some_and(|input| writeln!(input, "{job}").is_ok());
        let status =
            match self.replies.recv_timeout(Duration::from_secs(if is_sent { LONGEST_BUILD_SECONDS } else { 0 })) {
                Ok(line) => match serde_json::from_str(&line) {
                    Ok(Reply { status, log, output }) => {
                        return sandbox::outcome_of(&status, log, output.and_then(|text| STANDARD.decode(text).ok()));
                    }
                    Err(_) => "broken",
                },
                Err(RecvTimeoutError::Timeout) if is_sent => "too-long",
                Err(_) => "broken",
            };
        sandbox::outcome_of(status, String::new(), None)
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// From now on, no sketch is given to the machine's own compiler, which could be made to read any file.
pub fn confine_builds() {
    let mut running: Option<Compiler> = None;
    sandbox::use_runner(Box::new(move |job| {
        let mut compiler = running.take().or_else(Compiler::start).ok_or(msg!("compiler.not-for-marking"))?;
        let outcome = compiler.build(job);
        // One that was stopped in mid-build is started afresh for the next.
        running = outcome.is_ok().then_some(compiler);
        outcome
    }));
}
