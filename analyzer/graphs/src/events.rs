//! Dead listeners and dead emits (Madsen, Tip and Lhoták, 2015).

use std::collections::{BTreeMap, BTreeSet};

use ascent::ascent_run;

use crate::Node;

/// A place in the code, with one type of event.
pub type Listen = u32;
pub type Emit = u32;
/// One type of event at one emitter.
pub type Channel = u64;

#[derive(Default)]
pub struct Events {
    pub listens: Vec<(Node, Listen, Channel)>,
    pub emits: Vec<(Node, Emit, Channel)>,
    /// `None` for a listener that the platform has added for itself.
    pub deliveries: Vec<(Emit, Option<Listen>)>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Dead {
    /// Each with an emit on its channel that may happen before it, if there is one.
    pub listens: BTreeMap<Listen, Option<Emit>>,
    /// Each with a registration on its channel that it may happen before, if there is one.
    pub emits: BTreeMap<Emit, Option<Listen>>,
}

/// `edges` lead from each node to those that can come right after it.
pub fn dead(edges: &[(Node, Node)], events: &Events) -> Dead {
    let rules = ascent_run! {
        relation edge(Node, Node) = edges.to_vec();
        relation listens(Node, Listen, Channel) = events.listens.clone();
        relation emits(Node, Emit, Channel) = events.emits.clone();
        relation delivers(Emit, Option<Listen>) = events.deliveries.clone();
        relation is_called(Listen);
        relation dead_listen(Listen, Channel);
        relation dead_emit(Emit, Channel);
        relation heeded(Channel);
        relation in_question(Emit, Channel);
        relation may_happen_before(Emit, Channel, Node);
        relation is_too_early(Emit, Listen);

        is_called(listen) <-- delivers(_, ?Some(listen));
        dead_listen(listen, channel) <-- listens(_, listen, channel), !is_called(listen);
        dead_emit(emit, channel) <-- emits(_, emit, channel), !delivers(emit, _);

        heeded(channel) <-- listens(_, _, channel);
        in_question(emit, channel) <-- dead_emit(emit, channel), heeded(channel);
        in_question(emit, channel) <-- dead_listen(_, channel), emits(_, emit, channel);
        may_happen_before(emit, channel, node) <-- in_question(emit, channel), emits(node, emit, channel);
        may_happen_before(emit, channel, next) <-- may_happen_before(emit, channel, node), edge(node, next);
        is_too_early(emit, listen) <-- may_happen_before(emit, channel, node), listens(node, listen, channel);
    };
    let pairs: BTreeSet<_> = rules.is_too_early.into_iter().collect();
    let first_listen: BTreeMap<_, _> = pairs.iter().rev().copied().collect();
    let first_emit: BTreeMap<_, _> = pairs.iter().rev().map(|&(emit, listen)| (listen, emit)).collect();
    Dead {
        listens: rules.dead_listen.iter().map(|(it, _)| (*it, first_emit.get(it).copied())).collect(),
        emits: rules.dead_emit.iter().map(|(it, _)| (*it, first_listen.get(it).copied())).collect(),
    }
}
