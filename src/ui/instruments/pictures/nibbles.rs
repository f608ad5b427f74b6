//! A byte as it splits into two nibbles, which take turns on DB7-4.

use yew::prelude::*;

use super::{bus, picture, shape, transfer_on_show, words};
use crate::chip::{BusWidth, Half, Outcome};
use crate::i18n::{Message, hex, msg};
use crate::ui::app::{App, use_app};
use crate::ui::workspace::{Workspace, use_workspace};

/// From one bit of a nibble to the next, across and down.
const BIT_WIDTH: i32 = 28;
const WIRE_GAP: i32 = 21;
const FIRST_WIRE: i32 = 88;

#[derive(Clone, Copy)]
enum Nibble {
    Unknown,
    /// On the pins, for the next pulse.
    Offered(u8),
    Taken(u8),
}

/// The high and the low nibble of the byte that is on its way, or has just gone, and what to say of them.
fn progress(workspace: &Workspace) -> ([Nibble; 2], Message) {
    let Some(chip) = workspace.socket.chip.as_ref().filter(|chip| chip.state().function.bus == BusWidth::Four) else {
        return ([Nibble::Unknown; 2], msg!("picture.not-four-bit"));
    };
    let (offered, digit) = (bus(workspace) >> 4, |nibble: u8| format!("{nibble:04b}"));
    // A finished byte stays on show until the pins move on to the next.
    let finished = transfer_on_show(workspace).map(|transfer| transfer.strobe).filter(|strobe| {
        let is_current = workspace.selection.is_some() || strobe.pins.data() == workspace.socket.pins.data();
        strobe.half == Half::Low && !matches!(strobe.outcome, Outcome::Ignored(_)) && is_current
    });
    match (chip.pending_nibble(), finished) {
        (Some(high), _) => (
            [Nibble::Taken(high), Nibble::Offered(offered)],
            msg!("picture.low-next", high = digit(high), low = digit(offered)),
        ),
        (None, Some(strobe)) => {
            let (high, low) = (strobe.byte >> 4, strobe.byte & 0x0F);
            let account = msg!("picture.both-taken", high = digit(high), low = digit(low), byte = hex(strobe.byte));
            ([Nibble::Taken(high), Nibble::Taken(low)], account)
        }
        (None, None) => ([Nibble::Offered(offered), Nibble::Unknown], msg!("picture.high-next", high = digit(offered))),
    }
}

/// One half of the byte from `left` on, with each bit dropping to its wire, over its pulse of E.
fn half(app: &App, nibble: Nibble, left: i32, [name, pulse]: [&str; 2]) -> Html {
    let (class, value, state) = match nibble {
        Nibble::Unknown => ("unknown", None, ""),
        Nibble::Offered(value) => ("offered", Some(value), app.t("picture.offered")),
        Nibble::Taken(value) => ("taken", Some(value), app.t("picture.taken")),
    };
    let bit = |place: i32| {
        let (x, y) = (left + BIT_WIDTH * place + BIT_WIDTH / 2, FIRST_WIRE + WIRE_GAP * place);
        let level = value.map_or("?", |value| if value << place & 8 == 0 { "0" } else { "1" });
        html! {
            <>
                { shape("wire drop", format!("M{x} 64V{y}")) }
                { shape("part", format!("M{} 38h26v26h-26z", x - 13)) }
                { words("value", (x, 51), level) }
                <g class="falling" style={format!("--from:{}px", 51 - y)}>
                    { shape("part", format!("M{} {y}a9 9 0 1 0 18 0a9 9 0 1 0-18 0", x - 9)) }
                    { words("value", (x, y), level) }
                </g>
            </>
        }
    };
    let middle = left + 2 * BIT_WIDTH;
    html! {
        <g {class}>
            { words("name", (middle, 9), app.t(name)) }
            { words("value", (middle, 27), &value.map_or("?".into(), |value| format!("{value:X}"))) }
            { for (0..4).map(bit) }
            { shape("wire pulse", format!("M{} 188h20v-16h{}v16h20", left - 12, 4 * BIT_WIDTH - 16)) }
            { words("name", (middle, 200), app.t(pulse)) }
            { words("name", (middle, 215), state) }
        </g>
    }
}

#[component]
pub fn Nibbles() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let (app, workspace) = (&app, &*workspace);
    let ([high, low], account) = progress(workspace);
    let wire = |line: i32| {
        let y = FIRST_WIRE + WIRE_GAP * (7 - line);
        html! {
            <>{ words("name", (20, y), &format!("DB{line}")) }{ shape("wire", format!("M44 {y}H326")) }</>
        }
    };
    let drawing = html! {
        <>
            { words("name", (20, 51), "Byte") }
            { for (4..8).map(wire) }
            { words("name", (20, 182), "E") }
            { half(app, high, 60, ["picture.high-nibble", "picture.first-pulse"]) }
            { half(app, low, 196, ["picture.low-nibble", "picture.second-pulse"]) }
        </>
    };
    picture("nibbles", app.t("picture.nibbles"), 224, app.plain(&account), drawing)
}
