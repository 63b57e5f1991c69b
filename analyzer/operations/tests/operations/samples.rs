//! Random constants that favour the edge cases, and random sets around them.

use fastrand::Rng;
use foreclick_domain::{Address, Lattice, Numbers, Strings, Symbol, Types, Value, ValueSet};
use num_bigint::BigInt;

#[rustfmt::skip]
const NUMBERS: &[f64] = &[
    0.0, -0.0, 1.0, -1.0, 0.5, -0.5, 0.1, 2.5, 5e-7, 5e-324, 0.999_999_999_999_999_9, 0.499_999_999_999_999_94, 10.0,
    16.0, 31.0, 32.0, 100.0, 2026.0, 65_536.0, 2_147_483_647.0, 2_147_483_648.0, -2_147_483_648.0, 4_294_967_295.0,
    1.7e12, 8.64e15, 9_007_199_254_740_992.0, 4_503_599_627_370_497.0, 1e21, -1e21, f64::MAX, f64::MIN, f64::INFINITY,
    f64::NEG_INFINITY, f64::NAN,
];

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "", " ", "0", "1", "2", "-1", "1.5", "007", "12", "0x1f", "1e3", " 12 ", "12px", "a", "b", "ab", "abab", "A", "a,b",
    ",", "true", "null", "undefined", "NaN", "Infinity", "number", "object", "ß", "İ", "ﬃ", "é", "😀", "a😀", "%41", "%",
    "QQ==", "$&$1", "[1]", "2026-12-21", "iso", "full", "NFD", "x1-22 y",
];

#[rustfmt::skip]
const PATTERNS: &[&str] = &[
    "", "a", r"\d+", r"(\d)(\d)?", r"(a)|(b)", r"(?:(a)|b)+", r"^(\w*)$", r"(?<n>[0-9]{1,2})-", r"(?!(b))(.)", r"(?=(a))",
    r"(a)\1", r"(\x61)b?", r"\u0061{2}", r"(\u{61}|😀)", r"([^0-9])", r"([\d-1])", r"(😀?)", r"(\p{L})", r"(a){0}", r"(a{,2})",
    r"(\s*),", r"([0-1-a])", r"(\c)", r"(?<=(a))b", r"(\0|\12)", r"([[a]b])", r"\ud83d\ude00", r"(\k<n>)(?<n>a)", "(",
];

const FLAGS: &[&str] = &["", "", "g", "i", "u", "y", "gu", "v"];

#[derive(Clone, Copy)]
pub enum Sort {
    Any,
    Number,
    Text,
    Pattern,
    Flags,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn number(rng: &mut Rng) -> f64 {
    match rng.u8(..4) {
        0 => pick(rng, NUMBERS),
        1 => (rng.f64() - 0.3) * 10.0,
        _ => rng.i32(-2..6).into(),
    }
}

pub fn constant(rng: &mut Rng, sort: Sort) -> Value {
    match sort {
        Sort::Number => number(rng).into(),
        Sort::Text if rng.u8(..20) == 0 => Value::String(vec![0xd83d, 0x31].into()),
        Sort::Text => pick(rng, TEXTS).into(),
        Sort::Pattern => pick(rng, PATTERNS).into(),
        Sort::Flags => pick(rng, FLAGS).into(),
        Sort::Any => match rng.u8(..16) {
            0 => Value::UNDEFINED,
            1 => Value::NULL,
            2 => rng.bool().into(),
            3 => BigInt::from(rng.i32(-2..6)).into(),
            4 => Address::new(rng.u64(..2) << 8, rng.bool()).into(),
            5 if rng.bool() => Value::Symbol(Symbol::unique(rng.u64(..2), None)),
            5 => Value::Absent,
            6..10 => constant(rng, Sort::Text),
            _ => constant(rng, Sort::Number),
        },
    }
}

/// A set that holds `member`.
pub fn set_around(rng: &mut Rng, member: &Value, sort: Sort) -> ValueSet {
    let mut set = member.set();
    for _ in 0..rng.u8(..3) {
        set = set.join(&match (rng.u8(..12), member) {
            (0, _) if matches!(sort, Sort::Any) => ValueSet::of_types(Types::from_bits_truncate(rng.u16(..))),
            (1, Value::String(text)) => Strings::with_length(text.len() as u32, text.len() as u32 + 1).into(),
            (2, Value::String(text)) if !text.is_empty() => Strings::spelt_with(&text.to_string()).into(),
            (3, Value::String(_)) => Strings::ALL.into(),
            (1..3, Value::Number(number)) => Numbers::of(number + f64::from(rng.i8(-2..3))).into(),
            (4..8, Value::Number(_)) => constant(rng, Sort::Number).set(),
            (4..8, Value::String(_)) if matches!(sort, Sort::Any) => constant(rng, Sort::Text).set(),
            _ => constant(rng, sort).set(),
        });
    }
    set
}
