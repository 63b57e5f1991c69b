//! One abstract object.

use bitflags::bitflags;
use foreclick_model::{FunctionId, ScopeIndex, ScriptId};

use crate::properties::Properties;
use crate::{Address, Key, Str, Value, name};

/// An index at most this far past the last element is still stored as an element.
const MAX_GAP: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Ordinary,
    /// Its length is the property `length`, which writes to its elements keep right.
    Array,
    Closure {
        function: FunctionId,
        scope: Option<Address>,
    },
    /// A function with no code here: a built-in that has no model, a bound function, a proxy. The
    /// function in its slot `call` runs in its place, or if there is none, the result is opaque. A
    /// built-in has the slot `name`.
    Foreign,
    /// Captured variables, which are its elements.
    Scope {
        script: ScriptId,
        index: ScopeIndex,
        parent: Option<Address>,
    },
    /// A suspended frame, whose registers are its elements.
    Coroutine {
        function: FunctionId,
        scope: Option<Address>,
    },
}

/// How many real objects an address stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Multiplicity {
    One,
    /// The one that this iteration of a widened loop made. Those before it return at the loop's head.
    Latest,
    /// Several, so a write adds to what a property may hold.
    Many,
}

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Attributes: u8 {
        const WRITABLE = 1;
        const ENUMERABLE = 2;
        const CONFIGURABLE = 4;
        const ACCESSOR = 8;
        /// Those of a property that an assignment makes.
        const PLAIN = 7;
        /// Those of a method of a class or a built-in.
        const HIDDEN = 5;
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    /// The value, or an accessor's getter. It may be absent in some of the states that were joined.
    pub value: Value,
    pub setter: Option<Address>,
    pub attributes: Attributes,
}

impl Property {
    pub fn data(value: Value, attributes: Attributes) -> Self {
        Self { value, setter: None, attributes }
    }

    pub fn is_accessor(&self) -> bool {
        self.attributes.contains(Attributes::ACCESSOR)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub kind: Kind,
    /// An object or null.
    pub prototype: Value,
    /// The plain properties with the first indexes. A hole is absent.
    pub elements: Vec<Value>,
    pub(crate) properties: Properties,
    /// What properties with names that are not known may hold. Absent if there are none.
    pub rest: Value,
    pub extensible: bool,
    pub multiplicity: Multiplicity,
}

impl Object {
    #[inline]
    pub fn new(kind: Kind, prototype: Value) -> Self {
        Self {
            kind,
            prototype,
            elements: Vec::new(),
            properties: Properties::default(),
            rest: Value::Absent,
            extensible: true,
            multiplicity: Multiplicity::One,
        }
    }

    /// For an object that is kept for long.
    pub fn shrink_to_fit(&mut self) {
        self.elements.shrink_to_fit();
        self.properties.shrink_to_fit();
    }

    /// An object with no prototype.
    pub fn bare() -> Self {
        Self::new(Kind::Ordinary, Value::NULL)
    }

    pub fn array(prototype: Value, elements: Vec<Value>) -> Self {
        let length = Property::data(elements.len().into(), Attributes::WRITABLE);
        let properties = Properties::of([(name!("length").clone(), length)]);
        Self { elements, properties, ..Self::new(Kind::Array, prototype) }
    }

    /// A function with the two properties that all have.
    #[inline]
    pub fn function(kind: Kind, prototype: Value, length: u32, name: Str) -> Self {
        let fixed = |key: &Key, value| (key.clone(), Property::data(value, Attributes::CONFIGURABLE));
        let properties = Properties::of([
            fixed(name!("length"), f64::from(length).into()),
            fixed(name!("name"), name.into()),
        ]);
        Self { properties, ..Self::new(kind, prototype) }
    }

    pub fn property(&self, key: &Key) -> Option<Property> {
        match self.element(key) {
            Some(element) => Some(Property::data(element.clone(), Attributes::PLAIN)),
            None => self.properties.get(key).cloned(),
        }
    }

    /// An own property or slot that is not among the elements.
    #[inline]
    pub fn named_property(&self, key: &Key) -> Option<&Property> {
        self.properties.get(key)
    }

    /// The value of an own property, or its getter.
    #[inline]
    pub fn get(&self, key: &Key) -> Option<&Value> {
        self.element(key).or_else(|| Some(&self.properties.get(key)?.value))
    }

    #[inline]
    pub fn attributes(&self, key: &Key) -> Option<Attributes> {
        self.element(key).map(|_| Attributes::PLAIN).or_else(|| Some(self.properties.get(key)?.attributes))
    }

    #[inline]
    fn element(&self, key: &Key) -> Option<&Value> {
        let Key::Index(index) = key else { return None };
        self.elements.get(*index as usize).filter(|element| !element.is_absent())
    }

    /// Replaces the value of an own property, or adds a plain one.
    pub fn set(&mut self, key: &Key, value: Value) {
        match self.properties.get_mut(key) {
            Some(property) => property.value.put(value),
            None => self.define(key.clone(), Property::data(value, Attributes::PLAIN)),
        }
    }

    pub fn with(mut self, key: &Key, value: impl Into<Value>) -> Self {
        self.set(key, value.into());
        self
    }

    pub fn define(&mut self, key: Key, property: Property) {
        if let Key::Index(index) = key {
            let index = index as usize;
            let plain = property.attributes == Attributes::PLAIN;
            if plain && index <= self.elements.len() + MAX_GAP && !self.properties.contains_key(&key) {
                if index >= self.elements.len() {
                    self.elements.resize(index + 1, Value::Absent);
                }
                self.elements[index] = property.value;
                return;
            }
            if let Some(element) = self.elements.get_mut(index) {
                *element = Value::Absent;
            }
        }
        self.properties.insert(key, property);
    }

    pub fn remove(&mut self, key: &Key) {
        match key {
            Key::Index(index) if self.element(key).is_some() => {
                self.elements[*index as usize] = Value::Absent
            }
            _ => self.properties.remove(key),
        }
    }

    /// The keys of the own properties in the order of the standard, and then the slots.
    pub fn keys(&self) -> Vec<Key> {
        let indexes = (0..).zip(&self.elements).filter(|(_, element)| !element.is_absent());
        let mut keys: Vec<Key> = indexes
            .map(|(index, _)| Key::Index(index))
            .chain(self.named().map(|(key, _)| key.clone()))
            .collect();
        keys.sort_by_key(|key| match key {
            Key::Index(index) => (0, *index),
            Key::Name(_) => (1, 0),
            Key::Symbol(_) => (2, 0),
            Key::Slot(_) => (3, 0),
        });
        keys
    }

    /// The own properties and slots that are not among the elements.
    pub fn named(&self) -> impl Iterator<Item = (&Key, &Property)> {
        self.properties.iter()
    }
}
