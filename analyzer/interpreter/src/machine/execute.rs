//! Runs one instruction.

use foreclick_domain::{Address, Kind, Object, Origin, OriginKind, Types, Value, name};
use foreclick_ir::{Dialect, Instruction, Name, Op, Register};

use super::frame::{Delivery, Loop};
use super::read::Subscript;
use super::{Control, Interrupt, Machine};
use crate::Signal;
use crate::observation::Failure;
use crate::policy::Special;

impl<'p> Machine<'p> {
    #[inline(never)]
    pub(super) fn execute(&mut self, instruction: &'p Instruction) -> Control {
        match &instruction.op {
            Op::Constant { to, value } => self.finish(*to, value.clone()),
            Op::Move { to, from } => self.finish(*to, self.state.get(*from)),
            Op::CheckInitialized { value, name } => {
                let value = self.state.get(*value);
                self.check_initialized(value, name)?;
                self.advance()
            }
            Op::CheckCoercible { value } => {
                self.check_coercible(self.state.get(*value), None, false)?;
                self.advance()
            }
            Op::Fail { class, message } => Err(self.raise(Failure::Thrown, class, &message.to_string())),

            Op::NewScope { to, index, parent, slots } => self.new_scope(*to, *index, *parent, *slots),
            Op::ModuleScope { to, slots } => self.module_scope(*to, *slots),
            Op::CopyScope { scope } => self.copy_scope(*scope),
            Op::GetSlot { to, scope, slot } => {
                let scope = self.find_scope(*scope)?;
                let value = self.read_slot(scope, *slot);
                self.finish(*to, value)
            }
            Op::SetSlot { scope, slot, from } => self.write_slot(*scope, *slot, self.state.get(*from)),
            Op::GetImport { to, import, slot } => self.get_import(*to, *import, *slot),
            Op::DeclareGlobal { key, declaration } => self.declare_global(key, *declaration),
            Op::InitializeGlobal { key, from } => self.initialize_global(key, self.state.get(*from)),
            Op::GetGlobal { to, key, optional } => self.get_global(*to, key, *optional),
            Op::SetGlobal { key, from } => self.set_global(key, self.state.get(*from)),
            Op::GetModel { to, key } => {
                let hook = self.hook(key)?;
                self.finish(*to, hook)
            }

            Op::NewObject { to } => {
                let object = self.allocate(Object::new(Kind::Ordinary, Address::OBJECT_PROTOTYPE.into()));
                self.finish(*to, object.into())
            }
            Op::NewArray { to, elements } => {
                let array = self.new_array(elements.iter().map(|element| self.state.get(*element)).collect());
                self.finish(*to, array)
            }
            Op::NewClosure { to, function, scope } => self.new_closure(*to, *function, *scope),

            Op::ToKey { to, from } => {
                let key = self.primitive(self.state.get(*from), 0, "string")?;
                self.finish_again(*to, key)
            }
            Op::Get { to, object, name, receiver } => {
                let object = self.state.get(*object);
                let receiver = receiver.map_or_else(|| object.clone(), |receiver| self.state.get(receiver));
                let value = self.get(*to, &object, &self.subscript(name), &receiver)?;
                self.deliver(*to, value)
            }
            Op::Set { object, name, from, receiver } => {
                let object = self.state.get(*object);
                let receiver = receiver.map_or_else(|| object.clone(), |receiver| self.state.get(receiver));
                self.assign(&object, &self.subscript(name), self.state.get(*from), &receiver)
            }
            Op::Has { to, object, name } => {
                let found = self.has(*to, &self.state.get(*object), &self.subscript(name))?;
                self.finish(*to, found)
            }
            Op::Delete { to, object, name } => {
                self.delete(*to, &self.state.get(*object), &self.subscript(name))
            }
            Op::Define { object, name, from, member, attributes } => {
                let (object, value) = (self.state.get(*object), self.state.get(*from));
                self.define_member(&object, &self.subscript(name), value, *member, *attributes)?;
                self.advance()
            }

            Op::Unary { to, operator, value } => self.unary(*to, *operator, self.state.get(*value)),
            Op::Binary { to, operator, left, right } => {
                self.binary(*to, *operator, self.state.get(*left), self.state.get(*right))
            }

            Op::Eval { to, callee, arguments, index, scope, .. }
                if self.is_eval(&self.state.get(*callee)) =>
            {
                let text = self.arguments(arguments)?.first().cloned().unwrap_or(Value::UNDEFINED);
                let value =
                    self.direct_eval(text, *index, self.scope_or_outer(*scope)?, Delivery::To(*to))?;
                self.finish(*to, value)
            }
            Op::Call { to, callee, this, arguments } | Op::Eval { to, callee, this, arguments, .. } => {
                let this = this.map_or(Value::UNDEFINED, |this| self.state.get(this));
                let arguments = self.arguments(arguments)?;
                let code = self.state.frame.code;
                if code.dialect == Dialect::App {
                    match self.program.policy.special_call(code.id.script, instruction.site.whole) {
                        Some(Special::Watched) => {
                            self.signal(Signal::WatchedCall { receiver: &this, arguments: &arguments });
                        }
                        Some(Special::Bus(role)) if self.mode.is_turn() => {
                            let values = self.new_array(arguments.to_vec());
                            let call = [role.name().into(), self.state.get(*callee), this, values];
                            return Err(self.call_hook(name!("callBus"), &call, Delivery::To(*to)));
                        }
                        Some(Special::Declared(role))
                            if let Some(result) = self.call_declared(role, &arguments)? =>
                        {
                            return self.finish(*to, result);
                        }
                        _ => {}
                    }
                }
                Err(self.call(self.state.get(*callee), this, &arguments, Delivery::To(*to)))
            }
            Op::Construct { to, callee, new_target, arguments } => {
                let (callee, arguments) = (self.state.get(*callee), self.arguments(arguments)?);
                let new_target = new_target.map_or_else(|| callee.clone(), |target| self.state.get(target));
                Err(self.construct(callee, &arguments, new_target, Delivery::To(*to)))
            }
            Op::Intrinsic { to, name, arguments } => self.intrinsic(*to, name, arguments),
            Op::Return { value } => self.return_from_frame(self.state.get(*value)),
            Op::Throw { value, again } => {
                let value = self.state.get(*value);
                if !again && self.state.frame.code.dialect != Dialect::Model {
                    self.blame(&value, false);
                }
                Err(Interrupt::Throw(value))
            }

            Op::Jump { target } => {
                self.state.frame.position = *target;
                Ok(())
            }
            Op::Branch { test, when, target, in_loop_test } => {
                self.branch(self.state.get(*test), *when, *target, *in_loop_test)
            }
            Op::LoopEnter { depth } => {
                self.state.frame.loops.resize(*depth as usize, Loop::default());
                self.state.frame.loops.push(Loop { forks: self.state.forks, ..Loop::default() });
                self.advance()
            }
            Op::LoopBack { depth, head, live } => {
                self.wait_for_others()?;
                self.loop_back(*depth, *head, *live)?;
                Err(Interrupt::Diverted)
            }
            Op::LoopExit { depth } => {
                self.state.frame.loops.truncate(*depth as usize);
                self.advance()
            }

            Op::StartCoroutine { hook, point } => Err(self.start_coroutine(hook, *point)),
            Op::Suspend { value, suspension, point, .. } => {
                self.suspend(self.state.get(*value), *suspension, *point)
            }
        }
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Control {
        self.state.frame.position += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn finish(&mut self, to: Register, value: Value) -> Control {
        self.state.set(to, value);
        self.advance()
    }

    /// Finishes an instruction that may have run more than once.
    pub(super) fn finish_again(&mut self, to: Register, value: Value) -> Control {
        self.state.frame.clear_scratch();
        self.finish(to, value)
    }

    /// Finishes a read or a call, where a null or an undefined may first come into the app's hands.
    pub(super) fn deliver(&mut self, to: Register, value: Value) -> Control {
        let kind = match self.state.frame.instruction().op {
            Op::Get { .. } => OriginKind::Read,
            Op::Call { .. } | Op::Eval { .. } => OriginKind::Call,
            _ => return self.finish(to, value),
        };
        let value = self.coming_from_here(value, kind);
        self.finish(to, value)
    }

    pub(super) fn coming_from_here(&self, value: Value, kind: OriginKind) -> Value {
        let frame = &self.state.frame;
        let whole = frame.instruction().site.whole;
        if frame.code.dialect != Dialect::App || whole.start == whole.end {
            return value;
        }
        value.coming_from(|| Origin::new(kind, frame.code.span_of(whole)))
    }

    fn subscript(&self, name: &Name) -> Subscript {
        match name {
            Name::Constant(key) => Subscript::Key(key.clone()),
            Name::Computed(register) => self.state.get(*register).into(),
        }
    }

    /// ToPrimitive. An object's comes from the models, by way of a scratch register.
    pub(super) fn primitive(&mut self, value: Value, scratch: usize, hint: &str) -> Control<Value> {
        if !value.types().intersects(Types::REFERENCE) || super::is_untracked(&value) {
            return Ok(value);
        }
        match (self.state.earlier(scratch), value) {
            (Some(converted), _) => Ok(converted),
            (None, value @ Value::Unknown(_)) => Err(Interrupt::Split(value)),
            (None, value) => {
                Err(self.call_hook(name!("toPrimitive"), &[value, hint.into()], Delivery::Again(scratch)))
            }
        }
    }
}
