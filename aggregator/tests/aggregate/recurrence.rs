use foreclick_aggregator::{Recurrence, Sight};

use super::*;

const SUM: &str = "const fee = fees[zone];\nlog(fee);\nshow(subtotal + fee);\n";

/// The line at which the `fee` of the sum is found in a later version.
fn line_in(later: &str) -> Option<u32> {
    let mut scan = Scan::of(SUM);
    let start = SUM.rfind("fee").unwrap() as u32;
    let watch =
        Watch { span: Span { script: ScriptId(0), start, end: start + 3 }, expects: Expected::Anything };
    scan.alarm(Rule::UndefinedConversion, "subtotal");
    scan.show_by(Sight::Value { watch, stack: Vec::new() }, "subtotal", clicks(1));
    let finding = scan.only_finding();
    let Symptom::Value { expression, .. } = &finding.proof.as_ref().unwrap().symptom else {
        panic!("no value")
    };
    let later = Scan::of(later);
    let now = Recurrence::new(&finding, &later.recording);
    Some(now.location(now.find(expression)?)?.line)
}

#[test]
fn an_expression_is_found_after_edits_unless_it_is_gone_or_guarded() {
    assert_eq!(line_in(SUM), Some(3));
    assert_eq!(line_in(&format!("// fee\nlet coffee;\n{}", SUM.replace("+ fee", "+\n  fee + tax"))), Some(6));
    assert_eq!(line_in(&SUM.replace("+ fee", "+ (fee ?? 0)")), None);
    assert_eq!(line_in(&SUM.replace("+ fee", "")), None);
}

#[test]
fn an_error_is_the_same_on_another_line_but_not_in_another_function() {
    const NULL: &str = "TypeError: Cannot read properties of null (reading 'size')";
    let mut scan = Scan::of("function grow() {\n  a.size;\n}");
    scan.alarm(Rule::NullAccess, "size");
    scan.show(NULL, "size", clicks(1));
    let finding = scan.only_finding();

    let mut later =
        Scan::of("function draw() {\n  b.size = 1;\n}\nfunction grow() {\n  log();\n  a.size;\n}");
    let errors = ["size;", "size ="].map(|place| later.throw(NULL, &[place]).clone());
    let now = Recurrence::new(&finding, &later.recording);
    assert_eq!(errors.map(|error| now.is_shown_by(&error)), [true, false]);
}
