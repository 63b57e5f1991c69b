//! `<`, `<=`, `>` and `>=`.

use std::cmp::Ordering;

use foreclick_domain::{Lattice, Numbers, Operation, Types, Value, ValueSet};
use num_bigint::BigInt;
use num_traits::FromPrimitive;

use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::{string_to_bigint, to_number};
use crate::interval::INFINITY;
use crate::sets::{except, may_be, narrow_as_number, outcome, retain_listed, to_numbers};

/// The orders of the left operand to the right one for which a comparison is true.
#[derive(Clone, Copy)]
struct Relation {
    less: bool,
    equal: bool,
}

macro_rules! comparison {
    ($name:literal, less: $less:literal, equal: $equal:literal) => {{
        const RELATION: Relation = Relation { less: $less, equal: $equal };
        Operation::new($name, |arguments| RELATION.concrete(arguments), |sets| RELATION.forward(sets))
            .refining(|sets, result| RELATION.backward(sets, result))
    }};
}

pub static LESS: Operation = comparison!("less", less: true, equal: false);
pub static LESS_OR_EQUAL: Operation = comparison!("lessOrEqual", less: true, equal: true);
pub static GREATER: Operation = comparison!("greater", less: false, equal: false);
pub static GREATER_OR_EQUAL: Operation = comparison!("greaterOrEqual", less: false, equal: true);

/// `None` where comparing throws, and `Some(None)` where the two have no order.
#[inline]
pub(super) fn compare(a: &Value, b: &Value) -> Option<Option<Ordering>> {
    Some(match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.partial_cmp(b),
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        (Value::BigInt(a), b) => compare_bigint(a, b)?,
        (a, Value::BigInt(b)) => compare_bigint(b, a)?.map(Ordering::reverse),
        _ => to_number(a)?.partial_cmp(&to_number(b)?),
    })
}

fn compare_bigint(a: &BigInt, b: &Value) -> Option<Option<Ordering>> {
    Some(match b {
        Value::BigInt(b) => Some(a.cmp(b)),
        Value::String(b) => string_to_bigint(b).map(|b| a.cmp(&b)),
        _ => {
            let b = to_number(b)?;
            match BigInt::from_f64(b.floor()) {
                Some(floor) => Some(a.cmp(&floor).then(b.floor().total_cmp(&b))),
                None => 0.0.partial_cmp(&b),
            }
        }
    })
}

impl Relation {
    #[inline]
    fn concrete(self, arguments: &[Value]) -> Value {
        Value::Bool(match compare(arguments.value(0), arguments.value(1)) {
            None => return Value::Absent,
            Some(None) => false,
            Some(Some(Ordering::Equal)) => self.equal,
            Some(Some(order)) => order.is_lt() == self.less,
        })
    }

    fn flipped(self) -> Self {
        Self { less: !self.less, ..self }
    }

    /// The numbers on the left for which some number on the right gives the outcome.
    fn lefts(self, right: Numbers, outcome: bool) -> Numbers {
        if !outcome {
            let opposite = Self { less: !self.less, equal: !self.equal };
            return if right.nan { Numbers::ALL } else { opposite.lefts(right, true).or_nan(true) };
        }
        let (numbers, bound) = match self.less {
            _ if !right.has_range() => return Numbers::NONE,
            true => (Numbers::range(-INFINITY, right.max), right.max),
            false => (Numbers::range(right.min, INFINITY), right.min),
        };
        if self.equal { numbers } else { numbers.without(bound) }
    }

    /// The members of `left` for which some member of `right` may give the outcome.
    fn narrowed(self, left: &ValueSet, right: &ValueSet, outcome: bool) -> ValueSet {
        let mut narrowed = left.clone();
        if !may_be(right, Types::BIGINT | Types::REFERENCE) {
            narrow_as_number(&mut narrowed, self.lefts(to_numbers(right), outcome));
        }
        if !right.strings.is_empty() {
            // Two strings are not compared as numbers.
            let mut strings = ValueSet::from(left.strings.clone());
            if let Some(texts) = right.strings.constants() {
                retain_listed(&mut strings, |member| {
                    let gives =
                        |text| self.concrete(&[member.clone(), Value::String(text)]) == outcome.into();
                    texts.iter().cloned().any(gives)
                });
            }
            if right.types() == Types::STRING {
                narrowed = except(&narrowed, Types::STRING);
            }
            narrowed = narrowed.join(&strings);
        }
        narrowed
    }

    fn forward(self, sets: &[ValueSet]) -> ValueSet {
        let (a, b) = (sets.set(0), sets.set(1));
        let possible = |outcome| {
            !self.narrowed(a, b, outcome).is_empty() && !self.flipped().narrowed(b, a, outcome).is_empty()
        };
        ValueSet::booleans(possible(true), possible(false))
    }

    fn backward(self, sets: &mut [ValueSet], result: &ValueSet) {
        if let ([a, b], Some(outcome)) = (sets, outcome(result)) {
            *a = self.narrowed(a, b, outcome);
            *b = self.flipped().narrowed(b, a, outcome);
        }
    }
}
