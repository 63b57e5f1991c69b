//! Tells a library's code from the app's, by where it lives and how it begins.

use foreclick_model::Role;
use percent_encoding::percent_decode_str;
use url::Url;
use wildmatch::WildMatch;

use super::maps::{request_of, turbopack_modules};
use super::provenance::{self, Reason};

/// Folders that hold libraries in some apps, and the app's own modules in others.
const AMBIGUOUS_FOLDERS: &[&str] = &["lib", "libs", "libraries", "plugins", "external", "deps"];

/// Parts of a file name that bundlers give to their chunks of dependencies.
const PACKAGE_CHUNKS: &[&str] = &["vendor", "vendors", "polyfill", "polyfills"];

/// Names that bundlers give to the chunk that holds the app.
const APP_BUNDLES: &[&str] = &["app", "application", "bundle", "main", "index", "script", "scripts", "site"];

/// How much of a script's start may hold its banner.
const BANNER_LIMIT: usize = 4096;

/// How the chunks begin that hold only Next.js and its bundler's runtime, directly in `_next/static/chunks`.
const NEXT_CHUNKS: &[&str] = &["turbopack-", "webpack-", "webpack.", "framework-", "react-refresh."];

/// How the inline scripts of Next.js, React's streaming, SvelteKit, Nuxt, React Router and Vite begin.
const GENERATED_STARTS: &[&str] = &[
    "self.__next_",
    "$RB=",
    "$RC",
    "$RS",
    "$RX",
    "__sveltekit_",
    "window.__NUXT",
    "window.__reactRouter",
    "import { injectIntoGlobalHook",
    "import RefreshRuntime",
];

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
        self.reason_for_script(url, text).map_or(Standing::App, |(_, standing)| standing)
    }

    /// Why it is not simply the app's, and what it is.
    pub fn reason_for_script(&self, url: &Url, text: &str) -> Option<(Reason, Standing)> {
        if self.is_listed(url.path()) {
            Some((Reason::Listed, Standing::Library))
        } else {
            classify(url, &self.home, text)
        }
    }

    /// Of a script in a document. A framework that renders on the server writes its data and its start there.
    pub fn of_inline(text: &str) -> Standing {
        let start = text.trim_start_matches(|it: char| it.is_whitespace() || "({".contains(it));
        let is_generated = GENERATED_STARTS.iter().any(|generated| start.starts_with(generated));
        if is_generated { Standing::Library } else { Standing::App }
    }

    /// Of a script that has no address.
    pub fn of_text(text: &str) -> Standing {
        Self::reason_for_text(text).map_or(Standing::App, |_| Standing::Library)
    }

    pub fn reason_for_text(text: &str) -> Option<Reason> {
        let banner = Banner::of(text);
        (banner.licensed && banner.versioned).then_some(Reason::Published)
    }

    /// `source` is as a map has it, and `file` as a report does.
    pub fn of_original(&self, source: &str, file: &str) -> Role {
        self.reason_for_original(source, file).map_or(Role::App, |_| Role::Library)
    }

    pub fn reason_for_original(&self, source: &str, file: &str) -> Option<Reason> {
        let request = request_of(source);
        let (path, query) = request.split_once('?').unwrap_or((&request, ""));
        // The folders above the page say where the app is installed, not what a file is.
        let installed_in =
            self.home.path().trim_start_matches('/').rsplit_once('/').map(|(folders, _)| folders);
        let own_path = installed_in.and_then(|folders| file.strip_prefix(folders)?.strip_prefix('/'));
        if self.is_listed(file) {
            Some(Reason::Listed)
        } else if provenance::is_of_a_bundler(file) || source.starts_with("webpack://next/") {
            Some(Reason::Tool)
        } else if let Some(reason) = provenance::of_path(own_path.unwrap_or(file)) {
            Some(reason)
        } else if provenance::in_packages(path).is_some() {
            Some(Reason::Package)
        } else if provenance::is_style_query(query) {
            Some(Reason::Style)
        } else {
            // The null character is Rollup's mark for a module that is no file, and Next.js makes such a proxy for
            // each module that crosses between the server and the client.
            (source.contains('\0') || file.is_empty() || is_proxy(file)).then_some(Reason::Generated)
        }
    }

    fn is_listed(&self, path: &str) -> bool {
        self.libraries.iter().any(|pattern| pattern.matches(path.trim_start_matches('/')))
    }
}

/// Whether it is named like a file inside a source file, as in `page.tsx/proxy.mjs`, or like a `data:` URL.
fn is_proxy(file: &str) -> bool {
    file.split('/').any(|part| part.starts_with("data:"))
        || file.rsplit_once('/').is_some_and(|(module, name)| {
            name.ends_with("proxy.mjs") && ["js", "jsx", "ts", "tsx"].contains(&provenance::extension(module))
        })
}

/// Of the external script at `url`, in a page at `home`. `None` if it is the app's.
fn classify(url: &Url, home: &Url, text: &str) -> Option<(Reason, Standing)> {
    let library = |reason| Some((reason, Standing::Library));
    let whole_path = percent_decode_str(url.path()).decode_utf8_lossy().to_ascii_lowercase();
    // The folders above the page say where the app is installed, not what a script is.
    let home_path = percent_decode_str(home.path()).decode_utf8_lossy().to_ascii_lowercase();
    let mut home_folders = home_path.rsplit_once('/').map_or("", |(folders, _)| folders).split('/');
    let (folders, name) = whole_path.rsplit_once('/').unwrap_or(("", &whole_path));
    let folders: Vec<&str> =
        folders.split('/').skip_while(|folder| home_folders.next() == Some(folder)).collect();
    let within = |names: &[&str]| folders.iter().any(|folder| names.contains(folder));
    let words: Vec<&str> = name.split(['.', '-', '_', '~']).collect();
    let named = |names: &[&str]| words.iter().any(|word| names.contains(word));

    if is_foreign(url, home) {
        return library(Reason::OtherHost);
    } else if let Some(reason) = provenance::of_path(&format!("{}/{name}", folders.join("/"))) {
        return library(reason);
    } else if provenance::is_style_query(url.query().unwrap_or_default()) {
        return library(Reason::Style);
    } else if let Some(reason) = of_chunk(&whole_path, name, text) {
        return library(reason);
    } else if name.starts_with('@') && !name.contains('.') {
        return library(Reason::Tool);
    }

    // A development server sends the author's files under their own names, and a page's chunk is named after it.
    let is_authors = !matches!(provenance::extension(name), "js" | "mjs" | "cjs" | "")
        || provenance::is_of_a_feature(&folders, name)
        || within(&["src", "_nuxt"])
        || name.starts_with("src_");
    if named(PACKAGE_CHUNKS) && !is_authors {
        // `vendor-3f2a.js` may as well be the chunk of a page about a vendor, which only its map can tell.
        let stem = name.split(['.', '~']).next().unwrap_or_default();
        let is_sure =
            PACKAGE_CHUNKS.contains(&stem.trim_start_matches("chunk-")) || stem.starts_with("polyfill");
        return Some((Reason::Vendored, if is_sure { Standing::Library } else { Standing::Minified }));
    }

    let banner = Banner::of(text);
    let is_published = if within(AMBIGUOUS_FOLDERS) {
        banner.licensed
            || banner.versioned
            || named(&["min", "umd"])
            || within(&["dist"])
            || !is_authors && folders.iter().any(|folder| folder.starts_with('@') && *folder != "@fs")
            || is_packaged(text)
    } else {
        !named(APP_BUNDLES) && banner.licensed && banner.versioned
    };
    let is_minified = !named(APP_BUNDLES) && named(&["min", "umd"]);
    // A package ships a map of its own sources too.
    if is_published || is_minified && is_packaged(text) {
        return library(Reason::Published);
    }
    is_minified.then_some((Reason::Minified, Standing::Minified))
}

/// Why a bundler's chunk can hold no code of the app, if its name or its list of modules shows that.
fn of_chunk(path: &str, name: &str, text: &str) -> Option<Reason> {
    let is_of_next = path.strip_suffix(name).is_some_and(|folder| folder.ends_with("/_next/static/chunks/"));
    let is_chunk_list =
        text[..text.floor_char_boundary(BANNER_LIMIT)].contains("TURBOPACK_CHUNK_LISTS\"] = [])).push({");
    if path.contains("/_next/static/") && name.starts_with('_') && name.ends_with("manifest.js") {
        return Some(Reason::Generated);
    }
    if is_of_next && (is_chunk_list || NEXT_CHUNKS.iter().any(|start| name.starts_with(start))) {
        return Some(Reason::Tool);
    }
    // Turbopack names a chunk after the folder that all its modules share. webpack names it after only some of its
    // modules, but keeps `vendors-` for a chunk of nothing but packages.
    let is_of_turbopack = name.ends_with("._.js") || name.starts_with("node_modules_next_dist_");
    if name.starts_with("vendors-node_modules_") || name.starts_with("node_modules_") && is_of_turbopack {
        return Some(Reason::Package);
    }
    let mut modules = turbopack_modules(text).peekable();
    let is_of_others = |module: &str| provenance::of_path(module).is_some();
    (modules.peek().is_some() && modules.all(is_of_others)).then_some(Reason::Package)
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
    fn what_a_framework_writes_into_a_document_is_not_the_apps() {
        let texts = [
            "(self.__next_f=self.__next_f||[]).push([0])",
            "\n{\n\t__sveltekit_dev = {}; }",
            "start(window.__NUXT__)",
        ];
        assert_eq!(texts.map(Roles::of_inline), [Standing::Library, Standing::Library, Standing::App]);
    }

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
            ("lib/@scope/widgets/index.js", "run();", Standing::Library),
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
            let found = Roles::new(home.clone(), &[]).of_script(&home.join(path).unwrap(), text);
            assert_eq!(found, role, "{path}: {text}");
        }
    }

    #[test]
    fn no_address_that_may_hold_app_code_is_a_library() {
        let home: Url = "http://localhost/".parse().unwrap();
        let of =
            |path: &str, text: &str| Roles::new(home.clone(), &[]).of_script(&home.join(path).unwrap(), text);
        for path in [
            "src/pages/Vendors.tsx",
            "src/pages/vendor/list.js",
            "src/api/vendors.js",
            "src/@core/utils/format.ts",
            "_nuxt/stores/vendors.ts",
            "_nuxt/pages/index.vue?macro=true",
            "_next/static/chunks/app/@modal/vendors/page.js",
            "_next/static/chunks/pages/vendors-3f2a.js",
            "_next/static/chunks/src_app_vendors_page_tsx_3f2a._.js",
            "_next/static/chunks/_0ji09nb._.js",
            "src/routes/__root.tsx",
            "static/js/node_modules_kit_a_js-src_Cart_js.chunk.js",
        ] {
            assert_eq!(of(path, "run();"), Standing::App, "{path}");
        }
        assert_eq!(of("assets/Vendors-B3x9.js", "run();"), Standing::Minified);
        for path in [
            "_nuxt/@vite/client",
            "@react-refresh",
            "_nuxt/@id/virtual:nuxt:%2Fshop%2F.nuxt%2Froutes.mjs",
            "@id/virtual:vue-devtools-path:overlay.js",
            "__nuxt_devtools__/client/_nuxt/entry.js",
            "__any_tool/error/badge.js?v=1",
            ".svelte-kit/generated/client/app.js",
            "node_modules/.vite/deps/@tanstack_react-query-devtools.js?v=1",
            "@fs/shop/.angular/cache/20/shop/vite/deps/rxjs.js",
            "src/index.css",
            "src/App.vue?vue&type=style&index=0&lang.css",
            "vendor.js",
            "static/js/vendors-node_modules_kit_index_js.chunk.js",
            "_next/static/chunks/node_modules_05wf_0_._.js",
            "_next/static/chunks/node_modules_next_dist_compiled_next-devtools_index_090k2jm.js",
            "_next/static/chunks/%5Bturbopack%5D_browser_dev_hmr-client_ts_1mojsay._.js",
            "_next/static/chunks/turbopack-_08bm286._.js",
            "_next/static/chunks/webpack.js?v=1",
        ] {
            assert_eq!(of(path, "run();"), Standing::Library, "{path}");
        }
        let chunk = |module| {
            let text = format!(
                "(globalThis.TURBOPACK = []).push([\n\"[project]/node_modules/a.js [client]\", 1,\n\"[project]/{module} [client]\", 2]);"
            );
            of("_next/static/chunks/_1m77r._.js", &text)
        };
        assert_eq!([chunk("node_modules/b.js"), chunk("src/b.js")], [Standing::Library, Standing::App]);
    }

    #[test]
    fn originals_are_told_apart_by_their_paths_in_the_project() {
        let roles = Roles::new("http://localhost/vendor/shop/".parse().unwrap(), &[]);
        for (source, file, role) in [
            ("../src/a.ts", "vendor/shop/src/a.ts", Role::App),
            ("", "src/pages/Vendors.tsx", Role::App),
            ("", "src/app/vendor/vendor.service.ts", Role::App),
            ("", "src/vendors/List.vue", Role::App),
            ("", "src/@core/theme.ts", Role::App),
            ("file:///srv/vendor/shop/src/a.ts", "src/a.ts", Role::App),
            ("webpack:///./node_modules/vue-loader/index.js!./src/A.vue?vue", "src/A.vue", Role::App),
            ("", "src/vendor/charts.js", Role::Library),
            ("/shop/node_modules/kit/src/a.ts", "src/a.ts", Role::Library),
            ("webpack://next/./src/client/a.tsx", "src/client/a.tsx", Role::Library),
            ("webpack://_N_E/?3f2a", "", Role::Library),
            ("webpack:///./src/A.vue?vue&type=style", "src/A.vue", Role::Library),
            ("", "src/server/data:d30d70 <text/javascript>", Role::Library),
            ("", "src/a.module.css", Role::Library),
            ("", "src/app/page.tsx/proxy.mjs", Role::Library),
            ("", "[turbopack]/browser/runtime/base.ts", Role::Library),
            ("", "webpack/runtime/jsonp chunk loading", Role::Library),
            ("", ".nuxt/plugins.client.mjs", Role::Library),
            ("", "virtual:nuxt:/shop/routes.mjs", Role::Library),
            ("", ".svelte-kit/generated/root.svelte", Role::Library),
        ] {
            assert_eq!(roles.of_original(source, file), role, "{source}: {file}");
        }
    }
}
