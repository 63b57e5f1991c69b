//! `foreclick prune`: deletes old scans.

use std::io;
use std::path::Path;

use anyhow::{Context, Result};
use foreclick_store::{Retention, Store};
use jiff::{SignedDuration, Timestamp};

use crate::Status;
use crate::cli::PruneOptions;
use crate::terminal::write_all;

pub async fn run(options: &PruneOptions, db: &Path) -> Result<Status> {
    let store = Store::open_existing(db).await?;
    let app = match &options.app {
        Some(name) => Some(
            store
                .app_named(name)
                .await?
                .with_context(|| format!("no app is named `{name}`; `foreclick serve` lists them"))?
                .id,
        ),
        None => None,
    };
    let age = |days: u32| SignedDuration::from_hours(24 * i64::from(days));
    let since =
        options.older_than.map(|days| Timestamp::now().checked_sub(age(days)).unwrap_or(Timestamp::MIN));
    let scans =
        store.prune(app, Retention { newest: options.keep.unwrap_or(1), since }, options.dry_run).await?;
    let verb = if options.dry_run { "Would delete" } else { "Deleted" };
    write_all(
        io::stdout(),
        &format!("{verb} {} scan{}.\n", scans.len(), if scans.len() == 1 { "" } else { "s" }),
    )?;
    Ok(Status::Clean)
}
