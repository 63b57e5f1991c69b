//! Saves the picture of a page on which a scan has failed.

use std::fs;
use std::path::Path;

use crate::cli::DEFAULT_DB;

pub const FAILED_LOAD: &str = "failed-load.png";
pub const FAILED_STEP: &str = "failed-step.png";

/// Writes it beside the database, and returns a line that says where it is.
pub fn save(image: &[u8], db: &Path, name: &str) -> String {
    let is_url = db.to_string_lossy().contains("://");
    let path = if is_url { Path::new(DEFAULT_DB) } else { db }.with_file_name(name);
    match path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, image)) {
        Ok(()) => format!("the page at that moment: {}", path.display()),
        Err(fault) => format!("its screenshot could not be written to {}: {fault}", path.display()),
    }
}
