//! Random values and sets, drawn from few enough that they often meet.

use fastrand::Rng;
use foreclick_domain::{Address, Lattice, Numbers, Str, Strings, Symbol, Types, Value, ValueSet};
use num_bigint::BigInt;

#[rustfmt::skip]
const NUMBERS: &[f64] = &[
    f64::NEG_INFINITY, f64::MIN, -1e300, -7.0, -1.5, -1.0, -5e-324, -0.0, 0.0, 5e-324, 0.25, 1.0, 2.0, 3.0, 3.5,
    40.0, 9007199254740992.0, 1e300, f64::MAX, f64::INFINITY,
];

const UNITS: &[u16] = &[b'a' as u16, b'b' as u16, b'!' as u16, b'0' as u16, 0, 127, 0xE9, 0xD800, 0xFFFF];

pub fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}

pub fn text(random: &mut Rng) -> Str {
    (0..random.usize(..4)).map(|_| pick(random, UNITS)).collect::<Vec<_>>().into()
}

pub fn constant(random: &mut Rng) -> Value {
    match random.u8(..12) {
        0 => pick(random, &[Value::Absent, Value::UNDEFINED, Value::NULL]),
        1 => random.bool().into(),
        2 => pick(random, &[f64::NAN.into(), 0.0.into(), "".into()]),
        3..6 => pick(random, NUMBERS).into(),
        6..9 => text(random).into(),
        9 => Value::Symbol(Symbol::unique(random.u64(..2), None)),
        10 => BigInt::from(random.u8(..2)).into(),
        _ => Address::new(random.u64(..8), random.bool()).into(),
    }
}

/// A set, and values that it has to hold by how it was made.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub set: ValueSet,
    pub members: Vec<Value>,
}

impl Sample {
    fn of(members: Vec<Value>) -> Self {
        Self { set: members.iter().fold(ValueSet::default(), |set, member| set.join(&member.set())), members }
    }

    fn and(self, other: Self) -> Self {
        Self { set: self.set.join(&other.set), members: [self.members, other.members].concat() }
    }
}

pub fn strings(random: &mut Rng) -> Sample {
    let texts: Vec<Str> = (0..pick(random, &[1, 2, 5, 14, 30])).map(|_| text(random)).collect();
    let (set, fits): (Strings, &dyn Fn(&Str) -> bool) = match random.u8(..6) {
        0 => (Strings::with_length(1, 2), &|text| (1..=2).contains(&text.len())),
        1 => (Strings::spelt_with("abé"), &|text| {
            !text.is_empty() && text.to_string().chars().all(|character| "abé".contains(character))
        }),
        _ => (Strings::among(texts.clone()), &|_| true),
    };
    Sample { set: set.into(), members: texts.into_iter().filter(fits).map(Value::String).collect() }
}

fn numbers(random: &mut Rng) -> Sample {
    let (min, max, is_whole) = (pick(random, NUMBERS), pick(random, NUMBERS), random.bool());
    let set = if is_whole { Numbers::integers(min, max) } else { Numbers::range(min, max) };
    let fits = |number: &f64| (min..=max).contains(number) && (!is_whole || number.trunc() == *number);
    Sample { set: set.into(), members: NUMBERS.iter().copied().filter(fits).map(Value::Number).collect() }
}

fn types(random: &mut Rng) -> Sample {
    let types = Types::from_bits_truncate(random.u16(..) & random.u16(..));
    let members = (0..12).map(|_| constant(random)).filter(|value| types.contains(value.types()));
    Sample { set: ValueSet::of_types(types), members: members.collect() }
}

/// It has too few objects for a set to stop tracking them.
pub fn set(random: &mut Rng) -> Sample {
    (0..random.usize(..4)).fold(Sample::default(), |sample, _| {
        sample.and(match random.u8(..6) {
            0 => types(random),
            1 => numbers(random),
            2 => strings(random),
            _ => Sample::of((0..random.usize(1..4)).map(|_| constant(random)).collect()),
        })
    })
}

/// It may have more objects than a set tracks.
pub fn crowded_set(random: &mut Rng) -> Sample {
    let is_callable = random.bool();
    let objects =
        (0..pick(random, &[0, 0, 40, 70])).map(|_| Address::new(random.u64(..1000), is_callable).into());
    Sample::of(objects.collect()).and(set(random))
}
