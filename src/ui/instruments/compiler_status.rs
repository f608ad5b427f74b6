//! Says that the compiler is at work or on its way, or why there is none.

use yew::prelude::*;

use crate::ui::app::use_app;
use crate::ui::workspace::use_workspace;

#[component]
pub fn CompilerStatus() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let Some(error) = workspace.error.as_ref().filter(|error| error.is_unjudged()) else { return Html::default() };
    html! {
        if let Some(share) = workspace.download {
            <label class="callout note compiling">
                { app.t("compiler.downloading") }
                <progress max="100" value={share.to_string()} />
            </label>
        } else if workspace.is_compiling() {
            <p class="muted compiling">{ app.say(&error.cause) }</p>
        } else {
            <p class="callout warning no-compiler">{ app.say(&error.cause) }</p>
        }
    }
}
