use foreclick_ir::{Dialect, Export, Import, lower};
use foreclick_model::{ScriptId, ScriptKind};

use crate::{ops, script};

#[test]
fn a_module_lists_its_imports_and_exports() {
    let text = "import a, { b as c } from 'x'; import * as d from 'y'; export const { e, f: [g] } = a;
        export { c as h, e as 'i j' }; export { k as l } from 'z'; export * as m from 'z'; export * from 'w';
        export default function () {}";
    let module = script(text, ScriptKind::Module, Dialect::App);
    let import = |specifier: &str, name: Option<&str>| Import {
        specifier: specifier.into(),
        name: name.map(Into::into),
    };
    let local = |name: &str, variable| Export::Local {
        name: name.into(),
        slot: module.scopes.scopes()[0].binding(variable).unwrap().slot.unwrap(),
    };
    let indirect = |name: &str, from| Export::Indirect { name: name.into(), from };
    assert_eq!(module.imports, [import("x", Some("default")), import("x", Some("b")), import("y", None)]);
    let exports = [
        local("e", "e"),
        local("g", "g"),
        indirect("h", import("x", Some("b"))),
        local("i j", "e"),
        indirect("l", import("z", Some("k"))),
        indirect("m", import("z", None)),
        Export::All { specifier: "w".into() },
        local("default", "default"),
    ];
    assert_eq!(module.exports, exports);
    assert!(module.functions[1].name.is("default"));
}

#[test]
fn a_module_is_a_coroutine_only_if_its_own_code_awaits() {
    let start = |text| {
        ops(&script(text, ScriptKind::Module, Dialect::App).functions[0]).starts_with("coroutine startAsync")
    };
    assert_eq!(["await a", "for await (a of b);", "async () => await a"].map(start), [true, true, false]);
}

#[test]
fn functions_have_names_and_lengths() {
    let text = "a = function (b, c = 1, d) {}; a.b = () => {}; ({ get 1() {}, c: class { #d(...e) {} } }); [f = g => g] = a";
    let functions = script(text, ScriptKind::Classic, Dialect::App).functions;
    let found: Vec<_> =
        functions[1..].iter().map(|it| format!("{}/{}/{}", it.name, it.length, it.parameters)).collect();
    assert_eq!(found, ["a/1/3", "/0/0", "get 1/0/0", "c/0/0", "#d/0/0", "f/1/1"]);
}

#[test]
fn what_cannot_be_lowered_is_an_error() {
    let cases = [
        ("f(); $.call(...a)", ScriptKind::Classic, 5),
        ("(class { m() { this.#a } })", ScriptKind::Classic, 20),
        ("while (a) b: function c() {}", ScriptKind::Classic, 13),
        ("{ using a = b; }", ScriptKind::Classic, 2),
        ("async () => (a = await b) => {}", ScriptKind::Classic, 17),
        (";export { a }", ScriptKind::Module, 10),
    ];
    for (text, kind, offset) in cases {
        assert_eq!(
            lower(ScriptId(0), text, kind, Dialect::Model).err().map(|error| error.offset),
            Some(offset),
            "{text}"
        );
    }
}
