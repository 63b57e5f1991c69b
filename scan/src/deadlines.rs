//! How the time of a scan is shared out. Each limit grows with `--budget`.

use std::time::{Duration, Instant};

use crate::ScanOptions;

/// A handler that runs for this share of the budget has hung, but it gets a few seconds in any case.
const SHARE_OF_A_HANG: f64 = 1.0 / 6.0;
const LEAST_HANG_TIMEOUT: Duration = Duration::from_secs(4);
const LEAST_LOAD_TIMEOUT: Duration = Duration::from_secs(30);
/// The time that is kept back for merging and storing, if the budget is long enough.
const WRAP_UP: Duration = Duration::from_secs(1);
/// Likewise for learning the orders of events that show each fault.
const FOR_ORDERS: Duration = Duration::from_secs(2);
/// The share of the time that replaying earlier findings may take.
const END_OF_RECHECKS: f64 = 0.5;
/// The share of the time that is kept for the last replays, and the most that slow replays can make of it.
const FOR_REPLAYS: f64 = 0.08;
const MOST_FOR_REPLAYS: f64 = 0.35;
/// The share that the analysis gets after the last state has been recorded.
const FOR_THE_LAST_STATES: f64 = 0.04;
/// A scan opens its further tabs after this share of its time, if the app is not large. Most small ones are done by then.
const START_OF_FURTHER_TABS: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Deadlines {
    pub started: Instant,
    total: Duration,
    pub hang_timeout: Duration,
    pub load_timeout: Duration,
    wants_replays: bool,
    /// When the work on the queue began.
    queue_started: Instant,
}

impl Deadlines {
    pub fn new(options: &ScanOptions) -> Self {
        let (started, total) = (Instant::now(), options.budget);
        let hang_timeout =
            options.hang_timeout.unwrap_or(total.mul_f64(SHARE_OF_A_HANG).max(LEAST_HANG_TIMEOUT));
        let load_timeout = LEAST_LOAD_TIMEOUT.max(total / 2).max(hang_timeout);
        Self {
            started,
            total,
            hang_timeout,
            load_timeout,
            wants_replays: options.confirms,
            queue_started: started,
        }
    }

    /// For a server that the scan has started, and that compiles the app during its first load. That time is part of
    /// its start, and not of the budget.
    pub fn after_a_start(self, timeout: Duration) -> Self {
        Self { started: self.started + timeout, ..self }
    }

    /// The shares of the queue are of the time that is left now.
    pub fn counted_from_now(self) -> Self {
        Self { queue_started: Instant::now(), ..self }
    }

    fn share(&self, share: f64) -> Duration {
        self.end().saturating_duration_since(self.queue_started).mul_f64(share)
    }

    fn wrap_up(&self) -> Duration {
        WRAP_UP.min(self.total / 20)
    }

    pub fn end(&self) -> Instant {
        self.started + self.total - self.wrap_up()
    }

    pub fn end_of_rechecks(&self) -> Instant {
        self.queue_started + self.share(END_OF_RECHECKS)
    }

    pub fn start_of_further_tabs(&self) -> Instant {
        self.queue_started + self.share(START_OF_FURTHER_TABS)
    }

    /// `replays` is the time that the replays still to come will take.
    pub fn end_of_exploring(&self, replays: Duration) -> Instant {
        self.end_of_analysis(replays) - self.share(FOR_THE_LAST_STATES)
    }

    pub fn end_of_analysis(&self, replays: Duration) -> Instant {
        if !self.wants_replays {
            return self.end();
        }
        self.end_of_replays() - replays.clamp(self.share(FOR_REPLAYS), self.share(MOST_FOR_REPLAYS))
    }

    pub fn end_of_replays(&self) -> Instant {
        self.end() - (self.total / 40).min(FOR_ORDERS)
    }

    pub fn end_of_orders(&self) -> Instant {
        self.end() + self.wrap_up() / 2
    }
}
