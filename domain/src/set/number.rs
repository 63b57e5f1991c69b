//! Sets of numbers: a range, and NaN. The two zeros count as one number.

use super::Lattice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Numbers {
    /// Both ends belong to the range. It is empty if `min > max`.
    pub min: f64,
    pub max: f64,
    /// True if the range holds no fractions.
    pub whole: bool,
    pub nan: bool,
}

impl Default for Numbers {
    fn default() -> Self {
        Self::NONE
    }
}

impl Numbers {
    pub const NONE: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY, whole: true, nan: false };
    pub const NAN: Self = Self { nan: true, ..Self::NONE };
    pub const ALL: Self = Self { min: f64::NEG_INFINITY, max: f64::INFINITY, whole: false, nan: true };

    pub fn of(number: f64) -> Self {
        if number.is_nan() { Self::NAN } else { Self::range(number, number) }
    }

    pub fn range(min: f64, max: f64) -> Self {
        Self { min, max, whole: false, nan: false }.normal()
    }

    pub fn integers(min: f64, max: f64) -> Self {
        Self { min, max, whole: true, nan: false }.normal()
    }

    pub fn or_nan(self, nan: bool) -> Self {
        Self { nan: self.nan || nan, ..self }
    }

    /// Each set has one form, so that equal sets compare equal.
    fn normal(mut self) -> Self {
        if self.whole {
            (self.min, self.max) = (self.min.ceil(), self.max.floor());
        }
        if self.min > self.max {
            return Self::NONE.or_nan(self.nan);
        }
        self.whole |= self.min == self.max && self.min == self.min.trunc();
        Self { min: self.min + 0.0, max: self.max + 0.0, ..self }
    }

    pub fn has_range(&self) -> bool {
        self.min <= self.max
    }

    pub fn is_empty(&self) -> bool {
        !self.has_range() && !self.nan
    }

    pub fn contains(&self, number: f64) -> bool {
        Self::of(number).leq(self)
    }

    pub fn meet(&self, other: &Self) -> Self {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        Self { min, max, whole: self.whole || other.whole, nan: self.nan && other.nan }.normal()
    }

    /// Removes a number where a range can: at its ends.
    pub fn without(mut self, number: f64) -> Self {
        self.nan &= !number.is_nan();
        if self.min == number && self.max == number {
            return Self::NONE.or_nan(self.nan);
        }
        if self.min == number {
            self.min = number.next_up();
        } else if self.max == number {
            self.max = number.next_down();
        }
        self.normal()
    }

    /// The members, if there are at most `limit`.
    pub fn constants(&self, limit: usize) -> Option<Vec<f64>> {
        // Beyond this, adding 1 no longer gives the next integer.
        const EXACT: f64 = (1u64 << 53) as f64;
        let count = if !self.has_range() {
            0
        } else if self.min == self.max {
            1
        } else if self.whole
            && self.max - self.min < limit as f64
            && self.min.abs().max(self.max.abs()) < EXACT
        {
            (self.max - self.min) as usize + 1
        } else {
            return None;
        };
        let members = (0..count).map(|step| self.min + step as f64).chain(self.nan.then_some(f64::NAN));
        (count + usize::from(self.nan) <= limit).then(|| members.collect())
    }
}

impl Lattice for Numbers {
    fn leq(&self, other: &Self) -> bool {
        let inside = other.min <= self.min && self.max <= other.max && (self.whole || !other.whole);
        (other.nan || !self.nan) && (!self.has_range() || inside)
    }

    fn join(&self, other: &Self) -> Self {
        let (min, max) = (self.min.min(other.min), self.max.max(other.max));
        Self { min, max, whole: self.whole && other.whole, nan: self.nan || other.nan }
    }

    fn widen(&self, next: &Self) -> Self {
        let mut joined = self.join(next);
        if self.has_range() && joined.min < self.min {
            // Indexes end at 0, and a failed search at -1.
            joined.min =
                [0.0, -1.0].into_iter().find(|&stop| stop <= joined.min).unwrap_or(f64::NEG_INFINITY);
        }
        if self.has_range() && joined.max > self.max {
            joined.max = f64::INFINITY;
        }
        joined
    }
}
