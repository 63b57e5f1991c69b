//! Reads a spec and the files that it imports, and joins them into one expression.

mod rewrite;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foreclick_model::{Role, ScriptKind, SourceMap, Spec};

use self::rewrite::{Export, Linker, rewrite};
use crate::{Error, typescript};

const EXTENSIONS: [&str; 4] = ["ts", "js", "mts", "mjs"];
/// What the module `foreclick` exports.
const MAKERS: [&str; 3] = ["always", "eachStep", "whenever"];
const START: &str = "(function (__foreclick, __turn) { 'use strict'; const __modules = [];\n";

/// A file, as JavaScript.
struct Module {
    path: PathBuf,
    text: Arc<str>,
    code: String,
    map: Option<SourceMap>,
}

#[derive(Default)]
struct Bundle {
    /// Each file's real path, its name, and its exports once it has been read to its end.
    files: Vec<(PathBuf, String, Option<Vec<Export>>)>,
    code: String,
    lines: Vec<(usize, usize)>,
}

/// The error names a file and a line.
pub fn read_spec(path: &Path) -> Result<Spec, Error> {
    let mut bundle = Bundle { code: START.into(), lines: vec![(0, 1)], ..Bundle::default() };
    let module = Module::read(path)?;
    let exports = bundle.add(&module)?;
    if exports.is_empty() {
        return Err(module.fault(0, "it exports no invariant; write `export const NAME = always(() => ...)`"));
    }
    let invariants = exports.into_iter().map(|it| (it.name, module.original_range(it.range))).collect();
    let files = bundle.files.into_iter().map(|(_, name, _)| name).collect();
    let code = (bundle.code + "return __modules[0]; })").into();
    Ok(Spec { files, text: module.text, invariants, code, lines: bundle.lines })
}

impl Module {
    fn read(path: &Path) -> Result<Self, Error> {
        let name = name_of(path);
        let text =
            std::fs::read_to_string(path).map_err(|error| Error(format!("cannot read {name}: {error}")))?;
        // The browser counts each of these as the end of a line.
        let text: Arc<str> =
            text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n").into();
        let mut module = Self { path: path.into(), code: text.to_string(), text, map: None };
        if typescript::is_typescript(path) {
            let stripped = typescript::strip(&module.text, &name, Role::Library);
            let (code, map) = stripped.map_err(|error| module.fault(error.offset, &error.message))?;
            (module.code, module.map) = (code, Some(map));
        }
        Ok(module)
    }

    /// The line of the file, from 0, and the column of a byte of the code.
    fn original_position(&self, offset: u32) -> (usize, usize) {
        match &self.map {
            Some(map) => {
                let position = map.marks_up_to(offset).iter().rev().find_map(|mark| mark.source);
                position.map_or((0, 0), |it| (it.line as usize, it.column as usize))
            }
            None => (self.code[..self.code.floor_char_boundary(offset as usize)].matches('\n').count(), 0),
        }
    }

    fn original_range(&self, range: Range<u32>) -> Range<u32> {
        if self.map.is_none() {
            return range;
        }
        let (line, _) = self.original_position(range.start);
        let start: usize = self.text.split_inclusive('\n').take(line).map(str::len).sum();
        let (line, name) = (
            self.text[start..].lines().next().unwrap_or_default(),
            &self.code[range.start as usize..range.end as usize],
        );
        let within = line.find(name).map_or(0..line.len(), |at| at..at + name.len());
        (start + within.start) as u32..(start + within.end) as u32
    }

    fn fault(&self, offset: u32, problem: &str) -> Error {
        Error(format!("{}:{}: {problem}", name_of(&self.path), self.original_position(offset).0 + 1))
    }
}

impl Bundle {
    /// Adds what the module imports, and then the module.
    fn add(&mut self, module: &Module) -> Result<Vec<Export>, Error> {
        let index = self.files.len();
        self.files.push((real_path(&module.path), name_of(&module.path), None));
        let parsed = foreclick_syntax::parse(&module.code, ScriptKind::Module);
        let program = parsed.map_err(|error| module.fault(error.offset, &error.message))?.program;
        let (body, exports) = rewrite(&module.code, &program, &mut Importer { bundle: self, module })?;
        let members =
            Vec::from_iter(exports.iter().map(|it| format!("[{}]: {}", quoted(&it.name), it.value)));
        self.code +=
            &format!("__modules[{index}] = (() => {{ {body}\nreturn {{ {} }}; }})();\n", members.join(", "));

        let mut offset = 0;
        for line in module.code.split('\n').chain([""]) {
            let indentation = line.len() - line.trim_start().len();
            self.lines.push((index, module.original_position((offset + indentation) as u32).0 + 1));
            offset += line.len() + 1;
        }
        self.files[index].2 = Some(exports.clone());
        Ok(exports)
    }
}

struct Importer<'a> {
    bundle: &'a mut Bundle,
    module: &'a Module,
}

impl Linker for Importer<'_> {
    fn link(&mut self, specifier: &str, offset: u32) -> Result<(String, Vec<String>), Error> {
        if specifier == "foreclick" {
            return Ok(("__foreclick".into(), MAKERS.map(String::from).into()));
        }
        if !specifier.starts_with("./") && !specifier.starts_with("../") {
            let problem =
                format!("a spec can import only \"foreclick\" and its own files, not {specifier:?}");
            return Err(self.fault(offset, &problem));
        }
        let named = self.module.path.with_file_name("").join(specifier);
        let path =
            find_file(&named).ok_or_else(|| self.fault(offset, &format!("there is no file {specifier}")))?;
        let known = self.bundle.files.iter().position(|(other, ..)| *other == real_path(&path));
        let index = known.unwrap_or(self.bundle.files.len());
        let exports = match known {
            Some(index) => self.bundle.files[index].2.clone(),
            None => Some(self.bundle.add(&Module::read(&path)?)?),
        };
        let exports = exports
            .ok_or_else(|| self.fault(offset, &format!("{specifier} and this file import each other")))?;
        Ok((format!("__modules[{index}]"), exports.into_iter().map(|it| it.name).collect()))
    }

    fn fault(&self, offset: u32, problem: &str) -> Error {
        self.module.fault(offset, problem)
    }
}

/// TypeScript leaves out the extension, or writes `.js` for `.ts`.
fn find_file(named: &Path) -> Option<PathBuf> {
    let added = EXTENSIONS.map(|extension| named.with_added_extension(extension));
    let indexes = EXTENSIONS.map(|extension| named.join("index").with_extension(extension));
    let all = [named.to_owned()].into_iter().chain(added).chain([named.with_extension("ts")]).chain(indexes);
    all.into_iter().find(|path| path.is_file())
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// From the current folder if it lies there, and else by its name alone, so that its findings keep their ids.
fn name_of(path: &Path) -> String {
    let (path, here) = (real_path(path), real_path(Path::new(".")));
    let alone = path.file_name().map_or(path.as_path(), Path::new);
    path.strip_prefix(here).unwrap_or(alone).to_string_lossy().into()
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
