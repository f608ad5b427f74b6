//! What a lesson adds when its steps build one script: where each step starts, and what there is to keep at the end.

use web_sys::{Element, HtmlCanvasElement};
use yew::prelude::*;

use super::lesson::StepProps;
use crate::lazy::{Download, lazy};
use crate::lesson::store::Store;
use crate::lesson::{Attempt, Beginning, Lesson, Scenario, Step, Work, link};
use crate::ui::app::{App, Shared, use_app};
use crate::ui::awaiting::with_words;
use crate::ui::instruments::{ExportButton, Panel};
use crate::ui::opening::Frame;
use crate::ui::widgets::button;
use crate::ui::workspace::{Workspace, use_new_workspace, use_workspace};
use crate::ui::{browser, sharing};

lazy!(pub static CONTINUED in script_instruments: fn(&Lesson, usize, &Store) -> Option<Lesson> = Lesson::continued);
lazy!(pub static KEEPSAKE in exporting: fn(&App, &Shared<Lesson>) -> Html = keepsake);

/// The downloads for the page at `index`, which past the last step is the recap.
pub fn needs(lesson: &Lesson, index: usize) -> Vec<&'static dyn Download> {
    let (code, steps): (&'static dyn Download, _) = match lesson.steps.get(index) {
        Some(step) if step.beginning.is_some() => (&CONTINUED, &lesson.steps[..index]),
        None if lesson.is_project() => (&KEEPSAKE, &lesson.steps[..]),
        _ => return Vec::new(),
    };
    let mut needs = with_words(&[code]);
    needs.extend(steps.iter().flat_map(|step| step.scenario.needs(&Work::default())));
    needs
}

#[derive(Properties, PartialEq)]
pub struct NoteProps {
    pub beginning: Beginning,
}

#[component]
pub fn BeginningNote(NoteProps { beginning }: &NoteProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let key = match (beginning, workspace.work.script.is_some()) {
        (Beginning::Own, false) => "project.own",
        (Beginning::Own, true) => "project.back-to-own",
        (Beginning::Model, false) => "project.model",
        (Beginning::ModelInstead, false) => "project.model-instead",
        (_, true) => "project.back-to-model",
    };
    html!(
        <p class="muted beginning">{ app.t(key) }</p>
    )
}

/// The student's script from the furthest step passed.
fn keepsake(app: &App, lesson: &Shared<Lesson>) -> Html {
    let has_script = |step: &Step| step.passed_script(app.store.record(&lesson.id, &step.id)).is_some();
    html! {
        if let Some(index) = lesson.steps.iter().rposition(has_script) {
            <Keepsake lesson={lesson.clone()} {index} />
        }
    }
}

/// The bench has no hidden set-up, so there is a link only if the script gives the same picture without one.
fn link_to_bench(workspace: &Workspace) -> Option<String> {
    let work = Work { script: Some(workspace.script().into()), ..Work::default() };
    let alone = Attempt::new(&Scenario::default(), &work).ok()?;
    let packed = link::pack(&work).ok().filter(|_| alone.run.bench.screen().rows() == workspace.screen().rows())?;
    Some(sharing::route("bench", &packed))
}

#[component]
fn Keepsake(StepProps { lesson, index }: &StepProps) -> Html {
    let (app, figure, step) = (use_app(), use_node_ref(), &lesson.steps[*index]);
    let workspace = use_new_workspace(|| {
        Workspace::new(step.scenario.clone(), app.store.record(&lesson.id, &step.id).passed.unwrap_or_default())
    });
    let save_picture = Callback::from({
        let (figure, name) = (figure.clone(), format!("{}.png", lesson.id));
        move |_| {
            let canvas = figure.cast::<Element>().and_then(|figure| figure.first_element_child());
            let canvas = canvas.map(wasm_bindgen::JsCast::unchecked_into::<HtmlCanvasElement>);
            if let Some(url) = canvas.and_then(|canvas| canvas.to_data_url().ok()) {
                browser::download_url(&name, &url);
            }
        }
    });
    let is_whole = index + 1 == lesson.steps.len();
    workspace.provide(html! {
        <section class="keepsake">
            <h2>{ app.t(if is_whole { "project.keep" } else { "project.keep-so-far" }) }</h2>
            <div class="figure" ref={figure}>
                <Panel framed=false />
            </div>
            <div class="row">
                <ExportButton />
                if let Some(href) = link_to_bench(&workspace).filter(|_| app.frame == Frame::Site) {
                    <a class="button" {href}>{ app.t("project.to-bench") }</a>
                }
                { button(app.t("project.picture"), save_picture) }
            </div>
        </section>
    })
}
