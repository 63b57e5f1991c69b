//! Solves any IFDS problem on a program with an event loop, and lifts it to an IDE problem that leaves out the paths
//! on which a handler runs before it is registered and its event is emitted.
//!
//! The procedures are the start of the program and the callbacks of the loop. Calls within them are inlined, so each
//! path through one is a valid path.

use std::collections::BTreeSet;

use ascent::ascent_run;

use crate::Node;
use crate::handler::{Handler, HandlerState, Transition, Transitions};

pub type Fact = u32;

/// Holds wherever a path leads. A problem makes its facts from this one.
pub const ZERO: Fact = 0;
/// Stands for [`ZERO`] before the start of the program, when no handler is registered.
const OUTSET: Fact = Fact::MAX;

#[derive(Clone, Debug, Default)]
pub struct Supergraph {
    /// For each node, what it does to a handler.
    pub steps: Vec<Option<(Handler, Transition)>>,
    pub edges: Vec<(Node, Node)>,
    pub start: Node,
    /// The nodes that the loop calls, and those that return to it.
    pub callbacks: Vec<Node>,
    pub exits: Vec<Node>,
}

/// A distributive problem, given fact by fact.
pub trait Problem {
    /// The facts that hold after a node because this one holds before it. [`ZERO`] goes on by itself.
    fn flow(&self, node: Node, fact: Fact) -> impl IntoIterator<Item = Fact>;

    /// Whether the answer is to say if this fact holds before this node.
    fn is_asked(&self, node: Node, fact: Fact) -> bool;
}

/// The facts that hold on some path, with callbacks in any order.
pub fn solve_ifds(graph: &Supergraph, problem: &impl Problem) -> BTreeSet<(Node, Fact)> {
    let jumps = jump_functions(graph, problem, |_| None);
    jumps
        .into_iter()
        .map(|(node, _, fact, _)| (node, fact))
        .filter(|it| problem.is_asked(it.0, it.1))
        .collect()
}

/// Those that hold on a path which no handler's state makes infeasible.
pub fn solve_ide(graph: &Supergraph, problem: &impl Problem) -> BTreeSet<(Node, Fact)> {
    let exits: BTreeSet<Node> = graph.exits.iter().copied().collect();
    let jumps = jump_functions(graph, problem, |node| graph.steps[node as usize]);
    let mut ways = Vec::new();
    for (node, from, to, transitions) in jumps {
        let mut add = |to, is_exit| {
            let needs = transitions.iter().map(|(handler, it)| (handler, it.needs()));
            let needs = needs.filter(|(_, least)| *least > HandlerState::Start).collect();
            ways.push(Way { node, from, to, is_exit, needs, transitions: transitions.clone() });
        };
        if problem.is_asked(node, to) {
            add(to, false);
        }
        if exits.contains(&node) {
            after(problem, node, to).for_each(|to| add(to, true));
        }
    }
    let feasible = feasible(&ways).into_iter().map(|index| &ways[index]);
    feasible.filter(|way| !way.is_exit).map(|way| (way.node, way.to)).collect()
}

fn after(problem: &impl Problem, node: Node, fact: Fact) -> impl Iterator<Item = Fact> {
    (fact == ZERO).then_some(ZERO).into_iter().chain(problem.flow(node, fact))
}

/// Phase one of IDE: how a fact at a procedure's entry becomes one before a node, with all that happens to the
/// handlers on the way, that node's step included.
fn jump_functions(
    graph: &Supergraph,
    problem: &impl Problem,
    step: impl Fn(Node) -> Option<(Handler, Transition)>,
) -> Vec<(Node, Fact, Fact, Transitions)> {
    let first = |node| Transitions::default().then(step(node));
    let rules = ascent_run! {
        relation edge(Node, Node) = graph.edges.clone();
        relation exit(Node) = graph.exits.iter().map(|&node| (node,)).collect();
        relation at_loop(Fact);
        lattice jump(Node, Fact, Fact, Transitions);

        jump(graph.start, OUTSET, ZERO, first(graph.start));
        jump(node, fact, fact, first(*node)) <-- at_loop(fact), for node in &graph.callbacks;
        jump(next, source, result, way.then(step(*next))) <--
            jump(node, source, fact, way), edge(node, next), for result in after(problem, *node, *fact);
        at_loop(result) <-- jump(node, _, fact, _), exit(node), for result in after(problem, *node, *fact);
    };
    rules.jump
}

/// A jump function that matters: to a node that is asked about, or back to the loop.
struct Way {
    node: Node,
    from: Fact,
    to: Fact,
    is_exit: bool,
    /// The least states that handlers must have at the loop.
    needs: Vec<(Handler, HandlerState)>,
    transitions: Transitions,
}

/// Phase two: the handlers' states with which each fact gets to the loop, and so the ways that can be taken. The
/// transitions of two handlers are independent, so each handler has rows of its own.
fn feasible(ways: &[Way]) -> Vec<usize> {
    let rules = ascent_run! {
        relation leaves(Fact, usize) = ways.iter().enumerate().map(|(index, way)| (way.from, index)).collect();
        relation at_loop(Fact);
        // A handler with no row is in the state `Start`.
        lattice state(Fact, Handler, HandlerState);
        // The way's first needs are met.
        relation has_met(usize, usize);
        relation waits(Fact, Handler, usize, usize);
        relation is_feasible(usize);
        relation carries(Fact, Fact);
        relation changes(Fact, Handler, Fact, Transition);

        at_loop(OUTSET);
        has_met(way, 0) <-- at_loop(fact), leaves(fact, way);
        waits(ways[*way].from, need.0, way, count) <--
            has_met(way, count), if let Some(need) = ways[*way].needs.get(*count);
        has_met(way, count + 1) <--
            waits(fact, handler, way, count), state(fact, handler, now), if *now >= ways[*way].needs[*count].1;
        is_feasible(way) <-- has_met(way, count), if *count == ways[*way].needs.len();

        at_loop(it.to), carries(it.from, it.to) <-- is_feasible(way), let it = &ways[*way], if it.is_exit;
        changes(it.from, handler, it.to, transition),
        state(it.to, handler, transition.apply(HandlerState::Start).max(HandlerState::Start)) <--
            is_feasible(way), let it = &ways[*way], if it.is_exit,
            for (handler, transition) in it.transitions.iter();
        state(to, handler, transition.apply(*now)) <--
            changes(from, handler, to, transition), state(from, handler, now);
        state(to, handler, *now) <-- carries(from, to), state(from, handler, now);
    };
    rules.is_feasible.into_iter().map(|(way,)| way).collect()
}
