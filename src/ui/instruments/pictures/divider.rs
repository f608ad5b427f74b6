//! The contrast potentiometer, which divides the supply between Vo and the glass.

use yew::prelude::*;

use super::{picture, shape, words};
use crate::i18n::msg;
use crate::panel::Vo;
use crate::ui::app::App;
use crate::ui::workspace::Workspace;

/// The ends of the potentiometer's track.
const TOP: i32 = 40;
const BOTTOM: i32 = 160;

pub fn divider(app: &App, workspace: &Workspace) -> Html {
    let module = workspace.module();
    let supply = module.supply_millivolts();
    // With Vo open the glass gets nothing, as if the wiper were at the supply.
    let vo = if let Vo::Millivolts(vo) = module.vo { vo } else { supply };
    let wiper = BOTTOM - (BOTTOM - TOP) * vo.clamp(0, supply) / supply.max(1);
    let [vdd, glass] = [supply, (supply - vo).max(0)].map(|millivolts| app.lang.figure(Vo::Millivolts(millivolts)));
    let vo = if module.vo == Vo::Open { app.t("module.open").into() } else { app.lang.figure(module.vo) };
    let middle = (TOP + wiper) / 2;
    let drawing = html! {
        <>
            { shape("wire", format!("M226 22H70V{TOP}M70 {BOTTOM}v18m-14 0h28m-23 5h18m-13 5h8")) }
            { shape("part", format!("M60 {TOP}h20V{BOTTOM}H60z")) }
            { shape("share", format!("M60 {TOP}h20V{wiper}H60z")) }
            if module.vo != Vo::Open {
                { shape("wire lit wiper", format!("M226 {wiper}H82m9-6l-9 6 9 6")) }
            }
            { shape("wire", format!("M218 22V{wiper}m-4-7l4 7 4-7M214 29l4-7 4 7")) }
            { words("value", (150, 11), &format!("VDD {vdd}")) }
            { words("value", (150, wiper + 13), &format!("Vo {vo}")) }
            { words("value", (150, 184), "VSS 0 V") }
            { words("name", (30, 100), "10 kΩ") }
            { words("name", (277, middle - 18), app.t("module.glass-gets")) }
            { words("value", (277, middle), &glass) }
        </>
    };
    let account = app.plain(&msg!("module.divider-account", vdd = &vdd, vo = &vo, glass = &glass));
    picture("divider", app.t("module.divider"), 196, account, drawing)
}
