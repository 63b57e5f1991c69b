//! Deletes old scans.

use jiff::Timestamp;

use crate::open::Address;
use crate::{AppId, Error, ScanId, Store};

/// Which scans stay. So does one that is the last to have seen a finding which is not fixed, since it has the witness.
#[derive(Clone, Copy, Debug)]
pub struct Retention {
    /// This many of each app's newest, and at least one.
    pub newest: u32,
    /// All from this time on.
    pub since: Option<Timestamp>,
}

impl Store {
    /// Returns the scans that go. Triage and the record of what was fixed stay. With `is_trial` nothing is deleted.
    pub async fn prune(
        &self,
        app: Option<AppId>,
        retention: Retention,
        is_trial: bool,
    ) -> Result<Vec<ScanId>, Error> {
        self.attempt(async {
            let mut transaction = self.address.begin_writing(&self.pool).await?;
            let query = sqlx::query_scalar(
                "SELECT id FROM (
                    SELECT id, app_id, started_ms, row_number() OVER (PARTITION BY app_id ORDER BY id DESC) AS age FROM scans
                 ) AS ranked
                 WHERE ($1 = 0 OR app_id = $1) AND age > $2 AND started_ms < $3
                    AND id NOT IN (SELECT last_scan FROM tracked WHERE status <> 'fixed')
                 ORDER BY id",
            );
            let since = retention.since.map_or(i64::MAX, Timestamp::as_millisecond);
            let query = query.bind(app.map_or(0, |app| app.0)).bind(i64::from(retention.newest.max(1))).bind(since);
            let scans: Vec<i64> = query.fetch_all(&mut *transaction).await?;
            if !is_trial && !scans.is_empty() {
                for scan in &scans {
                    sqlx::query("DELETE FROM scans WHERE id = $1").bind(scan).execute(&mut *transaction).await?;
                }
                let unused = "DELETE FROM texts WHERE NOT EXISTS (SELECT 1 FROM sources WHERE sources.hash = texts.hash)";
                sqlx::query(unused).execute(&mut *transaction).await?;
                transaction.commit().await?;
                if let Address::File(_) = self.address {
                    sqlx::query("VACUUM").execute(&self.pool).await?;
                }
            }
            Ok(scans.into_iter().map(ScanId).collect())
        })
        .await
    }
}
