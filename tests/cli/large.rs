//! Apps whose libraries are far larger than they are.

use axum::routing::post;
use foreclick_model::Rule;

use crate::faults::assert_notes;
use crate::harness::{Sandbox, Server, shown, texts};

/// A library that holds a large heap, and the app's handlers.
const KIT: &str = "const cells = Array.from({ length: 15000 }, (_, index) => ({ place: { index } }));
    export const on = (element, type, handler) => element.addEventListener(type, (event) => cells.length && handler(event));
    export const send = (path) => new Promise((resolve, reject) => {
      const ask = new WeakRef(fetch).deref();
      ask(path, { method: 'POST' }).then((reply) => (reply.ok ? resolve() : reject({ status: reply.status })), () => {});
    });";

const APP: &str = "import { on, send } from '/vendor/kit.js';
    import { codes } from '/codes.js';
    on(code, 'input', (event) => { if (event.target.value.startsWith('#')) out.textContent = codes[event.target.value].label; });
    on(save, 'click', () => send('/save').catch((error) => { out.textContent = error.response.data; }));";

#[test]
fn a_large_heap_is_analysed_near_each_callback_and_its_requests_fail_in_the_browser() {
    let router = texts(&[
        (
            "/",
            "<input id=code><button id=save>Save</button><p id=out></p><script type=module src=/app.js></script>",
        ),
        ("/vendor/kit.js", KIT),
        ("/codes.js", "export const codes = { '#a': { label: 'A' } };"),
        ("/app.js", APP),
    ]);
    let server = Server::start(router.route("/save", post(async || {})));
    let report = Sandbox::new().report(&server.url, &[]);
    assert_notes(&report, "has a large heap");
    let mut found = shown(&report);
    found.sort();
    assert_eq!(
        found,
        [(Rule::NullAccess, "app.js", 3, true), (Rule::NullAccess, "app.js", 4, true)],
        "{report:#?}"
    );
}

#[test]
fn a_load_of_many_modules_takes_a_few_snapshots_one_of_them_of_its_entry() {
    let modules: Vec<_> = (0..120)
        .map(|number| (format!("/m{number}.js"), format!("export const value = {number};")))
        .collect();
    let imports: String = modules.iter().map(|(path, _)| format!("import '{path}';")).collect();
    let mut files =
        vec![("/", "<button>Hi</button><script type=module src=/main.js></script>"), ("/main.js", &imports)];
    files.extend(modules.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    let report = Sandbox::new().report(&Server::start(texts(&files)).url, &["--no-explore"]);
    assert!(report.stats.snapshots < 15, "{:#?}", report.stats);
    assert!(report.units.iter().any(|unit| unit.label == "load main.js"), "{:#?}", report.units);
}

#[test]
fn a_very_large_library_runs_as_it_is_and_the_report_says_so() {
    let icons = format!("export const draw = (then) => then('{}');", "M0 0".repeat(600_000));
    let app = "import { draw } from '/vendor/icons.js';\ngo.onclick = () => draw(() => document.querySelector('#none').remove());";
    let page = "<button id=go>Go</button><script type=module src=/app.js></script>";
    let server = Server::start(texts(&[("/", page), ("/app.js", app), ("/vendor/icons.js", &icons)]));
    let report = Sandbox::new().report(&server.url, &[]);
    assert_notes(&report, "very large library");
    assert_eq!(shown(&report), [(Rule::NullAccess, "app.js", 2, true)]);
}
