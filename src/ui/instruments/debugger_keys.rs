//! The function keys that debuggers have, for as long as ours is on the page.

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

use crate::ui::browser;
use crate::ui::debugging::{Order, Speed};
use crate::ui::workspace::{Change, Workspace, WorkspaceHandle};

/// As `aria-keyshortcuts` writes them.
pub fn keys_of(order: &Order) -> Option<&'static str> {
    match order {
        Order::Run(Speed::RealTime) | Order::Pause => Some("F8 F5"),
        Order::StepOver => Some("F10"),
        Order::Step => Some("F11"),
        Order::StepOut => Some("Shift+F11"),
        _ => None,
    }
}

pub fn run_or_pause(workspace: &Workspace) -> Order {
    if workspace.debugging.pace.is_some() { Order::Pause } else { Order::Run(Speed::RealTime) }
}

pub fn takes_orders(workspace: &Workspace) -> bool {
    workspace.error.is_none() && !workspace.scenario.holds_back(&workspace.work)
}

fn change_for(event: &KeyboardEvent, workspace: &Workspace) -> Option<Change> {
    if event.ctrl_key() || event.alt_key() || event.meta_key() || event.default_prevented() {
        return None;
    }
    let machine = workspace.attempt.machine()?;
    let order = match (event.key().as_str(), event.shift_key()) {
        // For anyone else, F5 reloads the page.
        ("F5", false) if workspace.debugging.is_in_use() => run_or_pause(workspace),
        ("F8", false) => run_or_pause(workspace),
        ("F10", false) => Order::StepOver,
        ("F11", false) => Order::Step,
        ("F11", true) => Order::StepOut,
        ("F9", false) if workspace.debugging.is_halted() && !is_in_editor(event) => {
            let (file, line) = machine.name_of(machine.place()?)?;
            return Some(Change::Breakpoint(file, line));
        }
        _ => return None,
    };
    Some(Change::Debug(order))
}

/// There, F9 is for the caret's line.
fn is_in_editor(event: &Event) -> bool {
    event.target().and_then(|target| target.dyn_into::<Element>().ok()?.closest(".editor").ok()?).is_some()
}

#[hook]
pub fn use_debugger_keys(workspace: &WorkspaceHandle) {
    // A handle keeps every state that is read through it, so each render leaves a new one.
    let latest = use_mut_ref(|| workspace.clone());
    latest.replace(workspace.clone());
    use_effect_with((), move |()| {
        let options = EventListenerOptions::enable_prevent_default();
        let listener = EventListener::new_with_options(&browser::window(), "keydown", options, move |event| {
            let workspace = latest.borrow().clone();
            if let Some(change) = event.dyn_ref().and_then(|event| change_for(event, &workspace)) {
                event.prevent_default();
                if takes_orders(&workspace) {
                    workspace.apply(change);
                }
            }
        });
        || drop(listener)
    });
}
