//! What a caller asks of a scan, and what it is told meanwhile.

use std::time::Duration;

use foreclick_analyzer::{Sensitivity, Settings};
use foreclick_collector::Progress;

/// What concerns the browser is in [`foreclick_collector::Options`].
#[derive(Clone, Debug)]
pub struct ScanOptions {
    pub budget: Duration,
    /// Without it, the timeout grows with the budget.
    pub hang_timeout: Option<Duration>,
    /// Set if the server has just been started. Its first load may then take this long, outside the budget.
    pub start_timeout: Option<Duration>,
    /// Without a number there is a tab for each core, as they are needed.
    pub tabs: Option<usize>,
    pub explores: bool,
    pub confirms: bool,
    /// Whether the steps that earlier scans have kept are taken again. They are kept in any case.
    pub uses_corpus: bool,
    /// If set, the loaded page is analysed as a whole program, and nothing is explored or replayed.
    pub whole_program: Option<Sensitivity>,
    pub analysis: Settings,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self {
            budget: Duration::from_secs(60),
            hang_timeout: None,
            start_timeout: None,
            tabs: None,
            explores: true,
            confirms: true,
            uses_corpus: true,
            whole_program: None,
            analysis: Settings::default(),
        }
    }
}

/// Gets how many units are done, and how many there are.
pub type UnitCounter = Box<dyn Fn(usize, usize) + Send + Sync>;

/// Each method does nothing unless it is implemented.
pub trait Reporter {
    /// A tab begins a run, and will call the result after each step.
    fn exploring(&self) -> Box<dyn FnMut(Progress) + '_> {
        Box::new(|_| {})
    }

    /// Exploring is over, and the analysis goes on.
    fn analyzing(&self) -> UnitCounter {
        Box::new(|_, _| {})
    }

    /// Only replays are left.
    fn replaying(&self) {}

    fn notice(&self, _: &str) {}

    /// Keeps the PNG image of an app that did not start, and returns a line that says where it is.
    fn save_failed_load(&self, _: &[u8]) -> Option<String> {
        None
    }
}
