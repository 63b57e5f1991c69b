//! Tells a library's code from the app's, by where it lives and how it begins.

use foreclick_model::Role;
use url::Url;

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

/// The role of the external script at `url`, in a page at `home`.
pub fn classify(url: &Url, home: &Url, text: &str) -> Role {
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
    let is_library = if is_foreign(url, home) || within(PACKAGE_FOLDERS) || named(PACKAGE_CHUNKS) {
        true
    } else if within(AMBIGUOUS_FOLDERS) {
        banner.licensed
            || banner.versioned
            || named(&["min", "umd"])
            || within(&["dist"])
            || is_packaged(text)
    } else {
        !named(APP_BUNDLES) && (named(&["min", "umd"]) || (banner.licensed && banner.versioned))
    };
    if is_library { Role::Library } else { Role::App }
}

/// Another port of this machine is a development server of the same app.
fn is_foreign(url: &Url, home: &Url) -> bool {
    url.host() != home.host() && !(crate::browser::is_loopback(url) && crate::browser::is_loopback(home))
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
            ("js/cart.js", "run();", Role::App),
            ("js/cart.js", licence, Role::App),
            ("js/cart.js", "run(); /*! Widgets v1.4.0 */", Role::App),
            ("lib/cart.js", "run();", Role::App),
            ("dist/app.min.js", release, Role::App),
            ("http://127.0.0.1:5173/src/main.ts", "run();", Role::App),
            ("lib/widgets.js", licence, Role::Library),
            ("lib/widgets.js", "define.amd ? define(make) : module.exports = make();", Role::Library),
            ("js/widgets.js", release, Role::Library),
            ("js/widgets.min.js", "run();", Role::Library),
            ("assets/chunk-vendors.3f2a.js", "run();", Role::Library),
            ("vendor/widgets.js", "run();", Role::Library),
            ("/node_modules/widgets/index.js", "run();", Role::Library),
            ("https://cdn.test/widgets.js", "run();", Role::Library),
        ] {
            assert_eq!(classify(&home.join(path).unwrap(), &home, text), role, "{path}: {text}");
        }
    }
}
