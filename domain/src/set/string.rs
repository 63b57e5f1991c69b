//! Sets of strings: a few constants, or else what their lengths, characters and hashes can be.
//!
//! This is the hybrid lattice of Madsen and Andreasen, "String Analysis for Dynamic Field Access"
//! (2014), with a range of lengths added. It tells well which property names a computed key cannot be.

use std::sync::Arc;

use super::Lattice;
use crate::Str;

const MAX_CONSTANTS: usize = 16;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Strings {
    #[default]
    None,
    /// Sorted, and not empty.
    Few(Arc<[Str]>),
    Many(Outline),
}

/// In the character sets, bit 127 stands for every code unit from 127 up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outline {
    min_length: u32,
    max_length: u32,
    /// The characters that every member has.
    must: u128,
    /// The characters that some member has.
    may: u128,
    /// Bit `n` is set if the code units of some member add up to `n`, modulo 64.
    sums: u64,
}

impl Outline {
    const ALL: Self = Self { min_length: 0, max_length: u32::MAX, must: 0, may: u128::MAX, sums: u64::MAX };
    const NONE: Self = Self { min_length: u32::MAX, max_length: 0, must: u128::MAX, may: 0, sums: 0 };

    fn of(text: &Str) -> Self {
        let characters = text.iter().fold(0, |set, &unit| set | 1 << unit.min(127));
        let sum = text.iter().fold(0u16, |sum, &unit| sum.wrapping_add(unit));
        let length = text.len() as u32;
        Self {
            min_length: length,
            max_length: length,
            must: characters,
            may: characters,
            sums: 1 << (sum % 64),
        }
    }

    fn join(self, other: Self) -> Self {
        Self {
            min_length: self.min_length.min(other.min_length),
            max_length: self.max_length.max(other.max_length),
            must: self.must & other.must,
            may: self.may | other.may,
            sums: self.sums | other.sums,
        }
    }

    fn meet(self, other: Self) -> Self {
        Self {
            min_length: self.min_length.max(other.min_length),
            max_length: self.max_length.min(other.max_length),
            must: self.must | other.must,
            may: self.may & other.may,
            sums: self.sums & other.sums,
        }
    }

    fn is_empty(self) -> bool {
        self.min_length > self.max_length || self.must & !self.may != 0 || self.sums == 0
    }
}

impl Strings {
    pub const ALL: Self = Self::Many(Outline::ALL);

    pub fn of(text: &Str) -> Self {
        Self::Few([text.clone()].into())
    }

    pub fn among(members: impl IntoIterator<Item = Str>) -> Self {
        let mut members: Vec<Str> = members.into_iter().collect();
        members.sort();
        members.dedup();
        match members.len() {
            0 => Self::None,
            1..=MAX_CONSTANTS => Self::Few(members.into()),
            _ => Self::Many(members.iter().map(Outline::of).fold(Outline::NONE, Outline::join)),
        }
    }

    pub fn with_length(min_length: u32, max_length: u32) -> Self {
        Self::from_outline(Outline { min_length, max_length, ..Outline::ALL })
    }

    /// The strings of at least one character that use only those of `alphabet`.
    pub fn spelt_with(alphabet: &str) -> Self {
        Self::Many(Outline { min_length: 1, may: Outline::of(&alphabet.into()).may, ..Outline::ALL })
    }

    fn from_outline(outline: Outline) -> Self {
        if outline.is_empty() { Self::None } else { Self::Many(outline) }
    }

    fn outline(&self) -> Outline {
        match self {
            Self::None => Outline::NONE,
            Self::Few(members) => members.iter().map(Outline::of).fold(Outline::NONE, Outline::join),
            Self::Many(outline) => *outline,
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::None)
    }

    /// The members, if they are few.
    pub fn constants(&self) -> Option<&[Str]> {
        match self {
            Self::None => Some(&[]),
            Self::Few(members) => Some(members),
            Self::Many(_) => None,
        }
    }

    /// The least and the greatest length of a member.
    pub fn lengths(&self) -> (u32, u32) {
        let outline = self.outline();
        (outline.min_length, outline.max_length)
    }

    pub fn contains(&self, text: &Str) -> bool {
        match self {
            Self::None => false,
            Self::Few(members) => members.contains(text),
            Self::Many(outline) => outline.join(Outline::of(text)) == *outline,
        }
    }

    pub fn meet(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::None, _) | (_, Self::None) => Self::None,
            (Self::Few(members), other) | (other, Self::Few(members)) => {
                Self::among(members.iter().filter(|member| other.contains(member)).cloned())
            }
            (Self::Many(a), Self::Many(b)) => Self::from_outline(a.meet(*b)),
        }
    }

    /// Removes a string where the lattice can.
    pub fn without(&self, text: &Str) -> Self {
        match self {
            Self::Few(members) => Self::among(members.iter().filter(|member| *member != text).cloned()),
            Self::Many(_) if text.is_empty() => self.meet(&Self::with_length(1, u32::MAX)),
            _ => self.clone(),
        }
    }

    /// Holds every member of this set followed by any member of `other`.
    pub fn concat(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::None;
        }
        if let (Self::Few(heads), Self::Few(tails)) = (self, other) {
            return Self::among(heads.iter().flat_map(|head| tails.iter().map(|tail| head.concat(tail))));
        }
        let (a, b) = (self.outline(), other.outline());
        Self::Many(Outline {
            min_length: a.min_length.saturating_add(b.min_length),
            max_length: a.max_length.saturating_add(b.max_length),
            must: a.must | b.must,
            may: a.may | b.may,
            sums: (0..64)
                .filter(|sum| a.sums >> sum & 1 == 1)
                .fold(0, |all, sum| all | b.sums.rotate_left(sum)),
        })
    }
}

impl Lattice for Strings {
    fn leq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, _) => true,
            (Self::Few(members), _) => members.iter().all(|member| other.contains(member)),
            (Self::Many(a), Self::Many(b)) => a.join(*b) == *b,
            (Self::Many(_), _) => false,
        }
    }

    fn join(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::None, only) | (only, Self::None) => only.clone(),
            (Self::Few(a), Self::Few(b)) => Self::among(a.iter().chain(b.iter()).cloned()),
            _ => Self::Many(self.outline().join(other.outline())),
        }
    }

    fn widen(&self, next: &Self) -> Self {
        if next.leq(self) {
            return self.clone();
        }
        let (before, joined) = (self.outline(), self.outline().join(next.outline()));
        match self {
            Self::None => next.clone(),
            Self::Few(members) if members.len() == 1 => self.join(next),
            _ => Self::Many(Outline {
                min_length: joined.min_length.min(1),
                must: if joined.must == before.must { joined.must } else { 0 },
                may: if joined.may == before.may { joined.may } else { u128::MAX },
                ..Outline::ALL
            }),
        }
    }
}
