//! The rules. Each looks at what the interpreter observes, and may draft an alarm. Those about what never happens
//! look at all runs together, and make claims.

mod absences;
mod absent_property;
mod bad_argument;
mod dead_emit;
mod dead_listener;
mod dead_node_events;
mod event_calls;
mod flows;
mod io_race;
mod misspelt_write;
mod not_callable;
mod null_access;
mod uncaught_exception;
mod undeclared_variable;
mod undefined_conversion;
mod uninitialized_read;
mod unreachable_function;
mod unread_write;
mod watch;

use std::collections::BTreeSet;

use foreclick_domain::{Origin, OriginKind, Unit, Value};
use foreclick_interpreter::observation::{NameUse, Observation, Place};
use foreclick_interpreter::program::Program;
use foreclick_model::{
    self as model, Alarm, Certainty, Confidence, Flow, FunctionId, Rule, Severity, Span, Watch, Witness,
};

pub use self::absences::Absences;
use crate::ledger::Ledger;
use crate::settings::LoopSettings;
use crate::vocabulary::{Suggestion, Vocabulary};

/// Longer code is cut short in a message.
const MAX_QUOTE: usize = 48;
/// Of one rule. A large bundle has more unused functions than anyone would read about.
const MOST_CLAIMS: usize = 200;

/// The first rule that has something to say of an observation is the one that counts.
const RULES: [Definition; 16] = [
    null_access::RULE,
    not_callable::RULE,
    undeclared_variable::RULE,
    uncaught_exception::RULE,
    absent_property::RULE,
    undefined_conversion::RULE,
    misspelt_write::RULE,
    bad_argument::RULE,
    flows::DOM_XSS,
    flows::SECRET_LEAK,
    dead_listener::RULE,
    dead_emit::RULE,
    io_race::RULE,
    uninitialized_read::RULE,
    unreachable_function::RULE,
    unread_write::RULE,
];

struct Definition {
    rule: Rule,
    explanation: Explanation,
    check: fn(&Observation<'_>, &Context<'_>) -> Option<Draft>,
}

/// A rule's documentation. Tests run both examples.
#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    pub summary: &'static str,
    pub details: &'static str,
    /// A script that the rule reports.
    pub wrong: &'static str,
    /// The same script, mended.
    pub right: &'static str,
}

pub fn explain(rule: Rule) -> Option<Explanation> {
    RULES.iter().find(|definition| definition.rule == rule).map(|definition| definition.explanation)
}

pub fn draft(observation: &Observation<'_>, context: &Context<'_>) -> Option<Draft> {
    RULES.iter().find_map(|definition| (definition.check)(observation, context))
}

/// That something never happens.
struct Claim {
    draft: Draft,
    help: Option<String>,
    /// False if code that the analysis has not seen or followed could make it happen.
    is_sure: bool,
}

/// What the analysis of a whole program has seen.
pub struct Whole<'a> {
    pub ledger: &'a Ledger,
    pub settings: &'a LoopSettings,
    pub entered: &'a BTreeSet<FunctionId>,
    /// Those of the rules that observe.
    pub alarms: &'a [Alarm],
    /// Whether it has followed every order of events to its end.
    pub is_thorough: bool,
}

/// What a rule concludes from the ledger.
pub struct Verdict {
    pub draft: Draft,
    pub help: Option<String>,
    pub is_sure: bool,
    /// Where it shows.
    pub node: foreclick_graphs::Node,
}

pub fn of_whole_program(whole: &Whole<'_>, context: &Context<'_>) -> Vec<Verdict> {
    let rules = [dead_node_events::verdicts, io_race::verdicts, uninitialized_read::verdicts];
    rules.into_iter().flat_map(|rule| rule(whole, context)).collect()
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
    pub watch: Option<Watch>,
    pub flow: Option<Flow<Span>>,
    /// True if it rests on a joined value, so that no run with chosen inputs can speak against it.
    pub is_joined: bool,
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
            watch: None,
            flow: None,
            is_joined: false,
        }
    }

    /// Whether it is of a flow that may or may not be there.
    pub fn is_tentative(&self) -> bool {
        self.flow.as_ref().is_some_and(|flow| flow.certainty == Certainty::May)
    }

    /// A draft about a name that is wrong wherever it leads.
    fn of_name(rule: Rule, name_use: &NameUse<'_>, message: String) -> Self {
        let span = name_use.place.focus();
        Self { cause: Some(span), suspect: Some(name_use.name.into()), ..Self::new(rule, span, message) }
    }

    pub fn into_alarm(self, confidence: Confidence, witness: Witness, context: &Context<'_>) -> Alarm {
        let Self { rule, severity, span, message, origin, cause, suspect, watch, flow, .. } = self;
        let is_mild = rule == Rule::UncaughtException && witness.fails_a_request();
        let severity = if is_mild { Severity::Warning } else { severity };
        let is_property =
            context.program.text(Span { start: span.start.saturating_sub(1), end: span.start, ..span })
                == ".";
        let suggestion = suspect.and_then(|name| match rule {
            Rule::UndeclaredVariable => context.nearest_variable(&name, span),
            Rule::MisspeltWrite if !is_property => context.nearest_variable(&name, span),
            _ => context.vocabulary.nearest_property(&name),
        });
        let help = suggestion.map(|suggestion| format!("did you mean `{}`?", suggestion.name));
        Alarm {
            rule,
            severity,
            confidence,
            span,
            message,
            origin,
            cause,
            help,
            witness,
            recorded_steps: 0,
            watch,
            in_every_state: context.unit.is_none(),
            unit: None,
            flow,
        }
    }

    fn shown_by(self, watch: Watch) -> Self {
        Self { watch: Some(watch), ..self }
    }

    /// Says where a null or an undefined came from.
    fn coming_from(mut self, origin: Option<Origin>, value: &str, context: &Context<'_>) -> Self {
        let Some(origin) = origin else { return self };
        let (span, code) = (origin.span(), context.quote(origin.span()));
        let message = match origin.kind {
            OriginKind::Literal => format!("{value} comes from here"),
            OriginKind::Declaration if context.is_followed_by(span, "=") => {
                format!("{code} is hoisted, and gets its value only here")
            }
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
    pub follows_events: bool,
    /// `None` unless one unit is being checked.
    pub unit: Option<&'a Unit>,
}

impl Context<'_> {
    fn nearest_variable(&self, name: &str, at: Span) -> Option<Suggestion> {
        self.vocabulary.nearest_variable(name, self.program.locals_at(at))
    }

    fn is_misspelt_property(&self, name: &str) -> bool {
        self.vocabulary.nearest_property(name).is_some_and(|suggestion| suggestion.is_slip)
    }

    /// A variable that is not declared is no word from outside, so one letter too many is a slip even in a short name.
    fn is_misspelt_variable(&self, name_use: &NameUse<'_>) -> bool {
        let (name, at) = (name_use.name, name_use.place.focus());
        let is_longer = |local: &str| name.strip_prefix(local).is_some_and(|extra| extra.len() == 1);
        self.nearest_variable(name, at).is_some_and(|suggestion| suggestion.is_slip)
            || self.program.locals_at(at).any(is_longer)
    }

    /// Whether the app counts on a name being there, and does not merely try it in case the browser has it.
    fn relies_on(&self, name_use: &NameUse<'_>) -> bool {
        name_use.reached && !name_use.caught && !self.vocabulary.is_tested(name_use.name)
    }

    /// Whether the result of an operator has a fallback, as in `count + 1 || 1`.
    fn has_fallback(&self, place: &Place) -> bool {
        let after = self
            .program
            .source(place.script)
            .and_then(|source| source.text.get(place.site.whole.end as usize..));
        let falls_back = after
            .is_some_and(|after| after.trim_start_matches([' ', '\t', '\r', '\n', ')']).starts_with("||"));
        place.site.usage == foreclick_ir::Usage::Tested && falls_back
    }

    fn is_followed_by(&self, span: Span, token: &str) -> bool {
        let after = self.program.source(span.script).and_then(|source| source.text.get(span.end as usize..));
        after.is_some_and(|after| after.trim_start().starts_with(token))
    }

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
