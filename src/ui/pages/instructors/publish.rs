//! Choosing lessons, and taking them away as a snippet or as a SCORM package.

use yew::prelude::*;

use super::packing::download_package;
use crate::i18n::{Lang, msg};
use crate::lesson::{Lesson, bundle, course};
use crate::ui::app::{App, use_app};
use crate::ui::widgets::{Copyable, Report, Select, Status, button, card, keyed, sets, types};
use crate::ui::{browser, linking, opening, route};

/// What to embed, in the two forms that a course page may take.
struct Embed<'a> {
    lessons: &'a [&'a Lesson],
    step: Option<&'a str>,
    lang: Lang,
}

impl Embed<'_> {
    /// An own lesson has to lie beside the site, and a frame can load only one.
    fn own_file(&self) -> Option<String> {
        self.lessons
            .iter()
            .find(|lesson| !course::has(&lesson.id))
            .map(|lesson| format!("{}.{}", lesson.id, bundle::ENDING))
    }

    fn ids(&self) -> String {
        self.lessons.iter().map(|lesson| lesson.id.as_str()).collect::<Vec<_>>().join(",")
    }

    fn address(&self, page: &str, own_file: Option<String>) -> String {
        let own = own_file.map(|file| format!("&lesson={file}")).unwrap_or_default();
        let rest = match (self.lessons, self.step) {
            ([lesson], Some(step)) => format!("&single=1{}", route::step(&lesson.id, step)),
            ([lesson], None) => route::lesson(&lesson.id),
            _ => format!("&lessons={}#/", self.ids()),
        };
        format!("{page}?embed=1&lang={}{own}{rest}", self.lang.code())
    }

    fn frame(&self, site: &str) -> String {
        let address = attribute(&self.address(site, self.own_file()));
        format!(
            "<iframe src=\"{address}\" title=\"LCD Tutor\" width=\"100%\" height=\"720\" style=\"border:0\"></iframe>"
        )
    }

    fn element(&self, site: &str) -> String {
        let folder = attribute(
            site.rsplit_once('/')
                .filter(|(_, last)| last.is_empty() || last.ends_with(".html"))
                .map_or(site, |(folder, _)| folder),
        );
        let step = self.step.map(|step| format!(" step=\"{step}\"")).unwrap_or_default();
        let own = self.own_file().map(|file| format!(" src=\"{folder}/{file}\"")).unwrap_or_default();
        format!(
            "<script src=\"{folder}/embed.js\"></script>\n<lcd-tutor lesson=\"{}\"{step}{own} lang=\"{}\"></lcd-tutor>",
            self.ids(),
            self.lang.code()
        )
    }
}

fn attribute(text: &str) -> String {
    text.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;")
}

#[derive(Properties, PartialEq)]
pub struct PublishProps {
    pub chosen: UseStateHandle<Vec<String>>,
}

#[component]
pub fn Publish(PublishProps { chosen }: &PublishProps) -> Html {
    let app = use_app();
    let (lang, step, site, report) =
        (use_state(|| app.lang), use_state(String::new), use_state(browser::page_address), use_state(Report::default));
    let lessons: Vec<&Lesson> = app.lessons().into_iter().filter(|lesson| chosen.contains(&lesson.id)).collect();
    let only = if let [lesson] = lessons[..] { Some(lesson) } else { None };
    let step_index = only.and_then(|lesson| lesson.find_step(&step));
    let embed = Embed { lessons: &lessons, step: step_index.map(|_| step.as_str()), lang: *lang };
    let package = Callback::from({
        let (app, chosen, lang, report) = (app.clone(), chosen.clone(), *lang, report.setter());
        move |_| {
            download_package(
                &app.lessons().into_iter().filter(|lesson| chosen.contains(&lesson.id)).collect::<Vec<_>>(),
                lang,
                report.clone(),
            )
        }
    });
    let step_choice = only.map(|lesson| {
        let prose = lesson.prose(app.lang);
        let titles =
            lesson.steps.iter().map(|step| prose.step(&step.id).map(|text| text.title.clone()).unwrap_or_default());
        let ids: Vec<String> = lesson.steps.iter().map(|step| step.id.clone()).collect();
        let step = step.setter();
        let onchoose = Callback::from(move |index: usize| {
            step.set(index.checked_sub(1).map(|index| ids[index].clone()).unwrap_or_default())
        });
        html! {
            <Select
                label={app.t("instructors.step")}
                options={std::iter::once(app.t("instructors.all-steps").to_owned()).chain(titles).collect::<Vec<_>>()}
                chosen={step_index.map_or(0, |index| index + 1)}
                {onchoose}
            />
        }
    });
    let snippets = html! {
        <>
            <label class="field address">
                <span>{ app.t("instructors.address") }</span>
                <input type="text" value={(*site).clone()} oninput={types(&site)} />
            </label>
            if site.starts_with("file:") {
                <p class="callout warning">{ app.t("instructors.needs-host") }</p>
            }
            if let Some(file) = embed.own_file() {
                <p class="callout note">{ app.say(&msg!("instructors.host-lesson", file = file)) }</p>
            }
            <p>{ app.t("instructors.frame") }</p>
            <Copyable label={app.t("instructors.frame")} text={embed.frame(site.trim())} rows=2 />
            <p>{ app.t("instructors.element") }</p>
            <Copyable label={app.t("instructors.element")} text={embed.element(site.trim())} rows=3 />
        </>
    };
    let scorm = html! {
        <>
            <p>{ app.t("instructors.scorm-about") }</p>
            <div class="row">
                <button type="button" class="primary" onclick={package}>{ app.t("instructors.download") }</button>
            </div>
            <Status report={(*report).clone()} />
        </>
    };
    // A lesson that came by address may not be in the store, so the preview must fetch it too.
    let preview = embed.address(
        &browser::page_address(),
        browser::parameter("lesson").map(|address| String::from(js_sys::encode_uri_component(&address))),
    );
    let language = html! {
        <Select
            label={app.t("instructors.language")}
            options={Lang::ALL.map(|lang| lang.own_name().to_owned()).to_vec()}
            chosen={*lang as usize}
            onchoose={Callback::from({ let lang = lang.setter(); move |index: usize| lang.set(Lang::ALL[index]) })}
        />
    };
    let every_id = app.course.iter().map(|lesson| lesson.id.clone()).collect();
    let all_or_none = html! {
        <>
            { button(app.t("instructors.all"), sets(chosen, every_id)) }
            { button(app.t("instructors.none"), sets(chosen, Vec::new())) }
        </>
    };
    let preview_frame = keyed(html!(
        <iframe key={preview.clone()} src={preview} title={app.t("instructors.preview")} />
    ));
    html! {
        <div class="publish">
            { card("choice", app.t("instructors.lessons"), all_or_none, lesson_list(&app, chosen)) }
            <div class="stack">
                if lessons.is_empty() {
                    <p class="callout note">{ app.t("instructors.choose") }</p>
                } else {
                    <div class="row">{ language }{ step_choice }</div>
                    <div class="ways">
                        { card("snippets", app.t("instructors.embed"), Html::default(), snippets) }
                        { card("scorm", app.t("instructors.scorm"), Html::default(), scorm) }
                    </div>
                    { card("preview", app.t("instructors.preview"), Html::default(), preview_frame) }
                }
            </div>
        </div>
    }
}

fn lesson_list(app: &App, chosen: &UseStateHandle<Vec<String>>) -> Html {
    let bundles = [opening::own_bundles(&app.store), linking::kept_bundles(&app.store)].concat();
    let kept: Vec<String> = bundles.iter().filter_map(|text| opening::bundle_id(text)).collect();
    let item = |lesson: &Lesson| {
        let checked = chosen.contains(&lesson.id);
        let others =
            chosen.iter().filter(|id| **id != lesson.id).chain((!checked).then_some(&lesson.id)).cloned().collect();
        let remove = Callback::from({
            let (app, id) = (app.clone(), lesson.id.clone());
            move |_| {
                opening::keep_own(&app.store, &id, None);
                linking::forget(&app.store, &id);
                app.lessons_changed.emit(());
            }
        });
        html! {
            <li class="row">
                <label>
                    <input type="checkbox" {checked} onchange={sets(chosen, others)} />
                    { &lesson.prose(app.lang).title }
                </label>
                if kept.contains(&lesson.id) {
                    <button type="button" class="link" onclick={remove}>{ app.t("instructors.remove") }</button>
                }
            </li>
        }
    };
    let path = app.path();
    let lessons = path.groups().flat_map(|group| path.lessons_in(group)).filter_map(|entry| entry.open());
    html!(
        <ul class="lesson-list">{ for lessons.map(|lesson| item(lesson)) }</ul>
    )
}
