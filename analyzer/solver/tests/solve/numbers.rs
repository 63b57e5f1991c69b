use foreclick_domain::{InputKind, Numbers, Value};

use crate::{field, input, is, matches, not, op, random, solved, solved_text};

fn between(value: &Value, low: f64, high: f64) -> [Value; 2] {
    [op!("greater", value, low), op!("less", value, high)]
}

#[test]
fn thresholds_through_arithmetic() {
    let number = op!("parseFloat", field("length"));
    let metres = op!("add", op!("multiply", number, 0.3048), 2.0);
    solved(&between(&metres, 8848.0, 8848.5));
    solved(&between(&metres, -431.0, -430.0));
    assert_eq!(solved_text(&[is(&op!("multiply", number, 4.0), 4938.0)]), "1234.5");
    assert_eq!(solved_text(&[op!("equal", field("year"), 1987.0)]), "1987");
    solved(&between(&op!("divide", 1.0, number), 300.0, 400.0));
}

#[test]
fn odd_numbers() {
    let text = field("amount");
    let number = op!("number", text);
    assert_eq!(solved_text(&[op!("isNaN", number)]), "a");
    assert_eq!(solved_text(&[op!("less", number, 0.0)]), "-1");
    solved(&[not(op!("isNaN", number)), not(op!("isFinite", number))]);
    solved(&[op!("greater", number, 250.0), not(op!("isInteger", number))]);
    solved(&[op!("isFinite", number), op!("greater", number, 1e20)]);
    solved(&[op!("isNaN", number), op!("greater", op!("parseInt", text, 10.0), 31.0)]);
    solved(&[op!("greater", number, 5000.0), is(&op!("remainder", number, 7.0), 3.0)]);
    solved(&[op!("greater", number, 0.0), not(op!("truthy", op!("round", number)))]);
}

#[test]
fn numerals_within_a_format() {
    let text = field("time");
    let part = |index: f64| op!("number", op!("splitPart", text, ":", index));
    let minutes = op!("add", op!("multiply", part(0.0), 60.0), part(1.0));
    assert_eq!(solved_text(&[matches(&text, r"^\d\d:[0-5]\d$"), is(&minutes, 545.0)]), "09:05");
}

#[test]
fn numbers_in_two_fields() {
    let (from, to) = (op!("number", field("from")), op!("number", field("to")));
    solved(&[op!("greater", from, 70.0), op!("greater", to, from), is(&op!("add", from, to), 365.0)]);
}

#[test]
fn random_numbers() {
    let draw = random("0");
    solved(&between(&draw, 0.61803, 0.61805));
    solved(&[is(&op!("floor", op!("multiply", draw, 1000.0)), 777.0)]);
    solved(&[is(&op!("round", op!("multiply", draw, 500.0)), 500.0)]);
    assert_eq!(solved(&[is(&op!("ceil", op!("multiply", draw, 6.0)), 0.0)]), [0.0.into()]);
}

#[test]
fn a_rare_entry_of_a_table() {
    let mut table = vec![op!("floor", op!("multiply", random("0"), 97.0)), Value::UNDEFINED];
    table.extend(
        (0..97usize).flat_map(|index| [index.into(), if index == 66 { Value::NULL } else { "x".into() }]),
    );
    solved(&[op!("isNullish", crate::operation("select").apply(&table))]);
}

#[test]
fn several_dice() {
    let dice = ["0", "1", "2", "3", "4", "5"].map(|name| op!("floor", op!("multiply", random(name), 6.0)));
    let sum = dice.iter().fold(Value::from(6.0), |sum, die| op!("add", sum, die));
    assert_eq!(solved(&[is(&sum, 36.0)]).len(), 6);
}

#[test]
fn the_clock() {
    // Wednesday, 12 March 2025, at 10:30.
    let usual = 1_741_775_400_000.0;
    let now = input(InputKind::Clock, "", usual, Numbers::integers(0.0, 8.64e15).into());
    let (month, day, weekday) = (op!("dateMonth", now), op!("dateDay", now), op!("dateWeekday", now));
    assert_eq!(
        solved(&[is(&weekday, 0.0), is(&op!("dateHours", now), 10.0)]),
        [(usual + 4.0 * 864e5).into()]
    );
    solved(&[is(&weekday, 5.0), is(&day, 13.0)]);
    solved(&[is(&month, 1.0), is(&day, 29.0)]);
    solved(&[
        is(&month, 11.0),
        is(&day, 31.0),
        is(&op!("dateHours", now), 23.0),
        is(&op!("dateMinutes", now), 59.0),
    ]);
    solved(&[op!("greater", op!("dateYear", now), 2037.0)]);
    solved(&between(&op!("subtract", now, usual), 90_000.0, 91_000.0));
}

#[test]
fn typed_dates() {
    let date = |name| {
        let text = field(name);
        (matches(&text, r"^\d{4}-\d\d-\d\d$"), op!("parseDate", text))
    };
    let ((has_start, start), (has_end, end)) = (date("start"), date("end"));
    solved(&[has_start.clone(), is(&op!("dateWeekday", start), 6.0), is(&op!("dateYear", start), 1984.0)]);
    solved(&[has_start, has_end, is(&op!("subtract", end, start), 14.0 * 864e5)]);
}
