//! A program as the core holds it: its words, decoded, and whose code each one is.

use super::delay::DelayLoop;
use super::instruction::{ERASED, FLASH_WORDS, Instruction, Kind};
use super::registers::RAM_START;
use crate::mcu::Image;

/// How many words of start-up code are searched for the loops that set up the variables.
const START_UP_WORDS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Student,
    /// A library that is no part of the core, such as the display's.
    Library,
    Other,
}

/// It has a fixed length, so that no index needs a check, and is too large for the page's stack.
type Table<T> = Box<[T; FLASH_WORDS]>;

fn table<T>(entry: impl FnMut(usize) -> T) -> Table<T> {
    let entries: Box<[T]> = (0..FLASH_WORDS).map(entry).collect();
    entries.try_into().unwrap_or_else(|_| unreachable!("it has just been given that length"))
}

pub struct Flash {
    pub words: Table<u16>,
    pub code: Table<Instruction>,
    authors: Table<Author>,
    /// A library's code that the compiler has put in the middle of the student's line.
    inlined: Table<bool>,
    /// The address after the last global variable.
    pub variables_end: u16,
    /// Where the C library keeps the end of its heap, if that is known.
    pub heap_pointer: Option<u16>,
    pub delay: Option<DelayLoop>,
}

impl Flash {
    pub fn of(image: &Image) -> Self {
        let mut words = table(|_| ERASED);
        image.cells.range(..FLASH_WORDS as u16).for_each(|(&address, &word)| words[usize::from(address)] = word);
        let decoded = |at: usize| Instruction::decode(at as u16, words[at], words[(at + 1) % FLASH_WORDS]);
        let mut flash = Self {
            code: table(decoded),
            words,
            authors: table(|_| Author::Other),
            inlined: table(|_| false),
            variables_end: RAM_START as u16,
            delay: None,
            heap_pointer: image.debug.symbols.get("__brkval").map(|place| place.start as u16),
        };
        flash.variables_end = flash.end_of_variables().unwrap_or_default().max(flash.variables_end);
        flash.delay = DelayLoop::find(image, &flash);
        flash.mark_authors(image);
        let allocators = ["malloc", "realloc"].map(|name| Some((image.debug.symbols.get(name)?.start / 2) as u16));
        for address in 0..FLASH_WORDS {
            flash.mark_special_jump(address as u16, allocators);
        }
        flash
    }

    #[inline(always)]
    pub fn at(&self, address: u16) -> Instruction {
        self.code[usize::from(address) % FLASH_WORDS]
    }

    pub fn author(&self, address: u16) -> Author {
        self.authors[usize::from(address) % FLASH_WORDS]
    }

    pub fn is_inlined_library(&self, address: u16) -> bool {
        self.inlined[usize::from(address) % FLASH_WORDS]
    }

    /// A C program begins by filling its variables, in loops that store through X and compare it with their end.
    fn end_of_variables(&self) -> Option<u16> {
        let start = Some(self.at(0)).filter(|reset| matches!(reset.kind, Kind::Jmp | Kind::Rjmp))?.k;
        let start_up = self.code.get(start.into()..usize::from(start) + START_UP_WORDS)?;
        let end_of_loop = |(index, run): (usize, &[Instruction])| {
            let [store, low, high] = *run else { return None };
            let shape = [(store.kind, store.k), (low.kind, low.d.into()), (high.kind, high.d.into())];
            let sets_high = |load: &&Instruction| load.kind == Kind::Ldi && u16::from(load.d) == high.k;
            let high_byte = start_up[..index].iter().rfind(sets_high)?.k;
            (shape == [(Kind::StThenUp, 26), (Kind::Cpi, 26), (Kind::Cpc, 27)]).then_some(high_byte << 8 | low.k)
        };
        let before_main = start_up.split(|one| matches!(one.kind, Kind::Call | Kind::Rcall)).next()?;
        before_main.windows(3).enumerate().filter_map(end_of_loop).max()
    }

    fn mark_authors(&mut self, image: &Image) {
        let libraries = image.debug.libraries.iter().cloned().flatten().map(|address| (address, Author::Library));
        for (address, author) in libraries.chain(image.places.keys().map(|&address| (address, Author::Student))) {
            let index = usize::from(address) % FLASH_WORDS;
            self.inlined[index] = self.authors[index] == Author::Library;
            self.authors[index] = author;
        }
    }

    fn mark_special_jump(&mut self, address: u16, allocators: [Option<u16>; 2]) {
        let jump = self.at(address);
        let leaves_own_code = self.author(address) == Author::Student && self.author(jump.k) != Author::Student;
        self.code[usize::from(address)] = match jump.kind {
            Kind::Call | Kind::Rcall | Kind::Jmp | Kind::Rjmp if allocators.contains(&Some(jump.k)) => {
                Instruction { kind: Kind::Allocate, d: u8::from(matches!(jump.kind, Kind::Call | Kind::Rcall)), ..jump }
            }
            Kind::Rjmp if leaves_own_code => Instruction { kind: Kind::TailCall, d: 2, ..jump },
            Kind::Jmp if leaves_own_code => Instruction { kind: Kind::TailCall, d: 3, ..jump },
            Kind::Brbc if jump.d == super::alu::Z && self.counter(jump.k, address).is_some() => {
                Instruction { kind: Kind::Countdown, ..jump }
            }
            _ => jump,
        };
    }

    /// If the code from `head` up to a branch at `end` only takes 1 from a number, that number's registers, low first,
    /// and how many there are.
    pub fn counter(&self, head: u16, end: u16) -> Option<([u8; 4], usize)> {
        let body = self.code.get(head.into()..end.into()).filter(|body| body.len() <= 4)?;
        let (first, rest) = body.split_first()?;
        let takes_carry = |(index, one): (usize, &Instruction)| {
            (one.kind, one.k) == (Kind::Sbci, 0) && body[..=index].iter().all(|earlier| earlier.d != one.d)
        };
        match (first.kind, first.k) {
            (Kind::Sbiw, 1) if rest.is_empty() => Some(([first.d, first.d + 1, 0, 0], 2)),
            (Kind::Dec, _) if rest.is_empty() => Some(([first.d; 4], 1)),
            (Kind::Subi, 1) if rest.iter().enumerate().all(takes_carry) => {
                Some((std::array::from_fn(|index| body[index % body.len()].d), body.len()))
            }
            _ => None,
        }
    }
}
