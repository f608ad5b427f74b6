//! The addresses after the `#`.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    Home,
    /// The step is an id, a number from 1, or `recap`.
    Lesson {
        id: String,
        step: Option<String>,
    },
    Bench,
    Boards,
    Glyphs,
    Reference,
    Instructors,
    Help,
    /// The glass alone.
    Panel,
    Unknown,
}

impl Route {
    pub fn parse(hash: &str) -> Self {
        let path = hash.trim_start_matches('#').split('?').next().unwrap_or_default();
        match path.split('/').filter(|part| !part.is_empty()).collect::<Vec<_>>()[..] {
            [] => Self::Home,
            ["lesson", id] => Self::Lesson { id: id.into(), step: None },
            ["lesson", id, step] => Self::Lesson { id: id.into(), step: Some(step.into()) },
            ["bench"] => Self::Bench,
            ["boards"] => Self::Boards,
            ["glyphs"] => Self::Glyphs,
            ["reference"] => Self::Reference,
            ["instructors"] => Self::Instructors,
            ["help"] => Self::Help,
            ["panel"] => Self::Panel,
            _ => Self::Unknown,
        }
    }
}

pub fn lesson(id: &str) -> String {
    format!("#/lesson/{id}")
}

pub fn step(lesson: &str, step: &str) -> String {
    format!("#/lesson/{lesson}/{step}")
}
