//! JUnit XML: a test for each finding, and one that passes for the scan itself.

use foreclick_model::{Finding, Report};

use super::{Context, reproduction};

enum CaseResult {
    Passed,
    Skipped(String),
    Failed,
}

pub fn junit(report: &Report, context: &Context) -> String {
    let present = report.findings.iter().filter(|finding| finding.is_shown()).map(|finding| match (context
        .fails)(
        finding
    ) {
        true => (finding, CaseResult::Failed),
        false if finding.triage.dismisses() => (finding, CaseResult::Skipped(finding.triage.to_string())),
        false => (finding, CaseResult::Skipped("it is known, or below the level that fails a run".into())),
    });
    let unchecked = report.unchecked.iter().map(|it| (&it.finding, CaseResult::Skipped(it.reason.clone())));
    let cases: Vec<_> = present
        .chain(unchecked)
        .chain(report.fixed.iter().map(|it| (&it.finding, CaseResult::Passed)))
        .collect();
    let failures = cases.iter().filter(|(_, outcome)| matches!(outcome, CaseResult::Failed)).count();
    let skipped = cases.iter().filter(|(_, outcome)| matches!(outcome, CaseResult::Skipped(_))).count();
    let (name, seconds) =
        (escape(report.name.as_ref().unwrap_or(&report.target)), report.stats.seconds.total);
    let counts = format!(r#"tests="{}" failures="{failures}" errors="0" time="{seconds}""#, cases.len() + 1);
    let cases: String = cases.iter().map(|(finding, outcome)| case(finding, outcome, context)).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="foreclick" {counts}>
  <testsuite name="{name}" {counts} skipped="{skipped}">
    <testcase classname="foreclick" name="the app was scanned" time="{seconds}"/>
{cases}  </testsuite>
</testsuites>
"#
    )
}

/// Its name has no line, so that a CI system can follow it from run to run.
fn case(finding: &Finding, outcome: &CaseResult, context: &Context) -> String {
    let Finding { id, rule, location, message, .. } = finding;
    let body = match outcome {
        CaseResult::Passed => String::new(),
        CaseResult::Skipped(reason) => format!(r#"<skipped message="{}"/>"#, escape(reason)),
        CaseResult::Failed => {
            let details = format!(
                "{location}: {message}\nTo reproduce: {}\nforeclick replay {id}",
                reproduction(finding)
            );
            format!(r#"<failure type="{rule}" message="{}">{}</failure>"#, escape(message), escape(&details))
        }
    };
    let (file, line, id) = (escape(&(context.path_of)(&location.file)), location.line, escape(id));
    format!(
        "    <testcase classname=\"foreclick.{rule}\" name=\"{rule} {id}\" file=\"{file}\" line=\"{line}\">{body}</testcase>\n"
    )
}

fn escape(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '<' | '>' | '"' | '\n' | '\t' => format!("&#{};", u32::from(character)),
        // XML has no way to write these.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}'.into(),
        _ => character.into(),
    };
    text.chars().map(escape).collect()
}
