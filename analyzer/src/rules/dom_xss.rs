use foreclick_interpreter::observation::Observation;
use foreclick_model::Rule;

use super::shared::flow;
use super::{Check, Context, Definition, Draft, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::DomXss,
    explanation: Explanation {
        summary: "Untrusted text reaches markup or code.",
        details: "Text from the address, the window's name, the referrer, a message or a field gets to `innerHTML`, \
            `document.write`, `eval`, a script's address or the like, with its special characters intact. Whoever \
            writes the text can run code in the page. The proof uses an inert marker, never a script.",
        wrong: "const guest = new URLSearchParams(location.search).get(\"guest\") ?? \"you\";\ndocument.body.innerHTML = `Hello, ${guest}`;",
        right: "const guest = new URLSearchParams(location.search).get(\"guest\") ?? \"you\";\ndocument.body.textContent = `Hello, ${guest}`;",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    match observation {
        Observation::Flow { sink, .. } if !sink.takes_secrets() => {
            flow::draft(Rule::DomXss, "untrusted text", observation, context)
        }
        _ => None,
    }
}
