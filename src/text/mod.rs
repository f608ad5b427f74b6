//! Turns a user's file into text. Every reader in the project decodes through here.

use std::cmp::Reverse;

mod stream;

pub use stream::LineStream;

use crate::i18n::{Message, msg};

/// A file's text, with `\n` line ends.
#[derive(Debug, PartialEq, Eq)]
pub struct DecodedText {
    pub text: String,
    /// The code page that was assumed, when the file is not Unicode and so does not say.
    pub guessed: Option<&'static str>,
}

/// The file holds something other than text.
#[derive(Debug, PartialEq, Eq)]
struct NotText;

/// The most bytes that a kind of file may have.
#[derive(Clone, Copy, Debug)]
pub struct SizeLimit(pub usize);

impl SizeLimit {
    pub fn check(self, size: usize) -> Result<(), Message> {
        let limit = if self.0 >= 1 << 20 { format!("{} MB", self.0 >> 20) } else { format!("{} kB", self.0 >> 10) };
        if size <= self.0 { Ok(()) } else { Err(msg!("file.too-large", limit = limit)) }
    }
}

struct CodePage {
    name: &'static str,
    upper_half: &'static str,
}

/// The likeliest comes first, and wins a tie.
const CODE_PAGES: [CodePage; 3] = [
    CodePage {
        name: "Windows-1252",
        upper_half: concat!(
            "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ",
            "\u{a0}¡¢£¤¥¦§¨©ª«¬\u{ad}®¯°±²³´µ¶·¸¹º»¼½¾¿",
            "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß",
            "àáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ",
        ),
    },
    CodePage {
        name: "DOS 850",
        upper_half: concat!(
            "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ",
            "áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐",
            "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀",
            "ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
        ),
    },
    CodePage {
        name: "Mac Roman",
        upper_half: concat!(
            "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü",
            "†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø",
            "¿¡¬√ƒ≈∆«»…\u{a0}ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€‹›ﬁﬂ",
            "‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\u{f8ff}ÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ",
        ),
    },
];

/// What the upper half of a code page is used for in English and Spanish source files.
const EXPECTED: &str = "áéíóúñüÁÉÍÓÚÑ¿¡°ºªµ¥äö÷“”‘’";

/// Reads UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or a legacy code page.
pub fn read(bytes: &[u8], limit: SizeLimit) -> Result<DecodedText, Message> {
    limit.check(bytes.len())?;
    decode(bytes).map_err(|NotText| msg!("file.not-text"))
}

/// The whole lines in the first bytes of a file that may go on; `None` if it is not text.
pub fn read_head(head: &[u8], is_whole: bool) -> Option<String> {
    let units = Units::of(head);
    let is_line_end = |unit: &[u8]| [b'\n', b'\r'].map(u32::from).contains(&units.value(unit));
    let last_line_end = head.chunks_exact(units.width).rposition(is_line_end).filter(|_| !is_whole);
    let lines = last_line_end.map_or(head, |index| &head[..index * units.width]);
    decode(lines).ok().map(|decoded| decoded.text)
}

fn decode(bytes: &[u8]) -> Result<DecodedText, NotText> {
    let units = Units::of(bytes);
    let values = || bytes.chunks_exact(units.width).map(|unit| units.value(unit));
    let (text, guessed) = match units.width {
        4 => (values().map(char::from_u32).collect::<Option<_>>().ok_or(NotText)?, None),
        2 => {
            (char::decode_utf16(values().map(|unit| unit as u16)).collect::<Result<_, _>>().map_err(|_| NotText)?, None)
        }
        _ => single_bytes(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)),
    };
    let text = tidy(&text);
    if text.contains(|c: char| c < '\u{8}') { Err(NotText) } else { Ok(DecodedText { text, guessed }) }
}

/// Evens out what editors and clipboards vary: line ends, a byte-order mark, DOS's closing
/// Ctrl-Z, and accents stored apart from their letters.
pub fn tidy(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    let mut tidied = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\r' => {
                while characters.clone().take(2).eq(['\r', '\n']) {
                    characters.next();
                }
                characters.next_if_eq(&'\n');
                tidied.push('\n');
            }
            '\u{2028}' | '\u{2029}' => tidied.push('\n'),
            letter => match characters.peek().and_then(|&mark| compose(letter, mark)) {
                Some(accented) => {
                    characters.next();
                    tidied.push(accented);
                }
                None => tidied.push(letter),
            },
        }
    }
    tidied
}

/// The line, from 1, that holds the byte at `offset`.
pub fn line_at(text: &str, offset: usize) -> u32 {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count() as u32
}

/// A user's word, cut to fit in a message.
pub fn shortened(word: &str) -> String {
    let shown: String =
        word.chars().take(24).map(|c| if c.is_control() || c == '`' { '\u{fffd}' } else { c }).collect();
    if word.chars().nth(24).is_some() { shown + "…" } else { shown }
}

/// The code of a character in Windows-1252, which is what assemblers on a PC put in a program.
pub fn windows_1252(character: char) -> Option<u8> {
    let upper =
        || CODE_PAGES[0].upper_half.chars().position(|known| known == character).map(|index| 0x80 + index as u8);
    if character.is_ascii() { Some(character as u8) } else { upper() }
}

pub fn from_windows_1252(byte: u8) -> char {
    byte.checked_sub(0x80).and_then(|index| CODE_PAGES[0].upper_half.chars().nth(index.into())).unwrap_or(byte.into())
}

/// What a program has sent, as UTF-8 if it is that and otherwise as Windows-1252.
pub fn from_serial(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(from_windows_1252).collect(), String::from)
}

/// Text as a serial terminal sends it.
pub fn serial_bytes(text: &str) -> Vec<u8> {
    text.chars().map(|character| windows_1252(character).unwrap_or(b'?')).collect()
}

/// The candidate that `word` is most likely a slip for, if any is close.
pub fn near_miss<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: Vec<char> = word.to_ascii_lowercase().chars().take(40).collect();
    let scored =
        candidates.into_iter().map(|candidate| (edit_distance(&word, &candidate.to_ascii_lowercase()), candidate));
    let allowed = if word.len() < 4 { 1 } else { 2 };
    scored.filter(|&(distance, _)| distance <= allowed).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

fn edit_distance(from: &[char], to: &str) -> usize {
    let mut row: Vec<usize> = (0..=from.len()).collect();
    for (done, target) in to.chars().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (index, &source) in from.iter().enumerate() {
            let best = (diagonal + usize::from(source != target)).min(row[index] + 1).min(row[index + 1] + 1);
            diagonal = std::mem::replace(&mut row[index + 1], best);
        }
    }
    row[from.len()]
}

fn compose(letter: char, mark: char) -> Option<char> {
    let (plain, accented) = match mark {
        '\u{300}' => ("aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
        '\u{301}' => ("aeiouyAEIOUY", "áéíóúýÁÉÍÓÚÝ"),
        '\u{302}' => ("aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
        '\u{303}' => ("anoANO", "ãñõÃÑÕ"),
        '\u{308}' => ("aeiouyAEIOU", "äëïöüÿÄËÏÖÜ"),
        '\u{30a}' => ("aA", "åÅ"),
        '\u{327}' => ("cC", "çÇ"),
        _ => return None,
    };
    accented.chars().nth(plain.find(letter)?)
}

/// How a file's characters are stored.
#[derive(Clone, Copy)]
struct Units {
    width: usize,
    big_endian: bool,
}

impl Units {
    fn of(start: &[u8]) -> Self {
        let (width, big_endian) = match start {
            [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
            [0xFF, 0xFE, ..] | [1..=255, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, 1..=255, ..] => (2, true),
            _ => (1, false),
        };
        Self { width, big_endian }
    }

    fn value(self, unit: &[u8]) -> u32 {
        let join = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if self.big_endian { unit.iter().fold(0, join) } else { unit.iter().rev().fold(0, join) }
    }
}

fn single_bytes(bytes: &[u8]) -> (String, Option<&'static str>) {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return (text.to_owned(), None);
    }
    let readings = CODE_PAGES.iter().map(|page| {
        let upper: Vec<char> = page.upper_half.chars().collect();
        let read = |&byte: &u8| if byte < 0x80 { char::from(byte) } else { upper[usize::from(byte - 0x80)] };
        (bytes.iter().map(read).collect::<String>(), Some(page.name))
    });
    readings.min_by_key(|(text, _)| Reverse(plausibility(text))).unwrap_or_default()
}

/// Counts the non-ASCII characters that stand where a writer would put them.
fn plausibility(text: &str) -> usize {
    let before = std::iter::once(' ').chain(text.chars());
    let fits = |&(before, character): &(char, char)| match character {
        '\u{a0}' => true,
        '¿' | '¡' | '“' | '‘' | '¥' => !before.is_alphabetic(),
        _ if character.is_uppercase() && before.is_lowercase() => false,
        _ => !character.is_ascii() && EXPECTED.contains(character),
    };
    before.zip(text.chars()).filter(fits).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "print \"Año 21°\"\n";

    fn text(bytes: &[u8]) -> String {
        decode(bytes).unwrap().text
    }

    #[test]
    fn every_unicode_form_gives_the_same_text_with_or_without_a_mark() {
        for source in [SAMPLE.to_owned(), format!("\u{feff}{SAMPLE}")] {
            let forms: [Vec<u8>; 5] = [
                source.clone().into_bytes(),
                source.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                source.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                source.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                source.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in forms {
                assert_eq!(decode(&bytes), Ok(DecodedText { text: SAMPLE.into(), guessed: None }));
            }
        }
    }

    #[test]
    fn legacy_code_pages_are_told_apart_and_named() {
        let cases: [(&[u8], _); 3] = [
            (b"print \"A\xF1o 21\xB0\"\r\n", "Windows-1252"),
            (b"print \"A\xA4o 21\xF8\"\r\n\x1A", "DOS 850"),
            (b"print \"A\x96o 21\xA1\"\r", "Mac Roman"),
        ];
        for (bytes, page) in cases {
            assert_eq!(decode(bytes), Ok(DecodedText { text: SAMPLE.into(), guessed: Some(page) }));
        }
    }

    #[test]
    fn a_word_processors_quotes_and_spaces_stay_windows_1252() {
        assert_eq!(text(b"print\xA0\x93Hi\x94"), "print\u{a0}“Hi”");
    }

    #[test]
    fn line_ends_and_loose_accents_are_evened_out() {
        assert_eq!(tidy("a\r\nb\rc\r\r\nd\r\rn\u{303}"), "a\nb\nc\nd\n\nñ");
    }

    #[test]
    fn binary_files_are_not_text() {
        assert_eq!(decode(b"PK\x03\x04\x14\0\0\0"), Err(NotText));
    }

    #[test]
    fn a_near_miss_is_offered_only_when_close() {
        assert_eq!(near_miss("PRNIT", ["print", "pins"]), Some("print"));
        assert_eq!(near_miss("banana", ["print", "pins"]), None);
    }
}
