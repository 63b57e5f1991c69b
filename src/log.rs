//! The log on standard error, which is off unless it is asked for.

use std::io::{self, IsTerminal, Write};

use foreclick_collector::Secrets;
use tracing_subscriber::EnvFilter;
use tracing_subscriber::filter::filter_fn;
use tracing_subscriber::prelude::*;

/// Holds a `tracing` filter, such as `debug` or `foreclick_collector=trace`.
pub const VARIABLE: &str = "FORECLICK_LOG";

/// It gets each entry in one piece.
struct Scrubber(Secrets);

impl Write for Scrubber {
    fn write(&mut self, entry: &[u8]) -> io::Result<usize> {
        io::stderr().write_all(self.0.scrub(&String::from_utf8_lossy(entry)).as_bytes())?;
        Ok(entry.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}

pub fn start(secrets: &Secrets) {
    let Ok(filter) = std::env::var(VARIABLE) else { return };
    let secrets = secrets.clone();
    let logger = tracing_subscriber::fmt().with_env_filter(EnvFilter::new(filter));
    let logger = logger.with_writer(move || Scrubber(secrets.clone())).with_ansi(io::stderr().is_terminal());
    // Other crates log raw pages and messages, which hold a token before it is known to be one.
    logger.finish().with(filter_fn(|entry| entry.target().starts_with("foreclick"))).init();
}
