//! The groups that `course.toml` puts the lessons in, and a student's path through them.

use super::{BUILT_IN, Entry};
use crate::i18n::Lang;
use crate::lesson::Outline;
use crate::lesson::store::Store;

/// The record that holds the id of the student's track, or [`NO_TRACK`].
pub const TRACK_RECORD: &str = "track";
pub const NO_TRACK: &str = "none";

pub struct Group {
    pub id: &'static str,
    /// In each language, as are the next two.
    pub title: [&'static str; 2],
    /// What stands before a lesson's number.
    label: [&'static str; 2],
    pub about: [&'static str; 2],
    /// For a board's track, the last lesson of the core that it needs.
    pub branches_after: Option<&'static str>,
    /// These come first, have no number, and are on no path.
    optional: &'static [&'static str],
    lessons: &'static [&'static str],
}

/// The core is the first.
pub static GROUPS: &[Group] = include!(concat!(env!("OUT_DIR"), "/groups.rs"));

impl Group {
    /// `None` for an instructor's own lesson.
    pub fn of(lesson: &str) -> Option<&'static Self> {
        GROUPS.iter().find(|group| group.ids().any(|id| id == lesson))
    }

    fn ids(&self) -> impl Iterator<Item = &'static str> {
        self.optional.iter().chain(self.lessons).copied()
    }
}

impl Outline {
    pub fn is_optional(&self) -> bool {
        Group::of(&self.id).is_some_and(|group| group.optional.contains(&self.id.as_str()))
    }

    /// Its number in its group, or the one that an instructor gave it.
    pub fn number(&self) -> Option<u32> {
        match Group::of(&self.id) {
            Some(group) => group.lessons.iter().position(|&id| id == self.id).map(|place| place as u32 + 1),
            None => (self.order > 0).then_some(self.order),
        }
    }

    /// Its number with the word for its group, such as "Topic 3".
    pub fn label(&self, lang: Lang) -> Option<String> {
        let group = Group::of(&self.id).unwrap_or(&GROUPS[0]);
        Some(format!("{} {}", group.label[lang as usize], self.number()?))
    }
}

/// The lessons on offer, as one student goes through them.
pub struct Path<'a> {
    course: &'a [Entry],
    store: &'a Store,
    /// Whether the student chooses a track. When an instructor has picked the lessons, all are on the path.
    pub has_choice: bool,
    pub track: Option<&'static Group>,
}

impl<'a> Path<'a> {
    pub fn new(course: &'a [Entry], store: &'a Store, may_choose: bool) -> Self {
        let has_choice = may_choose && BUILT_IN.iter().all(|one| course.iter().any(|entry| entry.id == one.id));
        let chosen = store.load::<String>(TRACK_RECORD).filter(|_| has_choice);
        let track = GROUPS.iter().find(|group| group.branches_after.is_some() && Some(group.id) == chosen.as_deref());
        Self { course, store, has_choice, track }
    }

    fn is_track(&self, group: &Group) -> bool {
        self.track.is_some_and(|track| track.id == group.id)
    }

    /// The core, the student's track, and then the others. `None`, the last, stands for an instructor's own lessons.
    pub fn groups(&self) -> impl Iterator<Item = Option<&'static Group>> {
        let others = GROUPS[1..].iter().filter(|group| !self.is_track(group));
        GROUPS[..1].iter().chain(self.track).chain(others).map(Some).chain([None])
    }

    /// Those of a group that are on offer.
    pub fn lessons_in(&self, group: Option<&Group>) -> Vec<&'a Entry> {
        match group {
            Some(group) => group.ids().filter_map(|id| self.course.iter().find(|entry| entry.id == id)).collect(),
            None => self.course.iter().filter(|entry| Group::of(&entry.id).is_none()).collect(),
        }
    }

    /// Leaves out the tracks of other boards.
    fn lessons(&self) -> Vec<&'a Entry> {
        let is_followed = |group: &Group| !self.has_choice || group.branches_after.is_none() || self.is_track(group);
        self.groups().filter(|group| group.is_none_or(is_followed)).flat_map(|group| self.lessons_in(group)).collect()
    }

    pub fn first(&self) -> Option<&'a Entry> {
        self.lessons().into_iter().find(|entry| !(self.has_choice && entry.is_optional()))
    }

    pub fn is_done(&self, lesson: &Outline) -> bool {
        !self.store.steps_done(lesson).contains(&false)
    }

    /// The next in the lesson's group. After the last, it is the first further on that the student has not done; from a
    /// track, that is sought from where the track branched off.
    pub fn after(&self, lesson: &str) -> Option<&'a Entry> {
        let following = |lessons: Vec<&'a Entry>, id: &str| -> Vec<&'a Entry> {
            lessons.into_iter().skip_while(|entry| entry.id != id).skip(1).collect()
        };
        let group = Group::of(lesson);
        if let Some(next) = following(self.lessons_in(group), lesson).first() {
            return Some(next);
        }
        let from = group.and_then(|group| group.branches_after).filter(|_| self.has_choice).unwrap_or(lesson);
        let is_elsewhere = |entry: &Entry| Group::of(&entry.id).map(|its| its.id) != group.map(|its| its.id);
        following(self.lessons(), from).into_iter().find(|entry| is_elsewhere(entry) && !self.is_done(entry))
    }

    /// The first lesson of the student's track, if `lesson` is where it branches off.
    pub fn branch_at(&self, lesson: &str) -> Option<&'a Entry> {
        let track = self.track.filter(|track| track.branches_after == Some(lesson))?;
        self.lessons_in(Some(track)).first().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lesson::course::entries;
    use crate::lesson::progress::Record;
    use crate::lesson::store::{Backend, Memory};

    fn with_track(track: &str) -> Store {
        let store = Store::new(Memory::default());
        store.save(TRACK_RECORD, &track.to_owned());
        store
    }

    /// The lessons that "Next lesson" leads through, each done in its turn.
    fn walk(path: &Path, from: &str) -> Vec<String> {
        let finish = |entry: &&Entry| {
            for step in &entry.step_ids {
                path.store.save_record(&entry.id, step, Record { passed: Some(<_>::default()), ..<_>::default() });
            }
        };
        let first = path.course.iter().find(|entry| entry.id == from).inspect(finish);
        let lessons = std::iter::successors(first, |entry| path.after(&entry.id).inspect(finish));
        lessons.take(100).map(|entry| entry.id.clone()).collect()
    }

    fn lessons_of(groups: &[&str]) -> Vec<&'static str> {
        groups.iter().flat_map(|&id| GROUPS.iter().find(|group| group.id == id).unwrap().lessons).copied().collect()
    }

    #[test]
    fn every_built_in_lesson_is_in_one_group_and_every_track_branches_off_the_core() {
        let mut grouped: Vec<_> = GROUPS.iter().flat_map(Group::ids).collect();
        let mut built_in: Vec<_> = BUILT_IN.iter().map(|lesson| lesson.id).collect();
        grouped.sort_unstable();
        built_in.sort_unstable();
        assert_eq!(grouped, built_in);
        assert!(GROUPS.iter().filter_map(|group| group.branches_after).all(|id| GROUPS[0].lessons.contains(&id)));
        assert_eq!(GROUPS[0].lessons.last(), Some(&"final-project"));
    }

    #[test]
    fn the_path_takes_in_only_the_students_own_track() {
        let course: Vec<_> = entries().collect();
        for (track, groups) in [
            (NO_TRACK, &["core", "further", "lab"][..]),
            ("one-from-a-later-release", &["core", "further", "lab"]),
            ("lab", &["core", "further", "lab"]),
            ("hc11", &["core", "hc11", "further", "lab"]),
        ] {
            let store = with_track(track);
            let path = Path::new(&course, &store, true);
            assert_eq!(walk(&path, &path.first().unwrap().id), lessons_of(groups), "{track}");
            assert_eq!(path.after("bits").unwrap().id, "first-light");
        }
    }

    #[test]
    fn a_track_taken_early_leads_back_to_the_core_and_is_not_gone_through_twice() {
        let (course, store) = (entries().collect::<Vec<_>>(), with_track("arduino"));
        let path = Path::new(&course, &store, true);
        assert!(path.branch_at("text").is_none());
        let walked = walk(&path, &path.branch_at("start-up").unwrap().id);
        assert_eq!(walked, [&lessons_of(&["arduino"]), &lessons_of(&["core", "further", "lab"])[3..]].concat());
    }

    #[test]
    fn every_lesson_that_an_instructor_picked_is_on_the_path() {
        let picked = ["bits", "text", "pic-driver", "hc11-pc"];
        let course: Vec<_> = entries().filter(|entry| picked.contains(&entry.id.as_str())).collect();
        let store = with_track("hc11");
        let path = Path::new(&course, &store, true);
        assert!(!path.has_choice);
        assert_eq!(walk(&path, &path.first().unwrap().id), picked);
    }

    #[test]
    fn a_track_saved_in_format_1_is_still_followed() {
        let saved: std::collections::BTreeMap<String, String> =
            serde_json::from_str(include_str!("../../../tests/frozen/track-1.json")).unwrap();
        let memory = Memory::default();
        saved.iter().for_each(|(key, value)| memory.set(key, value).unwrap());
        let (course, store) = (entries().collect::<Vec<_>>(), Store::new(memory));
        assert_eq!(Path::new(&course, &store, true).after("final-project").unwrap().id, "pic-hola");
    }
}
