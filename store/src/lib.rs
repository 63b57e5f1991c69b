//! Keeps scans, their findings and the triage of those, in SQLite or PostgreSQL.
//!
//! A scan is written in one transaction and never changed, so any number of processes may scan and read
//! at once. A database that is not one of this version is refused before anything is written to it.
//! Each query is written once, in the SQL that both have; only the choice of an index for a search is not.

mod apps;
mod error;
mod lookup;
mod migrations;
mod open;
mod pictures;
mod prune;
mod save;
mod scans;
mod search;
mod tracked;
mod triage;
mod words;

use std::fmt;
use std::path::Path;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use sqlx::any::AnyRow;
use sqlx::{AnyPool, Row};

pub use apps::{App, Tally};
pub use error::{Error, Problem};
pub use lookup::{LookupError, Preference, Sighting};
use open::Address;
pub use prune::Retention;
pub use scans::Scan;
pub use search::{Filter, Order};
pub use tracked::{List, Standing, Tracked};
pub use triage::Decision;

macro_rules! number {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub i64);

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

number! {
    /// A scan's number. Later scans have higher ones.
    ScanId
}
number!(AppId);

/// An open database. Clones share its connections.
#[derive(Clone)]
pub struct Store {
    pool: AnyPool,
    address: Address,
}

impl fmt::Debug for Store {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Store({})", self.address.name().display())
    }
}

impl Store {
    /// Opens the database at a path, or a `sqlite:` or `postgres:` URL. Its tables, and a file, are created or
    /// brought up to date if need be.
    pub async fn open(address: &Path) -> Result<Self, Error> {
        let address = Address::parse(address)?;
        match address.connect().await {
            Ok(pool) => Ok(Self { pool, address }),
            Err(problem) => Err(Error::new(&address, problem)),
        }
    }

    /// Like [`Store::open`], for a command that has nothing to do without stored scans.
    pub async fn open_existing(address: &Path) -> Result<Self, Error> {
        if let Address::File(path) = Address::parse(address)?
            && let Ok(false) = path.try_exists()
        {
            return Err(Error { path, problem: Problem::Missing });
        }
        Self::open(address).await
    }

    async fn attempt<T>(&self, work: impl Future<Output = Result<T, Problem>>) -> Result<T, Error> {
        work.await.map_err(|problem| Error::new(&self.address, problem))
    }
}

/// PostgreSQL has no NUL in its text.
fn text(value: &str) -> String {
    value.replace('\0', "\u{fffd}")
}

fn hash(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn count(row: &AnyRow, column: &str) -> Result<usize, Problem> {
    usize::try_from(row.try_get::<i64, _>(column)?).map_err(|error| Problem::Damaged(error.to_string()))
}

fn time(row: &AnyRow, column: &str) -> Result<Timestamp, Problem> {
    Timestamp::from_millisecond(row.try_get(column)?).map_err(|error| Problem::Damaged(error.to_string()))
}

/// An enum, from the name that it has in JSON.
fn named<T: serde::de::DeserializeOwned>(row: &AnyRow, column: &str) -> Result<T, Problem> {
    Ok(serde_json::from_value(row.try_get::<String, _>(column)?.into())?)
}
