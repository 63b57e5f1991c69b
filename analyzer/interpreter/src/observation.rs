//! What the interpreter tells the rules.

use foreclick_domain::{Key, Origin, Str, Value};
use foreclick_ir::{Range, Site};
use foreclick_model::{ScriptId, Span};

/// The instruction of the app that is innermost on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AppSite {
    pub script: ScriptId,
    pub site: Site,
    /// False if it has called a library or a built-in, where the thing happened.
    pub direct: bool,
}

impl AppSite {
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
    pub place: AppSite,
    /// It needs a failed request or a policy of the browser.
    pub mild: bool,
    /// Of an error that the language itself throws.
    pub message: Option<String>,
    pub is_in_a_library: bool,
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
    /// It happens in every state that reaches its place, and its function does not catch it.
    Certain { fault: &'a Fault },
    /// The source has a name.
    Named(NameUse<'a>),
    /// A built-in that the app called directly got an argument that it cannot use.
    BadArgument { place: AppSite, problem: &'a str, argument: &'a Value },
    /// An operator of the app got undefined.
    Converted { place: AppSite, operand: Span, origin: Option<Origin>, to: Conversion },
    /// The app divides by zero. If that takes certain inputs, the path ends in the condition for them.
    ZeroDivisor { place: AppSite },
    /// A `console.assert` of the app fails.
    FailedAssertion { place: AppSite },
    /// The spec's export with this name does not hold.
    BrokenInvariant { name: &'a str },
    /// Untrusted or secret text gets to the sink with this name.
    Flow { place: AppSite, sink: Sink, name: &'a str, arrival: Arrival<'a> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sink {
    Markup,
    /// It does nothing until it is put into the page, as that of a template.
    InertMarkup,
    Code,
    ScriptAddress,
    Declared,
    Log,
    Storage,
    Address,
    DeclaredOutlet,
}

impl Sink {
    pub const ALL: [Self; 9] = [
        Self::Markup,
        Self::InertMarkup,
        Self::Code,
        Self::ScriptAddress,
        Self::Declared,
        Self::Log,
        Self::Storage,
        Self::Address,
        Self::DeclaredOutlet,
    ];

    pub fn takes_secrets(self) -> bool {
        matches!(self, Self::Log | Self::Storage | Self::Address | Self::DeclaredOutlet)
    }
}

#[derive(Clone, Debug)]
pub enum Arrival<'a> {
    /// A tainted value that may hold a marker.
    Taint { is_joined: bool },
    Marker {
        marker: &'static str,
        route: &'a [Span],
        /// The argument of the call at the place that holds it.
        argument: Option<usize>,
        /// Whether the expression at the place is itself the marked text.
        is_whole: bool,
        /// Whether no library stands between the app and the sink.
        is_direct: bool,
        /// The function that the settings name as its source.
        declared_source: Option<String>,
    },
}

impl<'a> Observation<'a> {
    /// The fault, if it gets out of the code that was analysed.
    pub fn escaping(&self) -> Option<&'a Fault> {
        if let Self::Uncaught { fault, .. } | Self::Certain { fault } = self { Some(fault) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// A global variable is read.
    Variable,
    VariableWrite {
        strict: bool,
    },
    Property,
    /// A property is read and called.
    Method,
    PropertyWrite,
}

#[derive(Clone, Copy, Debug)]
pub struct NameUse<'a> {
    pub name: &'a str,
    pub access: Access,
    pub place: AppSite,
    /// False behind a feature test that fails in the recorded browser, and in dead code.
    pub reached: bool,
    /// Whether the property is one of `this`, of a built-in or of a primitive.
    pub has_known_object: bool,
    /// Whether a `catch` of the same function is around it.
    pub caught: bool,
}
