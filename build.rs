//! Compiles the data that ships inside the program: the message catalogues and the lessons.

#[allow(dead_code, unused_imports, reason = "the program uses the rest")]
#[path = "src/lesson/expand/mod.rs"]
mod expand;
#[allow(dead_code, reason = "the program uses the rest")]
#[path = "src/lesson/prose.rs"]
mod prose;
#[allow(dead_code, reason = "the program uses the rest")]
#[path = "src/lesson/rich.rs"]
mod rich;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use prose::Prose;
use serde::Deserialize;
use serde_json::{Value, json};
use toml::de::{DeTable, Deserializer};

fn main() {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR").expect("Cargo sets the manifest folder"));
    let out = PathBuf::from(env::var("OUT_DIR").expect("Cargo sets the output folder"));
    println!("cargo::rerun-if-changed=locales");
    println!("cargo::rerun-if-changed=course.toml");
    // With the `live` feature the page reads the lessons itself, so editing one need not cost a rebuild.
    if env::var_os("CARGO_FEATURE_LIVE").is_none() {
        println!("cargo::rerun-if-changed=lessons");
    }
    // Tests of files that cannot be in the repository run only where that folder is named.
    println!("cargo::rerun-if-env-changed=LCD_TUTOR_CORPUS");
    println!("cargo::rustc-check-cfg=cfg(corpus)");
    if env::var_os("LCD_TUTOR_CORPUS").is_some_and(|folder| !folder.is_empty()) {
        println!("cargo::rustc-cfg=corpus");
    }
    let messages = messages(&root.join("locales"));
    let keys: Vec<&String> = messages.keys().collect();
    fs::write(out.join("keys.rs"), format!("&{keys:?}")).expect("the output folder is writable");
    let (lessons, sources) = lessons(&root.join("lessons"));
    let (later, first): (Messages, Messages) = messages.into_iter().partition(|(key, _)| comes_later(key));
    for (name, text) in [
        ("en.txt", catalogue(&first, 0)),
        ("es.txt", catalogue(&first, 1)),
        ("more-en.txt", catalogue(&later, 0)),
        ("more-es.txt", catalogue(&later, 1)),
        ("lessons.rs", lessons),
        ("groups.rs", groups(&root.join("course.toml"))),
        ("sources.rs", sources),
    ] {
        fs::write(out.join(name), text).expect("the output folder is writable");
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<PathBuf> = listing.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The English and the Spanish of each `file.key`.
type Messages = BTreeMap<String, [String; 2]>;

/// The files of `locales/` that the first download's code never quotes. They come with any further code.
const LATER_WORDS: &str = "\
    advice asm author avr bench board builder capture check cli compiler console controls debugger difference doctor \
    edges editor export firmware foreign gallery gcc help hookup import instructors limit link manual margins marks \
    myth part picture probe program project reference rom studio takeaway terminal timing";
/// Goals and the decoder do quote these.
const FIRST_WORDS: [&str; 3] = ["doctor.title-", "doctor.avoided-", "doctor.in-file"];

fn comes_later(key: &str) -> bool {
    let is_its_file = |file: &str| key.split('.').next() == Some(file);
    LATER_WORDS.split(' ').any(is_its_file) && !FIRST_WORDS.iter().any(|start| key.starts_with(start))
}

/// A key, a tab, the text and a NUL for each message, sorted by key.
fn catalogue(messages: &Messages, language: usize) -> String {
    messages.iter().flat_map(|(key, texts)| [key, "\t", &texts[language], "\0"]).collect()
}

/// A missing language stops the build.
fn messages(folder: &Path) -> Messages {
    let mut messages = BTreeMap::new();
    for path in entries(folder).iter().filter(|path| path.extension().is_some_and(|ending| ending == "toml")) {
        let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let file: Messages = toml::from_str(&text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        messages.extend(file.into_iter().map(|(key, texts)| (format!("{}.{key}", stem(path)), texts)));
    }
    messages
}

/// The table of `src/lesson/course/shape.rs`.
fn groups(path: &Path) -> String {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields, rename_all = "kebab-case")]
    struct Group {
        id: String,
        title: [String; 2],
        label: [String; 2],
        about: [String; 2],
        branches_after: Option<String>,
        #[serde(default)]
        optional: Vec<String>,
        lessons: Vec<String>,
    }
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let file: BTreeMap<String, Vec<Group>> =
        toml::from_str(&text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let row = |Group { id, title, label, about, branches_after, optional, lessons }: &Group| {
        format!(
            "Group {{ id: {id:?}, title: {title:?}, label: {label:?}, about: {about:?}, \
             branches_after: {branches_after:?}, optional: &{optional:?}, lessons: &{lessons:?} }}"
        )
    };
    format!("&[{}]", file["group"].iter().map(row).collect::<Vec<_>>().join(","))
}

/// The two tables of `src/lesson/course.rs`, in the order of the course.
fn lessons(folder: &Path) -> (String, String) {
    let mut rows: Vec<_> =
        entries(folder).iter().filter(|path| path.join("lesson.toml").is_file()).map(|path| lesson(path)).collect();
    rows.sort();
    let (built_in, sources): (Vec<String>, Vec<_>) = rows.into_iter().map(|(_, row, files)| (row, files)).unzip();
    (format!("&[{}]", built_in.join(",")), format!("&{sources:?}"))
}

/// A `lesson.toml` with its shorthand written out, so that the first download needs no code to expand it.
fn expanded(text: &str) -> Option<Value> {
    let table = expand::expand(text, DeTable::parse(text).ok()?).ok()?.table;
    Value::deserialize(Deserializer::from(table)).ok()
}

/// A lesson's place, its `BuiltIn` and its files. A broken one is let through, so that the tests can name its fault.
fn lesson(folder: &Path) -> (u64, String, [String; 3]) {
    let read = |name| fs::read_to_string(folder.join(name)).unwrap_or_default();
    let files =
        ["lesson.toml", "en.md", "es.md"].map(|name| read(name).trim_start_matches('\u{feff}').replace("\r\n", "\n"));
    let file = expanded(&files[0]).unwrap_or_default();
    let texts = [&files[1], &files[2]].map(|markdown| Prose::parse(markdown).unwrap_or_default());

    let list = |key| file[key].as_array().into_iter().flatten();
    let explains = list("explains").filter_map(Value::as_str).collect::<Vec<_>>().join(" ");
    let steps = list("step").filter_map(|step| step["id"].as_str()).collect::<Vec<_>>().join(" ");
    let [order, minutes] = ["order", "minutes"].map(|key| file[key].as_u64().unwrap_or(0));
    let openings =
        json!(texts.each_ref().map(|prose| json!({ "title": prose.title, "summary": prose.summary, "steps": [] })))
            .to_string();
    let (id, compiled) = (stem(folder), json!([file, texts]).to_string());
    let part = format!("lesson_{}", id.replace('-', "_"));
    let row = format!(
        "BuiltIn {{ id: {id:?}, order: {order}, minutes: {minutes}, explains: {explains:?}, steps: {steps:?}, \
         openings: {openings:?}, \
         compiled: {{ lazy!(static COMPILED in {part}: &'static str = {compiled:?}); &COMPILED }} }}"
    );
    (order, row, files)
}
