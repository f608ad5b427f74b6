//! The opening comment: the wiring table, the module, and what the program does otherwise than the script.

use super::body::WIRE_BUFFER;
use super::circuit::{Circuit, uno_pin};
use super::needs::Needs;
use super::{Form, c_text, live_statements, scripts};
use crate::bench::{Plan, Role};
use crate::chip::{BusWidth, Pin};
use crate::host::Link;
use crate::host::script::Statement;
use crate::i18n::{Lang, Message, hex, msg};
use crate::panel::{Module, Vo};
use crate::time::{Nanos, decimal};

pub fn notes(plan: &Plan, needs: &Needs, form: Form) -> Vec<Message> {
    let any = |is_wanted: fn(&Statement) -> bool| {
        scripts(plan).flat_map(|(_, script)| live_statements(script)).any(|(_, statement)| is_wanted(statement))
    };
    let (circuit, module, usual) = (&needs.circuit, plan.module, Module::default());
    let has_long_write = any(|statement| matches!(statement, Statement::I2c(bytes) if bytes.len() > WIRE_BUFFER));
    let has_fine_wait = any(|statement| matches!(statement, Statement::Wait(span) if !span.0.is_multiple_of(1_000)));
    let is_misled = matches!(*circuit, Circuit::Backpack(address, map)
        if !needs.address.takes(address) || !needs.map.takes(map));
    let notes = [
        (true, "takeaway.note-slower"),
        (has_fine_wait, "takeaway.note-rounded"),
        (needs.moves_pins && !circuit.is_backpack(), "takeaway.note-pins"),
        (circuit.has_low_lines() && needs.bus.takes(BusWidth::Four), "takeaway.note-low-lines"),
        (circuit.is_crossed(), "takeaway.note-crossed"),
        (is_misled, "takeaway.note-misled"),
        (circuit.is_backpack() && any(|statement| matches!(statement, Statement::Wire(_))), "takeaway.note-wire"),
        (has_long_write && form == Form::Sketch, "takeaway.note-split"),
        (
            (module.spec.fosc, module.vo, module.supply) != (usual.spec.fosc, usual.vo, usual.supply),
            "takeaway.note-module",
        ),
        (plan.segments.iter().any(|&(role, _)| role == Role::Hand), "takeaway.note-hand"),
    ];
    notes.into_iter().filter(|&(applies, _)| applies).map(|(_, key)| msg!(key)).collect()
}

pub fn module_statements(module: &Module) -> String {
    let statements = |&Module { spec, geometry, vo, supply }: &Module| {
        let vdd = supply.millivolts.map_or(String::new(), |millivolts| format!(" vdd={millivolts}mV"));
        let time = |span: Nanos| span.exact().replace('\u{a0}', "");
        [
            format!("panel {}\n", geometry.id),
            format!("chip {}\n", spec.controller.id()),
            format!("rom {}\n", spec.rom.id()),
            format!("fosc {}kHz\n", decimal(spec.fosc.per_second().into(), 1_000)),
            match vo {
                Vo::Millivolts(millivolts) => {
                    let sign = if millivolts < 0 { "-" } else { "" };
                    format!("vo {sign}{}V\n", decimal(millivolts.unsigned_abs().into(), 1_000))
                }
                _ => "vo open\n".into(),
            },
            format!("supply rise={} off={} seed={}{vdd}\n", time(supply.rise), time(supply.off), supply.seed),
        ]
    };
    let usual = statements(&Module::default());
    statements(module).into_iter().filter(|statement| !usual.contains(statement)).collect()
}

/// Each of the module's or the backpack's pins, and where it goes.
fn table(circuit: &Circuit, lang: Lang) -> Vec<(String, String)> {
    let Circuit::Direct(wiring) = circuit else {
        let rows = [("GND", "GND"), ("VCC", "5V"), ("SDA", "A4 (PC4)"), ("SCL", "A5 (PC5)")];
        return rows.map(|(pin, end)| (pin.into(), end.into())).into();
    };
    let end = |pin| match wiring.link(pin) {
        Link::Host(signal) => {
            let number = uno_pin(signal);
            format!("{number} (P{}{})", if number < 8 { 'D' } else { 'B' }, number % 8)
        }
        Link::Ground => "GND".into(),
        Link::Supply => "5V".into(),
        Link::Open => lang.get("takeaway.unconnected").into(),
    };
    let supply = [("VSS", "GND"), ("VDD", "5V"), ("Vo", lang.get("takeaway.wiper"))];
    let backlight = [("A", lang.get("takeaway.resistor")), ("K", "GND")];
    let owned = |(pin, end): (&'static str, &str)| (pin, end.to_owned());
    let signals = Pin::all().map(|pin| (pin.label(), end(pin)));
    let rows = supply.map(owned).into_iter().chain(signals).chain(backlight.map(owned));
    (1..).zip(rows).map(|(number, (pin, end))| (format!("{number:>2} {pin}"), end)).collect()
}

pub fn write(module: &Module, circuit: &Circuit, notes: &[Message], form: Form, lang: Lang) -> String {
    let paragraph = |message: Message| c_text::paragraph(&message.plain(lang), "", "");
    let row = |pin: &str, end: &str| c_text::comment(&format!("  {pin:<12}{end}")) + "\n";
    let mut text = paragraph(msg!(if form == Form::Sketch { "takeaway.is-sketch" } else { "takeaway.is-c" }));
    text += &paragraph(msg!(
        "takeaway.module",
        panel = module.geometry.label(),
        chip = module.spec.controller.label(),
        rom = module.spec.rom.label()
    ));
    if let Circuit::Backpack(address, _) = *circuit {
        text += &paragraph(msg!("takeaway.backpack", address = hex(address)));
    }
    text += "//\n";
    text += &row(lang.get(if circuit.is_backpack() { "takeaway.backpack-pin" } else { "takeaway.module-pin" }), "Uno");
    text.extend(table(circuit, lang).iter().map(|(pin, end)| row(pin, end)));
    text += "//\n";
    text.extend(notes.iter().map(|note| c_text::paragraph(&note.plain(lang), "- ", "  ")));
    let statements = module_statements(module);
    if !statements.is_empty() {
        let statements = statements.trim_end().replace('\n', ", ");
        text += &c_text::paragraph(&msg!("takeaway.settings", statements = statements).plain(lang), "- ", "  ");
    }
    text
}
