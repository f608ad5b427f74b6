//! The column that teaches: text, task, checklist, feedback, hints and solution.

use yew::prelude::*;

use super::in_view::{is_window_short, use_news_in_view};
use super::lazy_instruments::{PROGRAM_INSTRUMENTS, SCRIPT_INSTRUMENTS, ScriptInstruments};
use super::missed::{Company, Missed};
use crate::doctor::{Code, Severity};
use crate::host::script::ScriptError;
use crate::i18n::{Argument, msg};
use crate::lesson::{Assessment, Instrument, Lesson, Prose, Question, Step, StepProse, Work};
use crate::panel::Vo;
use crate::ui::app::{App, Shared, use_app};
use crate::ui::icons::{self, icon};
use crate::ui::markup::{inline, listing, rich};
use crate::ui::opening::Frame;
use crate::ui::widgets::{button, drawn_glyphs, sets};
use crate::ui::workspace::{Change, WorkspaceHandle, use_workspace};
use crate::ui::{browser, route};
use crate::words::goal::{drawing, goal};

#[derive(Properties, PartialEq)]
pub struct StepBarProps {
    pub lesson: Shared<Lesson>,
    pub index: usize,
    /// The current step is passed, which the store may not know yet.
    #[prop_or_default]
    pub passed: bool,
}

#[component]
pub fn StepBar(StepBarProps { lesson, index, passed }: &StepBarProps) -> Html {
    let app = use_app();
    let (prose, count) = (lesson.prose(app.lang), lesson.steps.len());
    let link = |(place, (step, done)): (usize, (&Step, bool))| {
        let done = done || *passed && place == *index;
        let title = prose.step(&step.id).map_or("", |text| &text.title);
        let label = app.plain(&msg!(
            if done { "guide.step-done" } else { "guide.step-open" },
            number = place + 1,
            title = title
        ));
        html! {
            <a
                href={route::step(&lesson.id, &step.id)}
                class={done.then_some("done")}
                aria-label={label.clone()}
                title={label}
                aria-current={(place == *index).then_some("step")}
            />
        }
    };
    html! {
        <>
            <p class="eyebrow">
                <span>
                    if let Some(label) = lesson.label(app.lang) {
                        { app.say(&msg!("guide.lesson", label = label, title = &prose.title)) }
                    } else {
                        { &prose.title }
                    }
                </span>
                if *index < count && !app.is_single_step() {
                    <span>{ app.say(&msg!("guide.step", number = index + 1, count = count)) }</span>
                }
            </p>
            if !app.is_single_step() {
                <nav class="steps" aria-label={app.t("guide.steps")}>
                    { for lesson.steps.iter().zip(app.store.steps_done(lesson)).enumerate().map(link) }
                </nav>
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct GuideProps {
    pub lesson: Shared<Lesson>,
    pub index: usize,
    /// How many hints have been shown, and whether the solution has.
    pub help: UseStateHandle<(u8, bool)>,
}

/// What the parts of the column are made from.
struct GuideColumn<'a> {
    app: &'a App,
    workspace: &'a WorkspaceHandle,
    lesson: &'a Shared<Lesson>,
    index: usize,
    step: &'a Step,
    text: &'a StepProse,
    assessment: Assessment<'a>,
}

impl GuideColumn<'_> {
    fn passed(&self) -> bool {
        self.workspace.error.is_none() && self.assessment.passed()
    }

    /// The step's question, with the code that shows it, if it is one for the probe.
    fn probe(&self) -> Option<(&Question, &ScriptInstruments)> {
        self.step.probe_question().zip(SCRIPT_INSTRUMENTS.get())
    }

    fn task(&self) -> Html {
        let Self { app, workspace, step, text, assessment, .. } = self;
        let option = |id: &String| {
            let chosen = workspace.work.answer.as_ref() == Some(id);
            let (class, path) = match assessment.answered {
                Some(true) if chosen => ("right", icons::TICK),
                _ if chosen => ("wrong", icons::CROSS),
                _ => ("", icons::CIRCLE),
            };
            html! {
                <button
                    type="button"
                    class={classes!("option", class)}
                    data-option={id.clone()}
                    aria-pressed={chosen.to_string()}
                    onclick={workspace.does(Change::Answer(id.clone()))}
                >
                    { icon(path) }
                    <span>{ inline(text.section(&format!("option {id}"))) }</span>
                </button>
            }
        };
        let goals = assessment.goals.iter().map(|&(condition, met)| (condition, met && workspace.error.is_none()));
        html! {
            <div class="task">
                <div class="demand">{ rich(text.section("task")) }</div>
                { for step.question.iter().flat_map(|question| &question.options).map(option) }
                { self.probe().map(|(question, group)| (group.naming)(app, workspace, question)) }
                // The goals could give the answer away, so they wait for it.
                if !assessment.goals.is_empty() && assessment.answered != Some(false) {
                    <ul class="checklist">
                        for (condition, met) in goals {
                            <li class={met.then_some("met")}>
                                { icon(if met { icons::TICK } else { icons::CIRCLE }) }
                                <span>
                                    <span class="unseen">{ app.t(if met { "guide.met" } else { "guide.unmet" }) }</span>
                                    { app.say(&goal(condition, workspace.module().spec.rom)) }
                                    { drawing(condition).map(drawn_glyphs) }
                                </span>
                            </li>
                        }
                    </ul>
                }
            </div>
        }
    }

    /// One thing at a time: success, a wrong answer, a known mistake, or the doctor's first finding.
    fn feedback(&self) -> Html {
        let Self { app, workspace, lesson, step, text, assessment, .. } = self;
        let callout = |class: &'static str, path, heading, section: &str| {
            html!(
                <div class={classes!("callout", "verdict", class)}>
                    <b>{ icon(path) }{ app.t(heading) }</b>
                    { rich(text.section(section)) }
                </div>
            )
        };
        // A misread number is no part of any step's puzzle, so it is told even where the doctor is silent.
        let is_misread = workspace.attempt.findings.first().is_some_and(|first| first.code() == Code::MissingPrefix);
        let finding = workspace.attempt.findings.first().filter(|finding| {
            is_misread || step.doctor_speaks(&workspace.attempt, &workspace.work) && finding.severity() > Severity::Note
        });
        let finding = finding
            .and_then(|finding| Some((SCRIPT_INSTRUMENTS.get()?.finding)(finding.clone(), lesson.id.clone().into())));
        match (&workspace.work.answer, assessment.answered, assessment.mistake) {
            // A program's editor says this for itself.
            _ if workspace.error.as_ref().is_some_and(ScriptError::is_unjudged) => {
                let has_editor =
                    step.instruments.iter().any(|one| matches!(one, Instrument::Program | Instrument::ProgramListing));
                PROGRAM_INSTRUMENTS
                    .get()
                    .filter(|_| !has_editor)
                    .map(|group| (group.compiler_status)())
                    .unwrap_or_default()
            }
            _ if workspace.error.is_some() => {
                let key =
                    if step.scenario.start.program.is_some() { "guide.program-error" } else { "guide.script-error" };
                html!(
                    <p class="callout note">{ app.t(key) }</p>
                )
            }
            _ if self.passed() => {
                html!(
                    <>
                        { callout("good", icons::TICK, "guide.done", "done") }
                        { finding.filter(|_| step.question.is_some()) }
                    </>
                )
            }
            (Some(answer), Some(false), _) => match self.probe() {
                Some((question, group)) => (group.reply)(app, workspace, question),
                None => callout("error", icons::CROSS, "guide.not-quite", &format!("wrong {answer}")),
            },
            (.., Some(id)) => html! {
                <>
                    { finding.filter(|_| is_misread) }
                    { callout("warning", icons::WARNING, "guide.not-yet", &format!("mistake {id}")) }
                    { self.missed(Company::KnownMistake) }
                </>
            },
            _ => {
                let missed = self.missed(if finding.is_some() { Company::Finding } else { Company::Alone });
                html!(
                    <>{ finding }{ missed }</>
                )
            }
        }
    }

    /// Nothing until the student has tried something, or while a question is open.
    fn missed(&self, company: Company) -> Option<Html> {
        let has_tried =
            Work { answer: None, measured: String::new(), ..Work::clone(&self.workspace.work) } != Work::default();
        let has_tried = has_tried && !self.step.awaits_a_pulse(&self.workspace.attempt);
        let (lesson, index) = (self.lesson.clone(), self.index);
        (has_tried && self.assessment.answered != Some(false)).then(|| {
            html!(
                <Missed {lesson} {index} {company} />
            )
        })
    }

    /// Says that a pass stands, if the goals have changed since and the work no longer meets them.
    fn earlier_pass(&self) -> Option<Html> {
        let Self { app, lesson, step, .. } = self;
        let record = (!self.passed() && !step.revision().is_first()).then(|| app.store.record(&lesson.id, &step.id))?;
        (record.passed.is_some() && record.revision < step.revision()).then(|| {
            html!(
                <p class="callout good earlier-pass">{ app.t("guide.earlier-pass") }</p>
            )
        })
    }

    /// What a phone's bar says while there is no feedback. It repeats the task, so the style sheet draws it.
    fn standing(&self) -> Html {
        let Self { app, workspace, assessment, .. } = self;
        let unmet = assessment.goals.iter().find(|(_, met)| !met).filter(|_| assessment.answered != Some(false));
        let to_do = match unmet {
            Some((condition, _)) => app.plain(&goal(condition, workspace.module().spec.rom)),
            None if assessment.answered == Some(false) => app.t("guide.to-answer").into(),
            None => String::new(),
        };
        let verdict = app.t(if to_do.is_empty() { "guide.not-yet" } else { "guide.to-do" });
        html!(
            <p class="standing" aria-hidden="true" data-verdict={verdict} data-goal={to_do} />
        )
    }

    fn solution(&self) -> Html {
        let Self { app, workspace, step, text, .. } = self;
        let Work { script, program, includes, hand, vo, answer, wires, .. } = &step.solution;
        let solved = step.solution.over(&step.scenario.start);
        let source = |text: &str| PROGRAM_INSTRUMENTS.get().map(|group| (group.listing)(&solved, text));
        let in_volts = |millivolts| Argument::Figure(Vo::Millivolts(millivolts).to_string());
        html! {
            <div class="callout note solution">
                <b>{ app.t("guide.solution") }</b>
                if let Some((_, group)) = self.probe() {
                    { (group.readings)(app, workspace, &step.solution) }
                } else if let Some(answer) = answer {
                    { rich(text.section(&format!("option {answer}"))) }
                }
                if let Some(millivolts) = vo {
                    <p>{ app.say(&msg!("guide.set-contrast", vo = in_volts((*millivolts).into()))) }</p>
                }
                if let Some(wires) = wires {
                    <p>
                        <code>{ wires }</code>
                    </p>
                }
                { script.as_deref().map(listing) }
                { program.as_deref().and_then(source) }
                for (name, text) in includes {
                    <code>{ name }</code>
                    { source(text) }
                }
                if !hand.is_empty() {
                    <p>{ app.t("guide.by-hand") }</p>
                    { listing(hand) }
                }
                { button(app.t("guide.apply"), workspace.does(Change::Replace(step.solution.clone()))) }
            </div>
        }
    }
}

#[component]
pub fn Guide(GuideProps { lesson, index, help }: &GuideProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let (heading, feedback) = (use_node_ref(), use_node_ref());
    let (step, blank) = (&lesson.steps[*index], StepProse::default());
    let text = lesson.prose(app.lang).step(&step.id).unwrap_or(&blank);
    let column = GuideColumn {
        app: &app,
        workspace: &workspace,
        lesson,
        index: *index,
        step,
        text,
        assessment: step.assess(&workspace.attempt, &workspace.work),
    };
    let (hints, solution_seen) = **help;
    let hint_count = text.all("hint").count() as u8;
    let solution_open = use_state(|| false);

    use_effect_with((heading.clone(), app.frame == Frame::Preview), |(heading, preview)| {
        browser::focus_quietly(heading.cast().filter(|_| !preview))
    });
    let mistake = column.assessment.mistake.map(String::from);
    let verdict = (column.passed(), mistake, workspace.work.answer.clone());
    use_news_in_view(&feedback, (verdict.clone(), workspace.work.clone()), (hints, *solution_open));
    // The student's choice to fold the message away, or to open it, lasts until the verdict changes.
    let folding = use_state(|| None);
    let chosen = folding.as_ref().filter(|(of, _)| *of == verdict).map(|&(_, is_folded)| is_folded);
    // What is wrong before the student has begun must not cover the task.
    let is_folded = chosen.unwrap_or_else(|| *workspace.work == Work::default() || is_window_short());
    let fold = |is_folded| sets(&folding, Some((verdict.clone(), is_folded)));
    // Hints go once the step is solved, unless the student then asks for another.
    let hints_at_pass = *use_memo(column.passed(), |&passed| passed.then_some(hints));
    let hints_shown = if hints_at_pass == Some(hints) { 0 } else { hints };

    let more_help = if hints < hint_count {
        button(
            app.plain(&msg!("guide.hint", number = hints + 1, count = hint_count)),
            sets(help, (hints + 1, solution_seen)),
        )
    } else {
        let (open, help) = (solution_open.clone(), help.clone());
        let onclick = Callback::from(move |_| {
            open.set(!*open);
            help.set((hints, true));
        });
        html!(
            <button type="button" aria-expanded={solution_open.to_string()} {onclick}>
                { app.t("guide.solution") }
            </button>
        )
    };
    let can_undo = workspace.history.can_undo()
        && (*workspace.work == Work::default() || *solution_open && *workspace.work == step.solution);
    let (again_icon, again_label, again_about, again) = if can_undo {
        (icons::UNDO, app.t("guide.undo"), app.t("guide.undo"), Change::Undo)
    } else {
        (icons::AGAIN, app.t("guide.start-over"), app.t("guide.start-over-about"), Change::Replace(Work::default()))
    };
    let next = route::step(&lesson.id, lesson.steps.get(index + 1).map_or(Prose::RECAP, |next| &next.id));
    html! {
        <div class="guide">
            <div class="guide-text prose" tabindex="0" role="region" aria-label={app.t("guide.title")}>
                <StepBar lesson={lesson.clone()} index={*index} passed={column.passed()} />
                <h1 ref={heading} tabindex="-1">{ inline(&text.heading) }</h1>
                { rich(&text.text) }
                { column.earlier_pass() }
                { column.task() }
                <div
                    class={classes!("feedback", is_folded.then_some("folded"))}
                    ref={feedback}
                    aria-live="polite"
                    tabindex="0"
                    onclick={is_folded.then(|| fold(false))}
                >
                    { column.feedback() }
                </div>
                <div class="aids" aria-live="polite">
                    for hint in text.all("hint").take(hints_shown.into()) {
                        <div class="callout hint">{ rich(hint) }</div>
                    }
                    if *solution_open {
                        { column.solution() }
                    }
                </div>
            </div>
            <div class="guide-foot">
                { column.standing() }
                { more_help }
                <button type="button" class="again" title={again_about} onclick={workspace.does(again)}>
                    { icon(again_icon) }
                    <span>{ again_label }</span>
                </button>
                <button
                    type="button"
                    class="fold"
                    aria-label={app.t("guide.whole-message")}
                    aria-expanded={(!is_folded).to_string()}
                    onclick={fold(!is_folded)}
                >
                    { icon(if is_folded { icons::UNFOLD } else { icons::FOLD }) }
                </button>
                if !app.is_single_step() {
                    <a class={classes!("button", "next", column.passed().then_some("primary"))} href={next}>
                        { app.t("guide.next") }
                        { icon(icons::RIGHT) }
                    </a>
                }
            </div>
        </div>
    }
}
