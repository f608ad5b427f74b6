//! The files in a drop, with those inside its folders.

use js_sys::{Array, Function, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DragEvent, File};

/// A file's path within the drop, and the file unless it cannot be reached.
pub type Dropped = (String, Option<File>);

fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

fn call(object: &JsValue, method: &str) -> Option<JsValue> {
    field(object, method).dyn_into::<Function>().ok()?.call0(object).ok().filter(JsValue::is_object)
}

/// Calls a method that takes a function for success and one for failure.
async fn ask(object: &JsValue, method: &str) -> Option<JsValue> {
    let method: Function = field(object, method).dyn_into().ok()?;
    let answer = Promise::new(&mut |resolve, reject| {
        if method.call2(object, &resolve, &reject).is_err() {
            let _ = reject.call0(&JsValue::NULL);
        }
    });
    JsFuture::from(answer).await.ok()
}

/// A folder gives its entries in batches, and then an empty one.
async fn entries_of(folder: &JsValue) -> Option<Vec<JsValue>> {
    let (reader, mut entries) = (call(folder, "createReader")?, Vec::new());
    loop {
        let batch = Array::from(&ask(&reader, "readEntries").await?);
        if batch.length() == 0 {
            return Some(entries);
        }
        entries.extend(batch.iter());
    }
}

/// A browser gives up a drop's items only during the event, so they are taken now and read later.
pub fn dropped(event: &DragEvent) -> impl Future<Output = Vec<Dropped>> + use<> {
    let (mut found, mut pending) = (Vec::new(), Vec::new());
    for item in event.data_transfer().iter().flat_map(|data| Array::from(&field(data, "items")).to_vec()) {
        match call(&item, "webkitGetAsEntry").filter(|entry| field(entry, "isDirectory").is_truthy()) {
            Some(folder) => pending.push(folder),
            None => found.extend(call(&item, "getAsFile").map(File::from).map(|file| (file.name(), Some(file)))),
        }
    }
    async move {
        while let Some(entry) = pending.pop() {
            let path = field(&entry, "fullPath").as_string().unwrap_or_default().trim_start_matches('/').to_owned();
            match entries_of(&entry).await {
                Some(entries) => pending.extend(entries),
                None => found.push((path, ask(&entry, "file").await.map(File::from))),
            }
        }
        found
    }
}
