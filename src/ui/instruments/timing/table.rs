//! The transfers in view as a table, for readers who cannot use the picture.

use yew::prelude::*;

use super::paint::{bus_value, violation_label};
use crate::bench::Transfer;
use crate::chip::{Access, Half, Outcome, Pin, Strobe};
use crate::connector::I2cByte;
use crate::diagram::Scale;
use crate::i18n::msg;
use crate::time::Nanos;
use crate::ui::app::App;
use crate::ui::workspace::{Change, WorkspaceHandle};
use crate::words::transfer;

const MOST_ROWS: usize = 100;
/// A hold time is found broken this soon after its pulse at the latest.
const LONGEST_HOLD: Nanos = Nanos(20);
/// The columns up to DB, which say only what was on the wires.
const WIRE_COLUMNS: usize = 5;

pub fn transfers(app: &App, workspace: &WorkspaceHandle, scale: &Scale, wires_only: bool) -> Html {
    let (trace, spec, right) = (workspace.trace(), workspace.module().spec, scale.time(scale.width));
    let row = |&Transfer { strobe, origin }: &Transfer| {
        let label = transfer::label(&strobe, spec.rom);
        let broken = trace.violations_from(strobe.rose).take_while(|(found, _)| *found <= strobe.fell + LONGEST_HOLD);
        let notes: Vec<_> = std::iter::once(if let Outcome::Ignored(_) = strobe.outcome {
            msg!("timing.ignored", what = label)
        } else {
            label
        })
        .chain(broken.map(|(_, violation)| violation_label(violation)))
        .collect();
        html! {
            <tr>
                { time_heading(app, workspace, strobe.fell) }
                <td>{ workspace.attempt.run.included_file(origin).map(|file| format!("{file}:")) }{ origin.line() }</td>
                for pin in [Pin::Rs, Pin::Rw] {
                    <td>{ u8::from(strobe.pins.level(pin)) }</td>
                }
                if wires_only {
                    <td>{ on_the_wires(&strobe) }</td>
                } else {
                    <td>{ format!("{:02X}", strobe.byte) }</td>
                    <td>{ app.lang.figure(strobe.fell - strobe.rose) }</td>
                    <td>{ strobe.outcome.task().map(|task| app.lang.figure(spec.duration(task))) }</td>
                    <td>{ app.say(&msg!("chip.list", items = notes)) }</td>
                }
            </tr>
        }
    };
    let headings = [
        app.t("timing.e-falls"),
        app.t("timing.line"),
        "RS",
        "R/W",
        "DB",
        "PWEH",
        app.t("timing.busy"),
        app.t("timing.decoded"),
    ];
    let in_view = trace.transfers_from(scale.time(0.0)).take_while(|transfer| transfer.strobe.rose <= right);
    html! {
        <div class="scrolls" tabindex="0" role="group" aria-label={app.t("timing.table")}>
            <table>
                <caption>{ app.say(&msg!("timing.caption", n = MOST_ROWS)) }</caption>
                <thead>
                    <tr>
                        for heading in &headings[..if wires_only { WIRE_COLUMNS } else { headings.len() }] {
                            <th>{ *heading }</th>
                        }
                    </tr>
                </thead>
                <tbody>{ for in_view.take(MOST_ROWS).map(row) }</tbody>
            </table>
            { i2c_bytes(app, workspace, scale) }
        </div>
    }
}

/// What one pulse carried, with no pairing of nibbles.
fn on_the_wires(strobe: &Strobe) -> String {
    match (strobe.half, strobe.pins.access()) {
        (_, Access::Write) => bus_value(strobe.pins.driven_data(), strobe.pins.data()),
        (Half::Whole, Access::Read) => bus_value(0xFF, strobe.byte),
        (_, Access::Read) => bus_value(0xF0, strobe.nibble() << 4),
    }
}

/// Nothing, unless the module is behind a backpack.
fn i2c_bytes(app: &App, workspace: &WorkspaceHandle, scale: &Scale) -> Option<Html> {
    if !workspace.attempt.has_i2c() {
        return None;
    }
    let trace = workspace.trace();
    let [first, last] = [0.0, scale.width].map(|x| trace.count_edges(|edge| edge.at < scale.time(x)));
    let edges = (first..trace.len().min(last + 1)).map(|index| trace.edge(index));
    let row = |(at, byte): (Nanos, I2cByte)| {
        html! {
            <tr>
                { time_heading(app, workspace, at) }
                <td>{ format!("{:02X}", byte.value) }</td>
                <td>{ app.say(&transfer::i2c_byte(byte)) }</td>
            </tr>
        }
    };
    Some(html! {
        <table class="i2c">
            <caption>{ app.say(&msg!("timing.i2c-caption", n = MOST_ROWS)) }</caption>
            <thead>
                <tr>
                    for key in ["timing.i2c-ends", "timing.lane-byte", "timing.decoded"] {
                        <th>{ app.t(key) }</th>
                    }
                </tr>
            </thead>
            <tbody>{ for edges.filter_map(|edge| Some((edge.at, edge.i2c?))).take(MOST_ROWS).map(row) }</tbody>
        </table>
    })
}

fn time_heading(app: &App, workspace: &WorkspaceHandle, at: Nanos) -> Html {
    let onclick = workspace.does(Change::Seek(Some(at)));
    html!(
        <th scope="row">
            <button type="button" class="link" {onclick}>{ app.lang.figure(at.exact()) }</button>
        </th>
    )
}
