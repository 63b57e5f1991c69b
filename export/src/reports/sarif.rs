//! SARIF 2.1.0, within what GitHub's code scanning takes.

use foreclick_model::{Finding, Location, Report, Rule, Severity, Status};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::line_hash::line_hash;
use super::{Context, reproduction};

const MOST_RESULTS: usize = 25_000;
const LONGEST_DESCRIPTION: usize = 1024;
const IN_A_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// GitHub closes each alert that an upload lacks, so unchecked findings are in it. It ignores suppressions, so
/// dismissed and ignored ones are not. The report's `sources` should be the files as the repository has them.
pub fn sarif(report: &Report, context: &Context) -> String {
    let unchecked = report.unchecked.iter().map(|absence| &absence.finding);
    let findings = report.findings.iter().chain(unchecked).filter(|finding| finding.is_open());
    let results: Vec<_> =
        findings.take(MOST_RESULTS).map(|finding| result(finding, report, context)).collect();
    let notification = |notice: &foreclick_model::Notice| {
        let file = notice.file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default();
        json!({ "level": "note", "message": message(&format!("{file}{}", notice.message)) })
    };
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "foreclick",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": Rule::ALL.map(|it| rule(it, context)),
            } },
            "columnKind": "utf16CodeUnits",
            "invocations": [{
                "executionSuccessful": report.cut_short.is_none(),
                "toolExecutionNotifications": Vec::from_iter(report.notices.iter().map(notification)),
            }],
            "results": results,
        }],
    });
    format!("{log:#}\n")
}

fn rule(rule: Rule, context: &Context) -> Value {
    let (summary, details) = (context.describe)(rule);
    let mut json = json!({
        "id": rule.name(),
        "shortDescription": { "text": summary },
        "fullDescription": { "text": String::from_iter(details.chars().take(LONGEST_DESCRIPTION)) },
        "help": { "text": format!("{details}\n\n`foreclick explain {rule}` has examples.") },
        "defaultConfiguration": { "level": level(rule.severity()) },
    });
    // GitHub files a rule under security by its tag, and counts a score from 7 as high.
    let security = match rule {
        Rule::DomXss => Some(("7.8", "external/cwe/cwe-079")),
        Rule::SecretLeak => Some(("7.5", "external/cwe/cwe-312")),
        _ => None,
    };
    if let Some((score, weakness)) = security {
        json["properties"] = json!({ "security-severity": score, "tags": ["security", weakness] });
    }
    json
}

fn result(finding: &Finding, report: &Report, context: &Context) -> Value {
    let Location { file, line, .. } = &finding.location;
    let hash = report.sources.get(file).and_then(|text| line_hash(text, *line));
    let step = |location: &Location, text: &str| json!({ "physicalLocation": place(location, context), "message": message(text) });
    let text =
        format!("{} ({}). To reproduce: {}.", finding.message, finding.confidence, reproduction(finding));
    let mut result = json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": Rule::ALL.iter().position(|rule| *rule == finding.rule),
        "level": level(finding.severity),
        "message": message(&text),
        "locations": [{ "physicalLocation": place(&finding.location, context) }],
        "relatedLocations": Vec::from_iter(finding.also_at.iter().map(|it| step(&it.location, &it.message))),
        "partialFingerprints": { "primaryLocationLineHash": hash.unwrap_or_else(|| format!("{}:1", finding.id)) },
        "properties": { "id": finding.id, "confidence": finding.confidence },
    });
    if let Some(status) = finding.status {
        result["baselineState"] = if status == Status::Known { "unchanged" } else { "new" }.into();
    }
    let way = finding.flow.as_ref().map_or(finding.origin.as_slice(), |flow| &flow.path);
    if !way.is_empty() || finding.flow.is_some() {
        let steps = way
            .iter()
            .map(|it| step(&it.location, &it.message))
            .chain([step(&finding.location, &finding.message)]);
        let locations = Vec::from_iter(steps.map(|it| json!({ "location": it })));
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": locations }] }]);
    }
    if let Some(flow) = &finding.flow {
        result["properties"]["certainty"] = json!(flow.certainty);
    }
    if let Some(pattern) = &finding.pattern {
        result["properties"]["pattern"] = json!(pattern);
    }
    result
}

fn place(Location { file, line, column, end_line, end_column }: &Location, context: &Context) -> Value {
    let path = (context.path_of)(file);
    let end_column = if end_line == line { *end_column.max(&column.saturating_add(1)) } else { *end_column };
    json!({
        "artifactLocation": { "uri": utf8_percent_encode(path.trim_start_matches('/'), IN_A_PATH).to_string() },
        "region": { "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column },
    })
}

/// In a message, `[text](address)` is a link and `{0}` a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "\\](").replace('{', "{{").replace('}', "}}") })
}

fn level(severity: Severity) -> String {
    severity.to_string()
}
