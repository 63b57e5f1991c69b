//! Reads a Node.js program and the modules that it asks for, and a spec of invariants. It runs none of them.
//!
//! Parsing recurses as deep as a file nests, so callers provide a stack of [`foreclick_syntax::STACK_BYTES`].

mod engines;
mod file;
mod requests;
mod resolve;
mod spec;
mod typescript;

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};

use foreclick_model::{Link, LinkTarget, NodeProgram, Notice, NoticeKind, Role, Script, ScriptId};

use self::file::{Content, line_and_column};
use self::requests::{Manner, Request};
use self::resolve::{Resolved, Resolver};
pub use self::spec::read_spec;

/// Packages beyond either limit are opaque. Those nearest to the app are read first.
const MOST_PACKAGE_BYTES: u64 = 12 << 20;
const MOST_PACKAGE_FILES: usize = 3000;

const OVER_BUDGET: &str = "a package beyond the budget";

/// What is wrong with the entry. A fault in any other file is a notice.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

pub struct Loader {
    program: NodeProgram,
    root: PathBuf,
    resolver: Resolver,
    known: HashMap<PathBuf, LinkTarget>,
    pending: VecDeque<(ScriptId, Request)>,
    package_bytes: u64,
    package_files: usize,
}

impl Loader {
    /// `entry` is a file, or a folder with a `package.json` or an `index.js`.
    pub fn open(entry: &Path) -> Result<Self, Error> {
        let resolver = Resolver::new();
        let (path, is_module) = resolver.entry(entry).map_err(Error)?;
        let folder = path.parent().unwrap_or(&path);
        let root = folder.ancestors().find(|it| it.join("package.json").is_file()).unwrap_or(folder);
        let mut loader = Self {
            program: NodeProgram {
                root: root.to_string_lossy().into(),
                version: engines::lowest_version(root),
                ..NodeProgram::default()
            },
            root: root.to_owned(),
            resolver,
            known: HashMap::new(),
            pending: VecDeque::new(),
            package_bytes: 0,
            package_files: 0,
        };
        loader.program.recording.target = entry.display().to_string();
        let shown = if entry.is_file() { entry } else { &path }.display().to_string();
        match loader.read(&path, is_module) {
            Ok(target @ LinkTarget::Script(_)) => loader.known.insert(path, target),
            Ok(_) => return Err(Error(format!("{shown} is no script; give the file that `node` would run"))),
            Err(fault) => return Err(Error(fault.describe(&shown))),
        };
        loader.follow_all();
        Ok(loader)
    }

    pub fn program(&self) -> &NodeProgram {
        &self.program
    }

    /// Adds a module whose name a script computes, once the analysis has found that name.
    pub fn add(&mut self, importer: ScriptId, specifier: &str) {
        let request = Request {
            specifier: specifier.into(),
            manner: Manner::Require,
            offset: None,
            is_optional: false,
        };
        self.pending.push_back((importer, request));
        self.follow_all();
    }

    fn follow_all(&mut self) {
        while let Some((importer, request)) = self.pending.pop_front() {
            let is_static = request.manner == Manner::Declaration;
            let links = &mut self.program.links[importer.0 as usize];
            if let Some(link) = links.iter_mut().find(|link| link.specifier == request.specifier) {
                link.is_static |= is_static;
                continue;
            }
            let target = self.follow(importer, &request);
            self.program.links[importer.0 as usize].push(Link {
                specifier: request.specifier,
                is_static,
                target,
            });
        }
    }

    fn follow(&mut self, importer: ScriptId, request: &Request) -> LinkTarget {
        let script = &self.program.recording.scripts[importer.0 as usize];
        match self.resolver.resolve(Path::new(&script.url), request) {
            Ok(Resolved::Core(name)) => LinkTarget::Core(name),
            Ok(Resolved::File(path, _)) if self.known.contains_key(&path) => self.known[&path].clone(),
            Ok(Resolved::File(path, is_module)) => {
                let target = self.read(&path, is_module).unwrap_or_else(|fault| {
                    let file = self.name_of(&path);
                    self.notice(NoticeKind::UnparsedScript, &file, fault.describe(&file));
                    LinkTarget::Opaque("a module that cannot be read")
                });
                self.known.insert(path, target.clone());
                target
            }
            Err(_) if request.is_optional => LinkTarget::Absent,
            Err(reason) => {
                let (file, place) = (script.file.clone(), place_in(script, request.offset));
                let message = format!("{place}: cannot resolve `{}`: {reason}", request.specifier);
                self.notice(NoticeKind::MissingScript, &file, message);
                LinkTarget::Opaque("a module that cannot be resolved")
            }
        }
    }

    fn read(&mut self, path: &Path, is_module: bool) -> Result<LinkTarget, file::Fault> {
        let (file, role) = (self.name_of(path), self.role_of(path));
        if role == Role::Library && !self.admits_package_file(path) {
            return Ok(LinkTarget::Opaque(OVER_BUDGET));
        }
        let id = ScriptId(self.program.links.len() as u32);
        Ok(match file::read(path, &file, is_module, role)? {
            Content::Json(text) => LinkTarget::Json(text),
            Content::Binary => LinkTarget::Opaque("a native module"),
            Content::Script(code) => {
                self.pending.extend(code.requests.into_iter().map(|request| (id, request)));
                self.program.links.push(Vec::new());
                self.program.recording.files.insert(file.clone(), code.text.clone());
                self.program.recording.scripts.push(Script {
                    id,
                    url: path.to_string_lossy().into(),
                    file,
                    offset: 0,
                    kind: code.kind,
                    role,
                    text: code.text,
                    functions: code.functions,
                    map: code.map,
                });
                LinkTarget::Script(id)
            }
        })
    }

    fn admits_package_file(&mut self, path: &Path) -> bool {
        let bytes = path.metadata().map_or(0, |metadata| metadata.len());
        let fits =
            self.package_files < MOST_PACKAGE_FILES && self.package_bytes + bytes <= MOST_PACKAGE_BYTES;
        if fits {
            (self.package_files, self.package_bytes) = (self.package_files + 1, self.package_bytes + bytes);
        } else if !self.known.values().any(|target| *target == LinkTarget::Opaque(OVER_BUDGET)) {
            let (file, megabytes) = (self.name_of(path), MOST_PACKAGE_BYTES >> 20);
            let message = format!(
                "the packages have more than {megabytes} MB or {MOST_PACKAGE_FILES} files, so some are opaque, \
                 starting with {file}"
            );
            self.notice(NoticeKind::Incomplete, &file, message);
        }
        fits
    }

    fn name_of(&self, path: &Path) -> String {
        pathdiff::diff_paths(path, &self.root).as_deref().unwrap_or(path).to_string_lossy().into()
    }

    /// The entry's own package is the app, also if that is installed.
    fn role_of(&self, path: &Path) -> Role {
        let mut parts = path.strip_prefix(&self.root).unwrap_or(path).iter();
        if parts.any(|part| part == "node_modules") { Role::Library } else { Role::App }
    }

    fn notice(&mut self, kind: NoticeKind, file: &str, message: String) {
        self.program.recording.notices.push(Notice { kind, file: Some(file.into()), message });
    }
}

/// `file:line:column`, as the author sees it.
fn place_in(script: &Script, offset: Option<u32>) -> String {
    let Some(offset) = offset else { return script.file.clone() };
    let original = script.map.as_ref().and_then(|map| map.marks_up_to(offset).last()?.source);
    let (line, column) =
        original.map_or_else(|| line_and_column(&script.text, offset), |it| (it.line + 1, it.column + 1));
    format!("{}:{line}:{column}", script.file)
}
