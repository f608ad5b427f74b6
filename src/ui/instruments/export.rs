//! The script as a program for a real board. All but the button is a download of its own.

use yew::prelude::*;

use super::dialog::{Dialog, DrawDialog, use_dialog_button};
use crate::export::{Export, Form, export};
use crate::i18n::{Message, msg};
use crate::lazy::lazy;
use crate::lesson::{Work, link};
use crate::ui::app::{App, use_app};
use crate::ui::opening::Frame;
use crate::ui::widgets::{Copyable, callout, sets, toggle};
use crate::ui::workspace::{Workspace, use_workspace};
use crate::ui::{browser, sharing};

lazy!(static DIALOG in exporting: DrawDialog = |onclose| html!(<ExportDialog {onclose} />));

#[component]
pub fn ExportButton() -> Html {
    use_dialog_button(&DIALOG, "editor.export", "editor.export-as")
}

fn exported(app: &App, workspace: &Workspace, form: Form) -> Result<Export, Message> {
    if let Some(error) = &workspace.error {
        Err(msg!("takeaway.mend-first", cause = error.message()))
    } else if workspace.scenario.holds_back(&workspace.work) {
        Err(msg!("takeaway.answer-first"))
    } else {
        export(workspace.attempt.plan(), workspace.script(), form, app.lang)
    }
}

/// Work that comes by link leaves alone whatever the student has on the boards page.
fn link_to_boards(app: &App, export: &Export, form: Form) -> Html {
    let work = Work {
        program: Some(export.text.clone()),
        main_file: Some(form.file_name()),
        board: Some(export.board.clone()),
        script: Some(export.module.clone()).filter(|statements| !statements.is_empty()),
        ..Work::default()
    };
    match link::pack(&work) {
        Ok(packed) => html!(
            <a class="button" href={sharing::route("boards", &packed)}>{ app.t("takeaway.run") }</a>
        ),
        Err(_) => html!(
            <span class="muted">{ app.t("takeaway.too-long-to-run") }</span>
        ),
    }
}

fn program(app: &App, export: &Export, form: Form) -> Html {
    let text = export.text.clone();
    let onclick = Callback::from(move |_| browser::download(&form.file_name(), "text/plain", text.as_bytes()));
    html! {
        <>
            <div class="row">
                <button type="button" class="primary" {onclick}>
                    { app.say(&msg!("takeaway.download", file = form.file_name())) }
                </button>
                if app.frame == Frame::Site {
                    { link_to_boards(app, export, form) }
                }
            </div>
            <Copyable label={form.file_name()} text={export.text.clone()} rows=20 />
            <ul class="muted">
                for note in &export.notes {
                    <li>{ app.say(note) }</li>
                }
            </ul>
        </>
    }
}

#[derive(Properties, PartialEq)]
struct ExportProps {
    onclose: Callback<Event>,
}

#[component]
fn ExportDialog(ExportProps { onclose }: &ExportProps) -> Html {
    let (app, workspace, form) = (use_app(), use_workspace(), use_state(|| Form::Sketch));
    let contents = match exported(&app, &workspace, *form) {
        Ok(export) => html! {
            <>
                <p>{ app.t("takeaway.about") }</p>
                <div class="tabs" role="group" aria-label={app.t("takeaway.form")}>
                    for (choice, key) in Form::ALL.into_iter().zip(["takeaway.sketch", "takeaway.plain-c"]) {
                        { toggle(app.t(key), *form == choice, sets(&form, choice)) }
                    }
                </div>
                { program(&app, &export, *form) }
            </>
        },
        Err(reason) => callout(&app, &Err(reason)),
    };
    html!(
        <Dialog class="export" title={app.t("takeaway.title")} {onclose}>{ contents }</Dialog>
    )
}
