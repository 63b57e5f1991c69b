//! Results on constants where the standard, or Chromium, differs from what Rust would do.

use foreclick_domain::{Types, Value};
use foreclick_operations::operators::*;
use num_bigint::BigInt;

use crate::native;

macro_rules! call {
    ($name:literal $(, $argument:expr)*) => { (native($name).concrete)(&[$(Value::from($argument)),*]) };
    ($operator:ident $(, $argument:expr)*) => { ($operator.concrete)(&[$(Value::from($argument)),*]) };
}

#[test]
fn what_throws_is_absent() {
    assert!(call!(ADD, BigInt::from(1), 1.0).is_absent());
    assert!(call!(DIVIDE, BigInt::from(1), BigInt::ZERO).is_absent());
    assert!(call!(TO_NUMBER, BigInt::from(1)).is_absent());
}

#[test]
fn strings_convert_by_the_standards_grammar() {
    for (text, number) in [(" 1e3\n", 1000.0), ("0x1F", 31.0), ("", 0.0), ("5.", 5.0), ("-.5", -0.5)] {
        assert_eq!(call!(TO_NUMBER, text), number.into(), "{text:?}");
    }
    for text in ["inf", "nan", "1_0", "-0x1", "0x", ".", "1e"] {
        assert_eq!(call!(TO_NUMBER, text), f64::NAN.into(), "{text:?}");
    }
    assert_eq!(call!("parseFloat", "1.5e+px"), 1.5.into());
    assert_eq!(call!("parseInt", "-0x1g", f64::NAN), (-1.0).into());
}

#[test]
fn a_half_rounds_up() {
    assert_eq!(call!("toFixed", 2.5, 0.0), "3".into());
    assert_eq!(call!("toFixed", 1.005, 2.0), "1.00".into());
    assert_eq!(call!("toFixed", -0.001, 2.0), "-0.00".into());
    assert_eq!(call!("toPrecision", 99.5, 2.0), "1.0e+2".into());
    assert_eq!(call!("round", -0.5), (-0.0).into());
    assert_eq!(call!("round", 0.5f64.next_down()), 0.0.into());
}

#[test]
fn dates_are_read_or_left_opaque() {
    let noon = Value::from(1_797_854_400_000.0);
    for text in ["2026-12-21T13:00+01:00", "Mon, 21 Dec 2026 12:00:00 GMT", "12/21/2026 12:00 PM"] {
        assert_eq!(call!("parseDate", text), noon, "{text}");
    }
    assert_eq!(call!("formatDate", noon, "iso"), "2026-12-21T12:00:00.000Z".into());
    assert_eq!(call!("parseDate", "soon"), f64::NAN.into());
    assert!(call!("parseDate", "room 1").opacity().is_some());
}

#[test]
fn a_sticky_pattern_matches_only_in_place() {
    assert_eq!(call!("regexIndex", "b", "y", "ab", 0.0), (-1.0).into());
    assert_eq!(call!("regexEnd", "b|c", "y", "ab", 1.0), 2.0.into());
}

#[test]
fn huge_results_are_opaque() {
    let huge = call!("repeat", "ab", 1e8);
    assert!(huge.opacity().is_some() && huge.types() == Types::STRING);
    assert!(call!(POWER, BigInt::from(3), BigInt::from(1 << 30)).opacity().is_some());
    assert!(call!("isJson", "[".repeat(100_000).as_str()).opacity().is_some());
}

#[test]
fn runaway_backtracking_is_opaque() {
    let text = format!("{}!", "a".repeat(60));
    assert!(call!("regexIndex", "^(a|a?)+$", "", text.as_str(), 0.0).opacity().is_some());
    assert_eq!(call!("regexIndex", "^(a|a?)+$", "", "aaa", 0.0), 0.0.into());
}
