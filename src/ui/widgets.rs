//! Small general controls.

use wasm_bindgen::JsCast;
use web_sys::{Element, File, HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

use super::app::{App, use_app};
use super::browser;
use super::icons::icon;
use super::opening::Frame;
use crate::i18n::Message;

/// A titled box. `tools` go beside the title.
pub fn card(class: &'static str, title: impl Into<AttrValue>, tools: Html, body: Html) -> Html {
    let title: AttrValue = title.into();
    html! {
        <section class={classes!("card", class)} aria-label={title.clone()}>
            <div class="card-head">
                <h2>{ title }</h2>
                <div class="tools">{ tools }</div>
            </div>
            { body }
        </section>
    }
}

/// Lets an element's key take effect outside a list, so that a new key makes a new component.
pub fn keyed(element: Html) -> Html {
    std::iter::once(element).collect()
}

pub fn button(label: impl Into<Html>, onclick: Callback<MouseEvent>) -> Html {
    html!(
        <button type="button" {onclick}>{ label.into() }</button>
    )
}

pub fn toggle(label: impl Into<Html>, pressed: bool, onclick: Callback<MouseEvent>) -> Html {
    html!(
        <button type="button" aria-pressed={pressed.to_string()} {onclick}>{ label.into() }</button>
    )
}

/// A row of buttons, of which `chosen` is the one that is pressed. The label and the names are messages' keys.
pub fn tabs(app: &App, label: &str, names: &[&str], chosen: &UseStateHandle<usize>) -> Html {
    html! {
        <div class="tabs" role="group" aria-label={app.t(label)}>
            for (index, name) in names.iter().enumerate() {
                { toggle(app.t(name), index == **chosen, sets(chosen, index)) }
            }
        </div>
    }
}

pub fn icon_button(path: &'static str, label: &'static str, onclick: Callback<MouseEvent>) -> Html {
    html!(
        <button type="button" class="square" aria-label={label} title={label} {onclick}>{ icon(path) }</button>
    )
}

/// A character's rows of dots as a small picture.
pub fn dots(rows: &[u8]) -> Html {
    let path = |lit: bool| -> String {
        let places = rows.iter().enumerate().flat_map(|(y, row)| (0..5).map(move |x| (x, y, row & 0x10 >> x != 0)));
        places.filter(|&(.., on)| on == lit).map(|(x, y, _)| format!("M{x} {y}h.88v.88h-.88z")).collect()
    };
    html! {
        <svg class="dots" viewBox={format!("0 0 4.88 {}.88", rows.len() - 1)} aria-hidden="true">
            <path class="unlit" d={path(false)} />
            <path d={path(true)} />
        </svg>
    }
}

/// Rows of dots as one picture for each glyph. A screen reader gets their bytes.
pub fn drawn_glyphs(rows: &[u8]) -> Html {
    let bytes: Vec<String> = rows.iter().map(|row| format!("{row:02X}")).collect();
    html! {
        <span class="drawn-glyphs" role="img" aria-label={bytes.join(" ")} title={bytes.join(" ")}>
            { for rows.chunks(if rows.len() <= 11 { 11 } else { 8 }).map(dots) }
        </span>
    }
}

/// A handler that gives `state` the value `value`.
pub fn sets<T: Clone + 'static, E>(state: &UseStateHandle<T>, value: T) -> Callback<E> {
    let state = state.setter();
    Callback::from(move |_| state.set(value.clone()))
}

/// A handler that gives `state` what is typed in a text field or area.
pub fn types(state: &UseStateHandle<String>) -> Callback<InputEvent> {
    let state = state.setter();
    Callback::from(move |event: InputEvent| state.set(value_of(&event)))
}

/// The `value` of the input or text area that an event came from.
pub fn value_of(event: &Event) -> String {
    event.target_unchecked_into::<HtmlInputElement>().value()
}

/// How far an arrow key moves in a grid `columns` wide.
pub fn arrow_step(event: &KeyboardEvent, columns: usize) -> Option<isize> {
    let step = match event.key().as_str() {
        "ArrowLeft" => -1,
        "ArrowRight" => 1,
        "ArrowUp" => -(columns as isize),
        "ArrowDown" => columns as isize,
        _ => return None,
    };
    event.prevent_default();
    Some(step)
}

/// Lets the arrow keys move the focus among the `data-cell` buttons of a `data-grid`, so that
/// the grid needs only one stop of the Tab key.
pub fn roving(columns: usize) -> Callback<KeyboardEvent> {
    Callback::from(move |event: KeyboardEvent| {
        let moved = || {
            let from: Element = event.target()?.dyn_into().ok()?;
            let index: usize = from.get_attribute("data-cell")?.parse().ok()?;
            let to = index.checked_add_signed(arrow_step(&event, columns)?)?;
            from.closest("[data-grid]").ok()??.query_selector(&format!("[data-cell='{to}']")).ok()?
        };
        browser::focus(moved());
    })
}

/// Names the browser's tab after the page.
#[hook]
pub fn use_title(title: &str) {
    let title = (use_app().frame != Frame::Preview).then(|| format!("{title} · LCD Tutor"));
    use_effect_with(title, |title| {
        if let Some(title) = title {
            browser::document().set_title(title);
        }
    });
}

#[derive(Properties, PartialEq)]
pub struct SelectProps {
    pub label: AttrValue,
    #[prop_or_default]
    pub hide_label: bool,
    pub options: Vec<String>,
    /// The options' names in files and addresses, where those are not the words shown.
    #[prop_or_default]
    pub values: Vec<&'static str>,
    pub chosen: usize,
    pub onchoose: Callback<usize>,
}

#[component]
pub fn Select(props: &SelectProps) -> Html {
    let node = use_node_ref();
    // Once the user has chosen, the `selected` attribute no longer moves the choice.
    use_effect({
        let (node, chosen) = (node.clone(), props.chosen);
        move || {
            if let Some(select) =
                node.cast::<HtmlSelectElement>().filter(|select| select.selected_index() != chosen as i32)
            {
                select.set_selected_index(chosen as i32);
            }
        }
    });
    // A choice that is not taken up must go back.
    let redraw = use_force_update();
    let onchange = Callback::from({
        let onchoose = props.onchoose.clone();
        move |event: Event| {
            onchoose.emit(event.target_unchecked_into::<HtmlSelectElement>().selected_index().max(0) as usize);
            redraw.force_update();
        }
    });
    html! {
        <label class="field">
            <span class={props.hide_label.then_some("unseen")}>{ &props.label }</span>
            <select ref={node} aria-label={&props.label} {onchange}>
                for (index, option) in props.options.iter().enumerate() {
                    <option value={props.values.get(index).copied()}>{ option }</option>
                }
            </select>
        </label>
    }
}

/// A button that opens the browser's file chooser.
pub fn file_button(label: &'static str, multiple: bool, onfiles: &Callback<Vec<File>>) -> Html {
    let onchange = onfiles.reform(|event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        let files = browser::files(input.files());
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
        files
    });
    html!(
        <label class="button">
            { label }
            <input class="unseen" type="file" {multiple} {onchange} />
        </label>
    )
}

/// The `ondragover` and `ondrop` handlers of an element that takes dropped files.
pub fn drop_handlers(onfiles: &Callback<Vec<File>>) -> (Callback<DragEvent>, Callback<DragEvent>) {
    let has_files =
        |event: &DragEvent| event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0));
    let ondrop = onfiles.filter_reform(move |event: DragEvent| {
        has_files(&event).then(|| {
            event.prevent_default();
            event.stop_propagation();
            browser::files(event.data_transfer().and_then(|data| data.files()))
        })
    });
    let ondragover = Callback::from(move |event: DragEvent| {
        if has_files(&event) {
            event.prevent_default();
        }
    });
    (ondragover, Callback::from(move |event| ondrop.emit(event).unwrap_or_default()))
}

/// What came of something that the user asked for: news, or why it was refused.
pub type Report = Option<Result<Message, Message>>;

#[derive(Properties, PartialEq)]
pub struct StatusProps {
    pub report: Report,
}

#[component]
pub fn Status(StatusProps { report }: &StatusProps) -> Html {
    let app = use_app();
    html!(
        <div class="status" role="status">{ report.as_ref().map(|outcome| callout(&app, outcome)) }</div>
    )
}

pub fn callout(app: &App, outcome: &Result<Message, Message>) -> Html {
    match outcome {
        Ok(news) => html!(
            <p class="callout note">{ app.say(news) }</p>
        ),
        Err(reason) => html!(
            <p class="callout error">{ app.say(reason) }</p>
        ),
    }
}

#[derive(Properties, PartialEq)]
pub struct CopyableProps {
    pub label: AttrValue,
    pub text: AttrValue,
    #[prop_or(1)]
    pub rows: u32,
}

/// Text to take away: shown in full, so that it can be selected where the clipboard is denied.
#[component]
pub fn Copyable(CopyableProps { label, text, rows }: &CopyableProps) -> Html {
    let app = use_app();
    let copied = use_state(|| None);
    let done = Callback::from({
        let (copied, text) = (copied.setter(), text.clone());
        move |worked| copied.set(Some((text.clone(), worked)))
    });
    let onclick = Callback::from({
        let text = text.clone();
        move |_| browser::copy(text.to_string(), done.clone())
    });
    let caption = match &*copied {
        Some((what, true)) if what == text => "shell.copied",
        Some((what, false)) if what == text => "shell.copy-by-hand",
        _ => "shell.copy",
    };
    html! {
        <div class="copyable">
            <textarea readonly=true aria-label={label} rows={rows.to_string()} wrap="off" value={text} />
            <button type="button" aria-live="polite" {onclick}>{ app.t(caption) }</button>
        </div>
    }
}
