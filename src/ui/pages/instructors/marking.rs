//! A class's progress files, marked in the browser.

use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yew::prelude::*;

use crate::classroom::ProgressFile;
use crate::classroom::handed::{self, Unmarked};
use crate::classroom::marks::{self, Mark};
use crate::i18n::{Message, msg};
use crate::lesson::Lesson;
use crate::ui::app::{Shared, use_app};
use crate::ui::browser;
use crate::ui::compiling::with_builds;
use crate::ui::folders::{self, Dropped};
use crate::ui::widgets::{Status, button, card, drop_handlers, file_button, sets, toggle};

/// A file that was handed in, by name, or why it gets no mark.
#[derive(PartialEq)]
pub struct Handed {
    name: String,
    progress: Result<ProgressFile, Unmarked>,
}

impl Handed {
    async fn read((name, file): Dropped) -> Self {
        let bytes = match file {
            // One byte over the limit is enough for the file to be refused.
            Some(file) => browser::read_piece(&file, 0.0, ProgressFile::LIMIT.0 + 1).await,
            None => Err(msg!("file.unreadable")),
        };
        let progress = bytes.map_err(Unmarked::Broken).and_then(|bytes| Ok(handed::read(&name, &bytes)?.0));
        Self { name, progress }
    }
}

/// Every file that has been given so far.
#[derive(Default, PartialEq)]
pub struct Class(Vec<Shared<Handed>>);

pub enum Change {
    Add(Vec<Handed>),
    Clear,
}

impl Reducible for Class {
    type Action = Change;
    fn reduce(self: Rc<Self>, change: Change) -> Rc<Self> {
        let Change::Add(files) = change else { return Rc::default() };
        let mut all = self.0.clone();
        for mut handed in files {
            // Within one drop, two files that look alike are still two students' files.
            if handed.progress.is_ok() && self.0.iter().any(|earlier| **earlier == handed) {
                handed.progress = Err(Unmarked::Stray(msg!("marks.repeated")));
            }
            all.push(Shared(Rc::new(handed)));
        }
        Rc::new(Self(all))
    }
}

async fn add(class: UseReducerDispatcher<Class>, files: Vec<Dropped>) {
    let mut read = Vec::new();
    for file in files {
        read.push(Handed::read(file).await);
    }
    class.dispatch(Change::Add(read));
}

/// A line that names a file with no mark, and says why.
fn account(handed: &Handed) -> Option<Html> {
    let about = |cause: &Message| msg!("file.about", file = &handed.name, cause = cause.clone());
    let report = match handed.progress.as_ref().err()? {
        Unmarked::Broken(cause) => Err(about(cause)),
        Unmarked::Stray(cause) => Ok(msg!("marks.stray", about = about(cause))),
    };
    Some(html!(
        <Status report={Some(report)} />
    ))
}

#[derive(Properties, PartialEq)]
pub struct MarkingProps {
    pub chosen: Vec<String>,
    pub class: UseReducerHandle<Class>,
}

#[component]
pub fn Marking(MarkingProps { chosen, class }: &MarkingProps) -> Html {
    let (app, only_chosen) = (use_app(), use_state(|| false));
    let (changes, class) = (class.dispatcher(), &class.0);
    let choose = Callback::from({
        let changes = changes.clone();
        move |files: Vec<File>| {
            spawn_local(add(changes.clone(), files.into_iter().map(|file| (file.name(), Some(file))).collect()))
        }
    });
    let (ondragover, _) = drop_handlers(&choose);
    let ondrop = Callback::from({
        let changes = changes.clone();
        move |event: DragEvent| {
            event.prevent_default();
            event.stop_propagation();
            let (changes, files) = (changes.clone(), folders::dropped(&event));
            spawn_local(async move { add(changes, files.await).await });
        }
    });
    let clear = Callback::from(move |_| changes.dispatch(Change::Clear));
    let files: Vec<&ProgressFile> = class.iter().filter_map(|handed| handed.progress.as_ref().ok()).collect();
    let lessons: Vec<&Lesson> = if *only_chosen {
        app.lessons().into_iter().filter(|lesson| chosen.contains(&lesson.id)).collect()
    } else {
        marks::begun(app.lessons(), &files)
    };
    let ids: Vec<String> = lessons.iter().map(|lesson| lesson.id.clone()).collect();
    // Marks come one file at a time, since a sketch has to be compiled first.
    let marked = use_state(Vec::<Mark>::new);
    use_effect_with((class.clone(), ids), {
        let (app, marked) = (app.clone(), marked.setter());
        move |(class, ids)| {
            let (class, ids, wanted) = (class.clone(), ids.clone(), Rc::new(()));
            let still_wanted = Rc::downgrade(&wanted);
            marked.set(Vec::new());
            spawn_local(async move {
                let lessons: Vec<&Lesson> =
                    app.lessons().into_iter().filter(|lesson| ids.contains(&lesson.id)).collect();
                let mut marks = Vec::new();
                for (name, progress) in
                    class.iter().filter_map(|handed| Some((&handed.name, handed.progress.as_ref().ok()?)))
                {
                    marks.push(with_builds(|| Mark::of(name, progress, &lessons)).await);
                    if still_wanted.strong_count() == 0 {
                        return;
                    }
                    marked.set(marks.clone());
                }
            });
            || drop(wanted)
        }
    });
    let is_done = marked.len() == files.len() && marked.iter().all(|mark| mark.lessons.len() == lessons.len());
    let progress = msg!("marks.marking", number = marked.len() + 1, count = files.len());
    let marked: &[Mark] = if is_done { &marked } else { &[] };
    let table = marks::table(marked, &lessons, app.lang);
    let unknown = marks::unknown_lessons(&app.lessons(), &files);
    let save = Callback::from({
        let csv = marks::csv(&table, app.lang);
        move |_| browser::download("lcd-tutor-marks.csv", "text/csv", csv.as_bytes())
    });
    let only_chosen_label = app.plain(&msg!("marks.only-chosen", n = chosen.len()));
    let body = html! {
        <>
            <p>{ app.t("marks.about") }</p>
            <div class="drop-zone">{ app.t("marks.drop") }{ file_button(app.t("marks.choose"), true, &choose) }</div>
            if !class.is_empty() {
                <p role="status">{ app.say(&msg!("marks.count", marked = files.len(), all = class.len())) }</p>
            }
            { for class.iter().filter_map(|handed| account(handed)) }
            <Status
                report={(!unknown.is_empty()).then(|| Ok(msg!("marks.unknown", ids = unknown.join(", "))))}
            />
            <Status report={marks::unchecked(marked).map(Err)} />
            if !is_done {
                <p role="status">{ app.say(&progress) }</p>
            } else if !files.is_empty() {
                <div class="row">
                    <button type="button" class="primary" onclick={save}>{ app.t("marks.download") }</button>
                    { toggle(only_chosen_label, *only_chosen, sets(&only_chosen, !*only_chosen)) }
                    { button(app.t("marks.clear"), clear) }
                </div>
                <div class="wide-table" tabindex="0" role="group" aria-label={app.t("marks.title")}>
                    <table>
                        <thead>
                            <tr>
                                for heading in &table[0] {
                                    <th>{ heading }</th>
                                }
                            </tr>
                        </thead>
                        <tbody>
                            for row in &table[1..] {
                                <tr>
                                    for cell in row {
                                        <td>{ cell }</td>
                                    }
                                </tr>
                            }
                        </tbody>
                    </table>
                </div>
                <p class="muted">{ app.t("marks.method") }</p>
            }
        </>
    };
    html!(
        <div {ondragover} {ondrop}>{ card("marks", app.t("instructors.mark"), Html::default(), body) }</div>
    )
}
