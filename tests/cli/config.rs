//! `foreclick.toml`, `foreclick init` and `--start`.

use std::fs;
use std::process::Command;

use axum::Router;
use foreclick_model::Report;

use crate::harness::{Sandbox, Server, fixture, free_port};

#[test]
fn the_file_gives_options_in_any_encoding_and_the_command_line_wins() {
    let sandbox = Sandbox::new();
    fs::create_dir_all(sandbox.path("project/app")).unwrap();
    fs::copy(fixture("site/tab.html"), sandbox.path("project/app/index.html")).unwrap();
    let text = "target = 'app'\r\nseed = 1_000\r\nviewport = '640x480'\r\noffline = true\r\nno-explore = true\r\njson = 'é.json'\r\n";
    let marked = format!("\u{feff}{text}");
    let encodings = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in encodings {
        fs::write(sandbox.path("project/options.toml"), bytes).unwrap();
        let outcome = sandbox.run(&["--config", "project/options.toml", "scan", "--viewport", "800x600"]);
        let json = fs::read(sandbox.path("project/é.json")).unwrap_or_else(|_| panic!("{outcome:#?}"));
        let conditions = serde_json::from_slice::<Report>(&json).unwrap().conditions.unwrap();
        assert_eq!((conditions.seed, conditions.width), (1000, 800));
        fs::remove_file(sandbox.path("project/é.json")).unwrap();
    }
}

#[test]
fn the_command_line_adds_to_a_list() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("foreclick.toml"), "skip = ['button']").unwrap();
    let report = sandbox.report(&fixture("site/tab.html"), &["--skip", "a"]);
    assert_eq!(report.stats.functions_run, 0, "{report:#?}");
    assert!(report.findings.iter().all(|finding| finding.proof.is_none()), "{report:#?}");
    assert!(sandbox.report(&fixture("site/tab.html"), &["--no-config"]).findings[0].proof.is_some());
}

#[test]
fn a_fault_in_the_file_gets_its_line_and_a_remedy() {
    let sandbox = Sandbox::new();
    for (text, cause, remedy) in [
        ("seed = 1\r\n\r\nbudgit = 5", "foreclick.toml:3: unknown key `budgit`", "did you mean `budget`?"),
        ("read_only = true", ":1: unknown key `read_only`", "`read-only`"),
        ("port = 1", ":1: unknown key `port`", "under [serve]"),
        ("[serve]\nport = 1\nseed = 2", ":3: unknown key `seed`", "above the first table"),
        ("[srve]\nport = 1", ":1: unknown key `srve`", "`serve`"),
        ("\nbudget = -3", ":2: `budget`", "from 1 to"),
        ("offline = 'yes'", ":1: `offline`", "true or false"),
        ("skip = [true]", ":1: `skip`", "list of strings"),
        ("\nheader = \"X-Key: hidden\\q\"", "foreclick.toml:2:", "escape"),
    ] {
        fs::write(sandbox.path("foreclick.toml"), text).unwrap();
        let outcome = sandbox.run(&["scan", "."]);
        outcome.assert_fails_with(cause, remedy);
        assert!(!outcome.stderr.contains("hidden"));
    }
}

#[test]
fn init_writes_a_file_with_which_a_scan_starts_and_stops_the_server() {
    let (sandbox, port) = (Sandbox::new(), free_port());
    let server = format!(
        "fs.writeFileSync('pid', `${{process.pid}}`); process.on('SIGTERM', () => {{}}); \
         setTimeout(() => http.createServer((_, reply) => reply.end('<button>Up</button>')).listen({port}, '127.0.0.1'), 500)"
    );
    fs::write(
        sandbox.path("server.js"),
        format!("const fs = require('fs'), http = require('http'); {server}"),
    )
    .unwrap();
    fs::write(
        sandbox.path("package.json"),
        format!(r#"{{"scripts": {{"dev": "node server.js --port {port} | cat"}}}}"#),
    )
    .unwrap();
    assert_eq!(sandbox.run(&["init"]).status, Some(0));
    sandbox.run(&["init"]).assert_fails_with("exists already", "edit it");

    let outcome = sandbox.run(&["scan", "--offline"]);
    assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    let pid = fs::read_to_string(sandbox.path("pid")).unwrap();
    let state = Command::new("ps").args(["-o", "stat=", "-p", &pid]).output().unwrap().stdout;
    assert!(state.is_empty() || state.starts_with(b"Z"), "the server still runs");
}

#[test]
fn a_server_that_does_not_start_is_reported_with_its_output() {
    let (sandbox, url) = (Sandbox::new(), format!("http://127.0.0.1:{}/", free_port()));
    sandbox
        .scan(&url, &["--start", "echo no $((6 * 7)) >&2; exit 3"])
        .assert_fails_with("exit status: 3", "| no 42");
    sandbox
        .scan(&url, &["--start", "sleep 600", "--start-timeout", "1"])
        .assert_fails_with("did not answer", "--start-timeout");
    let taken = Server::start(Router::new());
    sandbox.scan(&taken.url, &["--start", "true"]).assert_fails_with("something listens on", "stop it");
}
