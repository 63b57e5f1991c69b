//! The migrations of each kind of database. sqlx's own macro for embedding them would compile sqlx a second time.

use sqlx::SqlStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

/// The name and the text of each file. Its place in the list is its version.
type Files = &'static [(&'static str, &'static str)];

pub const SQLITE: Files = &[
    ("scans", include_str!("../migrations/sqlite/0001_scans.sql")),
    ("screenshots", include_str!("../migrations/sqlite/0002_screenshots.sql")),
    ("history", include_str!("../migrations/sqlite/0003_history.sql")),
    ("corpora", include_str!("../migrations/sqlite/0004_corpora.sql")),
    ("pictures", include_str!("../migrations/sqlite/0005_pictures.sql")),
    ("undo", include_str!("../migrations/sqlite/0006_undo.sql")),
];
pub const POSTGRES: Files = &[
    ("scans", include_str!("../migrations/postgres/0001_scans.sql")),
    ("extensions", include_str!("../migrations/postgres/0002_extensions.sql")),
    ("corpora", include_str!("../migrations/postgres/0003_corpora.sql")),
    ("pictures", include_str!("../migrations/postgres/0004_pictures.sql")),
    ("undo", include_str!("../migrations/postgres/0005_undo.sql")),
];

pub fn migrator(files: Files) -> Migrator {
    let migrations = files.iter().zip(1..).map(|(&(name, sql), version)| {
        Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(sql), false)
    });
    Migrator::with_migrations(migrations.collect())
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[tokio::test]
    async fn the_lists_are_what_sqlx_reads_from_the_folders() {
        let facts = |migrator: Migrator| {
            Vec::from_iter(
                migrator.iter().map(|it| (it.version, it.description.clone(), it.checksum.clone(), it.no_tx)),
            )
        };
        for (folder, files) in [("sqlite", SQLITE), ("postgres", POSTGRES)] {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations").join(folder);
            assert_eq!(facts(migrator(files)), facts(Migrator::new(folder).await.unwrap()));
        }
    }
}
