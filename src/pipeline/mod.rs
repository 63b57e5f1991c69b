//! The stages of a scan, within the budget.

mod analyst;
mod feedback;
mod rounds;
mod whole;

use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use foreclick_aggregator::{Suspects, Verdict, Verdicts, aggregate, best_alarm};
use foreclick_collector::{Collector, Options};
use foreclick_model::{Analysis, Confidence, Recording, Report, Rule, Seconds, Span, Witness};

use self::analyst::Analyst;
use self::feedback::Feedback;
use self::rounds::{Browsing, Deadlines, Rounds};
use crate::cli::ScanOptions;
use crate::confirm::Confirmer;
use crate::nightly::{self, History, Past, Rechecks};
use crate::progress::Progress;
use crate::signals::Signals;
use crate::target::without_credentials;

pub const INTERRUPTED: &str = "the scan was interrupted";
const OVERRUN: &str = "the analysis did not end within the budget";
/// A handler that runs for this share of the budget has hung, but it gets a few seconds in any case.
const SHARE_OF_A_HANG: f64 = 1.0 / 6.0;
const LEAST_HANG_TIMEOUT: Duration = Duration::from_secs(4);

/// The share of the time that replaying earlier findings may take.
const END_OF_RECHECKS: f64 = 0.5;
/// When exploring and analysing end, as shares of the time that is left after that.
const END_OF_EXPLORING: f64 = 0.72;
const END_OF_ANALYSIS: f64 = 0.88;
/// The time that is kept back for merging and storing, if the budget is long enough.
const WRAP_UP: Duration = Duration::from_secs(1);
/// Likewise for learning the orders of events that show each fault.
const FOR_ORDERS: Duration = Duration::from_secs(2);

/// A signal ends it with what it has found. Before there is anything, that is an error.
pub async fn scan(
    settings: Options,
    options: &ScanOptions,
    history: &History,
    signals: &mut Signals,
) -> Result<(Report, Past)> {
    let (started, url) = (Instant::now(), settings.target.clone());
    let deadline = started + options.budget - WRAP_UP.min(options.budget / 20);
    let progress = &Progress::start();
    let mut collector =
        signals.until_stopped(launch(settings, options, deadline)).await.context(INTERRUPTED)??;
    let loaded = collector.recording();
    let text_of = |file: &str| foreclick_aggregator::text_of(&loaded, file);
    let mut past = signals.until_stopped(history.recall(&text_of)).await.context(INTERRUPTED)??;
    drop(loaded);
    if options.whole_program {
        let analysing = whole::analyze(collector, &url, options, started, deadline);
        let mut report = signals.outcome_of(analysing).await.context(INTERRUPTED)??;
        report.unchecked = Rechecks::none(std::mem::take(&mut past.open)).absent_from(&report, whole::EXCUSE);
        return Ok((report, past));
    }
    let share = |share| Instant::now() + deadline.saturating_duration_since(Instant::now()).mul_f64(share);
    let earlier = std::mem::take(&mut past.open);
    let rechecks = match options.no_confirm {
        true => Rechecks::none(earlier),
        false => {
            let replaying = Rechecks::replay(&mut collector, earlier, options.shard, share(END_OF_RECHECKS));
            signals.until_stopped(replaying).await.context(INTERRUPTED)?
        }
    };
    let mut feedback = Feedback::default();
    feedback.add(rechecks.leads().filter(|_| !options.no_explore));
    let analysis_ends = if options.no_confirm { deadline } else { share(END_OF_ANALYSIS) };
    let deadlines =
        &Deadlines { exploring: share(END_OF_EXPLORING), analysis: analysis_ends, scan: deadline };
    let mut browsing = Browsing {
        collector,
        confirmer: Confirmer::default(),
        feedback,
        options,
        progress,
        deadlines,
        is_explored: options.no_explore,
        spent: started.elapsed(),
    };

    let analyst = Analyst::new(options.analysis.settings(&options.results));
    let Rounds { analyst, mut analysis, is_exhaustive } = browsing.go_in_rounds(analyst, signals).await?;
    if !signals.have_come() {
        progress.replaying();
        let (recording, end) =
            (browsing.collector.recording(), deadline - (options.budget / 40).min(FOR_ORDERS));
        signals.until_stopped(browsing.prove(&recording, &analysis, end)).await;
    }
    let Browsing { collector, confirmer, spent, .. } = browsing;
    let recording = Recording { target: without_credentials(&url).into(), ..collector.recording() };
    let verdicts =
        if options.no_confirm { Verdicts::new() } else { confirmer.verdicts(&recording, &analysis) };
    if let Some(analyst) = analyst.as_ref().filter(|_| !signals.have_come()) {
        let end = deadline + WRAP_UP.min(options.budget / 20) / 2;
        analysis.orders = analyst.orders(&ordered_faults(&recording, &analysis, &verdicts), end);
    }
    let (conditions, libraries) = (Some(collector.conditions()), collector.libraries());
    let (collect, total) = (spent.as_secs_f64(), started.elapsed().as_secs_f64());
    let has_overrun = analyst.is_none() && !signals.have_come();
    let of_analysis = analyst.map(Analyst::dismiss).unwrap_or_default();
    let seconds = Seconds { collect, confirm: confirmer.seconds(), total, ..of_analysis };
    collector.close().await;
    let mut report = Report {
        conditions,
        libraries,
        is_exhaustive,
        ..aggregate(&recording, &analysis, &verdicts, seconds)
    };
    rechecks.conclude(&mut report, &recording);
    if has_overrun {
        nightly::mark_as_cut_short(&mut report, OVERRUN);
    }
    Ok((report, past))
}

/// The flows, and the faults that need several events, each with its final steps.
fn ordered_faults<'a>(
    recording: &'a Recording,
    analysis: &'a Analysis,
    verdicts: &'a Verdicts,
) -> Vec<((Span, Rule), &'a Witness)> {
    let suspects = Suspects::new(recording, analysis);
    let faults = suspects.iter().filter_map(|suspect| {
        let alarm = best_alarm(suspect)?;
        let witness = match verdicts.get(&suspect.place) {
            Some(Verdict::Shown(shown)) => &shown.witness,
            Some(Verdict::Refuted(_)) => return None,
            _ => Some(&alarm.witness).filter(|_| alarm.confidence > Confidence::Possible)?,
        };
        (alarm.flow.is_some() || witness.opening().1.len() > 1).then_some(((alarm.span, alarm.rule), witness))
    });
    faults.collect()
}

/// Loads the app, logs in, and plays the recorded events.
async fn launch(settings: Options, options: &ScanOptions, deadline: Instant) -> Result<Collector> {
    let url = without_credentials(&settings.target);
    let what = match settings.access.login.is_some() || !settings.events.is_empty() {
        true => "load and play its recordings",
        false => "load",
    };
    // A longer budget is also how a slow app gets more time to load.
    let load_timeout = settings.load_timeout.max(options.budget / 2);
    let hang_timeout =
        options.budget.mul_f64(SHARE_OF_A_HANG).clamp(LEAST_HANG_TIMEOUT, settings.hang_timeout);
    let launch = async {
        let mut collector = Collector::launch(Options { load_timeout, hang_timeout, ..settings }).await?;
        collector.play_events().await?;
        if options.no_explore {
            collector.open_entrances().await?;
        }
        Ok(collector)
    };
    tokio::time::timeout_at(deadline.into(), launch).await.map_err(|_| {
        let shown = options.app.wait_for.as_ref().map(|it| format!(" and shows `{it}`")).unwrap_or_default();
        anyhow!(
            "{url} did not {what} within the budget of {} s; check that it opens in a browser{shown}, or raise --budget",
            options.budget.as_secs_f64()
        )
    })?
}
