//! Keeps lowered scripts in the same cache as instrumented ones.

use foreclick_collector::{Cache, Secrets};

/// The analyzer's part of the cache. Like any other, it gets no script that holds a secret.
pub struct CodeStore(pub Cache, pub Secrets);

impl foreclick_analyzer::Store for CodeStore {
    fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        self.0.get(&[b"ir", key])
    }

    fn put(&self, key: &[u8], value: &[u8]) {
        let text = String::from_utf8_lossy(key);
        if self.1.scrub(&text) == text {
            self.0.put(&[b"ir", key], value);
        }
    }
}
