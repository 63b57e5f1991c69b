//! What the interpreter tells the rules.

use foreclick_domain::{Key, Origin, Str, Value};
use foreclick_ir::{Range, Site};
use foreclick_model::{ScriptId, Span};

/// The instruction of the app that is innermost on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub script: ScriptId,
    pub site: Site,
    /// False if it has called a library or a built-in, where the thing happened.
    pub direct: bool,
}

impl Place {
    pub fn span(&self, range: Range) -> Span {
        Span { script: self.script, start: range.start, end: range.end }
    }

    pub fn focus(&self) -> Span {
        self.span(self.site.focus)
    }
}

/// Why something was thrown.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// `key` is missing where it is not known, and where the value is taken apart or iterated.
    NullAccess {
        value: Value,
        key: Option<Key>,
        writing: bool,
    },
    NotCallable {
        value: Value,
        constructing: bool,
    },
    Undeclared {
        name: Str,
    },
    DeadZone {
        name: Str,
    },
    /// A `throw`, a rejection, or any other error of the language or a built-in.
    Thrown,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub failure: Failure,
    pub place: Place,
    /// It needs a failed request or a policy of the browser.
    pub mild: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// Arithmetic, which gives NaN.
    Number,
    /// Concatenation, which gives the text "undefined".
    Text,
    /// A comparison or a bit operation, which hides the NaN.
    Silent,
}

#[derive(Clone, Debug)]
pub enum Observation<'a> {
    /// Nothing handled an exception or a rejection. `error` is like `TypeError: message`.
    Uncaught { fault: &'a Fault, error: &'a str, rejection: bool },
    /// An operator got undefined. `operand` is its text, if the operator is the app's.
    Converted { place: Place, operand: Option<Span>, origin: Option<Origin>, to: Conversion },
}
