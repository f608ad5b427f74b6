//! Keeps the feedback, the hints and the control in use in view as a step's page changes.

use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement, ResizeObserver};
use yew::prelude::*;

use crate::ui::browser;

/// The room that is left between a revealed element and whatever is fixed beside it, in pixels.
const GAP: i32 = 6;
/// Controls of many parts, which are of use only when all of them are in view.
const WHOLE_CONTROLS: &str = ".editor, .dot-grid, .switch-bank, .control-pad, .header-pins, .sketch, .hookup .sheet";

/// Whether the window is as low as a phone's with its keyboard open, or on its side. As in `phone.css`.
pub fn is_window_short() -> bool {
    browser::window().match_media("(max-height: 560px)").ok().flatten().is_some_and(|query| query.matches())
}

/// What the student is waiting to see.
#[derive(Clone, Copy)]
enum Awaited {
    /// On arrival, the title matters more.
    Nothing,
    Feedback,
    /// A hint or the solution.
    Aid,
}

fn reveal_last_aid(lesson: &Element) -> Option<()> {
    let aid = part(lesson, ".aids > :last-child")?;
    browser::reveal(&aid);
    // Of one that is too tall for the window, the beginning is what counts.
    browser::reveal(&aid.first_element_child()?);
    Some(())
}

fn part(lesson: &Element, selector: &str) -> Option<HtmlElement> {
    lesson.query_selector(selector).ok()?.map(JsCast::unchecked_into)
}

/// Tells the style sheet how much of the window the panel and the bar cover, so that nothing scrolls to under them.
fn measure_covers(lesson: &Element) {
    let height = |selector| part(lesson, selector).map_or(0, |element| element.offset_height());
    let Some(root) = browser::document().document_element() else { return };
    let style = root.unchecked_into::<HtmlElement>().style();
    for (name, pixels) in [("--panel", height(".module")), ("--bar", height(".feedback") + height(".guide-foot"))] {
        let _ = style.set_property(name, &format!("{}px", pixels + GAP));
    }
}

/// On a phone the feedback rises over the page, perhaps over the very control that brought it.
fn uncover_control(lesson: &Element) -> Option<()> {
    // The guide has no box of its own where the page is one column.
    part(lesson, ".docked > .guide").filter(|guide| guide.offset_height() == 0)?;
    let focused = browser::document().active_element()?;
    let within = |selector| focused.closest(selector).ok().flatten();
    let control = within(WHOLE_CONTROLS).or_else(|| within(":is(.task, .card) :is(button, input, select)"))?;
    browser::reveal(&control);
    Some(())
}

/// Shows the feedback whenever `verdict` changes, and the last hint or the solution whenever `aids` does. The later of
/// the two is shown again whenever the feedback changes its size: some of it comes late.
#[hook]
pub fn use_news_in_view<V, A>(feedback: &NodeRef, verdict: V, aids: A)
where
    V: Clone + PartialEq + 'static,
    A: Clone + PartialEq + 'static,
{
    // This is settled while drawing, since a change of size may be reported before any effect has run.
    let (awaited, last) = (use_mut_ref(|| Awaited::Nothing), use_mut_ref(|| (verdict.clone(), aids.clone())));
    let (last_verdict, last_aids) = last.replace((verdict.clone(), aids.clone()));
    if aids != last_aids {
        awaited.replace(Awaited::Aid);
    } else if verdict != last_verdict {
        awaited.replace(Awaited::Feedback);
    }
    let follow = {
        let feedback = feedback.clone();
        move || {
            let Some(feedback) = feedback.cast::<Element>() else { return };
            let Ok(Some(lesson)) = feedback.closest(".lesson") else { return };
            measure_covers(&lesson);
            let awaited = *awaited.borrow();
            match awaited {
                Awaited::Nothing => {}
                Awaited::Feedback => {
                    browser::reveal_in_parent(&feedback);
                    uncover_control(&lesson);
                }
                Awaited::Aid => _ = reveal_last_aid(&lesson),
            }
        }
    };
    use_effect_with((verdict, aids), {
        let follow = follow.clone();
        move |_| follow()
    });
    use_effect_with(feedback.clone(), move |feedback| {
        let callback = Closure::<dyn Fn()>::new(follow);
        let observer = ResizeObserver::new(callback.as_ref().unchecked_ref()).ok();
        let lesson = feedback.cast::<Element>().and_then(|feedback| feedback.closest(".lesson").ok()?);
        for (observer, lesson) in observer.iter().zip(&lesson) {
            let parts = [".module", ".feedback", ".guide-foot"].map(|selector| part(lesson, selector));
            parts.iter().flatten().for_each(|part| observer.observe(part));
        }
        move || {
            observer.inspect(ResizeObserver::disconnect);
            drop(callback);
        }
    });
}
