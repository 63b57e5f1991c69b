use foreclick_domain::{Facts, InputKind, Join, Strings, Types, Value, ValueSet};
use foreclick_solver::{Assignment, solve};

use crate::{field, flag, input, is, not, op, random, solved, solved_text};

fn maybe() -> Value {
    Value::opaque_in(ValueSet::of_types(Types::BOOLEAN), "a test")
}

fn values(assignments: &[Assignment]) -> Vec<Vec<Value>> {
    assignments.iter().map(|choices| choices.iter().map(|choice| choice.value.clone()).collect()).collect()
}

#[test]
fn nothing_changes_that_need_not() {
    assert_eq!(values(&solve(&[], 3)), [[]]);
    assert_eq!(solved(&[not(is(&field("a"), "x")), is(&field("b"), "y")]), ["y".into()]);
    assert!(solve(&[], 0).is_empty());
}

#[test]
fn contradictions_have_no_solution() {
    let text = field("a");
    assert!(solve(&[false.into()], 1).is_empty());
    assert!(
        solve(&[is(&field("b"), "y"), is(&text, "x"), op!("greater", op!("length", text), 1.0)], 1)
            .is_empty()
    );
}

#[test]
fn choices_are_in_order_of_first_appearance() {
    let (a, b, c) = (field("a"), field("b"), field("c"));
    let conditions = [op!("truthy", a), is(&b, "2"), is(&c, "3"), is(&op!("add", a, c), "13")];
    assert_eq!(solved(&conditions), ["1", "2", "3"].map(Value::from));
}

#[test]
fn assignments_are_distinct_simplest_first_and_repeatable() {
    let conditions = [op!("truthy", field("a"))];
    let found = values(&solve(&conditions, 5));
    assert_eq!(found.len(), 5);
    assert_eq!(found[0], ["a".into()]);
    assert!((1..5).all(|index| !found[..index].contains(&found[index])));
    assert_eq!(found, values(&solve(&conditions, 5)));
}

#[test]
fn the_widest_copy_of_a_leaf_is_its_domain() {
    let copy =
        |texts: [&str; 2]| input(InputKind::Text, "a", "", Strings::among(texts.map(Into::into)).into());
    let conditions = [not(is(&copy(["x", "y"]), "x")), is(&field("a"), "z")];
    assert_eq!(values(&solve(&conditions, 1)), [["z".into()]]);
}

#[test]
fn undecidable_parts_count_as_satisfiable() {
    let wanted = is(&field("a"), "x");
    assert_eq!(values(&solve(&[maybe()], 2)), [[]]);
    assert_eq!(values(&solve(&[op!("and", maybe(), wanted)], 2)), [["x".into()]]);
    assert_eq!(values(&solve(&[op!("or", maybe(), wanted)], 2)), [vec![], vec!["x".into()]]);
    assert!(solve(&[op!("and", maybe(), wanted), not(wanted)], 1).is_empty());
}

#[test]
fn a_joined_value_is_decided_by_its_guard() {
    let facts = Facts::default();
    let choose =
        |guard: Value, a: Value, b: Value| Join::new(&facts, &facts).guarded(Some(guard)).value(&a, &b);
    let heavy = op!("greater", op!("number", field("weight")), 31.5);
    let weight = solved_text(&[op!("isNullish", choose(heavy, Value::NULL, "van".into()))]);
    assert!(weight.parse::<f64>().unwrap() > 31.5);

    let half_known = choose(flag(InputKind::Checked, "box"), Value::opaque("a test"), 1.0.into());
    assert_eq!(values(&solve(&[is(&half_known, 2.0)], 2)), [[true.into()]]);
}

#[test]
fn inputs_of_undecided_conditions_get_boundary_values() {
    let limit = Value::opaque_in(ValueSet::of_types(Types::NUMBER), "a test");
    let draws = values(&solve(&[op!("truthy", field("a")), op!("less", random("0"), limit)], 3));
    let draws: Vec<f64> = draws.iter().filter_map(|values| values.get(1)?.as_number()).collect();
    assert!(draws.contains(&0.0) && draws.iter().any(|&draw| draw > 0.9999), "{draws:?}");

    let texts = values(&solve(&[op!("less", op!("number", field("b")), limit)], 8)).concat();
    assert!(["-1", "a"].iter().all(|&text| texts.contains(&text.into())), "{texts:?}");
}

#[test]
fn a_shared_term_is_evaluated_once() {
    let doubled = (0..60).fold(random("0"), |sum, _| op!("add", sum, sum));
    assert_eq!(values(&solve(&[is(&doubled, 0.0)], 1)), [[0.0.into()]]);
}
