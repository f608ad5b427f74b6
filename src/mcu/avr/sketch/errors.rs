//! Reads the compiler's log: each error at the student's line, and the commonest in plain words.

use crate::i18n::{Message, msg};
use crate::mcu::asm::sources::with_near_miss;
use crate::mcu::{Diagnostic, SourceFile, base_name};

const MOST_SHOWN: usize = 20;
const LONGEST_QUOTED: usize = 300;
/// What a slip of the keyboard is most often a slip for, besides the sketch's own names.
const USUAL_NAMES: &str = "begin init backlight noBacklight print println write clear home setCursor createChar cursor \
    noCursor blink noBlink display noDisplay scrollDisplayLeft scrollDisplayRight autoscroll noAutoscroll command \
    LiquidCrystal LiquidCrystal_I2C Serial String Wire pinMode digitalWrite digitalRead analogRead analogWrite delay \
    delayMicroseconds millis HIGH LOW OUTPUT INPUT INPUT_PULLUP void byte int";
const USUAL_HEADERS: [&str; 7] =
    ["LiquidCrystal.h", "LiquidCrystal_I2C.h", "Wire.h", "Arduino.h", "EEPROM.h", "SPI.h", "SoftwareSerial.h"];

/// The file and the line that a line of the log begins with, if that is one of `sources`.
fn place<'a>(line: &str, sources: &'a [SourceFile]) -> Option<(&'a SourceFile, u32)> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let parts: Vec<&str> = line.split([':', ',']).take(8).collect();
    let at = parts.iter().position(|part| is_number(part)).filter(|&at| at > 0)?;
    let (path, name) = (parts[at - 1], base_name(parts[at - 1]));
    let namesakes = sources.iter().filter(|file| base_name(&file.name) == name);
    Some((namesakes.max_by_key(|file| path.ends_with(&file.name))?, parts[at].parse().ok()?))
}

/// What follows the first of `marks` that a line has.
fn after<'a>(line: &'a str, marks: &[&str]) -> Option<&'a str> {
    marks.iter().find_map(|mark| line.split_once(mark)).map(|(_, text)| text.trim())
}

fn error_in(line: &str) -> Option<&str> {
    let from_linker = ["undefined reference to", "multiple definition of", "region `", "section `"];
    let linker_text = || from_linker.iter().find_map(|mark| line.find(mark)).map(|at| &line[at..]);
    after(line, &[": error: ", ": fatal error: ", ": Error: ", ": internal compiler error: "])
        .filter(|text| !text.starts_with("ld returned"))
        .or_else(linker_text)
}

fn quoted(text: &str) -> String {
    text.replace('`', "'").chars().take(LONGEST_QUOTED).collect()
}

/// The first error, with the others as its `later`.
pub fn refusal(log: &str, sources: &[SourceFile]) -> Diagnostic {
    let lines: Vec<&str> = log.lines().collect();
    let mut errors: Vec<Diagnostic> = Vec::new();
    for (index, text) in
        lines.iter().enumerate().filter_map(|(index, line)| Some((index, error_in(line)?))).take(5 * MOST_SHOWN)
    {
        // An error inside a library or a macro comes with the student's line that led there, before or after it.
        let is_context = |line: &&&str| error_in(line).is_none();
        let following =
            lines[index + 1..].iter().take_while(is_context).filter(|line| line.contains("in expansion of"));
        let preceding = lines[..index].iter().rev().take_while(is_context).filter(|line| !line.contains(": note: "));
        let mut near =
            [&lines[index]].into_iter().chain(following).chain(preceding).filter_map(|line| place(line, sources));
        let (file, line) = near.find(|(file, _)| !file.built_in).unwrap_or((&sources[0], 1));
        let line = if text.starts_with("expected") && text.contains("';' before") {
            line_lacking_semicolon(file, line, text)
        } else {
            line
        };
        if errors.iter().all(|known| (&known.file, known.line) != (&file.name, line)) && errors.len() < MOST_SHOWN {
            errors.push(Diagnostic::new(&file.name, line, explained(text, sources)));
        }
    }
    let unexplained =
        || Diagnostic::new(&sources[0].name, 1, msg!("gcc.says", text = quoted(lines.last().unwrap_or(&""))));
    let first = if errors.is_empty() { unexplained() } else { errors.remove(0) };
    Diagnostic { later: errors, ..first }
}

pub fn warnings(log: &str, sources: &[SourceFile]) -> Vec<Diagnostic> {
    let warning = |line: &str| {
        let (file, number) = place(line, sources).filter(|(file, _)| !file.built_in)?;
        Some(Diagnostic::new(&file.name, number, explained(after(line, &[": warning: "])?, sources)))
    };
    let mut warnings: Vec<Diagnostic> = log.lines().filter_map(warning).take(MOST_SHOWN).collect();
    warnings.dedup_by(|one, other| (&one.file, one.line) == (&other.file, other.line));
    warnings
}

/// The compiler may stumble only at the first word of the next line.
fn line_lacking_semicolon(file: &SourceFile, line: u32, text: &str) -> u32 {
    let code: Vec<&str> =
        file.text.lines().take(line as usize).map(|line| line.split("//").next().unwrap_or_default().trim()).collect();
    let Some((here, earlier)) = code.split_last() else { return line };
    let word = text.split('\'').rev().nth(1).unwrap_or_default();
    let before = earlier.iter().rposition(|code| !code.is_empty() && !code.starts_with('#'));
    let is_open = |&at: &usize| here.starts_with(word) && !earlier[at].ends_with([';', '{']);
    before.filter(is_open).map_or(line, |at| at as u32 + 1)
}

fn explained(text: &str, sources: &[SourceFile]) -> Message {
    let said = msg!("gcc.says", text = quoted(text));
    plain_words(text, sources).map_or(said.clone(), |plain| msg!("gcc.explained", plain = plain, said = said))
}

fn plain_words(text: &str, sources: &[SourceFile]) -> Option<Message> {
    let names: Vec<&str> = text.split(['\'', '`']).skip(1).step_by(2).collect();
    let (name, has) = (quoted(names.first().unwrap_or(&"")), |words: &str| text.contains(words));
    let with_slip = |cause: Message, word: &str| {
        let own = sources
            .iter()
            .filter(|file| !file.built_in)
            .flat_map(|file| file.text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        with_near_miss(
            cause,
            word,
            USUAL_NAMES.split(' ').chain(own.take(20_000)).filter(|&other| other != word && word.len() > 2),
        )
    };
    Some(if let Some((header, _)) = text.split_once(": No such file") {
        let header = quoted(header);
        let own = sources.iter().map(|file| base_name(&file.name));
        // Short names are all near each other: `WiFi.h` is no slip for `Wire.h`.
        let usual = USUAL_HEADERS.into_iter().filter(|usual| usual.len() > 8 || usual.eq_ignore_ascii_case(&header));
        with_near_miss(msg!("gcc.missing-library", header = &header), &header, own.chain(usual))
    } else if has("undefined reference to") && ["setup", "loop", "main"].contains(&name.as_str()) {
        msg!("gcc.no-setup", name = if name == "main" { "setup" } else { &name })
    } else if has("undefined reference to") {
        msg!("gcc.no-body", name = name)
    } else if has("region `") || has("section `") {
        msg!("gcc.too-large")
    } else if has("overloaded 'write(int)' is ambiguous") {
        msg!("gcc.write-zero")
    } else if name.starts_with("LiquidCrystal")
        && has("does not name a type")
        && USUAL_NAMES.split(' ').any(|known| known == name)
    {
        msg!("gcc.no-include", name = name)
    } else if has("does not name a type") {
        with_slip(msg!("gcc.outside-function", name = &name), &name)
    } else if has("was not declared in this scope") || has("undeclared") {
        with_slip(msg!("gcc.undeclared", name = &name), &name)
    } else if has("Print::Print") {
        // This is the name of the class that `print` comes from.
        with_slip(msg!("gcc.no-member", name = "Print"), "Print")
    } else if has("has no member named") {
        let member = names.get(1)?;
        with_slip(msg!("gcc.no-member", name = quoted(member)), member)
    } else if has("expected") && has("';' before") {
        msg!("gcc.semicolon")
    } else if has("expected '}' at end of input") || has("function-definition is not allowed here") {
        msg!("gcc.open-brace")
    } else if has("expected declaration before '}'")
        || has("expected constructor, destructor")
        || has("expected unqualified-id before")
    {
        msg!("gcc.closed-early")
    } else if has("expected ')' before") {
        msg!("gcc.open-bracket")
    } else if has("missing terminating") {
        msg!("gcc.open-quote")
    } else if has("stray '") || has("extended character") {
        msg!("gcc.stray")
    } else if has("no matching function") || has("too few arguments") || has("too many arguments") {
        msg!("gcc.arguments")
    } else if has("redefinition of")
        || has("redeclaration of")
        || has("conflicting declaration")
        || has("multiple definition")
    {
        msg!("gcc.twice", name = name)
    } else if has("multi-character") || has("character constant too long") {
        msg!("gcc.one-character")
    } else if has("invalid operands") && has("char") && has("operator+") {
        msg!("gcc.adding-text")
    } else {
        return None;
    })
}
