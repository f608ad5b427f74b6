//! The instruments that a lesson downloads only when one of its steps uses them.

use yew::prelude::*;

use super::project::BeginningNote;
use crate::doctor::{DOCTOR, Finding};
use crate::lazy::{Download, lazy};
use crate::lesson::Instrument::{self, *};
use crate::lesson::{FINDER, PROBE, PROCESSORS, Question, Step, Work};
use crate::ui::app::App;
use crate::ui::instruments as ui;
use crate::ui::markup::source_listing;
use crate::ui::workspace::{COMPILER, Change, DEBUGGER, WorkspaceHandle};

type Draw = fn(Instrument, &Step, &WorkspaceHandle) -> Html;

pub struct ScriptInstruments {
    draw: Draw,
    /// Takes the id of the lesson that the reader is in.
    pub finding: fn(Finding, AttrValue) -> Html,
    /// What the guide shows of a probe question: the pins to mark, why those marked do not pass, and the solution.
    pub naming: fn(&App, &WorkspaceHandle, &Question) -> Html,
    pub reply: fn(&App, &WorkspaceHandle, &Question) -> Html,
    pub readings: fn(&App, &WorkspaceHandle, &Work) -> Html,
}

pub struct ProgramInstruments {
    draw: Draw,
    pub listing: fn(&Work, &str) -> Html,
    /// Says that the compiler is at work, or why it is not.
    pub compiler_status: fn() -> Html,
}

lazy! {
    pub static SCRIPT_INSTRUMENTS in script_instruments: ScriptInstruments = ScriptInstruments {
        draw: for_scripts,
        finding: |finding, within| html!(<ui::FindingNote {finding} {within} />),
        naming: ui::probe::naming,
        reply: ui::probe::reply,
        readings: ui::probe::solution,
    }
}
lazy! {
    pub static PROGRAM_INSTRUMENTS in processors: ProgramInstruments = ProgramInstruments {
        draw: for_programs,
        listing: source_listing,
        compiler_status: || html!(<ui::CompilerStatus />),
    }
}

lazy! {
    static PICTURES in pictures: Draw = |instrument, _, _| match instrument {
        Inside => html!(<ui::pictures::Inside />),
        _ => html!(<ui::pictures::Nibbles />),
    }
}

enum Group {
    Picture,
    Script,
    Program,
}

/// `None` for an instrument that comes with the page.
fn group(instrument: Instrument) -> Option<Group> {
    match instrument {
        Power | Contrast | Pinout | Switches | Decoder | Ddram | Flags | Divider | EvenScale => None,
        Inside | Nibbles => Some(Group::Picture),
        Script | Listing | Controls | Keyboard | Builder | Cgram | Console | Channels | Edges | Glyphs | Grid | Rom
        | Margins | Timing | Doctor | Probe => Some(Group::Script),
        Program | ProgramListing | Debugger | Wiring | Terminal | Hookup | Calls => Some(Group::Program),
    }
}

pub fn program_needs() -> Vec<&'static dyn Download> {
    vec![&PROCESSORS, &FINDER, &DEBUGGER, &COMPILER, &PROGRAM_INSTRUMENTS, &DOCTOR]
}

pub fn needs(step: &Step) -> impl Iterator<Item = &'static dyn Download> {
    let groups = step.instruments.iter().filter_map(|&instrument| group(instrument));
    groups.chain(step.scenario.start.program.as_ref().map(|_| Group::Program)).flat_map(|group| match group {
        Group::Script => vec![&SCRIPT_INSTRUMENTS as _, &PROBE as _, &DOCTOR as _],
        Group::Program => program_needs(),
        Group::Picture => vec![&PICTURES as _],
    })
}

pub fn draw(instrument: Instrument, step: &Step, workspace: &WorkspaceHandle) -> Option<Html> {
    let draw = match group(instrument)? {
        Group::Script => SCRIPT_INSTRUMENTS.get()?.draw,
        Group::Program => PROGRAM_INSTRUMENTS.get()?.draw,
        Group::Picture => *PICTURES.get()?,
    };
    Some(draw(instrument, step, workspace))
}

fn for_scripts(instrument: Instrument, step: &Step, workspace: &WorkspaceHandle) -> Html {
    let has = |instrument: Instrument| step.instruments.contains(&instrument);
    match instrument {
        Script => html!(
            <>
                <ui::Editor read_only={!has(Script)} marks={step.doctor_speaks(&workspace.attempt, &workspace.work)} />
                if let Some(beginning) = step.beginning {
                    <BeginningNote {beginning} />
                }
            </>
        ),
        Controls => html!(
            <ui::Controls buttons={has(Controls)} keyboard={has(Keyboard)} />
        ),
        Builder => html!(
            <ui::Builder scripted={has(Script)} />
        ),
        Cgram => html!(
            <ui::Cgram />
        ),
        Console => html!(
            <ui::PcConsole />
        ),
        Channels => html!(
            <ui::CaptureCard />
        ),
        Edges => html!(
            <ui::EdgeEditor />
        ),
        Glyphs => {
            let glyphs = workspace.work.glyphs.or(step.scenario.start.glyphs).unwrap_or_default();
            html!(
                <ui::GlyphEditor {glyphs} onchange={workspace.on(Change::Glyphs)} />
            )
        }
        Grid => html!(
            <ui::Grid />
        ),
        Probe => html!(
            <ui::probe::Probe />
        ),
        Rom => html!(
            <ui::RomTable />
        ),
        Margins => html!(
            <ui::Margins />
        ),
        Timing => html!(
            <ui::Timing
                even={has(EvenScale)}
                wires_only={step.is_unsolved(&workspace.attempt, &workspace.work)}
                plays={workspace.attempt.capture().is_some() && !has(Channels)}
            />
        ),
        _ => Html::default(),
    }
}

fn for_programs(instrument: Instrument, step: &Step, workspace: &WorkspaceHandle) -> Html {
    let has = |instrument: Instrument| step.instruments.contains(&instrument);
    match instrument {
        Program => {
            let marks = step.doctor_speaks(&workspace.attempt, &workspace.work);
            html!(
                <ui::ProgramEditor read_only={!has(Program)} {marks} debugged={has(Debugger)} />
            )
        }
        Terminal => html!(
            <ui::Terminal />
        ),
        Debugger => html!(
            <ui::Debugger />
        ),
        Hookup => html!(
            <ui::HookupCard />
        ),
        Calls => html!(
            <ui::Calls />
        ),
        Wiring => html!(
            <ui::Wiring />
        ),
        _ => Html::default(),
    }
}
