//! The bugs that throw nothing. Each rule's wrong example is found and exported, and its right one is the fix.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use axum::Router;
use axum::extract::Query;
use axum::http::StatusCode;
use axum::routing::{get, post};
use foreclick_analyzer::explain;
use foreclick_model::{Report, Rule};
use serde_json::json;

use crate::harness::{HASTE, Sandbox, Server, in_repository, shown, texts};
use crate::playwright;

const FIELD: &str = r#"<input id="field" aria-label="Name">"#;
const BUTTON: &str = r#"<button id="button">Send</button>"#;
const OUTPUT: &str = r#"<p id="output"></p>"#;

fn serve(markup: &str, script: &str) -> Server {
    let library =
        |path| fs::read_to_string(in_repository(&format!("tests/cases/node_modules/{path}"))).unwrap();
    let (react, dom) =
        (library("react/umd/react.production.min.js"), library("react-dom/umd/react-dom.production.min.js"));
    let page = format!(r#"<!doctype html>{markup}<script src="/app.js"></script>"#);
    let files = [
        ("/", &*page),
        ("/app.js", script),
        ("/vendor/react.min.js", &react),
        ("/vendor/react-dom.min.js", &dom),
    ];
    let orders = Arc::new(AtomicU32::new(0));
    let search = async |Query(query): Query<HashMap<String, String>>| {
        format!("Results for {}", query.get("q").map_or("all", String::as_str))
    };
    let slug = async |Query(query): Query<HashMap<String, String>>| {
        let has_letters = query["name"].contains(|letter: char| letter.is_ascii_alphabetic());
        if has_letters || query["name"].is_empty() {
            StatusCode::OK
        } else {
            StatusCode::INTERNAL_SERVER_ERROR
        }
    };
    let order = async move || (StatusCode::CREATED, orders.fetch_add(1, Ordering::Relaxed).to_string());
    let api = Router::new()
        .route("/api/search", get(search))
        .route("/api/slug", get(slug))
        .route("/api/orders", post(order));
    Server::start(texts(&files).merge(api))
}

/// Without steps the explorer has to find its own. A step is the id of what to click, or a key.
fn scan(sandbox: &Sandbox, server: &Server, steps: Option<&[&str]>) -> Report {
    let Some(steps) = steps else { return sandbox.report(&server.url, &["--hang-timeout", "3", HASTE]) };
    let step = |name: &&str| match name.starts_with('#') {
        true => json!({ "type": "click", "selectors": [name] }),
        false => json!({ "type": "keyDown", "key": name }),
    };
    fs::write(
        sandbox.path("steps.json"),
        json!({ "steps": Vec::from_iter(steps.iter().map(step)) }).to_string(),
    )
    .unwrap();
    sandbox.report(&server.url, &["--no-explore", "--events", "steps.json"])
}

#[track_caller]
fn check_scripts(rule: Rule, markup: &str, (wrong, right): (&str, &str), steps: Option<&[&str]>, line: u32) {
    let (sandbox, wrong, right) = (Sandbox::new(), serve(markup, wrong), serve(markup, right));
    let report = scan(&sandbox, &wrong, steps);
    assert_eq!(shown(&report), [(rule, "app.js", line, true)], "{:#?}", report.findings);

    fs::create_dir(sandbox.path("e2e")).unwrap();
    for (file, server) in [("e2e/wrong.spec.js", &wrong), ("e2e/right.spec.js", &right)] {
        let outcome =
            sandbox.run(&["export", &report.findings[0].id, "--output", file, "--target", &server.url]);
        assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    }
    let outcomes = playwright::run(Path::new(env!("CARGO_MANIFEST_DIR")), &sandbox.path("e2e"), &[]);
    assert!(
        outcomes["wrong"].details.contains("The bug is there") && outcomes["right"].status == "passed",
        "{outcomes:#?}"
    );

    let outcome = sandbox.run(&["replay", &report.findings[0].id, "--offline", "--target", &right.url]);
    assert_eq!(outcome.status, Some(0), "{outcome:#?}");
}

#[track_caller]
fn check(rule: Rule, markup: &str, steps: Option<&[&str]>, line: u32) {
    let explanation = explain(rule).unwrap();
    check_scripts(rule, markup, (explanation.wrong, explanation.right), steps, line);
}

fn with_react(markup: &str) -> String {
    format!(
        r#"{markup}{BUTTON}<script src="/vendor/react.min.js"></script><script src="/vendor/react-dom.min.js"></script>"#
    )
}

#[test]
fn garbled_text_that_needs_one_input() {
    let script = |guard| {
        format!(
            "button.onclick = () => {{\n  const left = 731 - Number(field.value);\n  if (!(left {guard} 0 && left < 800)) return;\n  \
             output.textContent = `${{(100 / left).toFixed(1)}} each`;\n}};"
        )
    };
    check_scripts(
        Rule::GarbledText,
        &[FIELD, BUTTON, OUTPUT].concat(),
        (&script(">="), &script(">")),
        None,
        4,
    );
}

#[test]
fn stale_reply() {
    check(Rule::StaleReply, &[FIELD, OUTPUT].concat(), None, 2);
}

#[test]
fn double_submit() {
    check(Rule::DoubleSubmit, &format!(r#"<form id="form">{FIELD}{BUTTON}</form>"#), None, 3);
}

#[test]
fn stuck_ui() {
    check(Rule::StuckUi, &[BUTTON, OUTPUT].concat(), None, 3);
}

#[test]
fn listener_leak() {
    check(Rule::ListenerLeak, &[BUTTON, OUTPUT].concat(), Some(&["#button", "#button", "a"]), 2);
}

#[test]
fn server_error() {
    check(Rule::ServerError, &[FIELD, BUTTON].concat(), None, 2);
}

#[test]
fn endless_loop() {
    check(Rule::EndlessLoop, BUTTON, None, 3);
}

#[test]
fn hydration_mismatch() {
    check(Rule::HydrationMismatch, &with_react(r#"<p id="output"><b>No.</b></p>"#), Some(&["#button"]), 1);
}

#[test]
fn an_effect_that_renders_for_ever() {
    let script = |limit| {
        format!(
            "function Count() {{\n  const [count, setCount] = React.useState(0);\n  React.useEffect(() => {{ if (count > 0 && count < {limit}) setCount(count + 1); }});\n  \
             return React.createElement('button', {{ id: 'go', onClick: () => setCount(1) }}, 'Go');\n}}\n\
             ReactDOM.createRoot(output).render(React.createElement(Count));"
        )
    };
    check_scripts(Rule::EndlessLoop, &with_react(OUTPUT), (&script("Infinity"), &script("5")), None, 3);
}

#[test]
fn what_only_looks_like_such_a_bug_is_left_alone() {
    let script = r#"
        const [feed, echo, gold] = ["feed", "echo", "gold"].map((id) => document.getElementById(id));
        for (const topic of ["a", "b"]) {
          document.getElementById(topic).onclick = () =>
            fetch(`/api/search?q=${topic}`).then((reply) => (reply.ok ? reply.text() : "")).then((text) => {
              if (!feed.innerText.includes(text)) feed.append(Object.assign(document.createElement("li"), { innerText: text }));
            }, () => {});
        }
        document.getElementById("more").onclick = () => fetch("/api/orders", { method: "POST" }).catch(() => {});
        document.getElementById("word").onclick = () => (echo.textContent = "NaN means not a number");
        document.getElementById("open").onclick = () => {
          gold.hidden = false;
          addEventListener("keydown", () => (gold.hidden = true));
        };"#;
    let buttons =
        ["a", "b", "more", "word", "open"].map(|id| format!("<button id={id}>{id}</button>")).concat();
    let server =
        serve(&format!("{buttons}<ul id=feed></ul><p id=echo></p><p id=gold hidden>Gold</p>"), script);
    let report = Sandbox::new()
        .start(&["scan", &server.url, "--offline", "--budget", "30", "--json", "-"])
        .finish()
        .report();
    assert_eq!(
        (shown(&report), report.stats.functions_run),
        (Vec::new(), report.stats.functions),
        "{:#?}",
        report.findings
    );
}
