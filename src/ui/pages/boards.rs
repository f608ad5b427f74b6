//! The free bench for programs: a processor of the student's choice, wired to the module.

use std::rc::Rc;

use yew::prelude::*;

use super::board_files::{Opener, use_opening};
use super::free_controls::{ModuleChoice, TIMING_TAB, start_over, use_tab};
use crate::i18n::msg;
use crate::lesson::{Scenario, Work};
use crate::mcu::{BoardChoice, FAMILIES, Family, Part};
use crate::ui::app::{App, use_app};
use crate::ui::browser;
use crate::ui::instruments as ui;
use crate::ui::sharing::{use_keeper, use_keeping, use_keeping_history};
use crate::ui::widgets::{Select, button, drop_handlers, file_button, sets, tabs, toggle, use_title, value_of};
use crate::ui::workspace::{Change, Workspace, use_new_workspace, use_workspace};

const TABS: [&str; 3] = ["board.memory", "timing.title", "bench.margins"];

fn example(family: &Family) -> Option<&'static str> {
    family.tools().ok().map(|tools| tools.examples().program)
}

/// An example that has not been touched gives way to that of the new board's processor.
fn on_board(work: &Work, name: &str) -> Work {
    let board = BoardChoice::named(name);
    let is_example = work.program.is_none() || FAMILIES.iter().any(|family| example(family) == work.program.as_deref());
    // The page starts with the first family's example.
    let new_example = board.family().filter(|&family| family != FAMILIES[0]).and_then(example).map(String::from);
    let mut work = Work { board: Some(board), ..work.clone() };
    if is_example {
        work.main_file = None;
        work.set_file(Work::MAIN_FILE.into(), new_example);
    }
    work
}

#[component]
pub fn BoardsPage() -> Html {
    let app = use_app();
    use_title(app.t("shell.boards"));
    let (keeper, opening) = use_keeper::<Work>("boards");
    let start = Work { program: example(FAMILIES[0]).map(String::from), ..Work::default() };
    let workspace = use_new_workspace(|| {
        Workspace::guarded(Rc::new(Scenario { start, ..Scenario::default() }), opening).with_history(keeper.history())
    });
    use_keeping(&keeper, (*workspace.work).clone(), workspace.on(Change::Follow));
    use_keeping_history(&keeper, &workspace.history);
    let (sharing, changing, tab) = (use_state(|| false), use_state(|| false), use_tab(&workspace, 0));
    let Opener { onfiles, ondrop, notices } = use_opening(&workspace);
    let (ondragover, _) = drop_handlers(&onfiles);
    let save = Callback::from({
        let work = workspace.work.over(&workspace.scenario.start);
        move |_| work.files().iter().for_each(|file| browser::download(&file.name, "text/plain", file.text.as_bytes()))
    });
    let program =
        workspace.attempt.machine().filter(|_| workspace.error.is_none()).map(|machine| machine.program.clone());
    let disabled = program.is_none();
    let ending = workspace.attempt.machine().map_or("hex", |machine| machine.program.image_ending());
    let work = workspace.work.clone();
    let download = Callback::from(move |_| {
        if let Some(program) = &program {
            browser::download(
                &work.main_name_as(program.image_ending()),
                "text/plain",
                program.image_text().as_bytes(),
            );
        }
    });
    let lower = match *tab {
        0 => html!(
            <div class="boards-memory">
                <ui::Memory ddram=true flags=true />
                <ui::Cgram />
            </div>
        ),
        TIMING_TAB => html!(
            <>
                <ui::Timing />
                <ui::SelectedTransfer />
            </>
        ),
        _ => html!(
            <ui::Margins />
        ),
    };
    workspace.provide(html! {
        <main class="bench boards" {ondragover} {ondrop}>
            <h1 class="unseen">{ app.t("shell.boards") }</h1>
            <div class="bench-bar">
                <div class="row">
                    <BoardSelect />
                    { toggle(app.t("board.change"), *changing, sets(&changing, !*changing)) }
                    if workspace.attempt.family().is_some_and(|family| family.server.is_some()) {
                        <a href="#/bench?tab=console">{ app.t("board.from-pc") }</a>
                    }
                </div>
                <div class="row">
                    { start_over(&app, &workspace, on_board(&Work::default(), &workspace.board().name)) }
                    { file_button(app.t("bench.open"), true, &onfiles) }
                    { button(app.t("bench.save"), save) }
                    <button type="button" {disabled} onclick={download}>
                        { app.say(&msg!("board.download", ending = ending)) }
                    </button>
                    { toggle(app.t("link.share"), *sharing, sets(&sharing, !*sharing)) }
                </div>
            </div>
            if *changing {
                <div class="bench-bar card">
                    <BoardFields />
                    <ModuleChoice />
                </div>
            }
            if *sharing {
                { keeper.link(&workspace.work.over(&workspace.scenario.start)) }
            }
            { keeper.notice() }
            { notices }
            <div class="bench-top">
                <div class="stack">
                    <ui::ModuleView power=false contrast=true />
                    <ui::Terminal />
                    <ui::Wiring editable=true />
                </div>
                <div class="stack side">
                    <ui::ProgramEditor marks=true debugged=true free=true />
                    { where_files_are(&app) }
                </div>
                <div class="stack third">
                    <ui::Debugger />
                    <ui::DoctorCard />
                </div>
            </div>
            { tabs(&app, "bench.instruments", &TABS, &tab) }
            { lower }
        </main>
    })
}

fn where_files_are(app: &App) -> Html {
    let keys = FAMILIES.iter().filter_map(|family| family.tools().ok()?.examples().where_files_are);
    html! {
        <details class="where-files">
            <summary>{ app.t("firmware.where") }</summary>
            for key in keys {
                <p>{ app.say(&msg!(key)) }</p>
            }
        </details>
    }
}

#[component]
fn BoardSelect() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let now = workspace.board();
    let mut values: Vec<&'static str> = [""].into_iter().chain(BoardChoice::names()).collect();
    let title = |name: &&str| app.plain(&BoardChoice::title(name).unwrap_or(msg!("board.from-source")));
    let mut options: Vec<String> = values.iter().map(title).collect();
    let mut chosen = values.iter().position(|name| name.eq_ignore_ascii_case(&now.name)).unwrap_or_default();
    if chosen == 0 && now.has_wiring() {
        chosen = values.len();
        values.push("own");
        options.push(app.t("board.own").into());
    }
    let (work, names) = (workspace.work.clone(), values.clone());
    let onchoose = workspace.on(move |index: usize| Change::Replace(on_board(&work, names[index])));
    html!(
        <Select label={app.t("board.board")} {options} {values} {chosen} {onchoose} />
    )
}

#[component]
fn BoardFields() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let choice = workspace.board();
    let change = |field: fn(&mut BoardChoice) -> &mut String| {
        let choice = choice.clone();
        workspace.on(move |text: String| {
            let mut choice = choice.clone();
            *field(&mut choice) = text;
            Change::Board(choice)
        })
    };
    let text = |label: &'static str, example: &'static str, field: fn(&mut BoardChoice) -> &mut String| {
        html! {
            <label class="field">
                { app.t(label) }
                <input
                    type="text"
                    spellcheck="false"
                    size={(example.len() + 2).to_string()}
                    placeholder={example}
                    value={field(&mut choice.clone()).clone()}
                    oninput={change(field).reform(|event: InputEvent| value_of(&event))}
                />
            </label>
        }
    };
    let family = workspace.attempt.family().unwrap_or(FAMILIES[0]);
    let buttons = family.tools().map_or("", |tools| tools.examples().buttons);
    let cpus: Vec<&str> = [""].into_iter().chain(Part::all().map(|part| part.name)).collect();
    let chosen = cpus.iter().position(|cpu| cpu.eq_ignore_ascii_case(&choice.cpu)).unwrap_or_default();
    let options: Vec<String> = [app.t("board.as-board")].iter().chain(&cpus[1..]).map(|&cpu| cpu.into()).collect();
    let onchoose = change(|choice| &mut choice.cpu).reform(move |index: usize| cpus[index].into());
    html! {
        <div class="row">
            <Select label={app.t("board.cpu")} {options} {chosen} {onchoose} />
            { text("board.clock", family.boards[0].clock, |choice| &mut choice.clock) }
            { text("board.buttons", buttons, |choice| &mut choice.buttons) }
        </div>
    }
}
