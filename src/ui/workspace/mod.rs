//! The state that a set of instruments shares: the work, its run, and the instant on show.

mod handle;

use std::rc::Rc;

use yew::{Callback, Reducible};

pub use handle::{WorkspaceHandle, use_new_workspace, use_workspace};

use super::debugging::{Debugging, Order};
use super::{compiling, rescue};
use crate::bench::{Cycle, Socket, Trace, Transfer};
use crate::chip::{Cell, Outcome, State};
use crate::connector::SourceLine;
use crate::doctor::Finding;
use crate::glyph::GlyphSet;
use crate::host::Action;
use crate::host::script::ScriptError;
use crate::i18n::msg;
use crate::lazy::lazy;
use crate::lesson::{Attempt, History, Scenario, Work};
use crate::mcu::finder::Sighting;
use crate::mcu::{BoardChoice, sandbox};
use crate::panel::{Module, Screen};
use crate::time::Nanos;

/// A run shorter than this would be over at once in real time, so it plays a transfer at a time.
const TOO_QUICK_TO_WATCH: Nanos = Nanos::millis(200);
/// An edit that changes more bytes than this was not typed, and may bring another program.
const LONGEST_TYPED: usize = 80;

#[derive(Clone)]
pub enum Change {
    Script(String),
    /// Writes one of a program's files, or removes it.
    File(String, Option<String>),
    Board(BoardChoice),
    Channels(String),
    Breakpoint(String, u32),
    Debug(Order),
    Hand(Vec<Action>),
    Vo(i16),
    Answer(String),
    /// All that has been measured with the probe.
    Measured(String),
    Cycle(Cycle),
    Glyphs(GlyphSet),
    /// Replaces all the work, keeping the old for [`Change::Undo`].
    Replace(Work),
    Undo,
    Redo,
    /// What the work needed has been downloaded.
    RunAgain,
    /// So many hundredths of the compiler have come; `None` once it is no longer being downloaded.
    Download(Option<u8>),
    Wires(String),
    /// Looks again for the pins that the program drives.
    Survey,
    /// Takes up work that is kept elsewhere, such as another tab's, with nothing to undo.
    Follow(Work),
    /// Shows an instant; `None` is the end.
    Seek(Option<Nanos>),
    StepTransfer {
        forwards: bool,
    },
    StepEdge {
        forwards: bool,
    },
    Select(Transfer),
    SelectCell(Cell),
    SelectLine(SourceLine),
    Show(Finding),
    Play(Option<Playing>),
    /// So much real time has passed while playing.
    Tick(Nanos),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Playing {
    Once,
    Looping,
}

/// A transfer that every instrument points out, with the cells that it or its line touched.
#[derive(Clone, PartialEq)]
pub struct Selection {
    pub transfer: Transfer,
    pub cells: Vec<Cell>,
}

#[derive(Clone)]
pub struct Workspace {
    pub scenario: Rc<Scenario>,
    pub work: Rc<Work>,
    /// The run of the last work that could be run.
    pub attempt: Rc<Attempt>,
    pub error: Option<ScriptError>,
    pub history: History,
    /// The instant on show, when it is not the end.
    pub cursor: Option<Nanos>,
    pub socket: Socket,
    pub selection: Option<Selection>,
    /// The finding that the student asked to see. Each request is a new `Rc`.
    pub shown: Option<Rc<Finding>>,
    pub playing: Option<Playing>,
    pub debugging: Debugging,
    /// The pins that the program was last seen to drive.
    pub sighting: Option<Sighting>,
    pub download: Option<u8>,
    /// The work has been edited since.
    is_sighting_old: bool,
    is_guarded: bool,
    /// How often the work has been run, or tried.
    runs: u64,
    revision: u64,
}

impl PartialEq for Workspace {
    fn eq(&self, other: &Self) -> bool {
        self.revision == other.revision && Rc::ptr_eq(&self.attempt, &other.attempt)
    }
}

impl Workspace {
    /// Work that cannot run is kept, over a picture of the scenario alone.
    pub fn new(scenario: Rc<Scenario>, work: Work) -> Self {
        Self::of(Attempt::new(&scenario, &work), scenario, work)
    }

    /// For a page's own work, which is rescued if running it stops the page.
    pub fn guarded(scenario: Rc<Scenario>, work: Work) -> Self {
        let workspace = match rescue::rescued() {
            Some(work) => Self::of(Err(ScriptError::on_line(1, msg!("shell.held-back"))), scenario, work),
            None => {
                rescue::running(&Rc::new(work.clone()));
                Self::new(scenario, work)
            }
        };
        Self { is_guarded: true, ..workspace }
    }

    fn of(attempt: Result<Attempt, ScriptError>, scenario: Rc<Scenario>, work: Work) -> Self {
        let error = attempt.as_ref().err().cloned();
        let attempt = attempt.ok().or_else(|| Attempt::of_wires_alone(&scenario, &work));
        let attempt = Rc::new(attempt.unwrap_or_else(|| Attempt::idle(&scenario)));
        let socket = attempt.run.bench.socket().clone();
        let work = Rc::new(work);
        Self {
            scenario,
            work,
            sighting: attempt.sighting,
            download: None,
            is_sighting_old: false,
            attempt,
            error,
            history: History::default(),
            cursor: None,
            socket,
            selection: None,
            shown: None,
            playing: None,
            debugging: Debugging::default(),
            is_guarded: false,
            runs: 0,
            revision: 0,
        }
    }

    #[must_use]
    pub fn with_history(self, history: History) -> Self {
        Self { history, ..self }
    }

    pub fn script(&self) -> &str {
        self.work.script.as_deref().or(self.scenario.start.script.as_deref()).unwrap_or_default()
    }

    pub fn board(&self) -> BoardChoice {
        self.scenario.board(&self.work)
    }

    pub fn is_compiling(&self) -> bool {
        self.error.as_ref().is_some_and(|error| sandbox::is_pending(&error.cause))
    }

    pub fn is_survey_due(&self) -> bool {
        self.error.is_none() && (self.is_sighting_old || self.sighting.is_none())
    }

    pub fn module(&self) -> &Module {
        self.attempt.module()
    }

    pub fn trace(&self) -> &Trace {
        self.attempt.run.bench.trace()
    }

    /// When the student's turn began, or the oldest instant kept.
    pub fn start(&self) -> Nanos {
        self.attempt.run.start.max(self.trace().edge(0).at)
    }

    pub fn end(&self) -> Nanos {
        self.attempt.run.bench.now()
    }

    pub fn at(&self) -> Nanos {
        self.cursor.unwrap_or(self.end())
    }

    pub fn screen(&self) -> Screen<'_> {
        self.socket.screen(self.module())
    }

    pub fn state(&self) -> Option<&State> {
        self.screen().state
    }

    pub fn is_selected(&self, cell: Cell) -> bool {
        self.selection.as_ref().is_some_and(|selection| selection.cells.contains(&cell))
    }

    pub fn plays_by_steps(&self) -> bool {
        self.end() - self.start() < TOO_QUICK_TO_WATCH
    }

    fn guard(&self) {
        if self.is_guarded {
            rescue::running(&self.work);
        }
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Work)) {
        edit(Rc::make_mut(&mut self.work));
        self.runs += 1;
        self.guard();
        self.debugging.disengage();
        self.is_sighting_old = self.sighting.is_some();
        let attempt = Attempt::with_sighting(&self.scenario, &self.work, self.sighting);
        if let Some(wired) = attempt.as_ref().err().and_then(|_| Attempt::of_wires_alone(&self.scenario, &self.work)) {
            self.attempt = Rc::new(wired);
        }
        self.adopt(attempt);
        if self.error.is_none() {
            self.sighting = self.attempt.sighting;
        }
    }

    fn replace(&mut self, new: Work) {
        self.sighting = None;
        self.edit(|work| *work = new);
    }

    fn survey(&mut self) {
        let leads = |workspace: &Self| workspace.sighting.and_then(|sighting| sighting.leads);
        let before = leads(self);
        self.sighting = self.scenario.survey(&self.work);
        if leads(self) != before && self.scenario.finds_the_board(&self.work) {
            self.edit(|_| {});
        }
        self.is_sighting_old = false;
    }

    fn go_through_history(&mut self, go: fn(&mut History, Rc<Work>) -> Option<Rc<Work>>) {
        if let Some(other) = go(&mut self.history, self.work.clone()) {
            self.replace(Rc::unwrap_or_clone(other));
        }
    }

    fn change_program(&mut self, change: Change) {
        if let Some(apply) = DEBUGGER.get() {
            apply(self, change);
        }
    }

    fn write_file(&mut self, name: String, text: Option<String>) {
        let old = self.work.over(&self.scenario.start).files().into_iter().find(|file| file.name == name);
        let texts = [old.as_ref().map_or("", |old| &old.text), text.as_deref().unwrap_or_default()];
        if changed_length(texts[0], texts[1]) > LONGEST_TYPED {
            self.sighting = None;
        }
        if self.work.firmware.is_some() {
            self.history.remember(self.work.clone());
        }
        match (old, &text) {
            (Some(old), Some(new)) => self.debugging.follow_edit(&name, &old.text, new),
            (Some(_), None) => self.history.remember(self.work.clone()),
            (None, _) => {}
        }
        let main_file = self.work.main_file.clone().or_else(|| self.scenario.start.main_file.clone());
        self.edit(|work| {
            work.main_file = main_file;
            work.set_file(name, text);
        });
    }

    fn debug(&mut self, act: impl FnOnce(&mut Debugging, &mut Attempt)) {
        act(&mut self.debugging, Rc::make_mut(&mut self.attempt));
        (self.shown, self.playing) = (None, None);
        self.seek(None);
    }

    fn adopt(&mut self, attempt: Result<Attempt, ScriptError>) {
        self.error = attempt.map(|attempt| self.attempt = Rc::new(attempt)).err();
        (self.shown, self.playing) = (None, self.playing.filter(|&playing| playing == Playing::Looping));
        self.seek(self.cursor.filter(|_| self.playing.is_some()));
    }

    fn act(&mut self, actions: &[Action]) {
        let statements: String = actions.iter().map(|action| action.statement() + "\n").collect();
        Rc::make_mut(&mut self.work).hand += &statements;
        self.guard();
        // A broken script stays broken; the action goes to the picture that is on show.
        let error = self.error.take();
        self.adopt(self.attempt.then(&statements));
        self.error = error;
    }

    fn seek(&mut self, to: Option<Nanos>) {
        self.cursor = to.filter(|&at| at < self.end()).map(|at| at.max(self.trace().edge(0).at));
        self.socket = self.cursor.map_or_else(|| self.attempt.run.bench.socket().clone(), |at| self.trace().rewind(at));
        let last = self
            .cursor
            .filter(|_| self.playing != Some(Playing::Looping))
            .and_then(|at| self.trace().transfers_until(at).next().copied());
        self.select(last);
    }

    fn select(&mut self, transfer: Option<Transfer>) {
        self.selection = transfer.map(|transfer| Selection { transfer, cells: transfer.cell().into_iter().collect() });
    }

    /// Stepping on from the end starts again from the beginning.
    fn step(&mut self, forwards: bool, next: impl Fn(&Trace, Nanos) -> Option<Nanos>) {
        let to = match self.cursor {
            None if forwards => Some(self.start()),
            _ if forwards => next(self.trace(), self.at()),
            _ => Some(next(self.trace(), self.at()).unwrap_or_default()),
        };
        self.seek(to);
    }

    fn step_transfer(&mut self, forwards: bool) {
        let next = if forwards { Trace::transfer_after } else { Trace::transfer_before };
        self.step(forwards, |trace, at| next(trace, at).map(|transfer| transfer.strobe.fell));
    }

    fn tick(&mut self, elapsed: Nanos) {
        match self.playing {
            None if self.debugging.pace.is_some() => self.change_program(Change::Tick(elapsed)),
            None => {}
            Some(Playing::Once) if self.plays_by_steps() => self.step_transfer(true),
            Some(Playing::Looping) if self.at() + elapsed >= self.end() => {
                self.seek(Some(self.attempt.run.script_start))
            }
            Some(_) => self.seek(Some(self.at() + elapsed)),
        }
        self.playing = self.playing.filter(|&playing| playing == Playing::Looping || self.cursor.is_some());
    }
}

lazy! {
    pub static DEBUGGER in processors: fn(&mut Workspace, Change) = |workspace, change| match change {
        Change::File(name, text) => workspace.write_file(name, text),
        Change::Survey => workspace.survey(),
        Change::Breakpoint(file, line) => workspace.debugging.toggle_breakpoint(file, line),
        Change::Debug(order) => workspace.debug(|debugging, attempt| debugging.obey(order, attempt)),
        Change::Tick(elapsed) => workspace.debug(|debugging, attempt| debugging.tick(elapsed, attempt)),
        _ => {}
    }
}

/// The length of the stretch in which two texts differ, in the longer one.
fn changed_length(old: &str, new: &str) -> usize {
    let same = |pair: &(u8, u8)| pair.0 == pair.1;
    let start = old.bytes().zip(new.bytes()).take_while(same).count();
    let end = old.bytes().skip(start).rev().zip(new.bytes().skip(start).rev()).take_while(same).count();
    old.len().max(new.len()) - start - end
}

type Attend = fn(&Workspace, Callback<Change>) -> Option<Box<dyn std::any::Any>>;

lazy!(pub static COMPILER in processors: Attend = compiling::attend);

impl Reducible for Workspace {
    type Action = Change;

    fn reduce(self: Rc<Self>, change: Change) -> Rc<Self> {
        let mut workspace = Rc::unwrap_or_clone(self);
        workspace.revision += 1;
        if matches!(
            change,
            Change::Seek(_) | Change::StepTransfer { .. } | Change::StepEdge { .. } | Change::Show(_) | Change::Play(_)
        ) {
            (workspace.playing, workspace.debugging.pace) = (None, None);
        }
        match change {
            Change::Script(text) => workspace.edit(|work| work.set_script(text)),
            Change::File(..) | Change::Breakpoint(..) | Change::Debug(_) | Change::Survey => {
                workspace.change_program(change)
            }
            Change::Board(board) => workspace.edit(|work| work.board = Some(board)),
            Change::Channels(choice) => workspace.edit(|work| work.channels = choice),
            Change::Hand(actions) => workspace.act(&actions),
            Change::Vo(millivolts) => workspace.edit(|work| work.vo = Some(millivolts)),
            Change::Answer(id) if workspace.scenario.holds_back(&workspace.work) => {
                workspace.edit(|work| work.answer = Some(id))
            }
            // The run does not depend on it, so what the student has set up to find the answer stays.
            Change::Answer(id) => Rc::make_mut(&mut workspace.work).answer = Some(id),
            Change::Measured(all) => Rc::make_mut(&mut workspace.work).measured = all,
            Change::Cycle(cycle) => workspace.edit(|work| work.cycle = Some(cycle)),
            Change::Glyphs(glyphs) => workspace.edit(|work| work.glyphs = Some(glyphs)),
            Change::Replace(new) => {
                if *workspace.work != new {
                    workspace.history.remember(workspace.work.clone());
                }
                workspace.replace(new);
            }
            Change::Download(share) => workspace.download = share,
            Change::Wires(wires) => workspace.edit(|work| work.wires = Some(wires)),
            Change::RunAgain => workspace.edit(|_| {}),
            Change::Undo => workspace.go_through_history(History::undo),
            Change::Redo => workspace.go_through_history(History::redo),
            Change::Follow(new) => workspace.replace(new),
            Change::Seek(to) => workspace.seek(to),
            Change::StepTransfer { forwards } => workspace.step_transfer(forwards),
            Change::StepEdge { forwards } => {
                workspace.step(forwards, if forwards { Trace::edge_after } else { Trace::edge_before })
            }
            Change::Select(transfer) => workspace.select(Some(transfer)),
            Change::SelectCell(cell) => {
                let writer = workspace.trace().writer_of(cell, workspace.at()).copied();
                workspace.select(writer);
                workspace.selection.iter_mut().for_each(|selection| selection.cells = vec![cell]);
            }
            Change::SelectLine(place) => {
                let transfers: Vec<Transfer> = workspace.trace().transfers_of_line(place).take(500).copied().collect();
                let whole = transfers
                    .iter()
                    .find(|transfer| transfer.strobe.outcome != Outcome::FirstHalf)
                    .or(transfers.first());
                workspace.selection = whole.map(|&transfer| Selection {
                    transfer,
                    cells: transfers.iter().filter_map(Transfer::cell).collect(),
                });
            }
            Change::Show(finding) => {
                workspace.seek(Some(finding.at));
                let culprit = workspace.trace().transfers_from(finding.at - Nanos(20)).next().copied();
                workspace.select(culprit);
                workspace.shown = Some(Rc::new(finding));
            }
            Change::Play(playing) => {
                workspace.playing = playing;
                let from = if playing == Some(Playing::Looping) {
                    workspace.attempt.run.script_start
                } else {
                    workspace.start()
                };
                let to = workspace.cursor.or(playing.map(|_| from));
                workspace.seek(to);
            }
            Change::Tick(elapsed) => workspace.tick(elapsed),
        }
        Rc::new(workspace)
    }
}
