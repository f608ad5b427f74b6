//! What is settled before anything is drawn.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;

use super::app::Shared;
use super::browser::{self, LocalStorage};
use super::opening::{self, Frame, Opening};
use super::platform::{Platform, SUSPENDING};
use super::route::{self, Route};
use crate::i18n::{Lang, Message};
use crate::lesson::Lesson;
use crate::lesson::course::{self, Entry};
use crate::lesson::store::{Memory, Store, Trouble};
use crate::parts::{Need, fetch_all};

pub struct Start {
    pub opening: Opening,
    pub store: Shared<Store>,
    /// The language last asked for, whose words may be on their way.
    pub wanted: Cell<Lang>,
    pub fetched: Option<Result<Rc<Lesson>, Message>>,
    pub platform: Option<Shared<Platform>>,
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

    pub fn course(&self) -> Shared<[Entry]> {
        self.opening.course(&self.store, self.fetched.iter().flatten().next())
    }

    pub fn trouble(&self) -> Option<&'static str> {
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
