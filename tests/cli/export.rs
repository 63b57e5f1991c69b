//! `foreclick export` on what a real scan has stored.

use std::fs;
use std::path::Path;

use foreclick_model::Rule;
use serde_json::Value;

use crate::harness::{Sandbox, fixture};
use crate::playwright;

#[test]
fn the_tests_of_a_scan_fail_until_the_app_is_fixed() {
    let sandbox = Sandbox::new();
    for (folder, fixes) in
        [("app", &[][..]), ("fixed", &[("draft.words", "draft?.words"), ("letter:", "price:")])]
    {
        fs::create_dir(sandbox.path(folder)).unwrap();
        for name in ["index.html", "draft.js"] {
            let text = fs::read_to_string(fixture(&format!("draft/{name}"))).unwrap();
            let text = fixes.iter().fold(text, |text, (from, to)| text.replace(from, to));
            fs::write(sandbox.path(folder).join(name), text).unwrap();
        }
    }
    let report = sandbox.report("app", &[]);
    let id = |rule| report.findings.iter().find(|finding| finding.rule == rule).unwrap().id.as_str();
    let (crash, sum) = (id(Rule::NullAccess), id(Rule::UndefinedConversion));

    fs::create_dir(sandbox.path("e2e")).unwrap();
    for arguments in [
        &[crash, "--output", "e2e"][..],
        &[sum, "--output", "e2e/sum.spec.js"],
        &[crash, "--output", "e2e/crash-fixed.spec.js", "--target", "fixed"],
        &[sum, "--output", "e2e/sum-fixed.spec.js", "--target", "fixed"],
    ] {
        let outcome = sandbox.run(&[&["export"], arguments].concat());
        assert!(outcome.status == Some(0) && outcome.stderr.starts_with("Wrote e2e/"), "{outcome:#?}");
    }
    let outcomes = playwright::run(Path::new(env!("CARGO_MANIFEST_DIR")), &sandbox.path("e2e"), &[]);
    for name in [&format!("null-access-{crash}"), "sum"] {
        assert!(outcomes[name].status == "failed" && outcomes[name].details.contains("The bug is there"));
    }
    assert!(
        ["crash-fixed", "sum-fixed"].iter().all(|name| outcomes[*name].status == "passed"),
        "{outcomes:#?}"
    );

    let outcome = sandbox.run(&["export", crash, "--format", "recorder", "--target", "localhost:3000"]);
    let recording: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let steps = recording["steps"].as_array().unwrap();
    assert_eq!(steps[1]["url"], "http://localhost:3000/");
    let clicks = steps.iter().filter(|step| step["type"] == "click").map(|step| &step["selectors"][0][0]);
    assert_eq!(Vec::from_iter(clicks), ["#discard", "#save"]);

    sandbox.run(&["export", crash, "--format", "cypress"]).assert_fails_with("cypress", "`playwright`");
    sandbox.run(&["export", crash, "--output", "no/such.js"]).assert_fails_with("no/such.js", "--output");
    sandbox.run(&["export", "nothing"]).assert_fails_with("no stored scan has", "--db");
}
