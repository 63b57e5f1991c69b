//! What people call a unit.

use foreclick_domain::dom::Node;
use foreclick_domain::{Trigger, Value, slots};
use foreclick_model::{BuiltinId, FunctionId, Recording, ScriptId};
use rustc_hash::FxHashMap;

use crate::catalogue::{Identity, Occurrence};
use crate::target_key::TargetKey;

#[derive(Default)]
pub struct Labels {
    /// Where the lines of a script's file end. A bundle has many functions, and is too long to go through for each.
    line_ends: FxHashMap<ScriptId, Vec<usize>>,
}

impl Labels {
    pub fn of(&mut self, recording: &Recording, identity: &Identity, first: &Occurrence) -> String {
        let mut function =
            || self.function(recording, identity.function).unwrap_or_else(|| "of an unknown script".into());
        let label = match &identity.trigger {
            Trigger::Script(id) => {
                format!("load {}", recording.script(*id).map_or("a script", |it| &it.file))
            }
            Trigger::Event(event_type) => {
                let target = identity.place.as_ref().and_then(|place| target(recording, place, first));
                format!("{event_type} {}", target.as_deref().unwrap_or("target"))
            }
            Trigger::Timer => format!("timer {}", function()),
            Trigger::Other => format!("callback {}", function()),
        };
        if identity.is_reopened { format!("{label}, with other input") } else { label }
    }

    /// Its name, or else its file and line.
    fn function(&mut self, recording: &Recording, id: FunctionId) -> Option<String> {
        let script = recording.script(id.script)?;
        let site = script.function(id.index);
        if let Some(name) = site.and_then(|site| site.name.clone()) {
            return Some(name);
        }
        let start = site.map_or(0, |site| site.start);
        let (text, start) = match recording.files.get(&script.file) {
            Some(file) => (file, script.offset + start),
            None => (&script.text, start),
        };
        let ends = self.line_ends.entry(id.script);
        let ends = ends.or_insert_with(|| text.match_indices('\n').map(|(end, _)| end).collect());
        Some(format!("{}:{}", script.file, 1 + ends.partition_point(|&end| end < start as usize)))
    }
}

fn target(recording: &Recording, place: &TargetKey, occurrence: &Occurrence) -> Option<String> {
    match place {
        TargetKey::Builtin(BuiltinId::GLOBAL) => Some("window".into()),
        TargetKey::Builtin(id) => Some(recording.builtins.get(id.0 as usize)?.name.clone()),
        TargetKey::Host(interface) => Some(interface.clone()),
        TargetKey::Unknown => None,
        TargetKey::Node(_) => {
            let heap = &occurrence.state.heap;
            let node = Node::at(heap, occurrence.call.current_target.as_ref()?.as_object()?)?;
            if heap.read(node.address, slots::node_type()) == Some(&Value::Number(9.0)) {
                return Some("document".into());
            }
            // A shadow root goes by its host.
            let host =
                heap.read(node.address, slots::host()).and_then(|host| Node::at(heap, host.as_object()?));
            Some(host.unwrap_or(node).selector(false).0).filter(|selector| !selector.is_empty())
        }
    }
}
