//! A scan goes in rounds. In each, the analysis takes in what the browser has recorded so far, while the browser
//! replays the alarms and follows the leads of the round before, and explores. Each side's share of a round is
//! counted in steps, not in time, so a scan that ends before its budget repeats.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use foreclick_collector::Collector;
use foreclick_model::{Analysis, Recording};

use super::analyst::{Analyst, Assignment};
use super::feedback::Feedback;
use crate::cli::ScanOptions;
use crate::confirm::Confirmer;
use crate::progress::Progress;
use crate::signals::Signals;

/// How long past its deadline a scan waits for work that cannot be stopped, such as parsing a huge script.
const OVERTIME: Duration = Duration::from_secs(2);
/// The explorer's actions and the search's steps in the first round. Later rounds are longer, since each must build
/// the units of a larger recording.
const FIRST_ACTIONS: u64 = 120;
const FIRST_STEPS: u64 = 8_000_000;

pub struct Deadlines {
    pub exploring: Instant,
    pub analysis: Instant,
    pub scan: Instant,
}

/// The browser's side of a scan.
pub struct Browsing<'a> {
    pub collector: Collector,
    pub confirmer: Confirmer,
    pub feedback: Feedback,
    pub options: &'a ScanOptions,
    pub progress: &'a Progress,
    pub deadlines: &'a Deadlines,
    pub is_explored: bool,
    /// On loading and exploring.
    pub spent: Duration,
}

/// What the rounds leave.
pub struct Rounds {
    /// `None` if its last round did not end in time. The analysis is then that of the round before.
    pub analyst: Option<Analyst>,
    pub analysis: Analysis,
    pub is_exhaustive: bool,
}

impl Browsing<'_> {
    pub async fn go_in_rounds(&mut self, mut analyst: Analyst, signals: &mut Signals) -> Result<Rounds> {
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

    pub async fn prove(&mut self, recording: &Recording, analysis: &Analysis, deadline: Instant) {
        if !self.options.no_confirm {
            self.confirmer.confirm(&mut self.collector, recording, analysis, deadline).await;
            self.confirmer.shrink(&mut self.collector, recording, analysis, deadline).await;
        }
    }
}
