//! A dialog over the page, and the button that downloads and opens one.

use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlDialogElement;
use yew::prelude::*;

use crate::lazy::{Lazy, fetch_all};
use crate::ui::app::use_app;
use crate::ui::awaiting::with_words;
use crate::ui::browser;
use crate::ui::widgets::{button, sets};

/// Draws a dialog, given whom to tell when it closes.
pub type DrawDialog = fn(Callback<Event>) -> Html;

#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Nothing,
    Dialog,
    Failure,
}

#[hook]
pub fn use_dialog_button(dialog: &'static Lazy<DrawDialog>, label: &'static str, title: &'static str) -> Html {
    let (app, showing) = (use_app(), use_state(|| Showing::Nothing));
    let onclick = Callback::from({
        let showing = showing.setter();
        move |_| {
            let showing = showing.clone();
            spawn_local(async move {
                showing.set(if fetch_all(&with_words(&[dialog])).await { Showing::Dialog } else { Showing::Failure });
            });
        }
    });
    html! {
        <>
            <button type="button" aria-haspopup="dialog" title={app.t(title)} {onclick}>{ app.t(label) }</button>
            if let Some(draw) = dialog.get().filter(|_| *showing == Showing::Dialog) {
                { draw(sets(&showing, Showing::Nothing)) }
            } else if *showing == Showing::Failure {
                <span class="callout error" role="alert">{ app.t("shell.part-failed") }</span>
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct DialogProps {
    pub class: &'static str,
    pub title: &'static str,
    pub onclose: Callback<Event>,
    pub children: Html,
}

#[component]
pub fn Dialog(DialogProps { class, title, onclose, children }: &DialogProps) -> Html {
    let (app, node) = (use_app(), use_node_ref());
    let dialog = |node: &NodeRef| node.get()?.dyn_into::<HtmlDialogElement>().ok();
    use_effect_with(node.clone(), move |node| drop(dialog(node).map(|dialog| dialog.show_modal())));
    let close = Callback::from({
        let node = node.clone();
        move |_| dialog(&node).iter().for_each(HtmlDialogElement::close)
    });
    let shown = html! {
        <dialog ref={node} class={classes!("card", *class)} aria-label={*title} {onclose}>
            <div class="row">
                <h3>{ *title }</h3>
                { button(app.t("editor.close"), close) }
            </div>
            { children.clone() }
        </dialog>
    };
    // Inside the editor's card it would take on the look of that card's small buttons.
    browser::document().body().map(|body| create_portal(shown, body.into())).unwrap_or_default()
}
