//! `foreclick explain`: what the rules mean.

use std::io;

use anyhow::{Context, Result};
use foreclick_aggregator::printable;
use foreclick_analyzer::explain;
use foreclick_model::Rule;

use crate::Status;
use crate::cli::ExplainOptions;
use crate::terminal::write_all;

const WIDTH: usize = 80;

pub fn run(options: &ExplainOptions) -> Result<Status> {
    let text = match &options.rule {
        None => list(),
        Some(name) => Rule::from_name(name).and_then(page).with_context(|| {
            format!(
                "there is no rule `{}`\nthe rules are {}",
                printable(name),
                Rule::ALL.map(Rule::name).join(", ")
            )
        })?,
    };
    write_all(io::stdout(), &text).context("cannot print the explanation")?;
    Ok(Status::Clean)
}

fn list() -> String {
    let width = Rule::ALL.iter().map(|rule| rule.name().len()).max().unwrap_or_default();
    let line = |&rule: &Rule| {
        Some(format!(
            "{:width$}  {:7}  {}\n",
            rule.name(),
            rule.severity().to_string(),
            explain(rule)?.summary
        ))
    };
    Rule::ALL.iter().filter_map(line).collect::<String>()
        + "\n`foreclick explain RULE` gives details and examples.\n"
}

fn page(rule: Rule) -> Option<String> {
    let explanation = explain(rule)?;
    let indented = |code: &str| code.lines().map(|line| format!("    {line}\n")).collect::<String>();
    let blocks = [
        format!("{}[{rule}]\n", rule.severity()),
        wrapped(explanation.summary),
        wrapped(explanation.details),
        format!("Reported:\n\n{}", indented(explanation.wrong)),
        format!("Mended:\n\n{}", indented(explanation.right)),
    ];
    Some(blocks.join("\n"))
}

fn wrapped(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}
