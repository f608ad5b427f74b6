//! Builds a lesson from its files, and names the file and line of whatever is wrong with them.

use std::rc::Rc;

use toml::Spanned;

use super::file::{CaptureFile, LessonFile, Start, StepFile};
use super::prose::Flaw;
use super::settings::Settings;
use super::{
    Beginning, Condition, Instrument, Lesson, Mistake, Outline, Prose, Question, QuestionKind, Scenario, Step, Work,
};
use crate::bench::{Plan, Role, sampled};
use crate::chip::{BusWidth, Pin};
use crate::doctor::Code;
use crate::host::capture::Recording;
use crate::host::script::Script;
use crate::i18n::{Lang, Message, msg};
use crate::mcu::Family;
use crate::panel::{Module, Setting};
use crate::text::{SizeLimit, line_at};
use crate::time::{Hertz, Nanos};

const LONGEST_RUN: Nanos = Nanos::seconds(30);
const MAX_CONDITIONS: usize = 100;
const MAX_REVISIONS: usize = 9;

/// The text of a lesson's files. A language that the lesson lacks is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    pub id: String,
    /// In the order of [`Source::NAMES`].
    pub files: [String; 3],
}

impl Source {
    pub const LIMIT: SizeLimit = SizeLimit(256 << 10);
    pub const NAMES: [&str; 3] = ["lesson.toml", "en.md", "es.md"];

    pub fn prose_name(lang: Lang) -> &'static str {
        Self::NAMES[1 + lang as usize]
    }

    /// `lesson.toml`, with Unix line ends.
    pub(super) fn settings_text(&self) -> String {
        self.files[0].replace("\r\n", "\n")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub file: &'static str,
    pub line: u32,
    pub cause: Message,
}

impl Problem {
    pub(super) fn in_toml(line: u32, cause: Message) -> Self {
        Self { file: Source::NAMES[0], line, cause }
    }

    pub fn message(&self) -> Message {
        msg!("check.problem", file = self.file, line = self.line, cause = self.cause.clone())
    }
}

type Loaded<T> = Result<T, Problem>;

/// Ids go into routes and storage keys, and must not look like a step's number.
pub fn is_id(id: &str) -> bool {
    id.len() <= 40
        && id.starts_with(|c: char| c.is_ascii_lowercase())
        && id.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'))
}

impl Lesson {
    /// Reads the files. [`super::check`] then tells whether the lesson is whole and can be done.
    pub fn load(source: &Source) -> Loaded<Self> {
        for (file, text) in Source::NAMES.into_iter().zip(&source.files) {
            Source::LIMIT.check(text.len()).map_err(|cause| Problem { file, line: 1, cause })?;
        }
        if !is_id(&source.id) {
            return Err(Problem::in_toml(1, msg!("check.bad-id", id = &source.id)));
        }
        let text = source.settings_text();
        let settings = Settings::read(&text)?;
        let (reader, file) = (Reader { text: &text }, &settings.file);
        // A set-up may be pieced together from several places, and only `settings` knows where each line was written.
        for setup in file.step.iter().flat_map(|step| &step.setup) {
            Script::parse(setup.get_ref(), Module::default(), &[])
                .map_err(|error| Problem::in_toml(settings.line_of(setup, error.line), error.cause))?;
        }
        for board in file.step.iter().flat_map(|step| &step.board) {
            board.get_ref().resolve(None).map_err(|cause| reader.at(board, cause))?;
        }
        let lesson = Self::assemble(&source.id, reader.text, file, || {
            texts(source, &reader.each(&file.languages, Lang::parse, msg!("expected.one-of", choices = "en`, `es"))?)
        })?;
        Ok(Self { source: Some(source.clone()), ..lesson })
    }

    /// `text` is what the spans in `file` point into.
    pub(super) fn assemble(
        id: &str,
        text: &str,
        file: &LessonFile,
        texts: impl FnOnce() -> Loaded<Vec<(Lang, Prose)>>,
    ) -> Loaded<Self> {
        let reader = Reader { text };
        let mut steps: Vec<Step> = Vec::new();
        for step in &file.step {
            reader.new_id(&step.id, steps.iter().map(|step| step.id.as_str()).chain([Prose::RECAP]))?;
            let has_editor = |instruments: &[Instrument]| instruments.contains(&Instrument::Script);
            let follows_a_script = steps.last().is_some_and(|before| has_editor(&before.instruments));
            if step.continues && !(follows_a_script && has_editor(&step.instruments)) {
                return Err(reader.at(&step.id, msg!("check.nothing-to-continue")));
            }
            steps.push(reader.step(step)?);
        }
        let outline = Outline {
            id: id.into(),
            order: file.order,
            minutes: file.minutes,
            explains: reader.each(&file.explains, Code::parse, msg!("expected.finding", example = "off-screen"))?,
            step_ids: steps.iter().map(|step| step.id.clone()).collect(),
            texts: texts()?,
        };
        Ok(Self { outline: Rc::new(outline), source: None, steps })
    }
}

fn texts(source: &Source, required: &[Lang]) -> Loaded<Vec<(Lang, Prose)>> {
    let mut texts = Vec::new();
    let none_written = source.files[1..].iter().all(|text| text.trim().is_empty());
    for (lang, markdown) in Lang::ALL.into_iter().zip(&source.files[1..]) {
        let problem = |(line, cause)| Problem { file: Source::prose_name(lang), line, cause };
        if !markdown.trim().is_empty() {
            let prose = Prose::parse(markdown).map_err(|(line, flaw)| match flaw {
                Flaw::HeadingWithoutId => problem((line, msg!("check.heading-without-id"))),
                Flaw::Duplicate(id) => problem((line, msg!("check.duplicate", id = id))),
            })?;
            texts.push((lang, prose));
        } else if none_written || required.contains(&lang) {
            return Err(problem((1, msg!("check.no-prose"))));
        }
    }
    Ok(texts)
}

struct Reader<'a> {
    text: &'a str,
}

impl Reader<'_> {
    fn line<T>(&self, value: &Spanned<T>) -> u32 {
        line_at(self.text, value.span().start)
    }

    fn at<T>(&self, value: &Spanned<T>, cause: Message) -> Problem {
        Problem::in_toml(self.line(value), cause)
    }

    fn each<T>(&self, words: &[Spanned<String>], read: impl Fn(&str) -> Option<T>, what: Message) -> Loaded<Vec<T>> {
        let problem = |word: &Spanned<String>| {
            self.at(word, msg!("script.expected", what = what.clone(), found = word.get_ref()))
        };
        words.iter().map(|word| read(word.get_ref()).ok_or_else(|| problem(word))).collect()
    }

    fn new_id<'a>(&self, id: &Spanned<String>, mut taken: impl Iterator<Item = &'a str>) -> Loaded<()> {
        match id.get_ref() {
            name if !is_id(name) => Err(self.at(id, msg!("check.bad-id", id = name))),
            name if taken.any(|other| other == name) => Err(self.at(id, msg!("check.duplicate", id = name))),
            _ => Ok(()),
        }
    }

    fn step(&self, file: &StepFile) -> Loaded<Step> {
        let setup = self.setup(file)?;
        let module = setup.module;
        let mut conditions: Vec<Condition> = Vec::new();
        let mut add = |texts: &[Spanned<String>]| -> Loaded<Vec<usize>> {
            let first = conditions.len();
            for text in texts {
                if conditions.len() == MAX_CONDITIONS {
                    return Err(self.at(text, msg!("check.condition-count", limit = MAX_CONDITIONS)));
                }
                conditions.push(self.condition(text, file, &module)?);
            }
            Ok((first..conditions.len()).collect())
        };
        let goals = add(&file.goals)?;
        let mut mistakes: Vec<Mistake> = Vec::new();
        for mistake in &file.mistake {
            self.new_id(&mistake.id, mistakes.iter().map(|mistake| mistake.id.as_str()))?;
            let (id, line) = (mistake.id.get_ref().clone(), self.line(&mistake.id));
            mistakes.push(Mistake { id, line, when: add(&mistake.when)?, example: mistake.example.clone() });
        }
        if let Some((text, _)) = file.goals.iter().zip(&conditions).find(|(_, goal)| matches!(goal, Condition::Not(_)))
        {
            return Err(self.at(text, msg!("check.negative-goal")));
        }
        let question = self.question(file)?;
        let allowable = |name: &str| {
            (Setting::NAMES.contains(&name) || ["supply", "power"].contains(&name)).then(|| name.to_owned())
        };
        let duration = |text: &str| Nanos::parse(text).filter(|&time| time <= LONGEST_RUN);
        let scenario = Scenario {
            setup,
            start: Work {
                script: file.script.as_ref().map(|script| script.get_ref().clone()),
                cycle: file.cycle.or(file.instruments.contains(&Instrument::Edges).then(Default::default)),
                glyphs: file.glyphs.or(file.instruments.contains(&Instrument::Glyphs).then(Default::default)),
                program: file.program.clone(),
                main_file: file
                    .program
                    .as_ref()
                    .and_then(|text| Some((Family::compiling("", text)?.compiled.as_ref()?.main_file)(text).into())),
                wires: file.wires.clone().or(file.instruments.contains(&Instrument::Hookup).then(String::new)),
                includes: file.includes.clone(),
                board: file.board.as_ref().map(|board| board.get_ref().clone()),
                capture: file.capture.as_ref().map(|capture| self.capture(capture)).transpose()?,
                channels: file.capture.as_ref().map(|capture| capture.channels.clone()).unwrap_or_default(),
                ..Work::default()
            },
            duration: self.each(file.duration.as_slice(), duration, msg!("expected.lesson-duration"))?.pop(),
            allowed: Some(self.each(
                &file.allow,
                allowable,
                msg!("expected.one-of", choices = Setting::NAMES.join("`, `") + "`, `supply`, `power"),
            )?),
            waits_for_answer: question.as_ref().is_some_and(|question| question.kind == QuestionKind::Predict),
            conditions: conditions.into(),
        };
        Ok(Step {
            id: file.id.get_ref().clone(),
            line: self.line(&file.id),
            instruments: file.instruments.clone(),
            switches: self.switches(file)?,
            solution: Work {
                answer: question.as_ref().map(|question| question.answer.clone()),
                ..file.solution.clone()
            },
            scenario: Rc::new(scenario),
            beginning: file.continues.then_some(Beginning::Model),
            question,
            goals,
            former_goals: self.former_goals(file, &module)?,
            mistakes,
        })
    }

    fn condition(&self, text: &Spanned<String>, file: &StepFile, module: &Module) -> Loaded<Condition> {
        let condition = Condition::parse(text.get_ref(), module.spec.rom, module.geometry)
            .map_err(|error| self.at(text, error.cause))?;
        if let Condition::Given(inputs, _) = condition.unnegated() {
            let is_compiled = file.program.as_ref().is_some_and(|text| Family::compiling("", text).is_some());
            if is_compiled && !inputs.swaps.is_empty() {
                return Err(self.at(text, msg!("check.swap-in-sketch")));
            }
            if file.board.is_none() && (inputs.levels.is_some() || inputs.typed.is_some()) {
                return Err(self.at(text, msg!("check.given-without-board")));
            }
        }
        Ok(condition)
    }

    fn former_goals(&self, file: &StepFile, module: &Module) -> Loaded<Vec<Rc<[Condition]>>> {
        if file.former_goals.len() >= MAX_REVISIONS || file.former_goals.iter().any(|all| all.len() > MAX_CONDITIONS) {
            let cause = msg!("check.former-goals-count", revisions = MAX_REVISIONS - 1, limit = MAX_CONDITIONS);
            return Err(self.at(&file.id, cause));
        }
        let read = |goals: &Vec<Spanned<String>>| goals.iter().map(|text| self.condition(text, file, module)).collect();
        file.former_goals.iter().map(read).collect()
    }

    fn setup(&self, file: &StepFile) -> Loaded<Plan> {
        let (script, module) = match &file.setup {
            Some(text) => {
                Script::parse(text.get_ref(), Module::default(), &[]).map_err(|error| self.at(text, error.cause))?
            }
            None => Default::default(),
        };
        let mut plan = match file.start {
            Some(Start::EightBit) => Plan::started(module, BusWidth::Eight),
            Some(Start::FourBit) => Plan::started(module, BusWidth::Four),
            None => Plan::on(module),
        };
        plan.segments.push((Role::Setup, Rc::new(script)));
        Ok(plan)
    }

    fn switches(&self, file: &StepFile) -> Loaded<Vec<Pin>> {
        let chosen = self.each(&file.switches, Pin::parse_group, msg!("expected.pin"))?.concat();
        Ok(if chosen.is_empty() { Pin::all().collect() } else { chosen })
    }

    fn capture(&self, file: &CaptureFile) -> Result<Rc<Recording>, Problem> {
        let run = Script::parse(file.script.get_ref(), Module::default(), &[])
            .and_then(|(script, module)| Plan::of_script(script, module).run(()));
        let run = run.map_err(|error| self.at(&file.script, error.message()))?;
        let period =
            |text: &str| Some(Hertz::parse(text).filter(|&rate| rate >= Hertz::kilo(1))?.periods(1).max(Nanos(1)));
        let period = self.each(std::slice::from_ref(&file.rate), period, msg!("expected.sample-rate"))?[0];
        let from = self.each(file.from.as_slice(), Nanos::parse, msg!("expected.time"))?.pop().unwrap_or_default();
        Ok(Rc::new(sampled(run.bench.trace(), from..run.bench.now(), period, !file.unnamed)))
    }

    fn question(&self, file: &StepFile) -> Loaded<Option<Question>> {
        let Some(question) = &file.question else { return Ok(None) };
        let (options, answer) = (&question.options, question.answer.get_ref());
        let distinct = options.iter().enumerate().all(|(index, id)| is_id(id) && !options[..index].contains(id));
        let (is_probe, formerly) = (question.kind == QuestionKind::Probe, question.formerly.clone());
        if is_probe && !options.is_empty() || formerly.as_ref().is_some_and(|id| !is_probe || !is_id(id)) {
            return Err(self.at(&question.answer, msg!("check.probe-options")));
        }
        if !is_probe && (!(2..=8).contains(&options.len()) || !distinct || !options.contains(answer)) {
            return Err(self.at(&question.answer, msg!("check.bad-question")));
        }
        Ok(Some(Question { kind: question.kind, options: options.clone(), answer: answer.clone(), formerly }))
    }
}
