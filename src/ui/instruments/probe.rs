//! The multimeter, and what the guide shows of a question that is answered with it.

use yew::prelude::*;

use crate::i18n::{Message, msg};
use crate::lesson::probe::{self, Case, Circuit, Contact, Measurement, Test, Verdict};
use crate::lesson::{Question, Work};
use crate::ui::app::{App, use_app};
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{Select, card, roving, sets, toggle};
use crate::ui::workspace::{Change, WorkspaceHandle, use_workspace};
use crate::words::probe as words;

/// The header is set out in two rows, so that it fits a phone.
const COLUMNS: usize = 8;

/// The sixteen pins as buttons, with one stop of the Tab key. `names` is the key of each one's full name.
fn header(
    app: &App,
    (label, names): (&str, &'static str),
    pressed: &[Contact],
    onclick: impl Fn(Contact) -> Callback<MouseEvent>,
) -> Html {
    let tab_stop = pressed.last().copied().unwrap_or(Contact::Vss);
    let pin = |&contact: &Contact| {
        let (index, is_pressed) = (contact.index(), pressed.contains(&contact));
        html! {
            <button
                type="button"
                class={classes!("bit", is_pressed.then_some("set"))}
                data-cell={index.to_string()}
                data-pin={contact.name()}
                tabindex={if contact == tab_stop { "0" } else { "-1" }}
                aria-label={app.plain(&msg!(names, number = index + 1, pin = contact.label()))}
                aria-pressed={is_pressed.to_string()}
                onclick={onclick(contact)}
            >
                <small>{ index + 1 }</small>
                { " " }
                { contact.label() }
            </button>
        }
    };
    let contacts: Vec<Contact> = Contact::all().collect();
    html! {
        <div class="header-pins" role="group" aria-label={app.t(label)} data-grid="" onkeydown={roving(COLUMNS)}>
            <p aria-hidden="true">{ app.t(label) }</p>
            for row in contacts.chunks(COLUMNS) {
                <div class="bits">{ for row.iter().map(&pin) }</div>
            }
        </div>
    }
}

#[component]
pub fn Probe() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let circuit = Circuit::of(&workspace.attempt);
    let latest = probe::measurements(&workspace.work).next_back();
    let setting = use_state(|| latest.map_or(Test::Running, |latest| latest.test));
    let is_continuity = matches!(*setting, Test::Continuity(_));
    let [of_voltage, of_continuity]: [Vec<Test>; 2] =
        [Test::of_voltage(circuit.outputs()).collect(), Test::of_continuity(circuit.outputs()).collect()];
    let mode = |name, tests: &[Test], is_on| {
        toggle(app.t(name), is_on, sets(&setting, if is_on { *setting } else { tests[0] }))
    };
    let modes = html! {
        <div class="group" role="group" aria-label={app.t("probe.mode")}>
            { mode("probe.volts", &of_voltage, !is_continuity) }
            { mode("probe.continuity", &of_continuity, is_continuity) }
        </div>
    };
    let tests = if is_continuity { of_continuity } else { of_voltage };
    let options: Vec<String> = tests.iter().map(|&test| app.plain(&words::choice(test))).collect();
    let chosen = tests.iter().position(|&test| test == *setting).unwrap_or(0);
    let onchoose = Callback::from({
        let setting = setting.setter();
        move |index: usize| setting.set(tests[index])
    });
    // A new setting lifts the probe off the pin, so the display never shows a reading that was taken otherwise.
    let touching = latest.filter(|latest| latest.test == *setting);
    let touch = |contact| {
        let (work, measurement) = (workspace.work.clone(), Measurement { contact, test: *setting });
        workspace.on(move |_| Change::Measured(probe::noted(&work, measurement)))
    };
    let display = touching.map(|taken| app.plain(&words::reading(circuit.read(taken))));
    let body = html! {
        <>
            <Select
                label={app.t(if is_continuity { "probe.other-lead" } else { "probe.host" })}
                {options}
                {chosen}
                {onchoose}
            />
            { header(&app, ("probe.touch", "probe.touch-pin"), touching.map(|taken| taken.contact).as_slice(), touch) }
            <p class="mini-screen" aria-hidden="true">{ display.unwrap_or_else(|| "- - -".into()) }</p>
            <p class="unseen" role="status">{ touching.map(|taken| app.plain(&words::note(&circuit, taken))) }</p>
            if latest.is_some() {
                <div class="scrolls" tabindex="0" role="group" aria-label={app.t("probe.notes")}>
                    for taken in probe::measurements(&workspace.work).rev() {
                        <p>{ app.say(&words::note(&circuit, taken)) }</p>
                    }
                </div>
            }
        </>
    };
    card("probe", app.t("probe.title"), modes, body)
}

/// The pins that the student marks as faulty, in place of a question's options.
pub fn naming(app: &App, workspace: &WorkspaceHandle, question: &Question) -> Html {
    let named = probe::named(question, &workspace.work);
    let mark = |contact| {
        let others = named.iter().copied().filter(|&other| other != contact);
        let names: Vec<_> = others.chain((!named.contains(&contact)).then_some(contact)).map(Contact::name).collect();
        workspace.does(Change::Answer(names.join(" ")))
    };
    header(app, ("probe.name", "probe.name-pin"), &named, mark)
}

fn labels(answer: &str) -> String {
    probe::contacts(answer).into_iter().map(Contact::label).collect::<Vec<_>>().join(", ")
}

/// Why the pins that are marked do not pass.
pub fn reply(app: &App, workspace: &WorkspaceHandle, question: &Question) -> Html {
    let (case, work) = (Case::new(question, &workspace.attempt), &workspace.work);
    let callout = |class: &'static str, path, heading, sentences: &[Message]| {
        html! {
            <div class={classes!("callout", "verdict", class)}>
                <b>{ icon(path) }{ app.t(heading) }</b>
                for sentence in sentences {
                    <p>{ app.say(sentence) }</p>
                }
            </div>
        }
    };
    match case.verdict(work) {
        Verdict::Unproven(contact) => {
            callout("error", icons::CROSS, "guide.not-yet", &words::unproven(&case, work, contact))
        }
        Verdict::Incomplete => {
            let pins = labels(work.answer.as_deref().unwrap_or_default());
            callout("warning", icons::WARNING, "guide.not-yet", &[msg!("probe.incomplete", pins = pins)])
        }
        Verdict::Unanswered | Verdict::Found => Html::default(),
    }
}

pub fn solution(app: &App, workspace: &WorkspaceHandle, solution: &Work) -> Html {
    let circuit = Circuit::of(&workspace.attempt);
    html! {
        <>
            <p>{ app.say(&msg!("probe.solution", pins = labels(solution.answer.as_deref().unwrap_or_default()))) }</p>
            <ul>
                for taken in probe::measurements(solution) {
                    <li>{ app.say(&words::note(&circuit, taken)) }</li>
                }
            </ul>
        </>
    }
}
