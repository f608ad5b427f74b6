//! The script's reference, beside every script editor and on the reference page. All but the button is downloaded
//! when it is wanted.

use yew::prelude::*;

use super::dialog::{Dialog, DrawDialog, use_dialog_button};
use crate::lazy::lazy;
use crate::ui::app::{App, use_app};
use crate::ui::markup::{listing, with_code};
use crate::words::manual::SCRIPT_MANUAL;

lazy!(static DIALOG in manual: DrawDialog = |onclose| html!(<ManualDialog {onclose} />));

#[component]
pub fn ManualButton() -> Html {
    use_dialog_button(&DIALOG, "editor.manual", "editor.manual-about")
}

pub fn script_manual(app: &App) -> Html {
    html! {
        <div class="script-manual">
            for &(heading, entries) in SCRIPT_MANUAL {
                <h3>{ app.t(heading) }</h3>
                <dl>
                    for &(example, meaning) in entries {
                        <dt>{ listing(example) }</dt>
                        <dd>{ with_code(app.t(meaning)) }</dd>
                    }
                </dl>
            }
        </div>
    }
}

#[derive(Properties, PartialEq)]
struct ManualProps {
    onclose: Callback<Event>,
}

#[component]
fn ManualDialog(ManualProps { onclose }: &ManualProps) -> Html {
    let app = use_app();
    html! {
        <Dialog class="manual" title={app.t("manual.title")} {onclose}>
            <div class="manual-pages" tabindex="0" role="group" aria-label={app.t("manual.title")}>
                { script_manual(&app) }
            </div>
        </Dialog>
    }
}
