//! The row above the program editor: a tab for each file, a list of the libraries' files, and a way to add one.

use yew::prelude::*;

use crate::i18n::{Message, msg};
use crate::mcu::{SourceFile, base_name, is_compiled_file};
use crate::ui::app::use_app;
use crate::ui::browser;
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{Select, button, sets, types};

/// A sketch may use dozens of files from here, so they get no tabs.
const LIBRARIES: &str = "libraries/";
const LONGEST_NAME: usize = 60;

#[derive(Properties, PartialEq)]
pub struct FileTabsProps {
    /// The main file first.
    pub files: Vec<SourceFile>,
    pub open: String,
    /// The names of those that have errors.
    pub broken: Vec<String>,
    pub is_c: bool,
    pub onopen: Callback<String>,
    pub onadd: Option<Callback<String>>,
}

#[component]
pub fn FileTabs(FileTabsProps { files, open, broken, is_c, onopen, onadd }: &FileTabsProps) -> Html {
    let (app, adding, plus) = (use_app(), use_state(|| false), use_node_ref());
    if files.len() == 1 && onadd.is_none() {
        return Html::default();
    }
    let (listed, tabbed): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.name.starts_with(LIBRARIES));
    let tab = |file: &SourceFile| {
        let name = file.name.clone();
        html! {
            <button
                type="button"
                class={classes!(broken.contains(&name).then_some("broken"), file.built_in.then_some("built-in"))}
                aria-pressed={(name == *open).to_string()}
                onclick={onopen.reform(move |_| name.clone())}
            >
                { base_name(&file.name) }
            </button>
        }
    };
    // The list's heading leads back to the main file.
    let names: Vec<String> = [&files[0]].iter().chain(&listed).map(|file| file.name.clone()).collect();
    let options = listed.iter().map(|file| file.name[LIBRARIES.len()..].to_owned());
    let options: Vec<String> = [app.t("program.libraries").to_owned()].into_iter().chain(options).collect();
    let chosen = names.iter().position(|name| name == open).unwrap_or_default();
    let onclose = Callback::from({
        let (adding, plus, onadd) = (adding.setter(), plus.clone(), onadd.clone());
        move |name: Option<String>| {
            adding.set(false);
            match name.zip(onadd.as_ref()) {
                Some((name, onadd)) => onadd.emit(name),
                None => browser::focus(plus.cast()),
            }
        }
    });
    let taken: Vec<String> = files.iter().filter(|file| !file.built_in).map(|file| file.name.clone()).collect();
    html! {
        <>
            <div class="tabs" role="group" aria-label={app.t("program.files")}>
                { for tabbed.into_iter().map(tab) }
                if onadd.is_some() {
                    <button
                        type="button"
                        ref={plus}
                        title={app.t("program.new-file")}
                        aria-label={app.t("program.new-file")}
                        aria-expanded={adding.to_string()}
                        onclick={sets(&adding, !*adding)}
                    >
                        { icon(icons::PLUS) }
                    </button>
                }
                if !listed.is_empty() {
                    <Select
                        label={app.t("program.libraries")}
                        hide_label=true
                        {options}
                        {chosen}
                        onchoose={onopen.reform(move |index: usize| names[index].clone())}
                    />
                }
            </div>
            if *adding {
                <NewFile {taken} {is_c} {onclose} />
            }
        </>
    }
}

/// The name of a new file. Beside a sketch, one with no ending is another tab of it, as in the Arduino IDE.
fn new_name(typed: &str, taken: &[String], is_c: bool) -> Result<String, Message> {
    let typed = typed.trim();
    let is_plain = |character: char| character.is_alphanumeric() || "_-. ".contains(character);
    if !typed.chars().all(is_plain) || typed.starts_with(['.', '-']) || typed.chars().count() > LONGEST_NAME {
        return Err(msg!("program.bad-name", n = LONGEST_NAME));
    }
    let name = match taken[0].rsplit_once('.') {
        Some((_, ending)) if is_c && !typed.contains('.') => format!("{typed}.{ending}"),
        _ => typed.to_owned(),
    };
    if is_c && !is_compiled_file(&name) {
        Err(msg!("program.bad-ending"))
    } else if taken.iter().any(|other| other.to_lowercase() == name.to_lowercase()) {
        Err(msg!("program.name-taken", file = &name))
    } else {
        Ok(name)
    }
}

#[derive(Properties, PartialEq)]
struct NewFileProps {
    /// The main file's name first.
    taken: Vec<String>,
    is_c: bool,
    /// With the name, unless the student thought better of it.
    onclose: Callback<Option<String>>,
}

#[component]
fn NewFile(NewFileProps { taken, is_c, onclose }: &NewFileProps) -> Html {
    let (app, typed, refusal, field) = (use_app(), use_state(String::new), use_state(|| None), use_node_ref());
    use_effect_with(field.clone(), |field| browser::focus(field.cast()));
    let add = Callback::from({
        let (typed, refusal, taken, is_c) = (typed.clone(), refusal.setter(), taken.clone(), *is_c);
        let onclose = onclose.clone();
        move |()| match new_name(&typed, &taken, is_c) {
            _ if typed.trim().is_empty() => onclose.emit(None),
            Ok(name) => onclose.emit(Some(name)),
            Err(cause) => refusal.set(Some(cause)),
        }
    });
    let onkeydown = Callback::from({
        let (add, onclose) = (add.clone(), onclose.clone());
        move |event: KeyboardEvent| match event.key().as_str() {
            "Enter" => {
                // The focus moves on, and the key would act there too.
                event.prevent_default();
                add.emit(());
            }
            "Escape" => onclose.emit(None),
            _ => {}
        }
    });
    html! {
        <div class="row">
            <label class="field">
                { app.t("program.file-name") }
                <input
                    type="text"
                    ref={field}
                    size="14"
                    spellcheck="false"
                    autocapitalize="off"
                    placeholder={if *is_c { "pins.h" } else { "PINS.INC" }}
                    oninput={types(&typed)}
                    {onkeydown}
                />
            </label>
            { button(app.t("program.add"), add.reform(|_| ())) }
            if let Some(cause) = &*refusal {
                <p class="callout error" role="alert">{ app.say(cause) }</p>
            }
        </div>
    }
}
