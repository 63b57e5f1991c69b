//! The dev servers of JavaScript frameworks, and where each takes its address from.

use anyhow::{Result, anyhow};
use serde_json::Value;

use super::environment::{self, Variables, read_if_there};
use super::js_config::{JsConfig, Setting};
use super::server::{Address, Guess};
use super::shell::{Call, Context};

/// For a port, an option overrules a variable, and a variable the config file.
struct Framework {
    name: &'static str,
    programs: &'static [&'static str],
    /// The subcommands that serve the app. An empty one stands for none.
    commands: &'static [&'static str],
    port: u16,
    variables: &'static [&'static str],
    /// Whether the variables may come from `.env`. Next.js, for one, listens before it reads that.
    loads_environment: bool,
    config: Config,
}

#[derive(Clone, Copy)]
enum Config {
    None,
    Angular,
    /// A module by its name without the extension, with the paths of its settings.
    Module {
        name: &'static str,
        port: &'static str,
        https: &'static str,
        base: &'static str,
    },
}

const PLAIN: Framework = Framework {
    name: "",
    programs: &[],
    commands: &[],
    port: 3000,
    variables: &[],
    loads_environment: false,
    config: Config::None,
};
const VITE_CONFIG: Config =
    Config::Module { name: "vite.config", port: "server.port", https: "server.https", base: "base" };

const FRAMEWORKS: &[Framework] = &[
    Framework {
        name: "Next.js",
        programs: &["next"],
        commands: &["", "dev", "start"],
        variables: &["PORT"],
        config: Config::Module { name: "next.config", port: "", https: "", base: "basePath" },
        ..PLAIN
    },
    Framework {
        name: "Nuxt",
        programs: &["nuxt", "nuxi"],
        commands: &["", "dev"],
        variables: &["NUXT_PORT", "NITRO_PORT", "PORT"],
        loads_environment: true,
        config: Config::Module {
            name: "nuxt.config",
            port: "devServer.port",
            https: "devServer.https",
            base: "app.baseURL",
        },
        ..PLAIN
    },
    // SvelteKit is a plugin of Vite, and so are React Router and Remix, which have their own commands.
    Framework {
        name: "Vite",
        programs: &["vite"],
        commands: &["", "dev", "serve"],
        port: 5173,
        config: VITE_CONFIG,
        ..PLAIN
    },
    Framework {
        name: "Vite",
        programs: &["react-router", "remix"],
        commands: &["dev", "vite:dev"],
        port: 5173,
        config: VITE_CONFIG,
        ..PLAIN
    },
    Framework {
        name: "Vite's preview",
        programs: &["vite"],
        commands: &["preview"],
        port: 4173,
        config: Config::Module {
            name: "vite.config",
            port: "preview.port",
            https: "preview.https",
            base: "base",
        },
        ..PLAIN
    },
    Framework {
        name: "Angular",
        programs: &["ng"],
        commands: &["serve", "s", "dev"],
        port: 4200,
        config: Config::Angular,
        ..PLAIN
    },
    Framework {
        name: "Create React App",
        programs: &["react-scripts", "craco", "react-app-rewired"],
        commands: &["start"],
        variables: &["PORT"],
        loads_environment: true,
        ..PLAIN
    },
    Framework {
        name: "Astro",
        programs: &["astro"],
        commands: &["dev"],
        port: 4321,
        config: Config::Module { name: "astro.config", port: "server.port", https: "", base: "base" },
        ..PLAIN
    },
    Framework {
        name: "Vue CLI",
        programs: &["vue-cli-service"],
        commands: &["serve"],
        port: 8080,
        variables: &["PORT"],
        loads_environment: true,
        config: Config::Module {
            name: "vue.config",
            port: "devServer.port",
            https: "devServer.https",
            base: "publicPath",
        },
    },
    Framework {
        name: "webpack",
        programs: &["webpack", "webpack-cli"],
        commands: &["serve", "server", "s"],
        ..WEBPACK
    },
    WEBPACK,
    Framework {
        name: "Parcel",
        programs: &["parcel"],
        commands: &["", "serve"],
        port: 1234,
        variables: &["PORT"],
        ..PLAIN
    },
    Framework {
        name: "http-server",
        programs: &["http-server"],
        commands: &[""],
        port: 8080,
        variables: &["PORT"],
        ..PLAIN
    },
];
const WEBPACK: Framework = Framework {
    name: "webpack",
    programs: &["webpack-dev-server"],
    commands: &[""],
    port: 8080,
    config: Config::Module {
        name: "webpack.config",
        port: "devServer.port",
        https: "devServer.https",
        base: "",
    },
    ..PLAIN
};
/// Any other first argument is a file or a folder to serve.
const SUBCOMMANDS: &[&str] = &[
    "analyze",
    "build",
    "cleanup",
    "dev",
    "export",
    "generate",
    "info",
    "lint",
    "optimize",
    "prepare",
    "preview",
    "serve",
    "start",
    "telemetry",
    "typecheck",
    "typegen",
    "watch",
];
const EXTENSIONS: &[&str] = &["js", "mjs", "ts", "cjs", "mts", "cts"];

/// What a config file sets.
#[derive(Default)]
struct Configured {
    port: Option<Guess>,
    is_https: bool,
    base: Option<String>,
}

/// Where the call listens, if it starts a dev server that is known.
pub fn address(call: &Call) -> Result<Option<Guess>> {
    let first = call.arguments.first().map_or("", String::as_str);
    let Some(framework) = FRAMEWORKS.iter().find(|framework| {
        let has_no_command = framework.commands.contains(&"") && !SUBCOMMANDS.contains(&first);
        framework.programs.contains(&call.program.as_str())
            && (has_no_command || framework.commands.contains(&first))
    }) else {
        return Ok(None);
    };
    let Context { folder, variables: given, place } = &call.context;
    let mut stored = environment::read(folder, environment::FILES)?;
    stored.extend(given.clone());
    let variables = if framework.loads_environment { &stored } else { given };
    let configured = match framework.config {
        Config::None => Configured::default(),
        Config::Angular => of_angular(call)?,
        Config::Module { name, port, https, base } => {
            of_module(call, name, [port, https, base], variables, &stored)?
        }
    };
    let named = call.option(&["--port", "-p"]).map(|port| Address::given(port, place));
    let variable = framework.variables.iter().find_map(|&name| variables.get(name));
    let guess = named
        .or(variable.map(|port| Address::given(&port.value, &port.place)))
        .or(configured.port)
        .unwrap_or_else(|| Address::usual(framework.port, framework.name));
    let is_https = configured.is_https
        || ["--https", "--ssl", "--experimental-https"].iter().any(|flag| call.has(flag))
        || (framework.loads_environment && variables.get("HTTPS").is_some_and(|it| it.value == "true"));
    let base =
        call.option(&["--base", "--serve-path"]).map(str::to_owned).or(configured.base).unwrap_or_default();
    Ok(Some(guess.map(|address| Address { is_https, base, ..address })))
}

/// The module sees `variables` in `process.env`, and can load the `stored` ones itself.
fn of_module(
    call: &Call,
    name: &str,
    paths: [&str; 3],
    variables: &Variables,
    stored: &Variables,
) -> Result<Configured> {
    let folder = &call.context.folder;
    // A folder among the arguments may be the app's root.
    let roots =
        call.arguments.iter().filter(|word| folder.join(word).is_dir()).map(|root| format!("{root}/"));
    let mut usual = roots
        .chain([String::new()])
        .flat_map(|root| EXTENSIONS.iter().map(move |it| format!("{root}{name}.{it}")));
    let named = call.option(&["--config", "-c"]).map(str::to_owned);
    let Some(file) = named.or_else(|| usual.find(|file| folder.join(file).is_file())) else {
        return Ok(Configured::default());
    };
    let text = read_if_there(&folder.join(&file))?.unwrap_or_default();
    let loads_them = ["dotenv", "loadEnv"].iter().any(|loader| text.contains(loader));
    let config = JsConfig::parse(&text, if loads_them { stored } else { variables });
    let [port, https, base] =
        paths.map(|path| if path.is_empty() { Setting::Absent } else { config.get(path) });
    Ok(Configured {
        port: match port {
            Setting::Absent => None,
            Setting::Is(port) => Some(Address::given(&port, &file)),
            Setting::Unknown => Some(Err(format!("the port cannot be read from {file} without running it"))),
        },
        is_https: matches!(https, Setting::Is(value) if value != "false"),
        base: if let Setting::Is(base) = base { Some(base) } else { None },
    })
}

fn of_angular(call: &Call) -> Result<Configured> {
    const FILE: &str = "angular.json";
    let Some(mut text) = read_if_there(&call.context.folder.join(FILE))? else {
        return Ok(Configured::default());
    };
    // Angular allows comments and trailing commas.
    json_strip_comments::strip(&mut text)
        .map_err(|error| anyhow!("{FILE} is not valid JSON ({error}); mend it first"))?;
    let workspace: Value = serde_json::from_str(&text)
        .map_err(|error| anyhow!("{FILE} is not valid JSON ({error}); mend it first"))?;
    let mut served = Vec::new();
    for (name, project) in workspace["projects"].as_object().into_iter().flatten() {
        let target = ["architect", "targets"].into_iter().find_map(|key| project[key].get("serve"));
        served.extend(target.map(|target| (name.as_str(), target)));
    }
    let wanted = call.option(&["--project"]).or(workspace["defaultProject"].as_str());
    let named = served
        .iter()
        .find(|(name, _)| call.has(name))
        .or(served.iter().find(|(name, _)| wanted == Some(*name)));
    let target = match (named, &served[..]) {
        (Some((_, target)), _) | (None, [(_, target)]) => target,
        (None, []) => return Ok(Configured::default()),
        (None, _) => {
            let port = Some(Err(format!("{FILE} has several apps, and {} names none", call.context.place)));
            return Ok(Configured { port, ..Configured::default() });
        }
    };
    let chosen = call
        .option(&["--configuration", "-c"])
        .or(target["defaultConfiguration"].as_str())
        .unwrap_or_default();
    let get = |key: &str| {
        let overruling = chosen.rsplit(',').find_map(|name| target["configurations"][name].get(key));
        overruling.or(target["options"].get(key))
    };
    Ok(Configured {
        port: get("port").map(|port| Address::given(port.to_string().trim_matches('"'), FILE)),
        is_https: get("ssl").and_then(Value::as_bool) == Some(true),
        base: get("servePath").and_then(Value::as_str).map(str::to_owned),
    })
}
