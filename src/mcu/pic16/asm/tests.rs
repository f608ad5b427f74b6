use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::i18n::Lang;
use crate::mcu::pic16::instruction::{FORMS, Operands};
use crate::mcu::pic16::testing::{gpasm, read_hex};
use crate::mcu::pic16::{FAMILY, disassemble::disassemble, image, parts::*};
use crate::mcu::{Diagnostic, Image, Listed, SourceFile, hex};
use crate::testing::seeded;

fn assembled(source: &str) -> Result<Image, Diagnostic> {
    assemble(
        SourceFile::new("a.asm", source),
        &Listed(vec![("Own.Inc", "OWN equ 7\n nop\n bad"), ("loop.inc", " include loop.inc")]),
        Device::F84A,
    )
}

fn words(source: &str) -> Vec<u16> {
    assembled(&source.replace('|', "\n"))
        .unwrap_or_else(|error| panic!("{source}: {error:?}"))
        .cells
        .into_values()
        .collect()
}

#[track_caller]
pub fn equals_gpasm(source: &str) {
    let (ours, theirs) = (assembled(source).unwrap(), read_hex(&gpasm(source)).unwrap());
    for (address, word) in &ours.cells {
        let line = ours.places.get(address).and_then(|place| source.lines().nth(place.line as usize - 1));
        assert_eq!(Some(word), theirs.cells.get(address), "{line:?}");
    }
    assert_eq!(ours.cells.len(), theirs.cells.len());
}

#[test]
fn the_language_as_students_write_it_gives_gpasms_words() {
    equals_gpasm(include_str!("../../../../tests/programs/survey.asm"));
}

#[test]
fn every_name_of_every_header_has_gpasms_value() {
    for device in Device::ALL {
        let names: String = device.header().map(|(name, ..)| format!(" dw {name}\n")).collect();
        equals_gpasm(&format!(" list p={0}\n include <p{0}.inc>\n{names} end\n", device.name.to_lowercase()));
    }
}

#[test]
fn what_gpasm_lacks_or_would_leave_to_a_linker_is_assembled_too() {
    assert_eq!(
        words(" __CONFIG _WDT_OFF & _XT_OSC| LIST P=16F84A| INCLUDE \"C:\\MPLAB\\p16f84a.INC\"| nop"),
        [0, 0x3FF9]
    );
    assert_eq!(
        words("movlw ‘ñ’|\u{a0}retlw\u{a0}b’101’| dt 'ab', \"º\"| movlw FFh"),
        [0x30F1, 0x3405, 0x3461, 0x3462, 0x34BA, 0x30FF]
    );
    let relocatable = " list p=16f877a| udata|one res 2|two res 1|shared udata_shr|three res 1|\
        reset code 0| goto main| code|main clrf two| clrf three| end";
    assert_eq!(words(relocatable), [0x2805, 0x01A2, 0x01F0]);
}

#[test]
fn errors_name_the_file_line_cause_and_near_miss() {
    let doubling: String = (0..40).map(|n| format!("#define d{n} d{0}+d{0}|", n + 1)).collect::<String>() + " movlw d0";
    let fanning: String =
        (0..40).map(|n| format!("m{n} macro| m{0}| m{0}| endm|", n + 1)).collect::<String>() + "m40 macro| endm| m0";
    for (source, expected) in [
        (" nop| movwl 5", "a.asm, line 2: movwl is no instruction, directive or macro. Did you mean"),
        ("movfl COUNT", "line 1: movfl is no instruction"),
        ("C equ 0| movlw O", "O is not defined. For the letter itself, write 'O'."),
        ("Start nop| goto start", "line 2: start is not defined. Did you mean Start?"),
        (" include <lcd_4bits.inc>", "Did you mean LCD_4BIT.INC?"),
        (" include OWN.INC|bad nop", "a.asm, line 2: bad is already defined"),
        (" include <p18f4550.inc>", "p18f4550 is not supported"),
        (" bsf STATUS,5", "Include the part's header"),
        (" movlw FF", "write 0xFF"),
        (" bsf 3,8", "from 0 to 7"),
        (" bsf 3", "bsf takes 2 operands"),
        (" movlw b'102'", "is not a number"),
        (" movlw (1+2", "bracket"),
        (" movlw 1/0", "divides by zero"),
        (" dt \"π\"", "no code in Windows-1252"),
        (" org 0| nop| org 0| nop", "line 4: Address 0x0000 already holds code"),
        (" nop| if 1| nop", "line 2: IF has no ENDIF"),
        (" cblock 0x20| a| movlw 1", "line 3: CBLOCK has no ENDC"),
        ("m macro a| movlw a+b1x| endm| nop| m 1", "line 5: In the macro m: b1x is not defined"),
        (" if 1| error \"too big\"| endif", "line 2: The program says: too big"),
        ("a equ b+1|b equ a+1", "keeps changing"),
        ("m macro| m| endm| m", "nested more than 48"),
        (" include loop.inc", "loop.inc, line 1: Includes and macros are nested"),
        ("#define a a+1| movlw a", "grows without end"),
        (" while 1| endw", "expands past the limit"),
        (" fill 0, 0x7FFFFFFF", "expands past the limit"),
        (&doubling, "grows without end"),
        (&fanning, "expands past the limit"),
        (&format!(" movlw {}1", "(".repeat(100_000)), "nested more than 64"),
    ] {
        let message = assembled(&source.replace('|', "\n")).unwrap_err().message().plain(Lang::En);
        assert!(message.contains(expected), "{}: {message}", &source[..source.len().min(60)]);
    }
}

/// Each error as its file, its line and its words.
fn errors(source: &str) -> Vec<String> {
    let error = assembled(&source.replace('|', "\n")).unwrap_err();
    std::iter::once(&error).chain(&error.later).map(|error| error.message().plain(Lang::En)).collect()
}

#[test]
fn every_mistake_is_reported_once_and_nothing_that_follows_from_it() {
    let header = " include <p16f84a.inc>| cblock 0x0C| endc";
    for (source, expected) in [
        (" goto nowhere| movwl 5| bsf 3| movlw b'2'| goto elsewhere", &[2, 1, 3, 4, 5][..]),
        (" goto far| goto far| call far", &[1]),
        ("top movwl 5| goto top| movwl 6", &[1, 3]),
        ("size equ 1+| movlw 10/size| tris size| movlw other", &[1, 4]),
        (" clrf STATUS| clrf TRISB| bcf STATUS,RP0| movf PORTA,W| goto nowhere", &[1, 5]),
        (" call Later| include gone.inc| Pulse 1,2| bsf Enable| movlw b'2'| include too.inc", &[2, 5, 6]),
        (" cblock 0x2G| one, two| endc| clrf two| bsf 3,9", &[1, 5]),
        (" cblock 0x20| one, 2x, three| endc| clrf three", &[2]),
        (" cblock 0x20| one| movlw 1| movwf one| movlw 2", &[3]),
        (" if 1+|one nop| else|two nop| endif| goto one| goto two", &[1]),
        ("m macro| movwl 1| endm| m| m| nop 1", &[4, 6]),
        (" goto done|m macro| nop|done nop", &[2]),
        ("n = 0| while n < 3| movwl n|n += 1| endw| movlw b'2'", &[3, 6]),
        (" org 0| nop| nop| org 0| nop| nop", &[5]),
        (" nop| nop| org 4+| nop| org 2| nop", &[3]),
        (" list p=18f452| movff 1,2| lfsr 0,1", &[1]),
    ] {
        let found = errors(source);
        let is_at = |(error, line): (&String, &u32)| error.starts_with(&format!("a.asm, line {line}:"));
        assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_at), "{source}: {found:#?}");
    }
    for includes in ["| include LCD_4BIT.INC", "| include RETARDOS.INC| include RETARDOS.INC"] {
        assert_eq!(errors(&format!("{header}{includes}")).len(), 1, "{includes}");
    }
}

#[test]
fn the_list_of_errors_ends_by_saying_that_there_are_more() {
    assert!(errors(&" movwl 1|".repeat(20)).iter().all(|error| error.contains("no instruction")));
    let found = errors(&" movwl 1|".repeat(50_000));
    assert!(found.len() == 21 && found[20].contains("line 21: There is another error here. Only the first 20"));
}

#[test]
fn an_include_outside_the_folder_is_not_called_missing() {
    for path in ["../lib/x.inc", "C:\\pic\\x.inc", "/usr/x.inc", "a\\..\\..\\x.inc", "\\\\server\\x.inc"] {
        assert!(errors(&format!(" include \"{path}\""))[0].contains("outside the program's folder"), "{path}");
    }
    for path in ["x.inc", "lib/x.inc", "./a/../x.inc"] {
        assert!(errors(&format!(" include \"{path}\""))[0].contains("There is no file"), "{path}");
    }
}

#[test]
fn a_destination_out_of_range_gives_gpasms_word_and_a_warning() {
    let source = " list p=16f84a\n movf 0x20,2\n movf 0x20,3\n incf 0x20,-1\n decfsz 0x20,0x20\n rlf 0x20,1\n end\n";
    equals_gpasm(source);
    let warnings = assembled(source).unwrap().warnings;
    assert_eq!(warnings.iter().map(|warning| warning.line).collect::<Vec<_>>(), [2, 3, 4, 5]);
    assert!(warnings[1].cause.plain(Lang::En).ends_with("which means F."));
}

#[test]
fn likely_slips_draw_a_warning() {
    for (source, expected) in [
        (" movlw 200", "write .200"),
        (" cblock\n x\n endc", "CBLOCK 0x0C"),
        (" retrun", "Did you mean return?"),
        (" org 0x400\n nop", "not loaded"),
    ] {
        assert!(assembled(source).unwrap().warnings[0].message().plain(Lang::En).contains(expected), "{source}");
    }
}

#[test]
fn an_early_end_is_blamed_once_for_all_that_it_hides() {
    for (source, words) in [
        (
            " call LCD_Inicializa| call Retardo_1s| end| #include <LCD_4BIT.INC>",
            "INCLUDE comes after the END on line 3",
        ),
        (" call Wait| end|Wait return", "Wait comes after the END on line 2"),
        ("Loop goto Lop| end|notes", "Did you mean Loop?"),
    ] {
        let error = assembled(&source.replace('|', "\n")).unwrap_err();
        assert!(error.later.is_empty() && error.cause.plain(Lang::En).contains(words), "{source}: {error:?}");
    }
}

#[test]
fn an_indented_label_is_not_taken_for_a_misspelt_instruction() {
    assert_eq!(assembled("  loop\n goto loop\n end").unwrap().warnings, []);
    assert!(assembled("  loop movlww 3\n end").unwrap_err().cause.plain(Lang::En).contains("Did you mean movlw?"));
}

#[test]
fn a_students_own_file_wins_over_the_library() {
    let image = assemble(
        SourceFile::new("a.asm", " include <RETARDOS.INC>"),
        &Listed(vec![("retardos.inc", " sleep")]),
        Device::F84A,
    )
    .unwrap();
    assert_eq!(image.cells.into_values().collect::<Vec<_>>(), [0x63]);
}

#[test]
fn a_bad_hex_record_is_named() {
    let good = hex::write(&image::to_bytes(&assembled(" movlw 1\n org 0x10\n sleep").unwrap()));
    assert_eq!(good, ":020000040000FA\n:020000000130CD\n:0200200063007B\n:00000001FF\n");
    for (text, line, cause) in [
        (good.replace("7B", "7C"), 3, "checksum is 0x7C, and should be 0x7B"),
        (good.replace("0130", "01"), 2, "2 bytes"),
        (good[..32].into(), 2, "cut short"),
        ("é".into(), 1, "not an Intel HEX"),
    ] {
        let (found, message) = read_hex(&text).unwrap_err();
        assert!(found == line && message.plain(Lang::En).contains(cause), "{found}: {}", message.plain(Lang::En));
    }
}

#[test]
fn every_word_disassembles_to_source_that_gives_it_back() {
    for first in [0, 0x2000] {
        let image = Image {
            cells: (0..0x2000)
                .map(|address| (address, first + address))
                .chain([(0x2007, 0x3FF1), (0x2100, 9)])
                .collect(),
            ..Image::default()
        };
        assert_eq!(assembled(&disassemble(&image, Device::F876)).unwrap().cells, image.cells);
    }
}

fn expression() -> impl Strategy<Value = String> {
    let number = (any::<u8>(), 0..9).prop_map(|(n, form)| match form {
        0 => format!("0x{n:X}"),
        1 => format!("0{n:X}h"),
        2 => format!("h'{n:x}'"),
        3 => format!("D'{n}'"),
        4 => format!(".{n}"),
        5 => format!("b'{n:b}'"),
        6 => format!("'{}'", char::from(b'a' + n % 26)),
        7 => ["$", "first", "last"][usize::from(n % 3)].into(),
        _ => format!("0{n:X}"),
    });
    number.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (
                inner.clone(),
                select(&["+", "-", "*", "&", "|", "^", "==", "<", "&&", "||", "+ 1 <<", "/3+", "%7-"][..]),
                inner.clone()
            )
                .prop_map(|(a, sign, b)| {
                    if sign.ends_with("<<") { format!("({a} << 2) + {b}") } else { format!("{a} {sign} {b}") }
                }),
            (select(&["", "high ", "LOW ", "~", "!", "-"][..]), inner).prop_map(|(sign, a)| format!("({sign}({a}))")),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    (0..FORMS.len(), expression(), 0..8usize, any::<bool>()).prop_map(|(form, value, bit, upper)| {
        let (form, file) = (&FORMS[form], format!("({value}) & 0x1FF"));
        let operands = match form.operands {
            Operands::None => String::new(),
            Operands::Port => (5 + bit % 3).to_string(),
            Operands::Literal => value,
            Operands::File | Operands::Address => file,
            Operands::FileAndDestination => file + ["", ",w", ",F", ",0", ",1", ", W", ",f", ""][bit],
            Operands::FileAndBit => format!("{file},{bit}"),
        };
        format!("\t{}\t{operands}\n", if upper { form.mnemonic.to_uppercase() } else { form.mnemonic.into() })
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_programs_give_gpasms_words(statements in vec(statement(), 150)) {
        let body = statements.concat();
        equals_gpasm(&format!(" list p=16f877\n include <p16f877.inc>\n org 0x123\nfirst\n{body}last nop\n end\n"));
    }
}

const JUMBLE: &str = "((m|a|é|#define|macro|endm|if|else|endif|while 0|local|\
    cblock|endc|org|code|udata|res|dt|db|fill|equ|set|movlw|bsf|negf|config|list|#v)?\
    [ \t]?[-(),:;'\"\\\\$=+1aé#]{0,4}[ \n]){0,14}";

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_jumble_is_assembled_or_refused(text in JUMBLE) {
        if let Err(error) = assembled(&text) {
            prop_assert!(error.line as usize <= text.lines().count().max(1) && !error.cause.text(Lang::Es).is_empty());
        }
    }
}

#[test]
fn the_family_lists_the_assemblers_keywords() {
    let keywords: std::collections::BTreeSet<&str> = assembler::keywords().collect();
    assert_eq!(FAMILY.keywords, keywords.into_iter().collect::<Vec<_>>().join(" "));
}
