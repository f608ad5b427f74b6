//! Marks what an instrument shows as out of date, while the work in the editor cannot be run.

use yew::prelude::*;

use crate::ui::app::use_app;
use crate::ui::icons::{self, icon};
use crate::ui::workspace::use_workspace;

#[component]
pub fn StaleMark() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    html! {
        if workspace.error.is_some() && !workspace.is_compiling() {
            <span class="stale" title={app.t("findings.stale-why")}>
                { icon(icons::WARNING) }
                { app.t("findings.stale") }
            </span>
        }
    }
}

/// A card's tools, after the mark.
pub fn with_stale_mark(tools: Html) -> Html {
    html!(
        <>
            <StaleMark />
            { tools }
        </>
    )
}
