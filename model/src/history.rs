//! How a finding stands to earlier scans, and to the people who have looked at it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Finding;

/// A finding that a scan has, against the scans before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    New,
    Known,
    /// It had been fixed.
    Regressed,
}

/// What earlier scans have left of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Earlier {
    /// Only as one that is not shown by default.
    Hidden,
    Open,
    Fixed,
}

impl Status {
    /// A finding is new when it is first shown, and a hidden one cannot undo a fix.
    pub fn of(finding: &Finding, earlier: Option<Earlier>) -> Self {
        match (earlier, finding.is_shown()) {
            (None, _) | (Some(Earlier::Hidden), true) => Self::New,
            (Some(Earlier::Fixed), true) => Self::Regressed,
            _ => Self::Known,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Known => "known",
            Self::Regressed => "regressed",
        }
    }
}

/// What a person has decided of a finding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Triage {
    #[default]
    Open,
    /// It is real, and may stay.
    Accepted,
    FalseAlarm,
    /// It regresses if a later scan has it.
    Fixed,
}

impl Triage {
    pub const ALL: [Self; 4] = [Self::Open, Self::Accepted, Self::FalseAlarm, Self::Fixed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Accepted => "accepted",
            Self::FalseAlarm => "false-alarm",
            Self::Fixed => "fixed",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|triage| triage.name() == name)
    }

    /// Whether the finding no longer fails a run.
    pub fn dismisses(self) -> bool {
        matches!(self, Self::Accepted | Self::FalseAlarm)
    }
}

/// An earlier finding that a scan does not have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Absence {
    /// As it was last seen.
    #[serde(flatten)]
    pub finding: Finding,
    /// Why it counts as fixed, or why the scan cannot tell.
    pub reason: String,
}

/// The state of the repository that a scan was run in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Revision {
    pub commit: Option<String>,
    pub branch: Option<String>,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// As words: `false alarm`.
impl fmt::Display for Triage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name().replace('-', " "))
    }
}

/// How much less of the app a scan has reached than the one before it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shortfall {
    /// `routes` or `functions`, whichever has fallen more.
    pub of: String,
    pub now: usize,
    pub before: usize,
}

impl Shortfall {
    pub fn is_below(&self, percent: u8) -> bool {
        100 * self.now < usize::from(percent) * self.before
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { of, now, before } = self;
        write!(formatter, "the scan reached {now} of the app's {of}, where the last one reached {before}")
    }
}
