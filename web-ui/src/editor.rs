//! The address that opens a finding's line in an editor on this machine.

use std::path::{Component, Path, PathBuf};

use foreclick_model::Location;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const IN_A_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The file is looked for in what was scanned, from the current folder upwards, and in the packages below that.
pub fn link(scanned: &str, location: &Location) -> Option<String> {
    let name = foreclick_export::decoded(location.file.split('#').next()?);
    let file =
        Some(Path::new(&*name)).filter(|it| it.components().all(|it| matches!(it, Component::Normal(_))))?;
    let (scanned, current) = (Path::new(scanned), std::env::current_dir().ok()?);
    let folders = scanned.ancestors().take(if scanned.is_file() { 2 } else { 1 }).chain(current.ancestors());
    let path = folders.map(|folder| current.join(folder).join(file)).find(|path| path.is_file());
    let path = path.or_else(|| in_one_package(&current, file))?;
    let path = utf8_percent_encode(path.to_str()?, IN_A_PATH);
    Some(format!("vscode://file{path}:{}:{}", location.line, location.column))
}

/// Such as `frontend` or `apps/web`. If several have the file, it is not known which is meant.
fn in_one_package(folder: &Path, file: &Path) -> Option<PathBuf> {
    let below = |folder: &Path| {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        Vec::from_iter(entries.filter(|it| it.file_name() != "node_modules").map(|it| it.path()))
    };
    let folders = below(folder).into_iter().flat_map(|it| [below(&it), vec![it]].concat());
    let mut paths = folders
        .filter(|it| it.join("package.json").is_file())
        .map(|it| it.join(file))
        .filter(|it| it.is_file());
    paths.next().filter(|_| paths.next().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_a_workspace_is_found_if_one_package_has_it() {
        let folder = tempfile::tempdir().unwrap();
        for name in
            ["apps/web/package.json", "apps/web/a.js", "apps/web/b.js", "api/package.json", "api/b.js"]
        {
            std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let found = ["a.js", "b.js"].map(|file| in_one_package(folder.path(), file.as_ref()));
        assert_eq!(found, [Some(folder.path().join("apps/web/a.js")), None]);
    }
}
