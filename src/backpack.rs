//! The PCF8574 backpack: an I2C expander whose eight pins go to the module and its backlight.

use crate::chip::{Pin, Pins};
use crate::codes::Code;
use crate::connector::{Connector, Expansion, HostFault, I2cByte, I2cRole};
use crate::i18n::{hex, msg};
use crate::time::Nanos;

/// One clock at the part's 100 kHz.
const BIT: Nanos = Nanos::micros(10);
/// How many pulses that suit only the other map show that the driver is written for it.
const TELLING_PULSES: u32 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PinMap {
    /// P0 RS, P1 R/W, P2 E, P3 the backlight, P4-7 DB4-7.
    #[default]
    Usual,
    /// P0-3 DB4-7, P4 E, P5 R/W, P6 RS, P7 the backlight, which 0 turns on.
    Other,
}

impl PinMap {
    pub const NAMES: [(&str, Self); 2] = [("usual", Self::Usual), ("other", Self::Other)];

    pub fn opposite(self) -> Self {
        if self == Self::Usual { Self::Other } else { Self::Usual }
    }

    /// Each of the module's pins, and the expander's bit for it.
    pub fn bits(self) -> impl Iterator<Item = (Pin, u8)> {
        let bits = if self == Self::Usual { [0, 1, 2, 4, 5, 6, 7] } else { [6, 5, 4, 0, 1, 2, 3] };
        [Pin::Rs, Pin::Rw, Pin::E].into_iter().chain((4..8).map(Pin::Db)).zip(bits.map(|bit| 1 << bit))
    }

    fn enable(self) -> u8 {
        if self == Self::Usual { 0x04 } else { 0x10 }
    }

    pub fn is_lit(self, port: u8) -> bool {
        if self == Self::Usual { port & 0x08 != 0 } else { port & 0x80 == 0 }
    }

    /// A 1 is only a weak pull-up, so in a read the module can drive that line.
    pub fn pins(self, port: u8) -> Pins {
        self.bits().fold(Pins::LOW.with_data(0, 0), |pins, (pin, bit)| {
            let yields = port & bit != 0 && matches!(pin, Pin::Db(_)) && pins.level(Pin::Rw);
            pins.with(pin, (!yields).then_some(port & bit != 0))
        })
    }

    pub fn port(self, pins: Pins, lit: bool) -> u8 {
        let light = if self == Self::Usual { u8::from(lit) << 3 } else { u8::from(!lit) << 7 };
        self.bits().filter(|&(pin, _)| pins.level(pin)).fold(light, |port, (_, bit)| port | bit)
    }

    /// Whether the step between two bytes is E falling with nothing else moving.
    pub fn is_clean_fall(self, before: u8, after: u8) -> bool {
        before ^ after == self.enable() && before > after
    }

    /// Whether the step between two bytes ends a write to the data register.
    pub fn writes_data(self, before: u8, after: u8) -> bool {
        self.is_clean_fall(before, after) && self.pins(after).level(Pin::Rs) && !self.pins(after).level(Pin::Rw)
    }
}

/// Nothing answered at `address`. `fitted` is the backpack's address, where that is known.
pub fn no_answer(address: u8, fitted: Option<u8>) -> HostFault {
    let account = match fitted {
        Some(fitted) if address == fitted << 1 => {
            msg!("advice.shifted-address", address = hex(address), fitted = hex(fitted))
        }
        Some(fitted) if address == fitted >> 1 => {
            msg!("advice.halved-address", address = hex(address), fitted = hex(fitted))
        }
        None if !Backpack::is_address(address) && Backpack::is_address(address << 1 | 1) => {
            msg!("advice.halved-address", address = hex(address), fitted = hex(address << 1 | 1))
        }
        Some(fitted) => msg!("advice.other-address", address = hex(address), fitted = hex(fitted)),
        None => msg!("advice.no-answer", address = hex(address)),
    };
    HostFault::new(Code::WrongAddress, account)
}

#[derive(Clone, Debug)]
pub struct Backpack {
    pub address: u8,
    pub map: PinMap,
    port: u8,
    /// E has been high ever since power-on.
    fresh: bool,
    /// The clean falls of E under its own map, and under the opposite one.
    falls: [u32; 2],
}

impl Backpack {
    /// Those of the PCF8574 and of the PCF8574A.
    pub fn is_address(address: u8) -> bool {
        matches!(address, 0x20..=0x27 | 0x38..=0x3F)
    }

    /// Whether an address may be meant for a backpack, if perhaps doubled or halved, or is 0x27 without its `0x`.
    pub fn is_near(address: u8) -> bool {
        address == 27 || [address, address >> 1, address << 1, address << 1 | 1].into_iter().any(Self::is_address)
    }

    /// Every pin is high at power-on.
    pub fn power_on(address: u8, map: PinMap, module: &mut dyn Connector) -> Self {
        let backpack = Self { fresh: true, ..Self::holding(address, map, 0xFF) };
        backpack.show(None, module);
        backpack
    }

    pub fn holding(address: u8, map: PinMap, port: u8) -> Self {
        Self { address, map, port, fresh: false, falls: [0; 2] }
    }

    /// A byte that changes no pin.
    pub fn show(&self, byte: Option<I2cByte>, module: &mut dyn Connector) {
        module.expand(Expansion {
            byte,
            pins: self.map.pins(self.port),
            lit: self.map.is_lit(self.port),
            excused: self.fresh,
        });
    }

    /// A byte written to it, at its acknowledge clock.
    pub fn take(&mut self, value: u8, module: &mut dyn Connector) {
        for (count, map) in self.falls.iter_mut().zip([self.map, self.map.opposite()]) {
            *count += u32::from(map.is_clean_fall(self.port, value));
        }
        if self.map.opposite().is_clean_fall(self.port, value) && self.falls[1] >= TELLING_PULSES + 2 * self.falls[0] {
            let account = msg!(if self.map == PinMap::Usual { "advice.map-is-usual" } else { "advice.map-is-other" });
            module.report(&HostFault::new(Code::WrongPinMap, account));
        }
        self.port = value;
        self.show(Some(I2cByte { role: I2cRole::Written, value, acknowledged: true }), module);
        self.fresh &= value & self.map.enable() != 0;
    }

    /// A start and an address. Gives whether it answered.
    fn call(&self, address: u8, reads: bool, module: &mut dyn Connector) -> bool {
        let acknowledged = address == self.address;
        module.wait(BIT.times(10));
        self.show(
            Some(I2cByte { role: I2cRole::Address, value: address << 1 | u8::from(reads), acknowledged }),
            module,
        );
        if !acknowledged {
            module.report(&no_answer(address, Some(self.address)));
        }
        acknowledged
    }

    /// A whole transaction at 100 kHz.
    pub fn write(&mut self, address: u8, bytes: &[u8], module: &mut dyn Connector) {
        if self.call(address, false, module) {
            for &byte in bytes {
                module.wait(BIT.times(9));
                self.take(byte, module);
            }
        }
        module.wait(BIT);
    }

    fn levels(&self, module: &mut dyn Connector) -> u8 {
        self.port & self.map.port(self.map.pins(self.port).with_data(module.sample(), 0xFF), self.map.is_lit(self.port))
    }

    /// The levels on its pins on a board, where the backlight's transistor holds P3 low. Libraries that work out a
    /// backpack's map by reading it count on that.
    pub fn sense(&self, module: &mut dyn Connector) -> u8 {
        self.levels(module) & if self.map == PinMap::Usual { !0x08 } else { 0xFF }
    }

    /// The levels on its pins, which it takes as it acknowledges its address. With no answer the bus reads all ones.
    pub fn read(&mut self, address: u8, module: &mut dyn Connector) -> u8 {
        let mut value = 0xFF;
        if self.call(address, true, module) {
            value = self.levels(module);
            module.wait(BIT.times(9));
            self.show(Some(I2cByte { role: I2cRole::Read, value, acknowledged: false }), module);
        }
        module.wait(BIT);
        value
    }
}
