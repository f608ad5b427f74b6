//! The supported parts, and the names in their headers.

use std::ops::Range;

use crate::mcu::{Part, PortPin};

/// Where the addresses of code end, on the largest part.
pub const PROGRAM_SPACE: u16 = 0x2000;
pub const ERASED: u16 = 0x3FFF;
pub const CONFIG_ADDRESS: u16 = 0x2007;
pub const EEPROM_ADDRESS: u16 = 0x2100;

/// A part, with what only its own family needs to know of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Device {
    pub name: &'static str,
    pub series: Series,
    /// The pins of PORTA to PORTE.
    pub ports: [u8; 5],
    program_words: u16,
    eeprom_bytes: u16,
    ram: &'static [(u16, u16)],
}

/// Parts that share their special registers and the layout of their configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    F84,
    F628,
    F87x,
    F88,
    F88x,
}

const RAM_224: &[(u16, u16)] = &[(0x20, 0x7F), (0xA0, 0xEF), (0x120, 0x14F)];
const RAM_256: &[(u16, u16)] = &[(0x20, 0x7F), (0xA0, 0xEF), (0x120, 0x16F)];
const RAM_368: &[(u16, u16)] = &[(0x20, 0x7F), (0xA0, 0xEF), (0x110, 0x16F), (0x190, 0x1EF)];
/// Banks 2 and 3 repeat these, and no byte is in every bank.
const RAM_192: &[(u16, u16)] = &[(0x20, 0x7F), (0xA0, 0xFF)];

/// The pin of each of the converter's channels, as its port and its bit in a hexadecimal digit each.
const CHANNELS: [u8; 14] = [0x00, 0x01, 0x02, 0x03, 0x05, 0x40, 0x41, 0x42, 0x12, 0x13, 0x11, 0x14, 0x10, 0x15];
const CHANNELS_OF_F88: [u8; 7] = [0x00, 0x01, 0x02, 0x03, 0x04, 0x16, 0x17];

impl Device {
    pub const F84: Self = Self {
        name: "16F84",
        series: Series::F84,
        ports: [0x1F, 0xFF, 0, 0, 0],
        program_words: 0x400,
        eeprom_bytes: 64,
        ram: &[(0x0C, 0x4F)],
    };
    pub const F84A: Self = Self { name: "16F84A", ..Self::F84 };
    pub const F628A: Self = Self {
        name: "16F628A",
        series: Series::F628,
        ports: [0xFF, 0xFF, 0, 0, 0],
        program_words: 0x800,
        eeprom_bytes: 128,
        ram: RAM_224,
    };
    pub const F876: Self = Self {
        name: "16F876",
        series: Series::F87x,
        ports: [0x3F, 0xFF, 0xFF, 0, 0],
        program_words: 0x2000,
        eeprom_bytes: 256,
        ram: RAM_368,
    };
    pub const F877: Self = Self { name: "16F877", ports: [0x3F, 0xFF, 0xFF, 0xFF, 0x07], ..Self::F876 };
    pub const F88: Self =
        Self { name: "16F88", series: Series::F88, ports: Self::F628A.ports, program_words: 0x1000, ..Self::F876 };
    pub const F886: Self =
        Self { name: "16F886", series: Series::F88x, ports: [0xFF, 0xFF, 0xFF, 0, 0x08], ..Self::F876 };
    pub const F887: Self = Self { name: "16F887", ports: [0xFF, 0xFF, 0xFF, 0xFF, 0x0F], ..Self::F886 };
    const F873: Self = Self { name: "16F873", program_words: 0x1000, eeprom_bytes: 128, ram: RAM_192, ..Self::F876 };
    const F874: Self = Self { name: "16F874", ports: Self::F877.ports, ..Self::F873 };
    /// The usual parts, and then their siblings with other amounts of memory.
    pub const ALL: [Self; 18] = [
        Self::F84,
        Self::F84A,
        Self::F628A,
        Self::F876,
        Self { name: "16F876A", ..Self::F876 },
        Self::F877,
        Self { name: "16F877A", ..Self::F877 },
        Self::F88,
        Self::F886,
        Self::F887,
        Self { name: "16F627A", program_words: 0x400, ..Self::F628A },
        Self { name: "16F648A", program_words: 0x1000, eeprom_bytes: 256, ram: RAM_256, ..Self::F628A },
        Self::F873,
        Self { name: "16F873A", ..Self::F873 },
        Self::F874,
        Self { name: "16F874A", ..Self::F874 },
        Self { name: "16F883", program_words: 0x1000, ram: RAM_256, ..Self::F886 },
        Self { name: "16F884", program_words: 0x1000, ram: RAM_256, ..Self::F887 },
    ];

    /// Reads `16F84A`, `p16f84a` or `PIC16F84A`. The 16C84, 16F627 and 16F628 are taken as their successors.
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_uppercase();
        let name = match name.strip_prefix("PIC").or(name.strip_prefix('P')).unwrap_or(&name) {
            "16C84" => "16F84",
            "16F627" => "16F627A",
            "16F628" => "16F628A",
            other => other,
        };
        Self::ALL.into_iter().find(|device| device.name == name)
    }

    pub fn of(part: Part) -> Self {
        Self::ALL.into_iter().find(|device| device.name == part.name).unwrap_or(Self::F84A)
    }

    pub fn part(self) -> Part {
        let mut analogue_pins = [0; 5];
        for pin in (0..CHANNELS.len()).filter_map(|channel| self.channel(channel)) {
            analogue_pins[usize::from(pin.port)] |= 1 << pin.bit;
        }
        Part {
            family: &super::FAMILY,
            name: self.name,
            ports: self.ports,
            analogue_pins,
            has_serial_port: self.series != Series::F84,
            i2c_pins: None,
        }
    }

    /// The pin that a channel of the A/D converter reads.
    pub fn channel(self, channel: usize) -> Option<PortPin> {
        let channels: &[u8] = match self.series {
            Series::F84 | Series::F628 => &[],
            Series::F87x => &CHANNELS[..8],
            Series::F88 => &CHANNELS_OF_F88,
            Series::F88x => &CHANNELS,
        };
        channels.get(channel).map(|pin| PortPin { port: pin >> 4, bit: pin & 7 }).filter(|pin| pin.is_in(self.ports))
    }

    pub fn program_words(self) -> u16 {
        self.program_words
    }

    pub fn eeprom_bytes(self) -> usize {
        self.eeprom_bytes.into()
    }

    pub fn banks(self) -> u16 {
        if self.series == Series::F84 { 2 } else { 4 }
    }

    /// The general-purpose RAM of each bank, without mirrors.
    pub fn ram(self) -> &'static [(u16, u16)] {
        self.ram
    }

    /// The RAM that every bank reaches.
    pub fn shared_ram(self) -> Range<u16> {
        match self.series {
            Series::F84 => 0x0C..0x50,
            _ if self.ram == RAM_192 => 0..0,
            _ => 0x70..0x80,
        }
    }

    /// The addresses of the configuration words.
    pub fn config_words(self) -> Range<u16> {
        CONFIG_ADDRESS..CONFIG_ADDRESS + if matches!(self.series, Series::F88 | Series::F88x) { 2 } else { 1 }
    }

    /// The address of the word that a name such as `_WDTE_OFF` belongs to, and the bits that it leaves set.
    pub fn config_setting(self, wanted: &str) -> Option<(u16, u16)> {
        let (_, bits, kind) = self.entries().find(|&(name, ..)| name == wanted)?;
        Some((CONFIG_ADDRESS + u16::from(kind == "config2"), bits))
    }

    /// Every name of the header, with its value and whether it is a register.
    pub fn header(self) -> impl Iterator<Item = (&'static str, u16, bool)> {
        self.entries().map(|(name, value, kind)| (name, value, kind == "registers"))
    }

    /// Every name of the header, with its value and the word that begins its line.
    fn entries(self) -> impl Iterator<Item = (&'static str, u16, &'static str)> {
        let mut applies = false;
        include_str!("headers.txt").lines().flat_map(move |line| {
            let (kind, rest) = line.split_once(' ').unwrap_or_default();
            if kind == "devices" {
                applies = rest.split(' ').any(|number| Some(number) == self.name.strip_prefix("16F"));
            }
            let entries = if applies { rest } else { "" }.split(' ').filter_map(|entry| entry.split_once('='));
            entries.filter_map(move |(name, value)| Some((name, u16::from_str_radix(value, 16).ok()?, kind)))
        })
    }

    pub fn registers(self) -> impl Iterator<Item = (&'static str, u16)> {
        self.header().filter(|&(.., is_register)| is_register).map(|(name, address, _)| (name, address))
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
