use foreclick_interpreter::observation::{Access, Failure, Fault, NameUse, Observation};
use foreclick_model::Rule;

use super::{Check, Context, Definition, Draft, Explanation, Traits, kind_of};

pub const RULE: Definition = Definition {
    rule: Rule::NotCallable,
    explanation: Explanation {
        summary: "Something that is no function is called or constructed.",
        details: "The handler stops there with a TypeError. A method whose name no script and no built-in has is \
            reported even in code that no event reached, unless the app tests for it. A misspelt one is reported \
            even where a `catch` swallows the error.",
        wrong: "const names = [];\nif (confirm(\"Add?\")) names.psuh(\"Ada\");",
        right: "const names = [];\nif (confirm(\"Add?\")) names.push(\"Ada\");",
    },
    checks: &[Check::Observation(check)],
    traits: Traits::NONE,
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    if let Observation::Named(name_use) = observation {
        return unknown_method(name_use, context);
    }
    let Fault { failure: Failure::NotCallable { value, constructing }, place, .. } =
        observation.escaping()?
    else {
        return None;
    };
    let (subject, kind) = (context.quote(place.span(place.site.subject)), kind_of(value));
    let is_function = value.as_object().is_some_and(|address| address.is_callable());
    let message = match (place.direct, is_function, constructing) {
        (false, ..) => format!("{} tries to call {kind}", context.quote(place.span(place.site.whole))),
        (true, true, false) => format!("{subject} is a class, and is called without `new`"),
        (true, true, true) => format!("{subject} is not a constructor"),
        (true, false, false) => format!("{subject} is {kind} here, not a function"),
        (true, false, true) => format!("{subject} is {kind} here, not a constructor"),
    };
    let mut draft =
        Draft::new(Rule::NotCallable, place.focus(), message).coming_from(value.origin(), kind, context);
    // Of a missing method, the message has said it all.
    draft.origin.take_if(|origin| origin.span == place.span(place.site.subject));
    Some(draft)
}

fn unknown_method(name_use: &NameUse<'_>, context: &Context<'_>) -> Option<Draft> {
    let NameUse { name, access: Access::Method, place, .. } = *name_use else { return None };
    if context.vocabulary.defines(name) || context.vocabulary.is_tested(name) {
        return None;
    }
    let swallowed = if name_use.caught { ", and a `catch` hides the error" } else { "" };
    let message = format!(
        "{} is not a function: nothing defines `{name}`{swallowed}",
        context.quote(place.span(place.site.whole))
    );
    // Any other object may be one that this app never has, such as a plug-in.
    let is_certain = name_use.has_known_object && context.relies_on(name_use);
    // The browser's `on...` properties are set, and not called, so a method is no slip for one.
    let is_like_a_handler = || context.vocabulary.has_handler_like(name);
    (is_certain || (context.is_misspelt_property(name) && !is_like_a_handler()))
        .then(|| Draft::of_name(Rule::NotCallable, name_use, message))
}
