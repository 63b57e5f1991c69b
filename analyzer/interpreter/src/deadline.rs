//! When an analysis must end, and give what it has.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Makes the deadline of every analysis in this process pass, for good. It is for Ctrl-C.
pub fn interrupt() {
    IS_INTERRUPTED.store(true, Ordering::Relaxed);
}

pub fn has_passed(deadline: Instant) -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed) || Instant::now() >= deadline
}
