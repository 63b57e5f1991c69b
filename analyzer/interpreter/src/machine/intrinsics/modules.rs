//! Intrinsics with which the model of Node's module loader gets at the program's scripts. A script goes by its id.

use foreclick_domain::{Address, Data, Key, Kind, Object, Value};
use foreclick_ir::{Export, Op};
use foreclick_model::{FunctionId, FunctionIndex, LinkTarget, ScopeIndex, ScriptId, ScriptKind};

use super::Call;
use super::Native::{self, Plain};
use crate::Signal;
use crate::machine::Machine;
use crate::program::Lowered;

pub(super) static NATIVES: &[(&str, Native)] = &[
    (
        "callingScript",
        Plain(|machine, _| {
            let frame = machine.state.frame_outside_models();
            Ok(frame.map_or(0.0, |frame| f64::from(frame.code.id.script.0)).into())
        }),
    ),
    (
        "link",
        Plain(|machine, call| {
            let target = machine.link(script_in(call), &call.get(1));
            Ok(machine.materialize(target))
        }),
    ),
    (
        "describeModule",
        Plain(|machine, call| {
            let description = machine.describe_module(script_in(call));
            Ok(description.map_or(Value::UNDEFINED, |it| machine.materialize(it)))
        }),
    ),
    (
        "moduleBody",
        Plain(|machine, call| {
            let function = FunctionId { script: script_in(call), index: FunctionIndex::TOP_LEVEL };
            let kind = Kind::Closure { function, scope: None };
            Ok(machine.allocate(Object::new(kind, Address::FUNCTION_PROTOTYPE.into())).into())
        }),
    ),
    (
        "moduleScope",
        Plain(|machine, call| {
            let (script, index) = (script_in(call), ScopeIndex::TOP_LEVEL);
            let slots = machine.program.scopes(script).map_or(0, |tree| tree.scope(index).slot_count);
            let mut scope = Object::new(Kind::Scope { script, index, parent: None }, Value::NULL);
            scope.elements = vec![Value::Absent; slots as usize];
            machine.state.heap.insert(Address::module(script), scope);
            Ok(Address::module(script).into())
        }),
    ),
];

fn script_in(call: &Call) -> ScriptId {
    ScriptId(call.get(0).as_number().map_or(u32::MAX, |id| id as u32))
}

fn record<const N: usize>(slots: [(&str, Value); N]) -> Data {
    Data::Object(slots.map(|(name, value)| (Key::slot(name), Data::Value(value))).into())
}

impl Machine<'_> {
    fn link(&mut self, importer: ScriptId, specifier: &Value) -> Data {
        let specifier = specifier.as_string().map(ToString::to_string);
        let (kind, value) = match specifier.as_ref().and_then(|it| self.program.link(importer, it)) {
            Some(LinkTarget::Script(id)) => ("script", f64::from(id.0).into()),
            Some(LinkTarget::Core(name)) => ("core", name.as_str().into()),
            Some(LinkTarget::Json(text)) => ("json", (**text).into()),
            Some(LinkTarget::Absent) => ("absent", Value::UNDEFINED),
            Some(LinkTarget::Opaque(reason)) => ("opaque", (*reason).into()),
            None => {
                if let Some(specifier) = &specifier
                    && self.program.links_of(importer).is_some()
                {
                    self.signal(Signal::MissingModule { importer, specifier });
                }
                ("opaque", "a module whose name is computed".into())
            }
        };
        record([("kind", kind.into()), ("value", value)])
    }

    fn describe_module(&self, id: ScriptId) -> Option<Data> {
        let (source, script) = (self.program.source(id)?, self.program.script(id)?);
        let requests = self.program.links_of(id)?.iter().filter(|link| link.is_static);
        let export = |export: &Export| match export {
            Export::Local { name, slot } => {
                record([("name", (&**name).into()), ("slot", f64::from(*slot).into())])
            }
            Export::Indirect { name, from } => record([
                ("name", (&**name).into()),
                ("specifier", (&*from.specifier).into()),
                ("imported", from.name.as_deref().into()),
            ]),
            Export::All { specifier } => record([("specifier", (&**specifier).into())]),
        };
        let parts = [
            ("path", Data::Value((&*source.name).into())),
            ("isModule", Data::Value((source.kind == ScriptKind::Module).into())),
            ("isOfAPackage", Data::Value((!script.is_of_the_app(FunctionIndex::TOP_LEVEL)).into())),
            ("requests", Data::Array(requests.map(|it| Data::Value((&*it.specifier).into())).collect())),
            ("imports", Data::Array(self.unbound_imports(id, script))),
            ("exports", Data::Array(script.digest.exports.iter().map(export).collect())),
        ];
        Some(Data::Object(parts.map(|(name, part)| (Key::slot(name), part)).into()))
    }

    /// The imports that are no variable of another ES module, and so are kept in the module's own scope.
    fn unbound_imports(&self, id: ScriptId, script: &Lowered) -> Vec<Data> {
        let instructions = script.codes().flat_map(|code| &code.instructions);
        let slots: std::collections::BTreeMap<u32, u32> = instructions
            .filter_map(|it| {
                if let Op::GetImport { import, slot, .. } = it.op { Some((import, slot)) } else { None }
            })
            .filter(|(import, _)| self.program.import_target(id, *import).is_none())
            .collect();
        let describe = |(import, slot): (u32, u32)| {
            let import = &script.digest.imports[import as usize];
            record([
                ("specifier", (&*import.specifier).into()),
                ("imported", import.name.as_deref().into()),
                ("slot", f64::from(slot).into()),
            ])
        };
        slots.into_iter().map(describe).collect()
    }
}
