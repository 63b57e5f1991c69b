//! Reading arguments without ever failing. A missing argument is absent, which converts like undefined.

use std::sync::LazyLock;

use foreclick_domain::{Numbers, Strings, Types, Value, ValueSet};

use crate::sets;

pub(crate) trait Arguments {
    fn value(&self, index: usize) -> &Value;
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
