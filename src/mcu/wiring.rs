//! A board's wiring as users write it, and changes to it.

use super::{Board, BoardChoice, Input, Lead, PortPin};
use crate::backpack::PinMap;
use crate::chip::Pin;
use crate::i18n::{Message, msg};
use crate::time::decimal;

impl Board {
    pub fn lead_name(&self, lead: Lead) -> String {
        match lead {
            Lead::Port(pin) => self.part.pin_name(pin),
            Lead::Ground => "GND".into(),
            Lead::Supply => "VCC".into(),
            Lead::Open => "OPEN".into(),
            Lead::Backpack(..) => "I2C".into(),
        }
    }

    /// What one of the module's pins goes to. On a backpack, that is the expander's pin.
    pub fn far_end(&self, signal: Pin) -> String {
        let bit = self.backpack().and_then(|(_, map)| map.bits().find(|&(pin, _)| pin == signal));
        bit.map_or_else(|| self.lead_name(self.lead(signal)), |(_, mask)| format!("P{}", mask.trailing_zeros()))
    }

    /// The processor's pins that the module needs, by itself or through its backpack.
    pub fn pins_in_use(&self) -> impl Iterator<Item = PortPin> {
        let bus = self.backpack().and(self.part.i2c_pins).into_iter().flatten();
        self.wired().map(|(_, pin)| pin).chain(bus)
    }

    /// The whole wiring, as in `RS=RC0,RW=GND,E=RC1,DB0-7=RD0-7` or `backpack=0x27`.
    pub fn wiring(&self) -> String {
        if let Some((address, map)) = self.backpack() {
            return Self::backpack_wiring(address, map);
        }
        let name = |signal: Pin| format!("{}={}", signal.label().replace('/', ""), self.lead_name(self.lead(signal)));
        let has_low_lines = (0..4).any(|line| self.lead(Pin::Db(line)) != Lead::Open);
        let lowest = if has_low_lines { 0 } else { 4 };
        let data = match self.lead(Pin::Db(lowest)) {
            Lead::Port(first) if self.runs_up_from(lowest, first) && self.part.family.pin_labels.is_empty() => {
                vec![format!("DB{lowest}-7={}-{}", self.part.pin_name(first), first.bit + 7 - lowest)]
            }
            _ => (lowest..8).map(|line| name(Pin::Db(line))).collect(),
        };
        [Pin::Rs, Pin::Rw, Pin::E].map(name).into_iter().chain(data).collect::<Vec<_>>().join(",")
    }

    pub fn backpack_wiring(address: u8, map: PinMap) -> String {
        format!("backpack=0x{address:02X}{}", if map == PinMap::Usual { "" } else { ",map=other" })
    }

    fn runs_up_from(&self, lowest: u8, first: PortPin) -> bool {
        (lowest..8).zip(first.bit..).all(|(line, bit)| self.lead(Pin::Db(line)) == Lead::Port(PortPin { bit, ..first }))
    }

    /// The ready-made board that has this wiring, if there is one.
    pub fn ready_name(&self) -> Option<&'static str> {
        let has_these_leads = |name: &&str| {
            let choice = BoardChoice { cpu: self.part.name.into(), ..BoardChoice::named(name) };
            !choice.has_wiring() || choice.resolve(None).is_ok_and(|ready| ready.leads == self.leads)
        };
        let ready = self.part.family.boards.iter().filter(|ready| ready.part == self.part.name);
        ready.map(|ready| ready.name).find(has_these_leads)
    }

    /// This board with one wire moved. A wire that was on that pin takes the place of the one moved.
    pub fn with_wire(&self, signal: Pin, lead: Lead) -> Result<Self, Message> {
        let mut board = self.clone();
        if let Some((other, _)) = self.wired().find(|&(_, pin)| Lead::Port(pin) == lead) {
            board.leads[other.index()] = self.lead(signal);
        }
        board.leads[signal.index()] = lead;
        board.check_pins().map(|()| board)
    }

    /// Whether the pin has a push-button, or is held at a level.
    pub fn has_control_on(&self, pin: PortPin) -> bool {
        self.buttons.contains(&pin) || self.input(pin).is_some()
    }

    pub(super) fn check_pins(&self) -> Result<(), Message> {
        let mut used: Vec<PortPin> = self.pins_in_use().collect();
        used.extend(self.buttons.iter().copied().chain(self.inputs.iter().map(|&(pin, _)| pin)));
        let is_used_twice = |pin: &PortPin| used.iter().filter(|&other| other == pin).count() > 1;
        match self.part.pins().find(is_used_twice) {
            Some(pin) => Err(msg!("board.used-twice", pin = self.part.pin_name(pin))),
            None => Ok(()),
        }
    }

    /// The inputs as in `RB0=1,RA0=2.5V`, with `pin` held at `input` or else let go.
    pub fn inputs_with(&self, pin: PortPin, input: Option<Input>) -> String {
        let others = self.inputs.iter().copied().filter(|&(other, _)| other != pin);
        let mut inputs: Vec<_> = others.chain(input.map(|input| (pin, input))).collect();
        inputs.sort_by_key(|&(pin, _)| pin);
        let written = |(pin, input): (PortPin, Input)| match input {
            Input::Level(high) => format!("{}={}", self.part.pin_name(pin), u8::from(high)),
            Input::Millivolts(value) => format!("{}={}V", self.part.pin_name(pin), decimal(value.into(), 1_000)),
        };
        inputs.into_iter().map(written).collect::<Vec<_>>().join(",")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn board(wiring: &str) -> Board {
        let choice = BoardChoice { cpu: "16F877A".into(), wiring: wiring.into(), ..BoardChoice::default() };
        BoardChoice { inputs: "RE0=1".into(), ..choice }.resolve(None).unwrap()
    }

    #[test]
    fn a_wiring_is_written_as_it_is_read() {
        for wiring in [
            "RS=RC0,RW=GND,E=RC1,DB0-7=RD0-7",
            "RS=VCC,RW=RA1,E=OPEN,DB4-7=RB2-5",
            "RS=RB4,RW=GND,E=RB5,DB4=RB3,DB5=RB2,DB6=RB1,DB7=OPEN",
        ] {
            assert_eq!(board(wiring).wiring(), wiring);
        }
    }

    #[test]
    fn a_wire_moved_to_a_wired_pin_changes_places_and_one_moved_to_an_input_is_refused() {
        let (board, to) = (board("RS=RC0,E=RC1,DB4-7=RD4-7"), |port, bit| Lead::Port(PortPin { port, bit }));
        assert_eq!(board.with_wire(Pin::Rs, to(2, 1)).unwrap().wiring(), "RS=RC1,RW=GND,E=RC0,DB4-7=RD4-7");
        assert_eq!(board.with_wire(Pin::Rs, to(4, 0)).unwrap_err().key, "board.used-twice");
    }
}
