//! The tab that the app runs in.

mod assumptions;
mod credentials;
mod hang;
mod input;
mod inspection;
mod keys;
mod lookout;
mod patience;
mod requests;
mod settle;
mod start;
mod status;
mod surroundings;
mod watcher;

use std::sync::Arc;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foreclick_model::Selector;
use futures::FutureExt;
use futures::future::try_join_all;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::watch;
use url::Url;

pub use self::assumptions::Terms;
pub use self::input::EVENT_WAIT_MS;
pub use self::inspection::RECOVERY_MS;
pub use self::status::Failure;
use self::status::Status;
use self::watcher::Watcher;
use crate::browser::{CallError, Gate, Session, attach_to_new_targets};
use crate::cdp::{
    self, BrowserContextId, Evaluation, ScriptIdentifier, animation, dom, emulation, inspector, network,
    overlay, page, target,
};
use crate::intercept::{self, Fetcher, Interceptor};
use crate::journal::SharedJournal;
use crate::survey::Survey;
use crate::{Error, Lookout, Options, StepError, Viewport, runtime};

const PICTURE_QUALITY: i64 = 35;
const PICTURE_TIMEOUT: Duration = Duration::from_secs(2);

/// What a tab hands on to the one that replaces it.
#[derive(Clone)]
pub struct Shared {
    pub options: Arc<Options>,
    pub journal: SharedJournal,
    pub interceptor: Interceptor,
    pub gate: Gate,
}

/// A page in a browser context of its own. Dropping it ends the page's process, even a hung one.
pub struct Tab {
    browser: Session,
    context: BrowserContextId,
    pub session: Session,
    shared: Shared,
    status: watch::Sender<Status>,
    /// The script that starts the runtime, with its text.
    runtime_script: Option<(ScriptIdentifier, String)>,
    lookout: Lookout,
    has_debugger: bool,
    fetcher: Arc<Fetcher>,
    /// How long the scan's first load took, once it is over.
    pub first_load: Option<Duration>,
}

impl Drop for Tab {
    fn drop(&mut self) {
        self.browser.post(target::DisposeBrowserContext::new(self.context.clone()));
    }
}

impl Tab {
    pub async fn open(browser: &Session, shared: Shared) -> Result<Self, CallError> {
        // A browser that runs elsewhere outlives the scan.
        let create = target::CreateBrowserContext::new(true);
        let context = browser.call(create).await?.browser_context_id;
        shared.gate.add_context(context.clone());
        let browser_context_id = Some(context.clone());
        browser.post(cdp::browser::SetDownloadBehavior {
            browser_context_id: browser_context_id.clone(),
            ..cdp::browser::SetDownloadBehavior::new("deny")
        });
        // A document that the collector has supplied does not count as coming from loopback. Browsers
        // that do not know this permission do not need it.
        browser.post(cdp::browser::SetPermission {
            browser_context_id: browser_context_id.clone(),
            ..cdp::browser::SetPermission::new(json!({ "name": "loopback-network" }), "granted")
        });
        let create = target::CreateTarget { browser_context_id, ..target::CreateTarget::new("about:blank") };
        let target_id = browser.call(create).await?.target_id;
        let attach = target::AttachToTarget::new(target_id.clone(), true);
        let session = browser.attached(browser.call(attach).await?.session_id);

        let status = watch::Sender::new(Status::new(shared.options.target.clone()));
        // A page's main frame has the id of its target.
        let frame = target_id.into();
        let fetcher = Arc::new(Fetcher::new(browser.clone(), context.clone(), Arc::clone(&shared.options)));
        let mut watcher =
            Watcher::new(session.clone(), frame, shared.clone(), Arc::clone(&fetcher), status.clone());
        session.listen(move |event| watcher.handle(event));
        let tab = Self {
            browser: browser.clone(),
            context,
            session,
            shared,
            status,
            runtime_script: None,
            lookout: Lookout::default(),
            has_debugger: false,
            fetcher,
            first_load: None,
        };
        tab.configure().await?;
        Ok(tab)
    }

    async fn configure(&self) -> Result<(), CallError> {
        if let Some(spec) = &self.shared.options.spec {
            self.session
                .call(page::AddScriptToEvaluateOnNewDocument::new(runtime::spec_loader(spec)))
                .await?;
        }
        macro_rules! call_all {
            ($($command:expr,)*) => {
                try_join_all([$(self.session.call($command).map(|result| result.map(drop)).boxed()),*])
            };
        }
        call_all![
            inspector::Enable::new(),
            page::Enable::new(),
            page::SetInterceptFileChooserDialog::new(true),
            cdp::runtime::Enable::new(),
            cdp::runtime::AddBinding::new(runtime::BINDING),
            network::Enable::new(),
            intercept::enable(false, &[]),
            attach_to_new_targets(),
            emulation::SetTimezoneOverride::new(surroundings::USUAL_TIME_ZONE),
            emulation::SetLocaleOverride::new(surroundings::USUAL_LOCALE),
            emulation::SetFocusEmulationEnabled::new(true),
            cdp::input::SetInterceptDrags::new(true),
            // With the overlay on, which needs the DOM domain, a mouse move does not wait for the next frame.
            dom::Enable::new(),
            overlay::Enable::new(),
            page::AddScriptToEvaluateOnNewDocument::new(&*runtime::CODE),
            // CSS animations stand still, except as the runtime's clock moves them.
            animation::Enable::new(),
            animation::SetPlaybackRate::new(0.0),
        ]
        .await
        .map(drop)
    }

    /// `None` unless it is an address of the app.
    fn resolve(&self, address: &str) -> Option<Url> {
        let home = &self.status.borrow().home;
        let is_own = |url: &Url| {
            (url.scheme() == home.scheme() && url.origin() == home.origin())
                || (self.shared.gate.is_logging_in() && url.scheme().starts_with("http"))
        };
        home.join(address).ok().filter(is_own)
    }

    async fn resize(&self, Viewport { width, height }: Viewport) -> Result<(), CallError> {
        let metrics = emulation::SetDeviceMetricsOverride {
            screen_width: Some(self.shared.options.viewport.width.into()),
            screen_height: Some(self.shared.options.viewport.height.into()),
            ..emulation::SetDeviceMetricsOverride::new(width, height, 1.0, false)
        };
        self.call_page(metrics).await.map(drop)
    }

    pub fn options(&self) -> &Options {
        &self.shared.options
    }

    /// How often the main frame has changed its document or its address.
    pub fn navigations(&self) -> u64 {
        let status = self.status.borrow();
        status.documents + status.moves
    }

    fn take_refusal(&self) -> Option<Error> {
        let mut refusal = None;
        self.status.send_modify(|status| refusal = status.refusal.take());
        refusal
    }

    /// Whether the condition came true in time.
    async fn wait_until(&self, limit: Duration, condition: impl FnMut(&Status) -> bool) -> bool {
        let mut status = self.status.subscribe();
        tokio::time::timeout(limit, status.wait_for(condition)).await.is_ok()
    }

    /// Ends a step. The page takes an idle snapshot if it has something new to show.
    pub async fn survey(&self, ran_new_code: bool) -> Result<Survey, StepError> {
        let texts: Vec<String> = self.runtime("survey", json!([ran_new_code])).await?;
        Survey::decode(&texts).map_err(|error| StepError::Failed(error.to_string()))
    }

    /// The viewport as a PNG image, unless the page shows a secret.
    pub async fn screenshot(&self) -> Result<Vec<u8>, StepError> {
        self.capture(page::CaptureScreenshot::new()).await
    }

    /// The same as a coarse JPEG image. It has the viewport's size, since scaling it would resize the page's surface.
    pub async fn picture(&self) -> Option<Arc<[u8]>> {
        let command = page::CaptureScreenshot { format: Some("jpeg"), quality: Some(PICTURE_QUALITY) };
        tokio::time::timeout(PICTURE_TIMEOUT, self.capture(command)).await.ok()?.ok().map(Into::into)
    }

    async fn capture(&self, command: page::CaptureScreenshot) -> Result<Vec<u8>, StepError> {
        self.note_secrets().await;
        let secrets = &self.shared.options.secrets;
        if !secrets.is_empty() {
            let shown = self.shown_text().await?;
            if secrets.scrub(&shown) != shown {
                return Err(StepError::ShowsSecret);
            }
        }
        let image = self.session.call(command).await?.data;
        BASE64_STANDARD.decode(image).map_err(|error| StepError::Failed(error.to_string()))
    }

    async fn runtime<T: DeserializeOwned>(&self, method: &str, arguments: Value) -> Result<T, CallError> {
        let sent = Instant::now();
        let reply = self.call_page(evaluation_of(method, arguments)).await?;
        tracing::trace!(%method, elapsed = ?sent.elapsed());
        result_of(method, reply)
    }

    /// The patterns of the routes that the page's router has.
    pub async fn route_table(&self) -> Result<Vec<String>, StepError> {
        Ok(self.runtime("routeTable", json!([])).await?)
    }

    /// The first of the addresses that one click leads to, and the link to click.
    pub async fn link_to_any(&self, addresses: &[&str]) -> Result<Option<(String, Selector)>, StepError> {
        Ok(self.runtime("linkToAny", json!([addresses])).await?)
    }

    pub async fn has_open_popup(&self) -> Result<bool, StepError> {
        Ok(self.runtime("hasOpenPopup", json!([])).await?)
    }

    /// The fetcher fetches from the app's server without a change to this tab's page.
    pub fn fetcher(&self) -> Arc<Fetcher> {
        Arc::clone(&self.fetcher)
    }

    pub fn failures(&self) -> Vec<Failure> {
        self.status.borrow().failures.clone()
    }
}

/// Calls a method of the in-page runtime. The arguments are an array, and reach it as JSON, not as code.
async fn call_runtime<T: DeserializeOwned>(
    session: &Session,
    limit: Duration,
    method: &str,
    arguments: Value,
) -> Result<T, CallError> {
    result_of(method, session.call_within(limit, evaluation_of(method, arguments)).await?)
}

fn evaluation_of(method: &str, arguments: Value) -> cdp::runtime::Evaluate {
    cdp::runtime::Evaluate {
        return_by_value: Some(true),
        await_promise: Some(true),
        ..cdp::runtime::Evaluate::new(format!("{}.{method}(...{arguments})", runtime::HANDLE))
    }
}

fn result_of<T: DeserializeOwned>(method: &str, reply: Evaluation) -> Result<T, CallError> {
    if let Some(details) = reply.exception_details {
        let description = details.exception.and_then(|exception| exception.description);
        tracing::debug!(method, description, "the runtime threw");
        return Err(CallError::Refused("the page is not under the collector's control".to_owned()));
    }
    serde_json::from_value(reply.result.value.unwrap_or_default())
        .map_err(|error| CallError::Refused(error.to_string()))
}

impl From<CallError> for StepError {
    fn from(error: CallError) -> Self {
        match error {
            CallError::TimedOut(_) => Self::Hung,
            CallError::Gone => Self::Crashed,
            CallError::Refused(reason) => Self::Failed(reason),
        }
    }
}
