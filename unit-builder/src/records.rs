//! The latest record of each object of a page, and what can be told from records alone.

use std::collections::BTreeSet;
use std::iter::successors;

use foreclick_domain::{Address, Realm, mix};
use foreclick_model::{
    BuiltinId, Content, FunctionId, Key, Listener, Node, NodeData, ObjectId, Property, Record, RecordKind,
    Recording, Role, ScopeIndex, ScriptKind, Snapshot, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Bounds each walk along prototypes, scopes, parents or wrappers, which a damaged recording may close to a ring.
pub const MAX_CHAIN: usize = 1000;

/// Keeps the addresses of recorded objects apart from all others.
const RECORDED: u64 = u64::from_be_bytes(*b"recorded");

/// What is known of a page's objects after its first snapshots. It borrows nothing, so it can outlive a recording.
#[derive(Default)]
pub struct Index {
    snapshots: usize,
    /// Which snapshot has the latest record, and which of its records that is.
    latest: FxHashMap<ObjectId, (u32, u32)>,
    addresses: FxHashMap<ObjectId, Address>,
    closures: FxHashMap<(FunctionId, Option<ObjectId>), ObjectId>,
    /// The objects whose latest record has listeners. The page may since have let go of some.
    listening: BTreeSet<ObjectId>,
}

pub struct Records<'a> {
    pub recording: &'a Recording,
    pub realm: &'a Realm,
    pub snapshots: &'a [Snapshot],
    index: Index,
}

impl<'a> Records<'a> {
    pub fn new(recording: &'a Recording, realm: &'a Realm, snapshots: &'a [Snapshot]) -> Self {
        Self { recording, realm, snapshots, index: Index::default() }
    }

    /// Takes over an index, and brings it up to so many snapshots.
    pub fn resume(&mut self, index: Index, snapshots: usize) {
        self.index = index;
        while self.index.snapshots < snapshots {
            self.advance();
        }
    }

    pub fn into_index(self) -> Index {
        self.index
    }

    /// Takes in the page's next snapshot, and returns it.
    pub fn advance(&mut self) -> &'a Snapshot {
        let index = &mut self.index;
        let snapshot = &self.snapshots[index.snapshots];
        for (position, (id, record)) in (0..).zip(&snapshot.records) {
            index.latest.insert(*id, (index.snapshots as u32, position));
            if let RecordKind::Closure { function, scope } = record.kind {
                index.closures.insert((function, scope), *id);
            }
            if record.listeners.is_empty() {
                index.listening.remove(id);
            } else {
                index.listening.insert(*id);
            }
        }
        index.snapshots += 1;
        // A proxy's address depends on its target, whose record may come after its own.
        for (id, record) in &snapshot.records {
            if !self.index.addresses.contains_key(id) {
                self.index.addresses.insert(*id, self.new_address(*id, record));
            }
        }
        snapshot
    }

    fn new_address(&self, id: ObjectId, record: &Record) -> Address {
        if let RecordKind::Scope { script, index: ScopeIndex::TOP_LEVEL, .. } = record.kind
            && self.recording.script(script).is_some_and(|script| script.kind == ScriptKind::Module)
        {
            return Address::module(script);
        }
        Address::new(mix(RECORDED, id.0.into()), self.is_callable(&Value::Object(id)))
    }

    pub fn address(&self, id: ObjectId) -> Option<Address> {
        self.index.addresses.get(&id).copied()
    }

    pub fn get(&self, id: ObjectId) -> Option<&'a Record> {
        let &(snapshot, position) = self.index.latest.get(&id)?;
        Some(&self.snapshots[snapshot as usize].records[position as usize].1)
    }

    pub fn of(&self, value: &Value) -> Option<&'a Record> {
        if let Value::Object(id) = value { self.get(*id) } else { None }
    }

    pub fn node(&self, id: ObjectId) -> Option<&'a Node> {
        if let RecordKind::Node(node) = &self.get(id)?.kind { Some(node) } else { None }
    }

    fn builtin_name(&self, id: BuiltinId) -> Option<&'a str> {
        Some(&self.recording.builtins.get(id.0 as usize)?.name)
    }

    /// The record of an object of the page or of a built-in.
    fn of_any(&self, value: &Value) -> Option<&'a Record> {
        match value {
            Value::Builtin(id) => Some(&self.recording.builtins.get(id.0 as usize)?.record),
            other => self.of(other),
        }
    }

    /// What is left of a value without the bound functions and proxies around it.
    pub fn unwrapped<'v>(&self, value: &'v Value) -> &'v Value
    where
        'a: 'v,
    {
        let inner = |value: &&'v Value| match &self.of(value)?.kind {
            RecordKind::BoundFunction { target, .. } | RecordKind::Proxy { target, .. } => Some(target),
            _ => None,
        };
        successors(Some(value), inner).take(MAX_CHAIN).last().unwrap_or(value)
    }

    pub fn is_callable(&self, value: &Value) -> bool {
        let is_bound = |record: &Record| matches!(record.kind, RecordKind::BoundFunction { .. });
        self.of(value).is_some_and(is_bound)
            || self.of_any(self.unwrapped(value)).is_some_and(|record| {
                matches!(
                    record.kind,
                    RecordKind::Closure { .. }
                        | RecordKind::ForeignFunction
                        | RecordKind::CompiledFunction(_)
                )
            })
    }

    /// Whether `new` may work on a function. Of a closure, only a `prototype` property tells.
    pub fn may_construct(&self, function: &Value) -> bool {
        self.of(self.unwrapped(function)).is_none_or(|record| {
            !matches!(record.kind, RecordKind::Closure { .. }) || own(record, "prototype").is_some()
        })
    }

    /// Whether the built-in of this name is among the prototypes of an object.
    pub fn inherits(&self, record: &'a Record, builtin: &str) -> bool {
        successors(Some(&record.prototype), |holder| Some(&self.of_any(holder)?.prototype))
            .take(MAX_CHAIN)
            .any(|holder| matches!(holder, Value::Builtin(id) if self.builtin_name(*id) == Some(builtin)))
    }

    /// The value of a data property that an object has, or inherits from another object of the page.
    pub fn lookup(&self, object: &Value, name: &str) -> Option<&'a Value> {
        let mut holders = successors(self.of(object), |holder| self.of(&holder.prototype)).take(MAX_CHAIN);
        data(holders.find_map(|holder| own(holder, name))?)
    }

    /// Whether a scope and all those around it were recorded.
    pub fn has_scopes(&self, mut scope: Option<ObjectId>) -> bool {
        for _ in 0..MAX_CHAIN {
            let Some(id) = scope else { return true };
            let Some(RecordKind::Scope { parent, .. }) = self.get(id).map(|record| &record.kind) else {
                break;
            };
            scope = *parent;
        }
        false
    }

    /// The last closure of a function that was recorded with this scope.
    pub fn closure(&self, function: FunctionId, scope: Option<ObjectId>) -> Option<ObjectId> {
        self.index.closures.get(&(function, scope)).copied()
    }

    /// The function that a call of `callee` enters, and whose it is.
    pub fn function(&self, callee: &Value) -> Option<(FunctionId, Role)> {
        let RecordKind::Closure { function, scope } = self.of(self.unwrapped(callee))?.kind else {
            return None;
        };
        Some((function, self.recording.script(function.script)?.role_of_function(function.index)))
            .filter(|_| self.has_scopes(scope))
    }

    pub fn app_function(&self, callee: &Value) -> Option<FunctionId> {
        self.function(callee).filter(|(_, role)| *role == Role::App).map(|(function, _)| function)
    }

    pub fn listening(&self) -> impl Iterator<Item = (ObjectId, &'a [Listener])> {
        self.index.listening.iter().filter_map(|&id| Some((id, &self.get(id)?.listeners[..])))
    }

    /// The nodes in the document. A node's own `parent` does not tell, because the record of a node that
    /// the page has let go of is never brought up to date.
    pub fn connected(&self, document: ObjectId) -> FxHashSet<ObjectId> {
        closure_of(vec![document], |id, pending| {
            let Some(node) = self.node(id) else { return };
            pending.extend(&node.children);
            if let NodeData::Element(element) = &node.data {
                pending.extend(element.shadow_root);
            }
        })
    }

    /// The objects that the page still holds in an idle state.
    pub fn reachable(&self, snapshot: &Snapshot) -> FxHashSet<ObjectId> {
        let mut roots = snapshot.module_scopes.clone();
        roots.push(snapshot.document);
        let named = [&snapshot.global_lexicals, &snapshot.window_attributes, &snapshot.custom_elements];
        push_objects(&mut roots, named.into_iter().flatten().map(|(_, value)| value));
        for timer in &snapshot.timers {
            push_objects(&mut roots, timer.arguments.iter().chain([&timer.callback]));
        }
        for patch in &snapshot.patches {
            push_members(&mut roots, &patch.changed, &patch.listeners);
        }
        closure_of(roots, |id, pending| {
            if let Some(record) = self.get(id) {
                push_objects(pending, [&record.prototype]);
                push_members(pending, &record.properties, &record.listeners);
                push_hidden(pending, &record.kind);
            }
        })
    }
}

fn own<'a>(record: &'a Record, name: &str) -> Option<&'a Property> {
    let key = Key::String(name.into());
    record.properties.iter().find(|property| property.key == key)
}

fn data(property: &Property) -> Option<&Value> {
    if let Content::Data { value, .. } = &property.content { Some(value) } else { None }
}

fn closure_of(
    mut pending: Vec<ObjectId>,
    expand: impl Fn(ObjectId, &mut Vec<ObjectId>),
) -> FxHashSet<ObjectId> {
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            expand(id, &mut pending);
        }
    }
    seen
}

fn push_objects<'v>(pending: &mut Vec<ObjectId>, values: impl IntoIterator<Item = &'v Value>) {
    for value in values {
        if let Value::Object(id) = value {
            pending.push(*id);
        }
    }
}

fn push_members(pending: &mut Vec<ObjectId>, properties: &[Property], listeners: &[Listener]) {
    for property in properties {
        match &property.content {
            Content::Data { value, .. } => push_objects(pending, [value]),
            Content::Accessor { get, set } => push_objects(pending, [get, set]),
        }
    }
    push_objects(pending, listeners.iter().map(|listener| &listener.callback));
}

fn push_hidden(pending: &mut Vec<ObjectId>, kind: &RecordKind) {
    match kind {
        RecordKind::Closure { scope, .. } => pending.extend(scope),
        RecordKind::BoundFunction { target, this, arguments } => {
            push_objects(pending, arguments.iter().chain([target, this]));
        }
        RecordKind::Scope { parent, slots, .. } => {
            pending.extend(parent);
            push_objects(pending, slots);
        }
        RecordKind::Map(entries) => {
            push_objects(pending, entries.iter().flat_map(|(key, value)| [key, value]))
        }
        RecordKind::Set(members) => push_objects(pending, members),
        RecordKind::Proxy { target, handler } => push_objects(pending, [target, handler]),
        RecordKind::Host { attributes, .. } => {
            push_objects(pending, attributes.iter().map(|(_, value)| value))
        }
        RecordKind::Node(node) => {
            pending.extend(node.children.iter().chain(&node.parent));
            match &node.data {
                NodeData::Element(element) => {
                    pending.extend(element.shadow_root.iter().chain(&element.template_content));
                }
                NodeData::ShadowRoot { host, .. } => pending.push(*host),
                _ => {}
            }
        }
        RecordKind::Ordinary
        | RecordKind::Array { .. }
        | RecordKind::Arguments
        | RecordKind::Error
        | RecordKind::ForeignFunction
        | RecordKind::CompiledFunction(_)
        | RecordKind::Wrapper(_)
        | RecordKind::Date(_)
        | RecordKind::RegExp { .. }
        | RecordKind::FulfilledPromise(_)
        | RecordKind::Promise => {}
    }
}
