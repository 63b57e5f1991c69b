//! The queries whose answers follow from their arguments alone. The analyzer's snippets test those on a page.

use foreclick_domain::{Data, Facts, Heap, Strings, Value, ValueSet, name};
use foreclick_markup::QUERIES;

fn query(name: &str, values: &[Value]) -> Data {
    let query = QUERIES.iter().find(|query| query.name == name).unwrap();
    (query.run)(&Heap::default(), values)
}

fn value(name: &str, values: &[Value]) -> Value {
    let Data::Value(value) = query(name, values) else { panic!("{name} gave no single value") };
    value
}

fn of_texts(name: &str, texts: &[&str]) -> Value {
    value(name, &texts.iter().map(|&text| text.into()).collect::<Vec<_>>())
}

#[test]
fn fields_keep_only_what_their_type_allows() {
    for (kind, text, kept) in [
        ("number", "-1.5e3", "-1.5e3"),
        ("number", ".5", ".5"),
        ("number", "1.", ""),
        ("number", "+1", ""),
        ("number", "Infinity", ""),
        ("date", "2024-02-29", "2024-02-29"),
        ("date", "2100-02-29", ""),
        ("date", "2024-02-é", ""),
        ("time", "23:59:07.5", "23:59:07.5"),
        ("time", "24:00", ""),
        ("time", "12:30:00.", ""),
        ("week", "2020-W53", "2020-W53"),
        ("week", "2030-W53", ""),
        ("color", "#ABCDEF", "#abcdef"),
        ("color", "#ABCDEG", "#000000"),
        ("email", " a@b \n", "a@b"),
    ] {
        assert_eq!(of_texts("sanitizeField", &[text, kind]), kept.into(), "{kind} {text:?}");
    }
}

#[test]
fn a_slider_stops_at_its_steps() {
    assert_eq!(of_texts("rangeValue", &["junk"]), 50.0.into());
    assert_eq!(of_texts("rangeValue", &["99", "0", "10", "4"]), 8.0.into());
    assert_eq!(of_texts("rangeValue", &["0.31", "0", "1", "0.1"]), 0.3.into());
}

#[test]
fn a_test_of_a_key_code_narrows_the_key() {
    let key = Value::one_of(Strings::ALL.into());
    let mut facts = Facts::default();
    assert!(facts.narrow(&value("keyCodeOf", std::slice::from_ref(&key)), &Value::from(65.0).set()));
    assert_eq!(facts.resolve(&key).set(), ValueSet::from(Strings::among(["a".into(), "A".into()])));
}

#[test]
fn a_class_list_with_an_unknown_part_covers_its_instances() {
    let unknown = Value::one_of(Strings::spelt_with("ab ").into());
    let added = value("withToken", &[unknown, "c".into(), true.into()]);
    assert!(added.set().contains(&of_texts("withToken", &["ab  a", "c", "true"])));
    assert_eq!(value("hasToken", &[added, "d".into()]), false.into());
}

#[test]
fn web_apis_have_the_types_of_their_definitions() {
    let field = |api: &str, key| match query("describeWebApi", &[api.into()]) {
        Data::Object(fields) => fields.into_iter().find(|(other, _)| other == key).unwrap().1,
        other => panic!("{other:?}"),
    };
    assert_eq!(field("Element.prototype.getBoundingClientRect", name!("type")), "DOMRect".into());
    assert_eq!(field("get Element.prototype.ariaLabel", name!("attribute")), "aria-label".into());
    assert_eq!(field("matchMedia", name!("type")), "MediaQueryList".into());
    assert_eq!(field("Intl.Collator.prototype.compare", name!("type")), "any".into());
}
