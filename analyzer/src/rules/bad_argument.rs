use foreclick_domain::{Origin, OriginKind};
use foreclick_interpreter::observation::Observation;
use foreclick_model::Rule;

use super::{Check, Context, Definition, Draft, Explanation, Traits, kind_of, watch};

pub const RULE: Definition = Definition {
    rule: Rule::BadArgument,
    explanation: Explanation {
        summary: "A built-in surely gets an argument that it cannot use.",
        details: "The built-in does not throw, and does nothing useful either: a listener or timer gets the result \
            of a call in place of the function, a lookup by id or class gets a selector, `parseInt` gets a radix \
            that does not exist, or a function of `Math` gets undefined.",
        wrong: "function save() {}\nsetTimeout(save(), 500);",
        right: "function save() {}\nsetTimeout(save, 500);",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

/// The models know what each built-in cannot use, and say so through `$.badArgument`.
fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::BadArgument { place, problem, argument } = observation else { return None };
    // An optional value that is handed on is no mistake.
    let is_optional = |origin: Origin| match origin.kind {
        OriginKind::Call | OriginKind::Read => false,
        OriginKind::AbsentProperty => context.undefined_name(origin).is_none(),
        OriginKind::Literal | OriginKind::Declaration => true,
    };
    if argument.is_nullish() && (argument.origin().is_none_or(is_optional) || context.has_fallback(place)) {
        return None;
    }
    let message = format!("{} {problem}", context.quote(place.span(place.site.subject)));
    let draft = Draft::new(Rule::BadArgument, place.focus(), message);
    let draft = draft.shown_by(watch::argument(place, argument, context));
    Some(draft.coming_from(argument.origin(), kind_of(argument), context))
}
