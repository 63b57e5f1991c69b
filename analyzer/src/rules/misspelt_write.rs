use foreclick_interpreter::observation::{Access, Observation};
use foreclick_model::Rule;

use super::{Check, Context, Definition, Draft, Explanation, Suspect, Traits, watch};
use crate::vocabulary::{Suggestion, other_forms};

pub const RULE: Definition = Definition {
    rule: Rule::MisspeltWrite,
    explanation: Explanation {
        summary: "A write creates a global or property that nothing reads, beside one of nearly the same name.",
        details: "Nothing throws, and the variable or property that was meant keeps its old value. The name must \
            be a typing error away from one that is in use, or another form of its word, and appear only in a few writes.",
        wrong: "function show(label) {\n  label.textContnet = \"Saved\";\n}",
        right: "function show(label) {\n  label.textContent = \"Saved\";\n}",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Named(name_use) = observation else { return None };
    let (name, vocabulary) = (name_use.name, context.vocabulary);
    if !vocabulary.is_only_written(name) {
        return None;
    }
    let slip = |meant: Suggestion| meant.is_slip.then_some(meant.name);
    let (what, meant) = match name_use.access {
        Access::PropertyWrite => {
            let object = context.program.text(name_use.place.span(name_use.place.site.subject));
            let slip = vocabulary
                .nearest_property(name)
                .filter(|meant| vocabulary.may_be_read(&meant.name))
                .and_then(slip);
            ("property", slip.or_else(|| vocabulary.other_form(object, name))?)
        }
        Access::VariableWrite { .. } => {
            let at = name_use.place.focus();
            let is_declared = |form: &String| {
                context.program.locals_at(at).any(|local| local == form)
                    || (vocabulary.may_be_global(form) && vocabulary.count_of_word(form) > 0)
            };
            let slip = context.nearest_variable(name, at).and_then(slip);
            ("global variable", slip.or_else(|| other_forms(name).into_iter().find(is_declared))?)
        }
        _ => return None,
    };
    let message = format!("this creates the {what} `{name}`, which nothing reads");
    let draft = Draft::of_name(Rule::MisspeltWrite, name_use, message)
        .shown_by(watch::running(name_use.place.focus()));
    Some(Draft { suspect: Some(Suspect::For(meant)), ..draft })
}
