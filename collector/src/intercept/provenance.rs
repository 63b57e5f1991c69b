//! What a path says of whose code it holds, be it a script's address or a source in a map.

use std::fmt;

/// Folders that hold only installed packages. The last three are where Vite and Angular keep their bundles of them.
const PACKAGE_FOLDERS: &[&str] = &[
    "/node_modules/",
    "/bower_components/",
    "/jspm_packages/",
    "/web_modules/",
    "/.yarn/",
    "/.vite/deps/",
    "/.angular/cache/",
    "/vite/deps/",
];

/// Folders that hold copies of libraries, unless the app is about vendors.
const VENDOR_FOLDERS: &[&str] = &["vendor", "vendors", "third_party", "third-party", "thirdparty"];

/// Below these, a folder or a file is named after what the app shows.
const FEATURE_FOLDERS: &[&str] =
    &["pages", "routes", "views", "screens", "components", "features", "modules"];
const COMPONENT_EXTENSIONS: &[&str] = &["jsx", "tsx", "vue", "svelte", "astro"];
const STYLE_EXTENSIONS: &[&str] = &["css", "scss", "sass", "less", "styl", "stylus", "pcss", "postcss"];

/// How the code that bundlers add begins its name.
const TOOL_STARTS: &[&str] = &["webpack/", "(webpack)", "ignored|", "vite/", "turbopack/"];

/// Parts of the paths of bundlers' runtimes, of clients for hot reloading, and of overlays and panels.
const TOOL_PARTS: &[&str] = &[
    "/[turbopack]",
    "/[next]",
    "/@vite/",
    "/@vite-plugin-",
    "/@react-refresh",
    "/@solid-refresh",
    "/@prefresh/",
    "/@ng/",
    "/__nuxt_devtools__/",
    "/__devtools__/",
    "/__nextjs",
    "/next-devtools/",
    "/webpack-dev-server.js",
    ".hot-update.js",
];

/// Development servers keep their own addresses apart from the app's by starting them so.
const TOOL_ROOT: &str = "/__";

/// Parts of the paths of code that a framework writes. Vite has modules that are no files under `/@id/`.
const GENERATED_PARTS: &[&str] = &[
    "/.nuxt/",
    "/.svelte-kit/",
    "/.next/",
    "/.astro/",
    "/@id/",
    "/virtual:",
    "/angular:",
    "/__x00__",
    "/generated/client-optimized/",
    "/generated/root.svelte",
    "/generated/root.js",
];

/// Why some code counts as a library's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Listed,
    Package,
    Vendored,
    Tool,
    Generated,
    Style,
    OtherHost,
    Published,
    Minified,
    IgnoreList,
    NoAppCode,
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Listed => "--library names it",
            Self::Package => "it is an installed package",
            Self::Vendored => "its path marks it as a vendor's code",
            Self::Tool => "a bundler or a development server adds it",
            Self::Generated => "it is generated",
            Self::Style => "it is a style sheet",
            Self::OtherHost => "it comes from another host",
            Self::Published => "its banner or its form is that of a published library",
            Self::Minified => "it is minified, and no source map shows code of the app in it",
            Self::IgnoreList => "a source map's ignore list has it",
            Self::NoAppCode => "its source map shows no code of the app",
        })
    }
}

/// `None` if nothing in the path speaks against the app. It has no query, and `/` between its folders.
pub fn of_path(path: &str) -> Option<Reason> {
    let path = &format!("/{}", path.trim_start_matches('/'));
    let has = |parts: &[&str]| parts.iter().any(|part| path.contains(part));
    if has(GENERATED_PARTS) {
        Some(Reason::Generated)
    } else if has(PACKAGE_FOLDERS) {
        Some(Reason::Package)
    } else if has(TOOL_PARTS) || path.starts_with(TOOL_ROOT) {
        Some(Reason::Tool)
    } else if STYLE_EXTENSIONS.contains(&extension(path)) {
        Some(Reason::Style)
    } else {
        is_vendored(path).then_some(Reason::Vendored)
    }
}

/// Whether it is the name that a map gives to a bundler's own code.
pub fn is_of_a_bundler(file: &str) -> bool {
    TOOL_STARTS.iter().any(|start| file.starts_with(start))
}

/// Whether a query asks for the style of a component, as in `App.vue?vue&type=style`.
pub fn is_style_query(query: &str) -> bool {
    query.split('&').any(|parameter| parameter == "type=style")
}

/// The part of a path after the last folder of packages.
pub fn in_packages(path: &str) -> Option<String> {
    let path = format!("/{path}");
    let start = PACKAGE_FOLDERS.iter().filter_map(|folder| Some(path.rfind(folder)? + folder.len())).max()?;
    Some(path[start..].to_owned())
}

fn is_vendored(path: &str) -> bool {
    let lower = path.to_ascii_lowercase();
    let folders: Vec<&str> = lower.rsplit_once('/').map_or("", |(folders, _)| folders).split('/').collect();
    let Some(at) = folders.iter().position(|folder| VENDOR_FOLDERS.contains(folder)) else { return false };
    let name = lower.rsplit('/').next().unwrap_or_default();
    // Angular and Next.js keep their features in `app`, where older apps keep plain copies of libraries too.
    let is_route = folders[..at].contains(&"app")
        && (extension(name) == "ts" || ["page", "layout"].iter().any(|start| name.starts_with(start)));
    !(is_route || is_of_a_feature(&folders[..at], name))
}

/// Whether the file is a component, or lies among the app's pages and components.
pub fn is_of_a_feature(folders: &[&str], name: &str) -> bool {
    COMPONENT_EXTENSIONS.contains(&extension(name)) || folders.iter().any(|it| FEATURE_FOLDERS.contains(it))
}

pub fn extension(path: &str) -> &str {
    path.rsplit('/').next().and_then(|name| name.rsplit_once('.')).map_or("", |(_, extension)| extension)
}
