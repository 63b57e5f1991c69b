//! The options that say how to reach an app, and what to leave alone in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use axum::http::{HeaderName, HeaderValue};
use clap::Args;
use foreclick_collector::{Access, Bounds, Options, Reset, Secrets, StorageState, UserFlow};
use foreclick_model::Spec;
use foreclick_nightly::text_file;

use super::seconds;

pub const SPEC_FILES: [&str; 2] = ["foreclick.spec.js", "foreclick.spec.ts"];

#[derive(Args)]
#[command(next_help_heading = "Reaching the app")]
pub struct ServerOptions {
    /// Run this shell command, wait until the target answers, and end all its processes afterwards
    #[arg(long, value_name = "COMMAND")]
    pub start: Option<String>,
    /// The folder in which --start and --reset run [default: that of the config file, or the current one]
    #[arg(long, value_name = "FOLDER")]
    pub start_in: Option<PathBuf>,
    /// How long --start may take; it does not count towards the budget
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = seconds)]
    pub start_timeout: Duration,
    /// Accept any HTTPS certificate, such as a self-signed one
    #[arg(long)]
    pub insecure: bool,
    /// Allow a target that is not on this machine
    #[arg(long)]
    pub allow_remote: bool,
}

#[derive(Args)]
pub struct AppOptions {
    #[command(flatten)]
    pub server: ServerOptions,
    /// Begin only once the first page shows this element
    #[arg(long, value_name = "SELECTOR")]
    pub wait_for: Option<String>,
    /// Run this shell command before the scan and before each replay, to put the server's data back
    #[arg(long, value_name = "COMMAND")]
    pub reset: Option<String>,

    /// Check the invariants of this file [default: foreclick.spec.js or foreclick.spec.ts, if there is one]
    #[arg(long, value_name = "FILE")]
    pub spec: Option<PathBuf>,
    /// Treat these files as library code, such as `src/generated/*`; may repeat
    #[arg(long, value_name = "PATTERN")]
    pub library: Vec<String>,

    /// Log in by playing this Chrome Recorder file, in which ${NAME} is an environment variable
    #[arg(long, value_name = "FILE", help_heading = "Login")]
    pub login: Option<PathBuf>,
    /// Start with the cookies, local storage and IndexedDB of this Playwright storage state
    #[arg(long, value_name = "FILE", help_heading = "Login")]
    pub storage_state: Option<PathBuf>,
    /// Send this header to the target's origin, as in 'Authorization: Bearer ${TOKEN}'; may repeat
    #[arg(long, value_name = "NAME: VALUE", help_heading = "Login")]
    pub header: Vec<String>,

    /// Send only GET, HEAD and OPTIONS requests and GraphQL queries, and no WebSocket messages
    #[arg(long, help_heading = "Safety")]
    pub read_only: bool,
    /// Give no input to the elements that match this CSS selector, or to anything in them; may repeat
    #[arg(long, value_name = "SELECTOR", help_heading = "Safety")]
    pub skip: Vec<String>,
    /// Open only the pages that match, such as `/shop/*`; may repeat
    #[arg(long, value_name = "PATTERN", help_heading = "Safety", value_parser = address_pattern)]
    pub include: Vec<String>,
    /// Send no request to the addresses that match, such as `/api/*/delete`; may repeat
    #[arg(long, value_name = "PATTERN", help_heading = "Safety", value_parser = address_pattern)]
    pub exclude: Vec<String>,
    /// Also use the controls and addresses that log out
    #[arg(long, help_heading = "Safety")]
    pub allow_logout: bool,
}

impl AppOptions {
    /// Reads the files that they name.
    pub fn access(&self, secrets: &Secrets) -> Result<Access> {
        let read_state = |path: &Path| {
            StorageState::parse(&text_file::read(path)?)
                .map_err(|fault| anyhow!("{} is not a Playwright storage state: {fault}", path.display()))
        };
        Ok(Access {
            login: self.login.as_deref().map(|path| read_flow(path, secrets)).transpose()?,
            storage_state: self.storage_state.as_deref().map(read_state).transpose()?,
            headers: self.header.iter().map(|text| header(text, secrets)).collect::<Result<_>>()?,
        })
    }

    /// Without `--spec`, it is looked for in the project's folder, and then in `root`, the folder that is served.
    pub fn spec(&self, root: Option<&Path>) -> Result<Option<Arc<Spec>>> {
        let folders = [self.server.start_in.as_deref().unwrap_or(Path::new(""))].into_iter().chain(root);
        let mut usual = folders.flat_map(|folder| SPEC_FILES.map(|name| folder.join(name)));
        let Some(path) = self.spec.clone().or_else(|| usual.find(|path| path.is_file())) else {
            return Ok(None);
        };
        // Parsing recurses as deep as a file nests.
        let reader = std::thread::Builder::new().stack_size(foreclick_syntax::STACK_BYTES);
        let spec = reader.spawn(move || foreclick_loader::read_spec(&path))?.join();
        Ok(Some(Arc::new(spec.map_err(|_| anyhow!("the spec could not be read"))??)))
    }

    pub fn apply(&self, options: Options, access: Access, secrets: &Secrets) -> Result<Options> {
        let (target, state) = (&options.target, access.storage_state.as_ref());
        if state.is_some_and(|state| !state.applies_to(target)) {
            let origin = target.origin().ascii_serialization();
            bail!(
                "the storage state has nothing for {origin}; save it from the same host and port as the target"
            );
        }
        let bounds = Bounds {
            skip: self.skip.clone(),
            include: self.include.clone(),
            exclude: self.exclude.clone(),
            read_only: self.read_only,
            allow_logout: self.allow_logout,
        };
        let folder = self.server.start_in.clone().unwrap_or_else(|| ".".into());
        let command = self.reset.clone().filter(|command| !command.trim().is_empty());
        Ok(Options {
            reset: command.map(|command| Reset { command, folder }),
            access,
            bounds,
            secrets: secrets.clone(),
            wait_for: self.wait_for.clone(),
            libraries: self.library.clone(),
            folder: Some(self.server.start_in.clone().unwrap_or_else(|| ".".into())),
            insecure: self.server.insecure,
            ..options
        })
    }
}

pub fn read_flow(path: &Path, secrets: &Secrets) -> Result<UserFlow> {
    let name = path.display().to_string();
    let text = match std::fs::read(path).ok().and_then(|bytes| UserFlow::text_of_trace(&bytes)) {
        Some(text) => text,
        None => Ok(text_file::read(path)?),
    };
    text.and_then(|text| UserFlow::parse(&name, &text, &variable, secrets))
        .map_err(|fault| anyhow!("cannot use {name}: {fault}"))
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

/// No error quotes the value.
fn header(text: &str, secrets: &Secrets) -> Result<(String, String)> {
    let (name, value) = text
        .split_once(':')
        .filter(|(name, _)| HeaderName::try_from(name.trim()).is_ok())
        .context("a --header does not begin with a name and a colon; write it as 'Name: value'")?;
    let name = name.trim();
    let value =
        UserFlow::expand(value, &variable, secrets).map_err(|fault| anyhow!("--header {name}: {fault}"))?;
    if !value.is_ascii() || HeaderValue::try_from(value.trim()).is_err() {
        bail!("the value of --header {name} has a line break or a character that is not ASCII");
    }
    Ok((name.to_owned(), value.trim().to_owned()))
}

/// One that could never match would protect nothing, and say nothing of it.
fn address_pattern(text: &str) -> Result<String, String> {
    match text.starts_with(['/', '*']) || text.starts_with("http://") || text.starts_with("https://") {
        true => Ok(text.to_owned()),
        false => Err("begin it with `/`, `*` or `http://`, as in /admin/*".to_owned()),
    }
}
