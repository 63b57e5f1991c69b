use foreclick_model::ScriptKind;
use foreclick_syntax::parse;

/// Each scope that has slots, as `Kind(names)`.
fn slots_of(text: &str, kind: ScriptKind) -> String {
    let tree = parse(text, kind).unwrap().scopes;
    let scopes = tree.scopes().iter().filter(|scope| scope.slot_count > 0).map(|scope| {
        let names: Vec<&str> = scope.slots().map(|binding| &*binding.name).collect();
        format!("{:?}({})", scope.kind, names.join(" "))
    });
    scopes.collect::<Vec<_>>().join(" ")
}

fn slots(text: &str) -> String {
    slots_of(text, ScriptKind::Classic)
}

fn free(text: &str) -> String {
    parse(text, ScriptKind::Classic).unwrap().scopes.free_names().collect::<Vec<_>>().join(" ")
}

#[test]
fn only_captured_variables_have_slots() {
    assert_eq!(slots("var g; function f(a, b) { var c, d; return () => [g, d, a]; }"), "Function(a d)");
    assert_eq!(slots("for (let i = 0, j; ; ) { let k; f(() => i + k); }"), "Loop(i) Block(k)");
    assert_eq!(slots("try {} catch (e) { f(() => e); }"), "Catch(e)");
    assert_eq!(slots("class A { x = A; }"), "Class(A)");
}

#[test]
fn arrows_capture_the_receiver() {
    assert_eq!(slots("function f() { return () => [this, arguments]; }"), "Function(this arguments)");
    assert_eq!(slots("function f() { return function () { return this; }; }"), "");
    assert_eq!(slots("({ m() { return () => super.m(); } })"), "Function(this super)");
}

#[test]
fn parameter_defaults_do_not_see_the_body() {
    assert_eq!(free("(function (a = x) { let x; })"), "x");
    assert_eq!(slots("(function (a = 1) { let x; return () => a + x; })"), "Function(a) Body(x)");
}

#[test]
fn sloppy_block_functions_are_also_variables() {
    assert_eq!(free("(function () { { function g() {} } g(); })"), "");
    assert_eq!(free("(function () { 'use strict'; { function g() {} } g(); })"), "g");
    assert_eq!(free("(function () { { let g; { function g() {} } } g(); })"), "g");
}

#[test]
fn eval_and_with_keep_what_they_may_need() {
    assert_eq!(slots("(function (a) { eval(a); })"), "Function(a this super new.target arguments)");
    assert_eq!(slots("with (o) { f(() => x); }"), "With(with)");
}

#[test]
fn modules_keep_every_variable() {
    let text = "import a, { b as c } from './x.js'; const d = 1; export default d + 1;";
    assert_eq!(slots_of(text, ScriptKind::Module), "Module(a c d default)");
}

#[test]
fn handlers_are_functions_of_event() {
    assert_eq!(slots_of("f(() => event); return false", ScriptKind::Handler), "Function(event)");
}

#[test]
fn labels_and_keys_are_not_variables() {
    assert_eq!(free("a: for (;;) { b.c = { d: e, f }; break a; }"), "b e f");
}

#[test]
fn functions_take_the_name_of_what_holds_them() {
    let text = "var a = () => {}; o.b = function () {}; f(() => {}); class C { d() {} e = () => {} }";
    let sites = parse(text, ScriptKind::Classic).unwrap().scopes.sites();
    let names: Vec<_> = sites.iter().map(|site| site.name.as_deref().unwrap_or("?")).collect();
    assert_eq!(names, ["a", "b", "?", "C", "d", "e"]);
    assert_eq!(&text[sites[0].start as usize..sites[0].end as usize], "() => {}");
}

#[test]
fn an_error_has_its_place() {
    assert_eq!(parse("let a = 1;\nlet b = ;", ScriptKind::Classic).err().map(|error| error.offset), Some(19));
}

#[test]
fn a_body_cannot_declare_a_parameter_again() {
    for text in ["function f(a) { let a }", "(a = 1) => { const { a } = b }", "({ m([a]) { class a {} } })"] {
        let error = parse(text, ScriptKind::Classic).err().unwrap();
        assert_eq!(error.message, "`a` is already declared");
    }
    assert!(parse("(function a(b) { let a; var b; { let b } })", ScriptKind::Classic).is_ok());
}

#[test]
fn a_pattern_names_only_real_unicode_properties() {
    let parses = |name: &str| parse(&format!("/\\p{{{name}}}/u"), ScriptKind::Classic).is_ok();
    assert!(["L", "Emoji", "gc=Lu", "Script=Greek", "scx=Yet_To_Come"].into_iter().all(parses));
    assert!(!["Greek", "letter", "ASCII=Yes", "Script=", " L"].into_iter().any(parses));
}
