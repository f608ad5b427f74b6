//! Proves that a lesson can be done: each start fails, each solution passes, each known mistake
//! draws its own message, and the prose is whole in every language.

use std::cell::Cell;

use super::{Attempt, Instrument, Lesson, Problem, Prose, Scenario, Source, Step, StepProse, Work, probe, rich};
use crate::chip::{Pin, Register};
use crate::host::script::{Script, ScriptError, Statement};
use crate::i18n::{Lang, Message, msg};

/// Why some of a lesson's steps cannot be run, if that is for want of a compiler. [`check`] passes over those.
pub fn unchecked(lesson: &Lesson) -> Option<Message> {
    let errors = lesson
        .steps
        .iter()
        .filter(|step| step.needs_compiler())
        .filter_map(|step| step.scenario.program(&Work::default()).err());
    errors.into_iter().find(ScriptError::is_unjudged).map(|error| msg!("check.unchecked", cause = error.cause))
}

pub fn check(lesson: &Lesson) -> Vec<Problem> {
    let behaviour = lesson.steps.iter().flat_map(check_step);
    behaviour.chain(lesson.languages().flat_map(|lang| check_prose(lesson, lang))).collect()
}

fn check_step(step: &Step) -> Vec<Problem> {
    let (mut problems, is_unjudged) = (Vec::new(), Cell::new(false));
    let mut complain = |line, cause: Message| {
        problems.push(Problem::in_toml(line, msg!("check.in-step", id = &step.id, cause = cause)))
    };
    if let Some(cause) = probe::flaw(step) {
        complain(step.line, cause);
    }
    // Gives whether the work passes, the mistake that it draws, and the first goal that it misses.
    let attempt = |work: &Work| {
        if let Some(cause) = out_of_reach(step, work) {
            return Err(cause);
        }
        let attempt = Attempt::new(&step.scenario, work)
            .inspect_err(|error| is_unjudged.set(is_unjudged.get() || error.is_unjudged()));
        let attempt = attempt.map_err(|error| error.message())?;
        let assessment = step.assess(&attempt, work);
        Ok((assessment.passed(), assessment.mistake, assessment.goals.iter().position(|&(_, met)| !met)))
    };
    match attempt(&Work::default()) {
        Err(cause) => complain(step.line, msg!("check.start-broken", cause = cause)),
        Ok((true, ..)) => complain(step.line, msg!("check.start-passes")),
        Ok((_, Some(id), _)) => complain(step.line, msg!("check.start-is-mistake", id = id)),
        Ok(_) => {}
    }
    match attempt(&step.solution) {
        Err(cause) => complain(step.line, msg!("check.solution-broken", cause = cause)),
        Ok((_, _, Some(missed))) => complain(step.line, msg!("check.solution-fails", goal = missed + 1)),
        Ok(_) => {}
    }
    for mistake in &step.mistakes {
        let (line, id) = (mistake.line, &mistake.id);
        match attempt(&Work {
            answer: mistake.example.answer.clone().or(step.solution.answer.clone()),
            measured: format!("{} {}", step.solution.measured, mistake.example.measured).trim().into(),
            ..mistake.example.clone()
        }) {
            Err(cause) => complain(line, msg!("check.example-broken", id = id, cause = cause)),
            Ok((true, ..)) => complain(line, msg!("check.example-passes", id = id)),
            Ok((_, None, _)) => complain(line, msg!("check.example-silent", id = id)),
            Ok((_, Some(other), _)) if other != id => {
                complain(line, msg!("check.example-other", id = id, other = other))
            }
            Ok(_) => {}
        }
    }
    if is_unjudged.get() { Vec::new() } else { problems }
}

/// Why a student could not do this work with the step's instruments.
fn out_of_reach(step: &Step, work: &Work) -> Option<Message> {
    let has = |instrument| step.instruments.contains(&instrument);
    let fields = [
        ("script", work.script.is_some(), Instrument::Script),
        ("program", work.program.is_some() || !work.includes.is_empty(), Instrument::Program),
        ("channels", !work.channels.is_empty(), Instrument::Channels),
        ("wires", work.wires.is_some(), Instrument::Hookup),
        ("measured", !work.measured.is_empty(), Instrument::Probe),
        ("vo", work.vo.is_some(), Instrument::Contrast),
        ("cycle", work.cycle.is_some(), Instrument::Edges),
        ("glyphs", work.glyphs.is_some(), Instrument::Glyphs),
    ];
    if let Some((field, ..)) = fields.into_iter().find(|&(_, used, instrument)| used && !has(instrument)) {
        return Some(msg!("check.no-instrument", what = field));
    }
    if work.board.is_some() {
        return Some(msg!("check.no-instrument", what = "board"));
    }
    let (hand, _) = Script::parse(&work.hand, step.scenario.setup.module, &[]).ok()?;
    let by_hand = |statement: &Statement| match statement {
        Statement::Store(..) | Statement::Wait(_) => has(Instrument::Console),
        Statement::Power(_) => has(Instrument::Power),
        Statement::Pins(changes) => {
            {
                // The R/W switch turns the data bus round with it.
                let turns = changes.iter().any(|&(pin, _)| pin == Pin::Rw);
                let movable =
                    |&(pin, level): &(Pin, Option<bool>)| step.switches.contains(&pin) || turns && level.is_none();
                has(Instrument::Switches) && changes.iter().all(movable)
            }
        }
        Statement::Write(Register::Instruction, _) => has(Instrument::Builder) || has(Instrument::Controls),
        Statement::Write(Register::Data, _) => has(Instrument::Keyboard) || has(Instrument::Rom),
        _ => false,
    };
    let &(line, _) = hand.statements.iter().find(|(_, statement)| !by_hand(statement))?;
    Some(msg!("check.no-instrument", what = work.hand.lines().nth(line as usize - 1).unwrap_or_default()))
}

fn check_prose(lesson: &Lesson, lang: Lang) -> Vec<Problem> {
    let prose = lesson.prose(lang);
    let mut problems: Vec<(u32, Message)> = Vec::new();
    if prose.title.is_empty() || prose.summary.is_empty() {
        problems.push((1, msg!("check.no-title")));
    }
    for id in lesson.steps.iter().map(|step| step.id.as_str()).chain([Prose::RECAP]) {
        if prose.step(id).is_none_or(|text| text.title.is_empty() || text.text.is_empty()) {
            problems.push((prose.step(id).map_or(1, |text| text.line), msg!("check.no-step-text", id = id)));
        }
    }
    for text @ StepProse { id, .. } in &prose.steps {
        match lesson.steps.iter().find(|step| step.id == *id) {
            Some(step) => problems.extend(check_sections(step, text, lesson.texts[0].1.step(id))),
            None if id == Prose::RECAP => {}
            None => problems.push((text.line, msg!("check.unknown-step", id = id))),
        }
        let pieces = text.sections.iter().map(|(_, line, text)| (*line, text)).chain([(text.line, &text.text)]);
        for (line, nodes) in pieces {
            let broken = rich::figures(nodes)
                .into_iter()
                .filter_map(|script| Attempt::new(&Scenario::figure(script), &Work::default()).err());
            problems.extend(broken.map(|error| (line, msg!("check.figure-broken", cause = error.message()))));
        }
    }
    problems.into_iter().map(|(line, cause)| Problem { file: Source::prose_name(lang), line, cause }).collect()
}

fn check_sections(step: &Step, text: &StepProse, first_language: Option<&StepProse>) -> Vec<(u32, Message)> {
    let mut wanted: Vec<String> = ["task", "hint", "done"].map(String::from).into();
    wanted.extend(step.mistakes.iter().map(|mistake| format!("mistake {}", mistake.id)));
    if let Some(question) = &step.question {
        wanted.extend(question.options.iter().map(|id| format!("option {id}")));
        wanted.extend(question.options.iter().filter(|&id| *id != question.answer).map(|id| format!("wrong {id}")));
    }
    let missing = wanted.iter().filter(|name| text.section(name).is_empty());
    let mut problems: Vec<_> =
        missing.map(|name| (text.line, msg!("check.no-section", id = &step.id, name = name))).collect();
    for (index, (name, line, _)) in text.sections.iter().enumerate() {
        if !wanted.contains(name) {
            problems.push((*line, msg!("check.unknown-section", name = name)));
        } else if name != "hint" && text.sections[..index].iter().any(|(earlier, ..)| earlier == name) {
            problems.push((*line, msg!("check.duplicate", id = name)));
        }
    }
    if first_language.is_some_and(|first| first.all("hint").count() != text.all("hint").count()) {
        problems.push((text.line, msg!("check.hint-count", id = &step.id)));
    }
    problems
}
