//! The objects that a recorded state holds. Its heap also has those that the page has let go of, out of date.

use std::collections::VecDeque;

use foreclick_domain::{Address, Kind, ObservedCall, Trigger, Value, slots};
use rustc_hash::FxHashMap;

use super::layout::{ComparedHeap, Field, Role};

/// How the walk first came to an object.
pub enum Way {
    Root(&'static str),
    From(Address, Field),
}

pub struct Reached {
    pub way: Way,
    pub role: Role,
    /// The object that it is a part of, or else itself.
    pub owner: Address,
}

pub struct Reach<'a> {
    pub state: ComparedHeap<'a>,
    pub places: FxHashMap<Address, Reached>,
    /// The nearest to a root first.
    pub order: Vec<Address>,
}

impl<'a> Reach<'a> {
    /// The browser makes a script's function declarations before its entry, and the analyzer after. So they
    /// count as made by the call.
    pub fn before(state: ComparedHeap<'a>, call: &ObservedCall) -> Self {
        let is_declared = |address| match (state.heap.get(address).map(|object| &object.kind), &call.trigger)
        {
            (Some(Kind::Closure { function, .. }), Trigger::Script(script)) => function.script == *script,
            _ => false,
        };
        Self::without(state, call, is_declared)
    }

    pub fn after(state: ComparedHeap<'a>, call: &ObservedCall) -> Self {
        Self::without(state, call, |_| false)
    }

    fn without(state: ComparedHeap<'a>, call: &ObservedCall, is_left_out: impl Fn(Address) -> bool) -> Self {
        let mut reach = Self { state, places: FxHashMap::default(), order: Vec::new() };
        let root =
            |(name, address)| (address, Reached { way: Way::Root(name), role: Role::Object, owner: address });
        let mut pending: VecDeque<(Address, Reached)> = roots(state, call).into_iter().map(root).collect();
        while let Some((address, place)) = pending.pop_front() {
            if reach.places.contains_key(&address)
                || state.heap.get(address).is_none()
                || is_left_out(address)
            {
                continue;
            }
            for cell in state.cells(address, place.role) {
                if let Some(next) = cell.value.as_object().filter(|next| !state.is_builtin(*next)) {
                    let owner = if cell.role == Role::Object { next } else { place.owner };
                    pending.push_back((
                        next,
                        Reached { way: Way::From(address, cell.field), role: cell.role, owner },
                    ));
                }
            }
            reach.places.insert(address, place);
            reach.order.push(address);
        }
        reach
    }

    pub fn has(&self, address: Address) -> bool {
        self.state.is_builtin(address) || self.places.contains_key(&address)
    }
}

fn roots(state: ComparedHeap<'_>, call: &ObservedCall) -> Vec<(&'static str, Address)> {
    let mut roots =
        vec![("window", Address::GLOBAL), ("global", Address::GLOBAL_LEXICALS), ("page", Address::PAGE)];
    let of_call = |key| call.before.get(call.before.read(Address::ENTRY, key)?.as_object()?);
    // A snapshot holds the callee's scope, but the callee itself only if something else does.
    if let Some(Kind::Closure { scope: Some(scope), .. }) =
        of_call(slots::callee()).map(|callee| &callee.kind)
    {
        roots.push(("scope", *scope));
    }
    for (name, key) in [("this", slots::this()), ("event", slots::event())] {
        let object = call.before.read(Address::ENTRY, key).and_then(Value::as_object);
        roots.extend(object.filter(|object| !state.is_builtin(*object)).map(|object| (name, object)));
    }
    let arguments = of_call(slots::arguments()).into_iter().flat_map(|arguments| &arguments.elements);
    let arguments = arguments.filter_map(Value::as_object).filter(|object| !state.is_builtin(*object));
    roots.extend(arguments.map(|object| ("argument", object)));
    roots.extend(state.analyzer.program.recorded_scripts().map(|(id, ..)| ("module", Address::module(id))));
    let patched =
        state.heap.written().map(|(address, _)| address).filter(|address| state.is_builtin(*address));
    roots.extend(patched.map(|address| ("built-in", address)));
    roots
}
