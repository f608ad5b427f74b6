//! The debugger's buttons, stopwatch, registers and variables.

use yew::prelude::*;

use super::stale::with_stale_mark;
use crate::bench::Machine;
use crate::i18n::msg;
use crate::mcu::{Global, RegisterValue};
use crate::ui::app::use_app;
use crate::ui::debugging::{Order, Speed};
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{card, toggle};
use crate::ui::workspace::{Change, use_workspace};

const VARIABLES_SHOWN: usize = 128;

fn reading(name: &str, value: u16, bits: u8) -> Html {
    let (digits, width) = (usize::from(bits).div_ceil(4), usize::from(bits));
    html! {
        <div data-name={name.to_owned()} title={format!("{name}: {value}")}>
            <dt>{ name }</dt>
            <dd>
                <b>{ format!("{value:0digits$X}") }</b>
                if bits == 8 {
                    { format!(" {value:0width$b}") }
                }
            </dd>
        </div>
    }
}

#[component]
pub fn Debugger() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let Some(Machine { program, processor }) = workspace.attempt.machine() else { return Html::default() };
    let disabled = workspace.error.is_some() || workspace.scenario.holds_back(&workspace.work);
    let order = |label: Html, order: Order| {
        html!(
            <button type="button" {disabled} onclick={workspace.does(Change::Debug(order))}>{ label }</button>
        )
    };
    let (pace, (first_cycle, began)) = (workspace.debugging.pace, workspace.debugging.stopwatch_from);
    let (cycles, time) = (processor.cycles().saturating_sub(first_cycle), processor.running_time() - began);
    let (path, label, next) = match pace {
        None => (icons::PLAY, "debugger.run", Order::Run(Speed::RealTime)),
        Some(_) => (icons::PAUSE, "transport.pause", Order::Pause),
    };
    let is_flat_out = pace == Some(Speed::FlatOut);
    let state = match pace {
        _ if processor.is_asleep() => "debugger.asleep",
        Some(_) => "debugger.running",
        None => "debugger.stopped",
    };
    let variables = &program.image.variables;
    let other_speed = if is_flat_out { Speed::RealTime } else { Speed::FlatOut };
    let change_speed = workspace.does(Change::Debug(Order::Run(other_speed)));
    let register = |RegisterValue { name, value, bits }| reading(name, value, bits);
    let variable_readings =
        variables.iter().take(VARIABLES_SHOWN).map(|(name, address)| reading(name, processor.peek(*address).into(), 8));
    let global = |global: &Global| {
        html! {
            <div data-name={global.name.clone()}>
                <dt>{ &global.name }</dt>
                <dd>
                    <b>{ global.shape.show(global.address, &|address| processor.peek(address)) }</b>
                </dd>
            </div>
        }
    };
    let globals = &program.image.debug.globals;
    let body = html! {
        <>
            <div class="row">
                { order(html!(<>{icon(path)}{app.t(label)}</>), next) }
                if !disabled {
                    { toggle(app.t("debugger.flat-out"), is_flat_out, change_speed) }
                }
                { order(app.t("transport.step").into(), Order::Step) }
                { order(app.t("debugger.step-over").into(), Order::StepOver) }
                { order(app.t("debugger.step-out").into(), Order::StepOut) }
                { order(app.t("debugger.power-on").into(), Order::PowerOn) }
                { order(app.t("debugger.reset").into(), Order::Reset) }
            </div>
            <p class="row stopwatch" data-cycles={cycles.to_string()}>
                { app.t("debugger.stopwatch") }
                <b>{ app.say(&msg!("debugger.cycles", n = cycles, time = time)) }</b>
                { order(app.t("debugger.zero").into(), Order::ZeroStopwatch) }
            </p>
            <div class="scrolls" tabindex="0" role="group" aria-label={app.t("debugger.registers")}>
                if !globals.is_empty() {
                    <h3>{ app.t("debugger.variables") }</h3>
                    <dl class="readings globals">{ for globals.iter().take(VARIABLES_SHOWN).map(global) }</dl>
                }
                <dl
                    class="readings"
                >
                    { for processor.registers().into_iter().map(register) }
                </dl>
                if !variables.is_empty() {
                    <h3>{ app.t("debugger.variables") }</h3>
                    <dl class="readings">{ for variable_readings }</dl>
                }
            </div>
        </>
    };
    let status = html!(
        <span class="muted state">{ app.say(&msg!(state, time = workspace.end())) }</span>
    );
    card(
        "debugger",
        app.t("debugger.title"),
        with_stale_mark(if workspace.error.is_some() { Html::default() } else { status }),
        body,
    )
}
