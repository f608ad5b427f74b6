//! Works out the values that are derived from others: texts with `from` or `edit`, and bus cycles with `from`.

use std::collections::{BTreeMap, BTreeSet};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::edit::{self, Line, line_starts};
use super::{Allowance, Reason, Refusal, Value, entries, items};

/// The keys of a step or of its work that hold a text. The entries of `includes` and `capture.script` do too.
const TEXTS: [&str; 6] = ["setup", "script", "program", "hand", "glyphs", "wires"];
const CYCLE: &str = "cycle";

/// What a value belongs to. The number is the step's index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Files,
    Start(usize),
    Solution(usize),
    Example(usize),
}

/// A value that may be derived, or be the base of another.
struct Slot<'v, 'a> {
    owner: Owner,
    /// Such as `script` or `includes.PINS.INC`; for a file, its name.
    key: String,
    value: &'v mut Value<'a>,
    /// Once the value has been edited, the offset in the file at which each of its lines was written.
    line_offsets: Option<Vec<usize>>,
}

impl<'a> Slot<'_, 'a> {
    fn is_cycle(&self) -> bool {
        self.key == CYCLE && self.owner != Owner::Files
    }

    /// The table that says how to derive the value, until that has been done.
    fn recipe(&self) -> Option<&DeTable<'a>> {
        self.value.get_ref().as_table().filter(|table| !self.is_cycle() || table.contains_key("from"))
    }
}

/// The slot that another is derived from.
struct Base {
    index: usize,
    /// As `from` gives it, or would.
    name: Spanned<String>,
}

#[derive(Default)]
pub struct Slots<'v, 'a> {
    slots: Vec<Slot<'v, 'a>>,
    by_key: BTreeMap<(Owner, String), usize>,
    steps_by_id: BTreeMap<String, usize>,
}

impl<'v, 'a> Slots<'v, 'a> {
    pub fn gather(files: &'v mut DeTable<'a>, steps: &'v mut [Value<'a>]) -> Result<Self, Refusal> {
        let mut slots = Self::default();
        for (key, value) in files.iter_mut() {
            let name: &str = key.get_ref();
            if matches!(name.rsplit('.').next(), Some("start" | "solution")) {
                return Err(Reason::ReservedName(name.into()).at(key));
            }
            slots.add(Owner::Files, name.into(), value);
        }
        for (index, step) in steps.iter_mut().enumerate() {
            for (key, value) in entries(step) {
                match key {
                    "id" => _ = slots.steps_by_id.entry(text_of(value).unwrap_or_default().into()).or_insert(index),
                    "solution" => slots.add_work(Owner::Solution(index), value),
                    "mistake" => {
                        let examples = items(value).iter_mut().flat_map(entries).filter(|(key, _)| *key == "example");
                        examples.for_each(|(_, example)| slots.add_work(Owner::Example(index), example));
                    }
                    _ => slots.add_entry(Owner::Start(index), key, value),
                }
            }
        }
        Ok(slots)
    }

    fn add_work(&mut self, owner: Owner, work: &'v mut Value<'a>) {
        for (key, value) in entries(work) {
            self.add_entry(owner, key, value);
        }
    }

    fn add_entry(&mut self, owner: Owner, key: &str, value: &'v mut Value<'a>) {
        if TEXTS.contains(&key) || key == CYCLE {
            return self.add(owner, key.into(), value);
        }
        for (inner, value) in entries(value) {
            if key == "includes" || (key, inner) == ("capture", "script") {
                self.add(owner, format!("{key}.{inner}"), value);
            }
        }
    }

    fn add(&mut self, owner: Owner, key: String, value: &'v mut Value<'a>) {
        self.by_key.insert((owner, key.clone()), self.slots.len());
        self.slots.push(Slot { owner, key, value, line_offsets: None });
    }

    pub fn first_derived(&self) -> Option<&Value<'a>> {
        self.slots.iter().find(|slot| slot.recipe().is_some()).map(|slot| &*slot.value)
    }

    /// Replaces each recipe with its result, and gives the places of the edited texts' lines.
    pub fn derive_all(mut self, file: &str, allowance: &mut Allowance) -> Result<BTreeMap<usize, Vec<usize>>, Refusal> {
        let mut used = BTreeSet::new();
        for first in 0..self.slots.len() {
            // Walk back to a value that is written out, and then derive each from the one before.
            let (mut chain, mut seen, mut index) = (Vec::new(), BTreeSet::from([first]), first);
            while let Some(base) = self.base_of(index)? {
                if !seen.insert(base.index) {
                    return Err(Reason::Circular(base.name.get_ref().clone()).at(&base.name));
                }
                let derived = std::mem::replace(&mut index, base.index);
                chain.push((derived, base));
            }
            for (derived, base) in chain.into_iter().rev() {
                allowance.spend(self.slots[base.index].value, self.slots[derived].value)?;
                let (value, line_offsets) = self.derive(derived, &base, file)?;
                *self.slots[derived].value = value;
                self.slots[derived].line_offsets = line_offsets;
                used.insert(base.index);
            }
        }
        let mut files = self.slots.iter().enumerate().filter(|(_, slot)| slot.owner == Owner::Files);
        if let Some((_, unused)) = files.find(|(index, _)| !used.contains(index)) {
            return Err(Reason::UnusedFile(unused.key.clone()).at(unused.value));
        }
        Ok(self.slots.into_iter().filter_map(|slot| Some((slot.value.span().start, slot.line_offsets?))).collect())
    }

    /// `None` for a value that is written out.
    fn base_of(&self, index: usize) -> Result<Option<Base>, Refusal> {
        let slot = &self.slots[index];
        let Some(recipe) = slot.recipe() else { return Ok(None) };
        let unknown = recipe.keys().find(|key| !matches!(key.get_ref().as_ref(), "from" | "edit"));
        if let Some(key) = unknown.filter(|_| !slot.is_cycle()) {
            return Err(Reason::UnknownKey(key.get_ref().to_string()).at(key));
        }
        let (name, place) = match (recipe.get("from"), recipe.get("edit"), slot.owner) {
            (Some(from), ..) => (required_text(from, "from")?, from),
            (None, Some(edit), Owner::Solution(_)) => ("start", edit),
            (None, Some(edit), Owner::Example(_)) => ("solution", edit),
            _ => return Err(Reason::NoBase.at(slot.value)),
        };
        let index = self.find(name, slot).map_err(|reason| reason.at(place))?;
        Ok(Some(Base { index, name: Spanned::new(place.span(), name.into()) }))
    }

    /// The slot that `name` means to `asker`: a file, or the same key in a step's start or solution.
    fn find(&self, name: &str, asker: &Slot) -> Result<usize, Reason> {
        let lookup = |owner, key: &str| self.by_key.get(&(owner, key.to_owned())).copied();
        if let Some(file) = lookup(Owner::Files, name).filter(|_| !asker.is_cycle()) {
            return Ok(file);
        }
        let unknown = || Reason::UnknownName(name.into());
        let (step, work) = match (asker.owner, name.split_once('.')) {
            (Owner::Files, _) => return Err(unknown()),
            (_, Some((id, work))) => (*self.steps_by_id.get(id).ok_or_else(unknown)?, work),
            (Owner::Start(step) | Owner::Solution(step) | Owner::Example(step), None) => (step, name),
        };
        let start = lookup(Owner::Start(step), &asker.key);
        let found = match work {
            "start" => start,
            // What a solution leaves out stays as the step began.
            "solution" => lookup(Owner::Solution(step), &asker.key).or(start),
            _ => return Err(unknown()),
        };
        found.ok_or_else(|| Reason::NothingThere { name: name.into(), key: asker.key.clone() })
    }

    /// The value and the line offsets of the slot at `index`, whose base is already written out.
    fn derive(&self, index: usize, base: &Base, file: &str) -> Result<(Value<'a>, Option<Vec<usize>>), Refusal> {
        let (slot, source) = (&self.slots[index], &self.slots[base.index]);
        let mut recipe = slot.recipe().cloned().unwrap_or_default();
        recipe.remove("from");
        if slot.is_cycle() {
            let edges = source.value.get_ref().as_table().cloned();
            let mut edges = edges.ok_or_else(|| Reason::NotATable(CYCLE.into()).at(source.value))?;
            edges.extend(recipe);
            return Ok((Spanned::new(slot.value.span(), DeValue::Table(edges)), None));
        }
        let text = required_text(source.value, &source.key)?;
        let Some(edit) = recipe.get("edit") else { return Ok((source.value.clone(), source.line_offsets.clone())) };
        let changes = edit::lines(required_text(edit, "edit")?, line_starts(file, edit.span()));
        if !changes.iter().any(|line| line.text.starts_with(['+', '-'])) {
            return Err(Reason::NoChange.at(edit));
        }
        let old = match &source.line_offsets {
            Some(offsets) => edit::lines(text, offsets.iter().copied()),
            None => edit::lines(text, line_starts(file, source.value.span())),
        };
        let new: Vec<Line> = edit::apply(&changes, &old, base.name.get_ref())?;
        let text: String = new.iter().flat_map(|line| [line.text, "\n"]).collect();
        let offsets = new.iter().map(|line| line.offset).collect();
        Ok((Spanned::new(edit.span(), DeValue::String(text.into())), Some(offsets)))
    }
}

fn text_of<'v>(value: &'v Value) -> Option<&'v str> {
    value.get_ref().as_str()
}

fn required_text<'v>(value: &'v Value, key: &str) -> Result<&'v str, Refusal> {
    text_of(value).ok_or_else(|| Reason::NotAText(key.into()).at(value))
}
