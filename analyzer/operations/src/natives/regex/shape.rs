//! What the text of a valid pattern tells about its matches, without running it.

use foreclick_domain::Str;

use crate::convert::code_points;
use crate::natives::encoding::hexadecimal;

/// Bounds on the texts that a part of a pattern matches.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub min_length: f64,
    pub max_length: f64,
    pub only_digits: bool,
    /// Whether it may match at one place in more than one way.
    branches: bool,
}

impl Extent {
    const EMPTY: Self = Self { min_length: 0.0, max_length: 0.0, only_digits: true, branches: false };
    const ANY: Self = Self { max_length: f64::INFINITY, only_digits: false, ..Self::EMPTY };

    fn then(self, next: Self) -> Self {
        Self {
            min_length: self.min_length + next.min_length,
            max_length: self.max_length + next.max_length,
            only_digits: self.only_digits && next.only_digits,
            branches: self.branches || next.branches,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            min_length: self.min_length.min(other.min_length),
            max_length: self.max_length.max(other.max_length),
            only_digits: self.only_digits && other.only_digits,
            branches: true,
        }
    }

    fn repeated(self, min: f64, max: f64) -> Self {
        // `f64::max` turns the NaN of zero times infinity into zero.
        let (min_length, max_length) = ((self.min_length * min).max(0.0), (self.max_length * max).max(0.0));
        Self { min_length, max_length, branches: self.branches || min < max, ..self }
    }
}

pub(super) struct Group {
    pub name: Option<Str>,
    /// Whether a match may leave it undefined.
    pub optional: bool,
    pub extent: Extent,
}

pub(super) struct Shape {
    /// Group 0 is the whole match.
    pub groups: Vec<Group>,
    /// Whether it repeats something that branches, so that backtracking may take exponential time.
    pub explosive: bool,
}

impl Shape {
    /// The recursion is as deep as the groups nest, which the compiler of patterns has bounded.
    pub(super) fn of(source: &[u16], unicode: bool, sets: bool) -> Self {
        let shape = Self { groups: Vec::new(), explosive: false };
        let mut scanner = Scanner { rest: source, unicode, sets, shape };
        scanner.capture(None);
        scanner.shape
    }
}

struct Scanner<'a> {
    rest: &'a [u16],
    unicode: bool,
    sets: bool,
    shape: Shape,
}

impl<'a> Scanner<'a> {
    fn peek(&self) -> Option<char> {
        self.rest.first().map(|&unit| char::from_u32(unit.into()).unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|_| self.rest = &self.rest[1..])
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.rest.iter().copied().take(text.len()).eq(text.encode_utf16());
        self.rest = &self.rest[if found { text.len() } else { 0 }..];
        found
    }

    /// Gives what comes before `end`, and skips both.
    fn until(&mut self, end: u8) -> &'a [u16] {
        let mut halves = self.rest.splitn(2, |&unit| unit == end.into());
        let before = halves.next().unwrap_or_default();
        self.rest = halves.next().unwrap_or_default();
        before
    }

    fn make_optional_from(&mut self, first: usize) {
        self.shape.groups[first..].iter_mut().for_each(|group| group.optional = true);
    }

    fn capture(&mut self, name: Option<Str>) -> Extent {
        let index = self.shape.groups.len();
        self.shape.groups.push(Group { name, optional: false, extent: Extent::ANY });
        let extent = self.disjunction();
        self.shape.groups[index].extent = extent;
        extent
    }

    /// Reads up to and over the closing parenthesis.
    fn disjunction(&mut self) -> Extent {
        let first = self.shape.groups.len();
        let mut extent = self.alternative();
        while self.next() == Some('|') {
            extent = extent.or(self.alternative());
            self.make_optional_from(first);
        }
        extent
    }

    fn alternative(&mut self) -> Extent {
        let mut extent = Extent::EMPTY;
        while !matches!(self.peek(), None | Some('|' | ')')) {
            let first = self.shape.groups.len();
            let mut term = self.atom();
            if let Some((min, max)) = self.quantifier() {
                self.take("?");
                self.shape.explosive |= term.branches && max > 1.0;
                term = term.repeated(min, max);
                if min == 0.0 {
                    self.make_optional_from(first);
                }
            }
            extent = extent.then(term);
        }
        extent
    }

    fn quantifier(&mut self) -> Option<(f64, f64)> {
        let before = self.rest;
        let bounds = match self.next()? {
            '*' => Some((0.0, f64::INFINITY)),
            '+' => Some((1.0, f64::INFINITY)),
            '?' => Some((0.0, 1.0)),
            '{' => self.count().and_then(|min| {
                let max = if self.take(",") { self.count().unwrap_or(f64::INFINITY) } else { min };
                self.take("}").then_some((min, max))
            }),
            _ => None,
        };
        if bounds.is_none() {
            self.rest = before;
        }
        bounds
    }

    fn count(&mut self) -> Option<f64> {
        let mut count = None;
        while let Some(digit) = self.peek().and_then(|digit| digit.to_digit(10)) {
            self.next();
            count = Some(count.unwrap_or(0.0) * 10.0 + f64::from(digit));
        }
        count
    }

    fn character(&self, only_digits: bool) -> Extent {
        let max_length = if self.unicode && !only_digits { 2.0 } else { 1.0 };
        Extent { min_length: 1.0, max_length, only_digits, branches: false }
    }

    fn atom(&mut self) -> Extent {
        let point = code_points(self.rest).next().unwrap_or(0);
        match self.next() {
            None | Some('^' | '$') => Extent::EMPTY,
            Some('(') => self.group(),
            Some('[') => self.class(),
            Some('\\') => self.escape(),
            Some(literal) => {
                if self.unicode && point > u16::MAX.into() {
                    self.next();
                }
                self.character(literal.is_ascii_digit())
            }
        }
    }

    fn group(&mut self) -> Extent {
        let first = self.shape.groups.len();
        if self.take("?=") || self.take("?<=") {
            self.disjunction();
            Extent::EMPTY
        } else if self.take("?!") || self.take("?<!") {
            self.disjunction();
            self.make_optional_from(first);
            Extent::EMPTY
        } else if self.take("?<") {
            let name = unescape_name(self.until(b'>'));
            self.capture(Some(name))
        } else if self.take("?") {
            self.until(b':');
            self.disjunction()
        } else {
            self.capture(None)
        }
    }

    fn class(&mut self) -> Extent {
        let (mut depth, mut only_digits) = (1, true);
        let mut previous = '[';
        while depth > 0 {
            let Some(character) = self.next() else { break };
            match character {
                ']' => depth -= 1,
                '[' if self.sets => depth += 1,
                '\\' => only_digits &= self.next() == Some('d'),
                '-' if previous.is_ascii_digit() && self.peek().is_some_and(|last| last.is_ascii_digit()) => {
                    self.next();
                }
                _ => only_digits &= character.is_ascii_digit(),
            }
            previous = character;
        }
        // With the flag `v`, a class may hold strings.
        if self.sets { Extent::ANY } else { self.character(only_digits) }
    }

    fn escape(&mut self) -> Extent {
        match self.next() {
            Some('b' | 'B') => Extent::EMPTY,
            Some('d') => self.character(true),
            Some('D' | 's' | 'S' | 'w' | 'W' | 't' | 'n' | 'r' | 'f' | 'v') => self.character(false),
            Some(mark) if mark.is_ascii_punctuation() || mark == ' ' => self.character(false),
            // A reference or a longer escape. Its rest must not count as characters to match.
            letter => {
                if self.unicode && matches!(letter, Some('p' | 'P' | 'u')) && self.take("{") {
                    self.until(b'}');
                }
                while self.peek().is_some_and(|next| !"()[|\\*+?{".contains(next)) {
                    self.next();
                }
                Extent::ANY
            }
        }
    }
}

/// A group's name may have `\uXXXX` and `\u{X}` in it.
fn unescape_name(written: &[u16]) -> Str {
    let shape = Shape { groups: Vec::new(), explosive: false };
    let mut scanner = Scanner { rest: written, unicode: true, sets: false, shape };
    let mut name = Vec::new();
    while let Some(&unit) = scanner.rest.first() {
        if scanner.take("\\u{") {
            let point = u32::from_str_radix(&String::from_utf16_lossy(scanner.until(b'}')), 16).ok();
            let character = point.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER);
            name.extend_from_slice(character.encode_utf16(&mut [0; 2]));
        } else if scanner.take("\\u") {
            name.extend(scanner.rest.split_off(..4).and_then(|digits| hexadecimal(digits, 0, 4)));
        } else {
            name.push(unit);
            scanner.next();
        }
    }
    name.into()
}
