//! Sets are as tight as the analysis needs them to be.

use foreclick_domain::{Facts, Lattice, Numbers, Operation, Strings, Types, Value, ValueSet};
use foreclick_operations::apply;
use foreclick_operations::operators::*;

use crate::native;

fn unknown(set: impl Into<ValueSet>) -> Value {
    Value::one_of(set.into())
}

fn any_of(types: Types) -> Value {
    unknown(ValueSet::of_types(types))
}

fn with(operation: &'static Operation, left: &Value, right: impl Into<Value>) -> Value {
    apply(operation, &[left.clone(), right.into()])
}

fn of(operation: &'static Operation, operand: &Value) -> Value {
    apply(operation, std::slice::from_ref(operand))
}

/// What is known of `value` where `test` has the outcome.
fn given(test: &Value, outcome: bool, value: &Value) -> ValueSet {
    let mut facts = Facts::default();
    assert!(facts.narrow(test, &Value::from(outcome).set()));
    facts.resolve(value).set()
}

#[test]
fn a_random_index_is_in_range() {
    let random = unknown(Numbers::range(0.0, 1f64.next_down()));
    for count in (2..2000).map(f64::from) {
        let index = of(native("floor"), &with(&MULTIPLY, &random, count));
        assert_eq!(index.set().numbers, Numbers::integers(0.0, count - 1.0));
    }
}

#[test]
fn a_test_of_an_index_narrows_the_random_number() {
    let random = unknown(Numbers::range(0.0, 1f64.next_down()));
    let index = of(native("round"), &with(&MULTIPLY, &random, 100.0));
    let least = given(&with(&STRICT_EQUAL, &index, 100.0), true, &random).numbers.min;
    assert!((0.99499..=0.995).contains(&least), "{least}");
}

#[test]
fn a_failed_comparison_may_be_nan() {
    let number = any_of(Types::NUMBER);
    let test = with(&LESS, &number, 5.0);
    assert_eq!(given(&test, true, &number).numbers, Numbers::range(f64::NEG_INFINITY, 5f64.next_down()));
    assert_eq!(given(&test, false, &number).numbers, Numbers::range(5.0, f64::INFINITY).or_nan(true));
}

#[test]
fn a_sum_narrows_its_addend() {
    let count = unknown(Numbers::integers(0.0, 1000.0));
    let test = with(&GREATER, &with(&ADD, &count, 1.0), 500.0);
    assert_eq!(given(&test, true, &count).numbers, Numbers::integers(500.0, 1000.0));
    assert_eq!(given(&test, false, &count).numbers, Numbers::integers(0.0, 499.0));
}

#[test]
fn a_value_equals_itself_unless_it_is_nan() {
    let (text, number) = (any_of(Types::STRING), any_of(Types::NUMBER));
    assert_eq!(with(&STRICT_EQUAL, &text, text.clone()), true.into());
    assert_eq!(given(&with(&STRICT_EQUAL, &number, number.clone()), false, &number), Numbers::NAN.into());
}

#[test]
fn tests_of_types_narrow_both_ways() {
    let value = any_of(Types::NULLISH | Types::STRING | Types::NUMBER);
    let is_string = with(&STRICT_EQUAL, &of(&TYPE_OF, &value), "string");
    assert_eq!(given(&is_string, true, &value).types(), Types::STRING);
    assert_eq!(given(&is_string, false, &value).types(), Types::NULLISH | Types::NUMBER);
    let is_null = with(&EQUAL, &value, Value::NULL);
    assert_eq!(given(&is_null, true, &value).types(), Types::NULLISH);
    assert_eq!(given(&is_null, false, &value).types(), Types::STRING | Types::NUMBER);
}

#[test]
fn a_length_guards_a_character() {
    let text = any_of(Types::STRING);
    let long = unknown(given(&with(&GREATER, &of(&LENGTH, &text), 2.0), true, &text));
    assert_eq!(with(&CHARACTER_AT, &long, 2.0).types(), Types::STRING);
    assert_eq!(with(&CHARACTER_AT, &long, 3.0).types(), Types::STRING | Types::UNDEFINED);
}

#[test]
fn a_concatenation_is_undone() {
    let name = any_of(Types::STRING);
    let test = with(&STRICT_EQUAL, &with(&ADD, &"tab-".into(), name.clone()), "tab-home");
    assert_eq!(given(&test, true, &name).constant(), Some("home".into()));
}

#[test]
fn a_written_number_is_no_method_name() {
    let texts = of(&TO_STRING, &unknown(Numbers::integers(0.0, 999.0))).set();
    assert!(
        texts.contains(&"512".into()) && !texts.contains(&"map".into()) && !texts.contains(&"1000".into())
    );
}

#[test]
fn a_selection_falls_back_only_beyond_the_table() {
    let select = |key: &Value| {
        let entries = (0..100).flat_map(|index: usize| [index.into(), (index * 2).into()]);
        SELECT.apply(&[key.clone(), Value::UNDEFINED].into_iter().chain(entries).collect::<Vec<_>>())
    };
    assert_eq!(select(&unknown(Numbers::integers(10.0, 99.0))).set(), Numbers::integers(20.0, 198.0).into());
    let key = unknown(Numbers::integers(0.0, 100.0));
    let missing = of(&IS_UNDEFINED, &select(&key));
    assert_eq!(given(&missing, true, &key), Numbers::of(100.0).into());
    assert_eq!(given(&missing, false, &key), Numbers::integers(0.0, 99.0).into());
}

#[test]
fn a_group_is_undefined_only_if_it_is_optional() {
    let group = |number: usize| {
        let pattern = r"(\d{1,3})(?:-(\w+))?".into();
        native("regexGroup").apply(&[pattern, "".into(), any_of(Types::STRING), 0.0.into(), number.into()])
    };
    assert!(group(1).set().leq(&Strings::with_length(1, 3).into()));
    assert_eq!(of(&TO_NUMBER, &group(1)).set().numbers, Numbers::integers(0.0, 999.0));
    assert_eq!(group(2).types(), Types::STRING | Types::UNDEFINED);
}

#[test]
fn a_date_near_a_valid_one_is_valid() {
    let day = unknown(Numbers::integers(-100.0, 100.0));
    let mut fields = vec![2026.0.into(), 11.0.into(), day];
    fields.resize(7, 0.0.into());
    let year = of(native("dateYear"), &native("makeDate").apply(&fields));
    assert_eq!(year.set().numbers, Numbers::integers(2026.0, 2027.0));
}
