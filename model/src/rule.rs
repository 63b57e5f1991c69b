//! The names, severities and confidence levels of findings.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    NullAccess,
    NotCallable,
    UndeclaredVariable,
    UncaughtException,
    AbsentProperty,
    UndefinedConversion,
    MisspeltWrite,
    BadArgument,
    DeadListener,
    DeadEmit,
    DomXss,
    SecretLeak,
    UnreachableFunction,
    UnreadWrite,
    IoRace,
    UninitializedRead,
    GarbledText,
    StaleReply,
    DoubleSubmit,
    StuckUi,
    ListenerLeak,
    ServerError,
    EndlessLoop,
    HydrationMismatch,
    BrokenInvariant,
}

impl Rule {
    pub const ALL: [Self; 25] = [
        Self::NullAccess,
        Self::NotCallable,
        Self::UndeclaredVariable,
        Self::UncaughtException,
        Self::AbsentProperty,
        Self::UndefinedConversion,
        Self::MisspeltWrite,
        Self::BadArgument,
        Self::DeadListener,
        Self::DeadEmit,
        Self::DomXss,
        Self::SecretLeak,
        Self::IoRace,
        Self::UninitializedRead,
        Self::UnreachableFunction,
        Self::UnreadWrite,
        Self::GarbledText,
        Self::StaleReply,
        Self::DoubleSubmit,
        Self::StuckUi,
        Self::ListenerLeak,
        Self::ServerError,
        Self::EndlessLoop,
        Self::HydrationMismatch,
        Self::BrokenInvariant,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::NullAccess => "null-access",
            Self::NotCallable => "not-callable",
            Self::UndeclaredVariable => "undeclared-variable",
            Self::UncaughtException => "uncaught-exception",
            Self::AbsentProperty => "absent-property",
            Self::UndefinedConversion => "undefined-conversion",
            Self::MisspeltWrite => "misspelt-write",
            Self::BadArgument => "bad-argument",
            Self::DeadListener => "dead-listener",
            Self::DeadEmit => "dead-emit",
            Self::DomXss => "dom-xss",
            Self::SecretLeak => "secret-leak",
            Self::UnreachableFunction => "unreachable-function",
            Self::UnreadWrite => "unread-write",
            Self::IoRace => "io-race",
            Self::UninitializedRead => "uninitialized-read",
            Self::GarbledText => "garbled-text",
            Self::StaleReply => "stale-reply",
            Self::DoubleSubmit => "double-submit",
            Self::StuckUi => "stuck-ui",
            Self::ListenerLeak => "listener-leak",
            Self::ServerError => "server-error",
            Self::EndlessLoop => "endless-loop",
            Self::HydrationMismatch => "hydration-mismatch",
            Self::BrokenInvariant => "broken-invariant",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|rule| rule.name() == name)
    }

    /// The severity of the rule's findings, unless a finding has a reason to be milder.
    pub fn severity(self) -> Severity {
        match self {
            Self::NullAccess | Self::NotCallable | Self::UndeclaredVariable | Self::UncaughtException => {
                Severity::Error
            }
            Self::AbsentProperty | Self::UndefinedConversion | Self::MisspeltWrite | Self::BadArgument => {
                Severity::Warning
            }
            Self::DomXss | Self::SecretLeak => Severity::Error,
            Self::DeadListener | Self::DeadEmit | Self::IoRace | Self::UninitializedRead => Severity::Warning,
            Self::UnreachableFunction | Self::UnreadWrite => Severity::Note,
            Self::ServerError | Self::EndlessLoop | Self::BrokenInvariant => Severity::Error,
            Self::GarbledText
            | Self::StaleReply
            | Self::DoubleSubmit
            | Self::StuckUi
            | Self::ListenerLeak
            | Self::HydrationMismatch => Severity::Warning,
        }
    }

    /// Whether its faults throw nothing, and are known by a [`Sign`](crate::Sign) in the browser.
    pub fn is_silent(self) -> bool {
        matches!(
            self,
            Self::GarbledText
                | Self::StaleReply
                | Self::DoubleSubmit
                | Self::StuckUi
                | Self::ListenerLeak
                | Self::ServerError
                | Self::EndlessLoop
                | Self::HydrationMismatch
                | Self::BrokenInvariant
        )
    }

    /// Whether its place in the code is known only once a replay has traced it, which would slow the exploration.
    pub fn is_traced(self) -> bool {
        matches!(self, Self::GarbledText | Self::EndlessLoop | Self::HydrationMismatch)
    }

    /// Whether it is about text that gets from a source to a sink.
    pub fn is_of_a_flow(self) -> bool {
        matches!(self, Self::DomXss | Self::SecretLeak)
    }

    /// Whether it claims that something never happens, which no replay can show.
    pub fn is_of_an_absence(self) -> bool {
        matches!(self, Self::DeadListener | Self::DeadEmit | Self::UnreachableFunction | Self::UnreadWrite)
    }
}

/// Ordered from mildest to gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// Ordered from weakest to strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    /// It rests on joined or widened states.
    Possible,
    /// A path leads to it from one recorded state on which only inputs were chosen, or it fails in
    /// every state that reaches it.
    Likely,
    /// It happened in the browser.
    Confirmed,
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

impl fmt::Display for Confidence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Possible => "possible",
            Self::Likely => "likely",
            Self::Confirmed => "confirmed",
        })
    }
}
