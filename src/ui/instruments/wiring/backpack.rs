//! The choice between wires and a backpack, and of the backpack's address and map.

use yew::prelude::*;

use crate::backpack::{Backpack, PinMap};
use crate::i18n::{hex, msg};
use crate::mcu::{Board, BoardChoice};
use crate::ui::app::App;
use crate::ui::widgets::Select;
use crate::ui::workspace::{Change, WorkspaceHandle};

pub fn choice(app: &App, workspace: &WorkspaceHandle, board: &Board) -> Html {
    let (fitted, choice, usual) = (board.backpack(), workspace.board(), board.part.family.boards[0].wiring);
    let onfit = workspace.on(move |backpack: Option<(u8, PinMap)>| {
        let wiring = backpack.map_or(usual.into(), |(address, map)| Board::backpack_wiring(address, map));
        Change::Board(BoardChoice { wiring, ..choice.clone() })
    });
    let addresses: Vec<Option<u8>> =
        [None].into_iter().chain((0..0x80).filter(|&at| Backpack::is_address(at)).map(Some)).collect();
    let title = |address: &Option<u8>| {
        app.plain(&address.map_or(msg!("board.direct"), |at| msg!("board.on-backpack", address = hex(at))))
    };
    let options: Vec<String> = addresses.iter().map(title).collect();
    let chosen =
        addresses.iter().position(|&address| address == fitted.map(|(address, _)| address)).unwrap_or_default();
    let map = fitted.map(|(_, map)| map).unwrap_or_default();
    let maps: Vec<String> = ["board.map-usual", "board.map-other"].map(|key| app.t(key).into()).into();
    html! {
        <div class="row">
            <Select
                label={app.t("board.connection")}
                {options}
                {chosen}
                onchoose={onfit.reform(move |index: usize| Some((addresses[index]?, map)))}
            />
            if let Some((address, _)) = fitted {
                <Select
                    label={app.t("board.map")}
                    options={maps}
                    chosen={usize::from(map == PinMap::Other)}
                    onchoose={onfit.reform(move |index: usize| Some((address, PinMap::NAMES[index].1)))}
                />
            }
        </div>
    }
}
