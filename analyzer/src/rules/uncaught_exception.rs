//! `uncaught-exception`: any other throw or rejection that nothing handles.

use foreclick_domain::Trigger;
use foreclick_model::{Rule, Severity};

use super::{Context, Draft};
use crate::observation::Observation;

pub fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Uncaught { fault, error, rejection } = observation else { return None };
    let message = if *rejection {
        format!("nothing handles this rejection: {error}")
    } else {
        format!("nothing catches {error}")
    };
    Some(Draft {
        severity: if fault.mild { Severity::Warning } else { Severity::Error },
        // Throwing is a way to talk to a library or to the next link of a promise chain.
        may_be_handled: context.unit.trigger == Trigger::Other
            || (context.unit.through_library && !rejection && fault.place.direct),
        ..Draft::new(Rule::UncaughtException, fault.place.focus(), message)
    })
}
