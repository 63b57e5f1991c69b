//! Loads that are slow, loads that fail, and apps that never start.

use std::fs;
use std::time::Duration;

use axum::http::StatusCode;
use axum::response::{Html, Redirect};
use axum::routing::get;
use foreclick_model::{Report, Rule};

use crate::harness::{Sandbox, Server, shown, texts};

const BUTTON: &str = "<button id=go>Go</button>";
const BUG: &str = "go.onclick = () => document.querySelector('#none').remove();";
const ONE_LOAD: &[&str] = &["--no-explore", "--no-confirm"];

#[test]
fn an_app_that_never_started_is_no_clean_result() {
    let form = "<form><input name=user><input type=password name=secret><button>Log in</button></form>";
    let router = texts(&[
        ("/blank", "<div id=root></div>"),
        ("/bare", "<p>Loading…</p><script>function start() {} start()</script>"),
        ("/shell", "<button>Menu</button><script type=module src=/gone.js></script>"),
        ("/login", form),
    ]);
    let server = Server::start(router.route("/inside", get(Redirect::temporary("/login"))));
    for (page, cause, remedy) in [
        ("blank", "stayed blank", "--wait-for"),
        ("bare", "no control at all", "--wait-for"),
        ("shell", "gone.js did not load (HTTP status 404)", "check the build"),
        ("inside", "asks for a login at /login", "--login"),
    ] {
        let sandbox = Sandbox::new();
        let outcome = sandbox.scan(&format!("{}{page}", server.url), &["--no-explore", "--json", "-"]);
        outcome.assert_fails_with(cause, remedy);
        let report: Report = serde_json::from_str(&outcome.stdout).unwrap();
        assert!(report.not_started.is_some_and(|reason| reason.contains(cause)));
        assert!(fs::read(sandbox.path(".foreclick/failed-load.png")).unwrap().starts_with(b"\x89PNG"));
    }
    // A login form that is asked for by its own address is the app.
    assert_eq!(Sandbox::new().report(&format!("{}login", server.url), ONE_LOAD).not_started, None);
}

#[test]
fn a_load_that_fails_says_what_the_page_was_doing() {
    let router = texts(&[
        ("/busy", "<h1>Wait</h1><script src=/spin.js></script>"),
        ("/spin.js", "setTimeout(function spin() { for (;;); });"),
        ("/waiting", "<h1>Wait</h1><script src=/never.js></script>"),
    ]);
    let server = Server::start(router.route("/never.js", get(std::future::pending::<()>)));
    for (page, activity) in [("busy", "busy running `spin` in spin.js"), ("waiting", "waiting for /never.js")]
    {
        let (sandbox, url) = (Sandbox::new(), format!("{}{page}", server.url));
        let outcome = sandbox.run(&["scan", &url, "--offline", "--budget", "15"]);
        outcome.assert_fails_with(activity, "--budget");
        assert!(outcome.stderr.contains("failed-load.png"), "{outcome:#?}");
    }
}

#[test]
fn a_slow_first_load_and_a_slow_link_are_no_hangs() {
    let first = "<a href=/slow>On</a><script>
        const request = new XMLHttpRequest(); setTimeout(() => { request.open('GET', '/slow', false); request.send(); });</script>";
    let slow = async || {
        tokio::time::sleep(Duration::from_secs(4)).await;
        Html(format!("{BUTTON}<script>{BUG}</script>"))
    };
    let server =
        Server::start(texts(&[("/", first), ("/link", "<a href=/slow>On</a>")]).route("/slow", get(slow)));
    let report = Sandbox::new().report(&server.url, &["--hang-timeout", "2", "--no-explore"]);
    assert_eq!(report.notices, []);

    let sandbox = Sandbox::new();
    let steps = r##"{"title": "on", "steps": [{"type": "click", "selectors": [["a"]], "offsetX": 3, "offsetY": 3},
        {"type": "click", "selectors": [["#go"]], "offsetX": 3, "offsetY": 3}]}"##;
    fs::write(sandbox.path("on.json"), steps).unwrap();
    let options = [&["--hang-timeout", "2", "--events", "on.json"], ONE_LOAD].concat();
    let report = sandbox.report(&format!("{}link", server.url), &options);
    assert_eq!(shown(&report), [(Rule::NullAccess, "slow", 1, false)]);
}

#[test]
fn a_reply_whose_body_is_never_read_counts_as_answered() {
    let page = "<button>Hi</button><script>fetch('/seen').then((reply) => { document.title = reply.status; }, () => {});</script>";
    let seen = get(([("cache-control", "no-store")], "{}"));
    let server = Server::start(texts(&[("/", page)]).route("/seen", seen));
    assert_eq!(Sandbox::new().report(&server.url, ONE_LOAD).notices, []);
}

#[test]
fn a_form_that_is_answered_with_422_is_a_page_of_the_app() {
    let refused =
        async || (StatusCode::UNPROCESSABLE_ENTITY, Html(format!("{BUTTON}<script>{BUG}</script>")));
    let form = Html("<form method=post><button>Save</button></form>");
    let server = Server::start(axum::Router::new().route("/", get(form).post(refused)));
    let report = Sandbox::new().report(&server.url, &[]);
    assert!(matches!(shown(&report)[..], [(Rule::NullAccess, _, 1, true)]), "{report:#?}");
}

#[test]
fn a_second_scan_takes_its_scripts_from_the_cache_until_they_change() {
    let sandbox = Sandbox::new();
    let write = |lines: usize| {
        let padding = "// Long enough to be worth an entry.\n".repeat(lines);
        fs::write(sandbox.path("app/app.js"), padding + BUG).unwrap();
    };
    let entries = || {
        let inode = |entry: fs::DirEntry| std::os::unix::fs::DirEntryExt::ino(&entry);
        std::collections::BTreeSet::from_iter(
            fs::read_dir(sandbox.path("cache")).unwrap().flatten().map(inode),
        )
    };
    fs::create_dir(sandbox.path("app")).unwrap();
    fs::write(sandbox.path("app/index.html"), format!("{BUTTON}<script src=app.js></script>")).unwrap();
    write(100);
    assert_eq!(shown(&sandbox.report("app", &[])), [(Rule::NullAccess, "app.js", 101, true)]);
    let first = entries();
    assert!(!first.is_empty());
    assert_eq!(shown(&sandbox.report("app", &[])), [(Rule::NullAccess, "app.js", 101, true)]);
    // An entry that was made again would be a new file.
    assert_eq!(entries(), first);
    write(110);
    assert_eq!(shown(&sandbox.report("app", &[])), [(Rule::NullAccess, "app.js", 111, true)]);
}

#[test]
fn a_package_that_the_development_server_has_withdrawn_is_no_fault_of_the_app() {
    let page = "<button>Hi</button><script type=module>import('/deps/kit.js?v=1');</script>";
    let server = Server::start(texts(&[("/", page)]).route("/deps/kit.js", get(StatusCode::GATEWAY_TIMEOUT)));
    assert_eq!(shown(&Sandbox::new().report(&server.url, ONE_LOAD)), []);
}
