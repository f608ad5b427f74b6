//! The core beside simavr, and beside itself with nothing skipped.

use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;

use super::*;
use crate::bench::{Bench, Trace};
use crate::mcu::avr::firmware;
use crate::mcu::avr::tests::{field_sketch, sketch};
use crate::mcu::image::{Bytes, ImageFormat};
use crate::mcu::{BoardChoice, SourceFile};
use crate::panel::Module;

/// With a list of stops, even one that marks nothing, every instruction is run.
const NO_SKIPPING: &[bool] = &[false];

struct Simavr(tempfile::TempDir);

impl Simavr {
    fn build() -> Self {
        let simavr = Self(tempfile::tempdir().unwrap());
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracles/simavr.c");
        let built = Command::new("cc").arg(source).arg("-lsimavr").arg("-o").arg(simavr.path("simavr")).status();
        assert!(built.unwrap().success(), "libsimavr-dev is needed");
        simavr
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, mode: &str, program: &Program, end: u64) -> Vec<u64> {
        let bytes: Vec<u8> = firmware::to_bytes(&program.image).into_values().collect();
        std::fs::write(self.path("image"), bytes).unwrap();
        let output = Command::new(self.path("simavr")).arg(mode).arg(self.path("image")).arg(end.to_string()).output();
        let text = String::from_utf8(output.unwrap().stdout).unwrap();
        text.split_whitespace().map(|number| u64::from_str_radix(number, 16).unwrap()).collect()
    }
}

fn started(program: &Program) -> (Avr, Bench<()>) {
    let mut bench = Bench::new(Module::default(), (), Trace::CAP_BYTES);
    (Avr::power_on(program, &mut bench), bench)
}

fn of_words(words: &[u16]) -> Program {
    let bytes: Bytes = (0..).zip(words.iter().flat_map(|word| word.to_le_bytes())).collect();
    Program::read_image(&SourceFile::new("a.hex", &ImageFormat::IntelHex.write(&bytes)), &BoardChoice::default())
        .unwrap()
}

fn ldi(register: u16, value: u16) -> u16 {
    0xE000 | (value & 0xF0) << 4 | (register - 16) << 4 | value & 0x0F
}

/// One instruction that touches only registers and flags.
fn arithmetic(random: &mut Rng) -> u16 {
    loop {
        let word = random.u16(..);
        let is_wanted = match word >> 8 {
            0x01..=0x0F | 0x14..=0x2F | 0x96 | 0x97 | 0x9C..=0x9F => true,
            0x94 | 0x95 => matches!(word & 0x0F, 0..=3 | 5..=7 | 0xA) || word & 0xFF0F == 0x9408,
            0xF8..=0xFB => word & 0x08 == 0,
            // Those with a constant have so many forms that they would crowd out the rest.
            0x30..=0x7F | 0xE0..=0xEF => random.u8(..8) == 0,
            _ => false,
        };
        if is_wanted {
            return word;
        }
    }
}

/// A few instructions that go on to the next, whatever the registers hold. `at` is the address of the first.
fn fragment(random: &mut Rng, at: u16) -> Vec<u16> {
    let (low, any) = (random.u16(..26) << 4, random.u16(..32) << 4);
    let (address, store, bit) = (random.u16(0x140..0x200), random.u16(..2) << 9, random.u16(..8));
    let point = |register, address: u16| vec![ldi(register, address & 0xFF), ldi(register + 1, address >> 8)];
    // simavr takes some forms of ADIW and SBIW for two words when it skips them.
    let short = Some(arithmetic(random)).filter(|word| word & 0xFE0C != 0x960C).unwrap_or_default();
    let skipped = if random.bool() { vec![short] } else { vec![0x9000 | store | any, address] };
    // GPIOR0, GPIOR1 and SREG.
    let io = [0x020E, 0x040A, 0x060F][random.usize(..3)];
    match random.u8(..24) {
        0 => {
            let (pointer, mode) =
                [(26, 0xC), (26, 0xD), (26, 0xE), (28, 0x9), (28, 0xA), (30, 0x1), (30, 0x2)][random.usize(..7)];
            [point(pointer, address), vec![0x9000 | store | low | mode]].concat()
        }
        1 => [point(28, address), point(30, address + 9), vec![0x8000 | random.u16(..) & 0x2FFF]].concat(),
        2 => skipped,
        3 => [point(30, random.u16(..2 * at)), vec![[0x9004 | low, 0x9005 | low, 0x95C8][random.usize(..3)]]].concat(),
        4 => vec![0x920F | any, arithmetic(random), 0x900F | low],
        5 => [vec![0xFC00 | store | any | bit], skipped].concat(),
        6 => [vec![0x1000 | any | random.u16(..16)], skipped].concat(),
        7 => [vec![0x99F0 | store | bit], skipped].concat(),
        8 => vec![0x98F0 | store | bit, 0xB000 | io | any, 0xB800 | io | low],
        9 | 10 => vec![0xF008 | store << 1 | bit, arithmetic(random)],
        11 => vec![0xD001, 0xC002, arithmetic(random), [0x9508, 0x9518][random.usize(..2)]],
        12 => vec![0x940E, at + 4, 0x940C, at + 6, arithmetic(random), 0x9508],
        13 => [point(30, at + 4), vec![0x9509, 0xC001, 0x9508], point(30, at + 9), vec![0x9409, 0xFFFF]].concat(),
        14 => vec![0xD000, 0x900F | any, 0x900F | low, 0x0000, 0x95A8],
        // The delay loops that are skipped.
        15 => [point(24, random.u16(1..600)), vec![0x9701, 0xF7F1]].concat(),
        16 => vec![0x940A | any, 0xF7F1],
        17 => [point(18, random.u16(1..600)), vec![ldi(24, 0), 0x5021, 0x4030, 0x4080, 0xF7E1]].concat(),
        _ => (0..4).map(|_| arithmetic(random)).collect(),
    }
}

#[test]
fn random_programs_leave_the_same_registers_memory_and_cycles_as_simavr() {
    let (simavr, mut kinds) = (Simavr::build(), Vec::new());
    for seed in 0..200 {
        let (mut random, mut words) = (Rng::with_seed(seed), vec![0x940C, 2]);
        for register in 0..32 {
            words.extend([ldi(31, random.u16(..256)), 0x2E0F | register << 4]);
        }
        while words.len() < 600 {
            words.extend(fragment(&mut random, words.len() as u16));
        }
        let (end, program) = (words.len(), of_words(&[words, vec![0xCFFF]].concat()));
        let theirs = simavr.run("state", &program, 2 * end as u64);
        let (mut avr, mut bench) = started(&program);
        avr.run(avr.time_of(theirs[0]) + Nanos(1), &[], &mut bench);
        assert_eq!((avr.cpu.pc, avr.cpu.cycles, avr.cpu.sreg), (end as u16, theirs[0], theirs[1] as u8), "{seed}");
        for address in (0..32).chain([0x3E, 0x4A, registers::SPL, registers::SPH]).chain(RAM_START..RAM_END) {
            assert_eq!(u64::from(avr.inspect(address)), theirs[2 + address], "{seed}: {address:X}");
        }
        kinds.extend(avr.flash.code[..end].iter().map(|instruction| instruction.kind as u8));
    }
    let untried: Vec<u8> = (0..Kind::Illegal as u8).filter(|kind| !kinds.contains(kind)).collect();
    assert_eq!(
        untried,
        [Kind::TailCall, Kind::Allocate, Kind::InSp, Kind::OutSp, Kind::Sleep, Kind::Spm].map(|kind| kind as u8)
    );
}

const TIMERS_AND_PINS: &str = "
    ISR(TIMER1_COMPA_vect) { PINB = 1; }
    ISR(TIMER2_OVF_vect) { static byte n; if (++n % 7 == 0) PINC = 1; }
    void setup() {
      DDRB = DDRC = 1;
      TCCR1A = 0; TCCR1B = _BV(WGM12) | _BV(CS12); OCR1A = 1000; TCNT1 = 0; TIFR1 = 7; TIMSK1 = _BV(OCIE1A);
      TCCR2A = 0; TCCR2B = 6; TCNT2 = 0; TIFR2 = 7; TIMSK2 = 1;
    }
    void loop() {}";

/// simavr takes no time to enter an interrupt, so the two drift by four cycles at each. Anything timed by `delay`
/// may then end a round of its loop apart.
#[test]
fn sketches_change_their_pins_as_in_simavr() {
    const CYCLES: u64 = 9_000_000;
    let simavr = Simavr::build();
    let names = [
        "shield_pins",
        "eight_bit",
        "four_rows",
        "glyphs",
        "strings",
        "millis_countdown",
        "direct_ports",
        "fault_short_clear",
    ];
    for (index, program) in names.map(field_sketch).into_iter().chain([sketch(TIMERS_AND_PINS, "")]).enumerate() {
        let ((mut avr, mut bench), mut ours, mut last) = (started(&program), Vec::new(), 0);
        while avr.cpu.cycles < CYCLES {
            avr.attend(CYCLES, &mut bench);
            while avr.cpu.cycles < avr.horizon {
                avr.execute::<true>(avr.cpu.cycles + 1, NO_SKIPPING, &mut bench);
                let ports = avr.ports.latch[1..4].iter().fold(0, |ports, &latch| ports << 8 | u64::from(latch));
                if std::mem::replace(&mut last, ports) != ports {
                    ours.push([avr.cpu.cycles, ports]);
                }
            }
        }
        let theirs = simavr.run("pins", &program, CYCLES);
        let theirs = theirs.as_chunks::<2>().0;
        assert!(ours.len() > 20 && ours.len() == theirs.len(), "{index}: {} and {}", ours.len(), theirs.len());
        assert!(ours[0] == theirs[0] || ours[0][0] > 16_384, "{index}: {:?} and {:?}", ours[0], theirs[0]);
        for (our, their) in ours.iter().zip(theirs) {
            assert!(our[1] == their[1] && our[0].abs_diff(their[0]) < 1_000, "{index}: {our:?} and {their:?}");
        }
    }
}

#[test]
fn skipping_idle_loops_changes_nothing() {
    for program in [
        field_sketch("millis_countdown"),
        field_sketch("i2c_27"),
        sketch(TIMERS_AND_PINS, ""),
        sketch(include_str!("../../../../tests/programs/uno-delay.ino"), ""),
        sketch(
            &TIMERS_AND_PINS.replace("loop() {}", "loop() { delay(random(9)); PORTD += 4; DDRD = 255; }"),
            "RS=12,E=11,DB4-7=5-2",
        ),
    ] {
        let [skipped, whole] = [&[], NO_SKIPPING].map(|stops| {
            let (mut avr, mut bench) = started(&program);
            avr.run(Nanos::millis(1_200), stops, &mut bench);
            let edges: Vec<_> = (0..bench.trace().len()).map(|index| *bench.trace().edge(index)).collect();
            (avr.cpu.cycles, avr.cpu.pc, avr.cpu.sreg, avr.cpu.data, edges)
        });
        assert!(skipped == whole);
    }
}

/// The periods are those of the datasheet's formulas, and the times high follow from its waveforms.
#[test]
fn each_waveform_has_the_datasheets_period_and_duty() {
    // The largest count, TCCRnA, TCCRnB, OCRnA, OCRnB, ICRn; the ticks in a period of OCnB, and those that it is high.
    for (max, control_a, control_b, compares, capture, expected) in [
        (0xFF, 0x10, 0x00, [0, 9], 0, (512, 256)),
        (0xFF, 0x12, 0x00, [99, 9], 0, (200, 100)),
        (0xFF, 0x23, 0x00, [0, 63], 0, (256, 64)),
        (0xFF, 0x33, 0x08, [99, 9], 0, (100, 90)),
        (0xFF, 0x21, 0x00, [0, 50], 0, (510, 100)),
        (0xFF, 0x21, 0x08, [100, 25], 0, (200, 50)),
        (0xFFFF, 0x22, 0x00, [0, 100], 0, (1_022, 200)),
        (0xFFFF, 0x23, 0x08, [0, 99], 0, (1_024, 100)),
        (0xFFFF, 0x20, 0x10, [0, 150], 2_000, (4_000, 300)),
        (0xFFFF, 0x22, 0x18, [0, 2_999], 39_999, (40_000, 3_000)),
        (0xFFFF, 0x10, 0x18, [0, 5], 999, (2_000, 1_000)),
    ] {
        let mut timer = timer::Timer::up_to(max);
        (timer.buffered, timer.capture) = (compares, capture);
        timer.configure(0, 0);
        timer.configure(control_a, control_b);
        let mut leaping = timer.clone();
        let levels: Vec<bool> = (0..130_000).map(|_| (timer.advance(1), timer.outputs[1]).1).collect();
        let rises: Vec<usize> = (1..levels.len()).filter(|&tick| levels[tick] && !levels[tick - 1]).collect();
        let high = levels[rises[1]..rises[2]].iter().filter(|&&level| level).count();
        assert_eq!((rises[2] - rises[1], high), expected, "{control_a:X} {control_b:X}");
        leaping.advance(130_000);
        assert_eq!((leaping.count, leaping.outputs), (timer.count, timer.outputs));
    }
}
