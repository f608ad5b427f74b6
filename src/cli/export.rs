//! `lcd-tutor export`.

use std::path::Path;

use super::arguments::Options;
use super::files::{self, Input};
use super::run::refusal;
use super::{CommandResult, Printout, Status, say};
use crate::bench::Plan;
use crate::export::Form;
use crate::host::script::Script;
use crate::i18n::{Lang, Message, msg};
use crate::panel::Module;
use crate::recognise::Content;

fn form_of(out: &Path) -> Result<Form, Message> {
    let has_ending = |form: &Form| out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(form.ending()));
    Form::ALL.into_iter().find(has_ending).ok_or_else(|| files::about(out, msg!("takeaway.bad-ending")))
}

/// With no `-o` it prints the sketch, so that no file of the user's own is written over unasked.
pub fn export(path: &Path, options: &Options, lang: Lang) -> CommandResult {
    let form = options.out.as_deref().map_or(Ok(Form::Sketch), form_of)?;
    let input = Input::open(path)?;
    if !matches!(input.content(), Content::Script | Content::Unknown) {
        return Err(input.misplaced());
    }
    let source = input.text(Script::LIMIT, lang)?;
    let (script, module) =
        Script::parse(&source, Module::default(), &options.settings).map_err(|error| refusal(path, &error))?;
    let export = crate::export::export(&Plan::of_script(script, module), &source, form, lang)
        .map_err(|cause| files::about(path, cause))?;
    let Some(out) = &options.out else { return Ok(Printout { text: export.text, status: Status::Fine }) };
    files::write(out, export.text.as_bytes(), &[path.to_owned()])?;
    let written = msg!("takeaway.written", file = out.display().to_string(), wiring = export.board.wiring);
    let text = [written].iter().chain(&export.notes).map(|message| say(message, lang) + "\n").collect();
    Ok(Printout { text, status: Status::Fine })
}
