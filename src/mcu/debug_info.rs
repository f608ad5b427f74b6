//! What a compiler tells a debugger about a program.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::connector::SourceLine;
use crate::text::from_serial;

/// How many elements of an array, and characters of a text, are shown.
const ELEMENTS_SHOWN: u16 = 8;
const CHARACTERS_SHOWN: u16 = 40;

/// Code addresses are those of the image's cells.
#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    /// The bytes that each function and variable takes, by the linker's name for it.
    pub symbols: BTreeMap<String, Range<u32>>,
    /// The code of libraries that are no part of the core.
    pub libraries: Vec<Range<u16>>,
    /// Where each line begins, in every copy that the compiler made of its function.
    pub line_starts: Vec<(SourceLine, u16)>,
    /// The student's function that begins, or goes on, at each of these addresses.
    pub functions: BTreeMap<u16, String>,
    pub globals: Vec<Global>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Global {
    pub name: String,
    pub address: u16,
    pub shape: Shape,
}

/// As much of a type as is needed to show a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Unsigned(u16),
    Signed(u16),
    Float,
    Bool,
    Character,
    Pointer,
    /// A pointer to text, which is also how a `String` begins.
    TextPointer,
    Array(Box<Shape>, u16),
    /// A structure of that size.
    Bytes(u16),
}

impl Shape {
    fn size(&self) -> u16 {
        match *self {
            Self::Unsigned(size) | Self::Signed(size) | Self::Bytes(size) => size,
            Self::Float => 4,
            Self::Bool | Self::Character => 1,
            Self::Pointer | Self::TextPointer => 2,
            Self::Array(ref element, count) => element.size().saturating_mul(count),
        }
    }

    /// The value at `address`, as C would write it.
    pub fn show(&self, address: u16, peek: &dyn Fn(u16) -> u8) -> String {
        let size = self.size().clamp(1, 8);
        let number = (0..size).rev().fold(0, |number, at| number << 8 | u64::from(peek(address.wrapping_add(at))));
        let list = |count: u16, item: &dyn Fn(u16) -> String| {
            let items: Vec<String> = (0..count.min(ELEMENTS_SHOWN)).map(item).collect();
            format!("{{{}{}}}", items.join(", "), if count > ELEMENTS_SHOWN { ", …" } else { "" })
        };
        match *self {
            Self::Unsigned(_) => number.to_string(),
            Self::Signed(_) => ((number << (64 - 8 * size)) as i64 >> (64 - 8 * size)).to_string(),
            Self::Float => format!("{:?}", f32::from_bits(number as u32)),
            Self::Bool => (number != 0).to_string(),
            Self::Character if (0x20..0x7F).contains(&number) => format!("'{}'", char::from(number as u8)),
            Self::Character => number.to_string(),
            Self::TextPointer if number != 0 => text(number as u16, CHARACTERS_SHOWN, peek),
            Self::Pointer | Self::TextPointer => format!("0x{number:04X}"),
            Self::Array(ref element, count) if **element == Self::Character => text(address, count, peek),
            Self::Array(ref element, count) => {
                list(count, &|index| element.show(address.wrapping_add(index.wrapping_mul(element.size())), peek))
            }
            Self::Bytes(count) => list(count, &|index| format!("0x{:02X}", peek(address.wrapping_add(index)))),
        }
    }
}

fn text(address: u16, most: u16, peek: &dyn Fn(u16) -> u8) -> String {
    let bytes = (0..most.min(CHARACTERS_SHOWN)).map(|at| peek(address.wrapping_add(at)));
    let bytes: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
    format!("\"{}\"", from_serial(&bytes).replace(char::is_control, "·"))
}
