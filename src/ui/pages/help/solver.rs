//! The form for the text that was sent and the text that is seen, and the faults that fit them.

use web_sys::Element;
use yew::prelude::*;

use super::bench_link;
use super::entries::{Entries, EntriesHandle};
use crate::chip::{BusWidth, Rom, Spec};
use crate::help::{
    Connection, Diagnosis, MAX_CELLS, Outcomes, RANDOM_DOTS, Suspect, THOROUGH_TEXT, UNREADABLE, Verdict, seen_code,
};
use crate::i18n::msg;
use crate::panel::symbol;
use crate::ui::app::{App, use_app};
use crate::ui::browser;
use crate::ui::instruments::RomGrid;
use crate::ui::widgets::{Copyable, Select, button, callout, dots, value_of};

/// Stands for a user glyph, whose real dots nobody can know.
const SOME_DOTS: [u8; 8] = [0x15, 0x0A, 0x15, 0x0A, 0x15, 0x0A, 0x15, 0x0A];

#[derive(Properties, PartialEq)]
pub struct SolverProps {
    pub entries: EntriesHandle,
}

fn character(rom: Rom, code: u8) -> char {
    if code < 0x10 { RANDOM_DOTS } else { symbol(rom, code) }
}

/// The seen text, to be changed. The answer then waits until it is asked for again.
fn seen(entries: &mut Entries) -> &mut String {
    entries.is_asked = false;
    &mut entries.seen
}

#[component]
pub fn Solver(SolverProps { entries }: &SolverProps) -> Html {
    let (app, rom) = (use_app(), entries.rom);
    let asked = entries.is_asked.then(|| (entries.sent.clone(), entries.seen.clone(), entries.connection, rom));
    let answer = use_memo(asked, |asked| {
        let (sent, seen, connection, rom) = asked.as_ref()?;
        Some(Outcomes::of(sent, *connection, *rom).and_then(|outcomes| outcomes.explain(seen)))
    });
    // Enter in a text field asks from above the table, where the answer may be out of sight.
    let answer_node = use_node_ref();
    use_effect_with((entries.is_asked, answer_node.clone()), |(is_asked, node)| {
        node.cast::<Element>().filter(|_| *is_asked).iter().for_each(browser::reveal);
    });
    // The same callback every time, so that the 256 cells are not drawn again at each keystroke.
    let onchoose = use_memo((), |()| {
        entries.on(|entries, code| {
            let cell = character(entries.rom, code);
            seen(entries).push(cell);
        })
    });
    let adds = |key, cell: char| button(app.t(key), entries.on(move |entries, _| seen(entries).push(cell)));
    let ask = entries.on(|entries, ()| entries.is_asked = true);
    let onsubmit = ask.reform(|event: SubmitEvent| event.prevent_default());
    let types_sent = entries.on(|entries, text| (entries.sent, entries.is_asked) = (text, false));
    let types_seen = entries.on(|entries, text| *seen(entries) = text);
    let code = |cell| seen_code(rom, cell).unwrap_or(UNREADABLE as u8);
    let seen_codes: Vec<u8> = entries.seen.chars().take(MAX_CELLS).map(code).collect();
    let outcome = match &*answer {
        None => Html::default(),
        Some(Err(reason)) => callout(&app, &Err(reason.clone())),
        Some(Ok(Verdict::Same)) => {
            html!(
                <>{ callout(&app, &Ok(msg!("help.same"))) }{ to_send(&app, THOROUGH_TEXT) }</>
            )
        }
        Some(Ok(Verdict::Differs(diagnosis))) => findings(&app, diagnosis, entries),
    };
    html! {
        <form class="card solver" {onsubmit}>
            <h3>{ app.t("help.solver") }</h3>
            <p>{ app.say(&msg!("help.solver-about", limit = MAX_CELLS)) }</p>
            { text_field(&app, ["help.sent", "help.sent-hint"], &entries.sent, &types_sent) }
            { text_field(&app, ["help.seen", "help.seen-hint"], &entries.seen, &types_seen) }
            <div aria-hidden="true">{ cells(rom, &seen_codes) }</div>
            <div class="row">
                { adds("help.add-blank", ' ') }
                { adds("help.add-unreadable", UNREADABLE) }
                { adds("help.add-dots", RANDOM_DOTS) }
                { button(app.t("help.remove-last"), entries.on(|entries, _| _ = seen(entries).pop())) }
            </div>
            <Select
                label={app.t("help.rom")}
                options={["help.rom-a00", "help.rom-a02"].map(|key| app.t(key).to_owned()).to_vec()}
                chosen={rom as usize}
                onchoose={entries.on(|entries, index: usize| entries.rom = Rom::ALL[index])}
            />
            <div role="group" aria-label={app.t("help.picker")}>
                <RomGrid spec={Spec { rom, ..Spec::default() }} onchoose={(*onchoose).clone()} />
            </div>
            <div>
                <button type="submit" class="primary">{ app.t("help.find") }</button>
            </div>
            <div ref={answer_node} class="stack answer" role="status">{ outcome }</div>
        </form>
    }
}

fn text_field(app: &App, [label, hint]: [&'static str; 2], value: &str, typed: &Callback<String>) -> Html {
    html! {
        <>
            <label for={label}>
                <b>{ app.t(label) }</b>
            </label>
            <input
                id={label}
                type="text"
                spellcheck="false"
                autocapitalize="off"
                autocomplete="off"
                aria-describedby={hint}
                value={value.to_owned()}
                oninput={typed.reform(|event: InputEvent| value_of(&event))}
            />
            <p id={hint} class="muted">{ app.say(&msg!(hint)) }</p>
        </>
    }
}

/// A row as its dots, since few fonts draw the ROM's characters as the glass does.
fn cells(rom: Rom, codes: &[u8]) -> Html {
    let controller = Spec::default().controller;
    let cell = |&code: &u8| if code < 0x10 { dots(&SOME_DOTS) } else { dots(&rom.pattern(controller, code)[..8]) };
    let text: String = codes.iter().map(|&code| character(rom, code)).collect();
    html!(
        <div class="cells" role="img" aria-label={text}>{ for codes.iter().map(cell) }</div>
    )
}

fn to_send(app: &App, text: &str) -> Html {
    html!(
        <Copyable label={app.t("help.test-text")} text={format!("lcd.print(\"{text}\");")} />
    )
}

fn findings(app: &App, diagnosis: &Diagnosis, entries: &Entries) -> Html {
    let Diagnosis { suspects, may_be_sound, is_start_only, test_text } = diagnosis;
    let note = |message| callout(app, &Ok(message));
    html! {
        <>
            if *may_be_sound {
                { note(msg!("help.may-be-sound")) }
            } else if suspects.is_empty() {
                <p class="callout warning">{ app.t("help.none-fits") }</p>
            }
            if *is_start_only {
                { note(msg!("help.start-only")) }
            }
            if !suspects.is_empty() {
                { note(msg!("help.fits", n = suspects.len())) }
                { test_text.map(|text| to_send(app, text)) }
                <ol class="suspects">{ for suspects.iter().map(|suspect| finding(app, suspect, entries)) }</ol>
            }
        </>
    }
}

fn finding(app: &App, suspect: &Suspect, entries: &Entries) -> Html {
    let [fault, check] = suspect.fault.account(suspect.bus);
    let title = match suspect.bus {
        _ if entries.connection != Connection::Unknown || suspect.fault.is_in_the_text() => fault,
        BusWidth::Four => msg!("help.on-four", fault = fault),
        BusWidth::Eight => msg!("help.on-eight", fault = fault),
    };
    let twins: Vec<_> = suspect.twins.iter().map(|index| msg!("help.twin", number = index + 1)).collect();
    let script = format!("rom {}\n{}", entries.rom.id(), suspect.script);
    html! {
        <li>
            <b>{ app.say(&title) }</b>
            if suspect.needs_a_spared_start() {
                <p class="muted">{ app.t("help.spared") }</p>
            }
            <p>
                { app.say(&check) }
            </p>
            for (index, row) in suspect.test_rows.iter().enumerate() {
                <div class="row">
                    { app.t(if index == 0 { "help.would-show" } else { "help.or" }) }
                    if row.is_empty() {
                        <i>{ app.t("help.shows-nothing") }</i>
                    } else {
                        { cells(entries.rom, row) }
                    }
                </div>
            }
            if !twins.is_empty() {
                <p>{ app.say(&msg!("help.twins", others = twins)) }</p>
            }
            { bench_link(app, &app.plain(&title), &script) }
        </li>
    }
}
