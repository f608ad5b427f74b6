//! What is on the pins that the module leaves free: push-buttons, levels and voltages.

use yew::prelude::*;

use crate::i18n::msg;
use crate::mcu::{Board, BoardChoice, Input, PortPin};
use crate::time::decimal;
use crate::ui::app::App;
use crate::ui::debugging::Order;
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{Select, toggle, value_of};
use crate::ui::workspace::{Change, WorkspaceHandle};

fn push_button(app: &App, workspace: &WorkspaceHandle, board: &Board, pin: PortPin) -> Html {
    let pressed = workspace.attempt.machine().is_some_and(|machine| machine.processor.is_pressed(pin));
    let set = |down: bool| {
        let workspace = workspace.clone();
        Callback::from(move |()| {
            if down != pressed {
                workspace.apply(Change::Debug(Order::Press(pin, down)));
            }
        })
    };
    let key = |down| {
        set(down).filter_reform(|event: KeyboardEvent| matches!(event.key().as_str(), " " | "Enter").then_some(()))
    };
    let (onkeydown, onkeyup) = (key(true), key(false));
    html! {
        <button
            type="button"
            class="push"
            aria-pressed={pressed.to_string()}
            onpointerdown={set(true).reform(drop)}
            onpointerup={set(false).reform(drop)}
            onpointerleave={set(false).reform(drop)}
            onblur={set(false).reform(drop)}
            onkeydown={move |event| onkeydown.emit(event).unwrap_or_default()}
            onkeyup={move |event| onkeyup.emit(event).unwrap_or_default()}
        >
            { app.say(&msg!("board.button", pin = board.part.pin_name(pin))) }
        </button>
    }
}

pub fn push_buttons(app: &App, workspace: &WorkspaceHandle, board: &Board) -> Html {
    html!(
        <div class="row">{ for board.buttons.iter().map(|&pin| push_button(app, workspace, board, pin)) }</div>
    )
}

/// A handler that holds a pin at an input, or lets it go.
fn holds(workspace: &WorkspaceHandle, board: &Board) -> Callback<(PortPin, Option<Input>)> {
    let (board, choice) = (board.clone(), workspace.board());
    workspace
        .on(move |(pin, input)| Change::Board(BoardChoice { inputs: board.inputs_with(pin, input), ..choice.clone() }))
}

fn slider(app: &App, pin: &str, input: Input, onslide: Callback<Input>) -> Html {
    let slid = |event: InputEvent| Input::Millivolts(value_of(&event).parse().unwrap_or_default());
    let volts = format!("{} V", app.lang.figure(decimal(input.millivolts().into(), 1_000)));
    html! {
        <>
            <input
                type="range"
                min="0"
                max={Input::SUPPLY_MILLIVOLTS.to_string()}
                step="10"
                value={input.millivolts().to_string()}
                aria-label={app.plain(&msg!("board.voltage", pin = pin))}
                aria-valuetext={volts.clone()}
                oninput={onslide.reform(slid)}
            />
            <span class="volts">{ volts }</span>
        </>
    }
}

/// A knob for each voltage on a lesson's board. Turning one lets the program run on from where it is.
pub fn knobs(app: &App, workspace: &WorkspaceHandle) -> Html {
    let Some(board) = workspace.attempt.machine().map(|machine| machine.processor.board()) else {
        return Html::default();
    };
    let knob = |pin: PortPin| {
        let (name, input) =
            (board.part.pin_name(pin), board.input(pin).filter(|input| matches!(input, Input::Millivolts(_)))?);
        Some(html! {
            <div class="row held-pin">
                <b>{ app.say(&msg!("board.knob", pin = &name)) }</b>
                { slider(app, &name, input, workspace.on(move |input| Change::Debug(Order::Hold(pin, input)))) }
            </div>
        })
    };
    board.part.pins().filter_map(knob).collect()
}

fn held_pin(app: &App, workspace: &WorkspaceHandle, board: &Board, pin: PortPin, input: Input) -> Html {
    let (name, hold) = (board.part.pin_name(pin), holds(workspace, board).reform(move |input| (pin, input)));
    let level = |high: bool| {
        let level = Input::Level(high);
        toggle(u8::from(high), input == level, hold.reform(move |_| Some(level)))
    };
    let let_go = app.plain(&msg!("board.let-go", pin = &name));
    html! {
        <div key={name.clone()} class="row held-pin" role="group" aria-label={name.clone()}>
            <b>{ &name }</b>
            <span class="group">{ level(false) }{ level(true) }</span>
            if pin.is_in(board.part.analogue_pins) {
                { slider(app, &name, input, hold.reform(Some)) }
            }
            <button
                type="button"
                class="square"
                aria-label={let_go.clone()}
                title={let_go}
                onclick={hold.reform(|_| None)}
            >
                { icon(icons::CROSS) }
            </button>
        </div>
    }
}

pub fn held_pins(app: &App, workspace: &WorkspaceHandle, board: &Board) -> Html {
    let is_free = |pin: &PortPin| !board.has_control_on(*pin) && board.pins_in_use().all(|wired| wired != *pin);
    let free: Vec<PortPin> = board.part.listed_pins().into_iter().filter(is_free).collect();
    let names = free.iter().map(|&pin| board.part.pin_name(pin));
    let options: Vec<String> = [app.t("board.hold-pin").to_owned()].into_iter().chain(names).collect();
    let hold = holds(workspace, board);
    // A pin that is not set reads 0 already, so whoever sets one wants it high.
    let onchoose = Callback::from(move |index: usize| {
        if let Some(index) = index.checked_sub(1) {
            hold.emit((free[index], Some(Input::Level(true))));
        }
    });
    html! {
        <>
            <div class="row">
                <Select label={app.t("board.inputs")} {options} chosen=0 {onchoose} />
                <span class="muted">{ app.t("board.inputs-about") }</span>
            </div>
            <>{ for board.inputs.iter().map(|&(pin, input)| held_pin(app, workspace, board, pin, input)) }</>
        </>
    }
}
