//! Nights on which a bug does not show though it is there, and on which it has moved or is fixed.

use std::fs;

use foreclick_model::{Confidence, Report};

use crate::harness::{Deployment, Sandbox};
use crate::nightly::{news, scan};

const PAGE: &str =
    "<title>Parcels</title><button id=track hidden>Track</button><script type=module src=/app.js></script>";
const APP: &str = "import { label } from './label.js';
let parcel;
function describe(parcel) {
  return label(parcel.courier.name);
}
const button = document.getElementById('track');
button.onclick = function track() { document.title = describe(parcel); };
fetch('/api/parcel').then((reply) => reply.json()).then((data) => { parcel = data; button.hidden = !data.id; }).catch(() => {});
";
const FILES: [(&str, &str); 4] = [
    ("/", PAGE),
    ("/app.js", APP),
    ("/label.js", "export const label = (text) => String(text);"),
    ("/api/parcel", r#"{"id": 7, "courier": null}"#),
];

fn night(sandbox: &Sandbox, app: &Deployment, options: &[&str]) -> Report {
    let options = [&["--json", "report.json", "--baseline", "last"], options].concat();
    sandbox.scan(&app.server.url, &options);
    serde_json::from_slice(&fs::read(sandbox.path("report.json")).unwrap()).unwrap()
}

fn status_of<'a>(report: &'a Report, id: &str) -> Option<&'a str> {
    news(report).into_iter().find(|(_, other)| *other == id).map(|(status, _)| status)
}

#[test]
fn only_a_change_of_code_whose_place_was_reached_is_a_fix() {
    let (sandbox, app) = (Sandbox::new(), Deployment::of(&FILES));
    let id = night(&sandbox, &app, &[]).findings.remove(0).id;
    let with_a_courier = ("/api/parcel", r#"{"id": 7, "courier": {"name": "Ro"}}"#);
    let elsewhere = APP.replace("let parcel;", "let parcel, visits = 0;");
    let reworded = APP.replace("return label(", "console.log(1); return label(");
    for (changes, reason) in [
        (&[("/api/parcel", "500")][..], "GET /api/parcel got status 500"),
        (&[("/api/parcel", "500"), ("/app.js", &reworded)], "GET /api/parcel got status 500"),
        (&[("/label.js", "")], "label.js did not load"),
        (&[("/label.js", "export const label = 1; throw Error('no key');")], "cannot be performed"),
        (&[with_a_courier], "its code has not changed"),
        (&[with_a_courier, ("/app.js", &elsewhere)], "have other fields"),
    ] {
        app.put(&[&FILES, changes].concat());
        let report = night(&sandbox, &app, &["--no-explore"]);
        let absence = report.unchecked.iter().find(|it| it.finding.id == id);
        assert!(
            report.fixed.is_empty() && absence.is_some_and(|it| it.reason.contains(reason)),
            "{changes:?}: {report:#?}"
        );
    }

    // The fix is in the caller, which no longer gets to the place.
    app.put(&FILES);
    app.put(&[("/app.js", &APP.replace("{ document.title", "{ if (parcel.courier) document.title"))]);
    assert_eq!(status_of(&night(&sandbox, &app, &["--no-explore"]), &id), Some("fixed"));
}

#[test]
fn a_finding_that_was_only_likely_is_fixed_too() {
    let (sandbox, app) = (Sandbox::new(), Deployment::of(&FILES));
    let script = "code.oninput = function check() {\n  if (code.value === 'zq-81') document.title = window.rates.low;\n};";
    app.put(&[("/", "<input id=code><script src=/app.js></script>"), ("/app.js", script)]);
    let finding = night(&sandbox, &app, &["--no-confirm", "--no-explore"]).findings.remove(0);
    assert_eq!(finding.confidence, Confidence::Likely);
    app.put(&[("/app.js", &script.replace("rates.low", "rates?.low"))]);
    assert_eq!(status_of(&night(&sandbox, &app, &[]), &finding.id), Some("fixed"));
}

#[test]
fn a_finding_keeps_its_id_and_its_proof_when_its_function_moves_and_nothing_is_replayed() {
    let (sandbox, app) = (Sandbox::new(), Deployment::of(&FILES));
    let id = night(&sandbox, &app, &[]).findings.remove(0).id;
    let (start, end) = (APP.find("function describe").unwrap(), APP.find("const button").unwrap());
    let moved = format!("import {{ label }} from './label.js';\nexport {}", &APP[start..end]);
    let rest = format!("import {{ describe }} from './parts.js';\nlet parcel;\n{}", &APP[end..]);
    app.put(&[("/app.js", &rest), ("/parts.js", &moved)]);
    assert_eq!(sandbox.run(&["replay", &id, "--offline"]).status, Some(1));
    for options in [&["--no-confirm"][..], &[]] {
        let report = night(&sandbox, &app, options);
        assert_eq!(news(&report), [("known", &*id)], "{report:#?}");
        assert!(report.findings[0].proof.is_some() && report.findings[0].location.file == "parts.js");
    }
}

#[test]
fn the_script_of_a_template_has_one_finding_whatever_the_rows() {
    let (sandbox, app) = (Sandbox::new(), Deployment::of(&[]));
    let mut ids = Vec::new();
    for rows in [["/rooms/4", "/rooms/5"], ["/rooms/8", "/rooms/9"]] {
        let page = "<button id=book>Book</button><script>book.onclick = function reserve() { window.desk.open(); };</script>";
        app.put(&[("/rooms/4", ""), ("/rooms/5", "")]);
        app.put(&[
            ("/", &rows.map(|row| format!("<a href={row}>{row}</a>")).concat()),
            (rows[0], page),
            (rows[1], page),
        ]);
        let report = night(&sandbox, &app, &[]);
        ids.extend(news(&report).into_iter().map(|(status, id)| (status.to_owned(), id.to_owned())));
    }
    assert_eq!(ids, [("new".into(), ids[0].1.clone()), ("known".into(), ids[0].1.clone())]);
}

#[test]
fn a_scan_that_reaches_far_less_says_so_and_can_fail() {
    let links = "<a href=/a>A</a> <a href=/b>B</a> <a href=/c>C</a>";
    let (sandbox, app) =
        (Sandbox::new(), Deployment::of(&[("/", links), ("/a", links), ("/b", links), ("/c", links)]));
    assert_eq!(night(&sandbox, &app, &[]).shortfall, None);
    app.put(&[("/", "<button>Try again</button>"), ("/a", ""), ("/b", ""), ("/c", "")]);
    let outcome =
        sandbox.scan(&app.server.url, &["--min-reach", "50", "--markdown", "a.md", "--html", "a.html"]);
    outcome.assert_fails_with("reached 1 of the app's routes, where the last one reached 4", "--min-reach");
    for file in ["a.md", "a.html"] {
        assert!(
            fs::read_to_string(sandbox.path(file)).unwrap().contains("This scan is incomplete"),
            "{file}"
        );
    }
}

#[test]
fn two_apps_that_share_a_helper_keep_their_own_histories() {
    let sandbox = Sandbox::new();
    let helper = String::from_iter(
        (0..9).map(|it| format!("function helperNumber{it}() {{ return 'a long shared line {it}'; }}\n")),
    );
    for (name, body) in [("till", "window.drawer.open();"), ("shelf", "document.title = 'A shelf of books';")]
    {
        fs::create_dir(sandbox.path(name)).unwrap();
        let page = "<button id=go>Go</button><script src=helper.js></script><script src=app.js></script>";
        for (file, text) in [
            ("index.html", page),
            ("helper.js", &helper),
            ("app.js", &format!("go.onclick = function {name}() {{ {body} }};")),
        ] {
            fs::write(sandbox.path(name).join(file), text).unwrap();
        }
    }
    assert_eq!(news(&scan(&sandbox, "till", &[]).1).len(), 1);
    assert_eq!(news(&scan(&sandbox, "shelf", &[]).1), []);
}
