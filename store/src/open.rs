//! Finds, checks, creates and migrates the database.

use std::cmp::Ordering;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use sqlx::any::{AnyConnectOptions, AnyPoolOptions};
use sqlx::migrate::Migrator;
use sqlx::{Any, AnyConnection, AnyPool, ConnectOptions, Connection, Transaction};
use url::Url;

use crate::{Error, Problem, migrations};

/// The first migration writes this into a SQLite file's header.
const APPLICATION_ID: i64 = i32::from_be_bytes(*b"fclk") as i64;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
const IN_A_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/');

/// It has no `Debug`, since a URL may hold a password.
#[derive(Clone)]
pub enum Address {
    File(PathBuf),
    Postgres(Url),
}

impl Address {
    pub fn parse(address: &Path) -> Result<Self, Error> {
        let text = address.to_string_lossy();
        // The rest of the URL may hold a password.
        let refuse = |scheme: &str, problem| Error { path: format!("{scheme}://…").into(), problem };
        match text.split_once(':') {
            Some(("sqlite", path)) => Ok(Self::File(path.strip_prefix("//").unwrap_or(path).into())),
            Some((scheme @ ("postgres" | "postgresql"), _)) => {
                Url::parse(&text).map(Self::Postgres).map_err(|error| {
                    refuse(
                        scheme,
                        Problem::Unreachable(format!("it is no URL: {error}; percent-encode the password")),
                    )
                })
            }
            Some((scheme, rest)) if rest.starts_with("//") => Err(refuse(scheme, Problem::Unsupported)),
            _ => Ok(Self::File(address.to_owned())),
        }
    }

    /// As it may be shown.
    pub fn name(&self) -> PathBuf {
        match self {
            Self::File(path) => path.clone(),
            Self::Postgres(url) => {
                format!("postgres://{}", &url[url::Position::BeforeHost..url::Position::AfterPath]).into()
            }
        }
    }

    pub async fn connect(&self) -> Result<AnyPool, Problem> {
        sqlx::any::install_default_drivers();
        // The rollback journal, unlike a write-ahead log, keeps all data in one file that can be copied or cached.
        // On a server, a schema of its own keeps the tables apart from those of other programs.
        let (url, set_up) = match self {
            Self::File(path) => (file_url(path)?, "PRAGMA busy_timeout = 30000"),
            Self::Postgres(url) => (url.to_string(), "SET search_path TO foreclick"),
        };
        let options: AnyConnectOptions = url.parse()?;
        // A pool would try again until its time is up, and then not say what was wrong.
        let first = tokio::time::timeout(CONNECT_TIMEOUT, options.connect()).await;
        first.map_err(|_| Problem::Unreachable("the server did not answer".into()))??.close().await?;
        let new_pool = || {
            AnyPoolOptions::new()
                .max_connections(4)
                .after_connect(move |connection, _| {
                    Box::pin(async move { sqlx::query(set_up).execute(connection).await.map(drop) })
                })
                .connect_lazy_with(options.clone())
        };

        let pool = new_pool();
        if self.needs_migration(&mut *pool.acquire().await?).await? {
            // Two first scans may start together.
            let mut transaction = self.begin_writing(&pool).await?;
            if let Self::Postgres(_) = self
                && !count(&mut transaction, "SELECT count(*) FROM pg_namespace WHERE nspname = 'foreclick'")
                    .await?
                    .is_positive()
            {
                sqlx::query("CREATE SCHEMA foreclick").execute(&mut *transaction).await?;
            }
            self.migrator().run(&mut *transaction).await?;
            transaction.commit().await?;
        }
        // A connection that has seen the old tables would prepare `SELECT *` with their columns.
        pool.close().await;
        Ok(new_pool())
    }

    /// One writer goes at a time, so that each scan is compared with the one before it.
    pub async fn begin_writing(&self, pool: &AnyPool) -> Result<Transaction<'static, Any>, Problem> {
        let Self::Postgres(_) = self else { return Ok(pool.begin_with("BEGIN IMMEDIATE").await?) };
        let mut transaction = pool.begin().await?;
        sqlx::query("SELECT 1 FROM pg_advisory_xact_lock($1)")
            .bind(APPLICATION_ID)
            .execute(&mut *transaction)
            .await?;
        Ok(transaction)
    }

    fn migrator(&self) -> Migrator {
        migrations::migrator(if let Self::File(_) = self { migrations::SQLITE } else { migrations::POSTGRES })
    }

    /// Only reads, so that a database that is refused or read-only stays as it is.
    async fn needs_migration(&self, connection: &mut AnyConnection) -> Result<bool, Problem> {
        let identity = match self {
            Self::File(_) => {
                "SELECT application_id, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id"
            }
            Self::Postgres(_) => {
                "SELECT 1717791851 * count(*) FILTER (WHERE tablename = 'tracked'), count(*)
                 FROM pg_tables WHERE schemaname = 'foreclick'"
            }
        };
        match sqlx::query_as::<_, (i64, i64)>(identity).fetch_one(&mut *connection).await? {
            (0, 0) => return Ok(true),
            (APPLICATION_ID, _) => {}
            _ => return Err(Problem::Foreign),
        }
        let version = count(connection, "SELECT coalesce(max(version), 0) FROM _sqlx_migrations").await?;
        match Some(version).cmp(&self.migrator().iter().map(|migration| migration.version).max()) {
            Ordering::Less => Ok(true),
            Ordering::Equal => Ok(false),
            Ordering::Greater => Err(Problem::Newer),
        }
    }
}

async fn count(connection: &mut AnyConnection, query: &'static str) -> Result<i64, Problem> {
    Ok(sqlx::query_scalar(query).fetch_one(connection).await?)
}

fn file_url(path: &Path) -> Result<String, Problem> {
    // SQLite gives names such as `:memory:` a meaning, but no absolute path.
    let path = std::path::absolute(path)?;
    match fs::metadata(&path) {
        Ok(metadata) if metadata.is_dir() => return Err(Problem::Folder),
        // SQLite takes a file of one byte for an empty database, and would overwrite it.
        Ok(metadata) if metadata.len() == 1 => return Err(Problem::Damaged("it is too short".into())),
        Ok(_) => {}
        Err(_) => path.parent().map_or(Ok(()), fs::create_dir_all)?,
    }
    // A URL would resolve `..` without regard to links.
    let folder = path.parent().map(fs::canonicalize).transpose()?.unwrap_or_default();
    let path = folder.join(path.file_name().unwrap_or_default());
    Ok(format!("sqlite://{}?mode=rwc", percent_encode(path.as_os_str().as_bytes(), IN_A_PATH)))
}
