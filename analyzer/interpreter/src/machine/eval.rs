//! Text that is run as code: by `eval`, directly or not, and by the models.

use foreclick_domain::{Address, Attributes, Key, Kind, Object, Property, Reason, Types, Value, name, slots};
use foreclick_ir::Scope;
use foreclick_model::{FunctionIndex, ScopeIndex, ScriptId};
use foreclick_syntax::{BindingKind, ScopeKind};

use super::fork::can_enumerate;
use super::frame::Delivery;
use super::read::Subscript;
use super::{Control, Interrupt, Machine};
use crate::observation::{Failure, Sink};
use crate::program::Evaluation;

impl Machine<'_> {
    pub(super) fn is_eval(&self, callee: &Value) -> bool {
        callee.as_object().is_some_and(|callee| self.intrinsic_object(name!("%eval%")) == Some(callee))
    }

    /// `scope` holds the variables at `index` of the running script, or those around it.
    pub(super) fn direct_eval(
        &mut self,
        argument: Value,
        index: ScopeIndex,
        scope: Option<Address>,
        delivery: Delivery,
    ) -> Control<Value> {
        let code = self.state.frame.code;
        let evaluation = Evaluation::Direct { script: code.id.script, scope: index, strict: code.strict };
        self.eval(argument, evaluation, scope, delivery)
    }

    /// What is no string comes back as it is.
    pub(super) fn eval(
        &mut self,
        argument: Value,
        evaluation: Evaluation,
        scope: Option<Address>,
        delivery: Delivery,
    ) -> Control<Value> {
        self.sink(Sink::Code, "eval", &argument)?;
        match argument.types() {
            types if !types.contains(Types::STRING) => Ok(argument),
            _ if argument.is_known() => self.evaluate(&argument, evaluation, scope, delivery),
            _ if can_enumerate(&argument) => Err(Interrupt::Enumerate(argument)),
            _ => {
                self.forget_variables(scope);
                self.forget_globals();
                Ok(self.opaque(Reason::UnknownEval))
            }
        }
    }

    /// Starts the text, whose completion value goes to `delivery`. Gives an opaque one if it cannot.
    pub(super) fn evaluate(
        &mut self,
        text: &Value,
        evaluation: Evaluation,
        scope: Option<Address>,
        delivery: Delivery,
    ) -> Control<Value> {
        // Ids go by the order in which texts are met, which a speculative run must not change.
        if self.mode.is_speculative()
            && text.as_string().is_some_and(|text| !self.program.has_evaluated(text, evaluation))
        {
            self.run.is_void = true;
            return Err(Interrupt::Stop);
        }
        let Some(source) = text.as_string().and_then(|text| self.program.evaluated(text, evaluation)) else {
            return Ok(self.opaque(Reason::UnknownEval));
        };
        let script = match &source.script {
            Ok(script) => script,
            Err(error) => return Err(self.raise(Failure::Thrown, "SyntaxError", &error.message)),
        };
        self.run.has_evaluated = true;
        let Some(code) = script.code(FunctionIndex::TOP_LEVEL) else {
            return Ok(self.opaque(Reason::UnknownEval));
        };
        let kind = Kind::Closure { function: code.id, scope };
        let closure = self.allocate(Object::new(kind, Address::FUNCTION_PROTOTYPE.into()));
        Err(self.call(closure.into(), Address::GLOBAL.into(), &[], delivery))
    }

    /// Unknown text may have assigned to the variables of this scope and of those around it.
    fn forget_variables(&mut self, mut next: Option<Address>) {
        for _ in 0..super::variable::MAX_SCOPES {
            let Some(address) = next else { break };
            let Some(&Kind::Scope { script, index, parent }) =
                self.state.heap.get(address).map(|it| &it.kind)
            else {
                break;
            };
            let Some(scope) = self.program.scopes(script).map(|tree| tree.scope(index)) else {
                break;
            };
            for slot in scope.bindings.iter().filter(|it| is_assignable(it.kind)).filter_map(|it| it.slot) {
                self.forget(address, &Key::Index(slot));
            }
            if let Some(added) = self.eval_variables(address, scope.slot_count) {
                let keys = self.state.heap.get(added).map(Object::keys).unwrap_or_default();
                keys.iter()
                    .filter(|key| !matches!(key, Key::Slot(_)))
                    .for_each(|key| self.forget(added, key));
            }
            next = parent;
        }
    }

    /// Unknown text may have assigned to the app's global variables, and declared others.
    fn forget_globals(&mut self) {
        let scripts = self.program.recorded_scripts().map(|(_, _, script)| script);
        let of_app = scripts.filter(|script| script.is_of_the_app(FunctionIndex::TOP_LEVEL));
        let scopes = of_app.filter_map(|script| Some(script.scopes()?.scope(ScopeIndex::TOP_LEVEL)));
        for binding in
            scopes.filter(|scope| scope.kind == ScopeKind::Global).flat_map(|scope| &scope.bindings)
        {
            let holder =
                if binding.kind == BindingKind::Let { Address::GLOBAL_LEXICALS } else { Address::GLOBAL };
            if is_assignable(binding.kind) {
                self.forget(holder, &Key::from(&*binding.name));
            }
        }
        self.store(Address::GLOBAL, slots::ran_unknown_text(), true.into());
    }

    /// A variable in its dead zone cannot be assigned to.
    fn forget(&mut self, holder: Address, key: &Key) {
        let variable = self.state.heap.get(holder).and_then(|holder| holder.property(key));
        if variable.is_some_and(|it| !it.value.is_absent() && it.attributes.contains(Attributes::WRITABLE)) {
            self.store(holder, key, Value::opaque(Reason::UnknownEval));
        }
    }

    /// The object with the variables that `eval` has added to a scope. A recorded scope has none.
    fn eval_variables(&self, scope: Address, slot_count: u32) -> Option<Address> {
        self.state.heap.read(scope, &Key::Index(slot_count))?.as_object()
    }

    /// Whether text that this path has not seen may have declared a variable for the running code.
    pub(super) fn may_have_unseen_variables(&self) -> bool {
        let id = self.state.frame.code.id;
        let Some(tree) = self.program.scopes(id.script) else { return false };
        let was_recorded = |(script, index): (ScriptId, ScopeIndex), slot_count| {
            let scope = self.find_scope(Scope::Borrowed(script, index)).ok().flatten();
            scope.and_then(|scope| self.eval_variables(scope, slot_count)).is_none()
        };
        self.state.heap.read(Address::GLOBAL, slots::ran_unknown_text()).is_some()
            || tree.chain(tree.function(id.index).scope).skip(1).any(|index| {
                let scope = tree.scope(index);
                scope.hosts_eval
                    && was_recorded(scope.borrowed_from.unwrap_or((id.script, index)), scope.slot_count)
            })
    }

    pub(super) fn new_eval_variables(&mut self) -> Value {
        self.allocate(Object::new(Kind::Ordinary, Value::NULL).with(slots::holds_variables(), true)).into()
    }

    pub(super) fn has_eval_variable(&mut self, holder: Value, name: Value) -> Control<Value> {
        match holder {
            Value::Object(holder) => Ok(self.has_own(holder, &name.into())),
            _ if holder.is_known() || super::is_untracked(&holder) => Ok(false.into()),
            joined => Err(Interrupt::Split(joined)),
        }
    }

    /// The `this` of a call of a function that was found in `holder`.
    pub(super) fn receiver_for(&self, holder: Value) -> Control<Value> {
        match holder {
            Value::Object(address) if self.state.heap.read(address, slots::holds_variables()).is_some() => {
                Ok(Value::UNDEFINED)
            }
            _ if holder.is_known() || super::is_untracked(&holder) => Ok(holder),
            joined => Err(Interrupt::Split(joined)),
        }
    }

    /// Declares a `var`, or with a value a function, that can be deleted.
    pub(super) fn declare_eval_variable(
        &mut self,
        holder: Value,
        name: Value,
        function: Option<Value>,
    ) -> Control {
        let (address, key) = match (&holder, Subscript::from(name)) {
            (Value::Object(address), Subscript::Key(key)) => (*address, key),
            _ if holder.is_known() || super::is_untracked(&holder) => return Ok(()),
            _ => return Err(Interrupt::Split(holder)),
        };
        if address == Address::GLOBAL && self.state.heap.read(Address::GLOBAL_LEXICALS, &key).is_some() {
            return Err(self.raise(Failure::Thrown, "SyntaxError", &format!("`{key}` is already declared")));
        }
        let Some(object) = self.state.heap.get(address) else { return Ok(()) };
        match (object.attributes(&key), function) {
            (Some(_), None) => {}
            (None, value) if object.extensible => {
                self.define(
                    address,
                    &key,
                    Property::data(value.unwrap_or(Value::UNDEFINED), Attributes::PLAIN),
                );
            }
            (Some(attributes), Some(value)) if attributes.contains(Attributes::CONFIGURABLE) => {
                self.define(address, &key, Property::data(value, Attributes::PLAIN));
            }
            (Some(attributes), Some(value))
                if attributes == Attributes::WRITABLE | Attributes::ENUMERABLE =>
            {
                self.store(address, &key, value);
            }
            _ => return Err(self.raise(Failure::Thrown, "TypeError", &format!("Cannot declare {key}"))),
        }
        Ok(())
    }
}

/// A declared function is taken to stay what it is, for a call of an opaque one would skip its effects.
fn is_assignable(kind: BindingKind) -> bool {
    matches!(kind, BindingKind::Var | BindingKind::Let | BindingKind::Parameter | BindingKind::CatchParameter)
}
