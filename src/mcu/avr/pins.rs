//! The ATmega328P's pins, and what an Uno prints beside them.

use crate::mcu::PortPin;

pub const B: u8 = 1;
pub const C: u8 = 2;
pub const D: u8 = 3;
pub const SDA: PortPin = PortPin { port: C, bit: 4 };
pub const SCL: PortPin = PortPin { port: C, bit: 5 };

/// PB6 and PB7 have the crystal, and PC6 is the reset pin.
pub const PORTS: [u8; 5] = [0, 0x3F, 0x3F, 0xFF, 0];

/// In the order of Arduino's pin numbers, in which A0 is also 14.
pub static LABELS: [(&str, PortPin); 20] = {
    const NAMES: [&str; 20] =
        ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "A0", "A1", "A2", "A3", "A4", "A5"];
    let (mut labels, mut number) = ([("", SDA); 20], 0);
    while number < labels.len() {
        let (port, first) = match number {
            0..8 => (D, 0),
            8..14 => (B, 8),
            _ => (C, 14),
        };
        labels[number] = (NAMES[number], PortPin { port, bit: (number - first) as u8 });
        number += 1;
    }
    labels
};
