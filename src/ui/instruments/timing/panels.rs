//! What can be opened under the diagram: its key, and the ways to save it.

use web_sys::HtmlCanvasElement;
use yew::prelude::*;

use crate::bench::vcd;
use crate::i18n::msg;
use crate::ui::app::App;
use crate::ui::browser;
use crate::ui::widgets::button;
use crate::ui::workspace::WorkspaceHandle;

pub fn key(app: &App, has_i2c: bool) -> Html {
    let lines = ["timing.key-ruler", "timing.key-folds", "timing.key-bus", "timing.key-byte", "timing.key-busy"];
    html! {
        <ul class="diagram-key">
            for line in lines.into_iter().chain(has_i2c.then_some("timing.key-i2c")) {
                <li>{ app.say(&msg!(line)) }</li>
            }
        </ul>
    }
}

pub fn saving(app: &App, workspace: &WorkspaceHandle, canvas: &NodeRef) -> Html {
    let (workspace, canvas) = (workspace.clone(), canvas.clone());
    let save_picture = Callback::from(move |_| {
        if let Some(url) = canvas.cast::<HtmlCanvasElement>().and_then(|canvas| canvas.to_data_url().ok()) {
            browser::download_url("lcd-timing.png", &url);
        }
    });
    let save_vcd = Callback::from(move |_| {
        let dump = vcd::export(workspace.trace(), workspace.end());
        browser::download("lcd-timing.vcd", "text/plain", dump.as_bytes());
    });
    html! {
        <p class="row diagram-saving">
            { button(app.t("timing.save-picture"), save_picture) }
            { button(app.t("timing.save-vcd"), save_vcd) }
            <span class="muted">{ app.t("timing.about-vcd") }</span>
        </p>
    }
}
