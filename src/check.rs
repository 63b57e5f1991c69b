//! `foreclick check`: reads a Node.js program, analyses it whole, and publishes the report.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use foreclick_loader::Loader;
use foreclick_model::NodeProgram;
use foreclick_nightly::{self as nightly, Glimpse, History, Rechecks, revision};
use foreclick_scan::{Signals, check_program, worker};
use jiff::Timestamp;

use crate::Status;
use crate::cli::CheckOptions;
use crate::publish::{self, Publication};

const INTERRUPTED: &str = "the check was interrupted";

pub async fn run(options: &CheckOptions, db: &Path, mut signals: Signals) -> Result<Status> {
    publish::check_paths(&options.results)?;
    let (started, stopwatch) = (Timestamp::now(), Instant::now());
    let (entry, settings) = (options.entry.clone(), options.event_loop.settings());
    let budget = options.budget;
    let loading = worker::start(move || Loader::open(&entry))?;
    let loader = signals.until_stopped(loading).await.context(INTERRUPTED)???;
    let app = loader.program().recording.scripts[NodeProgram::ENTRY.0 as usize].url.clone();
    let policy = options.results.policy();
    let history = History::open(db, app.clone(), &policy);
    let history = signals.until_stopped(history).await.context(INTERRUPTED)??;
    let checking = worker::start(move || check_program(loader, &settings, stopwatch, budget))?;
    let (mut report, loader) = signals.outcome_of(checking).await.context(INTERRUPTED)??;

    let NodeProgram { recording, root, .. } = loader.program();
    let mut past = history.recall(|| Glimpse::of_program(recording)).await?;
    Rechecks::none(std::mem::take(&mut past.open)).conclude(&mut report, recording);
    let root = &from_here(Path::new(root));
    report.revision = revision::of(root);
    if signals.have_come() {
        nightly::mark_as_cut_short(&mut report, INTERRUPTED);
    }
    nightly::classify(&mut report, &past, &policy);
    let (report, elapsed) = (&report, stopwatch.elapsed());
    let publication =
        Publication { report, app: &app, root: Some(root), folder: root, started, elapsed, shard: None };
    Ok(publication.publish(&options.results, db, &mut signals).await)
}

/// A folder by a short path, if it is below the working one.
fn from_here(folder: &Path) -> PathBuf {
    let below = std::env::current_dir()
        .ok()
        .and_then(|here| Some(Path::new(".").join(folder.strip_prefix(here).ok()?)));
    below.unwrap_or_else(|| folder.to_owned())
}
