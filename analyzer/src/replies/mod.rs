//! What is known of how the server's replies may differ, and which of that the browser should try.

mod uses;

use std::sync::Arc;

use foreclick_interpreter::program::Program;
use foreclick_model::{Assumption, Edit, Priority, Recording, Scenario, Step, Variation};
use foreclick_replies::{Alternative, Schema, Spot, Survey, Uses, Varied};
use rustc_hash::FxHashSet;
use url::{Position, Url};

type Identity = (String, Option<u16>, Option<Edit>);

#[derive(Default)]
pub struct Replies {
    schemas: Vec<Arc<Schema>>,
    survey: Survey,
    uses: Uses,
    /// How many functions of the app, and how many replies, have been taken in.
    extent: (usize, usize),
    /// The text of each of the survey's replies.
    bodies: Vec<foreclick_domain::Str>,
    /// The address of the target, from its path on.
    start: String,
    pub scenarios: Vec<Scenario>,
    /// The kind of request, the status and the first edit of each scenario, and whether it has evidence.
    planned: FxHashSet<(Identity, bool)>,
}

impl Replies {
    pub fn new(schemas: Vec<Arc<Schema>>) -> Self {
        Self { schemas, ..Self::default() }
    }

    pub fn catch_up(&mut self, program: &Program, recording: &Recording) {
        let extent = (program.app_functions().len(), recording.replies.len());
        if recording.replies.is_empty() || extent == self.extent {
            return;
        }
        for code in program.app_codes(std::mem::replace(&mut self.extent, extent).0) {
            if let Some(script) = recording.script(code.id.script) {
                uses::read(code, &script.text, &mut self.uses);
            }
        }
        self.survey.catch_up(recording, &self.schemas, &self.uses);
        for varied in &self.survey.varied[self.bodies.len()..] {
            self.bodies.push(recording.replies[varied.index].body.as_deref().unwrap_or_default().into());
        }
        self.start =
            Url::parse(&recording.target).map_or("/".into(), |url| url[Position::BeforePath..].into());
        self.plan(recording);
    }

    fn plan(&mut self, recording: &Recording) {
        for Varied { index, kind, spots, others, .. } in &self.survey.varied {
            let Some(request) = recording.requests.get(*index) else { continue };
            // One thing at a time is unusual.
            if request.steps.iter().any(|step| step.is_lasting() || step.fails_a_request()) {
                continue;
            }
            for Alternative { variation, priority } in
                spots.iter().flat_map(|it| &it.alternatives).chain(others)
            {
                let identity = (kind.clone(), variation.status, variation.edits.first().cloned());
                if self.planned.insert((identity, variation.reason.is_some())) {
                    let steps =
                        Assumption::ReplyDiffers(variation.clone()).ahead_of(&request.steps, &self.start);
                    let priority = if variation.reason.is_some() { *priority } else { Priority::Low };
                    self.scenarios.push(Scenario { steps, priority });
                }
            }
        }
    }

    /// The replies that have any spot, each with its text.
    pub fn varied(&self) -> impl Iterator<Item = (&Varied, &foreclick_domain::Str)> {
        self.survey.varied.iter().zip(&self.bodies).filter(|(varied, _)| !varied.spots.is_empty())
    }

    /// A spot's place in this order is its number.
    pub fn spots(&self) -> impl Iterator<Item = (&Varied, &Spot)> {
        self.varied().flat_map(|(varied, _)| varied.spots.iter().map(move |spot| (varied, spot)))
    }

    /// The steps, with the variation in force from their start.
    pub fn under(&self, variation: &Variation, steps: &[Step]) -> Vec<Step> {
        Assumption::ReplyDiffers(variation.clone()).ahead_of(steps, &self.start)
    }
}
