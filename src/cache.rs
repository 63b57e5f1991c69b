//! Where a scan keeps instrumented scripts and their IR for the next.

use std::env;
use std::path::PathBuf;

use foreclick_collector::Cache;

use crate::terminal::print_notice;

/// A cache only saves time, so one that cannot be used gets a notice and no more.
pub fn open() -> Option<Cache> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let of_user = || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    let folder = variable("FORECLICK_CACHE").or_else(|| Some(of_user()?.join("foreclick")))?;
    let cache = Cache::open(&folder).inspect_err(|error| {
        print_notice(&format!(
            "the cache in {} cannot be used ({error}); set FORECLICK_CACHE, or give --no-cache",
            folder.display()
        ));
    });
    cache.ok()
}
