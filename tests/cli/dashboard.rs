//! The dashboard in a real browser, and the files for CI, from scans of an app that is full of markup.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Command;

use serde_json::Value;

use crate::databases::Database;
use crate::harness::{HASTE, Running, Sandbox, Server, fixture, in_repository, texts};

/// Returns its address, with the token.
fn serve(sandbox: &Sandbox, options: &[&str]) -> (Running, String) {
    let mut dashboard =
        sandbox.start(&[&["serve", "--port", "0", "--allow-host", "reviews.test"], options].concat());
    let mut greeting = String::new();
    BufReader::new(dashboard.child().stdout.as_mut().unwrap()).read_line(&mut greeting).unwrap();
    (dashboard, greeting.split(' ').find(|word| word.contains("?token=")).unwrap().to_owned())
}

#[track_caller]
fn browse(sandbox: &Sandbox, script: &str, urls: &[&str]) {
    let browser = foreclick_collector::find_browser(None).unwrap();
    let mut command = Command::new("node");
    command.arg(in_repository(&format!("tests/cli/{script}"))).arg(browser).args(urls);
    let output = command.current_dir(sandbox.path("")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn people_and_tools_can_read_what_the_scans_found() {
    review(&Database::sqlite());
}

#[test]
fn they_can_on_postgresql_too() {
    review(&Database::postgres());
}

fn review(database: &Database) {
    let sandbox = Sandbox::new().with_variable("FORECLICK_DB", database.address.to_str().unwrap());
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

    let (_dashboard, url) = serve(&sandbox, &[]);
    browse(&sandbox, "reviewer.mjs", &[&url]);

    // The script has called the last finding a false alarm.
    let outcome = scan(&code.replace("handlers.missing()", "0"));
    assert!(outcome.status == Some(0) && outcome.stdout.contains("1 ignored or dismissed"), "{outcome:#?}");
}

const SHOP: &str = r#"<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<a href="/help">Help</a> <a href="/admin">Admin</a> <button id="load">Load</button> <button id="first" hidden>First</button>
<button id="vault" hidden>Vault</button><p></p><script src="/änderung.js"></script>"#;
const SHOP_CODE: &str = r#"let items;
document.querySelector('#load').onclick = async () => {
  const reply = await fetch('/api/items').catch(() => null);
  if (!reply?.ok) return;
  items = (await reply.json()).items;
  document.querySelector('#first').hidden = false;
};
document.querySelector('#first').onclick = () => {
  if (document.title === 'never') {
    document.title = 'skipped';
  }
  document.querySelector('p').textContent = items[0].name;
  document.dispatchEvent(new CustomEvent('shown'));
};
document.addEventListener('shown', () => document.body.classList.add('shown'));
document.querySelector('#vault').onclick = () => document.body.classList.add('open');
"#;

#[test]
fn a_developer_can_act_on_a_finding_and_work_through_a_list() {
    use axum::routing::get;
    let files =
        [("/", SHOP), ("/%C3%A4nderung.js", SHOP_CODE), ("/help", "<!doctype html><a href=/>Back</a>")];
    let router = texts(&files)
        .route("/api/items", get(axum::Json(serde_json::json!({ "items": [{ "name": "Fern" }] }))));
    let (server, sandbox) = (Server::start(router), Sandbox::new());
    fs::write(sandbox.path("änderung.js"), SHOP_CODE).unwrap();
    let outcome = sandbox.scan(&server.url, &["--shard=1/1", "--exclude=/admin", HASTE, "--json=scan.json"]);
    assert!(outcome.status == Some(1) && outcome.stdout.contains("änderung.js:12:"), "{outcome:#?}");

    // A second app gets one finding more than a page holds.
    let mut report: Value = serde_json::from_slice(&fs::read(sandbox.path("scan.json")).unwrap()).unwrap();
    let copy = |number: u32| {
        let mut finding = report["findings"][0].clone();
        (finding["id"], finding["line"]) = (format!("{number:012}").into(), number.into());
        finding
    };
    report["findings"] = (1..=51).map(copy).collect();
    fs::write(sandbox.path("many.json"), report.to_string()).unwrap();

    for database in [Database::sqlite(), Database::postgres()] {
        let db = format!("--db={}", database.address.display());
        for (file, name) in [("scan.json", "--name=shop"), ("many.json", "--name=many")] {
            let outcome = sandbox.run(&["merge", file, name, &db]);
            assert_eq!(outcome.status, Some(1), "{outcome:#?}");
        }
        let dashboards = [serve(&sandbox, &[&db]), serve(&sandbox, &[&db])];
        browse(&sandbox, "developer.mjs", &[&dashboards[0].1, &dashboards[1].1]);
    }
}
