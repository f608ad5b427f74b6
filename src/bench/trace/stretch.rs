//! The stretches of a run that the doctor experiments on. They are kept whatever the trace's cap.

use std::rc::Rc;

use super::{Chunk, Edge, Trace, Transfer};
use crate::bench::Socket;
use crate::chip::Outcome;

/// The length of a stretch. `docs/findings.md` gives it in edges.
const CHUNKS: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Kept {
    opening: Vec<Rc<Chunk>>,
    /// From just before the first pulse that the chip ignored after the opening.
    later: Vec<Rc<Chunk>>,
}

impl Chunk {
    fn has_lost_pulse(&self) -> bool {
        self.transfers.iter().any(|transfer| matches!(transfer.strobe.outcome, Outcome::Ignored(_)))
    }
}

impl Kept {
    /// Takes each chunk as it fills, with the one before it.
    pub(super) fn offer(&mut self, previous: Option<&Rc<Chunk>>, chunk: &Rc<Chunk>) {
        if self.opening.len() < CHUNKS {
            self.opening.push(chunk.clone());
        } else if self.later.is_empty() && chunk.has_lost_pulse() {
            self.later.extend(previous.into_iter().chain([chunk]).cloned());
        } else if (1..CHUNKS).contains(&self.later.len()) {
            self.later.push(chunk.clone());
        }
    }
}

/// Edges that follow each other, and the module as they found it.
pub struct Stretch<'a> {
    chunks: Vec<&'a Chunk>,
    /// The run has no later edges.
    pub is_last: bool,
}

impl Stretch<'_> {
    pub fn before(&self) -> &Socket {
        &self.chunks[0].before
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.chunks.iter().flat_map(|chunk| &chunk.edges)
    }

    pub fn transfers(&self) -> impl Iterator<Item = &Transfer> {
        self.chunks.iter().flat_map(|chunk| &chunk.transfers)
    }
}

impl Trace {
    /// The first edges of the run.
    pub fn opening(&self) -> Stretch<'_> {
        self.stretch(self.kept.opening.iter())
    }

    /// The edges around the first pulse that was lost after the opening, if one was.
    pub fn later_trouble(&self) -> Option<Stretch<'_>> {
        if !self.kept.later.is_empty() {
            return Some(self.stretch(self.kept.later.iter()));
        }
        let is_in_open_chunk = self.kept.opening.len() == CHUNKS && self.open.has_lost_pulse();
        is_in_open_chunk.then(|| self.stretch(self.full.back().into_iter()))
    }

    fn stretch<'a>(&'a self, full: impl Iterator<Item = &'a Rc<Chunk>>) -> Stretch<'a> {
        let mut chunks: Vec<&Chunk> = full.map(Rc::as_ref).collect();
        let is_last = chunks.len() < CHUNKS;
        chunks.extend(is_last.then_some(&self.open));
        Stretch { chunks, is_last }
    }
}
