//! Reading a spec. Running one needs a browser, and is tested with the command line.

use std::fs;

use foreclick_loader::read_spec;
use foreclick_model::{ScriptKind, Spec};

fn read(files: &[(&str, &str)]) -> Result<Spec, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    read_spec(&folder.path().join(files[0].0)).map_err(|error| error.to_string())
}

#[test]
fn each_form_of_export_is_named_at_its_line_and_the_code_keeps_its_lines() {
    let text = "import * as all from 'foreclick';\r\nexport const a = 1, { b } = {};\nconst c = 2;\nexport { c as 'c d' };\n\
                export * from './more';\nexport default\n  all.always(() => { for (;;) do; while (0) });";
    let spec = read(&[("spec.js", text), ("more.mjs", "export default 1;\nexport function e() {}")]).unwrap();
    let places = Vec::from_iter(
        spec.invariants.iter().map(|(name, _)| format!("{name} {}", spec.position(None, name))),
    );
    assert_eq!(places, ["a spec.js:2", "b spec.js:2", "c d spec.js:4", "e spec.js:5", "default spec.js:6"]);
    assert!(foreclick_syntax::parse(&spec.code, ScriptKind::Classic).is_ok(), "{}", spec.code);
    let place_of =
        |code| spec.position(spec.code.lines().position(|line| line.contains(code)).map(|at| at + 1), "");
    assert_eq!([place_of("function e"), place_of("for (;;)")], ["more.mjs:2", "spec.js:7"]);
}

#[test]
fn what_a_spec_cannot_do_is_refused_at_its_line() {
    for (text, expected) in [
        ("\nimport 'lodash';", "spec.ts:2: a spec can import only"),
        (
            "import { never } from 'foreclick';\nexport { never };",
            "spec.ts:1: that module has no export `never`",
        ),
        ("import './other';", "other.ts:1: ./spec and this file import each other"),
        ("type A = 1;\n\nexport const a = await 1;", "spec.ts:3: a spec cannot use `await`"),
        ("export type A = 1;", "spec.ts:1: it exports no invariant"),
        ("\n\nconst a: = 1;", "spec.ts:3: "),
    ] {
        let error = read(&[("spec.ts", text), ("other.ts", "import './spec';")]).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}
