//! Reading arguments without ever failing. A missing argument is absent, which converts like undefined.

use std::sync::LazyLock;

use foreclick_domain::{Numbers, Str, Strings, Types, Value, ValueSet};

use crate::{convert, interval, sets};

pub(crate) trait Arguments {
    fn value(&self, index: usize) -> &Value;

    /// ToNumber. This and the next two give `None` where the conversion throws.
    #[inline]
    fn number(&self, index: usize) -> Option<f64> {
        convert::to_number(self.value(index))
    }

    /// ToIntegerOrInfinity.
    fn integer(&self, index: usize) -> Option<f64> {
        self.number(index).map(convert::to_integer)
    }

    /// ToString.
    fn text(&self, index: usize) -> Option<Str> {
        self.value(index).to_text()
    }
}

impl Arguments for [Value] {
    #[inline]
    fn value(&self, index: usize) -> &Value {
        self.get(index).unwrap_or(&Value::Absent)
    }
}

pub(crate) trait ArgumentSets {
    fn set(&self, index: usize) -> &ValueSet;

    fn numbers(&self, index: usize) -> Numbers {
        sets::to_numbers(self.set(index))
    }

    fn integers(&self, index: usize) -> Numbers {
        interval::to_integers(self.numbers(index))
    }

    fn strings(&self, index: usize) -> Strings {
        sets::to_strings(self.set(index))
    }
}

impl ArgumentSets for [ValueSet] {
    fn set(&self, index: usize) -> &ValueSet {
        static ABSENT: LazyLock<ValueSet> = LazyLock::new(|| ValueSet::of_types(Types::ABSENT));
        self.get(index).unwrap_or(&ABSENT)
    }
}
