//! The variables that a project keeps in `.env` files.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use foreclick_nightly::text_file;

/// The files that development servers read. A later one overrules an earlier one.
pub const FILES: &[&str] = &[".env", ".env.development", ".env.local", ".env.development.local"];

#[derive(Clone)]
pub struct Variable {
    pub value: String,
    /// The file or the script that sets it.
    pub place: String,
}

pub type Variables = HashMap<String, Variable>;

pub fn read(folder: &Path, files: &[&str]) -> Result<Variables> {
    let mut variables = Variables::new();
    for &file in files {
        let Some(text) = read_if_there(&folder.join(file))? else { continue };
        // A line that cannot be read is passed over, since its error would quote what may be a secret.
        for (name, value) in dotenvy::from_read_iter(text.replace('\r', "\n").as_bytes()).flatten() {
            if !value.is_empty() {
                variables.insert(name, Variable { value, place: file.to_owned() });
            }
        }
    }
    Ok(variables)
}

pub fn read_if_there(path: &Path) -> Result<Option<String>> {
    path.is_file().then(|| text_file::read(path)).transpose()
}
