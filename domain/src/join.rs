//! Joining and widening two states.

use imbl::ordmap::DiffItem;

use crate::facts::Fact;
use crate::{
    Address, Attributes, Basis, Facts, Heap, Key, Lattice, Multiplicity, Object, Operation, Property, Reason,
    Term, Unknown, Value, ValueSet,
};

/// `first ? second : third`, which lets a joined value remember which side it came from.
static CHOOSE: Operation = Operation::new(
    "choose",
    |arguments| arguments[if arguments[0].truthiness() == Some(true) { 1 } else { 2 }].clone(),
    |sets| sets[1].join(&sets[2]),
)
.refining(|sets, result| {
    let (left, right) = (sets[1].meet(result), sets[2].meet(result));
    sets[0] = ValueSet::booleans(!left.is_empty(), !right.is_empty());
    if left.is_empty() {
        sets[2] = right;
    } else if right.is_empty() {
        sets[1] = left;
    }
});

/// Merges the parts of a right state into those of a left one.
pub struct Join<'a> {
    left: &'a Facts,
    right: &'a Facts,
    guard: Option<Value>,
    widening: bool,
    /// Whether the result so far is above the left state.
    pub grew: bool,
}

impl<'a> Join<'a> {
    pub fn new(left: &'a Facts, right: &'a Facts) -> Self {
        Self { left, right, guard: None, widening: false, grew: false }
    }

    /// `guard` is true in the executions of the left state, and false in those of the right.
    pub fn guarded(self, guard: Option<Value>) -> Self {
        Self { guard, ..self }
    }

    /// The left state is a loop's head, and the right its next iteration.
    pub fn widening(self) -> Self {
        Self { widening: true, ..self }
    }

    pub fn value(&mut self, left: &Value, right: &Value) -> Value {
        if left == right {
            // One value may be held with what only one side knows of it.
            return match (left, right) {
                (Value::Unknown(a), Value::Unknown(b)) if !b.set.leq(&a.set) => {
                    self.grew = true;
                    a.within(if self.widening { a.set.widen(&b.set) } else { a.set.join(&b.set) })
                }
                _ => left.clone(),
            };
        }
        let (a, b) = (self.left.resolve(left), self.right.resolve(right));
        if a == b && a.is_known() {
            self.grew |= !left.is_known();
            return a;
        }
        let opacity = a.why_opaque().or_else(|| b.why_opaque());
        let basis = a.basis() | b.basis() | Basis::JOINED;
        if self.widening {
            let covers = |unknown: &Unknown| {
                matches!(unknown.term, Term::Widened)
                    && b.set().leq(&unknown.set)
                    && unknown.why_opaque() == opacity
            };
            if left.as_unknown().is_some_and(|unknown| covers(unknown)) {
                return left.clone();
            }
            let widened = Unknown::fresh(a.set().widen(&b.set()), Term::Widened, basis, opacity).into_value();
            // The two zeros differ, and widen to one of them.
            self.grew |= widened != *left;
            return widened;
        }
        self.grew = true;
        let set = a.set().join(&b.set());
        match &self.guard {
            Some(guard) => Unknown::applied(&CHOOSE, &[guard.clone(), a, b], set, opacity),
            None => Unknown::fresh(set, Term::Unrelated, basis, opacity),
        }
        .into_value()
    }

    /// What both sides know.
    pub fn facts(&mut self) -> Facts {
        let mut facts = self.left.clone();
        for difference in self.left.0.diff(&self.right.0) {
            match difference {
                DiffItem::Add(..) => {}
                DiffItem::Update { old: (id, Fact(Value::Unknown(a))), new: (_, Fact(b)) } => {
                    let set = b.set();
                    if !set.leq(&a.set) {
                        self.grew = true;
                        let joined = if self.widening { a.set.widen(&set) } else { a.set.join(&set) };
                        facts.0.insert(*id, Fact(a.within(joined)));
                    }
                }
                DiffItem::Remove(id, _) | DiffItem::Update { old: (id, _), .. } => {
                    facts.0.remove(id);
                    self.grew = true;
                }
            }
        }
        facts
    }

    pub fn heap(&mut self, left: &Heap, right: &Heap) -> Heap {
        let mut joined = left.clone();
        for address in left.differences(right) {
            match (left.shared(address), right.shared(address)) {
                (Some(a), Some(b)) if a != b => joined.insert(address, self.object(a, b)),
                // What only one side has is reached only through that side's values.
                (None, Some(only)) => joined.insert(address, only.clone()),
                _ => {}
            }
        }
        joined
    }

    fn object(&mut self, left: &Object, right: &Object) -> Object {
        let mut joined = left.clone();
        joined.prototype = self.value(&left.prototype, &right.prototype);
        joined.extensible |= right.extensible;
        joined.multiplicity = match left.multiplicity.max(right.multiplicity) {
            Multiplicity::Latest if self.widening => Multiplicity::Many,
            most => most,
        };
        self.grew |= joined.multiplicity != left.multiplicity;
        joined.rest = self.value(&left.rest, &right.rest);
        if left.kind != right.kind && left.rest.opacity().is_none() {
            joined.rest = Value::opaque(Reason::JoinedKinds);
        }

        // An array that grows in a loop must not keep the loop from ending.
        let length =
            if self.widening { left.elements.len() } else { left.elements.len().max(right.elements.len()) };
        let element = |object: &Object, index: usize| object.elements.get(index).cloned().unwrap_or_default();
        // An index that one side keeps among its properties is joined with those.
        let is_property = |object: &Object, index: usize| {
            object.elements.get(index).is_none_or(Value::is_absent)
                && object.properties.contains_key(&Key::Index(index as u32))
        };
        let elements = (0..length).map(|index| {
            if is_property(left, index) || is_property(right, index) {
                Value::Absent
            } else {
                self.value(&element(left, index), &element(right, index))
            }
        });
        joined.elements = elements.collect();
        for extra in right.elements.iter().skip(length) {
            joined.rest = self.value(&joined.rest, extra);
        }

        for ((key, a), property) in left.properties.iter().zip(joined.properties.values_mut()) {
            *property = self.property(Some(a), right.property(key).as_ref());
        }
        for (key, b) in right.properties.iter().filter(|(key, _)| !left.properties.contains_key(key)) {
            let property = self.property(left.property(key).as_ref(), Some(b));
            joined.define(key.clone(), property);
        }
        joined
    }

    fn property(&mut self, left: Option<&Property>, right: Option<&Property>) -> Property {
        let value = |side: Option<&Property>| side.map(|property| property.value.clone()).unwrap_or_default();
        if let (Some(a), Some(b)) = (left, right)
            && a.is_accessor() != b.is_accessor()
        {
            let opaque =
                a.value.opacity().map_or_else(|| Value::opaque(Reason::AccessorOrData), |_| a.value.clone());
            return Property::data(opaque, Attributes::PLAIN);
        }
        let sides = || left.into_iter().chain(right);
        Property {
            value: self.value(&value(left), &value(right)),
            setter: sides().find_map(|side| -> Option<Address> { side.setter }),
            attributes: sides().fold(Attributes::empty(), |all, side| all | side.attributes),
        }
    }
}
