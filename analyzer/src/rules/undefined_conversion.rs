use foreclick_model::Rule;

use super::{Context, Definition, Draft, Explanation, watch};
use crate::observation::{Conversion, Observation};

pub const RULE: Definition = Definition {
    rule: Rule::UndefinedConversion,
    explanation: Explanation {
        summary: "undefined turns into NaN or the text \"undefined\".",
        details: "Nothing throws, but a sum is NaN from then on, or the user reads \"undefined\". Comparisons, bit \
            operations, `+value`, and a result with a fallback as in `count + 1 || 1` are left alone.",
        wrong: "const days = [\"Mon\", \"Tue\", \"Wed\", \"Thu\", \"Fri\", \"Sat\", \"Sun\"];\nalert(`It is ${days[new Date().getDay() - 1]}.`);",
        right: "const days = [\"Sun\", \"Mon\", \"Tue\", \"Wed\", \"Thu\", \"Fri\", \"Sat\"];\nalert(`It is ${days[new Date().getDay()]}.`);",
    },
    check,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Converted { place, operand, origin, to } = observation else { return None };
    let result = match to {
        Conversion::Number if !context.has_fallback(place) => "NaN",
        Conversion::Text => "the text \"undefined\"",
        Conversion::Number | Conversion::Silent => return None,
    };
    let message = format!("{} is undefined here, and becomes {result}", context.quote(*operand));
    let span = if operand.start == operand.end { place.focus() } else { *operand };
    let draft = Draft::new(Rule::UndefinedConversion, span, message);
    Some(draft.shown_by(watch::conversion(place, *operand)).coming_from(*origin, "undefined", context))
}
