//! The instruments that a lesson downloads only when one of its steps uses them.

use yew::prelude::*;

use crate::doctor::Finding;
use crate::lesson::Instrument::{self, *};
use crate::lesson::{PROCESSORS, Step};
use crate::parts::{Need, part};
use crate::ui::instruments as ui;
use crate::ui::markup::assembly_listing;
use crate::ui::rig::{Change, DEBUGGER, RigHandle};

type Draw = fn(Instrument, &Step, &RigHandle) -> Html;

pub struct ScriptKit {
    draw: Draw,
    /// Takes the id of the lesson that the reader is in.
    pub finding: fn(Finding, AttrValue) -> Html,
}

pub struct ProgramKit {
    draw: Draw,
    pub listing: fn(&str) -> Html,
}

part! {
    pub static SCRIPT_KIT in script_kit: ScriptKit =
        ScriptKit { draw: for_scripts, finding: |finding, within| html!(<ui::FindingNote {finding} {within} />) }
}
part!(pub static PROGRAM_KIT in processors: ProgramKit = ProgramKit { draw: for_programs, listing: assembly_listing });

enum Kit {
    Script,
    Program,
}

/// `None` for an instrument that comes with the page.
fn kit(instrument: Instrument) -> Option<Kit> {
    match instrument {
        Power | Contrast | Pinout | Switches | Decoder | Ddram | Flags => None,
        Script | Listing | Controls | Keyboard | Builder | Cgram | Console | Channels | Edges | Glyphs | Rom
        | Margins | Timing | Doctor => Some(Kit::Script),
        Program | ProgramListing | Debugger | Wiring | Terminal => Some(Kit::Program),
    }
}

pub fn program_needs() -> Vec<&'static dyn Need> {
    vec![&PROCESSORS, &DEBUGGER, &PROGRAM_KIT]
}

pub fn needs(step: &Step) -> impl Iterator<Item = &'static dyn Need> {
    step.instruments.iter().filter_map(|&instrument| kit(instrument)).flat_map(|kit| match kit {
        Kit::Script => vec![&SCRIPT_KIT as _],
        Kit::Program => program_needs(),
    })
}

pub fn draw(instrument: Instrument, step: &Step, rig: &RigHandle) -> Option<Html> {
    let draw = match kit(instrument)? {
        Kit::Script => SCRIPT_KIT.get()?.draw,
        Kit::Program => PROGRAM_KIT.get()?.draw,
    };
    Some(draw(instrument, step, rig))
}

fn for_scripts(instrument: Instrument, step: &Step, rig: &RigHandle) -> Html {
    let has = |instrument: Instrument| step.instruments.contains(&instrument);
    match instrument {
        Script => html!(<ui::Editor read_only={!has(Script)} marks={step.doctor_speaks(&rig.work)} />),
        Controls => html!(<ui::Controls buttons={has(Controls)} keyboard={has(Keyboard)} />),
        Builder => html!(<ui::Builder scripted={has(Script)} />),
        Cgram => html!(<ui::Cgram />),
        Console => html!(<ui::PcConsole />),
        Channels => html!(<ui::CaptureCard />),
        Edges => html!(<ui::EdgeEditor />),
        Glyphs => {
            let glyphs = rig.work.glyphs.or(step.stage.start.glyphs).unwrap_or_default();
            html!(<ui::GlyphEditor {glyphs} onchange={rig.on(Change::Glyphs)} />)
        }
        Rom => html!(<ui::RomTable />),
        Margins => html!(<ui::Margins />),
        Timing => html!(<ui::Timing />),
        _ => Html::default(),
    }
}

fn for_programs(instrument: Instrument, step: &Step, rig: &RigHandle) -> Html {
    let has = |instrument: Instrument| step.instruments.contains(&instrument);
    match instrument {
        Program => {
            let marks = step.doctor_speaks(&rig.work);
            html!(<ui::ProgramEditor read_only={!has(Program)} {marks} debugged={has(Debugger)} />)
        }
        Terminal => html!(<ui::Terminal />),
        Debugger => html!(<ui::Debugger />),
        Wiring => html!(<ui::Wiring />),
        _ => Html::default(),
    }
}
