use std::process::Command;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::bench::HostState;
use crate::chip::Font;
use crate::doctor::Doctor;
use crate::i18n::Lang;
use crate::panel::Position;
use crate::testing::{plan, seeded};

const BELL: [u8; 8] = [4, 14, 14, 14, 31, 0, 4, 0];

fn artwork(tall: bool, drawings: &[Vec<u8>]) -> Artwork {
    let mut glyphs = GlyphSet::default().in_font(if tall { Font::Dots5x10 } else { Font::Dots5x8 });
    drawings.iter().take(glyphs.count()).enumerate().for_each(|(glyph, rows)| glyphs.set_rows(glyph, rows));
    Artwork { glyphs, ..Artwork::default() }.fitted()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_format_round_trips(tall: bool, spanish: bool, drawings in vec(vec(0..32u8, 11), 0..=8)) {
        let artwork = artwork(tall, &drawings);
        for format in Format::ALL {
            let text = format.export(&artwork, Lang::ALL[usize::from(spanish)]);
            for text in [text.replace('\n', "\r\n"), text] {
                let imported = import(&text, GlyphSet::default(), 0).map(|(set, _)| set);
                prop_assert_eq!(imported, Ok(artwork.glyphs), "{}", text);
            }
        }
    }

    #[test]
    fn the_exported_script_draws_the_same_dots(
        tall: bool,
        drawings in vec(vec(0..32u8, 11), 0..=8),
        columns: u8,
        rows in 1..3u8,
        frames in 1..4u8,
    ) {
        let artwork = Artwork { columns: columns % 9, rows, frames, ..artwork(tall, &drawings) }.fitted();
        let run = plan(&Format::Script.export(&artwork, Lang::En)).run(Doctor::default()).unwrap();
        prop_assert_eq!(run.bench.observers.findings(&run.bench, HostState::Finished), []);
        for (row, column) in (0..artwork.rows).flat_map(|row| (0..artwork.columns).map(move |column| (row, column))) {
            let dots = run.bench.screen().dots(Position { row, column }, false);
            let add_dot = |bits: u8, &dot| bits << 1 | u8::from(dot > 0.5);
            let shown: Vec<u8> = dots.iter().map(|row| row.iter().fold(0, add_dot)).collect();
            let glyph = ((artwork.frames - 1) * artwork.rows + row) * artwork.columns + column;
            prop_assert_eq!(shown, artwork.glyphs.rows(glyph.into()));
        }
    }

    #[test]
    fn any_paste_is_read_or_refused(
        text in "([\\[\\]{}(),;#*/'\"\\\\ \n]|0x1F|B0101|movlw |fcb |data |5x10|b|é|999|7){0,60}",
    ) {
        if let Ok((set, count)) = import(&text, GlyphSet::default(), 7) {
            prop_assert!((1..=set.count()).contains(&count));
        }
    }
}

#[test]
fn glyphs_are_found_as_other_people_write_them() {
    for text in [
        "#include <LiquidCrystal.h>\nLiquidCrystal lcd(12, 11, 5, 4, 3, 2);\n\
         byte bell[8] = {\n B00100, // top\n B01110,\n B01110,\n B01110,\n B11111,\n B00000,\n B00100,\n};",
        "const uint8_t bell[] PROGMEM = {4,14,14,14,31,0,4,0}; /* 1, 2, 3 */",
        "lcd.custom_char(0, bytearray(b'\\x04\\x0e\\x0e\\x0e\\x1f\\x00\\x04\\x00'))",
        "BELL = (0b00100, 0b01110, 0b01110, 0b01110, 0xFF, 0, 4, 0)  # 5x8",
        "Bell\taddwf PCL,F\n\tDT 04,0E,0E,0E,1F,.0,h'04',0 ; bell",
        "\tretlw b'00100'\n\tretlw 0x0E\n\tRETLW 0Eh\n\tretlw d'14'\n\tretlw 1F\n\tretlw 0\n\tretlw 4\n\tretlw 0",
        "* bell\nbell FCB %00100,%01110,14,$0E top half\n FCB 31,0,4,0",
        "data 4 14 14 14 31 0 4 0",
        "04 0E 0E 0E 1F 00 04 00",
        "4, 14, 14, 14, 31, 0, 4",
        "00100\n01110\n01110\n01110\n11111\n00000\n00100\n00000",
    ] {
        let (set, count) =
            import(text, GlyphSet::default(), 2).unwrap_or_else(|error| panic!("{text}: {}", error.text(Lang::En)));
        assert_eq!((set.rows(2), count), (&BELL[..], 1), "{text}");
    }
}

#[test]
fn a_bad_paste_names_its_line_and_cause() {
    let nine = "{1,2,3,4,5,6,7,8}\n".repeat(9);
    for (text, words) in [
        ("\n{1,2,3,4,5,6,7,300}", "Line 2"),
        ("1 2 3", "3 rows"),
        ("1 2\nhello", "Line 2"),
        (&nine, "9 glyphs"),
        ("", "no rows"),
    ] {
        let message = import(text, GlyphSet::default(), 0).unwrap_err().text(Lang::En);
        assert!(message.contains(words), "{text}: {message}");
    }
}

/// Builds the export against a driver that prints what it is sent, and runs it.
#[test]
fn the_c_compiles_and_sends_the_rows_then_returns_to_ddram() {
    let driver = "#include <stdio.h>\nvoid lcd_command(unsigned char b) { printf(\"c%d \", b); }\n\
                  void lcd_data(unsigned char b) { printf(\"%d \", b); }\n\
                  int main(void) { load_glyphs(); return 0; }\n";
    for (tall, padding) in [(false, 0), (true, 8)] {
        let folder = tempfile::tempdir().unwrap();
        let (source, program) = (folder.path().join("glyphs.c"), folder.path().join("glyphs"));
        std::fs::write(&source, Format::C.export(&artwork(tall, &[BELL.to_vec()]), Lang::Es) + driver).unwrap();
        let flags = ["-std=c89", "-Wall", "-Wextra", "-Werror", "-pedantic", "-o"];
        assert!(Command::new("cc").args(flags).arg(&program).arg(&source).status().unwrap().success());
        let sent = String::from_utf8(Command::new(&program).output().unwrap().stdout).unwrap();
        assert_eq!(sent, format!("c64 4 14 14 14 31 0 4 0 {}c128 ", "0 ".repeat(padding)));
    }
}

/// Runs the export against a display that has python_lcd's calls and prints what they send.
#[test]
fn the_micropython_sends_the_rows_and_leaves_the_librarys_cursor_where_it_was() {
    let display = "
class Display:
    cursor_x, cursor_y = 5, 1
    def hal_write_command(self, byte): print(f'c{byte}', end=' ')
    def hal_write_data(self, byte): print(byte, end=' ')
    def hal_sleep_us(self, time): pass
    def move_to(self, x, y):
        self.cursor_x, self.cursor_y = x, y
        self.hal_write_command(0x80 + 0x40 * y + x)
    def custom_char(self, slot, rows):
        self.hal_write_command(0x40 + 8 * slot)
        for row in rows[:8]: self.hal_write_data(row)
        self.move_to(self.cursor_x, self.cursor_y)
display = Display()
load_glyphs(display)
print(display.cursor_x, display.cursor_y, end='')
";
    for (tall, padding) in [(false, 0), (true, 8)] {
        let program = Format::MicroPython.export(&artwork(tall, &[BELL.to_vec()]), Lang::Es) + display;
        let sent = String::from_utf8(Command::new("python3").args(["-c", &program]).output().unwrap().stdout).unwrap();
        assert_eq!(sent, format!("c64 4 14 14 14 31 0 4 0 {}c197 5 1", "0 ".repeat(padding)));
    }
}

#[test]
fn every_gallery_drawing_has_dots_and_a_name() {
    assert_eq!(gallery::drawings().count(), 22);
    for (name, rows) in gallery::drawings() {
        assert!(rows.iter().any(|&row| row != 0) && rows.iter().all(|&row| row < 0x20), "{name}");
        assert!(name.chars().count() == 1 || !Lang::Es.get(&format!("gallery.{name}")).is_empty());
    }
}
