//! Runs each program in `orders` under the real `node`. The models must allow the order of the lines that it logs, and
//! refuse that order with any two lines swapped that a comment `// ordered: A < B < C` names as neighbours, or with the
//! line doubled that `// once: A` names.

use std::process::Command;

use foreclick_analyzer::{LoopSettings, NodeAnalyzer};
use foreclick_loader::Loader;

fn problems(path: &std::path::Path) -> Vec<String> {
    let output = Command::new("node").arg(path).output().unwrap();
    assert!(output.status.success(), "{}: {}", path.display(), String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<&str> = printed.lines().collect();
    let (loader, settings) = (Loader::open(path).unwrap(), LoopSettings::default());
    let analyzer = NodeAnalyzer::new(loader.program(), &settings);
    if let Err(count) = analyzer.allows(&lines) {
        return vec![format!("the models allow {:?}, and then not {:?}", &lines[..count], &lines[count..])];
    }

    let text = std::fs::read_to_string(path).unwrap();
    let position =
        |line: &str| lines.iter().position(|it| *it == line).unwrap_or_else(|| panic!("no line {line}"));
    let mut wrong = Vec::new();
    for chain in text.lines().filter_map(|line| line.strip_prefix("// ordered: ")) {
        for pair in Vec::from_iter(chain.split(" < ").map(position)).windows(2) {
            assert!(pair[0] < pair[1], "{}: node does not keep {chain}", path.display());
            wrong.push(lines.clone());
            wrong.last_mut().unwrap().swap(pair[0], pair[1]);
        }
    }
    for line in text.lines().filter_map(|line| line.strip_prefix("// once: ")) {
        wrong.push(lines.clone());
        wrong.last_mut().unwrap().insert(position(line), line);
    }
    assert!(!wrong.is_empty(), "{} names no order", path.display());
    let allowed = wrong.into_iter().filter(|order| analyzer.allows(order).is_ok());
    allowed.map(|order| format!("the models also allow {order:?}")).collect()
}

#[test]
fn the_models_allow_what_node_does_and_keep_its_guarantees() {
    let report = |path: &std::path::PathBuf| {
        String::from_iter(problems(path).iter().map(|it| format!("{}: {it}\n", path.display())))
    };
    let report = String::from_iter(crate::programs("orders").iter().map(report));
    assert!(report.is_empty(), "\n{report}");
}
