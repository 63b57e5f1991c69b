//! Applies the rules about what never happens in a page.

use std::collections::BTreeSet;

use foreclick_model::{Alarm, Confidence, FunctionId, Witness};

use super::{Check, Context, Draft, checks};
use crate::events::Wiring;

/// The limit for one rule. A large bundle has more unused functions than anyone would read about.
pub const MOST_CLAIMS: usize = 200;

/// What all runs so far have shown.
pub struct Runs<'a> {
    pub wiring: &'a Wiring,
    /// The functions that the browser or the interpreter has run.
    pub reached: &'a BTreeSet<FunctionId>,
}

/// A rule's claim that something never happens.
pub struct Claim {
    pub draft: Draft,
    pub help: Option<String>,
    /// False if code that the analysis has not seen or followed could make it happen.
    pub is_sure: bool,
}

pub trait Absence: Send + Sync {
    /// `None` if its last claims still hold.
    fn claims(&mut self, runs: &Runs<'_>, context: &Context<'_>) -> Option<Vec<Claim>>;
}

/// A rule that remembers nothing.
impl<F: Fn(&Wiring, &Context<'_>) -> Vec<Claim> + Send + Sync> Absence for F {
    fn claims(&mut self, runs: &Runs<'_>, context: &Context<'_>) -> Option<Vec<Claim>> {
        Some(self(runs.wiring, context))
    }
}

/// Each such rule, with its last alarms.
pub struct Absences(Vec<(Box<dyn Absence>, Vec<Alarm>)>);

impl Default for Absences {
    fn default() -> Self {
        let begin = |check: &Check| {
            if let Check::AllRuns(begin) = check { Some((begin(), Vec::new())) } else { None }
        };
        Self(checks().filter_map(begin).collect())
    }
}

impl Absences {
    pub fn alarms(
        &mut self,
        wiring: &Wiring,
        reached: &BTreeSet<FunctionId>,
        context: &Context<'_>,
    ) -> Vec<Alarm> {
        for (rule, alarms) in &mut self.0 {
            if let Some(claims) = rule.claims(&Runs { wiring, reached }, context) {
                *alarms = alarms_of(claims, context);
            }
        }
        self.0.iter().flat_map(|(_, alarms)| alarms).cloned().collect()
    }
}

fn alarms_of(claims: Vec<Claim>, context: &Context<'_>) -> Vec<Alarm> {
    let alarm = |Claim { draft, help, is_sure }| {
        let confidence = if is_sure { Confidence::Likely } else { Confidence::Possible };
        Alarm { help, in_every_state: false, ..draft.into_alarm(confidence, Witness::default(), context) }
    };
    claims.into_iter().take(MOST_CLAIMS).map(alarm).collect()
}
