//! The servers of frameworks that render their pages in another language: Django, Rails and Laravel.

use std::path::Path;

use anyhow::Result;

use super::environment::{self, Variables, read_if_there};
use super::server::{Address, Guess, Server};
use super::shell::{self, Call, Context};

/// It starts the builders of assets too.
pub const RAILS_DEV: &str = "bin/dev";
const PUMA_CONFIG: &str = "config/puma.rb";
const PROCFILE: &str = "Procfile.dev";
/// The first of these files that exists tells how the project's Python is run.
const PYTHONS: &[(&str, &str)] = &[
    ("uv.lock", "uv run python"),
    ("poetry.lock", "poetry run python"),
    ("Pipfile.lock", "pipenv run python"),
    (".venv/bin/python", ".venv/bin/python"),
    ("venv/bin/python", "venv/bin/python"),
];

pub fn find(folder: &Path) -> Result<Option<Server>> {
    let has = |file: &str| folder.join(file).exists();
    let command = if has("manage.py") {
        let python = PYTHONS.iter().find(|(file, _)| has(file)).map_or("python3", |(_, python)| python);
        format!("{python} manage.py runserver")
    } else if has("bin/rails") {
        if has(RAILS_DEV) { RAILS_DEV } else { "bin/rails server" }.to_owned()
    } else if has("artisan") {
        "php artisan serve".to_owned()
    } else {
        return Ok(None);
    };
    super::package::server_of(&command, folder).map(Some)
}

/// Where the call listens, if it starts one of these servers.
pub fn address(call: &Call) -> Result<Option<Guess>> {
    let Context { folder, place, .. } = &call.context;
    let runs = |program: &str| {
        call.program == program || call.arguments.iter().any(|it| Path::new(it).ends_with(program))
    };
    Ok(Some(if runs("manage.py") && call.has("runserver") {
        let after = call.arguments.iter().skip_while(|word| *word != "runserver");
        let mut ports = after.filter_map(|word| word.rsplit(':').next());
        let port = ports.find(|port| port.starts_with(|first: char| first.is_ascii_digit() || first == '$'));
        port.map_or_else(|| Address::usual(8000, "Django"), |port| Address::given(port, place))
    } else if runs("rails") && (call.has("server") || call.has("s")) {
        match call.option(&["--port", "-p"]) {
            Some(port) => Address::given(port, place),
            None => of_puma(&call.context)?,
        }
    } else if call.program == "dev" && folder.join("bin/rails").exists() {
        of_rails_dev(&call.context)?
    } else if runs("artisan") && call.has("serve") {
        match (call.option(&["--port"]), environment::read(folder, &[".env"])?.get("SERVER_PORT")) {
            (Some(port), _) => Address::given(port, place),
            (None, Some(port)) => Address::given(&port.value, &port.place),
            (None, None) => Address::usual(8000, "Laravel"),
        }
    } else {
        return Ok(None);
    }))
}

/// `bin/dev` either starts the server itself, or sets variables and runs the `web` process of a Procfile.
fn of_rails_dev(context: &Context) -> Result<Guess> {
    let procfile = read_if_there(&context.folder.join(PROCFILE))?.unwrap_or_default();
    let Some(web) = procfile.lines().find_map(|line| line.strip_prefix("web:")) else {
        return of_puma(context);
    };
    let script = read_if_there(&context.folder.join(RAILS_DEV))?.unwrap_or_default();
    let exports: Vec<_> = script.lines().filter(|line| line.trim_start().starts_with("export ")).collect();
    let exported = Context { place: RAILS_DEV.to_owned(), ..context.clone() };
    let after = shell::calls(&format!("{}\nforeman", exports.join("\n")), exported)?.pop();
    let mut context = after.map_or_else(|| context.clone(), |call| call.context);
    context.place = PROCFILE.to_owned();
    // Foreman reads `.env` unless it is given another file.
    if !script.contains("--env") {
        context.variables.extend(environment::read(&context.folder, &[".env"])?);
    }
    for call in shell::calls(web, context)? {
        if call.program != "dev"
            && let Some(guess) = address(&call)?
        {
            return Ok(guess);
        }
    }
    Ok(Err(format!("the `web` process of {PROCFILE} is not `rails server`")))
}

fn of_puma(context: &Context) -> Result<Guess> {
    let mut variables = Variables::new();
    if read_if_there(&context.folder.join("Gemfile"))?.is_some_and(|gems| gems.contains("dotenv")) {
        variables = environment::read(&context.folder, environment::FILES)?;
    }
    variables.extend(context.variables.clone());
    if let Some(port) = context.variables.get("PORT") {
        return Ok(Address::given(&port.value, &port.place));
    }
    let config = read_if_there(&context.folder.join(PUMA_CONFIG))?.unwrap_or_default();
    for line in config.lines() {
        let code = line.split(" #").next().unwrap_or_default().trim();
        let words: Vec<_> =
            code.split(|it: char| !it.is_ascii_alphanumeric() && it != '_' && it != '.').collect();
        if !matches!(words[0], "port" | "bind") || (words[0] == "bind" && !code.contains("tcp:")) {
            continue;
        }
        // This covers `port 3000`, `port ENV.fetch("PORT") { 3000 }` and `bind "tcp://0.0.0.0:3000"`.
        let number = words.iter().find(|word| word.parse::<u16>().is_ok());
        return Ok(match words.iter().find_map(|&word| variables.get(word)) {
            Some(port) => Address::given(&port.value, &port.place),
            None => Address::given(number.unwrap_or(&""), PUMA_CONFIG),
        });
    }
    Ok(Address::usual(3000, "Rails"))
}
