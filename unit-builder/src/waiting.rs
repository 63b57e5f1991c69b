//! The listeners and timers of the app that wait in an idle state.

use std::cell::LazyCell;

use foreclick_domain::{Address, Numbers, Reason, Trigger, Value};
use foreclick_model::{self as model, FunctionId, Listener, NodeData, Role, Snapshot, Timer, TimerKind};

use crate::call::{Call, Callee};
use crate::catalogue::{Identity, Sighting, Standing};
use crate::held::handler_behind;
use crate::records::Records;
use crate::replay::{Replay, timer_address};
use crate::target_key::TargetKey;

pub fn callbacks<'a>(replay: &mut Replay<'a>, snapshot: &'a Snapshot) -> Vec<Sighting> {
    let mut sightings = Vec::new();
    for Target { value, standing, listeners } in targets(&replay.records, snapshot) {
        let place = TargetKey::of(&replay.records, &value);
        let target = match value {
            model::Value::Object(id) => Some(replay.reference(id)),
            model::Value::Builtin(id) => replay.records.realm.builtin(id).map(Value::Object),
            _ => None,
        };
        let Some(target) = target else { continue };
        for listener in listeners {
            let Some((function, callee)) = resolve(&replay.records, &value, listener) else { continue };
            let is_object = *callee != listener.callback;
            let this = if is_object { replay.value(&listener.callback) } else { target.clone() };
            let mut call = Call::new(Callee::Recorded(replay.value(callee)), this, Vec::new());
            call.current_target = Some(target.clone());
            call.is_held = listener.held_type().is_some();
            call.through_library = call.is_held || replay.records.app_function(callee).is_none();
            let trigger = Trigger::Event(listener.held_type().unwrap_or(&listener.event_type).to_owned());
            let identity = Identity { trigger, place: Some(place.clone()), function, is_reopened: false };
            sightings.push(Sighting { identity, standing, call });
        }
    }
    sightings.extend(snapshot.timers.iter().filter_map(|timer| pending(replay, timer)));
    sightings
}

struct Target<'a> {
    value: model::Value,
    standing: Standing,
    listeners: &'a [Listener],
}

/// The live targets on which the app listens.
fn targets<'a>(records: &Records<'a>, snapshot: &'a Snapshot) -> Vec<Target<'a>> {
    let connected = LazyCell::new(|| records.connected(snapshot.document));
    let reachable = LazyCell::new(|| records.reachable(snapshot));
    let builtins = snapshot.patches.iter().map(|patch| Target {
        value: model::Value::Builtin(patch.builtin),
        standing: Standing::Usable,
        listeners: &patch.listeners,
    });
    let of_app = records.listening().filter(|&(id, listeners)| {
        listeners.iter().any(|listener| resolve(records, &model::Value::Object(id), listener).is_some())
    });
    let objects = of_app.filter_map(|(id, listeners)| {
        let standing = match records.node(id) {
            Some(node) if connected.contains(&id) => standing_in_document(&node.data),
            _ if !reachable.contains(&id) => return None,
            Some(_) => Standing::Detached,
            None => Standing::Usable,
        };
        Some(Target { value: model::Value::Object(id), standing, listeners })
    });
    builtins.chain(objects).collect()
}

fn standing_in_document(node: &NodeData) -> Standing {
    let NodeData::Element(element) = node else { return Standing::Usable };
    let is_disabled = element.attributes.iter().any(|(name, _)| name == "disabled");
    if is_disabled || element.visible == Some(false) { Standing::Unusable } else { Standing::Usable }
}

/// The function that a listener enters, and what the browser calls to get there.
///
/// A library's listener counts where it takes what the user enters into a field. That is how a framework binds a
/// field to the app's data, and no function of the app need run before the data has changed. It also counts where
/// it stands for a handler of the app on one element, and then goes by that.
fn resolve<'a>(
    records: &Records<'a>,
    target: &model::Value,
    listener: &'a Listener,
) -> Option<(FunctionId, &'a model::Value)> {
    let callee = match &listener.callback {
        function if records.is_callable(function) => function,
        object => records.lookup(object, "handleEvent")?,
    };
    let (function, role) = records.function(callee)?;
    if role == Role::App || (matches!(&*listener.event_type, "input" | "change") && is_field(records, target))
    {
        return Some((function, callee));
    }
    let is_element = matches!(target, model::Value::Object(id) if records.node(*id).is_some());
    Some((handler_behind(records, target, listener).filter(|_| is_element)?, callee))
}

fn is_field(records: &Records<'_>, target: &model::Value) -> bool {
    let model::Value::Object(id) = target else { return false };
    let Some(NodeData::Element(element)) = records.node(*id).map(|node| &node.data) else { return false };
    matches!(&*element.local_name, "input" | "select" | "textarea")
}

fn pending<'a>(replay: &mut Replay<'a>, timer: &'a Timer) -> Option<Sighting> {
    let function = replay.records.app_function(&timer.callback)?;
    let (this, arguments) = if timer.kind == TimerKind::AnimationFrame {
        let time = Value::opaque_in(Numbers::range(0.0, f64::MAX).into(), Reason::FrameTime);
        (Value::UNDEFINED, vec![time])
    } else {
        (Address::GLOBAL.into(), replay.values(&timer.arguments))
    };
    let mut call = Call::new(Callee::Recorded(replay.value(&timer.callback)), this, arguments);
    call.timer = (timer.kind != TimerKind::Interval).then(|| timer_address(timer));
    let identity = Identity { trigger: Trigger::Timer, place: None, function, is_reopened: false };
    Some(Sighting { identity, standing: Standing::Usable, call })
}
