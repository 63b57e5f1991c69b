//! The stages of a scan, in order and within the budget.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use foreclick_collector::{Collector, Options};
use foreclick_model::{Analysis, Recording, Report, Seconds};
use tokio::sync::oneshot;
use url::Url;

use crate::cli::ScanOptions;
use crate::progress::Progress;
use crate::target::without_credentials;

/// The share that exploring gets of the time that is left once the app has loaded.
const EXPLORATION_SHARE: f64 = 0.55;
/// The time that is kept back for merging and storing, if the budget is long enough.
const WRAP_UP: Duration = Duration::from_secs(1);
/// Parsing and lowering recurse as deeply as the app's code nests.
const ANALYSIS_STACK_BYTES: usize = 256 << 20;

/// Dropping the future ends the browser.
pub async fn scan(url: Url, options: &ScanOptions) -> Result<Report> {
    let started = Instant::now();
    let deadline = started + options.budget - WRAP_UP.min(options.budget / 20);
    let progress = Progress::start();

    let mut recording = collect(url.clone(), options, deadline, &progress).await?;
    let collect = started.elapsed().as_secs_f64();
    tracing::info!(seconds = collect, actions = recording.actions, "collected");

    // The runtime waits for its blocking tasks when it ends, and Ctrl-C must not.
    let (sender, receiver) = oneshot::channel();
    let on_progress = progress.analyzing();
    let stage = thread::Builder::new().name("analysis".into()).stack_size(ANALYSIS_STACK_BYTES);
    stage
        .spawn(move || {
            let (analysis, seconds) = analyze(&recording, deadline, &on_progress);
            tracing::info!(units = analysis.units.len(), alarms = analysis.alarms.len(), "analysed");
            recording.target = without_credentials(&url).into();
            let report =
                foreclick_aggregator::aggregate(&recording, &analysis, Seconds { collect, ..seconds });
            // Nobody listens after Ctrl-C.
            let _ = sender.send(report);
        })
        .context("cannot start the analysis")?;
    receiver.await.map_err(|_| anyhow!("the analysis crashed; this is a bug in foreclick, please report it"))
}

async fn collect(
    url: Url,
    options: &ScanOptions,
    deadline: Instant,
    progress: &Progress,
) -> Result<Recording> {
    let shown = without_credentials(&url);
    let defaults = Options::new(url);
    let launch = Collector::launch(Options {
        browser: options.browser.clone(),
        seed: options.seed,
        offline: options.offline,
        // A longer budget is also how a slow app gets more time to load.
        load_timeout: defaults.load_timeout.max(options.budget / 2),
        ..defaults
    });
    let mut collector = tokio::time::timeout_at(deadline.into(), launch).await.map_err(|_| {
        anyhow!(
            "{shown} did not load within the budget of {} s; check that it opens in a browser, or raise --budget",
            options.budget.as_secs_f64()
        )
    })??;
    if !options.no_explore {
        let now = Instant::now();
        let until = now + deadline.saturating_duration_since(now).mul_f64(EXPLORATION_SHARE);
        collector.explore(until, progress.exploring()).await;
    }
    let recording = collector.recording();
    collector.close().await;
    Ok(recording)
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
