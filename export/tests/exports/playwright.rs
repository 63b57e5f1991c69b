use std::fs;

use foreclick_export::{Error, Format, Site, export};
use foreclick_model::{Finding, Rule};

use crate::cases::{CONDITIONS, findings, repository, write_app};
use crate::runner;

#[test]
fn a_test_fails_on_the_bug_and_passes_only_on_the_fixed_app() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_app(&folder.join("bug"), false);
    write_app(&folder.join("fixed"), true);
    write_app(&folder.join("scriptless"), false);
    fs::remove_file(folder.join("scriptless/app.js")).unwrap();
    fs::create_dir(folder.join("other")).unwrap();
    fs::write(folder.join("other/index.html"), "<button>Hello</button><script src=app.js></script>").unwrap();
    fs::write(folder.join("other/app.js"), "document.title = 'Hello';").unwrap();

    let mut expected = Vec::new();
    let mut expect = |name: &str, finding: &Finding, version: &str, status: &'static str, detail: &str| {
        let site = Site::scanned(folder.join(version).to_str().unwrap(), "http://127.0.0.1:1/").unwrap();
        let test = export(Format::Playwright, finding, &site.seen_from(folder), Some(CONDITIONS)).unwrap();
        fs::write(folder.join(format!("{name}-{version}.spec.js")), test.text).unwrap();
        expected.push((format!("{name}-{version}"), status, detail.to_owned()));
    };
    let findings = findings();
    for (name, finding) in &findings {
        expect(name, finding, "bug", "failed", &format!("The bug is there: the {name} bug"));
        // Its fix disables the last step's button. In the others, every step must still be done.
        let notes = if name == "late-request" { r#""description":"click #sum""# } else { " []" };
        if name != "gestures" {
            expect(name, finding, "fixed", "passed", notes);
        }
    }
    expect("text", &findings["text"], "other", "failed", "should be the app");
    expect("url", &findings["url"], "other", "failed", "should be the app");
    expect("text", &findings["text"], "scriptless", "failed", "app.js should load");

    let unproven = Finding { proof: None, ..findings["text"].clone() };
    expect("unproven", &unproven, "bug", "failed", "reading 'amount'");
    expect("unproven", &unproven, "fixed", "passed", " []");
    expect("silent", &Finding { rule: Rule::MisspeltWrite, ..unproven }, "bug", "skipped", "fixme");

    let outcomes = runner::run(repository(), folder, &[]);
    let wrong: Vec<_> = (expected.iter())
        .filter(|(name, status, detail)| {
            outcomes[name].status != *status || !outcomes[name].details.contains(detail)
        })
        .map(|(name, status, _)| format!("{name} should have {status}: {:?}", outcomes[name]))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_test_comes_before_its_helpers() {
    let site = Site::scanned("http://localhost:3000/", "http://localhost:3000/").unwrap();
    let test = export(Format::Playwright, &findings()["late-request"], &site, Some(CONDITIONS)).unwrap();
    assert_eq!((test.file_name.as_str(), test.warnings.len()), ("null-access-9f2c41d07a3b.spec.js", 0));
    insta::assert_snapshot!(test.text.split_once("\n// The helpers").unwrap().0);
}

#[test]
fn a_finding_that_no_steps_reach_is_refused() {
    let site = Site::scanned("/shop", "http://127.0.0.1:1/").unwrap();
    let finding = Finding { reached: false, ..findings()["text"].clone() };
    for format in [Format::Playwright, Format::Recorder] {
        assert_eq!(export(format, &finding, &site, None), Err(Error::Unreached { id: finding.id.clone() }));
    }
}
