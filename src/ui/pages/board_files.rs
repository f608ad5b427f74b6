//! Opening a program's files on the boards page.

use std::collections::BTreeMap;

use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yew::prelude::*;

use crate::i18n::{Message, msg};
use crate::lesson::{Opened, Work, folder};
use crate::mcu::{SOURCE_LIMIT, elf};
use crate::recognise::Content;
use crate::text::SizeLimit;
use crate::ui::app::use_app;
use crate::ui::browser;
use crate::ui::dropping::{pick, use_handed_files};
use crate::ui::folders::{self, Dropped};
use crate::ui::widgets::{Report, Status, button};
use crate::ui::workspace::{Change, WorkspaceHandle};

async fn bytes_of(file: &File, limit: SizeLimit) -> Result<Vec<u8>, Message> {
    limit.check(file.size() as usize).map_err(|cause| about(&file.name(), cause))?;
    browser::read_piece(file, 0.0, limit.0).await
}

fn about(name: &str, cause: Message) -> Message {
    msg!("file.about", file = name, cause = cause)
}

/// The sources in each dropped folder.
async fn read_folders(in_folders: Vec<Dropped>) -> Result<Vec<(String, String)>, Message> {
    let mut folders: BTreeMap<String, Vec<(String, String)>> = BTreeMap::new();
    for (path, file) in in_folders {
        let files = folders.entry(path.split('/').next().unwrap_or_default().into()).or_default();
        if folder::is_wanted(&path) {
            let file = file.ok_or_else(|| about(&path, msg!("file.unreadable")))?;
            folder::add(files, path, &bytes_of(&file, SOURCE_LIMIT).await?)?;
        }
    }
    let arranged =
        folders.into_iter().map(|(name, files)| folder::arrange(&name, files).map_err(|cause| about(&name, cause)));
    Ok(arranged.collect::<Result<Vec<_>, _>>()?.concat())
}

async fn open(work: &Work, files: Vec<(File, Content)>, in_folders: Vec<Dropped>) -> Result<Opened, Message> {
    let (mut texts, mut elf) = (read_folders(in_folders).await?, None);
    for (file, content) in files {
        let name = file.name();
        match content {
            Content::Firmware => elf = Some((name, bytes_of(&file, elf::LIMIT).await?)),
            Content::Sources => {
                let unzipped = folder::unzip(&bytes_of(&file, folder::ZIP_LIMIT).await?);
                texts.extend(
                    unzipped.and_then(|files| folder::arrange(&name, files)).map_err(|cause| about(&name, cause))?,
                );
            }
            _ => texts.push((name, browser::read_text(&file, SOURCE_LIMIT).await?.text)),
        }
    }
    match elf {
        Some((name, bytes)) => work.with_elf(&name, &bytes, texts),
        None => work.with_files(texts),
    }
}

pub struct Opener {
    pub onfiles: Callback<Vec<File>>,
    /// It takes folders too.
    pub ondrop: Callback<DragEvent>,
    /// What came of it.
    pub notices: Html,
}

#[hook]
pub fn use_opening(workspace: &WorkspaceHandle) -> Opener {
    let (app, report, left_behind) = (use_app(), use_state(Report::default), use_state(BTreeMap::new));
    let onopen = Callback::from({
        let handles = (app.clone(), workspace.clone(), report.setter(), left_behind.setter());
        move |(files, in_folders): (Vec<File>, Vec<Dropped>)| {
            let (app, workspace, report, left_behind) = handles.clone();
            spawn_local(async move {
                use Content::{Firmware, Image, Source, Sources, Unknown};
                let takes = |content: &Content| matches!(content, Source | Sources | Image | Firmware | Unknown);
                let files = pick(files, takes, &app.open).await;
                if files.is_empty() && in_folders.is_empty() {
                    return report.set(None);
                }
                let outcome = open(&workspace.work, files, in_folders).await.map(|opened| {
                    workspace.apply(Change::Replace(opened.work));
                    left_behind.set(opened.left_behind);
                    if *workspace.work == Work::default() {
                        opened.news
                    } else {
                        msg!("board.replaced", news = opened.news)
                    }
                });
                report.set(Some(outcome));
            });
        }
    });
    let onfiles = onopen.reform(|files| (files, Vec::new()));
    let ondrop = Callback::from(move |event: DragEvent| {
        if !event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0)) {
            return;
        }
        event.prevent_default();
        event.stop_propagation();
        let (dropped, onopen) = (folders::dropped(&event), onopen.clone());
        spawn_local(async move {
            let (in_folders, loose): (Vec<_>, Vec<_>) =
                dropped.await.into_iter().partition(|(path, _)| path.contains('/'));
            onopen.emit((loose.into_iter().filter_map(|(_, file)| file).collect(), in_folders));
        });
    });
    use_handed_files(&onfiles);
    let carry_over = Callback::from({
        let (workspace, left_behind) = (workspace.clone(), left_behind.clone());
        move |_| {
            left_behind.iter().for_each(|(name, text)| workspace.apply(Change::File(name.clone(), Some(text.clone()))));
            left_behind.set(BTreeMap::new());
        }
    });
    let is_lacking = |name: &&String| !workspace.work.includes.contains_key(*name);
    let names: Vec<String> = left_behind.keys().filter(is_lacking).map(|name| format!("`{name}`")).collect();
    let notices = html! {
        <>
            <Status report={(*report).clone()} />
            if !names.is_empty() {
                <p class="callout note row offer">
                    <span>{ app.say(&msg!("board.left-behind", files = names.join(", "))) }</span>
                    { button(app.t("board.carry-over"), carry_over) }
                </p>
            }
        </>
    };
    Opener { onfiles, ondrop, notices }
}
