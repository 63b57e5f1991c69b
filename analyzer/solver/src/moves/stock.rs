//! Values that are worth a try whatever the conditions say.

use std::collections::BTreeSet;

use foreclick_domain::{InputKind, Types, Value};

use crate::problem::{Node, Problem, Role, Variable};

/// Plain text, numbers in all their forms, common formats, and what built-ins reject.
#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "", "a", "ab", "abc", "abcdefgh", "A", "Ada", "a b", "a1", " ", " a ",
    "1", "0", "2", "3", "7", "10", "100", "1000", "-1", "0.5", "1.5", "-0.5", "01",
    // Amounts of each size that binary fractions hold a little too low.
    "0.29", "4.35", "19.99", "69.99", "289.9", "1024.1",
    "1a", "1,5",
    "1000000000", "9007199254740993", "1e21", "1e999", "-1e999", "Infinity",
    "2030-01-31", "2032-02-29", "1999-12-31", "2030-01-31T12:30", "2030-01", "2030-W05",
    "12:30", "00:00", "23:59",
    "a@b.co", "https://example.com/a", "#336699",
    "%", "é", "ß", "€", "😀", "(", "[", "*", "\\", "\"", "'", "<b>", "&", "#", "-", ".", "/",
    "{}", "[]", "null", "true", "\"a\"", "constructor", "__proto__",
    "abcdefghijklmnopqrstuvwxyz abcdefghijklmnopqrstuvwxyz",
];

/// The names that `KeyboardEvent.key` has for keys that type no character.
#[rustfmt::skip]
const NAMED_KEYS: &[&str] = &[
    "Enter", "Escape", "Tab", "Backspace", "Delete", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight",
    "Home", "End", "PageUp", "PageDown", "Insert", "Shift", "Control", "Alt", "Meta", "CapsLock", "ContextMenu",
    "F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8", "F9", "F10", "F11", "F12",
];

const FRACTIONS: &[f64] =
    &[0.0, 0.999_999, 0.5, 0.1, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 0.01, 0.05, 0.25, 0.75, 0.95, 0.99];

const SECOND: f64 = 1000.0;
const MINUTE: f64 = 60.0 * SECOND;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;

/// Some may lie outside the input's domain.
pub fn values(variable: &Variable) -> Vec<Value> {
    let domain = &variable.domain;
    let mut values = domain.only(Types::NULLISH | Types::BOOLEAN).constants(4).unwrap_or_default();
    match domain.strings.constants() {
        Some(texts) => values.extend(texts.iter().cloned().map(Value::String)),
        None if variable.input.kind == InputKind::Key => {
            let characters = ('a'..='z').chain(' '..='~').chain(['é']);
            values.extend(characters.map(|character| Value::from(character.to_string().as_str())));
            values.extend(NAMED_KEYS.iter().copied().map(Value::from));
        }
        None => {
            values.extend(TEXTS.iter().copied().map(Value::from));
            let (shortest, longest) = domain.strings.lengths();
            for length in [shortest, longest].into_iter().filter(|length| (1..=1000).contains(length)) {
                values.extend(["a", "9"].map(|filler| Value::from(filler.repeat(length as usize).as_str())));
            }
        }
    }
    if domain.numbers.has_range() && variable.input.kind != InputKind::Clock {
        let ends = [domain.numbers.min, domain.numbers.max].into_iter().filter(|end| end.is_finite());
        values.extend(FRACTIONS.iter().copied().chain(ends).map(Value::Number));
    }
    values
}

/// The single characters that the conditions name. Some layout has a key for each.
pub fn keys_named(problem: &Problem) -> impl Iterator<Item = Value> {
    let is_character =
        |value: &&Value| value.as_string().is_some_and(|text| matches!(**text, [32..=u16::MAX]));
    problem.nodes.iter().filter_map(Node::constant).filter(is_character).cloned()
}

/// Later times that differ from `time` in one field of the calendar, and the days at which months turn.
pub fn times_after(time: f64) -> Vec<f64> {
    let steps = [(DAY, 31), (HOUR, 23), (MINUTE, 59), (SECOND, 5), (28.0 * DAY, 13)];
    let steps =
        steps.into_iter().flat_map(|(unit, count)| (1..=count).map(move |step| f64::from(step) * unit));
    let mut times: Vec<f64> = steps.map(|step| time + step).collect();

    let time_of_day = time.rem_euclid(DAY);
    let year = 1970 + (time / (365.2425 * DAY)).floor().clamp(0.0, 300_000.0) as i64;
    let month_starts = (year..=year + 1).flat_map(|year| (1..=12).map(move |month| first_day(year, month)));
    let turns = month_starts.flat_map(|day| [day - 1, day]);
    let leap_years = (year..year + 29).filter(|&year| first_day(year, 3) - first_day(year, 2) == 29);
    let days = turns.chain(leap_years.map(|year| first_day(year, 3) - 1));
    times.extend(days.map(|day| day as f64 * DAY + time_of_day).filter(|&later| later > time));
    times
}

/// The same time of day on each day of a year.
pub fn days_after(time: f64) -> impl Iterator<Item = f64> {
    (1..=366).map(move |days| time + f64::from(days) * DAY)
}

/// The marks that the patterns of a problem name, which a text that passes them may therefore hold.
pub fn marks_in_patterns(problem: &Problem) -> BTreeSet<char> {
    let patterns = problem.nodes.iter().filter(|node| node.role() == Role::Pattern);
    let sources =
        patterns.filter_map(|node| problem.nodes[*node.arguments().first()?].constant()?.as_string());
    let units = sources.flat_map(|source| source.iter().filter_map(|&unit| char::from_u32(unit.into())));
    units.filter(char::is_ascii_punctuation).collect()
}

/// The days from 1970 to the first of a month.
fn first_day(year: i64, month: i64) -> i64 {
    // A year that starts in March has its leap day last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
}
