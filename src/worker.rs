//! Runs an analysis on a thread of its own.

use std::thread;

use anyhow::{Context, Result, anyhow};
use tokio::sync::oneshot;

/// The work starts at once, not when the future is first polled.
pub fn start<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<impl Future<Output = Result<T>>> {
    // The runtime waits for its blocking tasks when it ends, and Ctrl-C must not.
    let (sender, receiver) = oneshot::channel();
    // Parsing and lowering recurse as deeply as the app's code nests.
    let thread = thread::Builder::new().name("analysis".into()).stack_size(foreclick_syntax::STACK_BYTES);
    // Nobody listens after Ctrl-C.
    thread.spawn(move || drop(sender.send(work()))).context("cannot start the analysis")?;
    Ok(async {
        receiver
            .await
            .map_err(|_| anyhow!("the analysis crashed; this is a bug in foreclick, please report it"))
    })
}
