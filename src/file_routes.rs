//! The routes of a Next.js project, from its folders. Its App Router tells the browser of none but the current one.

use std::fs;
use std::path::Path;

const CONFIGS: [&str; 4] = ["next.config.js", "next.config.mjs", "next.config.ts", "next.config.mts"];
const PAGES: [&str; 5] = ["page.js", "page.jsx", "page.ts", "page.tsx", "page.mdx"];
/// It also ends a ring of symbolic links.
const MOST_DEPTH: usize = 12;

pub fn of_project(folder: &Path) -> Vec<String> {
    let mut routes = Vec::new();
    let is_next = CONFIGS.iter().any(|name| folder.join(name).is_file()) || folder.join(".next").is_dir();
    if is_next && let Some(root) = ["app", "src/app"].iter().map(|it| folder.join(it)).find(|it| it.is_dir())
    {
        add_routes(&root, "", MOST_DEPTH, &mut routes);
    }
    routes.sort();
    routes
}

fn add_routes(folder: &Path, route: &str, depth: usize, routes: &mut Vec<String>) {
    if PAGES.iter().any(|name| folder.join(name).is_file()) {
        routes.push(if route.is_empty() { "/" } else { route }.to_owned());
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        // Private folders, slots and intercepting routes have no address of their own.
        let has_an_address = !name.starts_with(['_', '@', '.']) && !name.starts_with("(.");
        if has_an_address && depth > 0 && entry.path().is_dir() {
            add_routes(&entry.path(), &format!("{route}/{name}"), depth - 1, routes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_folder_with_a_page_is_a_route_unless_it_has_no_address() {
        let project = tempfile::tempdir().unwrap();
        let files = "page.tsx (shop)/orders/[id]/page.tsx api/cart/route.ts _parts/page.tsx @modal/page.js feed/(..)photo/page.js";
        for file in files.split(' ').map(|file| project.path().join("src/app").join(file)) {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, "").unwrap();
        }
        assert!(of_project(project.path()).is_empty());
        fs::write(project.path().join("next.config.ts"), "").unwrap();
        assert_eq!(of_project(project.path()), ["/", "/(shop)/orders/[id]"]);
    }
}
