//! The options that say what becomes of a report.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use foreclick_model::{Rule, Severity};
use foreclick_nightly::{Baseline, Policy};

#[derive(Args)]
#[command(next_help_heading = "Results")]
pub struct ResultOptions {
    /// Fail only on findings that are new or regressed since this JSON report, or since the `last` stored scan
    #[arg(long, value_name = "FILE|last")]
    pub baseline: Option<PathBuf>,
    /// Which findings fail the run
    #[arg(long, value_name = "LEVEL", default_value = "warning")]
    pub fail_on: FailOn,
    /// Exit with 2 if the scan reaches less than this share of the routes or functions that the last one reached
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(1..=100))]
    pub min_reach: Option<u8>,
    /// Give a rule the level `error`, `warning`, `note` or `off`; may repeat
    #[arg(long, value_name = "RULE=LEVEL", value_parser = rule_level)]
    pub rule: Vec<(Rule, Option<Severity>)>,
    /// The history that the scan belongs to [default: that of its target]
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub name: Option<String>,
    /// Also print `possible` findings and notes; they never change the exit status
    #[arg(long)]
    pub show_possible: bool,
    /// Write the report as JSON; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Write it as SARIF, for GitHub's code scanning
    #[arg(long, value_name = "FILE")]
    pub sarif: Option<PathBuf>,
    /// Write it as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write it as one HTML page, with its screenshots
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write a summary as Markdown
    #[arg(long, value_name = "FILE")]
    pub markdown: Option<PathBuf>,
    /// Write the event graph: as JSON if the name ends in .json, and else in Graphviz's DOT
    #[arg(long, value_name = "FILE")]
    pub graph: Option<PathBuf>,
}

impl ResultOptions {
    pub fn policy(&self) -> Policy {
        let baseline = |path: &PathBuf| {
            if path == Path::new("last") { Baseline::LastScan } else { Baseline::Report(path.clone()) }
        };
        Policy {
            baseline: self.baseline.as_ref().map(baseline),
            fail_on: match self.fail_on {
                FailOn::Warning => foreclick_nightly::FailOn::Warning,
                FailOn::Error => foreclick_nightly::FailOn::Error,
                FailOn::Confirmed => foreclick_nightly::FailOn::Confirmed,
                FailOn::Never => foreclick_nightly::FailOn::Never,
            },
            min_reach: self.min_reach,
            levels: self.rule.clone(),
            name: self.name.clone(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FailOn {
    /// Errors and warnings
    Warning,
    /// Errors only
    Error,
    /// Errors and warnings that have happened in the browser
    Confirmed,
    /// None
    Never,
}

fn rule_level(text: &str) -> Result<(Rule, Option<Severity>), String> {
    let (name, level) = text.split_once('=').ok_or("write it as RULE=LEVEL, such as absent-property=off")?;
    let rule = Rule::from_name(name).ok_or_else(|| {
        let nearest = Rule::ALL.into_iter().min_by_key(|rule| strsim::levenshtein(name, rule.name()));
        format!("there is no rule `{name}`; did you mean `{}`?", nearest.map(Rule::name).unwrap_or_default())
    })?;
    match level {
        "error" => Ok((rule, Some(Severity::Error))),
        "warning" => Ok((rule, Some(Severity::Warning))),
        "note" => Ok((rule, Some(Severity::Note))),
        "off" => Ok((rule, None)),
        _ => Err("the levels are `error`, `warning`, `note` and `off`".into()),
    }
}
