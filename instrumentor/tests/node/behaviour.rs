//! A program prints the same whether or not it is instrumented.

use foreclick_model::{Role, ScriptKind};

use crate::support::Realm;

fn compare(build: impl Fn(Option<Role>) -> Realm) {
    let expected = build(None).run_after(None);
    assert!(!expected.is_empty());
    for role in [Role::App, Role::Library] {
        assert_eq!(build(Some(role)).run(), expected, "as {role:?}");
    }
}

fn same(text: &str) {
    compare(|role| Realm::default().script(role, text));
}

crate::fixtures!("behaviour", same: names, text, hoisting, parameters, classes, statements, coroutines);

#[test]
fn scripts_run_in_a_realm_without_hooks() {
    for text in [
        include_str!("../fixtures/behaviour/classes.js"),
        include_str!("../fixtures/behaviour/coroutines.js"),
    ] {
        let run = |role| Realm::default().script(role, text).run_after(None);
        assert_eq!(run(Some(Role::App)), run(None));
    }
}

#[test]
fn directives_keep_their_force() {
    same("#!/usr/bin/env node\n'other'; 'use strict'; print((function () { return typeof this; })())");
    same("'use\\x20strict'; print((function () { return typeof this; })())");
    same(
        "function f() { 'use strict'; return typeof this; } function g() { ('use strict'); return typeof this; } print(f(), g())",
    );
}

#[test]
fn completion_values_stay() {
    same("'directive'");
    same("'first'; let a; function f() {} class C {}");
    same("'first'; { let a; function* f() { return a; } }");
    same("switch (1) { case 1: let a; function* f() { return a; } 'last'; }");
    same("for (let a of ['last']) { a; function* f() { return a; } }");
}

#[test]
fn a_script_can_run_twice_and_adds_no_globals() {
    let text = "var runs = (runs ?? 0) + 1; function f() {} print(runs, Object.keys(globalThis))";
    compare(|role| Realm::default().script(role, text).script(role, text));
}

#[test]
fn a_module_can_be_called_before_it_runs() {
    let first = "
        import './second';
        let late = 1;
        export function early(make = () => 'made') { try { return late; } catch (error) { return make() + error.name; } }
        export default function () { return () => late; }
        print(early());";
    let second =
        "import unnamed, { early } from './first'; print(early(), typeof unnamed(), unnamed.name, unnamed)";
    compare(|role| {
        Realm::default().add("./first", ScriptKind::Module, role, first).add(
            "./second",
            ScriptKind::Module,
            role,
            second,
        )
    });
}

#[test]
fn default_exports_keep_their_names() {
    let values = [
        "class {}",
        "class A { m() { A } }",
        "() => {}",
        "(function () {})",
        "async function* () {}",
        "(0, () => {})",
    ];
    for value in values {
        let text = format!("import self from './self'; export default {value}\nprint(self.name, self)");
        compare(|role| Realm::default().add("./self", ScriptKind::Module, role, &text));
    }
}
