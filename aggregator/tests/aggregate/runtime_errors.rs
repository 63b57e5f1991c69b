use super::*;

const READ_SIZE: &str = "TypeError: Cannot read properties of undefined (reading 'size')";

#[test]
fn errors_get_a_rule_and_a_severity() {
    use {Rule::*, Severity::*};
    for (error, rule, severity) in [
        (READ_SIZE, NullAccess, Error),
        ("TypeError: Cannot set properties of null (setting 'size')", NullAccess, Error),
        ("TypeError: Cannot destructure property 'size' of 'a' as it is null.", NullAccess, Error),
        ("TypeError: a.size is not a function", NotCallable, Error),
        ("TypeError: a.size is not a constructor", NotCallable, Error),
        ("ReferenceError: Cannot access 'a' before initialization", UndeclaredVariable, Error),
        ("RangeError: Invalid array length", UncaughtException, Error),
        ("Error: it is not a function", UncaughtException, Error),
        ("a thrown string", UncaughtException, Error),
        ("TypeError: Failed to fetch", UncaughtException, Warning),
        ("NotAllowedError: play() failed", UncaughtException, Warning),
    ] {
        let mut scan = Scan::of("a.size");
        scan.throw(error, &["size"]);
        let finding = scan.only_finding();
        assert_eq!((finding.rule, finding.severity), (rule, severity), "{error}");
        assert_eq!((finding.confidence, finding.found_by), (Confidence::Confirmed, vec![Finder::Runtime]));
    }
}

#[test]
fn an_error_is_placed_at_the_innermost_frame_of_the_app() {
    let mut scan = Scan::of("chart.draw();\nstart();");
    scan.script("lib.js", "a.size").role = Role::Library;
    scan.throw(READ_SIZE, &["size", "draw", "start"]);
    scan.throw(READ_SIZE, &["size", "draw"]).steps = clicks(1);
    scan.throw(READ_SIZE, &["size", "draw"]);
    let finding = scan.only_finding();
    assert_eq!((finding.location.to_string(), finding.steps.len()), ("app.js:1:7".into(), 1));
}

#[test]
fn errors_without_a_frame_of_the_app_are_kept() {
    let mut scan = Scan::of("");
    scan.script("lib.js", "a.size").role = Role::Library;
    scan.throw(READ_SIZE, &["size"]);
    for message in ["attempt 1 failed", "attempt 2 failed", "no session"] {
        scan.throw(message, &[]);
    }
    let places: Vec<_> = scan.report().findings.iter().map(|it| it.location.to_string()).collect();
    assert_eq!(places, ["index.html:1:1", "index.html:1:1", "lib.js:1:3"]);
}

#[test]
fn an_error_confirms_the_alarm_in_its_expression() {
    for (code, error, frame) in [
        ("a.size", READ_SIZE, "size"),
        ("a.size = 1", "TypeError: Cannot set properties of null (setting 'size')", "="),
        ("total += a.size", READ_SIZE, "total"),
        ("total = a\n  .size", READ_SIZE, "total"),
    ] {
        let mut scan = Scan::of(code);
        scan.alarm(Rule::NullAccess, "size").confidence = Confidence::Possible;
        scan.throw(error, &[frame]);
        let finding = scan.only_finding();
        assert_eq!(finding.found_by, [Finder::Analysis, Finder::Runtime]);
        assert_eq!((finding.confidence, finding.steps.len()), (Confidence::Confirmed, 3));
        assert_eq!(finding.message, "alarm at size");
    }
}

#[test]
fn an_error_does_not_confirm_a_neighbour() {
    for (code, rule, alarm, frame) in [
        ("a.size + b.width", Rule::NullAccess, "width", "size"),
        ("a.size;b[key]", Rule::NullAccess, "key", "size"),
        ("a.size\nb[key]", Rule::NullAccess, "key", "size"),
        ("a.size()", Rule::NotCallable, "size", "size"),
    ] {
        let mut scan = Scan::of(code);
        scan.alarm(rule, alarm);
        scan.throw(READ_SIZE, &[frame]);
        assert_eq!(scan.report().findings.len(), 2, "{code}");
    }
}

#[test]
fn the_mark_is_on_the_name_that_the_message_blames() {
    for (code, error, frame, column) in [
        ("cart.sizes.size++", READ_SIZE, "sizes", 12),
        ("ready && nope.x", "ReferenceError: nope is not defined", "ready", 10),
        ("new ui.Chart()", "TypeError: ui.Chart is not a constructor", "new", 8),
        ("cart[key] + size", READ_SIZE, "[", 5),
    ] {
        let mut scan = Scan::of(code);
        scan.throw(error, &[frame]);
        assert_eq!(scan.only_finding().location.column, column, "{code}");
    }
}

#[test]
fn a_syntax_error_is_placed_in_the_script_that_does_not_parse() {
    let mut scan = Scan::of("const = 1");
    let (kind, file) = (NoticeKind::UnparsedScript, Some("app.js".into()));
    scan.recording.notices.push(Notice { kind, file, message: "it does not parse".into() });
    scan.throw("SyntaxError: Unexpected token '='", &[]);
    assert_eq!(scan.only_finding().location.file, "app.js");
}

#[test]
fn an_error_that_needs_a_reply_without_evidence_is_possible_and_proves_no_alarm() {
    let edits = vec![Edit { path: vec!["a".into()], change: Change::null() }];
    let variation = Variation {
        method: "GET".into(),
        url: "/a".into(),
        operation: None,
        status: None,
        edits,
        reason: None,
    };
    let mut scan = Scan::of("a.size");
    let error = scan.throw("TypeError: Cannot read properties of null (reading 'size')", &["size"]);
    error.steps.insert(0, Assumption::ReplyDiffers(variation).into());
    assert_eq!(scan.only_finding().confidence, Confidence::Possible);
    scan.alarm(Rule::NullAccess, "size");
    let finding = scan.only_finding();
    assert_eq!((finding.confidence, finding.assumptions.len()), (Confidence::Likely, 0));
}
