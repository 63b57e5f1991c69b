//! Why an app could not be recorded, or a step not be performed.

use std::path::PathBuf;

use url::Url;

use crate::FailedStep;

/// A reason that the app never loaded. Each message names the cause, then the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A fault of the spec itself, with its file and line.
    #[error("{0}")]
    Spec(String),
    #[error(
        "no Chromium or Chrome was found on PATH or in the usual places; install one (such as with \
         `apt install chromium`), or name its executable with --browser"
    )]
    BrowserNotFound,
    #[error(
        "there is no browser at {}; give --browser the path of a Chromium or Chrome executable",
        path.display()
    )]
    NoBrowserAt { path: PathBuf },
    #[error(
        "the browser {} would not start: {reason}; check that it runs with `--headless`, or name another \
         with --browser",
        path.display()
    )]
    BrowserWouldNotStart { path: PathBuf, reason: String },
    #[error(
        "no browser would start; check that one runs with `--headless`, or name another with --browser{}",
        failures.iter().map(|(path, reason)| format!("\n{}: {reason}", path.display())).collect::<Vec<_>>().concat()
    )]
    NoBrowserWouldStart { failures: Vec<(PathBuf, String)> },
    #[error(
        "cannot use the browser at {address} ({reason}); start Chromium there with --remote-debugging-port, and \
         check --browser-url"
    )]
    NoBrowserThere { address: String, reason: String },
    #[error("the browser stopped answering: {reason}; try again, or name another with --browser")]
    BrowserFailed { reason: String },
    #[error("{url} is not a web address; give an http:// or https:// URL, a folder or an HTML file")]
    UnsupportedScheme { url: Url },
    #[error("{url} is not on this machine; leave out --offline, or serve the app on localhost")]
    NotLoopback { url: Url },
    #[error("{url} is unreachable ({reason}); start the app's server, and check the host and port")]
    Unreachable { url: Url, reason: String },
    #[error(
        "{url} has a certificate that the browser does not trust ({reason}); give --insecure to accept it"
    )]
    Untrusted { url: Url, reason: String },
    #[error(
        "{url} answered with HTTP status {status}; check the path, or give a valid --login, --storage-state or \
         --header if it needs one"
    )]
    ErrorStatus { url: Url, status: u16 },
    #[error("{url} is not an HTML page (its type is {content_type}); give the URL of the app's page")]
    NotHtml { url: Url, content_type: String },
    #[error("{url} did not load within {seconds} s; check that it opens in a browser, or allow more time")]
    LoadTimeout { url: Url, seconds: u64 },
    #[error(
        "{url} leads to {destination}, on another origin; give that address if it is the app to scan, or --login if it is where one logs in"
    )]
    OtherOrigin { url: Url, destination: String },
    #[error("{url} failed while it loaded ({reason}); check that it opens in a browser")]
    PageFailed { url: Url, reason: String },
    #[error("{url} showed no `{selector}` within {seconds} s; check --wait-for, or raise --budget")]
    NeverReady { url: Url, selector: String, seconds: u64 },
    #[error("the app leads to {url}, which is excluded or logs out; check --exclude, or give --allow-logout")]
    OutOfBounds { url: Url },
    #[error("`{selector}` is not a CSS selector; check --skip and --wait-for")]
    BadSelector { selector: String },
    #[error("{0}")]
    StepFailed(Box<FailedStep>),
    #[error("the browser refused a cookie of the storage state ({reason}); save the state again")]
    BadCookie { reason: String },
    #[error("the command of --reset {reason}")]
    ResetFailed { reason: String },
}

/// Why a step did not run its course. After any but `Impossible`, the app must be restarted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    #[error("its target is missing, hidden, covered or disabled")]
    Impossible,
    #[error("it leads out of bounds, to another origin, to an error status or to something that is not HTML")]
    LeftApp,
    #[error("it ended the login")]
    LoggedOut,
    #[error("the page shows a password or a token")]
    ShowsSecret,
    #[error("the page stopped answering")]
    Hung,
    #[error("the page kept loading anew")]
    Restless,
    #[error("the page began to render for ever")]
    RendersForEver,
    #[error("the page crashed or was closed")]
    Crashed,
    #[error("the browser failed ({0})")]
    Failed(String),
    #[error("an earlier step failed, and the app has not been restarted")]
    NeedsRestart,
}

impl Error {
    /// `reason` is the browser's name for what went wrong.
    pub(crate) fn of_navigation(url: Url, reason: String) -> Self {
        if reason.contains("ERR_CERT_") {
            Self::Untrusted { url, reason }
        } else {
            Self::Unreachable { url, reason }
        }
    }

    pub(crate) fn may_ask_for_a_login(&self) -> bool {
        matches!(
            self,
            Self::OtherOrigin { .. } | Self::ErrorStatus { status: 401 | 403, .. } | Self::NeverReady { .. }
        )
    }
}
