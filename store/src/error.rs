//! Why a database cannot be used.

use std::path::PathBuf;

use sqlx::migrate::MigrateError;
use sqlx::sqlite::SqliteError;

use crate::open::Address;

/// Its message names the database, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("cannot use the database {}: {problem}", path.display())]
pub struct Error {
    /// That of the file, or a server's URL without its credentials.
    pub path: PathBuf,
    pub problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("only SQLite and PostgreSQL are supported; give --db the path of a file, or a postgres:// URL")]
    Unsupported,
    #[error("it does not exist; run `foreclick scan` first, or give --db the file that the scan wrote")]
    Missing,
    #[error("it is a folder; give --db the path of a file in it")]
    Folder,
    #[error("it belongs to another program, and was left as it is; name another with --db")]
    Foreign,
    #[error("a newer foreclick wrote it, and it was left as it is; upgrade, or name another with --db")]
    Newer,
    #[error("it is damaged or not a database ({0}); move it away, or name another with --db")]
    Damaged(String),
    #[error("another process keeps it locked; try again, or name another with --db")]
    Locked,
    #[error("{0}; check its permissions and the free space, or name another with --db")]
    Inaccessible(String),
    #[error("{0}; check that the server runs and has the database, and the user and password in --db")]
    Unreachable(String),
}

impl Error {
    pub(crate) fn new(address: &Address, problem: Problem) -> Self {
        let problem = match (address, problem) {
            (Address::Postgres(_), Problem::Inaccessible(reason)) => Problem::Unreachable(reason),
            (Address::Postgres(_), Problem::Locked) => {
                Problem::Unreachable("the server did not answer".into())
            }
            (_, problem) => problem,
        };
        Self { path: address.name(), problem }
    }
}

impl From<sqlx::Error> for Problem {
    fn from(error: sqlx::Error) -> Self {
        const BUSY: u8 = 5;
        const CORRUPT: u8 = 11;
        const NOT_A_DATABASE: u8 = 26;
        let Some(cause) = error.as_database_error() else {
            return match error {
                sqlx::Error::PoolTimedOut => Self::Locked,
                sqlx::Error::ColumnDecode { .. } | sqlx::Error::ColumnNotFound(_) => {
                    Self::Damaged(error.to_string())
                }
                _ => Self::Inaccessible(error.to_string()),
            };
        };
        // The low byte of an extended result code is its primary code.
        match cause
            .code()
            .filter(|_| cause.try_downcast_ref::<SqliteError>().is_some())
            .and_then(|code| code.parse::<u32>().ok())
            .map(|code| code as u8)
        {
            Some(BUSY) => Self::Locked,
            Some(CORRUPT | NOT_A_DATABASE) => Self::Damaged(cause.message().to_owned()),
            _ => Self::Inaccessible(cause.message().to_owned()),
        }
    }
}

impl From<MigrateError> for Problem {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => error.into(),
            MigrateError::VersionMissing(_) => Self::Newer,
            _ => Self::Damaged(error.to_string()),
        }
    }
}

impl From<serde_json::Error> for Problem {
    fn from(error: serde_json::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        Self::Inaccessible(error.to_string())
    }
}
