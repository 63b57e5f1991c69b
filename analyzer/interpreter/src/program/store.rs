//! Keeps what has been made of a script from one scan to the next.

use std::sync::Arc;

use foreclick_model::Script;

/// A cache of bytes, which may forget any entry. It must keep the entries of different versions of the program apart.
pub trait Store: Send + Sync {
    /// A key holds the whole text of a script, so it may be long.
    fn get(&self, key: &[u8]) -> Option<Vec<u8>>;
    fn put(&self, key: &[u8], value: &[u8]);
}

/// The entries of a script are apart, because most scans never need the code of most libraries.
#[derive(Clone, Copy)]
pub enum Part {
    Digest,
    Code,
}

pub fn get(store: Option<&Arc<dyn Store>>, script: &Script, part: Part) -> Option<Vec<u8>> {
    store?.get(&key(script, part)?)
}

pub fn put(store: Option<&Arc<dyn Store>>, script: &Script, part: Part, value: &[u8]) {
    if let Some(store) = store
        && let Some(key) = key(script, part)
    {
        store.put(&key, value);
    }
}

/// All that lowering goes by, except the script's id.
fn key(script: &Script, part: Part) -> Option<Vec<u8>> {
    let app_code = script.map.as_ref().map(|map| &map.app_code);
    postcard::to_stdvec(&("lowered script", part as u8, script.kind, script.role, app_code, &*script.text))
        .ok()
}
