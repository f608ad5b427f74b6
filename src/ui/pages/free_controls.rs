//! The controls that the bench page and the boards page have in common.

use yew::prelude::*;

use crate::chip::{Controller, Rom};
use crate::host::script::with_setting;
use crate::lesson::Work;
use crate::panel::Geometry;
use crate::ui::app::{App, Glass, Shared, use_app};
use crate::ui::widgets::{Select, button};
use crate::ui::workspace::{Change, WorkspaceHandle, use_workspace};

pub const TIMING_TAB: usize = 1;

/// The tab that is open. "Show me" and a new capture bring out the timing diagram.
#[hook]
pub fn use_tab(workspace: &WorkspaceHandle, first: usize) -> UseStateHandle<usize> {
    let tab = use_state(|| first);
    use_effect_with((workspace.shown.clone().map(Shared), tab.setter()), |(shown, tab)| {
        if shown.is_some() {
            tab.set(TIMING_TAB);
        }
    });
    use_effect_with((workspace.work.capture.clone().map(Shared), tab.setter()), |(capture, tab)| {
        if capture.is_some() {
            tab.set(TIMING_TAB);
        }
    });
    tab
}

/// The button that puts `fresh` on the bench, and the one that takes back a replacement.
pub fn start_over(app: &App, workspace: &WorkspaceHandle, fresh: Work) -> Html {
    html! {
        <>
            if workspace.history.can_undo() {
                { button(app.t("guide.undo"), workspace.does(Change::Undo)) }
            }
            if workspace.history.can_redo() {
                { button(app.t("guide.redo"), workspace.does(Change::Redo)) }
            }
            <button
                type="button"
                title={app.t("guide.start-over-about")}
                onclick={workspace.does(Change::Replace(fresh))}
            >
                { app.t("guide.start-over") }
            </button>
        </>
    }
}

/// The choice of module. It writes into the script, which stays the whole record of the set-up.
#[component]
pub fn ModuleChoice() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let module = *workspace.module();
    let setting = |label: &'static str, name: &'static str, choices: Vec<(&'static str, String)>, now: &str| {
        let (ids, options): (Vec<&str>, Vec<String>) = choices.into_iter().unzip();
        let (chosen, script) = (ids.iter().position(|&id| id == now).unwrap_or(0), workspace.clone());
        let onchoose =
            workspace.on(move |index: usize| Change::Script(with_setting(script.script(), name, ids[index])));
        html!(
            <Select {label} {options} {chosen} {onchoose} />
        )
    };
    let panels = Geometry::ALL.map(|geometry| (geometry.id, geometry.label()));
    let chips = Controller::ALL.map(|chip| (chip.id(), chip.label().into()));
    let roms = Rom::ALL.map(|rom| (rom.id(), rom.label().into()));
    html! {
        <div class="row">
            { setting(app.t("bench.panel"), "panel", panels.into(), module.geometry.id) }
            { setting(app.t("bench.chip"), "chip", chips.into(), module.spec.controller.id()) }
            { setting("ROM", "rom", roms.into(), module.spec.rom.id()) }
            <Select
                label={app.t("bench.glass")}
                options={["bench.green", "bench.blue"].map(|key| app.t(key).to_owned()).to_vec()}
                chosen={app.glass as usize}
                onchoose={app.set_glass.reform(|index: usize| [Glass::Green, Glass::Blue][index])}
            />
        </div>
    }
}
