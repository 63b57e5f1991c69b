//! An empty database of each kind. PostgreSQL is a real server, which lasts as long as its test.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use foreclick_store::Store;
use tempfile::TempDir;

/// The server refuses to run as root.
const NOBODY: u32 = 65534;

pub struct Database {
    pub address: PathBuf,
    folder: TempDir,
    is_server: bool,
}

/// Makes two tests of an `async fn(&Database)`.
macro_rules! on_both {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[tokio::test]
            async fn sqlite() {
                super::$test(&crate::databases::Database::sqlite()).await;
            }

            #[tokio::test]
            async fn postgres() {
                super::$test(&crate::databases::Database::postgres()).await;
            }
        }
    )*};
}
pub(crate) use on_both;

impl Database {
    pub fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { address: folder.path().join("scans.db"), folder, is_server: false }
    }

    pub fn postgres() -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let address = format!("postgres://tester@127.0.0.1:{port}/postgres").into();
        let database = Self { address, folder: tempfile::tempdir().unwrap(), is_server: true };
        if database.owner() == 0 {
            chown(database.folder.path(), Some(NOBODY), None).unwrap();
        }
        let settings =
            format!("-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off");
        for (program, arguments) in [
            (
                "initdb",
                &["--username=tester", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"][..],
            ),
            ("pg_ctl", &["start", "--wait", "--log=log", "-o", &settings]),
        ] {
            let output =
                database.command(program).args(arguments).output().expect("`make test` installs PostgreSQL");
            assert!(output.status.success(), "{output:?}");
        }
        database
    }

    pub async fn open(&self) -> Store {
        Store::open(&self.address).await.unwrap()
    }

    fn owner(&self) -> u32 {
        self.folder.path().metadata().unwrap().uid()
    }

    /// Debian keeps these programs off `PATH`.
    fn command(&self, program: &str) -> Command {
        let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
        let path = versions
            .map(|version| version.path().join("bin").join(program))
            .filter(|path| path.exists())
            .max();
        let mut command = Command::new(path.as_deref().unwrap_or(Path::new(program)));
        command.uid(self.owner()).current_dir(&self.folder).env("PGDATA", "data");
        command
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if self.is_server {
            let _ = self.command("pg_ctl").args(["stop", "--mode=immediate"]).output();
        }
    }
}
