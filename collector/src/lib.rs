//! Drives Chromium and records the states of a page.
//!
//! | Part | Job |
//! |---|---|
//! | `browser` | Finds, starts and ends Chromium, and speaks its protocol. |
//! | `cdp`, `keyboard` | The protocol's commands as types, and the keys of a US keyboard. |
//! | `tab` | Loads the app, performs steps, and follows the network and navigations. |
//! | `intercept` | Passes documents and scripts through the instrumentor. |
//! | `cache` | Keeps instrumented scripts between scans. |
//! | `js/`, `runtime` | Runs in the page: the clock, the listeners, snapshots and surveys. |
//! | `wire`, `survey` | Decode what the page sends, which is untrusted. |
//! | `journal` | Builds the [`Recording`](foreclick_model::Recording). |
//! | `driver` | Replaces a tab or a browser that has failed. |
//! | `login`, `secrets` | Keep the app logged in, and its credentials out of all output. |
//! | `bounds` | Says where a scan may go, and what it may send. |
//! | `flow` | Reads, plays and records the files of Chrome's Recorder. |
//! | `explore` | Finds the routes, and chooses the steps. |
//! | `reset` | Puts the server's data back. |
//! | `replay` | Performs given steps without recording them, and says what went wrong. |
//! | `profiler` | Asks V8 which functions ran, to check the count. |
//!
//! The page's time passes only with the steps, and stands still while a request is under way. So the
//! same options and steps give the same states, however fast the machine is, unless the app listens to
//! media, or to a server or a worker that speaks by itself.
//!
//! ```no_run
//! # use std::time::{Duration, Instant};
//! # use foreclick_collector::{Collector, Options};
//! # async fn scan() -> Result<(), Box<dyn std::error::Error>> {
//! let mut collector = Collector::launch(Options::new("http://127.0.0.1:8000/".parse()?)).await?;
//! collector.explore(Instant::now() + Duration::from_secs(20), |progress| eprintln!("{progress:?}")).await;
//! let recording = collector.recording();
//! collector.close().await;
//! # Ok(())
//! # }
//! ```

mod bounds;
mod browser;
mod cache;
mod cdp;
mod collector;
mod driver;
mod error;
mod explore;
mod flow;
mod intercept;
mod journal;
mod keyboard;
mod login;
mod options;
mod profiler;
mod replay;
mod request_names;
mod reset;
mod runtime;
mod secrets;
mod survey;
mod tab;
mod wire;

pub use bounds::Bounds;
pub use browser::{find_browser, is_loopback, is_on_this_machine};
pub use cache::Cache;
pub use collector::{Collector, FailedLaunch, Overview, Progress, RecordingView};
pub use error::{Error, StepError};
pub use explore::Lead;
/// Another name of [`UserFlow`].
pub use flow::UserFlow as Flow;
pub use flow::{FailedStep, Recorder, UserFlow};
pub use journal::{Sightings, SnapshotCost, TextChange};
pub use login::{Access, StorageState};
pub use options::{Options, Shard, Viewport};
pub use profiler::{ProfiledFunction, Profiler};
pub use replay::{Lookout, Presence, Probe, Replay, Scrutiny};
pub use reset::Reset;
pub use secrets::{REDACTED, Secrets};
pub use tab::{EVENT_WAIT_MS, RECOVERY_MS};
