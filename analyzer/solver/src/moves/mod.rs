//! The values to try next for one input, to change the outcome of one condition.

mod inverse;
mod line;
mod stock;
mod text;

use std::rc::Rc;

use foreclick_domain::{InputKind, Types, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use self::line::{Goal, Knob};
use crate::machine::number;
use crate::pattern::Samples;
use crate::problem::{Form, NodeId, Problem, Role, Variable, bit};
use crate::search::{Search, fingerprint};

/// A domain with at most this many values is tried in full, and needs no other moves.
const MAX_LISTED: usize = 300;
/// How many of a condition's comparisons, and of a table's keys, are aimed at.
const MAX_GOALS: usize = 6;
const MAX_KEYS: usize = 48;

pub struct Mover<'a> {
    problem: &'a Problem,
    cones: FxHashMap<NodeId, Rc<[NodeId]>>,
    samples: Samples,
    /// Each input, with the values of the others, for which the stock values have been tried.
    stocked: FxHashSet<(usize, u64)>,
}

/// What a move starts from.
struct Scene<'a> {
    problem: &'a Problem,
    /// The value of each node.
    values: &'a [Option<Value>],
    /// The nodes of the condition that depend on the input, the last computed first.
    nodes: &'a [NodeId],
    variable: usize,
}

impl Scene<'_> {
    fn depends(&self, id: NodeId) -> bool {
        self.problem.nodes[id].reads & bit(self.variable) != 0
    }

    fn text(&self, id: NodeId) -> Option<String> {
        Some(self.values[id].as_ref()?.as_string()?.to_string())
    }

    fn number(&self, id: NodeId) -> Option<f64> {
        self.values[id].as_ref()?.as_number()
    }

    /// The numbers that the condition names, and their neighbours.
    fn numbers_near(&self) -> impl Iterator<Item = f64> {
        let operands = self.nodes.iter().flat_map(|&id| self.problem.nodes[id].arguments());
        let named = operands.filter_map(|&id| self.problem.nodes[id].constant()?.as_number());
        named.flat_map(|number| [number, number + 1.0, number - 1.0])
    }

    fn applies(&self, name: &str) -> bool {
        let is_named = |form: &Form| matches!(form, Form::Apply { operation, .. } if operation.name == name);
        self.nodes.iter().any(|&id| is_named(&self.problem.nodes[id].form))
    }

    /// The keys of a table that is looked up.
    fn keys(&self, select: NodeId) -> impl Iterator<Item = &Value> {
        let keys = self.problem.nodes[select].arguments().iter().skip(2).step_by(2);
        keys.filter_map(|&key| self.values[key].as_ref())
    }

    /// The differences at whose zeros the condition may change its outcome.
    fn goals(&self) -> Vec<Goal> {
        let mut goals = Vec::new();
        for &id in self.nodes {
            let node = &self.problem.nodes[id];
            let is_numeric = |&operand: &NodeId| match &self.values[operand] {
                Some(Value::Number(_)) => true,
                Some(text @ Value::String(content)) => {
                    !self.depends(operand) && !content.is_empty() && number(text).is_some()
                }
                _ => false,
            };
            match (node.role(), node.arguments()) {
                (Role::Order | Role::Equality, &[a, b]) if [a, b].iter().any(is_numeric) => {
                    goals.push(Goal::Meet(a, b));
                }
                (Role::Test, &[operand]) if is_numeric(&operand) => goals.push(Goal::Reach(operand, 0.0)),
                (Role::Select, &[key, ..]) if self.depends(key) => {
                    let indexes = self.fitting_first(id).into_iter().filter_map(number).take(MAX_GOALS / 2);
                    goals.extend(indexes.map(|index| Goal::Reach(key, index)));
                }
                _ => {}
            }
        }
        goals.truncate(MAX_GOALS);
        goals
    }

    /// A table's keys: those whose value the condition names, then one for each other kind of value, then
    /// the rest.
    fn fitting_first(&self, select: NodeId) -> Vec<&Value> {
        let others =
            self.nodes.iter().filter(|&&id| id != select).flat_map(|&id| self.problem.nodes[id].arguments());
        let named: FxHashSet<u64> =
            others.filter_map(|&id| self.problem.nodes[id].constant()).map(Value::fingerprint).collect();
        let mut kinds = FxHashSet::from_iter(self.values[select].as_ref().map(crate::taste::kind));
        let values = self.problem.nodes[select].arguments().iter().skip(3).step_by(2);
        let mut keys: Vec<(u8, &Value)> = (self.keys(select).zip(values))
            .map(|(key, &value)| match &self.values[value] {
                Some(value) if named.contains(&value.fingerprint()) => (0, key),
                Some(value) if kinds.insert(crate::taste::kind(value)) => (1, key),
                _ => (2, key),
            })
            .collect();
        keys.sort_by_key(|(rank, _)| *rank);
        keys.into_iter().map(|(_, key)| key).take(MAX_KEYS).collect()
    }
}

/// Whether an input takes any text, as opposed to one of a list or the name of a key.
pub fn is_free_text(variable: &Variable) -> bool {
    variable.input.kind != InputKind::Key && variable.domain.strings.constants().is_none()
}

impl<'a> Mover<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            cones: FxHashMap::default(),
            samples: Samples::default(),
            stocked: FxHashSet::default(),
        }
    }

    fn cone(&mut self, condition: NodeId) -> Rc<[NodeId]> {
        self.cones.entry(condition).or_insert_with(|| self.problem.cone(condition).into()).clone()
    }

    pub fn variables_of(&mut self, condition: NodeId) -> Vec<usize> {
        let cone = self.cone(condition);
        let forms = cone.iter().rev().map(|&id| &self.problem.nodes[id].form);
        forms.filter_map(|form| if let Form::Variable(index) = form { Some(*index) } else { None }).collect()
    }

    pub fn try_moves(&mut self, search: &mut Search, base: &[Value], index: usize, condition: NodeId) {
        let variable = &self.problem.variables[index];
        let listed = variable.domain.constants(MAX_LISTED);
        let others = base.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, value)| value);
        if self.stocked.insert((index, fingerprint(others))) {
            let stock = listed.clone().unwrap_or_else(|| stock::values(variable));
            for value in [variable.input.usual.clone()].into_iter().chain(stock) {
                search.offer(base, index, value);
            }
        }
        if listed.is_some() || !search.has_budget() {
            return;
        }

        search.machine.load(base);
        let values = search.machine.values.clone();
        let mut nodes = self.cone(condition).to_vec();
        search.machine.steps += nodes.len();
        nodes.retain(|&id| self.problem.nodes[id].reads & bit(index) != 0);
        let scene = Scene { problem: self.problem, values: &values, nodes: &nodes, variable: index };

        let mut knobs = Vec::new();
        if variable.input.kind == InputKind::Key {
            for key in stock::keys_named(self.problem) {
                search.offer(base, index, key);
            }
        } else if is_free_text(variable) {
            let current = base[index].as_string().map(ToString::to_string).unwrap_or_default();
            let plan = text::plan(&scene, &current, &mut self.samples);
            for edit in &plan.edits {
                search.offer(base, index, edit.as_str().into());
            }
            knobs = Knob::for_text(&current, &plan.fillers);
        }
        if variable.domain.types().contains(Types::NUMBER) {
            let current = base[index].as_number().unwrap_or_default();
            if variable.input.kind == InputKind::Clock {
                // No distance leads to a date that is compared as text.
                let days = scene.applies("formatDate").then(|| stock::days_after(current));
                for time in stock::times_after(current).into_iter().chain(days.into_iter().flatten()) {
                    search.offer(base, index, time.into());
                }
            }
            knobs.push(Knob::for_number(variable, current));
        }
        let goals = scene.goals();
        for knob in knobs.iter().filter(|_| !goals.is_empty()) {
            if search.wants_more() {
                line::sweep(search, base, index, knob, &goals);
            }
        }
    }
}
