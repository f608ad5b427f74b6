//! Builds a project with the page's compiler. It has no driver, so the three tools are run one by one.
//! `scripts/lib/pack-compiler.sh` makes the folders that are named here.

use super::project::{BUNDLED, CPP_OPTIONS, Project, is_c};
use crate::mcu::sandbox::{self, Job, Outcome, Step};

const COMPILE: &str = "cc1plus -quiet -nostdinc -isystem lib/gcc/include -isystem avr/include -D__AVR_ATmega328P__ \
    -D__AVR_DEVICE_NAME__=atmega328p -mmcu=avr5 -mn-flash=1 -mno-skip-bug --param=min-pagesize=0 -fno-rtti \
    -fmax-errors=50 -fno-diagnostics-show-caret -fno-var-tracking -gno-statement-frontiers -o unit.s";
/// There is no compiler for C, so it is read as C++ with these allowances.
const AS_C: &str = "-Drestrict=__restrict -D_Bool=bool -Wno-narrowing";
const ASSEMBLE: &str = "as -mmcu=avr5 -mgcc-isr -mno-skip-bug unit.s -o";
const LINK: &str = "ld -mavr5 -Tdata 0x800100 --gc-sections -T avr/lib/avr5.xn -o sketch.elf avr/lib/crtatmega328p.o";
const LIBRARIES: &str = "-L avr/lib --start-group -lgcc -lm -lc -latmega328p --end-group";

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

pub fn compile(project: &Project) -> Outcome {
    let core = ["cores/arduino", "variants/standard"]
        .map(String::from)
        .into_iter()
        .chain(BUNDLED.map(|name| format!("libraries/{name}/src")));
    let core: Vec<String> = core.filter(|_| project.is_arduino).map(|folder| format!("-Iarduino/{folder}")).collect();
    let wrappers: Vec<(String, String)> =
        project.units.iter().filter(|unit| is_c(unit)).map(|unit| wrapper(unit)).collect();
    // A library is built again only if it or a header has changed.
    let is_shared = |path: &&str| !path.starts_with("sketch/") || !project.units.iter().any(|unit| unit == path);
    let shared: Vec<&str> = project.files.iter().map(|(path, _)| path.as_str()).filter(is_shared).collect();

    let step = |(index, unit): (usize, &'_ String)| {
        let source = if is_c(unit) { [words(AS_C), vec![wrapper(unit).0]].concat() } else { vec![unit.clone()] };
        let compile = [words(COMPILE), words(CPP_OPTIONS), project.options(unit), core.clone(), source].concat();
        let (output, reads) = (format!("{index}.o"), (!unit.starts_with("sketch/")).then(|| shared.clone()));
        Step { commands: vec![compile, words(&format!("{ASSEMBLE} {output}"))], output, reads }
    };
    let mut steps: Vec<Step> = project.units.iter().enumerate().map(step).collect();
    let objects =
        steps.iter().map(|step| step.output.clone()).chain(project.is_arduino.then(|| "avr/lib/core.a".into()));
    let link = [words(LINK), objects.collect(), words(LIBRARIES)].concat();
    steps.push(Step { commands: vec![link], output: "sketch.elf".into(), reads: None });

    let files = project.files.iter().map(|(path, text)| (path.as_str(), &**text));
    let files = files.chain(wrappers.iter().map(|(path, text)| (path.as_str(), text.as_str()))).collect();
    sandbox::build(&Job { files, steps })
}

/// The path and the text of a C++ file that gives a C file's functions their C names.
fn wrapper(unit: &str) -> (String, String) {
    (format!("{}.cpp", unit.replace('/', "-")), format!("extern \"C\" {{\n#include \"{unit}\"\n}}\n"))
}
