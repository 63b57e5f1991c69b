//! The commonest instructions in their commonest case: known values, and plain properties.
//!
//! Each does what [`Machine::execute`] would, or nothing at all.

use foreclick_domain::{Address, Attributes, Key, Kind, Multiplicity, Object, Value, name};
use foreclick_ir::{Binary, Instruction, Name, Op, Register, Scope, Unary};

use super::Machine;
use super::read::MAX_CHAIN;

/// Null and undefined may have to be given an origin, and an unknown value what tests have shown of it.
#[inline]
fn is_plain(value: &Value) -> bool {
    !matches!(value, Value::Absent | Value::Undefined(_) | Value::Null(_) | Value::Unknown(_))
}

impl Machine<'_, '_> {
    /// Returns whether it has run the instruction.
    #[inline(always)]
    pub(super) fn execute_quickly(&mut self, instruction: &Instruction) -> bool {
        let result = match &instruction.op {
            Op::Constant { to, value } => Some((to, value.clone())),
            Op::Move { to, from } => self.known(*from).map(|value| (to, value.clone())),
            Op::Binary { to, operator, left, right } => {
                self.compute(*operator, *left, *right).map(|it| (to, it))
            }
            Op::Unary { to, operator, value } => self.compute_of_one(*operator, *value).map(|it| (to, it)),
            Op::Get { to, object, name, .. } => self.plain_property(*object, name).map(|it| (to, it.clone())),
            Op::GetSlot { to, scope, slot } => self.plain_slot(*scope, *slot).map(|it| (to, it.clone())),
            Op::Set { object, name, from, receiver: None } => {
                return self.overwrite(*object, name, *from).is_some();
            }
            Op::Branch { test, when, target, .. } => {
                let Some(outcome) = self.known(*test).and_then(Value::truthiness) else { return false };
                let position = &mut self.state.frame.position;
                *position = if outcome == *when { *target } else { *position + 1 };
                return true;
            }
            Op::Jump { target } => {
                self.state.frame.position = *target;
                return true;
            }
            _ => None,
        };
        let Some((to, value)) = result else { return false };
        self.state.set(*to, value);
        self.state.frame.position += 1;
        true
    }

    #[inline]
    fn known(&self, register: Register) -> Option<&Value> {
        Some(&self.state.frame.registers[register.0 as usize]).filter(|value| value.is_known())
    }

    /// Whether the instruction runs for the first time, and so has no scratch registers to clear.
    #[inline]
    fn is_first_try(&self) -> bool {
        matches!(self.state.frame.registers[..], [.., Value::Absent, Value::Absent])
    }

    #[inline]
    fn compute(&self, operator: Binary, left: Register, right: Register) -> Option<Value> {
        let (left, right) = (self.known(left)?, self.known(right).filter(|_| self.is_first_try())?);
        let (&Value::Number(left), &Value::Number(right)) = (left, right) else {
            // In a widened loop, one address may stand for several objects.
            let is_decided = operator == Binary::StrictEqual && !self.state.widened;
            return (is_decided && !left.is_absent() && !right.is_absent()).then(|| (left == right).into());
        };
        Some(match operator {
            Binary::Add => (left + right).into(),
            Binary::Subtract => (left - right).into(),
            Binary::Multiply => (left * right).into(),
            Binary::Divide => (left / right).into(),
            Binary::Less => (left < right).into(),
            Binary::LessOrEqual => (left <= right).into(),
            Binary::Greater => (left > right).into(),
            Binary::GreaterOrEqual => (left >= right).into(),
            Binary::Equal | Binary::StrictEqual => (left == right).into(),
            _ => return None,
        })
    }

    #[inline]
    fn compute_of_one(&self, operator: Unary, operand: Register) -> Option<Value> {
        Some(match (operator, self.known(operand).filter(|_| self.is_first_try())?) {
            (Unary::Not, value) => (!value.truthiness()?).into(),
            (Unary::Increment, Value::Number(number)) => (number + 1.0).into(),
            (Unary::Decrement, Value::Number(number)) => (number - 1.0).into(),
            (Unary::ToNumeric, Value::Number(number)) => (*number).into(),
            _ => return None,
        })
    }

    #[inline]
    fn plain_slot(&self, scope: Scope, slot: u32) -> Option<&Value> {
        let scope = self.state.heap.get(self.find_scope(scope).ok()??)?;
        scope.elements.get(slot as usize).filter(|value| value.is_known())
    }

    #[inline]
    fn index(&self, register: Register) -> Option<usize> {
        let number = self.known(register)?.as_number()?;
        (f64::from(number as u32) == number).then_some(number as usize)
    }

    #[inline]
    fn plain_property(&self, object: Register, name: &Name) -> Option<&Value> {
        let address = self.known(object)?.as_object().filter(|_| self.guide.is_none())?;
        let mut object = self.state.heap.get(address)?;
        let key = match name {
            Name::Computed(register) => return element(object, self.index(*register)?),
            Name::Constant(Key::Index(index)) => return element(object, *index as usize),
            Name::Constant(key) => key,
        };
        for _ in 0..MAX_CHAIN {
            if let Some(property) = object.named_property(key) {
                return Some(&property.value).filter(|value| is_plain(value) && !property.is_accessor());
            }
            object = self
                .state
                .heap
                .get(object.prototype.as_object().filter(|_| !matches!(key, Key::Slot(_)))?)?;
        }
        None
    }

    /// Writes to an own, writable property whose change has no other effect.
    #[inline]
    fn overwrite(&mut self, object: Register, name: &Name, from: Register) -> Option<()> {
        let address: Address = self.known(object)?.as_object().filter(|_| self.is_first_try())?;
        let object = self.state.heap.get(address).filter(|it| it.multiplicity == Multiplicity::One)?;
        let computed;
        let key = match name {
            Name::Computed(register) => {
                let index = self.index(*register)?;
                let is_within =
                    |length: &Value| length.as_number().is_some_and(|length| (index as f64) < length);
                element(object, index).filter(|_| object.get(name!("length")).is_some_and(is_within))?;
                computed = Key::Index(index as u32);
                &computed
            }
            Name::Constant(key) => {
                let is_of_an_array = object.kind == Kind::Array && !matches!(key, Key::Slot(_));
                let property = object.named_property(key).filter(|_| !is_of_an_array)?;
                property.attributes.contains(Attributes::WRITABLE).then_some(key)?
            }
        };
        let value = self.state.get(from);
        self.state.heap.get_mut(address)?.set(key, value);
        self.state.frame.position += 1;
        Some(())
    }
}

/// The elements of an array that was joined depend on its length.
#[inline]
fn element(object: &Object, index: usize) -> Option<&Value> {
    object.elements.get(index).filter(|value| is_plain(value) && object.rest.is_absent())
}
