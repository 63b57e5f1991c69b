//! A report is the same in its file, in the database and over HTTP, and no fault loses one that was stored.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use foreclick_store::Store;
use serde_json::Value;

use crate::harness::{Running, Sandbox, fixture};

fn get(address: &str, path: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    write!(stream, "GET {path} HTTP/1.0\r\nHost: {address}\r\n\r\n").unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    let (head, body) = response.split_once("\r\n\r\n").unwrap();
    assert!(head.contains(" 200 "), "{response}");
    body.to_owned()
}

fn start_dashboard(sandbox: &Sandbox) -> (Running, String) {
    let mut dashboard = sandbox.start(&["serve", "--port", "0"]);
    let mut greeting = String::new();
    BufReader::new(dashboard.child().stdout.as_mut().unwrap()).read_line(&mut greeting).unwrap();
    let address = greeting.split('/').nth(2).unwrap();
    assert!(address.starts_with("127.0.0.1:"), "{greeting}");
    (dashboard, address.to_owned())
}

#[test]
fn a_running_dashboard_shows_the_report_of_a_new_scan() {
    let sandbox = Sandbox::new();
    let (_dashboard, address) = start_dashboard(&sandbox);
    let address = &address;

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

/// A program whose text takes a while to store.
fn write_program(sandbox: &Sandbox, number: usize) {
    let text = format!("function run() {{ null.x{number}; }}\nrun();\n{}", "// filler\n".repeat(300_000));
    fs::write(sandbox.path("main.js"), text).unwrap();
}

const CHECK: &[&str] = &["check", "main.js", "--budget", "600"];

/// Each of them is read whole.
fn count_scans(sandbox: &Sandbox) -> usize {
    let read = async {
        let store = Store::open(&sandbox.path(".foreclick/scans.db")).await.unwrap();
        let scans = store.scans(None, 100).await.unwrap();
        for scan in &scans {
            assert_eq!(store.report(scan.id).await.unwrap().unwrap().findings.len(), 1);
        }
        scans.len()
    };
    tokio::runtime::Runtime::new().unwrap().block_on(read)
}

#[test]
fn a_kill_in_the_middle_of_a_save_loses_no_earlier_scan() {
    let (sandbox, mut kept) = (Sandbox::new(), 1);
    write_program(&sandbox, 0);
    assert_eq!(sandbox.run(CHECK).status, Some(1));
    let journal = sandbox.path(".foreclick/scans.db-journal");
    let has_cut_a_save = (1..20).any(|number| {
        write_program(&sandbox, number);
        let mut check = sandbox.start(CHECK);
        while !journal.exists() && check.child().try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        drop(check);
        let (was_saving, now) = (journal.exists(), count_scans(&sandbox));
        assert!(now == kept + usize::from(!was_saving));
        kept = now;
        was_saving
    });
    assert!(has_cut_a_save);
    assert_eq!((sandbox.run(CHECK).status, count_scans(&sandbox)), (Some(1), kept + 1));
}

#[test]
fn a_disk_without_room_loses_no_earlier_scan() {
    let sandbox = Sandbox::new();
    write_program(&sandbox, 0);
    assert_eq!(sandbox.run(CHECK).status, Some(1));
    write_program(&sandbox, 1);
    let blocks = fs::metadata(sandbox.path(".foreclick/scans.db")).unwrap().len() / 512 + 8;
    let outcome = sandbox.start_under(&format!("trap '' XFSZ; ulimit -f {blocks}"), CHECK).finish();
    outcome.assert_fails_with("not stored", "free space");
    assert!(outcome.stdout.contains("main.js:1"), "{outcome:#?}");
    assert_eq!(count_scans(&sandbox), 1);
}

#[test]
fn two_scans_and_a_dashboard_share_one_file() {
    let sandbox = Sandbox::new();
    let (_dashboard, address) = start_dashboard(&sandbox);
    let mut scans = ["one", "other"].map(|name| sandbox.start_scan(&fixture("counter"), &["--name", name]));
    while scans.iter_mut().any(|scan| scan.child().try_wait().unwrap().is_none()) {
        get(&address, "/");
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    assert_eq!(scans.map(|scan| scan.finish().status), [Some(0); 2]);
    for number in [1, 2] {
        get(&address, &format!("/api/scans/{number}/report"));
    }
}
