//! Apps whose libraries are far larger than they are.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::extract::Request;
use axum::middleware::Next;
use axum::routing::post;
use foreclick_model::Rule;

use crate::faults::assert_notes;
use crate::harness::{HASTE, Sandbox, Server, shown, texts};

/// A library that holds a large heap, and the app's handlers.
pub const KIT: &str = "const cells = Array.from({ length: 15000 }, (_, index) => ({ place: { index } }));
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

/// The files of `count` pages. Each has a large heap, a menu with all of them, and `content`.
fn pages_with_a_menu(count: usize, content: impl Fn(usize) -> String) -> Vec<(String, String)> {
    let menu: String = (0..count).map(|page| format!("<a href=/{}>Go</a>", name_of(page))).collect();
    let script =
        "<script type=module>import { on } from '/vendor/kit.js'; on(window, 'ping', () => {});</script>";
    let mut files = vec![("/vendor/kit.js".to_owned(), KIT.to_owned())];
    files.extend(
        (0..count).map(|page| (format!("/{}", name_of(page)), format!("{menu}{}{script}", content(page)))),
    );
    files
}

fn name_of(page: usize) -> &'static str {
    ["", "apples", "pears", "plums", "figs"][page]
}

/// A server of these files that notes each request, and takes `first_delay` for the first of each page but `/`.
fn noting_server(files: &[(String, String)], first_delay: Duration) -> (Server, Arc<Mutex<Vec<Asked>>>) {
    let log = Arc::new(Mutex::new(Vec::<Asked>::new()));
    let asked = Arc::clone(&log);
    let note = axum::middleware::from_fn(move |request: Request, next: Next| {
        let path = request.uri().path().to_owned();
        let is_by_browser = request.headers().contains_key("sec-fetch-mode");
        let mut asked = asked.lock().unwrap();
        let is_slow =
            (1..5).any(|page| path[1..] == *name_of(page)) && asked.iter().all(|it| it.path != path);
        asked.push(Asked { path, is_by_browser });
        async move {
            tokio::time::sleep(if is_slow { first_delay } else { Duration::ZERO }).await;
            next.run(request).await
        }
    });
    let files = Vec::from_iter(files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    (Server::start(texts(&files).layer(note)), log)
}

#[derive(Debug)]
struct Asked {
    path: String,
    is_by_browser: bool,
}

#[test]
fn a_server_that_compiles_each_page_is_asked_for_them_ahead_of_the_visits() {
    let files = pages_with_a_menu(5, |_| "<button>Nothing</button>".into());
    let (server, log) = noting_server(&files, Duration::from_millis(2500));
    let report = Sandbox::new().report(&server.url, &["--jobs", "1", "--no-confirm", HASTE]);
    assert_eq!(report.routes.iter().filter(|route| route.reached).count(), 5, "{:#?}", report.routes);
    let log = log.lock().unwrap();
    let first_request = |page| log.iter().find(|it| it.path[1..] == *name_of(page)).unwrap();
    assert_eq!((1..5).filter(|page| first_request(*page).is_by_browser).count(), 0, "{log:#?}");
}

#[test]
fn each_page_of_a_large_app_has_its_own_controls_used_before_the_next_is_visited() {
    let files = pages_with_a_menu(5, |page| {
        let name = name_of(page);
        format!(
            "<button id=use-{name} onclick=\"fetch('/used/{name}').catch(() => {{}})\">Use {name}</button>"
        )
    });
    let (server, log) = noting_server(&files, Duration::ZERO);
    Sandbox::new().report(&server.url, &["--jobs", "1", "--no-confirm", HASTE]);
    let log = log.lock().unwrap();
    let first =
        |path: String| log.iter().position(|it| it.is_by_browser && it.path == path).unwrap_or(usize::MAX);
    let mut turns = Vec::from_iter(
        (0..5).map(name_of).map(|name| (first(format!("/{name}")), first(format!("/used/{name}")))),
    );
    turns.sort();
    assert!(turns.windows(2).all(|pair| pair[0].1 < pair[1].0), "{log:#?}");
}
