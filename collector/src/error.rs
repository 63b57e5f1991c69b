//! Why an app could not be recorded, or a step not be performed.

use std::path::PathBuf;

use url::Url;

/// A reason that the app never loaded. Each message names the cause, then the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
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
    #[error("the browser stopped answering: {reason}; try again, or name another with --browser")]
    BrowserFailed { reason: String },
    #[error("{url} is not a web address; give an http:// or https:// URL, a folder or an HTML file")]
    UnsupportedScheme { url: Url },
    #[error("{url} is not on this machine; leave out --offline, or serve the app on localhost")]
    NotLoopback { url: Url },
    #[error("{url} is unreachable ({reason}); start the app's server, and check the host and port")]
    Unreachable { url: Url, reason: String },
    #[error("{url} answered with HTTP status {status}; check the path, and that it opens without a login")]
    ErrorStatus { url: Url, status: u16 },
    #[error("{url} is not an HTML page (its type is {content_type}); give the URL of the app's page")]
    NotHtml { url: Url, content_type: String },
    #[error("{url} did not load within {seconds} s; check that it opens in a browser, or allow more time")]
    LoadTimeout { url: Url, seconds: u64 },
    #[error("{url} leads to {destination}, on another host; give that address if it is the app to scan")]
    OtherOrigin { url: Url, destination: String },
    #[error("{url} failed while it loaded ({reason}); check that it opens in a browser")]
    PageFailed { url: Url, reason: String },
}

/// Why a step did not run its course. After any but `Impossible`, the app must be restarted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    #[error("its target is missing, hidden, covered or disabled")]
    Impossible,
    #[error("it leads to another origin, to an error status or to something that is not HTML")]
    LeftApp,
    #[error("the page stopped answering")]
    Hung,
    #[error("the page crashed or was closed")]
    Crashed,
    #[error("the browser failed ({0})")]
    Failed(String),
    #[error("an earlier step failed, and the app has not been restarted")]
    NeedsRestart,
}
