//! What the analysis asks the explorer to look at.

use std::collections::{BTreeSet, VecDeque};
use std::time::Instant;

use foreclick_aggregator::{Place, Suspects};
use foreclick_collector::{Collector, Lead, Progress};
use foreclick_model::{Analysis, Recording};

/// So that the rounds stay short, and each lead's states are soon analysed.
const STEPS_OF_A_ROUND: usize = 160;
/// What a clean start costs, in steps.
const STEPS_OF_A_START: usize = 10;

#[derive(Default)]
pub struct Feedback {
    leads: VecDeque<Lead>,
    revisited: BTreeSet<Place>,
}

impl Feedback {
    /// Takes the analysis's leads, which go before older ones. An error that the page has thrown and the analysis
    /// cannot explain is a lead too, since the sampler may have passed over the state in which it happens.
    pub fn gather(&mut self, recording: &Recording, analysis: &mut Analysis) {
        for witness in std::mem::take(&mut analysis.leads).into_iter().rev() {
            self.leads.push_front(Lead::Onward(witness.steps));
        }
        for suspect in Suspects::new(recording, analysis).iter().filter(|suspect| suspect.alarms.is_empty()) {
            let steps = suspect.errors.iter().map(|error| &error.steps).min_by_key(|steps| steps.len());
            if let Some(steps) =
                steps.filter(|steps| !steps.is_empty() && self.revisited.insert(suspect.place.clone()))
            {
                self.leads.push_front(Lead::Failure(steps.clone()));
            }
        }
    }

    pub fn add(&mut self, leads: impl IntoIterator<Item = Lead>) {
        self.leads.extend(leads);
    }

    pub fn is_empty(&self) -> bool {
        self.leads.is_empty()
    }

    pub async fn follow(
        &mut self,
        collector: &mut Collector,
        deadline: Instant,
        mut on_progress: impl FnMut(Progress),
    ) {
        let mut steps = 0;
        while steps < STEPS_OF_A_ROUND
            && Instant::now() < deadline
            && let Some(lead) = self.leads.pop_front()
        {
            steps += STEPS_OF_A_START + lead.steps().len();
            collector.follow(&lead, deadline, &mut on_progress).await;
        }
    }
}
