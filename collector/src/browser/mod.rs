//! A running Chromium.

mod gate;
mod local;
mod locate;
mod popups;
mod process;
mod protocol;
mod remote;
pub mod workers;

use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;

pub use self::gate::Gate;
pub use self::local::{is_loopback, is_on_this_machine};
pub use self::locate::find_browser;
use self::process::Process;
pub use self::protocol::{CallError, Event, Session};
use crate::cdp::{BrowserContextId, SessionId, TargetId, target};
use crate::{Error, Options, Viewport};

const START_TIMEOUT: Duration = Duration::from_secs(60);
/// What the tabs and the address bar take of a window, in pixels.
const TOOLBAR_HEIGHT: u32 = 90;

const ARGUMENTS: &[&str] = &[
    "--remote-debugging-port=0",
    "--no-startup-window",
    "--no-first-run",
    "--no-default-browser-check",
    "--lang=en-US",
    "--accept-lang=en-US,en",
    "--mute-audio",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--password-store=basic",
    "--use-mock-keychain",
    // The browser's own traffic and services.
    "--disable-background-networking",
    "--disable-breakpad",
    "--disable-client-side-phishing-detection",
    "--disable-component-extensions-with-background-pages",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-domain-reliability",
    "--disable-extensions",
    "--disable-sync",
    "--metrics-recording-only",
    "--no-pings",
    // Whatever would delay or drop input, or keep a document alive after it was left.
    "--allow-pre-commit-input",
    "--disable-back-forward-cache",
    "--disable-background-timer-throttling",
    "--disable-backgrounding-occluded-windows",
    "--disable-hang-monitor",
    "--disable-ipc-flooding-protection",
    "--disable-renderer-backgrounding",
    "--disable-smooth-scrolling",
];

const DISABLED_FEATURES: &[&str] = &[
    "AutofillServerCommunication",
    "MediaRouter",
    "OptimizationHints",
    "Translate",
    // A document that the collector supplies counts as a public one, so it could not load its own scripts from a local
    // host. The permission that lifts this exists only in secure contexts, which `http://shop.test` is not.
    "LocalNetworkAccessChecks",
    // A sandboxed frame with a process of its own may run before the limits of the scan have reached it.
    "IsolateSandboxedIframes",
    // These hold back input, or the tasks that follow it, until a frame has been drawn.
    "DeferRendererTasksAfterInput",
    "PaintHolding",
    // This draws a frame after each event of a click.
    "UrgentMainFrameForInput",
    // Parts of the browser's window that are web pages. Each new window would load them, though nobody sees it.
    "InitialWebUI",
    "PreloadTopChromeWebUI",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxFullPopup",
    "WebUIOmniboxPopup",
    "WebUIReloadButton",
];

pub struct Browser {
    pub session: Session,
    _process: Option<Process>,
}

/// The parameters of `Target.attachedToTarget`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Attached {
    pub session_id: SessionId,
    pub target_info: TargetInfo,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TargetInfo {
    pub target_id: TargetId,
    #[serde(rename = "type")]
    pub kind: String,
    pub url: String,
    pub opener_id: Option<TargetId>,
    pub browser_context_id: Option<BrowserContextId>,
}

impl Event {
    pub fn attached(self) -> Option<Attached> {
        if self.method == "Target.attachedToTarget" { self.read() } else { None }
    }
}

impl Browser {
    /// One for a scan: each request passes the gate, and popups are closed.
    pub async fn launch_guarded(options: &Options, gate: Gate) -> Result<Self, Error> {
        let browser = Self::launch(options).await?;
        let (session, pausing, is_read_only) =
            (browser.session.clone(), gate.enable(), options.bounds.read_only);
        browser.session.listen(move |event| {
            if event.method == "Fetch.requestPaused" {
                return event.read().map_or((), |paused| gate.judge(&session, paused));
            }
            let Some(Attached { session_id, target_info }) = event.attached() else { return };
            let target = session.attached(session_id);
            if !target_info.browser_context_id.is_some_and(|context| gate.owns(&context)) {
                return workers::release(&target, "", false);
            }
            if target_info.opener_id.is_some() {
                popups::close_at_first_request(&session, &target, target_info.target_id);
            }
            // An opener shares its popup's thread, and stands still until the popup runs.
            workers::release(&target, &target_info.kind, is_read_only);
        });
        if let Some(pausing) = pausing {
            browser.session.call(pausing).await?;
        }
        browser.session.call(attach_to_new_targets()).await?;
        Ok(browser)
    }

    pub async fn launch(options: &Options) -> Result<Self, Error> {
        if let Some(url) = &options.browser_url {
            return Ok(Self { session: remote::connect(url, options.insecure).await?, _process: None });
        }
        let arguments = arguments(options);
        locate::start_browser(options.browser.as_deref(), |path| Self::start(path, &arguments)).await
    }

    /// The error says why the browser would not start.
    async fn start(executable: PathBuf, arguments: &[String]) -> Result<Self, String> {
        let (process, endpoint) =
            Process::spawn(&executable, arguments).map_err(|error| error.to_string())?;
        let connect = async {
            let address = endpoint.await.map_err(|error| error.to_string())??;
            Session::connect(&address).await.map_err(|error| error.to_string())
        };
        let session = tokio::time::timeout(START_TIMEOUT, connect)
            .await
            .unwrap_or_else(|_| Err(format!("it was not ready after {} s", START_TIMEOUT.as_secs())))?;
        Ok(Self { session, _process: Some(process) })
    }
}

fn arguments(options: &Options) -> Vec<String> {
    let mut arguments: Vec<String> = ARGUMENTS.iter().map(|&argument| argument.to_owned()).collect();
    arguments.push(format!("--disable-features={}", DISABLED_FEATURES.join(",")));
    let Viewport { width, height } = options.viewport;
    arguments.push(if options.headed {
        format!("--window-size={width},{}", height.saturating_add(TOOLBAR_HEIGHT))
    } else {
        "--headless".to_owned()
    });
    if options.insecure {
        arguments.push("--ignore-certificate-errors".to_owned());
    }
    arguments.extend(local::HOSTS.browser_arguments(&options.target, options.offline));
    arguments
}

/// Makes `session` attach to each new target below it, and hold the target until it is told to run.
pub fn attach_to_new_targets() -> target::SetAutoAttach {
    target::SetAutoAttach::new(true, true, true)
}

impl From<CallError> for Error {
    fn from(error: CallError) -> Self {
        Self::BrowserFailed { reason: error.to_string() }
    }
}
