//! The script editor, with each line's meaning beside it.

use yew::prelude::*;

use super::code_editor::{CodeEditor, margin};
use super::export::ExportButton;
use super::manual::ManualButton;
use super::transport::transport;
use crate::connector::SourceLine;
use crate::doctor::{Finding, Severity};
use crate::host::script::{Doubt, Script, Statement, appended, doubtful_decimals};
use crate::i18n::{Message, msg};
use crate::recognise::Content;
use crate::ui::app::{App, use_app};
use crate::ui::dropping::Pasted;
use crate::ui::markup::highlighted;
use crate::ui::widgets::{button, card};
use crate::ui::workspace::{Change, Workspace, use_workspace};
use crate::words::transfer;

#[derive(Properties, PartialEq)]
pub struct EditorProps {
    #[prop_or_default]
    pub read_only: bool,
    /// Marks the lines that the doctor has findings for.
    #[prop_or_default]
    pub marks: bool,
}

/// Each line is read by itself, so the notes stay right while another line is broken.
fn gloss(workspace: &Workspace, number: u32, line: &str) -> Option<Message> {
    let (script, module) = Script::parse(line, *workspace.module(), &[]).ok()?;
    let (_, statement) = script.statements.first()?;
    let reads = matches!(statement, Statement::Read(..) | Statement::Sample) && workspace.error.is_none();
    let readings = workspace.attempt.run.host.readings.iter().take(if reads { usize::MAX } else { 0 });
    let returned: Vec<u8> =
        readings.filter(|reading| reading.line == Some(number)).take(40).map(|reading| reading.byte).collect();
    transfer::gloss(statement, line, &returned, module.spec.rom)
}

fn line(app: &App, workspace: &Workspace, marks: bool, doubt: Option<&Doubt>, number: u32, text: &str) -> Html {
    let error = workspace.error.as_ref().filter(|error| error.line == number);
    let findings = workspace
        .attempt
        .findings
        .iter()
        .filter(|finding| marks && workspace.error.is_none() && finding.origin.line() == Some(number));
    let worst = findings.map(Finding::severity).chain(doubt.map(|_| Severity::Warning)).max();
    let (class, margin) = margin(number, error.map(|_| Severity::Error).or(worst));
    let selected =
        workspace.selection.as_ref().is_some_and(|selection| selection.transfer.origin.line() == Some(number));
    let is_held_back = workspace.scenario.holds_back(&workspace.work);
    let gloss = match doubt {
        Some(doubt) => Some(msg!("editor.read-as-decimal", meant = doubt.meant.join(" "))),
        None if is_held_back => None,
        None => gloss(workspace, number, text),
    };
    html! {
        <div class={classes!("line", class, selected.then_some("selected"))}>
            { margin }
            <span class="source">
                { highlighted(text) }
                if let Some(error) = error {
                    <span class="caret" style={format!("left:{}ch", error.column - 1)} />
                }
            </span>
            <span class={classes!("gloss", doubt.map(|_| "doubt"))}>{ gloss.map(|gloss| app.plain(&gloss)) }</span>
        </div>
    }
}

#[component]
pub fn Editor(EditorProps { read_only, marks }: &EditorProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let text = workspace.script();
    let selected = workspace.selection.as_ref().and_then(|selection| selection.transfer.origin.line());
    let doubts = if workspace.error.is_none() { doubtful_decimals(text) } else { Vec::new() };
    let selected_doubt = doubts.iter().find(|doubt| Some(doubt.line) == selected).map(Doubt::account);
    let draw = Callback::from({
        let (app, workspace, marks) = (app.clone(), workspace.clone(), *marks);
        move |(number, text): (u32, String)| {
            line(&app, &workspace, marks, doubts.iter().find(|doubt| doubt.line == number), number, &text)
        }
    });
    let selected_text = selected.and_then(|number| Some((number, text.split('\n').nth(number as usize - 1)?)));
    let long_gloss = selected_text
        .and_then(|(number, text)| gloss(&workspace, number, text))
        .filter(|gloss| app.plain(gloss).chars().count() > 18);
    let body = html! {
        <>
            <CodeEditor
                text={text.to_owned()}
                label={app.t("editor.title")}
                placeholder={app.t("editor.empty")}
                read_only={*read_only}
                invalid={workspace.error.is_some()}
                focus={selected}
                line={draw}
                onedit={workspace.on(Change::Script)}
                online={workspace.on(|line| Change::SelectLine(SourceLine { file: 0, line }))}
            />
            <div class="editor-foot" role="status">
                if let Some(error) = &workspace.error {
                    <p class="callout error">{ app.say(&error.message()) }</p>
                    <Pasted text={text.to_owned()} expected={&[Content::Script][..]} refuses=true />
                } else if let Some(gloss) = selected_doubt.or(long_gloss) {
                    <p class="muted">{ app.say(&gloss) }</p>
                }
            </div>
            if !read_only {
                <HandLog />
            }
        </>
    };
    let tools = html! {
        <>
            <ManualButton />
            if !read_only {
                <ExportButton />
            }
            { transport(&app, &workspace) }
        </>
    };
    card("script", app.t(if *read_only { "editor.read-only" } else { "editor.title" }), tools, body)
}

/// What has been done by hand since the script last changed.
#[component]
fn HandLog() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let count = workspace.work.hand.lines().count();
    let keep = workspace.on({
        let workspace = workspace.clone();
        move |_| {
            // Edges and power need the pause that a hand gave them; whole transfers are paced.
            let paced = |line: &str| {
                format!(
                    "{}{line}\n",
                    if ["cmd", "data", "store", "wait"].iter().any(|word| line.starts_with(word)) {
                        ""
                    } else {
                        "wait 50ms\n"
                    }
                )
            };
            Change::Script(appended(
                workspace.script(),
                workspace.work.hand.lines().map(paced).collect::<String>().trim_end(),
            ))
        }
    });
    html! {
        if count > 0 {
            <p class="row hand-log">
                <span class="muted">{ app.say(&msg!("editor.hand-log", n = count)) }</span>
                { button(app.t("builder.append"), keep) }
            </p>
        }
    }
}
