//! A switch for each of the eleven pins, with the decoder under them.

use yew::prelude::*;

use super::decoder::{bit_names, meaning};
use crate::chip::{Access, BusWidth, Pin, Register};
use crate::host::Action;
use crate::i18n::{hex, msg};
use crate::ui::app::use_app;
use crate::ui::widgets::card;
use crate::ui::workspace::use_workspace;
use crate::words::transfer;

/// What the bits of a nibble are worth, from the left.
const WORTHS: [u8; 4] = [8, 4, 2, 1];

#[derive(Properties, PartialEq)]
pub struct SwitchesProps {
    /// The others are shown, but locked.
    pub movable: Vec<Pin>,
    pub decoder: bool,
    /// Leaves it to the student to work out each nibble's digit.
    #[prop_or_default]
    pub hides_digits: bool,
}

/// How a nibble's bits add up to its digit, such as `8+2 = 10 = ` for A. One bit or none needs no sum.
fn sum(nibble: u8) -> String {
    let worths: Vec<String> = WORTHS.iter().filter(|&worth| nibble & worth != 0).map(u8::to_string).collect();
    match nibble {
        _ if worths.len() < 2 => String::new(),
        ..10 => format!("{} = ", worths.join("+")),
        _ => format!("{} = {nibble} = ", worths.join("+")),
    }
}

#[component]
pub fn Switches(SwitchesProps { movable, decoder, hides_digits }: &SwitchesProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let run = &workspace.attempt.run;
    let (host, socket) = (run.host.pins, run.bench.socket());
    let reading = host.level(Pin::Rw) && host.driven_data() == 0;
    let written = use_mut_ref(|| 0);
    if !reading {
        *written.borrow_mut() = host.data();
    }
    let bus = socket.output(workspace.end()).over(socket.pins.data());
    let (register, access) = (socket.pins.register(), socket.pins.access());

    // What the chip would make of the next pulse.
    let half = socket
        .chip
        .as_ref()
        .filter(|chip| chip.state().function.bus == BusWidth::Four)
        .map(|chip| chip.pending_nibble());
    let byte = if let Some(Some(high)) = half { high << 4 | bus >> 4 } else { bus };
    let names = match half {
        None => bit_names(register, access, byte),
        Some(_) if (register, access) == (Register::Instruction, Access::Write) && half == Some(None) => [""; 8],
        Some(pending) => {
            let all = bit_names(register, access, byte);
            std::array::from_fn(|place| if place < 4 { all[place + 4 * usize::from(pending.is_some())] } else { "" })
        }
    };

    let switch = |pin: Pin| {
        let (level, name, usable) = match pin {
            Pin::Db(line) => {
                let wired = run.host.bus.lines() >> line & 1 == 1;
                (
                    (if reading || !wired { bus } else { host.data() }) >> line & 1 == 1,
                    names[usize::from(7 - line)],
                    wired && !reading,
                )
            }
            Pin::Rs => {
                (host.level(pin), app.t(if host.level(pin) { "switches.data" } else { "switches.instruction" }), true)
            }
            Pin::Rw => (host.level(pin), app.t(if host.level(pin) { "switches.read" } else { "switches.write" }), true),
            Pin::E => (host.level(pin), "", true),
        };
        let action = match (pin, level) {
            (Pin::Rw, false) => Action::TurnToRead,
            (Pin::Rw, true) => Action::TurnToWrite(*written.borrow()),
            _ => Action::Switch(pin, !level),
        };
        html! {
            <div class={classes!("switch", (reading && matches!(pin, Pin::Db(_))).then_some("lamp"))}>
                <button
                    type="button"
                    role="switch"
                    aria-label={pin.label()}
                    aria-checked={level.to_string()}
                    disabled={!(usable && movable.contains(&pin))}
                    onclick={workspace.acts(action)}
                >
                    <span class="pin">{ pin.label() }</span>
                    <span class="lever">
                        <span>{ u8::from(level) }</span>
                    </span>
                </button>
                if let Pin::Db(line) = pin {
                    <span class="worth">{ WORTHS[usize::from(3 - line % 4)] }</span>
                }
                if *decoder {
                    <span class="bit-name">{ name }</span>
                }
            </div>
        }
    };
    let nibble = |lowest: u8| {
        let shows_digit = run.host.bus.lines() >> lowest & 1 == 1 && !hides_digits;
        let switches = [3, 2, 1, 0].map(|line| switch(Pin::Db(lowest + line)));
        let levels = (if reading { bus } else { host.data() }) >> lowest & 0x0F;
        html! {
            <div>
                <div class="switch-group">{ for switches }</div>
                if shows_digit {
                    <p class="nibble-digit">
                        { sum(levels) }
                        <b>{ format!("{levels:X}") }</b>
                    </p>
                }
            </div>
        }
    };
    let words = match (&socket.chip, half) {
        (None, _) => html!(
            <p>{ app.t("switches.no-power") }</p>
        ),
        (_, Some(None)) => html!(
            <p>{ app.say(&msg!("switches.first-half")) }</p>
        ),
        (Some(chip), _) => {
            meaning(&app, transfer::meaning(register, access, byte, chip.state(), workspace.module().spec.rom))
        }
    };
    let shown_byte = if half == Some(None) { format!("0x{:X}_", bus >> 4) } else { hex(byte) };
    let body = html! {
        <>
            <div class="switch-bank">
                <div class="switch-group control">{ for [Pin::Rs, Pin::Rw, Pin::E].map(&switch) }</div>
                { nibble(4) }
                { nibble(0) }
            </div>
            if *decoder {
                <div class="decoded" aria-live="polite">
                    <code class="byte">{ shown_byte }</code>
                    { words }
                </div>
            }
        </>
    };
    card("switches", app.t(if *decoder { "switches.title-decoder" } else { "switches.title" }), Html::default(), body)
}
