//! The bytes on a captured I2C bus, and the backpack that they are for.

use super::Recording;
use crate::backpack::{Backpack, PinMap};
use crate::connector::{I2cByte, I2cRole};
use crate::time::Nanos;

const CHANGES_TRIED: usize = 4_000;

/// A byte, at its acknowledge clock, with the address that its transaction went to.
#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub at: Nanos,
    pub address: u8,
    pub byte: I2cByte,
}

/// Calls `found` with each byte, and with `None` at a start or a stop that breaks into one.
fn scan(recording: &Recording, most: usize, [scl, sda]: [u8; 2], mut found: impl FnMut(Option<Seen>)) {
    // The bits so far, once a start has been seen; and the transaction's first byte.
    let (mut bits, mut first): (Option<(u16, u8)>, Option<u8>) = (None, None);
    for pair in recording.changes.windows(2).take(most) {
        let levels = [pair[0], pair[1]]
            .map(|sample| [scl, sda].map(|channel| (sample.levels | sample.floating) >> channel & 1 == 1));
        match (levels, bits) {
            ([[true, before], [true, after]], _) if before != after => {
                // The clock that comes before a stop or a repeated start carries no bit.
                if bits.is_some_and(|(_, count)| count > 1) {
                    found(None);
                }
                (bits, first) = (before.then_some((0, 0)), None);
            }
            ([[false, _], [true, high]], Some((value, 8))) => {
                let role = first
                    .map_or(I2cRole::Address, |first| if first & 1 == 1 { I2cRole::Read } else { I2cRole::Written });
                let address = *first.get_or_insert(value as u8) >> 1;
                found(Some(Seen {
                    at: pair[1].at,
                    address,
                    byte: I2cByte { role, value: value as u8, acknowledged: !high },
                }));
                bits = Some((0, 0));
            }
            ([[false, _], [true, high]], Some((value, count))) => {
                bits = Some((value << 1 | u16::from(high), count + 1))
            }
            _ => {}
        }
    }
}

/// Positive if the two channels look like SCL and SDA with a backpack called on them.
pub fn likeness(recording: &Recording, scl: u8, sda: u8) -> i32 {
    let mut score = 0;
    scan(recording, CHANGES_TRIED, [scl, sda], |seen| {
        score +=
            seen.map_or(-3, |seen| i32::from(seen.byte.role == I2cRole::Address && Backpack::is_address(seen.address)));
    });
    score
}

pub fn bytes(recording: &Recording, channels: [u8; 2]) -> Vec<Seen> {
    let mut all = Vec::new();
    scan(recording, usize::MAX, channels, |seen| all.extend(seen));
    all
}

pub fn written_to(bytes: &[Seen], address: u8) -> impl Iterator<Item = &Seen> {
    bytes
        .iter()
        .filter(move |seen| seen.address == address && seen.byte.role == I2cRole::Written && seen.byte.acknowledged)
}

/// Of the addresses that took bytes, the one with most pulses of E, and the map that its driver is written for.
pub fn backpack(bytes: &[Seen]) -> Option<(u8, PinMap)> {
    let addresses =
        (0..0x80).filter(|&address| Backpack::is_address(address) && written_to(bytes, address).next().is_some());
    addresses.flat_map(|address| [(address, PinMap::Other), (address, PinMap::Usual)]).max_by_key(|&(address, map)| {
        let values = || written_to(bytes, address).map(|seen| seen.byte.value);
        values().zip(values().skip(1)).filter(|&(before, after)| map.is_clean_fall(before, after)).count()
    })
}
