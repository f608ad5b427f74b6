//! What decides which lines are assembled: includes, `#DEFINE`, macros, conditions and loops.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::assembler::{Assembler, Statement};
use super::line::{comment_start, is_name, operands, pieces};
use super::symbols::Kind;
use crate::connector::SourceLine;
use crate::i18n::{Message, msg};
use crate::mcu::asm::sources::{MOST_NESTING, Sources, base_name, typed};
use crate::mcu::pic16::parts::Device;
use crate::text::shortened;

pub const CONTROL: &str = "if ifdef ifndef else endif while endw macro endm exitm local include define undefine";
/// No line that a person wrote grows this long.
const LONGEST_LINE: usize = 16 << 10;
const MOST_PIECES_IN_BRACKETS: usize = 500;

/// A line without its comment, and its number in its file.
type Line = (u32, String);

#[derive(Clone)]
pub struct Define {
    parameters: Vec<String>,
    text: String,
}

#[derive(Clone)]
pub struct Macro {
    parameters: Vec<String>,
    body: Rc<[Line]>,
}

/// Where a run of lines comes from.
struct Frame {
    /// `None` inside a macro, whose code all belongs to the line that called it.
    file: Option<u8>,
    /// A macro's arguments and local names.
    names: BTreeMap<String, String>,
    depth: usize,
    left: bool,
}

/// One `IF` that is still open.
struct Branch {
    active: bool,
    /// Whether `ELSE` would be assembled.
    otherwise: bool,
    line: u32,
}

/// What the text gains counts against the program's limit before any of it is made.
fn replaced<'a>(
    text: &'a str,
    sources: &mut Sources,
    replacement: impl Fn(&str) -> Option<&'a str>,
) -> Result<String, Message> {
    let parts: Vec<&str> = pieces(text).map(|(_, piece)| replacement(piece).unwrap_or(piece)).collect();
    let length = parts.iter().fold(0usize, |length, part| length.saturating_add(part.len()));
    if length > text.len() {
        sources.spend(length - text.len())?;
    }
    Ok(parts.concat())
}

impl Assembler<'_> {
    pub fn run_file(&mut self, file: u8, depth: usize) -> Result<(), Message> {
        let text = self.sources.files[usize::from(file)].text.clone();
        self.sources.spend(text.len() / 4)?;
        let code = |line: &str| {
            let line = typed(line);
            line[..comment_start(&line)].trim_end().to_owned()
        };
        let lines: Vec<Line> = (1..).zip(text.lines().map(code)).filter(|(_, line)| !line.is_empty()).collect();
        self.run(&lines, &mut Frame { file: Some(file), names: BTreeMap::new(), depth, left: false })
    }

    fn locate(&mut self, frame: &Frame, line: u32) {
        self.sources.place = frame.file.map_or(self.sources.place, |file| SourceLine { file, line });
    }

    fn run(&mut self, lines: &[Line], frame: &mut Frame) -> Result<(), Message> {
        if frame.depth > MOST_NESTING {
            return Err(msg!("asm.too-deep", limit = MOST_NESTING));
        }
        let (mut branches, mut rest) = (Vec::new(), lines);
        while let Some((line, after)) = rest.split_first().filter(|_| !self.ended && !frame.left) {
            rest = after;
            self.locate(frame, line.0);
            let outcome = self.step(line, &mut rest, &mut branches, frame);
            self.go_on_after(outcome, &line.1)?;
        }
        if self.ended && !self.is_stopped {
            self.symbols.excuses.note_end(self.sources.place.line, rest.iter().map(|(_, text)| text.as_str()));
        }
        if let Some(branch) = branches.pop().filter(|_| !self.ended && !frame.left) {
            self.locate(frame, branch.line);
            self.symbols.excuses.covers_all |= !branch.active;
            self.go_on_after(Err(msg!("asm.unclosed", opener = "IF", closer = "ENDIF")), "")?;
        }
        Ok(())
    }

    /// Records a line's error, if it had one, and excuses the names that it should have defined.
    /// Inside a macro or a loop the error is passed up to the line that began it.
    fn go_on_after(&mut self, outcome: Result<(), Message>, text: &str) -> Result<(), Message> {
        if self.open_expansions > 0 {
            return outcome;
        }
        let is_excused = self.symbols.excuses.end_line();
        let Err(cause) = outcome else { return Ok(()) };
        self.fail(cause, is_excused);
        let statement = self.split(text);
        let keyword = statement.keyword();
        if self.in_block || ["variable", "constant"].contains(&keyword.as_str()) {
            pieces(text).for_each(|(_, name)| self.symbols.excuses.add(name));
        }
        statement.label.into_iter().for_each(|label| self.symbols.excuses.add(label));
        if ["include", "if", "ifdef", "ifndef", "macro", "while"].contains(&keyword.as_str()) {
            (self.errors.lacks_text, self.symbols.excuses.covers_all) = (true, true);
        }
        Ok(())
    }

    /// Assembles one line. One that opens a macro or a loop takes its body from `rest`.
    fn step(
        &mut self,
        (number, raw): &Line,
        rest: &mut &[Line],
        branches: &mut Vec<Branch>,
        frame: &mut Frame,
    ) -> Result<(), Message> {
        self.sources.spend(raw.len())?;
        let text = if frame.names.is_empty() {
            raw.clone()
        } else {
            replaced(raw, &mut self.sources, |name| frame.names.get(name).map(String::as_str))?
        };
        let statement = self.split(&text);
        let (keyword, active) = (statement.keyword(), branches.last().is_none_or(|branch| branch.active));
        match keyword.as_str() {
            "if" | "ifdef" | "ifndef" => {
                let holds = active.then(|| self.condition(&keyword, statement.operands)).transpose();
                // After an error in the condition, neither branch is assembled.
                let (active, otherwise) = (holds == Ok(Some(true)), holds == Ok(Some(false)));
                branches.push(Branch { active, otherwise, line: *number });
                holds.map(|_| ())
            }
            "else" | "endif" => {
                let unopened = || msg!("asm.unopened", closer = keyword.to_uppercase(), opener = "IF");
                let branch = branches.pop().ok_or_else(unopened)?;
                if keyword == "else" {
                    branches.push(Branch { active: branch.otherwise, otherwise: false, ..branch });
                }
                Ok(())
            }
            _ if !active => Ok(()),
            "macro" | "while" => {
                // A block that is never closed takes all that is left.
                let lines = std::mem::take(rest);
                let body = self.block(lines, &keyword)?;
                *rest = &lines[body.len() + 1..];
                self.open_block(&statement, *number, body, frame)
            }
            "local" => self.locals(self.split(raw).operands, frame),
            _ => self.line(&text, &keyword, &statement, frame),
        }
    }

    /// Runs the body of a macro or a loop.
    fn expand(&mut self, body: &[Line], frame: &mut Frame) -> Result<(), Message> {
        self.open_expansions += 1;
        let outcome = self.run(body, frame);
        self.open_expansions -= 1;
        outcome
    }

    fn condition(&mut self, keyword: &str, operand: &str) -> Result<bool, Message> {
        if keyword == "if" || keyword == "while" {
            let expression = self.expanded(operand)?;
            self.symbols.here = self.sections.here();
            return Ok(self.value(&expression)? != 0);
        }
        Ok((self.defines.contains_key(operand) || self.symbols.is_defined(operand)) == (keyword == "ifdef"))
    }

    /// The lines up to the one that closes a macro or a loop.
    fn block<'l>(&mut self, lines: &'l [Line], opener: &str) -> Result<&'l [Line], Message> {
        let (closer, mut depth) = (if opener == "macro" { "endm" } else { "endw" }, 1);
        for (length, (_, text)) in lines.iter().enumerate() {
            self.sources.spend(text.len())?;
            let keyword = self.split(text).keyword();
            depth += i32::from(keyword == opener) - i32::from(keyword == closer);
            if depth == 0 {
                return Ok(&lines[..length]);
            }
        }
        Err(msg!("asm.unclosed", opener = opener.to_uppercase(), closer = closer.to_uppercase()))
    }

    fn open_block(
        &mut self,
        statement: &Statement,
        line: u32,
        body: &[Line],
        frame: &mut Frame,
    ) -> Result<(), Message> {
        if statement.keyword() == "macro" {
            let name = statement.label.ok_or(msg!("asm.needs-a-name", directive = "MACRO"))?;
            let definition = Macro {
                parameters: operands(statement.operands).into_iter().map(String::from).collect(),
                body: body.into(),
            };
            return self
                .macros
                .insert(name.into(), definition)
                .map_or(Ok(()), |_| Err(msg!("asm.defined-twice", name = name)));
        }
        self.label(statement)?;
        while !self.ended && !frame.left && self.condition("while", statement.operands)? {
            frame.depth += 1;
            let outcome = self.expand(body, frame);
            frame.depth -= 1;
            outcome?;
            self.locate(frame, line);
            self.sources.spend(statement.operands.len())?;
        }
        Ok(())
    }

    /// Each expansion gets its own spelling of its local names.
    fn locals(&mut self, list: &str, frame: &mut Frame) -> Result<(), Message> {
        for item in operands(list) {
            let (name, first_value) =
                item.split_once('=').map_or((item, None), |(name, value)| (name.trim(), Some(value)));
            self.expansions += 1;
            let unique = format!("{name}?{}", self.expansions);
            if let Some(expression) = first_value {
                let expression =
                    replaced(expression, &mut self.sources, |name| frame.names.get(name).map(String::as_str))?;
                let expression = self.expanded(&expression)?;
                let value = self.value(&expression)?;
                self.symbols.define(&unique, value, Kind::Variable)?;
            }
            frame.names.insert(name.into(), unique);
        }
        Ok(())
    }

    fn line(&mut self, text: &str, keyword: &str, written: &Statement, frame: &mut Frame) -> Result<(), Message> {
        match keyword {
            "define" => return self.define(written.operands),
            "undefine" => _ = self.defines.remove(written.operands),
            "exitm" => frame.left = true,
            "endm" => return Err(msg!("asm.unopened", closer = "ENDM", opener = "MACRO")),
            "endw" => return Err(msg!("asm.unopened", closer = "ENDW", opener = "WHILE")),
            "include" => {
                self.label(written)?;
                return self.include(written.operands.trim_matches(['<', '>', '"', '\'', ' ']), frame.depth);
            }
            _ => {
                let text = self.expanded(text)?;
                self.symbols.here = self.sections.here();
                let statement = self.split(&text);
                if self.in_block && statement.keyword() != "endc" {
                    return self.block_entries(&text);
                }
                return match self.macros.get(statement.operation).cloned() {
                    Some(definition) => self.call(&definition, &statement, frame),
                    None => self.statement(&statement, text.starts_with(char::is_whitespace)),
                };
            }
        }
        Ok(())
    }

    fn call(&mut self, definition: &Macro, statement: &Statement, caller: &Frame) -> Result<(), Message> {
        self.label(statement)?;
        let arguments = operands(statement.operands);
        if arguments.len() != definition.parameters.len() {
            return Err(msg!(
                "asm.argument-count",
                name = statement.operation,
                n = definition.parameters.len(),
                found = arguments.len()
            ));
        }
        let names = definition.parameters.iter().cloned().zip(arguments.into_iter().map(String::from)).collect();
        let outcome =
            self.expand(&definition.body, &mut Frame { file: None, names, depth: caller.depth + 1, left: false });
        outcome.map_err(|cause| {
            if caller.file.is_some() { msg!("asm.in-macro", name = statement.operation, cause = cause) } else { cause }
        })
    }

    fn include(&mut self, path: &str, depth: usize) -> Result<(), Message> {
        if let Some(file) = self.sources.open(path)? {
            return self.run_file(file, depth + 1);
        }
        let stem = base_name(path).split('.').next().unwrap_or_default();
        match Device::parse(stem) {
            Some(device) => {
                self.sources.spend(32 << 10)?;
                self.image.part.get_or_insert(device.part());
                device.header().try_for_each(|(name, value, _)| self.symbols.define(name, value.into(), Kind::Constant))
            }
            None if stem.to_lowercase().starts_with("p1") => Err(super::directives::unsupported(stem)),
            None => Err(self.sources.missing(path)),
        }
    }

    fn define(&mut self, text: &str) -> Result<(), Message> {
        let name = pieces(text).next().map(|(_, name)| name).filter(|name| is_name(name));
        let name =
            name.ok_or_else(|| msg!("script.expected", what = msg!("expected.name"), found = shortened(text)))?;
        let rest = &text[name.len()..];
        let (parameters, rest) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')')).unwrap_or(("", rest));
        let definition = Define {
            parameters: operands(parameters).into_iter().map(String::from).collect(),
            text: rest.trim().into(),
        };
        match self.defines.insert(name.into(), definition) {
            Some(old) if old.text != rest.trim() => Err(msg!("asm.defined-twice", name = name)),
            _ => Ok(()),
        }
    }

    /// `text` with every `#DEFINE` and `#v(…)` in it replaced.
    fn expanded(&mut self, text: &str) -> Result<String, Message> {
        let mut text = text.to_owned();
        for _ in 0..MOST_NESTING {
            let Some(longer) = self.expand_once(&text)? else { return Ok(text) };
            self.sources.spend(longer.len())?;
            text = longer;
        }
        Err(msg!("asm.endless-define"))
    }

    /// `None` when there is nothing to replace.
    fn expand_once(&mut self, text: &str) -> Result<Option<String>, Message> {
        let (mut result, mut done) = (String::new(), 0);
        for (at, piece) in pieces(text) {
            let after = &text[at + piece.len()..];
            let is_number_form = piece == "#" && after.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("v("));
            let (replacement, used) = match self.defines.get(piece) {
                _ if at < done => continue,
                Some(define) if define.parameters.is_empty() => (define.text.clone(), 0),
                Some(define) => {
                    let (inside, used) = bracketed(after)?;
                    let arguments = operands(inside);
                    let argument = |name: &str| {
                        arguments.get(define.parameters.iter().position(|parameter| parameter == name)?).copied()
                    };
                    (replaced(&define.text, &mut self.sources, argument)?, used)
                }
                None if is_number_form => {
                    let (inside, used) = bracketed(&after[1..])?;
                    // What is inside must be plain first, and is left for the next round.
                    if pieces(inside).any(|(_, piece)| piece == "#" || self.defines.contains_key(piece)) {
                        continue;
                    }
                    (self.value(inside)?.to_string(), used + 1)
                }
                None => continue,
            };
            result.extend([&text[done..at], &replacement]);
            done = at + piece.len() + used;
            if result.len() > LONGEST_LINE {
                return Err(msg!("asm.endless-define"));
            }
        }
        Ok((done > 0).then(|| result + &text[done..]))
    }
}

/// What stands in the brackets that `text` starts with, and how much of `text` they take.
fn bracketed(text: &str) -> Result<(&str, usize), Message> {
    let (open, mut depth) = (text.len() - text.trim_start().len(), 0);
    let closes = |&(_, piece): &(usize, &str)| {
        depth += i32::from(piece == "(") - i32::from(piece == ")");
        piece == ")" && depth == 0
    };
    let close = pieces(text).take(MOST_PIECES_IN_BRACKETS).find(closes).filter(|_| text[open..].starts_with('('));
    close.map(|(close, _)| (&text[open + 1..close], close + 1)).ok_or(msg!("asm.unclosed-bracket"))
}
