//! Runs an analysis on a thread of its own.

use std::thread;

use anyhow::{Context, Result, anyhow};
use tokio::sync::oneshot;

#[cfg(target_os = "linux")]
const NICENESS: i32 = 6;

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

/// Lets the browser and the app's server go before this thread, and before those that it starts.
pub fn give_way() {
    // Elsewhere a priority is that of the whole process.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(NICENESS);
}
