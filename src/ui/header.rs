//! The bar at the top of the site.

use yew::prelude::*;

use super::app::use_app;
use super::icons::{self, icon};
use super::opening::Frame;
use super::route::Route;
use super::widgets::{Select, sets};
use crate::i18n::Lang;

const SECTIONS: [(&str, &str); 6] = [
    ("#/", "shell.course"),
    ("#/bench", "shell.bench"),
    ("#/boards", "shell.boards"),
    ("#/glyphs", "shell.glyphs"),
    ("#/reference", "shell.reference"),
    ("#/instructors", "shell.instructors"),
];

#[derive(Properties, PartialEq)]
pub struct HeaderProps {
    pub route: Route,
    pub set_lang: Callback<Lang>,
}

#[component]
pub fn Header(HeaderProps { route, set_lang }: &HeaderProps) -> Html {
    let app = use_app();
    let section = if let Route::Lesson { .. } = route { &Route::Home } else { route };
    let is_offered = |href: &str| app.frame == Frame::Site || Route::parse(href) != Route::Instructors;
    let is_open = use_state_eq(|| false);
    html! {
        <header class="top">
            <a class="brand" href="#/">{ "LCD Tutor" }</a>
            // Only a narrow window shows this button, and hides the sections behind it.
            <button type="button" class="menu" aria-expanded={is_open.to_string()} onclick={sets(&is_open, !*is_open)}>
                { icon(icons::MENU) }
                { app.t("shell.menu") }
            </button>
            <nav aria-label={app.t("shell.sections")} onclick={sets(&is_open, false)}>
                for (href, key) in SECTIONS.into_iter().filter(|(href, _)| is_offered(href)) {
                    <a {href} aria-current={(Route::parse(href) == *section).then_some("page")}>{ app.t(key) }</a>
                }
            </nav>
            <Select
                label={app.t("shell.language")}
                hide_label=true
                options={Lang::ALL.map(|lang| lang.own_name().to_owned()).to_vec()}
                chosen={app.lang as usize}
                onchoose={set_lang.reform(|index: usize| Lang::ALL[index])}
            />
        </header>
    }
}
