//! One fault tried on one text: the script that does it, and the rows that it leaves on the glass.

use std::fmt::Write;

use super::Connection;
use super::cells::Sent;
use super::fault::{Fault, Slip};
use crate::bench::Plan;
use crate::chip::{BusWidth, Font, Function, Lines, Register, Rom};
use crate::host::script::{Script, start_up};
use crate::i18n::hex;
use crate::panel::{Geometry, Module, Setting};

/// What a fault makes of the start-up depends on that start-up's order and waits, so the usual ones are all tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Datasheet,
    /// That of LiquidCrystal or LiquidCrystal_I2C, and perhaps a `setCursor(0, 0)`.
    Library {
        is_i2c: bool,
        sets_cursor: bool,
    },
    /// The fault spares the start-up, and acts on the characters alone.
    Spared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trial {
    pub fault: Fault,
    /// A backpack counts as four wires, since its faults lie between it and the module.
    pub bus: BusWidth,
    pub start: Start,
    pub is_utf8: bool,
}

pub fn two_line_start_up(bus: BusWidth) -> String {
    start_up(Function { bus, lines: Lines::Two, font: Font::Dots5x8 })
}

fn starts(connection: Connection, bus: BusWidth) -> Vec<Start> {
    let is_used = |&is_i2c: &bool| match connection {
        Connection::Unknown => !is_i2c || bus == BusWidth::Four,
        _ => is_i2c == (connection == Connection::Backpack),
    };
    let libraries = [false, true].into_iter().filter(is_used);
    let libraries =
        libraries.flat_map(|is_i2c| [false, true].map(|sets_cursor| Start::Library { is_i2c, sets_cursor }));
    [Start::Datasheet].into_iter().chain(libraries).chain([Start::Spared]).collect()
}

impl Trial {
    pub fn all(connection: Connection, sent: &Sent) -> Vec<Self> {
        let buses: &[BusWidth] = match connection {
            Connection::Unknown => &[BusWidth::Four, BusWidth::Eight],
            Connection::FourWires | Connection::Backpack => &[BusWidth::Four],
            Connection::EightWires => &[BusWidth::Eight],
        };
        let encodings = [(false, sent.codes.is_some()), (true, sent.codes.as_ref() != Some(&sent.utf8))];
        let mut all = Vec::new();
        for &bus in buses {
            for fault in Fault::all(bus, sent.utf8.len()) {
                let starts = if fault.meets_the_start_up() { starts(connection, bus) } else { vec![Start::Spared] };
                for (is_utf8, is_possible) in encodings {
                    if is_possible && (is_utf8 || fault != Fault::Utf8) {
                        all.extend(starts.iter().map(|&start| Self { fault, bus, start, is_utf8 }));
                    }
                }
            }
        }
        all
    }

    pub fn script(self, sent: &Sent) -> String {
        let mut bytes = sent.codes.as_ref().filter(|_| !self.is_utf8).unwrap_or(&sent.utf8).clone();
        if self.fault == Fault::LineEnding {
            bytes.extend(b"\r\n");
        }
        let (wiring, start_up) = (self.fault.wiring(self.bus), two_line_start_up(self.bus));
        match self.start {
            Start::Datasheet => wiring + &start_up + &self.text_statements(&bytes),
            Start::Spared => start_up + &wiring + &self.text_statements(&bytes),
            Start::Library { is_i2c, sets_cursor } => {
                let mut library = Library { script: wiring, trial: self, is_i2c };
                library.start();
                if sets_cursor {
                    library.send(Register::Instruction, 0x80);
                }
                bytes.iter().for_each(|&byte| library.send(Register::Data, byte));
                library.script
            }
        }
    }

    fn text_statements(self, bytes: &[u8]) -> String {
        let whole =
            |bytes: &[u8]| format!("data {}\n", bytes.iter().map(|&byte| hex(byte)).collect::<Vec<_>>().join(" "));
        let apart = |nibbles: &[u8]| nibbles.iter().map(|nibble| format!("nibble {nibble} data\n")).collect::<String>();
        let halves = |byte: &u8| [byte >> 4, byte & 15];
        match self.fault {
            Fault::OutOfStep { slip, back_to_back } => {
                let statements = bytes.iter().enumerate().map(|(index, byte)| {
                    let [high, low] = halves(byte);
                    match slip {
                        Slip::Lost(at) if at / 2 == index => apart(&[[low, high][at % 2]]),
                        Slip::Doubled(at) if at / 2 == index => apart(&[high, [high, low][at % 2], low]),
                        _ if back_to_back => whole(&[*byte]),
                        _ => apart(&[high, low]),
                    }
                });
                let before =
                    if let Slip::LeftOver(nibble) = slip { format!("nibble {nibble}\n") } else { String::new() };
                before + &statements.collect::<String>()
            }
            Fault::NibbleOrder => whole(&bytes.iter().map(|byte| byte.rotate_left(4)).collect::<Vec<_>>()),
            Fault::EightBitMode => format!("cmd 0x38\n{}", apart(&bytes.iter().flat_map(halves).collect::<Vec<_>>())),
            _ => whole(bytes),
        }
    }

    /// The codes on show in each line, on the widest glass. There are none while the display is off.
    pub fn rows(self, sent: &Sent, rom: Rom) -> Vec<Vec<u8>> {
        let widest = Geometry::ALL.into_iter().max_by_key(|glass| glass.columns).map(Setting::Panel);
        let module = Module::default().with(widest).with([Setting::Rom(rom)]);
        let run = Script::parse(&self.script(sent), module, &[])
            .and_then(|(script, module)| Plan::of_script(script, module).run(()));
        debug_assert!(run.is_ok(), "{}", self.script(sent));
        let Some(screen) = run.as_ref().ok().map(|run| run.bench.screen()) else { return Vec::new() };
        let is_on = screen.state.is_some_and(|state| state.display.on);
        screen.codes().into_iter().filter(|_| is_on).filter_map(|row| row.into_iter().collect()).collect()
    }
}

/// Writes down what a library sends. Unlike a script's `cmd`, it waits after each half of a byte.
struct Library {
    script: String,
    trial: Trial,
    is_i2c: bool,
}

impl Library {
    fn start(&mut self) {
        let is_narrow = self.trial.bus == BusWidth::Four;
        self.script += if is_narrow { "bus 4\n" } else { "" };
        self.script += "pace manual\nwait 65ms\n";
        let one_line = if is_narrow { 0x20 } else { 0x30 };
        if self.is_i2c {
            self.begin(one_line | 0x08);
            self.send(Register::Instruction, 0x02);
        } else {
            // LiquidCrystal's constructor starts the module for one line, before the sketch does it again.
            self.begin(one_line);
            self.begin(one_line | 0x08);
        }
    }

    fn begin(&mut self, function: u8) {
        if self.trial.bus == BusWidth::Four {
            for (nibble, longer) in [(3, 4_500), (3, 4_500), (3, 150), (2, 0)] {
                self.pulse(&format!("nibble {nibble}"), longer);
            }
        } else {
            for longer in [4_500, 150, 0] {
                self.pulse(&format!("cmd {}", hex(function)), longer);
            }
        }
        for byte in [function, 0x0C, 0x01, 0x06] {
            self.send(Register::Instruction, byte);
        }
    }

    fn send(&mut self, register: Register, byte: u8) {
        let is_data = register == Register::Data;
        let longer = if !is_data && byte <= 0x02 { 2_000 } else { 0 };
        if self.trial.bus == BusWidth::Eight {
            return self.pulse(&format!("{} {}", if is_data { "data" } else { "cmd" }, hex(byte)), longer);
        }
        let byte = if self.trial.fault == Fault::NibbleOrder { byte.rotate_left(4) } else { byte };
        for (nibble, longer) in [(byte >> 4, 0), (byte & 15, longer)] {
            self.pulse(&format!("nibble {nibble}{}", if is_data { " data" } else { "" }), longer);
        }
    }

    /// The usual gap follows, and `longer` microseconds more.
    fn pulse(&mut self, statement: &str, longer: u32) {
        let gap = match self.trial.bus {
            _ if self.is_i2c => 750,
            BusWidth::Four => 145,
            BusWidth::Eight => 170,
        };
        let _ = writeln!(self.script, "{statement}\nwait {}us", gap + longer);
    }
}
