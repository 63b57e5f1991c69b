//! What the analysis asks the explorer to look at.

use std::collections::{BTreeSet, HashSet, VecDeque};

use foreclick_aggregator::{Place, Suspects};
use foreclick_collector::Lead;
use foreclick_model::{Analysis, Recording, Rule, Witness};

/// How many leads wait for a large app, in which each takes a slow load. The oldest are dropped.
const MOST_IF_LARGE: usize = 4;

#[derive(Default)]
pub struct Feedback {
    leads: VecDeque<Lead>,
    revisited: BTreeSet<Place>,
    divisions: HashSet<Witness>,
}

impl Feedback {
    /// Takes the analysis's leads, which go before older ones. An error that the page has thrown and the analysis
    /// cannot explain is a lead too, since the sampler may have passed over the state in which it happens.
    pub fn gather(&mut self, recording: &Recording, analysis: &mut Analysis, is_large: bool) {
        for witness in std::mem::take(&mut analysis.leads).into_iter().rev() {
            self.leads.push_front(Lead::Onward(witness.steps));
        }
        // A division by zero is a bug only if the page shows its result, and the explorer sees that where it happens.
        for alarm in analysis.alarms.extract_if(.., |alarm| alarm.rule == Rule::GarbledText) {
            if self.divisions.insert(alarm.witness.clone()) {
                self.leads.push_front(Lead::Onward(alarm.witness.steps));
            }
        }
        let suspects = Suspects::new(recording, analysis);
        for suspect in suspects.iter().filter(|suspect| {
            suspect.alarms.is_empty() && !suspect.place.rule.is_silent() && !suspect.is_unfounded()
        }) {
            let steps = suspect.errors.iter().map(|error| &error.steps).min_by_key(|steps| steps.len());
            if let Some(steps) =
                steps.filter(|steps| !steps.is_empty() && self.revisited.insert(suspect.place.clone()))
            {
                self.leads.push_front(Lead::Failure(steps.clone()));
            }
        }
        if is_large {
            self.leads.truncate(MOST_IF_LARGE);
        }
    }

    pub fn add(&mut self, leads: impl IntoIterator<Item = Lead>) {
        self.leads.extend(leads);
    }

    pub fn is_empty(&self) -> bool {
        self.leads.is_empty()
    }

    pub fn take(&mut self) -> Option<Lead> {
        self.leads.pop_front()
    }
}
