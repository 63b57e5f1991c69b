//! A spec's invariants, the app's own assertions, and specs that are at fault themselves.

use std::fs;
use std::path::Path;

use foreclick_model::{Finder, Rule};
use serde_json::json;

use crate::harness::{Sandbox, shown};
use crate::playwright;

const PAGE: &str = r#"<!doctype html><input id="count" value="1"><button id="order">Order</button><button id="refund">Refund</button>
<p id="boxes">1</p><p id="items">1</p><p id="points">5</p><p id="busy" hidden>Busy</p><script src="app.js"></script>"#;
const APP: &str = r#"const show = (id, value) => (document.getElementById(id).textContent = value);
document.getElementById("order").onclick = () => {
  const count = Number(document.getElementById("count").value);
  if (!Number.isInteger(count) || count < 1) return;
  console.assert(count !== 8141, "the code of the warehouse is no count");
  show("items", count);
  show("boxes", count === 377 ? 0 : count);
};
document.getElementById("refund").onclick = () => {
  show("points", 4);
  document.getElementById("busy").hidden = false;
};"#;
const SPEC: &str = r##"import { always, eachStep, whenever } from "foreclick";
import { number, type Reader } from "./read.js";
const isBusy: Reader<boolean> = () => document.querySelector("#busy")!.checkVisibility();

export const allAreBoxed = always(() => number("#boxes") === number("#items"));
export const pointsStay = eachStep(() => number("#points"), (before: number, after: number) => after >= before);
export const busyEnds = whenever(isBusy).eventually(() => !isBusy(), { within: 2000 });
export const neverAsked = whenever(() => number("#points") > 9).eventually(() => true);
"##;
const HELPER: &str = "export type Reader<T> = () => T;
export const number = (selector: string): number => Number(document.querySelector(selector)?.textContent);";

fn sandbox_with(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("app")).unwrap();
    for (name, text) in [("app/index.html", PAGE), ("app/app.js", APP)].iter().chain(files) {
        fs::write(sandbox.path(name), text).unwrap();
    }
    sandbox
}

#[test]
fn each_kind_of_invariant_is_broken_placed_and_exported() {
    let sandbox = sandbox_with(&[("foreclick.spec.ts", SPEC), ("read.ts", HELPER)]);
    let steps = ["#order", "#refund"].map(|id| json!({ "type": "click", "selectors": [id] }));
    fs::write(sandbox.path("steps.json"), json!({ "steps": steps }).to_string()).unwrap();
    let report = sandbox.report("app", &["--no-explore", "--events", "steps.json"]);
    let broken = |file, line| (Rule::BrokenInvariant, file, line, true);
    let spec = "foreclick.spec.ts";
    assert_eq!(
        shown(&report),
        [broken("app.js", 5), broken(spec, 5), broken(spec, 6), broken(spec, 7)],
        "{:#?}",
        report.findings
    );

    let [assertion, always, each_step, _] = &report.findings[..4] else { unreachable!() };
    assert_eq!(assertion.message, "`console.assert` fails: the code of the warehouse is no count");
    assert_eq!(always.message, r#"`allAreBoxed` does not hold: `#boxes` shows "0"; `#items` shows "377""#);
    assert!(always.found_by.contains(&Finder::Analysis));
    assert_eq!(each_step.message, "`pointsStay` does not hold from 5 to 4");
    assert!(
        report.notices.iter().any(|it| it.message.contains("`neverAsked` never came true")),
        "{:#?}",
        report.notices
    );
    assert!(report.coverage.iter().all(|it| it.file == "app.js") && report.libraries.is_empty());

    fs::create_dir(sandbox.path("e2e")).unwrap();
    for finding in &report.findings[..4] {
        assert_eq!(sandbox.run(&["export", &finding.id, "--output", "e2e"]).status, Some(0));
    }
    let run = || playwright::run(Path::new(env!("CARGO_MANIFEST_DIR")), &sandbox.path("e2e"), &[]);
    let outcomes = run();
    assert!(
        outcomes.len() == 4 && outcomes.values().all(|it| it.details.contains("The bug is there")),
        "{outcomes:#?}"
    );

    let fixes = [
        ("count === 377 ? 0 : count", "count"),
        ("8141", "-1"),
        (r#""points", 4"#, r#""points", 6"#),
        ("= false", "= true"),
    ];
    let fixed = fixes.iter().fold(APP.to_owned(), |text, (from, to)| text.replace(from, to));
    fs::write(sandbox.path("app/app.js"), fixed).unwrap();
    let outcomes = run();
    assert!(outcomes.values().all(|it| it.status == "passed"), "{outcomes:#?}");
    assert_eq!(sandbox.run(&["replay", &always.id, "--offline"]).status, Some(0));
    fs::remove_file(sandbox.path(spec)).unwrap();
    sandbox.run(&["replay", &always.id, "--offline"]).assert_fails_with("`allAreBoxed`", "--spec");
}

#[test]
fn a_spec_at_fault_gets_its_file_and_line_and_exit_2() {
    for (text, place, cause) in [
        ("export const a = always(() => ;", "spec.js:2", "xpression"),
        ("import { b } from './none.js';", "spec.js:2", "no file ./none.js"),
        ("export const a = 3;", "spec.js:2", "`a` is no invariant"),
        (
            "export const a = always(() => {\n  return document.querySelector('#none').id;\n});",
            "spec.js:3",
            "TypeError",
        ),
        ("export const a = always(() => {\n  while (true);\n});", "spec.js:3", "does not end"),
        ("export const a = always(() => { Number('1'); });", "spec.js:2", "returns undefined"),
        ("import { press } from './own.js';\nexport const a = always(press);", "own.js:2", "calls `click`"),
        (
            "export const a = always(() => {\n  try { document.title = 'a'; } catch {}\n  return true;\n});",
            "spec.js:3",
            "sets `title`",
        ),
    ] {
        let spec = format!("import {{ always }} from 'foreclick';\n{text}");
        let own = "export const press = () =>\n  document.querySelector('button').click();";
        let sandbox = sandbox_with(&[("spec.js", &spec), ("own.js", own)]);
        sandbox.scan("app", &["--spec", "spec.js"]).assert_fails_with(&format!("{place}: "), cause);
    }
}

#[test]
fn the_spec_that_init_writes_holds_on_a_plain_page() {
    let sandbox = sandbox_with(&[("app/app.js", "")]);
    assert_eq!(sandbox.run(&["init", "app", "--with-spec"]).status, Some(0));
    let report = sandbox.report("app", &["--no-explore"]);
    assert!(
        report.findings.is_empty() && report.notices.iter().any(|it| it.message.contains("`loadingEnds`"))
    );
    sandbox.run(&["init", "--with-spec"]).assert_fails_with("foreclick.spec.js exists", "remove it");
}
