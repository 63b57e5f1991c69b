//! Recorder files: playing them, and writing them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use foreclick_model::Report;
use serde_json::{Value, json};

use crate::harness::{Sandbox, fixture, in_repository};

/// The app throws a log of all that was done to it.
fn log_of(report: &Report) -> &str {
    let finding = report.findings.iter().find(|finding| finding.location.file == "second.html");
    finding.unwrap_or_else(|| panic!("{report:#?}")).message.split_once("Error: ").unwrap().1
}

#[test]
fn each_kind_of_step_and_selector_is_played() {
    let options = ["--events", &fixture("flows/all.json"), "--no-explore", "--no-confirm"];
    let report = Sandbox::new().report(&fixture("flows"), &options);
    assert_eq!(
        log_of(&report),
        "ctrl+b:${x} size:m offline double menu middle hover inner inner frame scroll:120 900"
    );
}

#[test]
fn a_step_that_fails_is_named_with_its_selectors_and_a_screenshot() {
    let sandbox = Sandbox::new();
    let fails = |step: Value, cause: &str, remedy: &str| {
        let flow = json!({ "title": "", "timeout": 300, "steps": [{ "type": "hover", "selectors": ["#save"] }, step] });
        fs::write(sandbox.path("flow.json"), flow.to_string()).unwrap();
        sandbox.scan(&fixture("flows"), &["--events", "flow.json"]).assert_fails_with(cause, remedy);
    };
    let click =
        json!({ "type": "click", "selectors": ["#gone", ["aria/Gone", "b"]], "offsetX": 1, "offsetY": 1 });
    fails(
        click,
        "step 2 of flow.json (click `#gone` or `aria/Gone >>> b`) failed: no visible element",
        "failed-step.png",
    );
    assert!(fs::read(sandbox.path(".foreclick/failed-step.png")).unwrap().starts_with(b"\x89PNG"));
    fails(json!({ "type": "clack" }), "flow.json: step 2: unknown type `clack`", "`click`");
    fails(json!({ "type": "click" }), "flow.json: step 2", "no `selectors`");
}

#[test]
fn what_is_recorded_can_be_played_and_holds_no_password() {
    let sandbox =
        Sandbox::new().with_variable("DISPLAY", "none").with_variable("FORECLICK_PASSWORD", "other");
    let browser = foreclick_collector::find_browser(None).unwrap();
    // It has no window, and tells the script below where it listens.
    let wrapper = format!(
        "#!/bin/sh\necho \"$@\" > arguments\nexec env -u DISPLAY '{}' --headless \"$@\"\n",
        browser.display()
    );
    fs::write(sandbox.path("browser"), wrapper).unwrap();
    fs::set_permissions(sandbox.path("browser"), fs::Permissions::from_mode(0o755)).unwrap();
    let recording = sandbox.start(&["record", &fixture("flows"), "--offline", "--browser", "./browser"]);
    let person = Command::new("node")
        .arg(in_repository("tests/cli/person.mjs"))
        .arg(sandbox.path("arguments"))
        .output()
        .unwrap();
    assert!(person.status.success(), "{}", String::from_utf8_lossy(&person.stderr));
    let outcome = recording.finish();
    assert!(outcome.status == Some(0) && outcome.stderr.contains("FORECLICK_PASSWORD"), "{outcome:#?}");

    let text = fs::read_to_string(sandbox.path("recording.json")).unwrap();
    assert!(text.contains("${FORECLICK_PASSWORD}") && !text.contains("hunter"), "{text}");
    let parse = "require('@puppeteer/replay').parse(JSON.parse(process.argv[1]))";
    assert!(
        Command::new("node")
            .args(["-e", parse, &text])
            .current_dir(in_repository(""))
            .status()
            .unwrap()
            .success()
    );
    let report =
        sandbox.report(&fixture("flows"), &["--events", "recording.json", "--no-explore", "--no-confirm"]);
    assert_eq!(log_of(&report), "size:m online double frame 1280", "{text}");
    sandbox.run(&["record", &fixture("flows")]).assert_fails_with("exists already", "--output");
}
