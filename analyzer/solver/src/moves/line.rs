//! Turns one number in an input until two values meet.
//!
//! It needs to know nothing of the arithmetic in between: it samples the difference, and bisects where the
//! sign changes. It bisects at round numbers, so it hits the thresholds that people write exactly.

use std::cmp::Ordering;

use foreclick_domain::{InputKind, Value, number_to_string};

use crate::problem::{NodeId, Variable};
use crate::search::Search;

const MAX_BISECTIONS: usize = 60;
const MAX_NUMERALS: usize = 4;
/// Numbers of up to this many digits are exact.
const MAX_WIDTH: usize = 15;
const MAX_TEXT: usize = 20_000;

const NUMERALS: &[f64] = &[-1e15, -1e4, -10.0, -1.0, 0.0, 1.0, 10.0, 100.0, 1e4, 1e15];
const COUNTS: &[f64] = &[0.0, 1.0, 2.0, 4.0, 16.0, 64.0];
/// Long texts are slow to try, so they are made only where the shorter ones were getting nearer.
const LARGE_COUNTS: &[f64] = &[512.0, 4096.0, MAX_TEXT as f64];

const YEAR: f64 = 365.0 * 86_400_000.0;

#[derive(Clone, Copy)]
pub enum Goal {
    Meet(NodeId, NodeId),
    Reach(NodeId, f64),
}

impl Goal {
    fn difference(self, search: &Search) -> Option<f64> {
        let (a, b) = match self {
            Self::Meet(a, b) => (search.machine.number(a)?, search.machine.number(b)?),
            Self::Reach(a, b) => (search.machine.number(a)?, b),
        };
        Some(if a == b { 0.0 } else { a - b })
    }
}

/// A way to make an input's value from a number.
pub enum Knob {
    Number {
        current: f64,
        min: f64,
        max: f64,
        is_whole: bool,
    },
    /// A numeral between two texts, with zeros before it up to `width`.
    Numeral {
        before: String,
        after: String,
        current: f64,
        width: usize,
    },
    /// The first so many characters of a text.
    Cut(String),
    /// A text with so many copies of a filler after it.
    Fill {
        text: String,
        filler: String,
    },
}

impl Knob {
    pub fn for_number(variable: &Variable, current: f64) -> Self {
        let range = variable.domain.numbers;
        let is_clock = variable.input.kind == InputKind::Clock;
        let reach = if is_clock { 100.0 * YEAR } else { 1e15 };
        let (min, max) = (range.min.max(current - reach), range.max.min(current + reach));
        Self::Number { current, min, max, is_whole: range.whole || is_clock }
    }

    pub fn for_text(text: &str, fillers: &[String]) -> Vec<Self> {
        let numeral = |start: usize, end: usize, width| Self::Numeral {
            before: text[..start].to_owned(),
            after: text[end..].to_owned(),
            current: text[start..end].parse().unwrap_or(0.0),
            width,
        };
        let mut knobs = Vec::new();
        for (start, end) in numerals(text).take(MAX_NUMERALS) {
            knobs.push(numeral(start, end, 0));
            let may_be_padded = end - start < text.len() || text.starts_with("00");
            if may_be_padded && (2..=MAX_WIDTH).contains(&(end - start)) {
                knobs.push(numeral(start, end, end - start));
            }
        }
        if knobs.is_empty() {
            knobs.push(numeral(0, text.len(), 0));
            if !text.is_empty() {
                knobs.push(numeral(text.len(), text.len(), 0));
            }
        }
        if !text.is_empty() {
            knobs.push(Self::Cut(text.to_owned()));
        }
        // More of the last character keeps to whatever pattern the text matches.
        let last = text.chars().next_back().filter(|&last| last != 'a').map(String::from);
        let fillers = last.into_iter().chain(["a".to_owned()]).chain(fillers.iter().cloned());
        knobs.extend(fillers.map(|filler| Self::Fill { text: text.to_owned(), filler }));
        knobs
    }

    fn is_whole(&self) -> bool {
        match self {
            Self::Number { is_whole, .. } => *is_whole,
            Self::Numeral { width, .. } => *width > 0,
            Self::Cut(_) | Self::Fill { .. } => true,
        }
    }

    /// In rising order.
    fn samples(&self) -> Vec<f64> {
        let mut samples = match self {
            Self::Number { current, min, max, .. } => vec![*min, *current, *max],
            Self::Numeral { current, width: 0, .. } => [NUMERALS, &[*current]].concat(),
            Self::Numeral { current, width, .. } => {
                vec![0.0, 1.0, 12.0, 28.0, *current, 10f64.powi(*width as i32) - 1.0]
            }
            Self::Cut(text) => vec![0.0, 1.0, text.chars().count() as f64],
            Self::Fill { .. } => COUNTS.to_vec(),
        };
        samples.sort_by(f64::total_cmp);
        samples.dedup();
        samples
    }

    fn value(&self, number: f64) -> Option<Value> {
        let text = match self {
            Self::Number { .. } => return Some(number.into()),
            Self::Numeral { before, after, width: 0, .. } => {
                format!("{before}{}{after}", number_to_string(number))
            }
            _ if number < 0.0 => return None,
            Self::Numeral { before, after, width, .. } => format!("{before}{number:0width$}{after}"),
            Self::Cut(text) => text.chars().take(number as usize).collect(),
            Self::Fill { filler, .. } if number as usize * filler.len() > MAX_TEXT => return None,
            Self::Fill { text, filler } => text.clone() + &filler.repeat(number as usize),
        };
        Some(text.as_str().into())
    }
}

/// Where each run of digits starts and ends, with its fraction, and with its sign if no word comes before.
fn numerals(text: &str) -> impl Iterator<Item = (usize, usize)> {
    let bytes = text.as_bytes();
    let digits_end =
        move |from: usize| from + bytes[from..].iter().take_while(|it| it.is_ascii_digit()).count();
    let mut from = 0;
    std::iter::from_fn(move || {
        let start = from + bytes[from..].iter().position(u8::is_ascii_digit)?;
        from = digits_end(start);
        if let [b'.', b'0'..=b'9', ..] = bytes[from..]
            && text.matches('.').count() == 1
        {
            from = digits_end(from + 1);
        }
        let is_signed = matches!(bytes[..start], [b'-'] | [.., b' ' | b'=' | b':' | b',', b'-']);
        Some((start - usize::from(is_signed), from))
    })
}

struct Line<'a, 'p> {
    search: &'a mut Search<'p>,
    base: &'a [Value],
    variable: usize,
    knob: &'a Knob,
}

/// Offers to the search the values on and around the places where the goals are met.
pub fn sweep(search: &mut Search, base: &[Value], variable: usize, knob: &Knob, goals: &[Goal]) {
    let mut line = Line { search, base, variable, knob };
    let mut rows: Vec<(f64, Vec<Option<f64>>)> =
        knob.samples().into_iter().map(|at| (at, line.differences(at, goals))).collect();
    if let Knob::Fill { .. } = knob {
        for &count in LARGE_COUNTS {
            let [.., (_, before), (_, last)] = &rows[..] else { break };
            let nears = |pair: (&Option<f64>, &Option<f64>)| matches!(pair, (Some(a), Some(b)) if a.signum() == b.signum() && b.abs() < a.abs());
            if before.iter().zip(last).any(nears) {
                rows.push((count, line.differences(count, goals)));
            }
        }
    }
    for (column, &goal) in goals.iter().enumerate() {
        let points: Vec<(f64, f64)> = rows.iter().filter_map(|(at, row)| Some((*at, row[column]?))).collect();
        for pair in points.windows(2) {
            let ((low, below), (high, above)) = (pair[0], pair[1]);
            if sign(below) != sign(above) {
                line.bisect(goal, low, sign(below), high, sign(above));
            }
        }
        if points.iter().any(|point| point.1 != points[0].1) {
            line.step_on();
        }
    }
}

fn sign(difference: f64) -> Ordering {
    difference.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

impl Line<'_, '_> {
    fn probe(&mut self, at: f64) -> bool {
        self.knob.value(at).is_some_and(|value| self.search.probe(self.base, self.variable, value))
    }

    fn offer(&mut self, at: f64) {
        if let Some(value) = self.knob.value(at) {
            self.search.offer(self.base, self.variable, value);
        }
    }

    fn differences(&mut self, at: f64, goals: &[Goal]) -> Vec<Option<f64>> {
        let is_loaded = self.probe(at);
        goals.iter().map(|goal| goal.difference(self.search).filter(|_| is_loaded)).collect()
    }

    fn bisect(&mut self, goal: Goal, mut low: f64, below: Ordering, mut high: f64, above: Ordering) {
        if below.is_eq() || above.is_eq() {
            return self.surround(if below.is_eq() { low } else { high });
        }
        for _ in 0..MAX_BISECTIONS {
            let Some(middle) = roundest_between(low, high, self.knob.is_whole()) else { break };
            match self.differences(middle, &[goal])[0].map(sign) {
                Some(Ordering::Equal) => return self.surround(middle),
                Some(side) if side == below => low = middle,
                Some(_) => high = middle,
                None => break,
            }
        }
        self.surround(low);
    }

    /// A strict comparison holds just beside its threshold, and a range may be narrow.
    fn surround(&mut self, at: f64) {
        let scales: &[f64] = if self.knob.is_whole() { &[1.0] } else { &[1.0, 10.0, 100.0, 1e3, 1e4, 1e6] };
        for scale in scales {
            for step in [0.0, 1.0, -1.0] {
                self.offer(((at * scale).round() + step) / scale);
            }
        }
    }

    /// A remainder meets its goal again and again, and the next time is not far.
    fn step_on(&mut self) {
        if let Knob::Numeral { current, .. } = *self.knob {
            (1..=12).for_each(|step| self.offer(current.floor() + f64::from(step)));
        }
    }
}

/// The number with the fewest digits near the middle. Between far apart sizes, that is the middle size.
fn roundest_between(low: f64, high: f64, is_whole: bool) -> Option<f64> {
    if low < 0.0 && high > 0.0 {
        return Some(0.0);
    }
    if high <= 0.0 {
        return roundest_between(-high, -low, is_whole).map(|middle| -middle);
    }
    if high > 100.0 * low.max(1.0) {
        return Some(10f64.powf(((low.max(1.0).log10() + high.log10()) / 2.0).round()));
    }
    let (middle, width) = (low.midpoint(high), high - low);
    let coarsest = width.log10().ceil() as i32;
    let exponents =
        (coarsest - 2..=coarsest).rev().filter(|&exponent| exponent >= if is_whole { 0 } else { -12 });
    // Dividing by a whole power of ten gives the number that a literal would. Multiplying by its inverse does not.
    let mut rounded = exponents.map(|exponent| match 10f64.powi(exponent.abs()) {
        scale if exponent < 0 => (middle * scale).round() / scale,
        scale => (middle / scale).round() * scale,
    });
    rounded.find(|&number| (number - middle).abs() <= width / 3.0 && low < number && number < high)
}
