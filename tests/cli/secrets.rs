//! Secrets that an app puts wherever it can, and passwords that are ordinary words.

use std::fs;

use foreclick_model::Report;
use serde_json::json;

use crate::harness::{Deployment, Sandbox};

const FORM: &str = "<form id=form><input id=word type=password><button>Enter</button></form>";

fn log_in(sandbox: &Sandbox) {
    let steps = json!([
        { "type": "change", "selectors": ["#word"], "value": "${PHRASE}" },
        { "type": "keyDown", "key": "Enter" },
    ]);
    fs::write(sandbox.path("login.json"), json!({ "steps": steps }).to_string()).unwrap();
}

#[test]
fn no_seeded_secret_is_in_any_output() {
    for seed in 0..2 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut letters = |length| String::from_iter((0..length).map(|_| random.alphanumeric()));
        let (runs, token) = ([letters(9), letters(9)], format!("{}7", letters(170)));
        let page = format!(
            "{FORM}<main hidden><button id=a>A</button><button id=b>B</button><button id=c>C</button><button id=d>D</button>
            <textarea id=note></textarea><p id=host></p></main><script>
            window.boot = {{ token: '{token}' }}; let phrase; const root = host.attachShadow({{ mode: 'closed' }});
            form.onsubmit = (event) => {{
              event.preventDefault(); phrase = word.value; form.remove(); document.querySelector('main').hidden = false;
              document.cookie = `sid=${{boot.token}}`; document.cookie = `next=${{encodeURIComponent(location.href)}}`;
            }};
            a.onclick = () => {{ throw Error([encodeURIComponent(phrase), encodeURI(phrase), btoa(`me:${{phrase}}`)].join()); }};
            b.onclick = () => {{ throw Error('x'.repeat(330) + boot.token); }};
            c.onclick = () => {{ note.value = phrase; throw Error('in a field'); }};
            d.onclick = () => {{ root.textContent = boot.token; throw Error('in a root'); }};
            </script>"
        );
        let (app, phrase) = (Deployment::of(&[("/", &page)]), runs.join("@ !&"));
        let sandbox = Sandbox::new().with_variable("PHRASE", &phrase).with_variable("FORECLICK_LOG", "debug");
        log_in(&sandbox);
        let formats = ["json", "sarif", "junit", "html", "markdown", "graph"];
        let mut options = Vec::from_iter(formats.map(|format| format!("--{format}=out.{format}")));
        options.push("--login=login.json".into());
        let outcome = sandbox.scan(&app.server.url, &Vec::from_iter(options.iter().map(String::as_str)));
        let mut outputs =
            Vec::from(formats.map(|it| fs::read_to_string(sandbox.path(format!("out.{it}"))).unwrap()));
        let report: Report = serde_json::from_str(&outputs[0]).unwrap();
        let thrown = Vec::from_iter(report.findings.iter().filter(|it| it.proof.is_some()));
        assert!(thrown.len() >= 4 && report.target == app.server.url, "{report:#?}");
        outputs.extend(thrown.iter().map(|it| sandbox.run(&["export", &it.id]).stdout));
        outputs.extend([outcome.stdout, outcome.stderr]);
        let encoded = base64::Engine::encode(&base64::prelude::BASE64_STANDARD, format!("me:{phrase}"));
        for part in [&runs[0], &runs[1], &token[..12], &token[50..62], &encoded[8..20]] {
            assert_eq!(outputs.iter().flat_map(|it| it.lines()).find(|line| line.contains(part)), None);
            assert!(!sandbox.has_stored(part), "{part}");
        }
        let pictures = outputs[3].split("<details").filter(|it| it.contains("data:image/png"));
        let titles = Vec::from_iter(pictures.filter_map(|it| it.split("</summary>").next()));
        assert!(
            !titles.is_empty()
                && titles.iter().all(|it| !it.contains("in a field") && !it.contains("in a root"))
        );
    }
}

#[test]
fn a_password_that_is_a_word_of_the_app_breaks_no_step() {
    let script = "form.onsubmit = (event) => { event.preventDefault(); form.remove(); document.querySelector('#staff').hidden = false; };
        const team = { roles: null };
        document.querySelector('#staff').onclick = function who() { document.title = team.roles.staff; };";
    let page = format!("{FORM}<button id=staff hidden>Who</button><script src=/app.js></script>");
    let (app, sandbox) = (
        Deployment::of(&[("/", &page), ("/app.js", script)]),
        Sandbox::new().with_variable("PHRASE", "staff"),
    );
    log_in(&sandbox);
    let finding = sandbox.report(&app.server.url, &["--login", "login.json"]).findings.remove(0);
    assert_eq!(finding.steps, ["click #staff"]);
    assert_eq!(sandbox.run(&["replay", &finding.id, "--offline", "--login", "login.json"]).status, Some(1));
}
