//! The registers and memories, and what each instruction does to them. Nothing here knows of time.

use super::{BusWidth, Direction, DisplayFlags, Font, Function, Instruction, Lines, Pattern, Side};

pub const DDRAM_CELLS: usize = 80;
pub const CGRAM_BYTES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ram {
    Ddram,
    Cgram,
}

impl Ram {
    pub fn label(self) -> &'static str {
        if self == Self::Ddram { "DDRAM" } else { "CGRAM" }
    }
}

/// A place in one of the two memories.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub ram: Ram,
    pub address: u8,
}

impl Cell {
    pub fn ddram(address: u8) -> Self {
        Self { ram: Ram::Ddram, address }
    }

    pub fn cgram(address: u8) -> Self {
        Self { ram: Ram::Cgram, address }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// In two-line mode the second line is the last 40 cells. [`State::index`] maps addresses.
    pub ddram: [u8; DDRAM_CELLS],
    pub cgram: [u8; CGRAM_BYTES],
    /// The one address counter, and the memory that it points into.
    pub counter: Cell,
    pub function: Function,
    pub display: DisplayFlags,
    pub direction: Direction,
    /// S: shift the display at every DDRAM write.
    pub shift_on_write: bool,
    /// Net shifts to the left, modulo 80.
    pub(super) shift: u8,
    pub(super) data_register: u8,
    /// Whether the data register was loaded from the cell that the counter points at.
    prefetched: bool,
}

impl State {
    /// The state of page 23. The reset leaves CGRAM as it finds it.
    pub(super) fn after_reset(cgram: [u8; CGRAM_BYTES]) -> Self {
        Self {
            ddram: [b' '; DDRAM_CELLS],
            cgram,
            counter: Cell::ddram(0),
            function: Function { bus: BusWidth::Eight, lines: Lines::One, font: Font::Dots5x8 },
            display: DisplayFlags::default(),
            direction: Direction::Up,
            shift_on_write: false,
            shift: 0,
            data_register: 0,
            prefetched: false,
        }
    }

    pub fn data_register(&self) -> u8 {
        self.data_register
    }

    /// How many places the text has moved left in its ring.
    pub fn offset(&self) -> u8 {
        self.shift % self.function.lines.length()
    }

    /// The place in `ddram` of an address, if the address exists in this mode.
    pub fn index(&self, address: u8) -> Option<usize> {
        match (self.function.lines, address) {
            (Lines::One, 0x00..=0x4F) | (Lines::Two, 0x00..=0x27) => Some(address.into()),
            (Lines::Two, 0x40..=0x67) => Some(usize::from(address) - 0x40 + 40),
            _ => None,
        }
    }

    /// The address of a place in `ddram`.
    pub fn address(&self, index: usize) -> u8 {
        index as u8 + if self.function.lines == Lines::Two && index >= 40 { 0x40 - 40 } else { 0 }
    }

    /// The place in `ddram` that a position of a line shows, if that line is scanned.
    pub fn shown_index(&self, line: u8, position: u8) -> Option<usize> {
        let length = self.function.lines.length();
        (line < self.function.lines.count()).then(|| usize::from(line * length + (position + self.offset()) % length))
    }

    pub fn peek(&self, cell: Cell) -> Option<u8> {
        match cell.ram {
            Ram::Ddram => self.index(cell.address).map(|index| self.ddram[index]),
            Ram::Cgram => self.cgram.get(usize::from(cell.address)).copied(),
        }
    }

    pub fn user_pattern(&self, code: u8) -> Pattern {
        let font = self.function.shown_font();
        let start = font.glyph_address(code);
        std::array::from_fn(|row| if row < font.rows() { self.cgram[start + row] & 0x1F } else { 0 })
    }

    pub(super) fn execute(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Nothing => {}
            Instruction::Clear => self.clear(),
            Instruction::Home => self.home(),
            Instruction::EntryMode { direction, shift } => (self.direction, self.shift_on_write) = (direction, shift),
            Instruction::Display(flags) => self.display = flags,
            Instruction::MoveCursor(side) => self.move_cursor(side),
            Instruction::ShiftDisplay(side) => self.shift_display(side),
            Instruction::Function(function) => {
                self.function = function;
                self.point_at(self.counter);
            }
            Instruction::SetCgramAddress(address) => self.select(Cell::cgram(address)),
            Instruction::SetDdramAddress(address) => self.select(Cell::ddram(address)),
        }
    }

    /// With S=1 only a DDRAM write shifts the display (page 26).
    pub(super) fn write(&mut self, byte: u8) {
        match (self.counter.ram, self.index(self.counter.address)) {
            (Ram::Cgram, _) => self.cgram[usize::from(self.counter.address)] = byte,
            (Ram::Ddram, Some(index)) => self.ddram[index] = byte,
            (Ram::Ddram, None) => unreachable!("point_at keeps the counter valid"),
        }
        if self.shift_on_write && self.counter.ram == Ram::Ddram {
            self.shift_display(if self.direction == Direction::Up { Side::Left } else { Side::Right });
        }
        self.step(self.direction);
        self.data_register = byte;
        self.prefetched = false;
    }

    /// Steps past the byte just read, fetches the next, and says whether that byte was valid (page 31).
    pub(super) fn read(&mut self) -> bool {
        let valid = self.prefetched;
        self.step(self.direction);
        self.prefetch();
        valid
    }

    /// Unlike Home, this sets the counter stepping upward again (table 6).
    fn clear(&mut self) {
        self.ddram = [b' '; DDRAM_CELLS];
        self.direction = Direction::Up;
        self.home();
    }

    fn home(&mut self) {
        self.counter = Cell::ddram(0);
        self.shift = 0;
        self.prefetched = false;
    }

    fn move_cursor(&mut self, side: Side) {
        self.step(if side == Side::Right { Direction::Up } else { Direction::Down });
        match self.counter.ram {
            Ram::Ddram => self.prefetch(),
            Ram::Cgram => self.prefetched = false,
        }
    }

    fn shift_display(&mut self, side: Side) {
        self.shift = (self.shift + if side == Side::Left { 1 } else { 79 }) % 80;
    }

    fn select(&mut self, cell: Cell) {
        self.point_at(cell);
        self.prefetch();
    }

    /// A DDRAM address that does not exist becomes the start of the next line.
    fn point_at(&mut self, cell: Cell) {
        self.counter = match (cell.ram, self.index(cell.address)) {
            (Ram::Ddram, None) => Cell::ddram(if cell.address < 0x40 { 0x40 } else { 0x00 }),
            _ => cell,
        };
    }

    fn prefetch(&mut self) {
        self.data_register = self.peek(self.counter).unwrap_or_default();
        self.prefetched = true;
    }

    fn step(&mut self, direction: Direction) {
        let next = |place: usize, size: usize| (place + if direction == Direction::Up { 1 } else { size - 1 }) % size;
        self.counter.address = match self.counter.ram {
            Ram::Cgram => next(self.counter.address.into(), CGRAM_BYTES) as u8,
            Ram::Ddram => self.address(next(self.index(self.counter.address).unwrap_or_default(), DDRAM_CELLS)),
        };
    }
}
