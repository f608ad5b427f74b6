//! Paints the module: board, pins, bezel, backlight and dots.

use crate::chip::Pin;
use crate::panel::{Position, Screen, Vo};
use crate::ui::app::Glass;
use crate::ui::canvas::{Pen, SANS, Surface};
use crate::ui::workspace::Workspace;

const BOARD: &str = "#17693f";
const TRACK: &str = "#1d7a4b";
const GOLD: &str = "#dcb95a";
const FLAG: &str = "#ffd84d";
const PIN_STRIP: f64 = 46.0;
/// The largest dot, in CSS pixels, and the most height that all the rows may take.
const LARGEST_PITCH: f64 = 8.0;
const TALLEST_TEXT: f64 = 190.0;

/// What the header's pins tell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Disclosure {
    /// They are bare, as on a real module, for a student who is to measure them.
    Nothing,
    Levels,
    /// Their levels, and which of them the doctor's findings name.
    #[default]
    Faults,
}

/// The labels of the pins that are flagged as faulty, in the order of the header.
pub fn flagged(workspace: &Workspace, disclosure: Disclosure) -> Vec<&'static str> {
    let is_told = disclosure == Disclosure::Faults && workspace.error.is_none();
    let is_named = |pin: &Pin| is_told && workspace.attempt.findings.iter().any(|finding| finding.pins().contains(pin));
    Pin::all().filter(is_named).map(Pin::label).collect()
}

/// Where everything goes. The dots are in device pixels, so that they are crisp at any ratio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    pub surface: Surface,
    pub height: f64,
    framed: bool,
    bezel: [f64; 4],
    glass: [f64; 4],
    origin: (f64, f64),
    /// From one dot to the next, and from one cell to the next.
    dot: (f64, f64),
    cell: (f64, f64),
    dot_rows: f64,
}

impl Layout {
    /// `framed` draws the board and its pins; otherwise there is only the glass in a thin bezel.
    pub fn new(screen: Screen, surface: Surface, framed: bool) -> Self {
        let (ratio, geometry) = (surface.ratio.max(0.1), screen.module.geometry);
        let (columns, rows, dot_rows) =
            (f64::from(geometry.columns), f64::from(geometry.rows), screen.cell_height() as f64);
        let roomy = framed && surface.width > 480.0;
        let (edge, frame, padding) = if roomy { (12.0, 15.0, 8.0) } else { (if framed { 5.0 } else { 0.0 }, 6.0, 5.0) };
        let room = ((surface.width - 2.0 * (edge + frame + padding)) * ratio / columns).floor();
        let tallest = TALLEST_TEXT * ratio / (rows * (dot_rows + 1.0) * 1.1);
        let across = (room / 5.45).min(LARGEST_PITCH * ratio).min(tallest).floor().max(1.0);
        let down = (across * 1.08).round();
        let cell = (room.min((across * 6.2).round()).max(across * 5.0), down * (dot_rows + 1.0));
        let text = ((cell.0 * (columns - 1.0) + across * 5.0) / ratio, (cell.1 * rows - down) / ratio);

        let top = if framed { PIN_STRIP } else { 0.0 };
        let glass_width = (text.0 + 5.0 * padding).min(surface.width - 2.0 * (edge + frame));
        let glass = [(surface.width - glass_width) / 2.0, top + frame * 1.2, glass_width, text.1 + 2.6 * padding];
        let bezel = [glass[0] - frame, top, glass[2] + 2.0 * frame, glass[3] + 2.4 * frame];
        let origin = (((surface.width - text.0) / 2.0 * ratio).round(), ((glass[1] + 1.3 * padding) * ratio).round());
        Self {
            surface,
            height: (top + bezel[3]).ceil(),
            framed,
            bezel,
            glass,
            origin,
            dot: (across, down),
            cell,
            dot_rows,
        }
    }

    pub fn position_at(&self, screen: Screen, (x, y): (f64, f64)) -> Option<Position> {
        let along = |pixels: f64, origin: f64, pitch: f64| ((pixels * self.surface.ratio - origin) / pitch).floor();
        let place = (along(y, self.origin.1, self.cell.1), along(x, self.origin.0, self.cell.0));
        screen.module.geometry.positions().find(|cell| (f64::from(cell.row), f64::from(cell.column)) == place)
    }

    /// The first dot, the pitch of dots and the pitch of cells, in the canvas's own pixels.
    pub fn grid(&self) -> String {
        [self.origin, self.dot, self.cell].map(|(x, y)| format!("{x} {y}")).join(" ")
    }

    fn corner(&self, position: Position) -> (f64, f64) {
        (
            self.origin.0 + f64::from(position.column) * self.cell.0,
            self.origin.1 + f64::from(position.row) * self.cell.1,
        )
    }
}

pub fn paint(pen: &Pen, layout: &Layout, workspace: &Workspace, glass: Glass, blink_lit: bool, disclosure: Disclosure) {
    if layout.framed {
        board(pen, layout, workspace, disclosure);
    }
    let [x, y, width, height] = layout.bezel;
    pen.rounded("#101413", layout.bezel, 8.0);
    pen.rounded("#1b211f", [x + 1.5, y + 1.5, width - 3.0, height - 3.0], 7.0);
    if layout.framed {
        // The pressed ribs of the metal frame.
        let margin = (layout.glass[1] - y) / 2.0;
        for rib in [y + margin - 1.5, y + height - margin - 1.5] {
            pen.rounded("#0d100f", [x + width * 0.08, rib, width * 0.84, 3.0], 1.5);
        }
    }
    backlight(pen, layout, glass, workspace.state().is_some() && workspace.socket.backlight);
    dots(pen, layout, workspace, glass, blink_lit);
}

fn board(pen: &Pen, layout: &Layout, workspace: &Workspace, disclosure: Disclosure) {
    let width = layout.surface.width;
    pen.rect(BOARD, [0.0, 0.0, width, layout.height]);
    let has_holes = width > 480.0;
    let (first, pitch) =
        if has_holes { (58.0, ((width - 116.0) / 15.0).min(31.0)) } else { (15.0, (width - 30.0) / 15.0) };
    if has_holes {
        for x in [19.0, width - 19.0] {
            pen.disc(GOLD, (x, 19.0), 10.0);
            pen.disc("#0e3d25", (x, 19.0), 6.0);
        }
    }
    let (pins, x) = (connector(workspace), |index: usize| (first + pitch * index as f64).round());
    let flagged = flagged(workspace, disclosure);
    // A change of font is slow, so the marks and the labels have a pass each.
    pen.font(9.5, SANS, "center");
    for (index, &(label, mark, high)) in pins.iter().enumerate() {
        let (mark, high) = if disclosure == Disclosure::Nothing { ("", false) } else { (mark, high) };
        pen.rect(TRACK, [x(index) - 1.5, 24.0, 3.0, PIN_STRIP - 24.0]);
        if flagged.contains(&label) {
            pen.rounded(FLAG, [x(index) - pitch / 2.0 + 0.5, 2.0, pitch - 1.0, PIN_STRIP - 3.0], 4.0);
        }
        pen.rounded(GOLD, [x(index) - 8.0, 5.0, 16.0, 22.0], 8.0);
        pen.disc(if high { "#d5301f" } else { "#17221d" }, (x(index), 16.0), 6.3);
        pen.text("#fff", mark, (x(index), 16.5));
    }
    pen.font(if pitch < 25.0 { (pitch * 0.38).min(8.0) } else { 10.0 }, SANS, "center");
    for (index, (label, ..)) in pins.into_iter().enumerate() {
        pen.text(if flagged.contains(&label) { "#000" } else { "#f2f7f3" }, label, (x(index), 36.5));
    }
}

/// Each pin's label, its level as a character, and whether it is high.
fn connector(workspace: &Workspace) -> Vec<(&'static str, &'static str, bool)> {
    let (powered, pins) = (workspace.state().is_some(), workspace.socket.pins);
    let data = workspace.socket.output(workspace.at()).over(pins.data());
    let signal = |pin: Pin| {
        let high = if let Pin::Db(line) = pin { data >> line & 1 == 1 } else { pins.level(pin) };
        // The pull-ups have nothing to pull with while the power is off.
        let high = high && (powered || pins.drive(pin).is_some());
        (pin.label(), if high { "1" } else { "0" }, high)
    };
    let supply = |label| (label, if powered { "+" } else { "" }, powered);
    let vo = ("Vo", if workspace.module().vo == Vo::Open { "" } else { "~" }, false);
    [("VSS", "−", false), supply("VDD"), vo]
        .into_iter()
        .chain(Pin::all().map(signal))
        .chain([supply("A"), ("K", "−", false)])
        .collect()
}

fn backlight(pen: &Pen, layout: &Layout, glass: Glass, lit: bool) {
    let colours = match (glass, lit) {
        (Glass::Green, true) => ["#a3c42c", "#b6d63b", "#a0c228"],
        (Glass::Green, false) => ["#56662f", "#617136", "#53622d"],
        (Glass::Blue, true) => ["#1c3fd2", "#2a55ec", "#1a3acb"],
        (Glass::Blue, false) => ["#0d1546", "#111c57", "#0c1340"],
    };
    let [x, y, width, height] = layout.glass;
    let gradient = pen.context.create_linear_gradient(x, y, x, y + height);
    for (stop, colour) in [0.0, 0.35, 1.0].into_iter().zip(colours) {
        let _ = gradient.add_color_stop(stop, colour);
    }
    pen.rounded_path(layout.glass, 5.0);
    pen.context.set_fill_style_canvas_gradient(&gradient);
    pen.context.fill();
    pen.rounded_path([x + 1.0, y + 1.0, width - 2.0, height - 2.0], 4.0);
    pen.stroke("rgba(0,0,0,.22)", 2.0);
}

fn dots(pen: &Pen, layout: &Layout, workspace: &Workspace, glass: Glass, blink_lit: bool) {
    let (screen, context) = (workspace.screen(), &pen.context);
    let _ = context.reset_transform();
    // Blue modules are negative: a driven dot lets the backlight through.
    let (ink, mark) = if glass == Glass::Green { ("#14220c", "#1f4fd8") } else { ("#f0f6ff", "#ffd84d") };
    // Between small dots a whole pixel would thin the letters, so the gap is a lighter pixel.
    let gap = if layout.dot.0 < 7.0 { (layout.dot.0 - 2.0).max(0.0) / 6.0 } else { (layout.dot.0 / 9.0).round() };
    context.set_fill_style_str(ink);
    let mut alpha = 1.0;
    for position in screen.module.geometry.positions() {
        let (left, top) = layout.corner(position);
        for (row, shades) in screen.dots(position, blink_lit).into_iter().enumerate() {
            for (column, shade) in shades.into_iter().enumerate() {
                // The electrodes show faintly even with no drive.
                let wanted = 0.025 + 0.95 * f64::from(shade);
                if std::mem::replace(&mut alpha, wanted) != wanted {
                    context.set_global_alpha(wanted);
                }
                context.fill_rect(
                    left + column as f64 * layout.dot.0,
                    top + row as f64 * layout.dot.1,
                    layout.dot.0 - gap,
                    layout.dot.1 - gap,
                );
            }
        }
    }
    context.set_global_alpha(1.0);
    for position in screen
        .module
        .geometry
        .positions()
        .filter(|&position| screen.cell(position).is_some_and(|cell| workspace.is_selected(cell)))
    {
        let ((left, top), line) = (layout.corner(position), (1.5 * pen.ratio).round());
        pen.rounded_path(
            [
                left - line,
                top - line,
                layout.dot.0 * 5.0 - gap + 2.0 * line,
                layout.dot.1 * layout.dot_rows - gap + 2.0 * line,
            ],
            line,
        );
        pen.stroke(mark, line);
    }
}
