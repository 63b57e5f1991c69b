//! Finds the copies of given texts in the objects around a call.

use std::collections::VecDeque;

use foreclick_domain::{Address, Heap, Key, Kind, Object, Operation, Str, Value, name, slots};
use foreclick_operations::OPERATIONS;
use foreclick_operations::operators::{ADD, TO_NUMBER};
use rustc_hash::FxHashSet;

use super::given::Given;

/// The search ends after this many objects, which is more than a snapshot of a large page leads to.
const MOST_OBJECTS: usize = 60_000;
/// A shorter text is not looked for inside others, nor without its last character.
const SHORTEST_PART: usize = 5;
/// A longer text is a document, and not one that the app has put together.
const LONGEST_WHOLE: usize = 300;
/// Smaller whole numbers are everywhere.
const LEAST_NUMBER: f64 = 11.0;

pub struct Copy {
    holder: Address,
    key: Key,
    form: Form,
}

/// How a copy follows from the text.
#[derive(PartialEq)]
enum Form {
    Same,
    /// It is the text without its last character, which is what the app sees first. It stands for the whole text.
    Unfinished,
    /// The built-in with this name has made it.
    Mapped(&'static str),
    Number,
    Between(Str, Str),
}

impl Copy {
    /// The place from which the models take what is pasted, dropped or read from a file.
    pub fn for_the_models() -> Self {
        Self { holder: Address::ENTRY, key: slots::transferred().clone(), form: Form::Same }
    }

    pub fn replace(&self, heap: &mut Heap, text: &Value) {
        let apply = |operation: &'static Operation| operation.apply(std::slice::from_ref(text));
        let value = match &self.form {
            Form::Same | Form::Unfinished => Some(text.clone()),
            Form::Mapped(name) => OPERATIONS.iter().copied().find(|it| it.name == *name).map(apply),
            Form::Number => Some(apply(&TO_NUMBER)),
            Form::Between(before, after) => {
                Some(ADD.apply(&[ADD.apply(&[before.clone().into(), text.clone()]), after.clone().into()]))
            }
        };
        if let (Some(holder), Some(value)) = (heap.get_mut(self.holder), value) {
            holder.set(&self.key, value);
        }
    }
}

/// The values that one text may have become.
struct Pattern {
    text: Str,
    forms: [(Str, &'static str); 3],
    number: Option<f64>,
}

impl Pattern {
    fn of(text: &str) -> Self {
        let forms = [
            (text.trim().to_owned(), "trim"),
            (text.to_lowercase(), "toLowerCase"),
            (text.to_uppercase(), "toUpperCase"),
        ];
        Self {
            text: text.into(),
            forms: forms.map(|(form, name)| (form.as_str().into(), name)),
            number: text.parse().ok().filter(|it: &f64| it.abs() >= LEAST_NUMBER || it.fract() != 0.0),
        }
    }

    fn form_of(&self, value: &Value) -> Option<Form> {
        let Value::String(other) = value else {
            return (self.number.is_some() && value.as_number() == self.number).then_some(Form::Number);
        };
        let text = &self.text;
        if other == text {
            return Some(Form::Same);
        } else if let Some((_, name)) = self.forms.iter().find(|(form, _)| form == other && !form.is_empty())
        {
            return Some(Form::Mapped(name));
        } else if text.len() < SHORTEST_PART || other.len() > LONGEST_WHOLE {
            return None;
        } else if **other == text[..text.len() - 1] {
            return Some(Form::Unfinished);
        }
        let start = other.windows(text.len()).position(|part| *part == **text)?;
        Some(Form::Between(other[..start].into(), other[start + text.len()..].into()))
    }
}

/// The objects that a call can reach, the nearest first. The text of a field is an input already, and the page only shows
/// other values, so its nodes are left out.
pub fn objects_around(heap: &Heap) -> Vec<Address> {
    let (mut pending, mut seen) =
        (VecDeque::from([Address::ENTRY, Address::GLOBAL_LEXICALS]), FxHashSet::default());
    let mut all = Vec::new();
    while let Some(address) = pending.pop_front().filter(|_| all.len() < MOST_OBJECTS) {
        let Some(object) = heap.get(address).filter(|it| it.get(slots::node_type()).is_none()) else {
            continue;
        };
        all.push(address);
        let scope = match object.kind {
            Kind::Closure { scope, .. } | Kind::Scope { parent: scope, .. } => scope,
            _ => None,
        };
        let inner = scope.into_iter().chain(members(object).filter_map(|(_, value)| value.as_object()));
        pending.extend(inner.filter(|address| seen.insert(*address)));
    }
    all
}

/// A list of copies for each of `given`.
pub fn find(heap: &Heap, objects: &[Address], given: &[Given]) -> Vec<Vec<Copy>> {
    let patterns = Vec::from_iter(given.iter().map(|given| Pattern::of(&given.text)));
    let mut copies = Vec::from_iter(given.iter().map(|_| Vec::new()));
    for (holder, object) in objects.iter().filter_map(|&it| Some((it, heap.get(it)?))) {
        for (key, value) in members(object).filter(|(_, value)| value.as_object().is_none()) {
            if key != *name!("length")
                && !matches!(key, Key::Slot(_) if object.get(slots::interface()).is_some() || holder == Address::ENTRY)
                && let Some((index, form)) =
                    patterns.iter().enumerate().find_map(|(at, it)| Some((at, it.form_of(value)?)))
            {
                copies[index].push(Copy { holder, key, form });
            }
        }
    }
    for copies in &mut copies {
        // Beside the whole text it is the one before, which a cache or a watcher compares with.
        if copies.iter().any(|copy| copy.form == Form::Same) {
            copies.retain(|copy| copy.form != Form::Unfinished);
        }
    }
    copies
}

pub fn members(object: &Object) -> impl Iterator<Item = (Key, &Value)> {
    let elements = (0..).zip(&object.elements).map(|(index, value)| (Key::Index(index), value));
    elements.chain(object.named().map(|(key, property)| (key.clone(), &property.value)))
}
