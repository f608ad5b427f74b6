//! The debugger's buttons, stopwatch, call stack, registers and variables.

use yew::prelude::*;

use super::debugger_keys::{keys_of, run_or_pause, takes_orders, use_debugger_keys};
use super::stale::with_stale_mark;
use crate::bench::Machine;
use crate::i18n::msg;
use crate::lesson::CallFrame;
use crate::mcu::{Global, Processor, RegisterValue, base_name};
use crate::ui::app::{App, use_app};
use crate::ui::debugging::{Order, Speed};
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{card, toggle};
use crate::ui::workspace::{Change, WorkspaceHandle, use_workspace};

const VARIABLES_SHOWN: usize = 128;
/// A routine that calls itself may go hundreds deep.
const FRAMES_SHOWN: usize = 16;

/// A value, marked if it is not what it was `before`. `detail` follows it.
fn reading(app: &App, name: &str, value: String, before: Option<String>, detail: Option<String>) -> Html {
    let was = before.filter(|before| *before != value).map(|before| app.plain(&msg!("debugger.was", value = &before)));
    html! {
        <>
            <dt>{ name }</dt>
            <dd class={was.is_some().then_some("changed")} title={was.clone()}>
                <b>{ value }</b>
                { detail }
                if let Some(was) = was {
                    <span class="unseen">{ format!(" ({was})") }</span>
                }
            </dd>
        </>
    }
}

fn number(app: &App, name: &str, value: u16, before: Option<u16>, bits: u8) -> Html {
    let digits = usize::from(bits).div_ceil(4);
    let in_hex = |value: u16| format!("{value:0digits$X}");
    html! {
        <div data-name={name.to_owned()} title={format!("{name}: {value}")}>
            { reading(app, name, in_hex(value), before.map(in_hex), (bits == 8).then(|| format!(" {value:08b}"))) }
        </div>
    }
}

/// It is empty while the program runs, when it would change too fast to read.
fn call_stack(app: &App, workspace: &WorkspaceHandle, machine: &Machine) -> Html {
    let is_still = workspace.debugging.pace.is_none() && workspace.error.is_none();
    let frames: Vec<_> = machine.call_stack().take(if is_still { FRAMES_SHOWN + 1 } else { 0 }).collect();
    let link = |CallFrame { routine, file, line }: &CallFrame| {
        html! {
            <li>
                <button
                    type="button"
                    class="link"
                    onclick={workspace.does(Change::Debug(Order::GoTo(file.clone(), *line)))}
                >
                    if let Some(routine) = routine {
                        <b>{ routine }</b>
                        { " " }
                    }
                    { format!("{}:{line}", base_name(file)) }
                </button>
            </li>
        }
    };
    html! {
        <div class="call-stack">
            <h3>{ app.t("debugger.call-stack") }</h3>
            if !frames.is_empty() {
                <ol aria-label={app.t("debugger.call-stack")}>
                    { for frames.iter().take(FRAMES_SHOWN).map(link) }
                    if frames.len() > FRAMES_SHOWN {
                        <li>{ "…" }</li>
                    }
                </ol>
            }
        </div>
    }
}

#[component]
pub fn Debugger() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    use_debugger_keys(&workspace);
    let Some(machine @ Machine { program, processor }) = workspace.attempt.machine() else { return Html::default() };
    let disabled = !takes_orders(&workspace);
    let order = |label: Html, order: Order| {
        let keys = keys_of(&order);
        let purpose = match order {
            Order::PowerOn => Some("debugger.power-on-about"),
            Order::Reset => Some("debugger.reset-about"),
            Order::ZeroStopwatch => Some("debugger.zero-about"),
            _ => None,
        };
        // It stays in reach, because it may have the focus when the last call returns.
        let is_idle =
            matches!(order, Order::StepOut) && workspace.debugging.is_halted() && machine.step_out().is_none();
        html!(
            <button
                type="button"
                {disabled}
                aria-disabled={is_idle.then_some("true")}
                title={purpose.map(|key| app.t(key).to_owned()).or(keys.map(|keys| keys.replace(' ', ", ")))}
                aria-keyshortcuts={keys}
                onclick={workspace.does(Change::Debug(order))}
            >
                { label }
            </button>
        )
    };
    let (pace, (first_cycle, began)) = (workspace.debugging.pace, workspace.debugging.stopwatch_from);
    let (cycles, time) = (processor.cycles().saturating_sub(first_cycle), processor.running_time() - began);
    let (path, label) = if pace.is_none() { (icons::PLAY, "debugger.run") } else { (icons::PAUSE, "transport.pause") };
    let is_flat_out = pace == Some(Speed::FlatOut);
    let state = match pace {
        _ if processor.is_asleep() => "debugger.asleep",
        Some(_) => "debugger.running",
        None => "debugger.stopped",
    };
    let variables = &program.image.variables;
    let other_speed = if is_flat_out { Speed::RealTime } else { Speed::FlatOut };
    let change_speed = workspace.does(Change::Debug(Order::Run(other_speed)));
    let before = workspace.debugging.before.as_deref().filter(|_| pace.is_none());
    let old_registers = before.map(Processor::registers).unwrap_or_default();
    let register = |RegisterValue { name, value, bits }| {
        number(&app, name, value, old_registers.iter().find(|old| old.name == name).map(|old| old.value), bits)
    };
    let variable_readings = variables.iter().take(VARIABLES_SHOWN).map(|(name, address)| {
        let read = |processor: &dyn Processor| processor.peek(*address).into();
        number(&app, name, read(&**processor), before.map(read), 8)
    });
    let global = |Global { name, address, shape }: &Global| {
        let read = |processor: &dyn Processor| shape.show(*address, &|address| processor.peek(address));
        html!(
            <div data-name={name.clone()}>{ reading(&app, name, read(&**processor), before.map(read), None) }</div>
        )
    };
    let globals = &program.image.debug.globals;
    let body = html! {
        <>
            <div class="row">
                { order(html!(<>{icon(path)}{app.t(label)}</>), run_or_pause(&workspace)) }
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
            if !program.image.places.is_empty() {
                { call_stack(&app, &workspace, machine) }
            }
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
