use super::*;
use crate::chip::Pin;
use crate::i18n::Lang;
use crate::lesson::{Lesson, Source, check};
use crate::words::probe as words;

const PROSE: &str = "# T\n\nS\n\n## T {#s}\n\nS\n\n### task\nT\n\n### hint\nH\n\n### done\nD\n\n## R {#recap}\n\nR\n";

/// `|` parts the lines of `setup`.
fn source(setup: &str, answer: &str, measured: &str) -> Source {
    let settings = format!(
        "format = 2\nminutes = 1\n[[step]]\nid = 's'\ninstruments = ['probe', 'doctor']\nsetup = \"{}\"\n\
         script = \"wait 50ms\\ncmd 0x38 0x0C\\ndata 0x31\"\n\
         question = {{ kind = 'probe', answer = '{answer}' }}\nsolution.measured = '{measured}'",
        setup.replace('|', "\\n")
    );
    Source { id: "probed".into(), files: [settings, PROSE.into(), String::new()] }
}

fn case(setup: &str, answer: &str) -> (Step, Attempt) {
    let step = Lesson::load(&source(setup, answer, "")).unwrap().steps.remove(0);
    let attempt = Attempt::new(&step.scenario, &Work::default()).unwrap();
    (step, attempt)
}

fn work(answer: &str, measured: &str) -> Work {
    Work { answer: Some(answer.into()), measured: measured.into(), ..Work::default() }
}

fn problems(source: &Source) -> String {
    let problems = Lesson::load(source).map_or_else(|problem| vec![problem], |lesson| check(&lesson));
    problems.iter().map(|problem| problem.message().plain(Lang::En)).collect()
}

#[test]
fn the_meter_reads_the_run_and_its_wiring() {
    for (setup, measurement, expected) in [
        ("", "VSS", "0.0 V"),
        ("", "VO", "0.6 V"),
        ("", "E", "pulses of 5.0 V"),
        ("", "RW", "0.0 V"),
        ("", "K/to=GND", "a beep"),
        ("vo -1.25V", "VO", "-1.3 V"),
        ("vo open", "VO", "5.0 V"),
        ("vo open", "VO/to=VCC", "no beep"),
        ("supply 3.3V", "VDD", "3.3 V"),
        ("supply 3.3V", "RS/high=RS", "3.3 V"),
        ("power off|wire RS open", "RS/low", "0.0 V"),
        ("wire RW open", "RW", "5.0 V"),
        ("wire RW open", "RW/low", "5.0 V"),
        ("wire RW open", "RW/to=VCC", "no beep"),
        ("wire RW vcc", "RW/to=VCC", "a beep"),
        ("wire E open", "E/high=E", "0.0 V"),
        ("wire DB4 swap DB7", "DB7/high=DB4", "5.0 V"),
        ("wire DB4 swap DB7", "DB4/to=DB4", "no beep"),
        ("wire DB5 bridge DB6 low", "DB5/high=DB5", "0.0 V"),
        ("wire DB5 bridge DB6 low|wire DB6 bridge DB7", "DB5/to=DB7", "a beep"),
        ("bus 4", "DB0/low", "5.0 V"),
        ("bus 4", "DB0/to=DB0", "no beep"),
    ] {
        let reading = Circuit::of(&case(setup, "E").1).read(Measurement::parse(measurement).unwrap());
        assert_eq!(words::reading(reading).plain(Lang::En).replace('\u{a0}', " "), expected, "{setup}: {measurement}");
    }
}

#[test]
fn every_single_fault_shows_on_its_own_pins_and_no_others() {
    let name = |pin| Contact::Signal(pin).name();
    let mut faults: Vec<(String, String)> =
        [("vo 5V", "VO"), ("vo open", "VO"), ("vo -2V", "VO"), ("supply 3.3V", "VDD"), ("power off", "VDD")]
            .into_iter()
            .chain([("bus 4|wire RW ground|wire DB3-0 ground|wire DB6 open", "DB6")])
            .map(|(setup, pins)| (setup.into(), pins.into()))
            .collect();
    for (index, one) in Pin::all().map(name).enumerate() {
        faults.extend(["open", "ground", "vcc"].map(|tie| (format!("wire {one} {tie}"), one.into())));
        for other in Pin::all().map(name).skip(index + 1) {
            let joins = [format!("swap {other}"), format!("bridge {other}"), format!("bridge {other} low")];
            faults.extend(joins.map(|join| (format!("wire {one} {join}"), format!("{one} {other}"))));
        }
    }
    for (setup, pins) in faults {
        let (step, attempt) = case(&setup, &pins);
        assert_eq!(Case::new(step.probe_question().unwrap(), &attempt).measurably_faulty(), contacts(&pins), "{setup}");
    }
}

#[test]
fn only_the_right_pins_with_a_telling_reading_on_each_pass_or_wake_the_doctor() {
    let (step, attempt) = case("wire DB4 swap DB7", "DB4 DB7");
    let unproven = |line| Verdict::Unproven(Contact::Signal(Pin::Db(line)));
    let both = "DB4/to=DB4 DB7/high=DB4";
    for (answer, measured, expected) in [
        ("", both, Verdict::Unanswered),
        ("crossed", both, Verdict::Unanswered),
        ("DB4 DB7", "", unproven(7)),
        ("DB4 DB7", "DB4 DB7 DB4/low DB7/low", unproven(7)),
        ("DB4 DB7", "DB7/high=DB4", unproven(4)),
        ("DB4 DB4", both, Verdict::Incomplete),
        ("DB4 DB5 DB7", both, unproven(5)),
        ("DB7 DB4", both, Verdict::Found),
    ] {
        let work = work(answer, measured);
        assert_eq!(Case::new(step.probe_question().unwrap(), &attempt).verdict(&work), expected, "{answer}");
        let is_found = expected == Verdict::Found;
        assert_eq!((step.is_passed_by(&work), step.doctor_speaks(&attempt, &work)), (Ok(is_found), is_found));
    }
}

#[test]
fn the_reply_to_a_guess_is_the_same_for_a_faulty_pin_as_for_a_sound_one() {
    let reply = |setup, answer, measured| {
        let (step, attempt) = case(setup, answer);
        let case = Case::new(step.probe_question().unwrap(), &attempt);
        words::unproven(&case, &work("DB4", measured), Contact::Signal(Pin::Db(4))).map(|one| one.plain(Lang::En))
    };
    for measured in ["", "DB4/low"] {
        assert_eq!(reply("wire DB4 ground", "DB4", measured), reply("wire DB5 ground", "DB5", measured));
    }
    let [sound, measured] = reply("wire DB5 ground", "DB5", "DB4/to=DB4");
    assert!(sound.starts_with("A sound DB4 reads 5.0") && measured.contains("a beep to the host's DB4"));
}

#[test]
fn every_measurement_is_read_as_it_is_written_and_noted_once() {
    for measurement in Contact::all().flat_map(|contact| Test::all().map(move |test| Measurement { contact, test })) {
        assert_eq!(Measurement::parse(&measurement.to_string()), Some(measurement));
    }
    assert_eq!(noted(&work("", "VO E/low"), Measurement::parse("VO").unwrap()), "E/low VO");
}

#[test]
fn the_check_says_what_is_wrong_with_a_probe_question() {
    let whole = source("wire RS open", "RS", "RS/low");
    assert_eq!(problems(&whole), "");
    for (from, to, expected) in [
        ("format = 2", "format = 1", "line 4: The probe needs format = 2"),
        ("['probe', ", "[", "no instrument for probe"),
        ("['probe', ", "['probe', 'script', ", "The fault must stay"),
        ("wire RS open", "backpack 0x27", "no program, board, backpack"),
        ("wire RS open", "wait 1ms", "no fault on any pin"),
        ("wire RS open", "wire RS bridge E", "finds a fault: RS E."),
        ("answer = 'RS'", "answer = 'rs'", "in capitals"),
        ("answer = 'RS'", "answer = ''", "finds a fault: RS."),
        ("answer = 'RS'", "answer = 'RS', options = ['a', 'b']", "has no options"),
        ("answer = 'RS'", "answer = 'RS', formerly = 'RS'", "the id of an option"),
        ("RS/low", "RS/lo", "Expected a measurement"),
        ("RS/low", "RS RS/high=RS", "shows the fault on RS"),
    ] {
        let mut source = whole.clone();
        source.files[0] = source.files[0].replace(from, to);
        assert!(problems(&source).contains(expected), "{to}: {}", problems(&source));
    }
}
