//! The event-based call graph of Madsen, Tip and Lhoták (2015), as the runs of the interpreter have shown it.

pub mod jquery;
mod recorder;
pub mod target;

use std::collections::BTreeSet;

use foreclick_model::{Edge, EdgeKind, FunctionId, Span, Vertex};
use rustc_hash::FxHashSet;

pub use self::recorder::{Recorder, place_naming};
use self::target::Target;

/// A registration, in one state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listen {
    pub span: Span,
    pub event_type: String,
    pub registrar: FunctionId,
    /// `None` unless it is plainly a function of the app.
    pub listener: Option<FunctionId>,
    /// `None` for a timer, and for jQuery's `ready`.
    pub target: Option<Target>,
    /// Whether it also gets the events below that do not bubble.
    pub capture: bool,
    pub is_loading: bool,
}

impl Listen {
    /// Whether its event can come after the load.
    fn is_for_later(&self) -> bool {
        self.target.is_some() && !["DOMContentLoaded", "load"].contains(&self.event_type.as_str())
    }
}

/// An event that a script sends, in one state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Emit {
    pub span: Span,
    pub event_type: String,
    pub emitter: FunctionId,
    /// Its name in the graph.
    pub event: String,
    /// The labels of its target and of those above that.
    pub path: Vec<String>,
    pub bubbles: bool,
    /// False only if no listener can have got it.
    pub is_heard: bool,
    /// Whether the target is a custom element, which offers its events to whoever wants them.
    pub is_of_a_component: bool,
    pub is_at_an_element: bool,
    pub is_loading: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Delivery {
    pub event: String,
    pub listener: FunctionId,
    pub phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Capture,
    Target,
    Bubble,
}

#[derive(Clone, Default)]
pub struct Wiring {
    pub calls: FxHashSet<(FunctionId, FunctionId)>,
    pub listens: BTreeSet<Listen>,
    pub emits: BTreeSet<Emit>,
    pub deliveries: BTreeSet<Delivery>,
    /// Pairs of listeners that have run in this order.
    pub orders: FxHashSet<(FunctionId, FunctionId)>,
    /// The listeners of one run, in the order in which they first ran.
    pub sequence: Vec<FunctionId>,
}

impl Wiring {
    pub fn deliver(&mut self, delivery: Delivery) {
        if !self.sequence.contains(&delivery.listener) {
            self.orders.extend(self.sequence.last().map(|&last| (last, delivery.listener)));
            self.sequence.push(delivery.listener);
        }
        self.deliveries.insert(delivery);
    }

    pub fn absorb(&mut self, other: &Self) {
        fn add<T: Ord + Clone>(all: &mut BTreeSet<T>, more: &BTreeSet<T>) {
            all.extend(more.difference(all).cloned().collect::<Vec<_>>());
        }
        self.calls.extend(&other.calls);
        self.orders.extend(&other.orders);
        add(&mut self.listens, &other.listens);
        add(&mut self.emits, &other.emits);
        add(&mut self.deliveries, &other.deliveries);
    }

    pub fn edges(&self) -> Vec<Edge<Vertex>> {
        use Vertex::{Event, Function};
        let mut edges = BTreeSet::new();
        let mut add =
            |kind, from, to, label: &str| _ = edges.insert(Edge { kind, from, to, label: label.to_owned() });
        for (kind, pairs) in [(EdgeKind::Call, &self.calls), (EdgeKind::MayHappenBefore, &self.orders)] {
            pairs.iter().for_each(|&(from, to)| add(kind, Function(from), Function(to), ""));
        }
        for Listen { event_type, registrar, listener, target, .. } in &self.listens {
            let label = target.as_ref().map_or(event_type.clone(), |it| format!("{event_type} {}", it.label));
            add(
                EdgeKind::Listen,
                Function(*registrar),
                listener.map_or(Event(label.clone()), Function),
                &label,
            );
        }
        for emit in &self.emits {
            add(EdgeKind::Emit, Function(emit.emitter), Event(emit.event.clone()), "");
        }
        for Delivery { event, listener, phase } in &self.deliveries {
            let label = match phase {
                Phase::Capture => "capture",
                Phase::Target => "",
                Phase::Bubble => "bubble",
            };
            add(EdgeKind::Emit, Event(event.clone()), Function(*listener), label);
        }
        edges.into_iter().collect()
    }

    /// Whether the function is a listener, or one has been seen to call it.
    pub fn is_run_by_a_listener(&self, function: FunctionId) -> bool {
        let (mut pending, mut seen) = (vec![function], FxHashSet::default());
        while let Some(callee) = pending.pop() {
            if self.listens.iter().any(|it| it.listener == Some(callee) && it.is_for_later()) {
                return true;
            }
            let callers = self.calls.iter().filter(|(_, to)| *to == callee).map(|(from, _)| *from);
            pending.extend(callers.filter(|caller| seen.insert(*caller)));
        }
        false
    }

    /// Each listener that has got an event, with the type of that.
    pub fn delivered(&self) -> FxHashSet<(&str, FunctionId)> {
        self.deliveries.iter().filter_map(|it| Some((it.event.split(' ').next()?, it.listener))).collect()
    }
}
