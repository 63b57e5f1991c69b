//! The rules. Each looks at what the interpreter observes, and may draft an alarm.

mod absent_property;
mod not_callable;
mod null_access;
mod uncaught_exception;
mod undeclared_variable;
mod undefined_conversion;

use foreclick_domain::{Origin, OriginKind, Unit, Value};
use foreclick_model::{self as model, Rule, Severity, Span};

use crate::observation::Observation;
use crate::program::Program;
use crate::vocabulary::Vocabulary;

/// Longer code is cut short in a message.
const MAX_QUOTE: usize = 48;

/// The first rule that has something to say of an observation is the one that counts.
const RULES: [fn(&Observation<'_>, &Context<'_>) -> Option<Draft>; 6] = [
    null_access::check,
    not_callable::check,
    undeclared_variable::check,
    uncaught_exception::check,
    absent_property::check,
    undefined_conversion::check,
];

pub fn draft(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    RULES.iter().find_map(|check| check(observation, context))
}

/// An alarm that has no witness yet.
#[derive(Clone, Debug)]
pub struct Draft {
    pub rule: Rule,
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    pub origin: Option<model::Origin>,
    pub cause: Option<Span>,
    /// A name that may be a slip for another.
    pub suspect: Option<String>,
    /// True if code that the unit does not include may handle it, so that no witness makes it likely.
    pub may_be_handled: bool,
}

impl Draft {
    fn new(rule: Rule, span: Span, message: String) -> Self {
        Self {
            rule,
            severity: rule.severity(),
            span,
            message,
            origin: None,
            cause: None,
            suspect: None,
            may_be_handled: false,
        }
    }

    /// Says where a null or an undefined came from.
    fn coming_from(mut self, origin: Option<Origin>, value: &str, context: &Context<'_>) -> Self {
        let Some(origin) = origin else { return self };
        let (span, code) = (origin.span(), context.quote(origin.span()));
        let message = match origin.kind {
            OriginKind::Literal => format!("{value} comes from here"),
            OriginKind::Declaration => format!("{code} is declared without a value"),
            OriginKind::AbsentProperty | OriginKind::Read | OriginKind::Call => {
                format!("{value} comes from {code}")
            }
        };
        self.origin = Some(model::Origin { span, message });
        if let Some((name, span)) = context.undefined_name(origin) {
            (self.suspect, self.cause) = (Some(name.to_owned()), Some(span));
        }
        self
    }
}

pub struct Context<'a> {
    pub program: &'a Program,
    pub vocabulary: &'a Vocabulary,
    pub unit: &'a Unit,
}

impl Context<'_> {
    /// Code in backticks, on one line.
    fn quote(&self, span: Span) -> String {
        let code: Vec<char> =
            self.program.text(span).split_whitespace().collect::<Vec<_>>().join(" ").chars().collect();
        match code.len() {
            0 => "the value".into(),
            1..=MAX_QUOTE => format!("`{}`", String::from_iter(code)),
            length => format!("`…{}`", String::from_iter(&code[length - MAX_QUOTE..])),
        }
    }

    /// The name and place of a property that was read, if nothing defines it.
    fn undefined_name(&self, origin: Origin) -> Option<(&str, Span)> {
        let span = Some(origin.span()).filter(|_| origin.kind == OriginKind::AbsentProperty)?;
        let name = self
            .program
            .text(span)
            .rsplit(|letter: char| !letter.is_alphanumeric() && !"_$".contains(letter))
            .next()?;
        let span = Span { start: span.end - name.len() as u32, ..span };
        (!name.is_empty() && !self.vocabulary.defines(name)).then_some((name, span))
    }
}

/// What kind of thing a value is, in words.
fn kind_of(value: &Value) -> &'static str {
    use foreclick_domain::Types;
    match value.types() {
        Types::UNDEFINED | Types::ABSENT => "undefined",
        Types::NULL => "null",
        Types::NULLISH => "null or undefined",
        Types::TRUE | Types::FALSE | Types::BOOLEAN => "a boolean",
        Types::NUMBER | Types::BIGINT => "a number",
        Types::STRING => "a string",
        Types::OBJECT => "an object",
        Types::FUNCTION => "a function",
        _ => "a primitive",
    }
}
