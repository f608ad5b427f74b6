//! One module for each route.

mod bench;
mod bench_files;
mod board_files;
mod boards;
mod figure;
mod free_controls;
mod glyphs;
mod guide;
mod help;
mod home;
mod in_view;
mod instructors;
mod lazy_instruments;
mod lesson;
mod missed;
mod project;
mod reference;
mod step_instruments;

use yew::prelude::*;

use super::app::use_app;
use super::awaiting::{use_downloads, with_words};
use super::opening::READERS;
use super::route::Route;
use super::widgets::use_title;
use crate::doctor::DOCTOR;
use crate::i18n::Lang;
use crate::lazy::{Download, Lazy, lazy};
use crate::lesson::course::SOURCES;
use crate::lesson::{CAPTURES, PROBE, TRIALS};
use crate::mcu::{FAMILIES, Family};
use lazy_instruments::{SCRIPT_INSTRUMENTS, program_needs};
use lesson::LessonPage;

type Page = fn() -> Html;

lazy!(static BENCH in bench: Page = || html!(<bench::BenchPage />));
lazy!(static BOARDS in processors: Page = || html!(<boards::BoardsPage />));
lazy!(static GLYPHS in studio: Page = || html!(<glyphs::GlyphsPage />));
lazy!(static REFERENCE in studio: Page = || html!(<reference::ReferencePage />));
lazy!(static HELP in help: Page = || html!(<help::HelpPage />));
lazy!(static INSTRUCTORS in instructors: Page = || html!(<instructors::InstructorsPage />));

pub fn page(route: Route) -> Html {
    match route {
        Route::Home => html!(
            <home::HomePage />
        ),
        Route::Lesson { id, step } => html!(
            <LessonPage {id} {step} />
        ),
        Route::Panel => html!(
            <figure::FigurePage />
        ),
        Route::Unknown => html!(
            <NotFound />
        ),
        Route::Bench | Route::Boards | Route::Glyphs | Route::Reference | Route::Help | Route::Instructors => {
            html!(
                <FarPage {route} />
            )
        }
    }
}

#[derive(Properties, PartialEq)]
struct FarProps {
    route: Route,
}

fn any_program_needs() -> Vec<&'static dyn Download> {
    program_needs().into_iter().chain(FAMILIES.map(Family::download)).collect()
}

/// A page that is downloaded when it is first visited, with all that it may go on to need.
#[component]
fn FarPage(FarProps { route }: &FarProps) -> Html {
    let (page, mut needs): (&Lazy<Page>, Vec<&dyn Download>) = match route {
        Route::Bench => (&BENCH, vec![&CAPTURES, &DOCTOR]),
        Route::Boards => (&BOARDS, any_program_needs()),
        Route::Glyphs => (&GLYPHS, Vec::new()),
        Route::Reference => (&REFERENCE, Vec::new()),
        Route::Help => (&HELP, Vec::new()),
        _ => (
            &INSTRUCTORS,
            [
                any_program_needs(),
                vec![&SOURCES, &READERS, &CAPTURES, &TRIALS, &PROBE, &SCRIPT_INSTRUMENTS],
                vec![Lang::En.words(), Lang::En.more_words(), Lang::Es.words(), Lang::Es.more_words()],
            ]
            .concat(),
        ),
    };
    needs.push(page);
    use_downloads(with_words(&needs)).or_else(|| page.get().map(|page| page())).unwrap_or_default()
}

#[component]
fn NotFound() -> Html {
    let app = use_app();
    use_title(app.t("shell.not-found"));
    html! {
        <main class="column">
            <h1>{ app.t("shell.not-found") }</h1>
            <p>
                <a href="#/">{ app.t("shell.to-course") }</a>
            </p>
        </main>
    }
}
