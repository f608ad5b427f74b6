//! The command line, parsed.

use std::ffi::OsString;
use std::path::PathBuf;

use lexopt::{Arg, Parser};

use crate::i18n::{Lang, Message, msg};
use crate::mcu::BoardChoice;
use crate::panel::Setting;
use crate::time::Nanos;

/// Each command, and the options that it takes besides `--lang`.
const COMMANDS: [(&str, &str); 6] = [
    ("run", "json margins vcd panel chip rom fosc vo board cpu clock wiring backpack inputs for serial channels"),
    ("asm", "output board cpu"),
    ("export", "output panel chip rom"),
    ("check", ""),
    ("expand", ""),
    ("grade", "csv own lessons"),
];
const LONGEST_RUN: Nanos = Nanos::seconds(86_400);

pub enum Command {
    Help,
    Version,
    Run(PathBuf),
    Asm(PathBuf),
    Export(PathBuf),
    Check(Vec<PathBuf>),
    Expand(PathBuf),
    Grade(Vec<PathBuf>),
}

#[derive(Default)]
pub struct Options {
    pub json: bool,
    pub margins: bool,
    pub vcd: Option<PathBuf>,
    /// These win over the script's own.
    pub settings: Vec<Setting>,
    pub board: BoardChoice,
    pub channels: String,
    pub duration: Option<Nanos>,
    pub out: Option<PathBuf>,
    /// The ids to mark; when empty, those that anyone has begun.
    pub lessons: Vec<String>,
    pub own_lessons: Vec<PathBuf>,
    pub csv: Option<PathBuf>,
}

/// Found before anything else, so that a mistake in another argument is told in the right language.
pub fn language(arguments: &[OsString]) -> Lang {
    let mut words = arguments.iter().filter_map(|word| word.to_str()).flat_map(|word| word.splitn(2, '='));
    words.find(|&word| word == "--lang").and_then(|_| words.next()).and_then(Lang::parse).unwrap_or_default()
}

pub fn parse(arguments: Vec<OsString>) -> Result<(Command, Options), Message> {
    let mut options = Options::default();
    match read(Parser::from_args(arguments), &mut options) {
        Ok(command) => Ok((command, options)),
        Err(detail) => Err(msg!("cli.bad-arguments", detail = detail)),
    }
}

fn unexpected(found: String) -> Message {
    msg!("cli.unknown-argument", found = found)
}

fn read(mut parser: Parser, options: &mut Options) -> Result<Command, Message> {
    let (mut words, mut given): (Vec<OsString>, Vec<String>) = Default::default();
    while let Some(argument) = parser.next().map_err(|error| msg!("chip.plain", text = error.to_string()))? {
        let name = match argument {
            Arg::Short('h') | Arg::Long("help") => return Ok(Command::Help),
            Arg::Short('V') | Arg::Long("version") => return Ok(Command::Version),
            Arg::Short('o') => "output".to_owned(),
            Arg::Short(letter) => return Err(unexpected(format!("-{letter}"))),
            Arg::Long(name) => name.to_owned(),
            Arg::Value(word) => {
                words.push(word);
                continue;
            }
        };
        match name.as_str() {
            "json" => options.json = true,
            "margins" => options.margins = true,
            _ if name == "lang" || COMMANDS.iter().any(|(_, known)| known.split(' ').any(|known| known == name)) => {
                options.set(&name, parser.value().map_err(|_| msg!("cli.no-value", name = &name))?)?;
            }
            _ => return Err(unexpected(format!("--{name}"))),
        }
        given.push(name);
    }
    let (command, paths) = words.split_first().ok_or(msg!("cli.no-command"))?;
    let (command, paths) = (command.to_string_lossy(), paths.iter().map(PathBuf::from).collect::<Vec<_>>());
    if command == "help" {
        return Ok(Command::Help);
    }
    let (_, known) = COMMANDS
        .iter()
        .find(|(name, _)| *name == command)
        .ok_or(msg!("cli.unknown-command", found = command.as_ref()))?;
    if let Some(name) = given.iter().find(|&name| name != "lang" && known.split(' ').all(|known| known != name)) {
        return Err(unexpected(format!("--{name}")));
    }
    match (command.as_ref(), &paths[..]) {
        (_, []) => Err(msg!("cli.no-path")),
        ("check", _) => Ok(Command::Check(paths)),
        ("grade", _) => Ok(Command::Grade(paths)),
        (_, [_, extra, ..]) => Err(unexpected(extra.display().to_string())),
        ("asm", [file]) => Ok(Command::Asm(file.clone())),
        ("export", [file]) => Ok(Command::Export(file.clone())),
        ("expand", [path]) => Ok(Command::Expand(path.clone())),
        (_, [file]) => Ok(Command::Run(file.clone())),
    }
}

impl Options {
    fn set(&mut self, name: &str, value: OsString) -> Result<(), Message> {
        let text = value.to_string_lossy().into_owned();
        let bad_value = |what: Message| msg!("cli.bad-value", name = name, what = what, found = &text);
        match name {
            "vcd" => self.vcd = Some(value.into()),
            "csv" => self.csv = Some(value.into()),
            "output" => self.out = Some(value.into()),
            "own" => self.own_lessons.push(value.into()),
            "lessons" => self.lessons.extend(text.split(',').map(|id| id.trim().to_lowercase())),
            "board" => self.board.name = text,
            "cpu" => self.board.cpu = text,
            "clock" => self.board.clock = text,
            "wiring" => self.board.wiring = text,
            "backpack" => self.board.wiring = format!("backpack={text}"),
            "inputs" => self.board.inputs += &format!("{text} "),
            "serial" => self.board.serial += &text,
            "channels" => self.channels = text,
            "for" => {
                self.duration = Some(
                    Nanos::parse(&text)
                        .filter(|&time| time <= LONGEST_RUN)
                        .ok_or_else(|| bad_value(msg!("expected.duration")))?,
                )
            }
            "lang" => _ = Lang::parse(&text).ok_or_else(|| bad_value(msg!("expected.one-of", choices = "en`, `es")))?,
            setting => self.settings.push(Setting::parse(setting, &text).map_err(bad_value)?),
        }
        Ok(())
    }
}
