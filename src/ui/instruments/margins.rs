//! "Will it work on every module?"

use std::rc::Rc;

use yew::prelude::*;

use crate::doctor::margins::{Trial, Verdict};
use crate::i18n::msg;
use crate::panel::Module;
use crate::ui::app::{App, Shared, use_app};
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{card, sets};
use crate::ui::workspace::use_workspace;
use crate::words::margins as words;

/// Up to this many edges the trials are quick enough to follow every keystroke.
const LIVE_EDGES: usize = 20_000;

/// Whether two trials failed by the same fault at the same place, though its figures may differ.
fn share_cause(module: &Module, one: &Trial, other: &Trial) -> bool {
    match (&one.cause, &other.cause) {
        (Some(one), Some(other)) => one.code() == other.code() && one.origin == other.origin,
        _ => words::cause(one, module) == words::cause(other, module),
    }
}

/// Each cause is told once, under the trials that it spoils, with the figures of the first of them.
fn by_cause(app: &App, module: &Module, trials: &[&Trial]) -> Html {
    let group = |(place, first): (usize, &&Trial)| {
        let is_alike = |other: &&&Trial| share_cause(module, first, other);
        if trials[..place].iter().any(|earlier| is_alike(&earlier)) {
            return None;
        }
        let alike: Vec<&Trial> = trials.iter().filter(is_alike).copied().collect();
        let cause = words::cause(first, module);
        let figures_vary = alike.iter().any(|trial| words::cause(trial, module) != cause);
        let same_outcomes = alike.chunk_by(|one, next| (one.verdict, &one.rows) == (next.verdict, &next.rows));
        Some(html! {
            <tbody>
                { for same_outcomes.map(|same| row(app, same)) }
                <tr class="cause">
                    <td colspan="3">
                        if figures_vary {
                            <b>{ app.say(&words::variation(first.variation)) }{ ". " }</b>
                        }
                        { cause.map(|cause| app.say(&cause)) }
                    </td>
                </tr>
            </tbody>
        })
    };
    trials.iter().enumerate().filter_map(group).collect()
}

/// One row for trials that came out the same.
fn row(app: &App, trials: &[&Trial]) -> Html {
    let Trial { verdict, rows, .. } = trials[0];
    let path = if *verdict == Verdict::Differs { icons::CROSS } else { icons::WARNING };
    let names: Vec<String> = trials.iter().map(|trial| app.plain(&words::variation(trial.variation))).collect();
    html! {
        <tr class={verdict.id()}>
            <th scope="row">{ names.join(" · ") }</th>
            <td class="verdict">{ icon(path) }{ app.say(&words::verdict(*verdict)) }</td>
            <td>
                <pre class="mini-screen">{ rows.join("\n") }</pre>
            </td>
        </tr>
    }
}

#[component]
pub fn Margins() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let asked = use_state(|| None);
    let attempt = Shared(Rc::clone(&workspace.attempt));
    let current = asked.as_ref().is_some_and(|asked| *asked == attempt || workspace.trace().len() < LIVE_EDGES);
    let body = if workspace.error.is_some() {
        html!(
            <p class="muted">{ app.t("findings.not-run") }</p>
        )
    } else if !attempt.has_traffic() {
        html!(
            <p class="muted">{ app.t("findings.nothing-yet") }</p>
        )
    } else if current {
        let (same, others): (Vec<&Trial>, Vec<&Trial>) =
            attempt.margins().iter().partition(|trial| trial.verdict == Verdict::Same);
        let summary = if others.is_empty() {
            msg!("margins.all-same", n = same.len())
        } else {
            msg!("margins.some-differ", n = others.len())
        };
        html! {
            <div class="results" tabindex="0" role="group" aria-label={app.t("margins.result")}>
                <p role="status">
                    <b>{ app.say(&summary) }</b>
                </p>
                if !others.is_empty() {
                    <table class="trials">
                        <thead>
                            <tr>
                                for key in ["margins.condition", "margins.result", "margins.screen"] {
                                    <th>{ app.t(key) }</th>
                                }
                            </tr>
                        </thead>
                        { by_cause(&app, workspace.module(), &others) }
                    </table>
                }
                <ul
                    class="flags same"
                    aria-label={app.t("margins.unchanged")}
                >
                    for trial in same {
                        <li>{ icon(icons::TICK) }{ app.say(&words::variation(trial.variation)) }</li>
                    }
                </ul>
            </div>
        }
    } else {
        html! {
            <div class="row">
                <button type="button" class="primary" onclick={sets(&asked, Some(attempt))}>
                    { app.t("margins.run") }
                </button>
                <span class="muted">{ app.t("margins.about") }</span>
            </div>
        }
    };
    card("margins", app.t("margins.title"), Html::default(), body)
}
