//! What an `input` element makes of the text that it is given.

use foreclick_domain::{Lattice, Numbers, Operation, Strings, Types, Value, ValueSet};

use crate::text::{any_boolean, string_of};

const DATE_TYPES: [&str; 5] = ["date", "datetime-local", "month", "time", "week"];

/// The value of a field, from a text and the field's type.
pub static SANITIZE: Operation = Operation::new(
    "sanitizeField",
    |values| {
        let text = string_of(&values[0]);
        let line = text.replace(['\r', '\n'], "");
        match string_of(&values[1]).as_str() {
            "number" if parse_number(&text).is_none() => "".into(),
            "email" | "url" => line.trim_ascii().into(),
            "color" if fits(&text, "#xxxxxx") => text.to_ascii_lowercase().as_str().into(),
            "color" => "#000000".into(),
            kind if DATE_TYPES.contains(&kind) && !is_moment(&text, kind) => "".into(),
            _ => line.as_str().into(),
        }
    },
    |sets| {
        let or_empty = |alphabet| Strings::spelt_with(alphabet).join(&Strings::of(&"".into()));
        match sets[1].constant().map(|kind| string_of(&kind)).as_deref() {
            Some("number") => or_empty("0123456789.eE+-"),
            Some("color") => Strings::spelt_with("#0123456789abcdef").meet(&Strings::with_length(7, 7)),
            Some(kind) if DATE_TYPES.contains(&kind) => or_empty("0123456789-:.TW"),
            _ => Strings::with_length(0, sets[0].strings.lengths().1),
        }
        .into()
    },
)
.refining(|sets, result| {
    // These types keep a text as it is or drop it.
    let kind = sets[1].constant().map(|kind| string_of(&kind)).unwrap_or_default();
    if (kind == "number" || DATE_TYPES.contains(&kind.as_str())) && !result.contains(&"".into()) {
        sets[0] = sets[0].meet(result);
    }
});

/// Whether the text has a digit for each `9` of the pattern, a hex digit for each `x`, and else its characters.
fn fits(text: &str, pattern: &str) -> bool {
    text.len() == pattern.len()
        && text.bytes().zip(pattern.bytes()).all(|(byte, wanted)| match wanted {
            b'9' => byte.is_ascii_digit(),
            b'x' => byte.is_ascii_hexdigit(),
            _ => byte == wanted,
        })
}

fn is_moment(text: &str, kind: &str) -> bool {
    let number = |start: usize, end: usize| text[start..end].parse::<u32>().unwrap_or_default();
    match kind {
        "month" => fits(text, "9999-99") && number(0, 4) > 0 && (1..=12).contains(&number(5, 7)),
        "week" if fits(text, "9999-W99") && number(0, 4) > 0 => {
            // A year has a 53rd week if it begins or ends on a Thursday.
            let last_weekday = |year: u32| (year + year / 4 - year / 100 + year / 400) % 7;
            let is_long = last_weekday(number(0, 4)) == 4 || last_weekday(number(0, 4) - 1) == 3;
            (1..=52 + u32::from(is_long)).contains(&number(6, 8))
        }
        "date" if fits(text, "9999-99-99") && is_moment(&text[..7], "month") => {
            let year = number(0, 4);
            let days = match number(5, 7) {
                2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
                4 | 6 | 9 | 11 => 30,
                _ => 31,
            };
            (1..=days).contains(&number(8, 10))
        }
        "time" => {
            let has_seconds = matches!(text.len(), 8 | 10..=12) && fits(text, &"99:99:99.999"[..text.len()]);
            (fits(text, "99:99") || (has_seconds && number(6, 8) < 60))
                && number(0, 2) < 24
                && number(3, 5) < 60
        }
        "datetime-local" => text
            .split_once('T')
            .is_some_and(|(date, time)| is_moment(date, "date") && is_moment(time, "time")),
        _ => false,
    }
}

/// HTML's "valid floating-point number".
fn parse_number(text: &str) -> Option<f64> {
    let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
    let is_plain = !text.starts_with('+') && mantissa.ends_with(|last: char| last.is_ascii_digit());
    text.parse::<f64>().ok().filter(|number| is_plain && number.is_finite())
}

/// The bounds and the step of a slider, from its `min`, `max` and `step` attributes.
fn scale(attributes: &[Value]) -> (f64, f64, Option<f64>) {
    let number = |index: usize| parse_number(&string_of(&attributes[index]));
    let min = number(0).unwrap_or(0.0);
    let is_smooth = string_of(&attributes[2]).eq_ignore_ascii_case("any");
    let step = (!is_smooth).then(|| number(2).filter(|step| *step > 0.0).unwrap_or(1.0));
    (min, number(1).unwrap_or(100.0).max(min), step)
}

/// The position of a slider, from a text and its `min`, `max` and `step` attributes.
pub static RANGE_VALUE: Operation = Operation::new(
    "rangeValue",
    |values| {
        let (min, max, step) = scale(&values[1..]);
        let value = parse_number(&string_of(&values[0])).unwrap_or(min + (max - min) / 2.0).clamp(min, max);
        let Some(step) = step else { return value.into() };
        let steps = ((value - min) / step + 0.5).floor().min(((max - min) / step + 1e-9).floor());
        // A browser counts in decimals, where three steps of 0.1 make 0.3.
        format!("{:.12e}", min + steps * step).parse().unwrap_or(value).clamp(min, max).into()
    },
    |sets| {
        let Some(attributes) = sets[1..].iter().map(ValueSet::constant).collect::<Option<Vec<_>>>() else {
            return ValueSet::of_types(Types::NUMBER);
        };
        match scale(&attributes) {
            (min, max, Some(step)) if min.fract() == 0.0 && step.fract() == 0.0 => {
                Numbers::integers(min, max.floor())
            }
            (min, max, _) => Numbers::range(min, max),
        }
        .into()
    },
);

pub static IS_EMAIL_ADDRESS: Operation = Operation::new(
    "isEmailAddress",
    |values| {
        let is_spelt = |part: &str, signs: &str| {
            !part.is_empty() && part.chars().all(|it| it.is_ascii_alphanumeric() || signs.contains(it))
        };
        let is_label = |label: &str| is_spelt(label, "-") && !label.starts_with('-') && !label.ends_with('-');
        let text = string_of(&values[0]);
        let parts = text.split_once('@');
        parts
            .is_some_and(|(user, host)| {
                is_spelt(user, ".!#$%&'*+/=?^_`{|}~-") && host.split('.').all(is_label)
            })
            .into()
    },
    any_boolean,
);
