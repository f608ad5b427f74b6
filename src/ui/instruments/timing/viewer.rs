//! Which part of the run the diagram shows, and the gestures that change it.

use yew::prelude::*;

use super::ZOOM_STEP;
use super::paint::{MARKER_STRIP, RULER, i2c_room};
use crate::bench::Origin;
use crate::chip::Strobe;
use crate::diagram::{Axis, Decoded, Drawing, Scale, View};
use crate::time::Nanos;
use crate::ui::workspace::{Change, WorkspaceHandle};

/// How near, in pixels, the pointer must be to take hold of a marker or to snap to an edge.
const REACH: f64 = 9.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Outlook {
    pub folded: bool,
    /// `None` fits the student's part of the run, however it changes.
    view: Option<View>,
    pub markers: Option<[Nanos; 2]>,
}

impl Outlook {
    pub fn whole(folded: bool) -> Self {
        Self { folded, view: None, markers: None }
    }
}

#[derive(Clone, Copy)]
pub enum Drag {
    Cursor,
    Marker(usize),
    Pan { from: f64, view: View, moved: bool },
}

pub struct Viewer {
    pub workspace: WorkspaceHandle,
    pub outlook: UseStateHandle<Outlook>,
    pub width: f64,
}

impl Viewer {
    fn axis(&self) -> Axis<'_> {
        Axis { trace: self.workspace.trace(), end: self.workspace.end(), folded: self.outlook.folded }
    }

    pub fn scale(&self) -> Scale<'_> {
        let axis = self.axis();
        let fitted = || {
            // In a step with no script and no traffic yet, the set-up is what there is to look at.
            let only_setup = self.workspace.script().is_empty()
                && self.workspace.attempt.machine().is_none()
                && axis.trace.edge(axis.trace.len() - 1).origin == Origin::Setup;
            let from = if only_setup { axis.start() } else { self.workspace.start() };
            // On an even scale, a wait before the first pulse or after the last would squeeze them into a corner.
            let first_pulse = axis.trace.transfers_from(from + Nanos(1)).next().filter(|_| !axis.folded);
            let (from, to, margin) = match first_pulse {
                Some(first) => {
                    let Strobe { rose, fell, .. } = first.strobe;
                    let earliest = from.max(rose - (fell - rose).times(2));
                    let prepared = axis.trace.edge_before(rose).map_or(earliest, |at| at.max(earliest));
                    (prepared, axis.trace.edge(axis.trace.len() - 1).at, 0.12)
                }
                None => (from, axis.end, 0.015),
            };
            axis.showing(from, to, (axis.showing(from, to, 0.0).span * margin).max(60.0))
        };
        // A shorter run may have left the old view beyond its end.
        let on_the_run =
            |view: &View| view.left < axis.position(axis.end) && view.left + view.span > axis.position(axis.start());
        Scale { axis, view: self.outlook.view.filter(on_the_run).unwrap_or_else(fitted), width: self.width }
    }

    fn look(&self, view: View) {
        self.outlook.set(Outlook { view: Some(view), ..*self.outlook });
    }

    fn adjust(&self, factor: f64, anchor: f64, shift: f64) {
        self.look(self.axis().adjust(self.scale().view, factor, anchor, shift));
    }

    pub fn fit(&self) {
        self.outlook.set(Outlook { view: None, ..*self.outlook });
    }

    /// Zooms about the markers, the cursor or the selection, whichever is in view, or else the nearest pulse.
    pub fn zoom(&self, factor: f64) {
        let scale = self.scale();
        let selected = self.workspace.selection.as_ref().map(|selection| selection.transfer.strobe.fell);
        let middle = scale.time(self.width / 2.0);
        let nearest = scale.axis.trace.transfers_from(middle).next().map(|transfer| transfer.strobe.rose);
        let subjects = [self.outlook.markers.map(|[a, _]| a), self.workspace.cursor, selected, nearest];
        let anchor =
            subjects.into_iter().flatten().map(|at| scale.x(at) / self.width).find(|share| (0.0..=1.0).contains(share));
        let anchor = anchor.unwrap_or(0.5);
        self.adjust(factor, anchor, if factor < 1.0 { (anchor - 0.5) / 2.0 } else { 0.0 });
    }

    pub fn follow(&self, at: Nanos) {
        let share = self.scale().x(at) / self.width;
        if !(0.0..=1.0).contains(&share) {
            self.adjust(1.0, 0.0, share - 0.5);
        }
    }

    /// Shows a stretch of time with room round it, on the folded axis, where its edges can be seen.
    pub fn frame(&self, (from, to): (Nanos, Nanos)) {
        let axis = Axis { folded: true, ..self.axis() };
        let is_within_a_pulse = to > from && to - from < Nanos::micros(1);
        let margin = if is_within_a_pulse { 900.0 } else { 7_000.0 };
        self.outlook.set(Outlook { folded: true, view: Some(axis.showing(from, to, margin)), ..*self.outlook });
    }

    pub fn toggle_folding(&self) {
        let (scale, folded) = (self.scale(), !self.outlook.folded);
        let view = self
            .outlook
            .view
            .map(|_| Axis { folded, ..scale.axis }.showing(scale.time(0.0), scale.time(self.width), 0.0));
        self.outlook.set(Outlook { folded, view, ..*self.outlook });
    }

    pub fn toggle_markers(&self) {
        let scale = self.scale();
        let thirds = || [1.0, 2.0].map(|third| scale.snapped_time(self.width * third / 3.0, self.width / 8.0));
        self.outlook.set(Outlook { markers: self.outlook.markers.is_none().then(thirds), ..*self.outlook });
    }

    fn place_marker(&self, which: usize, at: Nanos) {
        let mut markers = self.outlook.markers.unwrap_or([at; 2]);
        markers[which] = at;
        self.outlook.set(Outlook { markers: Some(markers), ..*self.outlook });
    }

    pub fn press(&self, drag: &mut Option<Drag>, (x, y): (f64, f64)) {
        let scale = self.scale();
        let distance = |at| (scale.x(at) - x).abs();
        let marker = self.outlook.markers.map(|[a, b]| if distance(a) < distance(b) { (0, a) } else { (1, b) });
        *drag = Some(match marker {
            Some((which, at)) if y > MARKER_STRIP + i2c_room(&self.workspace) || y > RULER && distance(at) < REACH => {
                Drag::Marker(which)
            }
            _ if y < RULER || distance(self.workspace.at()) < REACH => Drag::Cursor,
            _ => Drag::Pan { from: x, view: scale.view, moved: false },
        });
        self.slide(drag, (x, y));
    }

    pub fn slide(&self, drag: &mut Option<Drag>, (x, _): (f64, f64)) {
        let snapped = || self.scale().snapped_time(x.clamp(0.0, self.width), REACH);
        match drag {
            Some(Drag::Cursor) => self.workspace.apply(Change::Seek(Some(snapped()))),
            Some(Drag::Marker(which)) => self.place_marker(*which, snapped()),
            Some(Drag::Pan { from, view, moved }) if *moved || (x - *from).abs() > 3.0 => {
                *moved = true;
                self.look(self.axis().adjust(*view, 1.0, 0.0, (*from - x) / self.width));
            }
            _ => {}
        }
    }

    /// A press that did not move selects the transfer under it.
    pub fn release(&self, drag: &mut Option<Drag>, (x, _): (f64, f64)) {
        if let Some(Drag::Pan { moved: false, .. }) = drag.take() {
            let boxes = Drawing::of(&self.scale(), self.workspace.module().spec).decoded;
            if let Some(Decoded::Transfer { transfer, .. }) =
                boxes.iter().find(|span| (span.from..span.to).contains(&x)).map(|span| span.what)
            {
                self.workspace.apply(Change::Select(transfer));
            }
        }
    }

    /// A plain vertical wheel is left to scroll the page.
    pub fn wheel(&self, event: &WheelEvent, x: f64) {
        let unit = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 20.0 };
        let (across, down) = (event.delta_x() * unit, event.delta_y() * unit);
        if event.ctrl_key() || event.meta_key() {
            self.adjust((down.clamp(-60.0, 60.0) / 120.0).exp(), x / self.width, 0.0);
        } else if event.shift_key() || across.abs() > down.abs() {
            self.adjust(1.0, 0.0, (across + down) / self.width);
        } else {
            return;
        }
        event.prevent_default();
    }

    pub fn key(&self, event: &KeyboardEvent) {
        let step = |forwards| {
            if event.shift_key() { Change::StepTransfer { forwards } } else { Change::StepEdge { forwards } }
        };
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "ArrowLeft" => self.workspace.apply(step(false)),
            "ArrowRight" => self.workspace.apply(step(true)),
            "Home" => self.workspace.apply(Change::Seek(Some(self.workspace.start()))),
            "End" => self.workspace.apply(Change::Seek(None)),
            "PageUp" => self.adjust(1.0, 0.0, -0.5),
            "PageDown" => self.adjust(1.0, 0.0, 0.5),
            "+" | "=" | "ArrowUp" => self.zoom(1.0 / ZOOM_STEP),
            "-" | "ArrowDown" => self.zoom(ZOOM_STEP),
            "0" => self.fit(),
            "a" | "A" => self.place_marker(0, self.workspace.at()),
            "b" | "B" => self.place_marker(1, self.workspace.at()),
            _ => return,
        }
        event.prevent_default();
    }
}
