//! Conditions as flat programs, one for each group that shares no input with the others.

use std::sync::Arc;

use foreclick_domain::{Input, Lattice, Operation, Term, UnknownId, Value, ValueSet};
use rustc_hash::FxHashMap;

/// An index into [`Problem::nodes`].
pub type NodeId = usize;

pub struct Problem {
    /// Each comes after its arguments.
    pub nodes: Vec<Node>,
    pub variables: Vec<Variable>,
    pub conditions: Vec<NodeId>,
}

pub struct Node {
    pub form: Form,
    /// Has the [`bit`] of each variable that the node depends on.
    pub reads: u64,
}

pub enum Form {
    Constant(Value),
    Variable(usize),
    /// An opaque or joined value.
    Undecidable,
    Apply {
        operation: &'static Operation,
        role: Role,
        arguments: Vec<NodeId>,
    },
}

/// What the search knows of an operation beyond its results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    And,
    Or,
    /// `not` and `truthy`.
    Test,
    Choose,
    Select,
    Equality,
    Order,
    Add,
    /// Takes a regular expression's source and flags, and then a text.
    Pattern,
    /// Gives the code of a character.
    Code,
    Other,
}

impl Role {
    fn of(operation: &Operation) -> Self {
        match operation.name {
            "and" => Self::And,
            "or" => Self::Or,
            "not" | "truthy" => Self::Test,
            "choose" => Self::Choose,
            "select" => Self::Select,
            "equal" | "strictEqual" | "sameValue" => Self::Equality,
            "less" | "lessOrEqual" | "greater" | "greaterOrEqual" => Self::Order,
            "add" => Self::Add,
            "charCodeAt" | "codePointAt" => Self::Code,
            name if name.starts_with("regex") => Self::Pattern,
            _ => Self::Other,
        }
    }
}

pub struct Variable {
    pub input: Arc<Input>,
    pub domain: ValueSet,
    /// Its rank among the inputs of all groups.
    pub appearance: usize,
}

/// Variables past the 64th share bits, which only makes more nodes seem to depend on them.
pub fn bit(variable: usize) -> u64 {
    1 << (variable % 64)
}

impl Problem {
    /// The nodes that `root` is computed from, itself included, the last computed first.
    pub fn cone(&self, root: NodeId) -> Vec<NodeId> {
        let mut needed = vec![false; root + 1];
        needed[root] = true;
        let mut cone = Vec::new();
        for id in (0..=root).rev() {
            if needed[id] {
                cone.push(id);
                self.nodes[id].arguments().iter().for_each(|&argument| needed[argument] = true);
            }
        }
        cone
    }
}

impl Node {
    pub fn arguments(&self) -> &[NodeId] {
        if let Form::Apply { arguments, .. } = &self.form { arguments } else { &[] }
    }

    pub fn role(&self) -> Role {
        if let Form::Apply { role, .. } = self.form { role } else { Role::Other }
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Form::Constant(value) = &self.form { Some(value) } else { None }
    }
}

pub fn split(conditions: &[Value]) -> Vec<Problem> {
    let mut survey = Survey::default();
    let leaders: Vec<Option<usize>> = conditions.iter().map(|condition| survey.visit(condition)).collect();
    let mut groups: Vec<Builder> = Vec::new();
    let mut positions = FxHashMap::default();
    for (condition, leader) in conditions.iter().zip(leaders) {
        let position = *positions.entry(leader.map(|input| survey.leader(input))).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Builder::default());
        }
        let root = groups[position].add(condition, &survey);
        if !groups[position].conditions.contains(&root) {
            groups[position].conditions.push(root);
        }
    }
    let problems = groups.into_iter();
    problems
        .map(|Builder { nodes, variables, conditions, .. }| Problem { nodes, variables, conditions })
        .collect()
}

/// Finds the inputs with their domains, and unites those that a term combines.
#[derive(Default)]
struct Survey {
    inputs: FxHashMap<UnknownId, usize>,
    domains: Vec<ValueSet>,
    parents: Vec<usize>,
    /// One of the inputs of each term. Two copies of a term may hold differently narrowed leaves, so terms
    /// go by where their arguments are stored and not by id.
    seen: FxHashMap<*const Value, Option<usize>>,
}

impl Survey {
    fn visit(&mut self, value: &Value) -> Option<usize> {
        let unknown = value.as_unknown()?;
        match &unknown.term {
            Term::Input(_) => {
                let input = *self.inputs.entry(unknown.id).or_insert(self.domains.len());
                if input == self.domains.len() {
                    self.domains.push(unknown.set.clone());
                    self.parents.push(input);
                } else if !unknown.set.leq(&self.domains[input]) {
                    self.domains[input] = self.domains[input].join(&unknown.set);
                }
                Some(input)
            }
            Term::Apply(_, arguments) => {
                if let Some(&known) = self.seen.get(&arguments.as_ptr()) {
                    return known;
                }
                let inputs: Vec<usize> = arguments.iter().filter_map(|it| self.visit(it)).collect();
                let united = inputs.into_iter().reduce(|a, b| {
                    let (a, b) = (self.leader(a), self.leader(b));
                    self.parents[a.max(b)] = a.min(b);
                    a.min(b)
                });
                self.seen.insert(arguments.as_ptr(), united);
                united
            }
            Term::Widened | Term::Unrelated => None,
        }
    }

    fn leader(&self, mut input: usize) -> usize {
        while self.parents[input] != input {
            input = self.parents[input];
        }
        input
    }
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    variables: Vec<Variable>,
    conditions: Vec<NodeId>,
    ids: FxHashMap<UnknownId, NodeId>,
}

impl Builder {
    fn add(&mut self, value: &Value, survey: &Survey) -> NodeId {
        let Value::Unknown(unknown) = value else { return self.push(Form::Constant(value.clone()), 0) };
        if let Some(&id) = self.ids.get(&unknown.id) {
            return id;
        }
        let id = match &unknown.term {
            Term::Input(input) => {
                let (variable, appearance) = (self.variables.len(), survey.inputs[&unknown.id]);
                let domain = survey.domains[appearance].clone();
                self.variables.push(Variable { input: input.clone(), domain, appearance });
                self.push(Form::Variable(variable), bit(variable))
            }
            Term::Apply(operation, arguments) => {
                let arguments: Vec<NodeId> = arguments.iter().map(|it| self.add(it, survey)).collect();
                let reads = arguments.iter().fold(0, |reads, &argument| reads | self.nodes[argument].reads);
                self.push(Form::Apply { operation, role: Role::of(operation), arguments }, reads)
            }
            Term::Widened | Term::Unrelated => self.push(Form::Undecidable, 0),
        };
        self.ids.insert(unknown.id, id);
        id
    }

    fn push(&mut self, form: Form, reads: u64) -> NodeId {
        self.nodes.push(Node { form, reads });
        self.nodes.len() - 1
    }
}
