use foreclick_interpreter::observation::{Access, Conversion, NameUse, Observation};
use foreclick_model::{Origin, Rule};

use super::{Check, Context, Definition, Draft, Explanation, Suspect, Traits, watch};

pub const RULE: Definition = Definition {
    rule: Rule::AbsentProperty,
    explanation: Explanation {
        summary: "A property that nothing defines is read and used.",
        details: "No script, built-in, recorded object or reply has a property of this name, so the read gives \
            undefined in every state. Testing whether a property is there is left alone, unless its name is a \
            typing error away from a real one and appears nowhere else.",
        wrong: "const rate = { base: 4, palletFee: 15 };\nalert(rate.base + rate.paletFee);",
        right: "const rate = { base: 4, palletFee: 15 };\nalert(rate.base + rate.palletFee);",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    if let Observation::Named(name_use) = observation {
        return misspelt(name_use, context);
    }
    let Observation::Converted { place, operand, origin: Some(origin), to } = observation else {
        return None;
    };
    let (name, span) = context.undefined_name(*origin)?;
    if context.has_fallback(place) {
        return None;
    }
    let effect = match to {
        Conversion::Text => "it becomes the text \"undefined\" here",
        Conversion::Number | Conversion::Silent => "it becomes NaN here",
    };
    Some(Draft {
        origin: Some(Origin { span: place.span(place.site.whole), message: effect.into() }),
        cause: Some(span),
        suspect: Some(Suspect::Property(name.to_owned())),
        watch: Some(watch::conversion(place, *operand)),
        ..Draft::new(Rule::AbsentProperty, span, message(&context.quote(origin.span()), name))
    })
}

fn message(code: &str, name: &str) -> String {
    format!("{code} is undefined: nothing defines `{name}`")
}

/// With no state to show the object, it may be data from outside, so only a misspelling counts.
fn misspelt(name_use: &NameUse<'_>, context: &Context<'_>) -> Option<Draft> {
    let NameUse { name, access: Access::Property, place, .. } = *name_use else { return None };
    let suspicious = !context.vocabulary.defines(name) && context.vocabulary.is_rare(name);
    (suspicious && context.is_misspelt_property(name)).then(|| {
        Draft::of_name(
            Rule::AbsentProperty,
            name_use,
            message(&context.quote(place.span(place.site.whole)), name),
        )
        .shown_by(watch::undefined(place.span(place.site.whole)))
    })
}
