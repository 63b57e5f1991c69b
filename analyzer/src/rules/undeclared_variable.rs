//! `undeclared-variable`: a `ReferenceError`, the temporal dead zone included.

use foreclick_model::Rule;

use super::{Context, Draft};
use crate::observation::{Failure, Observation};

pub fn check(observation: &Observation<'_>, _: &Context<'_>) -> Option<Draft> {
    let Observation::Uncaught { fault, .. } = observation else { return None };
    let draft = |message| Draft::new(Rule::UndeclaredVariable, fault.place.focus(), message);
    match &fault.failure {
        Failure::Undeclared { name } => {
            Some(Draft { suspect: Some(name.to_string()), ..draft(format!("`{name}` is not declared here")) })
        }
        Failure::DeadZone { name } if name.is("this") => {
            Some(draft("`this` is used before `super()` has run".into()))
        }
        Failure::DeadZone { name } => Some(draft(format!("`{name}` is used before its declaration has run"))),
        _ => None,
    }
}
