use std::process::Command;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::i18n::Lang;
use crate::i18n::Message;
use crate::mcu::family::Toolchain;
use crate::mcu::hc11::FAMILY;
use crate::mcu::hc11::disassemble::disassemble;
use crate::mcu::hc11::opcodes::forms;
use crate::mcu::hc11::toolchain::Hc11Toolchain;
use crate::mcu::{Image, Listed, SourceFile, s19};
use crate::testing::seeded;
use crate::text::{SizeLimit, read};

/// `|` is a line end.
fn assembled(source: &str) -> Result<Image, String> {
    let folder = Listed(vec![("Regs.inc", "PORTC EQU 3\n END\n"), ("self.inc", " INCLUDE self.inc")]);
    assemble(SourceFile::new("a.asm", &source.replace('|', "\n")), &folder, 0)
        .map_err(|error| error.message().plain(Lang::En))
}

fn read_s19(text: &str) -> Result<Image, (u32, Message)> {
    Ok(Hc11Toolchain.read_image(&s19::read(text)?, &[]).unwrap())
}

fn is_taken_for_ours(source: &str) -> bool {
    crate::mcu::Family::of_source(source) == &FAMILY
}

#[test]
fn the_family_lists_the_assemblers_keywords() {
    let keywords = forms().iter().map(|form| form.mnemonic.as_str()).chain(line::DIRECTIVES).map(str::to_lowercase);
    let keywords: std::collections::BTreeSet<String> = keywords.collect();
    assert_eq!(FAMILY.keywords, keywords.into_iter().collect::<Vec<_>>().join(" "));
}

fn bytes(source: &str) -> String {
    assembled(source).unwrap().cells.values().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_opcode_in_every_mode_encodes_as_gnu_as_does() {
    let (mut ours, mut theirs) = (String::from(" ORG $8000\n"), String::new());
    for (index, form) in forms().iter().enumerate() {
        let operand = ["", "@", "#$5A", "#$1234", "$42", "$1234", "$21,X", "$21,Y"][form.mode as usize];
        let bits = ["", " #$81", " #$81 @"][usize::from(form.has_mask()) + usize::from(form.has_target())];
        let line = format!("l{index}: {} {operand}{bits}\n", form.mnemonic).replace('@', &format!("l{index}"));
        theirs += &line.replace(" $42", " *$42").replace('$', "0x").to_lowercase();
        ours += &line;
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.s"), theirs).unwrap();
    for command in
        ["as -m68hc11 -S -o a.o a.s", "ld -Ttext 0x8000 -e 0 -o a.elf a.o", "objcopy -O srec -j .text a.elf a.s19"]
    {
        let (tool, arguments) = command.split_once(' ').unwrap();
        let output =
            Command::new(format!("m68hc11-{tool}")).args(arguments.split(' ')).current_dir(folder.path()).output();
        let output = output.expect("scripts/test installs binutils-m68hc1x");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    let theirs = read_s19(&std::fs::read_to_string(folder.path().join("a.s19")).unwrap()).unwrap();
    let image = assembled(&ours).unwrap();
    for (address, byte) in &image.cells {
        assert_eq!(
            theirs.cells.get(address),
            Some(byte),
            "{:?}",
            ours.lines().nth(image.places[address].line as usize - 1)
        );
    }
    assert_eq!(image.cells.len(), theirs.cells.len());
    let opcodes: std::collections::BTreeSet<_> = forms().iter().map(|form| (form.prefix, form.opcode)).collect();
    assert_eq!(opcodes.len(), 308);
}

#[test]
fn the_dialect_as_students_write_it() {
    for (source, expected) in [
        (
            " ldaa #$1F| LdAb #%101| LDAA #@17| LDAA #10| LDAA #'A'| LDAA #'B| LDAA #' '",
            "86 1F C6 05 86 0F 86 0A 86 41 86 42 86 20",
        ),
        (
            "* a comment|; another| NOP no mark here, it's text| LDAA #';' ; so| LDAA #1 * and so|  * indented",
            "01 86 3B 86 01",
        ),
        (
            "E EQU 1| BSET 3,X E| BSET 3,X,E| BCLR 3, x, #E|l BRCLR $2E,X $20 l wait| BRSET 4 1,*",
            "1C 03 01 1C 03 01 1D 03 01 1F 2E 20 FC 12 04 01 FC",
        ),
        (
            " FCB 1, 2,'a'| DB \"a;b\",0| FCC /x y/ text| FCC 'ñ',0| FDB $1234,*| FCB 'no',-1",
            "01 02 61 61 3B 62 00 78 20 79 F1 00 12 34 00 0E 6E 6F FF",
        ),
        (
            "back RMB 2| LDAA back| LDAA ahead| LDAA >back| LDAA <ahead| LDAA ,Y|ahead",
            "96 00 B6 00 0F B6 00 00 96 0F 18 A6 00",
        ),
        ("low EQU 2+3*4| LDAA #low|late EQU later+1| LDAA #late|later EQU 6", "86 14 86 07"),
        ("ORG $10|LDX #1|RTS|stop|  loop: BRA stop|inc INCA|BRA inc|END|NOP", "CE 00 01 39 20 FE 4C 20 FD"),
        (" INCLUDE \"c:\\x\\REGS.INC\"|#include regs.inc| STAA PORTC,X| BSZ 2| FILL 7,2", "A7 03 00 00 07 07"),
    ] {
        assert_eq!(bytes(source), expected, "{source}");
    }
}

#[test]
fn every_mistake_is_reported_once_and_nothing_that_follows_from_it() {
    for (source, expected) in [
        (" LDAA #256| LDAAA #1| STAA #1| JMP nowhere", &[2, 1, 3, 4][..]),
        (" JSR far| JSR far| ORG $B600| BRA far", &[1]),
        ("top LDAAA #1| BRA top| LDAAA #2", &[1, 3]),
        ("size EQU 1+| ORG $B600| BRA size| LDAA #other", &[1, 4]),
        (" JSR init| INCLUDE gone.inc| JSR more| LDAA #$1G", &[2, 4]),
        (" BRA end| LDX #nowhere| LDAA #300| RMB 122|end NOP| BRA far| RMB 128|far NOP", &[2, 3, 6]),
        (" JSR init_lcd| JSR dato_lcd| END| INCLUDE LCD.INC", &[1]),
        (" BRA key|  key NOP| BRA key", &[2]),
        (" NOP| NOP| ORG 0| NOP| NOP", &[4]),
    ] {
        let main = SourceFile::new("a.asm", &source.replace('|', "\n"));
        let error = assemble(main, &Listed(Vec::new()), 0).unwrap_err();
        let lines: Vec<u32> = std::iter::once(&error).chain(&error.later).map(|error| error.line).collect();
        assert_eq!(lines, expected, "{source}: {error:#?}");
    }
}

#[test]
fn a_mistake_names_its_line_and_cause() {
    for (source, expected) in [
        (" NOP| BRA far| RMB 130|far", "line 2: far is 3 bytes too far"),
        ("near RMB 127| BNE near", "line 2: near is 1 byte too far"),
        (" LDAAA #1", "Did you mean LDAA?"),
        (" NOP|  key BRCLR $2E,X $20 key", "line 2: key looks like a label"),
        (" BRA key|  key| NOP", "line 2: key looks like a label"),
        ("  key ; wait| BRA key", "line 1: key looks like a label"),
        ("  text FCC 'ab'", "text looks like a label"),
        (" RTSS", "Did you mean RTS?"),
        (" JMPP stop|stop: NOP", "Did you mean JMP?"),
        (" JSR init_lcd| END| INCLUDE LCD.INC", "INCLUDE comes after the END on line 2"),
        (" BSR wait| end|* so|wait: RTS", "wait comes after the END on line 2"),
        ("loop NOP| BRA lop| END|notes", "Did you mean loop?"),
        (" LDAA #K", "write 'K'"),
        ("i NOP| BRA I", "Did you mean i?"),
        ("loop NOP| BRA Loop", "Did you mean loop?"),
        (" STAA #1", "STAA has no addressing mode for #1"),
        (" LDAA #256", "does not fit in 8 bits"),
        (" BSET $1003 1", "offset from X"),
        (" BSET 3,X", "takes 2 operands"),
        (" LDAA #$1G", "$1G is not a number"),
        ("a NOP|a NOP", "line 2: a is already defined"),
        (" NOP| ORG 0| NOP", "line 3: Address $0000 already holds code"),
        (" INCLUDE ../x.inc", "outside the program's folder"),
        (" INCLUDE self.inc", "nested more than"),
        ("a EQU a+1", "depends on itself"),
        (" ORG $FFFF| LDX #1", "no address $10000"),
    ] {
        let error = assembled(source).unwrap_err();
        assert!(error.contains(expected), "{source}: {error}");
    }
    for (source, expected) in [(" LDAA #1 + 2", "taken as a comment"), (" ORG $FE| FCB 1,2,3,4", "no memory at $0100")]
    {
        let warnings = assembled(source).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].message().plain(Lang::En).contains(expected), "{warnings:?}");
    }
}

#[test]
fn a_dos_file_is_read_up_to_its_ctrl_z() {
    let file = b"; \xC9\xCD\xCD\xBB Inicializaci\xA2n del m\xA2dulo, se\xA4al\r\n FCC \"a\xA4o\"\r\n\x1A\x1A";
    assert_eq!(bytes(&read(file, SizeLimit(1_000)).unwrap().text), "61 F1 6F");
}

#[test]
fn a_bad_record_names_its_line() {
    let good = s19::write(&Hc11Toolchain.image_bytes(&assembled(" LDAA #1| ORG $B600| RTS").unwrap()));
    assert_eq!(good, "S1050000860173\nS104B600390C\nS9030000FC\n");
    for (from, to, line, cause) in [
        ("390C", "390D", 2, "should be 0x0C"),
        ("S104", "S105", 2, "should hold 5"),
        ("S105", ":105", 1, "not an S-record"),
        ("S9030000FC", "", 2, "cut short"),
    ] {
        let (found, message) = read_s19(&good.replace(from, to)).unwrap_err();
        assert!(found == line && message.plain(Lang::En).contains(cause), "{}", message.plain(Lang::En));
    }
}

#[test]
fn the_dialect_is_told_from_the_source() {
    assert!(is_taken_for_ours("* movlw\n ORG 0\nloop ldaa #1\n nop\n bra loop\n END"));
    assert!(!is_taken_for_ours(" ORG 0\ninc movlw 1 ; ldaa\n nop\n goto inc\n END"));
}

const JUMBLE: &str = "(( |a|é|b:) (LDAA|BRSET|FCC|FCB|EQU|ORG|RMB|BRA|FILL|INCLUDE) \
    ([#$%@'\",*<+ñXa 9-]|65535|2147483647){0,6}\n){1,4}";

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_image_survives_s19_and_disassembly(
        start in prop_oneof![Just(0u16), Just(0xFFD8), any::<u16>()],
        data in vec(any::<u8>(), 0..40),
    ) {
        let cells = (start..=u16::MAX).zip(data.into_iter().map(u16::from)).collect();
        let image = Image { cells, ..Image::default() };
        prop_assert_eq!(&read_s19(&s19::write(&Hc11Toolchain.image_bytes(&image))).unwrap().cells, &image.cells);
        prop_assert_eq!(&assembled(&disassemble(&image)).unwrap().cells, &image.cells);
    }

    #[test]
    fn any_text_assembles_or_is_refused_at_one_of_its_lines(source in JUMBLE) {
        let result = assemble(SourceFile::new("a.asm", &source), &Listed(Vec::new()), 0);
        prop_assert!(result.err().is_none_or(|error| (1..=4).contains(&error.line)));
    }
}
