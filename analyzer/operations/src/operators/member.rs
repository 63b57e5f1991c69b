//! Reading a member of a string, or of a table, whose key may be unknown.

use foreclick_domain::{Key, Lattice, Numbers, Operation, Str, Strings, Types, Value, ValueSet};
use rustc_hash::FxHashSet;

use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::string_to_bigint;
use crate::interval::{self, INFINITY};
use crate::sets::{
    DIGITS, canonical_number, containing, except, hull, lengths, may_be, narrow_as_string, retain_listed,
    singles, with_lengths,
};

/// The length of a string.
pub static LENGTH: Operation = Operation::new(
    "length",
    |arguments| arguments.value(0).as_string().map_or(Value::Absent, |text| text.len().into()),
    |sets| lengths(&strings_in(sets.set(0))).into(),
)
.refining(|sets, result| {
    if let [text] = sets {
        text.strings = text.strings.meet(&with_lengths(result.numbers));
    }
});

/// `text[key]`, which is undefined unless the key is an index in range.
pub static CHARACTER_AT: Operation =
    Operation::new("characterAt", character_at, character_at_forward).refining(character_at_backward);

/// Takes a key, a fallback, and then keys and values in turn. It gives the value of the first key that names
/// the same property, or else the fallback.
pub static SELECT: Operation = Operation::new("select", select, select_forward).refining(select_backward);

fn strings_in(set: &ValueSet) -> Strings {
    if may_be(set, Types::REFERENCE) { Strings::ALL } else { set.strings.clone() }
}

fn character_at(arguments: &[Value]) -> Value {
    let Some(text) = arguments.value(0).as_string() else { return Value::Absent };
    match Key::of(arguments.value(1)) {
        Some(Key::Index(index)) if (index as usize) < text.len() => {
            Str::from(&text[index as usize..][..1]).into()
        }
        _ => Value::UNDEFINED,
    }
}

/// The indexes that a key may be.
fn indexes(key: &ValueSet) -> Numbers {
    let all = Numbers::integers(0.0, INFINITY);
    if may_be(key, Types::STRING | Types::BIGINT | Types::REFERENCE) { all } else { key.numbers.meet(&all) }
}

fn character_at_forward(sets: &[ValueSet]) -> ValueSet {
    let (texts, key) = (strings_in(sets.set(0)), sets.set(1));
    let (lengths, indexes) = (lengths(&texts), indexes(key));
    let characters = match texts.constants() {
        _ if !indexes.has_range() || indexes.min >= lengths.max => Strings::None,
        Some(texts) => {
            let (first, count) = (indexes.min as usize, (indexes.max - indexes.min + 1.0) as usize);
            let units: FxHashSet<u16> =
                texts.iter().flat_map(|text| text.iter().copied().skip(first).take(count)).collect();
            Strings::among(units.into_iter().map(|unit| vec![unit].into()))
        }
        None if texts.leq(&Strings::spelt_with(DIGITS)) => {
            Strings::among(DIGITS.encode_utf16().map(|unit| vec![unit].into()))
        }
        None => Strings::with_length(1, 1),
    };
    let in_range = key.leq(&Numbers::integers(0.0, lengths.min - 1.0).into());
    ValueSet::of_types(if in_range { Types::empty() } else { Types::UNDEFINED }).join(&characters.into())
}

fn character_at_backward(sets: &mut [ValueSet], result: &ValueSet) {
    let [text, key] = sets else { return };
    let indexes = indexes(key);
    if !may_be(result, Types::UNDEFINED) {
        let longest = lengths(&strings_in(text)).max;
        key.numbers = key.numbers.meet(&Numbers::integers(0.0, longest - 1.0));
        text.strings =
            (text.strings.meet(&with_lengths(interval::add(indexes, Numbers::range(1.0, INFINITY)))))
                .meet(&containing(&result.strings));
    } else if result.strings.is_empty() && key.leq(&Numbers::integers(0.0, INFINITY).into()) {
        text.strings = text.strings.meet(&with_lengths(Numbers::integers(0.0, indexes.max)));
        if !may_be(text, Types::REFERENCE) {
            key.numbers = key.numbers.meet(&Numbers::range(lengths(&text.strings).min, INFINITY));
        }
    }
}

fn select(arguments: &[Value]) -> Value {
    let key = Key::of(arguments.value(0));
    let mut entries = arguments.get(2..).unwrap_or_default().chunks_exact(2);
    let found = entries.find(|entry| key.is_some() && Key::of(&entry[0]) == key);
    found.map_or(arguments.value(1), |entry| &entry[1]).clone()
}

/// An entry of a table that the key may choose.
struct Choice<'a> {
    /// `None` for a symbol, and for a name that is not one constant.
    name: Option<Str>,
    value: &'a ValueSet,
}

fn may_name(key: &ValueSet, name: &Str) -> bool {
    key.strings.contains(name)
        || (!key.numbers.is_empty()
            && canonical_number(name).is_some_and(|number| key.numbers.contains(number)))
        || singles(key).any(|single| single.to_text().as_ref() == Some(name))
        || may_be(key, Types::REFERENCE)
        || (may_be(key, Types::BIGINT) && string_to_bigint(name).is_some())
}

fn choices<'a>(key: &ValueSet, entries: &'a [ValueSet]) -> Vec<Choice<'a>> {
    let mut seen = FxHashSet::default();
    let possible = entries.chunks_exact(2).filter_map(|entry| {
        let name = entry[0].constant().and_then(|name| name.to_text());
        let possible = match &name {
            Some(name) => may_name(key, name) && seen.insert(name.clone()),
            None => entry[0].types() != Types::SYMBOL || may_be(key, Types::SYMBOL | Types::REFERENCE),
        };
        possible.then_some(Choice { name, value: &entry[1] })
    });
    possible.collect()
}

/// Removes from `key` what converts to one of `names`, as far as a set can.
fn without_names<'a>(key: &ValueSet, names: impl Iterator<Item = &'a Str>) -> ValueSet {
    let names: FxHashSet<&Str> = names.collect();
    let mut rest = key.clone();
    retain_listed(&mut rest, |member| member.to_text().is_none_or(|text| !names.contains(&text)));
    if !rest.numbers.is_empty() {
        // A range loses numbers only at its ends, so work inwards from both.
        let mut numbers: Vec<f64> = names.into_iter().filter_map(canonical_number).collect();
        numbers.sort_by(f64::total_cmp);
        let inwards = numbers.iter().chain(numbers.iter().rev());
        rest.numbers = inwards.fold(rest.numbers, |rest, &number| rest.without(number));
    }
    rest
}

fn select_forward(sets: &[ValueSet]) -> ValueSet {
    let choices = choices(sets.set(0), sets.get(2..).unwrap_or_default());
    let unmatched = without_names(sets.set(0), choices.iter().filter_map(|choice| choice.name.as_ref()));
    let fallback = if unmatched.is_empty() { ValueSet::default() } else { sets.set(1).clone() };
    choices.iter().fold(fallback, |values, choice| values.join(choice.value))
}

fn select_backward(sets: &mut [ValueSet], result: &ValueSet) {
    let [key, fallback, entries @ ..] = sets else { return };
    let fits = |value: &ValueSet| !value.meet(result).is_empty();
    let (fitting, others): (Vec<_>, Vec<_>) =
        choices(key, entries).into_iter().partition(|choice| fits(choice.value));
    if fitting.iter().any(|choice| choice.name.is_none()) {
        return;
    }
    *key = without_names(key, others.iter().filter_map(|choice| choice.name.as_ref()));
    if !fits(fallback) {
        let names = || fitting.iter().filter_map(|choice| choice.name.as_ref());
        narrow_as_string(key, &Strings::among(names().cloned()));
        key.numbers = key.numbers.meet(&hull(names().filter_map(canonical_number)));
        *key = except(key, Types::SYMBOL);
    }
}
