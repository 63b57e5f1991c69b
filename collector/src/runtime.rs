//! Links the modules in `js/` into the scripts that run before each document.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use foreclick_model::Expected;
use serde::Serialize;

use crate::login::Store;
use crate::tab::Terms;

/// The function through which the page sends messages.
pub const BINDING: &str = "__foreclickSend";

/// An expression, and a member of each window, for what `start` in `js/main.mjs` offers.
pub const HANDLE: &str = "__foreclick.runtime()";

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
    "owners",
    "entries",
    "signs",
    "piles",
    "held-handlers",
    "caught",
    "integrity",
    "cause",
    "listeners",
    "clock",
    "storage",
    "terms",
    "channels",
    "databases",
    "surroundings",
    "random-words",
    "random",
    "properties",
    "builtins",
    "hosts",
    "image-maps",
    "style-sheets",
    "styles",
    "nodes",
    "stable-words",
    "selectors",
    "frames",
    "off-limits",
    "geometry",
    "records",
    "tracking",
    "nearby",
    "react-state",
    "entered",
    "changed-nodes",
    "bare-walk",
    "snapshot",
    "sampler",
    "gestures",
    "transfers",
    "survey",
    "acts",
    "links",
    "route-tables",
    "bodies",
    "dev-tools",
    "accessibility",
    "playwright-selectors",
    "locate",
    "control-names",
    "made-code",
    "service-workers",
    "outputs",
    "watch",
    "garbled-text",
    "requests",
    "stuck-controls",
    "hydration",
    "read-only",
    "invariants",
    "inspection",
];

/// Where [`CODE`] leaves the runtime on the global object, until [`starter`] takes it.
const UNSTARTED: &str = "__foreclickUnstarted";

/// Where [`spec_loader`] leaves the spec, and the name of its script in a stack.
pub const SPEC: &str = "__foreclickSpec";

static BOOT: LazyLock<String> = LazyLock::new(|| link(modules!["boot"], "boot"));

/// The first script of each document. It never changes, so the browser need not compile it for each.
pub static CODE: LazyLock<String> = LazyLock::new(|| {
    let (hooks, runtime) =
        (foreclick_instrumentor::HOOKS, link(&[MODULES, modules!["main"]].concat(), "start"));
    format!("globalThis.{UNSTARTED} = (settings, binding) => {{ {hooks}\n{runtime}(settings, binding); }};")
});

/// `Settings` in `js/main.mjs`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings<'a> {
    pub seed: u32,
    pub start_time: u64,
    pub terms: Terms,
    pub is_replay: bool,
    pub is_logging_in: bool,
    pub host: &'a str,
    pub stores: &'a [Store],
    pub skip: &'a [String],
    pub avoids_logout: bool,
    pub instruments: bool,
    #[serde(skip)]
    pub mutes_sockets: bool,
    pub expected: Option<Expected>,
    pub scrutiny: Option<crate::Scrutiny>,
    pub spec_words: Vec<&'a str>,
    pub has_large_heap: bool,
    pub send_catalogue: bool,
    pub record_exits: bool,
    pub times_bare_walks: bool,
    pub samples: Vec<(u32, u32)>,
}

/// The script that follows [`CODE`].
pub fn starter(settings: &Settings) -> String {
    let muter = if settings.mutes_sockets { socket_muter() } else { String::new() };
    let (boot, settings) = (&*BOOT, serde_json::to_string(settings).expect("settings are plain data"));
    format!(r#"{muter}{boot}("{BINDING}", "{UNSTARTED}", "{SPEC}", {settings});"#)
}

/// What stands between quotes on one line.
pub fn strings_of(code: &str) -> impl Iterator<Item = &str> {
    let quoted =
        |line| ['"', '\''].into_iter().flat_map(move |quote| str::split(line, quote).skip(1).step_by(2));
    code.lines().flat_map(quoted).filter(|text| !text.is_empty())
}

/// A script for before [`starter`], in which each line of the spec's code keeps its number.
pub fn spec_loader(spec: &foreclick_model::Spec) -> String {
    format!(
        "globalThis.{SPEC} = function (scope) {{ with (scope) return {}; }};\n//# sourceURL={SPEC}",
        spec.code
    )
}

/// The script for each document of `foreclick record`.
pub fn recorder() -> String {
    let needed = [
        "intrinsics",
        "wrap",
        "wire",
        "hidden-state",
        "owners",
        "entries",
        "signs",
        "piles",
        "held-handlers",
        "cause",
        "listeners",
        "image-maps",
        "nodes",
        "random-words",
        "stable-words",
        "selectors",
    ];
    let modules = MODULES
        .iter()
        .filter(|(specifier, _)| needed.iter().any(|name| *specifier == format!("./{name}.mjs")));
    let modules: Vec<_> = modules.chain(modules!["recorder"]).copied().collect();
    let (hooks, recorder) = (foreclick_instrumentor::HOOKS, link(&modules, "startRecording"));
    format!(
        "(() => {{ {hooks}
{recorder}({BINDING}); }})();"
    )
}

pub fn socket_muter() -> String {
    link(modules!["mute-sockets"], "muteSockets") + "();"
}

pub fn service_worker_guard() -> String {
    link(modules!["pass-code"], "passCodeToTheNetwork") + "();"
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
