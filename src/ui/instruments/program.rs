//! The program editor, with a tab for each file.

use std::collections::BTreeMap;
use std::rc::Rc;

use yew::prelude::*;

use super::compiler_status::CompilerStatus;
use super::file_tabs::FileTabs;
use super::source_editor::{Focus, Mark, SourceEditor};
use super::transport::transport;
use super::wiring::OtherPins;
use crate::connector::SourceLine;
use crate::doctor::{Finding, Severity};
use crate::host::script::ScriptError;
use crate::i18n::{Lang, Message, msg};
use crate::lesson::TypingPlace;
use crate::mcu::SourceFile;
use crate::recognise::Content;
use crate::ui::app::{Shared, use_app};
use crate::ui::dropping::Pasted;
use crate::ui::markup::is_in_c;
use crate::ui::widgets::{button, card};
use crate::ui::workspace::{Change, Workspace, WorkspaceHandle, use_workspace};

const WARNINGS_SHOWN: usize = 3;
const LINES_AFTER_TYPING_PLACE: u32 = 2;
/// What the editor knows the main file by, because its name follows the language that is typed in it.
const MAIN_ID: &str = "";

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
    /// Files may be added and removed, and a library's replaced by a copy.
    #[prop_or_default]
    pub free: bool,
}

/// The student's files, then the libraries that the program used when it last assembled.
fn files(workspace: &Workspace, lang: Lang) -> Vec<SourceFile> {
    let own = workspace.work.over(&workspace.scenario.start).files();
    let used = workspace.attempt.machine().into_iter().flat_map(|machine| &machine.program.image.files);
    let used =
        used.filter(|file| file.built_in && own.iter().all(|other| !other.name.eq_ignore_ascii_case(&file.name)));
    own.iter().chain(used).map(|file| file.commented_in(lang)).collect()
}

/// A place of the program that is running, by its file's name.
fn named(workspace: &Workspace, place: Option<SourceLine>) -> Option<(String, u32)> {
    workspace.attempt.machine().filter(|_| workspace.error.is_none())?.name_of(place?)
}

fn next_instruction(workspace: &Workspace) -> Option<(String, u32)> {
    named(workspace, workspace.attempt.machine().filter(|_| workspace.debugging.is_halted())?.place())
}

/// The present name of the file that the editor knows by `id`.
fn name_of(workspace: &Workspace, id: String) -> String {
    if id == MAIN_ID { workspace.work.over(&workspace.scenario.start).main_name().into() } else { id }
}

/// A handler for something that the editor says about a file.
fn on_file<T: 'static>(
    workspace: &WorkspaceHandle,
    change: fn(&Workspace, String, T) -> Change,
) -> Callback<(String, T)> {
    let latest = workspace.clone();
    workspace.on(move |(id, value)| change(&latest, name_of(&latest, id), value))
}

fn select_line(workspace: &Workspace, name: String, line: u32) -> Change {
    let files = workspace.attempt.machine().map(|machine| machine.program.image.files.as_slice()).unwrap_or_default();
    let index = files.iter().position(|file| file.name == name);
    Change::SelectLine(SourceLine { file: index.map_or(u8::MAX, |index| index as u8), line })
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
    let files = use_memo((Shared(workspace.work.clone()), workspace.error.is_some(), app.lang), |_| {
        files(&workspace, app.lang)
    });
    let typing_place = use_context::<Option<TypingPlace>>().flatten();
    // The open file, and the line to bring into view.
    let view = use_state(|| match typing_place {
        Some(TypingPlace { include, line }) => {
            let focus = Focus { line: line + LINES_AFTER_TYPING_PLACE, takes_caret: false };
            (include.unwrap_or_default(), Some(Shared(Rc::new(focus))))
        }
        None => (String::new(), None),
    });
    let show = |takes_caret: bool| {
        let view = view.setter();
        Callback::from(move |(file, line)| view.set((file, Some(Shared(Rc::new(Focus { line, takes_caret }))))))
    };
    let (reveal, go_to) = (show(false), show(true));
    let next = next_instruction(&workspace);
    let selected =
        named(&workspace, workspace.selection.as_ref().and_then(|selection| selection.transfer.origin.place()));
    let follow =
        |reveal: Callback<_>| move |place: &Option<_>| place.iter().cloned().for_each(|place| reveal.emit(place));
    use_effect_with(next.clone(), follow(reveal.clone()));
    use_effect_with(selected.clone(), follow(reveal));
    use_effect_with(workspace.debugging.wanted.clone(), {
        let go_to = go_to.clone();
        move |wanted| wanted.iter().for_each(|place| go_to.emit((*place.0).clone()))
    });

    let file = files.iter().find(|file| file.name == view.0).unwrap_or(&files[0]).clone();
    let is_c = *use_memo(files[0].clone(), |main| is_in_c(&main.name, &main.text));
    let faults = faults(&workspace, marks);
    let mut worst = BTreeMap::new();
    for &((_, line), severity) in faults.iter().filter(|((name, _), _)| *name == file.name) {
        worst.insert(line, worst.get(&line).map_or(severity, |&other| severity.max(other)));
    }
    let states = (next.iter().map(|place| (place, Mark::Next)))
        .chain(selected.iter().map(|place| (place, Mark::Selected)))
        .chain(workspace.debugging.breakpoints.iter().map(|place| (place, Mark::Breakpoint)))
        .filter_map(|((name, line), mark)| (*name == file.name).then_some((*line, mark)));
    let line_marks: Vec<_> = worst.into_iter().map(|(line, worst)| (line, Mark::Fault(worst))).chain(states).collect();
    let broken = faults.iter().filter(|(_, severity)| *severity == Severity::Error);
    let broken: Vec<String> = broken.map(|((name, _), _)| name.clone()).collect();
    let machine = workspace.attempt.machine();
    let onopen = Callback::from({
        let view = view.setter();
        move |name| view.set((name, None))
    });
    let onadd = Callback::from({
        let (add, go_to) = (workspace.on(|name| Change::File(name, Some(String::new()))), go_to.clone());
        move |name: String| {
            add.emit(name.clone());
            go_to.emit((name, 1));
        }
    });
    let latest_text = Callback::from({
        let workspace = workspace.clone();
        move |id: String| {
            let texts = [&*workspace.work, &workspace.scenario.start].map(|work| {
                if id == MAIN_ID { work.program.as_deref() } else { work.includes.get(&id).map(|text| &**text) }
            });
            texts[0].or(texts[1]).map(Rc::from)
        }
    });
    let remark = |class: &'static str, message: Message, file: &str, line: u32| {
        let place = (file.to_owned(), line);
        let onclick = go_to.reform(move |_| place.clone());
        html!(
            <p class={classes!("callout", class)}>
                { app.say(&message) }
                { " " }
                <button type="button" class="link" {onclick}>{ app.t("program.go-there") }</button>
            </p>
        )
    };
    let warnings = machine.map(|machine| machine.program.image.warnings.as_slice()).unwrap_or_default();
    let copy = || Change::File(file.name.clone(), Some(file.text.to_string()));
    let editor = html! {
        <SourceEditor
            id={if file.name == files[0].name { MAIN_ID.into() } else { file.name.clone() }}
            file={file.clone()}
            {latest_text}
            {is_c}
            read_only={read_only || file.built_in}
            invalid={workspace.error.as_ref().is_some_and(|error| !error.is_unjudged())}
            marks={line_marks}
            focus={view.1.clone()}
            onedit={on_file(&workspace, |_, name, text| Change::File(name, Some(text)))}
            online={on_file(&workspace, select_line)}
            onmark={debugged.then(|| on_file(&workspace, |_, name, line| Change::Breakpoint(name, line)))}
        />
    };
    let about_firmware = if workspace.work.has_source() { "firmware.running" } else { "firmware.no-source" };
    let is_board_broken = workspace.error.as_ref().is_some_and(ScriptError::is_about_the_board);
    let body = html! {
        <>
            <FileTabs
                files={(*files).clone()}
                open={file.name.clone()}
                {broken}
                {is_c}
                {onopen}
                onadd={free.then_some(onadd)}
            />
            { editor }
            <div class="editor-foot" role="status">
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
