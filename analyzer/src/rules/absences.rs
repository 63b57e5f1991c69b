//! Applies the rules about what never happens, each only when what it goes by has changed.

use std::collections::BTreeSet;

use foreclick_model::{Alarm, Confidence, FunctionId, Witness};

use super::unread_write::Variables;
use super::{Claim, Context, MOST_CLAIMS, dead_emit, dead_listener, unreachable_function};
use crate::events::Wiring;

#[derive(Default)]
pub struct Absences {
    /// The version of the vocabulary and the reached functions for which the alarms below hold.
    version: u64,
    reached: BTreeSet<FunctionId>,
    unreachable: Vec<Alarm>,
    unread: Vec<Alarm>,
    variables: Variables,
}

impl Absences {
    /// `reached` are the functions that the browser or the interpreter has run.
    pub fn alarms(
        &mut self,
        wiring: &Wiring,
        reached: BTreeSet<FunctionId>,
        context: &Context<'_>,
    ) -> Vec<Alarm> {
        let version = context.vocabulary.version();
        if version != self.version || reached != self.reached {
            self.unreachable = alarms_of(unreachable_function::claims(&reached, context), context);
        }
        if version != self.version {
            self.variables.catch_up(context.program);
            self.unread = alarms_of(self.variables.claims(context), context);
        }
        (self.version, self.reached) = (version, reached);
        let of_events = [dead_listener::claims(wiring, context), dead_emit::claims(wiring, context)];
        let of_events = of_events.into_iter().flat_map(|claims| alarms_of(claims, context));
        of_events.chain(self.unreachable.iter().chain(&self.unread).cloned()).collect()
    }
}

fn alarms_of(claims: Vec<Claim>, context: &Context<'_>) -> Vec<Alarm> {
    let alarm = |Claim { draft, help, is_sure }| {
        let confidence = if is_sure { Confidence::Likely } else { Confidence::Possible };
        Alarm { help, in_every_state: false, ..draft.into_alarm(confidence, Witness::default(), context) }
    };
    claims.into_iter().take(MOST_CLAIMS).map(alarm).collect()
}
