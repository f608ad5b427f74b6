//! Reads the student's code as words, for goals that withhold a word or try another value.

use super::Work;
use crate::chip::Rom;
use crate::host::script::{TokenKind, number, tokens};
use crate::mcu::Family;
use crate::mcu::asm::lexer::pieces;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Language {
    Script,
    Assembly,
    C,
}

/// A name, a number, a sign or a quoted text.
struct Word<'a> {
    /// The byte offset in the file.
    start: usize,
    line: u32,
    text: &'a str,
    is_quoted: bool,
}

/// Where the code has something that a step withholds.
#[derive(Debug, PartialEq, Eq)]
pub struct Use {
    pub line: u32,
    pub text: String,
    /// `None` for the script or the main file.
    pub file: Option<String>,
}

impl Language {
    fn of_program(work: &Work, text: &str) -> Self {
        if Family::compiling(work.main_name(), text).is_some() { Self::C } else { Self::Assembly }
    }

    /// Every word outside comments.
    fn words(self, text: &str) -> Vec<Word<'_>> {
        let (mut words, mut line_start, mut comment_end) = (Vec::new(), 0, 0);
        for (line, code) in (1..).zip(text.split_inclusive('\n')) {
            let mut add = |start, text, is_quoted| words.push(Word { start, line, text, is_quoted });
            if self == Self::Script {
                for token in tokens(code.trim_end()).filter(|token| token.kind != TokenKind::Comment) {
                    add(line_start + token.start, token.text, token.kind == TokenKind::Quoted);
                }
            } else {
                // A comment may hold a lone quote, so the line is read afresh from where one ends.
                let mut at = line_start.max(comment_end);
                while let Some((_, piece)) = text.get(at..line_start + code.len()).and_then(|rest| pieces(rest).next())
                {
                    let rest = &text[at..];
                    if self.starts_line_comment(rest, &text[line_start..at]) {
                        break;
                    } else if self == Self::C && rest.starts_with("/*") {
                        comment_end = rest[2..].find("*/").map_or(text.len(), |end| at + end + 4);
                        at = comment_end;
                    } else {
                        if !piece.trim().is_empty() {
                            add(at, piece, piece.trim_start_matches(['a', 'A']).starts_with(['"', '\'']));
                        }
                        at += piece.len();
                    }
                }
            }
            line_start += code.len();
        }
        words
    }

    fn starts_line_comment(self, rest: &str, before: &str) -> bool {
        match self {
            Self::C => rest.starts_with("//"),
            _ => rest.starts_with(';') || rest.starts_with('*') && before.trim_start().is_empty(),
        }
    }
}

/// The first word that `is_withheld`, in the script, the program, or an include that the student has changed.
fn first_use(work: &Work, start: &Work, is_withheld: &dyn Fn(&Word) -> bool) -> Option<Use> {
    let find = |language: Language, text: &str, file: Option<&String>| {
        let word = language.words(text).into_iter().find(|word| is_withheld(word))?;
        Some(Use { line: word.line, text: word.text.into(), file: file.cloned() })
    };
    let in_program = |main: &String| {
        let language = Language::of_program(work, main);
        let mut changed = work.includes.iter().filter(|&(name, text)| start.includes.get(name) != Some(text));
        find(language, main, None).or_else(|| changed.find_map(|(name, text)| find(language, text, Some(name))))
    };
    let in_script = work.script.as_ref().and_then(|script| find(Language::Script, script, None));
    in_script.or_else(|| work.program.as_ref().and_then(in_program))
}

pub fn first_of_names(work: &Work, start: &Work, names: &[String]) -> Option<Use> {
    first_use(work, start, &|word| names.iter().any(|name| name.eq_ignore_ascii_case(word.text)))
}

/// The first quoted text with one of `codes` in it, or the first of all if there are none.
pub fn first_quoted(work: &Work, start: &Work, codes: &[u8], rom: Rom) -> Option<Use> {
    let is_wanted = |character| rom.code(character).is_some_and(|code| codes.contains(&code));
    first_use(work, start, &|word| {
        let inside = word.text.trim_start_matches(['a', 'A']).chars().skip(1);
        word.is_quoted && (codes.is_empty() || inside.clone().take(inside.count().saturating_sub(1)).any(is_wanted))
    })
}

pub fn first_not_in_hex(work: &Work, start: &Work) -> Option<Use> {
    first_use(work, start, &|word| {
        let text = word.text.to_ascii_lowercase();
        let is_hex = ["0x", "0×", "$", "h"].iter().any(|prefix| text.starts_with(prefix)) || text.ends_with('h');
        number(&text).is_some() && !is_hex
    })
}

/// The work, with the words of `new` at the first place that has those of `old`. `None` if no place has them.
pub fn swapped(work: &Work, old: &str, new: &str) -> Option<Work> {
    let mut work = work.clone();
    let language = work.program.as_ref().map_or(Language::Script, |text| Language::of_program(&work, text));
    let (old, new) = (language.words(old), language.words(new));
    if old.is_empty() || old.len() != new.len() {
        return None;
    }
    let swap = |text: &mut String| {
        let words = language.words(text);
        let same = |(one, other): (&Word, &Word)| one.text.eq_ignore_ascii_case(other.text);
        let place = words.windows(old.len()).find(|place| place.iter().zip(&old).all(same))?;
        let mut changed = text.clone();
        for ((found, old), new) in place.iter().zip(&old).zip(&new).rev() {
            if old.text != new.text {
                changed.replace_range(found.start..found.start + found.text.len(), new.text);
            }
        }
        *text = changed;
        Some(())
    };
    let main = if language == Language::Script { &mut work.script } else { &mut work.program };
    main.iter_mut().chain(work.includes.values_mut()).find_map(swap)?;
    Some(work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_in_c_hide_their_words_and_their_quotes() {
        let line = |code: &str| {
            let work = Work { program: Some(code.into()), main_file: Some("a.ino".into()), ..Work::default() };
            first_of_names(&work, &Work::default(), &["delay".into()]).map(|found| found.line)
        };
        assert_eq!(line("// delay\n/* delay\n it's delay */ void setup() { print(\"delay\"); }"), None);
        assert_eq!(line("/* it's\n it's */ void setup() { delay(1); }"), Some(2));
        assert_eq!(line("void setup() {}\n/* delay"), None);
    }
}
