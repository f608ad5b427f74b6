//! Cuts a lesson's Markdown file into the pieces that the page shows. `build.rs` uses this file too.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::rich::{self, Node};

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Prose {
    pub title: String,
    pub summary: Vec<Node>,
    pub steps: Vec<StepProse>,
}

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct StepProse {
    pub id: String,
    pub line: u32,
    /// As written, for places that take plain text.
    pub title: String,
    pub heading: Vec<Node>,
    pub text: Vec<Node>,
    /// Each `###` section in order: its heading, such as `hint` or `option b`, its line and its text.
    pub sections: Vec<(String, u32, Vec<Node>)>,
}

#[derive(Debug)]
pub enum Flaw {
    HeadingWithoutId,
    Duplicate(String),
}

impl Prose {
    /// The id of the closing section, which is no step.
    pub const RECAP: &str = "recap";

    pub fn parse(markdown: &str) -> Result<Self, (u32, Flaw)> {
        let (mut prose, mut body, mut fenced) = (Self::default(), String::new(), false);
        let mut ids = BTreeSet::new();
        for (number, line) in (1..).zip(markdown.lines()) {
            fenced ^= line.trim_start().starts_with("```");
            let heading =
                line.split_once(char::is_whitespace).filter(|_| !fenced).map(|(marks, rest)| (marks, rest.trim()));
            match heading {
                Some(("#", title)) if prose.steps.is_empty() && prose.title.is_empty() => prose.title = title.into(),
                Some(("##", heading)) => {
                    prose.close(&mut body);
                    let named = heading.strip_suffix('}').and_then(|heading| heading.rsplit_once("{#"));
                    let (title, id) = named.ok_or((number, Flaw::HeadingWithoutId))?;
                    let (title, id) = (title.trim().to_owned(), id.trim().to_owned());
                    if !ids.insert(id.clone()) {
                        return Err((number, Flaw::Duplicate(id)));
                    }
                    prose.steps.push(StepProse {
                        id,
                        line: number,
                        heading: rich::parse(&title),
                        title,
                        ..StepProse::default()
                    });
                }
                Some(("###", name)) if !prose.steps.is_empty() => {
                    prose.close(&mut body);
                    let name = name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
                    prose
                        .steps
                        .last_mut()
                        .into_iter()
                        .for_each(|step| step.sections.push((name.clone(), number, Vec::new())));
                }
                _ => body.extend([line, "\n"]),
            }
        }
        prose.close(&mut body);
        Ok(prose)
    }

    /// Gives `body` to the last heading, and empties it.
    fn close(&mut self, body: &mut String) {
        match self.steps.last_mut() {
            Some(StepProse { sections, text, .. }) => match sections.last_mut() {
                Some((.., text)) => *text = rich::parse(body.trim()),
                None => *text = rich::parse(body),
            },
            None => self.summary = rich::parse(body),
        }
        body.clear();
    }

    pub fn step(&self, id: &str) -> Option<&StepProse> {
        self.steps.iter().find(|step| step.id == id)
    }
}

impl StepProse {
    pub fn all(&self, name: &str) -> impl Iterator<Item = &[Node]> {
        self.sections.iter().filter(move |(heading, ..)| heading == name).map(|(_, _, text)| text.as_slice())
    }

    /// The text of a section; empty when there is none.
    pub fn section(&self, name: &str) -> &[Node] {
        self.all(name).next().unwrap_or_default()
    }
}
