//! Texts that are made of known and unknown pieces.

use foreclick_domain::{Lattice, Operation, Str, Strings, Term, Types, Value, ValueSet};

static APPEND: Operation = Operation::new(
    "appendText",
    |values| {
        let text = |value: &Value| value.to_text().unwrap_or_else(|| "".into());
        text(&values[0]).concat(&text(&values[1])).into()
    },
    |sets| texts_of(&sets[0]).concat(&texts_of(&sets[1])).into(),
);

/// Holds the text of every member.
pub fn texts_of(set: &ValueSet) -> Strings {
    if let Some(members) = set.constants(16) {
        return Strings::among(members.iter().filter_map(Value::to_text));
    }
    let others = set.types() - Types::STRING;
    if others.is_empty() {
        set.strings.clone()
    } else if others.intersects(Types::REFERENCE) {
        Strings::ALL
    } else {
        set.strings.join(&Strings::spelt_with("0123456789.+-INadefilnrstuy"))
    }
}

/// The operands, if the value is the sum of strings.
pub fn concatenated(value: &Value) -> Option<&[Value]> {
    let Term::Apply(operation, operands) = &value.as_unknown()?.term else { return None };
    let joins_text = ["add", "appendText"].contains(&operation.name)
        && operands.iter().any(|operand| operand.types() == Types::STRING);
    joins_text.then_some(operands)
}

/// The constant text that a string is known to start with.
pub fn prefix_of(text: &Value) -> Str {
    let mut prefix = Vec::new();
    let mut pending = vec![text];
    while let Some(piece) = pending.pop() {
        match (piece.to_text(), concatenated(piece)) {
            (Some(text), _) => prefix.extend_from_slice(&text),
            (None, Some(parts)) => pending.extend(parts.iter().rev()),
            (None, None) => break,
        }
    }
    prefix.into()
}

/// Builds a string from constant and unknown pieces.
#[derive(Default)]
pub struct Builder {
    head: Option<Value>,
    tail: Vec<u16>,
}

impl Builder {
    pub fn push_str(&mut self, text: &str) {
        self.tail.extend(text.encode_utf16());
    }

    pub fn push(&mut self, piece: &Value) {
        match piece.to_text() {
            Some(text) => self.tail.extend_from_slice(&text),
            None => {
                let before = std::mem::take(self).finish();
                let is_whole = before == "".into() && piece.types() == Types::STRING;
                self.head =
                    Some(if is_whole { piece.clone() } else { APPEND.apply(&[before, piece.clone()]) });
            }
        }
    }

    pub fn finish(self) -> Value {
        match self.head {
            Some(head) if self.tail.is_empty() => head,
            Some(head) => APPEND.apply(&[head, Str::from(self.tail).into()]),
            None => Str::from(self.tail).into(),
        }
    }
}
