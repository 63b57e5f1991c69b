//! What to record, and in which browser.

use std::path::PathBuf;
use std::time::Duration;

use url::Url;

/// The settings of one [`Collector`](crate::Collector).
#[derive(Clone, Debug)]
pub struct Options {
    /// The app's first page, an `http` or `https` URL. The browser stays on its origin.
    pub target: Url,
    /// The executable of Chromium or Chrome. `None` looks on `PATH` and in the usual places.
    pub browser: Option<PathBuf>,
    /// Seeds the explorer's choices and the page's `Math.random`.
    pub seed: u64,
    /// Lets the page reach loopback hosts only.
    pub offline: bool,
    pub viewport: Viewport,
    /// How long the first page may take to arrive, once the browser has started.
    pub load_timeout: Duration,
}

impl Options {
    pub fn new(target: Url) -> Self {
        Self {
            target,
            browser: None,
            seed: 1,
            offline: false,
            viewport: Viewport::default(),
            load_timeout: Duration::from_secs(30),
        }
    }
}

/// The size of the page's window, in CSS pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Viewport {
    pub width: u32,
    pub height: u32,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { width: 1280, height: 800 }
    }
}
