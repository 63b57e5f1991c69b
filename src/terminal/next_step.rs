//! What to do after a scan.

use foreclick_model::{Confidence, Report};

/// One sentence, unless the scan's error says it already.
pub fn next_step(report: &Report) -> Option<String> {
    let open = || report.findings.iter().filter(|it| it.is_open());
    if report.stats.is_of_node || report.not_started.is_some() {
        return None;
    }
    Some(match open().find(|it| it.confidence == Confidence::Confirmed) {
        Some(finding) => format!(
            "`foreclick export {} -o .` writes a test that fails until it is fixed, and `foreclick serve` shows each step.",
            finding.id
        ),
        None if open().next().is_some() => {
            "`foreclick serve` shows each finding, and lets you dismiss it.".into()
        }
        None if report.routes.iter().any(|it| !it.reached)
            || report.stats.functions_run < report.stats.functions =>
        {
            "`foreclick serve` shows, under Coverage, what was not reached and how to get there.".into()
        }
        None => "run it each night with `--baseline last`, which fails only on what is new.".into(),
    })
}
