use foreclick_model::ScriptKind::{self, Classic, Handler, Module};
use foreclick_syntax::parse;

/// Each pair is a script that a browser refuses, and the nearest one that it accepts.
#[track_caller]
fn check(kind: ScriptKind, pairs: &[(&str, &str)]) {
    for (invalid, valid) in pairs {
        assert!(parse(invalid, kind).is_err(), "accepted: {invalid}");
        assert_eq!(parse(valid, kind).err(), None, "refused: {valid}");
    }
}

#[test]
fn redeclarations() {
    check(
        Classic,
        &[
            ("let a; { var a; }", "var a; { let a; }"),
            ("{ function a() {} var a; }", "function a() {} var a;"),
            ("{ function a() {} function* a() {} }", "{ function a() {} function a() {} }"),
            ("function f(a) { let a; }", "function f(a) { var a; }"),
            ("(a, a) => {}", "(function (a, a) {})"),
            ("try {} catch ([e]) { var e; }", "try {} catch (e) { var e; }"),
            ("for (let a of b) { var a; }", "for (let a of b) { let a; }"),
            (
                "switch (a) { case 1: let b; default: let b; }",
                "switch (a) { case 1: let b; default: { let b; } }",
            ),
        ],
    );
    check(Handler, &[("let event", "var event; return new.target")]);
}

#[test]
fn classes() {
    check(
        Classic,
        &[
            ("class A { get #a() {} get #a() {} }", "class A { get #a() {} set #a(b) {} }"),
            ("class A { m() { this.#a } }", "class A { m() { class B { n = this.#a } } #a }"),
            ("class A { #a; m() { delete this.#a } }", "class A { #a; m() { delete this.#a.b } }"),
            ("class A { static prototype() {} }", "class A { prototype() {} }"),
            ("class A { a = () => arguments }", "class A { a = function () { arguments } }"),
            (
                "class A { constructor() { super() } }",
                "class A extends B { constructor() { () => super() } }",
            ),
            ("({ a: function () { super.b } })", "({ a() { super.b } })"),
            ("() => new.target", "function f() { () => new.target }"),
        ],
    );
}

#[test]
fn reserved_words_and_strict_code() {
    check(
        Classic,
        &[
            (r"var c\u0061se", r"a.c\u0061se"),
            (r"async function f() { var aw\u0061it }", "async function f() { (function () { var await }) }"),
            ("function eval() { 'use strict' }", "function eval() {}"),
            ("'use strict'; ({ eval } = a)", "'use strict'; ({ eval })"),
            (r"'use strict'; '\8'", r"'use strict'; '\\8 \0'"),
            (r"`\8`", r"a`\8`"),
            ("new import('a')", "new (import('a'))"),
        ],
    );
}

#[test]
fn statements() {
    check(
        Classic,
        &[
            ("a: { continue a }", "a: b: for (;;) { continue a }"),
            ("a: { a: ; }", "a: { () => { a: ; } } a: ;"),
            ("'use strict'; if (a) function f() {}", "if (a) function f() {} else function g() {}"),
            ("while (a) b: function f() {}", "b: function f() {}"),
            ("if (a) class B {}", "let f; if (a) function f() {}"),
        ],
    );
}

#[test]
fn modules() {
    check(
        Module,
        &[
            ("export let a; export { a }", "export let a; export { a as default }"),
            ("export { a }", "export { a, b as if }; { var a } import { class as b } from 'c'"),
            ("function a() {} function a() {}", "function f() { function a() {} function a() {} }"),
        ],
    );
}

#[test]
fn regular_expressions() {
    check(
        Classic,
        &[
            ("/a**/", "/a*?/"),
            ("/a{2,1}/", "/a{,1}/"),
            ("/(?=a)+/u", "/(?=a)+/"),
            ("/[b-a]/", r"/[\d-a]/"),
            (r"/\-/u", r"/[\-]\p{L}/u"),
            (r"/\k<b>(?<a>.)/", r"/\k<b>(.)/"),
            ("/(?<a>.)(?<a>.)/", "/(?<a>.)|(?<a>.)/"),
            ("/(?x:a)/", "/(?i-s:a)/"),
            ("/[[a]--b]/u", "/[[a]--b]/v"),
        ],
    );
}
