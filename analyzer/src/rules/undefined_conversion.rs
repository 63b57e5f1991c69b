//! `undefined-conversion`: undefined turns into NaN or the text "undefined".

use foreclick_ir::Usage;
use foreclick_model::Rule;

use super::{Context, Draft};
use crate::observation::{Conversion, Observation};

pub fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    // Built-ins and libraries give undefined meanings of their own, so only the app's operators count.
    let Observation::Converted { place, operand: Some(operand), origin, to } = observation else {
        return None;
    };
    let result = match to {
        _ if place.site.usage == Usage::Tested && *to == Conversion::Number && is_guarded(place, context) => {
            return None;
        }
        Conversion::Number => "NaN",
        Conversion::Text => "the text \"undefined\"",
        Conversion::Silent => return None,
    };
    let message = format!("{} is undefined here, and becomes {result}", context.quote(*operand));
    let span = if operand.start == operand.end { place.focus() } else { *operand };
    Some(Draft::new(Rule::UndefinedConversion, span, message).coming_from(*origin, "undefined", context))
}

/// Whether the result has a fallback, as in `count + 1 || 1`.
fn is_guarded(place: &crate::observation::Place, context: &Context<'_>) -> bool {
    let after = context
        .program
        .source(place.script)
        .and_then(|source| source.text.get(place.site.whole.end as usize..));
    after.is_some_and(|after| after.trim_start_matches([' ', '\t', '\r', '\n', ')']).starts_with("||"))
}
