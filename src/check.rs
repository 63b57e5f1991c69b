//! `foreclick check`: reads a Node.js program, analyses it whole, and publishes the report.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use foreclick_aggregator::{Verdicts, aggregate};
use foreclick_analyzer::{LoopSettings, NodeAnalyzer};
use foreclick_loader::Loader;
use foreclick_model::{NodeProgram, Report, ScriptId, Seconds};
use jiff::Timestamp;

use crate::cli::CheckOptions;
use crate::nightly::{self, History, Rechecks, revision};
use crate::publish::{self, Publication};
use crate::signals::Signals;
use crate::{Status, worker};

const INTERRUPTED: &str = "the check was interrupted";
/// How often the analysis starts over because it has found the names of further modules.
const MOST_RELOADS: usize = 4;
/// The rest is for the rules and the report.
const SHARE_OF_THE_SEARCH: f64 = 0.85;

pub async fn run(options: &CheckOptions, db: &Path, mut signals: Signals) -> Result<Status> {
    publish::check_paths(&options.results)?;
    let (started, stopwatch) = (Timestamp::now(), Instant::now());
    let (entry, settings) = (options.entry.clone(), options.event_loop.settings());
    let deadline = stopwatch + options.budget.mul_f64(SHARE_OF_THE_SEARCH);
    let loading = worker::start(move || Loader::open(&entry))?;
    let loader = signals.until_stopped(loading).await.context(INTERRUPTED)???;
    let app = loader.program().recording.scripts[NodeProgram::ENTRY.0 as usize].url.clone();
    let history = History::open(db, app.clone(), &options.results);
    let history = signals.until_stopped(history).await.context(INTERRUPTED)??;
    let checking = worker::start(move || check(loader, &settings, stopwatch, deadline))?;
    let (mut report, loader) = signals.outcome_of(checking).await.context(INTERRUPTED)??;

    let NodeProgram { recording, root, .. } = loader.program();
    let mut past = history.recall(&|file| foreclick_aggregator::text_of(recording, file)).await?;
    Rechecks::none(std::mem::take(&mut past.open)).conclude(&mut report, recording);
    let root = &from_here(Path::new(root));
    report.revision = revision::of(root);
    if signals.have_come() {
        nightly::mark_as_cut_short(&mut report, INTERRUPTED);
    }
    nightly::classify(&mut report, &past, &options.results);
    let (report, elapsed) = (&report, stopwatch.elapsed());
    let publication =
        Publication { report, app: &app, root: Some(root), folder: root, started, elapsed, shard: None };
    Ok(publication.publish(&options.results, db, &mut signals).await)
}

fn check(
    mut loader: Loader,
    settings: &LoopSettings,
    started: Instant,
    deadline: Instant,
) -> (Report, Loader) {
    let build = started.elapsed().as_secs_f64();
    let add = |loader: &mut Loader, wanted: &[(ScriptId, String)]| {
        wanted.iter().for_each(|(importer, specifier)| loader.add(*importer, specifier));
    };
    // Most computed names are met at the start, which costs little.
    for _ in 0..MOST_RELOADS {
        let wanted = NodeAnalyzer::new(loader.program(), settings).wanted_at_the_start(deadline);
        if wanted.is_empty() {
            break;
        }
        add(&mut loader, &wanted);
    }
    let mut result = NodeAnalyzer::new(loader.program(), settings).analyze(deadline);
    if !result.wanted.is_empty() && Instant::now() + started.elapsed() < deadline {
        add(&mut loader, &result.wanted);
        result = NodeAnalyzer::new(loader.program(), settings).analyze(deadline);
    }
    let total = started.elapsed().as_secs_f64();
    let seconds = Seconds { build, analyze: total - build, total, ..Seconds::default() };
    let mut report = aggregate(&loader.program().recording, &result.analysis, &Verdicts::new(), seconds);
    (report.stats.is_of_node, report.is_exhaustive) = (true, result.is_thorough);
    for finding in &mut report.findings {
        (finding.is_of_node, finding.automaton, finding.pattern) = (true, None, None);
        finding.shortest.clear();
    }
    (report, loader)
}

/// A folder by a short path, if it is below the working one.
fn from_here(folder: &Path) -> PathBuf {
    let below = std::env::current_dir()
        .ok()
        .and_then(|here| Some(Path::new(".").join(folder.strip_prefix(here).ok()?)));
    below.unwrap_or_else(|| folder.to_owned())
}
