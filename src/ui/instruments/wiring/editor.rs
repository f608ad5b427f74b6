//! Moves a wire of the diagram: by dragging it to a pin, or by choosing it and then the pin.

use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

use super::diagram::{diagram, far_end, signals};
use crate::chip::Pin;
use crate::i18n::msg;
use crate::mcu::{Board, BoardChoice, Lead, PortPin};
use crate::ui::app::{App, use_app};
use crate::ui::browser;
use crate::ui::widgets::{Report, arrow_step, button, roving};
use crate::ui::workspace::{Change, use_workspace};

const COLUMNS: usize = 8;

/// In pixels from the editor's top left corner.
type Point = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
struct Drag {
    from: Point,
    to: Point,
}

/// Where a wire can end, as a grid: a row for each port, with gaps for the bits that it lacks, then the supplies.
/// A board with labels has its pins in their order.
fn destinations(board: &Board) -> Vec<Option<Lead>> {
    let ports = (0..).zip(board.part.ports).filter(|&(_, bits)| bits != 0);
    let pins = ports.flat_map(|(port, _)| (0..8).map(move |bit| PortPin { port, bit }));
    let leads = pins.map(|pin| pin.is_in(board.part.ports).then_some(Lead::Port(pin)));
    let mut cells: Vec<Option<Lead>> = leads.collect();
    if !board.part.family.pin_labels.is_empty() {
        cells = board.part.listed_pins().into_iter().map(|pin| Some(Lead::Port(pin))).collect();
        cells.resize(cells.len().next_multiple_of(COLUMNS), None);
    }
    cells.into_iter().chain([Lead::Ground, Lead::Supply, Lead::Open].map(Some)).collect()
}

fn name_of(app: &App, board: &Board, lead: Lead) -> String {
    far_end(board, lead).unwrap_or_else(|| app.t("board.no-pin").into())
}

fn find(within: &NodeRef, selector: &str) -> Option<Element> {
    within.cast::<Element>()?.query_selector(selector).ok()?
}

fn point_in(editor: &NodeRef, event: &PointerEvent) -> Option<Point> {
    let corner = editor.cast::<Element>()?.get_bounding_client_rect();
    Some((f64::from(event.client_x()) - corner.left(), f64::from(event.client_y()) - corner.top()))
}

/// Lets the arrow keys go from pin to pin, over the gaps.
fn steps_over_gaps(editor: &NodeRef, cells: usize) -> Callback<KeyboardEvent> {
    let editor = editor.clone();
    Callback::from(move |event: KeyboardEvent| {
        let next = || {
            let from: usize = event.target()?.dyn_into::<Element>().ok()?.get_attribute("data-cell")?.parse().ok()?;
            let step = arrow_step(&event, COLUMNS)?;
            let onwards = std::iter::successors(Some(from), |cell| cell.checked_add_signed(step)).skip(1);
            let mut inside = onwards.take_while(|&cell| cell < cells);
            inside.find_map(|cell| find(&editor, &format!(".destinations [data-cell='{cell}']")))
        };
        browser::focus(next());
    })
}

#[derive(Properties, PartialEq)]
pub struct EditorProps {
    pub board: Board,
}

#[component]
pub fn WiringEditor(EditorProps { board }: &EditorProps) -> Html {
    let (app, workspace, editor) = (use_app(), use_workspace(), use_node_ref());
    let (picked, drag, report) = (use_state(|| None::<Pin>), use_state(|| None::<Drag>), use_state(Report::default));
    use_effect_with((*picked, drag.is_some()), {
        let editor = editor.clone();
        move |&(_, is_dragging)| browser::focus(find(&editor, ".destinations [aria-current]").filter(|_| !is_dragging))
    });
    let put_down = Callback::from({
        let (editor, picked, drag, report) = (editor.clone(), picked.setter(), drag.setter(), report.setter());
        move |news: Report| {
            browser::focus(find(&editor, ".wires [aria-expanded='true']"));
            picked.set(None);
            drag.set(None);
            report.set(news);
        }
    });
    let connect = Callback::from({
        let (app, workspace, board) = (app.clone(), workspace.clone(), board.clone());
        let (put_down, report) = (put_down.clone(), report.setter());
        move |(signal, lead): (Pin, Lead)| match board.with_wire(signal, lead) {
            Ok(moved) if moved == board => put_down.emit(None),
            Ok(moved) => {
                workspace.apply(Change::Board(BoardChoice { wiring: moved.wiring(), ..workspace.board() }));
                let news = msg!("board.moved", signal = signal.label(), pin = name_of(&app, &board, lead));
                put_down.emit(Some(Ok(news)));
            }
            Err(_) => report.set(Some(Err(msg!("board.taken", pin = board.lead_name(lead))))),
        }
    });

    let wire = |(column, signal): (usize, Pin)| {
        let pick = Callback::from({
            let (picked, report) = (picked.setter(), report.setter());
            move |()| {
                picked.set(Some(signal));
                report.set(None);
            }
        });
        let onpointerdown = pick.reform({
            let (editor, drag) = (editor.clone(), drag.setter());
            move |event: PointerEvent| {
                // A touch holds on to the element that it began on, and would never reach a pin.
                event.target_unchecked_into::<Element>().release_pointer_capture(event.pointer_id()).ok();
                drag.set(point_in(&editor, &event).map(|from| Drag { from, to: from }));
            }
        });
        let label = msg!("board.wire", signal = signal.label(), pin = name_of(&app, board, board.lead(signal)));
        html! {
            <button
                type="button"
                data-cell={column.to_string()}
                tabindex={if column == 0 { "0" } else { "-1" }}
                aria-label={app.plain(&label)}
                aria-expanded={(*picked == Some(signal)).to_string()}
                onclick={pick.reform(drop)}
                {onpointerdown}
            />
        }
    };
    let destination = |signal: Pin, cell: usize, lead: Lead| {
        let is_current = board.lead(signal) == lead;
        let holder = board.wired().find(|&(_, pin)| Lead::Port(pin) == lead).map(|(holder, _)| holder.label());
        html! {
            <button
                type="button"
                data-cell={cell.to_string()}
                style={format!("grid-column:{}", cell % COLUMNS + 1)}
                tabindex={if is_current { "0" } else { "-1" }}
                aria-current={is_current.then_some("true")}
                onclick={connect.reform(move |_| (signal, lead))}
                onpointerup={drag.is_some().then(|| connect.reform(move |_| (signal, lead)))}
            >
                { name_of(&app, board, lead) }
                if let Some(holder) = holder {
                    <small>{ " " }{ holder }</small>
                }
            </button>
        }
    };

    let onpointermove = drag.map(|Drag { from, .. }| {
        let (editor, drag) = (editor.clone(), drag.setter());
        Callback::from(move |event: PointerEvent| {
            let to = point_in(&editor, &event).filter(|_| event.buttons() != 0);
            drag.set(to.map(|to| Drag { from, to }));
        })
    });
    let let_go = Callback::from({
        let drag = drag.setter();
        move |_: PointerEvent| drag.set(None)
    });
    let onkeydown = Callback::from({
        let put_down = put_down.clone();
        move |event: KeyboardEvent| {
            if event.key() == "Escape" {
                put_down.emit(None);
            }
        }
    });
    let cells = destinations(board);
    let leads = cells.iter().enumerate().filter_map(|(cell, &lead)| Some((cell, lead?)));
    let hint = match (&*report, *picked) {
        (Some(Ok(said) | Err(said)), _) => said.clone(),
        (None, Some(signal)) => msg!("board.choose-pin", signal = signal.label()),
        (None, None) => msg!("board.how-to-wire"),
    };
    let hint_class = if matches!(*report, Some(Err(_))) { "callout error" } else { "muted" };
    html! {
        <div
            class="wiring-editor"
            ref={editor.clone()}
            onpointerup={let_go.clone()}
            onpointercancel={let_go}
            {onpointermove}
            {onkeydown}
        >
            <div class="diagram">
                { diagram(&app, &workspace, board) }
                <div class="wires" role="group" aria-label={app.t("board.wires")} data-grid="" onkeydown={roving(11)}>
                    { for signals().enumerate().map(wire) }
                </div>
            </div>
            if let Some(signal) = *picked {
                <div
                    class="destinations"
                    role="group"
                    aria-label={app.plain(&msg!("board.choose-pin", signal = signal.label()))}
                    onkeydown={steps_over_gaps(&editor, cells.len())}
                >
                    { for leads.map(|(cell, lead)| destination(signal, cell, lead)) }
                    { button(app.t("board.cancel"), put_down.reform(|_| None)) }
                </div>
            }
            <p
                class={hint_class}
                role="status"
            >
                { app.say(&hint) }
            </p>
            if let Some(Drag { from, to }) = *drag {
                <svg class="dragged-wire" aria-hidden="true">
                    <path d={format!("M{} {}L{} {}", from.0, from.1, to.0, to.1)} />
                </svg>
            }
        </div>
    }
}
