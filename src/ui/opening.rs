//! How the page was opened: as the whole site, in another page's frame, or by a learning platform.

use std::rc::Rc;

use web_sys::File;

use super::app::Shared;
use super::awaiting::with_words;
use super::route::{self, Route};
use super::{browser, compiling, linking};
use crate::classroom::ProgressFile;
use crate::classroom::package::{self, Contents};
use crate::doctor::DOCTOR;
use crate::i18n::{Message, msg};
use crate::lazy::{Arrival, Download, fetch_all, lazy};
use crate::lesson::bundle::{self, Bundle};
use crate::lesson::course::{self, Entry};
use crate::lesson::store::Store;
use crate::lesson::{CAPTURES, FINDER, Lesson, PROBE, PROCESSORS, TRIALS, json};
use crate::mcu::{FAMILIES, Family};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    Site,
    /// `step` is the only step on show, if there is only one.
    Embedded {
        step: Option<String>,
    },
    Package,
    /// Inside the lesson editor.
    Preview,
}

pub struct Opening {
    pub frame: Frame,
    /// The ids of the only lessons on offer.
    only: Option<Vec<String>>,
    pub package: Option<Contents>,
}

impl Opening {
    pub fn read() -> Self {
        let element = browser::document().get_element_by_id(package::ELEMENT);
        if let Some(contents) = element.and_then(|element| json::read::<Contents>(&element.text_content()?)) {
            return Self { frame: Frame::Package, only: Some(contents.lessons.clone()), package: Some(contents) };
        }
        let is_set = |name| browser::parameter(name).is_some_and(|value| !matches!(value.as_str(), "0" | "false"));
        let listed = browser::parameter("lessons").map(|list| list.split(',').map(|id| id.trim().to_owned()).collect());
        if !is_set("embed") {
            return Self { frame: Frame::Site, only: listed, package: None };
        }
        // A frame offers what it was opened on, and no way to wander off.
        let (only, step) = match Route::parse(&browser::hash()) {
            Route::Lesson { id, step } => (Some(vec![id]), step.filter(|_| is_set("single"))),
            Route::Home if browser::parameter("lesson").is_none() => (None, None),
            Route::Home => (Some(Vec::new()), browser::parameter("step").filter(|_| is_set("single"))),
            _ => (Some(Vec::new()), None),
        };
        Self { frame: Frame::Embedded { step }, only: listed.or(only), package: None }
    }

    /// A lesson file that was dropped on the page takes the place of a linked lesson with its id.
    fn own(&self, store: &Store) -> Vec<String> {
        self.package.as_ref().map_or_else(
            || [own_bundles(store), linking::kept_bundles(store)].concat(),
            |contents| contents.own.clone(),
        )
    }

    /// What [`Self::course`] needs.
    pub fn need(&self, store: &Store) -> Option<&'static dyn Download> {
        (!self.own(store).is_empty()).then_some(&READERS)
    }

    /// The lessons on offer: those built in, those that were dropped on the page, linked to or packed with it,
    /// and the one that the address names.
    pub fn course(&self, store: &Store, fetched: Option<&Rc<Lesson>>) -> Shared<[Entry]> {
        let mut own: Vec<Lesson> = Vec::new();
        for lesson in self.own(store).iter().filter_map(|text| kept_lesson(text)) {
            if own.iter().all(|earlier| earlier.id != lesson.id) {
                own.push(lesson);
            }
        }
        let offered = |id: &str| {
            self.only.as_ref().is_none_or(|only| only.iter().any(|wanted| wanted == id))
                && fetched.is_none_or(|lesson| lesson.id != id)
        };
        let lessons =
            course::entries().chain(own.into_iter().map(Rc::new).map(Entry::of)).filter(|lesson| offered(&lesson.id));
        Shared(lessons.chain(fetched.cloned().map(Entry::of)).collect())
    }
}

const OWN_LESSONS: &str = "lessons";

/// The lesson files that have been added to this browser.
pub fn own_bundles(store: &Store) -> Vec<String> {
    store.load(OWN_LESSONS).unwrap_or_default()
}

pub fn bundle_id(text: &str) -> Option<String> {
    Bundle::split(text).ok().map(|bundle| bundle.source.id)
}

/// Adds a lesson file, in place of an earlier one with its id; or with `None`, takes that one away.
pub fn keep_own(store: &Store, id: &str, text: Option<String>) {
    let others = own_bundles(store).into_iter().filter(|other| bundle_id(other).as_deref() != Some(id));
    store.save(OWN_LESSONS, &others.chain(text).collect::<Vec<_>>());
}

pub struct Readers {
    /// For a lesson file that was checked when it came.
    kept_lesson: fn(&str) -> Option<Lesson>,
    new_lesson: fn(String) -> Arrival<Result<Lesson, Message>>,
    /// Gives the number of steps that the file newly passes.
    progress: fn(&str, &Store) -> Result<usize, Message>,
}

lazy! {
    pub static READERS in readers: Readers = Readers {
        kept_lesson: |text| Lesson::load(&Bundle::split(text).ok()?.source).ok(),
        new_lesson: |text| Box::pin(async move { compiling::with_builds(|| bundle::open(&text)).await }),
        progress: |text, store| Ok(ProgressFile::read(text)?.merge_into(store)),
    }
}

/// `None` also until [`READERS`] has been fetched.
pub fn kept_lesson(text: &str) -> Option<Lesson> {
    (READERS.get()?.kept_lesson)(text)
}

/// A lesson is checked by running its solutions, which may be for any host.
pub async fn checked(text: &str) -> Result<Lesson, Message> {
    let mut needs: Vec<&dyn Download> = vec![&READERS, &PROCESSORS, &FINDER, &CAPTURES, &TRIALS, &PROBE, &DOCTOR];
    needs.extend(FAMILIES.map(Family::download));
    let whole = fetch_all(&with_words(&needs)).await;
    (READERS.get().filter(|_| whole).ok_or(msg!("shell.part-failed"))?.new_lesson)(text.into()).await
}

/// Takes a progress file and no other kind.
pub async fn import_progress(store: &Store, file: &File) -> Result<Message, Message> {
    merge_progress(store, file, &browser::read_text(file, ProgressFile::LIMIT).await?.text).await
}

async fn merge_progress(store: &Store, file: &File, text: &str) -> Result<Message, Message> {
    let whole = fetch_all(&with_words(&[&READERS])).await;
    let import = READERS.get().filter(|_| whole).ok_or(msg!("shell.part-failed"))?.progress;
    let gained = import(text, store).map_err(|cause| msg!("file.about", file = file.name(), cause = cause))?;
    Ok(msg!("progress.imported", n = gained))
}

/// Takes a lesson file or a progress file, whichever it is.
pub async fn open_file(store: &Store, file: &File) -> Result<Message, Message> {
    let text = browser::read_text(file, ProgressFile::LIMIT).await?.text;
    let about = |cause: Message| msg!("file.about", file = file.name(), cause = cause);
    if bundle::is_bundle(&text) || file.name().to_ascii_lowercase().ends_with(bundle::ENDING) {
        let lesson = checked(&text).await.map_err(about)?;
        keep_own(store, &lesson.id, Some(text));
        browser::replace_address(&route::lesson(&lesson.id));
        Ok(msg!("shell.lesson-added", id = &lesson.id))
    } else {
        merge_progress(store, file, &text).await
    }
}
