//! From an entry of a map's `sources` to the name that a report uses: a path from the root of the project.

use percent_encoding::percent_decode_str;
use url::Url;

/// How Turbopack begins the path of a file of the project.
const TURBOPACK_ROOT: &str = "[project]/";
/// Where Nuxt's development server has its source folder.
const NUXT_BASE: &str = "_nuxt/";
/// The folders in which a project keeps its sources.
pub const SOURCE_FOLDERS: [&str; 2] = ["app", "src"];
/// The folders at the top of a workspace that hold its packages.
const WORKSPACE_FOLDERS: [&str; 4] = ["/packages/", "/apps/", "/libs/", "/layers/"];
const OUTPUT_FOLDERS: [&str; 3] = ["dist", "build", "out"];

/// What an entry of `sources` stands for.
#[derive(Debug, Default)]
pub struct Source {
    pub file: String,
    /// Where the map's own server may have it.
    pub address: Option<Url>,
    /// Its whole path on the disk of the machine that compiled it, if the map gives that away.
    pub path: Option<String>,
}

/// Names the sources of one map.
pub struct Namer<'a> {
    map: &'a Url,
    code: &'a str,
    /// The map's `file`, in which Vite has the whole path of a module.
    module: Option<String>,
    /// The project's folder, where the map or the code shows it.
    root: Option<String>,
    is_of_angular: bool,
}

impl<'a> Namer<'a> {
    /// Of the map at `map`, which is for `code`. `file` and `sources` are its fields.
    pub fn new<'s>(
        map: &'a Url,
        code: &'a str,
        file: Option<&str>,
        sources: impl Iterator<Item = &'s str>,
    ) -> Self {
        let paths: Vec<String> = sources.filter_map(|source| whole_path(&request_of(source))).collect();
        let root = root_by_turbopack(code, &paths)
            .or_else(|| root_by_packages(&paths))
            .or_else(|| root_by_vite(code));
        let name = map.path().rsplit('/').next().unwrap_or_default();
        let is_of_angular = ["main.", "main-", "chunk-"].iter().any(|start| name.starts_with(start))
            && (code.contains('ɵ') || code.contains("\\u0275"));
        Self { map, code, module: file.and_then(|file| whole_path(&request_of(file))), root, is_of_angular }
    }

    /// For a source that is not from a map.
    pub fn alone(script: &'a Url) -> Self {
        Self::new(script, "", None, std::iter::empty())
    }

    pub fn resolve(&self, source: &str) -> Source {
        let source = request_of(source);
        // Turbopack makes a module of a JSON file, and puts the file's own name at the end of the module's.
        if let Some((_, file)) = source.split_once("js/turbopack:/") {
            return Source { file: tidy(file), ..Source::default() };
        }
        if let Some((_, file)) = source.split_once(TURBOPACK_ROOT).filter(|(start, _)| is_turbopacks(start)) {
            return Source { file: tidy(without_query(file)), ..Source::default() };
        }
        let is_address = source.starts_with("http://") || source.starts_with("https://");
        let path = whole_path(&source);
        if !is_address && (source.contains("://") || path.is_some() && !source.starts_with('/')) {
            let file =
                path.as_deref().map_or_else(|| in_namespace(&source), |path| self.within_project(path));
            return Source { file, address: None, path };
        }
        let Ok(url) = self.map.join(&source) else { return Source { file: source, ..Source::default() } };
        if url.cannot_be_a_base() {
            return Source { file: source, ..Source::default() };
        }
        let served = tidy(url.path());
        let (file, path) = match path {
            // It may as well be a path on the server, as in `/src/app.js`.
            Some(path) => (self.within_project(&path), Some(path)),
            None => self.of_served(&source, served),
        };
        Source { file, address: (url.origin() == self.map.origin()).then_some(url), path }
    }

    /// The name and the whole path of a source whose address has the path `served`.
    fn of_served(&self, source: &str, served: String) -> (String, Option<String>) {
        if let Some((_, path)) = format!("/{served}").split_once("/@fs/") {
            let path = if is_on_a_drive(path) { path.to_owned() } else { format!("/{path}") };
            return (self.within_project(&path), Some(path));
        }
        if served == tidy(self.map.path()) {
            return match &self.module {
                Some(path) if let Some(file) = self.as_served(path) => (file, Some(path.clone())),
                _ => (served.strip_prefix(NUXT_BASE).unwrap_or(&served).to_owned(), None),
            };
        }
        let mut folders = self.map.path().rsplit('/');
        let [name, folder, parent] = [(); 3].map(|()| folders.next().unwrap_or_default());
        let is_relative = !source.contains("://");
        let file = if !is_relative {
            served
        } else if (parent, folder) == ("static", "js")
            && has_build_hash(name)
            && !source.starts_with("../../")
        {
            // Create React App names its sources from `src`, wherever the map is.
            tidy(&format!("src/{source}"))
        } else if self.is_of_angular && !source.starts_with("../")
            || folder == "assets" && !OUTPUT_FOLDERS.contains(&parent) && source.starts_with("../../")
        {
            // The folders above the map only say under which address the app is installed.
            tidy(without_query(source))
        } else {
            served
        };
        (file, None)
    }

    fn within_project(&self, path: &str) -> String {
        if self.map.path().contains("/@fs/") {
            return self.below_root(path).unwrap_or_else(|| in_workspace(path));
        }
        let by_sources = || Some(path[path.rfind("/src/")? + 1..].to_owned());
        let by_packages = || Some(path[path.find("/node_modules/")? + 1..].to_owned());
        (self.as_served(path).or_else(|| self.below_root(path)).or_else(by_packages).or_else(by_sources))
            .unwrap_or_else(|| tidy(path))
    }

    fn below_root(&self, path: &str) -> Option<String> {
        Some(path.strip_prefix(self.root.as_deref()?)?.strip_prefix('/')?.to_owned())
    }

    /// A development server has a module at its path from the root, perhaps below a base such as `/shop/`.
    fn as_served(&self, path: &str) -> Option<String> {
        let served = tidy(self.map.path());
        if let Some(rest) = served.strip_prefix(NUXT_BASE) {
            let (above, folder) = path.strip_suffix(rest)?.strip_suffix('/')?.rsplit_once('/')?;
            let is_at_root = above.is_empty() || self.code.contains("\"/_nuxt/node_modules/");
            let is_source_folder = SOURCE_FOLDERS.contains(&folder) && !is_at_root;
            return Some(if is_source_folder { format!("{folder}/{rest}") } else { rest.to_owned() });
        }
        let mut tails = std::iter::successors(Some(&*served), |tail| Some(tail.split_once('/')?.1));
        let is_its_end = |tail: &&str| path.strip_suffix(*tail).is_some_and(|start| start.ends_with('/'));
        let tail = tails.find(is_its_end)?;
        // A bundle may merely have the same name as one of its sources.
        (tail.contains('/') || tail == served && self.module.as_deref() == Some(path))
            .then(|| tail.to_owned())
    }
}

/// The file in a request of webpack's, which may list loaders before it, with `/` between its folders.
pub fn request_of(source: &str) -> String {
    let source = source.replace('\\', "/");
    match source.rsplit_once('!') {
        Some((loaders, file)) if loaders.contains("loader") && !file.is_empty() => match whole_path(file) {
            Some(_) => file.to_owned(),
            None => format!("webpack:///{file}"),
        },
        _ => source,
    }
}

/// The name of a source such as `webpack://shop/./src/a.js` or `webpack-internal:///(app-pages-browser)/./src/a.js`.
fn in_namespace(source: &str) -> String {
    let rest = source.split_once("://").map_or(source, |(_, rest)| rest);
    // What stands in place of a host is the name of the package, which may have a scope.
    let path = rest.splitn(if rest.starts_with('@') { 3 } else { 2 }, '/').last().unwrap_or(rest);
    // A layer is followed by a relative path, which a route group of the same form is not.
    let after_layer = path.strip_prefix('(').and_then(|rest| rest.split_once(")/")).map(|(_, rest)| rest);
    tidy(without_query(
        after_layer.filter(|rest| rest.starts_with("./") || rest.starts_with("../")).unwrap_or(path),
    ))
}

fn is_turbopacks(start: &str) -> bool {
    start.trim_end_matches('/').is_empty() || start.trim_end_matches('/').ends_with("turbopack:")
}

/// The path on a disk that a source names, if it names one.
fn whole_path(source: &str) -> Option<String> {
    let path = without_query(source.strip_prefix("file://").unwrap_or(source));
    if is_on_a_drive(path.trim_start_matches('/')) {
        return Some(tidy(path));
    }
    (path.starts_with('/') && !path.starts_with("//")).then(|| format!("/{}", tidy(path)))
}

/// In development, a chunk lists each module under its path from the root.
fn root_by_turbopack(code: &str, paths: &[String]) -> Option<String> {
    if paths.is_empty() {
        return None;
    }
    let modules = turbopack_modules(code).filter_map(|module| module.strip_prefix(TURBOPACK_ROOT));
    let roots = modules
        .flat_map(|file| paths.iter().filter_map(move |path| path.strip_suffix(file)?.strip_suffix('/')));
    // `a.js` is also the end of `src/a.js`, which would put the root too deep.
    roots.min_by_key(|root| root.len()).map(str::to_owned)
}

/// The names of the modules in a development chunk of Turbopack's, such as `[project]/src/a.js`.
pub fn turbopack_modules(code: &str) -> impl Iterator<Item = &str> {
    let is_chunk = code[..code.floor_char_boundary(200)].contains("TURBOPACK");
    let lines = if is_chunk { code } else { "" }.lines().filter(|line| line.starts_with("\"["));
    lines.filter_map(|line| Some(line[1..].split_once(" [")?.0))
}

fn root_by_packages(paths: &[String]) -> Option<String> {
    let root_of = |mark: &str| paths.iter().find_map(|path| Some(path.split_once(mark)?.0.to_owned()));
    root_of("/webpack/bootstrap").or_else(|| root_of("/node_modules/"))
}

/// Vite imports a package from outside its own root by the whole path.
pub fn root_by_vite(code: &str) -> Option<String> {
    code.split("/@fs/").skip(1).find_map(|rest| {
        let (root, _) = rest.split(['"', '\'', '\n']).next()?.split_once("/node_modules/")?;
        whole_path(&format!("/{root}"))
    })
}

fn in_workspace(path: &str) -> String {
    let start = WORKSPACE_FOLDERS.iter().filter_map(|folder| path.rfind(folder)).max();
    tidy(&path[start.unwrap_or(0)..])
}

fn has_build_hash(name: &str) -> bool {
    name.split('.').any(|part| part.len() == 8 && part.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

fn is_on_a_drive(source: &str) -> bool {
    matches!(source.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', b':', b'/', ..])
}

fn without_query(path: &str) -> &str {
    path.split('?').next().unwrap_or(path)
}

fn tidy(path: &str) -> String {
    let path = percent_decode_str(path).decode_utf8_lossy();
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first of `sources`.
    fn resolve(map: &str, code: &str, file: Option<&str>, sources: &[&str]) -> Source {
        let map = format!("http://localhost{map}").parse().unwrap();
        Namer::new(&map, code, file, sources.iter().copied()).resolve(sources[0])
    }

    #[test]
    fn sources_are_named_from_the_root_of_the_project() {
        for (map, source, name) in [
            ("/assets/index.js.map", "../../src/App.tsx", "src/App.tsx"),
            ("/shop/assets/index.js.map", "../../src/App.tsx", "src/App.tsx"),
            ("/shop/dist/assets/index.js.map", "../../src/App.tsx", "shop/src/App.tsx"),
            ("/src/cart/Cart.tsx?t=1", "Cart.tsx", "src/cart/Cart.tsx"),
            ("/src/App.vue", "/home/someone/shop/src/App.vue", "src/App.vue"),
            ("/shop/src/App.vue", "/home/someone/site/src/App.vue", "src/App.vue"),
            ("/src/App.vue", "C:\\shop\\src\\App.vue", "src/App.vue"),
            ("/@fs/home/someone/all/packages/ui/src/a.ts", "a.ts", "packages/ui/src/a.ts"),
            ("/_nuxt/B3x.js.map", "../../../../../../app/pages/index.vue", "app/pages/index.vue"),
            ("/main.js.map", "webpack://shop/./src/a b.js?3f2a", "src/a b.js"),
            ("/main.js.map", "webpack://@scope/shop/./src/a.js", "src/a.js"),
            ("/main.js.map", "webpack:///./src/a.js", "src/a.js"),
            ("/main.js.map", "webpack:///./node_modules/vue-loader/index.js??r!./src/A.vue?vue", "src/A.vue"),
            (
                "/_next/a.js.map",
                "webpack://_N_E/./src/app/(main)/[id]/page.tsx",
                "src/app/(main)/[id]/page.tsx",
            ),
            ("/_next/a.js", "webpack-internal:///(app-pages-browser)/./app/(a)/page.js", "app/(a)/page.js"),
            ("/_next/a.js.map", "turbopack:///[project]/src/app/(main)/page.tsx", "src/app/(main)/page.tsx"),
            ("/_next/a.js.map", "[project]/app/[project]/page.tsx", "app/[project]/page.tsx"),
            ("/_next/a.js.map", "file:///shop/a/b.json.[json].cjs/turbopack:/a/b.json", "a/b.json"),
            ("/static/js/main.3f2a9c1b.js.map", "pages/Cart.js", "src/pages/Cart.js"),
            ("/static/js/7.3f2a9c1b.chunk.js.map", "../node_modules/kit/a.js", "node_modules/kit/a.js"),
            ("/static/js/cart.js.map", "cart.ts", "static/js/cart.ts"),
            ("/static/js/src_Cart_js.chunk.js.map", "/usr/src/shop/src/Cart.js", "src/Cart.js"),
            ("/assets/index.js.map", "virtual:routes", "virtual:routes"),
            ("/js/main.js.map", "../src/größe.ts?vue&type=script", "src/größe.ts"),
        ] {
            assert_eq!(resolve(map, "", None, &[source]).file, name, "{map}: {source}");
        }
    }

    #[test]
    fn the_root_is_read_from_the_code_or_the_other_sources() {
        let chunk = "(globalThis.TURBOPACK = []).push([\n\"[project]/app/[id]/a b.tsx [app-client] (ecmascript)\", 1]);";
        let source = resolve("/_next/a.js.map", chunk, None, &["file:///src/shop/app/%5Bid%5D/a%20b.tsx"]);
        assert_eq!(source.file, "app/[id]/a b.tsx");
        assert_eq!(source.path.unwrap(), "/src/shop/app/[id]/a b.tsx");

        let sources = ["/shop/lib/a.js", "/shop/webpack/bootstrap"];
        assert_eq!(resolve("/static/js/bundle.js.map", "", None, &sources).file, "lib/a.js");
        let source = resolve("/en/chunk-AB12CD34.js.map", "a.\\u0275cmp = 1", None, &["src/app/a.ts"]);
        assert_eq!(source.file, "src/app/a.ts");
    }

    #[test]
    fn nuxt_serves_its_source_folder_and_not_the_root() {
        let outside = r#"import "/_nuxt/@fs/home/shop/node_modules/vue/vue.js";"#;
        let inside = r#"import "/_nuxt/node_modules/vue/vue.js";"#;
        for (map, code, file, name) in [
            ("/_nuxt/pages/a.vue", outside, Some("/home/shop/app/pages/a.vue"), "app/pages/a.vue"),
            ("/_nuxt/pages/a.vue", inside, Some("/usr/src/app/pages/a.vue"), "pages/a.vue"),
            ("/_nuxt/pages/a.vue", "", None, "pages/a.vue"),
            ("/_nuxt/@fs/home/shop/shared/a.vue", outside, None, "shared/a.vue"),
        ] {
            assert_eq!(resolve(map, code, file, &["a.vue"]).file, name, "{map}: {file:?}");
        }
    }
}
