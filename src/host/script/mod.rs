//! The bus script: a small language for sending things to the module. `docs/script.md` is its manual.

mod budget;
mod edit;
mod lexer;
mod parser;
mod prefixes;
mod runner;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod words;

pub use edit::{appended, with_setting};
pub use lexer::{TokenKind, number, tokens};
pub use parser::KEYWORDS;
pub use prefixes::{Doubt, doubtful_decimals};
pub use runner::{ByteRead, ScriptHost};
pub use words::Words;

use std::rc::Rc;

use super::{Bridge, Link};
use crate::backpack::PinMap;
use crate::chip::{BusWidth, Function, Instruction, Pin, Register, Rom};
use crate::i18n::{Message, hex, msg};
use crate::mcu::{Diagnostic, sandbox};
use crate::panel::{Module, Setting};
use crate::text::SizeLimit;
use crate::time::Nanos;

/// The datasheet's start by instruction, with the display then switched on. It suits every module.
pub fn start_up(function: Function) -> String {
    let (bus, function) = (function.bus, hex(Instruction::Function(function).encode()));
    let (bus, three, two) =
        if bus == BusWidth::Four { ("bus 4\n", "nibble 3", "nibble 2\n") } else { ("", "cmd 0x30", "") };
    format!(
        "{bus}wait 50ms\n{three}\nwait 5ms\n{three}\nwait 200us\n{three}\n{two}cmd {function} 0x08 0x01 0x06 0x0C\n"
    )
}

/// The codes that a search could mean: a number in any of the script's forms, two hexadecimal
/// digits, or characters.
pub fn search_rom(rom: Rom, query: &str) -> Vec<u8> {
    let query = crate::text::tidy(query);
    let word = Some(query.trim()).filter(|word| word.chars().count() > 1);
    let numbers =
        word.into_iter().flat_map(|word| [number(word), number(&format!("0x{word}")).filter(|_| word.len() == 2)]);
    let mut codes: Vec<u8> = numbers.flatten().filter_map(|value| value.try_into().ok()).collect();
    if word.and_then(number).is_none() {
        let characters = word.unwrap_or(&query).chars();
        codes.extend(characters.flat_map(|wanted| {
            (0..=255).filter(move |&code| rom.character(code) == Some(wanted) || rom.code(wanted) == Some(code))
        }));
    }
    codes.dedup();
    codes
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Script {
    /// Choices of module, with their lines. They hold for the whole run, wherever they stand.
    pub settings: Vec<(u32, Setting)>,
    /// In source order, with their lines.
    pub statements: Vec<(u32, Statement)>,
    /// The board for a `store` that no `board` comes before.
    board: Option<&'static str>,
    /// What the statements were read from, if there are any.
    pub text: Option<Rc<str>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    Bus(BusWidth),
    /// Fits a backpack with this address and map, and a driver that knows them.
    Backpack(u8, PinMap),
    /// What the driver takes them to be; with no map, it keeps the one it has.
    Driver(u8, Option<PinMap>),
    Backlight(bool),
    /// One I2C transaction: a write of these bytes, or with none a read of one.
    I2c(Vec<u8>),
    /// From here on a PC works the ports of this board.
    Board(&'static str),
    /// A register's offset, and its new value.
    Store(u8, u8),
    Wire(Vec<(Pin, Link)>),
    Bridge(Bridge),
    Power(bool),
    Pace(Pace),
    Wait(Nanos),
    Write(Register, Vec<u8>),
    Nibble(Register, u8),
    Read(Register, u32),
    Poll,
    Sample,
    /// `None` lets go of a pin.
    Pins(Vec<(Pin, Option<bool>)>),
    /// `end` is the index of the matching [`Statement::End`].
    Repeat {
        count: u32,
        end: usize,
    },
    End,
}

/// What follows each byte or lone nibble.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Auto,
    Poll,
    Manual,
}

/// Why a script or a program is refused. Lines and columns count characters from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScriptError {
    /// A program's errors name their file, and have no column.
    pub file: Option<String>,
    pub line: u32,
    pub column: u32,
    pub cause: Message,
    /// A program's other errors.
    pub later: Vec<Diagnostic>,
}

impl ScriptError {
    pub fn on_line(line: u32, cause: Message) -> Self {
        Self { file: None, line, column: 1, cause, later: Vec::new() }
    }

    /// Whether there was no compiler to ask, or it has yet to answer. The work may be faultless.
    pub fn is_unjudged(&self) -> bool {
        sandbox::is_unjudged(&self.cause)
    }

    pub fn is_about_the_board(&self) -> bool {
        self.line == Diagnostic::NO_LINE
    }

    pub fn message(&self) -> Message {
        match &self.file {
            Some(file) => Diagnostic::new(file, self.line, self.cause.clone()).message(),
            None => msg!("script.error-at", line = self.line, column = self.column, cause = self.cause.clone()),
        }
    }
}

impl From<Diagnostic> for ScriptError {
    fn from(Diagnostic { file, line, cause, later }: Diagnostic) -> Self {
        Self { file: Some(file), later, ..Self::on_line(line, cause) }
    }
}

impl Script {
    pub const LIMIT: SizeLimit = SizeLimit(1 << 20);

    /// Puts the script on that board, whatever it says.
    pub fn force_board(&mut self, name: &'static str) {
        for (_, statement) in
            self.statements.iter_mut().filter(|(_, statement)| matches!(statement, Statement::Board(_)))
        {
            *statement = Statement::Board(name);
        }
        self.board = Some(name);
    }

    /// Reads a script for `module`, which the script's own settings and then `forced` may change.
    pub fn parse(text: &str, module: Module, forced: &[Setting]) -> Result<(Self, Module), ScriptError> {
        Self::LIMIT.check(text.len()).map_err(|cause| ScriptError::on_line(1, cause))?;
        let text = crate::text::tidy(text);
        // The ROM must be known before the first `print`, wherever it is chosen.
        let rom = module.with(text.lines().filter_map(parser::rom_choice)).with(forced.iter().copied()).spec.rom;
        let mut script = parser::parse(&text, rom)?;
        script.text = (!script.statements.is_empty()).then(|| text.into());
        budget::check(&script)?;
        let module = module.with(script.settings.iter().map(|&(_, setting)| setting)).with(forced.iter().copied());
        Ok((script, module))
    }
}
