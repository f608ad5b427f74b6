//! The serial terminal beside a board that has a serial port.

use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::stale::with_stale_mark;
use crate::text::{from_serial, serial_bytes};
use crate::ui::app::use_app;
use crate::ui::debugging::Order;
use crate::ui::widgets::card;
use crate::ui::workspace::{Change, use_workspace};

/// A line feed or a lone carriage return starts a line; other controls show as their symbols.
fn shown(bytes: &[u8]) -> String {
    let symbol = |character: char| match character {
        '\r' | '\n' | '\t' | ' '.. => character,
        _ => char::from_u32(0x2400 + u32::from(character)).unwrap_or('?'),
    };
    from_serial(bytes).chars().map(symbol).collect::<String>().replace("\r\n", "\n").replace('\r', "\n")
}

/// The handlers of a field that hands on what is typed or pasted in it, and stays empty.
pub fn typing(ontext: Callback<String>) -> (Callback<InputEvent>, Callback<KeyboardEvent>) {
    let oninput = ontext.filter_reform(|event: InputEvent| {
        let field: HtmlInputElement = event.target_unchecked_into();
        let text = field.value();
        // An accent that waits for its letter must stay in the field.
        (!event.is_composing() || text.chars().all(char::is_alphabetic)).then(|| {
            field.set_value("");
            text
        })
    });
    let onkeydown = ontext.filter_reform(|event: KeyboardEvent| match event.key().as_str() {
        "Enter" => Some("\r".to_owned()),
        "Backspace" => Some("\u{8}".to_owned()),
        _ => None,
    });
    (
        Callback::from(move |event| oninput.emit(event).unwrap_or_default()),
        Callback::from(move |event| onkeydown.emit(event).unwrap_or_default()),
    )
}

#[component]
pub fn Terminal() -> Html {
    let (app, workspace, screen) = (use_app(), use_workspace(), use_node_ref());
    let sent = workspace.attempt.machine().and_then(|machine| machine.processor.transmitted());
    use_effect_with((screen.clone(), sent.clone()), |(screen, _)| {
        if let Some(screen) = screen.cast::<Element>() {
            screen.set_scroll_top(screen.scroll_height());
        }
    });
    let Some(sent) = sent else { return Html::default() };
    let (oninput, onkeydown) = typing(workspace.on(|text: String| Change::Debug(Order::Type(serial_bytes(&text)))));
    let body = html! {
        <>
            <input
                type="text"
                aria-label={app.t("terminal.type")}
                placeholder={app.t("terminal.type")}
                autocomplete="off"
                autocapitalize="off"
                spellcheck="false"
                disabled={workspace.error.is_some() || workspace.scenario.holds_back(&workspace.work)}
                {oninput}
                {onkeydown}
            />
            <pre
                ref={screen}
                role="log"
                tabindex="0"
                aria-label={app.t("terminal.received")}
                data-empty={app.t("terminal.nothing")}
            >
                { (!sent.is_empty()).then(|| shown(&sent)) }
            </pre>
        </>
    };
    card("terminal", app.t("terminal.title"), with_stale_mark(Html::default()), body)
}
