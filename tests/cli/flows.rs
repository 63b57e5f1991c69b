//! Taint across events, and the event graph.

use std::fs;

use foreclick_model::{Certainty, Confidence, EdgeKind, EventGraph, Finding, Report, Rule};
use serde_json::Value;

use crate::harness::{Sandbox, fixture};
use crate::playwright;

#[track_caller]
fn at(report: &Report, line: u32) -> &Finding {
    let found = report.findings.iter().find(|it| it.is_shown() && it.location.line == line);
    found.unwrap_or_else(|| panic!("line {line}: {:#?}", report.findings))
}

#[test]
fn flows_are_confirmed_with_their_paths_and_orders_and_can_be_replayed_and_exported() {
    let sandbox = Sandbox::new();
    let config = "source = ['server.readHint']\nsink = ['show']\nsanitizer = ['tidy']\n";
    fs::write(sandbox.path("foreclick.toml"), config).unwrap();
    let report = sandbox.report(&fixture("taint"), &["--sarif", "flows.sarif"]);
    let shown = report.findings.iter().filter(|it| it.is_shown());
    assert_eq!(
        Vec::from_iter(shown.map(|it| (it.location.line, it.rule, it.confidence))),
        [
            (13, Rule::SecretLeak, Confidence::Confirmed),
            (20, Rule::DomXss, Confidence::Confirmed),
            (24, Rule::DomXss, Confidence::Confirmed),
            (32, Rule::DomXss, Confidence::Likely)
        ]
    );
    let sources = [13, 20, 24, 32].map(|line| at(&report, line).flow.clone().unwrap().source);
    assert_eq!(
        sources,
        [
            "the text typed into #pin",
            "a message from another site",
            "the window's name",
            "the result of `server.readHint`"
        ]
    );

    let leak = at(&report, 13);
    let flow = leak.flow.as_ref().unwrap();
    assert_eq!(flow.certainty, Certainty::Must);
    assert_eq!(Vec::from_iter(flow.path.iter().map(|hop| hop.location.line)), [6, 12]);
    assert_eq!(leak.shortest, ["input #pin", "click #keep"]);
    let automaton = leak.automaton.as_ref().unwrap();
    assert_eq!(automaton.events, ["input #pin", "click #keep", "click #forget"]);
    let sequences: [&[usize]; 4] = [&[1, 0, 0, 1], &[0, 2, 0, 1], &[0, 2, 1], &[1]];
    assert_eq!(sequences.map(|it| automaton.accepts(it)), [true, true, false, false]);
    assert!(leak.pattern.as_ref().unwrap().ends_with("`click #keep`"), "{leak:#?}");

    let sarif: Value = serde_json::from_slice(&fs::read(sandbox.path("flows.sarif")).unwrap()).unwrap();
    let way =
        sarif["runs"][0]["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    let lines = way.iter().map(|it| &it["location"]["physicalLocation"]["region"]["startLine"]);
    assert_eq!(Vec::from_iter(lines), [6, 12, 13]);

    let message = at(&report, 20);
    assert_eq!(message.steps, ["message window", "click #read"]);
    assert_eq!(sandbox.run(&["replay", &message.id, "--offline"]).status, Some(1));
    fs::create_dir(sandbox.path("fixed")).unwrap();
    for file in ["index.html", "app.js"] {
        let text = fs::read_to_string(fixture(&format!("taint/{file}"))).unwrap();
        fs::write(
            sandbox.path("fixed").join(file),
            text.replace("insertAdjacentHTML('beforeend', ", "append("),
        )
        .unwrap();
    }
    let replay = sandbox.run(&["replay", &message.id, "--offline", "--target", "fixed"]);
    assert_eq!(replay.status, Some(0), "{replay:#?}");

    fs::create_dir(sandbox.path("e2e")).unwrap();
    for (line, name, target) in [
        (13, "leak", "fixed"),
        (24, "name", "fixed"),
        (20, "mended", "fixed"),
        (20, "message", &fixture("taint")),
    ] {
        let file = format!("e2e/{name}.spec.js");
        assert_eq!(
            sandbox.run(&["export", &at(&report, line).id, "-o", &file, "--target", target]).status,
            Some(0)
        );
    }
    let outcomes = playwright::run(env!("CARGO_MANIFEST_DIR").as_ref(), &sandbox.path("e2e"), &[]);
    assert!(
        ["leak", "name", "message"].iter().all(|it| outcomes[*it].details.contains("The bug is there")),
        "{outcomes:#?}"
    );
    assert_eq!(outcomes["mended"].status, "passed", "{outcomes:#?}");
}

#[test]
fn the_event_graph_has_each_kind_of_edge_and_is_exported() {
    let sandbox = Sandbox::new();
    let report = sandbox.report(&fixture("wiring"), &["--graph", "graph.json"]);
    let graph: EventGraph = serde_json::from_slice(&fs::read(sandbox.path("graph.json")).unwrap()).unwrap();
    let name = |id: &String| graph.nodes.iter().find(|node| node.id == *id).unwrap().label.as_str();
    let edges: Vec<_> =
        graph.edges.iter().map(|it| (it.kind, name(&it.from), name(&it.to), it.label.as_str())).collect();
    let custom = r#"<b>"picked"\ #rows"#;
    for edge in [
        (EdgeKind::Listen, "app.js", "pick", "click #rows"),
        (EdgeKind::Emit, "click #pick", "track", "capture"),
        (EdgeKind::Emit, "click #pick", "pick", "bubble"),
        (EdgeKind::MayHappenBefore, "track", "pick", ""),
        (EdgeKind::Call, "pick", "announce", ""),
        (EdgeKind::Emit, "announce", custom, ""),
        (EdgeKind::Emit, custom, "count", "bubble"),
    ] {
        assert!(edges.contains(&edge), "{edge:?} in {edges:#?}");
    }
    assert!(foreclick_export::dot(&graph).contains(r#"label="<b>\"picked\"\\ #rows""#));

    let dead = at(&report, 14);
    assert_eq!((dead.rule, dead.help.as_deref()), (Rule::DeadListener, Some("did you mean `dblclick`?")));
    assert_eq!(report.counts().warnings, 1);
}

#[test]
fn a_limit_on_contexts_merges_the_calls_of_a_function() {
    let sandbox = Sandbox::new();
    let page = "<input id=who><button id=greet>Greet</button><p id=out></p><script>
        const wrap = (text) => `[${text}]`;
        who.oninput = () => { out.textContent = wrap(who.value); };
        greet.onclick = () => { out.innerHTML = wrap('<b>Hello</b>'); };
        </script>";
    fs::write(sandbox.path("index.html"), page).unwrap();
    let flows = ["0", "1"].map(|depth| {
        let report = sandbox.report("index.html", &["--context-depth", depth]);
        Vec::from_iter(
            report.findings.iter().filter_map(|it| Some((it.flow.as_ref()?.certainty, it.confidence))),
        )
    });
    assert_eq!(flows, [vec![(Certainty::May, Confidence::Possible)], vec![]]);
}
