//! The app's versions, and a finding for each of its bugs.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use foreclick_model::{Conditions, Excerpt, Finding, Proof, Report};
use serde_json::{Value, from_value};

/// It is a Wednesday.
pub const CONDITIONS: Conditions =
    Conditions { seed: 1, epoch_ms: 1_749_643_200_000, width: 1280, height: 800, is_logged_in: false };
pub const HOSTILE: &str = "'\"`${process.exit(9)}*/\nprocess.exit(9)\u{2028}process.exit(9)\r\\";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn findings() -> BTreeMap<String, Finding> {
    let report: Report = serde_json::from_str(include_str!("../../../tests/fixtures/report.json")).unwrap();
    let cases: BTreeMap<String, Value> =
        serde_json::from_str(include_str!("../fixtures/cases.json")).unwrap();
    let finding = |(name, case): (String, Value)| {
        let mut finding = report.findings[0].clone();
        finding.location.file = "app.js".into();
        finding.message = format!("the {name} bug");
        finding.witness.steps = from_value(case["steps"].clone()).unwrap();
        let symptom = from_value(case["symptom"].clone()).unwrap();
        finding.proof = Some(Proof { symptom, stack: Vec::new(), screenshot: None });
        let mut before = "const coupons = { VIP: undefined };\n".to_owned();
        if name == "hostile" {
            for text in [&mut finding.id, &mut finding.message, &mut finding.location.file, &mut before] {
                text.push_str(HOSTILE);
            }
        }
        finding.excerpt = Some(Excerpt {
            first_line: 1,
            before,
            marked: String::new(),
            after: String::new(),
            is_formatted: false,
            is_compiled: false,
        });
        (name, finding)
    };
    cases.into_iter().map(finding).collect()
}

pub fn write_app(folder: &Path, is_fixed: bool) {
    fs::create_dir_all(folder.join("api")).unwrap();
    for name in ["index.html", "app.js", "api/seats.json"] {
        let text = fs::read_to_string(repository().join("export/tests/fixtures/app").join(name)).unwrap();
        let is_dropped =
            |line: &str| if is_fixed { line.ends_with("// BUG") } else { line.contains("// FIX ") };
        let lines =
            text.lines().filter(|line| !is_dropped(line)).map(|line| line.replace("// FIX ", "") + "\n");
        fs::write(folder.join(name), String::from_iter(lines)).unwrap();
    }
}
