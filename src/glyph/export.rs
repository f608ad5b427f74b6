//! Glyphs as source code. Every form ends by pointing the counter back into DDRAM.

use super::Artwork;
use crate::chip::{Font, Instruction};
use crate::host::script::start_up;
use crate::i18n::{Lang, hex, msg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Script,
    Mpasm,
    As11,
    C,
    Arduino,
    MicroPython,
}

impl Format {
    pub const ALL: [Self; 6] = [Self::Script, Self::Mpasm, Self::As11, Self::C, Self::Arduino, Self::MicroPython];

    /// The name of the language; the bus script's is in the catalogue.
    pub fn label(self, lang: Lang) -> &'static str {
        [lang.get("studio.bus-script"), "MPASM", "68HC11", "C", "Arduino", "MicroPython"][self as usize]
    }

    pub fn file_name(self) -> &'static str {
        ["glyphs.lcd", "glyphs.inc", "glyphs.asm", "glyphs.c", "glyphs.ino", "glyphs.py"][self as usize]
    }

    /// The comments are in `lang`.
    pub fn export(self, artwork: &Artwork, lang: Lang) -> String {
        let listing = Listing::new(artwork, lang);
        match self {
            Self::Script => listing.script(),
            Self::Mpasm => listing.mpasm(),
            Self::As11 => listing.as11(),
            Self::C => listing.c(),
            Self::Arduino => listing.arduino(),
            Self::MicroPython => listing.micropython(),
        }
    }
}

struct Listing<'a> {
    artwork: &'a Artwork,
    lang: Lang,
    /// For each glyph up to the last that is drawn, its code and all the bytes that CGRAM sets aside for it.
    glyphs: Vec<(u8, Vec<u8>)>,
}

fn joined(bytes: &[u8], separator: &str, write: impl Fn(u8) -> String) -> String {
    bytes.iter().map(|&byte| write(byte)).collect::<Vec<_>>().join(separator)
}

impl<'a> Listing<'a> {
    fn new(artwork: &'a Artwork, lang: Lang) -> Self {
        let set = &artwork.glyphs;
        let count =
            (1..set.count()).rfind(|&glyph| set.rows(glyph).iter().any(|&row| row != 0)).map_or(1, |last| last + 1);
        let padded = |glyph| set.rows(glyph).iter().copied().chain([0; 5]).take(set.font.stride()).collect();
        Self { artwork, lang, glyphs: (0..count).map(|glyph| (set.code(glyph), padded(glyph))).collect() }
    }

    /// The opening comment. Import tells the font by it.
    fn heading(&self) -> String {
        let tall = self.artwork.glyphs.font == Font::Dots5x10;
        self.lang.get(if tall { "export.heading-tall" } else { "export.heading" }).into()
    }

    fn needs(&self, instruction: &str, data: &str) -> String {
        msg!("export.needs", instruction = instruction, data = data).text(self.lang)
    }

    fn back(&self) -> &'static str {
        self.lang.get("export.back")
    }

    fn each(&self, line: impl Fn(&[u8], String) -> String) -> String {
        self.glyphs.iter().map(|(code, bytes)| line(bytes, msg!("export.code", code = *code).text(self.lang))).collect()
    }

    fn script(&self) -> String {
        let (artwork, set) = (self.artwork, &self.artwork.glyphs);
        let panel = if set.font == Font::Dots5x10 { "panel 16x1\n" } else { "" };
        let upload = set.upload_script(self.glyphs.len().max(artwork.glyphs_shown()));
        let show = artwork.show_script();
        let show = if artwork.frames > 1 { format!("repeat 4\n{show}end\n") } else { show };
        format!(
            "# {}\n{panel}{}\n{} # {}\n\n{show}",
            self.heading(),
            start_up(artwork.function()),
            upload.trim_end(),
            self.back()
        )
    }

    /// Straight-line code needs no RAM, and has no table that could cross a page.
    fn mpasm(&self) -> String {
        let rows = self.each(|bytes, code| {
            format!("; {code}\n{}", joined(bytes, "", |row| format!("\tmovlw\tb'{row:05b}'\n\tcall\tLCD_Caracter\n")))
        });
        let command = |byte: Instruction| format!("\tmovlw\t{}", hex(byte.encode()));
        format!(
            "; {}\n; {}\nLoadGlyphs\n{}\n\tcall\tLCD_EnviaComando\n{rows}{}\t\t; {}\n\tgoto\tLCD_EnviaComando\n",
            self.heading(),
            self.needs("LCD_EnviaComando", "LCD_Caracter"),
            command(Instruction::SetCgramAddress(0)),
            command(Instruction::SetDdramAddress(0)),
            self.back(),
        )
    }

    /// X is left alone, because drivers keep the register base in it.
    fn as11(&self) -> String {
        let table =
            self.each(|bytes, code| format!("\tFCB {}\t; {code}\n", joined(bytes, ",", |row| format!("${row:02X}"))));
        format!(
            "* {}\n* {}\nload_glyphs\n\tLDAA #$40\n\tJSR cmd_lcd\n\tLDY #glyphs\n\
             next_row\n\tLDAA 0,Y\n\tPSHY\n\tJSR dato_lcd\n\tPULY\n\tINY\n\
             \tCPY #glyphs+{}\n\tBNE next_row\n\tLDAA #$80\t; {}\n\tJMP cmd_lcd\nglyphs\n{table}",
            self.heading(),
            self.needs("cmd_lcd", "dato_lcd"),
            self.glyphs.len() * self.artwork.glyphs.font.stride(),
            self.back(),
        )
    }

    fn c_table(&self, qualifiers: &str) -> String {
        let rows = self.each(|bytes, code| format!("    {{{}}}, /* {code} */\n", joined(bytes, ", ", hex)));
        format!("{qualifiers} glyphs[{}][{}] = {{\n{rows}}};\n", self.glyphs.len(), self.artwork.glyphs.font.stride())
    }

    fn c_loader(&self, signature: &str, command: &str, data: &str) -> String {
        format!(
            "{signature}\n{{\n    unsigned char glyph, row;\n    {command}(0x40);\n    \
             for (glyph = 0; glyph < {}; glyph++)\n        \
             for (row = 0; row < {}; row++)\n            {data}(glyphs[glyph][row]);\n    \
             {command}(0x80); /* {} */\n}}\n",
            self.glyphs.len(),
            self.artwork.glyphs.font.stride(),
            self.back(),
        )
    }

    fn c(&self) -> String {
        format!(
            "/* {} */\n/* {} */\nvoid lcd_command(unsigned char byte);\nvoid lcd_data(unsigned char byte);\n\n{}\n{}",
            self.heading(),
            self.needs("lcd_command", "lcd_data"),
            self.c_table("static const unsigned char"),
            self.c_loader("void load_glyphs(void)", "lcd_command", "lcd_data"),
        )
    }

    /// `createChar` knows only eight rows, so the tall font goes by instructions.
    fn arduino(&self) -> String {
        let loader = if self.artwork.glyphs.font == Font::Dots5x10 {
            self.c_loader("void loadGlyphs(LiquidCrystal &lcd)", "lcd.command", "lcd.write")
        } else {
            format!(
                "void loadGlyphs(LiquidCrystal &lcd)\n{{\n    for (byte glyph = 0; glyph < {}; glyph++)\n        \
                 lcd.createChar(glyph, glyphs[glyph]);\n    lcd.setCursor(0, 0); /* {} */\n}}\n",
                self.glyphs.len(),
                self.back(),
            )
        };
        format!("/* {} */\n#include <LiquidCrystal.h>\n\n{}\n{loader}", self.heading(), self.c_table("byte"))
    }

    /// The usual library keeps the cursor's place itself, and `custom_char` goes back there. That call knows only eight
    /// rows, so the tall font goes by instructions.
    fn micropython(&self) -> String {
        let rows = self.each(|bytes, code| format!("    bytes([{}]),  # {code}\n", joined(bytes, ", ", hex)));
        let loader = if self.artwork.glyphs.font == Font::Dots5x10 {
            "    lcd.hal_write_command(0x40)\n    for glyph in GLYPHS:\n        for row in glyph:\n            \
             lcd.hal_sleep_us(60)\n            lcd.hal_write_data(row)\n    lcd.hal_sleep_us(60)\n    \
             lcd.move_to(lcd.cursor_x, lcd.cursor_y)"
        } else {
            "    for code, glyph in enumerate(GLYPHS):\n        lcd.custom_char(code, glyph)"
        };
        format!(
            "# {}\n# {}\nGLYPHS = (\n{rows})\n\n\ndef load_glyphs(lcd):\n{loader}  # {}\n",
            self.heading(),
            self.lang.get("export.needs-lcd-api"),
            self.lang.get("export.back-to-cursor"),
        )
    }
}
