//! What replays make of a scan's alarms.

use std::sync::atomic::{AtomicUsize, Ordering};

use axum::Router;
use axum::response::Html;
use axum::routing::get;
use foreclick_model::{Confidence, Finder, Finding, Report, Rule, Severity, Symptom};

use crate::harness::{Sandbox, Server, fixture};

#[test]
fn each_kind_of_symptom_is_confirmed_with_its_shortest_steps_and_the_same_each_time() {
    let sandbox = Sandbox::new();
    let report = sandbox.report(&fixture("symptoms"), &[]);
    assert!(report.conditions.is_some() && report.stats.seconds.confirm > 0.0, "{:#?}", report.stats);
    let summary = |finding: &Finding| {
        let symptom = match finding.proof.as_ref().map(|proof| &proof.symptom) {
            Some(Symptom::Throws { name, caught: true, .. }) => format!("caught {}", name.as_ref().unwrap()),
            Some(Symptom::Throws { name, .. }) => name.clone().unwrap(),
            Some(Symptom::Value { expression, .. }) => expression.code.clone(),
            Some(Symptom::Shows { subject, .. }) => subject.clone(),
            None => {
                return format!(
                    "{} {}: {}",
                    finding.confidence,
                    finding.rule,
                    finding.unproven.as_ref().unwrap()
                );
            }
        };
        let steps: Vec<_> = finding.witness.steps.iter().map(ToString::to_string).collect();
        format!(
            "{} {} {} [{}] {symptom}",
            finding.confidence,
            finding.severity,
            finding.rule,
            steps.join(", ")
        )
    };
    let shown: Vec<_> = report.findings.iter().filter(|finding| finding.is_shown()).collect();
    assert_eq!(
        shown.iter().map(|finding| summary(finding)).collect::<Vec<_>>(),
        [
            "confirmed error not-callable [click #swallow] caught TypeError",
            "confirmed error null-access [click #framed] caught TypeError",
            "likely not-callable: No replay reached this code.",
            "confirmed error null-access [input #search, wait 300ms] TypeError",
            "confirmed warning undefined-conversion [click #count] counts[event.target.id] += 1",
            "confirmed warning bad-argument [click #remind] remind()",
            "confirmed warning uncaught-exception \
             [assume that the request for /cart.json gets status 500, click #load] SyntaxError",
            "confirmed warning misspelt-write [click #label] this.textContnet = &quot;Saved&quot;",
        ]
    );
    assert_eq!(shown[0].found_by, [Finder::Analysis]);
    assert_eq!(shown[1].found_by, [Finder::Analysis, Finder::Runtime]);

    // An error that is caught, and an expression in an attribute, are also found again.
    for finding in [shown[0], shown[7]] {
        let outcome = sandbox.run(&["replay", &finding.id, "--offline"]);
        assert_eq!(outcome.status, Some(1), "{outcome:#?}");
    }
    sandbox.run(&["replay", &shown[2].id, "--offline"]).assert_fails_with(&shown[2].id, "scan again");

    let outline = |report: Report| {
        Vec::from_iter(report.findings.into_iter().map(|it| (it.id, it.confidence, it.steps)))
    };
    assert_eq!(outline(report), outline(Sandbox::new().report(&fixture("symptoms"), &[])));
}

/// A scan of a page that has `first` in it only at its first load, and `later` from then on.
fn scan_of_changing_page(first: &'static str, later: &'static str) -> Finding {
    const SCRIPT: &str = "<script>
        const names = { a: 'Ada' };
        document.querySelector('button').addEventListener('click', (event) => names[event.target.name].length);
    </script>";
    let loads = std::sync::Arc::new(AtomicUsize::new(0));
    let page = async move || {
        let markup = if loads.fetch_add(1, Ordering::SeqCst) == 0 { first } else { later };
        ([("cache-control", "no-store")], Html(format!("{markup}{SCRIPT}")))
    };
    let server = Server::start(Router::new().route("/", get(page)));
    Sandbox::new().report(&server.url, &["--no-explore"]).findings.remove(0)
}

#[test]
fn an_alarm_that_a_replay_does_not_show_is_only_possible() {
    let broken = "<button id=a name=b>Go</button>";
    let finding = scan_of_changing_page(broken, broken);
    assert_eq!((finding.rule, finding.severity), (Rule::NullAccess, Severity::Error));
    assert_eq!(finding.confidence, Confidence::Confirmed);

    let slow =
        "<button id=a name=b hidden>Go</button><script>setTimeout(() => (a.hidden = false), 300)</script>";
    assert_eq!(scan_of_changing_page(broken, slow).steps, ["wait 200ms", "click #a"]);

    for (later, reason) in [
        ("<button id=a name=a>Go</button>", "did not show it"),
        ("<button id=a name=b disabled>Go</button>", "could not click #a"),
    ] {
        let finding = scan_of_changing_page(broken, later);
        assert_eq!(finding.confidence, Confidence::Possible);
        assert!(finding.unproven.as_ref().is_some_and(|why| why.contains(reason)), "{finding:#?}");
    }
}
