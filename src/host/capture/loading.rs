//! Reading a capture a piece at a time, so that a page can show progress and be cancelled.

use super::Recording;
use super::csv::Csv;
use super::sigrok::Session;
use super::vcd::Vcd;
use crate::i18n::{Message, msg};
use crate::text::{LineStream, SizeLimit};

const TEXT_LIMIT: SizeLimit = SizeLimit(2 << 30);
/// A session is a zip, whose index is at its end, so it is held whole.
const SESSION_LIMIT: SizeLimit = SizeLimit(256 << 20);

pub(super) trait TextFormat {
    fn line(&mut self, line: &str) -> Result<(), Message>;
    fn finish(&mut self) -> Result<Recording, Message>;
}

enum Stage {
    Text(LineStream, Box<dyn TextFormat>),
    Zip(Vec<u8>),
    Unpacking(Box<Session>),
}

pub struct Loading {
    stage: Stage,
    fed: usize,
}

pub enum Progress {
    /// The share of the unpacking that is done.
    Partly(f64),
    Done(Recording),
}

fn at_line((line, cause): (u32, Message)) -> Message {
    msg!("file.at-line", line = line, cause = cause)
}

impl Loading {
    /// A good size for each piece.
    pub const PIECE: usize = 1 << 20;

    pub fn is_capture(name: &str) -> bool {
        [".sr", ".vcd", ".csv"].iter().any(|ending| name.to_lowercase().ends_with(ending))
    }

    pub fn new(name: &str, size: usize) -> Result<Self, Message> {
        let stage = match name.to_lowercase().rsplit('.').next() {
            Some("sr") => Stage::Zip(Vec::with_capacity(SESSION_LIMIT.check(size).map(|()| size)?)),
            Some("vcd") => Stage::Text(LineStream::default(), Box::new(Vcd::default())),
            _ => Stage::Text(LineStream::default(), Box::new(Csv::default())),
        };
        let loading = Self { stage, fed: 0 };
        loading.limit().check(size).map(|()| loading)
    }

    fn limit(&self) -> SizeLimit {
        if let Stage::Text(..) = self.stage { TEXT_LIMIT } else { SESSION_LIMIT }
    }

    pub fn feed(&mut self, piece: &[u8]) -> Result<(), Message> {
        self.fed = self.fed.saturating_add(piece.len());
        self.limit().check(self.fed)?;
        match &mut self.stage {
            Stage::Text(lines, format) => lines.feed(piece, |line| format.line(line)).map_err(at_line)?,
            Stage::Zip(bytes) => bytes.extend(piece),
            Stage::Unpacking(_) => {}
        }
        Ok(())
    }

    /// After the last piece, call this until it is done.
    pub fn go_on(&mut self) -> Result<Progress, Message> {
        let progress = match &mut self.stage {
            Stage::Text(lines, format) => {
                lines.finish(|line| format.line(line)).map_err(at_line)?;
                Progress::Done(format.finish()?)
            }
            Stage::Zip(bytes) => {
                self.stage = Stage::Unpacking(Box::new(Session::open(std::mem::take(bytes))?));
                Progress::Partly(0.0)
            }
            Stage::Unpacking(session) => session.unpack()?,
        };
        match progress {
            Progress::Done(recording) if recording.changes.is_empty() => Err(msg!("capture.no-samples")),
            progress => Ok(progress),
        }
    }

    pub fn finish(mut self) -> Result<Recording, Message> {
        loop {
            if let Progress::Done(recording) = self.go_on()? {
                return Ok(recording);
            }
        }
    }
}
