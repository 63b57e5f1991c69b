//! The standard's conversions on sets, and their inverses.

use foreclick_domain::{Lattice, Numbers, Str, Strings, Types, Value, ValueSet, number_to_string};

use crate::convert::{string_to_number, to_number};

pub(crate) const DIGITS: &str = "0123456789";

/// A range of at most this many numbers converts to that many strings.
const MAX_SPELT_NUMBERS: usize = 16;

/// Below this, a whole number is written without an exponent.
const FIRST_EXPONENTIAL: f64 = 1e21;

/// The values that are alone in their type.
const SINGLES: [Value; 5] =
    [Value::Absent, Value::UNDEFINED, Value::NULL, Value::Bool(false), Value::Bool(true)];

pub(crate) fn may_be(set: &ValueSet, types: Types) -> bool {
    set.types().intersects(types)
}

pub(crate) fn except(set: &ValueSet, types: Types) -> ValueSet {
    set.only(Types::all() - types)
}

/// The outcome of a test, if `result` holds only one.
pub(crate) fn outcome(result: &ValueSet) -> Option<bool> {
    match result.types() {
        Types::TRUE => Some(true),
        Types::FALSE => Some(false),
        _ => None,
    }
}

pub(crate) fn singles(set: &ValueSet) -> impl Iterator<Item = Value> {
    let types = set.types();
    SINGLES.into_iter().filter(move |single| types.contains(single.types()))
}

/// Removes what fails the test, among the members that are listed one by one: the singles, and strings if few.
pub(crate) fn retain_listed(set: &mut ValueSet, keep: impl Fn(&Value) -> bool) {
    for single in singles(set).filter(|single| !keep(single)).collect::<Vec<_>>() {
        *set = set.without(&single);
    }
    set.strings = match set.strings.constants() {
        Some(members) => Strings::among(members.iter().filter(|&text| keep(&text.clone().into())).cloned()),
        None if keep(&"".into()) => return,
        None => set.strings.without(&"".into()),
    };
}

pub(crate) fn hull(numbers: impl IntoIterator<Item = f64>) -> Numbers {
    numbers.into_iter().fold(Numbers::NONE, |hull, number| hull.join(&Numbers::of(number)))
}

pub(crate) fn strings_to_numbers(strings: &Strings) -> Numbers {
    match strings.constants() {
        Some(members) => hull(members.iter().map(|text| string_to_number(text))),
        None if strings.leq(&Strings::spelt_with(DIGITS)) => match strings.lengths().1 {
            digits @ ..=15 => Numbers::integers(0.0, (10u64.pow(digits) - 1) as f64),
            _ => Numbers::integers(0.0, f64::INFINITY),
        },
        None => Numbers::ALL,
    }
}

/// ToNumber of the members for which it does not throw.
pub(crate) fn to_numbers(set: &ValueSet) -> Numbers {
    match set.types() {
        Types::NUMBER => set.numbers,
        types if types.intersects(Types::REFERENCE) => Numbers::ALL,
        _ => hull(singles(set).filter_map(|single| to_number(&single)))
            .join(&set.numbers)
            .join(&strings_to_numbers(&set.strings)),
    }
}

/// Removes members whose ToNumber lies outside `allowed`.
pub(crate) fn narrow_as_number(set: &mut ValueSet, allowed: Numbers) {
    set.numbers = set.numbers.meet(&allowed);
    if set.types() != Types::NUMBER {
        retain_listed(set, |member| to_number(member).is_none_or(|number| allowed.contains(number)));
    }
}

pub(crate) fn numbers_to_strings(numbers: Numbers) -> Strings {
    if let Some(members) = numbers.constants(MAX_SPELT_NUMBERS) {
        return Strings::among(members.into_iter().map(number_to_string));
    }
    let magnitude = numbers.min.abs().max(numbers.max.abs());
    let negative = numbers.min < 0.0;
    let mut alphabet = String::from(DIGITS);
    let longest = if numbers.whole && magnitude < FIRST_EXPONENTIAL {
        alphabet.extend(negative.then_some('-'));
        number_to_string(magnitude).len() + usize::from(negative)
    } else {
        alphabet.push_str(if magnitude.is_finite() { "+-.e" } else { "+-.eInfinity" });
        "-0.0000012345678901234567".len()
    };
    let spelt = Strings::spelt_with(&alphabet).meet(&Strings::with_length(1, longest as u32));
    if numbers.nan { spelt.join(&Strings::of(&"NaN".into())) } else { spelt }
}

/// ToString of the members for which it does not throw.
pub(crate) fn to_strings(set: &ValueSet) -> Strings {
    match set.types() {
        Types::STRING => set.strings.clone(),
        types if types.intersects(Types::REFERENCE) => Strings::ALL,
        types => {
            let strings = Strings::among(singles(set).filter_map(|single| single.to_text()))
                .join(&set.strings)
                .join(&numbers_to_strings(set.numbers));
            if types.contains(Types::BIGINT) {
                strings.join(&Strings::spelt_with("-0123456789"))
            } else {
                strings
            }
        }
    }
}

/// The number that is written exactly so.
pub(crate) fn canonical_number(text: &Str) -> Option<f64> {
    Some(string_to_number(text)).filter(|&number| number_to_string(number) == *text)
}

/// Removes members whose ToString lies outside `allowed`.
pub(crate) fn narrow_as_string(set: &mut ValueSet, allowed: &Strings) {
    set.strings = set.strings.meet(allowed);
    if let Some(texts) = allowed.constants() {
        set.numbers = set.numbers.meet(&hull(texts.iter().filter_map(canonical_number)));
    }
    retain_listed(set, |member| member.to_text().is_none_or(|text| allowed.contains(&text)));
}

/// The lengths of the members. The greatest length of an outline stands for any length.
pub(crate) fn lengths(strings: &Strings) -> Numbers {
    let (min, max) = strings.lengths();
    Numbers::integers(min.into(), max.into())
}

/// The strings whose length is among `lengths`.
pub(crate) fn with_lengths(lengths: Numbers) -> Strings {
    let lengths = lengths.meet(&Numbers::integers(0.0, f64::INFINITY));
    match lengths.max {
        _ if !lengths.has_range() => Strings::None,
        0.0 => Strings::of(&"".into()),
        max => Strings::with_length(lengths.min as u32, max as u32),
    }
}

/// Holds every string that has a member of `part` in it.
pub(crate) fn containing(part: &Strings) -> Strings {
    Strings::ALL.concat(part).concat(&Strings::ALL)
}

/// Holds every string, the empty one too, that is made of the characters of the members.
pub(crate) fn alphabet(strings: &Strings) -> Strings {
    let or_empty = |alphabet: &str| Strings::spelt_with(alphabet).join(&Strings::of(&"".into()));
    match strings.constants() {
        Some(members) => or_empty(&members.iter().map(Str::to_string).collect::<String>()),
        None => Some(or_empty(DIGITS)).filter(|digits| strings.leq(digits)).unwrap_or(Strings::ALL),
    }
}

/// Holds every piece of a member.
pub(crate) fn pieces(strings: &Strings) -> Strings {
    alphabet(strings).meet(&with_lengths(Numbers::integers(0.0, lengths(strings).max)))
}

/// The backward function of an operation that gives a piece of its first argument.
pub(crate) fn narrow_to_wholes(sets: &mut [ValueSet], piece: &ValueSet) {
    if let Some(whole) = sets.first_mut() {
        whole.strings = whole.strings.meet(&containing(&piece.strings));
    }
}

/// Narrows the only operand to what converts to one of `allowed`.
pub(crate) fn narrow_operand(sets: &mut [ValueSet], allowed: Numbers) {
    if let [operand] = sets {
        narrow_as_number(operand, allowed);
    }
}
