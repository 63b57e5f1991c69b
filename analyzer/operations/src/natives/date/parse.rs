//! `Date.parse`. The standard fixes only the ISO format and those that dates write. Chromium guesses at much
//! else, of which this knows the usual forms.

use super::calendar::{MONTHS, WEEKDAYS, clip, make_date};

/// `None` where only Chromium knows.
pub(super) fn parse(text: &str) -> Option<f64> {
    if !text.bytes().any(|byte| byte.is_ascii_digit()) || text.starts_with("-000000") {
        return Some(f64::NAN);
    }
    Reader(text).iso().or_else(|| Reader(text.trim_matches(' ')).customary()).map(clip)
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn take(&mut self, prefix: &str) -> bool {
        self.0.strip_prefix(prefix).map(|rest| self.0 = rest).is_some()
    }

    fn require(&mut self, prefix: &str) -> Option<()> {
        self.take(prefix).then_some(())
    }

    /// Runs `read`, and goes back if it fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.0;
        read(self).or_else(|| {
            self.0 = before;
            None
        })
    }

    fn run(&mut self, belongs: fn(&u8) -> bool) -> &str {
        let (run, rest) = self.0.split_at(self.0.bytes().take_while(belongs).count());
        self.0 = rest;
        run
    }

    /// A number of `min` to `max` digits.
    fn number(&mut self, min: usize, max: usize) -> Option<f64> {
        Some(self.run(u8::is_ascii_digit)).filter(|digits| (min..=max).contains(&digits.len()))?.parse().ok()
    }

    /// The number after `mark`, or `missing` if there is no such mark.
    fn field(&mut self, mark: &str, missing: f64) -> Option<f64> {
        if self.take(mark) { self.number(2, 2) } else { Some(missing) }
    }

    fn sign(&mut self) -> Option<f64> {
        if self.take("-") { Some(-1.0) } else { self.take("+").then_some(1.0) }
    }

    /// The index of the name that the next word starts with.
    fn name(&mut self, names: &[&str]) -> Option<f64> {
        let start = self.run(u8::is_ascii_alphabetic).get(..3)?;
        names.iter().position(|name| name.eq_ignore_ascii_case(start)).map(|index| index as f64)
    }

    /// Spaces, perhaps after a comma.
    fn gap(&mut self) -> Option<()> {
        self.take(",");
        (!self.run(|&byte| byte == b' ').is_empty()).then_some(())
    }

    /// From the hours down to the milliseconds.
    fn clock(&mut self, hour_digits: usize) -> Option<[f64; 4]> {
        let hours = self.number(hour_digits, 2)?;
        self.require(":")?;
        let minutes = self.number(2, 2)?;
        let has_seconds = self.0.starts_with(':');
        let seconds = self.field(":", 0.0)?;
        let mut milliseconds = 0.0;
        if has_seconds && self.take(".") {
            let digits = Some(self.run(u8::is_ascii_digit)).filter(|digits| !digits.is_empty())?;
            milliseconds = format!("{digits:0<3.3}").parse().ok()?;
        }
        Some([hours, minutes, seconds, milliseconds])
    }

    /// Minutes ahead of UTC, as `+01:00` or `+0100`.
    fn offset(&mut self) -> Option<f64> {
        let sign = self.sign()?;
        let (hours, minutes) = match self.attempt(|reader| reader.number(4, 4)) {
            Some(both) => ((both / 100.0).floor(), both % 100.0),
            None => (self.number(2, 2)?, self.require(":").and_then(|()| self.number(2, 2))?),
        };
        (hours < 24.0 && minutes < 60.0).then_some(sign * (hours * 60.0 + minutes))
    }

    fn iso(&mut self) -> Option<f64> {
        let year = match self.sign() {
            Some(sign) => sign * self.number(6, 6)?,
            None => self.number(4, 4)?,
        };
        let (month, day) = (self.field("-", 1.0)?, self.field("-", 1.0)?);
        let (mut clock, mut offset) = ([0.0; 4], 0.0);
        if self.take("T") {
            clock = self.clock(2)?;
            if !self.take("Z") && !self.0.is_empty() {
                offset = self.offset()?;
            }
        }
        self.finish([year, month, day], clock, offset)
    }

    /// The year, month and day of `Dec 21 2026`, `21 Dec 2026`, `12/21/2026`, `2026/12/21` or `2026-1-5`.
    fn customary_date(&mut self) -> Option<[f64; 3]> {
        let month_first = |reader: &mut Self| {
            let month = reader.name(&MONTHS)? + 1.0;
            let day = reader.gap().and_then(|()| reader.number(1, 2))?;
            Some([reader.gap().and_then(|()| reader.number(4, 6))?, month, day])
        };
        let day_first = |reader: &mut Self| {
            let day = reader.number(1, 2)?;
            let month = reader.gap().and_then(|()| reader.name(&MONTHS))? + 1.0;
            Some([reader.gap().and_then(|()| reader.number(4, 6))?, month, day])
        };
        let numeric = |reader: &mut Self| {
            let year = reader.attempt(|reader| reader.number(4, 4));
            let first = year.or_else(|| reader.number(1, 2))?;
            let mark = ["/", "-"].into_iter().find(|mark| reader.take(mark))?;
            let second = reader.number(1, 2)?;
            reader.require(mark)?;
            Some(if year.is_some() {
                [first, second, reader.number(1, 2)?]
            } else {
                [reader.number(4, 4)?, first, second]
            })
        };
        let date =
            self.attempt(month_first).or_else(|| self.attempt(day_first)).or_else(|| self.attempt(numeric));
        // Chromium takes a small year for a day, or for one of this century.
        date.filter(|[year, ..]| *year >= 100.0)
    }

    fn customary(&mut self) -> Option<f64> {
        self.attempt(|reader| reader.name(&WEEKDAYS).and_then(|_| reader.gap()));
        let date = self.customary_date()?;
        let Some(mut clock) = self.attempt(|reader| reader.gap().and_then(|()| reader.clock(1))) else {
            return self.finish(date, [0.0; 4], 0.0);
        };
        let mut zones = &["Z", " GMT", " UTC"][..];
        if let Some(half) = [" AM", " PM", " am", " pm"].into_iter().position(|half| self.take(half)) {
            clock[0] = Some(clock[0]).filter(|&hours| hours <= 12.0)? % 12.0 + (half % 2) as f64 * 12.0;
            zones = &zones[1..];
        }
        let named_zone = zones.iter().any(|zone| self.take(zone));
        let offset = self.attempt(|reader| {
            if !named_zone {
                reader.take(" ");
            }
            reader.offset()
        });
        if self
            .0
            .strip_prefix(" (")
            .is_some_and(|comment| comment.find(['(', ')']) == comment.len().checked_sub(1))
        {
            self.0 = "";
        }
        self.finish(date, clock, offset.unwrap_or(0.0))
    }

    fn finish(&self, [year, month, day]: [f64; 3], clock: [f64; 4], offset: f64) -> Option<f64> {
        let [hours, minutes, seconds, milliseconds] = clock;
        let valid_date = (1.0..=12.0).contains(&month) && (1.0..=31.0).contains(&day);
        let valid_clock =
            (hours < 24.0 && minutes < 60.0 && seconds < 60.0) || clock == [24.0, 0.0, 0.0, 0.0];
        // Chromium may find another reading of a wrong time of day, or of a wrong date with a small year.
        if !self.0.is_empty() || !valid_clock || (!valid_date && year < 100.0) {
            return None;
        }
        let time = make_date([year, month - 1.0, day, hours, minutes - offset, seconds, milliseconds]);
        Some(if valid_date { time } else { f64::NAN })
    }
}
