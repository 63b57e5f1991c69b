//! What people decide of findings.

use foreclick_model::Triage;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sqlx::{AnyConnection, Row};

use crate::tracked::{self, Standing, Tracked};
use crate::{AppId, Error, Problem, Store, apps, named, text, time};

const REOPENED: &str = "a scan found it fixed, and someone has opened it again";

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Decision {
    pub at: Timestamp,
    pub triage: Triage,
    pub comment: String,
}

/// What a decision has replaced.
#[derive(Serialize, Deserialize)]
struct Earlier {
    triage: Triage,
    fixed_because: Option<String>,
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
                let fixed_because = (tracked.status == Standing::Fixed).then(|| tracked.reason.clone());
                let earlier = serde_json::to_string(&Earlier { triage: tracked.triage, fixed_because })?;
                let mut tracked = Tracked { triage: decision.triage, ..tracked };
                if (decision.triage, tracked.status) == (Triage::Open, Standing::Fixed) {
                    (tracked.status, tracked.reason) = (Standing::Unchecked, REOPENED.to_owned());
                }
                update(&mut transaction, app, &tracked).await?;
                sqlx::query("INSERT INTO decisions (app_id, finding_id, at_ms, triage, comment, earlier_json) VALUES ($1, $2, $3, $4, $5, $6)")
                    .bind(app.0)
                    .bind(id)
                    .bind(decision.at.as_millisecond())
                    .bind(decision.triage.name())
                    .bind(text(&decision.comment))
                    .bind(earlier)
                    .execute(&mut *transaction)
                    .await?;
            }
            apps::recount(&mut transaction, app).await?;
            transaction.commit().await?;
            Ok(Ok(()))
        })
        .await
    }

    /// Takes back the last decision on each of the findings, or on none. In that case it returns an id that has none.
    pub async fn undo(&self, app: AppId, ids: &[String]) -> Result<Result<(), String>, Error> {
        self.attempt(async {
            let mut transaction = self.address.begin_writing(&self.pool).await?;
            for id in ids {
                let last = "SELECT id, earlier_json FROM decisions WHERE app_id = $1 AND finding_id = $2 ORDER BY id DESC LIMIT 1";
                let last = sqlx::query_as::<_, (i64, String)>(last).bind(app.0).bind(text(id));
                let (Some((number, json)), Some(now)) =
                    (last.fetch_optional(&mut *transaction).await?, tracked::one(&mut transaction, app, id).await?)
                else {
                    return Ok(Err(id.clone()));
                };
                let Ok(Earlier { triage, fixed_because }) = serde_json::from_str(&json) else { return Ok(Err(id.clone())) };
                let mut tracked = Tracked { triage, ..now };
                // A scan since then has the last word.
                if let Some(reason) = fixed_because.filter(|_| tracked.reason == REOPENED) {
                    (tracked.status, tracked.reason) = (Standing::Fixed, reason);
                }
                update(&mut transaction, app, &tracked).await?;
                sqlx::query("DELETE FROM decisions WHERE id = $1").bind(number).execute(&mut *transaction).await?;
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

async fn update(connection: &mut AnyConnection, app: AppId, tracked: &Tracked) -> Result<(), Problem> {
    sqlx::query(
        "UPDATE tracked SET triage = $3, list = $4, status = $5, reason = $6 WHERE app_id = $1 AND id = $2",
    )
    .bind(app.0)
    .bind(&tracked.id)
    .bind(tracked.triage.name())
    .bind(tracked.list().name())
    .bind(tracked.status.name())
    .bind(&tracked.reason)
    .execute(connection)
    .await?;
    Ok(())
}
