//! A report is the same in its file, in the database and over HTTP.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use crate::harness::{Sandbox, fixture};

fn get(address: &str, path: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    write!(stream, "GET {path} HTTP/1.0\r\nHost: {address}\r\n\r\n").unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    let (head, body) = response.split_once("\r\n\r\n").unwrap();
    assert!(head.contains(" 200 "), "{response}");
    body.to_owned()
}

#[test]
fn a_running_dashboard_shows_the_report_of_a_new_scan() {
    let sandbox = Sandbox::new();
    let mut dashboard = sandbox.start(&["serve", "--port", "0"]);
    let mut greeting = String::new();
    BufReader::new(dashboard.child().stdout.as_mut().unwrap()).read_line(&mut greeting).unwrap();
    let address = greeting.split('/').nth(2).unwrap();
    assert!(address.starts_with("127.0.0.1:"), "{greeting}");

    let outcome = sandbox.scan(&fixture("modules/shop.html"), &["--json", "report.json"]);
    assert_eq!(outcome.status, Some(1), "{outcome:#?}");
    let report: Value = serde_json::from_slice(&fs::read(sandbox.path("report.json")).unwrap()).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&get(address, "/api/scans/1/report")).unwrap(), report);

    let id = report["findings"][0]["id"].as_str().unwrap();
    assert!(outcome.stdout.contains(id) && outcome.stdout.contains("modules/pay.mjs:4:33"), "{outcome:#?}");
    assert!(get(address, &format!("/findings/{id}")).contains("session.user.<mark>name</mark>"));
}

#[test]
fn a_damaged_database_loses_neither_the_report_nor_itself() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("notes.db"), "not a database").unwrap();
    let outcome = sandbox.scan(&fixture("counter"), &["--db", "notes.db", "--json", "report.json"]);
    outcome.assert_fails_with("not stored", "--db");
    assert!(outcome.stdout.contains("No findings"), "{outcome:#?}");
    assert!(fs::read_to_string(sandbox.path("report.json")).unwrap().contains(r#""format": 1"#));

    sandbox.run(&["serve", "--port", "0", "--db", "notes.db"]).assert_fails_with("notes.db", "--db");
    assert_eq!(fs::read_to_string(sandbox.path("notes.db")).unwrap(), "not a database");
}
