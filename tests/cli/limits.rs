//! What is too large or too deep is refused by name, and no address leads out of the served folder.

use std::fs::{self, File};
use std::os::unix::fs::symlink;

use foreclick_model::Report;

use crate::faults::{assert_has_the_bug, assert_notes};
use crate::harness::{Sandbox, fixture};

/// A page with these scripts, and the usual bug after them.
fn write_app(sandbox: &Sandbox, scripts: &[(&str, &str)]) {
    fs::create_dir_all(sandbox.path("app")).unwrap();
    fs::copy(fixture("faults/bug.js"), sandbox.path("app/bug.js")).unwrap();
    let mut page = "<input id=code>".to_owned();
    for (name, text) in scripts {
        fs::write(sandbox.path("app").join(name), text).unwrap();
        page += &format!("<script src='{name}'></script>");
    }
    fs::write(sandbox.path("app/index.html"), page + "<script src=bug.js></script>").unwrap();
}

fn scan(sandbox: &Sandbox) -> Report {
    let report = sandbox.report("app", &["--no-explore", "--no-confirm"]);
    assert_has_the_bug(&report);
    report
}

/// It takes no room on the disk.
fn write_zeros(sandbox: &Sandbox, name: &str, megabytes: u64) {
    File::create(sandbox.path(name)).unwrap().set_len(megabytes << 20).unwrap();
}

#[test]
fn a_script_that_no_message_to_the_browser_holds_is_analysed() {
    let sandbox = Sandbox::new();
    // The instrumented form has the text twice, once with each of its characters escaped.
    let script = format!("var data = '{}';\ndocument.missing.call();", "\x01".repeat(10 << 20));
    write_app(&sandbox, &[("large.js", &script)]);
    let report = scan(&sandbox);
    assert_eq!(report.notices, []);
    assert!(report.findings.iter().any(|it| (&*it.location.file, it.location.line) == ("large.js", 2)));
}

#[test]
fn scripts_and_maps_beyond_the_limits_are_named_and_left_out() {
    let sandbox = Sandbox::new();
    let nested = format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000));
    write_app(
        &sandbox,
        &[("huge.js", ""), ("deep.js", &nested), ("mapped.js", "1;\n//# sourceMappingURL=huge.map")],
    );
    write_zeros(&sandbox, "app/huge.js", 65);
    write_zeros(&sandbox, "app/huge.map", 129);
    let report = scan(&sandbox);
    for notice in ["larger than 64 MB", "nested too deeply", "map was not used (it is larger than 128 MB)"] {
        assert_notes(&report, notice);
    }
}

#[test]
fn a_program_beyond_the_limits_is_refused_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    write_zeros(&sandbox, "huge.js", 8000);
    fs::write(sandbox.path("deep.js"), "[".repeat(5_000_000)).unwrap();
    for (entry, cause) in [("huge.js", "larger than 64 MB"), ("deep.js", "nested too deeply")] {
        sandbox.start_under("ulimit -v 3000000", &["check", entry]).finish().assert_fails_with(entry, cause);
    }
}

#[test]
fn the_deepest_code_that_is_allowed_fits_on_the_stack() {
    let sandbox = Sandbox::new();
    let depth = foreclick_syntax::MAX_OPEN_TOKENS - 10;
    fs::write(sandbox.path("deep.js"), format!("{}{};\nnull.x;", "[".repeat(depth), "]".repeat(depth)))
        .unwrap();
    let outcome = sandbox.run(&["check", "deep.js", "--budget", "600"]);
    assert!(outcome.status == Some(1) && outcome.stdout.contains("deep.js:2"), "{outcome:#?}");
}

#[test]
fn neither_a_map_nor_a_link_leads_out_of_the_folder() {
    let sandbox = Sandbox::new();
    let outside = sandbox.path("outside.js");
    fs::write(&outside, "'kept outside'; null.x;").unwrap();
    let (absolute, url) = (outside.display().to_string(), format!("file://{}", outside.display()));
    let sources = [
        "../outside.js",
        "%2e%2e/outside.js",
        "..%2foutside.js",
        &absolute,
        &url,
        "link.js",
        "up/outside.js",
    ];
    let scripts = Vec::from_iter(sources.iter().enumerate().map(|(number, source)| {
        let map = format!(r#"{{"version":3,"sources":["{source}"],"names":[],"mappings":"AAAA"}}"#);
        fs::create_dir_all(sandbox.path("app")).unwrap();
        fs::write(sandbox.path(format!("app/{number}.map")), map).unwrap();
        (format!("{number}.js"), format!("null.y{number};\n//# sourceMappingURL={number}.map"))
    }));
    write_app(&sandbox, &Vec::from_iter(scripts.iter().map(|(name, text)| (&**name, &**text))));
    symlink(&outside, sandbox.path("app/link.js")).unwrap();
    symlink(sandbox.path(""), sandbox.path("app/up")).unwrap();
    let options = ["--no-explore", "--no-confirm", "--json", "-"];
    let outcome = sandbox.scan("app", &options);
    assert!(outcome.stderr.contains("link.js links to outside"), "{outcome:#?}");
    assert!(!outcome.stdout.contains("kept outside") && !sandbox.has_stored("kept outside"));

    // Within its project, a link is followed.
    fs::write(sandbox.path("package.json"), "{}").unwrap();
    sandbox.scan("app", &options);
    assert!(sandbox.has_stored("kept outside"));
}

#[test]
fn a_text_too_long_to_record_raises_no_alarm_and_ends_no_recording() {
    let sandbox = Sandbox::new();
    let script = "const long = 'x'.repeat(300000), cache = { [long]: 1 };
        localStorage.setItem('saved', JSON.stringify({ long }));
        addEventListener('keydown', () => JSON.parse(localStorage.getItem('saved') ?? '{}'));";
    write_app(&sandbox, &[("long.js", script)]);
    let report = scan(&sandbox);
    assert_eq!(report.notices, []);
    assert!(report.findings.iter().all(|it| !it.is_shown() || it.location.file == "bug.js"), "{report:#?}");
}
