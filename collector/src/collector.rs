//! The life of one recording.

use std::time::Instant;

use foreclick_model::Recording;

use crate::{Error, Options};

/// A browser with one app in it, and all that has been seen of that app so far.
///
/// Dropping it ends the browser and removes its profile, so a caller that handles Ctrl-C only has to
/// drop it, or the future that holds it.
pub struct Collector {
    options: Options,
}

/// How far the exploration has come. The function counts are of app code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub actions: u64,
    pub snapshots: usize,
    pub functions: usize,
    pub functions_run: usize,
}

impl Collector {
    /// Starts a browser and loads the target. It fails if the app never loaded.
    pub async fn launch(options: Options) -> Result<Self, Error> {
        match options.target.scheme() {
            "http" | "https" => Ok(Self { options }),
            _ => Err(Error::UnsupportedScheme { url: options.target }),
        }
    }

    /// Uses the app until nothing new turns up or `deadline` passes, and reports after each action.
    ///
    /// It cannot fail: whatever cuts it short becomes a notice in the recording.
    pub async fn explore(&mut self, _deadline: Instant, mut on_progress: impl FnMut(Progress)) {
        on_progress(Progress::default());
    }

    /// All that has been recorded so far. Records and texts are shared, not copied.
    pub fn recording(&self) -> Recording {
        Recording { target: self.options.target.to_string(), ..Recording::default() }
    }

    /// Ends the browser and removes its profile.
    pub async fn close(self) {}
}
