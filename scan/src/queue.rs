//! The work of a scan, in which nobody waits for anybody else.
//!
//! Each tab takes the next job as soon as it is free: a replay, else a lead of the analysis, else a run of the
//! explorer. Beside them, the analysis takes in whatever has been recorded, and posts its alarms and leads after each
//! slice of work. The scan is over when all of them are idle at once, or when its time is up.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use foreclick_collector::{Collector, RecordingView};
use foreclick_confirm::{Confirmer, Job, Urgency};
use foreclick_model::{Analysis, Recording};
use tokio::sync::{RwLock, watch};
use tokio::time::timeout_at;

use super::analyst::{Analyst, Assignment};
use super::deadlines::Deadlines;
use super::feedback::Feedback;
use crate::ScanOptions;
use crate::{Reporter, UnitCounter};

/// How long an idle worker waits before it looks again, unless it is told of news.
const NAP: Duration = Duration::from_millis(100);
/// While there is more to explore, replays that no shown finding waits for get this share of the tabs' time, and half
/// of it in a large app.
const SHARE_OF_LESSER_REPLAYS: f64 = 0.2;
/// The same for leads in a large app, each of which needs a load. In a small one they get as much time as exploring.
const SHARE_OF_LEADS_IF_LARGE: f64 = 0.05;
/// Time is kept back for one replay of this many steps that nobody has asked for yet.
const STEPS_OF_A_LATE_REPLAY: u32 = 3;

/// A further tab slows the others while it loads, so it is opened only if this many loads fit into the time left.
const LOADS_TO_REPAY_A_TAB: u32 = 12;

/// The latest that is known.
#[derive(Clone, Default)]
pub struct Knowledge {
    pub recording: Arc<Recording>,
    pub analysis: Rc<Analysis>,
    /// How many errors the page had thrown when the recording was taken.
    errors: usize,
}

/// The tabs' time so far, by the kind of job.
#[derive(Clone, Copy, Default)]
pub struct Spent {
    pub exploring: Duration,
    pub leads: Duration,
    lesser_replays: Duration,
}

pub struct Queue<'a> {
    options: &'a ScanOptions,
    /// Whether each replay begins by putting the server's data back.
    resets_data: bool,
    deadlines: Deadlines,
    reporter: &'a dyn Reporter,
    view: RecordingView,
    pub confirmer: Confirmer,
    feedback: RefCell<Feedback>,
    pub knowledge: RefCell<Knowledge>,
    pub spent: Cell<Spent>,

    is_explored: Cell<bool>,
    /// How many of the analysis's scenarios the explorer has been told of.
    scenarios: Cell<usize>,
    busy_tabs: Cell<usize>,
    tabs: Cell<u32>,
    /// The extent of the recording that the analysis has last taken in.
    analysed: Cell<Option<[usize; 4]>>,
    has_analysis_ended: Cell<bool>,
    /// Set once there is nothing left to explore or to analyse.
    pub is_exhausted: Cell<bool>,
    pub is_stopped: Cell<bool>,
    /// A replay that resets the server's data has the server to itself.
    server: RwLock<()>,
    news: watch::Sender<()>,
}

impl<'a> Queue<'a> {
    pub fn new(
        collector: &Collector,
        options: &'a ScanOptions,
        resets_data: bool,
        deadlines: Deadlines,
        reporter: &'a dyn Reporter,
        feedback: Feedback,
    ) -> Self {
        Self {
            options,
            resets_data,
            deadlines,
            reporter,
            view: collector.view(),
            confirmer: Confirmer::default(),
            feedback: RefCell::new(feedback),
            knowledge: RefCell::default(),
            spent: Cell::default(),

            is_explored: Cell::new(!options.explores),
            scenarios: Cell::new(0),
            busy_tabs: Cell::new(0),
            tabs: Cell::new(1),
            analysed: Cell::new(None),
            has_analysis_ended: Cell::new(false),
            is_exhausted: Cell::new(false),
            is_stopped: Cell::new(false),
            server: RwLock::new(()),
            news: watch::Sender::new(()),
        }
    }

    async fn wait_for_news(&self) {
        let _ = tokio::time::timeout(NAP, self.news.subscribe().changed()).await;
    }

    /// For replays with these numbers of steps.
    fn time_of_replays(&self, steps: Vec<u32>, tabs: u32) -> Duration {
        let (spent, load) = (self.spent.get(), self.view.usual_load());
        let step = (spent.exploring + spent.leads) / self.view.actions().max(1) as u32;
        steps.into_iter().map(|steps| load + step.min(load) * steps).sum::<Duration>() / tabs
    }

    /// The time that the replays of shown findings will still take.
    fn replays_to_come(&self) -> Duration {
        let tabs = if self.resets_data { 1 } else { self.tabs.get() };
        self.time_of_replays(self.confirmer.waiting(), tabs)
            + self.time_of_replays(vec![STEPS_OF_A_LATE_REPLAY], 1).min(self.options.budget / 6)
    }

    /// Proofs are cut until there is just the time for one more cut, and for their pictures.
    fn is_time_for_pictures(&self) -> bool {
        let replays = || [self.confirmer.unfilmed(), vec![STEPS_OF_A_LATE_REPLAY]].concat();
        self.has_analysis_ended.get()
            && Instant::now() + self.time_of_replays(replays(), 1) >= self.deadlines.end_of_replays()
    }

    fn end_of_exploring(&self) -> Instant {
        self.deadlines.end_of_exploring(self.replays_to_come())
    }

    fn has_more_to_record(&self) -> bool {
        let has_scenarios =
            self.options.explores && self.knowledge.borrow().analysis.scenarios.len() > self.scenarios.get();
        (!self.is_explored.get() || has_scenarios || !self.feedback.borrow().is_empty())
            && Instant::now() < self.end_of_exploring()
    }

    /// Analyses what the tabs record, in slices. It has a last result for all that they recorded, if time allows.
    pub async fn analyse(&self, mut analyst: Analyst) -> Result<Analyst> {
        let outcome = loop {
            let (extent, deadline) =
                (self.view.extent(), self.deadlines.end_of_analysis(self.replays_to_come()));
            let has_begun = analyst.has_begun();
            if has_begun && (self.is_stopped.get() || self.is_exhausted.get() || Instant::now() >= deadline) {
                break Ok(analyst);
            }
            // In a large heap the search costs much and sees little, so it gets no time that a tab could use.
            let may_search = !(self.view.has_large_heap() && self.has_more_to_record());
            if self.analysed.get() == Some(extent) && !analyst.has_work(may_search) {
                let is_quiet = !self.has_more_to_record() && self.busy_tabs.get() == 0;
                if is_quiet {
                    self.is_exhausted.set(self.is_explored.get() && self.feedback.borrow().is_empty());
                    break Ok(analyst);
                }
                self.wait_for_news().await;
                continue;
            }
            let (errors, recording) = (self.view.errors(), Arc::new(self.view.recording()));
            let on_progress: UnitCounter = match self.has_more_to_record() {
                true => Box::new(|_, _| {}),
                false => self.reporter.analyzing(),
            };
            let assignment = Assignment {
                recording: Arc::clone(&recording),
                deadline,
                end_of_search: may_search.then_some(deadline),
                on_progress,
            };
            let mut analysis;
            (analyst, analysis) = match async { analyst.start(assignment)?.await }.await {
                Ok(result) => result,
                Err(error) => break Err(error),
            };
            if self.options.explores {
                self.feedback.borrow_mut().gather(&recording, &mut analysis, self.view.has_large_heap());
            }
            self.analysed.set(Some(extent));
            let analysis = Rc::new(analysis);
            self.knowledge.replace(Knowledge { recording: Arc::clone(&recording), analysis, errors });
            self.news.send_replace(());
            let may_release = !analyst.has_work(may_search) && self.has_more_to_record();
            let released = if may_release { self.view.release_old_pages(&recording) } else { Vec::new() };
            if !released.is_empty() {
                analyst = match async { analyst.release(recording, released)?.await }.await {
                    Ok(analyst) => analyst,
                    Err(error) => break Err(error),
                };
            }
        };
        self.has_analysis_ended.set(true);
        self.is_stopped.set(self.is_stopped.get() || outcome.is_err());
        self.news.send_replace(());
        outcome
    }

    /// Opens a further tab once there is work for it, and has it take jobs.
    pub async fn work_in(
        &self,
        opening: impl Future<Output = Result<Collector, foreclick_collector::Error>>,
        tab: &mut Option<Collector>,
    ) {
        let is_wanted = || {
            let has_work =
                self.view.has_large_heap() || Instant::now() >= self.deadlines.start_of_further_tabs();
            let is_repaid =
                Instant::now() + self.view.usual_load() * LOADS_TO_REPAY_A_TAB <= self.deadlines.end();
            self.options.tabs.is_some() || (has_work && is_repaid)
        };
        while !(is_wanted() && self.has_more_to_record()) {
            if self.has_analysis_ended.get() {
                return;
            }
            self.wait_for_news().await;
        }
        match timeout_at(self.end_of_exploring().into(), opening).await {
            Ok(Ok(collector)) => {
                self.tabs.set(self.tabs.get() + 1);
                self.work(tab.insert(collector)).await;
            }
            Ok(Err(error)) => self.reporter.notice(&format!("the scan goes on with a tab less: {error}")),
            Err(_) => {}
        }
    }

    /// Has a tab take jobs until none can come any more.
    pub async fn work(&self, collector: &mut Collector) {
        while Instant::now() < self.deadlines.end_of_replays() && !self.is_stopped.get() {
            let is_last_look = self.has_analysis_ended.get() && self.busy_tabs.get() == 0;
            if self.take_job(collector).await {
                self.news.send_replace(());
                // A job that ends at once must not keep the others from their turn.
                tokio::task::yield_now().await;
            } else if is_last_look {
                break;
            } else {
                self.wait_for_news().await;
            }
        }
    }

    /// Returns whether there was one.
    async fn take_job(&self, collector: &mut Collector) -> bool {
        let is_large = self.view.has_large_heap();
        if collector.attend_to(&self.knowledge.borrow().analysis.hazards) && is_large && self.options.explores
        {
            self.is_explored.set(false);
        }
        let analysis = Rc::clone(&self.knowledge.borrow().analysis);
        if collector.plan_scenarios(&analysis.scenarios) && self.options.explores {
            self.is_explored.set(false);
        }
        self.scenarios.set(analysis.scenarios.len());
        let (spent, is_recording) =
            (self.spent.get(), self.has_more_to_record() && !self.has_analysis_ended.get());
        if self.replay(collector, Urgency::Shown).await {
            return true;
        }
        if self.is_time_for_pictures() && self.perform(collector, self.confirmer.take_film_job()).await {
            return true;
        }
        // A small app is soon explored, and its witnesses are shrunk best once the shortest ones are known.
        let lesser = if is_recording && !is_large { Urgency::Guess } else { Urgency::Polish };
        let is_due = spent.lesser_replays + self.view.usual_load()
            <= (spent.exploring + spent.leads)
                .mul_f64(SHARE_OF_LESSER_REPLAYS / if is_large { 2.0 } else { 1.0 });
        let began = Instant::now();
        if (is_due || !is_recording) && self.replay(collector, lesser).await {
            self.spent.update(|it| Spent { lesser_replays: it.lesser_replays + began.elapsed(), ..it });
            return true;
        }
        if !is_recording {
            return false;
        }

        let _server = self.server.read().await;
        let (began, deadline) = (Instant::now(), self.end_of_exploring());
        let share = if is_large { SHARE_OF_LEADS_IF_LARGE } else { 1.0 };
        let follows_leads = self.is_explored.get()
            || spent.leads + self.view.usual_load() * u32::from(is_large) <= spent.exploring.mul_f64(share);
        let lead = if follows_leads { self.feedback.borrow_mut().take() } else { None };
        self.busy_tabs.update(|count| count + 1);
        if let Some(lead) = lead {
            collector.follow(&lead, deadline, self.reporter.exploring()).await;
            // The lead may have opened up more.
            self.is_explored.set(false);
            self.spent.update(|it| Spent { leads: it.leads + began.elapsed(), ..it });
        } else {
            self.is_explored.set(collector.explore_some(1, deadline, self.reporter.exploring()).await);
            self.spent.update(|it| Spent { exploring: it.exploring + began.elapsed(), ..it });
        }
        self.busy_tabs.update(|count| count - 1);
        true
    }

    /// Makes one replay that is at least this urgent, and returns whether there was one.
    async fn replay(&self, collector: &mut Collector, urgency: Urgency) -> bool {
        if !self.options.confirms {
            return false;
        }
        // What the page has thrown need not wait for the analysis.
        let errors = self.view.errors();
        if self.knowledge.borrow().errors != errors {
            let knowledge = &mut *self.knowledge.borrow_mut();
            (knowledge.recording, knowledge.errors) = (Arc::new(self.view.recording()), errors);
        }
        let Knowledge { recording, analysis, .. } = self.knowledge.borrow().clone();
        let job = self.confirmer.take_job(collector, &recording, &analysis, urgency);
        self.perform(collector, job).await
    }

    /// Returns whether there is a job.
    async fn perform(&self, collector: &mut Collector, job: Option<Job>) -> bool {
        let Some(job) = job else { return false };
        let Knowledge { recording, analysis, .. } = self.knowledge.borrow().clone();
        if self.has_analysis_ended.get() {
            self.reporter.replaying();
        }
        self.busy_tabs.update(|count| count + 1);
        let replaying = async {
            let mut _server = None;
            if self.resets_data {
                collector.cut_runs_short(true);
                _server = Some(self.server.write().await);
                collector.cut_runs_short(false);
            }
            self.confirmer.perform(job, collector, &recording, &analysis).await;
        };
        let _ = timeout_at(self.deadlines.end_of_replays().into(), replaying).await;
        self.busy_tabs.update(|count| count - 1);
        true
    }
}
