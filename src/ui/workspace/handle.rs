//! How components hold a workspace, and the clock that moves it on.

use gloo_timers::callback::Interval;
use wasm_bindgen::UnwrapThrowExt;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::{COMPILER, Change, Playing, Workspace};
use crate::host::Action;
use crate::host::script::ScriptError;
use crate::lazy::fetch_all;
use crate::time::Nanos;
use crate::ui::app::Shared;
use crate::ui::browser;
use crate::ui::debugging::Speed;

const STEP_MILLISECONDS: u32 = 250;
const FRAME_MILLISECONDS: u32 = 25;

#[derive(Clone, PartialEq)]
pub struct WorkspaceHandle(UseReducerHandle<Workspace>);

impl std::ops::Deref for WorkspaceHandle {
    type Target = Workspace;
    fn deref(&self) -> &Workspace {
        &self.0
    }
}

impl WorkspaceHandle {
    pub fn apply(&self, change: Change) {
        self.0.dispatch(change);
    }

    /// A handler that makes a change out of its event.
    pub fn on<E>(&self, change: impl Fn(E) -> Change + 'static) -> Callback<E> {
        let dispatcher = self.0.dispatcher();
        Callback::from(move |event| dispatcher.dispatch(change(event)))
    }

    pub fn does<E>(&self, change: Change) -> Callback<E> {
        self.on(move |_| change.clone())
    }

    pub fn acts<E>(&self, action: Action) -> Callback<E> {
        self.does(Change::Hand(vec![action]))
    }

    /// Makes this the workspace of every instrument in `children`.
    pub fn provide(&self, children: Html) -> Html {
        html!(
            <ContextProvider<Self> context={self.clone()}>{ children }</ContextProvider<Self>>
        )
    }
}

/// Owns a workspace, and runs its clock while it plays or its processor runs.
#[hook]
pub fn use_new_workspace<F: FnOnce() -> Workspace>(first: F) -> WorkspaceHandle {
    let workspace = use_reducer(first);
    let period = match (workspace.playing, workspace.debugging.pace) {
        (None, None) => None,
        (None, Some(Speed::FlatOut)) => Some(0),
        (Some(Playing::Once), _) if workspace.plays_by_steps() => Some(STEP_MILLISECONDS),
        _ => Some(FRAME_MILLISECONDS),
    };
    use_effect_with((period, workspace.dispatcher()), |(period, dispatcher)| {
        let (dispatcher, mut last) = (dispatcher.clone(), browser::milliseconds());
        let tick = move || {
            let elapsed = browser::milliseconds() - last;
            last += elapsed;
            dispatcher.dispatch(Change::Tick(Nanos((elapsed * 1e6) as u64)));
        };
        let clock = period.map(|period| Interval::new(period, tick));
        || drop(clock)
    });
    // A program of another family may be pasted into a step that did not download that family.
    let missing = workspace.error.as_ref().map(|_| workspace.scenario.needs(&workspace.work)).unwrap_or_default();
    let is_missing_some = missing.iter().any(|need| !need.is_here());
    use_effect_with(
        (is_missing_some.then(|| Shared(workspace.work.clone())), workspace.dispatcher()),
        |(work, dispatcher)| {
            if work.is_some() {
                let dispatcher = dispatcher.clone();
                spawn_local(async move {
                    if fetch_all(&missing).await {
                        dispatcher.dispatch(Change::RunAgain);
                    }
                });
            }
        },
    );
    let workspace = WorkspaceHandle(workspace);
    let is_waiting = workspace.error.as_ref().is_some_and(ScriptError::is_unjudged);
    use_effect_with(is_waiting.then_some(workspace.runs), {
        let workspace = workspace.clone();
        move |run| {
            let build = run.and(COMPILER.get()).and_then(|attend| attend(&workspace, workspace.on(|change| change)));
            || drop(build)
        }
    });
    workspace
}

#[hook]
pub fn use_workspace() -> WorkspaceHandle {
    use_context().unwrap_throw()
}
