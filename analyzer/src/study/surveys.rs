//! The survey of each function of the app, and when it is due again.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use foreclick_interpreter::has_passed;
use foreclick_model::FunctionId;

use crate::analyzer::Analyzer;
use crate::survey::{Surveyed, survey};

#[derive(Default)]
pub struct Surveys {
    /// One for each function of the app, in the order of their ids.
    pub all: Vec<Survey>,
    /// The latest version of the vocabulary.
    version: u64,
}

pub struct Survey {
    pub function: FunctionId,
    pub result: Surveyed,
    /// The version of the vocabulary that the result was found with.
    version: Option<u64>,
}

/// Why a function is to be surveyed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    First,
    /// A name that nothing defined may have turned up since.
    Alarms,
    /// A name that has turned up may show that another is a slip. This is rare, so it is asked ever more seldom.
    Names,
}

impl Surveys {
    pub fn take_up(&mut self, analyzer: &Analyzer) {
        let new = analyzer.program.app_functions().iter().skip(self.all.len());
        self.all.extend(new.map(|&function| Survey { function, result: Surveyed::default(), version: None }));
        self.version = analyzer.vocabulary.version();
    }

    pub fn has_work(&self) -> bool {
        self.all.iter().any(|survey| survey.occasion(self.version).is_some())
    }

    /// Those that are due, the one that has waited longest first.
    pub fn due(&mut self) -> Vec<(Occasion, &mut Survey)> {
        let version = self.version;
        let mut due: Vec<_> =
            self.all.iter_mut().filter_map(|it| Some((it.occasion(version)?, it))).collect();
        due.sort_by_key(|(_, survey)| survey.version);
        due
    }
}

impl Survey {
    fn occasion(&self, latest: u64) -> Option<Occasion> {
        match self.version {
            None => Some(Occasion::First),
            Some(version) if !self.result.alarms.is_empty() && latest > version => Some(Occasion::Alarms),
            Some(version) if self.result.awaits_names && latest >= 2 * version => Some(Occasion::Names),
            Some(_) => None,
        }
    }

    pub fn run(&mut self, analyzer: &Analyzer, deadline: Instant) {
        let run = || Some(survey(analyzer, analyzer.program.code(self.function)?, deadline));
        let result = catch_unwind(AssertUnwindSafe(run)).ok().flatten().unwrap_or_default();
        if result.is_finished || !has_passed(deadline) {
            (self.result, self.version) = (result, Some(analyzer.vocabulary.version()));
        }
    }
}
