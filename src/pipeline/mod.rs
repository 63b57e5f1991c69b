//! The stages of a scan, within the budget.
//!
//! A scan goes in rounds. In each, the analysis takes in what the browser has recorded so far, while the browser
//! replays the alarms and follows the leads of the round before, and explores. Each side's share of a round is
//! counted in steps, not in time, so a scan that ends before its budget repeats.

mod analyst;
mod feedback;
mod whole;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use foreclick_aggregator::{Suspects, Verdict, Verdicts, aggregate, best_alarm};
use foreclick_collector::{Collector, Options};
use foreclick_model::{Analysis, Confidence, Recording, Report, Rule, Seconds, Span, Witness};

use self::analyst::{Analyst, Assignment};
use self::feedback::Feedback;
use crate::cli::ScanOptions;
use crate::confirm::Confirmer;
use crate::nightly::{self, History, Past, Rechecks};
use crate::progress::Progress;
use crate::signals::Signals;
use crate::target::without_credentials;

pub const INTERRUPTED: &str = "the scan was interrupted";
const OVERRUN: &str = "the analysis did not end within the budget";
/// How long past its deadline a scan waits for work that cannot be stopped, such as parsing a huge script.
const OVERTIME: Duration = Duration::from_secs(2);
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

/// The explorer's actions and the search's steps in the first round. Later rounds are longer, since each must build
/// the units of a larger recording.
const FIRST_ACTIONS: u64 = 120;
const FIRST_STEPS: u64 = 8_000_000;

struct Deadlines {
    exploring: Instant,
    analysis: Instant,
    scan: Instant,
}

/// The browser's side of a scan.
struct Browsing<'a> {
    collector: Collector,
    confirmer: Confirmer,
    feedback: Feedback,
    options: &'a ScanOptions,
    progress: &'a Progress,
    deadlines: &'a Deadlines,
    is_explored: bool,
    /// On loading and exploring.
    spent: Duration,
}

/// What the rounds leave.
struct Rounds {
    /// `None` if its last round did not end in time. The analysis is then that of the round before.
    analyst: Option<Analyst>,
    analysis: Analysis,
    is_exhaustive: bool,
}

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
    let conditions = Some(collector.conditions());
    let (collect, total) = (spent.as_secs_f64(), started.elapsed().as_secs_f64());
    let has_overrun = analyst.is_none() && !signals.have_come();
    let of_analysis = analyst.map(Analyst::dismiss).unwrap_or_default();
    let seconds = Seconds { collect, confirm: confirmer.seconds(), total, ..of_analysis };
    collector.close().await;
    let mut report =
        Report { conditions, is_exhaustive, ..aggregate(&recording, &analysis, &verdicts, seconds) };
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

impl Browsing<'_> {
    async fn go_in_rounds(&mut self, mut analyst: Analyst, signals: &mut Signals) -> Result<Rounds> {
        let Self { options, deadlines, progress, .. } = *self;
        let (mut analysis, mut is_exhaustive) = (Analysis::default(), false);
        for round in 0.. {
            let recording = Arc::new(self.collector.recording());
            let is_last = Instant::now() >= deadlines.exploring;
            if !options.no_explore && !is_last {
                self.feedback.gather(&recording, &mut analysis);
            }
            let is_browser_done = is_last || (self.is_explored && self.feedback.is_empty());
            if is_browser_done && !analyst.has_work(&recording) {
                // A shard leaves pages to the others.
                is_exhaustive = !is_last && !options.no_explore && options.shard.is_none();
                break;
            }
            let analysing = analyst.start(Assignment {
                recording: Arc::clone(&recording),
                steps: if is_last { u64::MAX } else { FIRST_STEPS + FIRST_STEPS * round / 4 },
                deadline: if is_last { deadlines.analysis } else { deadlines.exploring },
                on_progress: if is_browser_done {
                    Box::new(progress.analyzing())
                } else {
                    Box::new(|_, _| {})
                },
            })?;
            let actions = FIRST_ACTIONS + FIRST_ACTIONS * round;
            match is_last {
                true => signals.until_stopped(self.prove(&recording, &analysis, deadlines.analysis)).await,
                false => signals.until_stopped(self.go_on(&recording, &analysis, actions)).await,
            };
            let analysing = tokio::time::timeout_at((deadlines.scan + OVERTIME).into(), analysing);
            let Some(Ok(outcome)) = signals.outcome_of(analysing).await else {
                return Ok(Rounds { analyst: None, analysis, is_exhaustive });
            };
            (analyst, analysis) = outcome?;
            tracing::info!(round, alarms = analysis.alarms.len(), leads = analysis.leads.len());
            if is_last || signals.have_come() {
                break;
            }
        }
        Ok(Rounds { analyst: Some(analyst), analysis, is_exhaustive })
    }

    /// Its share of a round.
    async fn go_on(&mut self, recording: &Recording, analysis: &Analysis, actions: u64) {
        let deadline = self.deadlines.exploring;
        if !self.options.no_confirm {
            self.confirmer.confirm(&mut self.collector, recording, analysis, deadline).await;
        }
        if self.options.no_explore {
            return;
        }
        let started = Instant::now();
        let mut on_progress = self.progress.exploring();
        self.feedback.follow(&mut self.collector, deadline, &mut on_progress).await;
        let followed = started.elapsed();
        self.is_explored = self.collector.explore_some(actions, deadline, on_progress).await;
        self.spent += started.elapsed();
        let progress = self.collector.progress();
        tracing::info!(?followed, explored = ?started.elapsed() - followed, self.is_explored, ?progress);
    }

    async fn prove(&mut self, recording: &Recording, analysis: &Analysis, deadline: Instant) {
        if !self.options.no_confirm {
            self.confirmer.confirm(&mut self.collector, recording, analysis, deadline).await;
            self.confirmer.shrink(&mut self.collector, recording, analysis, deadline).await;
        }
    }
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
