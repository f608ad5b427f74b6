//! How English and Spanish are spelt on a display.
//!
//! `letter_pairs.txt` gives the cost, in bits, of each letter after each other, with `_` for the edge of a word. It was
//! counted from the words of the lessons. `words.txt` lists, in order, words that displays often show.

use std::sync::LazyLock;

static WORDS: LazyLock<Vec<&str>> = LazyLock::new(|| include_str!("words.txt").split_ascii_whitespace().collect());

/// Anything but a letter stands for the edge of a word.
pub fn letter_pair(first: Option<u8>, second: Option<u8>) -> i32 {
    const TABLE: &[u8] = include_bytes!("letter_pairs.txt");
    const LINE: usize = TABLE.len() / 27;
    let place = |byte: Option<u8>| byte.filter(u8::is_ascii_alphabetic).map_or(0, |letter| usize::from(letter & 0x1F));
    i32::from(TABLE[place(first) * LINE + 2 + place(second)] - b'0')
}

/// The letters since a word began, while they begin some listed word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// The first listed word that begins so.
    index: u16,
    pub length: u8,
}

impl Word {
    pub const EMPTY: Self = Self { index: 0, length: 0 };

    pub fn followed_by(self, letter: u8) -> Option<Self> {
        let (start, length) = (usize::from(self.index), usize::from(self.length));
        let (begun, next) = (&WORDS[start].as_bytes()[..length], Some(&letter.to_ascii_lowercase()));
        let begins_so = |word: &&str| word.as_bytes().starts_with(begun);
        let index =
            start + WORDS[start..].partition_point(|word| begins_so(word) && word.as_bytes().get(length) < next);
        WORDS.get(index).filter(|word| begins_so(word) && word.as_bytes().get(length) == next)?;
        Some(Self { index: index as u16, length: self.length + 1 })
    }

    pub fn is_whole(self) -> bool {
        WORDS[usize::from(self.index)].len() == usize::from(self.length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_word_is_found_in_either_case_and_no_other() {
        let is_listed = |text: &str| text.bytes().try_fold(Word::EMPTY, Word::followed_by).is_some_and(Word::is_whole);
        assert!(WORDS.iter().all(|word| is_listed(word) && is_listed(&word.to_ascii_uppercase())));
        assert!(!["hell", "hellos", "zz", "tempe"].into_iter().any(is_listed));
    }
}
