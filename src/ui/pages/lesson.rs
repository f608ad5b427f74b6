//! A lesson's route: finds the step, restores its work, and saves it as it changes.

use yew::prelude::*;

use super::NotFound;
use super::guide::{Guide, StepBar};
use super::lazy_instruments;
use super::project::{self, CONTINUED, KEEPSAKE};
use super::step_instruments::StepInstruments;
use crate::i18n::msg;
use crate::lesson::course::Entry;
use crate::lesson::progress::Record;
use crate::lesson::{Lesson, Prose};
use crate::ui::app::{App, Shared, use_app};
use crate::ui::awaiting::{use_downloads, with_words};
use crate::ui::icons::{self, icon};
use crate::ui::markup::rich;
use crate::ui::opening::Frame;
use crate::ui::other_tabs::{Synced, use_other_tabs};
use crate::ui::widgets::use_title;
use crate::ui::workspace::{Change, Workspace, use_new_workspace};
use crate::ui::{browser, route};

#[derive(Properties, PartialEq)]
pub struct LessonProps {
    pub id: String,
    pub step: Option<String>,
}

#[component]
pub fn LessonPage(LessonProps { id, step }: &LessonProps) -> Html {
    let app = use_app();
    let entry = app.lesson(id).map(|(_, entry)| entry);
    let lesson = entry.and_then(Entry::open).cloned().map(Shared);
    // Chosen once, so that finishing the step does not move the page on by itself.
    let index = use_memo(lesson.clone(), |lesson| {
        let lesson = lesson.as_ref()?;
        match step.as_deref() {
            Some(Prose::RECAP) => Some(lesson.steps.len()),
            Some(name) => lesson.find_step(name),
            None => {
                let index = app.store.steps_done(lesson).iter().position(|done| !done).unwrap_or(0);
                browser::replace_address(&route::step(id, &lesson.steps[index].id));
                Some(index)
            }
        }
    });
    let mut needs: Vec<_> = entry.and_then(Entry::need).into_iter().collect();
    if let Some((lesson, step)) = lesson.as_ref().and_then(|lesson| Some((lesson, lesson.steps.get((*index)?)?))) {
        let mut code = step.scenario.needs(&app.store.record(&lesson.id, &step.id).work);
        code.extend(lazy_instruments::needs(step));
        needs.extend(with_words(&code));
    }
    needs.extend(lesson.iter().zip(*index).flat_map(|(lesson, index)| project::needs(lesson, index)));
    if let Some(waiting) = use_downloads(needs) {
        return waiting;
    }
    match (lesson, *index) {
        (Some(lesson), Some(index)) if index < lesson.steps.len() => html!(
            <StepView {lesson} {index} />
        ),
        (Some(lesson), Some(index)) => html!(
            <Recap {lesson} {index} />
        ),
        _ => html!(
            <NotFound />
        ),
    }
}

#[derive(Properties, PartialEq)]
pub struct StepProps {
    pub lesson: Shared<Lesson>,
    /// One past the last step is the recap.
    pub index: usize,
}

/// A preview stands inside another page's main content.
fn landmark(app: &App) -> Option<&'static str> {
    (app.frame != Frame::Preview).then_some("main")
}

#[component]
fn StepView(StepProps { lesson, index }: &StepProps) -> Html {
    let app = use_app();
    let lesson = use_memo((), |()| {
        let continued = CONTINUED.get().and_then(|continued| continued(lesson, *index, &app.store));
        continued.map_or_else(|| lesson.clone(), |own| Shared(own.into()))
    });
    let (lesson, step) = (&*lesson, &lesson.steps[*index]);
    let saved = use_memo((), |()| app.store.record(&lesson.id, &step.id));
    let workspace = use_new_workspace(|| Workspace::guarded(step.scenario.clone(), saved.work.clone()));
    let help = use_state(|| (saved.hints, saved.solution_seen));
    let passed = workspace.error.is_none() && step.assess(&workspace.attempt, &workspace.work).passed();
    use_title(&lesson.prose(app.lang).title);

    let (is_compiled, revision) = (step.needs_compiler(), step.revision());
    let synced = use_mut_ref(|| Synced(((*workspace.work).clone(), *help)));
    use_other_tabs(Callback::from({
        let (app, lesson_id, step_id) = (app.clone(), lesson.id.clone(), step.id.clone());
        let (workspace, help, synced) = (workspace.clone(), help.clone(), synced.clone());
        move |()| {
            let work = app.store.record(&lesson_id, &step_id).work;
            if synced.borrow_mut().update(&(work.clone(), *help)) {
                workspace.apply(Change::Follow(work));
            }
        }
    }));
    // A sketch passes only once it has been compiled, which is some time after its edit was saved.
    use_effect_with((Shared(workspace.work.clone()), *help, passed), {
        let (app, lesson_id, step_id) = (app.clone(), lesson.id.clone(), step.id.clone());
        let passed = passed.then(|| step.standalone(&workspace.work));
        move |(work, help, _)| {
            let is_new_pass = passed.is_some() && app.store.record(&lesson_id, &step_id).passed != passed;
            if synced.borrow_mut().update(&((**work).clone(), *help)) || is_new_pass && is_compiled {
                let (work, (hints, solution_seen)) = ((**work).clone(), *help);
                let record = Record { passed, revision, work, hints, solution_seen };
                app.store.save_record(&lesson_id, &step_id, record);
            }
            if !matches!(app.frame, Frame::Embedded { .. }) {
                app.store.save_bookmark(&lesson_id, &step_id);
            }
            app.saved.emit(());
        }
    });
    // An embedded page is as tall as its content, and a preview stands in another page, so neither can fix a bar.
    let is_docked = !matches!(app.frame, Frame::Embedded { .. } | Frame::Preview);
    workspace.provide(html! {
        <div class={classes!("lesson", is_docked.then_some("docked"))} role={landmark(&app)}>
            <Guide lesson={lesson.clone()} index={*index} {help} />
            <StepInstruments lesson={lesson.clone()} index={*index} />
        </div>
    })
}

#[component]
fn Recap(StepProps { lesson, index }: &StepProps) -> Html {
    let app = use_app();
    let prose = lesson.prose(app.lang);
    use_title(&prose.title);
    let done = app.store.steps_done(lesson);
    let next = app.path().after(&lesson.id);
    let recap = prose.step(Prose::RECAP);
    html! {
        <div class="column recap prose" role={landmark(&app)}>
            <StepBar lesson={lesson.clone()} index={*index} />
            <h1>{ recap.map(|recap| recap.title.as_str()) }</h1>
            { recap.map(|recap| rich(&recap.text)) }
            { KEEPSAKE.get().filter(|_| lesson.is_project()).map(|keepsake| keepsake(&app, lesson)) }
            if let Some(open) = done.iter().position(|done| !done) {
                <p class="callout note">
                    { app.say(&msg!("guide.steps-open", n = done.iter().filter(|done| !**done).count())) }
                    { " " }
                    <a href={route::step(&lesson.id, &lesson.steps[open].id)}>{ app.t("guide.go-there") }</a>
                </p>
            } else {
                <p class="callout good">{ icon(icons::TICK) }{ app.t("guide.lesson-complete") }</p>
            }
            <div class="row onward">
                if let Some(next) = next {
                    <a class="button primary" href={route::lesson(&next.id)}>
                        { app.say(&msg!("guide.next-lesson", title = &next.prose(app.lang).title)) }
                        { icon(icons::RIGHT) }
                    </a>
                }
                if let Some(branch) = app.path().branch_at(&lesson.id) {
                    <a class="button" href={route::lesson(&branch.id)}>
                        { app.say(&msg!("home.or-branch", title = &branch.prose(app.lang).title)) }
                    </a>
                }
                if app.course.len() > 1 {
                    <a class="button" href="#/">{ app.t("shell.to-course") }</a>
                }
            </div>
        </div>
    }
}
