//! How different two states look to a callback.
//!
//! Addresses say nothing across page loads, so a state is described by features: a path of property names
//! from a root, with the type or the rough value at its end. The features are hashed into a row of bits,
//! and the distance between two states is the number of bits in which their rows differ.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use foreclick_domain::dom::Node;
use foreclick_domain::{Address, Heap, Key, Kind, Object, Realm, Value, mix, name, slots};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::call::{Call, Callee};

const WORDS: usize = 64;

/// How many values a walk looks at, from the call and from the globals, and how many nodes.
const CALL_BUDGET: usize = 300;
const GLOBAL_BUDGET: usize = 800;
const NODE_BUDGET: usize = 1500;

/// Of a longer array, this many elements and the last one stand for all.
const ELEMENTS_SEEN: usize = 3;

/// A string up to this long may be a mode or a name that code tests for.
const SHORT_TEXT: usize = 16;

struct Features([u64; WORDS]);

impl Features {
    fn new() -> Self {
        Self([0; WORDS])
    }

    fn add(&mut self, feature: u64, weight: u64) {
        for copy in 0..weight {
            let bit = mix(feature, copy) as usize % (WORDS * 64);
            self.0[bit / 64] |= 1 << (bit % 64);
        }
    }

    fn distance(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a ^ b).count_ones()).sum()
    }
}

/// What all calls in one state share.
pub struct PageShape {
    globals: Features,
    screen: Features,
}

impl PageShape {
    pub fn of(heap: &Heap, realm: &Realm) -> Self {
        let mut walk = Walk::new(heap, realm, GLOBAL_BUDGET);
        let storages = [slots::local_storage(), slots::session_storage()];
        for key in storages {
            walk.visit(hash(key), heap.read(Address::PAGE, key).unwrap_or(&Value::Absent));
        }
        for holder in [Address::GLOBAL_LEXICALS, Address::GLOBAL] {
            for (key, property) in heap.get(holder).into_iter().flat_map(Object::named) {
                if matches!(key, Key::Name(_)) && realm.heap.read(holder, key) != Some(&property.value) {
                    walk.visit(hash(key), &property.value);
                }
            }
        }
        Self { globals: walk.finish(), screen: screen(heap) }
    }

    pub fn distance(&self, other: &Self) -> u32 {
        2 * self.globals.distance(&other.globals) + self.screen.distance(&other.screen)
    }
}

/// The target, the arguments, and the variables that the callback has captured.
pub struct CallShape(Features);

impl CallShape {
    pub fn of(call: &Call, heap: &Heap, realm: &Realm) -> Self {
        let mut walk = Walk::new(heap, realm, CALL_BUDGET);
        let origin = call.event.as_ref().and_then(|event| heap.read(event.as_object()?, slots::target()));
        for (role, target) in [(1, call.current_target.as_ref()), (2, origin)] {
            if let Some(node) = target.and_then(|target| Node::at(heap, target.as_object()?)) {
                walk.features.add(mix(role, look(heap, node)), 8);
                walk.features.add(mix(role, row(node)), 3);
            }
        }
        match &call.callee {
            Callee::Recorded(callee) => walk.callee(callee),
            Callee::Unrecorded { scope, .. } => walk.scopes(*scope),
        }
        for (role, value) in (3..).zip([&call.this].into_iter().chain(&call.arguments)) {
            walk.visit(role, value);
        }
        Self(walk.finish())
    }

    pub fn distance(&self, other: &Self) -> u32 {
        3 * self.0.distance(&other.0)
    }
}

fn hash(key: &Key) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// Goes breadth first through data. It stops at functions, nodes and built-ins, which lead everywhere.
struct Walk<'a> {
    heap: &'a Heap,
    realm: &'a Realm,
    budget: usize,
    pending: VecDeque<(u64, &'a Object)>,
    seen: FxHashSet<Address>,
    features: Features,
}

impl<'a> Walk<'a> {
    fn new(heap: &'a Heap, realm: &'a Realm, budget: usize) -> Self {
        Self {
            heap,
            realm,
            budget,
            pending: VecDeque::new(),
            seen: FxHashSet::default(),
            features: Features::new(),
        }
    }

    fn callee(&mut self, callee: &Value) {
        let heap = self.heap;
        let Some(function) = callee.as_object().and_then(|address| heap.get(address)) else { return };
        match function.kind {
            Kind::Closure { scope, .. } => self.scopes(scope),
            // The slots of a bound function hold its receiver and its first arguments.
            _ => self.pending.push_back((0, function)),
        }
    }

    fn scopes(&mut self, mut next: Option<Address>) {
        while let Some(scope) = next.filter(|scope| self.seen.insert(*scope)).and_then(|it| self.heap.get(it))
        {
            let Kind::Scope { script, index, parent } = scope.kind else { break };
            self.pending.push_back((mix(script.0.into(), index.0.into()), scope));
            next = parent;
        }
    }

    fn visit(&mut self, path: u64, value: &Value) {
        if self.budget == 0 || value.as_object().is_some_and(Address::is_callable) {
            return;
        }
        self.budget -= 1;
        self.features.add(mix(path, value.types().bits().into()), 2);
        match value {
            Value::Number(number) => self.features.add(mix(path, rough(*number).to_bits()), 1),
            Value::String(text) if text.len() <= SHORT_TEXT => {
                self.features.add(mix(path, text.fingerprint()), 1)
            }
            Value::Object(address)
                if self.realm.heap.get(*address).is_none() && self.seen.insert(*address) =>
            {
                let object =
                    self.heap.get(*address).filter(|object| object.get(slots::node_type()).is_none());
                self.pending.extend(object.map(|object| (path, object)));
            }
            _ => {}
        }
    }

    fn finish(mut self) -> Features {
        while let Some((path, object)) = self.pending.pop_front().filter(|_| self.budget > 0) {
            let is_scope = matches!(object.kind, Kind::Scope { .. });
            if is_scope {
                for (slot, value) in (0..).zip(&object.elements) {
                    self.visit(mix(path, slot), value);
                }
            } else {
                for value in object.elements.iter().take(ELEMENTS_SEEN).chain(object.elements.last()) {
                    self.visit(mix(path, 0), value);
                }
            }
            for (key, property) in object.named().filter(|(_, it)| !it.is_accessor()).take(self.budget) {
                self.visit(mix(path, hash(key)), &property.value);
            }
        }
        self.features
    }
}

/// Small counts stay as they are. Positions and times count by their sign.
fn rough(number: f64) -> f64 {
    if [0.0, 1.0, 2.0, 3.0].contains(&number) { number } else { number.signum() * 4.0 }
}

/// An element's name, classes and state.
fn look(heap: &Heap, node: Node) -> u64 {
    let Some(element) = heap.get(node.address) else { return 0 };
    let attributes = element.get(slots::attributes()).and_then(|it| heap.get(it.as_object()?));
    let named = [name!("id"), name!("class"), name!("hidden"), name!("disabled")]
        .map(|key| attributes.and_then(|attributes| attributes.get(key)));
    let state = [slots::local_name(), slots::visible(), slots::checked(), slots::selected()]
        .map(|key| element.get(key));
    let is_filled = element.get(slots::value()).and_then(Value::truthiness) == Some(true);
    let known = named.into_iter().chain(state).map(|value| value.filter(|value| value.is_known()));
    known.fold(is_filled.into(), |look, value| mix(look, value.map_or(0, Value::fingerprint)))
}

/// Where a node and its nearest ancestors are among their siblings.
fn row(node: Node) -> u64 {
    std::iter::successors(Some(node), Node::parent).take(4).fold(0, |row, node| {
        let position =
            node.parent().and_then(|parent| parent.children().position(|it| it.address == node.address));
        mix(row, position.unwrap_or(0) as u64)
    })
}

fn screen(heap: &Heap) -> Features {
    let mut features = Features::new();
    let document = heap.read(Address::PAGE, slots::document()).and_then(|it| Node::at(heap, it.as_object()?));
    let mut pending = VecDeque::from_iter(document);
    for _ in 0..NODE_BUDGET {
        let Some(node) = pending.pop_front() else { break };
        features.add(look(heap, node), 1);
        pending.extend(node.children().filter(|child| child.local_name().is_some()).take(NODE_BUDGET));
    }
    if let Some(url) = heap.read(Address::PAGE, slots::url()) {
        features.add(url.fingerprint(), 4);
    }
    features
}
