//! Finds glyphs in pasted source code, whoever wrote it.

use super::GlyphSet;
use crate::chip::{CGRAM_BYTES, Font, Instruction, Register};
use crate::host::script::{Script, Statement, number};
use crate::i18n::{Message, msg};
use crate::panel::Module;
use crate::text::{line_at, tidy};

const MAX_BYTES: usize = 64 << 10;
/// Assembler words whose operands are a table, and those that load one byte at a time.
const TABLE_WORDS: [&str; 8] = ["fcb", "db", ".db", ".byte", "byte", "dt", "de", "retlw"];
const LOAD_WORDS: [&str; 2] = ["movlw", "ldaa"];

/// Numbers that stand together in the source, with the line of the first.
struct Group {
    line: u32,
    rows: Vec<u8>,
}

/// `into` with the glyphs of `text` put in, and how many there were. A lone glyph goes to
/// `selected`; several start at the first; a bus script says where its own go.
pub fn import(text: &str, into: GlyphSet, selected: usize) -> Result<(GlyphSet, usize), Message> {
    if text.len() > MAX_BYTES {
        return Err(msg!("import.too-long", limit = MAX_BYTES >> 10));
    }
    let text = tidy(text);
    if let Some(found) =
        Script::parse(&text, Module::default(), &[]).ok().and_then(|(script, _)| from_script(&script, into))
    {
        return Ok(found);
    }
    let code = without_comments(&text);
    let mut groups = bracketed(&code)?;
    for words in [&TABLE_WORDS[..], &LOAD_WORDS, &["data"]] {
        if groups.is_empty() {
            groups = operands(&code, words)?;
        }
    }
    if groups.is_empty() {
        groups = bare_numbers(&code)?;
    }
    let says_tall = ["5x10", "5×10", "5X10"].iter().any(|mark| text.contains(mark));
    let looks_tall = groups.iter().all(|group| matches!(group.rows.len(), 10 | 11));
    let font = if says_tall && groups.iter().all(|group| group.rows.len() != 8) || looks_tall {
        Font::Dots5x10
    } else {
        Font::Dots5x8
    };
    let glyphs = cut(groups, font)?;
    let mut set = into.in_font(font);
    if glyphs.len() > set.count() {
        return Err(msg!("import.too-many", n = glyphs.len(), limit = set.count()));
    }
    let first = if glyphs.len() == 1 { selected % set.count() } else { 0 };
    glyphs.iter().zip(first..).for_each(|(rows, glyph)| set.set_rows(glyph, rows));
    Ok((set, glyphs.len()))
}

/// Follows the script's CGRAM addresses and writes, in the order that they stand.
fn from_script(script: &Script, into: GlyphSet) -> Option<(GlyphSet, usize)> {
    let (mut font, mut address, mut written) = (Font::Dots5x8, None, [None; CGRAM_BYTES]);
    for (_, statement) in &script.statements {
        let Statement::Write(register, bytes) = statement else { continue };
        for &byte in bytes {
            match (register, Instruction::decode(byte), address) {
                (Register::Data, _, Some(at)) => (written[at], address) = (Some(byte), Some((at + 1) % CGRAM_BYTES)),
                (Register::Data, ..) => {}
                (_, Instruction::SetCgramAddress(at), _) => address = Some(usize::from(at)),
                (_, Instruction::SetDdramAddress(_) | Instruction::Clear | Instruction::Home, _) => address = None,
                (_, Instruction::Function(function), _) => font = function.shown_font(),
                _ => {}
            }
        }
    }
    let (mut set, mut count) = (into.in_font(font), 0);
    for (glyph, rows) in written.chunks(font.stride()).enumerate().filter(|(_, rows)| rows.iter().any(Option::is_some))
    {
        set.set_rows(glyph, &rows.iter().map(|row| row.unwrap_or(0)).collect::<Vec<_>>());
        count += 1;
    }
    (count > 0).then_some((set, count))
}

/// The text with every language's comments blanked, and its lines where they were.
fn without_comments(text: &str) -> String {
    let (mut code, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("/*") {
        let (comment, after) = after.split_once("*/").unwrap_or((after, ""));
        code.extend([before, " ", &"\n".repeat(comment.matches('\n').count())]);
        rest = after;
    }
    code += rest;
    let uncommented = |line: &'_ str| -> String {
        let is_comment = |&(at, mark): &(usize, char)| match mark {
            // After a closing bracket a semicolon ends a C statement, and after `ldaa` a hash marks an immediate.
            ';' => !line[..at].trim_end().ends_with(['}', ')']),
            '#' => !line[..at].trim_end().to_lowercase().ends_with("ldaa"),
            '*' => line[..at].trim().is_empty(),
            '/' => line[at..].starts_with("//"),
            _ => false,
        };
        line[..line.char_indices().find(is_comment).map_or(line.len(), |(at, _)| at)].replace('#', " ")
    };
    code.lines().map(uncommented).collect::<Vec<_>>().join("\n")
}

/// A number in any of the languages. Arduino writes binary as `B01110`, and MPASM decimal as `.14`.
fn literal(word: &str, bare_radix: u32) -> Option<u64> {
    let word: &str = word.trim_end_matches(['u', 'U']);
    let binary = word.strip_prefix('B').or(word.strip_suffix(['b', 'B'])).filter(|digits| digits.len() > 2);
    let bare = || u64::from_str_radix(word, if matches!(word.len(), 5 | 8) { 2 } else { bare_radix }).ok();
    let marked = || {
        binary.and_then(|digits| u64::from_str_radix(digits, 2).ok()).or_else(|| word.strip_prefix('.')?.parse().ok())
    };
    marked().or_else(bare).or_else(|| number(word))
}

fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

/// The chip shows only the low five bits of a row, and so does the studio.
fn group(line: u32, values: impl IntoIterator<Item = u64>) -> Result<Group, Message> {
    let row = |value: u64| u8::try_from(value).map_err(|_| msg!("import.not-a-row", line = line, value = value));
    Ok(Group { line, rows: values.into_iter().map(row).collect::<Result<_, _>>()? })
}

/// Innermost brackets that hold nothing but enough numbers for a glyph, and Python's byte strings.
fn bracketed(code: &str) -> Result<Vec<Group>, Message> {
    let code = code.replace("\\x", " 0x").replace("b\" 0x", "[0x").replace("b' 0x", "[0x");
    let mut groups = Vec::new();
    for (open, _) in code.match_indices(['{', '[', '(']) {
        let inside = code[open + 1..].split(['{', '[', '(', '}', ']', ')', '"']).next().unwrap_or_default();
        let values: Option<Vec<u64>> = words(inside.split("',").next().unwrap_or(inside))
            .map(|word| literal(word.trim_end_matches('\''), 10))
            .collect();
        if let Some(values) = values.filter(|values| values.len() >= 7) {
            groups.push(group(line_at(&code, open), values)?);
        }
    }
    Ok(groups)
}

/// The operands of the lines that have one of `mnemonics`. MPASM's bare numbers are hexadecimal.
fn operands(code: &str, mnemonics: &[&str]) -> Result<Vec<Group>, Message> {
    let mut groups = Vec::new();
    for (line, text) in (1..).zip(code.lines()) {
        let mut rest = words(text).skip_while(|word| !mnemonics.iter().any(|known| known.eq_ignore_ascii_case(word)));
        let Some(mnemonic) = rest.next().map(str::to_lowercase) else { continue };
        let radix = if matches!(mnemonic.as_str(), "dt" | "de" | "retlw" | "movlw") { 16 } else { 10 };
        // A load of 0x20 or more is an instruction for the display, and no row.
        let values =
            rest.map_while(|word| literal(word, radix)).filter(|&value| value < 0x20 || mnemonics != LOAD_WORDS);
        groups.push(group(line, values)?);
    }
    groups.retain(|group| !group.rows.is_empty());
    Ok(groups)
}

/// A plain list. Its bare numbers are hexadecimal if one has a letter or a leading zero.
fn bare_numbers(code: &str) -> Result<Vec<Group>, Message> {
    let is_hex = words(code).any(|word| {
        word.len() == 2
            && u8::from_str_radix(word, 16).is_ok()
            && (word.starts_with('0') || word.parse::<u8>().is_err())
    });
    let mut groups = Vec::new();
    for (line, text) in (1..).zip(code.lines()).filter(|(_, text)| !text.trim().is_empty()) {
        let values: Option<Vec<u64>> = words(text).map(|word| literal(word, if is_hex { 16 } else { 10 })).collect();
        groups.push(group(line, values.ok_or(msg!("import.nothing", line = line))?)?);
    }
    if groups.is_empty() { Err(msg!("import.nothing", line = 1)) } else { Ok(groups) }
}

/// Groups of a glyph's height are one glyph each, with or without the cursor's row. Anything
/// else is one run of bytes.
fn cut(groups: Vec<Group>, font: Font) -> Result<Vec<Vec<u8>>, Message> {
    let is_one_glyph = |rows: &[u8]| rows.len() == font.rows() || rows.len() + 1 == font.rows();
    if groups.iter().all(|group| is_one_glyph(&group.rows)) {
        return Ok(groups.into_iter().map(|group| group.rows).collect());
    }
    let line =
        groups.iter().find(|group| !group.rows.len().is_multiple_of(font.stride())).map_or(1, |group| group.line);
    let rows: Vec<u8> = groups.into_iter().flat_map(|group| group.rows).collect();
    if rows.len().is_multiple_of(font.stride()) || is_one_glyph(&rows) {
        Ok(rows.chunks(font.stride()).map(<[u8]>::to_vec).collect())
    } else {
        Err(msg!("import.ragged", line = line, n = rows.len(), rows = font.stride()))
    }
}
