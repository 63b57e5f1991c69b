//! A summary for a pull request or a CI job's page.

use foreclick_model::{Finding, Report, Status};

use super::{Context, reproduction};

/// GitHub limits a comment to 65,536 characters.
const MOST_ROWS: usize = 15;
const LONGEST_CELL: usize = 200;

pub fn markdown(report: &Report, context: &Context) -> String {
    let with = |status| {
        let open =
            report.findings.iter().filter(|it| it.is_open() && it.status.unwrap_or(Status::New) == status);
        let detail = |finding: &Finding| match &finding.unproven {
            Some(reason) => format!("{reason} {}", reproduction(finding)),
            None => reproduction(finding),
        };
        open.map(|finding| (finding, detail(finding))).collect()
    };
    let absent = |absences: &'_ [foreclick_model::Absence]| {
        absences.iter().map(|it| it.reason.clone()).collect::<Vec<_>>()
    };
    let groups: [(_, _, Vec<_>); 5] = [
        ("New", "To reproduce", with(Status::New)),
        ("Regressed", "To reproduce", with(Status::Regressed)),
        ("Fixed", "Why", report.fixed.iter().map(|it| &it.finding).zip(absent(&report.fixed)).collect()),
        ("Known", "To reproduce", with(Status::Known)),
        (
            "Unchecked",
            "Why",
            report.unchecked.iter().map(|it| &it.finding).zip(absent(&report.unchecked)).collect(),
        ),
    ];
    let groups: Vec<_> = groups.iter().filter(|(.., rows)| !rows.is_empty()).collect();
    let counts: Vec<_> =
        groups.iter().map(|(title, _, rows)| format!("{} {}", rows.len(), title.to_lowercase())).collect();
    let mut text = format!(
        "## foreclick: {}\n\n",
        if counts.is_empty() { "no findings".into() } else { counts.join(", ") }
    );

    for caveat in report.caveats() {
        text += &format!("> **This scan is incomplete:** {}\n\n", code(&caveat));
    }

    let commit = report.revision.commit.as_ref().map(|commit| String::from_iter(commit.chars().take(10)));
    let about = [
        Some(report.name.as_ref().unwrap_or(&report.target)),
        report.revision.branch.as_ref(),
        commit.as_ref(),
    ];
    let stats = &report.stats;
    text += &Vec::from_iter(about.into_iter().flatten().map(|it| code(it))).join(" · ");
    text += &format!(
        "\n\nOf {} functions, {} ran and {} were analysed. {} of {} handlers were analysed to the end.\n",
        stats.functions, stats.functions_run, stats.functions_analyzed, stats.units_finished, stats.units
    );
    for (title, last_column, rows) in groups {
        text += &format!(
            "\n### {title}\n\n| Id | Rule | Where | What | {last_column} |\n|---|---|---|---|---|\n"
        );
        text.extend(rows.iter().take(MOST_ROWS).map(|(finding, detail)| row(finding, detail, context)));
        if rows.len() > MOST_ROWS {
            text += &format!("\nAnd {} more.\n", rows.len() - MOST_ROWS);
        }
    }
    if !report.notices.is_empty() {
        text += "\n### What the scan could not look at\n\n";
        for notice in report.notices.iter().take(MOST_ROWS) {
            let file = notice.file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default();
            text += &format!("- {}\n", code(&(file + &notice.message)));
        }
    }
    text
}

fn row(finding: &Finding, detail: &str, context: &Context) -> String {
    let note = if finding.excerpt.as_ref().is_some_and(|it| it.is_compiled) { " (compiled)" } else { "" };
    let place = format!("{}:{}{note}", (context.path_of)(&finding.location.file), finding.location.line);
    let (rule, confidence) = (finding.rule, finding.confidence);
    let [id, place, message, detail] = [&finding.id, &place, &finding.message, detail].map(code);
    let proof = if finding.proof.is_none() && finding.unproven.is_some() { ", **not proven**" } else { "" };
    format!("| {id} | {rule}, {confidence}{proof} | {place} | {message} | {detail} |\n")
}

/// Only in a code span is text safe from markup, links and mentions. It gets no character that could end the span or
/// a table's cell.
fn code(text: &str) -> String {
    let plain = text.chars().take(LONGEST_CELL).map(|character| match character {
        '`' => '\'',
        '|' => '¦',
        _ if character.is_control() => ' ',
        _ => character,
    });
    let rest = if text.chars().count() > LONGEST_CELL { "…" } else { "" };
    format!("` {}{rest} `", String::from_iter(plain))
}
