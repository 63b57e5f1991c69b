//! Folds the ledger into a supergraph: one procedure for each callback, whatever state it has run from.

use foreclick_graphs::Node;
use foreclick_graphs::handler::{Handler, Transition};
use foreclick_graphs::ide::Supergraph;

use super::{Effect, Ledger, Table, intern};

/// The graph, and the effect of each of its nodes.
pub fn fold(ledger: &Ledger) -> (Supergraph, Vec<&Effect>) {
    let mut nodes = Table::default();
    let folded: Vec<Option<Node>> = (ledger.entries.iter())
        .map(|entry| {
            let procedure = ledger.turns.get(entry.turn as usize).and_then(|turn| turn.handler);
            (entry.effect != Effect::Rest)
                .then(|| intern(&mut nodes, (procedure, entry.place, without_instance(&entry.effect))))
        })
        .collect();
    let mut effects = vec![&Effect::Rest; nodes.len()];
    for (entry, node) in ledger.entries.iter().zip(&folded) {
        node.iter().for_each(|&node| effects[node as usize] = &entry.effect);
    }
    let edges: Table<_> = ledger
        .edges
        .iter()
        .filter_map(|&(from, to)| folded[from as usize].zip(folded[to as usize]))
        .collect();
    let with = |is_wanted: fn(&Effect) -> bool| -> Vec<Node> {
        (0..).zip(&effects).filter(|(_, effect)| is_wanted(effect)).map(|(node, _)| node).collect()
    };
    let graph = Supergraph {
        steps: effects.iter().map(|effect| step(effect, ledger)).collect(),
        edges: edges.into_iter().collect(),
        start: 0,
        callbacks: with(|effect| matches!(effect, Effect::Turn(Some(_)))),
        exits: with(|effect| *effect == Effect::End),
    };
    (graph, effects)
}

/// The same for each object that one place works on.
fn without_instance(effect: &Effect) -> (std::mem::Discriminant<Effect>, Option<u32>) {
    let subject = match *effect {
        Effect::Declare(it) | Effect::Settle(it) | Effect::Read { variable: it, .. } => Some(it),
        Effect::Listen { listen: it, .. } | Effect::Schedule { handler: it, .. } => Some(it),
        Effect::Deliver(_, listen) => listen,
        _ => None,
    };
    (std::mem::discriminant(effect), subject)
}

/// A task is registered and emitted at once. A listener is invoked at once when its event is emitted.
fn step(effect: &Effect, ledger: &Ledger) -> Option<(Handler, Transition)> {
    let of_listener = |listen: u32| ledger.callbacks.len() as Handler + listen;
    Some(match *effect {
        Effect::Schedule { handler, .. } => (handler, Transition::REGISTER.then(Transition::EMIT)),
        Effect::Turn(handler) => (handler?, Transition::INVOKE),
        Effect::Listen { listen, .. } => (of_listener(listen), Transition::REGISTER),
        Effect::Deliver(_, listen) => (of_listener(listen?), Transition::EMIT.then(Transition::INVOKE)),
        _ => return None,
    })
}
