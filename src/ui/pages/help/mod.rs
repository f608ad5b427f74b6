//! "My display doesn't work": from the look of a real panel to its causes.

mod entries;
mod sketches;
mod solver;

use std::rc::Rc;

use web_sys::Element;
use yew::prelude::*;

use crate::help::{Cause, Connection, PICTURES, Picture};
use crate::i18n::msg;
use crate::lesson::{Scenario, Work, link};
use crate::ui::app::{App, use_app};
use crate::ui::instruments::{Panel, pinout};
use crate::ui::widgets::{Select, use_title};
use crate::ui::workspace::{Workspace, use_new_workspace};
use crate::ui::{browser, sharing};
use entries::{EntriesHandle, use_entries};

/// In the order of [`Connection::ALL`].
const CONNECTIONS: [&str; 4] = ["help.unknown", "help.four-wires", "help.eight-wires", "help.backpack"];

#[component]
pub fn HelpPage() -> Html {
    let (app, entries, heading) = (use_app(), use_entries(), use_node_ref());
    use_title(app.t("home.help"));
    // The causes begin below the screen, so each pick takes the reader there.
    let picks = use_state(|| 0u32);
    use_effect_with((*picks, heading.clone()), |(picks, heading)| {
        if let Some(heading) = heading.cast::<Element>().filter(|_| *picks > 0) {
            heading.scroll_into_view();
            browser::focus(Some(heading));
        }
    });
    let choice = |picture: &'static Picture| {
        let (choose, picks) = (entries.on(move |entries, ()| entries.picture = Some(picture)), picks.clone());
        let onclick = Callback::from(move |_| {
            choose.emit(());
            picks.set(*picks + 1);
        });
        html! {
            <button type="button" aria-pressed={(entries.picture == Some(picture)).to_string()} {onclick}>
                <div aria-hidden="true">
                    <Glass cause={&picture.causes[0]} />
                </div>
                { app.t(picture.title) }
            </button>
        }
    };
    html! {
        <main class="column help">
            <h1>{ app.t("home.help") }</h1>
            <p>{ app.t("help.intro") }</p>
            <details>
                <summary>{ app.t("pinout.title") }</summary>
                { pinout(&app) }
            </details>
            <h2 id="looks">{ app.t("help.pick") }</h2>
            <div class="looks" role="group" aria-labelledby="looks">{ for PICTURES.iter().map(choice) }</div>
            if let Some(picture) = entries.picture {
                <h2 ref={heading} tabindex="-1">{ app.t(picture.title) }</h2>
                <p>{ app.t(picture.about) }</p>
                <div>
                    <Select
                        label={app.t("help.connection")}
                        options={CONNECTIONS.map(|key| app.t(key).to_owned()).to_vec()}
                        chosen={entries.connection as usize}
                        onchoose={entries.on(|entries, index: usize| entries.connect(Connection::ALL[index]))}
                    />
                </div>
                if picture.is_rubbish() {
                    <solver::Solver entries={entries.clone()} />
                }
                { causes(&app, picture, &entries) }
            }
            <h2>
                { app.t("help.sketches") }
            </h2>
            { sketches::card(&app, &entries) }
        </main>
    }
}

#[derive(Properties, PartialEq)]
struct GlassProps {
    cause: &'static Cause,
}

/// The glass as a cause leaves it, from power-on.
#[component]
fn Glass(GlassProps { cause }: &GlassProps) -> Html {
    let workspace = use_new_workspace(|| Workspace::new(Rc::new(Scenario::free(&cause.script())), Work::default()));
    workspace.provide(html!(
        <Panel framed=false />
    ))
}

fn causes(app: &App, picture: &Picture, entries: &EntriesHandle) -> Html {
    let item = |cause: &Cause| {
        let checks = Some(cause.checks(entries.connection)).filter(|checks| !checks.is_empty())?;
        Some(html! {
            <li>
                <b>{ app.t(cause.title) }</b>
                for (connection, check) in checks {
                    <p>
                        if let Some(connection) = connection {
                            <i>{ app.t(connection) }{ " " }</i>
                        }
                        { app.say(&msg!(check)) }
                    </p>
                }
                { bench_link(app, app.t(cause.title), &cause.script()) }
            </li>
        })
    };
    html! {
        <section class="card prose causes">
            <h3>{ app.t("help.causes") }</h3>
            <ol>{ for picture.causes.iter().filter_map(item) }</ol>
        </section>
    }
}

/// Work that comes by link leaves alone whatever the reader has on the bench.
fn bench_link(app: &App, fault: &str, script: &str) -> Html {
    let work = Work { script: Some(format!("# {fault}\n{script}")), ..Work::default() };
    let Ok(packed) = link::pack(&work) else { return Html::default() };
    html! {
        <a href={sharing::route("bench", &packed)} aria-label={app.plain(&msg!("help.on-bench-named", fault = fault))}>
            { app.t("help.on-bench") }
        </a>
    }
}
