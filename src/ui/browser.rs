//! Thin wrappers over the browser: address, storage, files and focus.

use wasm_bindgen::{JsCast, UnwrapThrowExt};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    Blob, BlobPropertyBag, Document, Element, File, FileList, HtmlAnchorElement, HtmlElement,
    ReadableStreamDefaultReader, RequestCache, RequestInit, RequestMode, Response, Url, UrlSearchParams, Window,
};
use yew::Callback;

use crate::i18n::{Lang, Message, msg};
use crate::lesson::store::{Backend, Unavailable};
use crate::text::{self, DecodedText, SizeLimit};

pub fn window() -> Window {
    web_sys::window().unwrap_throw()
}

pub fn document() -> Document {
    window().document().unwrap_throw()
}

pub fn hash() -> String {
    window().location().hash().unwrap_or_default()
}

/// This page's address, less its parameters and its `#`.
pub fn page_address() -> String {
    window().location().href().unwrap_or_default().split(['?', '#']).next().unwrap_or_default().to_owned()
}

/// A parameter of the address, before the `#` or after it.
pub fn parameter(name: &str) -> Option<String> {
    let in_hash = hash().split_once('?').map(|(_, query)| query.to_owned());
    let mut queries = in_hash.into_iter().chain(window().location().search());
    queries.find_map(|query| UrlSearchParams::new_with_str(&query).ok()?.get(name))
}

/// Changes a parameter before the `#`, if the address has it, without loading the page again.
pub fn update_parameter(name: &str, value: &str) {
    if let Ok(url) = window().location().href().and_then(|href| Url::new(&href))
        && url.search_params().has(name)
    {
        url.search_params().set(name, value);
        replace_address(&url.href());
    }
}

pub fn replace_address(address: &str) {
    let _ = window()
        .history()
        .and_then(|history| history.replace_state_with_url(&wasm_bindgen::JsValue::NULL, "", Some(address)));
}

/// Opens a route afresh, even the one that is on show.
pub fn visit(hash: &str) {
    let _ = window()
        .history()
        .and_then(|history| history.push_state_with_url(&wasm_bindgen::JsValue::NULL, "", Some(hash)));
    revisit();
}

/// Makes the page afresh from the saved work, as a visit to its own address does.
pub fn revisit() {
    let _ = web_sys::Event::new("hashchange").map(|event| window().dispatch_event(&event));
}

/// The first of the browser's languages that the product speaks.
pub fn preferred_language() -> Option<Lang> {
    window().navigator().languages().iter().filter_map(|tag| tag.as_string()).find_map(|tag| Lang::parse(&tag))
}

pub fn milliseconds() -> f64 {
    window().performance().map_or(0.0, |performance| performance.now())
}

pub struct LocalStorage;

impl Backend for LocalStorage {
    fn get(&self, key: &str) -> Result<Option<String>, Unavailable> {
        window().local_storage().ok().flatten().ok_or(Unavailable)?.get_item(key).map_err(|_| Unavailable)
    }

    fn set(&self, key: &str, value: &str) -> Result<(), Unavailable> {
        window().local_storage().ok().flatten().ok_or(Unavailable)?.set_item(key, value).map_err(|_| Unavailable)
    }

    fn remove(&self, key: &str) {
        window().local_storage().ok().flatten().inspect(|storage| drop(storage.remove_item(key)));
    }

    fn keys(&self) -> Vec<String> {
        let Ok(Some(storage)) = window().local_storage() else { return Vec::new() };
        (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?).collect()
    }
}

pub fn download(name: &str, media_type: &str, bytes: &[u8]) {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    let Ok(url) = Blob::new_with_u8_array_sequence_and_options(&parts, &options)
        .and_then(|blob| Url::create_object_url_with_blob(&blob))
    else {
        return;
    };
    download_url(name, &url);
    gloo_timers::callback::Timeout::new(60_000, move || drop(Url::revoke_object_url(&url))).forget();
}

pub fn download_url(name: &str, url: &str) {
    if let Ok(link) = document().create_element("a").map(JsCast::unchecked_into::<HtmlAnchorElement>) {
        link.set_href(url);
        link.set_download(name);
        link.click();
    }
}

pub fn files(list: Option<FileList>) -> Vec<File> {
    list.map(|list| (0..list.length()).filter_map(|index| list.get(index)).collect()).unwrap_or_default()
}

/// A file over `limit` is refused without being read.
pub async fn read_text(file: &File, limit: SizeLimit) -> Result<DecodedText, Message> {
    let read = async {
        limit.check(file.size() as usize)?;
        let buffer = JsFuture::from(file.array_buffer()).await.map_err(|_| msg!("file.unreadable"))?;
        text::read(&js_sys::Uint8Array::new(&buffer).to_vec(), limit)
    };
    read.await.map_err(|cause| msg!("file.about", file = file.name(), cause = cause))
}

pub async fn read_piece(file: &File, offset: f64, size: usize) -> Result<Vec<u8>, Message> {
    let unreadable = |_| msg!("file.unreadable");
    let piece = file.slice_with_f64_and_f64(offset, offset + size as f64).map_err(unreadable)?;
    Ok(js_sys::Uint8Array::new(&JsFuture::from(piece.array_buffer()).await.map_err(unreadable)?).to_vec())
}

/// Tells `done` whether the text reached the clipboard.
pub fn copy(text: String, done: Callback<bool>) {
    spawn_local(async move {
        // Pages served over plain HTTP have no clipboard object.
        let clipboard = window().navigator().clipboard();
        done.emit(!clipboard.is_undefined() && JsFuture::from(clipboard.write_text(&text)).await.is_ok());
    });
}

pub fn focus(element: Option<Element>) {
    if let Some(element) = element.and_then(|element| element.dyn_into::<HtmlElement>().ok()) {
        let _ = element.focus();
    }
}

/// Scrolls no more than it takes to show `element`.
pub fn reveal(element: &Element) {
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(web_sys::ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}

/// Like [`reveal`], but moves only the element's own scrolling column and never the page.
pub fn reveal_in_parent(element: &Element) {
    if let Ok(Some(column)) = element.closest("[role=region]") {
        let (outer, inner) = (column.get_bounding_client_rect(), element.get_bounding_client_rect());
        let needed = (inner.bottom() + 8.0 - outer.bottom()).max(0.0).min(inner.top() - outer.top());
        if inner.height() > 0.0 {
            column.scroll_by_with_x_and_y(0.0, needed);
        }
    }
}

/// Moves the focus to a new page's heading, unless that would take it from a page around ours.
pub fn focus_quietly(element: Option<Element>) {
    if document().has_focus().unwrap_or(false) {
        focus(element);
    }
}

pub fn prefers_stillness() -> bool {
    window().match_media("(prefers-reduced-motion: reduce)").ok().flatten().is_some_and(|query| query.matches())
}

/// Gets a file from this page's own host and no other, and stops as soon as it is over `limit`.
pub async fn fetch(address: &str, limit: SizeLimit) -> Result<Vec<u8>, Message> {
    let (location, failed) = (window().location(), |_| msg!("file.no-answer"));
    let url = Url::new_with_base(address, &location.href().unwrap_or_default()).map_err(failed)?;
    if !url.protocol().starts_with("http") || Ok(url.origin()) != location.origin() {
        return Err(msg!("file.other-host"));
    }
    let options = RequestInit::new();
    options.set_mode(RequestMode::SameOrigin);
    options.set_cache(RequestCache::NoCache);
    let response: Response =
        JsFuture::from(window().fetch_with_str_and_init(&url.href(), &options)).await.map_err(failed)?.unchecked_into();
    let body = response
        .body()
        .filter(|_| response.ok())
        .ok_or(msg!("file.http-status", status = u32::from(response.status())))?;
    let (reader, mut bytes) = (body.get_reader().unchecked_into::<ReadableStreamDefaultReader>(), Vec::new());
    loop {
        let chunk = js_sys::Reflect::get(&JsFuture::from(reader.read()).await.map_err(failed)?, &"value".into())
            .map_err(failed)?;
        let Ok(chunk) = chunk.dyn_into::<js_sys::Uint8Array>() else { return Ok(bytes) };
        limit.check(bytes.len() + chunk.length() as usize).inspect_err(|_| drop(reader.cancel()))?;
        bytes.extend(chunk.to_vec());
    }
}
