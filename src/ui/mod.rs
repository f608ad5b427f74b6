//! The page. It shows what the layers below work out, and decides nothing about the chip or the lessons.

mod app;
mod awaiting;
mod browser;
mod canvas;
mod capturing;
mod carry;
mod compiling;
mod debugging;
mod dropping;
mod embedding;
mod folders;
mod header;
mod icons;
mod instruments;
mod linking;
#[cfg(feature = "live")]
mod live;
mod markup;
mod opening;
mod other_tabs;
mod pages;
mod platform;
mod rescue;
mod route;
mod scripts;
mod sharing;
mod shell;
mod start;
#[cfg(test)]
mod tests;
mod widgets;
mod workspace;

/// Draws the tutorial into the page's `#app` element, in place of its loading notice.
pub fn start() {
    rescue::keep_watch();
    wasm_bindgen_futures::spawn_local(async {
        #[cfg(feature = "live")]
        live::follow_files().await;
        let Some(start) = start::PageStart::gather().await else {
            // The loader words this in both languages.
            return drop(web_sys::Event::new("lcd-tutor-failed").map(|event| browser::window().dispatch_event(&event)));
        };
        let start = app::Shared(std::rc::Rc::new(start));
        if let Some(root) = browser::document().get_element_by_id("app") {
            root.set_text_content(None);
            yew::Renderer::<shell::Shell>::with_root_and_props(root, shell::ShellProps { start }).render();
        }
    });
}
