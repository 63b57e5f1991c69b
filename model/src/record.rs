//! One object, scope or DOM node at one moment, as a flat record that names others by id.

use serde::{Deserialize, Serialize};

use crate::{FunctionId, Key, Number, ObjectId, ScopeIndex, ScriptId, Text, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Record {
    pub kind: RecordKind,
    /// An object or null.
    pub prototype: Value,
    /// Own properties in the engine's order, private members included. It leaves out an array's
    /// `length`, a function's `arguments` and `caller`, and the characters of a `String` object.
    pub properties: Vec<Property>,
    pub extensible: bool,
    /// True if a size limit left properties or entries out.
    pub truncated: bool,
    /// The listeners of an `EventTarget`, in the order in which they run.
    pub listeners: Vec<Listener>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Property {
    pub key: Key,
    pub content: Content,
    pub enumerable: bool,
    pub configurable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Content {
    Data {
        value: Value,
        writable: bool,
    },
    /// Each side is a function or undefined.
    Accessor {
        get: Value,
        set: Value,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Listener {
    pub event_type: String,
    /// A function, or an object with `handleEvent`.
    pub callback: Value,
    pub capture: bool,
    pub once: bool,
    /// Set through an `on...` attribute or property, not through `addEventListener`.
    pub handler: bool,
}

impl Listener {
    /// Stands before the `event_type` of a handler that a framework keeps on an element, and that the browser does not know.
    pub const HELD: &str = "held ";

    /// The type of event, if it is such a handler.
    pub fn held_type(&self) -> Option<&str> {
        self.event_type.strip_prefix(Self::HELD)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum RecordKind {
    Ordinary,
    /// The elements are among the properties.
    Array {
        length: u32,
    },
    Arguments,
    Error,
    /// A function or class of an instrumented script.
    Closure {
        function: FunctionId,
        /// The innermost scope around it that has captured variables.
        scope: Option<ObjectId>,
    },
    BoundFunction {
        target: Value,
        this: Value,
        arguments: Vec<Value>,
    },
    /// A function that is native, or whose script was not instrumented.
    ForeignFunction,
    /// What `Function` made from this text. It sees only global variables.
    CompiledFunction(Text),
    /// The captured variables of one activation of a scope.
    Scope {
        script: ScriptId,
        index: ScopeIndex,
        /// The next scope outwards that has captured variables.
        parent: Option<ObjectId>,
        /// In the order of the scope's slots.
        slots: Vec<Value>,
    },
    /// A `Boolean`, `Number`, `String`, `Symbol` or `BigInt` object.
    Wrapper(Value),
    Date(Number),
    RegExp {
        source: Text,
        flags: String,
    },
    /// A `Map` or `WeakMap`; the prototype tells which.
    Map(Vec<(Value, Value)>),
    /// A `Set` or `WeakSet`.
    Set(Vec<Value>),
    /// A promise, whose state reflection does not show.
    Promise,
    /// One that `Promise.resolve` made of a primitive. Frameworks keep such a promise to schedule their jobs with.
    FulfilledPromise(Value),
    Proxy {
        target: Value,
        handler: Value,
    },
    Node(Box<Node>),
    /// Any other object with hidden state: an event, a `Location`, a typed array, a generator.
    Host {
        /// The name of its interface, such as `KeyboardEvent`.
        interface: String,
        /// What its native getters returned, for those that are cheap and have no effect.
        ///
        /// A view of a node, such as its `classList`, `style` or `children`, also has `[[Owner]]`, the
        /// `[[Member]]` of the owner that gave it, and that method's `[[Argument]]`. The items of a
        /// collection are among its properties. `URLSearchParams` has `[[Text]]`, `WeakRef` `[[Target]]`.
        attributes: Vec<(String, Value)>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Node {
    pub parent: Option<ObjectId>,
    pub children: Vec<ObjectId>,
    pub data: NodeData,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum NodeData {
    Document { ready_state: String, active_element: Option<ObjectId> },
    Doctype,
    Fragment,
    ShadowRoot { host: ObjectId, open: bool },
    Text(Text),
    Comment(Text),
    Element(Element),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Element {
    pub local_name: String,
    /// `None` for HTML.
    pub namespace: Option<String>,
    pub attributes: Vec<(String, Text)>,
    /// State that attributes do not show, by the name of its property: `value`, `checked`,
    /// `indeterminate`, `selected`. In an idle state, an element with listeners has `exposed` if a pointer
    /// was seen to hit it.
    pub state: Vec<(String, Value)>,
    /// Open or closed.
    pub shadow_root: Option<ObjectId>,
    /// The `content` of a `<template>`.
    pub template_content: Option<ObjectId>,
    /// Whether it is rendered. Known for form controls and for elements that have listeners.
    pub visible: Option<bool>,
}
