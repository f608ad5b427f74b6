//! The SCORM 1.2 conversation with a learning platform.

use std::cell::Cell;
use std::rc::Rc;

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use js_sys::{Array, Function, Reflect};
use wasm_bindgen::prelude::*;
use yew::prelude::*;

use super::app::{App, Shared};
use super::browser;
use super::opening::Frame;
use crate::classroom::{Tally, suspend};
use crate::i18n::Message;
use crate::lesson::Outline;
use crate::lesson::store::Store;
use crate::parts::part;

/// Typing is reported once it pauses for this long.
const PAUSE_MILLISECONDS: u32 = 1_000;

pub struct Suspending {
    pack: fn(&Store, &[&Outline]) -> String,
    restore: fn(&str, &Store, &[&Outline]) -> Result<(), Message>,
}

part!(pub static SUSPENDING in suspending: Suspending = Suspending { pack: suspend::pack, restore: suspend::restore });

pub struct Platform {
    api: JsValue,
    began: f64,
    /// Cleared when the session ends, and when the saved progress could not be read and must be left alone.
    listening: Cell<bool>,
}

/// The standard's search: up through the frames, then the same from the window that opened this one.
fn find_api() -> Option<JsValue> {
    let get = |object: &JsValue, name: &str| Reflect::get(object, &name.into()).ok().filter(|value| value.is_object());
    let upwards = |start: JsValue| std::iter::successors(Some(start), |window| get(window, "parent")).take(10);
    let window = JsValue::from(browser::window());
    let opener = get(&window, "top").and_then(|top| get(&top, "opener"));
    upwards(window).chain(opener.into_iter().flat_map(upwards)).find_map(|window| get(&window, "API"))
}

impl Platform {
    /// Starts a session, and puts what the platform kept into `store`.
    pub fn connect(store: &Store, lessons: &[&Outline]) -> Option<Self> {
        let platform = Self { api: find_api()?, began: browser::milliseconds(), listening: Cell::new(true) };
        platform.call("LMSInitialize", &[""]).filter(|answer| answer == "true")?;
        let kept = platform.call("LMSGetValue", &["cmi.suspend_data"]).unwrap_or_default();
        platform.listening.set(
            SUSPENDING
                .get()
                .is_some_and(|suspending| kept.is_empty() || (suspending.restore)(&kept, store, lessons).is_ok()),
        );
        Some(platform)
    }

    pub fn is_listening(&self) -> bool {
        self.listening.get()
    }

    fn call(&self, name: &str, arguments: &[&str]) -> Option<String> {
        let function: Function = Reflect::get(&self.api, &name.into()).ok()?.dyn_into().ok()?;
        let answer =
            function.apply(&self.api, &arguments.iter().map(|&text| JsValue::from(text)).collect::<Array>()).ok()?;
        answer.as_string().or(answer.as_bool().map(|answer| answer.to_string()))
    }

    fn report(&self, app: &App) {
        let Some(suspending) = SUSPENDING.get().filter(|_| self.is_listening()) else { return };
        let (lessons, tally) = (app.outlines(), total(app));
        let seconds = ((browser::milliseconds() - self.began) / 1_000.0) as u32;
        let values = [
            ("cmi.suspend_data", (suspending.pack)(&app.store, &lessons)),
            ("cmi.core.score.min", "0".into()),
            ("cmi.core.score.max", "100".into()),
            ("cmi.core.score.raw", tally.score().to_string()),
            ("cmi.core.lesson_status", if tally.is_complete() { "completed" } else { "incomplete" }.into()),
            ("cmi.core.session_time", format!("{:02}:{:02}:{:02}", seconds / 3_600, seconds / 60 % 60, seconds % 60)),
            ("cmi.core.exit", "suspend".into()),
        ];
        for (element, value) in values {
            self.call("LMSSetValue", &[element, &value]);
        }
        self.call("LMSCommit", &[""]);
    }

    fn finish(&self, app: &App) {
        self.report(app);
        self.listening.set(false);
        self.call("LMSFinish", &[""]);
    }
}

fn total(app: &App) -> Tally {
    app.course.iter().map(|lesson| Tally::saved(&app.store, lesson)).sum()
}

/// Keeps the platform up to date: a pass at once, and other work after a pause. `revision` counts the saves.
#[hook]
pub fn use_platform(app: &App, platform: Option<Shared<Platform>>, revision: u32) {
    let tally = (app.frame == Frame::Package).then(|| total(app));
    let report: Rc<dyn Fn()> = Rc::new({
        let (app, platform) = (app.clone(), platform.clone());
        move || platform.iter().for_each(|platform| platform.report(&app))
    });
    use_effect_with(tally, {
        let report = report.clone();
        move |_| report()
    });
    use_effect_with(platform.as_ref().map(|_| revision), move |revision| {
        let pause = revision.map(|_| Timeout::new(PAUSE_MILLISECONDS, move || report()));
        || drop(pause)
    });
    let app = app.clone();
    use_effect_with(platform, move |platform| {
        let leaving = platform
            .clone()
            .map(|platform| EventListener::once(&browser::window(), "pagehide", move |_| platform.finish(&app)));
        || drop(leaving)
    });
}
