//! An editing surface: a transparent text area over a coloured copy of the lines that are in view.

use web_sys::{Element, HtmlTextAreaElement};
use yew::prelude::*;

use crate::doctor::Severity;
use crate::lesson::TypingPlace;
use crate::ui::icons::{self, icon};
use crate::ui::widgets::value_of;

/// As in the style sheet.
const LINE_HEIGHT: usize = 21;
const TAB_WIDTH: usize = 8;
/// More than the tallest editor shows.
const LINES_DRAWN: usize = 64;

#[derive(Properties, PartialEq)]
pub struct CodeEditorProps {
    pub text: AttrValue,
    pub label: AttrValue,
    pub placeholder: AttrValue,
    pub read_only: bool,
    pub invalid: bool,
    /// A line to keep in view.
    pub focus: Option<u32>,
    /// Draws a line, given its number and its text.
    pub line: Callback<(u32, String), Html>,
    pub onedit: Callback<String>,
    /// The caret was put on a line.
    pub online: Callback<u32>,
    /// A line's number was clicked, or F9 was pressed on it.
    #[prop_or_default]
    pub onmark: Option<Callback<u32>>,
}

/// The class of a line that has a fault, and what stands in its margin.
pub fn margin(number: u32, severity: Option<Severity>) -> (&'static str, Html) {
    let (class, mark) = match severity {
        Some(Severity::Error) => ("error", icon(icons::CROSS)),
        Some(Severity::Warning) => ("warning", icon(icons::WARNING)),
        _ => ("", number.into()),
    };
    (
        class,
        html!(
            <span class="number">{ mark }</span>
        ),
    )
}

fn caret_line(event: &Event) -> u32 {
    let area: HtmlTextAreaElement = event.target_unchecked_into();
    let before = area.selection_start().ok().flatten().unwrap_or(0) as usize;
    1 + area.value().encode_utf16().take(before).filter(|&unit| unit == u16::from(b'\n')).count() as u32
}

fn width(line: &str) -> usize {
    line.chars().fold(0, |at, character| if character == '\t' { (at / TAB_WIDTH + 1) * TAB_WIDTH } else { at + 1 })
}

#[component]
pub fn CodeEditor(props: &CodeEditorProps) -> Html {
    let (scroller, first) = (use_node_ref(), use_state_eq(|| 0));
    let lines = || props.text.split('\n');
    let (count, widest) = lines().fold((0, 0), |(count, widest), line| (count + 1, width(line).max(widest)));
    let typing_place = use_context::<Option<TypingPlace>>().flatten();
    use_effect_with(scroller.clone(), move |scroller| {
        if let (Some(element), Some(TypingPlace { line, .. })) = (scroller.cast::<Element>(), typing_place) {
            let (bottom, height) = ((line as i32 + 1) * LINE_HEIGHT as i32, element.client_height());
            if bottom > height {
                element.set_scroll_top(bottom - height * 2 / 3);
            }
        }
    });
    use_effect_with((scroller.clone(), props.focus), |(scroller, focus)| {
        if let (Some(element), Some(line)) = (scroller.cast::<Element>(), focus) {
            let (top, height) = ((*line as i32 - 1) * LINE_HEIGHT as i32, element.client_height());
            element.set_scroll_top(element.scroll_top().min(top).max(top + 2 * LINE_HEIGHT as i32 - height));
        }
    });
    let onscroll = Callback::from({
        let (first, scroller) = (first.setter(), scroller.clone());
        move |_| {
            let top = scroller.cast::<Element>().map_or(0, |element| element.scroll_top().max(0) as usize);
            first.set(top / LINE_HEIGHT / 8 * 8);
        }
    });
    // The area is as large as its text, but may slip before the next render makes it so.
    let hold_still =
        Callback::from(|event: Event| event.target_unchecked_into::<Element>().scroll_to_with_x_and_y(0.0, 0.0));
    let onkeyup = Callback::from({
        let (online, onmark) = (props.online.clone(), props.onmark.clone());
        move |event: KeyboardEvent| match (event.key().as_str(), &onmark) {
            ("ArrowUp" | "ArrowDown", _) => online.emit(caret_line(&event)),
            ("F9", Some(onmark)) => onmark.emit(caret_line(&event)),
            _ => {}
        }
    });
    let size = format!(
        "height:{}px;--widest:{}ch;--digits:{}ch",
        (count + 1) * LINE_HEIGHT,
        widest + 2,
        count.ilog10().max(1) + 1
    );
    let drawn = (1..).zip(lines()).skip(*first).take(LINES_DRAWN);
    let clicked_line = |event: MouseEvent| 1 + event.offset_y().max(0) as u32 / LINE_HEIGHT as u32;
    html! {
        <div class="editor" ref={scroller} {onscroll}>
            <div class="sheet" style={size}>
                <div class="lines" aria-hidden="true" style={format!("top:{}px", *first * LINE_HEIGHT)}>
                    { for drawn.map(|(number, text)| props.line.emit((number, text.into()))) }
                </div>
                <textarea
                    aria-label={&props.label}
                    value={&props.text}
                    readonly={props.read_only}
                    wrap="off"
                    spellcheck="false"
                    autocapitalize="off"
                    autocomplete="off"
                    placeholder={&props.placeholder}
                    aria-invalid={props.invalid.to_string()}
                    oninput={props.onedit.reform(|event: InputEvent| value_of(&event))}
                    onclick={props.online.reform(|event: MouseEvent| caret_line(&event))}
                    {onkeyup}
                    onscroll={hold_still}
                />
                if let Some(onmark) = &props.onmark {
                    <div class="gutter" onclick={onmark.reform(clicked_line)} />
                }
            </div>
        </div>
    }
}
