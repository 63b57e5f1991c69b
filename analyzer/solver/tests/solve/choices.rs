use foreclick_domain::{InputKind, Lattice, Numbers, Strings, Types, Value, ValueSet};
use foreclick_solver::solve;

use crate::{flag, input, is, not, op, operation, solved, solved_text};

fn key() -> Value {
    input(InputKind::Key, "", "a", Strings::with_length(1, 32).into())
}

#[test]
fn keys_and_modifiers() {
    let (control, meta) = (flag(InputKind::Modifier, "ctrlKey"), flag(InputKind::Modifier, "metaKey"));
    let lower = op!("toLowerCase", key());
    assert_eq!(solved(&[op!("or", control, meta), is(&lower, "k")]), [true.into(), "k".into()]);
    assert_eq!(solved_text(&[is(&lower, "pagedown")]), "PageDown");
    assert_eq!(solved_text(&[is(&key(), "ß")]), "ß");
}

#[test]
fn no_key_has_a_made_up_name() {
    assert!(solve(&[is(&key(), "Spacebar")], 1).is_empty());
}

#[test]
fn options() {
    let index = input(InputKind::Option, "size", 0.0, Numbers::integers(0.0, 2.0).into());
    let size = op!("select", index, "", 0.0, "s", 1.0, "m", 2.0, "xl");
    assert_eq!(solved(&[is(&op!("length", size), 2.0)]), [2.0.into()]);
}

#[test]
fn many_checkboxes() {
    let boxes = (0..70).map(|number| flag(InputKind::Checked, &number.to_string()));
    let count = boxes.clone().fold(Value::from(0.0), |count, checked| op!("add", count, checked));
    assert_eq!(solved(&[op!("greaterOrEqual", count, 12.0)]).len(), 12);
    assert_eq!(solved(&[operation("and").apply(&boxes.collect::<Vec<_>>())]).len(), 70);
}

#[test]
fn dialogs_and_requests() {
    let answer = input(InputKind::Dialog, "0", "yes", ValueSet::of_types(Types::STRING | Types::NULL));
    assert_eq!(solved(&[op!("isNullish", answer)]), [Value::NULL]);
    assert_eq!(solved_text(&[is(&answer, "DELETE")]), "DELETE");
    let fates = ["ok", "error", "offline"].map(|fate| Value::from(fate).set());
    let fate =
        input(InputKind::Request, "/a", "ok", fates.iter().fold(ValueSet::default(), |all, it| all.join(it)));
    assert_eq!(solved_text(&[not(is(&fate, "ok")), not(is(&fate, "error"))]), "offline");
}
