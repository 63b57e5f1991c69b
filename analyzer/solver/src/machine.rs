//! Evaluates a problem in three-valued logic, and measures how far each test is from its other outcome.

use foreclick_domain::{Operation, Reason, Str, Value};
use foreclick_operations::operators::TO_NUMBER;

use crate::problem::{Form, NodeId, Problem, Role, bit};

/// The gap of a test whose operands cannot be compared. All that can be measured are smaller.
const UNMEASURED: f64 = 1.0;

/// Reading this many characters costs about as much as one operation.
const CHARACTERS_PER_STEP: usize = 16;

pub struct Machine<'a> {
    problem: &'a Problem,
    inputs: Vec<Value>,
    /// `None` where it cannot be decided.
    pub values: Vec<Option<Value>>,
    gaps: Vec<f64>,
    /// The nodes whose operation had constants to work on, and gave an opaque result all the same.
    given_up: Vec<bool>,
    /// For a node that is NaN, how many operations that goes back to.
    nans: Vec<u8>,
    scratch: Vec<Value>,
    /// The work done so far.
    pub steps: usize,
}

impl<'a> Machine<'a> {
    /// Starts with the usual values.
    pub fn new(problem: &'a Problem) -> Self {
        let count = problem.nodes.len();
        let mut machine = Self {
            problem,
            inputs: problem.variables.iter().map(|variable| variable.input.usual.clone()).collect(),
            values: vec![None; count],
            gaps: vec![UNMEASURED; count],
            given_up: vec![false; count],
            nans: vec![0; count],
            scratch: Vec::new(),
            steps: 0,
        };
        (0..count).for_each(|id| machine.evaluate(id));
        machine
    }

    pub fn inputs(&self) -> &[Value] {
        &self.inputs
    }

    /// Computes again what depends on the inputs that change.
    pub fn load(&mut self, inputs: &[Value]) {
        let mut changed = 0;
        for (variable, (old, new)) in self.inputs.iter_mut().zip(inputs).enumerate() {
            if old != new {
                *old = new.clone();
                changed |= bit(variable);
            }
        }
        self.steps += self.problem.nodes.len() / CHARACTERS_PER_STEP;
        for (id, node) in self.problem.nodes.iter().enumerate() {
            if node.reads & changed != 0 {
                self.evaluate(id);
            }
        }
    }

    pub fn truth(&self, id: NodeId) -> Option<bool> {
        self.values[id].as_ref()?.truthiness()
    }

    /// Between 0 and 1.
    pub fn gap(&self, id: NodeId) -> f64 {
        self.gaps[id] / (1.0 + self.gaps[id])
    }

    pub fn has_given_up(&self) -> bool {
        self.given_up.contains(&true)
    }

    /// A node's value as arithmetic sees it.
    pub fn number(&self, id: NodeId) -> Option<f64> {
        number(self.values[id].as_ref()?)
    }

    fn evaluate(&mut self, id: NodeId) {
        self.steps += 1;
        self.given_up[id] = false;
        let value = match &self.problem.nodes[id].form {
            Form::Constant(value) => Some(value.clone()),
            Form::Variable(variable) => Some(self.inputs[*variable].clone()),
            Form::Undecidable => None,
            Form::Apply { operation, role, arguments } => {
                let value = self.shortcut(*role, arguments).or_else(|| self.apply(operation, arguments));
                self.given_up[id] = value.as_ref().is_some_and(|value| !value.is_known());
                let is_nan = value.as_ref().and_then(Value::as_number).is_some_and(f64::is_nan);
                self.nans[id] = if is_nan { self.nans_in(arguments).max(1) } else { 0 };
                self.gaps[id] = self.measure(*role, arguments, value.as_ref().and_then(Value::truthiness));
                value
            }
        };
        self.values[id] = value.filter(Value::is_known);
    }

    fn nans_in(&self, nodes: &[NodeId]) -> u8 {
        nodes.iter().fold(0, |count, &id| count.saturating_add(self.nans[id]))
    }

    /// The result, where it does not depend on the arguments that cannot be decided.
    fn shortcut(&self, role: Role, arguments: &[NodeId]) -> Option<Value> {
        match (role, arguments) {
            (Role::And | Role::Or, _) => {
                let decisive = role == Role::Or;
                arguments
                    .iter()
                    .any(|&operand| self.truth(operand) == Some(decisive))
                    .then_some(decisive.into())
            }
            (Role::Choose, &[guard, left, right]) => match self.truth(guard) {
                Some(outcome) => self.values[if outcome { left } else { right }].clone(),
                None => self.values[left].clone().filter(|_| self.values[left] == self.values[right]),
            },
            _ => None,
        }
    }

    fn apply(&mut self, operation: &Operation, arguments: &[NodeId]) -> Option<Value> {
        self.scratch.clear();
        for (position, &argument) in arguments.iter().enumerate() {
            match &self.values[argument] {
                Some(value) => {
                    self.steps += value.as_string().map_or(0, |text| text.len() / CHARACTERS_PER_STEP);
                    self.scratch.push(value.clone());
                }
                // A table's values are only passed on, so one that is not known matters only if it is chosen.
                None if operation.name == "select" && position % 2 == 1 => {
                    self.scratch.push(Value::opaque(Reason::Undecided));
                }
                None => return None,
            }
        }
        self.steps += arguments.len() / 4;
        Some((operation.concrete)(&self.scratch))
            .filter(|value| value.is_known() || !self.scratch.contains(value))
    }

    fn measure(&self, role: Role, arguments: &[NodeId], outcome: Option<bool>) -> f64 {
        let gaps_of =
            |wanted| arguments.iter().filter(move |&&it| self.truth(it) == wanted).map(|&it| self.gaps[it]);
        match (role, arguments) {
            (Role::And | Role::Or, _) if outcome == Some(role == Role::Or) => gaps_of(outcome).sum(),
            (Role::And | Role::Or, _) => gaps_of(outcome).reduce(f64::min).unwrap_or(UNMEASURED),
            (Role::Test, &[operand]) => match self.values[operand] {
                Some(Value::Number(number)) if outcome.is_some() && number != 0.0 => {
                    between_numbers(number, 0.0)
                }
                _ => self.gaps[operand],
            },
            (Role::Choose, &[guard, left, right]) => {
                let (taken, other) =
                    if self.truth(guard) == Some(true) { (left, right) } else { (right, left) };
                let detour = if self.truth(other) == outcome { self.gaps[other] } else { 0.0 };
                let is_fixed = self.problem.nodes[taken].reads == 0;
                (self.gaps[guard] + detour).min(if is_fixed { f64::INFINITY } else { self.gaps[taken] })
            }
            (Role::Equality | Role::Order, &[a, b]) => match (&self.values[a], &self.values[b]) {
                (Some(Value::Bool(_)), Some(Value::Bool(_))) => self.gaps[a].min(self.gaps[b]),
                (Some(Value::String(a)), Some(Value::String(b))) => between_texts(a, b),
                (Some(first), Some(second)) => match number(first).zip(number(second)) {
                    Some((a, b)) => between_numbers(a, b),
                    // Several inputs may each have to become a number before anything can be compared.
                    None if role == Role::Order => UNMEASURED + f64::from(self.nans_in(&[a, b])) / 16.0,
                    None => UNMEASURED,
                },
                _ => UNMEASURED,
            },
            _ => UNMEASURED,
        }
    }
}

/// `None` for NaN.
pub fn number(value: &Value) -> Option<f64> {
    let converted =
        value.as_number().or_else(|| (TO_NUMBER.concrete)(std::slice::from_ref(value)).as_number());
    converted.filter(|number| !number.is_nan())
}

fn between_numbers(a: f64, b: f64) -> f64 {
    let size = if a == b { 0.0 } else { (a - b).abs().ln_1p() };
    0.9 - 0.8 / (1.0 + size)
}

/// Texts are nearer the more they share at their starts and ends.
fn between_texts(a: &Str, b: &Str) -> f64 {
    let start = a.iter().zip(b.iter()).take_while(|(a, b)| a == b).count();
    let end = a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    0.9 - 0.8 * (start + end) as f64 / a.len().max(b.len()).max(1) as f64
}
