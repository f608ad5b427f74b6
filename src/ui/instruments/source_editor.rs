//! The editor for a program's files: CodeMirror, from `static/editor/`, or the plain editor if that does not come.

use std::rc::Rc;

use gloo_timers::callback::Timeout;
use serde_json::json;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::code_editor::{CodeEditor, margin};
use crate::doctor::Severity;
use crate::mcu::{FAMILIES, SourceFile};
use crate::ui::app::{App, Shared, use_app};
use crate::ui::icons;
use crate::ui::markup::highlighted_source;
use crate::ui::scripts::Script;
use crate::ui::widgets::keyed;

const SCRIPT: &str = "editor";
/// How long the script may take before the plain editor stands in for it.
const PATIENCE_MILLISECONDS: u32 = 8_000;
const HINT_ID: &str = "editor-keys";

/// CodeMirror's own phrases, and the keys of ours.
const PHRASES: [(&str, &str); 17] = [
    ("Find", "editor.find"),
    ("Replace", "editor.replace-with"),
    ("next", "editor.next"),
    ("previous", "editor.previous"),
    ("match case", "editor.match-case"),
    ("regexp", "editor.pattern"),
    ("by word", "editor.whole-words"),
    ("replace", "editor.replace"),
    ("replace all", "editor.replace-all"),
    ("close", "editor.close"),
    ("current match", "editor.match"),
    ("on line", "editor.on-line"),
    ("replaced match on line $", "editor.replaced-on-line"),
    ("replaced $ matches", "editor.replaced"),
    ("Go to line", "editor.go-to-line"),
    ("go", "editor.go"),
    ("Selection deleted", "editor.deleted"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Fault(Severity),
    Next,
    Selected,
    Breakpoint,
}

impl Mark {
    fn class(self) -> &'static str {
        match self {
            Self::Fault(Severity::Error) => "error",
            Self::Fault(Severity::Warning) => "warning",
            Self::Fault(_) => "",
            Self::Next => "next",
            Self::Selected => "selected",
            Self::Breakpoint => "breakpoint",
        }
    }
}

/// A request to bring a line into view. Each request is a new `Rc`.
pub struct Focus {
    pub line: u32,
    /// The student asked to go there, so the caret goes too.
    pub takes_caret: bool,
}

/// Each event names its file by the `id` that it was shown with.
#[derive(Clone, Properties, PartialEq)]
pub struct SourceEditorProps {
    /// Stays the same if the file is renamed.
    pub id: String,
    pub file: SourceFile,
    /// The file's text at this moment. Typing may be ahead of the render that `file` comes from.
    pub latest_text: Callback<String, Option<Rc<str>>>,
    pub is_c: bool,
    pub read_only: bool,
    pub invalid: bool,
    /// A line has one fault at most.
    pub marks: Vec<(u32, Mark)>,
    pub focus: Option<Shared<Focus>>,
    pub onedit: Callback<(String, String)>,
    /// The caret was put on a line.
    pub online: Callback<(String, u32)>,
    /// A line's number was clicked, or F9 was pressed on it.
    pub onmark: Option<Callback<(String, u32)>>,
}

#[derive(Clone, PartialEq)]
enum Loading {
    Waiting,
    Done(Script),
    Failed,
}

#[component]
pub fn SourceEditor(props: &SourceEditorProps) -> Html {
    let loading = use_state(|| Script::loaded(SCRIPT).map_or(Loading::Waiting, Loading::Done));
    use_effect_with(*loading == Loading::Waiting, {
        let loading = loading.clone();
        move |&is_waiting| {
            // Once the plain editor is there it stays, because the student may be typing in it.
            let settle = Callback::from(move |script: Option<Script>| {
                if *loading == Loading::Waiting {
                    loading.set(script.map_or(Loading::Failed, Loading::Done));
                }
            });
            let patience = is_waiting.then(|| {
                let give_up = settle.clone();
                spawn_local(async move { settle.emit(Script::load(SCRIPT).await) });
                Timeout::new(PATIENCE_MILLISECONDS, move || give_up.emit(None))
            });
            || drop(patience)
        }
    });
    match &*loading {
        Loading::Waiting => html!(
            <div class="editor" aria-busy="true" />
        ),
        Loading::Done(script) => html!(
            <FullEditor script={script.clone()} source={props.clone()} />
        ),
        Loading::Failed => html!(
            <PlainEditor ..props.clone() />
        ),
    }
}

#[derive(Properties, PartialEq)]
struct FullEditorProps {
    script: Script,
    source: SourceEditorProps,
}

fn setup() -> String {
    let keywords = FAMILIES.map(|family| family.keywords).join(" ");
    json!({ "keywords": keywords.trim(), "icons": { "error": icons::CROSS, "warning": icons::WARNING } }).to_string()
}

/// A `Shown`, as `static/editor/types.d.ts` has it.
fn shown(app: &App, source: &SourceEditorProps) -> String {
    let phrases: serde_json::Map<_, _> = PHRASES.iter().map(|&(own, key)| (own.into(), app.t(key).into())).collect();
    let marks: Vec<_> = source.marks.iter().map(|&(line, mark)| json!([line, mark.class()])).collect();
    let settings = json!({
        "label": source.file.name,
        "placeholder": app.t("editor.empty"),
        "describedBy": HINT_ID,
        "isC": source.is_c,
        "readOnly": source.read_only,
        "invalid": source.invalid,
        "takesBreakpoints": source.onmark.is_some(),
        "phrases": phrases,
    });
    json!({ "id": source.id, "settings": settings, "marks": marks }).to_string()
}

#[component]
fn FullEditor(FullEditorProps { script, source }: &FullEditorProps) -> Html {
    let (app, parent) = (use_app(), use_node_ref());
    let editor = use_mut_ref(|| None::<Script>);
    // What the editor has, as far as is known. A running program renders often, and changes none of it.
    let sent = use_mut_ref(|| None::<(String, Rc<str>)>);
    let handlers = use_mut_ref(|| source.clone());
    handlers.replace(source.clone());
    let call = {
        let editor = editor.clone();
        move |method: &str, arguments: &[&JsValue]| {
            editor.borrow().as_ref().and_then(|editor| editor.call(method, arguments));
        }
    };

    use_effect_with((), {
        let (script, parent, sent, call) = (script.clone(), parent.clone(), sent.clone(), call.clone());
        move |()| {
            let listener = Closure::<dyn Fn(String, String, JsValue)>::new(move |event: String, id, value: JsValue| {
                let SourceEditorProps { onedit, online, onmark, .. } = handlers.borrow().clone();
                let line = value.as_f64().unwrap_or_default() as u32;
                match (event.as_str(), onmark) {
                    ("edit", _) => {
                        sent.take();
                        onedit.emit((id, value.as_string().unwrap_or_default()));
                    }
                    ("line", _) => online.emit((id, line)),
                    (_, Some(onmark)) => onmark.emit((id, line)),
                    (_, None) => {}
                }
            });
            let arguments = [&parent.get().into(), &setup().into(), listener.as_ref()];
            editor.replace(script.call("create", &arguments).map(Script));
            move || {
                call("destroy", &[]);
                drop(listener);
            }
        }
    });
    use_effect({
        let (shown, source, call) = (shown(&app, source), source.clone(), call.clone());
        move || {
            let text = source.latest_text.emit(source.id).unwrap_or(source.file.text);
            let now = Some((shown.clone(), text.clone()));
            if sent.replace(now.clone()) != now {
                call("show", &[&shown.into(), &(*text).into()]);
            }
        }
    });
    use_effect_with(source.focus.clone(), {
        let call = call.clone();
        move |focus| {
            if let Some(focus) = focus {
                call(if focus.takes_caret { "goTo" } else { "reveal" }, &[&focus.line.into()]);
            }
        }
    });

    let tool = |method: &'static str, label: &str, key: &str| {
        let call = call.clone();
        html!(
            <button
                type="button"
                class="link"
                title={format!("Ctrl+{key}")}
                aria-keyshortcuts={format!("Control+{key}")}
                onclick={move |_| call(method, &[])}
            >
                { app.t(label) }
            </button>
        )
    };
    html! {
        <>
            <div class="editor" ref={parent} />
            <p class="row editor-keys">
                { tool("find", "editor.find", "F") }
                if !source.read_only {
                    { tool("comment", "editor.comment", "/") }
                    <span id={HINT_ID} class="muted">{ app.t("editor.tab") }</span>
                }
            </p>
        </>
    }
}

#[component]
fn PlainEditor(props: &SourceEditorProps) -> Html {
    let app = use_app();
    let (marks, is_c) = (props.marks.clone(), props.is_c);
    let line = Callback::from(move |(number, text): (u32, String)| {
        let here = || marks.iter().filter(|&&(line, _)| line == number).map(|&(_, mark)| mark);
        let fault = here().find_map(|mark| if let Mark::Fault(severity) = mark { Some(severity) } else { None });
        html!(
            <div class={classes!("line", here().map(Mark::class).collect::<Classes>())}>
                { margin(number, fault).1 }
                <span class="source">{ highlighted_source(&text, is_c) }</span>
            </div>
        )
    });
    keyed(html! {
        <CodeEditor
            key={props.id.clone()}
            text={AttrValue::from(props.file.text.clone())}
            label={props.file.name.clone()}
            placeholder={app.t("editor.empty")}
            read_only={props.read_only}
            invalid={props.invalid}
            focus={props.focus.as_ref().map(|focus| focus.line)}
            {line}
            onedit={with_id(&props.id, &props.onedit)}
            online={with_id(&props.id, &props.online)}
            onmark={props.onmark.as_ref().map(|onmark| with_id(&props.id, onmark))}
        />
    })
}

fn with_id<T: 'static>(id: &str, handler: &Callback<(String, T)>) -> Callback<T> {
    let id = id.to_owned();
    handler.reform(move |value| (id.clone(), value))
}
