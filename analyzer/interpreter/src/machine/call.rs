//! Calls and returns.

use foreclick_domain::{
    Address, Attributes, Key, Kind, Object, Property, Reason, Symbol, Types, Value, mix, name, slots,
};
use foreclick_ir::{Arguments, Code, Dialect, Register};
use foreclick_syntax::{FunctionKind, implicit};
use smallvec::SmallVec;

use super::fork::can_enumerate;
use super::frame::{Delivery, Running};
use super::read::Found;
use super::{Control, Ending, Interrupt, Machine, derived_from, is_untracked};
use crate::Signal;
use crate::observation::Failure;

pub type Values = SmallVec<[Value; 6]>;

const MAX_DEPTH: usize = 2000;
/// About what Node.js allows. No budget of a unit bounds a turn, and listeners that emit nest deeply.
const MAX_DEPTH_OF_A_TURN: usize = 12_000;

/// How many activations of one function, with a fork between each two, may be on the stack.
const MAX_UNCERTAIN_RECURSION: usize = 4;

/// How many opaque arguments stand for a list of unknown length.
const UNKNOWN_ARGUMENTS: usize = 4;

const MAX_ARGUMENTS: f64 = 200_000.0;

/// One call, after its callee has been found.
struct Invocation<'a> {
    callee: Value,
    this: Value,
    arguments: &'a [Value],
    /// Undefined unless it constructs.
    new_target: Value,
    delivery: Delivery,
}

impl<'p> Machine<'p> {
    pub(super) fn arguments(&mut self, arguments: &Arguments) -> Control<Values> {
        match arguments {
            Arguments::List(registers) => Ok(self.values_of(registers)),
            Arguments::Array(register) => self.spread(self.state.get(*register)),
        }
    }

    #[inline]
    pub(super) fn values_of(&self, registers: &[Register]) -> Values {
        let mut values = Values::new();
        registers.iter().for_each(|register| values.push(self.state.get(*register)));
        values
    }

    /// The elements of an array.
    pub(super) fn spread(&mut self, array: Value) -> Control<Values> {
        if !array.is_known() && !is_untracked(&array) {
            return Err(Interrupt::Split(array));
        }
        let length = array.as_object().and_then(|array| self.state.heap.read(array, name!("length")));
        match (array.as_object(), length.map(|length| self.state.facts.resolve(length))) {
            (Some(array), Some(Value::Number(length))) if length <= MAX_ARGUMENTS => (0..length as u32)
                .map(|index| match self.look_up(array, &Key::Index(index))? {
                    Found::Value(value) => Ok(value),
                    _ => Ok(Value::UNDEFINED),
                })
                .collect(),
            (_, Some(length)) if can_enumerate(&length) => Err(Interrupt::Enumerate(length)),
            _ if array.is_nullish() => Ok(Values::new()),
            _ => Ok((0..UNKNOWN_ARGUMENTS).map(|_| self.opaque(Reason::UnknownLength)).collect()),
        }
    }

    pub(super) fn hook(&mut self, key: &Key) -> Control<Value> {
        match self.state.heap.read(Address::MODELS, key) {
            Some(hook) if !hook.is_absent() => Ok(hook.clone()),
            _ => {
                self.run
                    .endings
                    .push(Ending::Threw(format!("the models lack `{key}` at {}", self.backtrace())));
                Err(Interrupt::Stop)
            }
        }
    }

    pub(super) fn call_hook(&mut self, key: &Key, arguments: &[Value], delivery: Delivery) -> Interrupt {
        match self.hook(key) {
            Ok(hook) => self.call(hook, Value::UNDEFINED, arguments, delivery),
            Err(interrupt) => interrupt,
        }
    }

    pub(super) fn call(
        &mut self,
        callee: Value,
        this: Value,
        arguments: &[Value],
        delivery: Delivery,
    ) -> Interrupt {
        self.invoke(Invocation { callee, this, arguments, new_target: Value::UNDEFINED, delivery })
    }

    pub(super) fn construct(
        &mut self,
        callee: Value,
        arguments: &[Value],
        new_target: Value,
        delivery: Delivery,
    ) -> Interrupt {
        self.invoke(Invocation { callee, this: Value::UNDEFINED, arguments, new_target, delivery })
    }

    pub(super) fn is_constructor(&self, address: Address) -> bool {
        let Some(object) = self.state.heap.get(address) else { return address.is_callable() };
        match object.kind {
            Kind::Closure { function, .. } => self.program.code(function).is_none_or(|code| {
                code.kind == FunctionKind::Class
                    || (code.kind == FunctionKind::Ordinary && !code.is_async && !code.is_generator)
            }),
            _ => object
                .get(slots::constructs())
                .is_some_and(|constructs| constructs.truthiness() != Some(false)),
        }
    }

    fn invoke(&mut self, call: Invocation<'_>) -> Interrupt {
        let constructing = !call.new_target.is_nullish();
        let address = match &call.callee {
            Value::Object(address)
                if address.is_callable() && (!constructing || self.is_constructor(*address)) =>
            {
                *address
            }
            Value::Unknown(unknown) if !is_untracked(&call.callee) && !unknown.set.objects().is_empty() => {
                return Interrupt::Split(call.callee);
            }
            callee if callee.opacity().is_some() => return self.call_opaque(call),
            callee => {
                let subject = self.subject_text();
                let message =
                    format!("{subject} is not a {}", if constructing { "constructor" } else { "function" });
                return self.raise(
                    Failure::NotCallable { value: callee.clone(), constructing },
                    "TypeError",
                    &message,
                );
            }
        };
        let object = self.state.heap.get(address);
        if let Some(&Kind::Closure { function, scope }) = object.map(|object| &object.kind) {
            return match self.program.code(function) {
                Some(code) => self.enter(code, scope, call).err().unwrap_or(Interrupt::Diverted),
                None => self.call_stand_in(name!("callOpaque"), call),
            };
        }
        match (
            object.and_then(|object| object.get(slots::call())),
            object.and_then(|object| object.get(slots::name())),
        ) {
            (Some(behaviour), _) => {
                let behaviour = self.state.facts.resolve(behaviour);
                self.call_instead(behaviour, call)
            }
            (None, Some(_)) => self.call_stand_in(name!("callUnmodelled"), call),
            (None, None) => self.call_stand_in(name!("callOpaque"), call),
        }
    }

    fn call_opaque(&mut self, call: Invocation<'_>) -> Interrupt {
        let methods = if is_untracked(&call.this) { self.inferred_methods() } else { Vec::new() };
        if methods.is_empty() {
            return self.call_stand_in(name!("callOpaque"), call);
        }
        let arguments = [self.new_array(methods), self.new_array(call.arguments.to_vec())];
        self.call_hook(name!("callInferred"), &arguments, call.delivery)
    }

    fn call_stand_in(&mut self, hook: &Key, call: Invocation<'_>) -> Interrupt {
        match self.hook(hook) {
            Ok(hook) => self.call_instead(hook, call),
            Err(interrupt) => interrupt,
        }
    }

    fn call_instead(&mut self, behaviour: Value, call: Invocation<'_>) -> Interrupt {
        let arguments = self.new_array(call.arguments.to_vec());
        self.call(
            behaviour,
            Value::UNDEFINED,
            &[call.callee, call.this, arguments, call.new_target],
            call.delivery,
        )
    }

    /// The context of a frame that the current instruction starts.
    #[inline(always)]
    pub(super) fn context_for(&self, callee: &Value, delivery: Delivery) -> u64 {
        let again = if let Delivery::Again(scratch) = delivery { scratch as u64 + 1 } else { 0 };
        mix(self.state.frame.moment(), callee.fingerprint() ^ again)
    }

    fn enter(&mut self, code: &'p Code, scope: Option<Address>, call: Invocation<'_>) -> Control {
        let constructing = !call.new_target.is_nullish();
        if code.kind == FunctionKind::Class && !constructing {
            let message = format!("Class constructor {} cannot be invoked without 'new'", code.name);
            return Err(self.raise(
                Failure::NotCallable { value: call.callee, constructing },
                "TypeError",
                &message,
            ));
        }
        if code.dialect == Dialect::Model && call.arguments.len() < code.length as usize {
            self.count_arguments(code, &call)?;
        }
        if self.recurses_without_end(code) {
            let result = self.opaque(Reason::DeepRecursion);
            self.receive(call.delivery, result)?;
            return self.wait_for_others();
        }
        let this = match (constructing, code.is_derived) {
            (true, true) => Value::Absent,
            (true, false) => self.new_instance(&call.new_target)?,
            _ if code.strict || code.kind == FunctionKind::Arrow => call.this,
            _ => self.sloppy_receiver(code, call.this)?,
        };
        let context = self.context_for(&call.callee, call.delivery);
        let mut frame = self.spare_frames.take(code, scope, context, call.delivery);
        frame.constructing = constructing;
        let parameters =
            &mut frame.registers[Register::FIRST_PARAMETER.0 as usize..][..code.parameters as usize];
        for (index, parameter) in parameters.iter_mut().enumerate() {
            *parameter = call
                .arguments
                .get(index)
                .filter(|value| !value.is_absent())
                .cloned()
                .unwrap_or(Value::UNDEFINED);
        }
        if let Some(rest) = code.rest {
            let values = call.arguments.get(code.parameters as usize..).unwrap_or_default();
            frame.registers[rest.0 as usize] = self.new_array(values.to_vec());
        }
        if let Some(arguments) = code.arguments {
            frame.registers[arguments.0 as usize] = self.new_arguments(code, &call.callee, call.arguments);
        }
        if code.dialect == Dialect::Library && self.state.frame.code.dialect != Dialect::Library {
            self.grant_allowance(code, &call.callee, &this, call.arguments, call.delivery)?;
        }
        frame.registers[Register::CALLEE.0 as usize] = call.callee;
        frame.registers[Register::THIS.0 as usize] = this;
        frame.registers[Register::NEW_TARGET.0 as usize] = call.new_target;
        self.start(frame);
        Ok(())
    }

    /// Starts a call whose frame has its arguments.
    #[inline]
    pub(super) fn start(&mut self, mut frame: Running<'p>) {
        let code = frame.code;
        if code.dialect == Dialect::App {
            self.run.entered.insert(code.id);
            self.signal(Signal::Entry(code));
            if let Some(depth) = self.program.policy.context_depth.filter(|_| !self.mode.is_survey()) {
                self.merge_parameters(&mut frame, depth);
            }
        }
        self.state.push(frame);
    }

    /// Unlike the language's built-ins, an operation of a Web IDL interface refuses too few arguments.
    fn count_arguments(&mut self, code: &Code, call: &Invocation<'_>) -> Control {
        let owner = call.callee.as_object().and_then(|it| self.state.heap.read(it, slots::operation_of()));
        let Some(owner) = owner.and_then(Value::as_string) else { return Ok(()) };
        let (name, required, present) = (&code.name, code.length, call.arguments.len());
        let plural = if required == 1 { "" } else { "s" };
        let message = format!(
            "Failed to execute '{name}' on '{owner}': {required} argument{plural} required, but only {present} present."
        );
        Err(self.raise(Failure::Thrown, "TypeError", &message))
    }

    #[inline]
    pub(super) fn recurses_without_end(&self, code: &Code) -> bool {
        if self.state.ranks.len() >= if self.mode.is_turn() { MAX_DEPTH_OF_A_TURN } else { MAX_DEPTH } {
            return true;
        }
        // Models nest as deep as the code that calls them, and recurse only over data.
        let limit = MAX_UNCERTAIN_RECURSION * if code.dialect == Dialect::App { 1 } else { 3 };
        if self.state.forks < limit as u32 || self.state.ranks.len() < limit {
            return false;
        }
        let mut forks = self.state.forks;
        let activations = self.state.frames().filter(|frame| std::ptr::eq(frame.code, code));
        activations.filter(|frame| std::mem::replace(&mut forks, frame.forks) != frame.forks).count() >= limit
    }

    fn new_instance(&mut self, new_target: &Value) -> Control<Value> {
        let prototype = match new_target {
            Value::Object(target) => match self.look_up(*target, name!("prototype"))? {
                Found::Value(prototype) if prototype.types().intersects(Types::REFERENCE) => prototype,
                Found::Value(_) | Found::Nothing => Address::OBJECT_PROTOTYPE.into(),
                Found::Getter(_) | Found::Trap(_) => self.opaque(Reason::ComputedPrototype),
            },
            opaque if opaque.opacity().is_some() => derived_from(opaque),
            joined => return Err(Interrupt::Split(joined.clone())),
        };
        Ok(self.allocate(Object::new(Kind::Ordinary, prototype)).into())
    }

    fn sloppy_receiver(&mut self, code: &Code, this: Value) -> Control<Value> {
        let types = this.types();
        if Types::REFERENCE.contains(types) || this.opacity().is_some() {
            return Ok(this);
        } else if this.is_nullish() {
            return Ok(Address::GLOBAL.into());
        }
        let scopes = self.program.scopes(code.id.script);
        if scopes.is_some_and(|tree| {
            tree.scope(tree.function(code.id.index).scope).binding(implicit::THIS).is_none()
        }) {
            return Ok(this);
        }
        let Some((class, prototype)) = self.class_of_primitive(types) else {
            return Err(Interrupt::Split(this));
        };
        let mut wrapper = Object::new(Kind::Ordinary, prototype.into()).with(slots::class(), class);
        if types == Types::STRING {
            for (index, unit) in (0..).zip(this.as_string().map_or(&[][..], |text| text)) {
                wrapper.define(
                    Key::Index(index),
                    Property::data(Value::String(vec![*unit].into()), Attributes::ENUMERABLE),
                );
            }
            let length = foreclick_operations::operators::LENGTH.apply(std::slice::from_ref(&this));
            wrapper.define(name!("length").clone(), Property::data(length, Attributes::empty()));
        }
        Ok(self.allocate(wrapper.with(slots::primitive(), this)).into())
    }

    fn new_arguments(&mut self, code: &Code, callee: &Value, values: &[Value]) -> Value {
        let mut object =
            Object::new(Kind::Ordinary, Address::OBJECT_PROTOTYPE.into()).with(slots::class(), "Arguments");
        object.elements = values.to_vec();
        object.define(name!("length").clone(), Property::data(values.len().into(), Attributes::HIDDEN));
        let thrower = self.intrinsic_object(name!("%ThrowTypeError%")).filter(|_| code.strict);
        let callee = match thrower {
            Some(thrower) => {
                Property { value: thrower.into(), setter: Some(thrower), attributes: Attributes::ACCESSOR }
            }
            None => Property::data(callee.clone(), Attributes::HIDDEN),
        };
        object.define(name!("callee").clone(), callee);
        static ITERATOR: std::sync::LazyLock<Key> =
            std::sync::LazyLock::new(|| Key::Symbol(Symbol::well_known("iterator")));
        if let Some(values) = self.intrinsic_object(name!("%Array.prototype.values%")) {
            object.define(ITERATOR.clone(), Property::data(values.into(), Attributes::HIDDEN));
        }
        self.allocate(object).into()
    }

    pub(super) fn return_from_frame(&mut self, mut value: Value) -> Control {
        let frame = &self.state.frame;
        if frame.constructing && !Types::REFERENCE.contains(value.types()) && !is_untracked(&value) {
            if value.types().intersects(Types::REFERENCE) {
                return Err(Interrupt::Split(value));
            }
            let this = self.state.get(Register::THIS);
            let problem = match &value {
                _ if !frame.code.is_derived => None,
                Value::Undefined(_) if this.is_absent() => {
                    Some(("ReferenceError", "Must call super constructor"))
                }
                Value::Undefined(_) => None,
                _ => Some(("TypeError", "Derived constructors may only return object or undefined")),
            };
            if let Some((class, message)) = problem {
                // The constructor's own handlers do not see this.
                self.state.pop();
                return Err(self.raise(Failure::Thrown, class, message));
            }
            value = this;
        }
        if let Some(coroutine) = self.state.frame.coroutine {
            self.store(coroutine, slots::state(), "done".into());
            self.store(coroutine, name!("returned"), value.clone());
        }
        self.leave_frame(value)
    }

    pub(super) fn leave_frame(&mut self, value: Value) -> Control {
        let Some(frame) = self.state.pop() else {
            self.run.endings.push(Ending::Finished(self.state.heap.clone()));
            self.run.final_facts.push(self.state.facts.clone());
            self.signal(Signal::Finish);
            return Err(Interrupt::Stop);
        };
        let delivery = frame.delivery;
        self.spare_frames.keep(frame);
        self.receive(delivery, value)?;
        self.wait_for_others()?;
        Err(Interrupt::Diverted)
    }

    /// Hands the result of a call to the instruction that made it.
    fn receive(&mut self, delivery: Delivery, value: Value) -> Control {
        match delivery {
            Delivery::To(register) => self.deliver(register, value),
            Delivery::Drop => self.advance(),
            Delivery::Success(register) => self.finish(register, true.into()),
            Delivery::Again(scratch) => {
                self.state.frame.scratch()[scratch] = value;
                Err(Interrupt::Diverted)
            }
            Delivery::Raise(fault) => {
                self.attach(&value, fault);
                Err(Interrupt::Throw(value))
            }
        }
    }
}
