//! JavaScript strings.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use foreclick_model::{Span, Text};
use rustc_hash::FxBuildHasher;

/// UTF-16 code units, shared, with their hash.
#[derive(Clone)]
pub struct Str(Arc<Units>);

struct Units {
    hash: u64,
    units: Box<[u16]>,
    route: Option<Arc<Route>>,
}

/// The expressions of the app that a text has passed through.
pub struct Route {
    pub last: Span,
    pub before: Option<Arc<Route>>,
}

impl Route {
    /// The latest first.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        std::iter::successors(Some(self), |route| route.before.as_deref()).map(|route| route.last)
    }
}

impl Str {
    pub fn fingerprint(&self) -> u64 {
        self.0.hash
    }

    /// Only a text with a marker in it has one. It has no part in equality.
    pub fn route(&self) -> Option<&Arc<Route>> {
        self.0.route.as_ref()
    }

    pub fn with_route(&self, route: Option<Arc<Route>>) -> Self {
        Self(Arc::new(Units { hash: self.0.hash, units: self.0.units.clone(), route }))
    }

    /// `part` is ASCII, and not empty.
    pub fn includes(&self, part: &str) -> bool {
        self.windows(part.len()).any(|window| window.iter().copied().eq(part.bytes().map(u16::from)))
    }

    pub fn is(&self, text: &str) -> bool {
        self.iter().copied().eq(text.encode_utf16())
    }

    pub fn concat(&self, other: &Self) -> Self {
        if self.is_empty() {
            other.clone()
        } else if other.is_empty() {
            self.clone()
        } else {
            [&self[..], &other[..]].concat().into()
        }
    }

    /// The array index that this string is the canonical form of.
    pub fn as_index(&self) -> Option<u32> {
        const ZERO: u16 = b'0' as u16;
        if self.is_empty() || self.len() > 10 || (self[0] == ZERO && self.len() > 1) {
            return None;
        }
        let number = self.iter().try_fold(0u64, |number, unit| {
            unit.checked_sub(ZERO).filter(|&digit| digit < 10).map(|digit| number * 10 + u64::from(digit))
        })?;
        u32::try_from(number).ok().filter(|&index| index != u32::MAX)
    }
}

impl Deref for Str {
    type Target = [u16];

    fn deref(&self) -> &[u16] {
        &self.0.units
    }
}

impl From<Vec<u16>> for Str {
    fn from(units: Vec<u16>) -> Self {
        Self(Arc::new(Units { hash: FxBuildHasher.hash_one(&units), units: units.into(), route: None }))
    }
}

impl From<&[u16]> for Str {
    fn from(units: &[u16]) -> Self {
        units.to_vec().into()
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Self {
        text.encode_utf16().collect::<Vec<_>>().into()
    }
}

impl From<&Text> for Str {
    fn from(text: &Text) -> Self {
        text.code_units().into()
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.units == other.0.units)
    }
}

impl Eq for Str {}

impl Ord for Str {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.units.cmp(&other.0.units)
    }
}

impl PartialOrd for Str {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Str {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// A lone surrogate shows as U+FFFD.
impl fmt::Display for Str {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&String::from_utf16_lossy(self))
    }
}

impl fmt::Debug for Str {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}", self.to_string())
    }
}
