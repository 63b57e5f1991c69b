//! `null-access`: a property of null or undefined is read, written or destructured.

use foreclick_model::Rule;

use super::{Context, Draft, kind_of};
use crate::observation::{Failure, Fault, Observation};

pub fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Uncaught {
        fault: Fault { failure: Failure::NullAccess { value, key, writing }, place, .. },
        ..
    } = observation
    else {
        return None;
    };
    let (subject, kind) = (context.quote(place.span(place.site.subject)), kind_of(value));
    let property = key.as_ref().map_or("a property".into(), |key| format!("`{key}`"));
    let message = match (place.direct, writing) {
        (true, _) => format!("{subject} is {kind} here"),
        (false, false) => {
            format!("{} reads {property} of {kind}", context.quote(place.span(place.site.whole)))
        }
        (false, true) => {
            format!("{} writes {property} of {kind}", context.quote(place.span(place.site.whole)))
        }
    };
    Some(Draft::new(Rule::NullAccess, place.focus(), message).coming_from(value.origin(), kind, context))
}
