//! The stages of a scan, in order and within the budget.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use foreclick_aggregator::{Verdicts, aggregate};
use foreclick_collector::{Collector, Options};
use foreclick_model::{Analysis, Recording, Report, Seconds};
use tokio::sync::oneshot;
use url::Url;

use crate::cli::ScanOptions;
use crate::confirm::Confirmer;
use crate::progress::Progress;
use crate::target::without_credentials;

/// The share that each stage gets of the time that is left when it begins.
const EXPLORATION_SHARE: f64 = 0.5;
const ANALYSIS_SHARE: f64 = 0.65;
/// The time that is kept back for merging and storing, if the budget is long enough.
const WRAP_UP: Duration = Duration::from_secs(1);
/// Parsing and lowering recurse as deeply as the app's code nests.
const ANALYSIS_STACK_BYTES: usize = 256 << 20;

/// Dropping the future ends the browser.
pub async fn scan(url: Url, options: &ScanOptions) -> Result<Report> {
    let started = Instant::now();
    let deadline = started + options.budget - WRAP_UP.min(options.budget / 20);
    let share = |share| Instant::now() + deadline.saturating_duration_since(Instant::now()).mul_f64(share);
    let progress = Progress::start();

    let mut collector = launch(&url, options, deadline).await?;
    if !options.no_explore {
        collector.explore(share(EXPLORATION_SHARE), progress.exploring()).await;
    }
    let recording = Arc::new(Recording { target: without_credentials(&url).into(), ..collector.recording() });
    let collect = started.elapsed().as_secs_f64();
    tracing::info!(seconds = collect, actions = recording.actions, "collected");

    let until = if options.no_confirm { deadline } else { share(ANALYSIS_SHARE) };
    let (analysis, seconds) = analyze_in_background(Arc::clone(&recording), until, &progress).await?;
    tracing::info!(units = analysis.units.len(), alarms = analysis.alarms.len(), "analysed");

    let mut confirmer = Confirmer::default();
    let mut verdicts = Verdicts::new();
    if !options.no_confirm {
        progress.replaying();
        confirmer.confirm(&mut collector, &recording, &analysis, deadline).await;
        confirmer.shrink(&mut collector, &recording, &analysis, deadline).await;
        verdicts = confirmer.verdicts(&recording, &analysis);
    }
    let conditions = Some(collector.conditions());
    collector.close().await;
    let seconds = Seconds { collect, confirm: confirmer.seconds(), ..seconds };
    Ok(Report { conditions, ..aggregate(&recording, &analysis, &verdicts, seconds) })
}

async fn launch(url: &Url, options: &ScanOptions, deadline: Instant) -> Result<Collector> {
    let settings = options.exploration.options(url.clone());
    // A longer budget is also how a slow app gets more time to load.
    let load_timeout = settings.load_timeout.max(options.budget / 2);
    let launch = Collector::launch(Options { load_timeout, ..settings });
    Ok(tokio::time::timeout_at(deadline.into(), launch).await.map_err(|_| {
        anyhow!(
            "{} did not load within the budget of {} s; check that it opens in a browser, or raise --budget",
            without_credentials(url),
            options.budget.as_secs_f64()
        )
    })??)
}

async fn analyze_in_background(
    recording: Arc<Recording>,
    deadline: Instant,
    progress: &Progress,
) -> Result<(Analysis, Seconds)> {
    // The runtime waits for its blocking tasks when it ends, and Ctrl-C must not.
    let (sender, receiver) = oneshot::channel();
    let on_progress = progress.analyzing();
    let stage = thread::Builder::new().name("analysis".into()).stack_size(ANALYSIS_STACK_BYTES);
    // Nobody listens after Ctrl-C.
    let work = move || _ = sender.send(analyze(&recording, deadline, &on_progress));
    stage.spawn(work).context("cannot start the analysis")?;
    receiver.await.map_err(|_| anyhow!("the analysis crashed; this is a bug in foreclick, please report it"))
}

/// Builds the units and analyses them. The seconds are those of these two stages.
fn analyze(
    recording: &Recording,
    deadline: Instant,
    on_progress: &(dyn Fn(usize, usize) + Sync),
) -> (Analysis, Seconds) {
    let started = Instant::now();
    let analyzer = foreclick_analyzer::Analyzer::new(recording);
    let units = foreclick_unit_builder::build(recording, analyzer.realm());
    let build = started.elapsed().as_secs_f64();
    let analysis = analyzer.analyze(&units, deadline, on_progress);
    (analysis, Seconds { build, analyze: started.elapsed().as_secs_f64() - build, ..Seconds::default() })
}
