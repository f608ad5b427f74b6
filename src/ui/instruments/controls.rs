//! One-click instructions, and typing straight to the display.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::chip::{DisplayFlags, Instruction, Register, Side};
use crate::host::Action;
use crate::i18n::{hex, msg};
use crate::ui::app::use_app;
use crate::ui::widgets::{Report, Status, card};
use crate::ui::workspace::{Change, use_workspace};
use crate::words::transfer;

#[derive(Properties, PartialEq)]
pub struct ControlsProps {
    pub buttons: bool,
    pub keyboard: bool,
}

#[component]
pub fn Controls(&ControlsProps { buttons, keyboard }: &ControlsProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let flags = workspace.attempt.run.bench.screen().state.map(|state| state.display).unwrap_or_default();
    let control = |label: String, pressed: Option<bool>, instruction: Instruction| {
        let byte = hex(instruction.encode());
        // A switch sends the byte for the state that it is not in.
        let sends = match pressed {
            Some(is_on) => {
                app.plain(&msg!(if is_on { "controls.turns-off" } else { "controls.turns-on" }, byte = byte))
            }
            None => byte,
        };
        html! {
            <button
                type="button"
                aria-pressed={pressed.map(|pressed| pressed.to_string())}
                onclick={workspace.acts(Action::instruction(instruction))}
            >
                { label }
                { " " }
                <small>{ sends }</small>
            </button>
        }
    };
    let plain = |instruction| control(app.plain(&transfer::summary(instruction)), None, instruction);
    let flag = |key, now, flags| control(app.t(key).into(), Some(now), Instruction::Display(flags));
    let body = html! {
        <>
            if buttons {
                <div class="control-pad">
                    { for [Instruction::Clear, Instruction::Home].map(plain) }
                    { flag("controls.display", flags.on, DisplayFlags { on: !flags.on, ..flags }) }
                    { flag("controls.cursor", flags.cursor, DisplayFlags { cursor: !flags.cursor, ..flags }) }
                    { flag("controls.blink", flags.blink, DisplayFlags { blink: !flags.blink, ..flags }) }
                    { for [Side::Left, Side::Right].map(Instruction::MoveCursor).map(plain) }
                    { for [Side::Left, Side::Right].map(Instruction::ShiftDisplay).map(plain) }
                </div>
            }
            if keyboard {
                <Keyboard />
            }
        </>
    };
    card("controls", app.t(if buttons { "controls.title" } else { "controls.keyboard" }), Html::default(), body)
}

/// One paste sends no more than display RAM holds.
const MOST_CHARACTERS: usize = 80;

#[component]
fn Keyboard() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let report = use_state_eq(Report::default);
    let send = Callback::from({
        let (workspace, report) = (workspace.clone(), report.setter());
        move |input: HtmlInputElement| {
            let (text, rom) = (crate::text::tidy(&input.value()), workspace.module().spec.rom);
            input.set_value("");
            let lacking = text.chars().find(|&character| rom.code(character).is_none());
            report.set(lacking.map(|found| Err(msg!("script.not-in-rom", found = found, rom = rom.label()))));
            let codes = text.chars().filter_map(|character| rom.code(character));
            workspace.apply(Change::Hand(codes.map(|code| Action::Send(Register::Data, code)).collect()));
        }
    });
    // An accent typed with a dead key is not a character until its letter follows.
    let node = use_node_ref();
    use_effect_with((node.clone(), send.clone()), |(node, send)| {
        let listener = node.cast::<HtmlInputElement>().map(|input| {
            let (send, target) = (send.clone(), input.clone());
            gloo_events::EventListener::new(&target, "compositionend", move |_| send.emit(input.clone()))
        });
        || drop(listener)
    });
    let oninput = Callback::from(move |event: InputEvent| {
        if !event.is_composing() {
            send.emit(event.target_unchecked_into());
        }
    });
    let onkeydown = Callback::from(move |event: KeyboardEvent| {
        let actions = Action::for_key(&event.key(), workspace.attempt.run.bench.screen());
        if !actions.is_empty() && !event.is_composing() {
            event.prevent_default();
            workspace.apply(Change::Hand(actions));
        }
    });
    html! {
        <>
            <input
                class="typing"
                ref={node}
                type="text"
                maxlength={MOST_CHARACTERS.to_string()}
                autocomplete="off"
                autocapitalize="off"
                spellcheck="false"
                aria-label={app.t("controls.type-here")}
                placeholder={app.t("controls.type-here")}
                {oninput}
                {onkeydown}
            />
            <Status report={(*report).clone()} />
        </>
    }
}
