use foreclick_interpreter::observation::{Access, Failure, NameUse, Observation};
use foreclick_model::Rule;

use super::{Check, Context, Definition, Draft, Explanation, Suspect, Traits};

pub const RULE: Definition = Definition {
    rule: Rule::UndeclaredVariable,
    explanation: Explanation {
        summary: "A variable is used that does not exist, or not yet.",
        details: "The handler stops there with a ReferenceError. The name is misspelt, belongs to another function, \
            comes from a script that the page does not load, or is a `let`, `const` or `class` whose declaration \
            has not run. A name that the app checks with `typeof` or tries inside `try` is left alone. In an app that inserts \
            scripts, a name that one of them may bring is only `possible` until the browser fails there.",
        wrong: "const score = 0;\nfunction win() {\n  alert(scroe);\n}",
        right: "const score = 0;\nfunction win() {\n  alert(score);\n}",
    },
    checks: &[Check::Observation(check)],
    traits: Traits { needs_no_state: true, ..Traits::NONE },
};

fn check(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    if let Observation::Named(name_use) = observation {
        return unknown_variable(name_use, context);
    }
    let fault = observation.escaping()?;
    let draft = |message| Draft::new(Rule::UndeclaredVariable, fault.place.focus(), message);
    match &fault.failure {
        Failure::Undeclared { name } => {
            let cause = Some(fault.place.focus()).filter(|_| fault.place.direct);
            Some(Draft {
                suspect: Some(Suspect::Variable(name.to_string())),
                cause,
                ..draft(undeclared(name))
            })
        }
        Failure::DeadZone { name } if name.is("this") => {
            Some(draft("`this` is used before `super()` has run".into()))
        }
        Failure::DeadZone { name } => Some(draft(format!("`{name}` is used before its declaration has run"))),
        _ => None,
    }
}

fn undeclared(name: impl std::fmt::Display) -> String {
    format!("`{name}` is not declared here")
}

fn unknown_variable(name_use: &NameUse<'_>, context: &Context<'_>) -> Option<Draft> {
    let NameUse { name, access: Access::Variable | Access::VariableWrite { strict: true }, .. } = *name_use
    else {
        return None;
    };
    if context.vocabulary.may_be_global(name) || context.vocabulary.is_tested(name) {
        return None;
    }
    let is_misspelt = context.is_misspelt_variable(name_use);
    if !is_misspelt && !context.relies_on(name_use) {
        return None;
    }
    // A script that the app inserts may bring the name, unless that is a variable of another function.
    let scopes = context.program.scopes(name_use.place.script).map_or(&[][..], |tree| tree.scopes());
    let is_local_elsewhere = scopes.iter().any(|scope| scope.binding(name).is_some());
    Some(Draft {
        may_be_handled: context.vocabulary.texts.inserts_scripts && !is_misspelt && !is_local_elsewhere,
        ..Draft::of_name(Rule::UndeclaredVariable, name_use, undeclared(name)).of_a_variable()
    })
}
