//! The tab that the app runs in.

mod assumptions;
mod input;
mod keys;
mod lookout;
mod requests;
mod status;
mod watcher;

use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use chromiumoxide::cdp::browser_protocol::browser::{
    BrowserContextId, PermissionDescriptor, PermissionSetting, SetDownloadBehaviorBehavior,
    SetDownloadBehaviorParams, SetPermissionParams,
};
use chromiumoxide::cdp::browser_protocol::{animation, emulation, inspector, network, page, storage, target};
use chromiumoxide::cdp::js_protocol::runtime::{AddBindingParams, EnableParams, EvaluateParams};
use foreclick_model::Step;
use futures::FutureExt;
use futures::future::try_join_all;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::watch;
use url::Url;

pub use self::assumptions::Terms;
pub use self::input::EVENT_WAIT_MS;
use self::status::{Phase, Status};
use self::watcher::Watcher;
use crate::browser::{CallError, Session, attach_to_new_targets};
use crate::intercept::{self, Interceptor};
use crate::journal::SharedJournal;
use crate::survey::Survey;
use crate::{Error, Lookout, Options, StepError, Viewport, runtime};

/// How long a navigation that the page has asked for may take to begin.
const LEAVING_TIMEOUT: Duration = Duration::from_millis(500);
/// How long a parsed document may wait for its images and frames.
const SUBRESOURCE_TIMEOUT: Duration = Duration::from_secs(10);
/// How long the page's time stands still for a request.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// How many requests or navigations, one after the other, a step waits for once its time is up.
const MOST_FOLLOW_UPS: u32 = 10;

/// What all the tabs of one collector have in common.
#[derive(Clone)]
pub struct Shared {
    pub options: Arc<Options>,
    pub journal: SharedJournal,
    pub interceptor: Interceptor,
}

/// A page in a browser context of its own. Dropping it ends the page's process, even a hung one.
pub struct Tab {
    browser: Session,
    context: BrowserContextId,
    pub session: Session,
    shared: Shared,
    status: watch::Sender<Status>,
    /// With its text.
    runtime_script: Option<(page::ScriptIdentifier, String)>,
    lookout: Lookout,
}

impl Drop for Tab {
    fn drop(&mut self) {
        self.browser.post(target::DisposeBrowserContextParams::new(self.context.clone()));
    }
}

impl Tab {
    pub async fn open(browser: &Session, shared: Shared) -> Result<Self, CallError> {
        let context = browser.call(target::CreateBrowserContextParams::default()).await?.browser_context_id;
        let browser_context_id = Some(context.clone());
        browser.post(SetDownloadBehaviorParams {
            browser_context_id: browser_context_id.clone(),
            ..SetDownloadBehaviorParams::new(SetDownloadBehaviorBehavior::Deny)
        });
        // A document that the collector has supplied does not count as coming from loopback. Browsers
        // that do not know this permission do not need it.
        browser.post(SetPermissionParams {
            browser_context_id: browser_context_id.clone(),
            ..SetPermissionParams::new(
                PermissionDescriptor::new("loopback-network"),
                PermissionSetting::Granted,
            )
        });
        let create = target::CreateTargetParams {
            browser_context_id,
            ..target::CreateTargetParams::new("about:blank")
        };
        let target_id = browser.call(create).await?.target_id;
        let attach = target::AttachToTargetParams { target_id: target_id.clone(), flatten: Some(true) };
        let session = browser.attached(browser.call(attach).await?.session_id);

        let status = watch::Sender::new(Status::new(shared.options.target.clone()));
        // A page's main frame has the id of its target.
        let mut watcher = Watcher::new(session.clone(), target_id.into(), shared.clone(), status.clone());
        session.listen(move |event| watcher.handle(event));
        let tab = Self {
            browser: browser.clone(),
            context,
            session,
            shared,
            status,
            runtime_script: None,
            lookout: Lookout::default(),
        };
        tab.configure().await?;
        Ok(tab)
    }

    async fn configure(&self) -> Result<(), CallError> {
        macro_rules! call_all {
            ($($command:expr,)*) => {
                try_join_all([$(self.session.call($command).map(|result| result.map(drop)).boxed()),*])
            };
        }
        call_all![
            inspector::EnableParams {},
            page::EnableParams::default(),
            page::SetInterceptFileChooserDialogParams::new(true),
            EnableParams {},
            AddBindingParams::new(runtime::BINDING),
            network::EnableParams::default(),
            network::SetBypassServiceWorkerParams::new(true),
            intercept::enable(false),
            attach_to_new_targets(),
            emulation::SetTimezoneOverrideParams::new("UTC"),
            emulation::SetLocaleOverrideParams { locale: Some("en-US".into()) },
            emulation::SetFocusEmulationEnabledParams::new(true),
            chromiumoxide::cdp::browser_protocol::input::SetInterceptDragsParams::new(true),
            // CSS animations stand still, except as the runtime's clock moves them.
            animation::EnableParams {},
            animation::SetPlaybackRateParams::new(0.0),
        ]
        .await
        .map(drop)
    }

    /// Clears all that the app has stored, and loads the target.
    ///
    /// `opening` is empty, or assumptions and then a [`Step::Navigate`], whose address is loaded instead.
    pub async fn start(&mut self, opening: &[Step], insists: bool) -> Result<(), Error> {
        let options = Arc::clone(&self.shared.options);
        let url = match opening.last() {
            Some(Step::Navigate { url }) => self.resolve(url).ok_or_else(|| Error::OtherOrigin {
                url: options.target.clone(),
                destination: url.clone(),
            })?,
            _ => options.target.clone(),
        };
        let timed_out = || Error::LoadTimeout { url: url.clone(), seconds: options.load_timeout.as_secs() };
        if self.status.borrow().documents > 0 {
            self.clear().await?;
        }
        let mut terms = None;
        self.status.send_modify(|status| {
            (status.assumptions, status.interference) = Default::default();
            for step in opening {
                if let Step::Assume { that } = step {
                    status.assumptions.add(that.clone());
                }
            }
            terms = status.assumptions.begin(&Step::Reload, insists);
        });
        let pauses_requests = self.status.borrow().assumptions.concern_requests();
        self.pause_requests(pauses_requests).await?;
        self.install_runtime(terms.unwrap_or_default()).await?;
        self.resize(options.viewport).await?;
        self.shared.journal.lock().expect_clean_start(opening);

        let (documents, moves) = (self.status.borrow().documents, self.status.borrow().moves);
        self.status.send_modify(|status| status.refusal = None);
        let navigate = page::NavigateParams::new(url.as_str());
        let navigation = match self.session.call_within(options.load_timeout, navigate).await {
            Err(CallError::TimedOut(_)) => return Err(timed_out()),
            other => other?,
        };
        if let Some(reason) = navigation.error_text {
            return Err(self.take_refusal().unwrap_or(Error::Unreachable { url, reason }));
        }
        // A target with a fragment only moves within a document that has its path.
        if navigation.loader_id.is_none() {
            self.wait_until(options.hang_timeout, |status| status.moves > moves).await;
            self.session.call(page::ReloadParams::default()).await?;
        }
        if !self.wait_until(options.load_timeout, |status| status.documents > documents).await {
            return Err(timed_out());
        }
        match self.settle(Step::PAUSE_MS, true).await {
            Ok(()) => {}
            Err(StepError::Hung) if self.status.borrow().phase == Phase::Loading => return Err(timed_out()),
            Err(error) => return Err(Error::PageFailed { url, reason: error.to_string() }),
        }
        // Otherwise `history.back()` would lead into the previous run.
        self.session.post(page::ResetNavigationHistoryParams {});
        Ok(())
    }

    /// `None` unless it is an address of the app.
    fn resolve(&self, address: &str) -> Option<Url> {
        let home = &self.status.borrow().home;
        let is_own = |url: &Url| url.scheme() == home.scheme() && url.origin() == home.origin();
        home.join(address).ok().filter(is_own)
    }

    async fn pause_requests(&self, pauses: bool) -> Result<(), CallError> {
        if self
            .status
            .send_if_modified(|status| std::mem::replace(&mut status.pauses_requests, pauses) != pauses)
        {
            self.session.call(intercept::enable(pauses)).await?;
        }
        Ok(())
    }

    async fn clear(&self) -> Result<(), CallError> {
        if let Err(error @ CallError::TimedOut(_)) = self.runtime::<bool>("abandon", json!([])).await {
            return Err(error);
        }
        let origin = self.status.borrow().home.origin().ascii_serialization();
        let cookies = storage::ClearCookiesParams { browser_context_id: Some(self.context.clone()) };
        let kinds = "local_storage,indexeddb,cache_storage,file_systems,service_workers";
        let data = self.session.call(storage::ClearDataForOriginParams::new(origin, kinds));
        tokio::try_join!(self.browser.call(cookies), data).map(drop)
    }

    /// Replaces the script that runs before each document, so that it knows what has been sampled.
    async fn install_runtime(&mut self, terms: Terms) -> Result<(), CallError> {
        let options = &self.shared.options;
        let settings = {
            let journal = self.shared.journal.lock();
            runtime::Settings {
                seed: fastrand::Rng::with_seed(options.seed).u32(..),
                start_time: options.conditions().epoch_ms,
                terms,
                is_replay: journal.is_replaying(),
                expected: journal.sources.probe.as_ref().map(|probe| probe.watch().expects.clone()),
                send_catalogue: !journal.has_catalogue() && !journal.is_replaying(),
                record_exits: options.record_exits,
                samples: if journal.is_replaying() { Vec::new() } else { journal.samples() },
            }
        };
        let script = runtime::script(&settings);
        if self.runtime_script.as_ref().is_some_and(|(_, installed)| *installed == script) {
            return Ok(());
        }
        if let Some((identifier, _)) = self.runtime_script.take() {
            self.session.post(page::RemoveScriptToEvaluateOnNewDocumentParams { identifier });
        }
        let add = page::AddScriptToEvaluateOnNewDocumentParams::new(&script);
        self.runtime_script = Some((self.session.call(add).await?.identifier, script));
        Ok(())
    }

    async fn resize(&self, Viewport { width, height }: Viewport) -> Result<(), CallError> {
        let metrics = emulation::SetDeviceMetricsOverrideParams {
            screen_width: Some(self.shared.options.viewport.width.into()),
            screen_height: Some(self.shared.options.viewport.height.into()),
            ..emulation::SetDeviceMetricsOverrideParams::new(width, height, 1.0, false)
        };
        self.session.call_within(self.shared.options.hang_timeout, metrics).await.map(drop)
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

    /// Waits until no document is loading and no request is under way, or gives up on the slow ones.
    async fn wait_for_network(&self) -> Result<(), StepError> {
        let is_past = |phase| move |status: &Status| status.phase != phase;
        if !self.wait_until(LEAVING_TIMEOUT, is_past(Phase::Leaving)).await {
            self.status.send_modify(|status| status.phase = Phase::Loaded);
        }
        if !self.wait_until(self.shared.options.load_timeout, is_past(Phase::Loading)).await {
            return Err(StepError::Hung);
        }
        if !self.wait_until(SUBRESOURCE_TIMEOUT, is_past(Phase::Parsed)).await {
            self.shared.journal.lock().incomplete("a page never finished loading, and was used as it was");
            self.status.send_modify(|status| status.phase = Phase::Loaded);
        }
        if !self.wait_until(REQUEST_TIMEOUT, |status| !status.awaits_reply()).await {
            self.status.send_modify(Status::give_up_on_requests);
        }
        Ok(())
    }

    /// Lets `duration` milliseconds of the page's time pass. Requests and navigations take none of it.
    ///
    /// With `render` it first waits for a frame, which is when the browser sends events such as `scroll`.
    pub async fn settle(&self, mut duration: u32, mut render: bool) -> Result<(), StepError> {
        let mut follow_ups = 0;
        let mut documents = self.status.borrow().documents;
        while follow_ups <= MOST_FOLLOW_UPS {
            self.wait_for_network().await?;
            let now = self.status.borrow().documents;
            render |= std::mem::replace(&mut documents, now) != now;
            match self.runtime::<f64>("advance", json!([duration, render])).await {
                Ok(left) => (duration, render) = ((left as u32).min(duration.saturating_sub(1)), false),
                // The document has gone, and the next round waits for its successor.
                Err(CallError::Refused(_)) if follow_ups < MOST_FOLLOW_UPS => {
                    follow_ups += 1;
                    continue;
                }
                Err(error) => return Err(error.into()),
            }
            let status = self.status.borrow();
            if duration == 0 && status.is_quiet() && status.documents == documents {
                break;
            }
            follow_ups += u32::from(duration == 0);
        }
        Ok(())
    }

    /// Ends a step. The page takes an idle snapshot if it has something new to show.
    pub async fn survey(&self, ran_new_code: bool) -> Result<Survey, StepError> {
        let text: String = self.runtime("survey", json!([ran_new_code])).await?;
        Survey::decode(&text).map_err(|error| StepError::Failed(error.to_string()))
    }

    /// The viewport as a PNG image.
    pub async fn screenshot(&self) -> Result<Vec<u8>, StepError> {
        let image = self.session.call(page::CaptureScreenshotParams::default()).await?.data;
        BASE64_STANDARD.decode(image).map_err(|error| StepError::Failed(error.to_string()))
    }

    async fn runtime<T: DeserializeOwned>(&self, method: &str, arguments: Value) -> Result<T, CallError> {
        call_runtime(&self.session, self.shared.options.hang_timeout, method, arguments).await
    }
}

/// Calls a method of the in-page runtime. The arguments are an array, and reach it as JSON, not as code.
async fn call_runtime<T: DeserializeOwned>(
    session: &Session,
    limit: Duration,
    method: &str,
    arguments: Value,
) -> Result<T, CallError> {
    let evaluate = EvaluateParams {
        return_by_value: Some(true),
        await_promise: Some(true),
        ..EvaluateParams::new(format!("{}.{method}(...{arguments})", runtime::HANDLE))
    };
    let reply = session.call_within(limit, evaluate).await?;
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
