//! `foreclick init`: writes a config file with what the project's files tell, and asks for the rest.

mod ask;
mod backend;
mod environment;
mod frontend;
mod js_config;
mod package;
mod schemas;
mod server;
mod shell;

use std::fs::OpenOptions;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use self::ask::Dialog;
use self::package::Package;
use self::server::Server;
use super::FILE_NAME;
use crate::Status;
use crate::cli::{InitOptions, SPEC_FILES};
use crate::schemas::Language;
use crate::terminal::write_all;

const TEMPLATE: &str = include_str!("template.toml");
const SPEC: &str = include_str!("spec.js.txt");

/// The settings to write, and what the user is told about them.
#[derive(Default)]
struct Plan {
    target: String,
    start: Option<String>,
    is_self_signed: bool,
    schemas: Vec<(Language, String)>,
    notes: Vec<String>,
}

pub fn run(options: &InitOptions, config: Option<&Path>) -> Result<Status> {
    let path = config.unwrap_or(Path::new(FILE_NAME));
    let shown = path.display();
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if options.with_spec && path.exists() {
        return write_spec(folder);
    } else if path.symlink_metadata().is_ok() {
        bail!("{shown} exists already; edit it, or remove it first");
    }
    let is_terminal = io::stdin().is_terminal() && io::stderr().is_terminal();
    let mut plan = plan(options, folder, is_terminal.then(|| Dialog::new(io::stdin().lock(), io::stderr())))?;
    plan.add_schemas(folder);
    plan.write(path)?;
    let mut lines = vec![format!("Wrote {shown}, with the target {}.", plan.description())];
    lines.extend(plan.notes);
    lines.push("Check it, then run `foreclick scan`.\n".to_owned());
    write_all(io::stderr(), &lines.join("\n"))?;
    if options.with_spec { write_spec(folder) } else { Ok(Status::Clean) }
}

/// Shows what `init` would write in this folder, and writes it if the user agrees. Returns false if there is no project.
pub fn offer() -> Result<bool> {
    let folder = Path::new(".");
    if find_server(folder)?.is_none() && !folder.join("index.html").is_file() {
        return Ok(false);
    }
    let dialog = || Dialog::new(io::stdin().lock(), io::stderr());
    let options = InitOptions { app: None, start: None, with_spec: false };
    let mut plan = plan(&options, folder, io::stdin().is_terminal().then(dialog))?;
    plan.add_schemas(folder);
    let lines = [
        &[format!("There is no {FILE_NAME} yet. The app is {}.", plan.description())],
        &plan.notes[..],
        &["A scan clicks everything, Delete buttons too, so give it an app whose data you can lose.\n"
            .to_owned()],
    ];
    write_all(io::stderr(), &lines.concat().join("\n"))?;
    if !dialog().agrees(&format!("Write {FILE_NAME} and scan?"))? {
        bail!("nothing was written or scanned; run `foreclick init URL --start COMMAND`, then `foreclick`");
    }
    plan.write(Path::new(FILE_NAME))?;
    Ok(true)
}

fn write_spec(folder: &Path) -> Result<Status> {
    if let Some(name) = SPEC_FILES.iter().find(|name| folder.join(name).symlink_metadata().is_ok()) {
        bail!("{name} exists already; edit it, or remove it first");
    }
    let name = SPEC_FILES[0];
    let file = OpenOptions::new().write(true).create_new(true).open(folder.join(name));
    file.and_then(|mut file| file.write_all(SPEC.as_bytes()))
        .with_context(|| format!("cannot write {name}"))?;
    write_all(io::stderr(), &format!("Wrote {name}. Each scan checks the invariants that it exports.\n"))?;
    Ok(Status::Clean)
}

/// Without a dialog, a target that cannot be told is an error.
fn plan(options: &InitOptions, folder: &Path, mut dialog: Option<Dialog>) -> Result<Plan> {
    let is_file = |target: &str| folder.join(target).exists();
    if let Some(target) = &options.app {
        ask::check_target(target, folder)?;
        if is_file(target) {
            if options.start.as_deref().is_some_and(|command| !command.trim().is_empty()) {
                bail!("foreclick serves {target} itself; leave out --start, or give the URL of that server");
            }
            return Ok(Plan { target: target.clone(), ..Plan::default() });
        }
    }
    let server = match &options.start {
        Some(command) => Some(package::server_of(command, folder)?),
        None => find_server(folder)?,
    };
    let mut plan = Plan { start: server.as_ref().map(|server| server.command.clone()), ..Plan::default() };
    plan.notes.extend(server.as_ref().and_then(|server| server.advice.clone()));
    match (&options.app, server.map(|server| server.address)) {
        (Some(target), _) => plan.target = target.clone(),
        (None, Some(Ok(address))) => {
            plan.notes.insert(0, format!("The port is {}.", address.source));
            (plan.target, plan.is_self_signed) = (address.url(), address.is_https);
        }
        (None, None) if is_file("index.html") => plan.target = ".".to_owned(),
        (None, unknown) => {
            let (reason, start) = match unknown.and_then(Result::err) {
                Some(reason) => (reason, ""),
                None => (
                    "this folder has no dev script, known framework or index.html".to_owned(),
                    " --start COMMAND",
                ),
            };
            let Some(dialog) = &mut dialog else {
                bail!(
                    "cannot tell the app's address, because {reason}; give its URL or folder, as in \
                     `foreclick init http://localhost:PORT/{start}`"
                );
            };
            plan.target = dialog.target(&reason, folder)?;
        }
    }
    if is_file(&plan.target) {
        return Ok(Plan { target: plan.target, ..Plan::default() });
    }
    if let (None, Some(dialog)) = (&plan.start, &mut dialog) {
        plan.start = Some(dialog.command()?);
    }
    plan.start.take_if(|command| command.trim().is_empty());
    if plan.start.is_none() {
        plan.notes.push("Start the server before each scan, or put its command in `start`.".to_owned());
    }
    Ok(plan)
}

/// A back end that renders the pages comes first, since its `package.json` only builds their assets.
fn find_server(folder: &Path) -> Result<Option<Server>> {
    let scripted = Package::read(folder)?.and_then(|package| package.dev_command());
    let Some(mut server) = backend::find(folder)? else {
        return scripted.map(|command| package::server_of(&command, folder)).transpose();
    };
    if let Some(command) = scripted.filter(|_| server.command != backend::RAILS_DEV) {
        server.advice = Some(format!("If the pages need `{command}` too, add it to `start` with `&`."));
    }
    Ok(Some(server))
}

impl Plan {
    fn add_schemas(&mut self, folder: &Path) {
        self.schemas = schemas::find(folder);
        self.notes.extend(
            self.schemas.iter().map(|(_, path)| format!("Replies will be varied as far as {path} allows.")),
        );
    }

    fn description(&self) -> String {
        let start = self.start.as_ref().map(|command| format!(", which `{command}` starts"));
        format!("{}{}", self.target, start.unwrap_or_default())
    }

    fn write(&self, path: &Path) -> Result<()> {
        let file = OpenOptions::new().write(true).create_new(true).open(path);
        file.and_then(|mut file| file.write_all(self.text().as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))
    }

    fn text(&self) -> String {
        // A JSON string is one of TOML too.
        let quoted = |text: &str| Value::from(text).to_string();
        let mut settings = vec![format!("target = {}", quoted(&self.target))];
        settings.push(match &self.start {
            Some(command) => format!("start = {}", quoted(command)),
            None => "# start = \"npm run dev\"".to_owned(),
        });
        if self.is_self_signed {
            settings.push("# This accepts the dev server's own certificate.\ninsecure = true".to_owned());
        }
        for language in [Language::OpenApi, Language::GraphQl] {
            let own = self.schemas.iter().filter(|(other, _)| *other == language);
            let paths = Vec::from_iter(own.map(|(_, path)| quoted(path)));
            if !paths.is_empty() {
                settings.push(format!("{} = [{}]", language.option(), paths.join(", ")));
            }
        }
        TEMPLATE.replacen("SETTINGS", &settings.join("\n"), 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan_of(files: &[(&str, &str)], answers: &'static str) -> Result<(String, Option<String>)> {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let (options, dialog) = (
            InitOptions { with_spec: false, app: None, start: None },
            Dialog::new(answers.as_bytes(), io::sink()),
        );
        plan(&options, folder.path(), Some(dialog)).map(|plan| (plan.target, plan.start))
    }

    #[test]
    fn a_terminal_is_asked_for_what_is_missing_until_the_answer_can_be_used() {
        let url = "http://localhost:4000/".to_owned();
        assert_eq!(
            plan_of(&[], "\n99999\nno such\n4000\nmake up\n").unwrap(),
            (url.clone(), Some("make up".into()))
        );
        assert_eq!(plan_of(&[], "http://localhost:4000/\n\n").unwrap(), (url.clone(), None));
        let package = [("package.json", r#"{"scripts": {"dev": "node app.js"}}"#)];
        assert_eq!(plan_of(&package, "4000\n").unwrap(), (url, Some("npm run dev".into())));
        assert!(plan_of(&package, "").is_err());
    }
}
