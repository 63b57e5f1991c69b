//! Writes a scan, and brings its app's history up to date.

use std::collections::HashMap;

use foreclick_model::{Confidence, Earlier, Finding, Report, Severity, Status, Triage};
use jiff::Timestamp;
use sqlx::AnyConnection;

use crate::tracked::{self, List, Standing, Tracked};
use crate::{AppId, Error, Problem, ScanId, Store, apps, hash, pictures, text};

const NOT_LOOKED_FOR: &str = "the last scan did not look for it";

struct Saving<'a> {
    connection: &'a mut AnyConnection,
    app: AppId,
    scan: ScanId,
    started: Timestamp,
}

impl Store {
    /// `app` is what was scanned. It also names the scan's history, unless the report has a name.
    pub async fn save(&self, app: &str, started: Timestamp, report: &Report) -> Result<ScanId, Error> {
        self.attempt(async {
            let mut transaction = self.address.begin_writing(&self.pool).await?;
            let mut saving = Saving::begin(&mut transaction, app, started, report).await?;
            saving.add_findings(report).await?;
            saving.add_sources(report).await?;
            saving.keep_corpus(report).await?;
            pictures::save(saving.connection, (saving.app, saving.scan), &report.pictures).await?;
            saving.track(report).await?;
            let scan = saving.scan;
            transaction.commit().await?;
            Ok(scan)
        })
        .await
    }
}

impl<'a> Saving<'a> {
    async fn begin(
        connection: &'a mut AnyConnection,
        target: &str,
        started: Timestamp,
        report: &Report,
    ) -> Result<Self, Problem> {
        let name = text(report.name.as_deref().unwrap_or(target));
        let known = sqlx::query_scalar("SELECT id FROM apps WHERE name = $1")
            .bind(&name)
            .fetch_optional(&mut *connection)
            .await?;
        let app = AppId(match known {
            Some(id) => id,
            None => {
                sqlx::query_scalar("INSERT INTO apps (name) VALUES ($1) RETURNING id")
                    .bind(&name)
                    .fetch_one(&mut *connection)
                    .await?
            }
        });
        let counts = report.counts();
        let scan = sqlx::query_scalar(
            "INSERT INTO scans (app, app_id, started_ms, version, git_commit, git_branch, errors, warnings, hidden, stats_json)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING id",
        )
        .bind(text(target))
        .bind(app.0)
        .bind(started.as_millisecond())
        .bind(env!("CARGO_PKG_VERSION"))
        .bind(text(report.revision.commit.as_deref().unwrap_or_default()))
        .bind(text(report.revision.branch.as_deref().unwrap_or_default()))
        .bind(counts.errors as i64)
        .bind(counts.warnings as i64)
        .bind(counts.hidden as i64)
        .bind(serde_json::to_string(&report.stats)?);
        let scan = ScanId(scan.fetch_one(&mut *connection).await?);
        sqlx::query("UPDATE apps SET last_scan = $1 WHERE id = $2")
            .bind(scan.0)
            .bind(app.0)
            .execute(&mut *connection)
            .await?;
        let json = serde_json::to_string(&Report { findings: Vec::new(), ..report.clone() })?;
        sqlx::query("INSERT INTO reports (scan_id, json) VALUES ($1, $2)")
            .bind(scan.0)
            .bind(json)
            .execute(&mut *connection)
            .await?;
        Ok(Self { connection, app, scan, started })
    }

    async fn add_findings(&mut self, report: &Report) -> Result<(), Problem> {
        for (finding, position) in report.findings.iter().zip(0_i64..) {
            sqlx::query(
                "INSERT INTO findings (scan_id, id, position, rule, severity, confidence, file, line, json)
                 VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
            )
            .bind(self.scan.0)
            .bind(&finding.id)
            .bind(position)
            .bind(finding.rule.name())
            .bind(finding.severity.to_string())
            .bind(finding.confidence.to_string())
            .bind(text(&finding.location.file))
            .bind(i64::from(finding.location.line))
            .bind(serde_json::to_string(finding)?)
            .execute(&mut *self.connection)
            .await?;
            if let Some(png) = finding.proof.as_ref().and_then(|proof| proof.screenshot.as_deref()) {
                let insert =
                    sqlx::query("INSERT INTO screenshots (scan_id, finding_id, png) VALUES ($1, $2, $3)");
                insert.bind(self.scan.0).bind(&finding.id).bind(png).execute(&mut *self.connection).await?;
            }
        }
        Ok(())
    }

    async fn add_sources(&mut self, report: &Report) -> Result<(), Problem> {
        for (file, source) in &report.sources {
            let hash = hash(source);
            let insert = sqlx::query("INSERT INTO texts (hash, utf8) VALUES ($1, $2) ON CONFLICT DO NOTHING");
            insert.bind(&hash).bind(source.as_bytes()).execute(&mut *self.connection).await?;
            let insert = sqlx::query(
                "INSERT INTO sources (scan_id, file, hash) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            );
            insert.bind(self.scan.0).bind(text(file)).bind(&hash).execute(&mut *self.connection).await?;
        }
        Ok(())
    }

    /// A scan that has none leaves the earlier one.
    async fn keep_corpus(&mut self, report: &Report) -> Result<(), Problem> {
        if !report.corpus.is_empty() {
            let insert = "INSERT INTO corpora (app_id, json) VALUES ($1, $2) ON CONFLICT (app_id) DO UPDATE SET json = $2";
            let insert = sqlx::query(insert).bind(self.app.0).bind(serde_json::to_string(&report.corpus)?);
            insert.execute(&mut *self.connection).await?;
        }
        Ok(())
    }

    /// Only the report's own word makes a finding fixed. One that is merely missing stays open.
    async fn track(&mut self, report: &Report) -> Result<(), Problem> {
        let unfixed = tracked::unfixed(self.connection, self.app).await?;
        let mut missing: HashMap<String, Tracked> =
            unfixed.into_iter().map(|it| (it.id.clone(), it)).collect();
        for finding in &report.findings {
            let earlier = match missing.remove(&finding.id) {
                Some(earlier) => Some(earlier),
                None => tracked::one(self.connection, self.app, &finding.id).await?,
            };
            if finding.is_shown() || earlier.as_ref().is_none_or(|it| it.earlier() != Earlier::Fixed) {
                self.write(&self.sighted(finding, earlier)).await?;
            }
        }
        let mut fixed = 0_i64;
        let [mut why_fixed, mut why_unchecked] = [&report.fixed, &report.unchecked].map(|absences| {
            absences.iter().map(|it| (&it.finding.id, it.reason.clone())).collect::<HashMap<_, _>>()
        });
        for (id, earlier) in missing {
            let (status, reason) = match (why_fixed.remove(&id), why_unchecked.remove(&id)) {
                (Some(reason), _) => (Standing::Fixed, reason),
                // A guess that is no longer made leaves nothing to keep.
                _ if earlier.list() == List::Hidden && self.forget(&id).await? => continue,
                (_, reason) => (Standing::Unchecked, reason.unwrap_or_else(|| NOT_LOOKED_FOR.to_owned())),
            };
            fixed += i64::from(status == Standing::Fixed);
            if (earlier.status, &earlier.reason) != (status, &reason) {
                self.write(&Tracked { status, reason, ..earlier }).await?;
            }
        }
        apps::recount(self.connection, self.app).await?;
        let update = "UPDATE scans SET fixed = $3, (new, regressed, open) = (SELECT new, regressed, open FROM apps WHERE id = $2),
            dismissed = (SELECT count(*) FROM tracked WHERE app_id = $2 AND list = 'dismissed') WHERE id = $1";
        sqlx::query(update)
            .bind(self.scan.0)
            .bind(self.app.0)
            .bind(fixed)
            .execute(&mut *self.connection)
            .await?;
        Ok(())
    }

    fn sighted(&self, finding: &Finding, earlier: Option<Tracked>) -> Tracked {
        let (first_scan, first_seen) =
            earlier.as_ref().map_or((self.scan, self.started), |it| (it.first_scan, it.first_seen));
        Tracked {
            id: finding.id.clone(),
            status: Status::of(finding, earlier.as_ref().map(Tracked::earlier)).into(),
            reason: String::new(),
            triage: earlier.map(|it| it.triage).filter(|triage| *triage != Triage::Fixed).unwrap_or_default(),
            is_shown: finding.is_shown(),
            first_scan,
            first_seen,
            last_scan: self.scan,
            last_seen: self.started,
            rule: finding.rule,
            severity: finding.severity,
            confidence: finding.confidence,
            file: finding.location.file.clone(),
            line: finding.location.line,
            message: finding.message.clone(),
        }
    }

    /// Unless someone has commented on it. Returns whether it is gone.
    async fn forget(&mut self, id: &str) -> Result<bool, Problem> {
        let delete = "DELETE FROM tracked WHERE app_id = $1 AND id = $2
            AND NOT EXISTS (SELECT 1 FROM decisions WHERE app_id = $1 AND finding_id = $2)";
        Ok(sqlx::query(delete)
            .bind(self.app.0)
            .bind(id)
            .execute(&mut *self.connection)
            .await?
            .rows_affected()
            > 0)
    }

    async fn write(&mut self, tracked: &Tracked) -> Result<(), Problem> {
        let rank = 3 * (Severity::Error as i64 - tracked.severity as i64) + Confidence::Confirmed as i64
            - tracked.confidence as i64;
        sqlx::query(
            "INSERT INTO tracked (app_id, id, status, reason, triage, is_shown, list, first_scan, first_ms, last_scan,
                last_ms, rule, severity, confidence, rank, file, line, message)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18)
             ON CONFLICT (app_id, id) DO UPDATE SET status = $3, reason = $4, triage = $5, is_shown = $6, list = $7,
                last_scan = $10, last_ms = $11, rule = $12, severity = $13, confidence = $14, rank = $15, file = $16,
                line = $17, message = $18",
        )
        .bind(self.app.0)
        .bind(&tracked.id)
        .bind(tracked.status.name())
        .bind(text(&tracked.reason))
        .bind(tracked.triage.name())
        .bind(i64::from(tracked.is_shown))
        .bind(tracked.list().name())
        .bind(tracked.first_scan.0)
        .bind(tracked.first_seen.as_millisecond())
        .bind(tracked.last_scan.0)
        .bind(tracked.last_seen.as_millisecond())
        .bind(tracked.rule.name())
        .bind(tracked.severity.to_string())
        .bind(tracked.confidence.to_string())
        .bind(rank)
        .bind(text(&tracked.file))
        .bind(i64::from(tracked.line))
        .bind(text(&tracked.message))
        .execute(&mut *self.connection)
        .await?;
        Ok(())
    }
}
