//! The dashboard in a real browser, and the files for CI, from scans of an app that is full of markup.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Command;

use crate::harness::{Sandbox, fixture, in_repository};

#[test]
fn people_and_tools_can_read_what_the_scans_found() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("app")).unwrap();
    fs::copy(fixture("markup/index.html"), sandbox.path("app/index.html")).unwrap();
    let code = fs::read_to_string(fixture("markup/app.js")).unwrap();
    let outputs =
        ["--sarif=report.sarif", "--junit=report.xml", "--html=report.html", "--markdown=report.md"];
    let scan = |code: &str| {
        fs::write(sandbox.path("app/<b class=injected>.js"), code).unwrap();
        sandbox.scan("app", &[&["--name", "<em class=injected>"], &outputs[..]].concat())
    };
    assert_eq!(scan(&code).status, Some(1));
    assert_eq!(scan(&code.replace("handlers.missing()", "0")).status, Some(1));

    let mut dashboard = sandbox.start(&["serve", "--port", "0", "--allow-host", "reviews.test"]);
    let mut greeting = String::new();
    BufReader::new(dashboard.child().stdout.as_mut().unwrap()).read_line(&mut greeting).unwrap();
    let url = greeting.split(' ').find(|word| word.contains("?token=")).unwrap();
    let browser = foreclick_collector::find_browser(None).unwrap();
    let mut reviewer = Command::new("node");
    reviewer.arg(in_repository("tests/cli/reviewer.mjs")).arg(browser).arg(url).current_dir(sandbox.path(""));
    let output = reviewer.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    // The script has called the last finding a false alarm.
    let outcome = scan(&code.replace("handlers.missing()", "0"));
    assert!(outcome.status == Some(0) && outcome.stdout.contains("1 ignored or dismissed"), "{outcome:#?}");
}
