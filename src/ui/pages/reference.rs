//! The reference. Its tables come from the chip model's own, so the two cannot disagree.

use yew::prelude::*;

use crate::chip::{
    BusWidth, Controller, FOSC_FAST, FOSC_SLOW, FOSC_TYPICAL, Font, Function, INIT_WAITS, Instruction, Limit, Lines,
    Rom, Spec, Task,
};
use crate::export::LIBRARY_CALLS;
use crate::host::script::search_rom;
use crate::i18n::{Message, hex, msg};
use crate::panel::{Geometry, Position};
use crate::time::{Hertz, Nanos};
use crate::ui::app::{App, use_app};
use crate::ui::browser;
use crate::ui::instruments::{InstructionBits, RomGrid, describe_code, pinout, script_manual};
use crate::ui::markup::with_code;
use crate::ui::widgets::{button, sets, toggle, types, use_title};
use crate::words::{MYTHS, transfer};

#[component]
pub fn ReferencePage() -> Html {
    let app = use_app();
    use_title(app.t("shell.reference"));
    let sections = [
        ("reference.instructions", instructions(&app)),
        (
            "reference.roms",
            html!(
                <Roms />
            ),
        ),
        ("pinout.title", pinout(&app)),
        ("reference.maps", address_maps(&app)),
        ("reference.start-up", start_up_charts(&app)),
        ("reference.timing", timing_tables(&app)),
        ("manual.title", script_manual(&app)),
        ("reference.calls", library_calls(&app)),
        ("reference.myths", myths(&app)),
    ];
    // The address after the `#` is the route, so sections are reached by moving the focus.
    let go_to = |id: &'static str| {
        Callback::from(move |_| {
            let heading = browser::document().get_element_by_id(id);
            if let Some(heading) = &heading {
                heading.scroll_into_view();
            }
            browser::focus(heading);
        })
    };
    html! {
        <main class="column reference">
            <h1>{ app.t("reference.title") }</h1>
            <nav class="row" aria-label={app.t("reference.contents")}>
                for (key, _) in &sections {
                    { button(app.t(key), go_to(key)) }
                }
                <button type="button" class="primary" onclick={|_| drop(browser::window().print())}>
                    { app.t("reference.print") }
                </button>
            </nav>
            for (key, body) in sections {
                <section class="card">
                    <h2 id={key} tabindex="-1">{ app.t(key) }</h2>
                    { body }
                </section>
            }
            <p class="muted">{ app.t("reference.sources") }</p>
        </main>
    }
}

/// A table that scrolls by itself on a narrow screen.
fn wide(label: &'static str, table: Html) -> Html {
    html!(
        <div class="wide-table" tabindex="0" role="group" aria-label={label}>{ table }</div>
    )
}

#[derive(Properties, PartialEq)]
struct ExampleProps {
    byte: u8,
}

#[component]
fn Example(ExampleProps { byte }: &ExampleProps) -> Html {
    let byte = use_state(|| *byte);
    let onchange = use_callback(byte.setter(), |new, byte| byte.set(new));
    html!(
        <div class="example">
            <InstructionBits byte={*byte} {onchange} />
        </div>
    )
}

fn instructions(app: &App) -> Html {
    let time = |task| app.lang.figure(Spec::default().duration(task));
    let others = [
        ("0 1", "BF AC6 … AC0", msg!("chip.name-status"), msg!("chip.does-status"), "0".to_owned()),
        ("1 0", "D7 … D0", msg!("chip.name-write"), msg!("reference.write"), time(Task::Write)),
        ("1 1", "D7 … D0", msg!("chip.name-read"), msg!("reference.read"), time(Task::Read)),
    ];
    html! {
        <>
            <p>{ app.say(&msg!("reference.instructions-note", fosc = FOSC_TYPICAL)) }</p>
            <div class="instructions">
                for byte in Instruction::EXAMPLES {
                    <div class="instruction">
                        <h3>
                            { app.say(&transfer::name(Instruction::decode(byte))) }
                            <span>{ "RS R/W = 0 0 · " }{ time(Task::Instruction(Instruction::decode(byte))) }</span>
                        </h3>
                        <Example {byte} />
                    </div>
                }
                for (pins, bits, name, effect, time) in others {
                    <div class="instruction">
                        <h3>
                            { app.say(&name) }
                            <span>{ format!("RS R/W = {pins} · {time}") }</span>
                        </h3>
                        <div class="decoded">
                            <code class="byte">{ bits }</code>
                            <p>{ app.say(&effect) }</p>
                        </div>
                    </div>
                }
            </div>
        </>
    }
}

#[component]
fn Roms() -> Html {
    const MOST_RESULTS: usize = 6;
    let (app, query, tall) = (use_app(), use_state(String::new), use_state(|| false));
    let table = |rom: Rom| {
        let spec = Spec { rom, ..Spec::default() };
        let found = (!query.is_empty()).then(|| search_rom(rom, &query));
        let results: Option<Vec<Message>> = found
            .as_ref()
            .map(|codes| codes.iter().take(MOST_RESULTS).map(|&code| describe_code(spec, code)).collect());
        html! {
            <div class="rom-sheet">
                <h3>
                    { "ROM " }
                    { rom.label() }
                    <span>{ app.t(if rom == Rom::A00 { "reference.a00" } else { "reference.a02" }) }</span>
                </h3>
                <div role="status" class="found-codes">
                    if results.as_ref().is_some_and(Vec::is_empty) {
                        <p>{ app.t("reference.not-found") }</p>
                    }
                    for result in results.iter().flatten() {
                        <p>{ app.say(result) }</p>
                    }
                </div>
                <RomGrid {spec} {found} font={if *tall { Font::Dots5x10 } else { Font::Dots5x8 }} />
            </div>
        }
    };
    html! {
        <>
            <div class="row screen-only">
                <label class="field">
                    <span>{ app.t("reference.search") }</span>
                    <input type="search" placeholder="ñ, 0xDF, 65" value={(*query).clone()} oninput={types(&query)} />
                </label>
                { toggle(app.t("reference.tall"), *tall, sets(&tall, !*tall)) }
            </div>
            { for Rom::ALL.map(table) }
        </>
    }
}

fn address_maps(app: &App) -> Html {
    let map = |geometry: Geometry| {
        let address = |row, column| geometry.home_address(Position { row, column });
        let commands: Vec<String> = geometry.line_starts().map(|address| hex(0x80 | address)).collect();
        let mode = u8::from(geometry.lines == Lines::Two);
        let addresses = |row| -> Vec<String> {
            (0..geometry.columns).map(|column| format!("{:02X}", address(row, column))).collect()
        };
        html! {
            <div class="map">
                <h3>
                    { geometry.label() }
                    <span>{ app.say(&msg!("reference.map-note", mode = mode, commands = commands.join(" "))) }</span>
                </h3>
                <div class="wide-table" tabindex="0" role="group" aria-label={geometry.label()}>
                    <pre>
                        for row in 0..geometry.rows {
                            { addresses(row).join(" ") }
                            { "\n" }
                        }
                    </pre>
                </div>
            </div>
        }
    };
    html!(
        <>
            <p>{ with_code(app.t("reference.maps-note")) }</p>
            <div class="maps">{ for Geometry::ALL.map(map) }</div>
        </>
    )
}

fn start_up_charts(app: &App) -> Html {
    let chart = |bus: BusWidth| {
        let slowest =
            |byte| Spec { fosc: FOSC_SLOW, ..Spec::default() }.duration(Task::Instruction(Instruction::decode(byte)));
        let narrow = bus == BusWidth::Four;
        let lone = |byte: u8, key: &'static str, wait| {
            (if narrow { format!("{:X}", byte >> 4) } else { hex(byte) }, msg!(key), wait)
        };
        let whole = |byte: u8| {
            let sent = if narrow { format!("{:X}, {:X}", byte >> 4, byte & 15) } else { hex(byte) };
            (sent, transfer::summary(Instruction::decode(byte)), slowest(byte))
        };
        let function = Instruction::Function(Function { bus, lines: Lines::Two, font: Font::Dots5x8 }).encode();
        let threes = [INIT_WAITS[0], INIT_WAITS[1], slowest(0x30)].map(|wait| lone(0x30, "reference.go-8", wait));
        let steps = threes
            .into_iter()
            .chain(narrow.then(|| lone(0x20, "reference.go-4", slowest(0x20))))
            .chain([function, 0x08, 0x01, 0x06, 0x0C].map(whole));
        let power = msg!(
            "reference.power",
            five = Controller::Hd44780u.power_on_wait(),
            three = Controller::Hd44780u3v.power_on_wait()
        );
        html! {
            <div>
                <h3>{ app.say(&msg!(if narrow { "reference.four-bit" } else { "reference.eight-bit" })) }</h3>
                <ol class="chart">
                    <li>{ app.say(&power) }</li>
                    for (sent, meaning, wait) in steps {
                        <li>
                            <code class="byte">{ sent }</code>
                            { app.say(&meaning) }
                            <span>{ app.say(&msg!("reference.then-wait", time = wait)) }</span>
                        </li>
                    }
                </ol>
            </div>
        }
    };
    html!(
        <>
            <p>{ with_code(app.t("reference.start-up-note")) }</p>
            <div class="charts">{ chart(BusWidth::Eight) }{ chart(BusWidth::Four) }</div>
        </>
    )
}

fn timing_tables(app: &App) -> Html {
    let clocks = [FOSC_FAST, FOSC_TYPICAL, Hertz::kilo(250), FOSC_SLOW];
    let row = |key, time: fn(Spec) -> Nanos| {
        html!(
            <tr>
                <th scope="row">{ app.t(key) }</th>
                for fosc in clocks {
                    <td>{ app.lang.figure(time(Spec { fosc, ..Spec::default() })) }</td>
                }
            </tr>
        )
    };
    let execution = html! {
        <table>
            <thead>
                <tr>
                    <th>{ app.t("reference.oscillator") }</th>
                    for fosc in clocks {
                        <th>{ fosc.to_string() }</th>
                    }
                </tr>
            </thead>
            <tbody>
                { row("reference.slow-instructions", |spec| spec.duration(Task::Instruction(Instruction::Clear))) }
                { row("reference.other-instructions", |spec| spec.duration(Task::Write)) }
                { row("reference.blink", |spec| spec.blink_phase()) }
            </tbody>
        </table>
    };
    let bus = html! {
        <table>
            <thead>
                <tr>
                    <th colspan="2">{ "ns" }</th>
                    for controller in Controller::ALL {
                        <th>{ controller.label() }</th>
                    }
                </tr>
            </thead>
            <tbody>
                for limit in Limit::ALL {
                    <tr>
                        <th scope="row">{ limit.symbol() }</th>
                        <td>{ app.t(&format!("limit.{}", limit.symbol().to_lowercase())) }</td>
                        for controller in Controller::ALL {
                            <td>{ controller.limit(limit).0 }</td>
                        }
                    </tr>
                }
            </tbody>
        </table>
    };
    html! {
        <>
            <h3>{ app.t("reference.execution") }</h3>
            { wide(app.t("reference.execution"), execution) }
            <h3>{ app.t("reference.bus") }</h3>
            { wide(app.t("reference.bus"), bus) }
            <p class="muted">{ app.t("reference.bus-note") }</p>
        </>
    }
}

fn library_calls(app: &App) -> Html {
    html! {
        <>
            <p>{ with_code(app.t("reference.calls-note")) }</p>
            <table class="library-calls">
                <thead>
                    <tr>
                        for key in ["reference.call", "reference.sends", "reference.effect"] {
                            <th>{ app.t(key) }</th>
                        }
                    </tr>
                </thead>
                <tbody>
                    for (call, sent, remark) in LIBRARY_CALLS {
                        <tr>
                            <th scope="row">
                                <code>{ call }</code>
                            </th>
                            <td>
                                <pre>{ sent }</pre>
                            </td>
                            <td>{ with_code(app.t(remark)) }</td>
                        </tr>
                    }
                </tbody>
            </table>
        </>
    }
}

fn myths(app: &App) -> Html {
    html! {
        <table class="myths">
            <thead>
                <tr>
                    <th>{ app.t("reference.claim") }</th>
                    <th>{ app.t("reference.fact") }</th>
                </tr>
            </thead>
            <tbody>
                for number in 1..=MYTHS {
                    <tr>
                        for part in ["claim", "fact"] {
                            <td>{ with_code(app.t(&format!("myth.{part}-{number}"))) }</td>
                        }
                    </tr>
                }
            </tbody>
        </table>
    }
}
