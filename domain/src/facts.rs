//! What the tests on a path have shown about unknown values.

use imbl::OrdMap;

use crate::{Lattice, Term, Unknown, UnknownId, Value, ValueSet};

/// How many operations deep a test still narrows the values that it was computed from.
const NARROWING_DEPTH: u32 = 8;

/// An argument with at most this many possible values is narrowed by trying each.
const MAX_TRIED: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Facts(pub(crate) OrdMap<UnknownId, Fact>);

/// A constant, or the unknown value with a smaller set.
#[derive(Clone, Debug)]
pub(crate) struct Fact(pub(crate) Value);

/// Values with one id are equal whatever their sets, which would hide a difference from a join.
impl PartialEq for Fact {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Value::Unknown(a), Value::Unknown(b)) => std::sync::Arc::ptr_eq(a, b),
            (a, b) => a == b,
        }
    }
}

impl Facts {
    /// The value, with all that is known of it.
    #[inline]
    pub fn resolve(&self, value: &Value) -> Value {
        match value {
            Value::Unknown(unknown) => self.resolve_unknown(unknown).unwrap_or_else(|| value.clone()),
            known => known.clone(),
        }
    }

    fn resolve_unknown(&self, unknown: &Unknown) -> Option<Value> {
        // Copies of one value may have been narrowed apart, or have been given an origin.
        Some(match &self.0.get(&unknown.id)?.0 {
            Value::Unknown(fact) => unknown.within(unknown.set.meet(&fact.set)),
            constant => match unknown.set.origin {
                Some(origin) => constant.clone().coming_from(|| origin),
                None => constant.clone(),
            },
        })
    }

    /// Learns that `value` lies in `set`. Returns false if it cannot.
    #[must_use]
    pub fn narrow(&mut self, value: &Value, set: &ValueSet) -> bool {
        self.narrow_within(value, set, NARROWING_DEPTH)
    }

    fn narrow_within(&mut self, value: &Value, set: &ValueSet, depth: u32) -> bool {
        let current = self.resolve(value);
        let Value::Unknown(unknown) = &current else { return set.contains(&current) };
        let narrowed = unknown.set.meet(set);
        if narrowed.is_empty() || unknown.set.leq(&narrowed) {
            return !narrowed.is_empty();
        }
        self.0.insert(unknown.id, Fact(unknown.within(narrowed.clone())));
        let (Term::Apply(operation, arguments), 1..) = (&unknown.term, depth) else { return true };

        let mut arguments: Vec<Value> = arguments.iter().map(|argument| self.resolve(argument)).collect();
        let mut sets: Vec<ValueSet> = arguments.iter().map(Value::set).collect();
        let open: Vec<usize> = (0..arguments.len()).filter(|&index| !arguments[index].is_known()).collect();
        if open.is_empty() {
            return narrowed.contains(&(operation.concrete)(&arguments));
        }
        if let (&[index], Some(candidates)) = (&open[..], sets[open[0]].constants(MAX_TRIED)) {
            let argument = std::mem::take(&mut arguments[index]);
            let mut fitting = ValueSet::default();
            for candidate in candidates {
                arguments[index] = candidate;
                if narrowed.contains(&(operation.concrete)(&arguments)) {
                    fitting = fitting.join(&arguments[index].set());
                }
            }
            return sets[index].leq(&fitting) || self.narrow_within(&argument, &fitting, depth - 1);
        }
        (operation.backward)(&mut sets, &narrowed);
        // The side of a join that was not taken may contradict the facts, which says nothing of the path.
        let mut shrunk = arguments.iter().zip(&sets).filter(|(argument, set)| !set.contains(argument));
        shrunk.all(|(argument, set)| self.narrow_within(argument, set, depth - 1))
    }
}
