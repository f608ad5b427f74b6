//! Opening a program's files on the boards page.

use std::collections::BTreeMap;

use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yew::prelude::*;

use crate::i18n::{Message, msg};
use crate::lesson::{Opened, Work};
use crate::mcu::{SOURCE_LIMIT, elf};
use crate::recognise::Content;
use crate::ui::app::use_app;
use crate::ui::browser;
use crate::ui::dropping::{pick, use_handed_files};
use crate::ui::widgets::{Report, Status, button};
use crate::ui::workspace::{Change, WorkspaceHandle};

async fn open(work: &Work, files: Vec<(File, Content)>) -> Result<Opened, Message> {
    let (mut texts, mut elf) = (Vec::new(), None);
    for (file, content) in files {
        if content == Content::Firmware {
            let about = |cause: Message| msg!("file.about", file = file.name(), cause = cause);
            elf::LIMIT.check(file.size() as usize).map_err(about)?;
            elf = Some((file.name(), browser::read_piece(&file, 0.0, elf::LIMIT.0).await?));
        } else {
            texts.push((file.name(), browser::read_text(&file, SOURCE_LIMIT).await?.text));
        }
    }
    match elf {
        Some((name, bytes)) => work.with_elf(&name, &bytes, texts),
        None => work.with_files(texts),
    }
}

/// What takes the files, and what shows the outcome.
#[hook]
pub fn use_opening(workspace: &WorkspaceHandle) -> (Callback<Vec<File>>, Html) {
    let (app, report, left_behind) = (use_app(), use_state(Report::default), use_state(BTreeMap::new));
    let onfiles = Callback::from({
        let handles = (app.clone(), workspace.clone(), report.setter(), left_behind.setter());
        move |files: Vec<File>| {
            let (app, workspace, report, left_behind) = handles.clone();
            spawn_local(async move {
                let takes = |content: &Content| {
                    matches!(content, Content::Source | Content::Image | Content::Firmware | Content::Unknown)
                };
                let files = pick(files, takes, &app.open).await;
                if files.is_empty() {
                    return report.set(None);
                }
                let outcome = open(&workspace.work, files).await.map(|opened| {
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
    (onfiles, notices)
}
