use super::*;

#[test]
fn alarms_at_one_place_keep_the_best_confidence_and_then_the_shortest_steps() {
    let mut scan = Scan::of("a.size");
    scan.alarm(Rule::NullAccess, "size").witness.steps = clicks(4);
    scan.alarm(Rule::NullAccess, "size").unit = Some(1);
    let weak = scan.alarm(Rule::NullAccess, "size");
    (weak.confidence, weak.witness.steps) = (Confidence::Possible, clicks(1));
    let unreached = scan.alarm(Rule::NullAccess, "size");
    (unreached.unit, unreached.witness.steps) = (None, Vec::new());

    let finding = scan.only_finding();
    assert_eq!(finding.confidence, Confidence::Likely);
    assert_eq!(finding.steps, ["click #a", "click #a"]);
    assert_eq!(finding.handlers, ["click #a", "click #b"]);
    scan.analysis.alarms.reverse();
    assert_eq!(scan.only_finding(), finding);
}

#[test]
fn one_cause_is_one_finding_at_the_place_to_mend() {
    let mut scan = Scan::of("show(fee * 2);\nconst fee = rates.palet;");
    let cause = Some(scan.span("rates.palet"));
    scan.alarm(Rule::UndefinedConversion, "fee * 2").cause = cause;
    scan.alarm(Rule::AbsentProperty, "palet").cause = cause;

    let finding = scan.only_finding();
    assert_eq!((finding.rule, finding.location.line), (Rule::AbsentProperty, 2));
    assert_eq!(finding.also_at.iter().map(|it| it.location.to_string()).collect::<Vec<_>>(), ["app.js:1:6"]);
}

#[test]
fn findings_are_ordered_by_gravity_and_then_by_place() {
    let mut scan = Scan::of("a.one;\nb.two;\nc.three;\nd.four;");
    scan.alarm(Rule::NullAccess, "four");
    scan.alarm(Rule::NullAccess, "three");
    scan.alarm(Rule::AbsentProperty, "two");
    scan.alarm(Rule::NullAccess, "one").confidence = Confidence::Possible;
    let report = scan.report();
    assert_eq!(report.findings.iter().map(|it| it.location.line).collect::<Vec<_>>(), [3, 4, 2, 1]);
    assert_eq!(report.counts(), Counts { errors: 2, warnings: 1, hidden: 1 });
}

#[test]
fn unreached_code_is_told_from_a_fault_at_load() {
    for unit in [None, Some(0)] {
        let mut scan = Scan::of("a.size");
        let alarm = scan.alarm(Rule::NullAccess, "size");
        (alarm.unit, alarm.witness.steps) = (unit, Vec::new());
        assert_eq!(scan.only_finding().reached, unit.is_some());
    }
}

#[test]
fn assumptions_become_sentences() {
    let mut scan = Scan::of("a.size");
    scan.alarm(Rule::NullAccess, "size").witness.steps = [
        Assumption::Clock { epoch_ms: 3.0 * 86_400_000.0 },
        Assumption::Random { values: vec![0.5, 0.99] },
        Assumption::RequestFails { url: "/cart".into(), status: None },
    ]
    .map(Step::from)
    .into();
    assert_eq!(
        scan.only_finding().assumptions,
        [
            "it is Sunday, 1970-01-04 00:00 UTC",
            "Math.random() returns 0.5, then 0.99",
            "the request for /cart fails"
        ]
    );
}

#[test]
fn shards_unite_their_libraries() {
    let library = |name: &str| Library { name: name.into(), reason: "it is generated".into() };
    let report = |names: [&str; 2]| Report { libraries: names.map(library).into(), ..Report::default() };
    let merged = foreclick_aggregator::merge(report(["b", "c"]), report(["a", "b"]));
    assert_eq!(merged.libraries, ["a", "b", "c"].map(library));
}
