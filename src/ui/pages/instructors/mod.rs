//! The instructors' page: put lessons in a course, mark a class, and write a lesson.

mod author;
mod marking;
mod packing;
mod publish;

use yew::prelude::*;

use crate::ui::app::use_app;
use crate::ui::widgets::{tabs, use_title};
use author::Author;
use marking::Marking;
use publish::Publish;

const TABS: [&str; 3] = ["instructors.publish", "instructors.mark", "instructors.write"];

#[component]
pub fn InstructorsPage() -> Html {
    let app = use_app();
    use_title(app.t("shell.instructors"));
    let tab = use_state(|| 0);
    // These outlive their tabs, so that looking at another loses nothing.
    let chosen = use_state(|| app.course.iter().take(1).map(|lesson| lesson.id.clone()).collect());
    let class = use_reducer(marking::Class::default);
    html! {
        <main class="instructors">
            <div class="row">
                <h1>{ app.t("shell.instructors") }</h1>
                { tabs(&app, "shell.instructors", &TABS, &tab) }
            </div>
            { match *tab {
                0 => html!(<Publish {chosen} />),
                1 => html!(<Marking chosen={Vec::clone(&chosen)} {class} />),
                _ => html!(<Author />),
            } }
        </main>
    }
}
