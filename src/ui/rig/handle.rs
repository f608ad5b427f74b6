//! How components hold a rig, and the clock that moves it on.

use gloo_timers::callback::Interval;
use wasm_bindgen::UnwrapThrowExt;
use yew::prelude::*;

use super::{Change, Playing, Rig};
use crate::host::Action;
use crate::time::Nanos;
use crate::ui::browser;
use crate::ui::debugging::Pace;

const STEP_MILLISECONDS: u32 = 250;
const FRAME_MILLISECONDS: u32 = 25;

#[derive(Clone, PartialEq)]
pub struct RigHandle(UseReducerHandle<Rig>);

impl std::ops::Deref for RigHandle {
    type Target = Rig;
    fn deref(&self) -> &Rig {
        &self.0
    }
}

impl RigHandle {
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

    /// Makes this the rig of every instrument in `children`.
    pub fn provide(&self, children: Html) -> Html {
        html!(<ContextProvider<Self> context={self.clone()}>{children}</ContextProvider<Self>>)
    }
}

/// Owns a rig, and runs its clock while it plays or its processor runs.
#[hook]
pub fn use_new_rig<F: FnOnce() -> Rig>(first: F) -> RigHandle {
    let rig = use_reducer(first);
    let period = match (rig.playing, rig.debugging.pace) {
        (None, None) => None,
        (None, Some(Pace::FlatOut)) => Some(0),
        (Some(Playing::Once), _) if rig.plays_by_steps() => Some(STEP_MILLISECONDS),
        _ => Some(FRAME_MILLISECONDS),
    };
    use_effect_with((period, rig.dispatcher()), |(period, dispatcher)| {
        let (dispatcher, mut last) = (dispatcher.clone(), browser::milliseconds());
        let tick = move || {
            let elapsed = browser::milliseconds() - last;
            last += elapsed;
            dispatcher.dispatch(Change::Tick(Nanos((elapsed * 1e6) as u64)));
        };
        let clock = period.map(|period| Interval::new(period, tick));
        || drop(clock)
    });
    RigHandle(rig)
}

#[hook]
pub fn use_rig() -> RigHandle {
    use_context().unwrap_throw()
}
