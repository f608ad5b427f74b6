//! Shows how the student's result differs from the first goal that it misses.

use yew::prelude::*;

use crate::lazy::lazy;
use crate::lesson::{Attempt, Condition, Lesson, Step};
use crate::ui::app::{App, Shared, use_app};
use crate::ui::awaiting::{use_downloads, with_words};
use crate::ui::widgets::dots;
use crate::ui::workspace::use_workspace;
use crate::words::difference::{Pair, Picture, difference, is_about_findings};

lazy!(static MISSED in differences: fn(&App, &Step, &Attempt, Company) -> Option<Html> = missed);

/// What else the feedback says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Company {
    Alone,
    Finding,
    /// Its message may not say which input failed, so that is all there is to add.
    KnownMistake,
}

#[derive(Properties, PartialEq)]
pub struct MissedProps {
    pub lesson: Shared<Lesson>,
    pub index: usize,
    pub company: Company,
}

#[component]
pub fn Missed(MissedProps { lesson, index, company }: &MissedProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let is_awaited = use_downloads(with_words(&[&MISSED])).is_some();
    // Under the debugger, the run on show is not the one that was judged.
    let missed = MISSED.get().filter(|_| !is_awaited && !workspace.debugging.engaged);
    missed.and_then(|missed| missed(&app, &lesson.steps[*index], &workspace.attempt, *company)).unwrap_or_default()
}

fn missed(app: &App, step: &Step, attempt: &Attempt, company: Company) -> Option<Html> {
    let (goal, index) = step.first_missed(attempt)?;
    let is_wanted = match company {
        Company::Alone => true,
        Company::Finding => !is_about_findings(goal),
        Company::KnownMistake => matches!(goal, Condition::Given(..)),
    };
    let difference = is_wanted.then(|| difference(attempt, goal, index))??;
    Some(html! {
        <div class="callout note difference">
            if company == Company::Alone {
                <b>{ app.t("difference.title") }</b>
            }
            <p>
                { app.say(&difference.sentence) }
            </p>
            { difference.picture.map(|picture| side_by_side(app, &picture)) }
        </div>
    })
}

/// The sentence says the same, so a screen reader is spared this.
fn side_by_side(app: &App, picture: &Picture) -> Html {
    let (class, pairs) = match picture {
        Picture::Cells(pairs) => ("of-cells", pairs),
        Picture::GlyphRows(pairs) => ("of-rows", pairs),
    };
    let side = |label, rows: fn(&Pair) -> &[u8]| {
        html! {
            <div class="side">
                <small>{ app.t(label) }</small>
                <div class="pieces">
                    for pair in pairs {
                        <span class={pair.differs.then_some("differs")}>{ dots(rows(pair)) }</span>
                    }
                </div>
            </div>
        }
    };
    html! {
        <div class={classes!("comparison", class)} aria-hidden="true">
            { side("difference.goal", |pair| &pair.wanted) }
            { side("difference.result", |pair| &pair.found) }
        </div>
    }
}
