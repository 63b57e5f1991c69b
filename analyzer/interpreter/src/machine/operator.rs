//! Unary and binary operators.

use foreclick_domain::{Multiplicity, Operation, Types, Value, ValueSet};
use foreclick_ir::{Binary, Dialect, Range, Register, Unary};
use foreclick_operations::operators as op;

use super::{Control, Interrupt, Machine};
use crate::Signal;
use crate::observation::{Conversion, Failure, Observation};

impl Machine<'_> {
    /// Applies an operation, and adds what tests have shown of its result.
    #[inline]
    pub(super) fn apply(&self, operation: &'static Operation, arguments: &[Value]) -> Value {
        match foreclick_operations::apply(operation, arguments) {
            unknown @ Value::Unknown(_) => self.state.facts.resolve(&unknown),
            known => known,
        }
    }

    pub(super) fn unary(&mut self, to: Register, operator: Unary, value: Value) -> Control {
        let (operation, conversion) = match operator {
            Unary::Not => (&op::NOT, None),
            Unary::TypeOf => (&op::TYPE_OF, None),
            Unary::IsNullish => (&op::IS_NULLISH, None),
            Unary::IsUndefined => (&op::IS_UNDEFINED, None),
            Unary::IsObject => (&op::IS_OBJECT, None),
            Unary::Negate => (&op::NEGATE, Some(Conversion::Number)),
            Unary::ToNumber => (&op::TO_NUMBER, Some(Conversion::Silent)),
            Unary::ToNumeric => (&op::TO_NUMERIC, Some(Conversion::Number)),
            Unary::Increment => (&op::INCREMENT, Some(Conversion::Number)),
            Unary::Decrement => (&op::DECREMENT, Some(Conversion::Number)),
            Unary::BitNot => (&op::BIT_NOT, Some(Conversion::Silent)),
            Unary::ToString => (&op::TO_STRING, Some(Conversion::Text)),
        };
        let Some(conversion) = conversion else { return self.finish(to, self.apply(operation, &[value])) };
        let value =
            self.primitive(value, 0, if conversion == Conversion::Text { "string" } else { "number" })?;
        let value = self.convert(value, conversion, self.state.frame.instruction().site.subject)?;
        self.conclude(to, operation, &[value])
    }

    pub(super) fn binary(&mut self, to: Register, operator: Binary, left: Value, right: Value) -> Control {
        let (operation, mut conversion) = match operator {
            Binary::Equal => return self.equal(to, &op::EQUAL, left, right),
            Binary::StrictEqual => return self.equal(to, &op::STRICT_EQUAL, left, right),
            Binary::Add => (&op::ADD, Conversion::Number),
            Binary::Subtract => (&op::SUBTRACT, Conversion::Number),
            Binary::Multiply => (&op::MULTIPLY, Conversion::Number),
            Binary::Divide => (&op::DIVIDE, Conversion::Number),
            Binary::Remainder => (&op::REMAINDER, Conversion::Number),
            Binary::Power => (&op::POWER, Conversion::Number),
            Binary::BitAnd => (&op::BIT_AND, Conversion::Silent),
            Binary::BitOr => (&op::BIT_OR, Conversion::Silent),
            Binary::BitXor => (&op::BIT_XOR, Conversion::Silent),
            Binary::ShiftLeft => (&op::SHIFT_LEFT, Conversion::Silent),
            Binary::ShiftRight => (&op::SHIFT_RIGHT, Conversion::Silent),
            Binary::ShiftRightUnsigned => (&op::SHIFT_RIGHT_UNSIGNED, Conversion::Silent),
            Binary::Less => (&op::LESS, Conversion::Silent),
            Binary::LessOrEqual => (&op::LESS_OR_EQUAL, Conversion::Silent),
            Binary::Greater => (&op::GREATER, Conversion::Silent),
            Binary::GreaterOrEqual => (&op::GREATER_OR_EQUAL, Conversion::Silent),
        };
        if operator == Binary::Divide {
            self.check_divisor(&right)?;
        }
        if let (Value::Number(_), Value::Number(_), None) = (&left, &right, self.state.earlier(0)) {
            return self.finish(to, (operation.concrete)(&[left, right]));
        }
        let hint = if operator == Binary::Add { "default" } else { "number" };
        let left = self.primitive(left, 0, hint)?;
        // Arithmetic refuses a symbol on the left before it looks at the right.
        let is_arithmetic = !matches!(
            operator,
            Binary::Add | Binary::Less | Binary::LessOrEqual | Binary::Greater | Binary::GreaterOrEqual
        );
        let right = if is_arithmetic && left.types() == Types::SYMBOL {
            0.0.into()
        } else {
            self.primitive(right, 1, hint)?
        };
        if operator == Binary::Add && (left.types() | right.types()).contains(Types::STRING) {
            conversion = Conversion::Text;
        }
        let site = self.state.frame.instruction().site;
        let left = self.convert(left, conversion, site.subject)?;
        let right = self.convert(self.state.facts.resolve(&right), conversion, site.other)?;
        self.conclude(to, operation, &[left, right])
    }

    fn equal(
        &mut self,
        to: Register,
        operation: &'static Operation,
        mut left: Value,
        mut right: Value,
    ) -> Control {
        if std::ptr::eq(operation, &op::EQUAL) {
            let converts = |value: &Value, other: &Value| {
                value.types().intersects(Types::REFERENCE)
                    && other.types().intersects(Types::ANY - Types::REFERENCE - Types::NULLISH)
                    && other.opacity().is_none()
            };
            for value in [&left, &right] {
                let mixed =
                    !Types::REFERENCE.contains(value.types()) && value.types().intersects(Types::REFERENCE);
                if mixed && value.opacity().is_none() && (converts(&left, &right) || converts(&right, &left))
                {
                    return Err(Interrupt::Split(value.clone()));
                }
            }
            if converts(&left, &right) {
                left = self.primitive(left, 0, "default")?;
            } else if converts(&right, &left) {
                right = self.primitive(right, 1, "default")?;
            }
        }
        let several = |address| {
            self.state.heap.get(address).is_some_and(|object| object.multiplicity != Multiplicity::One)
        };
        let result = match (&left, &right) {
            (Value::Object(a), Value::Object(b)) if a == b && self.state.widened && several(*a) => {
                Value::one_of(ValueSet::of_types(Types::BOOLEAN))
            }
            _ => self.apply(operation, &[left, right]),
        };
        self.finish_again(to, result)
    }

    fn conclude(&mut self, to: Register, operation: &'static Operation, operands: &[Value]) -> Control {
        let result = self.apply(operation, operands);
        if !result.is_absent() {
            return self.finish_again(to, result);
        }
        let (class, message) = if operands.iter().any(|operand| operand.types() == Types::SYMBOL) {
            ("TypeError", "Cannot convert a Symbol value")
        } else if operands.len() == 2
            && operands.iter().all(|operand| operand.types() == Types::BIGINT)
            && !std::ptr::eq(operation, &op::SHIFT_RIGHT_UNSIGNED)
        {
            ("RangeError", "Division by zero, or a BigInt out of range")
        } else {
            ("TypeError", "Cannot mix BigInt and other types, use explicit conversions")
        };
        Err(self.raise(Failure::Thrown, class, message))
    }

    /// Tells the rules if the app divides by zero, or would with some inputs. No path is split for that.
    fn check_divisor(&mut self, divisor: &Value) -> Control<()> {
        let is_in_a_page = !self.mode.is_survey() && !self.mode.is_turn();
        if self.state.frame.code.dialect != Dialect::App || !is_in_a_page {
            return Ok(());
        }
        let is_zero = self.apply(&op::STRICT_EQUAL, &[divisor.clone(), 0.0.into()]);
        let mut path = self.state.path.clone();
        match is_zero.truthiness() {
            Some(true) => {}
            None if is_zero.basis().is_chosen() => path.push(is_zero, true, None),
            _ => return Ok(()),
        }
        let goes_on =
            self.place().is_none_or(|place| self.monitor.observe(&Observation::ZeroDivisor { place }, &path));
        if goes_on { Ok(()) } else { Err(Interrupt::Stop) }
    }

    /// Tells the rules if an operand of the app's is undefined. Libraries and built-ins convert it on purpose.
    fn convert(&mut self, value: Value, to: Conversion, operand: Range) -> Control<Value> {
        if !value.types().contains(Types::UNDEFINED) || value.opacity().is_some() {
            return Ok(value);
        }
        if self.state.frame.code.dialect != Dialect::App {
            return Ok(value);
        }
        if !value.is_known() {
            return self.without_types(value, Types::UNDEFINED);
        }
        let Some(place) = self.place() else { return Ok(value) };
        let operand = place.span(operand);
        self.signal(Signal::Misuse { value: &value, is_conversion: true });
        let observation = Observation::Converted { place, operand, origin: value.origin(), to };
        if self.monitor.observe(&observation, &self.state.path) { Ok(value) } else { Err(Interrupt::Stop) }
    }
}
