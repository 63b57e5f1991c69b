//! The `foreclick` command: its arguments, the pipeline of a scan, and what it prints.

mod cli;
mod confirm;
mod explain;
mod export;
mod oracle;
mod pipeline;
mod progress;
mod replay;
mod scan;
mod serve;
mod signals;
mod target;
mod terminal;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use tracing_subscriber::EnvFilter;

use cli::{Cli, Command};
use signals::Signals;

/// Holds a `tracing` filter, such as `debug` or `foreclick_collector=trace`.
const LOG_VARIABLE: &str = "FORECLICK_LOG";

/// How a command ended, as its exit status.
#[derive(Clone, Copy)]
enum Status {
    Clean = 0,
    Findings = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    if let Ok(filter) = std::env::var(LOG_VARIABLE) {
        let logger = tracing_subscriber::fmt().with_env_filter(EnvFilter::new(filter));
        logger.with_writer(io::stderr).with_ansi(io::stderr().is_terminal()).init();
    }
    // A panic has printed its message by now. Scripts still get one of the three statuses.
    let outcome = std::panic::catch_unwind(|| tokio::runtime::Runtime::new()?.block_on(run(cli)));
    let status = match outcome {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => {
            terminal::print_error(&error);
            Status::Failed
        }
        Err(_) => Status::Failed,
    };
    ExitCode::from(status as u8)
}

async fn run(cli: Cli) -> Result<Status> {
    let signals = Signals::listen()?;
    match cli.command {
        Command::Scan(options) => scan::run(&options, &cli.db, signals).await,
        Command::Replay(options) => replay::run(&options, &cli.db, signals).await,
        Command::Export(options) => export::run(&options, &cli.db).await,
        Command::Explain(options) => explain::run(&options),
        Command::Oracle(options) => oracle::run(&options, signals).await,
        Command::Serve(options) => serve::run(&options, &cli.db, signals).await,
    }
}
