//! The `foreclick` command: its arguments, and what it prints.

mod cache;
mod check;
mod cli;
mod config;
mod dev_server;
mod display;
mod explain;
mod export;
mod file_routes;
mod first_run;
mod folder;
mod log;
mod measure;
mod merge;
mod oracle;
mod progress;
mod prune;
mod publish;
mod record;
mod replay;
mod scan;
mod schemas;
mod screenshot;
mod serve;
mod stored_finding;
mod target;
mod terminal;

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::{CommandFactory, Parser};
use foreclick_collector::{Error, Secrets};
use foreclick_scan::Signals;

use cli::{Cli, Command};

/// The interpreter makes and frees small objects on all its threads, which this does faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(1);

/// How a command ended, as its exit status.
#[derive(Clone, Copy)]
enum Status {
    Clean = 0,
    Findings = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    let secrets = Secrets::default();
    log::start(&secrets);
    // A panic has printed its message by now. Scripts still get one of the three statuses.
    let outcome = std::panic::catch_unwind(AssertUnwindSafe(|| {
        let arguments = first_run::complete(std::env::args_os().collect())?;
        let cli = Cli::parse_from(config::complete(arguments)?);
        let runtime = tokio::runtime::Runtime::new()?;
        let outcome = runtime.block_on(run(&cli, &secrets));
        // A huge script may still be with the instrumentor.
        runtime.shutdown_timeout(SHUTDOWN_TIMEOUT);
        outcome.map_err(|error| illustrate(error, &cli.db))
    }));
    let status = match outcome {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => {
            terminal::print_error(&anyhow!("{}", secrets.scrub(&format!("{error:#}"))));
            Status::Failed
        }
        Err(_) => Status::Failed,
    };
    ExitCode::from(status as u8)
}

async fn run(cli: &Cli, secrets: &Secrets) -> Result<Status> {
    // The commands that do not listen have nothing to clean up, and end at a signal.
    let signals = Signals::listen;
    match &cli.command {
        Command::Scan(options) => scan::run(options, &cli.db, secrets, signals()?).await,
        Command::Check(options) => check::run(options, &cli.db, signals()?).await,
        Command::Init(options) => config::init::run(options, cli.config.as_deref()),
        Command::Record(options) => record::run(options, secrets, signals()?).await,
        Command::Replay(options) => replay::run(options, &cli.db, secrets, signals()?).await,
        Command::Export(options) => export::run(options, &cli.db).await,
        Command::Merge(options) => merge::run(options, &cli.db, signals()?).await,
        Command::Prune(options) => prune::run(options, &cli.db).await,
        Command::Explain(options) => explain::run(options),
        Command::Completions { shell } => print_completions(*shell),
        Command::Measure { stage } => measure::run(stage).await,
        Command::Oracle(options) => oracle::run(options, secrets, signals()?).await,
        Command::Serve(options) => serve::run(options, &cli.db, signals()?).await,
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "foreclick", &mut script);
    terminal::write_all(std::io::stdout(), &String::from_utf8(script)?)?;
    Ok(Status::Clean)
}

/// Saves the screenshot of a recorded step that failed, and says where.
fn illustrate(error: anyhow::Error, db: &Path) -> anyhow::Error {
    let Some(Error::StepFailed(step)) = error.downcast_ref() else { return error };
    let Some(image) = &step.screenshot else { return error };
    anyhow!("{error:#}\n{}", screenshot::save(image, db, screenshot::FAILED_STEP))
}
