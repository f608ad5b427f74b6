//! The picture under the hookup's sockets: the module's edge, the board, the potentiometer, the resistor and the wires.

use yew::prelude::*;

use crate::lesson::{Hookup, Terminal};
use crate::mcu::Part;

pub const HEIGHT: f64 = 270.0;
const HEADER_Y: f64 = 186.0;
/// How far apart the two rows of a narrow header are.
const STAGGER: f64 = 30.0;

pub type Point = (f64, f64);

/// How the picture is set out. A phone has no room for sixteen sockets in a row, so there they zigzag.
#[derive(Clone, Copy, PartialEq)]
pub enum Sheet {
    Wide,
    Narrow,
}

impl Sheet {
    /// `room` is in pixels, and 0 until it is known.
    pub fn fitting(room: f64) -> Self {
        if room > 0.0 && room < 620.0 { Self::Narrow } else { Self::Wide }
    }

    fn either<T>(self, wide: T, narrow: T) -> T {
        if self == Self::Wide { wide } else { narrow }
    }

    pub fn width(self) -> f64 {
        self.either(720.0, 360.0)
    }

    fn wiper(self) -> Point {
        (self.either(48.0, 36.0), HEADER_Y)
    }

    fn resistor(self) -> Point {
        (self.either(672.0, 344.0), HEADER_Y)
    }

    pub fn module_socket(self, index: usize) -> Point {
        let (place, row) = (index as f64, (index % 2) as f64);
        self.either((135.0 + 30.0 * place, 42.0), (22.0 + 21.0 * place, 32.0 + STAGGER * row))
    }

    fn board_socket(self, index: usize) -> Point {
        let (place, row) = (index as f64, (index % 2) as f64);
        let after_supply = if index > 1 { 12.0 } else { 0.0 };
        self.either((124.0 + 30.0 * place + after_supply, HEADER_Y), (88.0 + 15.0 * place, 180.0 + STAGGER * row))
    }

    /// Everything that a wire can go to, from left to right. The digital pins run downwards, as they are printed.
    pub fn terminals(self, part: Part) -> Vec<(Terminal, Point)> {
        let digital = part.family.pin_labels.iter().rev().filter(|(label, _)| label.parse::<u8>().is_ok());
        let pins = digital.map(|&(_, pin)| Terminal::Pin(pin));
        let header = [Terminal::Supply, Terminal::Ground].into_iter().chain(pins).enumerate();
        let header = header.map(|(index, terminal)| (terminal, self.board_socket(index)));
        let ends = [(Terminal::Wiper, self.wiper()), (Terminal::Resistor, self.resistor())];
        [ends[0]].into_iter().chain(header).chain([ends[1]]).collect()
    }
}

pub fn wire(from: Point, to: Point, class: &'static str) -> Html {
    let path =
        format!("M{} {}C{} {} {} {} {} {}", from.0, from.1, from.0, from.1 + 80.0, to.0, to.1 - 80.0, to.0, to.1);
    html!(
        <path class={classes!("wire", class)} d={path} />
    )
}

fn colour(index: usize, end: Terminal) -> &'static str {
    match end {
        Terminal::Ground => "ground",
        Terminal::Supply | Terminal::Resistor => "supply",
        Terminal::Wiper => "wiper",
        Terminal::Pin(_) => ["first", "second", "third"][index % 3],
    }
}

/// `dragged` is a wire that has only one end in place. `board` and `potentiometer` are what those are called.
pub fn drawing(
    sheet: Sheet,
    hookup: &Hookup,
    dragged: Option<(Point, Point)>,
    board: &str,
    potentiometer: &str,
) -> Html {
    let places = sheet.terminals(hookup.part);
    let laid = |(index, end): (usize, &Option<Terminal>)| {
        let &(end, place) = places.iter().find(|(terminal, _)| Some(*terminal) == *end)?;
        Some(wire(sheet.module_socket(index), place, colour(index, end)))
    };
    let under = |(x, _): Point| format!("translate({x})");
    html! {
        <svg viewBox={format!("0 0 {} {HEIGHT}", sheet.width())} aria-hidden="true">
            if sheet == Sheet::Wide {
                <rect class="pcb" x="105" y="-8" width="510" height="68" rx="6" />
                <rect class="board" x="100" y="166" width="516" height="112" rx="10" />
                <rect class="metal" x="92" y="232" width="52" height="30" rx="2" />
                <rect class="chip" x="400" y="238" width="180" height="24" rx="2" />
                <text class="name" x="270" y="256">{ board }</text>
                <text x="700" y="226">{ "220 Ω" }</text>
            } else {
                <rect class="pcb" x="2" y="-8" width="356" height="102" rx="6" />
                <rect class="board" x="73" y="148" width="255" height="130" rx="10" />
                <text class="name" x="208" y="263">{ board }</text>
                <text x="344" y="168">{ "220Ω" }</text>
            }
            <g transform={under(sheet.wiper())}>
                <path class="lead" d="M0 186v22M-22 232v8M22 232v8" />
                <rect class="trimmer" x="-32" y="204" width="64" height="30" rx="4" />
                <circle class="metal" cx="0" cy="219" r="10" />
                <text x="-22" y="251">{ "GND" }</text>
                <text x="24" y="251">{ "5V" }</text>
                <text class="part" x="0" y="265">{ potentiometer }</text>
            </g>
            <g transform={under(sheet.resistor())}>
                <path class="lead" d="M0 186v18M0 238v10" />
                <rect class="resistor" x="-8" y="202" width="16" height="38" rx="6" />
                <path class="bands" d="M-8 211h16M-8 218h16M-8 225h16" />
                <text x="0" y="260">{ "5V" }</text>
            </g>
            { for hookup.ends.iter().enumerate().filter_map(laid) }
            { dragged.map(|(from, to)| wire(from, to, "dragged")) }
        </svg>
    }
}
