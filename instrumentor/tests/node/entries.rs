//! Which calls count as entries into the app.

use foreclick_model::{Role, ScriptKind};

use crate::support::Realm;

const LISTEN: &str = "
    __foreclick.onEntry((entry) => {
        const how = entry.throughLibrary ? ' through library' : '';
        print(`${entry.topLevel ? 'top' : nameOf(entry)}(${JSON.stringify(entry.arguments).slice(1, -1)})${how}`);
    });";

const LIBRARY: &str = "
    function call(callback) { return callback(); }
    async function callLater(callback) { await 0; callback(); }";

/// The entries that `browser`, which is not instrumented, makes into `app`.
fn entries(app: &str, browser: &str) -> Vec<String> {
    Realm::default()
        .script(Some(Role::Library), LIBRARY)
        .script(Some(Role::App), app)
        .script(None, LISTEN)
        .script(None, browser)
        .run()
}

#[test]
fn only_the_outermost_function_is_an_entry() {
    let app = "function outer() { inner(); call(inner); [1].map(inner); } function inner() {}";
    assert_eq!(entries(app, "outer(); inner()"), ["outer()", "inner()"]);
    assert_eq!(
        entries(app, "call(outer); inner(); callLater(inner)"),
        ["outer() through library", "inner()", "inner() through library"]
    );
}

#[test]
fn a_throw_unwinds() {
    let app =
        "function fail() { call(() => null.x); } function overflow() { overflow(); } function next() {}";
    let browser = "try { call(fail); } catch {} try { overflow(); } catch {} next()";
    assert_eq!(entries(app, browser), ["fail() through library", "overflow()", "next()"]);
}

#[test]
fn a_resumed_call_is_on_the_stack_but_is_no_entry() {
    let app = "
        function inner() {}
        function between() {}
        async function wait() {
            await 0; inner();
            try { await Promise.reject(); } catch { inner(); }
            rows: for await (const row of [1, 2, 3]) { inner(); if (row < 2) continue rows; break; }
            inner();
        }
        function* steps() { try { inner(); yield; inner(); yield* [1]; inner(); yield; } finally { inner(); } }
        async function* stream() { try { yield 1; inner(); return 2; } finally { inner(); } }";
    let tick = "(async () => { for (let i = 0; i < 20; i++) { await 0; between(); } })();";
    for (browser, own) in [("wait()", &["wait()"][..]), ("const s = stream(); s.next(); s.next()", &[])] {
        assert_eq!(entries(app, &format!("{browser}; {tick}")), [own, &["between()"; 20]].concat());
    }
    let browser =
        "const s = steps(); for (const step of ['next', 'next', 'next', 'return']) { s[step](); between(); }";
    assert_eq!(entries(app, browser), ["between()"; 4]);
}

#[test]
fn entries_show_the_arguments_as_they_were_passed() {
    let app = "
        var plain = (a, b = 2, ...rest) => {};
        var pattern = ({ x }, [y] = [0]) => {};
        function ordinary({ x }) {}
        function variadic() { return arguments.length; }";
    let browser = "plain(1, undefined, 3); pattern({ x: 1, z: 2 }); ordinary({ z: 1 }); variadic(1, 2)";
    let expected =
        ["plain(1,2,3)", r#"pattern({"x":1,"z":2},null)"#, r#"ordinary({"z":1})"#, "variadic(1,2)"];
    assert_eq!(entries(app, browser), expected);
}

#[test]
fn entries_show_the_receiver_and_the_scope() {
    let app = "var make = (secret) => ({ method() { return secret; } }); class Derived extends Object { constructor() { super(); } }";
    let browser = "
        const object = make(7);
        __foreclick.onEntry((entry) => {
            print(entry.this === object || entry.this, entry.scope && __foreclick.readScope(entry.scope).slots);
            throw new Error('the app must not see this');
        });
        object.method(); new Derived();";
    assert_eq!(entries(app, browser), ["make(7)", "true 7", "undefined undefined"]);
}

#[test]
fn top_levels_are_entries_and_unwind() {
    let module = "f(); await 0; f(); try { await Promise.reject(); } catch { f(); } throw 'expected';";
    let printed = Realm::default()
        .script(None, LISTEN)
        .script(Some(Role::App), "function f() {} f(); throw 'expected';")
        .script(Some(Role::Library), "f()")
        .add("./module", ScriptKind::Module, Some(Role::App), module)
        .script(None, "f()")
        .run();
    assert_eq!(printed, ["top()", "f() through library", "top()", "f()"]);
}
