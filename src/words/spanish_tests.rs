//! Holds the Spanish of the messages and of the lessons to one term for one thing.

use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

/// A pattern for each term that is not used, and the term that is.
const GLOSSARY: [(&str, &str); 6] = [
    (r"\bdisplays?\b", "pantalla"),
    (r"\bluz de fondo\b|\bbacklight\b", "retroiluminación"),
    (r"\bbibliotecas?\b", "librería"),
    (r"\bdrivers?\b|\bcontrolador propio\b|\btu controlador\b", "librería, or rutinas for the student's own"),
    (r"\bmochilas?\b|\bbackpacks?\b", "adaptador"),
    (r"\bresete(ar|a|o|ad[oa])\b", "reset"),
];

/// Listings, code, arguments and ids, options of the command, the ids in a lesson's headings, and links' targets.
const NOT_PROSE: &str = r"(?s:```.*?```)|`[^`]*`|\{[^}]*\}|--[a-z]+|(?m:^### .*$)|\]\([^)]*\)";

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// What is wrong in each of the texts, which come with their places.
fn strays(texts: impl IntoIterator<Item = (String, String)>) -> Vec<String> {
    let not_prose = Regex::new(NOT_PROSE).unwrap();
    let glossary = GLOSSARY.map(|(pattern, term)| (Regex::new(pattern).unwrap(), term));
    let mut found = Vec::new();
    for (place, text) in texts {
        let prose = not_prose.replace_all(&text, " ").to_lowercase();
        for (pattern, term) in &glossary {
            found.extend(pattern.find(&prose).map(|stray| format!("{place}: for “{}” write {term}", stray.as_str())));
        }
    }
    found
}

#[test]
fn a_stray_term_is_found_in_prose_and_not_in_code() {
    let count = |text: &str| strays([(String::new(), text.into())]).len();
    assert_eq!(
        [count("El Display usa `driver` y una biblioteca"), count("### wrong driver\n`display` {driver}")],
        [2, 0]
    );
}

#[test]
fn the_messages_keep_to_the_glossary() {
    let catalogues =
        [include_str!(concat!(env!("OUT_DIR"), "/es.txt")), include_str!(concat!(env!("OUT_DIR"), "/more-es.txt"))];
    let messages =
        catalogues.iter().flat_map(|catalogue| catalogue.split('\0')).filter_map(|entry| entry.split_once('\t'));
    assert_eq!(strays(messages.map(|(key, text)| (key.into(), text.into()))), [""; 0]);
}

#[test]
fn the_lessons_keep_to_the_glossary() {
    let files = entries("lessons").filter(|path| path.is_dir()).map(|folder| folder.join("es.md"));
    assert_eq!(strays(files.map(|file| (file.display().to_string(), fs::read_to_string(file).unwrap()))), [""; 0]);
}
