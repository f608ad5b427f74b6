//! All sixteen of the module's pins, wired by the student to a board, a potentiometer and a resistor.

use std::fmt;
use std::rc::Rc;

use crate::bench::Plan;
use crate::chip::Pin;
use crate::i18n::{Message, msg};
use crate::mcu::{BoardChoice, Part, PortPin};
use crate::panel::Vo;
use crate::text::shortened;

/// In the order of the connector.
pub const MODULE_PINS: [&str; 16] =
    ["VSS", "VDD", "VO", "RS", "RW", "E", "DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7", "A", "K"];
const SUPPLY_MILLIVOLTS: i32 = 5_000;

/// Where a wire from the module can end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminal {
    Ground,
    Supply,
    /// The wiper of a potentiometer that is across the supply.
    Wiper,
    /// A resistor whose other end is on the supply.
    Resistor,
    Pin(PortPin),
}

impl Terminal {
    pub const FIXED: [(&str, Self); 4] =
        [("GND", Self::Ground), ("5V", Self::Supply), ("POT", Self::Wiper), ("220R", Self::Resistor)];

    pub fn name(self, part: Part) -> String {
        match self {
            Self::Pin(pin) => part.pin_name(pin),
            _ => Self::FIXED.iter().filter(|&&(_, fixed)| fixed == self).map(|&(name, _)| name).collect(),
        }
    }

    fn parse(name: &str, part: Part) -> Option<Self> {
        let mut all = Self::FIXED.into_iter().map(|(_, fixed)| fixed).chain(part.pins().map(Self::Pin));
        all.find(|terminal| terminal.name(part).eq_ignore_ascii_case(name))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hookup {
    pub part: Part,
    /// For each of [`MODULE_PINS`].
    pub ends: [Option<Terminal>; 16],
}

impl Hookup {
    /// Reads `VSS=GND VDD=5V VO=POT RS=12`. Of two wires from one pin of the module, the later stands.
    pub fn parse(text: &str, part: Part) -> Result<Self, Message> {
        let mut hookup = Self { part, ends: [None; 16] };
        for item in text.split([',', ' ', '\n']).filter(|item| !item.is_empty()) {
            let wire =
                item.split_once('=').and_then(|(pin, end)| Some((Self::index_of(pin)?, Terminal::parse(end, part)?)));
            let (index, end) =
                wire.ok_or_else(|| msg!("script.expected", what = msg!("hookup.a-wire"), found = shortened(item)))?;
            hookup = hookup.with(index, Some(end));
        }
        Ok(hookup)
    }

    pub fn index_of(pin: &str) -> Option<usize> {
        MODULE_PINS.iter().position(|known| known.eq_ignore_ascii_case(pin))
    }

    /// A socket of the board takes one wire, so any other that was in it comes out.
    #[must_use]
    pub fn with(mut self, index: usize, end: Option<Terminal>) -> Self {
        if matches!(end, Some(Terminal::Pin(_))) {
            self.ends = self.ends.map(|other| other.filter(|_| other != end));
        }
        self.ends[index] = end;
        self
    }

    fn end(&self, pin: &str) -> Option<Terminal> {
        self.ends[Self::index_of(pin)?]
    }

    fn is_powered(&self) -> bool {
        (self.end("VDD"), self.end("VSS")) == (Some(Terminal::Supply), Some(Terminal::Ground))
    }

    fn is_lit(&self) -> bool {
        matches!((self.end("A"), self.end("K")), (Some(Terminal::Supply | Terminal::Resistor), Some(Terminal::Ground)))
    }

    /// `knob` is what the potentiometer gives.
    fn vo(&self, knob: Vo) -> Vo {
        match self.end("VO") {
            Some(Terminal::Wiper) => knob,
            Some(Terminal::Ground) => Vo::Millivolts(0),
            Some(Terminal::Supply | Terminal::Resistor) => Vo::Millivolts(SUPPLY_MILLIVOLTS),
            Some(Terminal::Pin(_)) | None => Vo::Open,
        }
    }

    /// `board`, with the eleven signals as they are wired here.
    fn onto(&self, board: BoardChoice, knob: Vo) -> BoardChoice {
        let is_wiper_high = matches!(knob, Vo::Millivolts(millivolts) if millivolts >= SUPPLY_MILLIVOLTS / 2);
        let wire = |signal: Pin| {
            let name = signal.label().replace('/', "");
            let end = match self.end(&name) {
                Some(Terminal::Pin(pin)) => self.part.pin_name(pin),
                Some(Terminal::Supply | Terminal::Resistor) => "VCC".into(),
                Some(Terminal::Wiper) if is_wiper_high => "VCC".into(),
                Some(Terminal::Ground | Terminal::Wiper) => "GND".into(),
                None => "OPEN".into(),
            };
            format!("{name}={end}")
        };
        BoardChoice { wiring: Pin::all().map(wire).collect::<Vec<_>>().join(","), ..board }
    }
}

/// For each of [`MODULE_PINS`], the name of what it goes to.
pub type Wired = Rc<[String; 16]>;

/// Makes a plan behave as `wires` say.
pub fn apply(wires: &str, board: &BoardChoice, plan: &mut Plan) -> Result<Wired, Message> {
    let hookup = Hookup::parse(wires, board.resolve(None)?.part)?;
    let board = hookup.onto(board.clone(), plan.module.vo).resolve(None)?;
    plan.program = plan.program.take().map(|program| program.on(board));
    plan.module.vo = hookup.vo(plan.module.vo);
    (plan.is_unpowered, plan.is_unlit) = (!hookup.is_powered(), !hookup.is_lit());
    Ok(Rc::new(hookup.ends.map(|end| end.map_or("OPEN".into(), |end| end.name(hookup.part)))))
}

impl fmt::Display for Hookup {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let wires =
            MODULE_PINS.iter().zip(self.ends).filter_map(|(pin, end)| Some(format!("{pin}={}", end?.name(self.part))));
        formatter.write_str(&wires.collect::<Vec<_>>().join(" "))
    }
}
