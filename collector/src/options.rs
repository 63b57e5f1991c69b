//! What to record, and in which browser.

use std::path::PathBuf;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use foreclick_model::{Conditions, Diff};
use url::Url;

use crate::{Access, Bounds, Cache, Reset, Secrets, UserFlow};

/// The settings of one [`Collector`](crate::Collector).
#[derive(Clone, Debug)]
pub struct Options {
    /// The app's first page, an `http` or `https` URL. The browser stays on its origin.
    pub target: Url,
    /// Whether the target is a folder of files.
    pub is_static: bool,
    /// Further pages of that origin to start from.
    pub entrances: Vec<Url>,
    /// The CSS selector of an element that shows once the first page is ready.
    pub wait_for: Option<String>,
    /// What [`Collector::play_events`](crate::Collector::play_events) plays.
    pub events: Vec<UserFlow>,
    pub access: Access,
    pub bounds: Bounds,
    /// Gets those of `access`, and the others that the scan meets.
    pub secrets: Secrets,
    /// Patterns of further files that are library code.
    pub libraries: Vec<String>,
    /// The project's folder, in which the files that source maps name are looked for.
    pub folder: Option<PathBuf>,
    /// Accepts any certificate.
    pub insecure: bool,
    /// The executable of Chromium or Chrome. `None` looks on `PATH` and in the usual places.
    pub browser: Option<PathBuf>,
    /// The DevTools address of a browser that runs already, to use in place of one's own.
    pub browser_url: Option<Url>,
    pub shard: Option<Shard>,
    /// Seeds the explorer's choices and the page's `Math.random`.
    pub seed: u64,
    /// How many moves in a row may find nothing new. By default it grows with the functions that have not run.
    pub patience: Option<u64>,
    /// Lets the page reach loopback hosts only.
    pub offline: bool,
    /// Shows the browser's window.
    pub headed: bool,
    pub viewport: Viewport,
    /// How long a page may take to arrive, and then to be parsed.
    pub load_timeout: Duration,
    /// The same for the scan's first load, during which a development server may compile the whole app.
    pub first_load_timeout: Option<Duration>,
    /// How long the page may stay busy with one event before it counts as hung.
    pub hang_timeout: Duration,
    /// The page's time at each clean start. From there it passes only with the steps.
    pub clock: SystemTime,
    /// With `false`, scripts are served as they are. No closure or entry is then recorded, and errors
    /// have no stacks.
    pub instrument: bool,
    /// Takes a second snapshot of each sampled call, when it returns or throws.
    pub record_exits: bool,
    /// Where instrumented scripts are kept between scans.
    pub cache: Option<Cache>,
    pub reset: Option<Reset>,
    /// Patterns of routes that are known from the project's files, such as `/orders/[id]`.
    pub routes: Vec<String>,
    /// The code that the explorer goes to first.
    pub changed: Diff,
    /// The invariants to check after each step.
    pub spec: Option<std::sync::Arc<foreclick_model::Spec>>,
}

impl Options {
    pub fn new(target: Url) -> Self {
        Self {
            target,
            is_static: false,
            entrances: Vec::new(),
            wait_for: None,
            events: Vec::new(),
            access: Access::default(),
            bounds: Bounds::default(),
            secrets: Secrets::default(),
            libraries: Vec::new(),
            folder: None,
            insecure: false,
            browser: None,
            browser_url: None,
            shard: None,
            seed: 1,
            patience: None,
            offline: false,
            headed: false,
            viewport: Viewport::default(),
            load_timeout: Duration::from_secs(30),
            first_load_timeout: None,
            hang_timeout: Duration::from_secs(8),
            clock: SystemTime::now(),
            instrument: true,
            record_exits: false,
            cache: None,
            reset: None,
            routes: Vec::new(),
            changed: Diff::default(),
            spec: None,
        }
    }

    /// What a later run must share with this one to repeat it.
    pub fn conditions(&self) -> Conditions {
        let epoch_ms = self.clock.duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() as u64;
        let Viewport { width, height } = self.viewport;
        Conditions { seed: self.seed, epoch_ms, width, height, is_logged_in: self.access.is_given() }
    }

    pub fn under(self, Conditions { seed, epoch_ms, width, height, .. }: Conditions) -> Self {
        let clock = UNIX_EPOCH + Duration::from_millis(epoch_ms);
        Self { seed, clock, viewport: Viewport { width, height }, ..self }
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

/// One of several scans that share out an app. `index` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    /// Whether the item at this position of a list that all shards have is this one's.
    pub fn owns(self, position: usize) -> bool {
        position % self.count as usize + 1 == self.index as usize
    }
}
