//! What a rule has to say of one place.

use foreclick_domain::{Origin, OriginKind};
use foreclick_interpreter::observation::NameUse;
use foreclick_model::{
    self as model, Alarm, Certainty, Confidence, Flow, Rule, Severity, Span, Watch, Witness,
};

use super::{Context, traits};

/// Two alarms with the same identity are one.
pub type Identity = (Span, Rule);

/// A name that may be a slip for another.
#[derive(Clone, Debug)]
pub enum Suspect {
    Variable(String),
    Property(String),
    /// The rule knows which name was meant.
    For(String),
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
    pub suspect: Option<Suspect>,
    /// True if code that the unit does not include may handle it, so that no witness makes it likely.
    pub may_be_handled: bool,
    pub watch: Option<Watch>,
    pub flow: Option<Flow<Span>>,
    /// True if it rests on a joined value, so that no run with chosen inputs can speak against it.
    pub is_joined: bool,
}

impl Draft {
    pub(super) fn new(rule: Rule, span: Span, message: String) -> Self {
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
    pub(super) fn of_name(rule: Rule, name_use: &NameUse<'_>, message: String) -> Self {
        let span = name_use.place.focus();
        Self {
            cause: Some(span),
            suspect: Some(Suspect::Property(name_use.name.into())),
            ..Self::new(rule, span, message)
        }
    }

    /// Its suspect is a variable, and no property.
    pub(super) fn of_a_variable(mut self) -> Self {
        if let Some(Suspect::Property(name)) = self.suspect {
            self.suspect = Some(Suspect::Variable(name));
        }
        self
    }

    pub fn identity(&self) -> Identity {
        (self.span, self.rule)
    }

    pub fn into_alarm(self, confidence: Confidence, witness: Witness, context: &Context<'_>) -> Alarm {
        let Self { rule, severity, span, message, origin, cause, suspect, watch, flow, .. } = self;
        let is_mild = traits(rule).is_deliberate && witness.fails_a_request();
        let severity = if is_mild { Severity::Warning } else { severity };
        let suggestion = suspect.and_then(|suspect| match suspect {
            Suspect::Variable(name) => context.nearest_variable(&name, span).map(|it| it.name),
            Suspect::Property(name) => context.vocabulary.nearest_property(&name).map(|it| it.name),
            Suspect::For(meant) => Some(meant),
        });
        let help = suggestion.map(|meant| format!("did you mean `{meant}`?"));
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
            is_reopened: false,
            unit: None,
            flow,
        }
    }

    pub(super) fn shown_by(self, watch: Watch) -> Self {
        Self { watch: Some(watch), ..self }
    }

    /// Says where a null or an undefined came from.
    pub(super) fn coming_from(mut self, origin: Option<Origin>, value: &str, context: &Context<'_>) -> Self {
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
            (self.suspect, self.cause) = (Some(Suspect::Property(name.to_owned())), Some(span));
        }
        self
    }
}
