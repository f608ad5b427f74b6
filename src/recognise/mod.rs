//! Tells what a file holds from its first bytes. Its name decides only where they do not.

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use crate::host::capture::Loading;
use crate::host::script::{KEYWORDS, Script, TokenKind, tokens};
use crate::i18n::{Message, msg};
use crate::lesson::bundle;
use crate::mcu::foreign;
use crate::mcu::{Family, is_compiled_file, is_image, is_source};
use crate::panel::Module;
use crate::text;

/// How much of a file is looked at.
pub const HEAD_BYTES: usize = 64 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Script,
    /// Assembly, a sketch or C.
    Source,
    /// Intel HEX or S-records.
    Image,
    /// An ELF file for one of the families.
    Firmware,
    /// A zip that may hold a sketch or a library.
    Sources,
    Capture,
    Lesson,
    Progress,
    /// Something that cannot be opened, with the reason and the way forward.
    Refused(Message),
    /// Text of no kind that is known. Whoever is given it may try to read it as their own.
    Unknown,
}

/// `head` is the file's first [`HEAD_BYTES`], or all of a shorter one.
pub fn recognise(name: &str, head: &[u8]) -> Content {
    let hint = from_ending(name);
    if Family::of_elf(head).is_some() {
        return Content::Firmware;
    } else if is_zip_of_sources(head) {
        return Content::Sources;
    }
    let Some(text) = text::read_head(head, head.len() < HEAD_BYTES) else {
        // The reader of captures says best what is wrong with a broken one.
        if Loading::looks_like_capture(head) || hint == Content::Capture {
            return Content::Capture;
        }
        return Content::Refused(foreign::binary(head).unwrap_or(msg!("file.not-text")));
    };
    if bundle::is_bundle(&text) {
        Content::Lesson
    } else if text.trim_start().starts_with('{') && text.contains("lcd-tutor-progress") {
        Content::Progress
    } else if is_sound_script(&text) {
        Content::Script
    } else if is_image("", &text) {
        Content::Image
    } else if Family::compiling("", &text).is_some() {
        Content::Source
    } else if Loading::looks_like_capture(head) && !is_compiled_file(name) {
        Content::Capture
    } else if let Some(reason) = foreign::language(&text).filter(|_| hint != Content::Source) {
        // C that names no processor may be one of a sketch's files.
        if foreign::is_any_c(&reason) { Content::Source } else { Content::Refused(reason) }
    } else if is_mostly_script(&text) {
        Content::Script
    } else if is_source(&text) || foreign::source(&text).is_some() {
        Content::Source
    } else {
        hint
    }
}

fn from_ending(name: &str) -> Content {
    match name.to_lowercase().rsplit_once('.').map_or("", |(_, ending)| ending) {
        "lcd" => Content::Script,
        "asm" | "inc" | "s" => Content::Source,
        "hex" | "s19" => Content::Image,
        "json" => Content::Progress,
        bundle::ENDING => Content::Lesson,
        _ if Family::compiling(name, "").is_some() => Content::Source,
        _ if Loading::is_capture(name) => Content::Capture,
        _ => Content::Unknown,
    }
}

/// A zip begins with the name of its first file. A logic analyser's has no folders, and no sources.
fn is_zip_of_sources(head: &[u8]) -> bool {
    const NAME: usize = 30;
    let Some(&[b'P', b'K', 3, 4, .., low, high, _, _]) = head.get(..NAME) else { return false };
    let name = String::from_utf8_lossy(
        head.get(NAME..NAME + usize::from(u16::from_le_bytes([low, high]))).unwrap_or_default(),
    );
    let is_session = head.windows(8).any(|bytes| bytes == b"metadata");
    is_compiled_file(&name)
        || name.starts_with("library.")
        || (name.contains('/') || name.ends_with(".md") || name.ends_with(".txt")) && !is_session
}

fn is_sound_script(text: &str) -> bool {
    Script::parse(text, Module::default(), &[]).is_ok_and(|(script, _)| script != Script::default())
}

/// For a script with a slip in it.
fn is_mostly_script(text: &str) -> bool {
    let is_statement = |line: &str| {
        let first = tokens(line).next().filter(|token| token.kind != TokenKind::Comment)?;
        let (word, rest) = (first.text.to_lowercase(), &line[first.start + first.text.len()..]);
        // Assembly has `data` and `end` too, and a label there may be any word.
        let tells = !["data", "end"].contains(&word.as_str());
        tells.then(|| KEYWORDS.contains(&word.as_str()) && !is_source(rest))
    };
    let lines: Vec<bool> = text.lines().filter_map(is_statement).collect();
    lines.iter().filter(|&&is_script| is_script).count() * 2 > lines.len()
}
