//! The doctor's findings.

use yew::prelude::*;

use crate::doctor::{Finding, Severity};
use crate::i18n::msg;
use crate::lesson::course;
use crate::ui::app::use_app;
use crate::ui::icons::{self, icon};
use crate::ui::route;
use crate::ui::widgets::card;
use crate::ui::workspace::{Change, use_workspace};
use crate::words::finding as words;

#[derive(Properties, PartialEq)]
pub struct FindingProps {
    pub finding: Finding,
    /// The lesson that the reader is in, which needs no link.
    #[prop_or_default]
    pub within: Option<AttrValue>,
}

#[component]
pub fn FindingNote(FindingProps { finding, within }: &FindingProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let path = match finding.severity() {
        Severity::Error => icons::CROSS,
        Severity::Warning => icons::WARNING,
        Severity::Note => icons::INFO,
    };
    let lesson = course::explaining(&app.course, finding.code(), workspace.attempt.family());
    let lesson = lesson.filter(|lesson| within.as_deref() != Some(lesson.id.as_str()));
    let kept = finding.at >= workspace.trace().edge(0).at;
    let in_full = |consequence: &Finding| {
        words::full(consequence, workspace.module(), workspace.attempt.run.included_file(consequence.origin))
    };
    html! {
        <div class={classes!("callout", "finding", finding.severity().id())} data-code={finding.code().id()}>
            <p>
                <b>
                    { icon(path) }
                    <span class="unseen">{ app.say(&words::severity(finding.severity())) }{ ": " }</span>
                    { app.say(&words::title(finding.code())) }
                    { "." }
                </b>
                { " " }
                { app.say(&words::explanation(finding, workspace.module())) }
            </p>
            if let Some(rows) = &finding.meant {
                <p>{ app.say(&words::meant(finding)) }</p>
                <pre class="mini-screen">{ rows.join("\n") }</pre>
            }
            <p
                class="links"
            >
                if let Some(place) = words::place(finding, workspace.attempt.run.included_file(finding.origin)) {
                    <span>{ app.say(&place) }</span>
                }
                if finding.count > 1 {
                    <span>{ app.say(&msg!("doctor.times", n = finding.count)) }</span>
                }
                if finding.span().is_some() && kept {
                    <button type="button" class="link" onclick={workspace.does(Change::Show(finding.clone()))}>
                        { app.t("findings.show") }
                    </button>
                } else if finding.span().is_some() {
                    <span>{ app.t("findings.dropped") }</span>
                }
                if let Some(lesson) = lesson {
                    <a href={route::lesson(&lesson.id)}>
                        { app.say(&msg!("findings.lesson", title = &lesson.prose(app.lang).title)) }
                    </a>
                }
            </p>
            if !finding.consequences.is_empty() {
                <details>
                    <summary>{ app.say(&msg!("findings.consequences", n = finding.consequences.len())) }</summary>
                    <ul>
                        for consequence in &finding.consequences {
                            <li>{ app.say(&in_full(consequence)) }</li>
                        }
                    </ul>
                </details>
            }
        </div>
    }
}

#[component]
pub fn DoctorCard() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let body = html! {
        <div class="findings" aria-live="polite" tabindex="0" role="group" aria-label={app.t("findings.list")}>
            if workspace.error.is_some() {
                <p class="callout note">{ icon(icons::INFO) }{ app.t("findings.not-run") }</p>
            } else if !workspace.attempt.findings.is_empty() {
                for finding in &workspace.attempt.findings {
                    <FindingNote finding={finding.clone()} />
                }
            } else if workspace.attempt.has_traffic() {
                <p class="callout good">{ icon(icons::TICK) }{ app.t("findings.none") }</p>
            } else {
                <p class="muted">{ app.t("findings.nothing-yet") }</p>
            }
        </div>
    };
    card("doctor", app.t("findings.title"), Html::default(), body)
}
