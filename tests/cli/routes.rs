//! What the explorer finds and reaches: routes, whole forms, and the keys that the app tests for.

use foreclick_model::{Report, Rule};

use crate::harness::{Sandbox, Server, shown, texts};

const BUTTON: &str = "<button>Nothing</button>";

fn routes(report: &Report) -> Vec<(&str, Option<&str>)> {
    assert!(report.routes.iter().all(|route| route.reached == route.reason.is_none()));
    report.routes.iter().map(|route| (&*route.route, route.reason.as_deref())).collect()
}

#[test]
fn routes_come_from_links_the_sitemap_and_strings_and_each_miss_has_its_reason() {
    let home = r#"<a href=/orders/7>Order</a><a hidden href=/broken>Gone</a><a hidden href=/admin>Admin</a>
        <a hidden href=/old>Old</a><script>function later(id) { router.push("/vault"); navigate("/ghost");
        navigate(`/teams/${id}`); navigate(`/orders/${id}/refund`); } var router, navigate;</script>"#;
    let sitemap = "<urlset><url><loc>https://shop.example/terms</loc></url></urlset>";
    let mut files = vec![("/", home), ("/sitemap.xml", sitemap)];
    files.extend(["/orders/7", "/orders/7/refund", "/terms", "/vault", "/admin"].map(|path| (path, BUTTON)));
    let old = axum::routing::get(axum::response::Redirect::temporary("/terms"));
    let server = Server::start(texts(&files).route("/old", old));

    let outcome = Sandbox::new().scan(&server.url, &["--exclude", "/admin", "--jobs", "2", "--json", "-"]);
    let expected = [
        ("/", None),
        ("/admin", Some("it is excluded, or logs out")),
        ("/broken", Some("it answered with HTTP status 404")),
        ("/old", Some("it leads to /terms")),
        ("/orders/:id", None),
        ("/orders/:id/refund", None),
        ("/teams/:id", Some("no link leads to it, and no value for :id was seen")),
        ("/terms", None),
        ("/vault", None),
    ];
    assert_eq!(routes(&outcome.report()), expected);
    assert!(outcome.stderr.lines().last().unwrap().contains("reached 5 of 9 routes"), "{outcome:#?}");
    assert!(outcome.stderr.contains("not reached: /old: it leads to /terms"), "{outcome:#?}");
}

#[test]
fn a_routers_table_gives_the_routes_and_a_reply_their_ids() {
    let script = r##"const view = () => {};
        export const table = [
          { path: "", component: view },
          { path: "users", children: [{ path: ":userId", component: view }, { path: "new", component: view }] },
          { path: "old", redirectTo: "users" },
          { path: "**", component: view },
        ];
        if (location.hash === "") location.hash = "#/";
        fetch("/api/users").then((reply) => reply.text()).catch(() => {});"##;
    let page = format!("{BUTTON}<script type=module src=/app.js></script>");
    let server =
        Server::start(texts(&[("/", &page), ("/app.js", script), ("/api/users", r#"[{"id": 12}]"#)]));
    let report = Sandbox::new().report(&server.url, &[]);
    assert_eq!(routes(&report), [("/", None), ("/#/users/:userId", None), ("/#/users/new", None)]);
}

/// The analysis could find the bugs below too, so only what the explorer has made the page throw counts.
fn assert_explorer_finds_the_bug(page: &str) {
    let server = Server::start(texts(&[("/", page)]));
    let report = Sandbox::new().report(&server.url, &["--no-confirm"]);
    let thrown = report.findings.iter().filter(|it| it.found_by.contains(&foreclick_model::Finder::Runtime));
    assert_eq!(Vec::from_iter(thrown.map(|it| it.rule)), [Rule::NullAccess], "{report:#?}");
}

#[test]
fn a_whole_form_is_filled_in_with_its_checkbox_and_its_combobox() {
    let fields: String = (0..14).map(|number| format!("<input name=f{number} required>")).collect();
    assert_explorer_finds_the_bug(&format!(
        "<form>{fields}<input type=checkbox required><div id=size role=combobox tabindex=0>Size</div><button>Send</button></form>
        <script>
          const keys = new WeakRef([]), kept = keys.deref();
          size.onkeydown = (event) => kept.push(event.key);
          document.forms[0].onsubmit = (event) => {{
            event.preventDefault();
            if (keys.deref().join().includes('ArrowDown,Enter')) document.querySelector('#none').remove();
          }};
        </script>"
    ));
}

#[test]
fn a_key_that_the_code_tests_for_is_pressed() {
    assert_explorer_finds_the_bug(
        "<button>Nothing</button><script>
          // The analysis cannot see through a weak reference.
          const isHeld = (event) => new WeakRef(event).deref().ctrlKey;
          onkeydown = (event) => { if (isHeld(event) && event.key === 'F9') document.querySelector('#none').remove(); };
        </script>",
    );
}

#[test]
fn a_development_overlay_gets_no_input_and_hides_nothing() {
    let page = "<button id=go>Go</button>
        <nextjs-portal style='position: fixed; inset: 0; background: white'><button id=tool>Tool</button></nextjs-portal>
        <script>go.onclick = () => document.querySelector('#none').remove();
        tool.onclick = () => fetch('/tool').catch(() => {});</script>";
    let (sender, asked) = std::sync::mpsc::channel();
    let tool = axum::routing::get(async move || sender.send(()).unwrap());
    let server = Server::start(texts(&[("/", page)]).route("/tool", tool));
    assert_eq!(shown(&Sandbox::new().report(&server.url, &[])), [(Rule::NullAccess, "index.html", 3, true)]);
    assert!(asked.try_recv().is_err());
}

#[test]
fn the_explorer_goes_back_and_forward() {
    assert_explorer_finds_the_bug(
        "<button id=edit>Edit</button><script>
          // The analysis cannot see through a weak reference.
          const seen = [], hidden = new WeakRef(seen);
          edit.onclick = () => location.hash || history.pushState('editor', '', '#edit');
          onpopstate = (event) => {
            hidden.deref().push(event.state);
            if (hidden.deref().includes('editor')) document.querySelector('#none').remove();
          };
        </script>",
    );
}
