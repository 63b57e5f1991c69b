//! Runs exported tests with the real `@playwright/test`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

#[derive(Debug)]
pub struct Outcome {
    /// `passed`, `failed`, `timedOut` or `skipped`.
    pub status: String,
    /// The error's message, and the annotations.
    pub details: String,
}

/// Runs the `.spec.js` files in `folder`, and gives the outcome of each by its name without that ending.
pub fn run(repository: &Path, folder: &Path, environment: &[(&str, &str)]) -> BTreeMap<String, Outcome> {
    let modules = repository.join("node_modules");
    let runner = modules.join("@playwright/test/cli.js");
    assert!(runner.exists(), "there is no {}; run `npm ci`", runner.display());
    let temporary = folder.join("playwright-tmp");
    fs::create_dir_all(&temporary).unwrap();
    let output = Command::new("node")
        .arg(runner)
        .args(["test", "--config"])
        .arg(repository.join("export/tests/support/playwright.config.mjs"))
        .current_dir(folder)
        .env_remove("FORECLICK_BASE_URL")
        .envs([("NODE_PATH", modules), ("TMPDIR", temporary)])
        .envs(environment.iter().copied())
        .output()
        .expect("Node.js is installed");
    let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    assert_eq!(report["errors"], Value::Array(Vec::new()));
    let outcome = |file: &Value| {
        let test = &file["specs"][0]["tests"][0];
        let result = &test["results"][0];
        let details =
            format!("{} {}", result["error"]["message"].as_str().unwrap_or(""), test["annotations"]);
        let name = file["file"].as_str().unwrap().trim_end_matches(".spec.js").to_owned();
        (name, Outcome { status: result["status"].as_str().unwrap().to_owned(), details })
    };
    report["suites"].as_array().unwrap().iter().map(outcome).collect()
}
