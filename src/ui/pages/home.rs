//! The course, and where the student left off.

use yew::prelude::*;

use crate::i18n::msg;
use crate::lesson::Outline;
use crate::lesson::course::Entry;
use crate::ui::app::{App, use_app};
use crate::ui::awaiting::use_downloads;
use crate::ui::carry::Carry;
use crate::ui::icons::{self, icon};
use crate::ui::instruments::Figure;
use crate::ui::markup::inline;
use crate::ui::opening::Frame;
use crate::ui::route;
use crate::ui::widgets::{card, use_title};

/// The first lesson of the track.
const ARDUINO_TRACK: &str = "arduino-wiring";

fn entry(app: &App, lesson: &Outline) -> Html {
    let (prose, done) = (lesson.prose(app.lang), app.store.steps_done(lesson));
    let count = done.iter().filter(|&&done| done).count();
    html! {
        <li class={(count == done.len()).then_some("complete")}>
            <span class="ordinal" aria-hidden="true">
                if count == done.len() {
                    { icon(icons::TICK) }
                } else if lesson.order > 0 {
                    { lesson.order }
                } else {
                    { icon(icons::PLUS) }
                }
            </span>
            <div>
                <h3>
                    <a href={route::lesson(&lesson.id)}>{ &prose.title }</a>
                </h3>
                <p>{ inline(&prose.summary) }</p>
                <div class="tally">
                    <span class="pips" aria-hidden="true">
                        for &done in &done {
                            <i class={done.then_some("done")} />
                        }
                    </span>
                    { app.say(&msg!("home.tally", done = count, steps = done.len(), minutes = lesson.minutes)) }
                </div>
            </div>
        </li>
    }
}

/// The lesson and step where the student left off, if they are on offer.
fn left_off(app: &App) -> Option<(&Entry, String)> {
    let mark = app.store.bookmark()?;
    let (_, entry) = app.lesson(&mark.lesson).filter(|(_, entry)| entry.step_ids.contains(&mark.step))?;
    Some((entry, mark.step))
}

/// The link that takes up the course, and its words.
fn next_up(app: &App) -> Option<(String, String)> {
    let Some((entry, step)) = left_off(app) else {
        return Some((route::lesson(&app.course.first()?.id), app.t("home.start").into()));
    };
    let title = entry.open().and_then(|lesson| lesson.prose(app.lang).step(&step)).map_or("…", |text| &text.title);
    Some((
        route::step(&entry.id, &step),
        app.plain(&msg!("home.continue", lesson = &entry.prose(app.lang).title, step = title)),
    ))
}

#[component]
pub fn HomePage() -> Html {
    let app = use_app();
    use_title(app.t("shell.course"));
    // The lesson that comes next is fetched while this page is being read.
    use_downloads(
        left_off(&app).map(|(entry, _)| entry).or(app.course.first()).and_then(Entry::need).into_iter().collect(),
    );
    let minutes: u32 = app.course.iter().map(|lesson| lesson.minutes).sum();
    let progress = html! {
        <>
            <p>{ app.t("progress.about") }</p>
            <Carry />
        </>
    };
    html! {
        <main class="column home">
            <div class="hero">
                <div>
                    <h1>{ app.t("home.title") }</h1>
                    <p>{ app.t("home.pitch") }</p>
                    <div class="row">
                        if let Some((href, words)) = next_up(&app) {
                            <a class="button primary" {href}>{ words }{ icon(icons::RIGHT) }</a>
                        }
                        <a
                            class="button"
                            href="#/bench"
                        >
                            { app.t("home.bench") }
                        </a>
                        <a class="button" href="#/help">{ app.t("home.help") }</a>
                    </div>
                </div>
                <Figure script={format!("print \"LCD Tutor\"\ncmd 0xC0 0x0E\nprint \"{}\"", app.t("home.panel"))} />
            </div>
            <h2>{ app.say(&msg!("home.course", n = app.course.len(), hours = minutes.div_ceil(60))) }</h2>
            if app.lesson(ARDUINO_TRACK).is_some() {
                <p>
                    { app.t("home.arduino") }
                    { " " }
                    <a href={route::lesson(ARDUINO_TRACK)}>{ app.t("home.arduino-link") }</a>
                </p>
            }
            <ol
                class="course"
            >
                { for app.course.iter().map(|lesson| entry(&app, lesson)) }
            </ol>
            if app.frame == Frame::Site {
                { card("carry", app.t("progress.title"), Html::default(), progress) }
            }
        </main>
    }
}
