//! The call that a unit starts with.

use foreclick_domain::{Address, Heap, Kind, Object, Reason, Trigger, Value, mix, name, slots};
use foreclick_model::{self as model, Cause, Entry, FunctionId, Listener, ObjectId, RecordKind};

use crate::catalogue::{Identity, Sighting, Standing};
use crate::replay::{Replay, TIMERS, array};
use crate::target_key::TargetKey;

#[derive(Clone)]
pub struct Call {
    pub callee: Callee,
    pub this: Value,
    pub arguments: Vec<Value>,
    pub current_target: Option<Value>,
    pub event: Option<Value>,
    /// The pending timer that the call uses up.
    pub timer: Option<Address>,
    pub through_library: bool,
    /// Whether a framework would call it with its own wrapper of the event.
    pub is_held: bool,
    /// See [`Identity::is_reopened`].
    pub is_reopened: bool,
}

#[derive(Clone)]
pub enum Callee {
    Recorded(Value),
    /// The top level of a script, or a closure that nothing in the page holds any more.
    Unrecorded {
        function: FunctionId,
        scope: Option<Address>,
    },
}

impl Call {
    pub fn new(callee: Callee, this: Value, arguments: Vec<Value>) -> Self {
        Self {
            callee,
            this,
            arguments,
            current_target: None,
            event: None,
            timer: None,
            through_library: false,
            is_held: false,
            is_reopened: false,
        }
    }

    /// The state with this call at [`Address::ENTRY`].
    pub fn placed_in(&self, state: &Heap, trigger: &Trigger) -> Heap {
        let mut heap = state.clone();
        let arguments = Address::ENTRY.part(u64::MAX);
        heap.insert(arguments, array(self.arguments.clone()));
        let kind = match trigger {
            Trigger::Script(_) => "script",
            Trigger::Event(_) => "event",
            Trigger::Timer => "timer",
            Trigger::Other => "other",
        };
        let mut entry = Object::bare()
            .with(slots::callee(), self.callee.placed_in(&mut heap))
            .with(slots::this(), self.this.clone())
            .with(slots::arguments(), arguments)
            .with(slots::trigger(), kind);
        if let Trigger::Event(event_type) = trigger {
            entry.set(slots::event_type(), event_type.as_str().into());
        }
        for (key, value) in [(slots::current_target(), &self.current_target), (slots::event(), &self.event)] {
            if let Some(value) = value {
                entry.set(key, value.clone());
            }
        }
        for (key, holds) in [(slots::is_held(), self.is_held), (slots::is_reopened(), self.is_reopened)] {
            if holds {
                entry.set(key, true.into());
            }
        }
        heap.insert(Address::ENTRY, entry);
        if let Some(timer) = self.timer {
            remove_timer(&mut heap, timer);
        }
        heap
    }
}

impl Callee {
    fn placed_in(&self, heap: &mut Heap) -> Value {
        match *self {
            Self::Recorded(ref callee) => callee.clone(),
            Self::Unrecorded { function, scope } => {
                let parts =
                    [function.script.0.into(), function.index.0.into(), scope.map_or(0, Address::bits)];
                let address = Address::new(parts.into_iter().fold(Address::ENTRY.bits(), mix), true);
                let mut closure =
                    Object::new(Kind::Closure { function, scope }, Address::FUNCTION_PROTOTYPE.into());
                closure.rest = Value::opaque(Reason::FunctionNotRecorded);
                heap.insert(address, closure);
                address.into()
            }
        }
    }
}

/// In a join of states with different timers the list is not known, and stays as it is.
fn remove_timer(heap: &mut Heap, timer: Address) {
    let Some(timers) = heap.get(*TIMERS).filter(|timers| timers.elements.iter().all(Value::is_known)) else {
        return;
    };
    if timers.get(name!("length")).is_some_and(Value::is_known) {
        let others =
            timers.elements.iter().filter(|other| other.as_object() != Some(timer)).cloned().collect();
        heap.insert(*TIMERS, array(others));
    }
}

/// A call that the browser made. `None` if the function's variables were not recorded.
pub fn recorded<'a>(replay: &mut Replay<'a>, entry: &'a Entry) -> Option<Sighting> {
    let function = entry.function;
    // The top level of a module finds its own scope by its script.
    let scope = entry.scope.filter(|_| entry.cause != Cause::Script);
    if !replay.records.has_scopes(scope) {
        return None;
    }
    let listener = registered_closure(replay, entry);
    let closure = listener.or_else(|| replay.records.closure(function, scope));
    let callee = match closure {
        Some(id) => Callee::Recorded(replay.reference(id)),
        None => Callee::Unrecorded { function, scope: scope.and_then(|scope| replay.records.address(scope)) },
    };
    let mut call = Call::new(callee, replay.value(&entry.this), replay.values(&entry.arguments));
    call.through_library = entry.through_library;

    let (trigger, place) = match &entry.cause {
        Cause::Script => (Trigger::Script(function.script), None),
        Cause::Timer | Cause::AnimationFrame => (Trigger::Timer, None),
        Cause::Other => (Trigger::Other, None),
        Cause::Event { event_type, event, current_target, .. } => {
            let event = replay.reference(*event);
            // An entry shows only the arguments that the function names, and none that it takes apart at once.
            match entry.arguments.first() {
                None if !entry.through_library => call.arguments.push(event.clone()),
                Some(model::Value::Unavailable) if listener.is_some() => call.arguments[0] = event.clone(),
                _ => {}
            }
            call.event = Some(event);
            call.current_target = Some(replay.value(current_target));
            (Trigger::Event(event_type.clone()), Some(TargetKey::of(&replay.records, current_target)))
        }
    };
    let identity = Identity { trigger, place, function, is_reopened: false };
    Some(Sighting { identity, standing: Standing::Ran, call })
}

/// The sightings of a call that the browser made: its own, and one more if entered text has reached it.
pub fn sightings<'a>(replay: &mut Replay<'a>, entry: &'a Entry) -> Vec<Sighting> {
    let Some(plain) = recorded(replay, entry) else { return Vec::new() };
    if !entry.has_entered_text {
        return vec![plain];
    }
    let reopened = Sighting {
        identity: Identity { is_reopened: true, ..plain.identity.clone() },
        standing: Standing::Ran,
        call: Call { is_reopened: true, ..plain.call.clone() },
    };
    vec![plain, reopened]
}

/// Of the closures with the entry's function and scope, the one that listens for its event. Only that one
/// can remove itself.
fn registered_closure(replay: &Replay, entry: &Entry) -> Option<ObjectId> {
    let Cause::Event { event_type, current_target, .. } = &entry.cause else { return None };
    let listeners: &[Listener] = match current_target {
        model::Value::Builtin(id) => {
            &replay.snapshot()?.patches.iter().find(|it| it.builtin == *id)?.listeners
        }
        other => &replay.records.of(other)?.listeners,
    };
    let wanted = RecordKind::Closure { function: entry.function, scope: entry.scope };
    let mut candidates = listeners.iter().filter(|it| !entry.through_library && it.event_type == *event_type);
    candidates.find_map(|listener| match listener.callback {
        model::Value::Object(id) if replay.records.get(id)?.kind == wanted => Some(id),
        _ => None,
    })
}
