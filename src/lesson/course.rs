//! The lessons that ship with the program. `build.rs` finds them in `lessons/`, and compiles them.

#[cfg(feature = "live")]
pub mod live;
pub mod shape;

use std::cell::OnceCell;
use std::rc::Rc;

use super::{Lesson, Outline, Prose, Source, json};
use crate::doctor::Code;
use crate::i18n::Lang;
use crate::lazy::{Download, Lazy, lazy};
use crate::mcu::{FAMILIES, Family};

struct BuiltIn {
    id: &'static str,
    order: u32,
    minutes: u32,
    /// Separated by spaces, as are the steps' ids.
    explains: &'static str,
    steps: &'static str,
    /// As JSON, the prose in each language, less its steps.
    openings: &'static str,
    /// As JSON, `lesson.toml` and the prose in each language.
    compiled: &'static Lazy<&'static str>,
}

/// By their `order`, which the columns of marks follow. [`shape`] has the order in which a student takes them.
static BUILT_IN: &[BuiltIn] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

lazy! {
    /// Every lesson's files as they are written, with their reader: one download in place of one for each lesson.
    pub static SOURCES in instructors: (&'static [[&'static str; 3]], fn(&Source) -> Option<Lesson>) =
        (include!(concat!(env!("OUT_DIR"), "/sources.rs")), |source| Lesson::load(source).ok())
}

fn in_each_language(texts: Vec<Prose>) -> Vec<(Lang, Prose)> {
    Lang::ALL.into_iter().zip(texts).collect()
}

impl BuiltIn {
    fn outline(&self) -> Outline {
        Outline {
            id: self.id.into(),
            order: self.order,
            minutes: self.minutes,
            explains: self.explains.split(' ').filter_map(Code::parse).collect(),
            step_ids: self.steps.split(' ').map(String::from).collect(),
            texts: in_each_language(json::read(self.openings).unwrap_or_default()),
        }
    }

    fn open(&self) -> Option<Lesson> {
        let Some(text) = self.compiled.get() else { return SOURCES.get()?.1(&source(self.id)?) };
        let (file, texts) = json::read(text)?;
        Lesson::assemble(self.id, "", &file, || Ok(in_each_language(texts))).ok()
    }
}

/// A lesson on offer. One that is built in is downloaded and read only when it is opened.
pub struct Entry {
    outline: Rc<Outline>,
    built_in: Option<&'static BuiltIn>,
    lesson: OnceCell<Option<Rc<Lesson>>>,
}

impl Entry {
    pub fn of(lesson: Rc<Lesson>) -> Self {
        Self { outline: lesson.outline.clone(), built_in: None, lesson: Some(lesson).into() }
    }

    /// What has yet to be fetched before it can be opened.
    pub fn need(&self) -> Option<&'static dyn Download> {
        let need = self.built_in?.compiled;
        (!need.is_here() && !SOURCES.is_here()).then_some(need as _)
    }

    pub fn open(&self) -> Option<&Rc<Lesson>> {
        self.need().is_none().then(|| self.lesson.get_or_init(|| self.built_in?.open().map(Rc::new)))?.as_ref()
    }
}

impl std::ops::Deref for Entry {
    type Target = Outline;
    fn deref(&self) -> &Outline {
        &self.outline
    }
}

pub fn entries() -> impl Iterator<Item = Entry> {
    let entry =
        |one: &'static BuiltIn| Entry { outline: one.outline().into(), built_in: Some(one), lesson: OnceCell::new() };
    let entries = BUILT_IN.iter().map(entry);
    #[cfg(feature = "live")]
    let entries = live::entries().unwrap_or_else(|| entries.collect()).into_iter();
    entries
}

/// The lesson that explains a finding: one about the `family` at fault, else one about no family, else any.
pub fn explaining<'a>(course: &'a [Entry], code: Code, family: Option<&Family>) -> Option<&'a Entry> {
    let distance = |lesson: &&Entry| match FAMILIES.iter().find(|one| lesson.id.starts_with(one.lesson_prefix)) {
        Some(&subject) if Some(subject) == family => 0,
        None => 1,
        Some(_) => 2,
    };
    course.iter().filter(|lesson| lesson.explains.contains(&code)).min_by_key(distance)
}

pub fn source(id: &str) -> Option<Source> {
    let files = SOURCES.get()?.0[BUILT_IN.iter().position(|built_in| built_in.id == id)?];
    Some(Source { id: id.into(), files: files.map(String::from) })
}

/// A test holds that none is left out for failing to load.
pub fn lessons() -> Vec<Lesson> {
    BUILT_IN.iter().filter_map(BuiltIn::open).collect()
}

/// What opening the lesson `id` needs, if it is built in.
pub fn need(id: &str) -> Option<&'static dyn Download> {
    Some(BUILT_IN.iter().find(|built_in| built_in.id == id)?.compiled)
}

pub fn has(id: &str) -> bool {
    #[cfg(feature = "live")]
    if let Some(entries) = live::entries() {
        return entries.iter().any(|entry| entry.id == id);
    }
    BUILT_IN.iter().any(|built_in| built_in.id == id)
}
