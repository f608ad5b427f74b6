//! Sorts dropped or pasted files by what they hold, and offers each to the page that it belongs on.

use std::cell::RefCell;

use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yew::prelude::*;

use super::app::use_app;
use super::awaiting::with_words;
use super::browser;
use super::opening::Frame;
use crate::i18n::{Message, msg};
use crate::lazy::{Download, fetch_all, lazy};
use crate::lesson::Work;
use crate::recognise::{Content, HEAD_BYTES, recognise};

lazy!(static RECOGNISE in recognising: fn(&str, &[u8]) -> Content = recognise);

thread_local! {
    /// Files on their way to the page that is about to open.
    static HANDED_OVER: RefCell<Vec<File>> = const { RefCell::new(Vec::new()) };
}

pub async fn content_of(file: &File) -> Content {
    let whole = fetch_all(&with_words(&[&RECOGNISE])).await;
    match (RECOGNISE.get().filter(|_| whole), browser::read_piece(file, 0.0, HEAD_BYTES).await) {
        (Some(recognise), Ok(head)) => recognise(&file.name(), &head),
        (None, _) => Content::Refused(msg!("shell.part-failed")),
        (_, Err(cause)) => Content::Refused(cause),
    }
}

/// Gives the files that a page `takes`, and sends the others to `elsewhere`.
pub async fn pick(
    files: Vec<File>,
    takes: fn(&Content) -> bool,
    elsewhere: &Callback<Vec<File>>,
) -> Vec<(File, Content)> {
    let (mut own, mut others) = (Vec::new(), Vec::new());
    for file in files {
        match content_of(&file).await {
            content if takes(&content) => own.push((file, content)),
            _ => others.push(file),
        }
    }
    elsewhere.emit(others);
    own
}

/// Gives a page, as it opens, the files that were offered to it.
#[hook]
pub fn use_handed_files(onfiles: &Callback<Vec<File>>) {
    let onfiles = onfiles.clone();
    use_effect_with((), move |()| {
        let files = HANDED_OVER.take();
        if !files.is_empty() {
            onfiles.emit(files);
        }
    });
}

/// Where a kind of file opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Destination {
    /// The key of what to call such a file.
    what: &'static str,
    /// The key of the button's words.
    action: &'static str,
    /// `None` for a file that opens on any page.
    address: Option<&'static str>,
}

impl Destination {
    pub fn of(content: &Content) -> Option<Self> {
        let (what, action, address) = match content {
            Content::Script => ("file.a-script", "file.open-on-bench", Some("#/bench")),
            Content::Capture => ("file.a-capture", "file.open-on-bench", Some("#/bench")),
            Content::Source | Content::Image | Content::Firmware | Content::Sources => {
                ("file.a-program", "file.open-on-boards", Some("#/boards"))
            }
            Content::Lesson => ("file.a-lesson", "file.open-it", None),
            Content::Progress => ("file.some-progress", "file.open-it", None),
            Content::Refused(_) | Content::Unknown => return None,
        };
        Some(Self { what, action, address })
    }
}

#[derive(Clone, Properties, PartialEq)]
pub struct OfferProps {
    pub files: Vec<File>,
    pub destination: Destination,
    /// The files were made from text that was pasted, so their names mean nothing.
    #[prop_or_default]
    pub pasted: bool,
}

/// Adds a file to the offer for its page, or makes that offer.
pub fn add_offer(offers: &mut Vec<OfferProps>, file: File, destination: Destination) {
    match offers.iter_mut().find(|offer| offer.destination == destination) {
        Some(offer) => offer.files.push(file),
        None => offers.push(OfferProps { files: vec![file], destination, pasted: false }),
    }
}

/// Says what the files are, with a button that opens them where they belong.
#[component]
pub fn Offer(OfferProps { files, destination, pasted }: &OfferProps) -> Html {
    let app = use_app();
    let (what, name) = (msg!(destination.what), files.first().map(File::name).unwrap_or_default());
    let sentence: Message = match files.len() {
        _ if *pasted => msg!("file.pasted-is", what = what),
        1 => msg!("file.is", file = name, what = what),
        count => msg!("file.are", file = name, n = count - 1, what = what),
    };
    let onclick = Callback::from({
        let (files, address, open) = (files.clone(), destination.address, app.open.clone());
        move |_| match address {
            Some(address) => {
                HANDED_OVER.set(files.clone());
                browser::visit(address);
            }
            None => open.emit(files.clone()),
        }
    });
    // An embed has no way back from another page.
    let can_leave = matches!(app.frame, Frame::Site | Frame::Package);
    html! {
        <p class="callout note row offer">
            <span>{ app.say(&sentence) }</span>
            if can_leave {
                <button type="button" class="primary" {onclick}>{ app.t(destination.action) }</button>
            }
        </p>
    }
}

#[derive(Properties, PartialEq)]
pub struct PastedProps {
    pub text: AttrValue,
    /// The kinds of text that belong where this was pasted.
    pub expected: &'static [Content],
    /// Say why a kind that opens nowhere is refused.
    #[prop_or_default]
    pub refuses: bool,
}

/// For text that could not be read where it was put: says what it is instead, if that can be told.
#[component]
pub fn Pasted(PastedProps { text, expected, refuses }: &PastedProps) -> Html {
    let (app, redraw) = (use_app(), use_force_update());
    use_effect_with((), move |()| {
        if !RECOGNISE.is_here() {
            spawn_local(async move {
                fetch_all(&with_words(&[&RECOGNISE])).await;
                redraw.force_update();
            });
        }
    });
    let content = RECOGNISE.get().map(|recognise| recognise("", &text.as_bytes()[..text.len().min(HEAD_BYTES)]));
    let Some(content) = content.filter(|content| !expected.contains(content)) else { return Html::default() };
    let name = if matches!(content, Content::Source | Content::Image) { Work::MAIN_FILE } else { "pasted.txt" };
    let file = File::new_with_str_sequence(&js_sys::Array::of1(&text.as_str().into()), name);
    match (Destination::of(&content), file, content) {
        (Some(destination), Ok(file), _) => html!(
            <Offer files={vec![file]} {destination} pasted=true />
        ),
        (.., Content::Refused(reason)) if *refuses => html!(
            <p class="callout note offer">{ app.say(&reason) }</p>
        ),
        _ => Html::default(),
    }
}
