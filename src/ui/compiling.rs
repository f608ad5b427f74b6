//! Has the page's compiler run the jobs that a build has asked for. See [`sandbox`].

use std::cell::Cell;
use std::rc::Rc;

use gloo_timers::callback::Timeout;
use js_sys::{Array, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::scripts::Script;
use super::workspace::{Change, Workspace};
use crate::i18n::{Message, msg};
use crate::mcu::sandbox::{self, LONGEST_BUILD_SECONDS};

/// How long typing must pause before a build begins, and how long it is until a missing compiler is asked for again.
const PAUSE_MILLISECONDS: u32 = 60;
const RETRY_MILLISECONDS: u32 = 5_000;
/// More rounds than this would mean that outcomes are being dropped as fast as they come.
const MOST_ROUNDS: usize = 4;

thread_local! {
    static IS_BUSY: Cell<bool> = const { Cell::new(false) };
}

/// `ondownload` hears how much of the compiler has come, in hundredths, while it is being downloaded.
async fn run(job: String, ondownload: Callback<u8>) {
    let onprogress =
        Closure::<dyn Fn(f64)>::new(move |share: f64| ondownload.emit((100.0 * share) as u8)).into_js_value();
    let arguments = [&job.as_str().into(), &(LONGEST_BUILD_SECONDS as f64).into(), &onprogress];
    let reply = match Script::load("compiler").await {
        Some(script) => script.call_and_wait("build", &arguments).await,
        None => None,
    };
    let field = |name: &str| Reflect::get(reply.as_ref()?, &name.into()).ok();
    let [status, log] = ["status", "log"].map(|name| field(name).and_then(|text| text.as_string()));
    let elf = field("output").and_then(|bytes| bytes.dyn_into::<Uint8Array>().ok()).map(|bytes| bytes.to_vec());
    sandbox::deliver(job, sandbox::outcome_of(status.as_deref().unwrap_or("offline"), log.unwrap_or_default(), elf));
}

/// What `work` gives once every program that it builds has been compiled.
pub async fn with_builds<T>(work: impl Fn() -> T) -> T {
    sandbox::forget_unjudged();
    for _ in 0..MOST_ROUNDS {
        let (result, jobs) = sandbox::noting_jobs(&work);
        if jobs.is_empty() {
            return result;
        }
        for job in jobs {
            run(job, Callback::noop()).await;
        }
    }
    work()
}

/// Starts the build that a workspace is waiting for. It is called off if what this gives is dropped before it begins.
pub fn attend(workspace: &Workspace, onchange: Callback<Change>) -> Option<Box<dyn std::any::Any>> {
    let is_pending = sandbox::is_pending(&workspace.error.as_ref()?.cause);
    let (scenario, work, wanted) = (workspace.scenario.clone(), workspace.work.clone(), Rc::new(()));
    let still_wanted = Rc::downgrade(&wanted);
    let build = async move {
        // Only the latest edit is worth building, so none is queued behind a build that is under way.
        while IS_BUSY.get() {
            gloo_timers::future::TimeoutFuture::new(10).await;
        }
        if still_wanted.strong_count() == 0 {
            return;
        }
        IS_BUSY.set(true);
        sandbox::forget_unjudged();
        for job in sandbox::noting_jobs(|| scenario.program(&work).is_ok()).1 {
            run(job, onchange.reform(|share| Change::Download(Some(share)))).await;
        }
        IS_BUSY.set(false);
        onchange.emit(Change::Download(None));
        if still_wanted.strong_count() > 0 {
            onchange.emit(Change::RunAgain);
        }
    };
    let pause =
        Timeout::new(if is_pending { PAUSE_MILLISECONDS } else { RETRY_MILLISECONDS }, move || spawn_local(build));
    Some(Box::new((pause, wanted)))
}

/// The compiler's files, for a copy of the site.
pub async fn site_files() -> Result<Vec<(String, Vec<u8>)>, Message> {
    let script = Script::load("compiler").await.ok_or(msg!("compiler.offline"))?;
    let files = script.call_and_wait("siteFiles", &[]).await.ok_or(msg!("instructors.no-compiler"))?;
    let file = |pair: JsValue| {
        let pair = Array::from(&pair);
        (pair.get(0).as_string().unwrap_or_default(), Uint8Array::new(&pair.get(1)).to_vec())
    };
    Ok(Array::from(&files).iter().map(file).collect())
}
