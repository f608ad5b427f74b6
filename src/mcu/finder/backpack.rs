//! Finds a backpack's address and map, by fitting one at each address that the program called.

use super::recording::Recording;
use super::{Sighting, probe};
use crate::backpack::{Backpack, PinMap};
use crate::mcu::Program;
use crate::mcu::board::through_backpack;

const USUAL_ADDRESS: u8 = 0x27;
const MOST_TRIED: usize = 3;
/// Enough to wake a module. One sensor's bytes may spell a pulse or two by chance.
const FEWEST_PULSES: usize = 4;

/// `recording` is of a run in which nothing answered.
pub fn find(program: &Program, recording: &Recording) -> Option<Sighting> {
    // A driver calls again and again. Of those that a scan calls once, the one that is usually sold is best.
    let mut called = recording.calls.clone();
    called.retain(|&(address, _)| Backpack::is_near(address));
    called.sort_by_key(|&(address, count)| (count < FEWEST_PULSES, count < FEWEST_PULSES && address != USUAL_ADDRESS));
    let addresses = || called.iter().map(|&(address, _)| address);
    let found = addresses().filter(|&address| Backpack::is_address(address)).take(MOST_TRIED).find_map(|address| {
        let bytes = probe::record_backpack(program, address).written;
        let pulses = |map: PinMap| bytes.windows(2).filter(|pair| map.is_clean_fall(pair[0].1, pair[1].1)).count();
        let map = if pulses(PinMap::Other) > pulses(PinMap::Usual) { PinMap::Other } else { PinMap::Usual };
        let is_text = |pair: &&[_]| matches!(**pair, [(_, before), (_, after)] if map.writes_data(before, after));
        let first_text = bytes.windows(2).find(is_text).map(|pair| pair[1].0);
        let is_display = pulses(map) >= FEWEST_PULSES && pulses(map) * 8 >= bytes.len();
        is_display.then_some(Sighting { leads: Some(through_backpack(address, map)), first_text })
    });
    // A scan should have something to find, and an address that no backpack can have is a fault to be shown.
    let &(likeliest, count) = called.first()?;
    let is_scan = addresses().filter(|&address| Backpack::is_address(address)).count() > MOST_TRIED;
    let is_impossible = !Backpack::is_address(likeliest) && count >= FEWEST_PULSES && !recording.has_traffic();
    let meant = [0x27, 0x3F].into_iter().find(|&sold| likeliest == sold << 1 || likeliest == sold >> 1);
    if is_scan && found.is_none() && program.board.backpack().is_some() {
        return Some(Sighting { leads: Some(program.board.leads), first_text: None });
    }
    let fallback = if is_scan { Some(USUAL_ADDRESS) } else { meant.filter(|_| is_impossible) };
    found
        .or(fallback
            .map(|address| Sighting { leads: Some(through_backpack(address, PinMap::Usual)), first_text: None }))
}
