//! The proleptic Gregorian calendar, in UTC.

pub(super) const DAY: f64 = 86_400_000.0;
pub(super) const MAX_TIME: f64 = 1e8 * DAY;

/// A year or a month further from zero than this gives no date, as in Chromium.
pub(super) const MAX_YEAR: f64 = 1e6;
pub(super) const MAX_MONTH: f64 = 1e7;

pub(super) const MEAN_YEAR: f64 = 365.2425;

pub(super) const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
pub(super) const WEEKDAYS: [&str; 7] = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/// The days from 1970 to the first of a month, which counts from 0 and may overflow the year.
fn days_before(year: i64, month: i64) -> i64 {
    const STARTS: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let (year, month) = (year + month.div_euclid(12), month.rem_euclid(12));
    let leap_days_through = |year: i64| year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let leap_days = leap_days_through(if month < 2 { year - 1 } else { year }) - leap_days_through(1969);
    (year - 1970) * 365 + leap_days + STARTS[month as usize]
}

/// TimeClip.
pub(super) fn clip(time: f64) -> f64 {
    if time.abs() <= MAX_TIME { time.trunc() + 0.0 } else { f64::NAN }
}

/// MakeDate of MakeDay and MakeTime, from the year down to the milliseconds.
pub(super) fn make_date(fields: [f64; 7]) -> f64 {
    let [year, month, day, hours, minutes, seconds, milliseconds] = fields.map(f64::trunc);
    if !(year.abs() <= MAX_YEAR && month.abs() <= MAX_MONTH) {
        return f64::NAN;
    }
    let days = days_before(year as i64, month as i64) as f64 + day - 1.0;
    days * DAY + (hours * 3_600_000.0 + minutes * 60_000.0 + seconds * 1000.0 + milliseconds)
}

pub(super) struct Fields {
    pub year: i64,
    /// January is 0.
    pub month: i64,
    pub day: i64,
    /// Sunday is 0.
    pub weekday: i64,
    pub hours: i64,
    pub minutes: i64,
    pub seconds: i64,
    pub milliseconds: i64,
}

impl Fields {
    /// `None` for an invalid date.
    pub(super) fn of(time: f64) -> Option<Self> {
        let time = Some(clip(time)).filter(|time| !time.is_nan())? as i64;
        let (days, rest) = (time.div_euclid(DAY as i64), time.rem_euclid(DAY as i64));
        let estimate = 1970 + (days as f64 / MEAN_YEAR).floor() as i64;
        let year = (estimate - 1..=estimate + 1).rfind(|&year| days_before(year, 0) <= days)?;
        let month = (0..12).rfind(|&month| days_before(year, month) <= days)?;
        Some(Self {
            year,
            month,
            day: days - days_before(year, month) + 1,
            weekday: (days + 4).rem_euclid(7),
            hours: rest / 3_600_000,
            minutes: rest / 60_000 % 60,
            seconds: rest / 1000 % 60,
            milliseconds: rest % 1000,
        })
    }
}
