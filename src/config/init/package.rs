//! Follows the scripts of `package.json` to the programs that they start.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde_json::Value;

use super::environment::{self, Variables, read_if_there};
use super::server::{Address, Guess, Server};
use super::shell::{self, Call, Context};
use super::{backend, frontend};

const DEV_SCRIPTS: &[&str] = &["dev", "start:dev", "develop", "start", "serve"];
const MANAGERS: &[&str] = &["npm", "pnpm", "yarn", "bun"];
const LOCK_FILES: &[(&str, &str)] = &[
    ("pnpm-lock.yaml", "pnpm"),
    ("yarn.lock", "yarn"),
    ("bun.lock", "bun"),
    ("bun.lockb", "bun"),
    ("package-lock.json", "npm"),
];
/// The options with which a package manager runs the script of another package.
const PACKAGE_OPTIONS: &[&str] =
    &["-w", "--workspace", "workspace", "--prefix", "--cwd", "-C", "--dir", "--filter", "-F"];
/// Scripts may call each other in a circle.
const MOST_DEPTH: usize = 5;

pub struct Package {
    folder: PathBuf,
    manifest: Value,
}

impl Package {
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join("package.json");
        let Some(text) = read_if_there(&path)? else { return Ok(None) };
        let manifest = serde_json::from_str(&text)
            .map_err(|error| anyhow!("{} is not valid JSON ({error}); mend it first", path.display()))?;
        Ok(Some(Self { folder: folder.to_owned(), manifest }))
    }

    pub fn dev_command(&self) -> Option<String> {
        let name = DEV_SCRIPTS.iter().find(|name| self.script(name).is_some())?;
        Some(format!("{} run {name}", self.manager()))
    }

    fn script(&self, name: &str) -> Option<&str> {
        self.manifest["scripts"][name].as_str().filter(|script| !script.trim().is_empty())
    }

    /// The names of the scripts that match a name, which may end in a wildcard.
    fn scripts_like(&self, pattern: &str) -> Vec<&str> {
        let start = pattern.trim_end_matches('*');
        let names = self.manifest["scripts"].as_object().into_iter().flat_map(|scripts| scripts.keys());
        names
            .map(String::as_str)
            .filter(|&name| name == pattern || (start != pattern && name.starts_with(start)))
            .collect()
    }

    /// In a workspace, the lock file is in a folder above, up to the root of the repository.
    fn manager(&self) -> &'static str {
        for folder in self.folder.canonicalize().unwrap_or_default().ancestors() {
            let manifest =
                Self::read(folder).ok().flatten().map(|package| package.manifest).unwrap_or_default();
            let declared = manifest["packageManager"].as_str().and_then(|text| text.split('@').next());
            let named = MANAGERS.iter().find(|&&name| declared == Some(name));
            let locked = LOCK_FILES.iter().find(|(file, _)| folder.join(file).exists()).map(|(_, name)| name);
            if let Some(name) = named.or(locked) {
                return name;
            }
            if folder.join(".git").exists() {
                break;
            }
        }
        "npm"
    }
}

/// The server that a command starts in `folder`.
pub fn server_of(command: &str, folder: &Path) -> Result<Server> {
    let context =
        Context { folder: folder.to_owned(), variables: Variables::new(), place: "--start".to_owned() };
    let calls = programs(command, context, 0)?;
    let mut guesses = Vec::new();
    for call in &calls {
        guesses.extend(backend::address(call)?);
        guesses.extend(frontend::address(call)?);
    }
    // Beside a front end's dev server, a program that is not known is taken for its API.
    if guesses.is_empty() {
        guesses = of_unknown_programs(&calls)?;
    }
    let mut addresses = guesses.into_iter().collect::<Result<Vec<_>, _>>();
    addresses.iter_mut().for_each(|addresses| addresses.dedup_by_key(|address| address.port));
    let address = addresses.and_then(|addresses| match &addresses[..] {
        [] => Err(format!("`{command}` names no port and runs no known server")),
        [address] => Ok(address.clone()),
        several => {
            let urls: Vec<_> = several.iter().map(Address::url).collect();
            Err(format!("`{command}` starts several servers ({})", urls.join(", ")))
        }
    });
    Ok(Server { command: command.to_owned(), address, advice: None })
}

fn of_unknown_programs(calls: &[Call]) -> Result<Vec<Guess>> {
    let (mut named, mut stored) = (Vec::new(), Vec::new());
    for call in calls {
        let Context { folder, variables, place } = &call.context;
        // To `tsc` and `mkdir`, `-p` means something else.
        let short = call.option(&["-p"]).filter(|value| value.parse::<u16>().is_ok());
        if let Some(port) = call.option(&["--port"]).or(short) {
            named.push(Address::given(port, place));
        } else if let Some(port) = variables.get("PORT") {
            named.push(Address::given(&port.value, &port.place));
        } else if let Some(port) = environment::read(folder, environment::FILES)?.get("PORT") {
            stored.push(Address::given(&port.value, &port.place));
        }
    }
    Ok(if named.is_empty() { stored } else { named })
}

/// The programs that a script runs, through the package's other scripts too.
fn programs(script: &str, context: Context, depth: usize) -> Result<Vec<Call>> {
    let mut found = Vec::new();
    if depth > MOST_DEPTH {
        return Ok(found);
    }
    for call in shell::calls(script, context)? {
        match inner_scripts(&call)? {
            None => found.push(call),
            Some(scripts) => {
                for (script, context) in scripts {
                    found.extend(programs(&script, context, depth + 1)?);
                }
            }
        }
    }
    Ok(found)
}

/// The scripts that a call runs, if its program is one that only runs scripts.
fn inner_scripts(call: &Call) -> Result<Option<Vec<(String, Context)>>> {
    let words = call.arguments.iter().filter(|word| !word.starts_with('-'));
    let scripts: Vec<String> = match call.program.as_str() {
        "concurrently" => words
            .map(|word| match word.split_once(':') {
                Some((manager, name)) if MANAGERS.contains(&manager) => format!("npm run {name}"),
                _ => word.clone(),
            })
            .collect(),
        "run-p" | "run-s" | "npm-run-all" => words.map(|name| format!("npm run {name}")).collect(),
        program if MANAGERS.contains(&program) => return run_by_manager(call).map(Some),
        _ => return Ok(None),
    };
    Ok(Some(scripts.into_iter().map(|script| (script, call.context.clone())).collect()))
}

fn run_by_manager(call: &Call) -> Result<Vec<(String, Context)>> {
    let (mut context, mut rest) = (call.context.clone(), Vec::new());
    let (mut words, mut is_passed_on) = (call.arguments.iter().map(String::as_str), false);
    while let Some(word) = words.next() {
        let (option, value) =
            word.split_once('=').map_or((word, None), |(option, value)| (option, Some(value)));
        if word == "--" {
            is_passed_on = true;
        } else if !is_passed_on && PACKAGE_OPTIONS.contains(&option) {
            let name = value.or_else(|| words.next()).unwrap_or_default();
            let Some(folder) = find_package(&context.folder, name) else { return Ok(Vec::new()) };
            context.folder = folder;
        } else if !rest.is_empty()
            || !(word.starts_with('-') || matches!(word, "run" | "run-script" | "exec"))
        {
            rest.push(word);
        }
    }
    let Some((name, arguments)) = rest.split_first() else { return Ok(Vec::new()) };
    let arguments = shlex::try_join(arguments.iter().copied()).unwrap_or_default();
    let mut scripts = Vec::new();
    if let Some(package) = Package::read(&context.folder)? {
        for name in package.scripts_like(name) {
            let script = package.script(name).unwrap_or_default();
            let place = format!("the script `{name}`");
            scripts.push((format!("{script} {arguments}"), Context { place, ..context.clone() }));
        }
    }
    // A name that is no script is that of an installed program, as in `yarn vite`.
    if scripts.is_empty() {
        scripts.push((format!("{name} {arguments}"), context));
    }
    Ok(scripts)
}

/// A package of a workspace is given by its folder or its name, and lies one or two levels down.
fn find_package(root: &Path, name: &str) -> Option<PathBuf> {
    let children = |folder: &Path| -> Vec<PathBuf> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        entries.filter(|path| path.is_dir() && !path.ends_with("node_modules")).collect()
    };
    if root.join(name).is_dir() {
        return Some(root.join(name));
    }
    let near = children(root);
    let far: Vec<_> = near.iter().flat_map(|folder| children(folder)).collect();
    near.into_iter()
        .chain(far)
        .find(|folder| Package::read(folder).ok().flatten().is_some_and(|it| it.manifest["name"] == name))
}
