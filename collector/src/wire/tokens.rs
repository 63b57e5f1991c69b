//! Reads the tokens that `js/wire.mjs` writes.

use std::iter::Peekable;
use std::str::SplitTerminator;

use foreclick_model::{Symbol, Text, Value};

/// A message that the runtime cannot have written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct Malformed(pub &'static str);

pub type Result<T> = std::result::Result<T, Malformed>;

pub struct Tokens<'a>(Peekable<SplitTerminator<'a, char>>);

impl<'a> Tokens<'a> {
    pub fn new(message: &'a str) -> Self {
        Self(message.split_terminator('|').peekable())
    }

    /// Consumes the next token if it is `token`.
    pub fn accept(&mut self, token: &str) -> bool {
        self.0.next_if_eq(&token).is_some()
    }

    /// Whether the next token ends a list, which it then consumes.
    pub fn at_end(&mut self) -> bool {
        self.accept(".")
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.at_end() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The next token's content, if its type is `tag`.
    pub fn tagged(&mut self, tag: char) -> Option<&'a str> {
        self.0.next_if(|token| token.starts_with(tag)).map(|token| &token[1..])
    }

    /// A string that the runtime itself chose, and that has nothing to escape.
    pub fn word(&mut self) -> Result<&'a str> {
        self.tagged('s').ok_or(Malformed("a word"))
    }

    /// A string, which is empty if it was too long to send.
    pub fn text(&mut self) -> Result<Text> {
        if self.accept("x") { Ok("".into()) } else { unescape(self.word()?) }
    }

    pub fn string(&mut self) -> Result<String> {
        self.text().map(lossy)
    }

    pub fn boolean(&mut self) -> Result<bool> {
        match self.0.next() {
            Some("t") => Ok(true),
            Some("f") => Ok(false),
            _ => Err(Malformed("a boolean")),
        }
    }

    pub fn number(&mut self) -> Result<f64> {
        self.tagged('n').and_then(|digits| digits.parse().ok()).ok_or(Malformed("a number"))
    }

    pub fn whole(&mut self) -> Result<u32> {
        self.tagged('n').and_then(|digits| digits.parse().ok()).ok_or(Malformed("a whole number"))
    }

    pub fn big_whole(&mut self) -> Result<u64> {
        self.tagged('i').and_then(|digits| digits.parse().ok()).ok_or(Malformed("a whole number"))
    }

    pub fn primitive(&mut self) -> Result<Value> {
        let malformed = Malformed("a value");
        let (tag, content) =
            self.0.next().and_then(|token| token.split_at_checked(1)).ok_or(malformed.clone())?;
        Ok(match tag {
            "u" => Value::Undefined,
            "l" => Value::Null,
            "t" => Value::Bool(true),
            "f" => Value::Bool(false),
            "z" => Value::Uninitialized,
            "x" => Value::Unavailable,
            "n" => Value::Number(content.parse::<f64>().map_err(|_| malformed)?.into()),
            "s" => Value::String(unescape(content)?),
            "i" if is_integer(content) => Value::BigInt(content.to_owned()),
            "w" => Value::Symbol(Symbol::WellKnown(content.to_owned())),
            "r" => Value::Symbol(Symbol::Registered(lossy(unescape(content)?))),
            "y" => {
                let (id, description) =
                    content.split_once(':').map_or((content, None), |(id, rest)| (id, Some(rest)));
                let description = description.map(unescape).transpose()?.map(lossy);
                Value::Symbol(Symbol::Unique { id: id.parse().map_err(|_| malformed)?, description })
            }
            _ => return Err(malformed),
        })
    }
}

fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// `%` and four hexadecimal digits stand for a UTF-16 code unit.
fn unescape(content: &str) -> Result<Text> {
    if !content.contains('%') {
        return Ok(content.into());
    }
    let mut parts = content.split('%');
    let mut units: Vec<u16> = parts.next().unwrap_or_default().encode_utf16().collect();
    for part in parts {
        let (digits, rest) = part.split_at_checked(4).ok_or(Malformed("an escape"))?;
        units.push(u16::from_str_radix(digits, 16).map_err(|_| Malformed("an escape"))?);
        units.extend(rest.encode_utf16());
    }
    Ok(String::from_utf16(&units).map_or(Text::CodeUnits(units), Text::WellFormed))
}

fn lossy(text: Text) -> String {
    match text {
        Text::WellFormed(text) => text,
        Text::CodeUnits(units) => String::from_utf16_lossy(&units),
    }
}
