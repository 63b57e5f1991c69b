//! The functions of `Math`.

use foreclick_domain::{Lattice, Numbers, Operation, Value, ValueSet};

use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::{to_int32, to_integer};
use crate::interval::{self, INFINITY, absolute, between, has_infinity, rising, strict_in_nan};
use crate::sets::narrow_operand;

macro_rules! unary {
    ($name:literal, $function:expr, $forward:expr) => {
        native!($name, |arguments| of_one(arguments, $function), |sets| image(sets, $forward))
    };
}

macro_rules! binary {
    ($name:literal, $function:expr, $forward:expr) => {
        native!($name, |arguments| of_two(arguments, $function), |sets| image_of_two(sets, $forward))
    };
}

/// A function to whole numbers that moves its argument by at most `$down` or `$up`.
macro_rules! rounding {
    ($name:literal, $function:expr, down: $down:literal, up: $up:literal) => {
        unary!($name, $function, |x| rising(x, $function, true)).refining(|sets, result| {
            narrow_operand(sets, before_rounding(result.numbers, $function, $down, $up))
        })
    };
}

/// A function that rises over the domain from `$min` to `$max`, and is NaN outside it.
macro_rules! rising_within {
    ($name:literal, $function:expr, $min:expr, $max:expr) => {
        unary!($name, $function, |x| approximately_rising(x, $function, Numbers::range($min, $max)))
    };
}

pub(super) const OPERATIONS: &[&Operation] = &[
    &rounding!("floor", f64::floor, down: 1.0, up: 0.0),
    &rounding!("ceil", f64::ceil, down: 0.0, up: 1.0),
    &rounding!("round", round, down: 0.5, up: 0.5),
    &rounding!("trunc", f64::trunc, down: 1.0, up: 1.0),
    &unary!("toInteger", to_integer, interval::to_integers).refining(|sets, result| {
        let numbers = before_rounding(result.numbers, f64::trunc, 1.0, 1.0);
        narrow_operand(sets, numbers.or_nan(result.numbers.contains(0.0)));
    }),
    &unary!("abs", f64::abs, absolute).refining(|sets, result| {
        narrow_operand(sets, result.numbers.join(&interval::negate(result.numbers)))
    }),
    &unary!("sign", sign, |x| rising(x, sign, true)),
    &unary!("fround", fround, |x| rising(x, fround, x.whole)),
    &unary!("clz32", |x| to_int32(x).leading_zeros().into(), |_| Numbers::integers(0.0, 32.0)),
    &unary!("sqrt", f64::sqrt, |x| {
        rising(x.meet(&Numbers::range(0.0, INFINITY)), f64::sqrt, false).or_nan(x.nan || x.min < 0.0)
    }),
    &unary!("sin", f64::sin, |x| periodic(x, 1.0)),
    &unary!("cos", f64::cos, |x| periodic(x, 1.0)),
    &unary!("tan", f64::tan, |x| periodic(x, f64::MAX)),
    &unary!("acos", f64::acos, |x| Numbers::range(0.0, std::f64::consts::PI)
        .or_nan(x.nan || absolute(x).max > 1.0)),
    &unary!("cosh", f64::cosh, |x| Numbers::range(1.0, INFINITY).or_nan(x.nan)),
    &rising_within!("asin", f64::asin, -1.0, 1.0),
    &rising_within!("atan", f64::atan, -INFINITY, INFINITY),
    &rising_within!("sinh", f64::sinh, -INFINITY, INFINITY),
    &rising_within!("tanh", f64::tanh, -INFINITY, INFINITY),
    &rising_within!("asinh", f64::asinh, -INFINITY, INFINITY),
    &rising_within!("acosh", f64::acosh, 1.0, INFINITY),
    &rising_within!("atanh", f64::atanh, -1.0, 1.0),
    &rising_within!("cbrt", f64::cbrt, -INFINITY, INFINITY),
    &rising_within!("exp", f64::exp, -INFINITY, INFINITY),
    &rising_within!("expm1", f64::exp_m1, -INFINITY, INFINITY),
    &rising_within!("log", f64::ln, 0.0, INFINITY),
    &rising_within!("log2", f64::log2, 0.0, INFINITY),
    &rising_within!("log10", f64::log10, 0.0, INFINITY),
    &rising_within!("log1p", f64::ln_1p, -1.0, INFINITY),
    &binary!("min", min, |a, b| extremes(a, b, min)).refining(|sets, result| {
        bound_operands(sets, result.numbers, Numbers::range(result.numbers.min, INFINITY))
    }),
    &binary!("max", max, |a, b| extremes(a, b, max)).refining(|sets, result| {
        bound_operands(sets, result.numbers, Numbers::range(-INFINITY, result.numbers.max))
    }),
    &binary!("hypot", f64::hypot, |a, b| Numbers::range(0.0, INFINITY).or_nan(a.nan || b.nan)),
    &binary!("atan2", f64::atan2, |a, b| {
        Numbers::range(-std::f64::consts::PI, std::f64::consts::PI).or_nan(a.nan || b.nan)
    }),
    &binary!("imul", |a, b| to_int32(a).wrapping_mul(to_int32(b)).into(), |_, _| interval::int32()),
];

#[inline]
fn of_one(arguments: &[Value], function: impl FnOnce(f64) -> f64) -> Option<Value> {
    Some(function(arguments.number(0)?).into())
}

#[inline]
fn of_two(arguments: &[Value], function: impl FnOnce(f64, f64) -> f64) -> Option<Value> {
    Some(function(arguments.number(0)?, arguments.number(1)?).into())
}

fn image(sets: &[ValueSet], forward: impl FnOnce(Numbers) -> Numbers) -> ValueSet {
    forward(sets.numbers(0)).into()
}

fn image_of_two(sets: &[ValueSet], forward: impl FnOnce(Numbers, Numbers) -> Numbers) -> ValueSet {
    forward(sets.numbers(0), sets.numbers(1)).into()
}

/// A half rounds up.
fn round(number: f64) -> f64 {
    let floor = number.floor();
    if number - floor >= 0.5 { floor + 1.0 } else { floor }.copysign(number)
}

fn sign(number: f64) -> f64 {
    if number == 0.0 { number } else { number.signum() }
}

fn fround(number: f64) -> f64 {
    (number as f32).into()
}

fn min(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::min_by(a, b, f64::total_cmp) }
}

fn max(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::max_by(a, b, f64::total_cmp) }
}

fn extremes(a: Numbers, b: Numbers, choose: fn(f64, f64) -> f64) -> Numbers {
    strict_in_nan(a, b, || between(choose(a.min, b.min), choose(a.max, b.max), a.whole && b.whole))
}

fn bound_operands(sets: &mut [ValueSet], result: Numbers, bound: Numbers) {
    if !result.nan {
        sets.iter_mut().take(2).for_each(|set| set.numbers = set.numbers.meet(&bound));
    }
}

fn periodic(angles: Numbers, amplitude: f64) -> Numbers {
    Numbers::range(-amplitude, amplitude).or_nan(angles.nan || has_infinity(angles))
}

/// The numbers that `function` rounds to one of `rounded`.
fn before_rounding(rounded: Numbers, function: fn(f64) -> f64, down: f64, up: f64) -> Numbers {
    if !rounded.has_range() {
        return rounded;
    }
    let widest = Numbers::range(rounded.min.ceil() - up, rounded.max.floor() + down).or_nan(rounded.nan);
    let misses = [widest.min, widest.max].into_iter().filter(|&end| !rounded.contains(function(end)));
    misses.fold(widest, Numbers::without)
}

/// The library's functions are not rounded exactly, and so are only nearly monotone.
fn approximately_rising(numbers: Numbers, function: fn(f64) -> f64, domain: Numbers) -> Numbers {
    const SLACK: f64 = 1e-14;
    let image = rising(numbers.meet(&domain), function, false);
    interval::multiply(image, Numbers::range(1.0 - SLACK, 1.0 + SLACK)).or_nan(!numbers.leq(&domain))
}
