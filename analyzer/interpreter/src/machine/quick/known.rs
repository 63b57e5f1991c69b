//! Operators, reads and writes on known values. Each gives `None` where more is to be done.

use foreclick_domain::{Address, Attributes, Heap, Key, Kind, Multiplicity, Object, Value, name};
use foreclick_ir::{Binary, Code, Dialect, Name, Scope, Unary};

use super::copy;
use crate::machine::read::{MAX_CHAIN, is_private};
use crate::machine::variable::scope_around;

/// What stays the same while one frame runs quickly.
#[derive(Clone, Copy)]
pub struct Context<'p> {
    pub code: &'p Code,
    pub scope: Option<Address>,
    pub is_guided: bool,
    pub is_widened: bool,
}

/// The result of an operator. Unlike a value, it fits the processor's registers.
pub enum Scalar {
    Number(f64),
    Bool(bool),
}

impl Scalar {
    #[inline(always)]
    pub fn put_in(self, register: &mut Value) {
        match self {
            Self::Number(number) => register.put_with(|| Value::Number(number)),
            Self::Bool(flag) => register.put_with(|| Value::Bool(flag)),
        }
    }
}

/// An unknown value would have to be given what tests have shown of it.
#[inline]
pub fn is_present(value: &Value) -> bool {
    !matches!(value, Value::Absent | Value::Unknown(_))
}

#[inline(always)]
pub fn unary(operator: Unary, operand: &Value) -> Option<Scalar> {
    Some(match (operator, operand) {
        (_, Value::Absent | Value::Unknown(_)) => return None,
        (Unary::Not, value) => Scalar::Bool(!value.truthiness()?),
        (Unary::IsNullish, value) => Scalar::Bool(value.is_nullish()),
        (Unary::IsUndefined, value) => Scalar::Bool(matches!(value, Value::Undefined(_))),
        (Unary::IsObject, value) => Scalar::Bool(value.as_object().is_some()),
        (Unary::Increment, Value::Number(number)) => Scalar::Number(number + 1.0),
        (Unary::Decrement, Value::Number(number)) => Scalar::Number(number - 1.0),
        (Unary::Negate, Value::Number(number)) => Scalar::Number(-number),
        (Unary::ToNumeric | Unary::ToNumber, Value::Number(number)) => Scalar::Number(*number),
        _ => return None,
    })
}

#[inline(always)]
fn arithmetic(operator: Binary, left: f64, right: f64) -> Option<Scalar> {
    let integers = || Some((integer(left)?, integer(right)?));
    Some(match operator {
        Binary::Add => Scalar::Number(left + right),
        Binary::Subtract => Scalar::Number(left - right),
        Binary::Multiply => Scalar::Number(left * right),
        // The rules must hear of it.
        Binary::Divide if right == 0.0 => return None,
        Binary::Divide => Scalar::Number(left / right),
        Binary::Remainder => Scalar::Number(left % right),
        Binary::BitAnd => Scalar::Number(integers().map(|(a, b)| a & b)?.into()),
        Binary::BitOr => Scalar::Number(integers().map(|(a, b)| a | b)?.into()),
        Binary::BitXor => Scalar::Number(integers().map(|(a, b)| a ^ b)?.into()),
        Binary::ShiftRight => Scalar::Number(integers().map(|(a, b)| a.wrapping_shr(b as u32))?.into()),
        Binary::Less => Scalar::Bool(left < right),
        Binary::LessOrEqual => Scalar::Bool(left <= right),
        Binary::Greater => Scalar::Bool(left > right),
        Binary::GreaterOrEqual => Scalar::Bool(left >= right),
        Binary::Equal | Binary::StrictEqual => Scalar::Bool(left == right),
        Binary::Power | Binary::ShiftLeft | Binary::ShiftRightUnsigned => return None,
    })
}

#[inline]
fn integer(number: f64) -> Option<i32> {
    (f64::from(number as i32) == number).then_some(number as i32)
}

impl Context<'_> {
    #[inline(always)]
    pub fn binary(&self, operator: Binary, left: &Value, right: &Value) -> Option<Scalar> {
        if let (&Value::Number(left), &Value::Number(right)) = (left, right) {
            return arithmetic(operator, left, right);
        } else if !is_present(left) || !is_present(right) {
            return None;
        }
        Some(Scalar::Bool(match (operator, left, right) {
            // In a widened loop, one address may stand for several objects.
            (Binary::StrictEqual, ..) if !self.is_widened => left == right,
            (Binary::Equal, Value::String(left), Value::String(right)) => left == right,
            (Binary::Equal, ..) if left.is_nullish() || right.is_nullish() => {
                left.is_nullish() && right.is_nullish()
            }
            _ => return None,
        }))
    }

    #[inline]
    pub fn scope<'h>(
        &self,
        heap: &'h Heap,
        registers: &[Value],
        scope: Scope,
    ) -> Option<(Address, &'h Object)> {
        match scope {
            Scope::Own(register) => {
                let address = registers[register.0 as usize].as_object()?;
                Some((address, heap.get(address)?))
            }
            Scope::Outer(index) => scope_around(heap, self.scope, (self.code.id.script, index)),
            Scope::Borrowed(..) => None,
        }
    }

    #[inline]
    pub fn set_slot(
        &self,
        heap: &mut Heap,
        registers: &[Value],
        scope: Scope,
        slot: u32,
        value: &Value,
    ) -> Option<()> {
        let (address, scope) = self.scope(heap, registers, scope).filter(|_| value.is_known())?;
        let is_plain = scope.multiplicity == Multiplicity::One
            && matches!(scope.kind, Kind::Scope { .. })
            && (slot as usize) < scope.elements.len()
            && scope.named().next().is_none();
        copy!(value => heap.get_mut(is_plain.then_some(address)?)?.elements[slot as usize]);
        Some(())
    }

    #[inline]
    pub fn property<'h>(
        &self,
        heap: &'h Heap,
        registers: &[Value],
        object: &Value,
        name: &Name,
    ) -> Option<&'h Value> {
        let object = heap.get(object.as_object().filter(|_| !self.is_guided)?)?;
        let value = match name {
            Name::Constant(key) => read(heap, object, key),
            Name::Computed(register) => match &registers[register.0 as usize] {
                key @ (Value::String(_) | Value::Symbol(_)) => read(heap, object, &Key::of(key)?),
                other => element(object, index(other)?),
            },
        };
        // In the app's hands, a null or an undefined may have to be given an origin.
        value.filter(|value| !value.is_nullish() || self.code.dialect != Dialect::App)
    }
}

#[inline]
fn read<'h>(heap: &'h Heap, mut object: &'h Object, key: &Key) -> Option<&'h Value> {
    if let Key::Index(index) = key {
        return element(object, *index as usize);
    }
    for _ in 0..MAX_CHAIN {
        if let Some(property) = object.named_property(key) {
            return Some(&property.value).filter(|value| is_present(value) && !property.is_accessor());
        } else if let Key::Slot(_) = key {
            return (!is_private(key)).then_some(&Value::UNDEFINED);
        }
        object = heap.get(object.prototype.as_object()?)?;
    }
    None
}

#[inline]
pub fn global<'h>(heap: &'h Heap, lexicals: Address, key: &Key) -> Option<&'h Value> {
    let value = heap.read(lexicals, key).or_else(|| {
        let property = heap.get(Address::GLOBAL)?.named_property(key)?;
        (!property.is_accessor()).then_some(&property.value)
    });
    value.filter(|value| is_present(value))
}

#[inline]
fn index(value: &Value) -> Option<usize> {
    let number = value.as_number()?;
    (f64::from(number as u32) == number).then_some(number as usize)
}

/// The elements of an array that was joined depend on its length.
#[inline]
fn element(object: &Object, index: usize) -> Option<&Value> {
    object.elements.get(index).filter(|value| is_present(value) && object.rest.is_absent())
}

#[inline]
pub fn named_element<'h>(
    heap: &'h Heap,
    registers: &[Value],
    object: &Value,
    name: &Name,
) -> Option<&'h Value> {
    let Name::Computed(register) = name else { return None };
    element(heap.get(object.as_object()?)?, index(&registers[register.0 as usize])?)
}

/// Writes to an own, writable property whose change has no other effect.
#[inline]
pub fn overwrite(
    heap: &mut Heap,
    registers: &[Value],
    object: &Value,
    name: &Name,
    value: &Value,
) -> Option<()> {
    let address = object.as_object().filter(|_| value.is_known())?;
    let object = heap.get(address).filter(|it| it.multiplicity == Multiplicity::One)?;
    let computed;
    let key = match name {
        Name::Computed(register) => {
            let index = index(&registers[register.0 as usize])?;
            let is_within = |length: &Value| length.as_number().is_some_and(|length| (index as f64) < length);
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
    heap.get_mut(address)?.set(key, value.clone());
    Some(())
}
