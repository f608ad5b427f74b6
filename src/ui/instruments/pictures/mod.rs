//! Live pictures of what a lesson would otherwise only describe. Each is drawn to the width of a phone.

mod divider;
mod inside;
mod nibbles;

use yew::prelude::*;

pub use divider::divider;
pub use inside::Inside;
pub use nibbles::Nibbles;

use crate::bench::Transfer;
use crate::ui::widgets::card;
use crate::ui::workspace::Workspace;

/// A drawing 330 units wide. `account` says in words what it shows.
fn picture(name: &'static str, title: &'static str, height: i32, account: String, drawing: Html) -> Html {
    let body = html!(
        <svg class={name} viewBox={format!("0 0 330 {height}")} role="img" aria-label={account}>{ drawing }</svg>
    );
    card("picture", title, Html::default(), body)
}

fn shape(class: &'static str, outline: String) -> Html {
    html!(
        <path {class} d={outline} />
    )
}

/// Text with its middle at a point, unless its class moves it.
fn words(class: &'static str, (x, y): (i32, i32), text: &str) -> Html {
    html!(
        <text {class} x={x.to_string()} y={y.to_string()}>{ text }</text>
    )
}

/// The selected transfer, or else the last one of the student's turn.
fn transfer_on_show(workspace: &Workspace) -> Option<Transfer> {
    let last = workspace.trace().transfers_until(workspace.at()).next().copied();
    let selected = workspace.selection.as_ref().map(|selection| selection.transfer);
    selected.or(last.filter(|transfer| transfer.strobe.fell > workspace.start()))
}

/// The levels on DB7-0, whoever drives them.
fn bus(workspace: &Workspace) -> u8 {
    workspace.socket.output(workspace.at()).over(workspace.socket.pins.data())
}
