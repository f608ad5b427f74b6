//! The frame round every page: language, saved work, notices, dropped files and routing.

use std::cell::Cell;
use std::rc::Rc;

use gloo_events::EventListener;
use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yew::prelude::*;

use super::app::{App, Glass, Shared};
use super::browser::{self, LocalStorage};
use super::embedding::use_embedding;
use super::header::Header;
use super::opening::{self, Frame, Opening};
use super::pages::page;
use super::platform::{Platform, SUSPENDING, use_platform};
use super::route::{self, Route};
use super::widgets::{Report, Status, button, drop_handlers};
use crate::i18n::{Lang, Message, msg};
use crate::lesson::Lesson;
use crate::lesson::course::{self, Entry};
use crate::lesson::store::{Memory, Store, Trouble};
use crate::parts::{Need, fetch_all};

/// What is settled before anything is drawn.
pub struct Start {
    opening: Opening,
    store: Shared<Store>,
    /// The language last asked for, whose words may be on their way.
    wanted: Cell<Lang>,
    fetched: Option<Result<Rc<Lesson>, Message>>,
    platform: Option<Shared<Platform>>,
}

impl Start {
    /// `None` if what every page needs could not be downloaded.
    pub async fn gather() -> Option<Self> {
        let opening = Opening::read();
        // A lab's computers are shared, so a package keeps progress only on its platform.
        let packed = opening.package.is_some();
        let store = Shared(Rc::new(if packed { Store::new(Memory::default()) } else { Store::new(LocalStorage) }));
        let lang = language(&opening, &store);
        let mut needs: Vec<&dyn Need> = vec![lang.words()];
        needs.extend(opening.need(&store).into_iter().chain(packed.then_some(&SUSPENDING as _)));
        // The lesson that the address names comes with them; should it fail to, its page says so.
        let lesson =
            if let Route::Lesson { id, .. } = Route::parse(&browser::hash()) { course::need(&id) } else { None };
        spawn_local(async move { _ = fetch_all(lesson.as_slice()).await });
        fetch_all(&needs).await.then_some(())?;
        let fetched = match browser::parameter("lesson").filter(|_| !packed) {
            Some(address) => Some(opening::fetch_lesson(&address).await.map(Rc::new)),
            None => None,
        };
        let offered = packed.then(|| opening.course(&store, None));
        let platform = offered
            .as_ref()
            .and_then(|course| Platform::connect(&store, &course.iter().map(|entry| &**entry).collect::<Vec<_>>()));
        let resumed = store.bookmark().filter(|_| packed).map(|mark| route::step(&mark.lesson, &mark.step));
        let only_lesson = offered.as_ref().filter(|course| course.len() == 1).map(|course| &course[0].id).or(fetched
            .iter()
            .flatten()
            .next()
            .map(|lesson| &lesson.id));
        if let Some(address) =
            resumed.or(only_lesson.map(|id| route::lesson(id))).filter(|_| browser::hash().is_empty())
        {
            browser::replace_address(&address);
        }
        Some(Self {
            opening,
            store,
            wanted: lang.into(),
            fetched,
            platform: platform.map(|platform| Shared(Rc::new(platform))),
        })
    }

    fn course(&self) -> Shared<[Entry]> {
        self.opening.course(&self.store, self.fetched.iter().flatten().next())
    }

    fn trouble(&self) -> Option<&'static str> {
        match (self.store.trouble(), &self.platform) {
            (_, None) if self.opening.frame == Frame::Package => Some("shell.no-platform"),
            (_, Some(platform)) if !platform.is_listening() => Some("shell.platform-unreadable"),
            (Some(Trouble::Corrupt), _) => Some("shell.corrupt"),
            (Some(Trouble::Newer), _) => Some("shell.newer"),
            (Some(Trouble::NotSaving), _) => Some("shell.not-saving"),
            (None, _) => None,
        }
    }
}

/// The address wins, then a package's language, then the reader's own choice, then the browser's.
fn language(opening: &Opening, store: &Store) -> Lang {
    let chosen = [
        browser::parameter("lang"),
        opening.package.as_ref().map(|contents| contents.lang.clone()),
        store.load("language"),
    ];
    chosen.iter().flatten().find_map(|tag| Lang::parse(tag)).or_else(browser::preferred_language).unwrap_or_default()
}

#[derive(Properties, PartialEq)]
pub struct ShellProps {
    pub start: Shared<Start>,
}

/// A number that only goes up, from any callback.
#[derive(Default, PartialEq)]
struct Counter(u32);

impl Reducible for Counter {
    type Action = ();
    fn reduce(self: Rc<Self>, (): ()) -> Rc<Self> {
        Rc::new(Self(self.0 + 1))
    }
}

#[component]
pub fn Shell(ShellProps { start }: &ShellProps) -> Html {
    let (store, frame) = (start.store.clone(), start.opening.frame.clone());
    let course = use_state(|| start.course());
    let lang = use_state(|| start.wanted.get());
    let glass = use_state(|| store.load::<Glass>("glass").unwrap_or_default());
    let report = use_state_eq(|| -> Report { start.fetched.clone().and_then(Result::err).map(Err) });
    let (trouble, updated) = (use_state_eq(|| None), use_state_eq(|| false));
    // Each visit makes its page afresh, even to an address that the page itself has since rewritten.
    let (visit, saves) = (use_reducer(Counter::default), use_reducer(Counter::default));

    use_effect_with((visit.dispatcher(), report.setter(), updated.setter()), |handles| {
        let ((visit, report, updated), window) = (handles.clone(), browser::window());
        let moved = EventListener::new(&window, "hashchange", move |_| {
            visit.dispatch(());
            report.set(None);
            browser::window().scroll_to_with_x_and_y(0.0, 0.0);
        });
        let listeners = (moved, EventListener::new(&window, "lcd-tutor-updated", move |_| updated.set(true)));
        || drop(listeners)
    });
    use_effect({
        let (start, trouble) = (start.clone(), trouble.setter());
        move || trouble.set(start.trouble())
    });
    // Setting it, even to what it was, makes the browser work out every element's style again.
    use_effect_with(*lang, |lang| {
        let _ = browser::document().document_element().map(|root| root.set_attribute("lang", lang.code()));
    });
    let set_lang = use_callback((start.clone(), lang.setter(), report.setter()), |chosen: Lang, handles| {
        let (start, lang, report) = handles.clone();
        start.wanted.set(chosen);
        if start.opening.frame == Frame::Site {
            start.store.save("language", &chosen.code().to_owned());
        }
        browser::update_parameter("lang", chosen.code());
        spawn_local(async move {
            if !fetch_all(&[chosen.words()]).await {
                report.set(Some(Err(msg!("shell.part-failed"))));
            } else if start.wanted.get() == chosen {
                lang.set(chosen);
            }
        });
    });
    let set_glass = use_callback((store.clone(), glass.setter()), |chosen: Glass, (store, glass)| {
        store.save("glass", &chosen);
        glass.set(chosen);
    });
    let saved = use_callback(saves.dispatcher(), |(), saves| saves.dispatch(()));
    let lessons_changed =
        use_callback((start.clone(), course.setter()), |(), (start, course)| course.set(start.course()));
    let open = use_callback(
        (start.clone(), lessons_changed.clone(), visit.dispatcher(), report.setter()),
        |files: Vec<File>, handles| {
            let (start, lessons_changed, visit, report) = handles.clone();
            spawn_local(async move {
                let mut outcomes = Vec::new();
                for file in files.iter().filter(|_| start.opening.frame == Frame::Site) {
                    outcomes.push(opening::open_file(&start.store, file).await);
                }
                if outcomes.iter().any(Result::is_ok) {
                    lessons_changed.emit(());
                    visit.dispatch(());
                }
                report.set(outcomes.into_iter().min_by_key(Result::is_ok));
            });
        },
    );

    let (ondragover, ondrop) = drop_handlers(&open);
    let app = App {
        lang: *lang,
        glass: *glass,
        frame: frame.clone(),
        course: (*course).clone(),
        store,
        set_glass,
        saved,
        open,
        lessons_changed,
    };
    use_embedding(&app, set_lang.clone());
    use_platform(&app, start.platform.clone(), saves.0);
    let route = Route::parse(&browser::hash());
    let embedded = matches!(frame, Frame::Embedded { .. });
    html! {
        <ContextProvider<App> context={app.clone()}>
            <div class={if embedded { "shell embedded" } else { "shell" }} {ondragover} {ondrop}>
                if !embedded {
                    <Header route={route.clone()} {set_lang} />
                }
                <div class="notice" role="status">
                    {trouble.filter(|_| route != Route::Panel).map(|key| app.t(key))}
                    if *updated && !embedded {
                        <span class="row">{app.t("shell.updated")}{button(app.t("shell.reload"), Callback::from(|_| drop(browser::window().location().reload())))}</span>
                    }
                </div>
                <Status report={(*report).clone()} />
                // Yew leaves keys out when it compares elements, so the attribute is what tells visits apart.
                <div class="page" key={visit.0} data-visit={visit.0.to_string()}>{page(route)}</div>
            </div>
        </ContextProvider<App>>
    }
}
