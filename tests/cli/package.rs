//! From the npm tarballs to a finding, as a web developer gets there.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::harness::{Outcome, Running, Sandbox, in_repository};

const PAGE: &str =
    r#"<!doctype html><link rel="icon" href="data:,"><button onclick="cart.length">Pay</button>"#;

/// In the folder `app`, with no Rust on the PATH.
fn run(sandbox: &Sandbox, words: &[&str], input: &str) -> Outcome {
    let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap()));
    let has_rust = |folder: &PathBuf| folder.join("cargo").exists() && !folder.join("sh").exists();
    let mut command = Command::new(words[0]);
    command
        .args(&words[1..])
        .current_dir(sandbox.path("app"))
        .env("PATH", env::join_paths(folders.iter().filter(|it| !has_rust(it))).unwrap())
        .env("FORECLICK_CACHE", sandbox.path("cache"))
        .env("npm_config_cache", sandbox.path("npm"))
        .env("npm_config_offline", "true")
        .env_remove("FORECLICK_DB");
    let mut running =
        Running::of(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()));
    running.child().stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    running.finish()
}

#[test]
fn the_tarballs_install_and_lead_to_a_finding() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("app")).unwrap();
    let succeed = |words: &[&str]| {
        let outcome = run(&sandbox, words, "");
        assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    };
    succeed(&["node", &in_repository("npm/pack.mjs"), env!("CARGO_BIN_EXE_foreclick"), "../tarballs"]);
    fs::write(sandbox.path("app/package.json"), "{}").unwrap();
    let foreclick =
        |input| run(&sandbox, &["npx", "--no", "--", "foreclick", "--offline", "--budget=240"], input);

    succeed(&["npm", "install", "-D", &format!("../tarballs/foreclick-{}.tgz", env!("CARGO_PKG_VERSION"))]);
    foreclick("").assert_fails_with("is not installed", "--omit=optional");
    succeed(&["sh", "-c", "npm install -D ../tarballs/*.tgz"]);
    foreclick("").assert_fails_with("Usage:", "--help");

    fs::write(sandbox.path("app/index.html"), PAGE).unwrap();
    for answer in ["", "n\n"] {
        foreclick(answer).assert_fails_with("Write foreclick.toml and scan?", "foreclick init");
        assert!(!sandbox.path("app/foreclick.toml").exists());
    }
    let outcome = foreclick("\n");
    assert_eq!(outcome.status, Some(1), "{outcome:#?}");
    assert!(
        outcome.stdout.contains("(confirmed)") && outcome.stdout.contains("Next: `foreclick export"),
        "{outcome:#?}"
    );

    fs::write(sandbox.path("app/index.html"), PAGE.replace("cart.length", "this.title.length")).unwrap();
    let outcome = foreclick("");
    assert!(
        outcome.status == Some(0) && outcome.stdout.contains("fixed: undeclared-variable"),
        "{outcome:#?}"
    );

    let compiler = in_repository("node_modules/.bin/tsc");
    for (holds, is_right) in [("() => true", true), ("1", false)] {
        let spec = format!("import {{ always }} from 'foreclick';\nexport const it = always({holds});");
        fs::write(sandbox.path("app/spec.ts"), spec).unwrap();
        let outcome = run(&sandbox, &[&compiler, "--noEmit", "--strict", "spec.ts"], "");
        assert_eq!(outcome.status == Some(0), is_right, "{outcome:#?}");
    }
}

#[test]
fn a_misspelt_option_is_refused_before_anything_is_offered() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("index.html"), PAGE).unwrap();
    let outcome = sandbox.run(&["--ofline"]);
    outcome.assert_fails_with("--ofline", "--offline");
    assert!(!outcome.stderr.contains("and scan?"), "{outcome:#?}");
}
