//! The lesson editor, with its checks and a live preview.

use std::rc::Rc;

use gloo_timers::callback::Timeout;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::{Element, File, HtmlTextAreaElement};
use yew::prelude::*;

use crate::i18n::{Lang, Message, msg};
use crate::lesson::bundle::{self, Bundle};
use crate::lesson::course::{self, Entry};
use crate::lesson::store::{Memory, Store};
use crate::lesson::{self, Lesson, Problem, Prose, Source, rich};
use crate::recognise::Content;
use crate::ui::app::{App, Shared, use_app};
use crate::ui::compiling::with_builds;
use crate::ui::dropping::pick;
use crate::ui::icons::{self, icon};
use crate::ui::opening::{self, Frame};
use crate::ui::other_tabs::use_other_tabs;
use crate::ui::pages::LessonPage;
use crate::ui::route::Route;
use crate::ui::widgets::{Report, Select, Status, button, card, file_button, keyed, sets, toggle, value_of};
use crate::ui::{browser, markup};

/// The checks run once typing has paused for this long.
const PAUSE_MILLISECONDS: u32 = 350;

#[derive(Serialize, Deserialize)]
struct Draft {
    id: String,
    files: [String; 3],
}

/// A copy of a lesson to start from. It gets an id of its own, and no place in the course.
fn copy_of(lesson: &Lesson) -> Source {
    let mut source = lesson.source.clone().or_else(|| course::source(&lesson.id)).unwrap_or_default();
    if course::has(&source.id) {
        let course_only = |line: &&str| {
            ["order ", "languages ", "explains "].iter().any(|key| line.starts_with(key)) && !line.ends_with('[')
        };
        // Below the first table, such a line would belong to a script or a program.
        let (head, tables) = source.files[0].split_at(source.files[0].find("\n[").unwrap_or(0));
        let kept: Vec<&str> = head.split('\n').filter(|line| !course_only(line)).collect();
        source.files[0] = kept.join("\n") + tables;
        source.id = format!("my-{}", source.id);
    }
    source
}

struct Checked {
    source: Source,
    lesson: Option<Shared<Lesson>>,
    problems: Vec<Problem>,
    /// Why the steps with a sketch were passed over, if they were.
    unchecked: Option<Message>,
}

impl Checked {
    fn of(source: &Source) -> Self {
        let loaded = Lesson::load(source);
        let mut problems = loaded.as_ref().map_or_else(|problem| vec![problem.clone()], lesson::check);
        if course::has(&source.id) {
            problems.insert(
                0,
                Problem { file: Source::NAMES[0], line: 1, cause: msg!("check.built-in-id", id = &source.id) },
            );
        }
        let unchecked = loaded.as_ref().ok().and_then(lesson::unchecked);
        Self { source: source.clone(), unchecked, lesson: loaded.ok().map(|lesson| Shared(Rc::new(lesson))), problems }
    }
}

fn go_to_line(area: &NodeRef, line: u32) {
    let Some(area) = area.cast::<HtmlTextAreaElement>() else { return };
    let text = area.value();
    let length = |lines: u32| {
        text.split('\n').take(lines as usize).map(|line| line.encode_utf16().count() as u32 + 1).sum::<u32>()
    };
    let _ = area.focus().and_then(|()| area.set_selection_range(length(line - 1), length(line) - 1));
    area.set_scroll_top((line as i32 - 4) * area.scroll_height() / text.split('\n').count() as i32);
}

#[component]
pub fn Author() -> Html {
    let app = use_app();
    let first = || app.course.first().and_then(Entry::open).map(|lesson| copy_of(lesson)).unwrap_or_default();
    let source = use_state(|| app.store.load("draft").map_or_else(first, |Draft { id, files }| Source { id, files }));
    let checked = use_state(|| Shared(Rc::new(Checked::of(&source))));
    let (file, wanted_line, replaced, report, area) =
        (use_state(|| 0), use_state(|| None), use_state(|| None), use_state(Report::default), use_node_ref());

    let edit = use_callback((app.clone(), source.setter(), report.setter()), |new: Source, (app, source, report)| {
        app.store.save("draft", &Draft { id: new.id.clone(), files: new.files.clone() });
        app.saved.emit(());
        report.set(None);
        source.set(new);
    });
    use_other_tabs(Callback::from({
        let (app, source) = (app.clone(), source.clone());
        move |()| {
            let saved = app.store.load("draft").map(|Draft { id, files }| Source { id, files });
            saved.into_iter().filter(|saved| *saved != *source).for_each(|saved| source.set(saved));
        }
    }));
    let replace = edit.reform({
        let (replaced, old) = (replaced.setter(), (*source).clone());
        move |new: Source| {
            replaced.set(Some(old.clone()));
            new
        }
    });
    use_effect_with(
        ((*source).clone(), checked.setter(), checked.source == *source && checked.unchecked.is_none()),
        |(source, checked, current)| {
            let (source, checked, wanted) = (source.clone(), checked.clone(), Rc::new(()));
            let still_wanted = Rc::downgrade(&wanted);
            let check = async move {
                let result = with_builds(|| Checked::of(&source)).await;
                if still_wanted.strong_count() > 0 {
                    checked.set(Shared(Rc::new(result)));
                }
            };
            let pause =
                (!current).then(|| Timeout::new(PAUSE_MILLISECONDS, move || wasm_bindgen_futures::spawn_local(check)));
            || drop((pause, wanted))
        },
    );
    use_effect_with((area.clone(), wanted_line.clone()), |(area, wanted)| {
        if let Some(line) = **wanted {
            go_to_line(area, line);
            wanted.set(None);
        }
    });
    let open = Callback::from({
        let handles = (replace.clone(), report.setter(), app.open.clone());
        move |files: Vec<File>| {
            let (replace, report, elsewhere) = handles.clone();
            spawn_local(async move {
                let files =
                    pick(files, |content| matches!(content, Content::Lesson | Content::Unknown), &elsewhere).await;
                let Some((file, _)) = files.first() else { return };
                let about = |cause: Message| msg!("file.about", file = file.name(), cause = cause);
                match browser::read_text(file, bundle::LIMIT)
                    .await
                    .and_then(|decoded| Bundle::split(&decoded.text).map_err(about))
                {
                    Ok(bundle) => replace.emit(bundle.source),
                    Err(reason) => report.set(Some(Err(reason))),
                }
            });
        }
    });
    let changed = |change: fn(&mut Source, usize, String)| {
        let (source, file) = ((*source).clone(), *file);
        edit.reform(move |event: InputEvent| {
            let mut source = source.clone();
            change(&mut source, file, value_of(&event));
            source
        })
    };
    let text = bundle::join(&source);
    let save = Callback::from({
        let (name, text) = (format!("{}.{}", source.id, bundle::ENDING), text.clone());
        move |_| browser::download(&name, "text/plain", text.as_bytes())
    });
    let add = Callback::from({
        let (app, id, report) = (app.clone(), source.id.clone(), report.setter());
        move |_| {
            opening::keep_own(&app.store, &id, Some(text.clone()));
            app.lessons_changed.emit(());
            report.set(Some(Ok(msg!("author.added"))));
        }
    });
    let start_from = replace.filter_reform({
        let course = app.course.clone();
        move |index: usize| Some(copy_of(course.get(index.checked_sub(1)?)?.open()?))
    });
    let titles = app.course.iter().map(|lesson| lesson.prose(app.lang).title.clone());
    let sound = checked.problems.is_empty() && checked.source == *source;
    let problem = |problem: &Problem| {
        let (index, line) = (Source::NAMES.iter().position(|name| *name == problem.file).unwrap_or(0), problem.line);
        let (file, wanted_line) = (file.setter(), wanted_line.setter());
        let onclick = Callback::from(move |_| {
            file.set(index);
            wanted_line.set(Some(line));
        });
        html!(
            <li class="callout error">
                <button type="button" class="link" {onclick}>{ app.say(&problem.message()) }</button>
            </li>
        )
    };
    let files = html! {
        <span class="group">
            for (index, name) in Source::NAMES.into_iter().enumerate() {
                { toggle(name, index == *file, sets(&file, index)) }
            }
        </span>
    };
    let editor = html! {
        <textarea
            class="lesson-source"
            ref={area}
            aria-label={Source::NAMES[*file]}
            spellcheck="false"
            wrap="off"
            placeholder={app.t("author.one-language")}
            value={source.files[*file].clone()}
            oninput={changed(|source, file, text| source.files[file] = text)}
        />
    };
    let checks = html! {
        <>
            <ul class="problems" aria-live="polite">
                if let Some(cause) = &checked.unchecked {
                    <p class="callout note">{ app.say(cause) }</p>
                } else if checked.problems.is_empty() {
                    <li class="callout good">{ icon(icons::TICK) }{ app.t("author.sound") }</li>
                }
                { for checked.problems.iter().take(20).map(problem) }
            </ul>
            <div class="row">
                <button type="button" class={sound.then_some("primary")} onclick={save}>
                    { app.t("author.download") }
                </button>
                <button type="button" disabled={!sound} onclick={add}>{ app.t("author.add") }</button>
            </div>
            <Status report={(*report).clone()} />
            <details>
                <summary>{ app.t("author.manual") }</summary>
                <div class="prose manual" lang="en" tabindex="0" role="group" aria-label={app.t("author.manual")}>
                    { manual() }
                </div>
            </details>
        </>
    };
    html! {
        <div class="stack">
            <div class="row author-bar">
                <label class="field">
                    <span>{ app.t("author.id") }</span>
                    <input
                        type="text"
                        value={source.id.clone()}
                        oninput={changed(|source, _, id| source.id = id.trim().into())}
                    />
                </label>
                <Select
                    label={app.t("author.start-from")}
                    options={std::iter::once("…".to_owned()).chain(titles).collect::<Vec<_>>()}
                    chosen=0
                    onchoose={Callback::from(move |index| start_from.emit(index).unwrap_or_default())}
                />
                { file_button(app.t("bench.open"), false, &open) }
                if let Some(old) = (*replaced).clone() {
                    { button(app.t("guide.undo"), replace.reform(move |_| Source::clone(&old))) }
                }
            </div>
            <div class="ways">
                { card("source", app.t("author.files"), files, editor) }
                { card("checks", app.t("author.checks"), Html::default(), checks) }
            </div>
            if let Some(lesson) = checked.lesson.clone() {
                <Preview {lesson} />
            }
        </div>
    }
}

/// The manual's own page, so that an instructor with only the built site has it.
fn manual() -> Html {
    let text = include_str!("../../../../docs/lessons.md");
    markup::rich(&rich::parse(text.split_once("## lesson.toml").map_or(text, |(_, reference)| reference)))
}

#[derive(Properties, PartialEq)]
struct PreviewProps {
    lesson: Shared<Lesson>,
}

/// The lesson as a student would get it, with progress of its own that is not kept.
#[component]
fn Preview(PreviewProps { lesson }: &PreviewProps) -> Html {
    let app = use_app();
    let (step, lang, versions) = (use_state(String::new), use_state(|| app.lang), use_mut_ref(|| 0u32));
    let scratch = use_memo(lesson.clone(), |lesson| {
        *versions.borrow_mut() += 1;
        (Shared(Rc::new(Store::new(Memory::default()))), Shared::<[_]>(Rc::new([Entry::of(lesson.0.clone())])))
    });
    let inner =
        App { frame: Frame::Preview, lang: *lang, store: scratch.0.clone(), course: scratch.1.clone(), ..app.clone() };
    // The lesson's own links must move the preview, and not the page.
    let onclick = Callback::from({
        let step = step.setter();
        move |event: MouseEvent| {
            let link =
                event.target().and_then(|target| target.dyn_into::<Element>().ok()?.closest("a[href^='#']").ok()?);
            if let Some(href) = link.and_then(|link| link.get_attribute("href")) {
                event.prevent_default();
                if let Route::Lesson { step: Some(name), .. } = Route::parse(&href) {
                    step.set(name);
                }
            }
        }
    });
    let shown = if lesson.find_step(&step).is_some() || *step == Prose::RECAP { (*step).clone() } else { "1".into() };
    let tools = html!(
        <span class="group">
            for choice in lesson.languages() {
                { toggle(Lang::own_name(choice), choice == *lang, sets(&lang, choice)) }
            }
        </span>
    );
    let visit = format!("{} {shown}", versions.borrow());
    let body = html! {
        <ContextProvider<App> context={inner}>
            <div class="lesson-preview" data-visit={visit.clone()} {onclick}>
                { keyed(html!(<LessonPage key={visit} id={lesson.id.clone()} step={Some(shown)} />)) }
            </div>
        </ContextProvider<App>>
    };
    card("preview", app.t("instructors.preview"), tools, body)
}
