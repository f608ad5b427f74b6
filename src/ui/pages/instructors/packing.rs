//! Gathers the site's own files into a SCORM package.

use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::{DomParser, Element, SupportedType};
use yew::prelude::*;

use crate::classroom::package::{self, Contents, PAGE};
use crate::i18n::{Lang, Message, msg};
use crate::lesson::{Lesson, Step, bundle, course};
use crate::text::SizeLimit;
use crate::ui::widgets::Report;
use crate::ui::{browser, compiling};

const SITE_FILE_LIMIT: SizeLimit = SizeLimit(64 << 20);

/// The files that this site is made of. The one-file tutorial is its own page, as it was before it ran.
async fn site_files(needs_compiler: bool) -> Result<Vec<(String, Vec<u8>)>, Message> {
    let document = browser::document();
    if document.get_element_by_id("wasm").is_some() {
        let copy = document
            .document_element()
            .and_then(|root| root.clone_node_with_deep(true).ok()?.dyn_into::<Element>().ok());
        let copy = copy.ok_or(msg!("file.unreadable"))?;
        copy.query_selector("#app").ok().flatten().inspect(|app| app.set_text_content(None));
        let carried = copy.query_selector_all("[id^=file-], #compiler-notices").map_err(|_| msg!("file.unreadable"))?;
        if needs_compiler && carried.length() == 0 {
            return Err(msg!("instructors.no-compiler"));
        }
        let unneeded = (0..carried.length()).filter(|_| !needs_compiler);
        unneeded
            .filter_map(|index| carried.get(index)?.dyn_into::<Element>().ok())
            .for_each(|element| element.remove());
        return Ok(vec![(PAGE.into(), format!("<!doctype html>\n{}", copy.outer_html()).into_bytes())]);
    }
    // The names come from the page as it is served now, which may be a later release than this one.
    let page = browser::fetch(PAGE, SITE_FILE_LIMIT).await?;
    let parsed = DomParser::new()
        .and_then(|parser| parser.parse_from_string(&String::from_utf8_lossy(&page), SupportedType::TextHtml));
    let links = parsed
        .and_then(|parsed| parsed.query_selector_all("script[src], link[href], meta[name=parts], meta[name=script]"))
        .map_err(|_| msg!("file.unreadable"))?;
    let mut files = vec![(PAGE.to_owned(), page)];
    for link in (0..links.length()).filter_map(|index| links.get(index)?.dyn_into::<Element>().ok()) {
        let names =
            ["src", "href", "content"].into_iter().find_map(|name| link.get_attribute(name)).unwrap_or_default();
        for name in names.split(' ').map(|name| name.trim_start_matches("./")) {
            files.push((name.to_owned(), browser::fetch(name, SITE_FILE_LIMIT).await?));
        }
    }
    if needs_compiler {
        files.extend(compiling::site_files().await?);
    }
    Ok(files)
}

pub fn download_package(lessons: &[&Lesson], lang: Lang, report: UseStateSetter<Report>) {
    let own = lessons
        .iter()
        .filter(|lesson| !course::has(&lesson.id))
        .filter_map(|lesson| lesson.source.as_ref().map(bundle::join))
        .collect();
    let contents =
        Contents { lang: lang.code().into(), lessons: lessons.iter().map(|lesson| lesson.id.clone()).collect(), own };
    let title = format!(
        "LCD Tutor: {}",
        lessons.iter().map(|lesson| lesson.prose(lang).title.as_str()).collect::<Vec<_>>().join(", ")
    );
    let needs_compiler = lessons.iter().flat_map(|lesson| &lesson.steps).any(Step::needs_compiler);
    report.set(Some(Ok(msg!("instructors.packing"))));
    spawn_local(async move {
        let zip = site_files(needs_compiler)
            .await
            .and_then(|files| package::zip(&title, &contents, files).ok_or(msg!("file.unreadable")));
        report.set(Some(zip.map(|zip| {
            browser::download("lcd-tutor-scorm.zip", "application/zip", &zip);
            msg!("instructors.packed", n = contents.lessons.len())
        })));
    });
}
