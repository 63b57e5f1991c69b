use std::time::Duration;

use foreclick_model::{Assumption, Report, Route, Step};

use super::{Palette, View};

const ELAPSED: Duration = Duration::from_millis(10_700);
const PLAIN: View = View { has_baseline: false, root: None, show_possible: false, palette: Palette::Plain };

fn report() -> Report {
    let mut report: Report = serde_json::from_str(include_str!("../../tests/fixtures/report.json")).unwrap();
    let route = |route: &str, reason: Option<&str>| Route {
        route: route.into(),
        reached: reason.is_none(),
        reason: reason.map(Into::into),
    };
    report.routes =
        vec![route("/", None), route("/old", Some("it leads to /")), route("/older", Some("it leads to /"))];
    report.stats.functions_from_states = 61;
    report
}

#[test]
fn findings_notices_and_summary() {
    insta::assert_snapshot!(PLAIN.render(&report(), ELAPSED));
}

#[test]
fn a_possible_finding_on_request() {
    let mut report = report();
    report.findings.drain(..3);
    report.notices.clear();
    report.units.clear();
    insta::assert_snapshot!(View { show_possible: true, ..PLAIN }.render(&report, ELAPSED));
}

#[test]
fn long_lists() {
    let mut report = report();
    report.findings.drain(..2);
    report.findings.truncate(1);
    report.findings[0].witness.steps = [1, 2, 2, 2, 3].map(|milliseconds| Step::Wait { milliseconds }).into();
    report.findings[0].witness.steps.insert(4, Assumption::RequestLate { url: "/cart".into() }.into());
    report.findings[0].unproven = Some("The budget left no time to replay it.".into());
    report.notices = vec![report.notices[0].clone(); 9];
    insta::assert_snapshot!(PLAIN.render(&report, ELAPSED));
}

#[test]
fn the_only_escape_sequences_are_our_colors() {
    let mut report = report();
    report.findings[0].location.file.push_str("\x1b]0;title\x07");
    report.findings[0].help = Some("\u{9b}2J\r".into());
    let text = View { palette: Palette::Colored, ..PLAIN }.render(&report, ELAPSED);
    let is_color =
        |rest: &str| rest.trim_start_matches(|it: char| "[0123456789;".contains(it)).starts_with('m');
    assert!(text.contains('\x1b') && text.split('\x1b').skip(1).all(is_color), "{text:?}");
    assert!(!text.contains(|it: char| it.is_control() && !"\x1b\n".contains(it)), "{text:?}");
}
