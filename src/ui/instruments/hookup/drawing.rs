//! The picture under the hookup's sockets: the module's edge, the board, the potentiometer, the resistor and the wires.

use yew::prelude::*;

use crate::lesson::{Hookup, Terminal};
use crate::mcu::Part;

pub const WIDTH: f64 = 720.0;
pub const HEIGHT: f64 = 270.0;
const PITCH: f64 = 30.0;
const HEADER_Y: f64 = 186.0;

pub type Point = (f64, f64);

pub fn module_socket(index: usize) -> Point {
    (135.0 + PITCH * index as f64, 42.0)
}

/// Everything that a wire can go to, from left to right. The board's digital pins run downwards, as they are printed.
pub fn terminals(part: Part) -> Vec<(Terminal, Point)> {
    let is_digital = |label: &str| label.parse::<u8>().is_ok();
    let pins =
        part.family.pin_labels.iter().rev().filter(|(label, _)| is_digital(label)).map(|&(_, pin)| Terminal::Pin(pin));
    let header = [Terminal::Supply, Terminal::Ground].into_iter().chain(pins).enumerate();
    let header = header.map(|(index, terminal)| {
        (terminal, (124.0 + PITCH * index as f64 + if index > 1 { 12.0 } else { 0.0 }, HEADER_Y))
    });
    [(Terminal::Wiper, (48.0, HEADER_Y))]
        .into_iter()
        .chain(header)
        .chain([(Terminal::Resistor, (672.0, HEADER_Y))])
        .collect()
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
pub fn drawing(hookup: &Hookup, dragged: Option<(Point, Point)>, board: &str, potentiometer: &str) -> Html {
    let places = terminals(hookup.part);
    let laid = |(index, end): (usize, &Option<Terminal>)| {
        let &(end, place) = places.iter().find(|(terminal, _)| Some(*terminal) == *end)?;
        Some(wire(module_socket(index), place, colour(index, end)))
    };
    html! {
        <svg viewBox={format!("0 0 {WIDTH} {HEIGHT}")} aria-hidden="true">
            <rect class="pcb" x="105" y="-8" width="510" height="68" rx="6" />
            <rect class="board" x="100" y="166" width="516" height="112" rx="10" />
            <rect class="metal" x="92" y="232" width="52" height="30" rx="2" />
            <rect class="chip" x="400" y="238" width="180" height="24" rx="2" />
            <text class="name" x="270" y="256">{ board }</text>
            <path class="lead" d="M48 186v22M26 232v8M70 232v8M672 186v18M672 238v10" />
            <rect class="trimmer" x="16" y="204" width="64" height="30" rx="4" />
            <circle class="metal" cx="48" cy="219" r="10" />
            <text x="22" y="251">{ "GND" }</text>
            <text x="72" y="251">{ "5V" }</text>
            <text x="44" y="265">{ potentiometer }</text>
            <rect class="resistor" x="664" y="202" width="16" height="38" rx="6" />
            <path class="bands" d="M664 211h16M664 218h16M664 225h16" />
            <text x="672" y="260">{ "5V" }</text>
            <text x="700" y="226">{ "220 Ω" }</text>
            { for hookup.ends.iter().enumerate().filter_map(laid) }
            { dragged.map(|(from, to)| wire(from, to, "dragged")) }
        </svg>
    }
}
