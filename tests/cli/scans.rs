//! What scans of whole apps report.

use std::fs;
use std::sync::mpsc;

use axum::Router;
use axum::extract::RawQuery;
use axum::routing::get;
use foreclick_model::{Confidence, Finder, Finding, NoticeKind, Rule};
use tower_http::services::ServeDir;

use crate::harness::{Sandbox, Server, fixture, in_repository};

#[test]
fn the_analysis_finds_the_bugs_of_the_example_and_no_others() {
    let app = in_repository("examples/plant-shop");
    let report = Sandbox::new().report(&app, &[]);
    let shown: Vec<_> = report.findings.iter().filter(|finding| finding.is_shown()).collect();
    let line_of = |finding: &Finding| {
        let text = fs::read_to_string(format!("{app}/{}", finding.location.file)).unwrap();
        text.lines().nth(finding.location.line as usize - 1).unwrap().to_owned()
    };

    let bugs: [(&str, &[Rule]); 4] = [
        ("card.balance", &[Rule::NullAccess]),
        ("holiday-note", &[Rule::NullAccess]),
        ("basket.claer", &[Rule::NotCallable]),
        ("islandsSurcharge", &[Rule::AbsentProperty, Rule::UndefinedConversion]),
    ];
    for (code, rules) in bugs {
        let finding = shown.iter().find(|finding| line_of(finding).contains(code));
        let finding = finding.unwrap_or_else(|| panic!("nothing at `{code}` in {shown:#?}"));
        assert!(
            rules.contains(&finding.rule) && finding.found_by.contains(&Finder::Analysis),
            "{finding:#?}"
        );
    }
    assert_eq!(shown.len(), bugs.len(), "{shown:#?}");
}

#[test]
fn todomvc_yields_analysed_units() {
    let app = in_repository("node_modules/todomvc/examples/vanillajs");
    assert!(fs::exists(&app).unwrap(), "run `npm ci` first, as `make test` does");
    // The units take a fraction of this budget. The search for orders would go on for minutes.
    let options = ["--events", &fixture("todomvc.json"), "--no-explore", "--budget", "20", "--json", "-"];
    let stats = Sandbox::new().run(&[&["scan", &app, "--offline"], &options[..]].concat()).report().stats;
    assert!(stats.actions > 0 && stats.snapshots > 0, "{stats:#?}");
    assert!(stats.functions_run * 2 > stats.functions, "{stats:#?}");
    assert!(stats.units_finished >= 5 && stats.functions_analyzed * 2 > stats.functions, "{stats:#?}");
}

#[test]
fn a_correct_app_has_no_findings() {
    let outcome = Sandbox::new().scan(&fixture("counter"), &[]);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
    assert!(outcome.stdout.starts_with("No findings"), "{outcome:#?}");
    assert!(outcome.stdout.contains("ran 1 of 1 function."), "{outcome:#?}");
}

#[test]
fn an_error_that_a_click_throws_confirms_its_alarm() {
    let report = Sandbox::new().report(&fixture("modules/shop.html"), &[]);
    let [finding] = &report.findings[..] else { panic!("{:#?}", report.findings) };
    assert_eq!((finding.rule, finding.confidence), (Rule::NullAccess, Confidence::Confirmed));
    assert_eq!(finding.location.to_string(), "pay.mjs:4:33");
    assert_eq!(finding.steps, ["click #pay"]);
    assert_eq!(finding.found_by, [Finder::Analysis, Finder::Runtime]);
}

#[test]
fn a_listener_that_never_fired_is_analysed() {
    let report = Sandbox::new().report(&fixture("modules/shop.html"), &["--no-explore", "--no-confirm"]);
    assert_eq!(report.stats.actions, 0);
    let [finding] = &report.findings[..] else { panic!("{:#?}", report.findings) };
    assert_eq!((finding.confidence, &finding.found_by[..]), (Confidence::Likely, &[Finder::Analysis][..]));
}

#[test]
fn ids_are_the_same_with_another_port_and_seed() {
    let sandbox = Sandbox::new();
    let id = |seed| sandbox.report(&fixture("modules/shop.html"), &["--seed", seed]).findings.remove(0).id;
    assert_eq!(id("1"), id("2"));
}

#[test]
fn spare_threads_do_not_change_the_analysis() {
    let files = ServeDir::new(in_repository("examples/plant-shop"));
    let (server, sandbox) = (Server::start(Router::new().fallback_service(files)), Sandbox::new());
    sandbox.run(&["measure", "collect", &server.url, "10", "1280", "800", "recording.json"]);
    let recording = sandbox.path("recording.json").display().to_string();
    let steps = |threads| {
        let sandbox = Sandbox::new().with_variable("RAYON_NUM_THREADS", threads);
        let printed = sandbox.run(&["measure", "analyze", &recording]).stdout;
        serde_json::from_str::<serde_json::Value>(&printed).unwrap()["steps"].as_u64().unwrap()
    };
    let alone = steps("1");
    assert!(alone > 0);
    assert_eq!(steps("16"), alone);
}

#[test]
fn a_script_that_does_not_parse_is_served_as_it_is_and_named() {
    let (sender, heard) = mpsc::channel();
    let listen = get(async move |RawQuery(query)| sender.send(query.unwrap()).unwrap());
    let files = ServeDir::new(fixture("broken-script"));
    let server = Server::start(Router::new().route("/heard", listen).fallback_service(files));
    let report = Sandbox::new().report(&server.url, &[]);

    assert_eq!(heard.try_recv().as_deref(), Ok("SyntaxError-3"));
    let notices: Vec<_> = report.notices.iter().map(|notice| (notice.kind, notice.file.as_deref())).collect();
    assert_eq!(notices, [(NoticeKind::UnparsedScript, Some("broken.js"))]);
    assert_eq!(report.stats.functions_run, report.stats.functions);
}

#[test]
fn a_module_that_one_input_imports_is_analysed_for_all() {
    let report = Sandbox::new().report(&in_repository("tests/cases/feedback/race-planner/bug"), &[]);
    let places: Vec<_> =
        report.findings.iter().map(|it| (&*it.location.file, it.location.line, it.proof.is_some())).collect();
    assert_eq!(places, [("ultra.js", 10, true)]);
}
