//! Lists what has counted as library code, for the report.

use std::collections::{BTreeMap, BTreeSet};

use foreclick_model::{Library, Role, Script};
use percent_encoding::percent_decode_str;
use url::Url;

use super::provenance::{self, Reason};
use super::role::Roles;
use crate::Options;

/// From this many paths with one reason in a folder, the list has the folder.
const FILES_FOR_A_FOLDER: usize = 3;

/// In the order of their names.
pub fn libraries(scripts: &[Script], options: &Options) -> Vec<Library> {
    let roles = Roles::new(options.target.clone(), &options.libraries);
    let mut found: BTreeSet<(Reason, String)> = BTreeSet::new();
    for script in scripts {
        if script.role == Role::Library {
            found.insert(of_script(script, &roles));
        }
        let originals = script.map.iter().flat_map(|map| &map.originals);
        for file in originals.filter(|it| it.role == Role::Library).map(|it| &it.file) {
            found.insert((roles.reason_for_original(file, file).unwrap_or(Reason::IgnoreList), file.clone()));
        }
    }

    let mut groups: BTreeMap<(String, Reason), BTreeSet<String>> = BTreeMap::new();
    for (reason, path) in found.into_iter().filter(|(_, path)| !path.is_empty()) {
        let package = provenance::in_packages(&path).filter(|_| reason == Reason::Package);
        let name = package.as_deref().and_then(package_name);
        let group = name.clone().or_else(|| folder_of(&path, reason)).unwrap_or_else(|| path.clone());
        groups.entry((group, reason)).or_default().insert(name.unwrap_or(path));
    }
    let mut libraries = Vec::new();
    for ((group, reason), names) in groups {
        let names = if names.len() < FILES_FOR_A_FOLDER { names } else { [group].into() };
        libraries.extend(names.into_iter().map(|name| Library { name, reason: reason.to_string() }));
    }
    libraries.sort();
    libraries
}

fn of_script(script: &Script, roles: &Roles) -> (Reason, String) {
    let file = script.file.split('#').next().unwrap_or_default();
    let file = percent_decode_str(file).decode_utf8_lossy().into_owned();
    let Some(url) = Url::parse(&script.url).ok().filter(|_| !script.is_inline()) else {
        let reason = Roles::reason_for_text(&script.text).unwrap_or(Reason::NoAppCode);
        return (reason, file);
    };
    match roles.reason_for_script(&url, &script.text) {
        Some((Reason::OtherHost, _)) => {
            (Reason::OtherHost, format!("{}/{file}", url.host_str().unwrap_or_default()))
        }
        Some((reason, _)) => (reason, file),
        None => (Reason::NoAppCode, file),
    }
}

/// The package that a path below a folder of packages belongs to.
fn package_name(path: &str) -> Option<String> {
    // Vite bundles `@scope/kit/part` as `deps/@scope_kit_part.js`, and what several packages share as chunks.
    let bundle =
        path.rsplit_once("/deps/").map(|(_, name)| name).or(Some(path).filter(|it| !it.contains('/')));
    let path = match bundle {
        Some(name) if name.starts_with("chunk-") => return Some("(shared by packages)".into()),
        Some(name) => name.trim_end_matches(".js").replace('_', "/"),
        None => path.to_owned(),
    };
    let parts = path.split('/').take(if path.starts_with('@') { 2 } else { 1 });
    Some(Vec::from_iter(parts).join("/")).filter(|name| !name.is_empty())
}

/// Where a wrong guess would hide code of the app, it is the file's own folder, and elsewhere the topmost.
fn folder_of(path: &str, reason: Reason) -> Option<String> {
    let is_sure = matches!(reason, Reason::Tool | Reason::Generated | Reason::IgnoreList | Reason::OtherHost);
    let base = if path.starts_with('_') { path.find('/')? + 1 } else { 0 };
    let end = if is_sure { base + path[base..].find(['/', ':'])? } else { path.rfind('/')? };
    Some(path[..=end].to_owned())
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use foreclick_model::{Original, ScriptId, ScriptKind, SourceMap};

    use super::*;

    #[test]
    fn libraries_are_grouped_by_package_or_folder_and_have_reasons() {
        let home: Url = "http://localhost/".parse().unwrap();
        let script = |path: &str| {
            let url = home.join(path).unwrap();
            Script {
                id: ScriptId(0),
                file: url.path()[1..].into(),
                url: url.into(),
                offset: 0,
                kind: ScriptKind::Module,
                role: Role::Library,
                text: "".into(),
                functions: Vec::new(),
                map: None,
            }
        };
        let original =
            |file: &str| Original { file: file.into(), text: None, role: Role::Library, path: None };
        let originals = [
            "node_modules/.pnpm/kit@1/node_modules/@scope/kit/a.js",
            "node_modules/@scope/kit/b.js",
            "src/generated.ts",
        ];
        let map = SourceMap { originals: originals.map(original).into(), ..SourceMap::default() };
        let mut scripts = Vec::from(
            [
                "node_modules/.vite/deps/react-dom_client.js?v=1",
                "@vite/client",
                "https://cdn.test/charts.js",
                "chunks/a.js",
                "chunks/b.js",
                "chunks/c.js",
            ]
            .map(script),
        );
        scripts.push(Script { role: Role::App, map: Some(Arc::new(map)), ..script("main.js") });
        let options = Options { libraries: vec!["src/generated*".into()], ..Options::new(home) };
        let list = libraries(&scripts, &options);
        assert_eq!(
            Vec::from_iter(list.iter().map(|it| format!("{}: {}", it.name, it.reason))),
            [
                "@scope/kit: it is an installed package",
                "@vite/client: a bundler or a development server adds it",
                "cdn.test/charts.js: it comes from another host",
                "chunks/: its source map shows no code of the app",
                "react-dom: it is an installed package",
                "src/generated.ts: --library names it",
            ]
        );
    }
}
