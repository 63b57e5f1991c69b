use foreclick_domain::{Trigger, Unit};
use foreclick_interpreter::observation::Observation;
use foreclick_model::{Rule, Severity};

use super::{Check, Context, Definition, Draft, Explanation, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::UncaughtException,
    explanation: Explanation {
        summary: "Something is thrown, or a promise is rejected, and nothing handles it.",
        details: "The user sees nothing happen. Often a built-in rejects what the user typed, or a request fails and \
            its promise has no handler. It is a warning if it needs a failed request or a policy of the browser.",
        wrong: "const name = decodeURIComponent(prompt(\"Link?\"));",
        right: "let name = \"\";\ntry {\n  name = decodeURIComponent(prompt(\"Link?\"));\n} catch {\n  alert(\"That is no link.\");\n}",
    },
    checks: &[Check::Observation(check)],
    traits: Traits { is_deliberate: true, ..Traits::NONE },
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let (fault, rejection, message) = match *observation {
        Observation::Uncaught { fault, error, rejection: true } => {
            (fault, true, format!("nothing handles this rejection: {error}"))
        }
        Observation::Uncaught { fault, error, .. } => (fault, false, format!("nothing catches {error}")),
        Observation::Certain { fault } => {
            (fault, false, format!("this always throws {}", fault.message.as_ref()?))
        }
        _ => return None,
    };
    // Throwing on purpose is a way to talk to a library or to the next link of a promise chain.
    let on_purpose = fault.place.direct && fault.message.is_none();
    let has_listener =
        |unit: &Unit| unit.trigger == Trigger::Other || (unit.through_library && !rejection && on_purpose);
    Some(Draft {
        severity: if fault.mild { Severity::Warning } else { Severity::Error },
        may_be_handled: context.unit.is_some_and(has_listener),
        ..Draft::new(Rule::UncaughtException, fault.place.focus(), message)
    })
}
