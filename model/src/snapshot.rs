//! The state of a page at one moment.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{BuiltinId, FunctionId, Key, Listener, Number, ObjectId, Property, Record, Step, Text, Value};

/// The life of one document. Object ids mean nothing outside it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Page {
    /// Everything done since the browser was last clean, steps in earlier documents included.
    pub steps: Vec<Step>,
    /// In order of time. Each builds on the one before.
    pub snapshots: Vec<Snapshot>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    /// How many of the page's steps had begun. The last of them is the one that caused an event entry.
    pub steps_begun: usize,
    /// The callback that is about to run. With neither this nor `exit`, the page is idle.
    pub entry: Option<Entry>,
    /// How the call of the previous snapshot's entry has just ended. The collector records it on request.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exit: Option<Exit>,
    /// Whether it was taken on request, because its step is of special interest.
    #[serde(default)]
    pub requested: bool,
    /// The reachable records that are new or differ from the page's previous snapshot.
    pub records: Vec<(ObjectId, Arc<Record>)>,
    /// All that the page has changed in built-in objects. Global variables are a patch to the global object.
    pub patches: Vec<Arc<Patch>>,
    /// The top-level `let`, `const` and `class` variables of classic scripts.
    pub global_lexicals: Vec<(String, Value)>,
    /// The top-level scopes of the modules that have been linked.
    pub module_scopes: Vec<ObjectId>,
    pub document: ObjectId,
    /// What the global object's native getters returned, such as `location` and `innerWidth`.
    pub window_attributes: Vec<(String, Value)>,
    pub timers: Vec<Timer>,
    /// The id of the last timer that was set. The next one gets the number after it.
    #[serde(default)]
    pub last_timer_id: u32,
    /// The page's custom elements: name and constructor.
    pub custom_elements: Vec<(String, Value)>,
    /// The rules of the page's style sheets that can hide or show an element, in the order of the cascade.
    #[serde(default)]
    pub style_rules: Arc<[StyleRule]>,
    pub local_storage: Vec<(Text, Text)>,
    pub session_storage: Vec<(Text, Text)>,
    pub url: String,
    /// `Date.now()`.
    pub now: Number,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StyleRule {
    /// The shadow root whose sheet has it; `None` for the document.
    pub root: Option<ObjectId>,
    pub selector: String,
    /// As in a `style` attribute.
    pub declarations: String,
}

/// How a built-in object differs from its record in [`crate::Recording::builtins`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Patch {
    pub builtin: BuiltinId,
    pub changed: Vec<Property>,
    pub deleted: Vec<Key>,
    pub listeners: Vec<Listener>,
}

/// A function of the app, entered with no app code on the stack.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub function: FunctionId,
    /// The scope that the closure was created in. For the top level of a module, the module's own scope.
    pub scope: Option<ObjectId>,
    pub this: Value,
    pub arguments: Vec<Value>,
    pub cause: Cause,
    /// True if library code called it, so that its errors may be caught further up.
    pub through_library: bool,
    /// Whether it was recorded because entered text, or a part of the address, may have reached it.
    #[serde(default)]
    pub has_entered_text: bool,
}

/// How a call ended. An async function returns at its first `await`, and never throws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exit {
    Returned,
    Threw,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// The top level of a script.
    Script,
    /// The browser is dispatching `event`, a host record, to a listener on `current_target`.
    Event {
        event_type: String,
        event: ObjectId,
        current_target: Value,
        trusted: bool,
    },
    Timer,
    AnimationFrame,
    /// A promise job, an observer, a custom element's reaction.
    Other,
}

/// A callback that waits for its time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Timer {
    pub id: u32,
    pub kind: TimerKind,
    pub callback: Value,
    pub arguments: Vec<Value>,
    pub delay_ms: u32,
    /// How much of the delay is left.
    #[serde(default)]
    pub due_in_ms: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TimerKind {
    Timeout,
    Interval,
    AnimationFrame,
}

impl Snapshot {
    /// Stands for a key or a stored text that was too long to record.
    pub const TOO_LONG: &str = "\0too long to record";
}
