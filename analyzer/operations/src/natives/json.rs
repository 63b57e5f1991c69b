//! Reading JSON, and writing its primitives. Both work on code units, since a string may hold lone surrogates.

use foreclick_domain::{Data, Key, Operation, Query, Reason, Str, Strings, Term, Types, Value, ValueSet};
use rustc_hash::FxHashMap;

use super::encoding::hexadecimal;
use super::{any_boolean, text};
use crate::arguments::Arguments;
use crate::convert::{MAX_STRING_LENGTH, ascii_prefix, huge_string};

/// Deeper values are opaque, which bounds the recursion here and in whatever reads the result.
const MAX_DEPTH: usize = 256;

/// A text with more unknown primitives than this is unknown as a whole.
const MAX_HOLES: usize = 1024;

pub(super) const OPERATIONS: &[&Operation] = &[
    &native!("isJson", is_json, any_boolean),
    &native!("toJson", to_json, |_| Strings::with_length(1, u32::MAX).into()),
];

/// Stands in a text for a primitive that is not known. JSON allows it nowhere.
const HOLE: u8 = 0;

pub(super) const PARSE: Query = Query {
    name: "parseJson",
    run: |heap, arguments| {
        arguments.first().and_then(parse_written).unwrap_or_else(|| (PARSE_KNOWN.run)(heap, arguments))
    },
};

const PARSE_KNOWN: Query =
    query!("parseJson", "unknown JSON", |arguments| parse(&arguments.text(0)?, &[]).ok());

/// Reads back what `JSON.stringify` wrote of data with unknown primitives, as apps do that keep it in storage.
fn parse_written(text: &Value) -> Option<Data> {
    let (mut units, mut holes) = (Vec::new(), Vec::new());
    let mut pending = vec![text.as_unknown().map(|_| text)?];
    while let Some(piece) = pending.pop() {
        if let Value::String(known) = piece {
            (!known.contains(&HOLE.into()) && units.len() < MAX_STRING_LENGTH).then_some(())?;
            units.extend_from_slice(known);
            continue;
        }
        let Term::Apply(operation, operands) = &piece.as_unknown()?.term else { return None };
        match (operation.name, &operands[..]) {
            ("add", parts) => pending.extend(parts.iter().rev()),
            ("toJson", [value]) if survives_writing(value) && holes.len() < MAX_HOLES => {
                units.push(HOLE.into());
                holes.push(value.clone());
            }
            _ => return None,
        }
    }
    parse(&units, &holes).ok()
}

fn survives_writing(value: &Value) -> bool {
    let numbers = value.set().numbers;
    let is_finite =
        !numbers.nan && (!numbers.has_range() || numbers.min.is_finite() && numbers.max.is_finite());
    is_finite && (Types::STRING | Types::NUMBER | Types::BOOLEAN | Types::NULL).contains(value.types())
}

fn is_json(arguments: &[Value]) -> Option<Value> {
    Some(match parse(&arguments.text(0)?, &[]) {
        Ok(_) => true.into(),
        Err(Failure::Syntax) => false.into(),
        Err(Failure::TooDeep) => Value::opaque_in(ValueSet::booleans(true, true), Reason::DeepJson),
    })
}

fn to_json(arguments: &[Value]) -> Option<Value> {
    match arguments.value(0) {
        Value::String(plain) => quote(plain),
        Value::Number(number) if !number.is_finite() => text("null"),
        other => other.to_text().map(Value::String),
    }
}

const SHORT_ESCAPES: [(char, char); 7] =
    [('"', '"'), ('\\', '\\'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'), ('t', '\t')];

fn quote(plain: &[u16]) -> Option<Value> {
    if plain.len() > MAX_STRING_LENGTH / 2 {
        return Some(huge_string());
    }
    let mut quoted = String::from('"');
    for character in char::decode_utf16(plain.iter().copied()) {
        match character {
            Ok(character) => match SHORT_ESCAPES.iter().find(|(_, meant)| *meant == character) {
                Some((letter, _)) => quoted.extend(['\\', *letter]),
                None if character < ' ' => quoted += &format!("\\u{:04x}", u32::from(character)),
                None => quoted.push(character),
            },
            Err(lone) => quoted += &format!("\\u{:04x}", lone.unpaired_surrogate()),
        }
    }
    quoted.push('"');
    text(&quoted)
}

enum Failure {
    Syntax,
    TooDeep,
}

fn parse(text: &[u16], holes: &[Value]) -> Result<Data, Failure> {
    let mut parser = Parser { rest: text, holes };
    let value = parser.value(0)?;
    parser.skip_space();
    if parser.rest.is_empty() { Ok(value) } else { Err(Failure::Syntax) }
}

struct Parser<'a> {
    rest: &'a [u16],
    /// The values of the holes in the rest.
    holes: &'a [Value],
}

impl Parser<'_> {
    /// Takes the next unit if it is one of `choices`.
    fn take(&mut self, choices: &[u8]) -> bool {
        let found =
            self.rest.first().is_some_and(|&unit| choices.iter().any(|&choice| unit == choice.into()));
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    /// Takes a run of `choices`, and tells whether there was one.
    fn take_all(&mut self, choices: &[u8]) -> bool {
        let before = self.rest.len();
        while self.take(choices) {}
        self.rest.len() < before
    }

    fn skip_space(&mut self) {
        self.take_all(b" \t\n\r");
    }

    fn token(&mut self, mark: u8) -> bool {
        self.skip_space();
        self.take(&[mark])
    }

    fn require(&mut self, mark: u8) -> Result<(), Failure> {
        self.token(mark).then_some(()).ok_or(Failure::Syntax)
    }

    fn value(&mut self, depth: usize) -> Result<Data, Failure> {
        if depth > MAX_DEPTH {
            Err(Failure::TooDeep)
        } else if self.token(b'[') {
            let mut elements = Vec::new();
            self.list(b']', |parser| parser.value(depth + 1).map(|element| elements.push(element)))?;
            Ok(Data::Array(elements))
        } else if self.token(b'{') {
            self.object(depth)
        } else {
            self.primitive().map(Data::Value).ok_or(Failure::Syntax)
        }
    }

    fn list(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if self.token(close) {
            return Ok(());
        }
        item(self)?;
        while self.token(b',') {
            item(self)?;
        }
        self.require(close)
    }

    /// A repeated key keeps its first place and its last value.
    fn object(&mut self, depth: usize) -> Result<Data, Failure> {
        let mut members: Vec<(Key, Data)> = Vec::new();
        let mut places = FxHashMap::default();
        self.list(b'}', |parser| {
            parser.require(b'"')?;
            let name = parser.string().ok_or(Failure::Syntax)?;
            parser.require(b':')?;
            let value = parser.value(depth + 1)?;
            let place = *places.entry(name.clone()).or_insert(members.len());
            match members.get_mut(place) {
                Some(member) => member.1 = value,
                None => members.push((name.into(), value)),
            }
            Ok(())
        })?;
        Ok(Data::Object(members))
    }

    fn primitive(&mut self) -> Option<Value> {
        if self.take(&[HOLE]) {
            return self.holes.split_off_first().cloned();
        }
        if self.take(b"\"") {
            return self.string().map(Value::String);
        }
        for (word, value) in [("true", true.into()), ("false", false.into()), ("null", Value::NULL)] {
            if self.take(&word.as_bytes()[..1]) {
                return word.bytes().skip(1).all(|letter| self.take(&[letter])).then_some(value);
            }
        }
        self.number().map(Value::Number)
    }

    fn number(&mut self) -> Option<f64> {
        const DIGITS: &[u8] = crate::sets::DIGITS.as_bytes();
        let start = self.rest;
        self.take(b"-");
        (self.take(b"0") || self.take_all(DIGITS)).then_some(())?;
        (!self.take(b".") || self.take_all(DIGITS)).then_some(())?;
        if self.take(b"eE") {
            self.take(b"+-");
            self.take_all(DIGITS).then_some(())?;
        }
        ascii_prefix(&start[..start.len() - self.rest.len()]).parse().ok()
    }

    /// Reads from after the opening quote.
    fn string(&mut self) -> Option<Str> {
        let mut units = Vec::new();
        while !self.take(b"\"") {
            let unit =
                if self.take(b"\\") { self.escape() } else { self.next().filter(|&unit| unit >= 0x20) };
            units.push(unit?);
        }
        Some(units.into())
    }

    fn next(&mut self) -> Option<u16> {
        self.rest.split_off_first().copied()
    }

    fn escape(&mut self) -> Option<u16> {
        match char::from_u32(self.next()?.into())? {
            'u' => hexadecimal(self.rest.split_off(..4)?, 0, 4),
            '/' => Some(b'/'.into()),
            letter => {
                SHORT_ESCAPES.iter().find(|(known, _)| *known == letter).map(|(_, meant)| *meant as u16)
            }
        }
    }
}
