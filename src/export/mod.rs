//! A bus script as a program for an Arduino Uno: a sketch, or plain C. `docs/script.md` says what is kept.

mod body;
mod c_text;
mod calls;
mod circuit;
mod driver;
mod header;
mod needs;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use calls::LIBRARY_CALLS;

use crate::bench::{Plan, Role};
use crate::host::script::{Script, Statement};
use crate::i18n::{Lang, Message, msg};
use crate::mcu::BoardChoice;
use needs::Needs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Sketch,
    C,
}

impl Form {
    pub const ALL: [Self; 2] = [Self::Sketch, Self::C];

    pub fn ending(self) -> &'static str {
        ["ino", "c"][self as usize]
    }

    pub fn file_name(self) -> String {
        format!("display.{}", self.ending())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    pub text: String,
    /// The board, wired as the text's table says.
    pub board: BoardChoice,
    /// The statements that choose the script's module, where that is not the default one.
    pub module: String,
    /// What was assumed, or could not be kept exactly. The text's opening comment says the same.
    pub notes: Vec<Message>,
}

/// Exports the plan's scripts, less what was done by hand. `source` is the text of the student's own script, whose
/// comments are kept. The other comments are in `lang`.
pub fn export(plan: &Plan, source: &str, form: Form, lang: Lang) -> Result<Export, Message> {
    let needs = Needs::of(plan)?;
    let body = body::write(plan, source, &needs, form, lang)?;
    let notes = header::notes(plan, &needs, form);
    let text =
        header::write(&plan.module, &needs.circuit, &notes, form, lang) + &driver::around(&body, &needs, form, lang);
    Ok(Export { text, board: needs.circuit.board(), module: header::module_statements(&plan.module), notes })
}

fn scripts(plan: &Plan) -> impl Iterator<Item = (Role, &Script)> {
    plan.segments.iter().map(|(role, script)| (*role, &**script)).filter(|&(role, _)| role != Role::Hand)
}

/// The statements that run, with their lines: all but those of a `repeat 0`.
fn live_statements(script: &Script) -> impl Iterator<Item = (u32, &Statement)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        while let (_, Statement::Repeat { count: 0, end }) = script.statements.get(next)? {
            next = end + 1;
        }
        let (line, statement) = &script.statements[next];
        next += 1;
        Some((*line, statement))
    })
}

/// Where a statement stands.
#[derive(Clone, Copy)]
struct Place {
    role: Role,
    line: u32,
}

impl Place {
    fn refuse(self, cause: Message) -> Message {
        match self.role {
            Role::Student => msg!("takeaway.at-line", line = self.line, cause = cause),
            _ => msg!("takeaway.in-set-up", cause = cause),
        }
    }
}
