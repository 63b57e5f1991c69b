//! What a scan did not reach, each part with its reason and the remedy that fits.

use std::collections::BTreeMap;

use foreclick_model::{Reach, Report, Route};

use crate::view;

const LOG_IN: &str = "If it needs a login, save one with `foreclick record -o login.json`, and scan with `--login login.json`.";
const OTHER_USER: &str = "The scan was logged in. If it is for other users, scan again without `--login`, or with that of such a user.";
const MORE_TIME: &str =
    "Raise `--budget`. Each later scan also goes first to what no earlier one has reached.";
const RECORD: &str = "If a PIN, a code or a long form stands before it, show the way once with `foreclick record -o way.json`, and scan with `--events way.json`.";

pub struct Gap {
    pub reason: String,
    /// Text in backticks is code.
    pub remedy: &'static str,
    pub items: Vec<String>,
}

pub fn of(report: &Report) -> Vec<Gap> {
    let mut gaps = of_routes(report);
    let mut add = |reason: &str, remedy, items: Vec<String>| {
        gaps.extend((!items.is_empty()).then(|| Gap { reason: reason.to_owned(), remedy, items }));
    };
    let unused = report.units.iter().filter(|unit| !report.stats.is_of_node && !view::has_run(unit, report));
    add(
        "These handlers never ran. Their controls were hidden or disabled, or the scan did not come to them.",
        RECORD,
        unused
            .map(|it| {
                it.location
                    .as_ref()
                    .map_or(it.label.clone(), |at| format!("{} at {}", it.label, view::name(at)))
            })
            .collect(),
    );
    let guesses = report.findings.iter().filter(|it| !it.is_shown() && it.witness.is_unfounded());
    add(
        "This code would fail on another reply, but nothing shows that the server can give that reply.",
        "Say what the server may answer with `--openapi FILE` or `--graphql FILE`.",
        guesses.map(|it| view::name(&it.location)).collect(),
    );
    let unfinished =
        report.units.iter().filter_map(|it| Some(format!("{}: {}", it.label, it.unfinished.as_ref()?)));
    add(
        "The analysis of these handlers stopped early.",
        "If it ran out of time, raise `--budget`.",
        unfinished.collect(),
    );
    let files = report.coverage.iter().map(|it| (&it.file, it.functions.len() - it.count(Reach::Run)));
    let files = files.filter(|(_, left)| *left > 0 && !report.is_exhaustive && !report.stats.is_of_node);
    add(
        "When the scan ended, these files had functions that had not run.",
        MORE_TIME,
        files.map(|(file, left)| format!("{} ({left})", view::name(file))).collect(),
    );
    gaps
}

fn of_routes(report: &Report) -> Vec<Gap> {
    let mut by_reason: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for route in report.routes.iter().filter(|it| !it.reached) {
        by_reason
            .entry(route.reason.as_deref().unwrap_or_default())
            .or_default()
            .push(view::name(&route.route));
    }
    let is_logged_in = report.conditions.is_some_and(|it| it.is_logged_in);
    let gap = |(reason, items): (&str, _)| Gap {
        reason: format!("Route not reached: {reason}."),
        remedy: remedy_of(reason, is_logged_in),
        items,
    };
    by_reason.into_iter().map(gap).collect()
}

fn remedy_of(reason: &str, is_logged_in: bool) -> &'static str {
    let status = reason.strip_prefix(Route::HAS_STATUS);
    match reason {
        Route::OUT_OF_TIME => MORE_TIME,
        Route::OUT_OF_BOUNDS => "If it is safe to open, take it out of `--exclude`.",
        Route::OF_ANOTHER_SHARD => "Join the reports of all shards with `foreclick merge`.",
        _ if reason.starts_with(Route::LEADS_TO) || matches!(status, Some("401" | "403")) => {
            if is_logged_in {
                OTHER_USER
            } else {
                LOG_IN
            }
        }
        _ if status.is_some() => "Open it by hand. The link or the server may be broken.",
        _ if reason.starts_with(Route::LACKS_A_VALUE) => {
            "Put such a row into the app's data, or give its address as a further target."
        }
        _ => "Give its address as a further target, or the way to it as `--events`.",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_route_that_lacked_time_gets_a_larger_budget() {
        for (reason, is_logged_in, words) in [
            (Route::OUT_OF_TIME, false, "--budget"),
            ("it leads to /login", false, "--login login.json"),
            ("it answered with HTTP status 403", false, "--login login.json"),
            ("it leads to /", true, "without `--login`"),
            ("it answered with HTTP status 500", false, "broken"),
            ("no link leads to it, and no value for :id was seen", false, "further target"),
        ] {
            let remedy = remedy_of(reason, is_logged_in);
            assert!(
                remedy.contains(words) && remedy.contains("--budget") == (words == "--budget"),
                "{reason}: {remedy}"
            );
        }
    }
}
