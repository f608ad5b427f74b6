//! The calls that led to the line at which a program stands, in the names that its source gives them.

use std::collections::BTreeSet;

use crate::bench::Machine;
use crate::connector::SourceLine;
use crate::mcu::asm::lexer::comment_start;
use crate::mcu::{Image, is_keyword};

/// How the compiler's names begin for the function that sets up a file's global objects, and for the one that calls it.
const SET_UP: &str = "__static_init";
const SET_UP_CALLER: &str = "_GLOBAL__";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// A compiled function with its brackets, or the nearest label above an assembled line.
    pub routine: Option<String>,
    pub file: String,
    pub line: u32,
}

impl Machine {
    /// A place by its file's name.
    pub fn name_of(&self, SourceLine { file, line }: SourceLine) -> Option<(String, u32)> {
        Some((self.program.image.files.get(usize::from(file))?.name.clone(), line))
    }

    /// The addresses of the next instruction and of the calls that led to it, where those have lines.
    pub(super) fn path(&self) -> impl Iterator<Item = u16> {
        let image = &self.program.image;
        let callers = self.processor.callers().into_iter().filter(|&address| !is_made_up(image, address));
        std::iter::once(self.processor.pc()).chain(callers).filter(|address| image.places.contains_key(address))
    }

    /// The innermost first.
    pub fn call_stack(&self) -> impl Iterator<Item = Frame> {
        let image = &self.program.image;
        self.path().filter_map(move |address| {
            let place = image.places[&address];
            let (file, line) = self.name_of(place)?;
            let routine = if image.is_compiled() {
                let is_own = |name: &&str| !name.starts_with(SET_UP) && !name.starts_with(SET_UP_CALLER);
                function_at(image, address).filter(is_own).map(|name| format!("{name}()"))
            } else {
                label_above(image, place).map(String::from)
            };
            Some(Frame { routine, file, line })
        })
    }
}

pub(super) fn function_at(image: &Image, address: u16) -> Option<&str> {
    let (_, name) = image.debug.functions.range(..=address).next_back()?;
    (!name.is_empty()).then_some(name)
}

/// Whether the code is the compiler's own, though it puts that down to a file's last line.
pub(super) fn is_made_up(image: &Image, address: u16) -> bool {
    let is_last = |place: &SourceLine| image.places.values().all(|other| other.file != place.file || other <= place);
    function_at(image, address).is_some_and(|name| {
        name.starts_with(SET_UP_CALLER) || name.starts_with(SET_UP) && image.places.get(&address).is_some_and(is_last)
    })
}

fn label_above(image: &Image, place: SourceLine) -> Option<&str> {
    let in_file = image.places.values().filter(|other| other.file == place.file);
    let with_code: BTreeSet<u32> = in_file.map(|other| other.line).collect();
    let lines: Vec<(u32, &str)> = (1..=place.line).zip(image.files[usize::from(place.file)].text.lines()).collect();
    // A name by itself is a label only if code follows it. Otherwise it may be a variable.
    let mut is_above_code = false;
    for (number, line) in lines.into_iter().rev() {
        let mut words = line[..comment_start(line)].split_whitespace();
        let Some(first) = words.next().filter(|first| !first.starts_with('*')) else { continue };
        let has_code = with_code.contains(&number);
        let is_label = first.contains(':') || line.starts_with(first) && !is_keyword(first);
        if is_label && (has_code || is_above_code && words.next().is_none()) {
            return first.split(':').next();
        }
        is_above_code = has_code;
    }
    None
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use crate::connector::SourceLine;
    use crate::lesson::{Attempt, Scenario, Stops, Work};
    use crate::time::Nanos;

    fn stopped_at(source: &str, line: u32) -> Attempt {
        let work = Work { program: Some(source.into()), ..Work::default() };
        let mut attempt = Attempt::new(&Scenario::default(), &work).unwrap();
        attempt.restart();
        let stops = Stops { breakpoints: [SourceLine { file: 0, line }].into(), step: None };
        assert!(attempt.advance(Nanos::seconds(1), &stops, || false));
        attempt
    }

    fn stack(attempt: &Attempt) -> String {
        let frames = attempt.machine().unwrap().call_stack();
        let frames = frames.map(|frame| format!("{}:{}", frame.routine.unwrap_or_default(), frame.line));
        frames.collect::<Vec<_>>().join(" ")
    }

    fn step(attempt: &mut Attempt, kind: fn(&crate::bench::Machine) -> Option<crate::lesson::DebugStep>) -> String {
        let stops = Stops { step: kind(attempt.machine().unwrap()), ..Stops::default() };
        assert!(attempt.advance(Nanos::seconds(1), &stops, || false), "from {}", stack(attempt));
        stack(attempt)
    }

    #[test]
    fn an_assembled_programs_calls_are_named_by_their_labels() {
        for source in [
            " cblock 0x0C\ncount\n endc\n call outer\n goto $\nouter\n; why\n call inner\n return\n\
                inner: clrw\n return",
            "count EQU 1\n\n ORG 0\n BSR outer\n BRA *\nouter\n* why\n BSR inner\n RTS\ninner: CLRA\n RTS",
        ] {
            let mut attempt = stopped_at(source, 11);
            assert_eq!(stack(&attempt), "inner:11 outer:8 :4");
            assert_eq!([0; 2].map(|_| step(&mut attempt, |machine| machine.step_out())), ["outer:9 :4", ":5"]);
            assert_eq!(attempt.machine().unwrap().step_out(), None);
        }
    }

    #[test]
    fn a_step_goes_on_from_a_function_that_the_core_called_to_the_next() {
        let source = "#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, 5, 4, 3, 2);\n\
            void show() {\n lcd.print(1);\n lcd.print(2);\n}\n\
            void setup() {\n lcd.begin(16, 2);\n show();\n lcd.print(3);\n}\n\
            void loop() {\n lcd.home();\n delay(5);\n}";
        let mut attempt = stopped_at(source, 4);
        assert_eq!(stack(&attempt), "show():4 setup():9");
        let out = [0; 3].map(|_| step(&mut attempt, |machine| machine.step_out()));
        assert_eq!(out, ["setup():10", "loop():13", "loop():13"]);

        attempt.restart();
        assert_eq!(step(&mut attempt, |machine| machine.step_into()), ":2");
        let over = [0; 6].map(|_| step(&mut attempt, |machine| machine.step_over()));
        assert_eq!(over, ["setup():8", "setup():9", "setup():10", "loop():13", "loop():14", "loop():13"]);
    }
}
