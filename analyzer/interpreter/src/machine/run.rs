//! What a run may spend, and what has come of it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Instant;

use foreclick_domain::{Facts, Heap, Opacity, Reason};
use foreclick_model::{FunctionId, Span};
use foreclick_solver::Choice;
use rustc_hash::FxHashSet;

use super::{Fork, Situation};
use crate::observation::{Fault, Sink};

#[derive(Clone, Copy)]
pub struct Budget {
    /// Steps decide, so that results repeat. The deadline is the whole scan's.
    pub ticks: u64,
    pub deadline: Option<Instant>,
    /// Whether random numbers are inputs. If not, each has its usual value.
    pub varies_random: bool,
}

impl Budget {
    pub const LARGE: Self = Self { ticks: 50_000_000, deadline: None, varies_random: true };
}

/// How a path ended, unless the monitor ended it.
#[derive(Clone, Debug)]
pub enum Ending {
    Finished(Heap),
    /// Nothing handled the error that this describes.
    Threw(String),
    /// It cannot happen, or the interpreter gave it up.
    Abandoned,
}

/// Why a run stopped with paths still open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    OutOfTicks,
    OutOfTime,
    NoHook,
    NoCode,
    /// It panicked, and a client has caught that.
    Crashed,
}

impl Unfinished {
    pub fn text(self) -> &'static str {
        match self {
            Self::OutOfTicks => "it ran out of steps",
            Self::OutOfTime => "the scan ran out of time",
            Self::NoHook => "the models lack the function that drives it",
            Self::NoCode => "its script does not parse",
            Self::Crashed => "the analyzer failed",
        }
    }
}

#[derive(Default)]
pub struct Run {
    pub endings: Vec<Ending>,
    /// What each path that finished had learnt, in the order of their endings.
    pub final_facts: Vec<Facts>,
    /// What the errors in the final heaps refer to.
    pub faults: Arc<[Fault]>,
    pub unfinished: Option<Unfinished>,
    pub ticks: u64,
    /// The functions of the app that were entered.
    pub entered: BTreeSet<FunctionId>,
    /// How often a value was left opaque, by reason.
    pub opaque: BTreeMap<Opacity, u64>,
    /// Where the app's own instructions failed before any fork, whether or not it caught the error.
    pub failures: Vec<Span>,
    /// Whether a random number was an input.
    pub varied_random: bool,
    /// If inputs were chosen, each that was read and its value.
    pub inputs: Vec<Choice>,
    /// What the models traced.
    pub output: Vec<String>,
    /// The sinks that a marker has reached in a harmless form.
    pub defused: Vec<Span>,
    /// Whether it made code from text.
    pub has_evaluated: bool,
    /// With a guide, the hash of each way that it took at a test on inputs.
    pub taken: FxHashSet<u64>,
    /// With a guide, the ways that it did not take.
    pub untaken: Vec<Fork>,
    /// The sinks that a speculative run has met. The policy has not been told of them.
    pub sinks: Vec<Sink>,
    /// Whether a speculative run gave up where it would have had to change the program.
    pub is_void: bool,
}

impl From<Unfinished> for Run {
    fn from(reason: Unfinished) -> Self {
        Self { unfinished: Some(reason), ..Self::default() }
    }
}

impl Run {
    /// Where each path that finished has left the program.
    pub fn situations(&self) -> impl Iterator<Item = Situation> {
        let heaps = self
            .endings
            .iter()
            .filter_map(|it| if let Ending::Finished(heap) = it { Some(heap) } else { None });
        heaps.zip(&self.final_facts).map(|(heap, facts)| Situation {
            heap: heap.clone(),
            facts: facts.clone(),
            faults: self.faults.clone(),
        })
    }

    /// Whether it has left a value opaque for this reason.
    pub fn has_met(&self, reason: Reason) -> bool {
        self.opaque.keys().any(|opacity| opacity.reason == reason)
    }

    /// The final heap of a run that had one path.
    pub fn only_heap(mut self) -> Result<Heap, String> {
        match (self.endings.pop(), self.endings.len(), self.unfinished) {
            (Some(Ending::Finished(heap)), 0, None) => Ok(heap),
            (Some(Ending::Threw(error)), ..) => Err(error),
            (.., unfinished) => {
                Err(unfinished.map_or("it does not run on one path", Unfinished::text).into())
            }
        }
    }
}
