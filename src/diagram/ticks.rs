//! The times that are marked on the ruler.

use super::Scale;
use crate::time::Nanos;

/// The least room between two times on the ruler.
const TICK_ROOM: f64 = 96.0;
/// Times more than so many steps from 0 differ only in their last digits, so they are counted from the first tick.
const MOST_STEPS: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tick {
    pub x: f64,
    pub time: Nanos,
    /// The time is counted from the first tick, and not from power-on.
    pub is_offset: bool,
}

/// Equal steps where the scale in view is even. Where it is folded they would mislead, so edges are marked instead.
pub fn ticks(scale: &Scale) -> Vec<Tick> {
    let (left, right, trace) = (scale.time(0.0), scale.time(scale.width), scale.axis.trace);
    let shown = (right - left).0 as f64;
    let has_edges = trace.count_edges(|edge| edge.at <= left) < trace.count_edges(|edge| edge.at < right);
    if has_edges && shown > scale.view.span + 1.0 {
        return at_edges(scale);
    }
    let least = shown.max(scale.view.span) / scale.width * TICK_ROOM;
    let round_steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let Some(step) = round_steps.into_iter().find(|&step| step as f64 >= least) else { return Vec::new() };
    let first = left.0.div_ceil(step) * step;
    let tick = |time: u64| {
        let is_offset = time > first && first > MOST_STEPS * step;
        Tick { x: scale.x(Nanos(time)), time: Nanos(if is_offset { time - first } else { time }), is_offset }
    };
    (0..).map(|steps| first + steps * step).take_while(|&time| time <= right.0).map(tick).collect()
}

fn at_edges(scale: &Scale) -> Vec<Tick> {
    let trace = scale.axis.trace;
    let first_from = |x: f64| {
        let index = trace.count_edges(|edge| scale.edge_x(edge) < x);
        let edge = (index < trace.len()).then(|| trace.edge(index))?;
        Some(Tick { x: scale.edge_x(edge), time: edge.at, is_offset: false }).filter(|tick| tick.x <= scale.width)
    };
    std::iter::successors(first_from(0.0), |last| first_from(last.x + TICK_ROOM)).collect()
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::diagram::Axis;
    use crate::testing::{run, started};

    #[test]
    fn an_even_scale_has_equal_round_steps_at_any_zoom() {
        let run = run(&started("print \"H\""));
        let axis = Axis { trace: run.bench.trace(), end: run.bench.now(), folded: false };
        let labels = |from, to| {
            let marks = ticks(&Scale { axis, view: axis.showing(from, to, 0.0), width: 500.0 });
            let gaps: Vec<f64> = marks.windows(2).map(|pair| pair[1].x - pair[0].x).collect();
            assert!(gaps.iter().all(|gap| (gap - gaps[0]).abs() < 0.01 && *gap >= TICK_ROOM), "{gaps:?}");
            marks.iter().map(|tick| (tick.time.0, tick.is_offset)).collect::<Vec<_>>()
        };
        assert_eq!(labels(Nanos::ZERO, Nanos::millis(55)), [(0, false), (20_000_000, false), (40_000_000, false)]);
        assert_eq!(labels(Nanos(50_000_100), Nanos(50_001_700)), [(50_000_500, false), (500, true), (1_000, true)]);
    }

    #[test]
    fn a_folded_scale_marks_only_edges() {
        let run = run(&started("print \"Hello\"\nwait 2s\nprint \"!\""));
        let axis = Axis { trace: run.bench.trace(), end: run.bench.now(), folded: true };
        let marks = ticks(&Scale { axis, view: axis.showing(Nanos::ZERO, axis.end, 0.0), width: 900.0 });
        let is_edge = |tick: &Tick| (0..axis.trace.len()).any(|index| axis.trace.edge(index).at == tick.time);
        assert!(marks.len() > 4 && marks.iter().all(is_edge), "{marks:?}");
    }
}
