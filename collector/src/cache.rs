//! Keeps what is costly to make from a script in files, between scans.
//!
//! An entry is named by a hash of all that it was made from, this build of foreclick included, so none is ever stale.
//! The cache only saves time: an entry that is missing, damaged or cannot be written is made again.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

/// Past this size, the entries that were used longest ago are deleted.
const MOST_BYTES: u64 = 1 << 30;
const EXTENSION: &str = "entry";
const CHECKSUM_BYTES: usize = 32;

#[derive(Clone, Debug)]
pub struct Cache {
    folder: PathBuf,
    /// Tells this executable from other builds.
    build: String,
}

impl Cache {
    /// Makes the folder, for its owner alone, since it holds the code of apps.
    pub fn open(folder: &Path) -> io::Result<Self> {
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        let executable = fs::metadata(std::env::current_exe()?)?;
        let build =
            format!("{} {} {:?}", env!("CARGO_PKG_VERSION"), executable.len(), executable.modified()?);
        let cache = Self { folder: folder.to_owned(), build };
        cache.prune(MOST_BYTES)?;
        Ok(cache)
    }

    /// `key` is all that the entry was made from.
    pub fn get(&self, key: &[&[u8]]) -> Option<Vec<u8>> {
        let path = self.path_of(key);
        let mut bytes = fs::read(&path).ok()?;
        let checksum = bytes.split_off(bytes.len().checked_sub(CHECKSUM_BYTES)?);
        let _ = File::open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        (Sha256::digest(&bytes)[..] == checksum).then_some(bytes)
    }

    pub fn put(&self, key: &[&[u8]], bytes: &[u8]) {
        // Another scan may read the entry at any moment, so it appears whole or not at all.
        let write = || -> io::Result<()> {
            let suffix = format!(".{EXTENSION}");
            let mut file = tempfile::Builder::new().suffix(&suffix).tempfile_in(&self.folder)?;
            file.write_all(bytes)?;
            file.write_all(&Sha256::digest(bytes))?;
            file.persist(self.path_of(key))?;
            Ok(())
        };
        if let Err(error) = write() {
            tracing::debug!(%error, "an entry of the cache was not written");
        }
    }

    fn path_of(&self, key: &[&[u8]]) -> PathBuf {
        let mut hasher = Sha256::new_with_prefix(&self.build);
        for part in key {
            hasher.update(part.len().to_le_bytes());
            hasher.update(part);
        }
        self.folder.join(format!("{:x}.{EXTENSION}", hasher.finalize()))
    }

    fn prune(&self, most_bytes: u64) -> io::Result<()> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(&self.folder)?.flatten() {
            if entry.path().extension().is_some_and(|it| it == EXTENSION)
                && let Ok(metadata) = entry.metadata()
            {
                entries.push((metadata.modified()?, metadata.len(), entry.path()));
            }
        }
        entries.sort();
        let mut total = 0;
        for (_, length, path) in entries.into_iter().rev() {
            total += length;
            if total > most_bytes {
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_is_found_by_its_whole_key_and_only_while_it_is_intact() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::open(folder.path()).unwrap();
        cache.put(&[b"ab", b"c"], b"code");
        assert_eq!(cache.get(&[b"ab", b"c"]).unwrap(), b"code");
        assert_eq!(cache.get(&[b"a", b"bc"]), None);
        assert_eq!(Cache { build: "another".into(), ..cache.clone() }.get(&[b"ab", b"c"]), None);

        let path = cache.path_of(&[b"ab", b"c"]);
        let whole = fs::read(&path).unwrap();
        for damaged in [&whole[..3], &[b"mode", &whole[4..]].concat()] {
            fs::write(&path, damaged).unwrap();
            assert_eq!(cache.get(&[b"ab", b"c"]), None);
        }
    }

    #[test]
    fn pruning_drops_the_entries_used_longest_ago_and_no_other_file() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::open(folder.path()).unwrap();
        fs::write(folder.path().join("notes.txt"), [0; 500]).unwrap();
        for key in [b"used", b"idle"] {
            cache.put(&[key], &[0; 100]);
            File::open(cache.path_of(&[key])).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        }
        cache.get(&[b"used"]);
        cache.prune(200).unwrap();
        assert_eq!([b"used", b"idle"].map(|key| cache.get(&[key]).is_some()), [true, false]);
        assert!(folder.path().join("notes.txt").exists());
    }
}
