//! The course in its groups, and where the student left off.

use yew::prelude::*;

use crate::i18n::msg;
use crate::lesson::Outline;
use crate::lesson::course::Entry;
use crate::lesson::course::shape::{GROUPS, Group, NO_TRACK, Path, TRACK_RECORD};
use crate::ui::app::{App, use_app};
use crate::ui::awaiting::use_downloads;
use crate::ui::carry::Carry;
use crate::ui::icons::{self, icon};
use crate::ui::instruments::Figure;
use crate::ui::markup::inline;
use crate::ui::opening::Frame;
use crate::ui::route;
use crate::ui::widgets::{card, toggle, use_title};

fn entry(app: &App, path: &Path, lesson: &Outline) -> Html {
    let (prose, done) = (lesson.prose(app.lang), app.store.steps_done(lesson));
    let count = done.iter().filter(|&&done| done).count();
    html! {
        <li class={classes!((count == done.len()).then_some("complete"), lesson.is_optional().then_some("optional"))}>
            <span class="ordinal" aria-hidden="true">
                if count == done.len() {
                    { icon(icons::TICK) }
                } else if let Some(number) = lesson.number() {
                    { number }
                } else {
                    { icon(icons::PLUS) }
                }
            </span>
            <div>
                <h3>
                    <a href={route::lesson(&lesson.id)}>{ &prose.title }</a>
                </h3>
                <p>{ inline(&prose.summary) }</p>
                if let Some(track) = path.track.filter(|track| track.branches_after == Some(&lesson.id)) {
                    <p class="branch">{ app.say(&msg!("home.branch-here", track = track.title[app.lang as usize])) }</p>
                }
                <div
                    class="tally"
                >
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

/// Says which lesson of the core a track needs.
fn branching(app: &App, track: &Group) -> Option<Html> {
    let (_, last) = app.lesson(track.branches_after?)?;
    Some(app.say(&msg!("home.branches", number = last.number()?, title = &last.prose(app.lang).title)))
}

/// `None` is the group of an instructor's own lessons.
fn section(app: &App, path: &Path, group: Option<&Group>) -> Html {
    let (lessons, lang) = (path.lessons_in(group), app.lang as usize);
    let counted = || lessons.iter().filter(|lesson| !(path.has_choice && lesson.is_optional()));
    let minutes: u32 = counted().map(|lesson| lesson.minutes).sum();
    html! {
        if !lessons.is_empty() {
            <section class="lesson-group" data-group={group.map_or("own", |group| group.id)}>
                <h2>
                    { group.map_or(app.t("home.own"), |group| group.title[lang]) }
                    { " " }
                    <small>{ app.say(&msg!("home.extent", n = counted().count(), minutes = minutes)) }</small>
                </h2>
                // What a group is about may not hold for the few of its lessons that an instructor picked.
                <p>
                    if let Some(group) = group.filter(|_| path.has_choice) {
                        { group.about[lang] }
                        { " " }
                        { branching(app, group) }
                    }
                </p>
                <ol class="course">{ for lessons.iter().map(|lesson| entry(app, path, lesson)) }</ol>
            </section>
        }
    }
}

fn board_choice(app: &App, path: &Path, redraw: &UseForceUpdateHandle) -> Html {
    let chosen = app.store.load::<String>(TRACK_RECORD);
    let choice = |id: &'static str, name: &'static str| {
        let (app, redraw) = (app.clone(), redraw.clone());
        let onclick = Callback::from(move |_| {
            app.store.save(TRACK_RECORD, &id.to_owned());
            app.saved.emit(());
            redraw.force_update();
        });
        toggle(name, chosen.as_deref() == Some(id), onclick)
    };
    html! {
        <div class="board-choice" role="group" aria-label={app.t("home.board")}>
            <div class="row">
                <b>{ app.t("home.board") }</b>
                for track in GROUPS.iter().filter(|group| group.branches_after.is_some()) {
                    { choice(track.id, track.title[app.lang as usize]) }
                }
                { choice(NO_TRACK, app.t("home.no-board")) }
            </div>
            <p role="status">
                if let Some(track) = path.track {
                    { app.say(&msg!("home.track-next", track = track.title[app.lang as usize])) }
                    { " " }
                    { branching(app, track) }
                } else if chosen.is_some() {
                    { app.t("home.needs-none") }
                }
            </p>
        </div>
    }
}

/// The lesson that takes up the course, the link into it, and that link's words.
fn next_up<'a>(app: &'a App, path: &Path<'a>) -> Option<(&'a Entry, String, String)> {
    let left_off = app.store.bookmark().and_then(|mark| {
        let (_, entry) = app.lesson(&mark.lesson).filter(|(_, entry)| entry.step_ids.contains(&mark.step))?;
        Some((entry, mark.step))
    });
    let Some((entry, step)) = left_off else {
        return path.first().map(|first| (first, route::lesson(&first.id), app.t("home.start").into()));
    };
    if let Some(next) = path.after(&entry.id).filter(|_| path.is_done(entry)) {
        let words = app.plain(&msg!("guide.next-lesson", title = &next.prose(app.lang).title));
        return Some((next, route::lesson(&next.id), words));
    }
    let title = entry.open().and_then(|lesson| lesson.prose(app.lang).step(&step)).map_or("…", |text| &text.title);
    let words = app.plain(&msg!("home.continue", lesson = &entry.prose(app.lang).title, step = title));
    Some((entry, route::step(&entry.id, &step), words))
}

#[component]
pub fn HomePage() -> Html {
    let (app, redraw) = (use_app(), use_force_update());
    use_title(app.t("shell.course"));
    let path = app.path();
    let next = next_up(&app, &path);
    // The lesson that comes next is fetched while this page is being read.
    use_downloads(next.iter().filter_map(|(entry, ..)| entry.need()).collect());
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
                        if let Some((_, href, words)) = next {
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
            if path.has_choice {
                { board_choice(&app, &path, &redraw) }
            }
            { for path.groups().map(|group| section(&app, &path, group)) }
            if app.frame == Frame::Site {
                { card("carry", app.t("progress.title"), Html::default(), progress) }
            }
        </main>
    }
}
