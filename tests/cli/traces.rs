//! A Playwright trace as `--events`.

use std::fs;
use std::path::Path;

use crate::harness::{Deployment, Sandbox, in_repository};
use crate::playwright;

const PAGE: &str = "<label>Boat <input id=boat placeholder='The name of it'></label>
<select id=quay><option>West quay<option value=e>East quay</select><input id=power type=checkbox>
<ul><li>Berth 1 <button onclick='done.push(1)'>Take</button><li>Berth 2 <button onclick='done.push(2)'>Take</button></ul>
<iframe src=/terms></iframe><p data-testid=end><button>Back</button><button id=book>Book</button></p>
<script>
window.done = [];
boat.onkeydown = (event) => { if (event.key === 'End') done.push(event.shiftKey); };
book.onclick = () => {
  if ([boat.value, quay.value, power.checked, ...done].join() === 'Puffin ${1},e,true,true,2,signed') throw Error('full');
};
</script>";

#[test]
fn the_actions_of_a_trace_are_played() {
    let app = Deployment::of(&[
        ("/", PAGE),
        ("/terms", "<button onclick=\"parent.done.push('signed')\">Sign</button>"),
    ]);
    let sandbox = Sandbox::new();
    fs::copy(in_repository("tests/cli/trace.spec.js"), sandbox.path("trace.spec.js")).unwrap();
    let outcomes =
        playwright::run(Path::new(&in_repository("")), &sandbox.path(""), &[("HARBOUR", &app.server.url)]);
    assert_eq!(outcomes["trace"].status, "passed", "{outcomes:#?}");
    let mut results =
        fs::read_dir(sandbox.path("test-results")).unwrap().map(|it| it.unwrap().path().join("trace.zip"));
    let trace = results.find(|path| path.exists()).unwrap();

    let report = sandbox
        .report(&app.server.url, &["--events", trace.to_str().unwrap(), "--no-explore", "--no-confirm"]);
    let has_played = report.findings.iter().any(|it| it.found_by.contains(&foreclick_model::Finder::Runtime));
    assert!(has_played, "{report:#?}");

    fs::write(sandbox.path("cut.zip"), &fs::read(trace).unwrap()[..200]).unwrap();
    sandbox.scan(&app.server.url, &["--events", "cut.zip"]).assert_fails_with("cut.zip", "damaged archive");
}
