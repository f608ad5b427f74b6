//! Users' text, made safe inside C.

use std::fmt::Write;

/// A `//` comment that ends with its line, whatever the text holds.
pub fn comment(text: &str) -> String {
    let turns_direction = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::from("// ");
    for character in text.chars() {
        // Two question marks begin a trigraph, and one of those is a backslash.
        if safe.ends_with("??") && "=/'()!<>-".contains(character) {
            safe.push(' ');
        }
        let is_blank = character.is_control() || character.is_whitespace() || turns_direction(character);
        safe.push(if is_blank { ' ' } else { character });
    }
    let safe = safe.trim_end();
    // A backslash at the end would take the next line into the comment.
    format!("{safe}{}", if safe.ends_with('\\') { "." } else { "" })
}

/// `text` as comments of at most about 100 columns. `first` and `rest` begin its lines.
pub fn paragraph(text: &str, first: &str, rest: &str) -> String {
    let (mut lines, mut line) = (String::new(), first.to_owned());
    for word in text.split(' ') {
        if line.chars().count() + word.chars().count() > 97 {
            lines += &(comment(&line) + "\n");
            line = rest.into();
        }
        line += word;
        line.push(' ');
    }
    lines + &comment(&line) + "\n"
}

/// A string literal of exactly these bytes.
pub fn string(bytes: &[u8]) -> String {
    let (mut literal, mut follows_hex) = (String::from('"'), false);
    for &byte in bytes {
        // A hexadecimal escape would swallow any digit after it.
        if follows_hex && byte.is_ascii_hexdigit() {
            literal += "\" \"";
        }
        follows_hex = !(0x20..0x7F).contains(&byte);
        if follows_hex {
            let _ = write!(literal, "\\x{byte:02X}");
            continue;
        }
        if matches!(byte, b'"' | b'\\') || byte == b'?' && literal.ends_with('?') {
            literal.push('\\');
        }
        literal.push(byte.into());
    }
    literal + "\""
}
