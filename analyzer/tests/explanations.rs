#[path = "node/support.rs"]
mod support;

use foreclick_analyzer::{Models, Sandbox, explain};
use foreclick_model::{Confidence, Rule, ScriptKind, Severity};

/// Notes count only in their own examples.
fn shown(text: &str, rule: Rule) -> Vec<Rule> {
    let sandbox = Sandbox::new(Models::embedded(), text, ScriptKind::Classic).unwrap();
    let mut alarms = match rule {
        Rule::IoRace | Rule::UninitializedRead => {
            support::check_text(text, &Default::default()).analysis.alarms
        }
        Rule::SecretLeak => sandbox.analyze_orders().alarms,
        _ => sandbox.analyze().alarms,
    };
    alarms.retain(|it| {
        it.confidence == Confidence::Likely && (it.severity != Severity::Note || it.rule == rule)
    });
    alarms.dedup_by_key(|alarm| alarm.rule);
    alarms.into_iter().map(|alarm| alarm.rule).collect()
}

#[test]
fn each_rule_reports_its_wrong_example_and_not_its_right_one() {
    // The examples of the other silent rules need a browser, so `tests/cli/silent.rs` runs them.
    let is_analysed =
        |rule: &Rule| !rule.is_silent() || matches!(rule, Rule::GarbledText | Rule::BrokenInvariant);
    for rule in Rule::ALL.into_iter().filter(is_analysed) {
        let explanation = explain(rule).unwrap();
        assert_eq!(shown(explanation.wrong, rule), [rule], "{}", explanation.wrong);
        assert_eq!(shown(explanation.right, rule), [], "{}", explanation.right);
    }
}
