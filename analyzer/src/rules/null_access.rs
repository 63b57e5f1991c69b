use foreclick_interpreter::observation::{Failure, Fault, Observation};
use foreclick_model::Rule;

use super::{Check, Context, Definition, Draft, Explanation, Traits, kind_of};

pub const RULE: Definition = Definition {
    rule: Rule::NullAccess,
    explanation: Explanation {
        summary: "A property of null or undefined is read, written or destructured.",
        details: "The handler stops there with a TypeError. The usual causes are a lookup that finds nothing, \
            such as a query, a key that the user typed or a pattern that does not match, and a variable that \
            is set later. The finding says where the null or undefined came from.",
        wrong: "const prices = { tea: { cents: 250 } };\nconst price = prices[prompt(\"Drink?\")];\nalert(price.cents);",
        right: "const prices = { tea: { cents: 250 } };\nconst price = prices[prompt(\"Drink?\")];\nif (price) alert(price.cents);",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Fault { failure: Failure::NullAccess { value, key, writing }, place, .. } = observation.escaping()?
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
