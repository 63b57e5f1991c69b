//! `not-callable`: something that is no function is called or constructed.

use foreclick_model::Rule;

use super::{Context, Draft, kind_of};
use crate::observation::{Failure, Fault, Observation};

pub fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Uncaught {
        fault: Fault { failure: Failure::NotCallable { value, constructing }, place, .. },
        ..
    } = observation
    else {
        return None;
    };
    let (subject, kind) = (context.quote(place.span(place.site.subject)), kind_of(value));
    let is_function = value.as_object().is_some_and(|address| address.is_callable());
    let message = match (place.direct, is_function, constructing) {
        (false, ..) => format!("{} tries to call {kind}", context.quote(place.span(place.site.whole))),
        (true, true, false) => format!("{subject} is a class, and is called without `new`"),
        (true, true, true) => format!("{subject} is not a constructor"),
        (true, false, false) => format!("{subject} is {kind} here, not a function"),
        (true, false, true) => format!("{subject} is {kind} here, not a constructor"),
    };
    let mut draft =
        Draft::new(Rule::NotCallable, place.focus(), message).coming_from(value.origin(), kind, context);
    // Of a missing method, the message has said it all.
    draft.origin.take_if(|origin| origin.span == place.span(place.site.subject));
    Some(draft)
}
