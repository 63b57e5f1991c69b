//! Corrects a source map by the project's files, where this machine has them.
//!
//! It is the only part of reading a map that looks at the disk, so its results must not outlive a scan. It reads only
//! source files that a map names, and takes a file's text only if the map's text was evidently compiled from it.

mod align;
mod tokens;

use std::collections::HashMap;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use foreclick_model::{Original, Role, SourceMap};
use url::Url;

use self::align::Alignment;
use self::tokens::is_reprint;
use super::maps::{SOURCE_FOLDERS, root_by_vite};
use super::provenance::extension;
use crate::Options;
use crate::browser::is_loopback;

const SOURCE_EXTENSIONS: &[&str] =
    &["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts", "vue", "svelte", "astro"];
const MOST_SOURCE_BYTES: u64 = 1 << 20;

pub struct Project {
    /// The folder that the scan was given, with its links resolved.
    folder: Option<PathBuf>,
    /// Whether the app's server is on this machine, so that its whole paths mean something here.
    is_local: bool,
    /// The project's folder, as the address of a package on a local Vite server has shown it.
    served_root: OnceLock<PathBuf>,
}

impl Project {
    pub fn new(options: &Options) -> Self {
        Self {
            folder: options.folder.as_ref().and_then(|folder| folder.canonicalize().ok()),
            is_local: is_loopback(&options.target),
            served_root: OnceLock::new(),
        }
    }

    /// The map of the script at `url`, with the names, texts and lines of the project's files.
    pub fn correct(&self, url: &Url, map: Option<SourceMap>) -> Option<SourceMap> {
        let is_local = self.is_local && is_loopback(url);
        if is_local && let Some(root) = root_by_vite(url.path()) {
            self.served_root.get_or_init(|| root.into());
        }
        let mut map = map?;
        for original in map.originals.iter_mut().filter(|it| it.role == Role::App) {
            if !is_local {
                original.path = None;
            }
            if let Some(file) = self.better_name(url, original) {
                original.file = file;
            }
        }
        self.restore_texts(&mut map);
        Some(map)
    }

    /// Puts the files in the place of compiled texts, and moves the marks to their lines.
    fn restore_texts(&self, map: &mut SourceMap) {
        let mut texts = Vec::new();
        for (index, original) in (0..).zip(&map.originals) {
            let Some(text) = &original.text else { continue };
            let mut files: Vec<_> = self.candidates(original).iter().filter_map(|path| read(path)).collect();
            if !files.iter().any(|file| file.lines().eq(text.lines())) {
                // The compiler also reprints a file that it gives up on. Any other difference is a later edit.
                files.retain(|file| original.is_compiled() || is_reprint(text, file));
                texts.push((index, Arc::clone(text), files));
            }
        }
        let mut alignments = HashMap::new();
        for (index, compiled, files) in &texts {
            if let Some((alignment, real)) =
                files.iter().find_map(|it| Some((Alignment::new(compiled, it)?, it)))
            {
                map.originals[*index as usize].text = Some(Arc::clone(real));
                alignments.insert(*index, alignment);
            }
        }
        for position in map.marks.iter_mut().filter_map(|mark| mark.source.as_mut()) {
            if let Some(alignment) = alignments.get(&position.original) {
                (position.line, position.column) = alignment.place(position.line, position.column);
            }
        }
    }

    /// Where the file may be. In a workspace, its name may start above the folder of its package.
    fn candidates(&self, original: &Original) -> Vec<PathBuf> {
        let mut paths = Vec::from_iter(original.path.as_ref().map(PathBuf::from));
        if let Some(folder) = self.folder.as_ref().filter(|_| stays_inside(&original.file)) {
            let all = folder.ancestors().map(|above| above.join(&original.file));
            paths.extend(all.filter(|path| path.starts_with(folder)));
        }
        paths
    }

    /// The path from the project's root, for a file whose map does not say where that root is.
    fn better_name(&self, url: &Url, original: &Original) -> Option<String> {
        let text = original.text.as_deref()?;
        let has_its_text = |path: &Path| read(path).is_some_and(|it| it.lines().eq(text.lines()));
        let mut roots = self.folder.iter().chain(self.served_root.get());
        match original.path.as_deref() {
            Some(path) if path.trim_start_matches('/') == original.file && has_its_text(Path::new(path)) => {
                let path = Path::new(path);
                let is_project = |folder: &&Path| folder.join("package.json").is_file();
                let known =
                    roots.map(PathBuf::as_path).filter(|root| path.starts_with(root)).find(is_project);
                let root = known.or_else(|| path.ancestors().skip(1).find(is_project))?;
                Some(path.strip_prefix(root).ok()?.to_str()?.to_owned())
            }
            // Nuxt serves its source folder, which need not be the root.
            None if url.path().strip_prefix("/_nuxt/").is_some() && stays_inside(&original.file) => {
                let names = SOURCE_FOLDERS.map(|folder| format!("{folder}/{}", original.file));
                roots.find_map(|root| names.iter().find(|name| has_its_text(&root.join(name))).cloned())
            }
            _ => None,
        }
    }
}

fn stays_inside(file: &str) -> bool {
    Path::new(file).components().all(|part| matches!(part, Component::Normal(_)))
}

/// `None` unless it is a source file, also once its links are followed.
fn read(path: &Path) -> Option<Arc<str>> {
    let is_source =
        |path: &Path| path.to_str().is_some_and(|path| SOURCE_EXTENSIONS.contains(&extension(path)));
    if !is_source(path) {
        return None;
    }
    let path = path.canonicalize().ok().filter(|path| is_source(path))?;
    fs::metadata(&path).ok().filter(|it| it.is_file() && it.len() <= MOST_SOURCE_BYTES)?;
    Some(fs::read_to_string(path).ok()?.trim_start_matches('\u{feff}').into())
}

#[cfg(test)]
mod tests {
    use foreclick_model::{Mark, Position};

    use super::align::tests::{COMPILED, REAL};
    use super::*;

    /// A project with `REAL` in each of the files.
    fn folder_with(files: &[&str]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for file in files.iter().chain(&["package.json"]).map(|file| folder.path().join(file)) {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, REAL).unwrap();
        }
        folder
    }

    fn project(target: &str, folder: Option<&Path>) -> Project {
        Project::new(&Options { folder: folder.map(Path::to_owned), ..Options::new(target.parse().unwrap()) })
    }

    /// What becomes of a place on line 13, as `file:line`, with a `*` if the text is still compiled.
    fn place(project: &Project, url: &str, file: &str, path: Option<&Path>, text: &str) -> String {
        let path = path.map(|path| path.to_str().unwrap().to_owned());
        let map = SourceMap {
            originals: vec![Original { file: file.into(), text: Some(text.into()), role: Role::App, path }],
            marks: vec![Mark { offset: 0, source: Some(Position { original: 0, line: 12, column: 20 }) }],
            app_code: Vec::new(),
        };
        let map = project.correct(&url.parse().unwrap(), Some(map)).unwrap();
        let (original, line) = (&map.originals[0], map.marks[0].source.unwrap().line + 1);
        format!("{}:{line}{}", original.file, if original.is_compiled() { "*" } else { "" })
    }

    #[test]
    fn compiled_text_gives_way_to_a_source_file_that_the_map_names() {
        let folder = folder_with(&["web/src/a.tsx", "web/src/a.txt", "b.tsx"]);
        let (top, web) = (folder.path(), folder.path().join("web"));
        let (local, remote, whole) = ("http://localhost/", "https://shop.test/", web.join("src/a.tsx"));
        for (target, folder, file, path, expected) in [
            (remote, Some(&*web), "src/a.tsx", None, "src/a.tsx:9"),
            (remote, Some(&*web), "web/src/a.tsx", None, "web/src/a.tsx:9"),
            (local, None, "src/a.tsx", Some(&*whole), "src/a.tsx:9"),
            (remote, None, "src/a.tsx", Some(&*whole), "src/a.tsx:13*"),
            (local, Some(top), "src/a.tsx", None, "src/a.tsx:13*"),
            (local, Some(&*web), "src/a.txt", None, "src/a.txt:13*"),
            (local, Some(&*web), "b.tsx", None, "b.tsx:13*"),
            (local, Some(&*web), "../b.tsx", None, "../b.tsx:13*"),
        ] {
            assert_eq!(place(&project(target, folder), target, file, path, COMPILED), expected);
        }
    }

    #[test]
    fn a_text_that_was_only_reprinted_gives_way_too_and_an_older_version_does_not() {
        let (folder, url) = (folder_with(&["a.tsx"]), "http://localhost/");
        let (project, reprinted) = (project(url, Some(folder.path())), REAL.trim_end().replace("\n\n", "\n"));
        assert_eq!(place(&project, url, "a.tsx", None, &reprinted), "a.tsx:14");
        assert_eq!(place(&project, url, "a.tsx", None, &reprinted.replace("(0)", "(1)")), "a.tsx:13");
    }

    #[test]
    fn a_name_that_lacks_its_root_gets_it_from_outside_the_folder_too() {
        let folder = folder_with(&["app/utils/a.ts", "shared/b.ts"]);
        let (project, root) = (project("http://localhost/", None), folder.path().to_str().unwrap());
        project.correct(
            &format!("http://localhost/_nuxt/@fs{root}/node_modules/entry.js").parse().unwrap(),
            None,
        );
        let url = "http://localhost/_nuxt/utils/a.ts";
        assert_eq!(place(&project, url, "utils/a.ts", None, REAL), "app/utils/a.ts:13");
        assert_eq!(place(&project, url, "utils/a.ts", None, "other();"), "utils/a.ts:13");
        let whole = format!("{root}/shared/b.ts");
        assert_eq!(place(&project, url, &whole[1..], Some(Path::new(&whole)), REAL), "shared/b.ts:13");
    }
}
