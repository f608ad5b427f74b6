//! What every component can reach: the language, the course and the saved work.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use wasm_bindgen::UnwrapThrowExt;
use web_sys::File;
use yew::prelude::*;

use super::markup;
use super::opening::Frame;
use crate::i18n::{Lang, Message};
use crate::lesson::Lesson;
use crate::lesson::course::Entry;
use crate::lesson::course::shape::Path;
use crate::lesson::store::Store;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Glass {
    #[default]
    Green,
    Blue,
}

/// An `Rc` that is equal only to itself, for properties that are costly to compare.
pub struct Shared<T: ?Sized>(pub Rc<T>);

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: ?Sized> std::ops::Deref for Shared<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

#[derive(Clone, PartialEq)]
pub struct App {
    pub lang: Lang,
    pub glass: Glass,
    pub frame: Frame,
    pub set_glass: Callback<Glass>,
    pub course: Shared<[Entry]>,
    pub store: Shared<Store>,
    /// To be called after saving, so that progress is reported and trouble with the store is shown.
    pub saved: Callback<()>,
    /// Takes lesson files and progress files.
    pub open: Callback<Vec<File>>,
    /// To be called after adding or removing one of the reader's own lessons.
    pub lessons_changed: Callback<()>,
}

impl App {
    pub fn t(&self, key: &str) -> &'static str {
        self.lang.get(key)
    }

    pub fn say(&self, message: &Message) -> Html {
        markup::with_code(&message.text(self.lang))
    }

    pub fn plain(&self, message: &Message) -> String {
        message.plain(self.lang)
    }

    /// Those that have been fetched, which on the instructors' page is all.
    pub fn lessons(&self) -> Vec<&Lesson> {
        self.course.iter().filter_map(|entry| Some(&**entry.open()?)).collect()
    }

    /// A package keeps no choice of board between visits.
    pub fn path(&self) -> Path<'_> {
        Path::new(&self.course, &self.store, self.frame != Frame::Package)
    }

    /// Whether one step is all that is on show.
    pub fn is_single_step(&self) -> bool {
        matches!(self.frame, Frame::Embedded { step: Some(_) })
    }

    /// A lesson and its index in the course.
    pub fn lesson(&self, id: &str) -> Option<(usize, &Entry)> {
        self.course.iter().enumerate().find(|(_, lesson)| lesson.id == id)
    }
}

#[hook]
pub fn use_app() -> App {
    use_context().unwrap_throw()
}
