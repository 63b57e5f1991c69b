//! Drives Chromium and records the states of a page.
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

mod browser;
mod collector;
mod driver;
mod error;
mod explore;
mod intercept;
mod journal;
mod options;
mod runtime;
mod survey;
mod tab;
mod wire;

pub use browser::find_browser;
pub use collector::{Collector, Progress};
pub use error::{Error, StepError};
pub use journal::SnapshotCost;
pub use options::{Options, Viewport};
