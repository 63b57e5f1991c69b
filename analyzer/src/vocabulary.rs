//! The names that anything in the app or the browser defines.
//!
//! A property that is missing from one object may be optional. One that nothing defines is a mistake.

use foreclick_domain::{Key, Realm, Str, Value};
use foreclick_ir::{Name, Op};
use foreclick_model::{self as model, Recording};
use rustc_hash::FxHashSet;

use crate::program::Program;

pub struct Vocabulary {
    defined: FxHashSet<Str>,
}

impl Vocabulary {
    pub fn new(program: &Program, realm: &Realm, recording: &Recording) -> Self {
        let mut defined = FxHashSet::default();
        let instructions = program
            .recorded_scripts()
            .flat_map(|(.., script)| &script.functions)
            .flat_map(|code| &code.instructions);
        for instruction in instructions {
            match &instruction.op {
                Op::Set { name: Name::Constant(Key::Name(name)), .. }
                | Op::Define { name: Name::Constant(Key::Name(name)), .. }
                | Op::DeclareGlobal { key: Key::Name(name), .. }
                | Op::SetGlobal { key: Key::Name(name), .. }
                // A string may become a key.
                | Op::Constant { value: Value::String(name), .. } => drop(defined.insert(name.clone())),
                _ => {}
            }
        }
        for (key, _) in realm.heap.objects().flat_map(|(_, object)| object.named()) {
            if let Key::Name(name) = key {
                defined.insert(name.clone());
            }
        }
        let mut recorded = FxHashSet::default();
        for snapshot in recording.pages.iter().flat_map(|page| &page.snapshots) {
            let of_records = snapshot.records.iter().flat_map(|(_, record)| &record.properties);
            recorded.extend(
                of_records
                    .chain(snapshot.patches.iter().flat_map(|patch| &patch.changed))
                    .map(|property| &property.key),
            );
        }
        defined.extend(recorded.into_iter().filter_map(|key| match key {
            model::Key::String(name) => Some(Str::from(name)),
            _ => None,
        }));
        Self { defined }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.defined.contains(&Str::from(name))
    }

    /// The defined name that `name` is most likely a slip for.
    pub fn nearest(&self, name: &str) -> Option<String> {
        let limit = if name.len() < 8 { 1 } else { 2 };
        let near =
            self.defined.iter().filter(|other| other.len().abs_diff(name.len()) <= limit && other.len() > 2);
        let scored = near
            .map(ToString::to_string)
            .filter(|other| other != name)
            .map(|other| (strsim::osa_distance(&other.to_lowercase(), &name.to_lowercase()), other));
        scored.min().filter(|(distance, _)| *distance <= limit).map(|(_, other)| other)
    }
}
