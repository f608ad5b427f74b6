//! The wiring card: the diagram, its editor, what was assumed, and the inputs.

mod backpack;
mod diagram;
mod editor;
mod guesses;
mod inputs;

use yew::prelude::*;

pub use guesses::OtherPins;

use super::stale::with_stale_mark;
use crate::mcu::{Board, BoardChoice};
use crate::ui::app::{App, use_app};
use crate::ui::widgets::{button, card};
use crate::ui::workspace::{WorkspaceHandle, use_workspace};
use editor::WiringEditor;
use guesses::chooses;

#[derive(Properties, PartialEq)]
pub struct WiringProps {
    /// The board is the student's own, and not a lesson's.
    #[prop_or_default]
    pub editable: bool,
}

/// Buttons that take back what the user has changed on the board.
fn ways_back(app: &App, workspace: &WorkspaceHandle, is_broken: bool) -> Html {
    let choice = workspace.board();
    let unwire = if BoardChoice::named(&choice.name).has_wiring() { "board.ready-wiring" } else { "board.find-again" };
    let ways = [
        (!choice.wiring.is_empty(), unwire, BoardChoice { wiring: String::new(), ..choice.clone() }),
        (is_broken && !choice.inputs.is_empty(), "board.clear-inputs", BoardChoice { inputs: String::new(), ..choice }),
    ];
    let offered = ways.into_iter().filter(|&(applies, ..)| applies);
    offered.map(|(_, label, board)| button(app.t(label), chooses(workspace, board))).collect()
}

#[component]
pub fn Wiring(&WiringProps { editable }: &WiringProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let program = workspace.attempt.machine().map(|machine| &machine.program);
    let fault = workspace.error.as_ref().filter(|error| error.is_about_the_board());
    if program.is_none() && fault.is_none() {
        return Html::default();
    }
    let can_edit = editable && fault.is_none();
    let body = html! {
        <>
            if let Some(fault) = fault {
                <p class="callout error" role="alert">{ app.say(&fault.cause) }</p>
            }
            if let Some(program) = program {
                if can_edit && program.board.backpack().is_none() {
                    <WiringEditor board={Board::clone(&program.board)} />
                } else {
                    { diagram::diagram(&app, &workspace, &program.board) }
                }
                if can_edit && program.board.part.i2c_pins.is_some() {
                    { backpack::choice(&app, &workspace, &program.board) }
                }
                if editable && workspace.error.is_none() {
                    { guesses::assumed(&app, &workspace, program) }
                }
                { inputs::push_buttons(&app, &workspace, &program.board) }
                if can_edit {
                    { inputs::held_pins(&app, &workspace, &program.board) }
                } else if !editable {
                    { inputs::knobs(&app, &workspace) }
                }
            }
            if editable {
                <div class="row">{ ways_back(&app, &workspace, fault.is_some()) }</div>
            }
        </>
    };
    let legend = html!(
        <span class="muted">{ app.t("board.legend") }</span>
    );
    card("wiring", app.t("board.wiring"), with_stale_mark(legend), body)
}
