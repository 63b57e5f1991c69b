//! What people decide of findings.

use foreclick_model::Triage;
use jiff::Timestamp;
use serde::Serialize;
use sqlx::Row;

use crate::tracked::{self, Tracked};
use crate::{AppId, Error, Store, apps, named, text, time};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Decision {
    pub at: Timestamp,
    pub triage: Triage,
    pub comment: String,
}

impl Store {
    /// Applies it to all the findings, or to none. In that case it returns an id that the app does not have.
    pub async fn decide(
        &self,
        app: AppId,
        ids: &[String],
        decision: &Decision,
    ) -> Result<Result<(), String>, Error> {
        self.attempt(async {
            let mut transaction = self.address.begin_writing(&self.pool).await?;
            for id in ids {
                let Some(tracked) = tracked::one(&mut transaction, app, id).await? else { return Ok(Err(id.clone())) };
                let list = Tracked { triage: decision.triage, ..tracked }.list();
                let update = sqlx::query("UPDATE tracked SET triage = $3, list = $4 WHERE app_id = $1 AND id = $2");
                update.bind(app.0).bind(id).bind(decision.triage.name()).bind(list.name()).execute(&mut *transaction).await?;
                sqlx::query("INSERT INTO decisions (app_id, finding_id, at_ms, triage, comment) VALUES ($1, $2, $3, $4, $5)")
                    .bind(app.0)
                    .bind(id)
                    .bind(decision.at.as_millisecond())
                    .bind(decision.triage.name())
                    .bind(text(&decision.comment))
                    .execute(&mut *transaction)
                    .await?;
            }
            apps::recount(&mut transaction, app).await?;
            transaction.commit().await?;
            Ok(Ok(()))
        })
        .await
    }

    /// The newest first.
    pub async fn decisions(&self, app: AppId, id: &str) -> Result<Vec<Decision>, Error> {
        let query =
            sqlx::query("SELECT * FROM decisions WHERE app_id = $1 AND finding_id = $2 ORDER BY id DESC");
        self.attempt(async {
            let rows = query.bind(app.0).bind(text(id)).fetch_all(&self.pool).await?;
            let decision = |row| {
                Ok(Decision {
                    at: time(row, "at_ms")?,
                    triage: named(row, "triage")?,
                    comment: row.try_get("comment")?,
                })
            };
            rows.iter().map(decision).collect()
        })
        .await
    }
}
