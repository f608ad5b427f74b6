//! Cuts one line into tokens. It never fails, so the editor can colour a half-typed line.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A keyword, a name, a number or a quantity.
    Word,
    /// Characters between single or double quotes.
    Quoted,
    /// A quote that the line never closes.
    Unclosed,
    /// `=`, a parenthesis, or an operator such as `+` or `<<`.
    Sign,
    Comment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// The byte offset in the line.
    pub start: usize,
}

const SIGNS: [char; 9] = ['=', '+', '|', '*', '&', '(', ')', '<', '>'];
/// These are also parts of names such as `DB7-4` and `R/W`, so the only word that they end is a number.
const SIGNS_AFTER_NUMBERS: [char; 5] = ['-', '−', '–', '/', '%'];
pub const MINUS_SIGNS: [&str; 3] = ["-", "−", "–"];
const DOUBLE_QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];
pub const SINGLE_QUOTES: [char; 4] = ['\'', '‘', '’', '´'];

/// Characters of no width that copying from a page or a PDF leaves behind.
pub fn is_invisible(character: char) -> bool {
    matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

fn is_gap(character: char) -> bool {
    character.is_whitespace() || character == ',' || is_invisible(character)
}

fn starts_comment(text: &str) -> bool {
    text.starts_with(['#', ';']) || text.starts_with("//")
}

pub fn tokens(line: &str) -> impl Iterator<Item = Token<'_>> + Clone {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_gap);
        let (kind, length) = match rest.chars().next()? {
            _ if starts_comment(rest) => (TokenKind::Comment, rest.len()),
            '%' if starts_binary(line, rest) => (TokenKind::Word, word_length(rest)),
            _ if rest.starts_with("<<") || rest.starts_with(">>") => (TokenKind::Sign, 2),
            first if SIGNS.contains(&first) || SIGNS_AFTER_NUMBERS.contains(&first) => {
                (TokenKind::Sign, first.len_utf8())
            }
            first if DOUBLE_QUOTES.contains(&first) || SINGLE_QUOTES.contains(&first) => quoted_length(rest, first)
                .map_or((TokenKind::Unclosed, rest.len()), |length| (TokenKind::Quoted, length)),
            _ => (TokenKind::Word, word_length(rest)),
        };
        let token = Token { kind, text: &rest[..length], start: line.len() - rest.len() };
        rest = &rest[length..];
        Some(token)
    })
}

/// `%10` is a number, but in `72%10` and `72 % 10` the sign asks for the remainder.
fn starts_binary(line: &str, rest: &str) -> bool {
    let follows_a_term = line[..line.len() - rest.len()].ends_with(|c: char| c.is_ascii_alphanumeric() || c == ')');
    !follows_a_term && rest[1..].starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
}

fn word_length(text: &str) -> usize {
    let mut may_be_a_number = true;
    for (at, c) in text.char_indices() {
        let ends_a_number =
            SIGNS_AFTER_NUMBERS.contains(&c) && std::mem::take(&mut may_be_a_number) && number(&text[..at]).is_some();
        if ends_a_number || is_gap(c) || SIGNS.contains(&c) || DOUBLE_QUOTES.contains(&c) || starts_comment(&text[at..])
        {
            return at;
        }
    }
    text.len()
}

fn quoted_length(text: &str, opening: char) -> Option<usize> {
    let inside = || text.char_indices().skip(1);
    let closing = |quotes: &[char], skip: usize| inside().skip(skip).find(|(_, c)| quotes.contains(c));
    let (at, quote) = match opening {
        // Straight quotes pair up first, so that curly ones between them can be printed.
        '"' => closing(&['"'], 0).or_else(|| closing(&DOUBLE_QUOTES[..3], 0)),
        '«' => closing(&['»'], 0),
        // The first character may itself be a quote, as in `'''`.
        _ if SINGLE_QUOTES.contains(&opening) => closing(&SINGLE_QUOTES, 1),
        _ => closing(&DOUBLE_QUOTES[..3], 0),
    }?;
    Some(at + quote.len_utf8())
}

/// Reads `65`, `0x41`, `$41`, `41h`, `0b1000001`, `%1000001`, `b'1000001'`, `h'41'` or `d'65'`.
pub fn number(word: &str) -> Option<u64> {
    let word = word.to_ascii_lowercase().replace(SINGLE_QUOTES, "'").replace('×', "x").replace('_', "");
    let forms = [
        ("", "h", 16),
        ("0x", "", 16),
        ("$", "", 16),
        ("h'", "'", 16),
        ("0b", "", 2),
        ("%", "", 2),
        ("b'", "'", 2),
        ("d'", "'", 10),
        ("", "", 10),
    ];
    forms.into_iter().find_map(|(prefix, suffix, radix)| {
        let digits = word.strip_prefix(prefix)?.strip_suffix(suffix)?;
        let well_formed = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
        well_formed.then(|| u64::from_str_radix(digits, radix).unwrap_or(u64::MAX))
    })
}
