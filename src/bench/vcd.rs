//! Writes a trace as a value change dump (IEEE 1364), with one scalar for each pin.

use std::fmt::Write;

use super::Trace;
use crate::chip::Pin;
use crate::host::capture::MODULE_COMMENT;
use crate::panel::Module;
use crate::time::Nanos;

/// The levels are those on the wire, pull-ups included, so that any viewer can decode them. A run that
/// cuts the power gets one more signal, VDD. Edges at one instant each get their own stamp, which keeps their order.
pub fn export(trace: &Trace, end: Nanos) -> String {
    let identifier = |bit: u8| char::from(b'a' + bit);
    let mut text = String::from("$version LCD Tutor $end\n");
    // Writing to a string cannot fail.
    if trace.dropped_edges() > 0 {
        let _ = writeln!(text, "$comment The first {} edges of the run were dropped. $end", trace.dropped_edges());
    }
    let from_power_on = trace.dropped_edges() == 0 && !trace.edge(0).powered;
    if from_power_on {
        let _ = writeln!(text, "$comment {MODULE_COMMENT} {} $end", statements(trace.module()));
    }
    let edges = || (usize::from(from_power_on)..trace.len()).map(|index| trace.edge(index));
    let supply = edges().any(|edge| !edge.powered).then_some(("VDD", 11));
    let signals = || Pin::all().map(|pin| (pin.label(), pin.index() as u8)).chain(supply);
    text += "$timescale 1 ns $end\n$scope module lcd $end\n";
    for (name, bit) in signals() {
        let _ = writeln!(text, "$var wire 1 {} {} $end", identifier(bit), name.replace('/', ""));
    }
    text += "$upscope $end\n$enddefinitions $end\n";
    let mut shown: Option<u16> = None;
    for edge in edges() {
        let levels = edge.wire_levels() | u16::from(edge.powered) << 11;
        let changed = shown.replace(levels).map_or(u16::MAX, |shown| shown ^ levels);
        if changed != 0 {
            let _ = writeln!(text, "#{}", edge.at.0);
        }
        for (_, bit) in signals().filter(|(_, bit)| changed >> bit & 1 == 1) {
            let _ = writeln!(text, "{}{}", levels >> bit & 1, identifier(bit));
        }
    }
    // Viewers draw a level only up to the last time stamp.
    let _ = writeln!(text, "#{}", end.max(trace.edge(trace.len() - 1).at + Nanos(1)).0);
    text
}

/// The module, as statements of the bus script.
fn statements(Module { spec, geometry, vo, supply }: &Module) -> String {
    let (chip, rom, hertz) = (spec.controller.id(), spec.rom.id(), spec.fosc.periods_in(Nanos::seconds(1)));
    let vdd = supply.millivolts.map_or(String::new(), |millivolts| format!(" vdd={millivolts}mV"));
    let supply = format!("supply rise={}ns off={}ns seed={}{vdd}", supply.rise.0, supply.off.0, supply.seed);
    format!("panel {}, chip {chip}, rom {rom}, fosc {hertz}Hz, vo {vo}, {supply}", geometry.id).replace('\u{a0}', "")
}
