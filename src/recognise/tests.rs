use super::*;
use crate::i18n::Lang;
use crate::mcu::{BoardChoice, Program};
use crate::mcu::{Listed, SourceFile};
use crate::testing::{self, started};
use crate::time::Nanos;

const PIC: &str = include_str!("../../tests/programs/scroll.asm");
const HC11: &str = include_str!("../../tests/programs/scroll-hc11.asm");
const NAMES: [&str; 8] = ["a", "a.txt", "a.lcd", "a.ASM", "a.hex", "a.csv", "a.json", "a.lesson"];

fn image_of(source: &str) -> String {
    testing::program(source, &BoardChoice::default(), Nanos::ZERO).image_text()
}

#[test]
fn each_kind_is_known_under_any_name_and_in_any_encoding() {
    for (content, text) in [
        (Content::Script, started("print \"ñ\"")),
        (Content::Script, started("prnit \"a slip\"")),
        (Content::Script, "# One line.\ndata 65".into()),
        (Content::Source, PIC.into()),
        (Content::Source, HC11.into()),
        (Content::Source, "wait decfsz 0x20\n goto wait\nread return\n end".into()),
        (Content::Image, image_of(PIC)),
        (Content::Image, image_of(HC11)),
        (Content::Capture, include_str!("../../tests/frozen/export-1.vcd").into()),
        (Content::Capture, include_str!("../../tests/field/files/capture.txt").into()),
        (Content::Lesson, include_str!("../../tests/frozen/second-row.lesson").into()),
        (Content::Progress, include_str!("../../tests/frozen/progress-1.json").into()),
    ] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for (name, bytes) in NAMES.iter().flat_map(|name| [(name, text.as_bytes()), (name, &utf16)]) {
            assert_eq!(recognise(name, bytes), content, "{name}: {text}");
        }
    }
}

#[test]
fn a_long_file_is_known_wherever_its_head_is_cut() {
    let script = started(&"repeat 2\nprint \"año\"\nend\n".repeat(4_000));
    for padding in 0..24 {
        let bytes = ("\n".repeat(padding) + &script).into_bytes();
        assert_eq!(recognise("a.txt", &bytes[..HEAD_BYTES]), Content::Script);
    }
}

#[test]
fn the_name_decides_only_when_the_text_says_nothing() {
    let kinds = ["a.lcd", "a.asm", "a.hex", "a.vcd", "a.txt"].map(|name| recognise(name, b"Dear reader,\nhello.\n"));
    assert_eq!(kinds, [Content::Script, Content::Source, Content::Image, Content::Capture, Content::Unknown]);
}

/// Why a file is refused, by whichever reader it is sent to.
fn refusal(bytes: &[u8]) -> String {
    let (file, board) = (SourceFile::new("a.txt", &String::from_utf8_lossy(bytes)), BoardChoice::default());
    let cause = match recognise("a.txt", bytes) {
        Content::Refused(reason) => Err(reason),
        Content::Image => Program::read_image(&file, &board).map_err(|error| error.cause),
        Content::Source => Program::assemble(file, &Listed(Vec::new()), &board).map_err(|error| error.cause),
        other => panic!("{other:?}: {}", file.text),
    };
    cause.map_or_else(|cause| cause.plain(Lang::En), |_| "accepted".into())
}

/// Intel HEX with these words, each run at the address of a word.
fn hex(runs: &[(u32, &[u16])]) -> String {
    let record = |address: u16, kind: u8, data: &[u8]| {
        let body = [&[data.len() as u8][..], &address.to_be_bytes(), &[kind], data].concat();
        let sum = body.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte));
        format!(":{}{sum:02X}\n", body.iter().map(|byte| format!("{byte:02X}")).collect::<String>())
    };
    let run = |&(word, words): &(u32, &[u16])| {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        record(0, 4, &((word >> 15) as u16).to_be_bytes()) + &record((word * 2) as u16, 0, &bytes)
    };
    runs.iter().map(run).chain([record(0, 1, &[])]).collect()
}

#[test]
fn an_image_for_another_processor_is_refused_by_name() {
    let goto_self: &[u16] = &[0x2800];
    for (reason, image) in [
        ("PIC18", hex(&[(0, &[0xEF04, 0xF000, 0x0E38, 0x6E81, 0x6A93, 0xD7FF])])),
        ("PIC18", hex(&[(0, &[0x0000]), (0x18_0000, &[0x0200])])),
        ("enhanced core", hex(&[(0, goto_self), (0x8007, &[0x3FE4, 0xDEFF])])),
        ("enhanced core", hex(&[(0, &[0x3180, 0x2802, 0x0021, 0x018D, 0x0022, 0x33FF])])),
        ("baseline", hex(&[(0, &[0x0C00, 0x0006, 0x0A02]), (0xFFF, &[0x0FF9])])),
        ("accepted", hex(&[(0, &[0x940C, 0x0034, 0x940C, 0x0051]), (0x34, &[0x2411, 0xBE1F, 0xEFCF])])),
        ("AVR", hex(&[(0, &[0xC00E, 0xC015, 0xC014, 0xC013, 0xEF0F, 0xBB07, 0xCFFF])])),
        ("not for a mid-range PIC", hex(&[(0, &[0x0002, 0x7530, 0x0790, 0xA0D2, 0xFE80])])),
        ("not for a mid-range PIC", hex(&[(0x400_0000, &[0x5000, 0x2000, 0x0141, 0x0800])])),
        ("accepted", hex(&[(0, &[0x2800, 0x0031, 0x0032, 0x3233, 0xFFFF, 0xFFFF]), (0x2007, &[0xFFF1])])),
        ("$E000", "S105E00020FEFC\nS9030000FC\n".into()),
    ] {
        assert!(refusal(image.as_bytes()).contains(reason), "{reason}: {}\n{image}", refusal(image.as_bytes()));
    }
}

#[test]
fn source_that_cannot_run_is_refused_with_the_way_forward() {
    for (reason, source) in [
        (
            "does not show its processor",
            "#include <stdio.h>
int main(void) {
  for (;;);
}",
        ),
        ("AVR", ".include \"m328Pdef.inc\"\n ldi r16, 0xFF\n out DDRD, r16\nhere: rjmp here"),
        ("C for a PIC", "#include <16F877A.h>\n#fuses XT\nvoid main() {\n  lcd_init();\n}"),
        ("C for a PIC", "sbit LCD_RS_Direction at TRISB4_bit;\nvoid main(){\n  Lcd_Out(1,1,\"a\");\n}"),
        ("C for a PIC", "#include <xc.h>\n#define RS RD2"),
        ("Python", "from machine import Pin\nif True:\n    print(1)"),
        ("BASIC", "DEFINE LCD_DREG PORTB\nLCDOUT $FE, 1\nEND"),
        ("pic-as", "psect code, delta=2\nmain: movlw 1\n goto main"),
        ("ASM11", "#ROM\nStart proc\n lds #$FF\nLoop@@ bra Loop@@"),
        ("ASM11", " ldx #text\n bra *\ntext fcs 'Hi'"),
        ("no linker", " extern delay, lcd\n code 0\n pagesel lcd\n call lcd\n end"),
        ("Link the project", " global lcd\n code\nlcd movwf 6\n return\n end"),
        ("accepted", " extern unused\n global go\n code 0\ngo goto go\n end"),
        ("PIC18", " list p=18F4550\n nop\n end"),
        ("enhanced core", " include <p16lf1827.inc>\n nop\n end"),
        ("1024 words", " list p=16f84a\n org 0x3FF\n nop\n nop\n end"),
        ("$0100", " ORG $FE\n LDX #1\n BRA *"),
        ("accepted", " BRA *\n ORG $103F\n FCB $0C"),
    ] {
        assert!(refusal(source.as_bytes()).contains(reason), "{reason}: {}", refusal(source.as_bytes()));
    }
}

#[test]
fn a_binary_file_is_named_where_that_can_be_told() {
    let elf = |machine| [&b"\x7FELF\x01\x01\x01"[..], &[0; 11], &[machine, 0]].concat();
    assert!(recognise("a", &elf(83)) == Content::Firmware && refusal(&elf(70)).contains("ELF"));
    assert!(refusal(b"\x40\x12\x03\0\0\0\0\0").contains("Link"));
    assert!(refusal(b"PK\x03\x04\x14\0\0\0").contains("Unpack"));
}
