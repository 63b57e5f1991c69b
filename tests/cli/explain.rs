//! `foreclick explain`.

use foreclick_analyzer::explain;
use foreclick_model::Rule;

use crate::harness::Sandbox;

#[test]
fn each_rule_is_listed_and_explained() {
    let sandbox = Sandbox::new();
    let list = sandbox.run(&["explain"]);
    assert_eq!(list.status, Some(0), "{list:#?}");
    for rule in Rule::ALL {
        let explanation = explain(rule).unwrap();
        let is_its_line = |line: &str| line.starts_with(rule.name()) && line.ends_with(explanation.summary);
        assert!(list.stdout.lines().any(is_its_line), "{list:#?}");

        let page = sandbox.run(&["explain", rule.name()]);
        assert_eq!(page.status, Some(0), "{page:#?}");
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        for part in [rule.name(), explanation.details, explanation.wrong, explanation.right] {
            assert!(words(&page.stdout).contains(&words(part)), "{part} is not in {page:#?}");
        }
    }
}

#[test]
fn an_unknown_rule_is_answered_with_the_rules() {
    let outcome = Sandbox::new().run(&["explain", "null"]);
    for rule in Rule::ALL {
        outcome.assert_fails_with("no rule `null`", rule.name());
    }
}

#[test]
fn completions_offer_the_commands_in_bash() {
    let script = Sandbox::new().run(&["completions", "bash"]).stdout;
    let ask =
        "COMP_WORDS=(foreclick rep); COMP_CWORD=1; _foreclick foreclick rep foreclick; echo ${COMPREPLY[@]}";
    let output =
        std::process::Command::new("bash").args(["-c", &format!("{script}\n{ask}")]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "replay\n");
}
