//! The grammar of regular expressions, with the additions of ECMAScript B.1.2.
//!
//! It accepts what depends on the browser's version: any script's name in `\p{...}`, any modifiers, and any class
//! under the `v` flag whose brackets balance.

use swc_ecma_ast::Ident;

type Checked<T = ()> = Result<T, &'static str>;

const INVALID_ESCAPE: &str = "an escape is not valid";
const INVALID_NAME: &str = "a group's name is not valid";

pub(super) fn check(pattern: &str, flags: &str) -> Checked {
    let has = |flag| flags.contains(flag);
    if "dgimsuvy".chars().filter(|&flag| has(flag)).count() != flags.len() || (has('u') && has('v')) {
        return Err("its flags are not valid");
    }
    let unicode = has('u') || has('v');
    let reader =
        |has_names| Reader { rest: pattern, unicode, has_sets: has('v'), has_names, ..Reader::default() };
    // `\k` is a reference only if there is a named group, which may come after it.
    if reader(unicode).pattern()? && !unicode {
        reader(true).pattern()?;
    }
    Ok(())
}

#[derive(Default)]
struct Reader<'a> {
    rest: &'a str,
    unicode: bool,
    has_sets: bool,
    has_names: bool,
    groups: f64,
    highest_reference: f64,
    references: Vec<String>,
}

/// A group that is open, or the whole pattern.
#[derive(Default)]
struct Group {
    is_quantifiable: bool,
    /// The names in the current alternative, and in those before it.
    current: Vec<String>,
    earlier: Vec<String>,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let next = characters.next();
        self.rest = characters.as_str();
        next
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).inspect(|rest| self.rest = rest).is_some()
    }

    fn eat_while(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|it| !fits(it)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Reads nothing if `read` fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.rest;
        read(self).or_else(|| {
            self.rest = start;
            None
        })
    }

    /// Gives whether it has a named group.
    fn pattern(mut self) -> Checked<bool> {
        let (mut group, mut around) = (Group::default(), Vec::<Group>::new());
        let mut is_quantifiable = false;
        loop {
            if self.quantifier()? {
                if !std::mem::take(&mut is_quantifiable) {
                    return Err("there is nothing to repeat");
                }
                self.eat("?");
                continue;
            }
            let Some(character) = self.next() else { break };
            is_quantifiable = !matches!(character, '^' | '$' | '|' | '(');
            match character {
                '|' => group.earlier.append(&mut group.current),
                '(' => {
                    let (is_quantifiable, name) = self.group_start()?;
                    let is_taken = |name| around.iter().chain([&group]).any(|it| it.current.contains(name));
                    if name.as_ref().is_some_and(is_taken) {
                        return Err("two groups have one name");
                    }
                    group.current.extend(name);
                    around.push(std::mem::replace(&mut group, Group { is_quantifiable, ..Group::default() }));
                }
                ')' => {
                    let inner = std::mem::replace(&mut group, around.pop().ok_or("a `)` closes nothing")?);
                    is_quantifiable = inner.is_quantifiable;
                    group.current.extend(inner.current.into_iter().chain(inner.earlier));
                }
                '[' if self.has_sets => self.skip_class()?,
                '[' => self.class()?,
                '\\' if self.eat("b") || self.eat("B") => is_quantifiable = false,
                '\\' => self.atom_escape()?,
                '{' | '}' | ']' if self.unicode => return Err("a bracket stands alone"),
                _ => {}
            }
        }
        group.current.append(&mut group.earlier);
        if !around.is_empty() {
            Err("a group is not closed")
        } else if self.references.iter().any(|name| !group.current.contains(name))
            || (self.unicode && self.highest_reference > self.groups)
        {
            Err("a reference has no group")
        } else {
            Ok(!group.current.is_empty())
        }
    }

    fn decimal(&mut self) -> Option<f64> {
        self.eat_while(|it| it.is_ascii_digit()).parse().ok()
    }

    fn quantifier(&mut self) -> Checked<bool> {
        let bounds = self.attempt(|this| {
            let least = this.eat("{").then(|| this.decimal())??;
            let most = if this.eat(",") { this.decimal().unwrap_or(f64::INFINITY) } else { least };
            this.eat("}").then_some((least, most))
        });
        match bounds {
            // V8 takes all large numbers for infinity.
            Some((least, most)) if least.min(i32::MAX.into()) > most => Err("a quantifier is out of order"),
            Some(_) => Ok(true),
            None => Ok(self.eat("*") || self.eat("+") || self.eat("?")),
        }
    }

    /// Gives whether a quantifier may follow the group, and its name.
    fn group_start(&mut self) -> Checked<(bool, Option<String>)> {
        if self.eat("?=") || self.eat("?!") {
            Ok((!self.unicode, None))
        } else if self.eat("?<=") || self.eat("?<!") {
            Ok((false, None))
        } else if !self.rest.starts_with("?<") && self.eat("?") {
            self.eat_while(|it| "ims-".contains(it));
            self.eat(":").then_some((true, None)).ok_or("a group is not valid")
        } else {
            self.groups += 1.0;
            Ok((true, self.eat("?").then(|| self.name()).transpose()?))
        }
    }

    /// `<name>`.
    fn name(&mut self) -> Checked<String> {
        let mut name = String::new();
        self.eat("<").then_some(()).ok_or(INVALID_NAME)?;
        while name.is_empty() || !self.eat(">") {
            let letter =
                if self.eat("\\u") { self.code_point(true).and_then(char::from_u32) } else { self.next() };
            let fits = |&letter: &char| match letter {
                '\u{200c}' | '\u{200d}' => !name.is_empty(),
                _ if name.is_empty() => Ident::is_valid_start(letter),
                _ => Ident::is_valid_continue(letter),
            };
            let letter = letter.filter(fits).ok_or(INVALID_NAME)?;
            name.push(letter);
        }
        Ok(name)
    }

    fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        let (digits, rest) = self.rest.split_at_checked(length)?;
        let value = digits.chars().try_fold(0, |value, digit| Some(value * 16 + digit.to_digit(16)?))?;
        self.rest = rest;
        Some(value)
    }

    /// What follows `\u`.
    fn code_point(&mut self, unicode: bool) -> Option<u32> {
        if unicode && self.eat("{") {
            let value = u32::from_str_radix(self.eat_while(|it| it.is_ascii_hexdigit()), 16).ok()?;
            return (self.eat("}") && value <= char::MAX.into()).then_some(value);
        }
        let lead = self.hexadecimal(4)?;
        let trail = self.attempt(|this| {
            let may_pair = unicode && (0xD800..0xDC00).contains(&lead) && this.eat("\\u");
            may_pair.then(|| this.hexadecimal(4))?.filter(|trail| (0xDC00..0xE000).contains(trail))
        });
        Some(trail.map_or(lead, |trail| 0x10000 + ((lead - 0xD800) << 10) + (trail - 0xDC00)))
    }

    /// What follows a backslash outside a class.
    fn atom_escape(&mut self) -> Checked {
        if self.rest.starts_with(|it| matches!(it, '1'..='9')) {
            self.highest_reference = self.decimal().unwrap_or_default().max(self.highest_reference);
        } else if self.has_names && self.eat("k") {
            let name = self.name()?;
            self.references.push(name);
        } else {
            self.escape()?;
        }
        Ok(())
    }

    /// What follows a backslash. Gives its character, or `None` for a set of them.
    fn escape(&mut self) -> Checked<Option<u32>> {
        let start = self.rest;
        let character = self.next().ok_or(INVALID_ESCAPE)?;
        let value = match character {
            'd' | 'D' | 's' | 'S' | 'w' | 'W' => return Ok(None),
            'p' | 'P' if self.unicode => {
                let is_named = self.eat("{") && is_property(self.eat_while(|it| it != '}')) && self.eat("}");
                return is_named.then_some(None).ok_or(INVALID_ESCAPE);
            }
            'b' => Some(8),
            't' => Some(9),
            'n' => Some(10),
            'v' => Some(11),
            'f' => Some(12),
            'r' => Some(13),
            'c' => {
                self.attempt(|this| this.next().filter(char::is_ascii_alphabetic)).map(|it| it as u32 % 32)
            }
            'x' => self.hexadecimal(2),
            'u' => self.code_point(self.unicode),
            '0' if !self.rest.starts_with(|it: char| it.is_ascii_digit()) => Some(0),
            '0'..='7' if !self.unicode => {
                let mut value = character as u32 - '0' as u32;
                for _ in 0..2 {
                    let digit = self.attempt(|this| this.next()?.to_digit(8).filter(|_| value < 32));
                    value = digit.map_or(value, |digit| value * 8 + digit);
                }
                Some(value)
            }
            _ => "^$\\.*+?()[]{}|/".contains(character).then_some(character.into()),
        };
        match value {
            None if self.unicode => Err(INVALID_ESCAPE),
            None if character == 'c' => {
                self.rest = start;
                Ok(Some('\\'.into()))
            }
            _ => Ok(value.or(Some(character.into()))),
        }
    }

    fn class_atom(&mut self) -> Checked<Option<u32>> {
        match self.next().ok_or("a class is not closed")? {
            '\\' if self.eat("-") => Ok(Some('-'.into())),
            '\\' => {
                let control = self.attempt(|this| {
                    let digit = (!this.unicode && this.eat("c")).then(|| this.next())?;
                    digit.filter(|&it| it.is_ascii_digit() || it == '_')
                });
                control.map_or_else(|| self.escape(), |control| Ok(Some(control as u32 % 32)))
            }
            character => Ok(Some(character.into())),
        }
    }

    fn class(&mut self) -> Checked {
        self.eat("^");
        while !self.eat("]") {
            let first = self.class_atom()?;
            if self.rest.starts_with("-]") || !self.eat("-") {
                continue;
            }
            match (first, self.class_atom()?) {
                // Without a flag, a character past the basic plane is two.
                (Some(first), Some(last)) if !self.unicode && first.max(last) > 0xFFFF => {
                    return self.skip_class();
                }
                (Some(first), Some(last)) if first > last => return Err("a range is out of order"),
                (None, _) | (_, None) if self.unicode => return Err("a range ends in a set"),
                _ => {}
            }
        }
        Ok(())
    }

    /// Skips to the end of a class.
    fn skip_class(&mut self) -> Checked {
        let mut depth = 1;
        while depth > 0 {
            match self.next().ok_or("a class is not closed")? {
                '\\' => _ = self.next(),
                '[' if self.has_sets => depth += 1,
                ']' => depth -= 1,
                _ => {}
            }
        }
        Ok(())
    }
}

/// Each version of Unicode adds scripts, so any name passes for one. The standard fixes the other properties.
fn is_property(text: &str) -> bool {
    let is_word =
        |word: &str| !word.is_empty() && word.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
    match text.split_once('=') {
        Some(("Script" | "sc" | "Script_Extensions" | "scx", script)) => is_word(script),
        _ => {
            text.split('=').all(is_word) && regress::Regex::with_flags(&format!("\\p{{{text}}}"), "v").is_ok()
        }
    }
}
