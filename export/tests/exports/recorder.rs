use std::process::{Command, Stdio};

use foreclick_export::{Format, Site, export};
use foreclick_model::{Assumption, Finding, Selector, Step};
use serde_json::{Value, json};

use crate::cases::{CONDITIONS, HOSTILE, findings, repository};

fn record(finding: &Finding) -> (Value, Vec<String>) {
    let site = Site::scanned("http://localhost:3000/", "http://localhost:3000/").unwrap();
    let recording = export(Format::Recorder, finding, &site, Some(CONDITIONS)).unwrap();
    (serde_json::from_str(&recording.text).unwrap(), recording.warnings)
}

fn steps_of_type<'a>(recording: &'a Value, kind: &str) -> Vec<&'a Value> {
    recording["steps"].as_array().unwrap().iter().filter(|step| step["type"] == kind).collect()
}

#[test]
fn puppeteer_replay_reads_each_recording_whole() {
    let mut findings = findings();
    findings.get_mut("hostile").unwrap().witness.steps.extend([
        Assumption::StorageLacks { key: HOSTILE.into() }.into(),
        Assumption::Clock { epoch_ms: 0.0 }.into(),
        Step::Submit { target: Selector(HOSTILE.into()) },
    ]);
    let recordings: Value = findings.values().map(|finding| record(finding).0).collect();
    let mut node = Command::new("node")
        .arg(repository().join("export/tests/support/parse-recordings.mjs"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    serde_json::to_writer(node.stdin.take().unwrap(), &recordings).unwrap();
    let output = node.wait_with_output().unwrap();
    assert!(output.status.success());
    assert_eq!(String::from_utf8(output.stdout).unwrap(), format!("{} recordings", findings.len()));
}

#[test]
fn steps_keep_their_details() {
    let (recording, _) = record(&findings()["text"]);
    assert_eq!(steps_of_type(&recording, "navigate")[0]["url"], "http://localhost:3000/");
    let change = json!({ "type": "change", "selectors": [["#code"]], "value": "VIP" });
    assert_eq!(steps_of_type(&recording, "change"), [&change]);

    let (recording, _) = record(&findings()["gestures"]);
    let clicks = steps_of_type(&recording, "click");
    let right = json!({ "type": "click", "selectors": [["#pad"]], "offsetX": 7, "offsetY": 9, "button": "secondary" });
    assert_eq!(clicks[0], &right);
    assert_eq!(clicks[clicks.len() - 2]["selectors"], json!([["seat-map", ":host > button"]]));
}

#[test]
fn what_the_format_lacks_is_a_custom_step_and_a_warning() {
    for (name, sentence, field, value) in [
        ("failed-request", "the request for /api/* gets status 500", "status", json!(500)),
        ("clock", "it is Sunday", "kind", json!("clock")),
        ("gestures", "drag #backdrop by (12, 0)", "action", json!("drag")),
        ("key", "press Ctrl+é", "key", json!("é")),
    ] {
        let (recording, warnings) = record(&findings()[name]);
        assert_eq!(steps_of_type(&recording, "customStep")[0]["parameters"][field], value, "{name}");
        assert!(warnings.iter().any(|warning| warning.contains(sentence)), "{warnings:?}");
    }
}
