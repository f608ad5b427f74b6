//! How surprising each byte is, given what came before it. A cost is in bits: one more is half as likely.
//!
//! The figures are estimates of how programs for these displays are written.

use super::spelling::{Word, letter_pair};
use crate::chip::{BusWidth, Rom};

/// How far the host has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// It has sent no Function set.
    Fresh,
    /// It has sent nothing but Function set since.
    Starting,
    /// It has not switched the display on.
    Dark,
    Running,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    pub stage: Stage,
    last_instruction: Option<u8>,
    /// The data bytes since that instruction, latest first.
    last_data: [Option<u8>; 2],
    word: Option<Word>,
    is_in_cgram: bool,
    has_glyphs: bool,
}

impl Context {
    pub fn at(stage: Stage) -> Self {
        let has_glyphs = stage == Stage::Running;
        Self {
            stage,
            last_instruction: None,
            last_data: [None; 2],
            word: Some(Word::EMPTY),
            is_in_cgram: false,
            has_glyphs,
        }
    }

    pub fn expects_text(self) -> bool {
        self.stage == Stage::Running && !self.is_in_cgram
    }

    /// The cost of half a byte by itself, and the context after it.
    pub fn lone_nibble(self, is_data: bool, nibble: u8) -> (i32, Self) {
        let starting = Self { has_glyphs: self.has_glyphs, ..Self::at(Stage::Starting) };
        let is_mid_start =
            self.stage == Stage::Fresh || self.stage == Stage::Starting && self.last_instruction.is_none();
        match (is_data, nibble) {
            (false, 2 | 3) if is_mid_start => (1, starting),
            (false, 3) => (7, starting),
            _ => (15, self),
        }
    }

    pub fn instruction(self, byte: u8, width: BusWidth) -> (i32, Self) {
        let is_function = byte >> 5 == 1 || (width, self.stage, byte | 1) == (BusWidth::Four, Stage::Fresh, 0x03);
        let (cost, stage) = match self.stage {
            Stage::Fresh | Stage::Starting if is_function => (function_cost(byte, width), Stage::Starting),
            _ if is_function => (function_cost(byte, width) + 4, self.stage),
            stage => {
                let is_on = stage == Stage::Running || byte >> 2 == 3;
                let cost = instruction_cost(byte) + if stage == Stage::Fresh { 6 } else { 0 };
                (cost, if is_on { Stage::Running } else { Stage::Dark })
            }
        };
        let follows = self.last_instruction.filter(|_| self.last_data[0].is_none());
        let cost = match follows {
            Some(last) if last == byte && byte < 0x40 && byte > 0x0F => cost.min(cost / 2 + 1),
            // An address is set in order to write there.
            Some(last @ 0x40..) if byte >= 0x40 && byte != last => cost + 3,
            // Text in row 1 is most often followed by text in row 2.
            None if byte == 0xC0 && self.last_instruction.is_some_and(|last| last < 0xC0) => cost - 1,
            _ => cost,
        };
        let is_in_cgram = byte >> 6 == 1 || self.is_in_cgram && (0x04..0x40).contains(&byte);
        (
            cost,
            Self {
                stage,
                last_instruction: Some(byte),
                last_data: [None; 2],
                word: Some(Word::EMPTY),
                is_in_cgram,
                ..self
            },
        )
    }

    pub fn data(self, byte: u8, rom: Rom) -> (i32, Self) {
        let word = if byte.is_ascii_alphabetic() {
            self.word.and_then(|word| word.followed_by(byte))
        } else {
            Some(Word::EMPTY)
        };
        let after = Self { last_data: [Some(byte), self.last_data[0]], word, ..self };
        let hurry = match self.stage {
            Stage::Fresh => 12,
            Stage::Starting | Stage::Dark if !self.is_in_cgram => 6,
            _ => 0,
        };
        let (cost, after) = match (self.is_in_cgram, byte) {
            (true, 0x00..0x20) => (self.row_cost(byte), Self { has_glyphs: true, ..after }),
            (true, 0xFF) => (8, after),
            // Text that goes into CGRAM is one mistake, however long it is.
            (true, _) => (self.character_cost(byte, word, rom) + 8, Self { is_in_cgram: false, ..after }),
            (false, _) => (self.character_cost(byte, word, rom), after),
        };
        (cost + hurry, if hurry > 0 { Self { stage: Stage::Running, ..after } } else { after })
    }

    fn row_cost(self, row: u8) -> i32 {
        let is_symmetric = row.reverse_bits() >> 3 == row;
        if self.last_data[0] == Some(row) {
            3
        } else if is_symmetric {
            4
        } else {
            6
        }
    }

    /// `word` has this byte in it.
    fn character_cost(self, byte: u8, word: Option<Word>, rom: Rom) -> i32 {
        let [last, before] = self.last_data;
        let cost = if byte.is_ascii_alphabetic() {
            let most = match word.map_or(0, |word| word.length) {
                0..=2 => 9,
                3 => 2,
                _ => 1,
            };
            letter_pair(last, Some(byte)).min(most) + self.case_cost(byte)
        } else {
            let is_in_word = last.is_some_and(|last| last.is_ascii_alphabetic());
            let word_end = match self.word {
                Some(word) if is_in_word && word.is_whole() => 0,
                _ if is_in_word => letter_pair(last, None) + 1,
                _ => 1 + i32::from(last == Some(b' ') && byte == b' '),
            };
            word_end + self.symbol_cost(byte, rom)
        };
        let is_in_number = |code: &u8| code.is_ascii_digit() || matches!(code, b'x' | b'A'..=b'F');
        let is_hexadecimal = match (last, byte) {
            (Some(b'0'), b'x') => true,
            (Some(last), b'0'..=b'9' | b'A'..=b'F') => is_in_number(&last) && before.as_ref().is_some_and(is_in_number),
            _ => false,
        };
        let cost = if is_hexadecimal { cost.min(5) } else { cost };
        // Bars and rules repeat a code, and a tour of the ROM counts through them.
        let is_next = |earlier: Option<u8>, step| earlier == Some(byte.wrapping_sub(step));
        match (is_next(last, 0), is_next(last, 1)) {
            (true, _) => cost.min(if is_next(before, 0) { 3 } else { 6 }),
            (_, true) => cost.min(if is_next(before, 2) { 2 } else { 7 }),
            _ => cost,
        }
    }

    fn case_cost(self, letter: u8) -> i32 {
        match (self.last_data, letter.is_ascii_uppercase()) {
            ([Some(b'a'..=b'z'), _], false) | ([Some(b'A'..=b'Z'), Some(b'A'..=b'Z')], true) => 0,
            ([Some(b'a'..=b'z'), _], true) | ([Some(b'A'..=b'Z'), Some(b'A'..=b'Z')], false) => 6,
            ([Some(b'A'..=b'Z' | b' '), _], _) | ([None, _], true) => 1,
            ([Some(0x08..0x20 | 0x80..0xDF), _], _) => 4,
            _ => 2,
        }
    }

    fn symbol_cost(self, byte: u8, rom: Rom) -> i32 {
        let last = self.last_data[0].unwrap_or(b' ');
        match byte {
            b' ' => 1,
            b'0'..=b'9' if last.is_ascii_digit() => 3,
            b'0'..=b'9' if last.is_ascii_alphabetic() => 6,
            b'0'..=b'9' | b'.' | b':' | b',' | b'!' | b'=' | b'-' => 4,
            b'%' | b'/' | b'?' | b'(' | b')' | b'+' | b'*' | b'<' | b'>' | b'#' | 0xDF | 0xFF => 6,
            0x21..=0x7F => 8,
            0x00..=0x07 if !self.has_glyphs => 10,
            0x00..=0x07 if last < 0x08 => 3,
            0x00..=0x07 => 5,
            b'\n' if last == b'\r' => 1,
            b'\r' | b'\n' => 9,
            0x08..=0x0F if self.has_glyphs => 9,
            0x10..=0x1F | 0x80.. if rom == Rom::A02 => 9,
            // The later bytes of a character in UTF-8.
            0x80..=0xBF if matches!(last, 0xC2..=0xC5 | 0xCE | 0xD0 | 0xD1 | 0xE2) => 5,
            0x80..=0xBF if self.last_data[1] == Some(0xE2) => 5,
            0xA1..=0xDE if (0xA1..=0xDF).contains(&last) => 6,
            // Dots, boxes, and the letters of Spanish, German and physics.
            0xA5 | 0xC2 | 0xC3 | 0xDB | 0xE1 | 0xE4 | 0xEE | 0xEF | 0xF4 | 0xF5 => 9,
            0xA0.. => 12,
            _ => 14,
        }
    }
}

fn function_cost(byte: u8, width: BusWidth) -> i32 {
    match (width, byte) {
        (BusWidth::Eight, 0x30 | 0x38) | (BusWidth::Four, 0x28) => 1,
        (BusWidth::Four, 0x32 | 0x33) => 2,
        (BusWidth::Eight, 0x34 | 0x3C) | (BusWidth::Four, 0x02 | 0x20) => 5,
        (BusWidth::Eight, 0x3F | 0x28) | (BusWidth::Four, 0x03 | 0x22 | 0x24 | 0x2C | 0x30 | 0x38) => 7,
        (BusWidth::Eight, 0x30..) | (BusWidth::Four, 0x20..0x30) => 10,
        _ => 13,
    }
}

fn instruction_cost(byte: u8) -> i32 {
    match byte {
        0x01 | 0x06 | 0x0C => 2,
        0x08 | 0x80 | 0xC0 => 3,
        0x0E | 0x0F | 0x40 => 4,
        0x02 | 0x18 | 0x1C | 0x94 | 0xD4 => 5,
        0x10 | 0x14 | 0x81..=0x93 | 0xC1..=0xD3 => 7,
        0x48..=0x78 if byte.is_multiple_of(8) => 6,
        0x04 | 0x07 | 0x0D => 8,
        0x95..=0xA7 | 0xD5..=0xE7 => 9,
        0x03 | 0x05 | 0x09..=0x0B => 11,
        _ => 13,
    }
}
