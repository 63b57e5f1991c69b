//! The values of an object, in one form for recorded and for analysed states.
//!
//! These are left out, because the browser changes them by itself or no script can see them:
//!
//! - the clock, and the attributes of the window, such as its size and scroll position;
//! - whether an element is visible, and whatever else a snapshot lacks: layout, media time, pixels;
//! - the attributes of events that come from layout or the clock ([`SELF_CHANGING`]);
//! - the state of a promise, and the size of a weak collection;
//! - the listeners of `on...` attributes, which are compiled when first needed; the attributes are compared;
//! - the order of attributes (the browser adds `style` when it is first read), of stored items, of listeners for
//!   different types of event, and of the properties of built-ins and functions;
//! - the spelling of a `style` attribute, which the browser rewrites; its declarations are compared;
//! - slots that only the models have.

use foreclick_domain::{Address, Facts, Heap, Key, Kind, Object, Types, Value, name, slots};
use foreclick_model::{FunctionIndex, Script, ScriptId};

use crate::analyzer::Analyzer;

const SELF_CHANGING: [&str; 7] = ["timeStamp", "offsetX", "offsetY", "layerX", "layerY", "pageX", "pageY"];

/// The slots of the page that hold what a script can change.
const OF_THE_PAGE: [&str; 6] =
    ["document", "url", "localStorage", "sessionStorage", "customElements", "timers"];

/// The slots of a node that the models work out when they are read.
const LIVE_IN_A_NODE: [&str; 4] = ["value", "checked", "indeterminate", "selected"];

/// The slots that say what a view is a view of.
const OF_A_VIEW: [&str; 3] = ["owner", "member", "argument"];

/// What an object is to the one that holds it. All but the first are parts, which have no identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Object,
    List,
    /// The keys or values of a weak collection.
    Unordered,
    Listeners,
    Timers,
    Attributes,
    /// Names and values: storage, a listener, a timer.
    Table,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    /// An array, a closure of some function, a scope of some block.
    Kind,
    Prototype,
    Extensible,
    /// Of a closure, or around a scope.
    Scope,
    /// A property, its getter, a variable of a scope, or a slot.
    Value(Key),
    /// A slot that is read through the model's getter.
    Live(Key),
    /// A declaration in a `style` attribute.
    Style(Key),
    Setter(Key),
    Attributes(Key),
    /// The names of the properties.
    Order,
    Length,
    Member(usize),
}

impl Field {
    /// Whether it counts in the figures for precision. The others only describe a value or an object.
    pub fn is_value(&self) -> bool {
        matches!(self, Self::Value(_) | Self::Live(_) | Self::Member(_) | Self::Length)
    }
}

#[derive(Clone)]
pub struct Cell {
    pub field: Field,
    pub value: Value,
    /// That of the object in it.
    pub role: Role,
}

impl Cell {
    fn new(field: Field, value: impl Into<Value>) -> Self {
        Self { field, value: value.into(), role: Role::Object }
    }
}

#[derive(Clone, Copy)]
pub struct ComparedHeap<'a> {
    pub heap: &'a Heap,
    pub facts: &'a Facts,
    pub analyzer: &'a Analyzer,
}

impl ComparedHeap<'_> {
    pub fn is_builtin(&self, address: Address) -> bool {
        self.analyzer.realm.heap.get(address).is_some()
    }

    pub fn read(&self, address: Address, key: &Key) -> Value {
        self.heap.read(address, key).map_or(Value::Absent, |value| self.facts.resolve(value))
    }

    /// Whether the browser may have kept it where no snapshot looks, so that its identity is not known.
    pub fn is_view(&self, address: Address) -> bool {
        !self.read(address, slots::owner()).is_absent()
    }

    pub fn is_host(&self, address: Address) -> bool {
        !self.read(address, slots::interface()).is_absent()
    }

    /// Whether it is a function of the browser that the catalogue of built-ins lacks.
    pub fn is_nameless_native(&self, address: Address) -> bool {
        let is_foreign = self.heap.get(address).is_some_and(|object| object.kind == Kind::Foreign);
        is_foreign && !self.is_builtin(address) && self.read(address, slots::call()).is_absent()
    }

    pub fn cells(&self, address: Address, role: Role) -> Vec<Cell> {
        let Some(object) = self.heap.get(address) else { return Vec::new() };
        let mut cells = Vec::new();
        match role {
            Role::Object => self.push_object(address, object, &mut cells),
            Role::Attributes | Role::Table => self.push_properties(address, object, false, &mut cells),
            list => self.push_members(address, object, list, &mut cells),
        }
        cells
    }

    fn push_object(&self, address: Address, object: &Object, cells: &mut Vec<Cell>) {
        let kind = match object.kind {
            Kind::Ordinary | Kind::Coroutine { .. } => "an object".into(),
            Kind::Array => "an array".into(),
            // Where the browser has a native or compiled function, the analysis has a closure.
            Kind::Foreign if !self.is_builtin(address) && object.get(slots::target()).is_none() => return,
            Kind::Foreign => "a foreign function".into(),
            // The analysis makes a script of its own from the same text.
            Kind::Closure { function, .. } if self.is_made_from_text(function.script) => return,
            Kind::Closure { function, scope } => {
                cells.push(Cell::new(Field::Scope, scope));
                format!("function {} of script {}", function.index.0, function.script.0)
            }
            Kind::Scope { script, index, parent } => {
                let kind = format!("scope {} of script {}", index.0, script.0);
                cells.extend([Cell::new(Field::Kind, kind.as_str()), Cell::new(Field::Scope, parent)]);
                let variable =
                    |(index, value)| Cell::new(Field::Value(Key::Index(index)), self.facts.resolve(value));
                return cells.extend((0..).zip(&object.elements).map(variable));
            }
        };
        if !self.is_builtin(address) {
            cells.insert(0, Cell::new(Field::Kind, kind.as_str()));
            cells.push(Cell::new(Field::Prototype, self.facts.resolve(&object.prototype)));
            cells.push(Cell::new(Field::Extensible, object.extensible));
        }
        self.push_properties(address, object, true, cells);
    }

    fn push_properties(&self, address: Address, object: &Object, is_object: bool, cells: &mut Vec<Cell>) {
        let mut order = Some(String::new());
        for key in object.keys() {
            let Some(property) = object.property(&key) else { continue };
            let value = self.facts.resolve(&property.value);
            if let Key::Slot(name) = &key
                && name.first() != Some(&u16::from(b'#'))
            {
                cells.extend(self.slot(address, object, &name.to_string(), &key, value));
                continue;
            }
            // The collector lists an error's stack last.
            if let Key::Name(name) = &key
                && !name.is("stack")
            {
                let is_certain = !value.types().contains(Types::ABSENT);
                order = order.filter(|_| is_certain).map(|names| format!("{names}{name} "));
            }
            let is_described = is_object && value.is_known() && !matches!(key, Key::Slot(_));
            cells.push(Cell::new(Field::Value(key.clone()), value));
            if is_described {
                cells
                    .push(Cell::new(Field::Attributes(key.clone()), usize::from(property.attributes.bits())));
                if property.is_accessor() {
                    cells.push(Cell::new(Field::Setter(key), property.setter));
                }
            }
        }
        let has_order =
            is_object && !address.is_callable() && !self.is_builtin(address) && object.rest.is_absent();
        cells.extend(order.filter(|_| has_order).map(|names| Cell::new(Field::Order, names.as_str())));
    }

    fn slot(&self, address: Address, object: &Object, name: &str, key: &Key, value: Value) -> Option<Cell> {
        let has = |key| object.get(key).is_some();
        let is_weak = || {
            let class = object.get(slots::class()).and_then(Value::as_string);
            class.is_some_and(|class| class.is("WeakMap") || class.is("WeakSet"))
        };
        let role = match name {
            "listeners" => Role::Listeners,
            _ if address == Address::PAGE && !OF_THE_PAGE.contains(&name) => return None,
            _ if address != Address::PAGE && self.is_builtin(address) => return None,
            _ if has(slots::interface()) && !OF_A_VIEW.contains(&name) => {
                let is_hidden =
                    ["interface", "text", "route"].contains(&name) || SELF_CHANGING.contains(&name);
                return (!is_hidden).then(|| Cell::new(Field::Live(key.clone()), value));
            }
            "activeElement" => return Some(Cell::new(Field::Live(slots::focused_element().clone()), value)),
            _ if name == "source" || has(slots::node_type()) && LIVE_IN_A_NODE.contains(&name) => {
                return Some(Cell::new(Field::Live(key.clone()), value));
            }
            "visible" | "recordedLook" | "popoverOpen" | "exposed" | "constructs" | "state"
            | "isFulfilled" | "result" => return None,
            // The models keep this in the timer's task, and each look at the real clock changes it.
            "dueIn" => return None,
            "size" if is_weak() => return None,
            "keys" | "values" if is_weak() => Role::Unordered,
            "children" | "keys" | "values" | "arguments" => Role::List,
            "timers" => Role::Timers,
            "attributes" => Role::Attributes,
            "localStorage" | "sessionStorage" | "customElements" => Role::Table,
            _ => Role::Object,
        };
        Some(Cell { field: Field::Value(key.clone()), value, role })
    }

    /// The length is a constant only if it is certain which members there are, and in which order.
    fn push_members(&self, address: Address, object: &Object, role: Role, cells: &mut Vec<Cell>) {
        let members = object.elements.iter().chain([&object.rest]).map(|member| self.facts.resolve(member));
        let mut members: Vec<Value> = members.filter(|member| !member.is_absent()).collect();
        let length = self.read(address, name!("length"));
        let mut is_certain = length.is_known()
            && object.rest.is_absent()
            && role != Role::Unordered
            && members.iter().all(|member| !member.types().contains(Types::ABSENT));
        if role == Role::Listeners {
            let of = |listener: &Value, key| listener.as_object().map(|listener| self.read(listener, key));
            members.retain(|listener| of(listener, slots::callback()).is_none_or(|it| !self.is_inert(&it)));
            is_certain &= members.iter().all(|listener| {
                let [event_type, callback] =
                    [slots::event_type(), slots::callback()].map(|key| of(listener, key));
                event_type.is_some_and(|it| it.is_known())
                    && callback.is_some_and(|it| !it.types().contains(Types::NULL))
            });
            members.sort_by_key(|listener| {
                of(listener, slots::event_type()).and_then(|it| it.as_string().cloned())
            });
        }
        let length = match length {
            _ if is_certain => members.len().into(),
            opaque if opaque.opacity().is_some() => opaque,
            _ => Value::one_of(foreclick_domain::Numbers::integers(0.0, u32::MAX.into()).into()),
        };
        cells.push(Cell::new(Field::Length, length));
        let role = if matches!(role, Role::Listeners | Role::Timers) { Role::Table } else { Role::Object };
        cells.extend(members.into_iter().enumerate().map(|(index, value)| Cell {
            field: Field::Member(index),
            value,
            role,
        }));
    }

    fn is_made_from_text(&self, script: ScriptId) -> bool {
        self.analyzer
            .program
            .source(script)
            .is_some_and(|source| source.name.starts_with(Script::MADE_AT_RUN_TIME))
    }

    /// Whether a listener's callback is null, or the code of an attribute.
    fn is_inert(&self, callback: &Value) -> bool {
        match callback.as_object().and_then(|callback| self.heap.get(callback)).map(|it| &it.kind) {
            Some(Kind::Closure { function, .. }) => {
                let source = self.analyzer.program.source(function.script);
                function.index == FunctionIndex::TOP_LEVEL
                    || source.is_some_and(|source| source.name == "eval")
            }
            _ => callback.is_nullish(),
        }
    }
}
