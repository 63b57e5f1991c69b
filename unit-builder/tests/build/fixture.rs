//! A short way to write recordings, and to read the heaps that come of them.

use std::sync::Arc;

use foreclick_domain::{self as domain, Address, Heap, Object, Realm, Unit, name, slot};
use foreclick_model::*;

pub const APP: ScriptId = ScriptId(0);
pub const LIBRARY: ScriptId = ScriptId(1);
pub const MODULE: ScriptId = ScriptId(2);

pub const WINDOW: Value = Value::Builtin(BuiltinId::GLOBAL);
pub const ARRAY_PROTOTYPE: BuiltinId = BuiltinId(1);
pub const WEAK_MAP_PROTOTYPE: BuiltinId = BuiltinId(2);

pub const DOCUMENT: u32 = 1;
pub const BODY: u32 = 2;

pub fn realm() -> Realm {
    let mut heap = Heap::default();
    heap.insert(Address::GLOBAL, Object::bare().with(name!("alert"), "native").with(slot!("traps"), "model"));
    heap.insert(
        Address::ARRAY_PROTOTYPE,
        Object::bare().with(name!("map"), "native").with(slot!("own"), "model"),
    );
    heap.insert(Address::PAGE, Object::bare().with(slot!("jobs"), "model"));
    let hooks = ["callBound", "callProxy", "proxyTraps"].into_iter();
    heap.insert(Address::MODELS, hooks.fold(Object::bare(), |models, hook| models.with(&hook.into(), hook)));
    let builtins = vec![Address::GLOBAL, Address::ARRAY_PROTOTYPE, Address::new(100, false)];
    Realm { heap: heap.settled(), builtins }
}

pub fn build(pages: impl IntoIterator<Item = Vec<Snapshot>>) -> Vec<Unit> {
    foreclick_unit_builder::build(&recording(pages), &realm())
}

pub fn recording(pages: impl IntoIterator<Item = Vec<Snapshot>>) -> Recording {
    let script = |id, kind, role| Script {
        id,
        url: "http://localhost/app.js".into(),
        file: "app.js".into(),
        offset: 0,
        kind,
        role,
        map: None,
        text: "\n\n() => {}".into(),
        functions: vec![
            FunctionSite { index: FunctionIndex(1), start: 0, end: 1, name: Some("first".into()) },
            FunctionSite { index: FunctionIndex(2), start: 2, end: 10, name: None },
        ],
    };
    let builtins = ["globalThis", "Array.prototype", "WeakMap.prototype"];
    Recording {
        scripts: vec![
            script(APP, ScriptKind::Classic, Role::App),
            script(LIBRARY, ScriptKind::Classic, Role::Library),
            script(MODULE, ScriptKind::Module, Role::App),
        ],
        builtins: builtins.map(|name| Builtin { name: name.into(), record: plain([]) }).into(),
        pages: pages
            .into_iter()
            .map(|snapshots| Page { steps: vec![Step::Reload; 100], snapshots })
            .collect(),
        ..Recording::default()
    }
}

pub fn object(id: u32) -> Value {
    Value::Object(ObjectId(id))
}

pub fn text(text: &str) -> Value {
    Value::String(text.into())
}

pub fn number(number: f64) -> Value {
    Value::Number(number.into())
}

pub fn function(index: u32) -> FunctionId {
    FunctionId { script: APP, index: FunctionIndex(index) }
}

pub fn property(name: &str, value: Value) -> Property {
    let content = Content::Data { value, writable: true };
    Property { key: Key::String(name.into()), content, enumerable: true, configurable: true }
}

pub fn record(kind: RecordKind) -> Record {
    Record {
        kind,
        prototype: Value::Null,
        properties: vec![],
        extensible: true,
        truncated: false,
        listeners: vec![],
    }
}

pub fn plain<const N: usize>(properties: [(&str, Value); N]) -> Record {
    Record {
        properties: properties.map(|(name, value)| property(name, value)).into(),
        ..record(RecordKind::Ordinary)
    }
}

pub fn closure(index: u32) -> Record {
    record(RecordKind::Closure { function: function(index), scope: None })
}

pub fn scope(script: ScriptId, slots: Vec<Value>) -> Record {
    record(RecordKind::Scope { script, index: ScopeIndex::TOP_LEVEL, parent: None, slots })
}

pub fn listener(event_type: &str, callback: u32) -> Listener {
    Listener {
        event_type: event_type.into(),
        callback: object(callback),
        capture: false,
        once: false,
        handler: false,
    }
}

fn node(parent: Option<u32>, children: &[u32], data: NodeData) -> Record {
    let children = children.iter().copied().map(ObjectId).collect();
    record(RecordKind::Node(Box::new(Node { parent: parent.map(ObjectId), children, data })))
}

/// `name` is like `li` or `li#row-1`, and ends with `?` if the element is hidden.
pub fn element(name: &str, parent: impl Into<Option<u32>>, children: &[u32]) -> Record {
    let (local_name, id) = name.trim_end_matches('?').split_once('#').unwrap_or((name, ""));
    let element = Element {
        local_name: local_name.into(),
        namespace: None,
        attributes: Vec::from_iter((!id.is_empty()).then(|| ("id".into(), id.into()))),
        state: vec![("value".into(), text("typed"))],
        shadow_root: None,
        template_content: None,
        visible: Some(!name.ends_with('?')),
    };
    node(parent.into(), children, NodeData::Element(element))
}

pub fn listening(record: Record, event_type: &str, callback: u32) -> Record {
    Record { listeners: [record.listeners, vec![listener(event_type, callback)]].concat(), ..record }
}

pub fn patch(builtin: BuiltinId, changed: Vec<Property>) -> Patch {
    Patch { builtin, changed, deleted: vec![], listeners: vec![] }
}

/// An idle snapshot in which the body has these children.
pub fn idle(children: &[u32], records: Vec<(u32, Record)>) -> Snapshot {
    let document =
        node(None, &[BODY], NodeData::Document { ready_state: "complete".into(), active_element: None });
    let records =
        [(DOCUMENT, document), (BODY, element("body", DOCUMENT, children))].into_iter().chain(records);
    Snapshot {
        steps_begun: 0,
        requested: false,
        style_rules: Arc::default(),
        entry: None,
        exit: None,
        records: records.map(|(id, record)| (ObjectId(id), Arc::new(record))).collect(),
        patches: vec![],
        global_lexicals: vec![],
        module_scopes: vec![],
        document: ObjectId(DOCUMENT),
        window_attributes: vec![],
        timers: vec![],
        last_timer_id: 0,
        custom_elements: vec![],
        local_storage: vec![],
        session_storage: vec![],
        url: "http://localhost/".into(),
        now: 5.0.into(),
    }
}

pub fn entry(index: u32, cause: Cause) -> Entry {
    Entry {
        function: function(index),
        scope: None,
        this: Value::Undefined,
        arguments: vec![],
        cause,
        through_library: false,
        has_entered_text: false,
    }
}

pub fn entering(index: u32, cause: Cause, snapshot: Snapshot) -> Snapshot {
    Snapshot { entry: Some(entry(index, cause)), ..snapshot }
}

/// The event has the id 99.
pub fn click(target: u32) -> Cause {
    Cause::Event {
        event_type: "click".into(),
        event: ObjectId(99),
        current_target: object(target),
        trusted: true,
    }
}

/// Follows names from an object. A name that starts with `$` is that of a slot.
#[track_caller]
pub fn read(heap: &Heap, from: Address, path: &str) -> domain::Value {
    path.split('.').fold(from.into(), |holder: domain::Value, name| {
        let key = name.strip_prefix('$').map_or_else(|| name.into(), domain::Key::slot);
        heap.read(holder.as_object().expect("an object"), &key).cloned().unwrap_or_default()
    })
}

#[track_caller]
pub fn object_at<'a>(heap: &'a Heap, from: Address, path: &str) -> &'a Object {
    heap.get(read(heap, from, path).as_object().expect("an address")).expect("an object")
}

pub fn labels(units: &[Unit]) -> Vec<&str> {
    units.iter().map(|unit| unit.label.as_str()).collect()
}
