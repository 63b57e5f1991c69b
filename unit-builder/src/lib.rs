//! Turns snapshots into units with initial abstract heaps.

use foreclick_domain::{Address, Kind, Object, Realm, Start, Trigger, Unit, slot};
use foreclick_model::{FunctionId, FunctionIndex, Recording, Role, ScriptKind};

/// One unit for the top level of each classic script of the app, from the bare realm.
pub fn build(recording: &Recording, realm: &Realm) -> Vec<Unit> {
    let scripts = recording.scripts.iter();
    let scripts = scripts.filter(|script| script.role == Role::App && script.kind == ScriptKind::Classic);
    let units = scripts.map(|script| {
        let function = FunctionId { script: script.id, index: FunctionIndex::TOP_LEVEL };
        let (callee, arguments) = (Address::new(Address::ENTRY.part(0).bits(), true), Address::ENTRY.part(1));
        let mut heap = realm.heap.clone();
        let closure = Kind::Closure { function, scope: None };
        heap.insert(callee, Object::new(closure, Address::FUNCTION_PROTOTYPE.into()));
        heap.insert(arguments, Object::array(Address::ARRAY_PROTOTYPE.into(), Vec::new()));
        let call = Object::bare().with(slot!("callee"), callee).with(slot!("this"), Address::GLOBAL);
        heap.insert(Address::ENTRY, call.with(slot!("arguments"), arguments).with(slot!("trigger"), "script"));
        Unit {
            label: format!("load {}", script.file),
            function: Some(function),
            trigger: Trigger::Script(script.id),
            fired: true,
            through_library: false,
            starts: vec![Start { heap, steps: [].into() }],
            apart: 1,
            joined: Vec::new(),
        }
    });
    units.collect()
}
