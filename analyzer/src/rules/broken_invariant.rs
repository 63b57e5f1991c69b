use foreclick_interpreter::observation::Observation;
use foreclick_model::Rule;

use super::{Check, Context, Definition, Draft, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::BrokenInvariant,
    explanation: Explanation {
        summary: "An invariant of the spec, or a `console.assert` of the app, fails.",
        details: "The browser checks the invariants after each step. The analysis checks them too, and looks for the \
            inputs and the orders of events that break them. The finding is placed at the export or the call, \
            and gives the values that the check read.",
        wrong: r#"const shares = [1, 2, 3].map(() => Math.floor(100 / 3));
console.assert(shares[0] + shares[1] + shares[2] === 100, "the shares add up");"#,
        right: r#"const shares = [1, 0, 0].map((spare) => Math.floor(100 / 3) + spare);
console.assert(shares[0] + shares[1] + shares[2] === 100, "the shares add up");"#,
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let (span, message) = match observation {
        Observation::FailedAssertion { place } => (place.focus(), "`console.assert` fails".to_owned()),
        Observation::BrokenInvariant { name } => {
            (context.program.spec.as_ref()?.place_of(name)?, format!("`{name}` does not hold"))
        }
        _ => return None,
    };
    Some(Draft::new(Rule::BrokenInvariant, span, message))
}
