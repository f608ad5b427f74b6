//! Loads the bundled scripts, which `scripts/lib/bundles.js` makes of the folders in `static/`.

use std::cell::RefCell;

use js_sys::{Array, Function, Promise, Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, HtmlElement, Url};

use super::browser;

thread_local! {
    /// Those that are on their way, so that none is loaded twice.
    static LOADING: RefCell<Vec<(&'static str, Promise)>> = const { RefCell::new(Vec::new()) };
}

/// What a script offers, once it has run. Each leaves that in a global named `lcd-tutor-NAME`.
#[derive(Clone, PartialEq)]
pub struct Script(pub JsValue);

impl Script {
    pub fn loaded(name: &str) -> Option<Self> {
        Reflect::get(&browser::window(), &format!("lcd-tutor-{name}").into()).ok().filter(JsValue::is_object).map(Self)
    }

    /// `None` if it could not be fetched. It can then be asked for again.
    pub async fn load(name: &'static str) -> Option<Self> {
        if Self::loaded(name).is_none() {
            let known = LOADING.with_borrow(|all| all.iter().find(|(other, _)| *other == name).cloned());
            let (_, loading) = known.or_else(|| Some((name, start(name)?)))?;
            LOADING.with_borrow_mut(|all| all.push((name, loading.clone())));
            let _ = JsFuture::from(loading).await;
            LOADING.with_borrow_mut(|all| all.retain(|(other, _)| *other != name));
        }
        Self::loaded(name)
    }

    pub fn call(&self, function: &str, arguments: &[&JsValue]) -> Option<JsValue> {
        let function: Function = Reflect::get(&self.0, &function.into()).ok()?.dyn_into().ok()?;
        function.apply(&self.0, &arguments.iter().collect::<Array>()).ok()
    }

    /// For a function that gives a promise.
    pub async fn call_and_wait(&self, function: &str, arguments: &[&JsValue]) -> Option<JsValue> {
        JsFuture::from(Promise::resolve(&self.call(function, arguments)?)).await.ok()
    }
}

/// The hosted page names the script's file. The one-file tutorial carries it, gzipped and in Base64.
fn address(name: &str) -> Option<String> {
    let element = browser::document().get_element_by_id(&format!("script-{name}"))?;
    element.get_attribute("content").or_else(|| {
        let packed: Vec<u8> =
            browser::window().atob(&element.text_content()?).ok()?.chars().map(|byte| byte as u8).collect();
        let mut code = Vec::new();
        std::io::Read::read_to_end(&mut flate2::read::GzDecoder::new(&packed[..]), &mut code).ok()?;
        let options = BlobPropertyBag::new();
        options.set_type("text/javascript;charset=utf-8");
        let blob =
            Blob::new_with_u8_array_sequence_and_options(&Array::of1(&Uint8Array::from(&code[..])), &options).ok()?;
        Url::create_object_url_with_blob(&blob).ok()
    })
}

fn start(name: &str) -> Option<Promise> {
    let element: HtmlElement = browser::document().create_element("script").ok()?.dyn_into().ok()?;
    element.set_attribute("src", &address(name)?).ok()?;
    browser::document().document_element()?.append_child(&element).ok()?;
    // It leaves no trace, because the one-file tutorial packs a copy of its own page.
    element.remove();
    Some(Promise::new(&mut |done, failed| {
        element.set_onload(Some(&done));
        element.set_onerror(Some(&failed));
    }))
}
