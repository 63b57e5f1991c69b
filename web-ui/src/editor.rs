//! The address that opens a finding's line in an editor on this machine.

use std::path::{Component, Path};

use foreclick_model::Location;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const IN_A_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The file is looked for in what was scanned, and from the current folder upwards. `None` if it is not there.
pub fn link(scanned: &str, location: &Location) -> Option<String> {
    let name = foreclick_export::decoded(location.file.split('#').next()?);
    let file =
        Some(Path::new(&*name)).filter(|it| it.components().all(|it| matches!(it, Component::Normal(_))))?;
    let (scanned, current) = (Path::new(scanned), std::env::current_dir().ok()?);
    let folders = scanned.ancestors().take(if scanned.is_file() { 2 } else { 1 }).chain(current.ancestors());
    let path = folders.map(|folder| current.join(folder).join(file)).find(|path| path.is_file())?;
    let path = utf8_percent_encode(path.to_str()?, IN_A_PATH);
    Some(format!("vscode://file{path}:{}:{}", location.line, location.column))
}
