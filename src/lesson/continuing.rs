//! A step that starts from the student's own script of the step before.

use super::progress::Record;
use super::store::Store;
use super::{Attempt, Lesson, Scenario, Step, Work};
use crate::host::script::appended;

/// Whose script a step that continues the one before starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beginning {
    /// The lesson's own, because the student has no script that passed.
    Model,
    /// The lesson's own, because the student's does not run here, or leaves nothing to do.
    ModelInstead,
    Own,
}

fn script_alone(script: &str) -> Work {
    Work { script: Some(script.into()), ..Work::default() }
}

impl Step {
    /// The script with which the student passed. A SCORM platform keeps only the latest work, so it is run again.
    pub fn passed_script(&self, record: Record) -> Option<String> {
        record.passed.filter(|work| self.is_passed_under(record.revision, work) == Ok(true))?.script
    }

    /// `work` as it is kept with a pass. It must run with no other step's record at hand.
    pub fn standalone(&self, work: &Work) -> Work {
        let inherited = self.scenario.start.script.as_ref().filter(|_| self.beginning == Some(Beginning::Own));
        Work { script: work.script.as_ref().or(inherited).cloned(), ..work.clone() }
    }

    fn starting_from(&self, own: String) -> Self {
        let answered = Work { answer: self.solution.answer.clone(), ..script_alone(&own) };
        let leaves_work = |attempt: Attempt| !self.assess(&attempt, &answered).passed();
        if !Attempt::new(&self.scenario, &answered).is_ok_and(leaves_work) {
            return Self { beginning: Some(Beginning::ModelInstead), ..self.clone() };
        }
        let solution = self.solution_after(&own).unwrap_or_else(|| self.solution.over(&self.scenario.start));
        let start = Work { script: Some(own), ..self.scenario.start.clone() };
        let scenario = Scenario { start, ..Scenario::clone(&self.scenario) }.into();
        Self { beginning: Some(Beginning::Own), scenario, solution, ..self.clone() }
    }

    /// The student's script with the lines that the model's solution adds at its end, if that completes the step.
    fn solution_after(&self, own: &str) -> Option<Work> {
        let added = self.solution.script.as_ref()?.strip_prefix(self.scenario.start.script.as_deref()?)?;
        let solution = Work { script: Some(appended(own, added.trim_end())), ..self.solution.clone() };
        (self.is_passed_by(&solution) == Ok(true)).then_some(solution)
    }
}

impl Lesson {
    /// This lesson, with the step at `index` starting from the student's own script, if it is to and there is one.
    pub fn continued(&self, index: usize, store: &Store) -> Option<Self> {
        let step = self.steps.get(index).filter(|step| step.beginning.is_some())?;
        let before = &self.steps[index.checked_sub(1)?];
        let own = before.passed_script(store.record(&self.id, &before.id))?;
        let mut steps = self.steps.clone();
        steps[index] = step.starting_from(own);
        Some(Self { outline: self.outline.clone(), source: None, steps })
    }

    /// Whether the steps build one script, which the student can take away at the end.
    pub fn is_project(&self) -> bool {
        self.steps.last().is_some_and(|step| step.beginning.is_some())
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::lesson::course;
    use crate::lesson::progress::Revision;
    use crate::lesson::store::Memory;

    fn project() -> Lesson {
        Lesson::load(&course::source("final-project").unwrap()).unwrap()
    }

    /// Where the step at `index` starts once `script` is on record as having passed the one before.
    fn continued(lesson: &Lesson, index: usize, script: Option<String>, revision: Revision) -> Option<Step> {
        let (store, before) = (Store::new(Memory::default()), &lesson.steps[index - 1]);
        let passed = Some(Work { script, ..before.solution.clone() });
        store.save_record(&lesson.id, &before.id, Record { passed, revision, ..Record::default() });
        Some(lesson.continued(index, &store)?.steps[index].clone())
    }

    #[test]
    fn a_students_own_waits_and_glyph_last_to_the_end_and_each_pass_runs_alone() {
        let lesson = project();
        let own_way = |script: String| {
            let script = script.replace("wait 50ms", "wait 0.2s # mine").replace("500ms", "600ms");
            script.replace("0x04 0x04 0x03 0x00", "0x04 0x04 0x04 0x03")
        };
        let mut script = own_way(lesson.steps[0].solution.script.clone().unwrap());
        for index in 1..lesson.steps.len() {
            let step = continued(&lesson, index, Some(script.clone()), lesson.steps[index - 1].revision()).unwrap();
            assert_eq!((step.beginning, step.scenario.start.script.as_ref()), (Some(Beginning::Own), Some(&script)));
            assert_eq!(step.standalone(&Work::default()).script, Some(script));
            assert_eq!(lesson.steps[index].is_passed_by(&step.solution), Ok(true), "{}", step.id);
            script = own_way(step.solution.script.unwrap());
        }
        assert!(script.contains("# mine") && script.contains("0x04 0x04 0x04 0x03"), "{script}");
    }

    #[test]
    fn work_from_before_the_goals_were_tightened_is_built_on() {
        let lesson = project();
        let slow = lesson.steps[2].solution.script.as_ref().map(|script| script.replace("500ms", "5s"));
        let step = continued(&lesson, 3, slow, Revision::default()).unwrap();
        assert!(step.solution.script.as_ref().unwrap().contains("wait 5s"));
        assert_eq!(step.is_passed_by(&step.solution), Ok(true));
    }

    #[test]
    fn the_model_stands_in_for_a_script_that_is_missing_or_did_not_pass_or_leaves_nothing_to_do() {
        let (lesson, first) = (project(), Revision::default());
        assert!(continued(&lesson, 1, None, first).is_none());
        assert!(continued(&lesson, 1, Some("cmd 1".into()), first).is_none());
        let ahead = continued(&lesson, 1, lesson.steps[1].solution.script.clone(), first).unwrap();
        assert_eq!(ahead.beginning, Some(Beginning::ModelInstead));
        assert_eq!(ahead.scenario.start, lesson.steps[1].scenario.start);
    }

    #[test]
    fn the_first_step_cannot_continue() {
        let mut source = course::source("final-project").unwrap();
        source.files[0] = source.files[0].replacen("id = \"start\"\n", "id = \"start\"\ncontinues = true\n", 1);
        assert_eq!(Lesson::load(&source).unwrap_err().cause.key, "check.nothing-to-continue");
    }
}
