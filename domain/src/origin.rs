//! Where a null or an undefined came from.

use foreclick_model::{ScriptId, Span};

/// A place in app code, packed so that a value stays two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    script: ScriptId,
    start: u32,
    length: u16,
    pub kind: OriginKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OriginKind {
    /// A read by name, such as `a.b`, of a property that the object lacks. The span ends with the name.
    AbsentProperty,
    /// Any other read of a property.
    Read,
    /// The result of a call.
    Call,
    /// The word `null` or `undefined`.
    Literal,
    /// A declaration without a value.
    Declaration,
}

impl Origin {
    pub fn new(kind: OriginKind, span: Span) -> Self {
        // Of a very long expression, the end says the most.
        let length = u16::try_from(span.end - span.start).unwrap_or(u16::MAX);
        Self { script: span.script, start: span.end - u32::from(length), length, kind }
    }

    pub fn span(self) -> Span {
        Span { script: self.script, start: self.start, end: self.start + u32::from(self.length) }
    }
}
