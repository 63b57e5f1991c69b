//! Bugs that need another reply, a message, a file or other surroundings, and the tests that are exported for them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use axum::extract::ws::{WebSocket, WebSocketUpgrade};
use axum::routing::{any, get, post};
use axum::{Json, Router};
use foreclick_model::{Confidence, Finder, Finding, Report, Rule, Symptom};
use serde_json::{Value, json};

use crate::faults::assert_notes;
use crate::harness::{Sandbox, Server, texts};
use crate::playwright;

fn serve(body: &str, app: &str, back_end: Router) -> Server {
    let page = format!("<!doctype html>{body}<script src=/app.js></script>");
    Server::start(texts(&[("/", &page), ("/app.js", app)]).merge(back_end))
}

/// The findings that are shown are at these lines and have their proofs, and the test that is exported for each fails.
#[track_caller]
fn assert_proves(sandbox: &Sandbox, report: &Report, lines: &[u32]) {
    let shown = Vec::from_iter(report.findings.iter().filter(|it| it.is_shown()));
    let proven = BTreeSet::from_iter(shown.iter().map(|it| (it.location.line, it.proof.is_some())));
    assert_eq!(proven, lines.iter().map(|&line| (line, true)).collect(), "{shown:#?}");
    fs::create_dir(sandbox.path("e2e")).unwrap();
    for Finding { id, location, .. } in &shown {
        let outcome =
            sandbox.run(&["export", id, "--output", &format!("e2e/line-{}.spec.js", location.line)]);
        assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    }
    let outcomes = playwright::run(Path::new(env!("CARGO_MANIFEST_DIR")), &sandbox.path("e2e"), &[]);
    for line in lines {
        let outcome = &outcomes[&format!("line-{line}")];
        assert!(
            outcome.status == "failed" && outcome.details.contains("The bug is there"),
            "{line}: {outcome:#?}"
        );
    }
}

fn at(report: &Report, line: u32) -> &Finding {
    report
        .findings
        .iter()
        .find(|it| it.location.line == line)
        .unwrap_or_else(|| panic!("{:#?}", report.findings))
}

#[test]
fn a_reply_varies_as_far_as_the_evidence_goes_and_read_only_lets_only_queries_through() {
    let app = "const get = (url, query) => fetch(url, query && { method: 'POST', body: JSON.stringify({ query }) }).then((it) => it.json()).catch(() => null);
        let boats = null;
        get('/api/boats').then((all) => { boats = all; });
        second.onclick = () => { document.title = boats?.[1] ? boats[1].skipper.name : ''; };
        port.onclick = () => { document.title = boats?.[0] ? boats[0].port.name : ''; };
        tides.onclick = () => get('/api/tides').then((it) => { document.title = it ? it.tides[0].time : ''; });
        wind.onclick = () => get('/graphql', 'query Wind { wind { gust { knots } } }').then((it) => { document.title = it ? it.data.wind.gust.knots : ''; });
        sea.onclick = () => get('/graphql', 'query Sea { sea { state } }').then((it) => { document.title = it ? it.data.sea.state : ''; });
        sink.onclick = () => get('/graphql', 'mutation Sink { sink }');
        get('/api/keeper').then((it) => { keeper.onclick = () => { document.title = it ? it.house.street : ''; }; });";
    let openapi = "openapi: 3.0.3
paths:
  /api/boats:
    get:
      responses:
        200:
          content:
            application/json:
              schema:
                items:
                  required: [id, skipper, port]
                  properties: { skipper: { type: object, nullable: true }, port: { type: object } }";
    let graphql = "type Query { wind: Wind! sea: Sea! } type Wind { gust: Gust } type Gust { knots: Int! } type Sea { state: Int! }";
    let boat = |id: &str| json!({ "id": id, "skipper": { "name": "Skipper" }, "port": { "name": "Quay" } });
    let queries = Arc::new(Mutex::new(BTreeSet::new()));
    let log = Arc::clone(&queries);
    let answer = async move |body: String| {
        log.lock().unwrap().insert(body.clone());
        Json(
            json!({ "data": if body.contains("Wind") { json!({ "wind": { "gust": { "knots": 9 } } }) } else { json!({ "sea": { "state": 2 } }) } }),
        )
    };
    let back_end = texts(&[("/schema.graphql", graphql)])
        .route("/api/boats", get(Json(json!([boat("gull"), boat("tern")]))))
        .route("/api/tides", get(Json(json!({ "tides": [{ "time": "06:10" }] }))))
        .route("/api/keeper", get(Json(json!({ "name": "Keeper", "house": { "street": "Pier" } }))))
        .route("/graphql", post(answer));
    let buttons = ["second", "port", "tides", "wind", "sea", "sink", "keeper"]
        .map(|id| format!("<button id={id}>{id}</button>"));
    let (server, sandbox) = (serve(&buttons.concat(), app, back_end), Sandbox::new());
    fs::write(sandbox.path("api.yaml"), openapi).unwrap();
    let schema = format!("{}schema.graphql", server.url);
    let report = sandbox.report(&server.url, &["--openapi", "api.yaml", "--graphql", &schema, "--read-only"]);

    assert_eq!(
        queries.lock().unwrap().iter().map(|it| it.contains("mutation")).collect::<Vec<_>>(),
        [false; 2]
    );
    assert_proves(&sandbox, &report, &[4, 6, 7]);
    assert_eq!(
        at(&report, 4).assumptions,
        ["`[1].skipper` is null in the reply to /api/boats, as api.yaml allows"]
    );
    assert!([4, 6].iter().all(|&line| at(&report, line).found_by.contains(&Finder::Analysis)));
    assert!(at(&report, 7).assumptions[0].contains("`data.wind.gust` is null in the reply to `query Wind`"));
    let unfounded = at(&report, 10);
    assert_eq!(unfounded.confidence, Confidence::Possible);
    assert!(unfounded.unproven.as_ref().unwrap().contains("Nothing shows"));
}

#[test]
fn files_pastes_drops_and_several_options_are_tried() {
    let app = "pick.onclick = () => { const field = Object.assign(document.createElement('input'), { type: 'file', accept: '.csv' });
          field.onchange = async () => { document.title = (await field.files[0].text()).split('\\n').filter(Boolean).map((row) => row.split(',')[1].trim()); };
          field.click(); };
        code.onpaste = (event) => { const text = event.clipboardData.getData('text/plain');
          if (text.startsWith('REF:')) document.title = text.match(/\\d/)[0]; };
        tray.ondragover = (event) => event.preventDefault();
        tray.ondrop = (event) => { event.preventDefault(); document.title = event.dataTransfer.files[0].name; };
        days.onchange = () => { document.title = days.selectedOptions[0].value; };";
    let body = "<button id=pick>Import</button><input id=code><p id=tray>Drop here</p>
        <select id=days multiple><option selected>Mon<option>Tue<option>Wed</select>";
    let (server, sandbox) = (serve(body, app, Router::new()), Sandbox::new());
    let report = sandbox.report(&server.url, &[]);
    assert_proves(&sandbox, &report, &[2, 5, 7, 8]);
    assert!(at(&report, 5).witness.sentences()[0].starts_with("paste \"REF:"));
}

#[test]
fn messages_and_scripts_come_late_or_again() {
    let app = "let marks = new Map([[1, {}]]), sum = null, words = null;
        new WebSocket(`ws://${location.host}/feed`).onmessage = ({ data }) => { marks.get(+data).seen = true; };
        clear.onclick = () => marks.clear();
        new Worker('/sum.js').onmessage = ({ data }) => { sum = data; };
        total.onclick = () => { document.title = sum.total; };
        import('/words.js').then((module) => { words = module; }, () => { words = { first: '' }; });
        word.onclick = () => { document.title = words.first; };
        more.onclick = () => import('/more.js');";
    let feed = async |upgrade: WebSocketUpgrade| {
        upgrade.on_upgrade(async |mut socket: WebSocket| {
            let _ = socket.send("1".into()).await;
            while socket.recv().await.is_some() {}
        })
    };
    let scripts = [
        ("/sum.js", "postMessage({ total: 3 })"),
        ("/words.js", "export const first = 'a';"),
        ("/more.js", ""),
    ];
    let buttons = ["clear", "total", "word", "more"].map(|id| format!("<button id={id}>{id}</button>"));
    let (server, sandbox) =
        (serve(&buttons.concat(), app, texts(&scripts).route("/feed", any(feed))), Sandbox::new());
    let report = sandbox.report(&server.url, &[]);
    assert_proves(&sandbox, &report, &[2, 5, 7]);
    assert_eq!(at(&report, 7).assumptions, ["the reply to /words.js is late"]);
}

#[test]
fn the_surroundings_that_the_app_reads_vary_and_a_bare_refusal_is_not_shown() {
    let app = "const save = () => { try { localStorage.setItem('a', '1'); return { at: 1 }; } catch { return null; } };
        keep.onclick = () => { document.title = save().at; };
        plain.onclick = () => localStorage.setItem('b', '2');
        zone.onclick = () => { document.title = new Map([[0, {}]]).get(new Date().getTimezoneOffset()).name ?? ''; };
        greet.onclick = () => { document.title = { en: { hi: 'Hello' } }[navigator.language.slice(0, 2)].hi; };
        near.onclick = async () => { const { state } = await navigator.permissions.query({ name: 'geolocation' });
          document.title = (state === 'denied' ? null : navigator.geolocation).watchPosition.name; };";
    let buttons =
        ["keep", "plain", "zone", "greet", "near"].map(|id| format!("<button id={id}>{id}</button>"));
    let (server, sandbox) = (serve(&buttons.concat(), app, Router::new()), Sandbox::new());
    let report = sandbox.report(&server.url, &[]);
    assert_proves(&sandbox, &report, &[2, 4, 5, 7]);
    assert_eq!(at(&report, 2).assumptions, ["storage is full"]);
    assert_eq!(at(&report, 3).confidence, Confidence::Possible);
}

#[test]
fn a_reply_is_untrusted_only_if_the_address_can_choose_its_host() {
    let app = "const show = (address) => fetch(address).then((it) => it.text(), () => '');
        show(`/pages/${location.hash.slice(1)}`).then((text) => { own.innerHTML = text; });
        show(location.hash.slice(1) || '/pages/').then((text) => { any.innerHTML = text; });";
    let (server, sandbox) =
        (serve("<p id=own></p><p id=any></p>", app, texts(&[("/pages/", "Welcome")])), Sandbox::new());
    let report = sandbox.report(&server.url, &[]);
    assert_proves(&sandbox, &report, &[3]);
    assert_eq!(at(&report, 3).rule, Rule::DomXss);
}

#[test]
fn a_database_of_the_storage_state_is_filled_and_an_oversized_reply_is_counted() {
    let app = "fetch('/api/all').then((it) => it.text(), () => '');
        indexedDB.open('shelf', 2).onsuccess = ({ target }) => {
          target.result.transaction('books').objectStore('books').index('byTitle').getAll().onsuccess = ({ target }) => {
            throw new Error(target.result.map(({ due, token }) => `${due.getUTCFullYear()} ${token}`).join()); }; };";
    let back_end = Router::new().route("/api/all", get(Json(Value::from(vec!["row"; 300_000]))));
    let (server, sandbox) = (serve("<button>Go</button>", app, back_end), Sandbox::new());
    let due = |year: u32| json!({ "d": format!("{year}-06-01T00:00:00.000Z") });
    let pair = |key: &str, value: Value| json!({ "k": key, "v": value });
    let records = json!([
        { "valueEncoded": ["o", "title", "A", "due", due(2031), "token", "open-sesame"] },
        { "valueEncoded": { "o": [pair("title", "B".into()), pair("due", due(2032)), pair("token", "abracadabra".into())], "id": 1 } },
    ]);
    let store = json!({ "name": "books", "autoIncrement": true, "records": records, "indexes": [{ "name": "byTitle", "keyPath": "title" }] });
    let origin = json!({ "origin": server.url.trim_end_matches('/'), "indexedDB": [{ "name": "shelf", "version": 2, "stores": [store] }] });
    fs::write(sandbox.path("state.json"), json!({ "origins": [origin] }).to_string()).unwrap();
    let report = sandbox.report(&server.url, &["--storage-state", "state.json", "--no-explore"]);
    let Symptom::Throws { message, .. } = &at(&report, 4).proof.as_ref().unwrap().symptom else { panic!() };
    assert_eq!(message, "2031 [secret],2032 [secret]");
    assert_notes(&report, "the reply to /api/all is longer than 1 MB");
    assert_eq!(report.stats.opaque["a reply that was too long or too slow"], 1);
}

#[test]
fn init_finds_schemas_a_broken_one_is_refused_and_one_that_matches_nothing_gets_a_notice() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("docs")).unwrap();
    for (name, text) in [
        ("index.html", "<button>Go</button>"),
        ("docs/openapi.yaml", "openapi: 3.1.0\npaths: { /pets: { get: {} } }"),
        ("schema.graphql", "type Query { pets: Int }"),
        ("pets.graphql", "\nquery { pets }"),
    ] {
        fs::write(sandbox.path(name), text).unwrap();
    }
    assert_eq!(sandbox.run(&["init"]).status, Some(0));
    let config = fs::read_to_string(sandbox.path("foreclick.toml")).unwrap();
    assert!(
        config.contains("openapi = [\"docs/openapi.yaml\"]\ngraphql = [\"schema.graphql\"]\n"),
        "{config}"
    );
    let report = sandbox.report(".", &["--no-explore"]);
    assert_eq!(report.notices.iter().filter(|it| it.message.contains("matches no request")).count(), 2);
    sandbox
        .scan(".", &["--graphql", "pets.graphql"])
        .assert_fails_with("pets.graphql:2: ", "no GraphQL schema");
}

#[test]
fn a_piece_of_the_fragment_is_made_a_url_with_the_parts_that_are_tested_for() {
    let app = "const piece = /^#open=(.*)$/.exec(location.hash)?.[1];
        const url = URL.parse(piece ?? '');
        if (url?.hostname === 'tiles.invalid' && url.protocol === 'ftp:') document.querySelector('#map').title = piece;";
    let (server, sandbox) = (serve("<button>Map</button>", app, Router::new()), Sandbox::new());
    let report = sandbox.report(&server.url, &[]);
    assert!(at(&report, 3).proof.is_some(), "{:#?}", report.findings);
}

#[test]
fn a_script_that_is_written_into_the_page_is_not_made_to_fail() {
    let page = r#"<button id=go>Go</button><script>window.kit || document.write('<script src="kit.js"><\/script>');</script>
        <script>go.onclick = kit.start;</script>"#;
    let server =
        Server::start(crate::harness::texts(&[("/", page), ("/kit.js", "var kit = { start() {} };")]));
    assert_eq!(crate::harness::shown(&Sandbox::new().report(&server.url, &[])), []);
}
