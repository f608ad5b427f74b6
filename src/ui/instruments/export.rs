//! The script as a program for a real board. All but the button is a download of its own.

use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlDialogElement;
use yew::prelude::*;

use crate::export::{Export, Form, export};
use crate::i18n::{Message, msg};
use crate::lazy::{fetch_all, lazy};
use crate::lesson::{Work, link};
use crate::ui::app::{App, use_app};
use crate::ui::awaiting::with_words;
use crate::ui::opening::Frame;
use crate::ui::widgets::{Copyable, button, callout, sets, toggle};
use crate::ui::workspace::{Workspace, use_workspace};
use crate::ui::{browser, sharing};

lazy!(static DIALOG in exporting: fn(Callback<Event>) -> Html = |onclose| html!(<ExportDialog {onclose} />));

#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Nothing,
    Dialog,
    Failure,
}

#[component]
pub fn ExportButton() -> Html {
    let (app, showing) = (use_app(), use_state(|| Showing::Nothing));
    let onclick = Callback::from({
        let showing = showing.setter();
        move |_| {
            let showing = showing.clone();
            spawn_local(async move {
                showing.set(if fetch_all(&with_words(&[&DIALOG])).await { Showing::Dialog } else { Showing::Failure });
            });
        }
    });
    html! {
        <>
            <button type="button" aria-haspopup="dialog" title={app.t("editor.export-as")} {onclick}>
                { app.t("editor.export") }
            </button>
            if let Some(dialog) = DIALOG.get().filter(|_| *showing == Showing::Dialog) {
                { dialog(sets(&showing, Showing::Nothing)) }
            } else if *showing == Showing::Failure {
                <span class="callout error" role="alert">{ app.t("shell.part-failed") }</span>
            }
        </>
    }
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
struct DialogProps {
    onclose: Callback<Event>,
}

#[component]
fn ExportDialog(DialogProps { onclose }: &DialogProps) -> Html {
    let (app, workspace, node, form) = (use_app(), use_workspace(), use_node_ref(), use_state(|| Form::Sketch));
    let dialog = |node: &NodeRef| node.get()?.dyn_into::<HtmlDialogElement>().ok();
    use_effect_with(node.clone(), move |node| drop(dialog(node).map(|dialog| dialog.show_modal())));
    let close = Callback::from({
        let node = node.clone();
        move |_| dialog(&node).iter().for_each(HtmlDialogElement::close)
    });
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
    let shown = html! {
        <dialog ref={node} class="card export" aria-label={app.t("takeaway.title")} {onclose}>
            <div class="row">
                <h3>{ app.t("takeaway.title") }</h3>
                { button(app.t("takeaway.close"), close) }
            </div>
            { contents }
        </dialog>
    };
    // Inside the editor's card it would take on the look of that card's small buttons.
    browser::document().body().map(|body| create_portal(shown, body.into())).unwrap_or_default()
}
