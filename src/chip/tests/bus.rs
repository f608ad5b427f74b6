use super::*;

#[test]
fn the_reset_keeps_the_chip_busy_for_ten_milliseconds() {
    let mut jig = Jig::powered(Spec::default(), Supply::default());
    assert_eq!(jig.wait(9_990_000).status(), 0x80);
    jig.pulse(false, Some(0x0C));
    assert!(!jig.state().display.on);
    assert_eq!(jig.wait(6_000).status(), 0x00);
}

#[test]
fn the_reset_needs_a_supply_that_rises_in_time_after_being_off() {
    let resets = |rise, off| Supply { millivolts: None, rise: Nanos(rise), off: Nanos(off), seed: 0 }.resets();
    assert!(resets(100_000, 1_000_000) && resets(10_000_000, 1_000_000));
    assert!(!resets(99_999, 1_000_000) && !resets(10_000_001, 1_000_000) && !resets(100_000, 999_999));
}

#[test]
fn a_failed_reset_is_repeatable_and_reaches_every_bus_phase() {
    let failed =
        |seed| Jig::powered(Spec::default(), Supply { rise: Nanos::millis(50), seed, ..Supply::default() }).chip;
    assert_eq!(failed(1), failed(1));
    assert_eq!(failed(0).state().cgram[..4], [214, 245, 150, 249], "links and lessons rely on each seed's junk");
    let phases: Vec<_> =
        (0..8).map(failed).map(|chip| (chip.state().function.bus, chip.pending_nibble().is_some())).collect();
    for phase in [(BusWidth::Eight, false), (BusWidth::Four, false), (BusWidth::Four, true)] {
        assert!(phases.contains(&phase), "{phases:?}");
    }
}

#[test]
fn execution_times_scale_with_the_oscillator() {
    let figures = |kilohertz| {
        let spec = Spec { fosc: Hertz::kilo(kilohertz), ..Spec::default() };
        (spec.duration(Task::Instruction(Instruction::Clear)).0.div_ceil(1_000), spec.duration(Task::Write).0 / 100)
    };
    assert_eq!([350, 270, 250, 190].map(figures), [(1172, 285), (1519, 370), (1640, 400), (2158, 526)]);
    assert_eq!(Spec { controller: Controller::Ks0066, ..Spec::default() }.duration(Task::Write), Nanos(40_740));
    assert_eq!(Spec { fosc: Hertz::kilo(250), ..Spec::default() }.blink_phase(), Nanos::micros(409_600));
}

#[test]
fn a_write_is_lost_until_the_very_end_of_the_busy_time() {
    for (early, text) in [(1, "A "), (0, "AB")] {
        let mut jig = Jig::after(&[]);
        jig.pulse(true, Some(b'A'));
        jig.wait(37_037 - 2_000 - early).pulse(true, Some(b'B'));
        assert_eq!(jig.line(0, 2), text);
    }
}

#[test]
fn an_ignored_nibble_does_not_step_the_phase() {
    let mut jig = Jig::four_bit();
    jig.transfer(true, Some(b'A'));
    jig.pulse(true, Some(0x40));
    assert!(matches!(jig.last_outcome(), Outcome::Ignored(_)));
    assert_eq!(jig.chip.pending_nibble(), None);
}

#[test]
fn the_second_pulse_decides_what_a_byte_is() {
    let mut jig = Jig::four_bit();
    jig.pulse(false, Some(0x40));
    jig.pulse(true, Some(0x10));
    assert_eq!(jig.line(0, 1), "A");
}

#[test]
fn four_bit_reads_take_two_pulses_and_step_the_counter_once() {
    let mut jig = Jig::four_bit();
    jig.cmd(&[0xC5]).data(b"Q").cmd(&[0xC5]);
    assert_eq!([jig.status(), jig.read(), jig.status()], [0x45, b'Q', 0x46]);
}

#[test]
fn the_counter_changes_tadd_after_the_busy_flag_falls_with_e_held_high() {
    let mut jig = Jig::after(&[]);
    jig.pulse(true, Some(b'A'));
    let ready = jig.chip.busy(jig.now).unwrap().until;
    jig.set(Pins::LOW.with(Pin::Rw, Some(true)).with_data(0, 0)).wait(500).pin(Pin::E, true);
    jig.now = ready - Nanos(1);
    let seen = [0, 1, 3_999, 1].map(|step| jig.wait(step).sample());
    assert_eq!(seen, [0x80, 0x00, 0x00, 0x01]);
}

#[test]
fn open_pins_read_high_except_e() {
    let open = Pin::all().fold(Pins::LOW, |pins, pin| pins.with(pin, None));
    assert_eq!(
        (open.data(), open.register(), open.access(), open.level(Pin::E)),
        (0xFF, Register::Data, Access::Read, false)
    );
}

#[test]
fn a_host_that_drives_the_bus_during_a_read_is_reported_once() {
    let mut jig = Jig::after(&[]);
    jig.pin(Pin::Rw, true).wait(500).pin(Pin::E, true).wait(500).pin(Pin::Db(0), true);
    assert_eq!(jig.events.iter().filter(|event| matches!(event, Event::Contention { lines: 0xFF, .. })).count(), 1);
}
