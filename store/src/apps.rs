//! The apps that have been scanned.

use serde::Serialize;
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, Row};

use crate::{AppId, Error, Problem, ScanId, Store, count, text};

/// The scans that share a history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct App {
    pub id: AppId,
    pub name: String,
    pub last_scan: ScanId,
    pub findings: Tally,
}

/// Of findings that are shown by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub new: usize,
    pub regressed: usize,
    /// For a scan, those that it found fixed. For an app, all that are.
    pub fixed: usize,
    /// Those that are neither fixed nor dismissed. The new and the regressed ones are among them.
    pub open: usize,
}

impl Tally {
    pub(crate) fn of(row: &AnyRow) -> Result<Self, Problem> {
        let count = |column| count(row, column);
        Ok(Self {
            new: count("new")?,
            regressed: count("regressed")?,
            fixed: count("fixed")?,
            open: count("open")?,
        })
    }
}

impl Store {
    /// The most recently scanned first.
    pub async fn apps(&self) -> Result<Vec<App>, Error> {
        self.attempt(async {
            sqlx::query("SELECT * FROM apps ORDER BY last_scan DESC")
                .fetch_all(&self.pool)
                .await?
                .iter()
                .map(app_of)
                .collect()
        })
        .await
    }

    pub async fn app(&self, id: AppId) -> Result<Option<App>, Error> {
        let query = sqlx::query("SELECT * FROM apps WHERE id = $1").bind(id.0);
        self.attempt(async { query.fetch_optional(&self.pool).await?.as_ref().map(app_of).transpose() }).await
    }

    pub async fn app_named(&self, name: &str) -> Result<Option<App>, Error> {
        let query = sqlx::query("SELECT * FROM apps WHERE name = $1").bind(text(name));
        self.attempt(async { query.fetch_optional(&self.pool).await?.as_ref().map(app_of).transpose() }).await
    }
}

fn app_of(row: &AnyRow) -> Result<App, Problem> {
    let (id, last_scan) = (AppId(row.try_get("id")?), ScanId(row.try_get("last_scan")?));
    Ok(App { id, name: row.try_get("name")?, last_scan, findings: Tally::of(row)? })
}

/// They are counted at each write, so that no page has to.
pub(crate) async fn recount(connection: &mut AnyConnection, app: AppId) -> Result<(), Problem> {
    let update = "UPDATE apps SET
        new = (SELECT count(*) FROM tracked WHERE app_id = $1 AND list = 'open' AND status = 'new'),
        regressed = (SELECT count(*) FROM tracked WHERE app_id = $1 AND list = 'open' AND status = 'regressed'),
        fixed = (SELECT count(*) FROM tracked WHERE app_id = $1 AND list = 'fixed'),
        open = (SELECT count(*) FROM tracked WHERE app_id = $1 AND list = 'open')
        WHERE id = $1";
    sqlx::query(update).bind(app.0).execute(connection).await?;
    Ok(())
}
