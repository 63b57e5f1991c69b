//! `absent-property`: a property that nothing defines is read and used, not merely tested.

use foreclick_ir::Usage;
use foreclick_model::{Origin, Rule};

use super::{Context, Draft};
use crate::observation::{Conversion, Observation};

pub fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Converted { place, origin: Some(origin), to, .. } = observation else { return None };
    let (name, span) = context.undefined_name(*origin)?;
    // `count + 1 || 1` expects the NaN, while a comparison with it is false for good.
    if place.site.usage == Usage::Tested && *to != Conversion::Silent {
        return None;
    }
    let message = format!("{} is undefined: nothing defines `{name}`", context.quote(origin.span()));
    let effect = match to {
        Conversion::Text => "it becomes the text \"undefined\" here",
        Conversion::Number | Conversion::Silent => "it becomes NaN here",
    };
    Some(Draft {
        origin: Some(Origin { span: place.span(place.site.whole), message: effect.into() }),
        cause: Some(span),
        suspect: Some(name.to_owned()),
        ..Draft::new(Rule::AbsentProperty, span, message)
    })
}
