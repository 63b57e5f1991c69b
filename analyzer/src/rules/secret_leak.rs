use foreclick_interpreter::observation::Observation;
use foreclick_model::Rule;

use super::shared::flow;
use super::{Check, Context, Definition, Draft, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::SecretLeak,
    explanation: Explanation {
        summary: "A password reaches a log, storage or an address.",
        details: "The text of a password field gets to the console, web storage, a cookie, or the URL of a page or a \
            request, where other people and programs can read it. The body of a request is left alone.",
        wrong: "document.body.innerHTML = '<input type=\"password\">';\nconst field = document.querySelector(\"input\");\nfield.oninput = () => console.log(\"typed\", field.value);",
        right: "document.body.innerHTML = '<input type=\"password\">';\nconst field = document.querySelector(\"input\");\nfield.oninput = () => console.log(\"typed\", field.value.length);",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    match observation {
        Observation::Flow { sink, .. } if sink.takes_secrets() => {
            flow::draft(Rule::SecretLeak, "a password", observation, context)
        }
        _ => None,
    }
}
