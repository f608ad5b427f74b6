//! What the meter reads, and why a pin that was named does not pass.

use crate::host::Link;
use crate::i18n::{Argument, Message, msg};
use crate::lesson::Work;
use crate::lesson::probe::{Case, Circuit, Contact, Measurement, Reading, Test, measurements};

/// A reply quotes no more of a pin's readings than this.
const MOST_QUOTED: usize = 3;

/// To a tenth of a volt.
fn volts(millivolts: i32) -> Argument {
    let (sign, tenths) = (if millivolts <= -50 { "-" } else { "" }, (millivolts.abs() + 50) / 100);
    Argument::Figure(format!("{sign}{}.{}\u{a0}V", tenths / 10, tenths % 10))
}

pub fn reading(reading: Reading) -> Message {
    match reading {
        Reading::Millivolts(millivolts) => msg!("probe.steady", volts = volts(millivolts)),
        Reading::Moving(high) => msg!("probe.moving", volts = volts(high)),
        Reading::Continuity(true) => msg!("probe.beep"),
        Reading::Continuity(false) => msg!("probe.no-beep"),
    }
}

/// As it is offered in a list.
pub fn choice(test: Test) -> Message {
    match test {
        Test::Running => msg!("probe.runs"),
        Test::Holding(None) => msg!("probe.holds-low"),
        Test::Holding(Some(output)) => msg!("probe.holds-high", output = output.label()),
        Test::Continuity(Link::Host(output)) => msg!("probe.host-pin", output = output.label()),
        Test::Continuity(Link::Supply) => msg!("probe.supply"),
        Test::Continuity(_) => msg!("probe.ground"),
    }
}

/// A reading, and how it was taken.
fn outcome(circuit: &Circuit, measurement: Measurement) -> Message {
    let reading = reading(circuit.read(measurement));
    match measurement.test {
        Test::Continuity(_) => msg!("probe.towards", reading = reading, end = choice(measurement.test)),
        test => msg!("probe.while", reading = reading, does = choice(test)),
    }
}

/// A line of the student's notes.
pub fn note(circuit: &Circuit, measurement: Measurement) -> Message {
    msg!("probe.note", pin = measurement.contact.label(), outcome = outcome(circuit, measurement))
}

fn when_sound(sound: &Circuit, contact: Contact) -> Message {
    let pin = contact.label();
    let steady = reading(sound.read(Measurement { contact, test: Test::Holding(None) }));
    match contact {
        Contact::Vo => msg!("probe.sound-vo", volts = steady),
        Contact::Signal(signal) => match sound.link(signal) {
            Link::Host(_) => msg!("probe.sound-signal", pin = pin, volts = volts(sound.supply())),
            Link::Open => msg!("probe.sound-unused", pin = pin, volts = steady),
            Link::Ground | Link::Supply => msg!("probe.sound-steady", pin = pin, volts = steady),
        },
        _ => msg!("probe.sound-steady", pin = pin, volts = steady),
    }
}

/// What a sound pin reads, and then what the student read on one that they have not shown to be faulty.
pub fn unproven(case: &Case, work: &Work, contact: Contact) -> [Message; 2] {
    let taken = || measurements(work).rev().filter(move |measurement| measurement.contact == contact);
    let outcome = |measurement| outcome(&case.circuit, measurement);
    let conclusive: Vec<Message> = taken().filter(|one| one.is_conclusive()).take(MOST_QUOTED).map(outcome).collect();
    let measured = match taken().next() {
        None => msg!("probe.unmeasured", pin = contact.label()),
        Some(running) if conclusive.is_empty() => msg!("probe.inconclusive", outcome = outcome(running)),
        Some(_) => msg!("probe.as-sound", outcomes = conclusive),
    };
    [when_sound(&case.sound, contact), measured]
}
