//! `foreclick init`: writes a config file, with what the project's `package.json` tells.

use std::fs::OpenOptions;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Result, anyhow};
use serde_json::Value;

use super::FILE_NAME;
use crate::cli::InitOptions;
use crate::terminal::write_all;
use crate::{Status, text_file};

const TEMPLATE: &str = include_str!("template.toml");
/// The commands of development servers, and their usual ports.
const SERVERS: &[(&str, u16)] = &[
    ("vite", 5173),
    ("ng", 4200),
    ("astro", 4321),
    ("parcel", 1234),
    ("webpack", 8080),
    ("webpack-dev-server", 8080),
    ("vue-cli-service", 8080),
    ("http-server", 8080),
];
const USUAL_PORT: u16 = 3000;
const LOCK_FILES: &[(&str, &str)] = &[("pnpm-lock.yaml", "pnpm"), ("yarn.lock", "yarn"), ("bun.lock", "bun")];

pub fn run(options: &InitOptions, config: Option<&Path>) -> Result<Status> {
    let path = config.unwrap_or(Path::new(FILE_NAME));
    let server = dev_server(path);
    let guess = match &server {
        None if path.with_file_name("index.html").is_file() => ".".to_owned(),
        _ => format!("http://localhost:{}/", server.as_ref().map_or(USUAL_PORT, |(_, port)| *port)),
    };
    let target = options.app.clone().unwrap_or(guess);
    // A JSON string is one of TOML too.
    let quoted = |text: &str| Value::from(text).to_string();
    let start = match server.filter(|_| !path.with_file_name(&target).is_dir()) {
        Some((command, _)) => format!("start = {}", quoted(&command)),
        None => "# start = \"npm run dev\"".to_owned(),
    };
    let text = TEMPLATE.replacen("START", &start, 1).replacen("TARGET", &quoted(&target), 1);

    let shown = path.display();
    let written = OpenOptions::new()
        .write(true)
        .create_new(true)
        .open(path)
        .and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => anyhow!("{shown} exists already; edit it, or remove it first"),
        _ => anyhow!("cannot write {shown}: {error}"),
    })?;
    write_all(
        io::stderr(),
        &format!("Wrote {shown}, with the target {target}. Check it, then run `foreclick scan`.\n"),
    )?;
    Ok(Status::Clean)
}

/// The command that starts the project beside `config`, and the port that it probably listens on.
fn dev_server(config: &Path) -> Option<(String, u16)> {
    let package: Value =
        serde_json::from_str(&text_file::read(&config.with_file_name("package.json")).ok()?).ok()?;
    let (name, script) = ["dev", "start", "serve"]
        .into_iter()
        .find_map(|name| Some((name, package["scripts"][name].as_str()?)))?;
    let words: Vec<&str> = script.split([' ', '=']).collect();
    let named = words
        .windows(2)
        .find_map(|pair| pair[1].parse().ok().filter(|_| matches!(pair[0], "--port" | "-p" | "PORT")));
    let usual = SERVERS.iter().find(|(command, _)| words.contains(command)).map(|(_, port)| *port);
    let manager = LOCK_FILES
        .iter()
        .find(|(file, _)| config.with_file_name(file).exists())
        .map_or("npm", |(_, name)| name);
    Some((format!("{manager} run {name}"), named.or(usual).unwrap_or(USUAL_PORT)))
}
