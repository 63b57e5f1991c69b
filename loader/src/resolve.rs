//! From a specifier to a file, as Node.js has it.

use std::path::{Path, PathBuf};

use oxc_resolver::{ModuleType, Resolution, ResolveError, ResolveOptions, TsconfigDiscovery};

use crate::requests::{Manner, Request};
use crate::typescript;

pub enum Resolved {
    Core(String),
    /// With whether its name or its package makes it an ES module.
    File(PathBuf, bool),
}

pub struct Resolver {
    require: oxc_resolver::Resolver,
    import: oxc_resolver::Resolver,
    /// It adds what `tsc` does: the `paths` of a `tsconfig.json`, and `./a.js` for `./a.ts`.
    typescript: oxc_resolver::Resolver,
}

fn words(list: &[&str]) -> Vec<String> {
    list.iter().map(ToString::to_string).collect()
}

fn file_of(resolution: Resolution) -> (PathBuf, bool) {
    let is_module = resolution.module_type() == Some(ModuleType::Module);
    (resolution.into_path_buf(), is_module)
}

impl Resolver {
    pub fn new() -> Self {
        let options = |condition| ResolveOptions {
            condition_names: words(&["node", condition]),
            extensions: words(&[".js", ".json", ".node", ".ts"]),
            builtin_modules: true,
            module_type: true,
            ..ResolveOptions::default()
        };
        let aliases = [(".js", ".ts"), (".mjs", ".mts"), (".cjs", ".cts")];
        let require = oxc_resolver::Resolver::new(options("require"));
        Self {
            import: require.clone_with_options(options("import")),
            typescript: require.clone_with_options(ResolveOptions {
                extension_alias: aliases.map(|(js, ts)| (js.into(), words(&[ts, js]))).into(),
                extensions: words(&[".ts", ".js", ".json", ".node"]),
                tsconfig: Some(TsconfigDiscovery::Auto),
                ..options("import")
            }),
            require,
        }
    }

    pub fn entry(&self, entry: &Path) -> Result<(PathBuf, bool), String> {
        let shown = entry.display();
        let path = std::path::absolute(entry).map_err(|error| format!("cannot read {shown}: {error}"))?;
        match self.require.resolve("/", &path.to_string_lossy()) {
            Ok(resolution) => Ok(file_of(resolution)),
            Err(ResolveError::NotFound(_)) if path.is_dir() => {
                Err(format!("{shown} has no index.js and no `main`; give the file that `node` would run"))
            }
            Err(ResolveError::NotFound(_)) => Err(format!("there is no file {shown}")),
            Err(error) => Err(format!("cannot read {shown}: {}", explain(&error, ""))),
        }
    }

    pub fn resolve(&self, importer: &Path, request: &Request) -> Result<Resolved, String> {
        let (folder, specifier) = (importer.parent().unwrap_or(importer), request.specifier.as_str());
        let [own, other] = match request.manner {
            Manner::Require => [&self.require, &self.import],
            Manner::Declaration | Manner::Import => [&self.import, &self.require],
        };
        let found = match typescript::is_typescript(importer) {
            // A `tsconfig.json` may be broken, and TypeScript may be compiled to either kind of module.
            true => (self.typescript.resolve_file(importer, specifier))
                .or_else(|_| self.typescript.resolve(folder, specifier))
                .or_else(|_| other.resolve(folder, specifier))
                .or_else(|_| own.resolve(folder, specifier)),
            false => own.resolve(folder, specifier),
        };
        match found.map(file_of) {
            Ok((path, is_module)) => Ok(Resolved::File(path, is_module)),
            Err(ResolveError::Builtin { resolved, .. }) => {
                Ok(Resolved::Core(resolved.trim_start_matches("node:").into()))
            }
            Err(error) => Err(explain(&error, specifier)),
        }
    }
}

fn explain(error: &ResolveError, specifier: &str) -> String {
    match error {
        ResolveError::NotFound(_) if specifier.starts_with(['.', '/']) => "there is no such file".into(),
        ResolveError::NotFound(_) => "it is not installed".into(),
        ResolveError::Json(json) => format!("{} is not valid JSON: {}", json.path.display(), json.message),
        other => other.to_string(),
    }
}
