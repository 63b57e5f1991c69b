//! What a test watches for, and how it knows that it has run against the right app.

use std::cmp::Reverse;

use foreclick_model::{Anchor, Expected, Finding, Proof, Rule, Sign, Symptom};

use super::body::Body;
use crate::javascript::string;

/// How many lines of the app's code a test knows it by. A fix may change some of them.
const LANDMARKS: usize = 3;
/// A shorter line could be in any app.
const SHORTEST_LANDMARK: usize = 20;

/// Starts to watch for the finding. Returns the list that must stay empty, if it can be watched for.
pub fn watch(body: &mut Body, finding: &Finding, warnings: &mut Vec<String>) -> Option<&'static str> {
    let (list, call) = match finding.proof.as_ref().map(|proof| &proof.symptom) {
        Some(Symptom::Throws { name, message, caught }) => {
            let text = name.as_ref().filter(|_| message.is_empty()).unwrap_or(message);
            let matches = body.call("withMessage", [string(text)]);
            (
                "errors",
                body.command(if *caught { "watchThrownErrors" } else { "watchUncaughtErrors" }, [matches]),
            )
        }
        Some(Symptom::Value { expression, is }) => {
            let is_wrong = match is {
                Expected::OfType { name } if name == "null" || name == "undefined" => {
                    format!("(value) => value === {name}")
                }
                Expected::OfType { name } => format!("(value) => value !== null && typeof value === {}", string(name)),
                Expected::Text { text } => format!("(value) => value === {}", string(text)),
                Expected::Converted => {
                    r#"(value) => Number.isNaN(value) || (typeof value === "string" && value.includes("undefined"))"#.into()
                }
                Expected::Marked { text, .. } => format!(
                    "function holds(value, depth = 4) {{ return Object(value) !== value || value instanceof URL ? String(value).includes({}) \
                     : depth > 0 && Object.values(value).some((part) => holds(part, depth - 1)); }}",
                    string(text)
                ),
                Expected::Anything => "() => true".into(),
            };
            declare_expression(body, expression);
            ("wrongValues", body.command("watchValues", ["expression".into(), is_wrong]))
        }
        Some(Symptom::Shows { subject, message, spec }) => {
            ("signs", watch_sign(body, finding, subject, message, spec.as_deref()))
        }
        None => {
            let name = match finding.rule {
                Rule::NullAccess | Rule::NotCallable => Some("TypeError"),
                Rule::UndeclaredVariable => Some("ReferenceError"),
                Rule::UncaughtException => None,
                _ => {
                    let lack = "it throws nothing, so the test has no assertion, and is marked `fixme`";
                    warnings.push(format!("{lack}; a scan without --no-confirm may prove it"));
                    return None;
                }
            };
            let (error, file) = (name.unwrap_or("error"), served_file(finding));
            warnings.push(format!("the test fails for any uncaught {error} that passes through {file}"));
            let matches = body.call("thrownIn", std::iter::once(string(file)).chain(name.map(string)));
            ("errors", body.command("watchUncaughtErrors", [matches]))
        }
    };
    body.lines.push(format!("const {list} = {call}"));
    Some(list)
}

fn watch_sign(
    body: &mut Body,
    finding: &Finding,
    subject: &str,
    message: &str,
    spec: Option<&str>,
) -> String {
    let pattern = |phrases: &str| format!("new RegExp({})", string(phrases));
    let (function, arguments) = match (finding.rule, spec) {
        (_, Some(code)) => ("watchInvariant", vec![string(subject), string(code)]),
        (Rule::GarbledText, _) => ("watchGarbledText", subject.splitn(2, " in ").map(string).collect()),
        (Rule::StaleReply, _) => ("watchLateReplies", Vec::new()),
        (Rule::DoubleSubmit, _) => ("watchRepeatedRequests", vec![string(subject)]),
        (Rule::ServerError, _) => ("watchServerErrors", vec![string(subject)]),
        (Rule::StuckUi, _) => {
            let fate = if message.ends_with("disabled") { "disabled" } else { "shown" };
            ("watchStuckControl", vec![string(subject), string(fate)])
        }
        (Rule::ListenerLeak, _) => {
            let event_type = subject.split(' ').next().unwrap_or(subject);
            ("watchCopies", vec![string(event_type), string(served_file(finding))])
        }
        (Rule::EndlessLoop, _) if subject == Sign::STOPPED_UPDATES => {
            ("watchMessages", vec![pattern(Sign::WORDS_FOR_A_RUNAWAY)])
        }
        (Rule::EndlessLoop, _) => ("watchEndlessLoops", Vec::new()),
        (Rule::HydrationMismatch, _) => ("watchMessages", vec![pattern(Sign::WORDS_FOR_A_MISMATCH)]),
        _ => {
            // The first argument is most often the assertion's own words, and the others are values.
            let words = message.split_once(": ").map_or("", |(_, words)| words);
            let start = words.split(|it: char| !it.is_alphabetic() && it != ' ').next().unwrap_or_default();
            ("watchMessages", vec![string(start.trim_end()), string("assert")])
        }
    };
    body.command(function, arguments)
}

fn declare_expression(body: &mut Body, Anchor { file, code, before, after, lead }: &Anchor) {
    body.lines.push("const expression = {".into());
    let fields = [("file", file), ("before", before), ("code", code), ("after", after)];
    body.lines.extend(fields.map(|(name, text)| format!("  {name}: {},", string(text))));
    body.lines.extend((!lead.is_empty()).then(|| format!("  lead: {},", string(lead))));
    body.lines.push("};".into());
}

pub fn conclude(body: &mut Body, finding: &Finding, watched: Option<&str>, is_logged_in: bool) {
    if let Some(list) = watched {
        let message = format!("The bug is there: {}", finding.message);
        body.lines.push(format!("expect({list}, {}).toEqual([]);", string(&message)));
    }
    // The page never gets the spec.
    let is_in_a_spec =
        matches!(finding.proof, Some(Proof { symptom: Symptom::Shows { spec: Some(_), .. }, .. }));
    let mut signs =
        format!("{{\n  file: {},\n", string(if is_in_a_spec { "" } else { served_file(finding) }));
    let landmarks = if is_in_a_spec { Vec::new() } else { landmarks(finding) };
    let lines: String = landmarks.into_iter().map(|line| format!("    {},\n", string(line))).collect();
    if !lines.is_empty() {
        signs += &format!("  lines: [\n{lines}  ],\n");
    }
    if is_logged_in {
        signs += "  isLoggedIn: true,\n";
    }
    body.add("expectTheApp", [signs + "}"]);
    if watched.is_none() {
        body.lines.push(
            r#"test.fixme(true, "Replace this line with an assertion of what the page should show.");"#
                .into(),
        );
    }
}

fn served_file(finding: &Finding) -> &str {
    &finding.generated.as_ref().unwrap_or(&finding.location).file
}

/// The longest lines of code around the finding's own, which a fix is likely to change.
fn landmarks(finding: &Finding) -> Vec<&str> {
    // The browser never gets the lines of an original.
    let Some(excerpt) = finding.excerpt.as_ref().filter(|_| finding.generated.is_none()) else {
        return Vec::new();
    };
    let around = excerpt.before.rsplit('\n').skip(1).chain(excerpt.after.split('\n').skip(1));
    // An excerpt has other characters in place of what it cut or could not show.
    let parts = around.flat_map(|line| line.split(|it: char| !it.is_ascii())).map(str::trim);
    let mut lines: Vec<_> =
        parts.filter(|it| it.len() >= SHORTEST_LANDMARK && !it.starts_with('<')).collect();
    lines.sort_by_key(|line| (Reverse(line.len()), *line));
    lines.dedup();
    lines.truncate(LANDMARKS);
    lines
}
