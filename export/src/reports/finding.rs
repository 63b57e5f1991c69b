//! One finding as Markdown, for an issue or a chat. All text from the app stands in fenced blocks.

use foreclick_model::{Excerpt, Finding, Location};

use crate::{decoded, plain_id};

pub fn finding_in_markdown(finding: &Finding) -> String {
    let (rule, severity, confidence) = (finding.rule, finding.severity, finding.confidence);
    let mut text = format!("## {rule} ({severity}, {confidence})\n\n{}", fenced("text", &finding.message));
    let mut section = |title: &str, language: &str, body: String| {
        if !body.is_empty() {
            text += &format!("\n### {title}\n\n{}", fenced(language, &body));
        }
    };
    section("Where", "text", place(&finding.location, finding.excerpt.as_ref()));
    if let Some(origin) = &finding.origin {
        section(
            "Cause",
            "text",
            format!("{}\n{}", origin.message, place(&origin.location, Some(&origin.excerpt))),
        );
    }
    let mut steps = if finding.is_of_node { finding.steps.clone() } else { finding.witness.sentences() };
    if finding.reached && !finding.is_of_node && finding.witness.opening().0.is_none() {
        steps.insert(0, "open the app".into());
    }
    section(
        "Steps",
        "text",
        steps.iter().zip(1..).map(|(step, number)| format!("{number}. {step}\n")).collect(),
    );
    for diff in &finding.reply_diffs {
        let lines = diff
            .removed
            .iter()
            .map(|it| format!("- {it}\n"))
            .chain(diff.added.iter().map(|it| format!("+ {it}\n")));
        section("Reply", "diff", format!("  {}\n{}", diff.request, String::from_iter(lines)));
    }
    section("Help", "text", finding.help.clone().unwrap_or_default());
    section("Not proven", "text", finding.unproven.clone().unwrap_or_default());
    if finding.reached && !finding.is_of_node {
        text += &format!("\nTo see it: `foreclick replay {} --headed`\n", plain_id(finding));
    }
    text
}

fn place(location: &Location, excerpt: Option<&Excerpt>) -> String {
    let mut text = format!("{}\n", decoded(&location.to_string()));
    if let Some(excerpt) = excerpt {
        let marked = excerpt.before.matches('\n').count();
        for (at, line) in excerpt.text().lines().enumerate() {
            text += &format!("{} {line}\n", if at == marked { '>' } else { ' ' });
        }
    }
    text
}

/// The fence is longer than any run of backticks inside.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}\n", text.trim_end())
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_text_ends_its_fence() {
        assert_eq!(super::fenced("text", "a\n````\n# b"), "`````text\na\n````\n# b\n`````\n");
    }
}
