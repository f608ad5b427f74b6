//! The bytes that each of a program's lines put on the bus.

use yew::prelude::*;

use super::stale::with_stale_mark;
use crate::bench::Transfer;
use crate::chip::{Access, Half, Outcome, Pin, Register};
use crate::connector::SourceLine;
use crate::i18n::msg;
use crate::time::Nanos;
use crate::ui::app::use_app;
use crate::ui::widgets::card;
use crate::ui::workspace::{Change, Workspace, use_workspace};
use crate::words::transfer::phrase;

const MOST_CALLS: usize = 40;
const MOST_BYTES: usize = 24;

/// Each run of whole bytes that came from one line.
fn calls(workspace: &Workspace) -> Vec<(SourceLine, Vec<Transfer>)> {
    let is_written = |transfer: &&Transfer| {
        transfer.strobe.outcome != Outcome::FirstHalf && transfer.strobe.pins.access() == Access::Write
    };
    let written = workspace.trace().transfers_from(Nanos::ZERO).filter(is_written).take(MOST_CALLS * MOST_BYTES);
    let mut calls: Vec<(SourceLine, Vec<Transfer>)> = Vec::new();
    for (place, &transfer) in written.filter_map(|transfer| Some((transfer.origin.place()?, transfer))) {
        match calls.last_mut() {
            Some((last, bytes)) if *last == place => bytes.push(transfer),
            _ => calls.push((place, vec![transfer])),
        }
    }
    calls
}

/// Whether a chip in 8-bit mode took a pulse on four wires as a whole byte.
fn is_lone_nibble(transfer: &Transfer) -> bool {
    transfer.strobe.half == Half::Whole && transfer.strobe.pins.drive(Pin::Db(0)).is_none()
}

/// What the program sent, in hexadecimal.
fn digits(transfer: &Transfer) -> String {
    let strobe = &transfer.strobe;
    if is_lone_nibble(transfer) { format!("{:X}", strobe.nibble()) } else { format!("{:02X}", strobe.byte) }
}

#[component]
pub fn Calls() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let files = workspace.attempt.machine().map(|machine| machine.program.image.files.as_slice()).unwrap_or_default();
    let code = |place: SourceLine| {
        let line = files.get(usize::from(place.file))?.text.lines().nth(place.line.checked_sub(1)? as usize)?;
        line.split("//").next().map(|code| code.trim().to_owned())
    };
    let meaning = |transfer: &Transfer| phrase(&transfer.strobe, workspace.module().spec.rom);
    let selected = workspace.selection.as_ref().map(|selection| selection.transfer);
    let byte = |transfer: &Transfer| {
        let (digits, is_data) = (digits(transfer), transfer.strobe.pins.register() == Register::Data);
        let label = format!("{digits}: {}", app.plain(&meaning(transfer)));
        html! {
            <button
                type="button"
                class={classes!("byte", is_data.then_some("data"))}
                title={label.clone()}
                aria-label={label}
                aria-pressed={(selected == Some(*transfer)).to_string()}
                onclick={workspace.does(Change::Select(*transfer))}
            >
                { digits }
            </button>
        }
    };
    let calls = calls(&workspace);
    let footnote = match selected {
        _ if calls.is_empty() => msg!("findings.nothing-yet"),
        Some(transfer) if is_lone_nibble(&transfer) => {
            msg!("hookup.nibble-is", nibble = digits(&transfer), meaning = meaning(&transfer))
        }
        Some(transfer) => msg!("hookup.byte-is", byte = digits(&transfer), meaning = meaning(&transfer)),
        None => msg!("hookup.choose-a-byte"),
    };
    let body = html! {
        <>
            <div class="scrolls" tabindex="0" role="group" aria-label={app.t("hookup.calls")}>
                <table>
                    <tbody>
                        for (place, bytes) in calls.iter().take(MOST_CALLS) {
                            <tr>
                                <th scope="row">{ place.line }</th>
                                <td>
                                    <code>{ code(*place) }</code>
                                </td>
                                <td>
                                    { for bytes.iter().take(MOST_BYTES).map(byte) }
                                    { (bytes.len() > MOST_BYTES).then_some("…") }
                                </td>
                            </tr>
                        }
                    </tbody>
                </table>
            </div>
            <p class="muted" role="status">{ app.say(&footnote) }</p>
        </>
    };
    let legend = html!(
        <span>
            <span class="byte">{ app.t("hookup.instruction") }</span>
            <span class="byte data">{ app.t("hookup.data") }</span>
        </span>
    );
    card("calls", app.t("hookup.calls"), with_stale_mark(legend), body)
}
