//! The databases of the last release, as its own store wrote them: two scans of one app, and a decision between them.

use foreclick_model::Triage;
use foreclick_store::{Filter, List};
use jiff::Timestamp;
use sqlx::{AnyConnection, Connection, Row};

use crate::databases::Database;
use crate::report;

const APP: &str = "http://localhost:3000/";

async fn connect(url: &str) -> AnyConnection {
    sqlx::any::install_default_drivers();
    AnyConnection::connect(url).await.unwrap()
}

async fn assert_opens_whole(database: &Database) {
    let (store, old) = (database.open().await, report());
    let (scans, finding) = (store.scans(None, 10).await.unwrap(), &old.findings[0]);
    assert_eq!(
        Vec::from_iter(scans.iter().map(|scan| scan.started.as_second())),
        [1_790_086_400, 1_790_000_000]
    );
    let (app, last) = (scans[0].app_id, scans[0].id);
    let found = store.look_up(&finding.id).await.unwrap().finding;
    assert_eq!((&found.location, &found.witness), (&finding.location, &finding.witness));
    assert_eq!(found.proof.unwrap().screenshot.as_deref(), Some(b"\x89PNG\0".as_slice()));
    assert_eq!(
        store.source(last, &finding.location.file).await.unwrap().as_deref(),
        Some("let total = 0;\n")
    );
    assert_eq!(store.decisions(app, &finding.id).await.unwrap()[0].comment, "Known, and rare");
    assert!(store.corpus(app).await.unwrap().is_empty());

    store.save(APP, Timestamp::from_second(1_800_000_000).unwrap(), &old).await.unwrap();
    let filter = Filter { list: List::Dismissed, search: finding.location.file.clone(), ..Filter::default() };
    let dismissed = store.search(app, &filter, 0, 10).await.unwrap();
    assert_eq!(
        Vec::from_iter(dismissed.iter().map(|it| (it.triage, it.first_scan))),
        [(Triage::Accepted, scans[1].id)]
    );
}

#[tokio::test]
async fn sqlite_schema_3_opens_whole() {
    let database = Database::sqlite();
    std::fs::write(&database.address, include_bytes!("../fixtures/sqlite-3.db")).unwrap();
    assert_opens_whole(&database).await;
}

#[tokio::test]
async fn postgres_schema_1_opens_whole_and_loses_its_extension_to_the_public_schema() {
    let database = Database::postgres();
    let mut connection = connect(database.address.to_str().unwrap()).await;
    sqlx::raw_sql(include_str!("../fixtures/postgres-1.sql")).execute(&mut connection).await.unwrap();
    let home = "SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'pg_trgm'";
    assert_eq!(sqlx::query(home).fetch_one(&mut connection).await.unwrap().get::<String, _>(0), "foreclick");
    assert_opens_whole(&database).await;
    assert_eq!(sqlx::query(home).fetch_one(&mut connection).await.unwrap().get::<String, _>(0), "public");
}
