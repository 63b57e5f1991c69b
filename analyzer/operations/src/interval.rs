//! Arithmetic on ranges of numbers.
//!
//! Rounding to the nearest double is monotone, so a forward bound is the operation on the bounds. An
//! inverse has to allow for that rounding, and moves its bounds outwards.

use foreclick_domain::{Lattice, Numbers};

use crate::convert::to_int32;
use crate::sets::hull;

pub(crate) const INFINITY: f64 = f64::INFINITY;

pub(crate) fn int32() -> Numbers {
    Numbers::integers(i32::MIN.into(), i32::MAX.into())
}

pub(crate) fn uint32() -> Numbers {
    Numbers::integers(0.0, u32::MAX.into())
}

pub(crate) fn between(min: f64, max: f64, whole: bool) -> Numbers {
    if whole { Numbers::integers(min, max) } else { Numbers::range(min, max) }
}

pub(crate) fn without_nan(numbers: Numbers) -> Numbers {
    Numbers { nan: false, ..numbers }
}

/// The only member.
pub(crate) fn constant(numbers: Numbers) -> Option<f64> {
    (numbers.min == numbers.max && !numbers.nan).then_some(numbers.min)
}

pub(crate) fn has_infinity(numbers: Numbers) -> bool {
    numbers.contains(INFINITY) || numbers.contains(-INFINITY)
}

/// The image under a function that never decreases and keeps NaN.
pub(crate) fn rising(numbers: Numbers, function: fn(f64) -> f64, whole: bool) -> Numbers {
    if !numbers.has_range() {
        return numbers;
    }
    between(function(numbers.min), function(numbers.max), whole).or_nan(numbers.nan)
}

/// ToIntegerOrInfinity.
pub(crate) fn to_integers(numbers: Numbers) -> Numbers {
    let truncated = rising(without_nan(numbers), f64::trunc, true);
    if numbers.nan { truncated.join(&Numbers::of(0.0)) } else { truncated }
}

pub(crate) fn to_int32s(numbers: Numbers) -> Numbers {
    let integers = to_integers(numbers);
    match constant(integers) {
        Some(only) => Numbers::of(to_int32(only).into()),
        None if integers.leq(&int32()) => integers,
        None => int32(),
    }
}

pub(crate) fn negate(numbers: Numbers) -> Numbers {
    between(-numbers.max, -numbers.min, numbers.whole).or_nan(numbers.nan)
}

pub(crate) fn absolute(numbers: Numbers) -> Numbers {
    let positive = Numbers::range(0.0, INFINITY).or_nan(true);
    numbers.meet(&positive).join(&negate(numbers).meet(&positive))
}

/// Applies `on_ranges` if both have a range. NaN in gives NaN out.
pub(crate) fn strict_in_nan(a: Numbers, b: Numbers, on_ranges: impl FnOnce() -> Numbers) -> Numbers {
    let ranges = if a.has_range() && b.has_range() { on_ranges() } else { Numbers::NONE };
    ranges.or_nan(a.nan || b.nan)
}

/// For an operation that is monotone in each operand. Beside a corner that gives NaN it may give zero.
fn corners(a: Numbers, b: Numbers, operation: fn(f64, f64) -> f64, whole: bool) -> Numbers {
    let results =
        [(a.min, b.min), (a.min, b.max), (a.max, b.min), (a.max, b.max)].map(|(a, b)| operation(a, b));
    let bounds = hull(results.map(|result| if result.is_nan() { 0.0 } else { result }));
    between(bounds.min, bounds.max, whole)
}

pub(crate) fn add(a: Numbers, b: Numbers) -> Numbers {
    strict_in_nan(a, b, || {
        let cancels = (a.max == INFINITY && b.min == -INFINITY) || (a.min == -INFINITY && b.max == INFINITY);
        // `f64::max` and `f64::min` turn the NaN of opposite infinities into the widest bound.
        let (min, max) = ((a.min + b.min).max(-INFINITY), (a.max + b.max).min(INFINITY));
        between(min, max, a.whole && b.whole).or_nan(cancels)
    })
}

pub(crate) fn subtract(a: Numbers, b: Numbers) -> Numbers {
    add(a, negate(b))
}

pub(crate) fn multiply(a: Numbers, b: Numbers) -> Numbers {
    strict_in_nan(a, b, || {
        let undefined = (a.contains(0.0) && has_infinity(b)) || (b.contains(0.0) && has_infinity(a));
        corners(a, b, |a, b| a * b, a.whole && b.whole).or_nan(undefined)
    })
}

pub(crate) fn divide(a: Numbers, b: Numbers) -> Numbers {
    strict_in_nan(a, b, || {
        let undefined = (a.contains(0.0) && b.contains(0.0)) || (has_infinity(a) && has_infinity(b));
        // A zero may have either sign.
        let quotients =
            if b.contains(0.0) { without_nan(Numbers::ALL) } else { corners(a, b, |a, b| a / b, false) };
        quotients.or_nan(undefined)
    })
}

pub(crate) fn remainder(a: Numbers, b: Numbers) -> Numbers {
    strict_in_nan(a, b, || {
        if absolute(a).max < absolute(b).min {
            return a;
        }
        let limit = absolute(b).max.next_down();
        between(a.min.min(0.0).max(-limit), a.max.max(0.0).min(limit), a.whole && b.whole)
            .or_nan(b.contains(0.0) || has_infinity(a))
    })
}

pub(crate) fn power(base: Numbers, exponent: Numbers) -> Numbers {
    let powers = strict_in_nan(base, exponent, || {
        let even = constant(exponent).is_some_and(|exponent| exponent % 2.0 == 0.0);
        let min = match () {
            () if base.min >= 1.0 && exponent.min >= 0.0 => 1.0,
            () if even || base.min > 0.0 || (base.min == 0.0 && exponent.min >= 0.0) => 0.0,
            () => -INFINITY,
        };
        let undefined =
            (base.min < 0.0 && !exponent.whole) || (absolute(base).contains(1.0) && has_infinity(exponent));
        between(min, INFINITY, base.whole && exponent.whole && exponent.min >= 0.0).or_nan(undefined)
    });
    if base.nan && exponent.contains(0.0) { powers.join(&Numbers::of(1.0)) } else { powers }
}

/// Holds every real number that rounds to a member.
fn unrounded(numbers: Numbers) -> Numbers {
    if numbers.has_range() {
        Numbers::range(numbers.min.next_down(), numbers.max.next_up())
    } else {
        Numbers::NONE
    }
}

/// The operands that give `result` with `other`, where `undo` is the inverse on exact, finite numbers.
fn invert(result: Numbers, other: Numbers, undo: fn(Numbers, Numbers) -> Numbers) -> Numbers {
    if (result.nan && other.nan) || (has_infinity(other) && (result.nan || has_infinity(result))) {
        return Numbers::ALL;
    }
    unrounded(undo(unrounded(result), other)).or_nan(result.nan)
}

/// The numbers that may give a member of `sum` when added to one of `other`.
pub(crate) fn addends(sum: Numbers, other: Numbers) -> Numbers {
    invert(sum, other, subtract)
}

pub(crate) fn factors(product: Numbers, other: Numbers) -> Numbers {
    if other.contains(0.0) { Numbers::ALL } else { invert(product, other, divide) }
}

pub(crate) fn dividends(quotient: Numbers, divisor: Numbers) -> Numbers {
    if divisor.contains(0.0) || has_infinity(divisor) {
        Numbers::ALL
    } else {
        invert(quotient, divisor, multiply)
    }
}
