//! Finds, checks, creates and migrates the database file.

use std::cmp::Ordering;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::migrate::Migrator;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sqlx::{SqliteConnection, SqlitePool};

use crate::{Error, Problem};

static MIGRATOR: Migrator = sqlx::migrate!("migrations/sqlite");
/// The first migration writes this into the file's header.
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"fclk");
const LOCK_TIMEOUT: Duration = Duration::from_secs(30);

pub fn path_of(address: &Path) -> Result<PathBuf, Error> {
    let text = address.to_string_lossy();
    match text.split_once(':') {
        Some(("sqlite", path)) => Ok(path.strip_prefix("//").unwrap_or(path).into()),
        // The rest of the URL may hold a password.
        Some((scheme, rest)) if rest.starts_with("//") => {
            Err(Error { path: format!("{scheme}://…").into(), problem: Problem::Unsupported })
        }
        _ => Ok(address.to_owned()),
    }
}

pub async fn connect(path: &Path) -> Result<SqlitePool, Problem> {
    // SQLite gives names such as `:memory:` a meaning, but no absolute path.
    let path = std::path::absolute(path)?;
    match fs::metadata(&path) {
        Ok(metadata) if metadata.is_dir() => return Err(Problem::Folder),
        // SQLite takes a file of one byte for an empty database, and would overwrite it.
        Ok(metadata) if metadata.len() == 1 => return Err(Problem::Damaged("it is too short".into())),
        Ok(_) => {}
        Err(_) => path.parent().map_or(Ok(()), fs::create_dir_all)?,
    }
    // The rollback journal, unlike a write-ahead log, keeps all data in one file that can be copied or cached.
    let options =
        SqliteConnectOptions::new().filename(path).create_if_missing(true).busy_timeout(LOCK_TIMEOUT);
    let pool = SqlitePoolOptions::new().max_connections(4).connect_with(options).await?;

    if needs_migration(&mut *pool.acquire().await?).await? {
        // sqlx takes no lock on SQLite, and two first scans may start together.
        let mut transaction = pool.begin_with("BEGIN IMMEDIATE").await?;
        MIGRATOR.run(&mut *transaction).await?;
        transaction.commit().await?;
    }
    Ok(pool)
}

/// Only reads, so that a database that is refused or read-only stays as it is.
async fn needs_migration(connection: &mut SqliteConnection) -> Result<bool, Problem> {
    let identity = "SELECT application_id, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id";
    match sqlx::query_as::<_, (i32, i64)>(identity).fetch_one(&mut *connection).await? {
        (0, 0) => return Ok(true),
        (APPLICATION_ID, _) => {}
        _ => return Err(Problem::Foreign),
    }
    let version: Option<i64> =
        sqlx::query_scalar("SELECT max(version) FROM _sqlx_migrations").fetch_one(connection).await?;
    match version.cmp(&MIGRATOR.iter().map(|migration| migration.version).max()) {
        Ordering::Less => Ok(true),
        Ordering::Equal => Ok(false),
        Ordering::Greater => Err(Problem::Newer),
    }
}
