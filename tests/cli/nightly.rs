//! Scans that are compared with earlier ones, and scans in shards.

use std::collections::BTreeSet;
use std::fs;
use std::process::{Command, Stdio};

use foreclick_model::{Report, Severity};

use crate::harness::{HASTE, Sandbox, fixture, free_port};

const GUARD: (&str, &str) = ("// GUARD", "if (!locker) return;");

/// Writes a version of the app into a folder of the sandbox.
fn deploy(sandbox: &Sandbox, folder: &str, changes: &[(&str, &str)]) {
    fs::create_dir_all(sandbox.path(folder)).unwrap();
    for file in ["index.html", "app.js"] {
        let text = fs::read_to_string(fixture(&format!("nights/{file}"))).unwrap();
        let text = changes.iter().fold(text, |text, (from, to)| text.replace(from, to));
        fs::write(sandbox.path(folder).join(file), text).unwrap();
    }
}

/// The exit status and the report.
pub fn scan(sandbox: &Sandbox, target: &str, options: &[&str]) -> (i32, Report) {
    let outcome = sandbox.scan(target, &[&["--json", "report.json"], options].concat());
    assert_ne!(outcome.status, Some(2), "{outcome:#?}");
    (
        outcome.status.unwrap(),
        serde_json::from_slice(&fs::read(sandbox.path("report.json")).unwrap()).unwrap(),
    )
}

/// What a report says of each finding, with its id.
pub fn news(report: &Report) -> Vec<(&str, &str)> {
    let shown =
        report.findings.iter().filter(|it| it.is_shown()).map(|it| (it.status.unwrap().name(), &*it.id));
    let fixed = report.fixed.iter().map(|it| ("fixed", &*it.finding.id));
    shown.chain(fixed).chain(report.unchecked.iter().map(|it| ("unchecked", &*it.finding.id))).collect()
}

fn four_nights(options: impl Fn(usize) -> Vec<String>) {
    let sandbox = Sandbox::new();
    let moved = [("function openLocker() {", "// Opens it.\n\nfunction openLocker ()\n{"), ("'", "\"")];
    let nights: [(&[_], _, _); 4] =
        [(&[], "new", 1), (&moved, "known", 0), (&[GUARD], "fixed", 0), (&[], "regressed", 1)];
    let mut id = None;
    for (night, (changes, word, status)) in nights.into_iter().enumerate() {
        // Each checkout is in another folder, and is served on another port.
        let (folder, options) = (format!("checkout-{night}"), options(night));
        deploy(&sandbox, &folder, changes);
        let (exit, report) = scan(&sandbox, &folder, &Vec::from_iter(options.iter().map(String::as_str)));
        let id = id.get_or_insert_with(|| report.findings[0].id.clone());
        assert_eq!((exit, news(&report)), (status, vec![(word, id.as_str())]), "night {night}: {report:#?}");
    }
}

#[test]
fn four_nights_against_the_last_scan() {
    four_nights(|_| vec!["--baseline=last".into()]);
}

#[test]
fn four_nights_against_a_file_with_no_database_kept() {
    four_nights(|night| {
        [format!("--db={night}.db")]
            .into_iter()
            .chain((night > 0).then(|| "--baseline=report.json".into()))
            .collect()
    });
}

#[test]
fn a_short_scan_fixes_nothing_and_a_replay_keeps_a_finding() {
    let sandbox = Sandbox::new();
    deploy(&sandbox, "app", &[]);
    let id = scan(&sandbox, "app", &[]).1.findings.remove(0).id;

    // With no replays, the analysis is kept from the code, and then the explorer is.
    for options in [["--library", "app.js"], ["--skip", "#open"]] {
        deploy(&sandbox, "app", &[GUARD]);
        let (_, blind) = scan(&sandbox, "app", &[&["--no-confirm"], &options[..]].concat());
        assert_eq!(news(&blind), [("unchecked", &*id)], "{blind:#?}");
    }

    deploy(&sandbox, "app", &[("openLocker", "unlock"), ("const lockers", "\n\nconst lockers")]);
    let (exit, renamed) = scan(&sandbox, "app", &["--no-explore", "--baseline", "last"]);
    assert_eq!((exit, news(&renamed)), (0, vec![("known", &*id)]), "{renamed:#?}");
    assert_eq!(renamed.findings[0].location.line, 10);

    deploy(&sandbox, "app", &[("function openLocker", "function function")]);
    assert_eq!(news(&scan(&sandbox, "app", &[]).1).last(), Some(&("unchecked", &*id)));
    assert_eq!(sandbox.run(&["prune", "--keep", "1"]).stdout, "Deleted 3 scans.\n");
    sandbox.run(&["prune"]).assert_fails_with("required", "--keep");
}

#[test]
fn levels_and_comments_decide_what_fails() {
    let sandbox = Sandbox::new();
    deploy(&sandbox, "app", &[]);
    fs::write(sandbox.path("foreclick.toml"), "no-explore = true\n[rules]\nnull-access = 'warning'").unwrap();
    let git = |arguments: &[&str]| {
        Command::new("git").current_dir(sandbox.path("app")).args(arguments).output().unwrap().stdout
    };
    git(&["init", "--initial-branch=trunk"]);
    git(&[
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.test",
        "commit",
        "--allow-empty",
        "--message=Begin",
    ]);
    let (exit, report) = scan(&sandbox, "app", &["--fail-on", "error"]);
    assert_eq!((exit, report.findings[0].severity), (0, Severity::Warning));
    assert_eq!(report.revision.branch.as_deref(), Some("trunk"));
    assert_eq!((report.revision.commit.unwrap() + "\n").as_bytes(), git(&["rev-parse", "HEAD"]));

    let (exit, report) = scan(&sandbox, "app", &["--rule", "null-access=off"]);
    assert_eq!((exit, news(&report)), (0, vec![]));
    for (comment, status) in
        [("// foreclick-ignore null-access -- staff know", 0), ("// foreclick-ignore null-acess", 1)]
    {
        deploy(&sandbox, "app", &[("// GUARD", comment)]);
        let (exit, report) = scan(&sandbox, "app", &[]);
        assert_eq!(
            (exit, report.findings[0].ignored, report.notices.len()),
            (status, status == 0, status as usize),
            "{report:#?}"
        );
    }
    fs::write(sandbox.path("foreclick.toml"), "[rules]\nnull-acess = 'off'").unwrap();
    sandbox.scan("app", &[]).assert_fails_with("foreclick.toml:2:", "did you mean `null-access`?");
    sandbox
        .scan("app", &["--no-config", "--baseline", "app/app.js"])
        .assert_fails_with("is not a report", "--json");
}

#[test]
fn two_shards_merged_find_what_one_scan_finds() {
    let (sandbox, app) = (Sandbox::new(), fixture("mall"));
    let ids = |report: &Report| BTreeSet::from_iter(news(report).into_iter().map(|(_, id)| id.to_owned()));
    let whole = scan(&sandbox, &app, &["--db", "whole.db", HASTE]).1;
    for (shard, file) in [("1/2", "1.json"), ("2/2", "2.json")] {
        assert_eq!(ids(&scan(&sandbox, &app, &["--shard", shard, HASTE]).1).len(), 2);
        fs::rename(sandbox.path("report.json"), sandbox.path(file)).unwrap();
    }
    sandbox.run(&["merge", "2.json"]).assert_fails_with("shard 1/2 is missing", "all 2");
    sandbox.run(&["merge", "1.json", "1.json"]).assert_fails_with("given twice", "once");

    let outcome = sandbox.run(&["merge", "2.json", "1.json", "--json", "-"]);
    let merged: Report = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:#?}"));
    assert_eq!((outcome.status, ids(&merged).len(), ids(&merged)), (Some(1), 4, ids(&whole)));
    assert_eq!((merged.coverage, merged.stats.functions_run), (whole.coverage, whole.stats.functions_run));
    assert!(sandbox.has_stored("PNG") && sandbox.has_stored("<title>tools"));
    assert_eq!(sandbox.run(&["merge", "1.json", "2.json", "--baseline", "last"]).status, Some(0));
}

#[test]
fn a_browser_that_runs_elsewhere_is_used_and_left_running() {
    let (sandbox, port) = (Sandbox::new(), free_port());
    let options = ["--browser-url", &format!("http://localhost:{port}")];
    sandbox.scan(&fixture("nights"), &options).assert_fails_with("cannot use the browser", "--browser-url");

    let mut browser = Command::new(foreclick_collector::find_browser(None).unwrap());
    browser.args([
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]);
    browser.args([
        format!("--remote-debugging-port={port}"),
        format!("--user-data-dir={}", sandbox.path("profile").display()),
    ]);
    let mut browser = crate::harness::Running::of(browser.stdout(Stdio::null()).stderr(Stdio::null()));
    while std::net::TcpStream::connect(("127.0.0.1", port)).is_err() {
        assert!(browser.child().try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    assert!(sandbox.report(&fixture("nights"), &options).findings[0].proof.is_some());
    assert!(browser.child().try_wait().unwrap().is_none());
}
