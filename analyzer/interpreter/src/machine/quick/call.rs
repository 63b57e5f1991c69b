//! Plain calls of closures, and their returns.

use foreclick_domain::{Address, Kind, Value};
use foreclick_ir::{Dialect, Register};
use foreclick_syntax::FunctionKind;

use super::copy;
use crate::machine::Machine;
use crate::machine::frame::Delivery;

impl Machine<'_> {
    #[inline]
    pub(super) fn call_quickly(
        &mut self,
        to: Register,
        callee: Register,
        this: Option<Register>,
        arguments: &[Register],
    ) -> Option<()> {
        let (caller, registers) = (self.state.frame.code, &self.state.frame.registers[..]);
        let callee = registers[callee.0 as usize].as_object().filter(|address| address.is_callable())?;
        let Kind::Closure { function, scope } = self.state.heap.get(callee)?.kind else { return None };
        let code = self.program.code(function)?;
        let is_plain = match code.dialect {
            Dialect::App => true,
            Dialect::Library => caller.dialect == Dialect::Library,
            Dialect::Model => arguments.len() >= code.length as usize,
        };
        let has_lists = code.rest.is_some() || code.arguments.is_some();
        if !is_plain || has_lists || code.kind == FunctionKind::Class || self.recurses_without_end(code) {
            return None;
        }
        let is_sloppy = !code.strict && code.kind != FunctionKind::Arrow;
        let this = match this.map_or(&Value::UNDEFINED, |this| &registers[this.0 as usize]) {
            Value::Unknown(_) => return None,
            this if !is_sloppy || this.as_object().is_some() => this,
            this if this.is_nullish() => &Value::Object(Address::GLOBAL),
            _ => return None,
        };

        let delivery = Delivery::To(to);
        let context = self.context_for(&callee.into(), delivery);
        let mut frame = self.spare_frames.take(code, scope, context, delivery);
        let (fixed, others) = frame.registers.split_at_mut(Register::FIRST_PARAMETER.0 as usize);
        fixed[Register::CALLEE.0 as usize].put_with(|| callee.into());
        copy!(this => fixed[Register::THIS.0 as usize]);
        fixed[Register::NEW_TARGET.0 as usize].put_with(|| Value::UNDEFINED);
        for (index, parameter) in others[..code.parameters as usize].iter_mut().enumerate() {
            match arguments.get(index).map(|argument| &registers[argument.0 as usize]) {
                None | Some(Value::Absent) => parameter.put_with(|| Value::UNDEFINED),
                Some(unknown @ Value::Unknown(_)) => match self.state.facts.resolve(unknown) {
                    Value::Absent => parameter.put_with(|| Value::UNDEFINED),
                    argument => parameter.put(argument),
                },
                Some(argument) => copy!(argument => parameter),
            }
        }
        self.start(frame);
        Some(())
    }

    #[inline]
    pub(super) fn return_quickly(&mut self, result: Register) -> Option<()> {
        let (frame, result) = (&self.state.frame, result.0 as usize);
        let Delivery::To(to) = frame.delivery else { return None };
        let is_plain = !frame.constructing && frame.coroutine.is_none() && frame.registers[result].is_known();
        // The result of a getter, or of a call by the app, may have to be given an origin.
        let needs_origin = frame.registers[result].is_nullish()
            && frame.caller.as_ref().is_some_and(|caller| caller.code.dialect == Dialect::App);
        if !is_plain || needs_origin || !self.waiting.is_empty() {
            return None;
        }
        let left = self.state.pop()?;
        let caller = &mut *self.state.frame;
        copy!(&left.registers[result] => caller.registers[to.0 as usize]);
        caller.position += 1;
        self.spare_frames.keep(left);
        Some(())
    }
}
