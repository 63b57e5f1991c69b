use super::*;

fn finding_at(text: &str, name: &str) -> Finding {
    let mut scan = Scan::of(text);
    scan.alarm(Rule::NullAccess, name);
    scan.only_finding()
}

#[test]
fn lines_and_columns_count_as_in_an_editor() {
    for (text, expected) in [
        ("a.size", "app.js:1:3"),
        ("\u{feff}a.size", "app.js:1:3"),
        ("x\n\na.size", "app.js:3:3"),
        ("x\r\n\r\na.size", "app.js:3:3"),
        ("x\r\ra.size", "app.js:3:3"),
        ("'é😀'; a.size", "app.js:1:10"),
    ] {
        let location = finding_at(text, "size").location;
        assert_eq!(location.to_string(), expected, "{text:?}");
        assert_eq!(location.end_column, location.column + 4);
    }
}

#[test]
fn inline_code_counts_in_its_document() {
    for (html, start, code, expected) in [
        ("<p>\n<script>a.size</script>", "a.size", "a.size", "index.html:2:11"),
        ("<script>x;\r\ny;\r\n a.size</script>", "x;", "x;\ny;\n a.size", "index.html:3:4"),
        ("<b onclick='x &amp;&amp; a.size'>", "x &", "x && a.size", "index.html:1:28"),
    ] {
        let mut scan = Scan::of("");
        scan.script("index.html", code).offset = html.find(start).unwrap() as u32;
        scan.recording.files.insert("index.html".into(), html.into());
        scan.alarm(Rule::NullAccess, "size");
        let finding = scan.only_finding();
        assert_eq!(finding.location.to_string(), expected);
        assert_eq!(finding.excerpt.unwrap().marked, "size");
    }
}

#[test]
fn an_excerpt_has_the_lines_around_the_place() {
    let excerpt = finding_at("1\n2\n3\n4\n5\r\n\ta.size; // \x1b[2J\n7\n", "size").excerpt.unwrap();
    assert_eq!(excerpt.first_line, 2);
    assert_eq!(
        [excerpt.before, excerpt.marked, excerpt.after],
        ["2\n3\n4\n5\n    a.", "size", "; // ␛[2J\n7"]
    );
}

#[test]
fn a_minified_line_is_laid_out_around_the_place() {
    let finding = finding_at(&format!("{0}a.size;{0}", "é();".repeat(10_000)), "size");
    let excerpt = finding.excerpt.unwrap();
    assert_eq!(finding.location.column, 40_003);
    assert!(
        excerpt.is_formatted
            && excerpt.before.ends_with(
                "é();
é();
a."
            ),
        "{excerpt:?}"
    );
    assert!(
        excerpt.after.starts_with(
            ";
é();"
        ) && excerpt.before.len() + excerpt.after.len() < 100,
        "{excerpt:?}"
    );
}

#[test]
fn a_span_outside_its_script_still_yields_a_finding() {
    for (script, start, end) in [(0, 1, 2), (0, 90, 99), (0, 3, 0), (7, 0, 1)] {
        let mut scan = Scan::of("😀");
        scan.alarm(Rule::NullAccess, "😀").span = Span { script: ScriptId(script), start, end };
        assert_eq!(scan.only_finding().location.line, 1);
    }
}

#[test]
fn in_minified_code_a_finding_without_steps_is_only_possible() {
    let confidence = |padding: usize| {
        let mut scan = Scan::of(&format!("{}a.size;", "f();".repeat(padding)));
        let alarm = scan.alarm(Rule::NullAccess, "size");
        (alarm.unit, alarm.witness) = (None, Witness::default());
        scan.only_finding().confidence
    };
    assert_eq!([1, 1000].map(confidence), [Confidence::Likely, Confidence::Possible]);
}

#[test]
fn in_minified_code_a_misspelling_is_only_possible() {
    let confidence = |rule| {
        let mut scan = Scan::of(&format!("{}a.size = 1;", "f();".repeat(1000)));
        scan.alarm(rule, "size");
        scan.only_finding().confidence
    };
    assert_eq!(
        [Rule::NullAccess, Rule::MisspeltWrite].map(confidence),
        [Confidence::Likely, Confidence::Possible]
    );
}

#[test]
fn a_finding_in_compiled_text_says_so() {
    for (text, is_compiled) in
        [("import { c as _c } from \"react/compiler-runtime\";\na.b;", true), ("\na.b;", false)]
    {
        let mut scan = Scan::of("a.b;");
        let original =
            Original { file: "src/a.tsx".into(), text: Some(text.into()), role: Role::App, path: None };
        let marks = vec![Mark { offset: 0, source: Some(Position { original: 0, line: 1, column: 0 }) }];
        let map = SourceMap { originals: vec![original], marks, app_code: Vec::from_iter(Some(0..4)) };
        scan.recording.scripts[0].map = Some(map.into());
        scan.alarm(Rule::NullAccess, "a.b");
        let finding = scan.only_finding();
        assert_eq!(finding.location.to_string(), "src/a.tsx:2:1");
        assert_eq!(finding.excerpt.unwrap().is_compiled, is_compiled);
        assert_eq!(finding.help.is_some_and(|help| help.contains("React Compiler")), is_compiled);
    }
}

#[test]
fn a_fault_is_found_past_a_mark_on_the_line_before_and_is_one_in_all_versions_of_its_file() {
    let (text, mut scan) = ("size: rows.length,\nleast: rows.reduce(min),\nmean: 0,", Scan::default());
    for generated in ["least: rows.reduce(min),\nmean: 0,", "least: rows.reduce(min) ,\nmean: 0,"] {
        let original =
            Original { file: "rows.vue".into(), text: Some(text.into()), role: Role::App, path: None };
        let mark =
            |offset, line, column| Mark { offset, source: Some(Position { original: 0, line, column }) };
        let marks = vec![mark(0, 0, 11), mark(generated.find("mean").unwrap() as u32, 2, 6)];
        let map = SourceMap { originals: vec![original], marks, app_code: Vec::from_iter(Some(0..40)) };
        let script = scan.script(&format!("rows-{}.js", generated.len()), generated);
        script.map = Some(map.into());
        let id = script.id;
        scan.alarm(Rule::NullAccess, "reduce").span.script = id;
    }
    let location = scan.only_finding().location;
    assert_eq!((location.file.as_str(), location.line, location.column), ("rows.vue", 2, 13));
}

#[test]
fn a_property_is_found_where_all_marks_of_its_line_give_the_end_of_the_line_before() {
    let (generated, own) = (
        "x={n:i.length,b:i.reduce((f,l)=>f),m:1}",
        "x = {\n  n: all.length,\n  b: all.reduce((a, b) => a),\n  m: 1 }",
    );
    let mut scan = Scan::of(generated);
    let mark = |text: &str, line, column| Mark {
        offset: generated.find(text).unwrap() as u32,
        source: Some(Position { original: 0, line, column }),
    };
    let like = ["length", "b:", "i.red", "reduce", "(f", "l)", "=>"].map(|text| mark(text, 1, 9));
    let original = Original { file: "app.ts".into(), text: Some(own.into()), role: Role::App, path: None };
    let (marks, app_code) =
        ([&like[..], &[mark("m:", 3, 2)]].concat(), std::iter::once(0..generated.len() as u32).collect());
    scan.recording.scripts[0].map = Some(SourceMap { originals: vec![original], marks, app_code }.into());
    scan.alarm(Rule::NullAccess, "reduce");
    assert_eq!(scan.only_finding().location.to_string(), "app.ts:3:10");
}
