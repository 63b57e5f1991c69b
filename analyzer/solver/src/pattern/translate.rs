//! JavaScript's syntax for regular expressions in that of `regex-syntax`.

use std::fmt::Write;

const DIGIT: &str = "0-9";
const WORD: &str = "0-9A-Za-z_";
const SPACE: &str = r"\t-\r\x20\xA0";

/// The parser of `regex-syntax` refuses deeper patterns anyway.
const MAX_DEPTH: usize = 100;

#[derive(Default)]
pub struct Translation {
    /// Without its lookarounds, and with each backreference replaced by its group's pattern.
    pub main: String,
    /// What the positive lookarounds ask for.
    pub ahead: Vec<String>,
    pub behind: Vec<String>,
}

pub fn from_javascript(source: &str, is_unicode: bool) -> Translation {
    let mut reader =
        Reader { rest: source, is_unicode, groups: Vec::new(), translation: Translation::default() };
    let main = reader.sequence(0);
    Translation { main, ..reader.translation }
}

struct Reader<'a> {
    rest: &'a str,
    is_unicode: bool,
    /// The name and the pattern of each capturing group so far.
    groups: Vec<(&'a str, String)>,
    translation: Translation,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// What comes before `end`, which is skipped too.
    fn until(&mut self, end: char) -> &'a str {
        let (before, rest) = self.rest.split_once(end).unwrap_or((self.rest, ""));
        self.rest = rest;
        before
    }

    /// Reads to the end of the group or of the source.
    fn sequence(&mut self, depth: usize) -> String {
        let mut pattern = String::new();
        while let Some(character) = self.next().filter(|&character| character != ')' && depth < MAX_DEPTH) {
            match character {
                '(' => pattern += &self.group(depth + 1),
                '[' => pattern += &self.class(),
                '\\' => pattern += &self.escape(false),
                '{' if self.is_at_count() => _ = write!(pattern, "{{{}}}", self.until('}')),
                '^' | '$' | '.' | '|' | '*' | '+' | '?' => pattern.push(character),
                other => pattern += &literal(other.into()),
            }
        }
        pattern
    }

    /// Any other brace stands for itself.
    fn is_at_count(&self) -> bool {
        self.rest.split_once('}').is_some_and(|(count, _)| {
            let (least, most) = count.split_once(',').unwrap_or((count, ""));
            !least.is_empty() && least.bytes().chain(most.bytes()).all(|byte| byte.is_ascii_digit())
        })
    }

    fn group(&mut self, depth: usize) -> String {
        if let Some(opening) = ["?=", "?!", "?<=", "?<!"].into_iter().find(|opening| self.eat(opening)) {
            let inside = self.sequence(depth);
            match opening {
                "?=" => self.translation.ahead.push(inside),
                "?<=" => self.translation.behind.push(inside),
                _ => {}
            }
            return "(?:)".into();
        }
        let name = if self.eat("?<") {
            self.until('>')
        } else if self.eat("?") {
            self.until(':');
            return format!("(?:{})", self.sequence(depth));
        } else {
            ""
        };
        let number = self.groups.len();
        self.groups.push((name, String::new()));
        let pattern = format!("(?:{})", self.sequence(depth));
        // Backreferences to groups with backreferences would double the pattern each time.
        if pattern.len() < 1000 {
            self.groups[number].1 = pattern.clone();
        }
        pattern
    }

    fn class(&mut self) -> String {
        let is_negated = self.eat("^");
        let mut members = String::new();
        let mut may_start_range = false;
        while let Some(character) = self.next().filter(|&character| character != ']') {
            let before_class = ["]", r"\d", r"\w", r"\s"].iter().any(|end| self.rest.starts_with(end));
            let member = match character {
                '\\' => self.escape(true),
                '-' if may_start_range && !before_class => "-".into(),
                other => literal(other.into()),
            };
            may_start_range = member.starts_with(r"\x") && !members.ends_with('-');
            members += &member;
        }
        match (is_negated, members.is_empty()) {
            (true, true) => "(?s:.)".into(),
            (false, true) => "[a&&b]".into(),
            (true, false) => format!("[^{members}]"),
            (false, false) => format!("[{members}]"),
        }
    }

    fn escape(&mut self, in_class: bool) -> String {
        let Some(character) = self.next() else { return String::new() };
        match character {
            'd' => format!("[{DIGIT}]"),
            'D' => format!("[^{DIGIT}]"),
            'w' => format!("[{WORD}]"),
            'W' => format!("[^{WORD}]"),
            's' => format!("[{SPACE}]"),
            'S' => format!("[^{SPACE}]"),
            'b' if in_class => literal(8),
            'b' | 'B' => "(?:)".into(),
            't' | 'n' | 'v' | 'f' | 'r' => literal(9 + "tnvfr".find(character).unwrap_or(0) as u32),
            '0' => literal(0),
            'c' => literal(self.next().map_or(0, |letter| u32::from(letter) % 32)),
            'x' => literal(self.hexadecimal(2).unwrap_or('x'.into())),
            'u' => literal(self.code_point().unwrap_or('u'.into())),
            'p' | 'P' if self.is_unicode && self.eat("{") => format!(r"\{character}{{{}}}", self.until('}')),
            'k' if self.eat("<") => {
                let name = self.until('>');
                self.groups
                    .iter()
                    .find(|group| group.0 == name)
                    .map(|group| group.1.clone())
                    .unwrap_or_default()
            }
            '1'..='9' if !in_class => self
                .groups
                .get(character as usize - '1' as usize)
                .map(|group| group.1.clone())
                .unwrap_or_default(),
            other => literal(other.into()),
        }
    }

    fn hexadecimal(&mut self, digits: usize) -> Option<u32> {
        let number = u32::from_str_radix(self.rest.get(..digits)?, 16).ok()?;
        self.rest = &self.rest[digits..];
        Some(number)
    }

    fn code_point(&mut self) -> Option<u32> {
        if self.is_unicode && self.eat("{") {
            return u32::from_str_radix(self.until('}'), 16).ok();
        }
        let first = self.hexadecimal(4)?;
        let is_paired = (0xD800..0xDC00).contains(&first) && self.eat(r"\u");
        match if is_paired { self.hexadecimal(4) } else { None } {
            Some(second) => Some(0x10000 + ((first & 0x3FF) << 10 | second & 0x3FF)),
            None => Some(first),
        }
    }
}

/// A surrogate, which Rust's text cannot hold, becomes the character just below them all.
fn literal(code: u32) -> String {
    format!(r"\x{{{:X}}}", u32::from(char::from_u32(code).unwrap_or('\u{D7FF}')))
}
