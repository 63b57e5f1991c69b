//! Dates. The browser is run in UTC, so local time is UTC too.

mod calendar;
mod parse;

use foreclick_domain::{Lattice, Numbers, Operation, Reason, Strings, Value, ValueSet};

use super::text;
use crate::arguments::{ArgumentSets, Arguments};
use crate::interval::{self, absolute, rising};
use calendar::{DAY, Fields, MAX_MONTH, MAX_TIME, MAX_YEAR, MEAN_YEAR, MONTHS, WEEKDAYS, clip, make_date};

const TIMES: Numbers = Numbers { min: -MAX_TIME, max: MAX_TIME, whole: true, nan: false };

macro_rules! field {
    ($name:literal, $field:ident, $min:literal, $max:literal) => {
        native!(
            $name,
            |arguments| Some(
                Fields::of(arguments.number(0)?).map_or(f64::NAN, |fields| fields.$field as f64).into()
            ),
            |sets| Numbers::integers($min, $max).or_nan(clipped(sets.numbers(0)).nan).into(),
        )
    };
}

pub(super) const OPERATIONS: &[&Operation] = &[
    &native!("timeClip", |arguments| Some(clip(arguments.number(0)?).into()), |sets| clipped(
        sets.numbers(0)
    )
    .into()),
    &native!("makeDate", make, make_forward),
    &native!("dateYear", |arguments| Some(year(arguments.number(0)?).into()), |sets| {
        rising(clipped(sets.numbers(0)), year, true).into()
    }),
    &field!("dateMonth", month, 0.0, 11.0),
    &field!("dateDay", day, 1.0, 31.0),
    &field!("dateWeekday", weekday, 0.0, 6.0),
    &field!("dateHours", hours, 0.0, 23.0),
    &field!("dateMinutes", minutes, 0.0, 59.0),
    &field!("dateSeconds", seconds, 0.0, 59.0),
    &field!("dateMilliseconds", milliseconds, 0.0, 999.0),
    &native!(
        "parseDate",
        |arguments| {
            let time = parse::parse(&arguments.text(0)?.to_string());
            Some(time.map_or_else(
                || Value::opaque_in(TIMES.or_nan(true).into(), Reason::UnusualDate),
                Value::Number,
            ))
        },
        |_| TIMES.or_nan(true).into(),
    ),
    &native!("formatDate", format, |_| Strings::with_length(INVALID.len() as u32, 80).into()),
];

const INVALID: &str = "Invalid Date";

fn year(time: f64) -> f64 {
    Fields::of(time).map_or(f64::NAN, |fields| fields.year as f64)
}

fn clipped(times: Numbers) -> Numbers {
    let valid = Numbers { whole: false, ..TIMES };
    rising(times.meet(&valid), f64::trunc, true).or_nan(!times.leq(&valid))
}

fn make(arguments: &[Value]) -> Option<Value> {
    let mut fields = [0.0; 7];
    for (index, field) in fields.iter_mut().enumerate() {
        *field = arguments.number(index)?;
    }
    Some(clip(make_date(fields)).into())
}

fn make_forward(sets: &[ValueSet]) -> ValueSet {
    /// No month starts further than this from where months of the mean length would put it.
    const DRIFT: f64 = 5.0 * DAY;
    let units = [MEAN_YEAR * DAY, MEAN_YEAR * DAY / 12.0, DAY, 3_600_000.0, 60_000.0, 1000.0, 1.0];
    let origin = -1970.0 * MEAN_YEAR * DAY - DAY;
    let mut times = Numbers::range(origin - DRIFT, origin + DRIFT);
    for (index, unit) in units.into_iter().enumerate() {
        let field = rising(sets.numbers(index), f64::trunc, true);
        // The calendar refuses a larger year or month, and a larger field of another kind loses precision.
        let limit = [MAX_YEAR, MAX_MONTH].get(index).copied().unwrap_or(MAX_TIME / unit);
        if absolute(field).max > limit {
            return TIMES.or_nan(true).into();
        }
        times = interval::add(times, interval::multiply(field, Numbers::of(unit)));
    }
    clipped(times).into()
}

fn format(arguments: &[Value]) -> Option<Value> {
    let Some(fields) = Fields::of(arguments.number(0)?) else { return text(INVALID) };
    let Fields { year, month, day, hours, minutes, seconds, milliseconds, .. } = fields;
    let (weekday, month_name) = (WEEKDAYS[fields.weekday as usize], MONTHS[month as usize]);
    let full_year = format!("{}{:04}", if year < 0 { "-" } else { "" }, year.abs());
    let date = format!("{weekday} {month_name} {day:02} {full_year}");
    let clock = format!("{hours:02}:{minutes:02}:{seconds:02}");
    let time = format!("{clock} GMT+0000 (Coordinated Universal Time)");
    text(&match arguments.text(1)?.to_string().as_str() {
        "full" => format!("{date} {time}"),
        "date" => date,
        "time" => time,
        "utc" => format!("{weekday}, {day:02} {month_name} {full_year} {clock} GMT"),
        "iso" => {
            let year = if (0..=9999).contains(&year) { full_year } else { format!("{year:+07}") };
            format!("{year}-{:02}-{day:02}T{clock}.{milliseconds:03}Z", month + 1)
        }
        _ => return None,
    })
}
