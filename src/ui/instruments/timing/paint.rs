//! Paints a laid-out timing diagram.

use super::remarks;
use crate::chip::{Access, Half, Outcome, Pin, Task, Violation};
use crate::connector::{I2cByte, I2cRole};
use crate::diagram::{Bus, Decoded, Drawing, I2cLanes, Scale, Shortfall, Span};
use crate::doctor::Fault;
use crate::i18n::{Lang, Message, msg};
use crate::time::Nanos;
use crate::ui::browser;
use crate::ui::canvas::{MONO, Pen};
use crate::ui::workspace::Workspace;
use crate::words::transfer;

/// The room for the signals' names.
pub const GUTTER: f64 = 62.0;
pub const HEIGHT: f64 = 236.0;
/// Above this the pointer moves the cursor, and below the other, a marker.
pub const RULER: f64 = 24.0;
pub const MARKER_STRIP: f64 = HEIGHT - 22.0;

/// The middle of each lane.
const SIGNALS: [(Pin, f64); 3] = [(Pin::Rs, 48.0), (Pin::Rw, 74.0), (Pin::E, 100.0)];
/// With a backpack, three lanes stand under the ruler, and push the others down.
const I2C_WIRES: [(&str, f64); 2] = [("SCL", 32.0), ("SDA", 52.0)];
const I2C_BYTES: f64 = 74.0;
const I2C_ROOM: f64 = 52.0;
const BUS: f64 = 126.0;
const DECODED: f64 = 152.0;
const BUSY: f64 = 177.0;
const ARROWS: [f64; 3] = [198.0, 212.0, 226.0];
const HALF: f64 = 9.0;
const FONT: f64 = 11.5;
/// Every character of the font is this wide, near enough to choose a label by.
const CHARACTER: f64 = 7.0;

/// The theme's colours, from the style sheet.
struct Colours {
    paper: String,
    ink: String,
    muted: String,
    muted_wash: String,
    wave: String,
    host: String,
    chip: String,
    busy: String,
    error: String,
    error_wash: String,
    cursor: String,
    marker: String,
}

impl Colours {
    fn of_page() -> Self {
        let style =
            browser::document().body().and_then(|body| browser::window().get_computed_style(&body).ok().flatten());
        let get = |name| style.as_ref().and_then(|style| style.get_property_value(name).ok()).unwrap_or_default();
        Self {
            paper: get("--paper"),
            ink: get("--ink"),
            muted: get("--muted"),
            muted_wash: get("--well"),
            wave: get("--blue"),
            host: get("--blue-wash"),
            chip: get("--window"),
            busy: get("--busy"),
            error: get("--red"),
            error_wash: get("--red-wash"),
            cursor: get("--green"),
            marker: get("--violet"),
        }
    }
}

struct Painter<'a> {
    pen: &'a Pen,
    scale: &'a Scale<'a>,
    colours: Colours,
    lang: Lang,
    /// Ignored pulses only follow from another fault, so they are drawn in grey.
    plays_down_losses: bool,
}

/// The height that a backpack's lanes add.
pub fn i2c_room(workspace: &Workspace) -> f64 {
    if workspace.attempt.has_i2c() { I2C_ROOM } else { 0.0 }
}

/// The levels of the data lines that are driven, in hexadecimal.
pub fn bus_value(lines: u8, levels: u8) -> String {
    if lines == 0xF0 { format!("{:X}_", levels >> 4) } else { format!("{levels:02X}") }
}

pub fn violation_label(violation: &Violation) -> Message {
    let measured = violation.measured().map_or(msg!("timing.in-pulse"), |time| msg!("chip.plain", text = time));
    msg!("timing.limit", symbol = violation.limit.symbol(), measured = measured, needed = violation.required)
}

pub fn paint(
    pen: &Pen,
    scale: &Scale,
    drawing: &Drawing,
    workspace: &Workspace,
    markers: Option<[Nanos; 2]>,
    lang: Lang,
    wires_only: bool,
) {
    let plays_down_losses = remarks::are_losses_a_consequence(&workspace.attempt.findings);
    let painter = Painter { pen, scale, colours: Colours::of_page(), lang, plays_down_losses };
    let (colours, room) = (&painter.colours, i2c_room(workspace));
    pen.rect(&colours.paper, [0.0, 0.0, scale.width + GUTTER, HEIGHT + room]);
    pen.font(FONT, MONO, "left");
    let names = [("DB7-0", BUS), (lang.get("timing.lane-byte"), DECODED), (lang.get("timing.busy"), BUSY)];
    let names = SIGNALS.map(|(pin, y)| (pin.label(), y)).into_iter().chain(names).map(|(name, y)| (name, y + room));
    let i2c_names = I2C_WIRES.into_iter().chain([("I2C", I2C_BYTES)]).filter(|_| room > 0.0);
    for (name, y) in names.chain(i2c_names) {
        pen.text(&colours.muted, name, (0.0, y));
    }
    pen.context.save();
    let _ = pen.context.translate(GUTTER, 0.0);
    pen.rounded_path([-6.0, 0.0, scale.width + 6.0, HEIGHT + room], 0.0);
    pen.context.clip();

    painter.ruler(drawing);
    if room > 0.0 {
        painter.i2c(workspace);
    } else if !wires_only {
        painter.fold_lengths(drawing);
    }
    let _ = pen.context.translate(0.0, room);
    painter.highlights(drawing, workspace, wires_only);
    painter.signals(drawing);
    drawing.bus.iter().for_each(|span| painter.bus(span));
    if wires_only {
        for y in [DECODED, BUSY] {
            painter.label((0.0, scale.width), y, &colours.muted, || vec![lang.get("timing.held-back").into()]);
        }
    } else {
        drawing.decoded.iter().for_each(|span| painter.decoded(span, workspace));
        painter.busy(drawing);
        painter.shortfalls(drawing, workspace);
    }
    let _ = pen.context.translate(0.0, -room);
    for (name, at) in ["A", "B"].into_iter().zip(markers.into_iter().flatten()) {
        painter.marker(at, &colours.marker, [HEIGHT + room - 10.0; 2], name);
    }
    painter.marker(workspace.at(), &colours.cursor, [17.0, BUSY + HALF + 4.0 + room], "");
    pen.context.restore();
}

impl Painter<'_> {
    /// Canvases lose precision on shapes that reach millions of pixels out of view.
    fn near(&self, x: f64) -> f64 {
        x.clamp(-30.0, self.scale.width + 30.0).round()
    }

    fn dashed(&self, x: f64, (top, bottom): (f64, f64), colour: &str) {
        let dashes = |pattern: &[f64]| {
            self.pen
                .context
                .set_line_dash(&pattern.iter().map(|&n| wasm_bindgen::JsValue::from(n)).collect::<js_sys::Array>())
        };
        let _ = dashes(&[2.0, 4.0]);
        self.pen.path(&[(self.near(x) + 0.5, top), (self.near(x) + 0.5, bottom)]);
        self.pen.stroke(colour, 1.0);
        let _ = dashes(&[]);
    }

    /// Writes the first of `choices` that fits the part of a span that is in view.
    fn label(&self, (from, to): (f64, f64), y: f64, colour: &str, choices: impl FnOnce() -> Vec<String>) {
        let (from, to) = (from.max(0.0), to.min(self.scale.width));
        let fits = |text: &String| text.chars().count() as f64 * CHARACTER + 2.0 <= to - from;
        if let Some(text) =
            (to - from > CHARACTER + 2.0).then(choices).and_then(|choices| choices.into_iter().find(fits))
        {
            self.pen.font(FONT, MONO, "center");
            self.pen.text(colour, &text, ((from + to) / 2.0, y + 0.5));
        }
    }

    fn lozenge(&self, (from, to): (f64, f64), y: f64, fill: &str, line: &str) {
        let (from, to) = (self.near(from), self.near(to));
        let point = 4.0f64.min((to - from) / 2.0);
        let (top, bottom) = (y - HALF - 0.5, y + HALF + 0.5);
        self.pen.path(&[
            (from, y),
            (from + point, top),
            (to - point, top),
            (to, y),
            (to - point, bottom),
            (from + point, bottom),
            (from, y),
        ]);
        self.pen.fill(fill);
        self.pen.stroke(line, 1.0);
    }

    fn block(&self, (from, to): (f64, f64), y: f64) {
        self.pen.rect(
            &self.colours.wave,
            [self.near(from), y - HALF, (self.near(to) - self.near(from)).max(1.0), 2.0 * HALF],
        );
    }

    fn highlights(&self, drawing: &Drawing, workspace: &Workspace, wires_only: bool) {
        let band = |rose, fell, colour| {
            let (from, to) = (self.near(self.scale.x(rose)) - 5.0, self.near(self.scale.x(fell)) + 5.0);
            self.pen.rect(colour, [from, RULER + 10.0, to - from, BUSY + HALF - RULER - 8.0]);
        };
        for span in drawing.decoded.iter().filter(|_| !wires_only && !self.plays_down_losses) {
            if let Decoded::Transfer { transfer, .. } = span.what
                && let Outcome::Ignored(_) = transfer.strobe.outcome
            {
                band(transfer.strobe.rose, transfer.strobe.fell, &self.colours.error_wash);
            }
        }
        if let Some(selection) = &workspace.selection {
            band(selection.transfer.strobe.rose, selection.transfer.strobe.fell, &self.colours.host);
        }
    }

    fn ruler(&self, drawing: &Drawing) {
        let (pen, muted) = (self.pen, &self.colours.muted);
        pen.rect(muted, [0.0, 17.0, self.scale.width, 0.6]);
        pen.font(10.5, MONO, "left");
        for tick in &drawing.ticks {
            let text = format!("{}{}", if tick.is_offset { "+" } else { "" }, self.lang.figure(tick.time.exact()));
            pen.rect(muted, [tick.x.round(), 3.0, 1.0, 14.0]);
            if tick.x + pen.text_width(&text) < self.scale.width {
                pen.text(muted, &text, (tick.x.round() + 4.0, 7.0));
            }
        }
        for x in self.fold_places(drawing) {
            pen.rect(&self.colours.paper, [x - 5.0, 16.0, 10.0, 3.0]);
            pen.path(&[(x - 5.0, 17.0), (x - 2.5, 13.5), (x + 2.5, 20.5), (x + 5.0, 17.0)]);
            pen.stroke(muted, 1.2);
        }
    }

    /// The middle of each fold that is wide enough to mark.
    fn fold_places(&self, drawing: &Drawing) -> Vec<f64> {
        let in_view = drawing.folds.iter().map(|fold| (fold.from.max(0.0), fold.to.min(self.scale.width)));
        in_view.filter(|(from, to)| to - from > 12.0).map(|(from, to)| (from + to) / 2.0).collect()
    }

    fn fold_lengths(&self, drawing: &Drawing) {
        for fold in &drawing.folds {
            self.label((fold.from - 6.0, fold.to + 6.0), RULER + 5.0, &self.colours.muted, || {
                let time = self.lang.figure(fold.what);
                vec![msg!("timing.folded", time = &time).plain(self.lang), time]
            });
        }
    }

    fn i2c(&self, workspace: &Workspace) {
        let (colours, scale, attempt) = (&self.colours, self.scale, &workspace.attempt);
        let capture = attempt.capture().filter(|capture| capture.channels.is_i2c());
        let Some(lanes) = I2cLanes::of(scale, capture.map(|capture| (capture, attempt.run.start))) else {
            for y in [I2C_WIRES[0].1, I2C_WIRES[1].1, I2C_BYTES] {
                self.pen.rect(&colours.wave, [0.0, y - 3.0, scale.width, 6.0]);
            }
            return;
        };
        for (wire, (_, middle)) in I2C_WIRES.into_iter().enumerate() {
            let ends = lanes.levels.iter().skip(1).map(|&(x, _)| x).chain([scale.x(scale.axis.end)]);
            let stretch = |(&(from, levels), to): (&(f64, [bool; 2]), f64)| {
                [from, to.max(from)].map(|x| (self.near(x) + 0.5, middle + if levels[wire] { -6.5 } else { 6.5 }))
            };
            self.pen.path(&lanes.levels.iter().zip(ends).flat_map(stretch).collect::<Vec<_>>());
            self.pen.stroke(&colours.wave, 1.0);
            for &(from, to) in &lanes.dense {
                self.pen
                    .rect(&colours.wave, [self.near(from), middle - 7.0, self.near(to) - self.near(from) + 1.0, 14.0]);
            }
        }
        for &Span { from, to, what: byte @ I2cByte { role, value, acknowledged } } in &lanes.bytes {
            let (fill, line) = match role {
                I2cRole::Address if !acknowledged => (&colours.error_wash, &colours.error),
                I2cRole::Address => (&colours.paper, &colours.muted),
                I2cRole::Written => (&colours.host, &colours.wave),
                I2cRole::Read => (&colours.chip, &colours.cursor),
            };
            self.lozenge((from, to), I2C_BYTES, fill, line);
            self.label((from, to), I2C_BYTES, &colours.ink, || match role {
                I2cRole::Address => vec![transfer::i2c_byte(byte).plain(self.lang), format!("@{:02X}", value >> 1)],
                _ => vec![format!("{value:02X}")],
            });
        }
    }

    fn signals(&self, drawing: &Drawing) {
        for (pin, middle) in SIGNALS {
            let mut points: Vec<(f64, f64)> = Vec::new();
            let mut dense: Vec<(f64, f64)> = Vec::new();
            for span in &drawing.levels {
                let y = if span.what.pins.level(pin) { middle - HALF } else { middle + HALF };
                match dense.last_mut() {
                    _ if span.what.dense & pin.mask() == 0 => {}
                    Some(last) if span.from - last.1 < 1.5 => last.1 = span.to,
                    _ => dense.push((span.from, span.to)),
                }
                match points.last_mut() {
                    Some(last) if last.1 == y || span.what.dense & pin.mask() != 0 => last.0 = self.near(span.to),
                    _ => points.extend([(self.near(span.from), y), (self.near(span.to), y)]),
                }
            }
            self.pen.path(&points);
            self.pen.stroke(&self.colours.wave, 2.0);
            dense.into_iter().for_each(|stretch| self.block(stretch, middle));
        }
    }

    fn bus(&self, &Span { from, to, what }: &Span<Bus>) {
        let colours = &self.colours;
        let (fill, line, who, value) = match what {
            Bus::Dense => return self.block((from, to), BUS),
            Bus::Nobody => {
                return self
                    .pen
                    .rect(&colours.muted, [self.near(from), BUS - 0.5, self.near(to) - self.near(from), 1.0]);
            }
            Bus::Host { lines, levels } => (&colours.paper, &colours.wave, "timing.host", bus_value(lines, levels)),
            Bus::Chip(output) => {
                (&colours.chip, &colours.cursor, "timing.chip", bus_value(output.lines, output.levels))
            }
            Bus::Both => (&colours.error_wash, &colours.error, "timing.both", "!".into()),
        };
        self.lozenge((from, to), BUS, fill, line);
        self.label((from + 2.0, to - 2.0), BUS, &colours.ink, || {
            vec![msg!(who, value = &value).plain(self.lang), value]
        });
    }

    fn decoded(&self, &Span { from, to, what }: &Span<Decoded>, workspace: &Workspace) {
        let Decoded::Transfer { transfer, repeats } = what else { return self.block((from, to), DECODED) };
        let (colours, strobe) = (&self.colours, transfer.strobe);
        let ignored = matches!(strobe.outcome, Outcome::Ignored(_));
        let (fill, line, ink) = match strobe.pins.access() {
            _ if ignored && self.plays_down_losses => (&colours.muted_wash, &colours.muted, &colours.muted),
            _ if ignored => (&colours.error_wash, &colours.error, &colours.error),
            Access::Read => (&colours.chip, &colours.cursor, &colours.ink),
            Access::Write => (&colours.host, &colours.wave, &colours.ink),
        };
        let selected = workspace.selection.as_ref().is_some_and(|selection| selection.transfer == transfer);
        self.pen.rounded(
            if selected { line } else { fill },
            [self.near(from), DECODED - HALF - 1.0, self.near(to) - self.near(from) - 2.0, 2.0 * HALF + 2.0],
            4.0,
        );
        self.pen.stroke(line, 1.0);
        self.label((from, to - 2.0), DECODED, if selected { &colours.paper } else { ink }, || {
            let code = if strobe.half == Half::High {
                format!("{:X}_", strobe.nibble())
            } else {
                format!("{:02X}", strobe.byte)
            };
            let words = transfer::label(&strobe, workspace.module().spec.rom);
            let full =
                if ignored { msg!("timing.ignored", what = words.clone()) } else { words.clone() }.plain(self.lang);
            let tail = if repeats > 1 {
                format!(" ×{repeats}")
            } else if ignored {
                " ×".into()
            } else {
                String::new()
            };
            let repeated = if repeats > 1 { tail.as_str() } else { "" };
            vec![format!("{code} {full}{repeated}"), format!("{full}{repeated}"), format!("{code}{tail}"), code]
        });
    }

    fn busy(&self, drawing: &Drawing) {
        for &Span { from, to, what } in &drawing.busy {
            let width = (self.near(to) - self.near(from)).max(1.0);
            self.pen.rounded(&self.colours.busy, [self.near(from), BUSY - HALF, width, 2.0 * HALF], 3.0);
            self.label((from, to), BUSY, &self.colours.ink, || {
                let time = self.lang.figure(what.until - what.since);
                let named = matches!(what.task, Task::Reset | Task::Instruction(_))
                    .then(|| format!("{}: {time}", transfer::task(what.task).plain(self.lang)));
                named.into_iter().chain([time]).collect()
            });
        }
    }

    /// Waits that only the doctor knows to be short are drawn with those that the chip reported.
    fn shortfalls(&self, drawing: &Drawing, workspace: &Workspace) {
        let (pen, colour) = (self.pen, &self.colours.error);
        let waits = workspace.attempt.findings.iter().filter_map(|finding| match finding.fault {
            Fault::PowerOnWait { waited, needed, lost: false }
            | Fault::InitWait { waited, needed, .. }
            | Fault::ThinMargin { waited, needed, .. } => Some(Span {
                from: self.scale.x(finding.at - waited),
                to: self.scale.x(finding.at),
                what: Shortfall::Wait { waited, needed },
            }),
            _ => None,
        });
        let mut taken: [Vec<(f64, f64)>; 3] = Default::default();
        pen.font(FONT, MONO, "left");
        let is_own_fault = |span: &Span<Shortfall>| !remarks::is_consequence(&workspace.attempt.findings, span.what);
        for span in waits
            .chain(drawing.shortfalls.iter().copied().filter(is_own_fault))
            .filter(|span| span.to >= 0.0 && span.from <= self.scale.width)
        {
            let text = match span.what {
                Shortfall::Limit(violation) => violation_label(&violation),
                Shortfall::Wait { waited, needed } => msg!("timing.waited", waited = waited, needed = needed),
            };
            let (text, from, to) = (text.plain(self.lang), self.near(span.from), self.near(span.to));
            let width = |text: &str| text.chars().count() as f64 * CHARACTER;
            // On a phone the limit's symbol has to do; the table and the doctor say the rest.
            let text = match span.what {
                Shortfall::Limit(violation) if width(&text) > self.scale.width => violation.limit.symbol().into(),
                _ => text,
            };
            let length = width(&text);
            let start = if to + 8.0 + length <= self.scale.width { to + 8.0 } else { (from - 8.0 - length).max(0.0) };
            let room = (from.min(start) - 6.0, to.max(start + length) + 6.0);
            let Some(row) = taken.iter().position(|row| row.iter().all(|used| used.1 < room.0 || room.1 < used.0))
            else {
                pen.rect(colour, [from, BUSY + HALF + 2.0, (to - from).max(2.0), 2.0]);
                continue;
            };
            taken[row].push(room);
            let y = ARROWS[row];
            let head = 5.0f64.min((to - from) / 2.0);
            // The guides leave out the lanes that hold words.
            for (x, stretch) in
                [from, to].into_iter().flat_map(|x| [(x, (SIGNALS[0].1 - HALF, BUS + HALF)), (x, (y - 9.0, y + 5.0))])
            {
                self.dashed(x, stretch, colour);
            }
            pen.path(&[
                (from + head, y - 3.5),
                (from, y),
                (from + head, y + 3.5),
                (from, y),
                (to, y),
                (to - head, y - 3.5),
                (to, y),
                (to - head, y + 3.5),
            ]);
            pen.stroke(colour, 1.5);
            pen.rect(&self.colours.paper, [start - 2.0, y - 7.0, length + 4.0, 14.0]);
            pen.text(colour, &text, (start, y));
        }
    }

    fn marker(&self, at: Nanos, colour: &str, [knob, foot]: [f64; 2], name: &str) {
        let x = self.near(self.scale.x(at));
        self.pen.rect(colour, [x - 1.0, 17.0, 2.0, foot - 17.0]);
        self.pen.disc(colour, (x, knob), if name.is_empty() { 6.5 } else { 9.0 });
        self.pen.font(FONT, MONO, "center");
        self.pen.text(&self.colours.paper, name, (x, knob + 0.5));
    }
}
