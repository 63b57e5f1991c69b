//! The result of a scan, in the shape of its JSON. Fields may be added, never renamed or removed.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    Absence, Automaton, BranchCoverage, ChangedCode, Conditions, Confidence, Corpus, EventGraph,
    FileCoverage, Flow, Footprint, Library, Pictures, Proof, ReplyDiff, Revision, Route, Rule, Severity,
    Shortfall, Status, Triage, Witness,
};

pub const REPORT_FORMAT: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub format: u32,
    pub target: String,
    pub findings: Vec<Finding>,
    /// In the order of their paths.
    #[serde(default)]
    pub routes: Vec<Route>,
    /// What shows that the app never started, if it did not.
    #[serde(default)]
    pub not_started: Option<String>,
    /// Why the scan ended before its time, if it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut_short: Option<String>,
    /// Set if it reached much less of the app than the last scan did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shortfall: Option<Shortfall>,
    pub stats: Stats,
    /// What the scan could not look at.
    pub notices: Vec<Notice>,
    pub units: Vec<UnitSummary>,
    #[serde(default)]
    pub conditions: Option<Conditions>,
    /// That of the history which the scan belongs to.
    #[serde(default)]
    pub name: Option<String>,
    #[serde(default)]
    pub revision: Revision,
    /// Whether the scan explored, and ended because nothing new turned up.
    #[serde(default)]
    pub is_exhaustive: bool,
    /// The earlier findings that this scan has found fixed.
    #[serde(default)]
    pub fixed: Vec<Absence>,
    /// Those that it does not have, but cannot call fixed.
    #[serde(default)]
    pub unchecked: Vec<Absence>,
    /// The ids of those that were fixed before, so that this report can be the next baseline.
    #[serde(default)]
    pub fixed_earlier: Vec<String>,
    /// In the order of their names.
    #[serde(default)]
    pub coverage: Vec<FileCoverage>,
    /// In the order of their places.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub branches: Vec<BranchCoverage>,
    #[serde(default)]
    pub event_graph: EventGraph,
    /// What counted as library code, in the order of the names.
    #[serde(default)]
    pub libraries: Vec<Library>,
    /// With `--changed`, the code that differs from that revision.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changed: Option<Vec<ChangedCode>>,
    /// For the next scan. It is stored beside the report, not in it.
    #[serde(skip)]
    pub corpus: Corpus,
    /// The text of the files that `coverage` and `findings` name. It is stored beside the report, not in it.
    #[serde(skip)]
    pub sources: BTreeMap<String, Arc<str>>,
    /// Of its routes, and of the steps of its findings. They are stored beside the report, not in it.
    #[serde(skip)]
    pub pictures: Pictures,
}

impl Report {
    /// Why its lack of a finding says less than usual, each as a clause.
    pub fn caveats(&self) -> Vec<String> {
        let ending = self.cut_short.iter().map(|reason| match &self.not_started {
            Some(cause) => format!("{reason}: {cause}"),
            None => reason.clone(),
        });
        ending.chain(self.shortfall.iter().map(ToString::to_string)).collect()
    }

    pub fn counts(&self) -> Counts {
        let shown =
            |severity| self.findings.iter().filter(|it| it.is_open() && it.severity == severity).count();
        let (errors, warnings) = (shown(Severity::Error), shown(Severity::Warning));
        Counts { errors, warnings, hidden: self.findings.len() - errors - warnings }
    }
}

/// How many findings a report has of each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub errors: usize,
    pub warnings: usize,
    /// Those that are not shown by default, or are dismissed.
    pub hidden: usize,
}

/// A place in an original source file. Lines and columns start at 1, and columns count UTF-16 code units.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Location {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    /// The column after the last character.
    pub end_column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub id: String,
    pub rule: Rule,
    pub severity: Severity,
    pub confidence: Confidence,
    pub found_by: Vec<Finder>,
    #[serde(flatten)]
    pub location: Location,
    pub message: String,
    /// The shortest known event sequence, in the short form of each step.
    pub steps: Vec<String>,
    /// The same steps with their details, and what else they need.
    pub witness: Witness,
    /// Where the bad value came from.
    pub origin: Option<Remark>,
    /// Other places at which the same fault shows.
    pub also_at: Vec<Remark>,
    pub help: Option<String>,
    /// The labels of the units that meet it.
    pub handlers: Vec<String>,
    /// The witness's assumptions, as sentences.
    pub assumptions: Vec<String>,
    /// False if no known steps lead to the code, as opposed to a fault that needs no steps.
    pub reached: bool,
    /// `None` if the browser named no place for an error.
    pub excerpt: Option<Excerpt>,
    /// `None` unless a replay of the witness showed it.
    #[serde(default)]
    pub proof: Option<Proof>,
    /// Why it has no proof, as a sentence, if a replay was wanted.
    #[serde(default)]
    pub unproven: Option<String>,
    /// Its place in the file that the server sent, if the location is from a source map.
    #[serde(default)]
    pub generated: Option<Location>,
    /// Against the baseline, or else the app's stored history.
    #[serde(default)]
    pub status: Option<Status>,
    /// As it was at the time of the scan.
    #[serde(default)]
    pub triage: Triage,
    /// Whether a `foreclick-ignore` comment covers it.
    #[serde(default)]
    pub ignored: bool,
    /// Those of its witness, where they are not the report's.
    #[serde(default)]
    pub conditions: Option<Conditions>,
    #[serde(default)]
    pub flow: Option<Flow<Remark>>,
    /// For a flow or a fault that needs several events, the minimal automaton of the orders that show it.
    #[serde(default)]
    pub automaton: Option<Automaton>,
    /// The automaton as a regular expression. Each event is in backticks.
    #[serde(default)]
    pub pattern: Option<String>,
    /// A shortest sequence that the automaton accepts.
    #[serde(default)]
    pub shortest: Vec<String>,
    /// Whether it is in a Node.js program. Its steps are then turns of the event loop, which no replay can take.
    #[serde(default)]
    pub is_of_node: bool,
    /// Only a shown finding has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub footprint: Option<Footprint>,
    /// For each reply that its witness varies, how that differs from the server's own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reply_diffs: Vec<ReplyDiff>,
}

impl Finding {
    /// Whether it is shown by default. Unless it is dismissed, it then fails a run.
    pub fn is_shown(&self) -> bool {
        self.confidence != Confidence::Possible && self.severity != Severity::Note && !self.ignored
    }

    /// Whether it is shown, and nobody has accepted it or called it a false alarm.
    pub fn is_open(&self) -> bool {
        self.is_shown() && !self.triage.dismisses()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Finder {
    Analysis,
    Runtime,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remark {
    #[serde(flatten)]
    pub location: Location,
    pub message: String,
    pub excerpt: Excerpt,
}

/// The source around a location, for display: long lines are cut short and control characters made
/// visible. Its three parts, put together, are whole lines with `\n` between them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Excerpt {
    /// The number of the line with which `before` starts.
    pub first_line: u32,
    pub before: String,
    /// The location's text, as far as the end of its first line.
    pub marked: String,
    pub after: String,
    /// Whether it is minified code that was laid out for reading. Its lines are then not those of the file.
    #[serde(default)]
    pub is_formatted: bool,
    /// Whether it is a compiler's output that a source map gave for the file. Its lines are then not the file's either.
    #[serde(default)]
    pub is_compiled: bool,
}

impl Excerpt {
    pub fn text(&self) -> String {
        format!("{}{}{}", self.before, self.marked, self.after)
    }

    /// The line that is marked, without its spaces.
    pub fn squeezed_line(&self) -> String {
        let parts = [self.before.rsplit('\n').next(), Some(&self.marked), self.after.split('\n').next()];
        parts.map(Option::unwrap_or_default).concat().replace(|it: char| it.is_whitespace() || it == '…', "")
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notice {
    pub kind: NoticeKind,
    pub file: Option<String>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NoticeKind {
    /// A script does not parse. It was served as it is, and not analysed.
    UnparsedScript,
    /// A script that the page asked for did not arrive.
    MissingScript,
    /// A limit or a fault of the page cut part of the scan short.
    Incomplete,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnitSummary {
    pub label: String,
    /// The callback.
    pub location: Option<Location>,
    pub fired: bool,
    pub states: usize,
    pub steps: u64,
    #[serde(default)]
    pub seconds: f64,
    pub unfinished: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stats {
    pub actions: u64,
    pub snapshots: usize,
    pub units: usize,
    pub units_finished: usize,
    pub functions: usize,
    pub functions_run: usize,
    pub functions_analyzed: usize,
    /// Those of them that were analysed from a recorded state. The others were only surveyed.
    #[serde(default)]
    pub functions_from_states: usize,
    /// How many branches of the app ran, and how many this scan and the earlier ones know steps to.
    #[serde(default)]
    pub branches_run: usize,
    #[serde(default)]
    pub branches_in_corpus: usize,
    /// How often a value was left opaque, by reason.
    pub opaque: BTreeMap<String, u64>,
    pub seconds: Seconds,
    /// Whether it is of a Node.js program, which `foreclick check` has read and not run.
    #[serde(default)]
    pub is_of_node: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Seconds {
    /// From the first navigation until the page was at rest.
    #[serde(default)]
    pub load: f64,
    pub collect: f64,
    pub build: f64,
    pub analyze: f64,
    pub confirm: f64,
    /// Of the whole scan. It is less than the sum, since the analysis runs beside the browser.
    #[serde(default)]
    pub total: f64,
}
