//! What is known of a lesson without opening it: enough to list it, link to it and count its progress.

use super::Prose;
use crate::doctor::Code;
use crate::i18n::Lang;

#[derive(Debug)]
pub struct Outline {
    pub id: String,
    /// Its place among the columns of marks, and the number of an instructor's own lesson; 0 for none.
    pub order: u32,
    pub minutes: u32,
    /// The findings that link to this lesson.
    pub explains: Vec<Code>,
    pub step_ids: Vec<String>,
    /// At least one. Unless the outline is that of an opened lesson, they hold only the title and the summary.
    pub(super) texts: Vec<(Lang, Prose)>,
}

impl Outline {
    /// The prose in `lang`, or in the only language that the lesson has.
    pub fn prose(&self, lang: Lang) -> &Prose {
        &self.texts.iter().find(|(written, _)| *written == lang).unwrap_or(&self.texts[0]).1
    }

    pub fn languages(&self) -> impl Iterator<Item = Lang> {
        self.texts.iter().map(|&(lang, _)| lang)
    }

    /// A step's index from its id, or from its number counted from 1.
    pub fn find_step(&self, name: &str) -> Option<usize> {
        let by_number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.step_ids.len());
        self.step_ids.iter().position(|id| id == name).or_else(by_number)
    }
}
