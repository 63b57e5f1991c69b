use foreclick_analyzer::{Models, Sandbox, explain};
use foreclick_model::{Confidence, Rule, ScriptKind};

fn shown(text: &str) -> Vec<Rule> {
    let alarms = Sandbox::new(Models::embedded(), text, ScriptKind::Classic).unwrap().analyze().alarms;
    let mut rules: Vec<Rule> = alarms
        .iter()
        .filter(|alarm| alarm.confidence == Confidence::Likely)
        .map(|alarm| alarm.rule)
        .collect();
    rules.dedup();
    rules
}

#[test]
fn each_rule_reports_its_wrong_example_and_not_its_right_one() {
    for rule in Rule::ALL {
        let explanation = explain(rule).unwrap();
        assert_eq!(shown(explanation.wrong), [rule], "{}", explanation.wrong);
        assert_eq!(shown(explanation.right), [], "{}", explanation.right);
    }
}
