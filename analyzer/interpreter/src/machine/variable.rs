//! Scopes, closures and global variables.

use foreclick_domain::{
    Address, Attributes, Heap, Key, Kind, Object, Property, Reason, Str, Types, Value, name,
};
use foreclick_ir::{Declaration, Dialect, Register, Scope};
use foreclick_model::{FunctionId, FunctionIndex, ScopeIndex, ScriptId};
use foreclick_syntax::FunctionKind;

use super::frame::Delivery;
use super::read::{Found, Subscript};
use super::{Control, Interrupt, Machine};
use crate::observation::Failure;

/// No code nests more deeply, but a page may forge a circle of scopes.
pub const MAX_SCOPES: usize = foreclick_syntax::MAX_OPEN_TOKENS;

impl Machine<'_> {
    /// The scope in a register, or else that of the running closure.
    pub(super) fn scope_or_outer(&self, register: Option<Register>) -> Control<Option<Address>> {
        match register.map(|register| self.state.get(register)) {
            None => Ok(self.state.frame.scope),
            Some(joined @ Value::Unknown(_)) if !super::is_untracked(&joined) => {
                Err(Interrupt::Split(joined))
            }
            Some(scope) => Ok(scope.as_object()),
        }
    }

    pub(super) fn find_scope(&self, scope: Scope) -> Control<Option<Address>> {
        let wanted = match scope {
            Scope::Own(register) => return self.scope_or_outer(Some(register)),
            Scope::Outer(index) => (self.state.frame.code.id.script, index),
            Scope::Borrowed(script, index) => (script, index),
        };
        Ok(scope_around(&self.state.heap, self.state.frame.scope, wanted).map(|(address, _)| address))
    }

    fn scope_object(&self, index: ScopeIndex, parent: Option<Address>, slots: u32) -> Object {
        let script = self.state.frame.code.id.script;
        let mut scope = Object::new(Kind::Scope { script, index, parent }, Value::NULL);
        scope.elements = vec![Value::Absent; slots as usize];
        scope
    }

    pub(super) fn new_scope(
        &mut self,
        to: Register,
        index: ScopeIndex,
        parent: Option<Register>,
        slots: u32,
    ) -> Control {
        let scope = self.scope_object(index, self.scope_or_outer(parent)?, slots);
        let address = self.allocate(scope);
        self.finish(to, address.into())
    }

    pub(super) fn module_scope(&mut self, to: Register, slots: u32) -> Control {
        let address = Address::module(self.state.frame.code.id.script);
        if self.state.heap.get(address).is_none() {
            self.allocate_at(address, self.scope_object(ScopeIndex::TOP_LEVEL, None, slots));
        }
        self.finish(to, address.into())
    }

    pub(super) fn copy_scope(&mut self, register: Register) -> Control {
        let scope = self.scope_or_outer(Some(register))?.and_then(|scope| self.state.heap.get(scope));
        let Some(scope) = scope else { return self.advance() };
        let mut copy = Object::new(scope.kind.clone(), Value::NULL);
        copy.elements = scope.elements.iter().map(|value| self.loaded(scope, value)).collect();
        let address = self.allocate(copy);
        self.finish(register, address.into())
    }

    pub(super) fn read_slot(&mut self, scope: Option<Address>, slot: u32) -> Value {
        let scope = scope.and_then(|scope| self.state.heap.get(scope));
        match scope.and_then(|scope| Some(self.loaded(scope, scope.elements.get(slot as usize)?))) {
            Some(value) => value,
            None => self.opaque(Reason::ScopeNotRecorded),
        }
    }

    pub(super) fn write_slot(&mut self, scope: Scope, slot: u32, value: Value) -> Control {
        if let Some(scope) = self.find_scope(scope)? {
            self.store(scope, &Key::Index(slot), value);
        }
        self.advance()
    }

    pub(super) fn get_import(&mut self, to: Register, import: u32, slot: u32) -> Control {
        let script = self.state.frame.code.id.script;
        let exported =
            self.program.import_target(script, import).map(|(module, slot)| (Address::module(module), slot));
        let exported = exported.filter(|(scope, _)| self.state.heap.get(*scope).is_some());
        let exported = exported.map(|(scope, slot)| self.read_slot(Some(scope), slot));
        let value = match exported.filter(|value| value.opacity().is_none()) {
            Some(value) => value,
            None => match self.read_slot(Some(Address::module(script)), slot) {
                Value::Absent => self.opaque(Reason::ImportNotRecorded),
                recorded => recorded,
            },
        };
        self.finish(to, value)
    }

    /// What `import()` gives the running script, if that module has been loaded. Its exports keep their present
    /// values.
    pub(super) fn loaded_module(&mut self, specifier: &Value) -> Option<Value> {
        let importer = self.state.frame_outside_models()?.code.id.script;
        let (module, exports) = self.program.namespace(importer, &specifier.to_text()?.to_string())?;
        self.state.heap.get(Address::module(module))?;
        let mut namespace = Object::new(Kind::Ordinary, Value::NULL);
        for (name, place) in exports {
            let value = match place.map(|(module, slot)| self.read_slot(Some(Address::module(module)), slot))
            {
                None | Some(Value::Absent) => self.opaque(Reason::ImportNotRecorded),
                Some(value) => value,
            };
            namespace.set(&Key::from(&*name), value);
        }
        Some(self.allocate(namespace).into())
    }

    pub(super) fn check_initialized(&mut self, value: Value, name: &Str) -> Control<Value> {
        match value {
            Value::Absent => {
                let message = format!("Cannot access '{name}' before initialization");
                Err(self.raise(Failure::DeadZone { name: name.clone() }, "ReferenceError", &message))
            }
            Value::Unknown(_) if value.types().contains(Types::ABSENT) => {
                self.without_types(value, Types::ABSENT)
            }
            value => Ok(value),
        }
    }

    fn lexicals(&self) -> Address {
        lexicals_of(self.state.frame.code.dialect)
    }

    pub(super) fn declare_global(&mut self, key: &Key, declaration: Declaration) -> Control {
        let (holder, value, attributes) = match declaration {
            Declaration::Var if self.lexicals() == Address::MODELS => {
                (Address::MODELS, Value::UNDEFINED, Attributes::WRITABLE)
            }
            Declaration::Var => {
                (Address::GLOBAL, Value::UNDEFINED, Attributes::WRITABLE | Attributes::ENUMERABLE)
            }
            Declaration::Let => (self.lexicals(), Value::Absent, Attributes::WRITABLE),
            Declaration::Const => (self.lexicals(), Value::Absent, Attributes::empty()),
        };
        if self.state.heap.read(holder, key).is_none() {
            self.define(holder, key, Property::data(value, attributes));
        }
        self.advance()
    }

    pub(super) fn initialize_global(&mut self, key: &Key, value: Value) -> Control {
        if self.state.heap.read(self.lexicals(), key).is_some() {
            self.store(self.lexicals(), key, value);
        } else {
            self.define(
                Address::GLOBAL,
                key,
                Property::data(value, Attributes::WRITABLE | Attributes::ENUMERABLE),
            );
        }
        self.advance()
    }

    pub(super) fn get_global(&mut self, to: Register, key: &Key, optional: bool) -> Control {
        if let Some(value) = self.state.heap.read(self.lexicals(), key) {
            let mut value = self.state.facts.resolve(value);
            if value.types().contains(Types::ABSENT) {
                value = self.check_initialized(value, &name_of(key))?;
            }
            return self.finish(to, value);
        }
        let global = Value::Object(Address::GLOBAL);
        let value = match self.look_up(Address::GLOBAL, key)? {
            Found::Value(value) => Some(value),
            Found::Getter(getter) => return Err(self.call(getter, global, &[], Delivery::To(to))),
            Found::Trap(holder) => match (self.state.earlier(0), self.trap(holder, name!("get"))) {
                (None, Some(trap)) => {
                    let arguments = [holder.into(), name_of(key).into(), global];
                    return Err(self.call(trap, Value::UNDEFINED, &arguments, Delivery::Again(0)));
                }
                (answer, _) => answer.filter(|value| !matches!(value, Value::Undefined(_))),
            },
            Found::Nothing => None,
        };
        match value {
            Some(value) => self.finish_again(to, value),
            None if self.may_have_unseen_variables() => {
                let value = self.opaque(Reason::EvalVariable);
                self.finish_again(to, value)
            }
            None if optional => self.finish_again(to, Value::UNDEFINED),
            None => Err(self.raise_undeclared(key)),
        }
    }

    pub(super) fn set_global(&mut self, key: &Key, value: Value) -> Control {
        let lexicals = self.lexicals();
        if let Some(variable) = self.state.heap.get(lexicals).and_then(|object| object.property(key)) {
            self.check_initialized(self.state.facts.resolve(&variable.value), &name_of(key))?;
            let recorded_constant = lexicals != Address::MODELS && self.program.is_global_constant(key);
            if recorded_constant || !variable.attributes.contains(Attributes::WRITABLE) {
                return Err(self.raise(Failure::Thrown, "TypeError", "Assignment to constant variable."));
            }
            self.store(lexicals, key, value);
            return self.advance();
        }
        if self.state.frame.code.strict
            && matches!(self.look_up(Address::GLOBAL, key)?, Found::Nothing | Found::Trap(_))
            && !self.may_have_unseen_variables()
        {
            return Err(self.raise_undeclared(key));
        }
        let global = Value::Object(Address::GLOBAL);
        self.assign(&global, &Subscript::Key(key.clone()), value, &global)
    }

    fn raise_undeclared(&mut self, key: &Key) -> Interrupt {
        self.raise(
            Failure::Undeclared { name: name_of(key) },
            "ReferenceError",
            &format!("{key} is not defined"),
        )
    }

    pub(super) fn new_closure(
        &mut self,
        to: Register,
        index: FunctionIndex,
        scope: Option<Register>,
    ) -> Control {
        let function = FunctionId { script: self.state.frame.code.id.script, index };
        let scope = self.scope_or_outer(scope)?;
        let Some(code) = self.program.code(function) else {
            return Err(self.abandon(Reason::NoCode));
        };
        let (own_prototype, instance_prototype) = match (code.is_async, code.is_generator) {
            (false, false) => (None, None),
            (true, false) => (Some(name!("%AsyncFunction.prototype%")), None),
            (false, true) => {
                (Some(name!("%GeneratorFunction.prototype%")), Some(name!("%GeneratorPrototype%")))
            }
            (true, true) => {
                (Some(name!("%AsyncGeneratorFunction.prototype%")), Some(name!("%AsyncGeneratorPrototype%")))
            }
        };
        let [own_prototype, instance_prototype] =
            [own_prototype, instance_prototype].map(|name| self.intrinsic_object(name?));

        let address = self.fresh_address(true);
        let own_prototype = own_prototype.unwrap_or(Address::FUNCTION_PROTOTYPE);
        let kind = Kind::Closure { function, scope };
        let mut closure = Object::function(kind, own_prototype.into(), code.length, code.name.clone());
        if code.is_generator || (code.kind == FunctionKind::Ordinary && !code.is_async) {
            let mut prototype =
                Object::new(Kind::Ordinary, instance_prototype.unwrap_or(Address::OBJECT_PROTOTYPE).into());
            if !code.is_generator {
                prototype
                    .define(name!("constructor").clone(), Property::data(address.into(), Attributes::HIDDEN));
            }
            let prototype = self.allocate(prototype);
            closure
                .define(name!("prototype").clone(), Property::data(prototype.into(), Attributes::WRITABLE));
        }
        self.allocate_at(address, closure);
        self.finish(to, address.into())
    }
}

/// Looks outwards from a closure's scope.
#[inline]
pub(super) fn scope_around(
    heap: &Heap,
    mut next: Option<Address>,
    wanted: (ScriptId, ScopeIndex),
) -> Option<(Address, &Object)> {
    for _ in 0..MAX_SCOPES {
        let Some((address, scope)) = next.and_then(|at| Some((at, heap.get(at)?))) else { break };
        let Kind::Scope { script, index, parent } = scope.kind else { break };
        if (script, index) == wanted {
            return Some((address, scope));
        }
        next = parent;
    }
    let module = (wanted.1 == ScopeIndex::TOP_LEVEL).then(|| Address::module(wanted.0))?;
    Some((module, heap.get(module)?))
}

/// Where a script's top-level `let`, `const` and `class` variables live.
#[inline]
pub(super) fn lexicals_of(dialect: Dialect) -> Address {
    if dialect == Dialect::Model { Address::MODELS } else { Address::GLOBAL_LEXICALS }
}

fn name_of(key: &Key) -> Str {
    if let Key::Name(name) = key { name.clone() } else { key.to_string().as_str().into() }
}
