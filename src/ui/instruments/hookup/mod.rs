//! Lays the module's wires: by dragging between two sockets, or by choosing one and then the other.

mod drawing;

use web_sys::Element;
use yew::prelude::*;

use crate::i18n::{Message, msg};
use crate::lesson::{Hookup, MODULE_PINS, Terminal};
use crate::mcu::BoardChoice;
use crate::ui::app::use_app;
use crate::ui::canvas::use_surface;
use crate::ui::widgets::{button, card, roving};
use crate::ui::workspace::{Change, use_workspace};
use drawing::{HEIGHT, Point, Sheet, drawing};

/// One end of a wire.
#[derive(Clone, Copy, PartialEq)]
enum Socket {
    /// By its place in the connector.
    Module(usize),
    Board(Terminal),
}

fn described(terminal: Option<Terminal>, hookup: &Hookup) -> Message {
    match terminal {
        None => msg!("goal.to-nothing"),
        Some(Terminal::Wiper) => msg!("goal.to-wiper"),
        Some(Terminal::Resistor) => msg!("goal.to-resistor"),
        Some(terminal) => msg!("goal.to-terminal", name = terminal.name(hookup.part)),
    }
}

fn wire_words(index: usize, hookup: &Hookup) -> Message {
    msg!("goal.wired", pin = MODULE_PINS[index], end = described(hookup.ends[index], hookup))
}

fn pointer(sheet: &NodeRef, layout: Sheet, event: &PointerEvent) -> Option<Point> {
    let frame = sheet.cast::<Element>()?.get_bounding_client_rect();
    let scale = layout.width() / frame.width();
    Some(((f64::from(event.client_x()) - frame.left()) * scale, (f64::from(event.client_y()) - frame.top()) * scale))
}

#[component]
pub fn HookupCard() -> Html {
    let (app, workspace, sheet) = (use_app(), use_workspace(), use_node_ref());
    let room = use_node_ref();
    let layout = Sheet::fitting(use_surface(&room).width);
    let (picked, drag, last_laid) =
        (use_state(|| None::<Socket>), use_state(|| None::<(Socket, Point, Point)>), use_state(|| None));
    let (choice, wires) = (workspace.board(), workspace.work.over(&workspace.scenario.start).wires.unwrap_or_default());
    let Ok(hookup) = choice.resolve(None).and_then(|board| Hookup::parse(&wires, board.part)) else {
        return Html::default();
    };

    let lay = Callback::from({
        let (workspace, picked, last_laid) = (workspace.clone(), picked.setter(), last_laid.setter());
        move |(index, end): (usize, Option<Terminal>)| {
            workspace.apply(Change::Wires(hookup.with(index, end).to_string()));
            picked.set(None);
            last_laid.set(Some(index));
        }
    });
    let socket = |cell: usize, socket: Socket, (x, y): Point, text: String, label: Message| {
        let joined = move |other: Option<Socket>| match (socket, other?) {
            (Socket::Module(index), Socket::Board(end)) | (Socket::Board(end), Socket::Module(index)) => {
                Some((index, Some(end)))
            }
            _ => None,
        };
        let onclick = Callback::from({
            let (lay, picked) = (lay.clone(), picked.clone());
            move |_| match joined(*picked) {
                Some(wire) => lay.emit(wire),
                None => picked.set(Some(socket).filter(|_| *picked != Some(socket))),
            }
        });
        let onpointerdown = Callback::from({
            let drag = drag.setter();
            move |event: PointerEvent| {
                // A touch holds on to the element that it began on, and would never reach another socket.
                event.target_unchecked_into::<Element>().release_pointer_capture(event.pointer_id()).ok();
                drag.set(Some((socket, (x, y), (x, y))));
            }
        });
        let name = match socket {
            Socket::Module(index) => MODULE_PINS[index].into(),
            Socket::Board(end) => end.name(hookup.part),
        };
        let onpointerup = joined(drag.map(|(from, ..)| from)).map(|wire| lay.reform(move |_: PointerEvent| wire));
        html! {
            <button
                type="button"
                data-cell={cell.to_string()}
                data-socket={name}
                style={format!("left:{}%;top:{}%", 100.0 * x / layout.width(), 100.0 * y / HEIGHT)}
                tabindex={if cell == 0 { "0" } else { "-1" }}
                aria-label={app.plain(&label)}
                aria-pressed={(*picked == Some(socket)).to_string()}
                {onclick}
                {onpointerdown}
                {onpointerup}
            >
                <span>{ text }</span>
            </button>
        }
    };
    let on_module = |(index, name): (usize, &&str)| {
        socket(index, Socket::Module(index), layout.module_socket(index), (*name).into(), wire_words(index, &hookup))
    };
    let places = layout.terminals(hookup.part);
    let on_board = |(cell, &(terminal, place)): (usize, &(Terminal, Point))| {
        let text = if matches!(terminal, Terminal::Wiper | Terminal::Resistor) {
            String::new()
        } else {
            terminal.name(hookup.part)
        };
        socket(cell, Socket::Board(terminal), place, text, described(Some(terminal), &hookup))
    };
    let onpointermove = drag.map(|(socket, from, _)| {
        let (sheet, drag) = (sheet.clone(), drag.setter());
        Callback::from(move |event: PointerEvent| {
            drag.set(pointer(&sheet, layout, &event).filter(|_| event.buttons() != 0).map(|to| (socket, from, to)))
        })
    });
    let let_go = Callback::from({
        let drag = drag.setter();
        move |_: PointerEvent| drag.set(None)
    });
    let hint = match (*picked, *last_laid) {
        (Some(Socket::Module(index)), _) => msg!("hookup.choose-end", pin = MODULE_PINS[index]),
        (Some(Socket::Board(end)), _) => msg!("hookup.choose-pin", end = described(Some(end), &hookup)),
        (None, Some(index)) => wire_words(index, &hookup),
        (None, None) => msg!("hookup.how"),
    };
    let dragged = drag.map(|(_, from, to)| (from, to)).filter(|(from, to)| from != to);
    let board_name = BoardChoice::title(&choice.name).map(|title| app.plain(&title)).unwrap_or_default();
    let body = html! {
        <div ref={room}>
            <div
                class={classes!("sheet", (layout == Sheet::Narrow).then_some("narrow"))}
                ref={sheet.clone()}
                onpointerup={let_go.clone()}
                onpointercancel={let_go}
                {onpointermove}
            >
                { drawing(layout, &hookup, dragged, &board_name, app.t("hookup.potentiometer")) }
                <div
                    class="on-module"
                    role="group"
                    aria-label={app.t("hookup.module-pins")}
                    data-grid=""
                    onkeydown={roving(MODULE_PINS.len())}
                >
                    { for MODULE_PINS.iter().enumerate().map(on_module) }
                </div>
                <div
                    class="on-board"
                    role="group"
                    aria-label={board_name.clone()}
                    data-grid=""
                    onkeydown={roving(places.len())}
                >
                    { for places.iter().enumerate().map(on_board) }
                </div>
            </div>
        </div>
    };
    let tools = html! {
        <>
            <span class="muted" role="status">{ app.say(&hint) }</span>
            if let Some(Socket::Module(index)) = *picked {
                if hookup.ends[index].is_some() {
                    { button(app.t("hookup.remove"), lay.reform(move |_| (index, None))) }
                }
            }
        </>
    };
    card("hookup", app.t("board.wiring"), tools, body)
}
