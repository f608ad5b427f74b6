//! Opening a script or a capture on the bench.

use std::cell::Cell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yew::prelude::*;

use super::desk::own_files;
use crate::host::capture::Loading;
use crate::host::script::Script;
use crate::i18n::{Message, msg};
use crate::lesson::Work;
use crate::ui::app::use_app;
use crate::ui::rig::{Change, RigHandle};
use crate::ui::widgets::{Report, Status, button};
use crate::ui::{browser, capturing};

/// Gives any news for the user. A capture plays on the module that its file names, or else on the bench's kind of panel.
async fn open(
    rig: &RigHandle,
    file: &File,
    cancelled: &Rc<Cell<bool>>,
    progress: Callback<f64>,
) -> Result<Option<Message>, Message> {
    if !Loading::is_capture(&file.name()) {
        let decoded = browser::read_text(file, Script::LIMIT).await?;
        rig.apply(Change::Replace(Work { script: Some(decoded.text), ..Work::default() }));
        return Ok(decoded.guessed.map(|encoding| msg!("file.guessed", encoding = encoding)));
    }
    progress.emit(0.0);
    if let Some(recording) = capturing::read(file, cancelled, progress).await? {
        let script = recording.module.clone().unwrap_or_else(|| format!("panel {}\n", rig.module().geometry.id));
        rig.apply(Change::Replace(Work { script: Some(script), capture: Some(Rc::new(recording)), ..Work::default() }));
    }
    Ok(None)
}

/// What takes the files, and what shows the progress and the outcome.
#[hook]
pub fn use_opening(rig: &RigHandle) -> (Callback<Vec<File>>, Html) {
    let (app, report) = (use_app(), use_state(Report::default));
    let (progress, cancelled) = (use_state(|| None), use_mut_ref(Rc::<Cell<bool>>::default));
    let onfiles = Callback::from({
        let (app, rig, report) = (app.clone(), rig.clone(), report.setter());
        let (progress, cancelled) = (progress.setter(), cancelled.clone());
        move |files: Vec<File>| {
            let files = own_files(&app, files);
            let Some(file) = files.into_iter().next() else { return };
            // A new file takes over from one that is still being read.
            cancelled.take().set(true);
            let (rig, report, progress, cancelled) =
                (rig.clone(), report.clone(), progress.clone(), cancelled.borrow().clone());
            spawn_local(async move {
                let show = progress.clone();
                report.set(
                    open(&rig, &file, &cancelled, Callback::from(move |share| show.set(Some(share)))).await.transpose(),
                );
                progress.set(None);
            });
        }
    });
    let cancel = Callback::from(move |_| cancelled.borrow().set(true));
    let notices = html! {
        <>
            if let Some(share) = *progress {
                <p class="callout note row">
                    <label class="field">{app.t("capture.reading")}<progress value={share.to_string()} /></label>
                    {button(app.t("capture.cancel"), cancel)}
                </p>
            }
            <Status report={(*report).clone()} />
        </>
    };
    (onfiles, notices)
}
