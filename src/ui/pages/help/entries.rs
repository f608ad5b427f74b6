//! What the reader has chosen and typed. It outlasts a visit to the bench, but not a reload.

use std::cell::RefCell;
use std::rc::Rc;

use yew::prelude::*;

use crate::backpack::PinMap;
use crate::chip::{BusWidth, Rom};
use crate::help::sketches::USUAL_PINS;
use crate::help::{Connection, Picture};

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    PinTest(BusWidth),
    BackpackPinTest,
    Scanner,
}

#[derive(Clone, PartialEq)]
pub struct Entries {
    pub picture: Option<&'static Picture>,
    pub connection: Connection,
    pub rom: Rom,
    pub sent: String,
    pub seen: String,
    /// The texts are complete, so the answer is wanted.
    pub is_asked: bool,
    pub tool: Tool,
    pub pins: [String; 11],
    pub address: String,
    pub map: PinMap,
}

impl Default for Entries {
    fn default() -> Self {
        Self {
            picture: None,
            connection: Connection::Unknown,
            rom: Rom::A00,
            sent: String::new(),
            seen: String::new(),
            is_asked: false,
            tool: Tool::PinTest(BusWidth::Four),
            pins: USUAL_PINS.map(String::from),
            address: "0x27".into(),
            map: PinMap::Usual,
        }
    }
}

impl Entries {
    /// Also offers the sketch that suits the connection.
    pub fn connect(&mut self, connection: Connection) {
        self.connection = connection;
        self.tool = match connection {
            Connection::Unknown => self.tool,
            Connection::FourWires => Tool::PinTest(BusWidth::Four),
            Connection::EightWires => Tool::PinTest(BusWidth::Eight),
            Connection::Backpack => Tool::Scanner,
        };
    }
}

thread_local! {
    static LATEST: RefCell<Option<Entries>> = const { RefCell::new(None) };
}

impl Reducible for Entries {
    type Action = Box<dyn FnOnce(&mut Self)>;

    fn reduce(self: Rc<Self>, change: Self::Action) -> Rc<Self> {
        let mut entries = Rc::unwrap_or_clone(self);
        change(&mut entries);
        LATEST.set(Some(entries.clone()));
        Rc::new(entries)
    }
}

#[derive(Clone, PartialEq)]
pub struct EntriesHandle(UseReducerHandle<Entries>);

impl std::ops::Deref for EntriesHandle {
    type Target = Entries;
    fn deref(&self) -> &Entries {
        &self.0
    }
}

impl EntriesHandle {
    /// A handler that changes the entries by its value.
    pub fn on<T: 'static>(&self, change: impl Fn(&mut Entries, T) + Copy + 'static) -> Callback<T> {
        let dispatcher = self.0.dispatcher();
        Callback::from(move |value| dispatcher.dispatch(Box::new(move |entries| change(entries, value))))
    }
}

#[hook]
pub fn use_entries() -> EntriesHandle {
    EntriesHandle(use_reducer(|| LATEST.with_borrow(Clone::clone).unwrap_or_default()))
}
