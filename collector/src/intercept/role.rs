//! Tells a library's code from the app's, by where it lives and how it begins.

use foreclick_model::Role;
use url::Url;
use wildmatch::WildMatch;

/// Folders that hold only code of others.
const PACKAGE_FOLDERS: &[&str] = &[
    "node_modules",
    "bower_components",
    "jspm_packages",
    "web_modules",
    "vendor",
    "vendors",
    "third_party",
    "third-party",
    "thirdparty",
];

/// Folders that hold libraries in some apps, and the app's own modules in others.
const AMBIGUOUS_FOLDERS: &[&str] = &["lib", "libs", "libraries", "plugins", "external", "deps"];

/// Parts of a file name that bundlers give to their chunks of dependencies.
const PACKAGE_CHUNKS: &[&str] = &["vendor", "vendors", "polyfill", "polyfills"];

/// Names that bundlers give to the chunk that holds the app.
const APP_BUNDLES: &[&str] = &["app", "application", "bundle", "main", "index", "script", "scripts", "site"];

/// How much of a script's start may hold its banner.
const BANNER_LIMIT: usize = 4096;

/// How the code that bundlers add begins its name in a source map.
const TOOL_SOURCES: &[&str] =
    &["webpack/", "(webpack)", "ignored|", "vite/", "@vite/", "turbopack/", "[turbopack]"];

/// Whose a script is, before its source map has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    App,
    /// A library, unless a map shows code of the app in it.
    Minified,
    Library,
}

pub struct Roles {
    home: Url,
    /// The files that the user calls libraries.
    libraries: Vec<WildMatch>,
}

impl Roles {
    pub fn new(home: Url, libraries: &[String]) -> Self {
        Self {
            home,
            libraries: libraries.iter().map(|it| WildMatch::new(it.trim_start_matches('/'))).collect(),
        }
    }

    pub fn of_script(&self, url: &Url, text: &str) -> Standing {
        if self.is_listed(url.path()) { Standing::Library } else { classify(url, &self.home, text) }
    }

    /// Of a script that has no address.
    pub fn of_text(text: &str) -> Standing {
        let banner = Banner::of(text);
        if banner.licensed && banner.versioned { Standing::Library } else { Standing::App }
    }

    /// `source` is as a map has it, and `file` as a report does.
    pub fn of_original(&self, source: &str, file: &str) -> Role {
        let is_library = self.is_listed(file)
            || source.split(['/', '\\']).any(|folder| PACKAGE_FOLDERS.contains(&folder))
            // Rollup's mark for a module that is no file.
            || source.contains('\0')
            || TOOL_SOURCES.iter().any(|start| file.starts_with(start));
        if is_library { Role::Library } else { Role::App }
    }

    fn is_listed(&self, path: &str) -> bool {
        self.libraries.iter().any(|pattern| pattern.matches(path.trim_start_matches('/')))
    }
}

/// Of the external script at `url`, in a page at `home`.
fn classify(url: &Url, home: &Url, text: &str) -> Standing {
    let path = url.path().to_ascii_lowercase();
    // The folders above the page say where the app is installed, not what a script is.
    let home_path = home.path().to_ascii_lowercase();
    let mut home_folders = home_path.rsplit_once('/').map_or("", |(folders, _)| folders).split('/');
    let (folders, name) = path.rsplit_once('/').unwrap_or(("", &path));
    let folders: Vec<&str> =
        folders.split('/').skip_while(|folder| home_folders.next() == Some(folder)).collect();
    let within = |names: &[&str]| folders.iter().any(|folder| names.contains(folder));
    let words: Vec<&str> = name.split(['.', '-', '_', '~']).collect();
    let named = |names: &[&str]| words.iter().any(|word| names.contains(word));

    let banner = Banner::of(text);
    let is_library =
        if is_foreign(url, home) || is_of_a_server(&path) || within(PACKAGE_FOLDERS) || named(PACKAGE_CHUNKS)
        {
            true
        } else if within(AMBIGUOUS_FOLDERS) {
            banner.licensed
                || banner.versioned
                || named(&["min", "umd"])
                || within(&["dist"])
                || is_packaged(text)
        } else {
            !named(APP_BUNDLES) && banner.licensed && banner.versioned
        };
    match (is_library, !named(APP_BUNDLES) && named(&["min", "umd"])) {
        (true, _) => Standing::Library,
        // A package ships a map of its own sources too.
        (_, true) if is_packaged(text) => Standing::Library,
        (_, true) => Standing::Minified,
        _ => Standing::App,
    }
}

/// Whether a development server has added it. Under `/@fs/` are the app's files outside its root.
fn is_of_a_server(path: &str) -> bool {
    path.contains("/@") && !path.contains("/@fs/")
}

/// Another port of this machine is a development server of the same app.
fn is_foreign(url: &Url, home: &Url) -> bool {
    url.host() != home.host() && ![url, home].into_iter().all(crate::browser::is_on_this_machine)
}

/// Whether the script offers itself to module loaders, as published packages do.
fn is_packaged(text: &str) -> bool {
    text.contains("define.amd") && text.contains("exports")
}

/// What the comments before a script's first statement say.
struct Banner {
    licensed: bool,
    versioned: bool,
}

impl Banner {
    fn of(text: &str) -> Self {
        let comments = leading_comments(&text[..text.floor_char_boundary(BANNER_LIMIT)]).to_ascii_lowercase();
        // Three numbers, because licences have versions of two.
        let is_version = |word: &str| {
            let parts: Vec<&str> = word.trim_matches('.').split('.').collect();
            parts.len() == 3 && parts.iter().all(|part| (1..=3).contains(&part.len()))
        };
        Self {
            licensed: ["/*!", "license", "licence", "copyright", "(c)", "©"]
                .iter()
                .any(|mark| comments.contains(mark)),
            versioned: comments.split(|c: char| !c.is_ascii_digit() && c != '.').any(is_version),
        }
    }
}

fn leading_comments(text: &str) -> &str {
    let mut rest = text;
    loop {
        rest = rest.trim_start();
        let end = match rest.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            _ => return &text[..text.len() - rest.len()],
        };
        rest = rest[2..].split_once(end).map_or("", |(_, after)| after);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_are_told_apart_by_path_and_banner() {
        let home: Url = "http://localhost:8000/vendor/shop/index.html".parse().unwrap();
        let licence = "/* Copyright (c) Someone. Apache License, Version 2.0 */ run();";
        let release = "// Widgets 1.4.0\n// (c) Someone\nrun();";
        for (path, text, role) in [
            ("js/cart.js", "run();", Standing::App),
            ("js/cart.js", licence, Standing::App),
            ("js/cart.js", "run(); /*! Widgets v1.4.0 */", Standing::App),
            ("lib/cart.js", "run();", Standing::App),
            ("dist/app.min.js", release, Standing::App),
            ("http://127.0.0.1:5173/src/main.ts", "run();", Standing::App),
            ("lib/widgets.js", licence, Standing::Library),
            ("lib/widgets.js", "define.amd ? define(make) : module.exports = make();", Standing::Library),
            ("js/widgets.js", release, Standing::Library),
            ("js/widgets.min.js", "run();", Standing::Minified),
            ("js/widgets.min.js", "define.amd ? define(make) : module.exports = make();", Standing::Library),
            ("/@vite/client", "run();", Standing::Library),
            ("/@fs/shared/cart.ts", "run();", Standing::App),
            ("assets/chunk-vendors.3f2a.js", "run();", Standing::Library),
            ("vendor/widgets.js", "run();", Standing::Library),
            ("/node_modules/widgets/index.js", "run();", Standing::Library),
            ("https://cdn.test/widgets.js", "run();", Standing::Library),
        ] {
            assert_eq!(classify(&home.join(path).unwrap(), &home, text), role, "{path}: {text}");
        }
    }
}
