//! A grid of dots for glyph 0. The drawing lives in the script, whose lines it writes.

use yew::prelude::*;

use super::glyphs::DotGrid;
use crate::glyph::{GlyphSet, in_script};
use crate::ui::app::use_app;
use crate::ui::widgets::card;
use crate::ui::workspace::{Change, use_workspace};

#[component]
pub fn Grid() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let mut glyphs = GlyphSet::default();
    glyphs.set_rows(0, &in_script::rows_in(workspace.script()).unwrap_or_default());
    let script = workspace.script().to_owned();
    let onpaint =
        workspace.on(move |(drawn, _): (GlyphSet, bool)| Change::Script(in_script::with_rows(&script, drawn.rows(0))));
    let body = html! {
        <div class="glyph-editor">
            <DotGrid {glyphs} glyph=0 {onpaint} />
            <p class="muted">{ app.t("project.grid-about") }</p>
        </div>
    };
    card("grid", app.t("project.grid"), Html::default(), body)
}
