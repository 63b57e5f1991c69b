//! What `foreclick init` makes of a project's files.

use std::fs;

use crate::harness::{Outcome, Sandbox};

type Files<'a> = &'a [(&'a str, &'a str)];

/// A file named `dev` stands for a `package.json` with that script.
fn init(files: Files, arguments: &[&str]) -> (Outcome, String) {
    let sandbox = Sandbox::new();
    for &(name, text) in [(".git", "")].iter().chain(files) {
        let package = serde_json::json!({ "scripts": { "dev": text } }).to_string();
        let (path, text) = if name == "dev" { ("package.json", &*package) } else { (name, text) };
        fs::create_dir_all(sandbox.path(path).parent().unwrap()).unwrap();
        fs::write(sandbox.path(path), text).unwrap();
    }
    let outcome = sandbox.run(&[&["init"], arguments].concat());
    (outcome, fs::read_to_string(sandbox.path("foreclick.toml")).unwrap_or_default())
}

#[track_caller]
fn assert_writes(files: Files, arguments: &[&str], settings: &[&str]) {
    let (outcome, text) = init(files, arguments);
    let written: Vec<_> = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    assert_eq!(written, settings, "{files:?} {outcome:#?}");
}

#[track_caller]
fn assert_finds(files: Files, port: u16, command: &str) {
    let settings = [format!("target = \"http://localhost:{port}/\""), format!("start = \"{command}\"")];
    assert_writes(files, &[], &[&settings[0], &settings[1]]);
}

#[test]
fn a_port_comes_from_where_the_framework_takes_it() {
    let (vite, environment) =
        (("vite.config.ts", "export default { server: { port: 81 } }"), (".env", "PORT=82"));
    let nuxt = ("nuxt.config.ts", "export default defineNuxtConfig({ devServer: { port: 81 } })");
    let loading = "export default () => { const env = loadEnv(); return { server: { port: +env.PORT } } }";
    let angular = r#"{"projects": {"library": {}, "shop": {"architect": {"serve": { // Angular allows this.
        "options": {"port": 81}, "configurations": {"demo": {"port": 83},}}}}}}"#;
    let projects: &[(Files, u16)] = &[
        (&[("dev", "vite dev"), environment], 5173),
        (&[("dev", "tsc -p . && vite"), vite], 81),
        (&[("dev", "vite --port=83"), vite], 83),
        (&[("dev", "vite build && vite preview"), vite], 4173),
        (&[("dev", "vite"), ("vite.config.js", loading), environment], 82),
        (&[("dev", "next dev --turbopack"), environment], 3000),
        (&[("dev", "next dev -p ${PORT:-83}")], 83),
        (&[("dev", "cross-env PORT=83 next dev")], 83),
        (&[("dev", "dotenv -- next dev"), environment], 82),
        (&[("dev", "nuxt dev"), nuxt], 81),
        (&[("dev", "nuxi dev"), nuxt, environment], 82),
        (&[("dev", "ng serve")], 4200),
        (&[("dev", "ng serve"), ("angular.json", angular)], 81),
        (&[("dev", "ng serve -c demo"), ("angular.json", angular)], 83),
        (&[("dev", "react-scripts start"), environment, (".env.local", "export PORT=\"83\" # mine")], 83),
        (&[("dev", "node server.js"), environment], 82),
    ];
    for (files, port) in projects {
        assert_finds(files, *port, "npm run dev");
    }
}

#[test]
fn a_script_is_followed_into_other_scripts_and_packages() {
    let web = ("apps/web/package.json", r#"{"name": "@shop/web", "scripts": {"dev": "vite"}}"#);
    let config = ("apps/web/vite.config.js", "export default { server: { port: 81 } }");
    for script in [
        "concurrently -n 'API,Web' 'node api.js --port 82' 'npm run dev -w apps/web'",
        "pnpm --filter @shop/web dev",
        "node api.js & cd apps/web && yarn dev",
    ] {
        assert_finds(&[("dev", script), web, config], 81, "npm run dev");
    }
    let scripts = r#"{"scripts": {"start": "run-p up:*", "up:css": "sass -w", "up:web": "npm run web -- -p 83", "web": "next"}}"#;
    assert_finds(&[("package.json", scripts)], 83, "npm run start");
}

#[test]
fn the_package_manager_is_that_of_the_lock_file() {
    for (file, manager) in [("pnpm-lock.yaml", "pnpm"), ("yarn.lock", "yarn"), ("bun.lockb", "bun")] {
        assert_finds(&[("dev", "vite"), (file, "")], 5173, &format!("{manager} run dev"));
    }
    let workspace = [("pnpm-lock.yaml", ""), ("web/package.json", r#"{"scripts": {"dev": "vite"}}"#)];
    assert!(init(&workspace, &["--config", "web/foreclick.toml"]).0.stderr.contains("`pnpm run dev`"));
}

#[test]
fn a_back_end_comes_before_the_builder_of_its_assets() {
    assert_finds(&[("manage.py", ""), ("dev", "vite")], 8000, "python3 manage.py runserver");
    assert_finds(&[("manage.py", ""), ("uv.lock", "")], 8000, "uv run python manage.py runserver");
    assert_finds(&[("artisan", ""), ("dev", "vite")], 8000, "php artisan serve");
    let rails = ("bin/rails", "");
    assert_finds(&[rails], 3000, "bin/rails server");
    for puma in
        ["# port 1\nport ENV.fetch(\"PORT\") { 81 }", "port(ENV['PORT'] || 81)", "bind 'tcp://0.0.0.0:81'"]
    {
        assert_finds(&[rails, ("config/puma.rb", puma)], 81, "bin/rails server");
    }
    let dev = ("bin/dev", "#!/bin/sh\nexport PORT=\"${PORT:-82}\"\nexec foreman start -f Procfile.dev");
    assert_finds(&[rails, dev, ("Procfile.dev", "web: env DEBUG=1 bin/rails server")], 82, "bin/dev");
    assert_finds(&[rails, dev, ("Procfile.dev", "js: yarn build\nweb: bin/rails s -p 83")], 83, "bin/dev");
}

#[test]
fn the_address_has_the_scheme_and_the_base_of_the_config() {
    let config = ("vite.config.js", "export default { base: '/shop/', server: { https: { key } } }");
    let settings =
        ["target = \"https://localhost:5173/shop/\"", "start = \"npm run dev\"", "insecure = true"];
    assert_writes(&[("dev", "vite"), config], &[], &settings);
}

#[test]
fn what_is_given_is_not_guessed() {
    assert_writes(&[("index.html", "")], &[], &["target = \".\""]);
    assert_writes(&[("dev", "vite"), ("dist/index.html", "")], &["dist"], &["target = \"dist\""]);
    assert_writes(&[], &["localhost:81"], &["target = \"localhost:81\""]);
    assert_writes(
        &[],
        &["localhost:81", "--start", "make up"],
        &["target = \"localhost:81\"", "start = \"make up\""],
    );
    let command = "./manage.py runserver 127.0.0.1:81";
    let settings = ["target = \"http://localhost:81/\"", &format!("start = \"{command}\"")];
    assert_writes(&[], &["--start", command], &settings);
}

#[test]
fn without_a_terminal_what_cannot_be_told_is_an_error_that_names_what_to_give() {
    let computed = ("vite.config.js", "export default { server: { port: pick() } }");
    let projects: &[(Files, &str, &str)] = &[
        (&[], "no dev script", "--start COMMAND"),
        (&[("dev", "node server.js")], "`npm run dev` names no port", "init http://localhost:PORT/"),
        (&[("dev", "npm run dev")], "names no port", "init http://localhost:PORT/"),
        (
            &[("dev", "next dev -p $WEB")],
            "the script `dev` gives no fixed port",
            "init http://localhost:PORT/",
        ),
        (&[("dev", "vite"), computed], "vite.config.js", "init http://localhost:PORT/"),
        (&[("dev", "vite & next dev")], "http://localhost:5173/, http://localhost:3000/", "give its URL"),
        (&[("package.json", "{")], "package.json is not valid JSON", "mend it"),
    ];
    for (files, cause, remedy) in projects {
        let (outcome, text) = init(files, &[]);
        outcome.assert_fails_with(cause, remedy);
        assert_eq!(text, "");
    }
}
