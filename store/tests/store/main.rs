//! The store on real databases.

mod databases;
mod history;
mod released;

use std::fs;
use std::path::Path;

use foreclick_model::{Conditions, Proof, Report, Symptom};
use foreclick_store::{LookupError, Problem, ScanId, Standing, Store};
use jiff::Timestamp;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection};
use tempfile::tempdir;

use crate::databases::{Database, on_both};

on_both!(
    a_scan_reads_back_as_it_was_saved,
    a_finding_is_looked_up_by_the_start_of_its_id,
    scans_are_listed_newest_first_in_pages,
    a_failed_save_leaves_no_part_of_the_scan,
    first_scans_may_start_together_and_read_each_other,
);

fn report() -> Report {
    serde_json::from_str(include_str!("../../../tests/fixtures/report.json")).unwrap()
}

async fn save(store: &Store) -> ScanId {
    store.save("'); DROP TABLE scans; --", Timestamp::UNIX_EPOCH, &report()).await.unwrap()
}

async fn execute(path: &Path, sql: &'static str) {
    let mut connection =
        SqliteConnectOptions::new().filename(path).create_if_missing(true).connect().await.unwrap();
    sqlx::raw_sql(sql).execute(&mut connection).await.unwrap();
    connection.close().await.unwrap();
}

/// Why the file does not open. It must be left as it was.
async fn refusal(path: &Path) -> Problem {
    let before = fs::read(path).unwrap();
    let error = Store::open(path).await.unwrap_err();
    assert_eq!(fs::read(path).unwrap(), before);
    assert!(error.to_string().contains("--db"), "{error}");
    error.problem
}

#[tokio::test]
async fn a_file_is_made_when_it_is_first_needed_under_any_name() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("new folder/scans #1?%41é.db");
    assert!(matches!(Store::open_existing(&path).await.unwrap_err().problem, Problem::Missing));
    assert!(!path.exists());
    let id = save(&Store::open(&path).await.unwrap()).await;
    let store = Store::open_existing(Path::new(&format!("sqlite://{}", path.display()))).await.unwrap();
    assert_eq!(store.report(id).await.unwrap(), Some(report()));
}

async fn a_scan_reads_back_as_it_was_saved(database: &Database) {
    let id = save(&database.open().await).await;
    let store = database.open().await;
    let scan = store.scan(id).await.unwrap().unwrap();
    assert_eq!(scan.app, "'); DROP TABLE scans; --");
    assert_eq!(
        (scan.started, scan.counts, scan.stats),
        (Timestamp::UNIX_EPOCH, report().counts(), report().stats)
    );
    assert_eq!(store.report(id).await.unwrap(), Some(report()));
    let finding = report().findings.remove(1);
    assert_eq!(store.finding(id, &finding.id).await.unwrap(), Some(finding));
    assert_eq!(store.finding(id, "' OR 1=1 --").await.unwrap(), None);
    assert_eq!(store.report(ScanId(99)).await.unwrap(), None);
}

fn proven_report() -> Report {
    let mut report = report();
    report.conditions =
        Some(Conditions { seed: 7, epoch_ms: 1000, width: 800, height: 600, is_logged_in: false });
    report.findings[0].proof = Some(Proof {
        symptom: Symptom::Throws { name: None, message: "sold out".into(), caught: false },
        stack: Vec::new(),
        screenshot: Some(b"\x89PNG\0".as_slice().into()),
    });
    report
}

async fn a_finding_is_looked_up_by_the_start_of_its_id(database: &Database) {
    let store = database.open().await;
    save(&store).await;
    let mut report = proven_report();
    report.findings[1].id = "9f2000000000".into();
    let last = store.save("app", Timestamp::UNIX_EPOCH, &report).await.unwrap();

    for prefix in ["9f2c41d07a3b", " 9F2C "] {
        let found = store.look_up(prefix).await.unwrap();
        assert_eq!((found.scan.id, &found.finding), (last, &report.findings[0]));
        assert_eq!((&found.target, found.conditions), (&report.target, report.conditions));
    }
    let error = store.look_up("9f2").await.unwrap_err().to_string();
    assert!(error.contains("(9f2000000000, 9f2c41d07a3b)"), "{error}");
    for prefix in ["", "%", "_f2c", "f2c", "9f2c41d07a3b0"] {
        assert!(matches!(store.look_up(prefix).await, Err(LookupError::Unknown { .. })), "{prefix}");
    }
}

#[tokio::test]
async fn a_database_from_before_screenshots_opens_whole() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("scans.db");
    let dump = include_str!("../fixtures/version-1.sql");
    execute(&path, dump).await;

    let store = Store::open(&path).await.unwrap();
    let scan = store.scans(None, 10).await.unwrap().remove(0);
    let old = store.report(scan.id).await.unwrap().unwrap();
    assert_eq!((scan.counts.errors, old.counts()), (1, scan.counts));
    let found = store.look_up(&old.findings[0].id).await.unwrap();
    assert_eq!((found.finding.steps, found.finding.proof), (vec!["click #pay".to_owned()], None));

    let tracked = store.tracked(scan.app_id, &old.findings[0].id).await.unwrap().unwrap();
    assert_eq!((tracked.status, &tracked.message), (Standing::New, &old.findings[0].message));
    assert_eq!(store.app_named(&scan.app).await.unwrap().unwrap().findings.open, 1);

    let report = proven_report();
    let new = store.save("app", Timestamp::UNIX_EPOCH, &report).await.unwrap();
    assert_eq!(store.finding(new, &report.findings[0].id).await.unwrap().as_ref(), report.findings.first());
    assert_eq!(store.report(scan.id).await.unwrap(), Some(old));
}

async fn scans_are_listed_newest_first_in_pages(database: &Database) {
    let store = database.open().await;
    let ids = [save(&store).await, save(&store).await, save(&store).await];
    let page =
        async |before| store.scans(before, 2).await.unwrap().iter().map(|it| it.id).collect::<Vec<_>>();
    assert_eq!(page(None).await, [ids[2], ids[1]]);
    assert_eq!(page(Some(ids[1])).await, [ids[0]]);
    assert_eq!(store.last_scan_with(&report().findings[0].id).await.unwrap(), Some(ids[2]));
    assert_eq!(store.last_scan_with("unknown").await.unwrap(), None);
}

async fn a_failed_save_leaves_no_part_of_the_scan(database: &Database) {
    let store = database.open().await;
    let mut report = report();
    report.findings.push(report.findings[0].clone());
    store.save("app", Timestamp::UNIX_EPOCH, &report).await.unwrap_err();
    assert_eq!(store.scans(None, 10).await.unwrap(), []);
}

async fn first_scans_may_start_together_and_read_each_other(database: &Database) {
    let run = || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let save_and_read = async || {
        let store = database.open().await;
        save(&store).await;
        let scans = store.scans(None, 100).await.unwrap();
        for scan in &scans {
            assert_eq!(store.report(scan.id).await.unwrap(), Some(report()));
        }
        scans.len()
    };
    std::thread::scope(|threads| {
        for _ in 0..8 {
            threads.spawn(|| run().block_on(save_and_read()));
        }
    });
    assert_eq!(save_and_read().await, 9);
}

#[tokio::test]
async fn a_file_that_is_no_database_is_refused() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("scans.db");
    save(&Store::open(&path).await.unwrap()).await;
    let truncated = fs::read(&path).unwrap()[..5000].to_vec();
    for content in [&b"x"[..], b"some notes that took a long time to write", &truncated] {
        fs::write(&path, content).unwrap();
        assert!(matches!(refusal(&path).await, Problem::Damaged(_)));
    }
}

#[tokio::test]
async fn another_programs_database_is_refused() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("shop.db");
    execute(&path, "CREATE TABLE scans (barcode TEXT)").await;
    assert!(matches!(refusal(&path).await, Problem::Foreign));
}

#[tokio::test]
async fn a_newer_database_is_refused() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("scans.db");
    Store::open(&path).await.unwrap();
    execute(&path, "UPDATE _sqlx_migrations SET version = version + 1000").await;
    assert!(matches!(refusal(&path).await, Problem::Newer));
}

#[tokio::test]
async fn a_folder_or_a_server_that_cannot_be_used_is_refused() {
    let folder = tempdir().unwrap();
    assert!(matches!(Store::open(folder.path()).await.unwrap_err().problem, Problem::Folder));
    let server = Database::postgres();
    let wrong_user = server.address.to_str().unwrap().replace("tester", "ci:hunter2");
    for (address, cause) in
        [("mysql://ci:hunter2@localhost/scans", "PostgreSQL"), (&wrong_user, "does not exist")]
    {
        let error = Store::open(Path::new(address)).await.unwrap_err().to_string();
        assert!(error.contains(cause) && !error.contains("hunter2"), "{error}");
    }
}
