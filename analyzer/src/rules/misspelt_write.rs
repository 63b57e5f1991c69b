use foreclick_interpreter::observation::{Access, Observation};
use foreclick_model::Rule;

use super::{Check, Context, Definition, Draft, Explanation, Traits, watch};

pub const RULE: Definition = Definition {
    rule: Rule::MisspeltWrite,
    explanation: Explanation {
        summary: "A write creates a global or property that nothing reads, beside one of nearly the same name.",
        details: "Nothing throws, and the variable or property that was meant keeps its old value. The name must \
            be a typing error away from one that is in use, and appear nowhere else in the app.",
        wrong: "function show(label) {\n  label.textContnet = \"Saved\";\n}",
        right: "function show(label) {\n  label.textContent = \"Saved\";\n}",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    let Observation::Named(name_use) = observation else { return None };
    let (name, vocabulary) = (name_use.name, context.vocabulary);
    if vocabulary.may_be_read(name) || !vocabulary.is_rare(name) {
        return None;
    }
    let (what, meant) = match name_use.access {
        Access::PropertyWrite => (
            "property",
            vocabulary.nearest_property(name).filter(|meant| vocabulary.may_be_read(&meant.name))?,
        ),
        Access::VariableWrite { .. } => {
            ("global variable", context.nearest_variable(name, name_use.place.focus())?)
        }
        _ => return None,
    };
    let message = format!("this creates the {what} `{name}`, which nothing reads");
    let watch = watch::running(name_use.place.focus());
    let draft = Draft::of_name(Rule::MisspeltWrite, name_use, message).shown_by(watch);
    meant
        .is_slip
        .then(|| if name_use.access == Access::PropertyWrite { draft } else { draft.of_a_variable() })
}
