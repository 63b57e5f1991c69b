//! The lifting, on a second IFDS problem: taint, which moves from variable to variable.

use std::collections::BTreeSet;

use foreclick_graphs::Node;
use foreclick_graphs::handler::{Handler, HandlerState, Transition};
use foreclick_graphs::ide::{Fact, Problem, Supergraph, ZERO, solve_ide, solve_ifds};

#[derive(Clone, Copy, Debug)]
enum Statement {
    Source(Fact),
    Clean(Fact),
    Copy { to: Fact, from: Fact },
    Sink(Fact),
    Step(Handler, Transition),
}
use Statement::*;

struct Taint(Vec<Statement>);

impl Problem for Taint {
    fn flow(&self, node: Node, fact: Fact) -> impl IntoIterator<Item = Fact> {
        match self.0[node as usize] {
            Source(variable) if fact == ZERO => vec![variable],
            Copy { to, from } if fact == from => vec![from, to],
            Clean(to) | Copy { to, .. } if fact == to => vec![],
            _ => vec![fact],
        }
    }

    fn is_asked(&self, node: Node, fact: Fact) -> bool {
        matches!(self.0[node as usize], Sink(variable) if variable == fact)
    }
}

/// The first procedure is the start, and the one at index `n` is the handler `n`.
fn program(procedures: &[Vec<Statement>]) -> (Supergraph, Taint) {
    let (mut graph, mut statements) = (Supergraph::default(), Vec::new());
    for (handler, body) in (0..).zip(procedures) {
        let first = statements.len() as Node;
        statements.push(Step(handler, if handler == 0 { Transition::NONE } else { Transition::INVOKE }));
        statements.extend(body);
        let last = statements.len() as Node - 1;
        graph.edges.extend((first..last).map(|node| (node, node + 1)));
        graph.callbacks.extend((handler > 0).then_some(first));
        graph.exits.push(last);
    }
    let step = |it: &Statement| if let Step(handler, step) = *it { Some((handler, step)) } else { None };
    graph.steps = statements.iter().map(step).collect();
    (graph, Taint(statements))
}

fn start(handler: Handler) -> [Statement; 2] {
    [Step(handler, Transition::REGISTER), Step(handler, Transition::EMIT)]
}

#[test]
fn a_sink_that_is_registered_after_the_cleaning_gets_no_taint() {
    let (graph, taint) = program(&[
        [&[Source(1)], &start(1)[..]].concat(),
        [&[Copy { to: 2, from: 1 }, Clean(1)], &start(2)[..]].concat(),
        vec![Sink(1), Sink(2)],
    ]);
    let facts = |found: BTreeSet<(Node, Fact)>| Vec::from_iter(found.into_iter().map(|(_, fact)| fact));
    assert_eq!(facts(solve_ifds(&graph, &taint)), [1, 2]);
    assert_eq!(facts(solve_ide(&graph, &taint)), [2]);
}

#[test]
fn an_event_that_is_emitted_before_its_handler_is_registered_is_lost() {
    let found = |steps: [Transition; 2]| {
        let (graph, taint) = program(&[vec![Source(1), Step(1, steps[0]), Step(1, steps[1])], vec![Sink(1)]]);
        solve_ide(&graph, &taint).len()
    };
    assert_eq!(found([Transition::REGISTER, Transition::EMIT]), 1);
    assert_eq!(found([Transition::EMIT, Transition::REGISTER]), 0);
}

/// Follows every feasible path, with the exact state of each handler.
fn by_brute_force(graph: &Supergraph, taint: &Taint, handlers: usize) -> BTreeSet<(Node, Fact)> {
    let (mut open, mut seen) =
        (vec![(graph.start, ZERO, vec![HandlerState::Start; handlers])], BTreeSet::new());
    while let Some((node, fact, mut states)) = open.pop() {
        if let Some((handler, step)) = graph.steps[node as usize] {
            states[handler as usize] = step.apply(states[handler as usize]);
        }
        if states.contains(&HandlerState::Infeasible) || !seen.insert((node, fact, states.clone())) {
            continue;
        }
        let next = if graph.exits.contains(&node) { graph.callbacks.clone() } else { vec![node + 1] };
        for fact in taint.flow(node, fact).into_iter().chain((fact == ZERO).then_some(ZERO)) {
            open.extend(next.iter().map(|&next| (next, fact, states.clone())));
        }
    }
    seen.into_iter().map(|(node, fact, _)| (node, fact)).filter(|it| taint.is_asked(it.0, it.1)).collect()
}

#[test]
fn it_keeps_every_feasible_flow_and_adds_none_to_ifds() {
    let (mut random, mut filtered, mut kept) = (fastrand::Rng::with_seed(8), 0, 0);
    for _ in 0..2000 {
        let mut statement = || match random.u8(0..9) {
            0 => Source(random.u32(1..4)),
            1 => Clean(random.u32(1..4)),
            2 => Copy { to: random.u32(1..4), from: random.u32(1..4) },
            3 | 4 => Sink(random.u32(1..4)),
            5 | 6 => Step(random.u32(1..4), Transition::REGISTER),
            _ => Step(random.u32(1..4), Transition::EMIT),
        };
        let procedures: Vec<Vec<_>> = (0..4).map(|_| (0..8).map(|_| statement()).collect()).collect();
        let (graph, taint) = program(&procedures);
        let (exact, lifted, plain) =
            (by_brute_force(&graph, &taint, 4), solve_ide(&graph, &taint), solve_ifds(&graph, &taint));
        assert!(exact.is_subset(&lifted) && lifted.is_subset(&plain), "{procedures:?}");
        (filtered, kept) = (filtered + plain.len() - lifted.len(), kept + exact.len());
    }
    assert!(filtered > 1000 && kept > 1000, "{filtered} filtered, {kept} kept");
}
