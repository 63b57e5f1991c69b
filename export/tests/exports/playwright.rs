use std::fs;

use foreclick_export::{Error, Format, Site, export};
use foreclick_model::{ControlName, Finding, NameKind, Rule};

use crate::cases::{CONDITIONS, HOSTILE, findings, repository, write_app};
use crate::runner;

/// The finding whose steps fill `#code` and click `#apply`, with names for the two.
fn named(names: [(NameKind, &str); 2], is_locator: bool) -> Finding {
    let name = |(kind, text): (_, &str)| {
        Some(ControlName {
            kind,
            role: "button".into(),
            text: text.into(),
            position: 1,
            count: 1,
            is_locator,
        })
    };
    let mut finding = findings()["text"].clone();
    finding.witness.names = names.map(name).into();
    finding
}

#[test]
fn a_name_becomes_a_locator_only_if_it_leads_to_one_element() {
    let site = Site::scanned("http://localhost:3000/", "http://localhost:3000/").unwrap();
    let text = |names, is_locator| {
        export(Format::Playwright, &named(names, is_locator), &site, Some(CONDITIONS)).unwrap().text
    };
    let plain = [(NameKind::Label, "Code"), (NameKind::Role, "Apply")];
    let odd = [(NameKind::Label, "Code [secret]"), (NameKind::TestId, HOSTILE)];
    for (test, line) in [
        (text(plain, true), r#"await fill(app, page.getByLabel("Code", { exact: true }), "VIP");"#),
        (text(plain, true), r#"await click(app, page.getByRole("button", { name: "Apply", exact: true }));"#),
        (text(plain, false), r##"await click(app, "#apply");"##),
        (text(odd, true), r##"await fill(app, "#code", "VIP");"##),
        (text(odd, true), r#"page.getByTestId("'\"`${process.exit(9)}*/\nprocess.exit(9)\u2028process"#),
    ] {
        assert!(test.contains(line), "{line}");
    }
}

#[test]
fn a_test_fails_on_the_bug_and_passes_only_on_the_fixed_app() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_app(&folder.join("bug"), false);
    write_app(&folder.join("fixed"), true);
    write_app(&folder.join("scriptless"), false);
    fs::remove_file(folder.join("scriptless/app.js")).unwrap();
    write_app(&folder.join("locked"), false);
    let page = fs::read_to_string(folder.join("locked/index.html")).unwrap();
    fs::write(folder.join("locked/index.html"), page + "<style>body > * { display: none }</style>").unwrap();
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

    expect("text", &findings["text"], "locked", "failed", "did not get to the bug's place");

    let named = named([(NameKind::Placeholder, "Coupon"), (NameKind::Role, "Apply")], true);
    expect("named", &named, "bug", "failed", "The bug is there: the text bug");
    expect("named", &named, "fixed", "passed", " []");
    expect("named", &named, "other", "failed", "should be the app");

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

#[test]
fn a_test_lets_an_app_start_that_does_so_in_turns_of_timers_and_imports() {
    let folder = tempfile::tempdir().unwrap();
    let (app, tests) = (folder.path().join("app"), folder.path().join("e2e"));
    let code = r#"(async () => {
      for (const turn of [1, 2, 3]) {
        await new Promise((resolve) => setTimeout(resolve));
        await import(`./part.js?${turn}`);
      }
      apply.onclick = () => undefined.amount;
    })();"#;
    let page = "<input id=code><button id=apply>Apply</button><script src=app.js></script>";
    for (path, text) in
        [(app.join("index.html"), page), (app.join("app.js"), code), (app.join("part.js"), "")]
    {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let site = Site::scanned(app.to_str().unwrap(), "http://localhost:8000/").unwrap();
    let test = export(Format::Playwright, &findings()["text"], &site, Some(CONDITIONS)).unwrap().text;
    fs::create_dir(&tests).unwrap();
    fs::write(tests.join("late.spec.js"), test).unwrap();
    let outcomes = runner::run(repository(), &tests, &[]);
    assert!(outcomes["late"].details.contains("The bug is there"), "{outcomes:#?}");
}
