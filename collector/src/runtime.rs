//! Links the modules in `js/` into the one script that runs before each document.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use foreclick_model::Expected;
use serde::Serialize;

use crate::tab::Terms;

/// The function through which the page sends messages.
pub const BINDING: &str = "__foreclickSend";

/// What `start` in `js/main.mjs` returns. It is a lexical variable, so no reflection lists it.
pub const HANDLE: &str = "__foreclickRuntime";

macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("./", $name, ".mjs"), include_str!(concat!("../js/", $name, ".mjs")))),*]
    };
}

/// The specifier and the text of each module. Each comes after those that it imports.
const MODULES: &[(&str, &str)] = modules![
    "intrinsics",
    "wrap",
    "wire",
    "hidden-state",
    "integrity",
    "cause",
    "listeners",
    "clock",
    "storage",
    "terms",
    "random",
    "properties",
    "builtins",
    "hosts",
    "image-maps",
    "style-sheets",
    "styles",
    "nodes",
    "selectors",
    "geometry",
    "records",
    "snapshot",
    "sampler",
    "survey",
    "acts",
    "watch",
    "main"
];

static BOOT: LazyLock<String> = LazyLock::new(|| link(modules!["boot"], "claimBinding"));
static RUNTIME: LazyLock<String> = LazyLock::new(|| link(MODULES, "start"));

/// `Settings` in `js/main.mjs`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    pub seed: u32,
    pub start_time: u64,
    pub terms: Terms,
    pub is_replay: bool,
    pub expected: Option<Expected>,
    pub send_catalogue: bool,
    pub record_exits: bool,
    pub samples: Vec<(u32, u32)>,
}

pub fn script(settings: &Settings) -> String {
    let settings = serde_json::to_string(settings).expect("settings are plain data");
    let (boot, hooks, runtime) = (&*BOOT, foreclick_instrumentor::HOOKS, &*RUNTIME);
    format!(
        r#"const {HANDLE} = ((binding) => {{
            if (!binding) return undefined;
            {hooks}
            return {runtime}({settings}, binding);
        }})({boot}("{BINDING}"));"#
    )
}

/// An expression that runs the modules, and gives the export `entry` of the last.
///
/// It knows the two forms that the runtime uses: `import { a, b } from "./c.mjs";`, and `export` before
/// a declaration.
fn link(modules: &[(&str, &str)], entry: &str) -> String {
    let mut script = "(() => { 'use strict'; const modules = {};\n".to_owned();
    for (position, (specifier, text)) in modules.iter().enumerate() {
        let imported = modules.iter().flat_map(|(_, importer)| imports(importer));
        let wanted = imported.filter(|(_, from)| from == specifier).flat_map(|(names, _)| names.split(','));
        let exports: BTreeSet<&str> = wanted.map(str::trim).filter(|name| !name.is_empty()).collect();
        let exports = Vec::from_iter(exports).join(", ");

        let mut body = text.replace("\nexport ", "\n");
        for (names, from) in imports(text) {
            let statement = format!("import {{{names}}} from \"{from}\"");
            body = body.replace(&statement, &format!("const {{{names}}} = modules[\"{from}\"]"));
        }
        script += &if position + 1 < modules.len() {
            format!("{{\n{body}\nmodules[\"{specifier}\"] = {{ {exports} }};\n}}\n")
        } else {
            format!("{{\n{body}\nreturn {entry};\n}}\n")
        };
    }
    script + "})()"
}

/// The text between the braces of each `import` statement, and its specifier.
fn imports(module: &str) -> impl Iterator<Item = (&str, &str)> {
    module.split("\nimport {").skip(1).filter_map(|statement| {
        let (names, rest) = statement.split_once("} from \"")?;
        Some((names, rest.split_once('"')?.0))
    })
}
