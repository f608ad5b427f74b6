//! The scripts' own statements in C, line for line.

use super::circuit::{is_low_line, name};
use super::needs::Needs;
use super::{Form, Place, c_text, live_statements, scripts};
use crate::backpack::PinMap;
use crate::bench::{Plan, Role};
use crate::chip::{BusWidth, Pin, Register};
use crate::host::script::{Pace, Statement, TokenKind, tokens};
use crate::i18n::{Lang, Message, hex, msg};
use crate::time::Nanos;

/// What is left of an Uno's 32,256 bytes of flash after the driver, Wire and the Arduino core.
const FLASH_FOR_THE_BODY: usize = 27_000;
/// Upper bounds on the flash that code takes: a call with one byte, any other statement, and a loop.
const BYTE_CALL_SIZE: usize = 6;
const STATEMENT_SIZE: usize = 20;
const LOOP_SIZE: usize = 60;
/// Any more text than this stays in flash, as an Uno has 2,048 bytes of RAM.
const TEXT_IN_RAM: usize = 1_000;
/// Wire drops whatever a transmission holds beyond this.
pub const WIRE_BUFFER: usize = 32;
const CALLS_ON_A_LINE: usize = 4;

pub struct Body {
    pub text: String,
    /// The code without its comments and strings, which tells what the driver has to hold.
    pub code: String,
    pub has_text_in_flash: bool,
}

pub fn write(plan: &Plan, source: &str, needs: &Needs, form: Form, lang: Lang) -> Result<Body, Message> {
    let text_size = |(_, statement): (u32, &Statement)| match statement {
        Statement::Write(Register::Data, bytes) => bytes.len() + 1,
        _ => 0,
    };
    let all_text: usize = scripts(plan).flat_map(|(_, script)| live_statements(script)).map(text_size).sum();
    let body = Body { text: String::new(), code: String::new(), has_text_in_flash: all_text > TEXT_IN_RAM };
    let mut writer = Writer { needs, form, body, depth: 0, size: 0, comment: None };
    let source = crate::text::tidy(source);
    let mut last_role = None;
    for (role, script) in scripts(plan).filter(|(_, script)| !script.statements.is_empty()) {
        if last_role != Some(role) && (role != Role::Student || last_role.is_some()) {
            writer.blank_line();
            writer.line(&c_text::comment(lang.get(match role {
                Role::Student => "takeaway.your-script",
                Role::Setup => "takeaway.set-up",
                _ => "takeaway.instruments",
            })));
        }
        last_role = Some(role);
        let mut lines = (1..).zip(if role == Role::Student { &source[..] } else { "" }.lines()).peekable();
        for (line, statement) in live_statements(script) {
            while let Some((_, text)) = lines.next_if(|&(number, _)| number < line) {
                writer.without_code(text);
            }
            writer.statement(statement, lines.next().map(|(_, text)| text));
            if writer.size > FLASH_FOR_THE_BODY {
                return Err(Place { role, line }.refuse(msg!("takeaway.too-large")));
            }
        }
        lines.for_each(|(_, text)| writer.without_code(text));
    }
    Ok(writer.body)
}

/// The names of the driver's constants.
fn pace_name(pace: Pace) -> &'static str {
    match pace {
        Pace::Auto => "PACE_AUTO",
        Pace::Poll => "PACE_POLL",
        Pace::Manual => "PACE_MANUAL",
    }
}

pub fn bits(width: BusWidth) -> u8 {
    if width == BusWidth::Four { 4 } else { 8 }
}

fn comment_of(line: &str) -> Option<String> {
    let comment = tokens(line).find(|token| token.kind == TokenKind::Comment)?.text;
    let text = comment.strip_prefix("//").unwrap_or(&comment[1..]);
    Some(c_text::comment(text.strip_prefix(' ').unwrap_or(text)))
}

struct Writer<'a> {
    needs: &'a Needs,
    form: Form,
    body: Body,
    /// How many loops are open.
    depth: usize,
    /// At most how much flash the code so far takes.
    size: usize,
    /// It goes after the next line of code.
    comment: Option<String>,
}

impl Writer<'_> {
    fn line(&mut self, text: &str) {
        let comment = self.comment.take().map(|comment| format!("  {comment}")).unwrap_or_default();
        self.body.text += &format!("{}{text}{comment}\n", "  ".repeat(self.depth + 1));
    }

    fn blank_line(&mut self) {
        if !self.body.text.is_empty() && !self.body.text.ends_with("\n\n") {
            self.body.text.push('\n');
        }
    }

    fn code(&mut self, code: &str) {
        self.size += STATEMENT_SIZE;
        self.body.code += &format!("{code}\n");
        self.line(code);
    }

    fn call_for_each(&mut self, function: &str, bytes: &[u8]) {
        self.size += BYTE_CALL_SIZE * bytes.len();
        for bytes in bytes.chunks(CALLS_ON_A_LINE) {
            self.body.code += &format!("{function}\n");
            self.line(&bytes.iter().map(|&byte| format!("{function}({});", hex(byte))).collect::<Vec<_>>().join(" "));
        }
    }

    fn without_code(&mut self, source: &str) {
        match comment_of(source) {
            Some(comment) => self.line(&comment),
            None if source.trim().is_empty() => self.blank_line(),
            None => {}
        }
    }

    /// `source` is the statement's line, where that is known.
    fn statement(&mut self, statement: &Statement, source: Option<&str>) {
        let needs = self.needs;
        self.comment = source.and_then(comment_of);
        match *statement {
            Statement::Write(Register::Instruction, ref bytes) => self.call_for_each("lcd_command", bytes),
            Statement::Write(Register::Data, ref bytes) => self.data(bytes, source),
            Statement::Nibble(register, nibble) => {
                let register = if register == Register::Data { "DATA" } else { "INSTRUCTION" };
                self.code(&format!("lcd_nibble({register}, 0x{nibble:X});"));
            }
            Statement::Read(Register::Instruction, _) => self.code("reading = lcd_read(INSTRUCTION);"),
            Statement::Read(Register::Data, 1) => self.code("reading = lcd_read(DATA);"),
            Statement::Read(Register::Data, count) => {
                self.open_loop(count);
                self.code("reading = lcd_read(DATA);");
                self.close_loop();
            }
            Statement::Poll => self.code("lcd_poll();"),
            Statement::Sample => self.code("reading = lcd_sample();"),
            Statement::Pins(ref changes) if needs.circuit.is_backpack() => self.expander_pins(changes),
            Statement::Pins(ref changes) => self.port_pins(changes),
            Statement::Wait(span) => self.wait(span),
            Statement::Repeat { count, .. } => self.open_loop(count),
            Statement::End => self.close_loop(),
            Statement::Pace(pace) if needs.pace.varies() => self.code(&format!("pace = {};", pace_name(pace))),
            Statement::Bus(width) => self.bus(width),
            Statement::Backpack(address, map) => {
                self.bus(BusWidth::Four);
                self.driver(address, Some(map));
            }
            Statement::Driver(address, map) => self.driver(address, map),
            Statement::Backlight(lit) => self.code(&format!("lcd_backlight({});", u8::from(lit))),
            Statement::I2c(ref bytes) => self.i2c(bytes),
            // These are in the driver or the wiring table, or have been refused.
            Statement::Pace(_)
            | Statement::Wire(_)
            | Statement::Bridge(_)
            | Statement::Power(_)
            | Statement::Board(_)
            | Statement::Store(..) => {}
        }
        if let Some(comment) = self.comment.take() {
            self.line(&comment);
        }
    }

    /// What the script wrote in quotes becomes a string. User glyphs go by their codes, as a 0 would end it.
    fn data(&mut self, bytes: &[u8], source: Option<&str>) {
        let quoted: Vec<&str> = tokens(source.unwrap_or_default())
            .filter(|token| token.kind == TokenKind::Quoted)
            .map(|token| token.text)
            .collect();
        if source.map_or(bytes.len() < 2, |_| quoted.is_empty()) {
            return self.call_for_each("lcd_data", bytes);
        }
        if quoted.iter().any(|text| !text.is_ascii()) {
            self.comment.get_or_insert_with(|| c_text::comment(&quoted.join(" ")));
        }
        let is_character = |&byte: &u8| byte >= 0x20;
        for run in bytes.chunk_by(|one, next| is_character(one) == is_character(next)) {
            if !is_character(&run[0]) {
                self.call_for_each("lcd_data", run);
                continue;
            }
            let literal = c_text::string(run);
            let argument = if self.body.has_text_in_flash { format!("PSTR({literal})") } else { literal };
            self.size += BYTE_CALL_SIZE + 3 + run.len();
            self.body.code += "lcd_print\n";
            self.line(&format!("lcd_print({argument});"));
        }
    }

    fn open_loop(&mut self, count: u32) {
        let kind = match count {
            0..=0xFF => "uint8_t",
            0x100..=0xFFFF => "uint16_t",
            _ => "uint32_t",
        };
        let counter = ["i", "j", "k"].get(self.depth).map_or(format!("i{}", self.depth + 1), |&name| name.into());
        self.line(&format!("for ({kind} {counter} = 0; {counter} < {count}; {counter}++) {{"));
        self.size += LOOP_SIZE;
        self.depth += 1;
    }

    fn close_loop(&mut self) {
        self.depth -= 1;
        self.line("}");
    }

    /// In the largest units that keep it exact, and never shorter than asked.
    fn wait(&mut self, span: Nanos) {
        // Each form's functions, and the most milliseconds that it takes in one call.
        let (in_millis, in_micros, most_millis) = match self.form {
            Form::Sketch => ("delay", "delayMicroseconds", u32::MAX.into()),
            Form::C => ("_delay_ms", "_delay_us", 6_000),
        };
        let mut micros = span.0.div_ceil(1_000);
        if micros / 1_000 > most_millis {
            self.code(&format!("wait_seconds({});", micros / 1_000_000));
            micros %= 1_000_000;
        }
        if micros >= 1_000 {
            self.code(&format!("{in_millis}({});", micros / 1_000));
        }
        if !micros.is_multiple_of(1_000) {
            self.code(&format!("{in_micros}({});", micros % 1_000));
        }
    }

    fn bus(&mut self, width: BusWidth) {
        let needs = self.needs;
        if needs.bus.varies() {
            self.code(&format!("bus_width = {};", bits(width)));
            if width == BusWidth::Four && needs.moves_pins && needs.circuit.has_low_lines() {
                self.port_pins(&[0, 1, 2, 3].map(|line| (Pin::Db(line), Some(true))));
            }
        }
    }

    fn driver(&mut self, address: u8, map: Option<PinMap>) {
        if self.needs.address.varies() {
            self.code(&format!("i2c_address = {};", hex(address)));
        }
        if let Some(map) = map.filter(|_| self.needs.map.varies()) {
            self.code(&format!("has_other_map = {};", u8::from(map == PinMap::Other)));
        }
    }

    fn i2c(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            self.code("reading = i2c_read();");
        }
        for bytes in bytes.chunks(if self.form == Form::Sketch { WIRE_BUFFER } else { usize::MAX }) {
            self.code("i2c_start();");
            self.call_for_each("i2c_write", bytes);
            self.code("i2c_stop();");
        }
    }

    /// One byte moves them all. A pin that is let go reads high, except for E.
    fn expander_pins(&mut self, changes: &[(Pin, Option<bool>)]) {
        let mask = |wanted: bool| {
            let is_wanted =
                |&&(pin, level): &&(Pin, Option<bool>)| !is_low_line(pin) && level.unwrap_or(pin != Pin::E) == wanted;
            let names: Vec<String> = changes.iter().filter(is_wanted).map(|&(pin, _)| name(pin)).collect();
            if names.is_empty() { "0".into() } else { names.join(" | ") }
        };
        self.code(&format!("lcd_change({}, {});", mask(true), mask(false)));
    }

    /// They move one by one, in the order that does no harm: E falls first, or rises last.
    fn port_pins(&mut self, changes: &[(Pin, Option<bool>)]) {
        let (needs, mut changes) = (self.needs, changes.to_vec());
        changes.retain(|&(pin, _)| needs.circuit.carries(pin));
        changes.sort_by_key(|&change| match change {
            (Pin::E, Some(true)) => 4,
            (Pin::E, _) => 0,
            (Pin::Db(_), None) => 1,
            (Pin::Db(_), Some(_)) => 3,
            _ => 2,
        });
        let bit = |line| changes.iter().find(|&&(pin, _)| pin == Pin::Db(line)).map(|&(_, level)| level);
        let lines = || (0..8).filter(|&line| needs.circuit.carries(Pin::Db(line)));
        let byte = lines().try_fold(0, |byte, line| Some(byte | u8::from(bit(line)??) << line));
        let whole_bus = match byte {
            Some(byte) => Some(format!("lcd_put({});", hex(byte))),
            None => lines().all(|line| bit(line) == Some(None)).then(|| "lcd_release();".into()),
        };
        let mut calls: Vec<String> = Vec::new();
        for &(pin, level) in &changes {
            calls.push(match (pin, level, &whole_bus) {
                (Pin::Db(_), _, Some(call)) => call.clone(),
                (_, None, _) => format!("pin_release({});", name(pin)),
                (_, Some(false), _) if is_low_line(pin) && needs.bus.takes(BusWidth::Four) => {
                    format!("pin_write({}, bus_width == 4);", name(pin))
                }
                (_, Some(level), _) => format!("pin_write({}, {});", name(pin), u8::from(level)),
            });
        }
        calls.dedup();
        calls.iter().for_each(|call| self.code(call));
    }
}
