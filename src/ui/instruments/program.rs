//! The program editor, with a tab for each file.

use std::rc::Rc;

use yew::prelude::*;

use super::code_editor::{CodeEditor, margin};
use super::compiler_status::CompilerStatus;
use super::transport::transport;
use super::wiring::OtherPins;
use crate::connector::SourceLine;
use crate::doctor::{Finding, Severity};
use crate::host::script::ScriptError;
use crate::i18n::{Message, msg};
use crate::mcu::{SourceFile, base_name};
use crate::recognise::Content;
use crate::ui::app::{Shared, use_app};
use crate::ui::dropping::Pasted;
use crate::ui::markup::highlighted_assembly;
use crate::ui::widgets::{button, card, keyed, sets};
use crate::ui::workspace::{Change, Workspace, use_workspace};

const WARNINGS_SHOWN: usize = 3;

#[derive(Properties, PartialEq)]
pub struct ProgramProps {
    #[prop_or_default]
    pub read_only: bool,
    /// Marks the lines that the doctor has findings for.
    #[prop_or_default]
    pub marks: bool,
    /// There is a debugger beside it, so lines take breakpoints.
    #[prop_or_default]
    pub debugged: bool,
    /// Files may be removed, and a library's replaced by a copy.
    #[prop_or_default]
    pub free: bool,
}

/// The student's files, then the libraries that the program used when it last assembled.
fn files(workspace: &Workspace) -> Vec<SourceFile> {
    let own = workspace.work.over(&workspace.scenario.start).files();
    let used = workspace.attempt.machine().into_iter().flat_map(|machine| &machine.program.image.files);
    let used =
        used.filter(|file| file.built_in && own.iter().all(|other| !other.name.eq_ignore_ascii_case(&file.name)));
    own.iter().chain(used).cloned().collect()
}

/// A place of the program that is running, by its file's name.
fn named(workspace: &Workspace, place: Option<SourceLine>) -> Option<(String, u32)> {
    let (SourceLine { file, line }, machine) =
        (place?, workspace.attempt.machine().filter(|_| workspace.error.is_none())?);
    Some((machine.program.image.files.get(usize::from(file))?.name.clone(), line))
}

fn next_instruction(workspace: &Workspace) -> Option<(String, u32)> {
    let is_halted = workspace.debugging.engaged && workspace.debugging.pace.is_none();
    named(workspace, workspace.attempt.machine().filter(|_| is_halted)?.place())
}

/// The lines that have something wrong with them.
fn faults(workspace: &Workspace, marks: bool) -> Vec<((String, u32), Severity)> {
    if let Some(error) = &workspace.error {
        let first = error
            .file
            .iter()
            .filter(|_| !error.is_about_the_board() && !error.is_unjudged())
            .map(|file| (file.clone(), error.line));
        let later = error.later.iter().map(|error| (error.file.clone(), error.line));
        return first.chain(later).map(|place| (place, Severity::Error)).collect();
    }
    let found = |finding: &Finding| Some((named(workspace, finding.origin.place())?, finding.severity()));
    let warnings = workspace.attempt.machine().into_iter().flat_map(|machine| &machine.program.image.warnings);
    let warnings = warnings.map(|warning| ((warning.file.clone(), warning.line), Severity::Warning));
    workspace.attempt.findings.iter().filter(|_| marks).filter_map(found).chain(warnings).collect()
}

#[component]
pub fn ProgramEditor(&ProgramProps { read_only, marks, debugged, free }: &ProgramProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let files = use_memo((Shared(workspace.work.clone()), workspace.error.is_some()), |_| files(&workspace));
    // The open file, and the line to bring into view.
    let view = use_state(|| (String::new(), None));
    let next = next_instruction(&workspace);
    let selected =
        named(&workspace, workspace.selection.as_ref().and_then(|selection| selection.transfer.origin.place()));
    let follow = |view: UseStateSetter<_>| {
        move |place: &Option<(String, u32)>| place.iter().for_each(|(file, line)| view.set((file.clone(), Some(*line))))
    };
    use_effect_with(next.clone(), follow(view.setter()));
    use_effect_with(selected.clone(), follow(view.setter()));

    let file = files.iter().find(|file| file.name == view.0).unwrap_or(&files[0]).clone();
    let faults = Rc::new(faults(&workspace, marks));
    let line = Callback::from({
        let (workspace, faults, name) = (workspace.clone(), faults.clone(), file.name.clone());
        move |(number, text): (u32, String)| {
            let here = (name.clone(), number);
            let worst = faults.iter().filter(|(place, _)| *place == here).map(|&(_, severity)| severity).max();
            let (class, margin) = margin(number, worst);
            let states = [
                ("next", next.as_ref() == Some(&here)),
                ("selected", selected.as_ref() == Some(&here)),
                ("breakpoint", workspace.debugging.breakpoints.contains(&here)),
            ];
            let states: Classes = states.into_iter().filter_map(|(class, holds)| holds.then_some(class)).collect();
            html!(
                <div class={classes!("line", class, states)}>
                    { margin }
                    <span class="source">{ highlighted_assembly(&text) }</span>
                </div>
            )
        }
    });
    let machine = workspace.attempt.machine();
    let index = machine.and_then(|machine| machine.program.image.files.iter().position(|one| one.name == file.name));
    let online = workspace
        .on(move |line| Change::SelectLine(SourceLine { file: index.map_or(u8::MAX, |index| index as u8), line }));
    let (edited, marked) = (file.name.clone(), file.name.clone());
    let onedit = workspace.on(move |text| Change::File(edited.clone(), Some(text)));
    let onmark = debugged.then(|| workspace.on(move |line| Change::Breakpoint(marked.clone(), line)));

    let tab = |one: &SourceFile| {
        let is_broken = faults.iter().any(|((name, _), severity)| *name == one.name && *severity == Severity::Error);
        html! {
            <button
                type="button"
                class={classes!(is_broken.then_some("broken"), one.built_in.then_some("built-in"))}
                aria-pressed={(one.name == file.name).to_string()}
                onclick={sets(&view, (one.name.clone(), None))}
            >
                { base_name(&one.name) }
            </button>
        }
    };
    let remark = |class: &'static str, message: Message, file: &str, line: u32| {
        let place = (file.to_owned(), Some(line));
        html!(
            <p class={classes!("callout", class)}>
                { app.say(&message) }
                { " " }
                <button type="button" class="link" onclick={sets(&view, place)}>{ app.t("program.go-there") }</button>
            </p>
        )
    };
    let warnings = machine.map(|machine| machine.program.image.warnings.as_slice()).unwrap_or_default();
    let copy = || Change::File(file.name.clone(), Some(file.text.to_string()));
    let editor = html! {
        <CodeEditor
            key={file.name.clone()}
            text={AttrValue::from(file.text.clone())}
            label={file.name.clone()}
            placeholder={app.t("editor.empty")}
            read_only={read_only || file.built_in}
            invalid={workspace.error.as_ref().is_some_and(|error| !error.is_unjudged())}
            focus={view.1}
            {line}
            {onedit}
            {online}
            {onmark}
        />
    };
    let about_firmware = if workspace.work.has_source() { "firmware.running" } else { "firmware.no-source" };
    let is_board_broken = workspace.error.as_ref().is_some_and(ScriptError::is_about_the_board);
    let body = html! {
        <>
            if files.len() > 1 {
                <div class="tabs" role="group" aria-label={app.t("program.files")}>{ for files.iter().map(tab) }</div>
            }
            { keyed(editor) }
            <div
                class="editor-foot"
                role="status"
            >
                if marks {
                    <OtherPins />
                }
                if let Some(firmware) = &workspace.work.firmware {
                    <p class="muted">{ app.say(&msg!(about_firmware, file = &firmware.name)) }</p>
                }
                if is_board_broken {
                    <p class="callout error">{ app.t("board.see-wiring") }</p>
                } else if workspace.error.as_ref().is_some_and(ScriptError::is_unjudged) {
                    <CompilerStatus />
                } else if let Some(error) = &workspace.error {
                    { remark("error", error.message(), error.file.as_deref().unwrap_or_default(), error.line) }
                    if !error.later.is_empty() {
                        <div class="later-errors">
                            for later in &error.later {
                                { remark("error", later.message(), &later.file, later.line) }
                            }
                        </div>
                    }
                    <Pasted
                        text={AttrValue::from(files[0].text.clone())}
                        expected={&[Content::Source][..]}
                    />
                } else {
                    for warning in warnings.iter().take(WARNINGS_SHOWN) {
                        { remark("warning", warning.message(), &warning.file, warning.line) }
                    }
                }
            </div>
            if file.built_in {
                <p class="row hand-log">
                    <span class="muted">{ app.t("program.built-in") }</span>
                    if free {
                        { button(app.t("program.copy"), workspace.does(copy())) }
                    }
                </p>
            } else if free && file.name != files[0].name {
                <p class="row hand-log">
                    { button(app.t("program.remove"), workspace.does(Change::File(file.name.clone(), None))) }
                </p>
            }
        </>
    };
    let tools = if debugged {
        html!(
            <span class="muted">
                { machine.filter(|_| workspace.error.is_none()).map(|machine| app.say(&machine.program.size())) }
            </span>
        )
    } else {
        transport(&app, &workspace)
    };
    card("script program", app.t(if read_only { "editor.read-only" } else { "program.title" }), tools, body)
}
