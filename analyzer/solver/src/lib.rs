//! Chooses inputs that lead down a path.

use std::sync::Arc;

use foreclick_domain::{Input, Term, Value};

/// A value for one input.
#[derive(Clone, Debug)]
pub struct Choice {
    pub input: Arc<Input>,
    pub value: Value,
}

/// The inputs that differ from their usual value, in order of first appearance.
pub type Assignment = Vec<Choice>;

/// Up to `limit` assignments under which every condition that can be evaluated is true.
pub fn solve(conditions: &[Value], limit: usize) -> Vec<Assignment> {
    let holds = |condition| usual(condition).is_none_or(|value| value.truthiness() == Some(true));
    if limit > 0 && conditions.iter().all(holds) { vec![Vec::new()] } else { Vec::new() }
}

fn usual(value: &Value) -> Option<Value> {
    let Value::Unknown(unknown) = value else { return Some(value.clone()) };
    match &unknown.term {
        Term::Input(input) => Some(input.usual.clone()),
        Term::Apply(operation, arguments) => {
            Some((operation.concrete)(&arguments.iter().map(usual).collect::<Option<Vec<_>>>()?))
        }
        Term::Widened | Term::Unrelated => None,
    }
}
