//! The picture of a board's wiring, with the level on each wire.

use yew::prelude::*;

use crate::chip::Pin;
use crate::i18n::{hex, msg};
use crate::mcu::{Board, Lead};
use crate::ui::app::App;
use crate::ui::workspace::Workspace;

const PITCH: usize = 40;

/// The module's pins 4 to 14, in the order of its connector.
pub fn signals() -> impl Iterator<Item = Pin> {
    [Pin::Rs, Pin::Rw, Pin::E].into_iter().chain((0..8).map(Pin::Db))
}

pub fn far_end(board: &Board, lead: Lead) -> Option<String> {
    (lead != Lead::Open).then(|| board.lead_name(lead))
}

fn wire(board: &Board, column: usize, pin: Pin, high: bool) -> Html {
    let (x, lead) = (30 + column * PITCH, board.lead(pin));
    let (path, label_at) = match lead {
        Lead::Port(_) | Lead::Backpack(..) => ("v40", 92),
        Lead::Ground => ("v18m-8 0h16m-13 4h10m-7 4h4", 0),
        Lead::Supply => ("v18m-8 0h16", 68),
        Lead::Open => ("v8m-3 0l6 6m0-6l-6 6", 0),
    };
    html! {
        <>
            <text x={x.to_string()} y="17" class="pin-number">{ column + 4 }</text>
            <text x={x.to_string()} y="32">{ pin.label() }</text>
            <path d={format!("M{x} 38{path}")} class={(high && lead != Lead::Open).then_some("high")} />
            if label_at > 0 {
                <text x={x.to_string()} y={label_at.to_string()}>{ board.far_end(pin) }</text>
            }
        </>
    }
}

pub fn diagram(app: &App, workspace: &Workspace, board: &Board) -> Html {
    let data = workspace.socket.output(workspace.at()).over(workspace.socket.pins.data());
    let level = |pin| if let Pin::Db(line) = pin { data >> line & 1 == 1 } else { workspace.socket.pins.level(pin) };
    let spoken = |pin: Pin| (board.lead(pin) != Lead::Open).then(|| format!("{} {}", pin.label(), board.far_end(pin)));
    let spoken: Vec<String> = signals().filter_map(spoken).collect();
    let cpu = [board.part.family.maker_prefix, board.part.name].concat();
    let mut caption = app.plain(&msg!("board.part", cpu = cpu, clock = board.clock));
    if let Some(((address, _), [sda, scl])) = board.backpack().zip(board.part.i2c_pins) {
        let [sda, scl] = [sda, scl].map(|pin| board.part.pin_name(pin));
        caption = format!(
            "{} · SDA {sda}, SCL {scl} · {caption}",
            app.plain(&msg!("board.backpack", address = hex(address)))
        );
    }
    html! {
        <svg viewBox="0 0 460 120" role="img" aria-label={spoken.join(", ")}>
            <rect class="lcd" x="1" y="1" width="458" height="37" rx="4" />
            <rect x="1" y="78" width="458" height="41" rx="4" />
            { for signals().enumerate().map(|(column, pin)| wire(board, column, pin, level(pin))) }
            <text x="230" y="112" class="part">{ caption }</text>
        </svg>
    }
}
